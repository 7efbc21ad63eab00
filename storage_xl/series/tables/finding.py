"""Finding the table in raw rows: its header and its data rows."""

import re
from collections import Counter
from collections.abc import Collection
from itertools import zip_longest
from typing import Any

from storage_xl.series.files.raw_rows import RawRows, spread
from storage_xl.series.phrases import count, fold
from storage_xl.series.tables.bare_times import with_bare_times
from storage_xl.series.tables.numbers import first_number, is_number
from storage_xl.series.tables.stated_facts import UNIT_HEADING
from storage_xl.series.tables.table import (
    BLANK,
    MISSING,
    NUMBER,
    STAMP,
    TEXT,
    Table,
    heading_text,
    is_summary,
    kind_of,
    make_table,
)
from storage_xl.series.tables.units import standard_unit, unit_in, unit_named

HEAD_ROWS = 300


def _weight(signature: tuple[tuple[int, str], ...]) -> int:
    """More for width and for stamps, so that a short table wins over the list of facts above it."""
    stamps = sum(kind == STAMP for _, kind in signature)
    heads_times_of_day = stamps >= 24
    return 1 if heads_times_of_day else (min(len(signature), 4) + bool(stamps)) ** 2


class _Shape:
    """Where a typical data row has its stamps and numbers."""

    def __init__(self, raw: RawRows) -> None:
        self.raw = raw
        rows = (self.signature(number) for number in spread(0, len(raw), 40) if not raw.is_comment(number))
        signatures = Counter(filter(None, rows))
        if not signatures:
            signatures = Counter(filter(None, map(self.signature, range(min(len(raw), HEAD_ROWS)))))
        self.typical = max(signatures, key=lambda each: signatures[each] * _weight(each), default=())
        self.stamps = [number for number, kind in self.typical if kind == STAMP]

    def signature(self, number: int) -> tuple[tuple[int, str], ...]:
        kinds = enumerate(map(kind_of, self.raw.row(number)[:400]))
        return tuple((position, kind) for position, kind in kinds if kind in (NUMBER, STAMP))

    def kinds(self, number: int) -> list[str]:
        row = self.raw.row(number)
        return [kind_of(row[position]) if position < len(row) else BLANK for position, _ in self.typical]

    def is_data(self, number: int) -> bool:
        row, kinds = self.raw.row(number), self.kinds(number)
        if self.raw.is_comment(number):
            return False
        if self.stamps:
            if any(kind == STAMP == usual for kind, (_, usual) in zip(kinds, self.typical, strict=True)):
                return True
            # A row of values under a mistyped date must be reported, not skipped.
            stamp = str(row[self.stamps[0]]) if self.stamps[0] < len(row) else ""
            return NUMBER in kinds and re.match(r"\d+\W\w|\d{5}|#[A-Z]", stamp) is not None
        if is_summary(row) or _is_default_header(row, number) or (kinds[0] == TEXT and kinds.count(NUMBER) <= 1):
            return False
        return kinds[0] in (NUMBER, MISSING) or kinds.count(NUMBER) > kinds.count(TEXT)

    def is_heading(self, number: int) -> bool:
        kinds = self.kinds(number)
        return kinds.count(TEXT) * 2 >= len(kinds) and NUMBER not in kinds

    def first_row(self) -> int | None:
        """The first row of data: that of the usual shape, or rows with gaps just above it."""
        for anchor in range(len(self.raw)):
            if anchor < HEAD_ROWS and self.signature(anchor) != self.typical:
                continue
            below = range(anchor + 1, min(anchor + 3, len(self.raw)))
            if self.is_data(anchor) and not (len(self.typical) > 1 and any(map(self._opens_table, below))):
                break
        else:
            return None
        start = anchor
        for number in range(anchor - 1, -1, -1):
            if self.is_data(number):
                start = number
            elif self.raw.row(number):
                break
        return start

    def _opens_table(self, number: int) -> bool:
        return self.is_heading(number) and number + 1 < len(self.raw) and self.is_data(number + 1)


def find_table(raw: RawRows, known_names: Collection[str] = ()) -> Table | None:
    """The table in raw rows, or None if they hold no numbers. A row with one of `known_names` is its header."""
    named = _row_naming(raw, known_names) if raw.header_row is None else raw.header_row
    if named is not None:
        return _table_under(raw, named)
    shape = _Shape(raw)
    start = shape.first_row() if shape.typical else None
    if start is None:
        return None
    stop = next(number for number in range(len(raw), start, -1) if shape.is_data(number - 1))
    table = _with_header(shape, start, stop)
    if table.header_row is None and not shape.stamps:
        table = with_bare_times(table)
    after = sum(bool(raw.row(number)) for number in range(stop, len(raw)))
    if after:
        table.log.notes.append(f"Left out {count(after, 'row')} of totals or notes below the data.")
    return table


def _with_header(shape: _Shape, start: int, stop: int) -> Table:
    """The table of these rows. Rows of units, heights and the like may lie between its headings and its data."""
    raw = shape.raw
    above = [number for number in range(start - 1, max(start - 8, -1), -1) if not _is_rule(raw.row(number))]
    if len(shape.typical) > 1:
        above = [number for number in above if not (raw.is_comment(number) and len(raw.row(number)) == 1)]
    units: list[Any] = []
    details = []
    while above[1:] and _is_detail(shape, *above[:3]):
        row = raw.row(above.pop(0))
        if _is_units_row(row) and not any(map(unit_named, map(str, units))):
            units = row
        else:
            details.append(row)
    units = units or next((row for row in map(raw.row, above[1:]) if _is_labelled_units(row, shape)), [])
    header_row = above[0] if above and _is_header(shape, above[0]) else None
    names = [] if header_row is None else raw.row(header_row)
    groups = raw.row(header_row - 1) if header_row and len(names) > 1 else []
    groups = [] if any(map(is_number, groups)) else groups  # a row of facts, as in NSRDB files
    if _are_parts_of_headings(units, names):
        names, units = _with_parts(names, units), []
    table = make_table(raw, start, stop, header_row, names, units, groups)
    for row in details:
        _add_detail(table, row)
    return table


