"""A table whose rows are known: its columns and what each holds."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any

import numpy as np

from storage_xl.errors import InputError
from storage_xl.series.clock.stamp_text import is_stamp
from storage_xl.series.files.raw_rows import RawRows, spread
from storage_xl.series.phrases import count, fold
from storage_xl.series.request import Log
from storage_xl.series.source import column_letters
from storage_xl.series.tables.energy_words import says
from storage_xl.series.tables.numbers import (
    CALM,
    decimal_mark,
    is_blank,
    is_missing,
    is_number,
    parse_numbers,
    split_money,
    split_unit,
    tidy,
    without_marks,
)
from storage_xl.series.tables.unit_names import FOREIGN, UNCLEAR, Unit
from storage_xl.series.tables.units import unit_in, unit_named

NUMBER, STAMP, TEXT, BLANK, MISSING = "number", "stamp", "text", "blank", "missing"
_MOST_COLUMNS = 5000
_SUMMARY = re.compile(
    r"\W*(grand |sub ?|daily |monthly |annual )?"
    r"(totals?|totale|totaal|sum|summe|gesamt|somme|average|avg|mean|mittelwert|max(imum)?|min(imum)?|peak|count)\b"
)


@dataclass
class Column:
    number: int
    name: str
    kind: str
    unit: Unit | None = None
    headed: bool = True
    role: str | None = None
    rank: int = 0
    height_m: float | None = None
    missing_from: float = np.inf  # values from this up stand for none
    marks: tuple[float, ...] = ()  # and so do these, beside the usual ones
    has_units_in_cells: bool = False
    is_unit_usual: bool = False  # none is stated, but the heading is one that goes with the standard unit
    unit_text: str = ""  # what stands for it in a row of units
    parts: tuple["Column", ...] = ()  # of a column that is worked out from others, by `combine`
    combine: Callable[[list[np.ndarray]], np.ndarray] = sum  # type: ignore[assignment]

    def known(self, values: np.ndarray) -> np.ndarray:
        """This column's numbers, with NaN for those that stand for no value."""
        return without_marks(values, self.missing_from, self.marks)


@dataclass
class Table:
    """Data rows `start` to `stop` of some raw rows, with what is known of them."""

    raw: RawRows
    start: int
    stop: int
    header_row: int | None
    columns: list[Column] = field(default_factory=list)
    log: Log = field(default_factory=Log)
    sample: list[list[Any]] = field(default_factory=list)
    width: int = 0
    _cells: dict[int, list[Any]] = field(default_factory=dict)

    def __len__(self) -> int:
        return self.stop - self.start

    def sampled(self, column: Column) -> list[Any]:
        return [row[column.number] if column.number < len(row) else "" for row in self.sample]

    def fetch(self, columns: Sequence[Column]) -> None:
        """Split these columns out in one pass; all of them, where that costs little."""
        columns = [part for column in columns for part in column.parts or (column,)]
        if all(column.number in self._cells for column in columns):
            return
        width = self.width
        is_cheap = self.raw.delimiter and (width <= 6 or width * len(self) < 1_000_000)
        numbers = sorted({c.number for c in (*columns, *(self.columns if is_cheap else ()))} - self._cells.keys())
        checks_width = bool(self.raw.delimiter and not self._cells)
        found = self.raw.columns([*numbers, width] if checks_width else numbers, self.start, self.stop)
        if checks_width:
            self._refuse_overflow(found.pop())
        self._cells.update(zip(numbers, found, strict=True))

    def cells(self, column: Column) -> list[Any]:
        self.fetch([column])
        return self._cells[column.number]

    def error(self, message: str, position: int | None = None, column: Column | None = None) -> InputError:
        """An error at a data row, counted from 0."""
        row = None if position is None else self.start + position
        return self.raw.place.error(message, row, column.number if column else 0)

    def numbers(self, column: Column, rows: np.ndarray | None = None, *, forgiving: bool = False) -> np.ndarray:
        """A column's numbers in these data rows. Text is an error or, if `forgiving`, NaN."""
        if column.parts:
            return column.combine([part.known(self.numbers(part, rows, forgiving=forgiving)) for part in column.parts])
        cells = self.cells(column)
        if rows is not None and len(rows) < len(cells):
            cells = [cells[row] for row in rows.tolist()]
        factors: Any = 1.0
        if column.has_units_in_cells:
            cells, factors = _in_one_unit(cells, column)

        def fail(message: str, position: int) -> InputError:
            return self.error(message, position if rows is None else int(rows[position]), column)

        return factors * parse_numbers(
            cells,
            lambda example: self._settle_mark(example, column),
            None if forgiving else fail,
            comma_separated=self.raw.delimiter == ",",
        )

    def take_truth_values(self, column: Column) -> None:
        """Read TRUE and FALSE in this column as 1 and 0."""
        truth = {"true": 1.0, "false": 0.0}
        self.rewrite(column, lambda cell: truth.get(str(cell).strip().lower(), cell))

    def rewrite(self, column: Column, as_number: Callable[[Any], Any]) -> None:
        self._cells[column.number] = [as_number(cell) for cell in self.cells(column)]

    def derive(self, name: str, role: str, parts: Sequence[Column], **more: Any) -> None:
        """Add a column of weather that is the sum of `parts`, unless `combine` says otherwise."""
        for part in parts:
            part.role = "part"
        if parts:
            self.columns.append(
                Column(parts[0].number, name, NUMBER, parts[0].unit, True, role, parts=(*parts,), **more)
            )

    def _settle_mark(self, example: str, column: Column) -> str:
        """The decimal mark of a column whose numbers all look like 1,234 or 1.234."""
        numeric = [c for c in self.columns if c.kind == NUMBER and c is not column]
        mark = decimal_mark([tidy(cell) for c in numeric for cell in self.sampled(c) if isinstance(cell, str)])
        delimiter = self.raw.delimiter
        if mark or ("." in example and delimiter != ";"):
            return mark or "."
        if delimiter not in (",", ";"):
            position = next((n for n, cell in enumerate(self.cells(column)) if example in tidy(str(cell))), 0)
            raise self.error(
                f"The comma in {example} could mark decimals or thousands, and no other number settles it. "
                "Save the numbers with a decimal point and no thousands mark.",
                position,
                column,
            )
        mark = "." if delimiter == "," or "." in example else ","
        meant = example.replace(",", "." if mark == "," else "")
        self.log.warnings.append(
            f'{example} in "{column.name}" is read as {meant}, though its mark could be meant for '
            "decimals or for thousands. Check the mean."
        )
        return mark

    def _refuse_overflow(self, beyond: list[str]) -> None:
        if not any(beyond):
            return
        position = next((n for n, cell in enumerate(beyond) if cell and is_number(cell)), None)
        if position is not None and not is_summary(self.raw.row(self.start + position)):
            raise self.error(
                f"The line has more than the {count(self.width, 'column')} of the table. If a number "
                "holds a comma, take it out or save the file with semicolons; else give each column a heading.",
                position,
            )


