"""The inputs of the regions study, as one record."""

from collections.abc import Set
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from storage_xl.declare import (
    PLACEHOLDER,
    Choice,
    Data,
    DataSheet,
    Flag,
    Group,
    Inputs,
    Need,
    Number,
    Series,
    Text,
    Usual,
    declared,
    fraction,
    scalars_of,
    when_chosen,
)
from storage_xl.declare.checking import table_records
from storage_xl.studies.heading import REPORT_GROUP, Heading
from storage_xl.studies.regions.tables import (
    LINES,
    REGIONS,
    SOURCES,
    STORAGE,
    LineRow,
    RegionRow,
    SourceRow,
    StorageRow,
    storage_figures,
)
from storage_xl.studies.technologies import fill_from_library


def _has_losses(inputs: Inputs) -> bool:
    return inputs.record(Question).has_losses


def _optimises(inputs: Inputs) -> bool:
    return "optimise" in inputs.record(Question).methods


def _names_a_profile(inputs: Inputs) -> bool:
    return inputs.record(Question).names_a_profile


_OPTIMISING = Need(_optimises, "set method to optimise")
_PROFILES = Series(
    "profiles",
    "Profiles",
    "columns",
    "kW, or kW per kW installed",
    "Named series of loads and of output per kW installed.",
    minimum=None,
    needs=(Need(_names_a_profile, "name one of their headings in a row of Regions or Sources"),),
)
PROFILES = DataSheet(
    "Profiles",
    "Optional. Measured series from cell A1: a row of headings, then a row for each time step, with dates in "
    "the first column if you have them. Rows of Regions and Sources name a column by its heading.",
    (_PROFILES,),
)


@dataclass(frozen=True)
class Money:
    currency: str = declared(Text("currency", "Currency", "€", "A label only: give every price in it.", longest=8))
    cost_basis: str = declared(
        Choice(
            "cost_basis",
            "Cost basis",
            "overnight",
            "Overnight cost: the capital (CAPEX), paid once. Annualised cost: equal yearly payments over each part's "
            "lifetime, which is the fair comparison when lifetimes differ.",
            options=("overnight", "annualised"),
            words=("Overnight cost", "Annualised cost"),
        )
    )
    discount_rate: float = declared(
        fraction(
            "discount_rate",
            "Discount rate",
            0.05,
            "Real, a year. Used only for annualised costs.",
            source=PLACEHOLDER,
            usual=Usual(high=0.3),
        ),
        when_chosen("cost_basis", "annualised"),
    )

    @property
    def is_annualised(self) -> bool:
        return self.cost_basis == "annualised"


@dataclass(frozen=True)
class Timing:
    step_hours: float | None = declared(
        Number(
            "step_hours",
            "Time step",
            None,
            "The step of profiles that have no dates, or at which sines are sampled.",
            "hours",
            blank="as the dates say, or else one hour (less for a sine shorter than a day)",
            positive=True,
            maximum=8784,
        )
    )
    optimise_step_hours: float | None = declared(
        Number(
            "optimise_step_hours",
            "Optimiser's time step",
            None,
            "A multiple of the time step. Averaging over it is quicker, but hides short peaks.",
            "hours",
            blank="the time step",
            positive=True,
            maximum=8784,
        ),
        _OPTIMISING,
    )
    time_limit_seconds: float | None = declared(
        Number(
            "time_limit_seconds",
            "Time limit",
            600,
            "The longest that the optimiser may work, in all. It then gives its best plan so far.",
            "seconds",
            blank="none",
            positive=True,
        ),
        _OPTIMISING,
    )


@dataclass(frozen=True)
class Question:
    method: str = declared(
        Choice(
            "method",
            "Method",
            "optimise",
            "Estimate: one source and one store a region, sized as by hand. "
            "Optimise: the least-cost mix of every source, store and line.",
            options=("estimate", "optimise"),
            words=("Estimate", "Optimise"),
        )
    )
    counts_losses: bool = declared(
        Flag("losses", "Count losses", True, "With no, storage and lines are taken as lossless."),
        Need(_has_losses, "give a store an efficiency below 1, or a line a loss"),
    )
    allows_lines: bool = declared(
        Flag("allow_lines", "Allow lines", True, "With no, each region must supply itself."),
        Need(lambda inputs: inputs.has("lines"), "enter a line on the Lines sheet"),
    )
    compares_methods: bool = declared(
        Flag(
            "compare_methods",
            "Show both methods",
            True,
            "Runs the other method too. With no, an estimate need not wait for the optimiser.",
        )
    )
    money: Money = declared(Money)
    timing: Timing = declared(Timing)
    regions: tuple[RegionRow, ...] = declared(REGIONS)
    sources: tuple[SourceRow, ...] = declared(SOURCES)
    storage_as_typed: tuple[StorageRow, ...] = declared(STORAGE)
    lines: tuple[LineRow, ...] = declared(LINES)
    profiles: Data | None = declared(_PROFILES)

    @cached_property
    def storage(self) -> tuple[StorageRow, ...]:
        needed = ("price_per_kw", "price_per_kwh", "charge_efficiency", "discharge_efficiency")
        return fill_from_library(STORAGE.name, self.storage_as_typed, needed, storage_figures)

    @property
    def methods(self) -> tuple[str, ...]:
        """Those to run, the chosen one first."""
        other = "estimate" if self.method == "optimise" else "optimise"
        return (self.method, other) if self.compares_methods else (self.method,)

    @property
    def allowed_lines(self) -> tuple[LineRow, ...]:
        return self.lines if self.allows_lines else ()

    @property
    def has_losses(self) -> bool:
        in_stores = any(row.charge_efficiency * row.discharge_efficiency < 1 for row in self.storage)
        return in_stores or any(row.loss for row in self.allowed_lines)

    @property
    def names_a_profile(self) -> bool:
        return any(row.load.profile for row in self.regions) or any(row.output.profile for row in self.sources)


GROUPS = (
    Group("Project", scalars_of(Heading)),
    Group("Question", scalars_of(Question, "method", "counts_losses", "allows_lines", "compares_methods")),
    Group("Money", scalars_of(Money)),
    Group("Time steps and time limit", scalars_of(Timing), folded=True),
    REPORT_GROUP,
)


def drop_example_line(values: dict[str, Any], keywords: Set[str]) -> None:
    """A caller who brings other regions and no lines does not mean the example's North to South."""
    if "regions" in keywords and "lines" not in keywords and values["lines"] == list(LINES.default):
        names = [str(row.get("name")) for row in table_records(REGIONS, values["regions"])]
        if not all(row["name"] in names for row in REGIONS.default):
            values["lines"] = []
