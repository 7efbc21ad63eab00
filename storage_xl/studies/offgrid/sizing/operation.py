"""Designs run through every year of the weather, in every year of the project."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from storage_xl.core.battery_wear import CycleLife
from storage_xl.core.plant.model import NO_LIMIT, Plant, Rules, Timeline
from storage_xl.core.plant.simulation import Outcome, Simulation
from storage_xl.core.plant.threads import in_threads
from storage_xl.core.plant.totals import Totals
from storage_xl.core.units import HOURS_PER_YEAR, Floats
from storage_xl.studies.offgrid.components.assets import ROW
from storage_xl.studies.offgrid.components.equipment import BATTERY, CONVERTER, GENERATOR
from storage_xl.studies.offgrid.components.microgrid import Microgrid
from storage_xl.studies.offgrid.site import Site
from storage_xl.studies.offgrid.sizing.bounds import Bounds
from storage_xl.studies.offgrid.sizing.costing import AT_ONCE, Costing, Usage
from storage_xl.studies.offgrid.sizing.grid import controller_for
from storage_xl.studies.offgrid.sizing.rules import metered_export_kw, rules_of, timeline_of, yearly_loads

SetPoints = Mapping[str, Any]  # of the stores and of a grid's controller, by the field of Plant
ROUNDING, _ROUNDING_OF_ESTIMATES = 1e-12, 5e-8  # of a year's load
_ANY_RATE = 1e9  # kW per kWh
_DESIGNS_AT_A_TIME = 64  # whose every level is kept for rainflow counting


@dataclass(frozen=True)
class Run:
    """Designs as they ran. Every total is scaled to a year of 8,760 hours."""

    plant: Plant  # as each simulated project year finds it; the fields broadcast to those years and the designs
    usage: Usage  # in every project year
    by_weather: Totals  # by weather year, simulated project year and design
    pooled: Totals  # the mean of those weather years
    peak_need_kw: Floats  # by design
    wear_per_kwh: Floats | None = None  # of the battery, where its cycles are counted by rainflow


class Phase(NamedTuple):
    """One phase of a plant that is known in all of them. The years of the others are taken as they ran."""

    number: int
    sizes: Floats  # by phase and rating
    run: Run


class Extent(NamedTuple):
    """How much of a site's series and of the project is run. The default is all of it, once, and exactly."""

    repeats: int = 1  # end to end
    weather_years: Mapping[int, float] | None = None  # the position of each that is run, and its share of the mean
    tolerance: float = 0.0  # as for Simulation; with any, the totals are estimates
    build_years: tuple[int, ...] = AT_ONCE
    phase: Phase | None = None


WHOLE = Extent()


