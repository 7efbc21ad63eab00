"""From the data sheets to the load, and the output per kW of each source, on one calendar."""

from storage_xl.studies.offgrid.site.building import SiteInputs, build_site
from storage_xl.studies.offgrid.site.customers import CustomerYears
from storage_xl.studies.offgrid.site.record import Site
from storage_xl.studies.offgrid.site.weather_years import WeatherYears

__all__ = ["CustomerYears", "Site", "SiteInputs", "WeatherYears", "build_site"]
