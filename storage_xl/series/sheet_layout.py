"""The plain layout in which clean series are written to a data sheet, to be read back unchanged."""

from typing import Any

import pandas as pd

from storage_xl.series.clock.track import has_times, track
from storage_xl.series.facts import Facts
from storage_xl.series.request import Log
from storage_xl.series.tables.stated_facts import SITE

_LONGEST_YEAR = 366 * 24
_DECIMALS = {"ghi": 1, "dni": 1, "dhi": 1, "poa_global": 1, "temp_air": 2, "wind_speed": 2, "pressure": 0}
_DECIMALS |= {"snow_depth": 1, "snowfall": 2, "albedo": 2}


def _compact(weather: pd.DataFrame) -> pd.DataFrame:
    """Years of weather, to no more digits than providers give. Pressure matters only to a wind turbine."""
    useful = weather if "wind_speed" in weather else weather.drop(columns="pressure", errors="ignore")
    return useful.round(_DECIMALS)


def to_cells(name: str, data: pd.Series | pd.DataFrame) -> list[list[Any]]:
    """Facts of the site, a row of headings, then the values: after their times, if they have any."""
    known = Facts.of(data)
    headings = [name] if isinstance(data, pd.Series) else [str(column) for column in data.columns]
    facts = {key: value for key in SITE if (value := getattr(known, key)) is not None and key != "utc_offset_hours"}
    if facts.pop("synthetic", False):
        facts["synthetic"] = "yes"
    if isinstance(data, pd.DataFrame) and len(data) > _LONGEST_YEAR and {"ghi", "poa_global"} & set(headings):
        data = _compact(data)
        headings = list(data.columns)
    own = track(name, data, 1, Log())
    rows = own.values.reshape(len(own.values), -1).tolist()
    if pd.isna(own.values).any():  # columns of uneven length
        rows = [[None if pd.isna(value) else value for value in row] for row in rows]
    if has_times(data):
        facts |= {} if own.utc_offset_hours is None else {"utc_offset_hours": own.utc_offset_hours}
        facts |= {"summer_time": own.summer_time} if own.summer_time else {}
        moments = own.index().tz_localize(None).to_numpy().astype("datetime64[s]").tolist()
        rows = [[moment if own.dated else moment.time(), *row] for moment, row in zip(moments, rows, strict=True)]
        headings = ["interval_start", *headings]
    return [*([key, value] for key, value in facts.items()), headings, *rows]
