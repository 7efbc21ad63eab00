"""How a results sheet knows, with no macro, that the inputs have changed since it was made.

The defined name CURRENT is a formula. It gives the run's token while the input cells hold what they held
at the run, and "" otherwise. A conditional format on the stamp line swaps in a warning when it differs from
the sheet's own token. Typed inputs are compared one by one, and data sheets by checksums.

The Finance sheet follows some inputs by itself, so it goes by PLANT_CURRENT, which does not watch those.
"""

import hashlib
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from itertools import groupby, zip_longest
from typing import Any

import numpy as np
from openpyxl.formatting.rule import Rule
from openpyxl.styles import Font
from openpyxl.styles.differential import DifferentialStyle
from openpyxl.styles.numbers import NumberFormat
from openpyxl.utils import absolute_coordinate, quote_sheetname

from storage_xl.declare import Place
from storage_xl.declare.checking import Draft
from storage_xl.results_finance import PlantFinance
from storage_xl.series import column_letters
from storage_xl.workbook.page import MOST_ROWS, address
from storage_xl.workbook.reading import Book, value_at
from storage_xl.workbook.sheet_xml import serial_number
from storage_xl.workbook.styles import STYLES

CURRENT = "storage_xl_current"
PLANT_CURRENT = "storage_xl_plant_current"
PART = "storage_xl_unchanged_"
NOT_CURRENT = '""'
WARNING = "OUT OF DATE: the inputs have changed since these results were made. Run again."

_LONGEST_FORMULA = 2000  # what Excel's Name Manager can show
_MOST_ARGUMENTS = 250
_HEAD_ROWS, _HEAD_TEXTS = 30, 60
# The formulas are evaluated each time the stamp is painted, and counting digits is their slow part.
_MOST_TEXTS_BY_DIGIT = 20_000
_DIGITS = "{1,2,3,4,5,6,7,8,9}"
_TIMES = {datetime, date, time, timedelta}
# Down to here a checksum knows each value's place. Below, plain sums of as many rows keep twenty years quick.
_WEIGHTED_ROWS = 9000
_ROWS_BELOW_A_TABLE, _COLUMNS_BESIDE_DATA = 300, 12
_FORMAT_ID = 900  # clear of those that the cells' own formats take

Rows = Sequence[Sequence[Any]]


@dataclass(frozen=True)
class Watch:
    """The names that watch one run's inputs, each after those that it uses, as Excel formulas without their "="."""

    token: str
    names: dict[str, str]

    def rule(self, name: str = CURRENT) -> Rule:
        look = STYLES["warning"]
        style = DifferentialStyle(
            font=Font(bold=True, color=f"FF{look.colour}"),
            numFmt=NumberFormat(_FORMAT_ID, f'General;General;General;"{WARNING}"'),
        )
        return Rule("expression", formula=[f'IFERROR({name},"")<>"{self.token}"'], dxf=style)


def watch_draft(book: Book, draft: Draft, finance: PlantFinance | None) -> Watch:
    """Watch the cells and sheets of an open workbook from which `draft` was read."""
    cells = [(place.sheet, place.cell, value_at(book, place)) for place in draft.places.values() if place.cell]
    tables = [draft.places[table.name].sheet for table in draft.study.tables if table.name in draft.places]
    data = {pasted.sheet: pasted.rows for pasted in draft.pasted.values()}
    return watch(cells, {sheet: book.grid(sheet) for sheet in tables}, data, draft.places, finance)


def watch(
    cells: Iterable[tuple[str, str, Any]],
    tables: Mapping[str, Rows],
    data: Mapping[str, Rows],
    places: Mapping[Any, Place] | None = None,
    finance: PlantFinance | None = None,
) -> Watch:
    """Watch `cells` (sheet, address, value), the sheets of `tables` for new rows, and those of `data` whole.

    `places` tell, by input, where the cells are that the Finance sheet follows.
    """
    values = {Place(sheet, at): value for sheet, at, value in cells}
    by_place = {place: _holds(_reference(place), value) for place, value in values.items()}
    live = {} if finance is None else finance.live_inputs
    followed = {key: by_place.pop(place) for key, place in (places or {}).items() if key in live and place in by_place}
    tests = list(by_place.values())
    for sheet, rows in tables.items():
        free = {place: value for place, value in values.items() if place.sheet == sheet and place not in by_place}
        tests.append(_table_test(sheet, rows, free))
    for sheet, rows in data.items():
        tests += _data_tests(sheet, rows)
    names = _in_parts(tests, 1)
    prices = _in_parts([test for key, test in followed.items() if live[key].moves_results], len(names) + 1)
    for_results = names | prices
    token = "run " + hashlib.sha256(repr(for_results).encode()).hexdigest()[:10]
    tokens = {
        name: f'IF(AND({",".join(conditions)}),"{token}",{NOT_CURRENT})'
        for name, conditions in ((PLANT_CURRENT, names), (CURRENT, for_results))
    }
    return Watch(token, for_results | tokens)


def _in_parts(tests: Sequence[str], first_number: int) -> dict[str, str]:
    """Named formulas, each short enough for Excel, that together hold all the tests."""
    parts: list[list[str]] = []
    for test in tests:
        if not parts or len(",".join([*parts[-1], test])) > _LONGEST_FORMULA - 5 or len(parts[-1]) == _MOST_ARGUMENTS:
            parts.append([])
        parts[-1].append(test)
    return {f"{PART}{number}": f"AND({','.join(part)})" for number, part in enumerate(parts, first_number)}


def _reference(place: Place) -> str:
    return f"{quote_sheetname(place.sheet)}!{absolute_coordinate(place.cell)}"


