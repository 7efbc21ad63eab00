"""The exact mix of least cost, with each technology's own losses, and its cost against more generation."""

import math
import time
from dataclasses import dataclass, replace

import numpy as np

from storage_xl import progress
from storage_xl.core.levels import growth_needed
from storage_xl.core.network import Plan
from storage_xl.core.network.one_bus import OneBus
from storage_xl.core.network.optimum import MOST_BYTES, Optimiser, Unfinished
from storage_xl.core.network.programme import Infeasible, OutOfTime, SolverFailed
from storage_xl.core.units import HOURS_PER_YEAR
from storage_xl.results import Results, percent
from storage_xl.studies.mix.costs import Economics
from storage_xl.studies.mix.supply import Case

_SHARE_OF_THE_LIMIT = 0.2  # for the least time that one optimum can take: most take three times that
_BESIDE_THE_BEST = (0.8, 1.25, 1.6)  # times the best generation
_ABOVE_THE_LEAST = 1.02  # at the very least that is enough, only the most efficient store will do


@dataclass(frozen=True)
class Overbuilt:
    """The generation times `growth`. Costs are yearly."""

    growth: float
    generation_cost: float
    storage_cost: float

    @property
    def total_cost(self) -> float:
        return self.generation_cost + self.storage_cost


@dataclass(frozen=True)
class Optimum:
    """Without a `plan`, either the generation is too little for every technology, or a warning says why."""

    plan: Plan | None
    gap: float | None = None  # if time ran out: the most that a cheaper mix could save, as a share
    is_enough: bool = True
    least_growth: float | None = None  # of the generation, for the most efficient technology
    overbuilt: tuple[Overbuilt, ...] = ()


def find_optimum(economics: Economics, case: Case, results: Results) -> Optimum:
    assert case.generation_kw is not None and case.load_kw is not None
    stores = [economics.storage(each) for each in economics.in_use]
    limit_seconds = economics.time_limit_seconds or math.inf
    bus = OneBus(case.generation_kw, case.load_kw, case.store.step_hours, stores, case.store.charge_limit).shortened()
    is_enough, least_growth = bus.is_enough(), _least_growth(bus)
    bus = _within_limits(bus, limit_seconds, results)
    optimiser = Optimiser(time.monotonic() + limit_seconds)
    plan, gap = _plan(bus, optimiser, results) if is_enough else (None, None)
    found = Optimum(plan, gap, is_enough, least_growth)
    if not economics.generation_price or least_growth is None:
        return found
    yearly_cost = economics.generation_price * float(case.generation_kw.mean()) * HOURS_PER_YEAR
    try:
        return replace(found, overbuilt=_overbuilt(bus, optimiser, yearly_cost, found))
    except (OutOfTime, Infeasible, SolverFailed) as failure:
        results.warnings.append(f"The cost against more generation is not shown. {_why(failure)}")
        return found


def _least_growth(bus: OneBus) -> float | None:
    best = max(bus.stores, key=lambda storage: storage.round_trip).store(bus.step_hours, bus.charge_limit_kw)
    if bus.generation_kw.sum() <= 0:
        return None
    too_little = float(bus.load_kw.sum() / bus.generation_kw.sum()) / 2
    factor = growth_needed(too_little * bus.generation_kw, bus.load_kw, best)
    return None if factor is None else too_little * factor


def _within_limits(bus: OneBus, limit_seconds: float, results: Results) -> OneBus:
    seconds, memory_bytes = bus.work()
    steps = math.ceil(max(seconds / (_SHARE_OF_THE_LIMIT * limit_seconds), memory_bytes / MOST_BYTES))
    if steps <= 1:
        return bus
    day = max(round(24 / bus.step_hours), 1)
    steps = min(next((count for count in range(steps, day) if day % count == 0), day), bus.load_kw.size)
    if steps > 1:
        results.warnings.append(
            f"With so many steps, the least-cost mix was found from means of {steps * bus.step_hours:.3g} hours. "
            "They hide shorter peaks, so its power and cost are on the low side. Raise time_limit_seconds, or give "
            "fewer years."
        )
    return bus.averaged(steps)


def _plan(bus: OneBus, optimiser: Optimiser, results: Results) -> tuple[Plan | None, float | None]:
    progress.report("Finding the least-cost mix")
    try:
        return bus.plan(optimiser), None
    except (OutOfTime, Infeasible, SolverFailed) as failure:
        if not isinstance(failure, Unfinished) or failure.plan is None:
            results.warnings.append(
                f"The least-cost mix was not found, and Lamont's may cost several times as much. {_why(failure)}"
            )
            return None, None
        cost = failure.plan.total_cost
        gap = max(1 - failure.least_cost / cost, 0.0) if cost else 0.0
        results.warnings.append(f"This mix meets the load, but one may be {percent(gap)} cheaper. {_why(failure)}")
        return failure.plan, gap


def _why(failure: Exception) -> str:
    if isinstance(failure, OutOfTime):
        return "The optimiser reached its time limit. Raise time_limit_seconds."
    return (
        "The optimiser could not solve this case reliably. Is the generation only just enough, or a price many "
        "powers of ten from the others?"
    )


def _overbuilt(bus: OneBus, optimiser: Optimiser, yearly_cost: float, found: Optimum) -> tuple[Overbuilt, ...]:
    """The best generation, that which was given, and a few more around them."""
    assert found.least_growth is not None
    progress.report("Finding the generation of least cost")
    best, storage_cost = bus.best_growth(optimiser, yearly_cost, found.least_growth)
    costs = {} if found.plan is None else {1.0: found.plan.total_cost}
    costs.setdefault(best, storage_cost)
    for factor in _BESIDE_THE_BEST:
        growth = max(factor * best, _ABOVE_THE_LEAST * found.least_growth)
        if not np.isclose(growth, list(costs), rtol=0.03).any():
            progress.report(f"Trying {growth:.2f} times the generation")
            costs[growth] = bus.plan(optimiser, growth).total_cost
    return tuple(Overbuilt(growth, growth * yearly_cost, costs[growth]) for growth in sorted(costs))
