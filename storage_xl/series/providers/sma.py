"""SMA's format, as Sunny Explorer and inverters write it. The last row of the header gives only units."""

import re

from storage_xl.series.files.raw_rows import RawRows
from storage_xl.series.providers.export import Export, Provider
from storage_xl.series.tables.table import make_table


def _layout(raw: RawRows) -> Export | None:
    if not any(re.match(r"Version CSV\d\|", str(row[0])) for row in raw.head.values()):
        return None
    units_row = next((number for number, row in raw.head.items() if re.search("yy|YY", str(row[0]))), 0)
    if units_row < 3 or units_row + 1 >= raw.end:
        return None
    names = ["time", *raw.row(units_row - 2)[1:]]
    return Export(make_table(raw, units_row + 1, raw.end, units_row, names, raw.row(units_row), raw.row(3)))


PROVIDER = Provider(
    "SMA Sunny Explorer", own_layout=_layout, holds="output", main_columns=("power|leistung", r"gridms\.totw\b.*")
)
