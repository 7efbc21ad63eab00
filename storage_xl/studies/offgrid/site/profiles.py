"""The columns of Profiles that the rows of a table name."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from storage_xl.core.units import Floats
from storage_xl.declare import Data
from storage_xl.errors import InputError, suggestion
from storage_xl.results import listed
from storage_xl.series import Aligned, Facts, has_times
from storage_xl.studies.offgrid.components.other_sources import FLAT
from storage_xl.studies.offgrid.components.schedule import Calendar

PREFIX = "profile "  # of a column's name in messages
_MOST_PER_KW = 1.5
# By their length: a day of hours, and a year of days.
_FIRST_AND_STEP = {24: ("2001-01-01", "h"), 365: ("2001-01-01", "D"), 366: ("2004-01-01", "D")}


@dataclass(frozen=True)
class Profile:
    """Either a series, which is lined up with the rest, or a value for each month."""

    heading: str
    series: Data | None = None
    by_month: tuple[float, ...] = ()

    @property
    def is_seasonal(self) -> bool:
        """Whether it needs a year to act on, and brings none."""
        return len(set(self.by_month)) > 1

    def on(self, aligned: Aligned, calendar: Calendar) -> Floats:
        if self.series is None:
            return np.array(self.by_month)[calendar.month - 1]
        return aligned.values[self.series.name].copy()


@dataclass(frozen=True)
class Profiles:
    """The sheet. A column with no times is known by its length, unless that is `load_rows`: it then goes row by row."""

    data: Data | None
    load_rows: int = 0

    @classmethod
    def beside(cls, load: Data, data: Data | None, step_hours: float | None) -> "Profiles":
        is_by_row = step_hours is not None and not load.is_example and not has_times(load.values)
        return cls(data, len(load.values) * is_by_row)

    @property
    def headings(self) -> list[str]:
        return [] if self.data is None else list(self.data.values.columns)

    def named(self, heading: str, cell: tuple[str, int, str], others: tuple[str, ...] = (FLAT,)) -> Profile:
        """`cell` is the table, row and column that name it, where `others` would do as well."""
        if self.data is not None and heading in self.headings:
            return self._profile(heading, self.data.values[heading].dropna())  # it may be shorter than the rest
        if heading.lower() == FLAT:
            return Profile(heading, by_month=(1.0,) * 12)
        there = f"Profiles has {', '.join(self.headings)}" if self.headings else "Profiles is empty"
        raise InputError.in_table(
            *cell,
            f"There is no {cell[2]} {heading!r}, and {there}. Give it a column there, or enter {' or '.join(others)}."
            + suggestion(heading, [*self.headings, *others]),
        )

    def _profile(self, heading: str, column: pd.Series) -> Profile:
        if not has_times(column) and len(column) != self.load_rows:
            if len(column) == 12:
                return Profile(heading, by_month=tuple(column))
            if len(column) in _FIRST_AND_STEP:
                first, step = _FIRST_AND_STEP[len(column)]
                column = column.set_axis(pd.date_range(first, periods=len(column), freq=step))
                Facts(dated=False).put_on(column)
        if (by_month := _by_month(column)) is not None:
            return Profile(heading, by_month=by_month)
        return Profile(heading, Data(f"{PREFIX}{heading}", column, is_example=False))

    def unnamed_warnings(self, used: Sequence[Profile]) -> list[str]:
        """Where no table could name a column, the whole input is reported as unused instead."""
        idle = [heading for heading in self.headings if used and heading not in {each.heading for each in used}]
        return [f"No row of OtherSources or Customers names {listed(idle)} on Profiles, so it is not used."] * bool(
            idle
        )


def _by_month(column: pd.Series) -> tuple[float, ...] | None:
    """Twelve values that came with their months' names or dates, which the reader holds level through each."""
    if not has_times(column) or len(column) > 366:
        return None
    months = column.groupby(column.index.month)
    is_monthly = months.ngroups == 12 and np.allclose(months.min(), months.max())
    return tuple(months.first()) if is_monthly else None


def output_warnings(name: str, profile: Profile, per_kw: Floats) -> list[str]:
    if not per_kw.any():
        return [f"The profile {profile.heading} is zero throughout, so {name} makes nothing."]
    if per_kw.max() > _MOST_PER_KW:
        return [
            f"The profile {profile.heading} reaches {per_kw.max():.3g}, so {name} makes that many times its size. Give "
            "the output of 1 kW: divide the column by the rating."
        ]
    return []
