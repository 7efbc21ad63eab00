"""Weather for a site, and what PV makes of it."""

from storage_xl.resource.fetching import fetch_weather
from storage_xl.resource.pv import Array, pv_output_per_kw
from storage_xl.resource.snow import has_snow
from storage_xl.resource.synthetic import MonthError, weather_from_monthly_means

__all__ = ["Array", "MonthError", "fetch_weather", "has_snow", "pv_output_per_kw", "weather_from_monthly_means"]
