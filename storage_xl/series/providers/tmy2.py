"""NREL's second typical meteorological years, in fields of fixed width."""

import re
from typing import Any

from storage_xl.series.files.raw_rows import RawRows
from storage_xl.series.providers.export import Export, Provider
from storage_xl.series.tables.table import make_table

_SITE = re.compile(r" *\d{5} .* ([-+]?\d+) ([NS]) +(\d+) +(\d+) ([EW]) +(\d+) +(\d+) +(-?\d+) *")
_ROW = re.compile(r"\d{20}.{80,}")
# By heading: the field's first character, counted from the year's, its width, and its unit's size.
_FIELDS = {
    "year": (0, 2, 1),
    "month": (2, 2, 1),
    "day": (4, 2, 1),
    "hour": (6, 2, 1),
    "ghi (Wh/m2)": (16, 4, 1),
    "dni (Wh/m2)": (22, 4, 1),
    "dhi (Wh/m2)": (28, 4, 1),
    "temp_air (C)": (66, 4, 0.1),
    "pressure (hPa)": (83, 4, 1),
    "wind_speed (m/s)": (94, 3, 0.1),
    "snow_depth": (132, 3, 1),
}


def _layout(raw: RawRows) -> Export | None:
    site = _SITE.fullmatch(raw.text(0)[:100]) if raw.end > 2 else None
    if site is None or not _ROW.fullmatch(raw.text(1).strip()):
        return None
    rows = [list(_FIELDS), *(_values(raw.text(number).strip()) for number in range(1, raw.end))]
    export = Export(make_table(RawRows(rows, raw.place), 1, len(rows), 0, rows[0]))
    latitude = (int(site[3]) + int(site[4]) / 60) * (1 if site[2] == "N" else -1)
    longitude = (int(site[6]) + int(site[7]) / 60) * (1 if site[5] == "E" else -1)
    export.take_facts(
        [site[1], latitude, longitude, site[8]], "utc_offset_hours", "latitude", "longitude", "altitude_m"
    )
    return export


def _values(line: str) -> list[Any]:
    values: list[Any] = []
    for first, width, size in _FIELDS.values():
        text = line[first : first + width]
        is_missing = width > 2 and text == "9" * width
        values.append("" if is_missing else round(int(text) * size, 1) if re.fullmatch(r" *-?\d+", text) else text)
    if isinstance(values[0], int):
        values[0] += 1900
    return values


PROVIDER = Provider("TMY2", own_layout=_layout, holds="weather", stamps="end", wind_height_m=10.0)
