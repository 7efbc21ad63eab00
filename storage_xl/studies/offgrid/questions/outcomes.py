"""What is kept of each of many cases. A design holds every step, too much to keep for a thousand."""

from typing import NamedTuple, TypeAlias

from storage_xl.errors import InputError
from storage_xl.studies.offgrid.components.equipment import Kind
from storage_xl.studies.offgrid.questions.cases import Cases, Changes
from storage_xl.studies.offgrid.sizing.design import Design

NO_PLANT = "No plant within the bounds meets the limits."


class CaseOutcome(NamedTuple):
    """Of the first phase and the first year. `last_renewable_share` is None if all years are alike."""

    cost_of_energy: float
    net_present_cost: float
    sizes: dict[Kind, float]
    renewable_share: float
    last_renewable_share: float | None
    unmet_fraction: float

    @classmethod
    def of(cls, design: Design) -> "CaseOutcome":
        shares = design.years.renewable_share
        return cls(
            cost_of_energy=design.cost_per_kwh(),
            net_present_cost=design.net_present_cost,
            sizes={kind: design.size_of(kind) for kind in design.costs},
            renewable_share=design.renewable_share,
            last_renewable_share=float(shares[-1]) if len(shares) > 1 else None,
            unmet_fraction=design.unmet_fraction,
        )


Found: TypeAlias = CaseOutcome | str  # a case's best design, or why it has none


def outcome_of(cases: Cases, changes: Changes) -> Found:
    try:
        design = cases.design(changes)
    except InputError as error:
        return str(error)
    return NO_PLANT if design is None else CaseOutcome.of(design)
