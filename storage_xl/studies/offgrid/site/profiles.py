"""The columns of Profiles that the rows of a table name."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from storage_xl.core.units import Floats
from storage_xl.declare import Data
from storage_xl.errors import InputError, suggestion
from storage_xl.results import listed
from storage_xl.series import Aligned, has_times
from storage_xl.studies.offgrid.components.other_sources import FLAT
from storage_xl.studies.offgrid.components.schedule import Calendar

_MOST_PER_KW = 1.5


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


def named_profile(
    heading: str, profiles: Data | None, cell: tuple[str, int, str], others: tuple[str, ...] = (FLAT,)
) -> Profile:
    """`cell` is the table, row and column that name it, where `others` would do as well."""
    headings = [] if profiles is None else list(profiles.values.columns)
    if profiles is not None and heading in headings:
        column = profiles.values[heading].dropna()  # a column may be shorter than the rest
        if len(column) == 12 and not has_times(column):
            return Profile(heading, by_month=tuple(column))
        if (by_month := _by_month(column)) is not None:
            return Profile(heading, by_month=by_month)
        return Profile(heading, Data(f"profile {heading}", column, is_example=False))
    if heading.lower() == FLAT:
        return Profile(heading, by_month=(1.0,) * 12)
    there = f"Profiles has {', '.join(headings)}" if headings else "Profiles is empty"
    raise InputError.in_table(
        *cell,
        f"There is no {cell[2]} {heading!r}, and {there}. Give it a column there, or enter {' or '.join(others)}."
        + suggestion(heading, [*headings, *others]),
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


def unnamed_warnings(profiles: Data | None, used: Sequence[Profile]) -> list[str]:
    """For columns that no row names. Where no table could name one, the input is reported as unused."""
    headings = [] if profiles is None or not used else list(profiles.values.columns)
    idle = [heading for heading in headings if heading not in {each.heading for each in used}]
    return [f"No row of OtherSources or Customers names {listed(idle)} on Profiles, so it is not used."] * bool(idle)
