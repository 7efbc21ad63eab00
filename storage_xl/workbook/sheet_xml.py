"""A page's rows as worksheet XML.

openpyxl takes seconds over a year of hourly rows, and keeps a formula or its result but not both.
"""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from datetime import date, datetime, time, timedelta
from itertools import zip_longest
from typing import Any
from xml.sax.saxutils import escape

from openpyxl.utils.datetime import to_excel

from storage_xl.series import column_letters
from storage_xl.workbook.page import NOT_AVAILABLE, Block, Formula, Link, Page

LONGEST_TEXT = 32_767  # in UTF-16 units; Excel calls a file with a longer one damaged
_FORBIDDEN = re.compile("[^\t\n\r\x20-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")
_LIKE_AN_ESCAPE = re.compile("_(?=x[0-9A-Fa-f]{4}_)")
_ROWS_WRITTEN_BY_CELL = 400  # the rest of a block is written by column, which is faster
# Some readers drop a cell that has no address, so a year of hours has them all. Further down a block, a cell's place
# follows from its neighbour's, since addresses would double the size of a workbook with many years.
_ADDRESSED_ROWS = 9_000
_EPOCH, _DAY = datetime(1899, 12, 30), timedelta(days=1)

# The number of the style for a block, a column of it, and a type of value.
StyleOf = Callable[[Block, int, type], int]


def legal_text(text: str) -> str:
    """Text that a cell can hold: spaces for the characters that XML forbids, and cut if too long."""
    text = _FORBIDDEN.sub(" ", text)
    if len(text) > LONGEST_TEXT // 2:
        text = text.encode("utf-16-le")[: 2 * LONGEST_TEXT].decode("utf-16-le", errors="ignore")
    return text


def serial_number(value: date | time | timedelta) -> float:
    """A date or time as a spreadsheet counts it, in days."""
    return (value - _EPOCH) / _DAY if isinstance(value, datetime) else float(to_excel(value))


def rows_xml(page: Page, style_of: StyleOf) -> bytes:
    """The content of a worksheet's sheetData. Where blocks overlap, the later one shows."""
    rows: dict[int, dict[int, str]] = defaultdict(dict)
    for block in page.blocks:
        for row, values in enumerate(block.rows[:_ROWS_WRITTEN_BY_CELL], block.row):
            for offset, value in enumerate(values):
                column = block.column + offset
                opening = f'<c r="{column_letters(column)}{row}" s="{style_of(block, offset, type(value))}"'
                rows[row][column] = opening + _cell_ending(value)
        for row, cells in _lower_rows(block, style_of):
            rows[row][block.column] = cells
    attributes = _row_attributes(page)
    lines = []
    for row in sorted(rows.keys() | attributes.keys()):
        by_column = rows.pop(row, {})
        cells = "".join([by_column[column] for column in sorted(by_column)])
        lines.append(f'<row r="{row}"{attributes.get(row, "")}>{cells}</row>'.encode())
    return b"".join(lines)


def _row_attributes(page: Page) -> dict[int, str]:
    attributes: dict[int, str] = defaultdict(str)
    for row, points in page.heights.items():
        attributes[row] += f' ht="{points:g}" customHeight="1"'
    levels: dict[int, int] = {}
    closed = [fold for fold in page.folds if fold.closed]
    for fold in sorted(page.folds, key=lambda fold: fold.level):
        levels |= dict.fromkeys(range(fold.first_row, fold.last_row + 1), fold.level)
    for row, level in levels.items():
        is_hidden = any(fold.first_row <= row <= fold.last_row for fold in closed)
        attributes[row] += f' outlineLevel="{level}"' + ' hidden="1"' * is_hidden
    # Excel looks for the mark above a closed fold, and Calc below it.
    for row in {row for fold in closed for row in (fold.first_row - 1, fold.last_row + 1)}:
        attributes[row] += ' collapsed="1"'
    return attributes


def _lower_rows(block: Block, style_of: StyleOf) -> Iterator[tuple[int, str]]:
    """The number and the cells of each row of a long block, below those that are written by cell."""
    columns = zip_longest(*block.rows[_ROWS_WRITTEN_BY_CELL:])
    by_column = [_column_cells(values, block, offset, style_of) for offset, values in enumerate(columns)]
    first = block.row + _ROWS_WRITTEN_BY_CELL
    for offset, cells in enumerate(by_column):
        # A row that does not start in column A must always say where it does.
        count = None if offset == 0 and block.column > 1 else _ADDRESSED_ROWS - _ROWS_WRITTEN_BY_CELL
        letters = column_letters(block.column + offset)
        cells[:count] = [f'<c r="{letters}{row}"{cell[2:]}' for row, cell in enumerate(cells[:count], first)]
    return enumerate(map("".join, zip(*by_column, strict=True)), first)


def _column_cells(values: Sequence[Any], block: Block, offset: int, style_of: StyleOf) -> list[str]:
    openings = {kind: f'<c s="{style_of(block, offset, kind)}"' for kind in set(map(type, values))}
    if len(openings) > 1:
        return [openings[type(value)] + _cell_ending(value) for value in values]
    # Weather repeats a few thousand values, so each is spelt once.
    opening = openings[type(values[0])]
    spelt = {value: opening + _cell_ending(value) for value in set(values)}
    return [spelt[value] for value in values]


def _cell_ending(value: Any) -> str:
    """What follows a cell's address and style."""
    if isinstance(value, float):
        return f"><v>{_number(value)}</v></c>" if math.isfinite(value) else ' t="e"><v>#NUM!</v></c>'
    if isinstance(value, date | time | timedelta):
        return f"><v>{_number(serial_number(value))}</v></c>"
    if value is None or value == "":
        return "/>"
    if isinstance(value, str | Link):
        text = value.text if isinstance(value, Link) else value
        return f' t="inlineStr"><is><t xml:space="preserve">{_text(text)}</t></is></c>'
    if isinstance(value, Formula):
        if value is NOT_AVAILABLE:
            return f' t="e"><f>{value.text}</f><v>{value.value}</v></c>'
        if isinstance(value.value, str):
            return f' t="str"><f>{escape(value.text)}</f><v>{_text(value.value)}</v></c>'
        return f"><f>{escape(value.text)}</f><v>{_number(value.value)}</v></c>"
    if isinstance(value, bool):
        return f' t="b"><v>{value:d}</v></c>'
    return f"><v>{value}</v></c>"


def _number(value: float) -> str:
    """Every digit, since a workbook that is run again must get the very same numbers."""
    return repr(float(value) + 0.0).removesuffix(".0")  # adding 0 drops the sign of -0


def _text(text: str) -> str:
    # A spreadsheet reads _x0041_ as the letter A unless its first underscore is itself spelt so.
    return escape(_LIKE_AN_ESCAPE.sub("_x005F_", legal_text(text)), {"\r": "&#13;"})