def _are_parts_of_headings(below: list[Any], names: list[Any]) -> bool:
    """Whether a row of short words names the columns under a merged heading, as areas do under Price."""
    labels = [str(cell) for cell in below if cell != ""]
    is_merged = any(cell != "" and name == "" for cell, name in zip_longest(below, names, fillvalue=""))
    return is_merged and bool(names) and len(set(labels)) == len(labels) and not any(map(unit_named, labels))


def _with_parts(names: list[Any], parts: list[Any]) -> list[Any]:
    headings, group = [], ""
    for name, part in zip_longest(names, parts, fillvalue=""):
        group = name or group
        headings.append(f"{part} {group}".strip())
    return headings


def _is_labelled_units(row: list[Any], shape: _Shape) -> bool:
    return len(row) > shape.typical[-1][0] > 1 and re.fullmatch(UNIT_HEADING, fold(str(row[0]))) is not None


def _is_header(shape: _Shape, number: int) -> bool:
    width, last = len(shape.raw.row(number)), shape.typical[-1][0]
    if width == 1 < len(shape.typical):
        return False
    if shape.is_heading(number) or width > last > 2:
        return True
    return len(shape.typical) > 1 and width > last and TEXT in shape.kinds(number)


def _is_detail(shape: _Shape, number: int, next_up: int, second_up: int | None = None) -> bool:
    """Whether a row above the data only adds to headings that stand higher."""
    row, higher = shape.raw.row(number), shape.raw.row(next_up)
    if not shape.is_heading(next_up) or len(higher) < len(row) - 1:
        return False
    if _is_units_row(row):
        # One that also heads the times, under a title, is the header itself.
        return len(higher) > 1 or len(row) == 1 or row[0] == "" or unit_named(str(row[0])) is not None
    if len(higher) < len(row) or len(row) < 2 or next_up != number - 1 or shape.raw.is_comment(next_up):
        return False
    values = [cell for cell in row[1:] if cell != ""]
    is_numbers = all(map(is_number, values)) and not any(map(is_number, higher))
    repeats = len(set(values)) < len({cell for cell in higher[1:] if cell != ""})
    lies_under_units = second_up is not None and _is_units_row(higher) and shape.is_heading(second_up)
    return (is_numbers and len(values) < 12) or (row[0] == "" and repeats) or lies_under_units


def _add_detail(table: Table, row: list[Any]) -> None:
    is_height = re.search("height|hohe", fold(str(row[0]))) is not None
    names = Counter(column.name for column in table.columns)
    for column, cell in zip(table.columns[1:], row[1:], strict=False):
        if is_height:
            column.height_m = first_number(cell)
        column.unit = column.unit or unit_in(str(cell))
        if names[column.name] > 1 and cell != "":
            column.unit = column.unit or (standard_unit("wind_speed") if fold(column.name) == "wind_speed" else None)
            column.name += f" at {heading_text(cell)}m" if is_height else f" {heading_text(cell)}"


def _is_default_header(row: list[Any], number: int) -> bool:
    """The header ",0,1" that pandas writes above unnamed columns, or one that numbers months or hours."""
    labels = [heading_text(cell) for cell in row[1:]]
    if len(labels) in (12, 24, 48) and re.fullmatch(r"\D*", str(row[0])) and labels[0] in ("0", "1"):
        return labels == [str(int(labels[0]) + count) for count in range(len(labels))]
    return number == 0 and row[:1] == [""] and labels == [str(count) for count in range(len(labels))]


def _row_naming(raw: RawRows, names: Collection[str]) -> int | None:
    for number in range(min(len(raw), 30) if names else 0):
        row = raw.row(number)
        if any(isinstance(cell, str) and cell.lower() in names for cell in row):
            return number
    return None


def _table_under(raw: RawRows, header_row: int) -> Table | None:
    """The table below a known header: every row down to the last, but for a row of units and totals."""
    start, stop = header_row + 1, len(raw)
    while stop > start and (_is_rule(raw.row(stop - 1), "`") or is_summary(raw.row(stop - 1))):
        stop -= 1
    units = raw.row(start) if start < stop and _is_units_row(raw.row(start)) else []
    start += bool(units)
    return make_table(raw, start, stop, header_row, raw.row(header_row), units) if start < stop else None


def _is_rule(row: list[Any], marks: str = "-=_`:*#+| ") -> bool:
    return all(isinstance(cell, str) and not cell.strip(marks) for cell in row)


def _is_units_row(row: list[Any]) -> bool:
    filled = [cell for cell in row if cell != ""]
    if not filled or not all(isinstance(cell, str) and kind_of(cell) in (TEXT, MISSING) for cell in filled):
        return False
    units = sum(unit_named(cell) is not None for cell in filled)
    short = sum(len(cell) <= 6 or cell[0] in "([" or "yy" in cell.lower() for cell in filled)
    return units * 2 > len(filled) or (short == len(filled) and (units > 0 or row[0] == ""))
