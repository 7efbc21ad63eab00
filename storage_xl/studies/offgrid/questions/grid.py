"""What a plant on a grid saves against today, how long it lasts in an outage, and whether to connect at all."""

from dataclasses import dataclass

import numpy as np

from storage_xl import progress
from storage_xl.core.grid.outages import outage_steps
from storage_xl.core.grid.survival import hours_survived
from storage_xl.core.units import Floats
from storage_xl.errors import InputError
from storage_xl.results import money
from storage_xl.studies.offgrid.components.assets import SourceAsset
from storage_xl.studies.offgrid.components.equipment import PV, STORE
from storage_xl.studies.offgrid.questions.baselines import Comparison, generator_alone
from storage_xl.studies.offgrid.questions.cases import Cases
from storage_xl.studies.offgrid.questions.grid_timer import TimerSettings, timer_settings
from storage_xl.studies.offgrid.questions.retrofit import Retrofit, retrofit
from storage_xl.studies.offgrid.questions.today import today
from storage_xl.studies.offgrid.site.grid import SiteGrid
from storage_xl.studies.offgrid.sizing.design import Design
from storage_xl.studies.offgrid.sizing.grid_alone import GridAlone, grid_alone
from storage_xl.studies.offgrid.sizing.rules import output_per_kw

_NO_REAL_LIMIT = 200  # times the peak load
_AMPLE_KW = 1e9
_USUAL_HOURS, _MOST_HOURS = 72, 336  # of the longest outage that is tried
_NEXT_TO_NOTHING = 0.01  # of the mean load


@dataclass(frozen=True)
class Survival:
    """The hours that the plant lasts from each moment at which the grid could fail, up to `tried_hours`."""

    lasted_hours: Floats
    tried_hours: int

    def chance(self, hours: float) -> float:
        return float((self.lasted_hours >= hours - 1e-9).mean())


@dataclass(frozen=True)
class PaidByExports:
    """A source that grows until the export limit stops it, whatever the load. Money is per kW and year."""

    source: SourceAsset
    earned: float
    cost: float
    price_input: str

    def cause(self, currency: str) -> str:
        name = self.source.name if self.source.place else self.source.kind.noun
        return (
            f"At this export price each kW of {name} earns {money(self.earned, currency)} a year and costs "
            f"{money(self.cost, currency)}"
        )


@dataclass(frozen=True)
class OnGrid:
    """`backed` has a generator as its only backup, and is there if the grid alone fails the load."""

    design: Design
    grid: SiteGrid
    alone: GridAlone
    against_today: Comparison
    outage_hours: Floats  # the length of each in the data
    backed: Design | None
    survival: Survival | None
    timer: TimerSettings | None
    retrofit: Retrofit | None
    paid_by_exports: list[PaidByExports]
    load_looks_like_import: bool

    @property
    def today(self) -> Design:
        return self.against_today.baseline


@dataclass(frozen=True)
class LineExtension:
    """The best plant on the grid and the best off it. None where no plant keeps the bounds and limits."""

    connected: Design | None
    isolated: Design | None
    present_cost_per_km: float


@dataclass(frozen=True)
class GridFindings:
    """Each is None where it was not asked: with no grid, or with no price for a line to one."""

    on_grid: OnGrid | None
    line_extension: LineExtension | None


def ask_of_grid(cases: Cases, design: Design) -> GridFindings:
    """Raises InputError if exports alone would pay for a source without end."""
    grid, microgrid = design.site.grid, design.microgrid
    prices_a_line = microgrid.grid.line_price_per_km and microgrid.project.method == "optimise"
    return GridFindings(
        None if grid is None else _on_grid(cases, design, grid),
        _line_extension(cases, design) if prices_a_line else None,
    )


def _on_grid(cases: Cases, design: Design, grid: SiteGrid) -> OnGrid:
    paid_by_exports = _paid_by_exports(design, grid)
    alone, baseline, is_ever_on = grid_alone(design), today(cases, design), bool(grid.supply.available.any())
    outage_hours = outage_steps(grid.supply.available).astype(np.float64) * design.site.step_hours
    backed = None
    if alone.unmet_fraction and is_ever_on:
        progress.report("Comparing with a generator as the only backup")
        backed = generator_alone(cases, design)
    has_backup = is_ever_on and (design.sizes.battery_kwh or design.sizes.generator_kw or design.size_of(STORE))
    return OnGrid(
        design=design,
        grid=grid,
        alone=alone,
        against_today=Comparison(design, baseline, is_today=True),
        outage_hours=outage_hours,
        backed=backed,
        survival=_survival(design, grid, float(outage_hours.max(initial=0))) if has_backup else None,
        timer=timer_settings(design),
        retrofit=retrofit(cases, design, baseline),
        paid_by_exports=paid_by_exports,
        load_looks_like_import=_load_looks_like_import(design, grid),
    )


