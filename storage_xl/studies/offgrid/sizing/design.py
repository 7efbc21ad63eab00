"""One plant: its sizes, what it does and what it costs."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from storage_xl.core.plant.economics import Costs, Use
from storage_xl.core.plant.model import Plant, Rules, Timeline
from storage_xl.core.plant.totals import Totals, Trajectory
from storage_xl.core.units import Floats
from storage_xl.studies.offgrid.components.assets import ROW
from storage_xl.studies.offgrid.components.equipment import CONVERTER, KINDS, OTHER_SOURCE, STORE, Kind
from storage_xl.studies.offgrid.components.microgrid import Microgrid
from storage_xl.studies.offgrid.site import Site
from storage_xl.studies.offgrid.sizing import inventory, limits
from storage_xl.studies.offgrid.sizing.bounds import Sizes
from storage_xl.studies.offgrid.sizing.costing import Costing, Usage
from storage_xl.studies.offgrid.sizing.operation import ROUNDING, Operation, Run, SetPoints
from storage_xl.studies.offgrid.sizing.record import Record, record_of
from storage_xl.studies.offgrid.sizing.years import Years, beyond_rounding


class Plan(NamedTuple):
    """A design apart from its site, to be tried on another. The fields are as those of `Design`."""

    ratings: Floats
    build_years: tuple[int, ...]
    has_converter: bool
    strategy: str
    set_points: SetPoints
    price: float | None


@dataclass(frozen=True, eq=False)
class Design:
    """A plant on its site.

    Attributes:
        ratings: Its sizes, by phase and by the ratings of `Assets`, each with all that was bought before.
        make_record: Simulates it step by step. That waits until it is needed, as most cases of a study never need it.
        make_usage: From other totals than the mean weather's, such as one year's.
        worst_year: The project year, from 1, with the most unmet load, or else the most fuel.
        breaches: The names of the limits that it breaks.
        price: All in. It takes the place of the first capital of the assets of Inputs, and of the fixed capital cost.
        at_once: Of a plant built in phases, the best one that is built all at once.
    """

    microgrid: Microgrid
    costing: Costing
    rules: Rules
    ratings: Floats
    has_converter: bool
    run: Run
    make_record: Callable[[], Record]
    make_usage: Callable[[Totals], Usage] | None = None
    set_points: SetPoints = field(default_factory=dict)
    worst_year: int = 1
    breaches: tuple[str, ...] = ()
    price: float | None = None
    at_once: "Design | None" = None

    # What it is.

    @cached_property
    def assets(self) -> tuple[inventory.SizedAsset, ...]:
        """Each that the plant has or might have had: those of Inputs, and then the rows of the tables."""
        return inventory.sized_assets(self)

    @cached_property
    def purchases(self) -> tuple[inventory.Purchase, ...]:
        """What the costs are worked out from: one for each rating that has a size."""
        return inventory.purchases(self)

    @cached_property
    def phases(self) -> tuple[inventory.Addition, ...]:
        """One for each build year."""
        return inventory.additions(self)

    @property
    def plan(self) -> Plan:
        return Plan(
            self.ratings, self.costing.build_years, self.has_converter, self.strategy, self.set_points, self.price
        )

    def phase_in(self, year: int) -> int:
        """Which phase stands in a project year, counted from 1."""
        return sum(built < year for built in self.costing.build_years) - 1

    def size_of(self, kind: Kind, phase: int = 0) -> float:
        """The sum over its assets."""
        assets = self.costing.assets
        return float(sum(self.ratings[phase, assets.row(asset)] for asset in assets.all if asset.kind is kind))

    @cached_property
    def sizes(self) -> Sizes:
        """The sums over each kind, in the first phase. A converter that is not rated has the size 0."""
        return Sizes(*map(self.size_of, KINDS))

    @property
    def input_sizes(self) -> Sizes:
        """Of the assets of Inputs alone, in the first phase, as `evaluate` takes them."""
        sizes = Sizes(*self.ratings[0, : len(KINDS)].tolist())
        return sizes if self.has_converter else sizes.with_size(CONVERTER, math.inf)

    @property
    def at_upper_bound(self) -> set[Kind]:
        """Of the assets of Inputs, what becomes as large as it may be, where there was a choice."""
        return {each.kind for each in self.assets if each.at_upper_bound and each.asset.place is None}

    # What it does.

    @cached_property
    def _record(self) -> Record:
        return self.make_record()

    @property
    def site(self) -> Site:
        """Where a short series runs differently each time that it comes round, this has it repeated for a year."""
        return self._record.site

    @property
    def timeline(self) -> Timeline:
        return self._record.timeline

    @property
    def first(self) -> Trajectory:
        """Every step of the site's series in the first project year."""
        return self._record.first

    @property
    def worst(self) -> Trajectory:
        """The same in `worst_year`."""
        return self._record.worst

    @property
    def strategy(self) -> str:
        return "cycle_charging" if self.rules.cycle_charging else "load_following"

    @cached_property
    def years(self) -> Years:
        """By project year, in the mean weather. Where nothing changes there is only one."""
        return Years.of(self.run.pooled.changed(lambda sums: sums[..., 0]), self.costing, self.rules)

    @cached_property
    def weather_years(self) -> Years:
        """By weather year, in the hardest project year."""
        return Years.of(
            self.run.by_weather.changed(lambda sums: sums[..., self.worst_year - 1, 0]), self.costing, self.rules
        )

    @property
    def load_scale(self) -> Floats:
        """By project year."""
        return np.ravel(self.run.plant.load_scale)

    @property
    def first_plant(self) -> Plant:
        return self.run.plant.at((0, 0))

    @property
    def worst_capacity_kwh(self) -> float:
        return float(self.run.plant.at((self.worst_year - 1, 0)).battery_kwh)

    @property
    def unmet_fraction(self) -> float:
        """As its limit is judged: in the worst year."""
        return float(beyond_rounding(limits.judged(self.microgrid.limits, self.run).unmet_fraction).max())

    @property
    def capacity_shortage_fraction(self) -> float:
        """As its limit is judged: in the worst year."""
        return float(beyond_rounding(limits.judged(self.microgrid.limits, self.run).shortage_fraction).max())

    @property
    def renewable_share(self) -> float:
        """In the first project year, as are the next four."""
        return float(self.years.renewable_share[0])

    @property
    def generator_hours(self) -> float:
        """A year, with one set or more running."""
        return self._yearly_hours(self.first.running_kw > 0)

    @property
    def generator_set_hours(self) -> float:
        """A year, summed over the sets."""
        return sum(map(self.set_hours, range(len(self.rules.sets))))

    @property
    def generator_starts(self) -> float:
        """A year, summed over the generators."""
        return sum(map(self.starts, range(len(self.rules.sets))))

    def running_hours(self, number: int) -> float:
        """Of one generator, with one of its like sets or more running."""
        return self._yearly_hours(self.first.by_set_running_kw[number] > 0)

    def set_hours(self, number: int) -> float:
        """Of one generator, summed over its like sets."""
        running_kw = self.first.by_set_running_kw[number]
        set_kw = self.rules.sets[number].unit_kw or running_kw.max() or 1.0
        return self._yearly_hours(np.ceil(running_kw / set_kw - 1e-9))

    def starts(self, number: int) -> float:
        """How often one generator starts from rest. A series that ends as it starts runs on over its end."""
        is_on = self.first.by_set_running_kw[number] > 0
        was_on = np.r_[is_on[-1] and self.rules.initial_soc < 0, is_on[:-1]]
        return float((is_on & ~was_on).sum() * self.site.per_year)

    @property
    def outage_hours(self) -> float | None:
        """As its limit is judged: in the worst year. They are counted only where there is such a limit."""
        if self.microgrid.limits.max_outage_hours is None:
            return None
        return float(limits.judged(self.microgrid.limits, self.run).outage_hours.max())

    @property
    def excess_stored_share(self) -> float:
        """Of the sources' output above the load, the share that is not spilled."""
        steps = self.first
        excess_kw = np.maximum(steps.renewable_kw - steps.load_kw - steps.idle_kw, 0)
        return float(np.maximum(excess_kw - steps.spilled_kw - steps.sold_kw, 0).sum() / (excess_kw.sum() or 1))

    def _yearly_hours(self, count_by_step: np.ndarray) -> float:
        return float(count_by_step.sum() * self.site.step_hours * self.site.per_year)

    def in_weather_year(self, position: int) -> "Design":
        """With the totals and costs that it would have if every year had this weather. Its steps stay the same."""
        assert self.make_usage is not None
        totals = self.run.by_weather.changed(lambda sums: sums[:, position])
        alone = totals.changed(lambda sums: sums[:, None])
        return replace(self, run=replace(self.run, usage=self.make_usage(totals), by_weather=alone, pooled=totals))

    # What it costs.

    @cached_property
    def rating_costs(self) -> list[Costs[float]]:
        """The present costs of each rating."""
        return [_summed(costs) for costs in self._present[:-1]]

    @cached_property
    def costs(self) -> dict[Kind, Costs[float]]:
        """The present costs of each of KINDS, and of any other kind that the tables have."""
        kinds = np.array([asset.kind.name for asset, _ in self.costing.assets.ratings])
        listed = [*KINDS, *(kind for kind in (OTHER_SOURCE, STORE) if kind.name in kinds)]
        return {
            kind: Costs._make(np.array(self.rating_costs)[kinds == kind.name].sum(axis=0).tolist()) for kind in listed
        }

    @cached_property
    def project_costs(self) -> Costs[float]:
        """The present costs of no asset: fixed costs, connections, grants, grid, and a price beyond the assets'."""
        return _summed(self._present[-1])

    @cached_property
    def cash_flow(self) -> Costs[Floats]:
        """Over years 0 ... N, not discounted. What is built at the start of year 6 is paid at the end of year 5."""
        return Costs._make(np.sum(self._by_year(discounted=False), axis=0))

    @property
    def present_by_year(self) -> Floats:
        """Over years 0 ... N. It sums to the net present cost, as each replacement is discounted from its own day."""
        return np.asarray(np.sum(self._present, axis=(0, 1)))

    @property
    def net_present_cost(self) -> float:
        return float(self.present_by_year.sum())

    @property
    def capital_cost(self) -> float:
        """Before any grant."""
        return float(self.cash_flow.capital[0])

    @property
    def annualised_cost(self) -> float:
        return self.net_present_cost / self.costing.ledger.annuity_factor

    def cost_per_kwh(self, basis: str = "served") -> float:
        """The levelised cost of energy, per kWh served or produced."""
        kwh = self.years.served_kwh if basis == "served" else self.years.produced_kwh
        return float(self.costing.ledger.cost_of_energy(self.net_present_cost, kwh[:, None])[0]) if kwh.any() else 0.0

    @cached_property
    def life_years(self) -> dict[Kind, float | None]:
        """Of the assets of Inputs."""
        return {kind: self.life_of(ROW[kind]) for kind in KINDS}

    def life_of(self, row: int) -> float | None:
        """Of one rating, in years. None for what is never there, or never wears out."""
        built = [year for year, size in zip(self.costing.build_years, self.ratings[:, row], strict=True) if size]
        by_year = np.broadcast_to(np.ravel(self.uses[row].wear), self.costing.ageing.years)
        wear = float(by_year[built[0] :].mean()) if built else 0.0
        return 1 / wear if wear else None

    @cached_property
    def uses(self) -> list[Use]:
        return self.costing.uses(self.ratings[..., None], self.run.usage)

    @cached_property
    def _present(self) -> list[Costs[Floats]]:
        return self._by_year(discounted=True)

    def _by_year(self, discounted: bool) -> list[Costs[Floats]]:
        grid_bill = self.run.usage.totals.grid_bill
        *ratings, project = self.costing.ledger.by_year(
            self.ratings[..., None], self.uses, grid_bill, discounted=discounted
        )
        if self.price is not None:
            replaced = (
                sum(costs.capital[0] for costs in ratings[: len(KINDS)]) + self.microgrid.project.fixed_capital_cost
            )
            project.capital[0] += self.price - replaced
        return [*ratings, project]


