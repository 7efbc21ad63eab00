"""Whether a battery pays at a site on a grid: each size of it against the same site with none added."""

import math
from dataclasses import dataclass

import numpy as np

from storage_xl import progress
from storage_xl.core import finance
from storage_xl.core.finance import NoFigure
from storage_xl.core.units import HOURS_PER_YEAR
from storage_xl.studies.offgrid.components.assets import ROW
from storage_xl.studies.offgrid.components.equipment import BATTERY, CONVERTER
from storage_xl.studies.offgrid.questions.cases import Cases
from storage_xl.studies.offgrid.sizing.bounds import Bounds, bounds_of
from storage_xl.studies.offgrid.sizing.design import Design
from storage_xl.studies.offgrid.sizing.optimise import evaluate_within

_DAYS_OF_PURCHASES = (0.15, 0.3, 0.45, 0.6, 0.8, 1.0)  # that the batteries tried would hold
_LEAST_C_RATE = 0.2  # of their inverters, or the search would give one that does not pay no inverter at all
_ITS_ROWS = [ROW[BATTERY], ROW[CONVERTER]]


@dataclass(frozen=True)
class AddedBattery:
    """A plant against the same one without the battery that it adds."""

    design: Design
    without: Design

    @property
    def kwh(self) -> float:
        return self.design.sizes.battery_kwh - self.without.sizes.battery_kwh

    @property
    def capital_cost(self) -> float:
        """With its inverter and the fixed costs, less any grant."""
        return float(self.design.cash_flow.total[0] - self.without.cash_flow.total[0])

    @property
    def bill_saving(self) -> float:
        """In the first year."""
        return float(self.without.years.grid_bill[0] - self.design.years.grid_bill[0])

    @property
    def saving(self) -> float:
        """In net present cost."""
        return self.without.net_present_cost - self.design.net_present_cost

    @property
    def payback_years(self) -> float | NoFigure:
        """Of the first purchase, as if it lasted for ever, to be set beside its life."""
        before, after = (
            each.total - each.replacement - each.salvage for each in (self.without.cash_flow, self.design.cash_flow)
        )
        return finance.payback_years(np.cumsum(before - after))

    @property
    def life_years(self) -> float | None:
        """None if it never wears out."""
        return self.design.life_years[BATTERY]

    @property
    def outlives_payback(self) -> bool:
        return not isinstance(self.payback_years, str) and self.payback_years <= (self.life_years or math.inf)

    @property
    def pays(self) -> bool:
        return self.saving > 0 and self.outlives_payback

    @property
    def break_even_price(self) -> float | None:
        """Per kWh, at which it saves nothing: of a quote, its whole price. None if the battery has no price."""
        if self.design.price is not None:
            return (self.design.price - self.without.capital_cost + self.saving) / self.kwh
        equipment = self.design.microgrid.battery.equipment
        follows_price = equipment.replacement_price is None
        after, before = (
            costs.capital + follows_price * (costs.replacement + costs.salvage)
            for costs in (self.design.costs[BATTERY], self.without.costs[BATTERY])
        )
        return equipment.capital_per_size * (1 + self.saving / (after - before)) if after > before else None


@dataclass(frozen=True)
class Retrofit:
    """`sizes` rise, and `judged` is the plant's own battery, or if it has none the one that comes nearest to paying.

    `unseen_pv_kwh` is what the owned PV gives straight to the load in a year, behind a meter. None if not known.
    """

    sizes: list[AddedBattery]
    judged: AddedBattery
    is_bought: bool
    is_against_today: bool
    unseen_pv_kwh: float | None

    def self_consumption(self, design: Design) -> float | None:
        """The share of the site's own output that is neither sold nor spilled, in the first year."""
        years, site = design.years, design.site
        if self.unseen_pv_kwh is None or not (made := _made_kwh(design) + self.unseen_pv_kwh):
            return None
        left_over = years.sold_kwh[0] + design.first.spilled_kw.sum() * site.step_hours * site.per_year
        return max(float(1 - left_over / made), 0.0)

    def self_sufficiency(self, design: Design) -> float | None:
        """1 − what is bought or made by a generator ÷ the load served, in the first year."""
        years = design.years
        if self.unseen_pv_kwh is None or not _made_kwh(design):
            return None
        supplied = years.bought_kwh[0] + years.generator_kwh[0]
        return max(float(1 - supplied / (years.served_kwh[0] + self.unseen_pv_kwh)), 0.0)


