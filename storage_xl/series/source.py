"""Where data comes from, how much may be read, and how to point at a place in it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from storage_xl.errors import InputError
from storage_xl.files import FilePath

MAX_ROWS = 2_200_000  # twenty years of 5-minute data
MAX_BYTES = 500_000_000  # of a file, or of what it unpacks to
MAX_CELLS = 50_000_000  # of one sheet
MAX_DEPTH = 40  # of nesting, in JSON and XML
UNCALCULATED = "#UNCALCULATED"


@dataclass(frozen=True)
class Cells:
    """A sheet's cells from A1, as a list of rows."""

    rows: Sequence[Sequence[Any]] = field(repr=False)
    sheet: str


Paths = FilePath | Sequence[FilePath]
Source = Paths | Cells
Fail = Callable[[str, int], InputError]  # from a cause and the position of its value


def column_letters(column: int) -> str:
    """A for 1, AA for 27."""
    letters = ""
    while column:
        column, remainder = divmod(column - 1, 26)
        letters = chr(ord("A") + remainder) + letters
    return letters


@dataclass(frozen=True)
class Place:
    """A text file, a sheet, a sheet in a file, or an input passed from Python."""

    file: str | None = None
    sheet: str | None = None
    name: str | None = None
    lines_in_column_a: bool = False
    row_noun: str = "line"
    source_rows: tuple[int, ...] = field(default=(), repr=False)  # where rows were rearranged, each one's own row
    parts: tuple["Part", ...] = ()  # where tables were joined

    def __str__(self) -> str:
        parts = [self.file, self.sheet and f"sheet {self.sheet}", self.name]
        return ", ".join(part for part in parts if part)

    def locate(self, row: int, column: int = 0) -> tuple[str | None, str]:
        """(sheet, cell) in the user's own workbook, else (None, words for the place). Counts from 0."""
        if self.parts:
            part = next(part for part in reversed(self.parts) if row >= part.first_row)
            return part.place.locate(row - part.first_row + part.own_first_row, column)
        if self.source_rows:
            row, column = self.source_rows[row], 0
        if self.sheet is None:
            return None, f"{self}, {self.row_noun} {row + 1}" if self.file else f"row {row + 1}"
        cell = f"{column_letters(1 if self.lines_in_column_a else column + 1)}{row + 1}"
        return (None, f"{self}, cell {cell}") if self.file else (self.sheet, cell)

    def error(self, message: str, row: int | None = None, column: int = 0) -> InputError:
        if row is None:
            return InputError(f"{self}: {message}") if self.file else InputError(message, self.name, self.sheet)
        sheet, where = self.locate(int(row), int(column))
        if sheet:
            return InputError(message, sheet=sheet, cell=where)
        return InputError(f"{where}: {message}", self.name)


@dataclass(frozen=True)
class Part:
    """The rows of a joined table from `first_row` on are those of `place` from `own_first_row` on."""

    first_row: int
    place: Place
    own_first_row: int


@dataclass(frozen=True, eq=False)
class Origin:
    """The row and column that each value of a series came from."""

    place: Place
    rows: np.ndarray = field(repr=False)
    columns: np.ndarray = field(repr=False)

    def locate(self, position: int) -> tuple[str | None, str]:
        """(sheet, cell), or (None, "file, line N"). A filled value points at the row before its gap."""
        return self.place.locate(int(self.rows[position]), int(self.columns[position]))

    def __deepcopy__(self, memo: object) -> "Origin":
        # pandas deep-copies attrs at every operation.
        return self