def _paid_by_exports(design: Design, grid: SiteGrid) -> list[PaidByExports]:
    site, microgrid, supply, tariff = design.site, design.microgrid, grid.supply, grid.supply.tariff
    name = "grid_year_end_price" if tariff.net_metering else "grid_export_price"
    price = supply.available * np.maximum(tariff.year_end_price if tariff.net_metering else tariff.export_price, 0.0)
    found = []
    assets = design.costing.assets
    for source, row in zip(assets.sources, assets.source_rows, strict=True):
        equipment, size, per_kw = source.equipment, float(design.ratings[0, row]), output_per_kw(source, site)
        is_free = microgrid.project.method == "optimise" and equipment.max_size is None
        if not (is_free and size > max(equipment.owned_size, equipment.min_size or 0) and supply.line.export_kw):
            continue
        earned = float(per_kw @ price) * site.step_hours * site.per_year
        cost = design.rating_costs[row].total / size / design.costing.ledger.annuity_factor
        if earned <= cost or design.first.sold_kw.max() < 0.99 * supply.line.export_kw:
            continue
        found.append(PaidByExports(source, earned, cost, name))
        if supply.line.export_kw > _NO_REAL_LIMIT * design.first.load_kw.max():
            largest = f"max_kw in {source.place[0]}" if source.place else source.kind.input("max_size")
            raise InputError(
                f"{found[-1].cause(microgrid.project.currency)}, so the best size has no end. Check the price, or give "
                f"the real export limit (grid_export_kw) or a largest size ({largest}).",
                name,
            )
    return found


def _load_looks_like_import(design: Design, grid: SiteGrid) -> bool:
    """Whether PV is owned, and the load often vanishes in bright sun but seldom in the dark."""
    arrays = [each for each in design.costing.assets.sources if each.kind is PV]
    sun = np.sum([each.equipment.owned_size * output_per_kw(each, design.site) for each in arrays], axis=0)
    if grid.metered is not None or not sun.any() or sun.all():
        return False
    vanishes = grid.whole_load_kw <= _NEXT_TO_NOTHING * grid.whole_load_kw.mean()
    return bool(vanishes[sun >= 0.6 * sun.max()].mean() > 0.25 + vanishes[sun == 0].mean())


def _survival(design: Design, grid: SiteGrid, longest_hours: float) -> Survival:
    """From every hour at which the grid could fail, in the hardest project year."""
    is_new_hour = np.diff(np.floor(design.site.calendar.hour + 1e-9), prepend=-1) != 0
    was_on = np.roll(grid.supply.available, 1)
    starts = np.flatnonzero(was_on & (is_new_hour | ~grid.supply.available))
    tried_hours = int(np.clip(np.ceil(longest_hours), _USUAL_HOURS, _MOST_HOURS))
    year = design.worst_year - 1
    shape_kw = design.site.whole_load_in_year(year, design.microgrid.load.growth) / design.load_scale[year]
    lasted = hours_survived(
        design.timeline._replace(load_kw=grid.critical_share * shape_kw, load_shapes_kw=np.empty((len(shape_kw), 0))),
        design.rules,
        design.run.plant.at((year, 0)),
        design.worst,
        starts if len(starts) else np.flatnonzero(was_on),
        tried_hours,
    )
    return Survival(lasted, tried_hours)


def _line_extension(cases: Cases, design: Design) -> LineExtension:
    grid = design.microgrid.grid
    progress.report("Comparing the best plants on and off the grid")
    other = cases.design({"grid_import_kw": 0.0 if grid.is_connected else _AMPLE_KW})
    per_km = grid.line_price_per_km + grid.line_om_per_km * design.costing.ledger.annuity_factor
    return LineExtension(design, other, per_km) if grid.is_connected else LineExtension(other, design, per_km)