def retrofit(cases: Cases, design: Design, today: Design) -> Retrofit | None:
    """None where a battery is not the question: with a whole new plant, one built in phases, or a need for backup."""
    microgrid = design.microgrid
    battery, grid = microgrid.battery.equipment, microgrid.grid
    is_bought = design.sizes.battery_kwh > battery.owned_size
    adds_nothing_else = not np.delete(design.ratings[0] > today.ratings[0], _ITS_ROWS).any()
    has_source = grid.is_metered or _made_kwh(today)
    is_asked = has_source or grid.connection.tariff.spot.price is not None or (is_bought and adds_nothing_else)
    may_buy = is_bought or battery.max_size is None or battery.max_size > battery.owned_size
    is_phased = (design.ratings[-1] > design.ratings[0]).any()
    if not (is_asked and may_buy) or is_phased or today.breaches or today.unmet_fraction or design.breaches:
        return None
    progress.report("Trying batteries of other sizes")
    without = today if adds_nothing_else else _with_battery(design, 0.0) if is_bought else design
    if without is None:
        return None
    own = [AddedBattery(design, without)] if is_bought else []
    tried = [kwh for kwh in _sizes_to_try(today) if not any(math.isclose(kwh, each.kwh, rel_tol=0.1) for each in own)]
    plants = (_with_battery(design, kwh) for kwh in tried)
    sizes = sorted([*own, *(AddedBattery(each, without) for each in plants if each)], key=lambda each: each.kwh)
    if not sizes:
        return None
    judged = own[0] if own else max(sizes, key=lambda each: each.saving / each.kwh)
    return Retrofit(sizes, judged, is_bought, adds_nothing_else, _unseen_pv_kwh(cases, today))


def _made_kwh(design: Design) -> float:
    """By all its sources, in the first year."""
    return float(design.years.pv_kwh[0] + design.years.wind_kwh[0] + design.years.other_kwh[0])


def _sizes_to_try(today: Design) -> list[float]:
    """Round ones, or whole units, within the largest size."""
    battery = today.microgrid.battery.equipment
    daily_kwh = float(today.years.bought_kwh[0] or today.years.load_kwh[0]) / 365
    unit = battery.unit_size or float(f"{daily_kwh * _DAYS_OF_PURCHASES[0]:.1g}")
    counts = [max(round(days * daily_kwh / unit), least) for least, days in enumerate(_DAYS_OF_PURCHASES, 1)]
    most = math.inf if battery.max_size is None else battery.max_size - battery.owned_size
    is_fixed = battery.min_size == battery.max_size or today.microgrid.project.method == "evaluate"
    return [unit * count for count in sorted(set(counts)) if is_fixed or unit * count <= most * (1 + 1e-9)] or [most]


def _with_battery(design: Design, added_kwh: float) -> Design | None:
    """The same plant with another battery, and the inverter that suits that. None if it breaks a limit."""
    microgrid, sizes = design.microgrid, design.ratings[0].copy()
    sizes[_ITS_ROWS] = microgrid.battery.equipment.owned_size + added_kwh, 0.0
    bounds = Bounds.only(sizes, microgrid.converter.is_rated)
    if bounds.has_converter:
        inverter = microgrid.converter.equipment
        bounds = bounds.between(ROW[CONVERTER], *bounds_of(inverter), inverter.unit_size)
        least_kw = float(bounds.covering(ROW[CONVERTER], _LEAST_C_RATE * added_kwh))
        bounds = bounds.between(ROW[CONVERTER], least_kw, bounds.most[ROW[CONVERTER]])
    plant = evaluate_within(microgrid, design.site, bounds)
    return None if plant.breaches else plant


def _unseen_pv_kwh(cases: Cases, today: Design) -> float | None:
    grid = today.site.grid
    if grid is None or grid.metered is None:
        return 0.0
    made_kwh, owned_kw = today.microgrid.grid.connection.meter.pv_kwh, today.sizes.pv_kw
    has_own_sun = any(cases.inputs.has_own(name) for name in ("pv_output_per_kw", "irradiance_w_m2", "weather"))
    has_one_array = owned_kw == today.input_sizes.pv_kw == sum(today.ratings[0, today.costing.assets.source_rows])
    if made_kwh is None and owned_kw and has_one_array and has_own_sun:
        made_kwh = owned_kw * HOURS_PER_YEAR * float(cases.case({"pv_max_size": None})[1].pv_per_kw.mean())
    sold_kwh = HOURS_PER_YEAR * float(grid.metered.export_kw.mean())
    return None if made_kwh is None or made_kwh < sold_kwh else made_kwh - sold_kwh
