"""Times in columns of plain numbers that have no heading in words, as data loggers write them."""

import numpy as np

from storage_xl.series.clock.days import day_number
from storage_xl.series.tables.table import NUMBER, Table, make_table

_ROWS_JUDGED = 1500
# The longer first, as one holds the other.
_LAYOUTS = (
    ("year", "month", "day", "hour", "minute"),
    ("year", "month", "day", "hour"),
    ("year", "day_of_year", "hour"),
    ("day_of_year", "hour"),
)
_RANGES = {"year": (1900, 2100), "month": (1, 12), "day": (1, 31), "day_of_year": (1, 366), "minute": (0, 59)}


def with_bare_times(table: Table) -> Table:
    """With roles for the leading columns that count time evenly. A first row that is no time holds code numbers."""
    leading = [column for column in table.columns[:7] if column.kind == NUMBER]
    if len(leading) < 2 or len(table) < 24:
        return table
    raw = table.raw
    head = make_table(raw, table.start, min(table.stop, table.start + _ROWS_JUDGED), None, [])
    head.width = 10**6  # lines that are too long are reported when the table itself is read
    numbers = [head.numbers(head.columns[column.number], forgiving=True) for column in leading]
    for roles in _LAYOUTS:
        for first in range(min(3, len(table.columns) - len(roles), len(leading) - len(roles) + 1)):
            minutes = _minutes(dict(zip(roles, numbers[first:], strict=False)))
            minutes = minutes[:-1] if np.isnan(minutes[-1]) else minutes  # a mark may close the file
            moves = np.diff(minutes[1:])
            if not (0 < moves[0] <= 60 and (moves == np.median(moves)).mean() > 0.9 and np.ptp(minutes[1:]) >= 120):
                continue
            table = _under_first_row(table) if np.isnan(minutes[0]) else table
            for role, column in zip(roles, leading[first:], strict=False):
                table.columns[column.number].role = role
            return table
    first_row = np.array([each[0] for each in numbers])
    is_far_above = [each[0] > 50 * np.fmax.reduce(np.abs(each[1:])) for each in numbers]
    if (first_row == np.round(first_row)).all() and np.mean(is_far_above) > 0.5:
        is_sum = np.isclose(first_row[-1], np.nansum(table.numbers(leading[-1], forgiving=True)[1:]), 0.002)
        return table if is_sum else _under_first_row(table)
    return table


def _under_first_row(table: Table) -> Table:
    names = table.raw.row(table.start)
    return make_table(table.raw, table.start + 1, table.stop, table.start, names + [""] * (table.width - len(names)))


def _minutes(fields: dict[str, np.ndarray]) -> np.ndarray:
    """Of each row, from any fixed day; NaN where the fields are no time."""
    hour = fields["hour"]
    is_packed = "day_of_year" in fields  # as 1330; plain hours beside a number could be a count of the rows
    is_time = (hour >= 0) & ((hour <= 2400) & (hour % 100 < 60) if is_packed else hour <= 24)
    for role, values in fields.items():
        least, most = _RANGES.get(role, (0, 2400))
        is_time &= (values >= least) & (values <= most) & (values == np.round(values))
    whole = {role: np.where(is_time, values, 1).astype(np.int64) for role, values in fields.items()}
    days = day_number(whole.get("year", 2001), whole.get("month", 1), whole.get("day", whole.get("day_of_year")))
    of_day = whole["hour"] // 100 * 60 + whole["hour"] % 100 if is_packed else whole["hour"] * 60
    return np.where(is_time, days * 1440 + of_day + whole.get("minute", 0), np.nan)
