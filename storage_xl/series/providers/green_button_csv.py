"""Green Button as CSV in blocks, with a title and a header for each day and direction, or as one table."""

import re
from collections import Counter

from storage_xl.series.clock.stamp_text import is_stamp
from storage_xl.series.files.raw_rows import RawRows
from storage_xl.series.phrases import fold
from storage_xl.series.providers.export import Export, Provider
from storage_xl.series.tables.units import unit_in

_HEADER = re.compile(r"energy +(\w+) +time period")


def _layout(raw: RawRows) -> Export | None:
    if not any("data for period starting" in fold(str(row[0])) for row in raw.head.values()):
        return None
    rows, source_rows, labels = [], [], []
    # Some utilities give import, export and net as blocks with one title, which only their order tells apart.
    blocks: Counter[tuple] = Counter()
    for number in range(raw.end):
        row = [*raw.row(number), "", ""]
        if header := _HEADER.fullmatch(fold(str(row[0]))):
            unit = unit_in(str(row[1]))
            labels = [unit.name if unit else "", header[1]]
        elif is_stamp(row[0]):
            if not labels:
                raise raw.place.error(
                    "No header above this row says which way the energy flows. Download the file again.", number
                )
            if len(labels) == 2:
                blocks[row[0], *labels] += 1
                labels.append(f"block {blocks[row[0], *labels]}")
            rows.append([*row[:2], *labels])
            source_rows.append(number)
    return Export.rearranged(raw, ["Period", "Usage", "Unit", "Direction", "Block"], rows, source_rows)


PROVIDER = Provider(
    "Green Button",
    own_layout=_layout,
    holds="load",
    stamps="start",
    recognises=lambda export: export.headed("energy consumption time period start"),
    main_columns=("usage|delivered",),
    units={"delivered|received": "kWh"},
)
