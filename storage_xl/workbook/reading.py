"""Finding a study's inputs in a workbook, by name and never by position.

The same code reads a file and a workbook that is open in a host: both come as a `Book`.
"""

import os
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from storage_xl import progress
from storage_xl.declare import DataSheet, Hour, Place, Scalar, Table
from storage_xl.declare.checking import Draft
from storage_xl.declare.scenarios import ScenarioTable
from storage_xl.errors import InputError, Problem, suggestion
from storage_xl.series import Cells, is_blank
from storage_xl.studies import get_study
from storage_xl.workbook.format import (
    FORMAT_VERSION,
    INPUTS_SHEET,
    NAME_HEADER,
    PRESET_WORD,
    STUDY_NAME,
    VALUE_HEADER,
    VERSION_NAME,
    preset_name,
    sheet_marker,
)
from storage_xl.workbook.format_1 import FORMAT_1_NAMES
from storage_xl.workbook.format_2 import FORMAT_2_NAMES
from storage_xl.workbook.hours import typed_hour
from storage_xl.workbook.page import address
from storage_xl.workbook.scenarios_sheet import read_scenarios
from storage_xl.workbook.stored import Book, Grid, named_sheet, open_book, sheet_called
from storage_xl.workbook.table_reading import read_table

__all__ = ["Book", "draft_of", "inputs_sheet", "named_sheet", "read_book", "read_draft", "value_at"]

_ONE_CELL = re.compile(r"\$?([A-Z]{1,3})\$?(\d+)")
_HEADER_ROWS = 60


def read_draft(path: Path) -> Draft:
    return read_book(path)[1]


def read_book(path: Path) -> tuple[Book, Draft]:
    progress.report(f"Reading {path.name}")
    book = open_book(path)
    draft = draft_of(book)
    if any(
        os.path.exists(path.with_name(lock))
        for lock in (f"~${path.name}", f"~${path.name[2:]}", f".~lock.{path.name}#")
    ):
        draft.warnings.append(f"{path.name} is open in Excel or Calc. Edits that are not saved were not read.")
    return book, draft


def draft_of(book: Book) -> Draft:
    """Everything the workbook says, unchecked. An input that is newer than the workbook is left out."""
    sheet = inputs_sheet(book)
    rows = _labelled_rows(book.grid(sheet), sheet)
    cells = {name: found[0] for name, found in rows.items()}
    identity = {name: _find(book, sheet, cells, name) for name in (STUDY_NAME, VERSION_NAME)}
    for name, found in identity.items():
        if found is None or is_blank(found[0]):
            raise InputError(f"The row named {name} is missing or blank. Copy it from a new workbook.", sheet=sheet)
    values = {name: found for name, found in identity.items() if found is not None}
    version = _version(*values[VERSION_NAME])
    try:
        draft = Draft(get_study(values[STUDY_NAME][0]))
    except InputError as error:
        raise InputError(str(error), STUDY_NAME, *values[STUDY_NAME][1]) from None
    _read_scalars(book, sheet, rows, draft)
    _read_hours(book, version, draft)
    _leave_to_preset(book, version, draft)
    for data_sheet in draft.study.data_sheets:
        if (title := _own_sheet(book, data_sheet, draft)) and not _is_users_own(book, title, data_sheet, draft):
            draft.pasted[data_sheet.sheet] = Cells(book.grid(title), title)
            draft.places |= {source.name: Place(title) for source in data_sheet.sources}
    for table in draft.study.tables:
        title = _own_sheet(book, table, draft)
        made_with_it = _once_held(book, draft, table.name, sheet_marker(table.sheet))
        if title and isinstance(table, ScenarioTable):
            read_scenarios(table, book.grid(title), title, made_with_it, draft)
        elif title:
            read_table(table, book, title, version, draft, made_with_it=made_with_it)
    return draft


