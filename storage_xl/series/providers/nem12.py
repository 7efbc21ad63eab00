"""Australia's NEM12 meter data: a 200 row for each channel, then a 300 row for each of its days."""

from typing import Any

from storage_xl.series.files.raw_rows import RawRows
from storage_xl.series.phrases import count
from storage_xl.series.providers.export import Export, Provider
from storage_xl.series.tables.numbers import first_number, is_number
from storage_xl.series.tables.table import heading_text

_FLOWS = {"E": "import", "B": "export", "Q": "reactive", "K": "reactive"}
_HEADINGS = ["Start", "Value", "Unit", "NMI", "Channel"]


def _layout(raw: RawRows) -> Export | None:
    days = (number for number, row in raw.head.items() if len(row) > 25 and _kind(row) == 300)
    first_day = next(days, 0)
    channels = (row for number, row in raw.head.items() if number < first_day and len(row) < 12)
    if not any(_kind(row) == 200 for row in channels):
        return None
    labels: list[str] = []
    minutes, revised = 0, set()
    by_day: dict[tuple[str, ...], tuple[int, list[list[Any]]]] = {}
    for number in range(raw.end):
        row = raw.row(number)
        kind = _kind(row)
        if kind == 200:
            labels, minutes = _channel(raw, number)
        elif kind == 300 and minutes:
            values, day = row[2 : 2 + 1440 // minutes], heading_text(row[1]) if row[1:] else ""
            quality = str(row[2 + len(values)]) if row[2 + len(values) :] else ""
            if len(values) < 1440 // minutes or is_number(quality):
                raise raw.place.error(
                    f"The day does not have one value for each {minutes} minutes. Download it again.", number
                )
            rows = []
            for slot, value in enumerate(values):
                start = f"{day[:4]}-{day[4:6]}-{day[6:]} {slot * minutes // 60:02}:{slot * minutes % 60:02}"
                rows.append([start, "" if quality == "N" else value, *labels])  # N is a null reading, written as 0
            revised |= {day} if (day, *labels) in by_day else set()
            by_day[day, *labels] = number, rows
    source_rows = [number for number, rows in by_day.values() for _ in rows]
    export = Export.rearranged(raw, _HEADINGS, [row for _, rows in by_day.values() for row in rows], source_rows)
    if export and revised:
        export.table.log.warnings.append(f"The file repeats {count(len(revised), 'day')}. The later values are used.")
    return export


def _kind(row: list[Any]) -> float | None:
    return first_number(row[0]) if row and is_number(row[0]) else None


def _channel(raw: RawRows, number: int) -> tuple[list[str], int]:
    """The labels of a 200 row's values, and their step in minutes."""
    row = [*map(heading_text, raw.row(number)), *[""] * 9]
    nmi, suffix, unit, minutes = row[1], row[4], row[7], int(first_number(row[8]) or 0)
    if minutes <= 0 or 1440 % minutes:
        raise raw.place.error("The channel states no interval length. Download the file again.", number)
    # A meter's E channels, such as general and controlled load, are together its import.
    return [unit.lower(), nmi, f"{suffix} {_FLOWS.get(suffix[:1], 'other')}"], minutes


PROVIDER = Provider("NEM12", own_layout=_layout, holds="load", stamps="start", main_columns=("value",))
