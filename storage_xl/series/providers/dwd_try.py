"""The German weather service's test reference years."""

import re

from storage_xl.series.providers.export import Export, Provider
from storage_xl.series.tables.units import unit_named


def _amend(export: Export) -> None:
    parts = export.headed("b|d")
    for part in parts:
        part.unit = unit_named("W/m2")
    export.table.derive("B + D", "ghi", parts)
    if site := re.search(r"lage\W+(\d+)°(\d+)'n\D+(\d+)°(\d+)'o\D+(\d+)", export.text):
        north, east = (int(site[at]) + int(site[at + 1]) / 60 for at in (1, 3))
        export.take_facts([round(north, 3), round(east, 3), site[5]], "latitude", "longitude", "altitude_m")


PROVIDER = Provider(
    "DWD test reference year",
    recognises=lambda export: len(export.headed("mm|dd|hh|wg|b|d")) == 6,
    amend=_amend,
    holds="weather",
    stamps="end",
    utc_offset_hours=1.0,
    wind_height_m=10.0,
    units={"wg": "m/s", "t": "C", "p": "hPa"},
    roles={"wg": "wind_speed", "t": "temp_air", "p": "pressure", "d": "dhi"},
)
