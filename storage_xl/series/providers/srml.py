"""The University of Oregon's solar stations. The heading is of codes: station, year, then each element and a 0."""

from storage_xl.series.providers.export import Export, Provider
from storage_xl.series.tables.units import unit_named

# By the first digits of a code; the last numbers the instrument.
_ELEMENTS = {
    "100": ("ghi", "W/m2"),
    "201": ("dni", "W/m2"),
    "300": ("dhi", "W/m2"),
    "930": ("temp_air", "C"),
    "921": ("wind_speed", "m/s"),
}


def _recognises(export: Export) -> bool:
    names = [column.name for column in export.table.columns]
    return export.table.columns[0].role == "day_of_year" and names[0].isdecimal() and set(names[3::2]) == {"0"}


def _amend(export: Export) -> None:
    columns = export.table.columns
    for element, flags in zip(columns[2::2], columns[3::2], strict=False):
        flags.name = f"flag of {element.name}"
        if known := _ELEMENTS.get(element.name[:3]):
            element.role, element.unit = known[0], unit_named(known[1])


PROVIDER = Provider("SRML", recognises=_recognises, amend=_amend, holds="weather", stamps="end")
