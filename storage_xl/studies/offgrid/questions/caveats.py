"""Second looks at the chosen plant: how much an idealised one flatters, and whether what is owned is worth keeping."""

from dataclasses import dataclass
from typing import NamedTuple

from storage_xl import progress
from storage_xl.studies.offgrid.components.assets import ROW
from storage_xl.studies.offgrid.components.equipment import PV, WIND, Kind
from storage_xl.studies.offgrid.questions.cases import Cases, KeptPlant
from storage_xl.studies.offgrid.questions.outcomes import outcome_of
from storage_xl.studies.offgrid.sizing.design import Design

_USUAL_INVERTER_EFFICIENCY, _USUAL_MIN_LOAD = 0.95, 0.25
_WORTH_SAYING = 0.005  # of the cost


@dataclass(frozen=True)
class AsBuilt:
    """The same plant with usual figures in place of ideal ones. One that was not ideal is None."""

    design: Design
    inverter_efficiency: float | None
    min_load: float | None


class CostlyOwned(NamedTuple):
    """`cost_without` is the best plant's LCOE if this equipment were not there."""

    kind: Kind
    owned_size: float
    cost_without: float


def as_built(cases: Cases, design: Design) -> AsBuilt | None:
    """None if nothing in the plant is ideal."""
    microgrid, usual = design.microgrid, {}
    if design.sizes.battery_kwh and microgrid.converter.inverter_efficiency == 1:
        usual["converter_efficiency"] = _USUAL_INVERTER_EFFICIENCY
    if design.generator_hours and not microgrid.generator.min_load:
        usual["generator_min_load"] = _USUAL_MIN_LOAD
    if not usual:
        return None
    built = cases.simulate(KeptPlant.of(design, cases.quote), {**usual, "dispatch": design.strategy})
    return AsBuilt(built, usual.get("converter_efficiency"), usual.get("generator_min_load"))


def costly_owned(cases: Cases, design: Design) -> list[CostlyOwned]:
    """Owned equipment is kept, run and replaced at its full size, which can cost more than starting afresh."""
    costly = []
    for kind, equipment in design.microgrid.equipment.items():
        # Where more of it is bought, or must be there, what is owned is wanted.
        if (equipment.min_size or 0) >= equipment.owned_size or design.ratings[-1, ROW[kind]] > equipment.owned_size:
            continue
        if kind in (PV, WIND) and design.microgrid.grid.is_metered:  # the readings cannot be had without it
            continue
        progress.report(f"Checking whether to keep the {kind.noun} that you own")
        afresh = outcome_of(cases, {kind.input("owned_size"): 0.0})
        if isinstance(afresh, str):
            continue
        if design.cost_per_kwh() - afresh.cost_of_energy > _WORTH_SAYING * abs(afresh.cost_of_energy):
            costly.append(CostlyOwned(kind, equipment.owned_size, afresh.cost_of_energy))
    return costly
