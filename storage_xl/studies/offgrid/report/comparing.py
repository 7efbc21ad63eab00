"""The columns by which designs are compared."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from storage_xl import progress
from storage_xl.errors import InputError
from storage_xl.results import PERCENT, WHOLE, Column
from storage_xl.studies.offgrid.components.equipment import CONVERTER, KINDS, Kind
from storage_xl.studies.offgrid.questions.cases import Cases, Changes
from storage_xl.studies.offgrid.report.formats import FINE_PERCENT, PER_KWH
from storage_xl.studies.offgrid.sizing.design import Design


class Outcome(NamedTuple):
    """What is kept of a case's design. A design holds every step, too much to keep for a thousand cases."""

    cost_of_energy: float
    net_present_cost: float
    sizes: dict[Kind, float]
    renewable_share: float
    unmet_fraction: float

    @classmethod
    def of(cls, design: Design) -> "Outcome":
        sizes = dict(zip(KINDS, design.sizes, strict=True))
        return cls(design.cost_per_kwh(), design.net_present_cost, sizes, design.renewable_share, design.unmet_fraction)


def run_cases(cases: Cases, what: str, changes: Sequence[Changes]) -> list[Outcome | str]:
    """Each case's best design, or why it has none."""
    found: list[Outcome | str] = []
    for number, change in enumerate(changes, 1):
        progress.report(f"{what}: case {number} of {len(changes)}")
        try:
            design = cases.design(change)
            found.append("No plant within the bounds meets the limits." if design is None else Outcome.of(design))
        except InputError as error:
            found.append(str(error))
    return found


def failures(labels: Sequence[str], found: Sequence[Outcome | str]) -> list[str]:
    """A line for each case that has no design."""
    return [f"{label}: {each}" for label, each in zip(labels, found, strict=True) if isinstance(each, str)]


def outcome_columns(found: Sequence[Outcome | str], currency: str) -> dict[str, Column]:
    def column(label: str, read: Callable[[Outcome], float], format: str | None = None) -> Column:
        return Column(label, [None if isinstance(each, str) else float(read(each)) for each in found], format)

    def size_column(kind: Kind) -> Column:
        return column(f"{kind.label}, {kind.size_unit}", lambda each: each.sizes[kind])

    sizes = {kind.size_key: size_column(kind) for kind in KINDS}
    if not any(sizes[CONVERTER.size_key].values):
        del sizes[CONVERTER.size_key]
    return {
        "cost_of_energy": column(f"LCOE, {currency} per kWh", lambda each: each.cost_of_energy, PER_KWH),
        "net_present_cost": column(f"NPC, {currency}", lambda each: each.net_present_cost, WHOLE),
        **sizes,
        "renewable_share": column("Renewable fraction", lambda each: each.renewable_share, PERCENT),
        "unmet_fraction": column("Unmet load", lambda each: each.unmet_fraction, FINE_PERCENT),
    }
