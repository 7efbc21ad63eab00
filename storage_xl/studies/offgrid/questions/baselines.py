"""What else the site could do in place of the plant, and what the plant saves against it."""

from dataclasses import dataclass

import numpy as np

from storage_xl import progress
from storage_xl.core import finance
from storage_xl.core.finance import NoFigure
from storage_xl.core.units import Floats
from storage_xl.studies.offgrid.components.equipment import BATTERY, CONVERTER, OTHER_SOURCE, PV, STORE, WIND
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
    """With today's site if that serves the load as well; and if not, with a generator, where that is asked for.

    With a grid, the bills are compared with today's elsewhere.
    """
    microgrid, is_asked = cases.microgrid, questions.compare_generator_only
    is_cascade = microgrid.project.method == "cascade"
    if owns_equipment(microgrid) and not is_cascade and (is_asked or not microgrid.grid.is_connected):
        as_it_is = today(cases, design)
        if not {"max_unmet_fraction", "peak_load_kw"} & set(as_it_is.breaches) and (is_asked or as_it_is is not design):
            return Comparison(design, as_it_is, is_today=True, is_asked=is_asked)
    if not is_asked:
        return None
    progress.report("Comparing with a generator alone")
    baseline, generator, separately = generator_alone(cases, design), microgrid.generator, None
    if is_cascade:
        return Comparison(design, baseline, is_today=False, is_asked=True)
    if buys_nothing(baseline):
        return Comparison(design, today(cases, design), is_today=True, is_asked=True)
    if not generator.runs_sets_separately and 0 < generator.equipment.unit_size < baseline.input_sizes.generator_kw:
        separately = Comparison(design, generator_alone(cases, design, sets_separately=True), is_today=False)
    return Comparison(design, baseline, is_today=False, is_asked=True, sets_separately=separately)


def generator_alone(cases: Cases, design: Design, *, sets_separately: bool = False) -> Design:
    """Today's site, with only generator sets bought.

    It serves as much as the plant does, and no other limit binds it. The grid, the fixed costs and the grant stay.
    """
    microgrid = cases.microgrid
    changes: Changes = only_owned(cases.inputs, PV, WIND, OTHER_SOURCE, BATTERY, STORE) | {
        "max_unmet_fraction": design.unmet_fraction,
        "max_capacity_shortage": None,
        "max_outage_hours": None,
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
        if microgrid.load.dc_share:  # a generator reaches it through a rectifier
            changes["converter_max_size"] = None
        elif not any(each.owned_size and each.asset.on_dc_bus for each in design.assets):
            changes |= only_owned(cases.inputs, CONVERTER)
        if sets_separately:
            changes["generator_sets"] = "separately"
    alone = cases.design(changes)
    assert alone is not None
    return alone
