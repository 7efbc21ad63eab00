"""The least-cost plan, the worth of lines, and why there may be no plan."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from storage_xl.core.network import simplex, tidying
from storage_xl.core.network.model import Line, Network, Plan, Source, Storage
from storage_xl.core.network.programme import Budget, Infeasible, OutOfTime, Programme, Solution, SolverFailed
from storage_xl.core.units import Floats

MOST_BYTES = 2e9  # of memory, for one optimum
_SLIVER = 1e-4  # of the smallest mean load: the first stretch of line, whose worth is the break-even price
_MOST_FOR_SIMPLEX = 5_000  # variables: it solves these in a second or two
_MOST_FOR_SECOND_TRY = 200_000  # variables: the simplex method holds about 2.5 kB for each
_UNMET = 1e-6  # of the unit of power
_EARNS = 1e-4  # steps of load that one more unit of a size would serve


@dataclass(frozen=True)
class Shortfall:
    """The least load that must go unmet, by region and step, and the parts whose limits cause that."""

    unmet_kw: Floats
    limiting: tuple[Source | Storage | Line, ...]


@dataclass(frozen=True)
class Optimum:
    """The plan of least cost, and the solution of each group of regions from which it was made."""

    plan: Plan
    solved: tuple[tuple[Programme, Solution], ...]


class Unfinished(OutOfTime):
    """The time ran out. `plan` meets the load, if there is one yet, and no plan costs less than `least_cost`."""

    def __init__(self, plan: Plan | None, least_cost: float) -> None:
        super().__init__()
        self.plan, self.least_cost = plan, least_cost


@dataclass(frozen=True)
class Optimiser:
    """`deadline` is a reading of `time.monotonic`. `watcher` is told the gap left, as a share of the cost."""

    deadline: float = math.inf
    watcher: Callable[[float], None] | None = None

    def optimum(self, network: Network) -> Optimum:
        """Raises Infeasible, SolverFailed, or OutOfTime: Unfinished once work has begun."""
        if time.monotonic() >= self.deadline:
            raise OutOfTime
        programmes = _programmes(network)
        if not all(programme.sizes for programme in programmes):
            raise Infeasible
        solutions: list[Solution] = []
        for programme in programmes:
            try:
                solutions.append(self._solve(programme))
            except OutOfTime as stopped:
                raise _unfinished(programmes, [*solutions, *filter(None, [stopped.so_far])]) from None
        plan = _plan(programmes, solutions)
        if any(map(_is_long, programmes)):
            tidying.stop_waste(plan)
        if not tidying.meets_load(plan):
            raise SolverFailed("its plan leaves load unmet")
        return Optimum(plan, tuple(zip(programmes, solutions, strict=True)))

    def break_even_price(self, network: Network, apart: Optimum) -> float:
        """The price per kW and km, the same on every line, above which the optimum builds none.

        The least cost is convex in the amount of line, so the first sliver is worth the most. Its worth is the
        shadow price of a budget that allows only that much. `apart`, the optimum with no line, is nearly the answer.
        """
        programme = Programme(network.at_line_price(0.0), range(len(network.regions)))
        shortest_km = min(line.charged_km for line in network.lines)
        lengths_km = [size.part.charged_km if isinstance(size.part, Line) else 0.0 for size in programme.sizes]
        means = programme.load.mean(axis=1)
        programme.budget = Budget(np.array(lengths_km) / shortest_km, _SLIVER * means[means > 0].min())
        solution = self._solve(programme, near=programme.gathered(apart.solved))
        return max(0.0, solution.budget_price / shortest_km)

    def shortfall(self, network: Network) -> Shortfall:
        """Why a network is infeasible: what stays unmet when everything is free."""
        programme = Programme(network, range(len(network.regions)), with_unmet=True)
        programme.sizes = [size._replace(price=0.0) for size in programme.sizes]
        programme.running_prices[programme.unmet_variables :] = 0.0
        solution = self._solve(programme)
        unmet = solution.running[: len(network.regions)]
        at_limit = solution.sizes >= programme.most * (1 - 1e-4)
        limits = at_limit & (programme.earnings(solution.shadow_prices) > _EARNS)
        limiting = tuple(programme.sizes[number].part for number in np.flatnonzero(limits))
        return Shortfall(np.where(unmet > _UNMET, unmet, 0.0) * programme.unit_kw, limiting)

    def _solve(self, programme: Programme, near: Solution | None = None) -> Solution:
        if not _is_long(programme):
            return simplex.solve(programme, self.deadline)
        from storage_xl.core.network import interior

        try:
            return interior.solve(programme, self.deadline, self.watcher, near)
        except (Infeasible, SolverFailed):
            if near is not None:
                return self._solve(programme)
            # The method proves neither, so ask outright whether load must go unmet.
            if not programme.unmet_variables and self.shortfall(programme.network).unmet_kw.any():
                raise Infeasible from None
            if _variables(programme) > _MOST_FOR_SECOND_TRY:
                raise SolverFailed("it does not converge") from None
        return simplex.solve(programme, self.deadline)


def work(network: Network) -> tuple[float, float]:
    """The seconds that a quick computer would need for the plan at the least, and about the bytes that any would."""
    programmes = list(filter(_is_long, _programmes(network)))
    if not programmes:
        return 0.0, 0.0
    from storage_xl.core.network import interior

    seconds, memory = zip(*map(interior.work, programmes), strict=True)
    return sum(seconds), max(memory)


def _programmes(network: Network) -> list[Programme]:
    return [Programme(network, group) for group in network.groups()]


def _variables(programme: Programme) -> int:
    return programme.steps * programme.now.shape[1]


def _is_long(programme: Programme) -> bool:
    return _variables(programme) > _MOST_FOR_SIMPLEX and programme.steps > 2


def _plan(programmes: list[Programme], solutions: list[Solution]) -> Plan:
    plan = Plan.empty(programmes[0].network)
    for programme, solution in zip(programmes, solutions, strict=True):
        programme.fill(plan, solution)
    return plan


def _unfinished(programmes: list[Programme], solutions: list[Solution]) -> Unfinished:
    least_cost = 0.0
    for number, programme in enumerate(programmes):
        # Before a solver has a better guess: power is equally dear at all times.
        guesses = [np.full((len(programme.now), programme.steps), programme.prices.max())]
        guesses += [solution.shadow_prices for solution in solutions[number : number + 1]]
        least_cost += max(map(programme.least_possible_cost, guesses))
    if len(solutions) < len(programmes):
        return Unfinished(None, least_cost)
    plan = tidying.grown_to_load(_plan(programmes, solutions))
    tidying.stop_waste(plan)
    return Unfinished(plan if tidying.meets_load(plan) and tidying.keeps_limits(plan) else None, least_cost)