def _holds(cell: str, value: Any) -> str:
    if value is None or isinstance(value, str):
        text = value or ""
        if len(text) > 120 or not text.isprintable() or "_x" in text:
            return f"ISTEXT({cell})"
        return '{}="{}"'.format(cell, text.replace('"', '""'))
    if isinstance(value, bool):
        return f"{cell}={str(value).upper()}()"
    if type(value) in _TIMES:
        return _near(cell, serial_number(value), 1 / 86400)
    if value == 0:
        return f'{cell}&""="0"'  # a blank cell equals 0
    short = f"{value:.15G}"  # all that Excel reads of a number in a formula
    return f"{cell}={short}" if float(short) == value else _near(cell, value, abs(value) * 1e-13)


def _near(formula: str, value: float, tolerance: float) -> str:
    return f"ABS({formula}{-value:+.15G})<={tolerance:.2G}"


class _Column:
    """A column's numbers (NaN elsewhere) and texts."""

    def __init__(self, cells: Sequence[Any]) -> None:
        kinds = set(map(type, cells))
        self.flags = sum(type(cell) is bool for cell in cells) if bool in kinds else 0
        # Calc counts TRUE as a number and Excel does not, so a column with one has no checksum.
        self.kind = "flags" if self.flags else "times" if kinds & _TIMES else "numbers"
        self.texts = [(row, cell) for row, cell in enumerate(cells, 1) if type(cell) is str and cell]
        if kinds & _TIMES:
            cells = [serial_number(cell) if type(cell) in _TIMES else cell for cell in cells]
        self.numbers = np.array([None if type(cell) in (str, bool) else cell for cell in cells], dtype=float)


def _count(sheet: str, columns: Sequence[_Column]) -> str:
    # Not the whole sheet, for which Calc is slow to set up its watch each time that the file is opened.
    count = f"COUNT({quote_sheetname(sheet)}!$A:${column_letters(len(columns) + _COLUMNS_BESIDE_DATA)})"
    numbers = sum(int(np.isfinite(column.numbers).sum()) for column in columns)
    flags = sum(column.flags for column in columns)
    return f"ABS({count}-{numbers})<={flags}" if flags else f"{count}={numbers}"


def _table_test(sheet: str, rows: Rows, free: Mapping[Place, Any]) -> str:
    """Its cells are watched one by one, so this need only notice new ones. A new row may be all words.

    The `free` cells, which Finance follows, may be filled or cleared.
    """
    corner = address(len(rows) + _ROWS_BELOW_A_TABLE, max(map(len, rows), default=1))
    filled = sum(cell is not None and cell != "" for row in rows for cell in row)
    filled -= sum(value is not None and value != "" for value in free.values())
    less_free = "".join(f'-({_reference(place)}<>"")' for place in free)
    return f'SUMPRODUCT(--({quote_sheetname(sheet)}!{absolute_coordinate(f"A1:{corner}")}<>"")){less_free}={filled}'


def _data_tests(sheet: str, rows: Rows) -> Iterator[str]:
    def area(first: int, last: int, top: int = 1, bottom: int = len(rows)) -> str:
        return f"{quote_sheetname(sheet)}!{absolute_coordinate(f'{address(top, first)}:{address(bottom, last)}')}"

    def cell(row: int, column: int) -> str:
        return f"{quote_sheetname(sheet)}!{absolute_coordinate(address(row, column))}"

    columns = [_Column(cells) for cells in zip_longest(*rows)]
    yield _count(sheet, columns)
    yield f'{cell(min(len(rows) + 1, MOST_ROWS), 1)}=""'
    head = sorted((r, c, text) for c, each in enumerate(columns, 1) for r, text in each.texts[:_HEAD_ROWS])
    yield from (_holds(cell(r, c), text) for r, c, text in head[:_HEAD_TEXTS] if r <= _HEAD_ROWS)

    for kind, run in groupby(enumerate(columns, 1), lambda numbered: numbered[1].kind):
        numbers, members = zip(*run, strict=True)
        values = np.column_stack([member.numbers for member in members])
        if kind == "flags" or not np.isfinite(values).any():
            continue
        rounding = (kind == "times") / 86400  # hosts round a time to the second
        for top in range(0, len(rows), _WEIGHTED_ROWS):
            stretch = values[top : top + _WEIGHTED_ROWS]
            block = area(numbers[0], numbers[-1], top + 1, top + len(stretch))
            if top == 0:
                # Weights that differ from cell to cell show values that changed places.
                weights = np.add.outer(np.arange(1, len(stretch) + 1), np.array(numbers) * len(stretch))
                formula = f"SUMPRODUCT({block},ROW({block})+COLUMN({block})*{len(stretch)})"
            else:
                weights, formula = np.ones(stretch.shape), f"SUM({block})"
            tolerance = 1e-12 * np.nansum(np.abs(stretch) * weights) + rounding * weights.sum()
            yield _near(formula, float(np.nansum(stretch * weights)), float(tolerance))

    wordy = {n: "".join(text for _, text in c.texts) for n, c in enumerate(columns, 1) if len(c.texts) > _HEAD_ROWS}
    for number, text in wordy.items():
        block = area(number, number)
        if re.search("[^\t -\ud7ff]", text):
            continue  # hosts count other characters differently
        if len(wordy) * len(rows) > _MOST_TEXTS_BY_DIGIT:
            if len(wordy) * len(rows) <= 10 * _MOST_TEXTS_BY_DIGIT:
                yield f"SUMPRODUCT(LEN({block})*ISTEXT({block}))={len(text)}"
            continue
        left = sum(digit * (len(text) - text.count(str(digit))) for digit in range(1, 10))
        yield f'SUMPRODUCT(LEN(SUBSTITUTE({block},{_DIGITS},""))*{_DIGITS}*ISTEXT({block}))={left}'
