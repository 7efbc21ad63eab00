"""The search's view of one site and strategy: a space of sizes, and a score for each design."""

from functools import reduce

import numpy as np

from storage_xl.core.plant.model import OFF
from storage_xl.core.search import SETTLED
from storage_xl.core.search_space import Scored, Space
from storage_xl.core.units import HOURS_PER_YEAR, Floats
from storage_xl.studies.offgrid.components.assets import ROW
from storage_xl.studies.offgrid.components.equipment import BATTERY, GENERATOR
from storage_xl.studies.offgrid.sizing import limits
from storage_xl.studies.offgrid.sizing.bounds import Bounds
from storage_xl.studies.offgrid.sizing.design import Design, design_of
from storage_xl.studies.offgrid.sizing.operation import Operation, SetPoints
from storage_xl.studies.offgrid.sizing.rules import output_per_kw
from storage_xl.studies.offgrid.sizing.set_points import Range, set_point_ranges

_TIE_BREAK = 1e-9  # of the cost, for each likely size bought: what is free is still not bought without need
_HAIR = 1e-4  # of a year's load
_LIKELY_BATTERY_HOURS = 12
_MOST_TIMES_THE_BATTERY = 100  # the likely size of a store whose energy costs next to nothing
_FIRST_SET = ROW[GENERATOR]


class Scoring:
    """A point of the space holds the sizes, of one phase if there are several, and then the set points to be chosen.

    Args:
        operation: Runs the designs.
        bounds: Of the sizes.
        ranges: Of the set points, if not those that the inputs allow.
        least_capital: Whether the cost to be made least is the first capital, and not that of a kWh.
    """

    def __init__(
        self, operation: Operation, bounds: Bounds, ranges: dict[str, Range] | None = None, least_capital: bool = False
    ) -> None:
        self.operation, self.bounds, self._least_capital = operation, bounds, least_capital
        site, rules, assets, user_limits = operation.site, operation.rules, operation.assets, operation.microgrid.limits
        peak_kw, mean_kw = _peak_and_mean_kw(operation)
        likely = _likely_sizes(operation, peak_kw, mean_kw)
        for asset, row in zip(assets.sources, assets.source_rows, strict=True):
            if not output_per_kw(asset, site).any():
                bounds = bounds.up_to(row, bounds.least[row])

        # A generator that only follows the load is of no use beyond the peak, with the reserve if that must be met.
        must_meet_reserve = rules.has_reserve and user_limits.max_capacity_shortage is not None
        charges_for_quiet_hours = rules.sets[0].min_load and (operation.simulation.timeline.schedule == OFF).any()
        if not rules.cycle_charging and not charges_for_quiet_hours:
            useful_kw = peak_kw * (1 + rules.reserve_load * must_meet_reserve)
            useful_kw *= 2 / rules.rectifier_efficiency if rules.has_dc_demand else 1  # ample for any idle draw
            bounds = bounds.up_to(_FIRST_SET, float(bounds.covering(_FIRST_SET, useful_kw)))
        self._largest_generator_kw = bounds.most[_FIRST_SET]
        # If its size changes nothing else, it is trimmed to the most that is left to it.
        self._trims = (
            rules.generator_leaves_battery_alone
            and len(rules.sets) == 1
            and not rules.sets[0].runs_separately
            and not must_meet_reserve
            and bounds.most[_FIRST_SET] > bounds.least[_FIRST_SET]
        )
        # If all must be served as well, that is its size, and it needs no search.
        self._derives = self._trims and user_limits.max_unmet_fraction == 0
        if self._derives:
            bounds = bounds.up_to(_FIRST_SET, bounds.least[_FIRST_SET])

        ranges = set_point_ranges(operation.microgrid, site, bounds) if ranges is None else ranges
        self._fixed = {name: each.plainest for name, each in ranges.items() if each.plainest == each.furthest}
        self._searched = [name for name in ranges if name not in self._fixed]
        plainest, furthest = np.array([ranges[name] for name in self._searched]).reshape(-1, 2).T
        self._ratings, self._leaning = len(likely), np.r_[np.ones(len(likely)), np.sign(furthest - plainest)][:, None]
        self.space = Space(
            least=np.r_[bounds.least, np.minimum(plainest, furthest)],
            most=np.r_[bounds.most, np.maximum(plainest, furthest)],
            unit=np.r_[bounds.unit, np.zeros(plainest.size)],
            scale=np.r_[likely, np.abs(furthest - plainest)],
            settings=plainest.size,
            wholes=tuple(tuple(assets.rows(asset)) for asset in assets.stores),
        )

    @property
    def settled(self) -> float:
        """Caps and daily plans make each design slow and the cost flat near its least, so the search stops sooner."""
        grid = self.operation.site.grid
        plans_daily = grid is not None and grid.supply.tariff.spot_part is not None
        return 5e-4 if plans_daily or "peak_shaving" in self._searched else SETTLED

    def _set_points(self, points: Floats) -> SetPoints:
        return self._fixed | dict(zip(self._searched, points[self._ratings :], strict=True))

    def sizes(self, points: Floats) -> Floats:
        """By phase, rating and design. Later phases keep their known sizes, but nothing is taken away."""
        phase, sizes = self.operation.phase, points[: self._ratings]
        if phase is None:
            return sizes[None]
        all_phases = np.repeat(phase.sizes[..., None], sizes.shape[1], axis=2)
        all_phases[phase.number] = sizes
        all_phases[phase.number + 1 :] = np.maximum(all_phases[phase.number + 1 :], sizes)
        return all_phases

    def score(self, points: Floats) -> Scored:
        """The points with their generators trimmed, each one's cost per kWh served, and how badly it fails."""
        operation, generator_kw = self.operation, points[_FIRST_SET]
        if self._derives:
            generator_kw[:] = self._largest_generator_kw
        run = operation.run(self.sizes(points), self._set_points(points))
        if self._trims:
            needed_kw = run.peak_need_kw
            if operation.site.peak_kw:
                needed_kw = np.maximum(needed_kw, limits.peak_left_to_first_set_kw(operation, run).max(axis=0))
            generator_kw[:] = np.minimum(generator_kw, self.bounds.covering(_FIRST_SET, needed_kw))
        breach = reduce(np.add, limits.breaches(operation, run, generator_kw).values())
        if self._least_capital:
            cost = operation.costing.ledger.first_capital(self.sizes(points))
        else:
            cost = operation.costing.cost_per_kwh_served(self.sizes(points), run.usage)
        # Among equals, the smaller plant wins, and the plainer set point.
        bulk = (self._leaning * np.arcsinh(points / self.space.scale[:, None])).sum(axis=0)
        return Scored(points, cost + (np.abs(cost) + 1e-9) * _TIE_BREAK * bulk, breach)

    def telling_years(self, point: Floats) -> tuple[int, set[int]]:
        """For one plant: the weather year that is most like the mean, and the worst for each limit that it breaks.

        A limit that is missed by a hair, as by one hour's peak, does not count: a small change will mend that.
        """
        column = point[:, None]
        run = self.operation.run(self.sizes(column), self._set_points(column))
        years = run.by_weather
        left_kwh = (years.generated_kwh + years.bought_kwh + years.unmet_kwh).sum(axis=(1, 2))
        typical = int(np.abs(left_kwh - left_kwh.mean()).argmin())
        shortfalls = {
            "max_unmet_fraction": years.unmet_fraction,
            "max_capacity_shortage": years.shortage_fraction,
            "max_outage_hours": years.outage_hours,
            "min_renewable_share": 1 - years.renewable_share,
        }
        missed_by = limits.breaches(self.operation, run)
        broken = [name for name in shortfalls if name in missed_by and missed_by[name][0] > _HAIR]
        return typical, {int(shortfalls[name].max(axis=(1, 2)).argmax()) for name in broken}

    def design(self, point: Floats) -> Design:
        return design_of(self.operation, point[None, : self._ratings], self._set_points(point))