class Operation:
    """One site and strategy. Sizes are by phase, rating and design, each with all that was bought before."""

    def __init__(self, microgrid: Microgrid, site: Site, strategy: str, bounds: Bounds, extent: Extent = WHOLE) -> None:
        self.microgrid, self.site, self.strategy, self.phase = microgrid, site, strategy, extent.phase
        self.has_converter = bounds.has_converter
        self.costing = Costing(microgrid, site, extent.build_years)
        self.assets, self.ageing = self.costing.assets, self.costing.ageing
        self.rules = rules_of(microgrid, site, self.assets, strategy, bool(bounds.most[ROW[GENERATOR]] > 0))
        if not self.has_converter:
            self.rules = self.rules._replace(idle_share=0.0)
        self.rounding = _ROUNDING_OF_ESTIMATES if extent.tolerance else ROUNDING
        self.cycle_life = microgrid.battery.cycle_life()
        self.simulation = _simulation(microgrid, site, self.rules, timeline_of(microgrid, site, self.assets), extent)
        self.years = range(self.ageing.years)
        if self.phase:
            self.years = range(*(*extent.build_years, self.ageing.years)[self.phase.number :][:2])
        self.load_scale, self.peak_kw = self.ageing.growth, site.peak_kw * self.ageing.growth
        if not site.keeps_shape:
            shapes_kw, self.load_scale = yearly_loads(site, microgrid.load.growth, microgrid.project.years)
            if site.peak_kw:  # new customers add their own peak to it, and do not multiply a motor's
                highest_kw = shapes_kw.max(axis=0)[:, None] * self.load_scale
                self.peak_kw = np.maximum(self.peak_kw + highest_kw - highest_kw[0] * self.ageing.growth, 0.0)
        self._load_year = np.arange(float(self.ageing.years))[:, None]
        hours = np.diff(self.simulation.timeline.bounds) * site.step_hours
        shares = hours / hours.sum() if extent.weather_years is None else np.array([*extent.weather_years.values()])
        self._to_yearly = HOURS_PER_YEAR / hours[:, None, None]
        self._to_mean_year = shares[:, None, None] * self._to_yearly

    @property
    def steps_per_design(self) -> int:
        """The work of one run."""
        return self.simulation.timeline.load_kw.size * len(self.years)

    def simulated(self, by_year: Floats) -> Floats:
        """Of an array by project year and design, the years that are run. One by design alone is the same in all."""
        return by_year[self.years.start : self.years.stop] if by_year.ndim > 1 else by_year

    def plant(self, sizes: Floats, set_points: SetPoints) -> Plant:
        """By simulated year and design, before the battery fades. Its power does not fade."""
        battery, assets, is_metered = self.microgrid.battery, self.assets, metered_export_kw(self.site) is not None
        there = self._there(sizes)
        source_kw = [
            self.simulated(self.ageing.source_kw(asset, sizes[:, row], with_owned=not is_metered))
            for asset, row in zip(assets.sources, assets.source_rows, strict=True)
        ]
        store_rows = [assets.row(asset) for asset in assets.stores]
        return Plant(
            source_kw=(*source_kw, *[1.0] * is_metered),
            battery_kwh=there[ROW[BATTERY]],
            set_kw=tuple(there[assets.set_rows]),
            converter_kw=there[ROW[CONVERTER]] if self.has_converter else NO_LIMIT,
            charge_kw=there[ROW[BATTERY]] * (battery.charge_rate or _ANY_RATE),
            discharge_kw=there[ROW[BATTERY]] * (battery.discharge_rate or _ANY_RATE),
            load_scale=self.simulated(self.load_scale),
            load_year=0.0 if self.site.keeps_shape else self.simulated(self._load_year),
            pump_scale=self.simulated(self.ageing.growth) if self.rules.deferrable_kw else 1.0,
            store_kwh=tuple(there[row] for row in store_rows),
            store_charge_kw=tuple(there[row + 1] for row in store_rows),
            store_discharge_kw=tuple(there[row + 2] for row in store_rows),
            **set_points,
        )

    def _there(self, sizes: Floats) -> Floats:
        """By rating, by simulated year if those differ, and by design."""
        if self.phase or len(sizes) == 1:
            return sizes[self.phase.number if self.phase else 0]
        return self.ageing.by_year(sizes).transpose(1, 0, 2)

    def run(self, sizes: Floats, set_points: SetPoints) -> Run:
        plant, fades = self.plant(sizes, set_points), self.microgrid.battery.fade > 0
        if not fades and not self.cycle_life:
            return self.run_of(sizes, plant, self.simulation.run(plant), None)
        first, wear_per_kwh = self.when_new(plant)
        if fades:
            plant, outcome = self._fading(sizes, plant, self.wear_before(first, plant, wear_per_kwh), wear_per_kwh)
        else:
            outcome = first if first and len(self.years) == 1 else self.simulation.run(plant)
        return self.run_of(sizes, plant, outcome, wear_per_kwh)

    def when_new(self, plant: Plant) -> tuple[Outcome | None, Floats | None]:
        """The project's first year with a new battery; and its wear for each kWh in or out, if rainflow counts that.

        Later years wear in proportion to their throughput. A later phase has no such year.
        """
        if self.phase and self.phase.number:
            return None, self.phase.run.wear_per_kwh
        first = plant.in_row(0)
        if self.cycle_life is None:
            return self.simulation.run(first), None
        outcomes, wear = [], []
        for design in range(0, plant.shape[-1], _DESIGNS_AT_A_TIME):
            some = first.at(np.s_[:, design : design + _DESIGNS_AT_A_TIME])
            outcome = self.simulation.run(some, keep_levels=True)
            wear.append(_rainflow_wear(self.cycle_life, outcome.levels_kwh, np.ravel(some.battery_kwh)))
            outcomes.append(outcome.without_levels())
        whole = Outcome.joined(outcomes, axis=-1)
        passed_kwh = (whole.totals.charged_kwh + whole.totals.discharged_kwh).sum(axis=(0, 1))
        return whole, np.concatenate(wear) / np.maximum(passed_kwh, 1e-200)

    def wear_before(self, when_new: Outcome | None, plant: Plant, wear_per_kwh: Floats | None) -> Floats:
        """The battery's wear in each year before the simulated ones. The first row is a year before the project."""
        if when_new is not None:
            return self.costing.battery_wear(self.mean_year(when_new), _in_year(plant.battery_kwh, 0), wear_per_kwh)
        assert self.phase is not None
        wear = self.phase.run.usage.battery_wear[: self.years.start]
        return np.repeat(np.r_[wear[:1], wear], plant.shape[-1], axis=1)

    def _fading(self, sizes: Floats, plant: Plant, wear: Floats, wear_per_kwh: Floats | None) -> tuple[Plant, Outcome]:
        """One year after another, as each one's capacity follows from the wear of those before."""
        lives_used = np.zeros((self.ageing.years + 1, sizes.shape[-1]))
        lives_used[1 : len(wear)], last_wear = np.cumsum(wear[1:], axis=0), wear[-1:]
        capacities, outcomes = [], []
        for place, year in enumerate(self.years):
            capacities.append(
                self.ageing.battery_kwh(sizes[:, ROW[BATTERY]], range(year, year + 1), lives_used, last_wear)
            )
            outcomes.append(self.simulation.run(plant.in_row(place)._replace(battery_kwh=capacities[-1])))
            size_kwh = _in_year(plant.battery_kwh, place)
            last_wear = self.costing.battery_wear(
                self.mean_year(outcomes[-1]), size_kwh, self.wear_in(wear_per_kwh, sizes, size_kwh)
            )
            lives_used[year + 1] = lives_used[year] + last_wear
        return plant._replace(battery_kwh=np.concatenate(capacities)), Outcome.joined(outcomes, axis=-2)

    def wear_in(self, wear_per_kwh: Floats | None, sizes: Floats, size_kwh: Floats) -> Floats | None:
        """The wear for each kWh of a battery that has grown to this size. One that came later wears by throughput."""
        if wear_per_kwh is None or self.cycle_life is None or len(sizes) == 1:
            return wear_per_kwh
        first_kwh = sizes[0, ROW[BATTERY]]
        per_cycle = np.where(first_kwh > 0, wear_per_kwh * first_kwh, 0.5 / self.cycle_life.at(np.ones(1)))
        return np.asarray(per_cycle / np.maximum(size_kwh, 1e-200))

    def mean_year(self, outcome: Outcome) -> Totals:
        return outcome.totals.changed(lambda sums: (sums * self._to_mean_year).sum(axis=1))

    def each_year(self, outcome: Outcome) -> Totals:
        return outcome.totals.changed(lambda sums: sums * self._to_yearly)

    def usage_of(self, sizes: Floats, mean: Totals, wear_per_kwh: Floats | None) -> Usage:
        """In every project year, from the totals of the simulated ones."""
        there = self._there(sizes)
        usage = self.costing.usage(mean, there, self.wear_in(wear_per_kwh, sizes, there[ROW[BATTERY]]))
        if not self.phase:
            return usage

        def among(known: Floats, simulated: Floats) -> Floats:
            every_year = np.repeat(known, sizes.shape[-1], axis=-1)
            every_year[..., self.years.start : self.years.stop, :] = simulated
            return every_year

        known = self.phase.run.usage
        totals = known.totals.changed(lambda sums: among(sums, mean.sums))
        return Usage(totals, *map(among, known[1:], usage[1:]))

    def run_of(self, sizes: Floats, plant: Plant, outcome: Outcome, wear_per_kwh: Floats | None) -> Run:
        mean, peak_need_kw = self.mean_year(outcome), outcome.peak_need_kw.max(axis=0)
        return Run(
            plant, self.usage_of(sizes, mean, wear_per_kwh), self.each_year(outcome), mean, peak_need_kw, wear_per_kwh
        )


