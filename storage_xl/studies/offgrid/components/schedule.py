"""Times of the day, week and year, as the rows of any table give them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from storage_xl.declare import Choice, Hour, Number, declared
from storage_xl.errors import InputError, suggestion

Mask = NDArray[np.bool_]
Integers = NDArray[np.int64]
DAYS_IN_MONTH = np.array([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
_WEEK = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_SATURDAY = 5
_GROUPS = {"all": range(7), "weekdays": range(_SATURDAY), "weekends": range(_SATURDAY, 7)}


@dataclass(frozen=True)
class Days(Choice):
    """Days of the week. The options are only the usual ones: any range or list will do, as in Mon-Thu, Sat."""

    options: tuple[str, ...] = (*_GROUPS, "monday-saturday", *_WEEK)
    is_open: bool = True

    def allowed(self) -> str:
        return "all, weekdays, weekends, or days such as saturday, monday-saturday or mon, wed, fri"

    def _convert(self, value: Any) -> str:
        parts = []
        for part in re.split(r"[,;+&/]|\band\b", str(value).lower()):
            ends = [_day_named(word.strip(" .")) for word in re.split(r"[-–—]|\bto\b", part)]
            if not all(ends) or len(ends) > (1 if _GROUPS.keys() & ends else 2):
                raise self._error(f"is {value!r}, but must be {self.allowed()}.{suggestion(part, self.options)}")
            parts.append("-".join(ends))
        return ", ".join(parts)


def _day_named(word: str) -> str:
    """The day or group of which this is the name, its plural or its first three letters or more; or nothing."""
    if word in _GROUPS or f"{word}s" in _GROUPS:
        return word if word in _GROUPS else f"{word}s"
    return next((day for day in _WEEK if len(word) >= 3 and f"{day}s".startswith(word)), "")


def days_of_week(days: str | None) -> Mask:
    """Seven flags from Monday, for a checked value of Days. Friday-monday runs over the weekend."""
    chosen = np.zeros(7, bool)
    for part in (days or "all").split(", "):
        if part in _GROUPS:
            chosen[_GROUPS[part]] = True
        else:
            first, last = (_WEEK.index(part.split("-")[end]) for end in (0, -1))
            chosen |= (np.arange(7) - first) % 7 <= (last - first) % 7
    return chosen


FIRST_MONTH = Number("first_month", "First month", help="Of its season.", blank="1", minimum=1, maximum=12, whole=True)
LAST_MONTH = Number("last_month", "Last month", help="Of its season.", blank="12", minimum=1, maximum=12, whole=True)
FROM_HOUR = Hour("from_hour", "From", help="18:30 or 18.5.", blank="0")
TO_HOUR = Hour("to_hour", "To", help="When it ends.", blank="24")
DAYS = Days("days", "Days", help="Such as weekdays, saturday or monday-saturday.", blank="all")


@dataclass(frozen=True, eq=False)
class Calendar:
    """The start of each step, in local standard time. Unless `dated`, the year is made up and begins on a Monday.

    A load that is repeated over years of weather keeps its own `weekdays`, and its own `summer_hours`, by which the
    wall clock is ahead in each step.
    """

    index: pd.DatetimeIndex
    step_hours: float
    dated: bool
    weekdays: Integers | None = None
    summer_hours: NDArray[np.float64] | None = None

    @cached_property
    def wall(self) -> "Calendar":
        """The same steps by the wall clock, which the times in tables and on bills follow."""
        if self.summer_hours is None:
            return self
        index = self.index + np.rint(self.summer_hours * 3600).astype("timedelta64[s]")
        days_on = np.asarray((index.normalize() - self.index.normalize()).days, dtype=np.int64)
        return Calendar(index, self.step_hours, self.dated, (self.weekday + days_on) % 7)

    @cached_property
    def hour(self) -> NDArray[np.float64]:
        """From midnight, with its fraction."""
        return np.asarray((self.index - self.index.normalize()).total_seconds() / 3600)

    @cached_property
    def day(self) -> Integers:
        """Counted from 0."""
        return np.asarray((self.index.normalize() - self.index[0].normalize()).days, dtype=np.int64)

    @cached_property
    def month(self) -> Integers:
        return np.asarray(self.index.month, dtype=np.int64)

    @cached_property
    def weekday(self) -> Integers:
        """0 is Monday."""
        if self.weekdays is not None:
            return self.weekdays
        return np.asarray(self.index.day_of_week, dtype=np.int64) if self.dated else self.day % 7

    @property
    def days(self) -> float:
        return len(self.index) * self.step_hours / 24


def window_hours(from_hour: float | None, to_hour: float | None) -> float:
    """How long a daily window lasts. From 22 to 6 runs overnight."""
    start, end = from_hour or 0, 24 if to_hour is None else to_hour
    return end - start if end >= start else end - start + 24


@dataclass(frozen=True)
class Window:
    """The time columns of a row."""

    from_hour: float | None = declared(FROM_HOUR)
    to_hour: float | None = declared(TO_HOUR)
    first_month: int | None = declared(FIRST_MONTH)
    last_month: int | None = declared(LAST_MONTH)
    days: str | None = declared(DAYS)

    @property
    def hours(self) -> float:
        return window_hours(self.from_hour, self.to_hour)

    @property
    def edges(self) -> tuple[float, ...]:
        """The hours of the day at which it may begin or end to hold."""
        start = self.from_hour or 0.0
        within_a_day = () if self.hours == 24 else (start, (start + self.hours) % 24)
        return within_a_day if self.is_every_day else (*within_a_day, 0.0)

    @property
    def dates(self) -> Mask:
        """By month and weekday, each from 0. From month 11 to 3 runs over the new year."""
        first, last = self.first_month or 1, self.last_month or 12
        return np.outer((np.arange(1, 13) - first) % 12 <= (last - first) % 12, days_of_week(self.days))

    @property
    def is_every_day(self) -> bool:
        return bool(self.dates.all())

    def holds_at(self, hour: NDArray[np.float64]) -> Mask:
        return np.asarray((hour - (self.from_hour or 0)) % 24 < self.hours)

    def covers(self, calendar: Calendar) -> Mask:
        """The steps whose middle lies in the window, by the wall clock. Each is judged by its own day and month."""
        wall = calendar.wall
        return self.holds_at(wall.hour + wall.step_hours / 2) & self.dates[wall.month - 1, wall.weekday]


def kinds_of_day(windows: Sequence[Window]) -> tuple[Integers, tuple[str, ...]]:
    """The kind of each day from Monday, and the kinds' names: weekdays and weekends, split as the windows need."""
    flags = [days_of_week("weekends"), *(days_of_week(window.days) for window in windows)]
    treatment = list(zip(*flags, strict=True))
    kinds = list(dict.fromkeys(treatment))
    kind_of_day = np.array([kinds.index(each) for each in treatment])
    return kind_of_day, tuple(_days_in_words(kind_of_day == kind) for kind in range(len(kinds)))


def _days_in_words(chosen: Mask) -> str:
    for group in _GROUPS:
        if (chosen == days_of_week(group)).all():
            return group
    runs = (list(days) for is_chosen, days in groupby(range(7), lambda day: chosen[day]) if is_chosen)
    return ", ".join("-".join(dict.fromkeys(_WEEK[day].title() for day in (run[0], run[-1]))) for run in runs)


def covered_steps(table: str, windows: Sequence[Window], calendar: Calendar) -> list[Mask]:
    """The steps of each row of a table. A row that covers none is refused."""
    masks = [window.covers(calendar) for window in windows]
    for row, (window, mask) in enumerate(zip(windows, masks, strict=True)):
        if mask.any():
            continue
        if not window.hours:
            column, cause = "to_hour", "it ends when it starts. For all day, give 0 and 24"
        elif window.hours < calendar.step_hours:
            column, cause = "to_hour", "it is shorter than a time step. Lengthen it, or shorten step_hours"
        else:
            column = "first_month" if window.first_month or window.last_month else "days"
            cause = "the data has none of its days. Give a year of data, or clear the row"
        raise InputError.in_table(table, row, column, f"This row covers nothing: {cause}.")
    return masks