def _in_one_unit(cells: list[Any], column: Column) -> tuple[list[Any], np.ndarray]:
    """Cells such as "900 W" and "1.2 kW" as bare numbers, and the factor from each to the column's unit."""
    own = column.unit
    assert own is not None
    split = {}
    for cell in set(cells):
        if own is FOREIGN:
            number, money = split_money(cell)
            split[cell] = (number if money == column.unit_text else cell, 1.0)
            continue
        number, unit = split_unit(cell)
        is_alike = unit and replace(unit, name=own.name, factor=own.factor) == own
        split[cell] = (number, unit.factor / own.factor) if unit and is_alike else (cell, 1.0)
    return [split[cell][0] for cell in cells], np.array([split[cell][1] for cell in cells])


def kind_of(cell: Any) -> str:
    if isinstance(cell, float):
        return NUMBER
    return _kind_of_text(cell) if isinstance(cell, str) else _kind(cell)


def _kind(cell: Any) -> str:
    if is_blank(cell):
        return BLANK
    if is_stamp(cell):
        return STAMP
    if is_number(cell):
        return NUMBER
    is_error = isinstance(cell, str) and re.fullmatch(r"#[A-Z][A-Z/0_]+[!?]?", cell)
    return MISSING if is_error or is_missing(cell) or str(cell).strip().lower() in CALM else TEXT


_kind_of_text = lru_cache(maxsize=4096)(_kind)


def is_summary(row: list[Any]) -> bool:
    """Whether a row is labelled as a total or the like."""
    label = next((cell for cell in row if cell != ""), "")
    return isinstance(label, str) and _SUMMARY.match(fold(label)) is not None


def make_table(
    raw: RawRows,
    start: int,
    stop: int,
    header_row: int | None,
    names: Sequence[Any],
    units: Sequence[Any] = (),
    groups: Sequence[Any] = (),
) -> Table:
    """A table whose rows and headings are known. `groups` is the row above the headings."""
    table = Table(raw, start, stop, header_row)
    numbers = sorted({*range(start, min(start + 14, stop)), *spread(start, stop, 30), stop - 1})
    table.sample = [row for row in map(raw.row, numbers) if row]
    widest = max(map(len, table.sample), default=0)
    width = table.width = len(names) if names and raw.delimiter else max(len(names), widest)
    headings = [" ".join(heading_text(name).split()) for name in names] + [""] * width
    repeated = {name for name, times in Counter(headings[:width]).items() if times > 1}
    group = ""
    for number in range(min(width, _MOST_COLUMNS)):
        name, unit_text = headings[number].lstrip("# "), str(units[number]) if number < len(units) else ""
        above = str(groups[number]) if number < len(groups) else ""
        group = above or group
        if group and name and (name in repeated or (len(groups) > 1 and above and unit_named(name))):
            name = f"{group} {name}"
        unit = _stated_unit(name, unit_text, above)
        column = Column(number, name or f"column {column_letters(number + 1)}", BLANK, unit, headed=bool(name))
        column.unit_text = unit_text.strip("()[]")
        _set_kind(column, table.sampled(column))
        table.columns.append(column)
    return table


def _stated_unit(heading: str, below: str, above: str) -> Unit | None:
    unit = (unit_named(below) or unit_in(f"({below.strip('()[]')})")) if below else None
    unit = unit or unit_in(heading) or (unit_named(above) if above else None)
    if unit is None and re.search("[/°]", below) and "yy" not in below.lower():
        return FOREIGN if "°" in below else UNCLEAR
    return unit


def _set_kind(column: Column, sample: list[Any]) -> None:
    kinds = Counter(map(kind_of, sample))
    column.kind = max((STAMP, NUMBER, TEXT), key=lambda kind: kinds[kind])
    if not kinds[column.kind]:
        column.kind = BLANK
    elif column.kind == TEXT:
        units = [unit for _, unit in map(split_unit, sample) if unit]
        ((money, times),) = Counter(split_money(cell)[1] for cell in sample if kind_of(cell) == TEXT).most_common(1)
        is_price = says(column.name, "price") or re.search("(?i)/ ?[km]wh", f"{column.name} {money}")
        if len(units) * 2 > kinds[TEXT]:
            column.kind, column.unit, column.has_units_in_cells = NUMBER, units[0], True
        elif money and times * 2 > kinds[TEXT] and is_price:
            column.kind, column.unit, column.has_units_in_cells, column.unit_text = NUMBER, FOREIGN, True, money


def heading_text(cell: Any) -> str:
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell)
