"""The load of each class of customers, in each project year."""

import zlib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from storage_xl.core.units import Floats
from storage_xl.errors import InputError
from storage_xl.series import Aligned
from storage_xl.studies.offgrid.components.customers import CUSTOMERS, HOUSEHOLD, SHAPES, Customer
from storage_xl.studies.offgrid.components.other_sources import FLAT
from storage_xl.studies.offgrid.components.schedule import Calendar, Integers
from storage_xl.studies.offgrid.site.profiles import Profile, Profiles

_DAYS_PER_YEAR = 365
# Standard deviations, over the mean. One customer's days and hours differ, and that averages out among many.
# What moves them all together, such as heat or a feast, does not.
_OWN_DAY, _OWN_HOUR, _SHARED_DAY = 0.4, 0.6, 0.04
_MOST_DEVIATIONS = 3  # above the mean: a few customers cannot draw more than all their devices do
_DATES = 12 * 31
_HIGH_HOUSEHOLD_KWH = 1.0  # a day; five times the median of measured villages


@dataclass(frozen=True, eq=False)
class CustomerYears:
    """A class of customers, by project year."""

    row: Customer
    count: Floats
    demand_kwh: Floats


@dataclass(frozen=True)
class CustomerClass:
    """A row, with the blanks that follow Inputs filled in."""

    row: Customer
    final_year: int
    growth: float

    @classmethod
    def of(cls, row: Customer, project_years: int, load_growth: float) -> "CustomerClass":
        return cls(row, row.final_year or project_years, load_growth if row.growth is None else row.growth)

    def count(self, year: int) -> float:
        """`year` counts from 0."""
        final = self.row.count if self.row.final_count is None else self.row.final_count
        return self.row.count + (final - self.row.count) * min(year / max(self.final_year - 1, 1), 1.0)

    def mean_kw(self, year: int) -> float:
        return float(self.count(year) * self.row.kwh_per_day * (1 + self.growth) ** year / 24)


class _Variation(NamedTuple):
    """Normal draws for each date and hour. Every year of weather gets the same ones."""

    own_day: Floats
    own_hour: Floats
    shared_day: Floats
    cell: Integers  # of each step, in the flattened table of dates and hours

    @classmethod
    def drawn(cls, name: str, seed: int, calendar: Calendar) -> "_Variation":
        # By name, so that the order of the rows does not matter. numpy promises that RandomState never changes.
        own, shared = np.random.RandomState([seed, zlib.crc32(name.encode())]), np.random.RandomState([seed])
        date = (calendar.month - 1) * 31 + np.asarray(calendar.index.day) - 1
        return cls(
            own.standard_normal((_DATES, 1)),
            own.standard_normal((_DATES, 24)),
            shared.standard_normal((_DATES, 1)),
            date * 24 + calendar.hour.astype(np.int64),
        )

    def factors(self, count: float) -> Floats:
        """Lognormal, for the sum of that many customers."""
        variances = np.square([_OWN_DAY, _OWN_HOUR]) / max(count, 1.0)
        day, hour = np.sqrt(np.log1p(variances))
        own = np.exp(day * self.own_day + hour * self.own_hour - (day**2 + hour**2) / 2)
        own = np.minimum(own, 1 + _MOST_DEVIATIONS * np.sqrt(variances.sum()))
        return np.asarray((own * np.exp(_SHARED_DAY * self.shared_day)).ravel()[self.cell])


@dataclass(frozen=True, eq=False)
class ClassLoad:
    """`factor` holds what Inputs and Bills do to the whole load."""

    customers: CustomerClass
    shape: Floats
    variation: _Variation | None
    factor: Floats | float = 1.0

    def kw(self, year: int) -> Floats:
        """In the project year counted from 0."""
        shape = self.shape
        if self.variation is not None:
            shape = shape * self.variation.factors(self.customers.count(year))
        return np.asarray(shape * (self.customers.mean_kw(year) / shape.mean()) * self.factor)

    def times(self, factor: Floats | float) -> "ClassLoad":
        return replace(self, factor=self.factor * factor)

    def grows_by(self, growth: float) -> bool:
        """Whether each year is the one before, times that growth."""
        row = self.customers.row
        return row.final_count in (None, row.count) and self.customers.growth == growth

    def years(self, years: int) -> CustomerYears:
        count = np.array([self.customers.count(year) for year in range(years)], float)
        mean_kw = np.array([self.kw(year).mean() for year in range(years)])
        return CustomerYears(self.customers.row, count, mean_kw * 24 * _DAYS_PER_YEAR)


def shapes_of(classes: Sequence[CustomerClass], profiles: Profiles) -> list[Profile | str]:
    """For each class, its profile, or the name of one of our shapes. A heading on Profiles comes first."""
    shapes: list[Profile | str] = []
    for number, each in enumerate(classes):
        name = each.row.shape or HOUSEHOLD
        if name.lower() in SHAPES and name not in profiles.headings:
            shapes.append(name.lower())
        else:
            shapes.append(profiles.named(name, (CUSTOMERS.name, number, "shape"), (*SHAPES, FLAT)))
    return shapes


def class_loads(
    classes: Sequence[CustomerClass], shapes: Sequence[Profile | str], seed: int, aligned: Aligned, calendar: Calendar
) -> tuple[ClassLoad, ...]:
    """Only our shapes are varied: a profile is the user's own, and a flat load is a machine's."""
    loads = []
    for number, (each, shape) in enumerate(zip(classes, shapes, strict=True)):
        if isinstance(shape, str):
            by_step = SHAPES[shape][calendar.wall.hour.astype(np.int64)]
            if not by_step.any():
                raise InputError.in_table(
                    CUSTOMERS.name, number, "shape", f"A {shape} uses nothing in the data's few hours. Give whole days."
                )
            loads.append(ClassLoad(each, by_step, _Variation.drawn(each.row.name, seed, calendar)))
        elif (by_step := shape.on(aligned, calendar)).any():
            loads.append(ClassLoad(each, by_step, None))
        else:
            message = f"The profile {shape.heading} is zero throughout, so it gives no shape. Fill it in."
            raise InputError.in_table(CUSTOMERS.name, number, "shape", message)
    return tuple(loads)


def use_warnings(classes: Sequence[CustomerClass]) -> list[str]:
    return [
        f"Each of {row.name} uses {row.kwh_per_day:g} kWh a day. Village households measure far less: a median of "
        "0.19 in Uganda, and 0.11 on eight Kenyan mini-grids, where surveys made the plants about four times too dear. "
        "Check the figure against a metered village."
        for row in (each.row for each in classes)
        if (row.shape or HOUSEHOLD).lower() == HOUSEHOLD and row.kwh_per_day > _HIGH_HOUSEHOLD_KWH
    ]
