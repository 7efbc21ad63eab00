"""A sheet as plain data: blocks of cells, sizes and charts. Rows and columns count from 1."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from string import ascii_uppercase
from typing import Any, NamedTuple

from storage_xl.declare import Scalar
from storage_xl.results import Chart
from storage_xl.series import column_letters
from storage_xl.workbook.styles import STYLES, wrapped

MOST_ROWS = 1_048_576
ROW_POINTS, _TALLEST_ROW = 15.0, 409.5
POINTS_PER_CHARACTER = 5.4  # of a column's width
_TIME_FORMATS = {datetime: "yyyy-mm-dd hh:mm", date: "yyyy-mm-dd", time: "hh:mm", timedelta: "[h]:mm"}


class Span(NamedTuple):
    """A table's column on a sheet, with its heading in the row above `first_row`."""

    sheet: str
    column: int
    first_row: int
    last_row: int


@dataclass(frozen=True)
class Formula:
    """A cell's formula, in English and without its "=", and the result that a preview shows.

    It refers only to its own sheet unless `linked`: then to defined names, and a host must enter it anew.
    """

    text: str
    value: float | str
    linked: bool = False


NOT_AVAILABLE = Formula("NA()", "#N/A")


@dataclass(frozen=True)
class Link:
    """Text that leads to a cell when clicked."""

    text: str
    sheet: str
    cell: str = "A1"


class Fold(NamedTuple):
    """Rows that open and close at the + beside the row above them. Those within another's are of level 2."""

    first_row: int
    last_row: int
    closed: bool
    level: int = 1


class Check(NamedTuple):
    """A declaration that guards the typing in a range. With `prompts`, its help shows at the chosen cell."""

    scalar: Scalar
    area: str
    takes_preset: bool = False
    prompts: bool = False


@dataclass(frozen=True)
class Block:
    """A rectangle of values in one of styles.STYLES. Strings are text: only a Formula is a formula."""

    row: int
    column: int
    rows: Sequence[Sequence[Any]]
    style: str
    formats: Sequence[str | None] = ()  # number formats, by column
    fill: str | None = None  # RRGGBB, in place of the style's

    def format_of(self, offset: int, kind: type) -> str | None:
        """The number format for a value of type `kind` in the block's column `offset`, counted from 0."""
        return (self.formats[offset] if offset < len(self.formats) else None) or _TIME_FORMATS.get(kind)


@dataclass(frozen=True)
class PlacedChart:
    """A chart over a rectangle of cells, with where each of its columns stands."""

    chart: Chart
    row: int
    column: int
    rows: int
    columns: int
    spans: dict[str, Span]
    colours: dict[str, str]
    x_format: str
    y_format: str
    right_format: str
    compact: bool = False  # in smaller type, for a small frame


class Picture(NamedTuple):
    """A PNG image stretched over a rectangle of cells."""

    png: bytes
    row: int
    column: int
    rows: int
    columns: int


@dataclass
class Page:
    name: str
    widths: list[float]  # in characters, from column A
    tab_colour: str
    blocks: list[Block] = field(default_factory=list)
    heights: dict[int, float] = field(default_factory=dict)  # in points, by row
    charts: list[PlacedChart] = field(default_factory=list)
    pictures: list[Picture] = field(default_factory=list)
    frozen_rows: int = 0
    breaks: list[int] = field(default_factory=list)  # printed pages end after these rows
    gridlines: bool = False
    landscape: bool = False
    print_area: str = ""  # such as A1:G90; all of the sheet if empty
    folds: list[Fold] = field(default_factory=list)
    stamped: str = ""  # the defined name of staleness.py by which its stamp turns to a warning
    merged: list[str] = field(default_factory=list)  # ranges such as A4:K4, for text that wraps across the page
    names: dict[str, str] = field(default_factory=dict)  # defined names for its cells, such as B7
    checks: list[Check] = field(default_factory=list)
    filtered: str = ""  # a table's range, from its heading, to sort and filter
    growing: str = ""  # the range below a table, whose rows turn to input cells as the row above is filled
    hidden: bool = False  # when the sheet is first made

    def put(self, row: int, column: int, values: Sequence[Any], style: str, format: str | None = None) -> None:
        """Add one row of cells."""
        self.blocks.append(Block(row, column, [values], style, [format] * len(values)))

    def banner(self, row: int, text: str, style: str) -> None:
        """Add a line whose fill or rule runs across the page."""
        self.put(row, 1, [text, *[None] * (len(self.widths) - 1)], style)

    def paragraph(self, row: int, text: str, style: str) -> None:
        """Add text that wraps in one cell across the page. Heights are whole pixels, which Calc does not round."""
        self.banner(row, text, style)
        self.merged.append(f"A{row}:{address(row, len(self.widths))}")
        lines = len(wrapped(text, sum(self.widths), style))
        self.heights[row] = min(0.75 * round((1.275 * STYLES[style].size * lines + 4) / 0.75), _TALLEST_ROW)


def row_of(cell: str) -> int:
    return int(cell.lstrip(ascii_uppercase))


def address(row: int, column: int) -> str:
    return f"{column_letters(column)}{row}"