def _version(version: Any, place: Place) -> int:
    if not re.fullmatch(r"[1-9]\d*(\.0)?", str(version).strip()):
        message = f"The format version is {version!r}. Set it back to what it was: {FORMAT_VERSION} in a new workbook."
        raise InputError(message, VERSION_NAME, *place)
    if float(version) > FORMAT_VERSION:
        raise InputError(
            f"The workbook has format {float(version):g}, from a newer storage_xl. Upgrade storage_xl to open it.",
            VERSION_NAME,
            *place,
        )
    return int(float(version))


def _once_held(book: Book, draft: Draft, name: str, defined_name: str) -> bool:
    """Whether the workbook was made with this input. A defined name outlives the row or sheet that it pointed to."""
    return name in FORMAT_1_NAMES.get(draft.study.name, ()) or defined_name in book.names


def inputs_sheet(book: Book) -> str:
    known = named_sheet(book, STUDY_NAME) or sheet_called(book, INPUTS_SHEET)
    for sheet in [known] if known else book.sheets:
        if known or STUDY_NAME in _labelled_rows(book.grid(sheet), sheet):
            return sheet
    raise InputError(
        f"{book.title} has no {INPUTS_SHEET} sheet, so it is not a storage_xl workbook or has lost that sheet. "
        "Make one with: storage-xl new offgrid FILE.xlsx"
    )


def _labelled_rows(grid: Grid, sheet: str) -> dict[str, list[tuple[Any, Place]]]:
    """The value and cell of each row that carries a name."""
    for top, header in enumerate(grid[:_HEADER_ROWS], 1):
        if NAME_HEADER in header and VALUE_HEADER in header:
            name_column, value_column = header.index(NAME_HEADER), header.index(VALUE_HEADER)
            rows: dict[str, list[tuple[Any, Place]]] = {}
            for number, row in enumerate(grid[top:], top + 1):
                if not is_blank(name := _at(row, name_column)):
                    place = Place(sheet, address(number, value_column + 1))
                    rows.setdefault(str(name).strip(), []).append((_at(row, value_column), place))
            return rows
    return {}


def _read_scalars(book: Book, sheet: str, rows: dict[str, list[tuple[Any, Place]]], draft: Draft) -> None:
    cells = {name: found[0] for name, found in rows.items()}
    for name, scalar in draft.study.scalars.items():
        try:
            found = _find(book, sheet, cells, name)
        except InputError as error:
            draft.faults[name] = error.problems[0]
            continue
        if found is None:
            if _once_held(book, draft, name, name):
                default = "blank" if scalar.default is None else scalar.default
                draft.warnings.append(f"{sheet} has no row for {name}, so its default was used: {default}.")
            continue
        draft.values[name], draft.places[name] = found
        for value, place in rows.get(name, [])[1:]:
            if value != found[0]:
                message = f"stands in {found[1].cell} too, with another value. Delete one of the rows."
                draft.faults[name] = Problem(message, name, *place)
    for name in sorted(rows.keys() - {*draft.study.scalars, STUDY_NAME, VERSION_NAME}):
        draft.warnings.append(
            f"The row of {sheet}!{rows[name][0][1].cell} is named {name!r}, which is no input, and was not used."
            + suggestion(name, draft.study.scalars)
        )


def _read_hours(book: Book, version: int, draft: Draft) -> None:
    for name, scalar in draft.study.scalars.items():
        if isinstance(scalar, Hour) and name in draft.values:
            try:
                draft.values[name] = typed_hour(scalar, draft.values[name], draft.places[name], book, version, draft)
            except InputError as error:
                draft.faults[name] = error.problems[0]


def _leave_to_preset(book: Book, version: int, draft: Draft) -> None:
    """Drop the values that the user did not type, where a preset can give them."""
    for name in draft.study.preset.inputs if draft.study.preset else ():
        if name not in draft.values:
            continue
        value, (sheet, cell) = draft.values[name], draft.places[name]
        if version == 1:
            untyped = _is_default(draft.study.scalars[name], value)
        else:
            untyped = str(book.formula(sheet, cell or "")).lstrip("=@").lower() == preset_name(name)
        if untyped or str(value).strip().lower() == PRESET_WORD:
            del draft.values[name]