def _peak_and_mean_kw(operation: Operation) -> tuple[float, float]:
    """Of the load, in the simulated year in which each is highest."""
    site, timeline, years = operation.site, operation.simulation.timeline, operation.years
    scale = operation.simulated(operation.load_scale)[:, 0]
    pump_kw = operation.rules.deferrable_kw * operation.simulated(operation.ageing.growth)[:, 0]
    peaks_kw = timeline.load_shapes_kw.max(axis=0)[years] if timeline.changes_shape else site.load_kw.max()
    peak_kw = max((peaks_kw * scale + pump_kw).max(), limits.peak_required_kw(operation).max())
    return float(peak_kw), float(((site.load_kw.mean() or np.mean(peaks_kw) / 2) * scale + pump_kw).max())


def _likely_sizes(operation: Operation, peak_kw: float, mean_kw: float) -> Floats:
    """By rating: the scale on which the search moves."""
    assets, load_kwh = operation.assets, mean_kw * HOURS_PER_YEAR
    likely = np.full(len(assets.ratings), peak_kw / 2)
    likely[ROW[BATTERY]] = load_kwh / (HOURS_PER_YEAR / _LIKELY_BATTERY_HOURS)
    for asset, row in zip(assets.sources, assets.source_rows, strict=True):
        likely[row] = load_kwh / 2 / HOURS_PER_YEAR / (output_per_kw(asset, operation.site).mean() or 1.0)
    battery_price = operation.microgrid.battery.equipment.capital_per_size
    for store in assets.stores:
        times = np.clip(battery_price / (store.technology.price or 1e-9), 1, _MOST_TIMES_THE_BATTERY)
        likely[assets.row(store)] = likely[ROW[BATTERY]] * times
    return likely
