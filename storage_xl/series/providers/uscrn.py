"""The US Climate Reference Network's 5-minute and hourly files, which have no headings."""

import re

from storage_xl.series.files.raw_rows import RawRows
from storage_xl.series.providers.export import Export, Provider
from storage_xl.series.tables.table import make_table

_ROW = re.compile(r"\d{5}( \d{8} \d{4}){2} +\S+( +-?\d+\.\d\d){2} ")
_FIRST = {1: "date", 2: "hour", 6: "longitude", 7: "latitude"}
_BY_WIDTH = {
    23: {8: "temp_air (°C)", 10: "ghi (W/m2)", 21: "wind_speed at 1.5 m (m/s)"},
    38: {9: "temp_air (°C)", 13: "ghi (W/m2)"},
}


def _layout(raw: RawRows) -> Export | None:
    if not raw.end or not _ROW.match(raw.text(0)) or (width := len(raw.row(0))) not in _BY_WIDTH:
        return None
    names = _FIRST | _BY_WIDTH[width]
    return Export(make_table(raw, 0, raw.end, None, [names.get(number, "") for number in range(width)]))


PROVIDER = Provider("USCRN", own_layout=_layout, holds="weather", stamps="end", utc_offset_hours=0.0)
