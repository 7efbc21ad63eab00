"""NOAA's SURFRAD and SOLRAD stations: a name, a line of the site, then columns without headings."""

import re

from storage_xl.series.files.raw_rows import RawRows
from storage_xl.series.providers.export import Export, Provider
from storage_xl.series.tables.table import make_table

_FIRST = ["year", "day of year", "month", "day", "hour", "minute", "", "", "ghi (W/m2)"]
_SOLRAD = {10: "dni (W/m2)", 12: "dhi (W/m2)"}
_SURFRAD = {12: "dni (W/m2)", 14: "dhi (W/m2)", 38: "temp_air (°C)", 42: "wind_speed (m/s)", 46: "pressure (hPa)"}


def _layout(raw: RawRows) -> Export | None:
    if raw.end < 4 or not re.fullmatch(r"\s*([-\d.]+\s+){3}\S+\s+version \d\s*", raw.text(1)):
        return None
    width = len(raw.row(2))
    others = _SURFRAD if width == 48 else _SOLRAD
    names = _FIRST + [others.get(number, "") for number in range(len(_FIRST), width)]
    export = Export(make_table(raw, 2, raw.end, None, names))
    export.take_facts(raw.row(1), "latitude", "longitude", "altitude_m")
    if export.facts.longitude is not None:
        export.facts.longitude = -abs(export.facts.longitude)  # all lie west, but some files leave out the sign
    return export


PROVIDER = Provider(
    "NOAA SURFRAD or SOLRAD",
    own_layout=_layout,
    holds="weather",
    stamps="end",
    utc_offset_hours=0.0,
    wind_height_m=10.0,
)