def _is_default(scalar: Scalar, value: Any) -> bool:
    try:
        return bool(scalar.check(value) == scalar.default)
    except InputError:
        return False  # reported with the other faults, when the draft is checked


def _find(book: Book, sheet: str, cells: dict[str, tuple[Any, Place]], name: str) -> tuple[Any, Place] | None:
    """An input's value and cell: in its labelled row, or where its defined name was moved to.

    The row comes first, since sorting rows, and inserting them with a script, leave defined names behind.
    """
    labelled, defined = cells.get(name), _defined_cell(book, name)
    if defined is None or any(defined[1] == place for _, place in cells.values()):
        return labelled
    if labelled is None:
        return None if cells and is_blank(defined[0]) else defined
    same_sheet = defined[1].sheet == sheet
    if is_blank(defined[0]) or defined[0] == labelled[0] or (same_sheet and _was_left_behind(book, cells)):
        return labelled
    if is_blank(labelled[0]):
        return defined
    raise InputError(
        f"has one value here and another in {defined[1].sheet}!{defined[1].cell}, where its defined name points. "
        "Clear one of them.",
        name,
        *labelled[1],
    )


def _was_left_behind(book: Book, cells: dict[str, tuple[Any, Place]]) -> bool:
    """Whether rows or columns moved without their defined names, as the workbook's last row shows."""
    defined, labelled = _defined_cell(book, VERSION_NAME), cells.get(VERSION_NAME)
    return defined is not None and labelled is not None and defined[1] != labelled[1]


def _defined_cell(book: Book, name: str) -> tuple[Any, Place] | None:
    sheet = named_sheet(book, name)
    cell = _ONE_CELL.fullmatch(book.names[name].rpartition("!")[2]) if sheet else None
    if sheet is None or cell is None:
        return None
    place = Place(sheet, cell[1] + cell[2])
    return value_at(book, place), place


def value_at(book: Book, place: Place) -> Any:
    """The value of one cell, or None beyond the sheet's last."""
    cell = _ONE_CELL.fullmatch(place.cell or "")
    assert cell is not None
    column = sum(26**power * (ord(letter) - ord("A") + 1) for power, letter in enumerate(reversed(cell[1])))
    return _at(_at(book.grid(place.sheet), int(cell[2]) - 1) or [], column - 1)


def _own_sheet(book: Book, declared: DataSheet | Table, draft: Draft) -> str | None:
    """A sheet by its title, which lets a new sheet take over, or else by the marker that followed a rename."""
    name = declared.name if isinstance(declared, Table) else declared.sources[0].name
    marker = sheet_marker(declared.sheet)
    title, marked = sheet_called(book, declared.sheet), named_sheet(book, marker)
    if title is None and marked is None and _once_held(book, draft, name, marker):
        message = f"The sheet {declared.sheet} is missing. Give it that name again, or choose Storage, Show a sheet."
        draft.faults[name] = Problem(message, name, declared.sheet)
    return title or marked


def _is_users_own(book: Book, title: str, declared: DataSheet, draft: Draft) -> bool:
    """A workbook that is older than a data sheet may have a sheet of that title with something else on it."""
    names = [source.name for source in declared.sources]
    if sheet_marker(declared.sheet) in book.names or names[0] in FORMAT_2_NAMES[draft.study.name]:
        return False
    if any(name in row for row in book.grid(title)[:_HEADER_ROWS] for name in names):
        return False
    draft.warnings.append(
        f"The sheet {title} was taken for your own, and not read. To give {names[0]}, rename that sheet and choose "
        "Storage, Show a sheet."
    )
    return True


def _at(cells: Sequence[Any], position: int) -> Any:
    return cells[position] if position < len(cells) else None