def _in_year(size: Any, place: int) -> Floats:
    return np.asarray(size[place] if size.ndim > 1 else size)


def _rainflow_wear(cycle_life: CycleLife, levels_kwh: Floats, capacities_kwh: Floats) -> Floats:
    wear = np.empty(len(levels_kwh))

    def count(first: int, stop: int) -> None:
        wear[first:stop] = cycle_life.wear(levels_kwh[first:stop], capacities_kwh[first:stop])

    in_threads(len(wear), levels_kwh.shape[1], count)
    return wear


def _simulation(microgrid: Microgrid, site: Site, rules: Rules, timeline: Timeline, extent: Extent) -> Simulation:
    controller = controller_for(microgrid, site, rules)
    all_steps = np.arange(site.load_kw.size)
    if extent.repeats > 1:
        timeline = timeline.at_steps(np.tile(all_steps, extent.repeats))
    elif extent.weather_years is not None:
        years = [all_steps[site.weather_years.steps(year)] for year in extent.weather_years]
        steps = np.concatenate(years)
        timeline = timeline.at_steps(steps, np.cumsum([0, *map(len, years)]))
        controller = controller and controller.at_steps(steps)
    return Simulation(
        timeline,
        rules,
        controller,
        count_excess=microgrid.limits.min_excess_stored > 0,
        count_outages=microgrid.limits.max_outage_hours is not None,
        tolerance=extent.tolerance,
        estimates=extent.tolerance > 0,
    )
