"""Tables with one series across many columns: a row or a column for each day, or a typical day for each month."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from storage_xl.errors import InputError
from storage_xl.series.clock.date_order import to_seconds
from storage_xl.series.clock.days import COMMON_YEAR, DAY, calendar_fields, year_start
from storage_xl.series.clock.readings import Readings
from storage_xl.series.clock.stamp_text import ABSENT, is_stamp, month_number, parse_stamps
from storage_xl.series.phrases import fold
from storage_xl.series.request import Log, Request
from storage_xl.series.tables.numbers import is_number
from storage_xl.series.tables.table import BLANK, NUMBER, Column, Table, heading_text
from storage_xl.series.tables.unit_names import FOREIGN
from storage_xl.series.tables.units import unit_in

_SLOT = re.compile(r"(?i)(hh?|he|hour|hr|p|kwh|interval|period)[ _]?\d\d?\d?|\d\d? ?(h|am|pm)")
_SLOTS_A_DAY = (24, 48, 96, 144, 288)


def time_columns(table: Table) -> list[Column]:
    """The columns headed by the times of a day, if there is one for each."""
    names = (column for column in table.columns if column.role != "stamp" and column.headed)
    slots = [c for c in names if is_stamp(c.name) or is_number(c.name) or _SLOT.fullmatch(c.name)]
    if len(slots) not in _SLOTS_A_DAY:
        slots = [column for column in slots if column.kind != BLANK]  # kept free for the day of 25 hours
    return slots if len(slots) in _SLOTS_A_DAY else []


def day_by_day(days: Readings, columns: Sequence[Column], log: Log) -> Readings:
    """From a row of values for each day to a row for each value."""
    assert days.seconds is not None
    days = days.take(np.argsort(days.seconds, kind="stable"))
    assert days.seconds is not None
    seconds = np.add.outer(days.seconds, np.arange(len(columns)) * (DAY // len(columns))).ravel()
    rows = np.repeat(days.cells[:, 0], len(columns))
    cells = np.column_stack([rows, np.tile([column.number for column in columns], len(days.seconds))])
    log.notes.append(f"Each row is a day of {len(columns)} values, the first from midnight.")
    return Readings(days.values.reshape(-1, 1), cells, seconds, None, "start", days.dated)


def day_in_each_column(table: Table, request: Request, usual_order: str | None) -> Readings | None:
    """A table with the times of day down its side, and a date above each column."""
    columns = [column for column in table.columns[1:] if column.kind == NUMBER and is_stamp(column.name)]
    dates = parse_stamps([column.name for column in columns]) if len(columns) > 1 else None
    if dates is None or len(table) not in _SLOTS_A_DAY or (dates.day == ABSENT).any():
        return None

    def fail(why: str, at: int) -> InputError:
        return table.raw.place.error(why, table.header_row, columns[at].number)

    midnights = to_seconds(dates, request, usual_order, table.log, fail)
    seconds = np.add.outer(midnights, np.arange(len(table)) * (DAY // len(table))).ravel()
    values = columns[0].known(np.concatenate([table.numbers(column) for column in columns]))
    cells = np.array([(row, column.number) for column in columns for row in range(len(table))])
    table.log.notes.append(f"Each column is a day of {len(table)} values, the first from midnight.")
    return Readings(values[:, None], cells, seconds, None, "start", dated=True)


def _month_of(label: Any) -> float:
    text = fold(heading_text(label))
    return float(text) if text.isdecimal() else month_number(text)


def _are_the_months(labels: Sequence[Any]) -> bool:
    """In any order, since a financial year may begin in April or July."""
    return sorted(map(_month_of, labels)) == list(range(1, 13))


def _label(table: Table, row: int) -> str:
    cell = table.cells(table.columns[0])[row]
    return "" if cell is None else heading_text(cell).strip()


def heads_months_or_hours(row: list[Any]) -> bool:
    months = [cell for cell in row if isinstance(cell, str) and month_number(fold(cell)) != ABSENT]
    hours = [heading_text(cell) for cell in row[1:25]]
    is_counted = any(hours == [str(hour) for hour in range(first, first + 24)] for first in (0, 1))
    return _are_the_months(months) or is_counted or (len(hours) == 24 and all(map(is_stamp, row[1:25])))


def month_by_hour(table: Table) -> Readings | None:
    """A year made of each month's typical day, whether the months run across or down."""
    months = [column for column in table.columns if column.headed and _month_of(column.name) != ABSENT]
    slots = time_columns(table)
    if not (len(months) == 12 or slots) or len(table) > 2 * _SLOTS_A_DAY[-1]:
        return None
    filled = np.flatnonzero([bool(table.raw.row(number)) for number in range(table.start, table.stop)])
    if len(filled) - 1 in (12, *_SLOTS_A_DAY) and not re.search(r"\d", _label(table, filled[-1])[:2]):
        is_month = _month_of(_label(table, filled[-1])) != ABSENT
        filled = filled if is_month else filled[:-1]  # sums or means, labelled Year or not at all
    if len(filled) in _SLOTS_A_DAY and _are_the_months([column.name for column in months]):
        columns, are_down = sorted(months, key=lambda column: _month_of(column.name)), False
    elif slots and _are_the_months([table.cells(table.columns[0])[row] for row in filled]):
        columns, are_down = slots, True
        filled = filled[np.argsort([_month_of(table.cells(table.columns[0])[row]) for row in filled])]
    else:
        return None
    values = np.column_stack([table.numbers(column, filled) for column in columns])
    rows, numbers = np.meshgrid(filled, [column.number for column in columns], indexing="ij")
    by_month = np.stack([values, rows, numbers], axis=-1)
    by_month = by_month if are_down else by_month.transpose(1, 0, 2)
    first_day = year_start(COMMON_YEAR) // DAY
    year = by_month[calendar_fields(first_day + np.arange(365))[1] - 1].reshape(-1, 3)
    seconds = first_day * DAY + np.arange(len(year)) * (DAY // by_month.shape[1])
    table.log.warnings.append(
        "Each month's typical day is repeated through that month. Real days differ more, and may need more storage."
    )
    return Readings(year[:, :1], year[:, 1:].astype(np.int64), seconds, None, "start")


def as_one_column(table: Table, columns: Sequence[Column]) -> Column:
    """Such a table states its unit, if at all, in its headings, a cell of its rows, or its title."""
    above = [table.raw.text(number) for number in range(min(table.start, 30))]
    units = (unit_in(text) for text in (*(column.name for column in columns), *above))
    unit = next((unit for unit in units if unit not in (None, FOREIGN)), None)
    return Column(columns[0].number, "the values of each day", NUMBER, unit)
