"""The project: whose it is, its money, and the limits that its plant must keep."""

import re
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from storage_xl.declare import PLACEHOLDER, Choice, Number, Text, Usual, declared, fraction, when_given
from storage_xl.errors import InputError
from storage_xl.studies.heading import CLIENT, PROJECT_NAME
from storage_xl.studies.offgrid.components.equipment import PV, SEARCHING, STEP_BY_STEP, WIND

YEARLY = "fraction a year"


@dataclass(frozen=True)
class _ProjectYears(Text):
    """Whole years from 1, such as "1, 6, 11". Checked, they are that text, in order and with year 1."""

    def allowed(self) -> str:
        return "whole project years from 1, with a comma and a space between them, such as 1, 6, 11"

    def _convert(self, value: Any) -> str:
        items = list(value) if isinstance(value, list | tuple | range | np.ndarray) else [value]
        text = ", ".join(Text._convert(self, item) for item in items)
        words = re.split(r"[\s,;]+", text.strip(" ,;"))
        if not all(word.isdecimal() and int(word) > 0 for word in words):
            raise self._error(f"is {text!r}, but must be {self.allowed()}.")
        return ", ".join(map(str, sorted({1, *map(int, words)})))


@dataclass(frozen=True)
class Project:
    name: str | None = declared(PROJECT_NAME)
    client: str | None = declared(CLIENT)
    currency: str = declared(
        Text("currency", "Currency", "$", "A label only: give every price in it, in today's money.", longest=8)
    )
    years: int = declared(
        Number(
            "project_years",
            "Project life",
            25,
            "Costs are counted over this.",
            "years",
            source=PLACEHOLDER,
            whole=True,
            positive=True,
            maximum=100,
        )
    )
    discount_rate: float = declared(
        fraction(
            "discount_rate",
            "Discount rate",
            0.06,
            "What money costs you. With no inflation rate, give the real rate.",
            unit=YEARLY,
            source=PLACEHOLDER,
            minimum=-0.2,
            usual=Usual(high=0.4),
        )
    )
    inflation_rate: float = declared(
        fraction(
            "inflation_rate",
            "Inflation rate",
            0,
            "With this, the discount rate is the nominal one.",
            unit=YEARLY,
            minimum=-0.2,
            usual=Usual(high=0.4),
        )
    )
    fixed_capital_cost: float = declared(
        Number("fixed_capital_cost", "Fixed capital cost", 0, "Wires, a building: whatever the sizes.", "once")
    )
    fixed_yearly_cost: float = declared(
        Number("fixed_yearly_cost", "Fixed O&M cost", 0, "Staff, rent: whatever the sizes.", "a year")
    )
    grant: float = declared(Number("incentive_lump_sum", "Grant", 0, "Comes off at the start.", "once"))
    listed_build_years: str = declared(
        _ProjectYears(
            "build_years",
            "Build in years",
            "1",
            "The project years at whose start equipment may be added, such as 1, 6, 11. Year 1 is always one.",
        ),
        STEP_BY_STEP,
        SEARCHING,
    )
    cost_basis: str = declared(
        Choice(
            "cost_basis",
            "LCOE per kWh",
            "served",
            "Produced also counts excess energy, as the thesis does, and so rewards waste.",
            options=("served", "produced"),
        )
    )
    method: str = declared(
        Choice(
            "method",
            "Method",
            "optimise",
            "Optimise searches all sizes. Evaluate only simulates the quotes on Designs. Cascade is the one-day "
            "method of Kleist (2012).",
            options=("optimise", "cascade", "evaluate"),
        )
    )

    @property
    def build_years(self) -> tuple[int, ...]:
        """Counted from 0."""
        return tuple(int(year) - 1 for year in self.listed_build_years.split(","))

    def check(self) -> None:
        if self.build_years[-1] >= self.years:
            raise InputError(
                f"Year {self.build_years[-1] + 1} is beyond the project, as project_years is {self.years}. Count the "
                "years from 1 at the project's start, and remove those beyond its end.",
                "build_years",
            )

    @property
    def real_discount_rate(self) -> float:
        if not self.inflation_rate:
            return self.discount_rate
        return (1 + self.discount_rate) / (1 + self.inflation_rate) - 1


@dataclass(frozen=True)
class Reserve:
    """Operating reserve: power kept ready, as shares of the load and of the output of the moment."""

    load: float = declared(
        fraction(
            "reserve_load",
            "Operating reserve: load",
            0,
            "Kept ready for a rise in the load. HOMER uses 0.1.",
            usual=Usual(high=0.6),
        )
    )
    solar: float = declared(
        fraction("reserve_solar", "Operating reserve: solar", 0, "Of PV output, for a cloud. HOMER uses 0.25."),
        replace(PV.allowed, holds=lambda inputs: PV.is_allowed(inputs) or inputs["pv_arrays"]),
    )
    wind: float = declared(
        fraction("reserve_wind", "Operating reserve: wind", 0, "Of wind output, for a lull. HOMER uses 0.5."),
        WIND.allowed,
    )


@dataclass(frozen=True)
class Limits:
    max_unmet_fraction: float = declared(
        fraction(
            "max_unmet_fraction",
            "Unmet load allowed",
            0,
            "0.01 lets 1% of a year's energy go, which often saves much.",
            maximum=0.9,
        )
    )
    max_capacity_shortage: float | None = declared(
        fraction(
            "max_capacity_shortage",
            "Capacity shortage allowed",
            None,
            "Load and operating reserve not covered, as a share of a year's load.",
            blank="no limit",
        ),
        STEP_BY_STEP,
    )
    max_outage_hours: float | None = declared(
        Number(
            "max_outage_hours",
            "Hours of outage allowed",
            None,
            "Hours in which any load is unmet. To supply in 90% of the hours, enter 876, and allow enough unmet load.",
            "hours a year",
            "no limit",
            maximum=8760,
        ),
        STEP_BY_STEP,
        replace(when_given("max_unmet_fraction"), mend="raise max_unmet_fraction, which now allows no outage at all"),
    )
    min_renewable_share: float = declared(
        fraction("min_renewable_share", "Minimum renewable fraction", 0, "Of the load served, in every year."),
        STEP_BY_STEP,
    )
    min_excess_stored: float = declared(
        fraction(
            "min_excess_stored",
            "Minimum share of surplus stored",
            0,
            "Of the wind and solar energy beyond the load, in the first year.",
        ),
        STEP_BY_STEP,
    )
    reliability_over: str = declared(
        Choice(
            "reliability_over",
            "Limits hold over",
            "each_year",
            "With several years of weather: in each of them, or over all of them together.",
            options=("each_year", "all_years"),
        ),
        STEP_BY_STEP,
    )

    @property
    def pools_weather_years(self) -> bool:
        return self.reliability_over == "all_years"
