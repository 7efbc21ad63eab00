"""The hourly weather in use: the user's, years made from monthly means, or the example's."""

from calendar import month_name
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import pandas as pd

from storage_xl import progress, resource
from storage_xl.declare import Data
from storage_xl.errors import InputError
from storage_xl.series import Facts, example_weather
from storage_xl.studies.offgrid.components.weather import MonthlyMeans, Weather

_TABLE = "monthly_weather"
_ATLAS_WIND_HEIGHT_M = 10
_EXAMPLE_SITES = {"sand_point": "Sand Point, Alaska", "greensboro": "Greensboro, North Carolina"}


def hourly_weather(weather: Weather) -> Data | None:
    if not weather.monthly or (weather.hourly is not None and not weather.hourly.is_example):
        return weather.hourly
    for name, given in (("latitude", weather.latitude), ("longitude", weather.longitude)):
        if given is None:
            raise InputError(f"Weather from monthly means needs the site. Enter its {name}.", name)
    months = sorted(weather.monthly, key=lambda row: row.month)
    if lacking := [month_name[month] for month in range(1, 13) if month not in {row.month for row in months}]:
        raise InputError(f"There is no row for {', '.join(lacking)}. Give all twelve months, or none.", _TABLE)
    assert weather.latitude is not None and weather.longitude is not None
    progress.report("Making years of weather from the monthly means")
    try:
        made = resource.weather_from_monthly_means(
            [row.ghi_kwh_m2_day for row in months],
            _all_or_none("temp_air", [row.temp_air for row in months], weather.monthly),
            _all_or_none("wind_speed", [row.wind_speed for row in months], weather.monthly),
            weather.latitude,
            weather.longitude,
            seed=weather.seed,
            utc_offset_hours=weather.utc_offset_hours,
            variation=weather.variation,
        )
    except resource.MonthError as error:
        row, problem = [each.month for each in weather.monthly].index(error.month), error.problems[0]
        raise InputError.in_table(_TABLE, row, problem.name or "month", problem.message) from None
    replace(Facts.of(made), wind_height_m=_ATLAS_WIND_HEIGHT_M).put_on(made)
    return Data("weather", made, is_example=False)


def _all_or_none(column: str, values: list[Any], rows: tuple[MonthlyMeans, ...]) -> list[float] | None:
    if all(value is None for value in values):
        return None
    if None in values:
        row = [each.month for each in rows].index(values.index(None) + 1)
        raise InputError.in_table(_TABLE, row, column, "This is blank. Give it for every month, or for none.")
    return values


def site_name(weather: Data | None, place: Weather) -> str:
    """The site in words, as far as it is known."""
    stated = Facts() if weather is None else Facts.of(weather.values)
    if weather is not None and weather.is_example:
        named = (name for site, name in _EXAMPLE_SITES.items() if _same_sun(example_weather(site), weather.values))
        return next(named, "")
    latitude = stated.latitude if place.latitude is None else place.latitude
    longitude = stated.longitude if place.longitude is None else place.longitude
    if latitude is None or longitude is None:
        return ""
    return (
        f"{abs(latitude):.2f}° {'N' if latitude >= 0 else 'S'}, {abs(longitude):.2f}° {'E' if longitude >= 0 else 'W'}"
    )


def _same_sun(one: pd.DataFrame, other: pd.DataFrame) -> bool:
    return bool(abs(one["ghi"].sum() - other["ghi"].sum()) < 1)


def at_same_times(data: Data, values: Any, name: str | None = None) -> Data:
    """Other values at the times of `data`."""
    series = pd.Series(values, index=data.values.index)
    series.attrs = data.values.attrs
    return Data(name or data.name, series, data.is_example)


def mean_air_temperature_c(weather: Data | None, outputs: Iterable[Data]) -> float | None:
    """None if it is not known. The example's does not stand for a site that has its own sun or wind."""
    if weather is None or "temp_air" not in weather.values:
        return None
    if weather.is_example and not any(each.is_example for each in outputs):
        return None
    return float(weather.values["temp_air"].mean())
