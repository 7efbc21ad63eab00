"""SAM's wind resource file (.srw): site, remark, quantities, units, heights, then rows with no stamps."""

from storage_xl.series.files.raw_rows import RawRows
from storage_xl.series.providers.export import Export, Provider
from storage_xl.series.tables.numbers import first_number, is_number
from storage_xl.series.tables.table import make_table

_QUANTITIES = {"temperature", "pressure", "speed", "direction"}


def _layout(raw: RawRows) -> Export | None:
    for top in list(raw.head)[:-3]:
        names = [str(cell).lower() for cell in raw.head[top]]
        if "speed" in names and set(names) <= _QUANTITIES and all(map(is_number, raw.row(top + 2))):
            break
    else:
        return None
    names = [
        f"{'wind speed' if name == 'speed' else name} at {first_number(height):g}m"
        for name, height in zip(names, raw.row(top + 2), strict=False)
    ]
    export = Export(make_table(raw, top + 3, raw.end, top, names, raw.row(top + 1)))
    export.take_facts(next(iter(raw.head.values()))[5:8], "latitude", "longitude", "altitude_m")
    return export


PROVIDER = Provider("SAM wind resource", own_layout=_layout, holds="weather")
