"""A table's rows from its sheet, wherever sorting has left them.

Formats 1 and 2 have three adjoining rows of headings: labels, help and the columns' names. Sorting takes the last two
for data and moves them down among the rows. So a heading is known by what it says, and every other row is read.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from storage_xl.declare import AnyValue, Hour, Place, Scalar, Table, Text
from storage_xl.declare.checking import Draft
from storage_xl.errors import InputError, Problem
from storage_xl.series import is_blank
from storage_xl.workbook.format_1 import FORMAT_1_NAMES
from storage_xl.workbook.format_2 import FORMAT_2_NAMES
from storage_xl.workbook.hours import typed_hour
from storage_xl.workbook.page import address
from storage_xl.workbook.stored import Book, Grid

Record = dict[str, Any]


def read_table(table: Table, book: Book, sheet: str, version: int, draft: Draft, *, made_with_it: bool) -> None:
    grid, names = book.grid(sheet), [column.name for column in table.columns]
    matches = [sum(name in row for name in names) for row in grid]
    if not made_with_it and max(matches, default=0) < len(_expected(table, max(version, 2), draft) or names):
        # In a workbook older than the table, a sheet of that title may be the user's own.
        if max(matches, default=0) > 1:
            draft.warnings.append(f"{sheet} was not read as {table.name}, which needs the columns {', '.join(names)}.")
        return
    draft.places[table.name] = Place(sheet)
    if not any(matches):
        message = f"The row of column names ({', '.join(names)}) is missing. Put it back above the values."
        draft.faults[table.name] = Problem(message, table.name, sheet)
        return
    names_row = matches.index(max(matches)) + 1
    positions = {name: grid[names_row - 1].index(name) for name in names if name in grid[names_row - 1]}
    records = _typed_rows(table, grid, names_row, 2 if version >= 3 else 3, positions, draft)
    for number, (row, record) in enumerate(records.items()):
        for column in (each for each in table.columns if each.name in positions):
            place = draft.places[table.name, number, column.name] = Place(
                sheet, address(row, positions[column.name] + 1)
            )
            try:
                if isinstance(column, Hour):
                    record[column.name] = typed_hour(column, record[column.name], place, book, version, draft)
            except InputError as error:
                draft.faults.setdefault(table.name, replace(error.problems[0], name=table.name))
    draft.values[table.name] = list(records.values())
    lost = [name for name in _expected(table, version, draft) if records and name not in positions]
    draft.warnings += [f"{sheet} has no column {name}, so its default was used." for name in lost]


def _expected(table: Table, version: int, draft: Draft) -> list[str]:
    """The columns that a workbook of this format was made with."""
    held = {1: FORMAT_1_NAMES, 2: FORMAT_2_NAMES}.get(version)
    return [c.name for c in table.columns if held is None or f"{table.name}.{c.name}" in held[draft.study.name]]


def _typed_rows(
    table: Table, grid: Grid, names_row: int, heading_rows: int, positions: Mapping[str, int], draft: Draft
) -> dict[int, Record]:
    """By the number of the row."""
    by_row = {
        number: {name: row[at] if at < len(row) else None for name, at in positions.items()}
        for number, row in enumerate(grid, 1)
    }
    filled = {number: record for number, record in by_row.items() if _filled(record)}
    headings = {names_row, *(number for number, record in filled.items() if _is_heading(table.columns, record))}
    # Labels may have been reworded since. Theirs is still a full row in which no number, time or choice stands.
    for number, record in filled.items():
        if (
            len(headings) < heading_rows
            and len(_filled(record)) == len(record)
            and _is_all_words(table.columns, record)
        ):
            headings.add(number)
    top = adjoining = min(headings)
    while adjoining - 1 in filled:
        adjoining -= 1
    typed, sheet = {}, draft.places[table.name].sheet
    for number, record in filled.items():
        cells = _filled(record)
        is_remark = (
            number < adjoining and len(cells) == 1 and isinstance(next(iter(cells.values())), str)
        )  # as the title is
        if number in headings or is_remark or (table.is_by_month and _is_bare_month(table, cells)):
            continue
        if number > top or all(_accepts(each, record.get(each.name, each.default)) for each in table.columns):
            typed[number] = record
        else:
            draft.warnings.append(f"Row {number} of {sheet} stands above the table's headings, and was not read.")
    return typed


def _filled(record: Record) -> Record:
    return {name: value for name, value in record.items() if not is_blank(value)}


def _is_bare_month(table: Table, cells: Record) -> bool:
    month = table.columns[0]
    return cells.keys() == {month.name} and _accepts(month, cells[month.name])


def _is_heading(columns: Sequence[Scalar], record: Record) -> bool:
    """Whether a row holds the columns' labels or their help, as this release or an earlier one wrote them."""
    cells = _filled(record)
    present = [(column, cells[column.name]) for column in columns if column.name in cells]
    if len(present) < 2 or not all(isinstance(cell, str) for _, cell in present):
        return False
    if sum(cell.startswith(column.label) for column, cell in present) >= max(2, len(present) / 2):
        return all(isinstance(column, Text | AnyValue) for column, _ in present) or _is_all_words(columns, cells)
    return all(cell.rstrip().endswith(".") and not cell.rstrip(". ").isdigit() for _, cell in present)


def _is_all_words(columns: Sequence[Scalar], cells: Record) -> bool:
    """Whether no cell that should hold a number, a time or a choice does."""
    strict = [
        (each, cells[each.name]) for each in columns if each.name in cells and not isinstance(each, Text | AnyValue)
    ]
    return bool(strict) and all(isinstance(cell, str) and not _accepts(column, cell) for column, cell in strict)


def _accepts(column: Scalar, value: Any) -> bool:
    try:
        column.check(value)
    except InputError:
        return False
    return True
