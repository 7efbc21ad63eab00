"""A page as the plain data that office/cells.py and office/shapes.py draw.

Rows and columns count from 0 here, areas are (left, top, right, bottom), and heights are in 1/100 mm.
"""

import base64
import hashlib
import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import asdict, replace
from datetime import date, datetime, time, timedelta
from itertools import zip_longest
from typing import Any

import numpy as np

from storage_xl import __version__
from storage_xl.hosts.calc.notation import in_calc_notation
from storage_xl.workbook.page import ROW_POINTS, Block, Formula, Link, Page, Picture, PlacedChart
from storage_xl.workbook.sections_page import STAMP_ROW
from storage_xl.workbook.sheet_xml import legal_text, serial_number
from storage_xl.workbook.staleness import Watch
from storage_xl.workbook.styles import FONT, STYLES

_PER_POINT = 2540 / 72
_SHORT_ROWS, _TOP_ROWS = 500, 2000

_Blocks = Sequence[tuple[Block, Sequence[Sequence[Any]]]]  # each with its cells by column
_Look = tuple[str, str | None, str | None]  # a style, a fill in place of its own, and a number format


def sheet_data(page: Page, watch: Watch | None) -> dict[str, Any]:
    blocks = [(block, list(zip_longest(*block.rows))) for block in page.blocks]
    blocks = [(block, columns) for block, columns in blocks if columns]
    last_sized_row = max(page.heights, default=0)
    return {
        "title": page.name,
        "tab_colour": page.tab_colour,
        "gridlines": page.gridlines,
        "frozen_rows": page.frozen_rows,
        "landscape": page.landscape,
        "breaks": page.breaks,
        "print_area": page.print_area,
        "filtered": page.filtered,
        "merged": page.merged,
        "font": FONT,
        "widths_in_digits": page.widths,
        "usual_height": round(ROW_POINTS * _PER_POINT),
        "heights": [round(page.heights.get(row, ROW_POINTS) * _PER_POINT) for row in range(1, last_sized_row + 1)],
        "looks": _looks(blocks),
        "values": _values(blocks),
        "formulas": _formulas(blocks),
        "warning": _warning(watch, page.stamped) if watch and page.stamped else None,
        "pictures": [{"area": _area(each), "png": base64.b64encode(each.png).decode()} for each in page.pictures],
        "charts": [{"area": _area(chart), "key": chart_key(chart)} for chart in page.charts],
    }


def chart_key(placed: PlacedChart) -> str:
    """The same for two charts that differ only in where they stand and in the numbers in their cells."""
    described = repr((__version__, replace(placed, row=0, column=0)))
    return hashlib.sha256(described.encode()).hexdigest()[:12]


def _area(placed: PlacedChart | Picture) -> tuple[int, int, int, int]:
    left, top = placed.column - 1, placed.row - 1
    return left, top, left + placed.columns - 1, top + placed.rows - 1


def _values(blocks: _Blocks) -> list[dict[str, Any]]:
    """Rectangles of values. A call to Calc costs as much as hundreds of cells, so short blocks are joined in one."""
    short = {
        (left, top): _plain(cell)
        for block, columns in blocks
        if len(block.rows) <= _SHORT_ROWS and block.row <= _TOP_ROWS
        for left, cells in enumerate(columns, block.column - 1)
        for top, cell in enumerate(cells, block.row - 1)
    }
    rectangles = []
    if short:
        width, height = (max(numbers) + 1 for numbers in zip(*short, strict=True))
        joined = [[short.get((left, top), "") for top in range(height)] for left in range(width)]
        rectangles.append({"left": 0, "top": 0, "columns": joined})
    return rectangles + [
        {"left": block.column - 1, "top": block.row - 1, "columns": [_plain_column(cells) for cells in columns]}
        for block, columns in blocks
        if len(block.rows) > _SHORT_ROWS or block.row > _TOP_ROWS
    ]


def _plain_column(cells: Sequence[Any]) -> Sequence[Any]:
    kinds = set(map(type, cells))
    if kinds <= {float, int} and math.isfinite(sum(cells)):
        return cells
    if kinds == {datetime}:
        return list(map(serial_number, cells))
    return [_plain(cell) for cell in cells]


def _plain(cell: Any) -> float | str:
    if isinstance(cell, date | time | timedelta):
        return serial_number(cell)
    if cell is None or isinstance(cell, Formula):
        return ""
    if isinstance(cell, str | Link):
        return legal_text(cell.text if isinstance(cell, Link) else cell)
    if isinstance(cell, bool):
        return str(cell).upper()
    return float(cell) if math.isfinite(cell) else "#NUM!"


def _formulas(blocks: _Blocks) -> list[dict[str, Any]]:
    """Each run of formulas down a column."""
    texts = {
        (left, top): f"={in_calc_notation(cell.text)}"
        for block, columns in blocks
        for left, cells in enumerate(columns, block.column - 1)
        if Formula in set(map(type, cells))
        for top, cell in enumerate(cells, block.row - 1)
        if isinstance(cell, Formula)
    }
    runs: list[dict[str, Any]] = []
    for left, top in sorted(texts):
        if (left, top - 1) not in texts:
            runs.append({"left": left, "top": top, "columns": [[]]})
        runs[-1]["columns"][0].append(texts[left, top])
    return runs


def _looks(blocks: _Blocks) -> list[dict[str, Any]]:
    """Each look with all the areas that have it. Where blocks overlap, the later one shows."""
    height = max((block.row - 1 + len(block.rows) for block, _ in blocks), default=0)
    width = max((block.column - 1 + len(columns) for block, columns in blocks), default=0)
    look_numbers = np.zeros((width, height), dtype=np.int32)  # 0 is no look
    numbers: dict[_Look, int] = {}
    for block, columns in blocks:
        for offset, cells in enumerate(columns):
            by_kind = {}
            for kind in set(map(type, cells)):
                look = block.style, block.fill, block.format_of(offset, kind)
                by_kind[kind] = numbers.setdefault(look, len(numbers) + 1)
            alike = set(by_kind.values())
            rows = slice(block.row - 1, block.row - 1 + len(cells))
            look_numbers[block.column - 1 + offset, rows] = (
                alike.pop() if len(alike) == 1 else [by_kind[type(cell)] for cell in cells]
            )
    areas = defaultdict(list)
    for column, down in enumerate(look_numbers):
        tops = np.flatnonzero(np.diff(down, prepend=-1)).tolist()
        for top, end in zip(tops, [*tops[1:], height], strict=True):
            areas[down[top]].append((column, top, column, end - 1))
    return [_look(*look) | {"areas": areas[number]} for look, number in numbers.items() if number in areas]


def _look(style: str, fill: str | None, format: str | None) -> dict[str, Any]:
    look = STYLES[style]
    return asdict(look) | {"font": FONT, "fill": fill or look.fill, "format": format}


def _warning(watch: Watch, name: str) -> dict[str, Any]:
    rule = watch.rule(name)
    return {
        "row": STAMP_ROW - 1,
        "formula": in_calc_notation(rule.formula[0]),
        "format": rule.dxf.numFmt.formatCode,
        "colour": STYLES["warning"].colour,
    }
