"""EnergyPlus weather files, also as PVGIS writes them."""

import re

import numpy as np

from storage_xl.series.files.raw_rows import RawRows
from storage_xl.series.providers.export import Export, Provider
from storage_xl.series.tables.table import make_table

# By position: the heading, and the value that stands for none.
_COLUMNS = {
    0: ("year", None),
    1: ("month", None),
    2: ("day", None),
    3: ("hour", None),
    4: ("minute", None),
    6: ("temp_air (C)", 99.9),
    9: ("pressure (Pa)", 999_999),
    13: ("ghi (W/m2)", 9999),
    14: ("dni (W/m2)", 9999),
    15: ("dhi (W/m2)", 9999),
    21: ("wind_speed (m/s)", 999),
    30: ("snow_depth", 999),
    32: ("albedo", 999),
}
_WIDTH = 40


def _layout(raw: RawRows) -> Export | None:
    labels = {str(row[0]).upper(): number for number, row in raw.head.items()}
    start = labels.get("DATA PERIODS", raw.end) + 1
    if "LOCATION" not in labels or start >= raw.end:
        return None
    names = [_COLUMNS[number][0] if number in _COLUMNS else "" for number in range(_WIDTH)]
    if raw.row(start)[3:4] != raw.row(min(start + 1, len(raw) - 1))[3:4]:
        names[4] = ""  # in an hourly file the minute is 0 or 60, and means nothing
    table = make_table(raw, start, raw.end, None, names)
    table.columns = [column for column in table.columns if column.headed]
    for column in table.columns:
        column.missing_from = _COLUMNS[column.number][1] or np.inf
    # Makers who know nothing of the snow write 0 throughout.
    table.columns = [c for c in table.columns if c.name != "snow_depth" or np.any(table.numbers(c, forgiving=True) > 0)]
    export = Export(table)
    export.take_facts(raw.row(labels["LOCATION"])[-4:], "latitude", "longitude", "utc_offset_hours", "altitude_m")
    shift = re.search(r"Irradiance Time Offset \(h\):\s*(-?\d+\.?\d*)", " ".join(map(raw.text, range(start))))
    if shift:
        # PVGIS names the local zone, but its rows are in UTC, and its offset counts from the hour's end.
        export.facts.local_offset_hours = export.facts.utc_offset_hours or 0.0
        export.facts.utc_offset_hours, export.facts.sun_offset_hours = 0.0, 1 + float(shift[1])
    return export


PROVIDER = Provider("EPW", own_layout=_layout, holds="weather", stamps="end", wind_height_m=10.0)