def design_of(operation: Operation, ratings: Floats, set_points: SetPoints) -> Design:
    """Simulate one plant in every year. Its sizes are by phase and rating."""
    sizes, set_points = ratings[..., None], {name: float(value) for name, value in set_points.items()}
    run = operation.run(sizes, set_points)
    worst_year = _hardest_year(operation, run)
    return Design(
        microgrid=operation.microgrid,
        costing=operation.costing,
        rules=operation.rules,
        ratings=ratings,
        has_converter=operation.has_converter,
        run=run,
        make_record=partial(record_of, operation, run.plant, worst_year),
        make_usage=partial(operation.usage_of, sizes, wear_per_kwh=run.wear_per_kwh),
        set_points=set_points,
        worst_year=worst_year + 1,
        breaches=tuple(name for name, share in limits.breaches(operation, run).items() if share[0] > 0),
    )


def _hardest_year(operation: Operation, run: Run) -> int:
    """Counted from 0. Unmet load counts first, then a capacity shortage that has a limit, then fuel and purchases."""
    user_limits = operation.microgrid.limits
    years = limits.judged(user_limits, run)
    shortfalls = [years.unmet_fraction] + [years.shortage_fraction] * (user_limits.max_capacity_shortage is not None)
    for shortfall in shortfalls:
        if shortfall.max() > ROUNDING:
            return int(shortfall.max(axis=0).argmax())
    return int((years.generated_kwh + years.bought_kwh + 1e-9 * years.load_kwh).max(axis=0).argmax())


def _summed(by_year: Costs[Floats]) -> Costs[float]:
    # Adding 0.0 turns a negative zero into a plain one.
    return Costs._make(float(costs.sum()) + 0.0 for costs in by_year)
