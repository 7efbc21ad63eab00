"""What else the site could do in place of the plant, and what the plant saves against it."""

from dataclasses import dataclass

import numpy as np

from storage_xl import progress
from storage_xl.core import finance
from storage_xl.core.finance import NoFigure
from storage_xl.core.units import Floats
from storage_xl.studies.offgrid.components.equipment import BATTERY, CONVERTER, PV, WIND
from storage_xl.studies.offgrid.components.questions import Questions
from storage_xl.studies.offgrid.questions.cases import Cases, Changes, only_owned
from storage_xl.studies.offgrid.questions.today import buys_nothing, owns_equipment, today
from storage_xl.studies.offgrid.sizing.design import Design


@dataclass(frozen=True)
class Comparison:
    """A plant against a baseline.

    Attributes:
        is_today: The baseline buys nothing.
        is_asked: By compare_generator_only.
        sets_separately: Where the baseline's sets all run together, which flatters the plant: the same with only as
            many running as are needed.
    """

    design: Design
    baseline: Design
    is_today: bool
    is_asked: bool = False
    sets_separately: "Comparison | None" = None

    @property
    def saving(self) -> float:
        """In net present cost."""
        return self.baseline.net_present_cost - self.design.net_present_cost

    @property
    def payback_years(self) -> float | NoFigure:
        # Salvage is no cash in hand, so it pays nothing back.
        return finance.payback_years(np.cumsum(self._yearly_savings - self._salvage_gained))

    @property
    def irr(self) -> float | NoFigure:
        return finance.irr(self._yearly_savings, self._salvage_gained)

    @property
    def fuel_avoided(self) -> float:
        """In the mean project year."""
        return float(self.baseline.years.fuel_used.mean() - self.design.years.fuel_used.mean())

    @property
    def _yearly_savings(self) -> Floats:
        return self.baseline.cash_flow.total - self.design.cash_flow.total

    @property
    def _salvage_gained(self) -> Floats:
        return self.baseline.cash_flow.salvage - self.design.cash_flow.salvage


def compare(cases: Cases, questions: Questions, design: Design) -> Comparison | None:
    """With a generator if that is asked for. Otherwise with today, off the grid, if what is owned keeps the limits."""
    microgrid = cases.microgrid
    if questions.compare_generator_only:
        progress.report("Comparing with a generator alone")
        baseline = generator_alone(cases, design)
        if microgrid.project.method == "cascade":
            return Comparison(design, baseline, is_today=False, is_asked=True)
        if buys_nothing(baseline):
            return Comparison(design, today(cases, design), is_today=True, is_asked=True)
        separately, generator = None, microgrid.generator
        if not generator.runs_sets_separately and 0 < generator.equipment.unit_size < baseline.sizes.generator_kw:
            separately = Comparison(design, generator_alone(cases, design, sets_separately=True), is_today=False)
        return Comparison(design, baseline, is_today=False, is_asked=True, sets_separately=separately)
    if microgrid.grid.is_connected or microgrid.project.method == "cascade" or not owns_equipment(microgrid):
        return None
    baseline = today(cases, design)
    return None if baseline is design or baseline.breaches else Comparison(design, baseline, is_today=True)


def generator_alone(cases: Cases, design: Design, *, sets_separately: bool = False) -> Design:
    """Today's site, with only generator sets bought.

    It serves as much as the plant does, and no other limit binds it. The grid, the fixed costs and the grant stay.
    """
    microgrid = cases.microgrid
    changes: Changes = only_owned(microgrid, PV, WIND, BATTERY) | {
        "max_unmet_fraction": design.unmet_fraction,
        "max_capacity_shortage": None,
        "min_renewable_share": 0.0,
        "min_excess_stored": 0.0,
        "generator_min_size": 0.0,
        "generator_max_size": None,
        "generator_schedule": [],
    }
    if microgrid.project.method != "cascade":
        changes |= {"method": "optimise", "converter_min_size": 0.0}
        if not microgrid.battery.equipment.owned_size:
            changes["dispatch"] = "load_following"
            if not (microgrid.pv.equipment.owned_size and microgrid.pv.array.is_dc_coupled):
                changes |= only_owned(microgrid, CONVERTER)
        if sets_separately:
            changes["generator_sets"] = "separately"
    alone = cases.design(changes)
    assert alone is not None
    return alone
