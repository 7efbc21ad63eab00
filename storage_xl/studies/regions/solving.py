"""Running both methods, and saying why when one finds no plan."""

import math
import time
from dataclasses import dataclass

import numpy as np

from storage_xl import progress
from storage_xl.core.network import Line, Network, Plan, Source, Storage, optimum
from storage_xl.core.network.estimate import Estimator, Hosts, estimate
from storage_xl.core.network.programme import Infeasible, OutOfTime, SolverFailed
from storage_xl.errors import InputError
from storage_xl.results import Results, percent, rounded
from storage_xl.studies.regions.building import Case
from storage_xl.studies.regions.checks import limit_name
from storage_xl.studies.regions.inputs import Question

_SHORT_WAIT_SECONDS = 60  # a run this short is always tried, for its best plan so far
_SECONDS_BETWEEN_REPORTS = 1.0
_SMALLER = "set a longer optimise_step_hours, or use the method estimate with compare_methods off"
_TABLES = {Source: "sources", Storage: "storage", Line: "lines"}


@dataclass
class Outcome:
    """A method's plan, and where there are lines to judge, its plan without them. None is not known."""

    plan: Plan
    apart: Plan | None = None
    needs_lines: bool = False
    break_even_price: float | None = None
    gap: float | None = None  # if time ran out: the most that a cheaper plan could save, as a share of the cost
    estimated_by: tuple[Estimator, Hosts] | None = None


class _NoPlan(Exception):
    """The reason, and the input that would mend it."""

    def __init__(self, reason: str, name: str) -> None:
        self.reason, self.name = reason, name


def run_methods(question: Question, case: Case, results: Results) -> dict[str, Outcome]:
    """Outcomes by method. The chosen method must succeed; the other's failure is only a warning."""
    outcomes = {}
    for method in question.methods:
        try:
            if method == "estimate":
                outcomes[method] = _estimate(case.for_estimate, results)
            else:
                limit_seconds = question.timing.time_limit_seconds or math.inf
                outcomes[method] = _Optimising(case.for_optimiser, limit_seconds, results).outcome()
        except _NoPlan as failure:
            if method == question.method:
                raise InputError(failure.reason, failure.name) from None
            results.warnings.append(f"The methods are not compared. {failure.reason}")
    return outcomes


def _estimate(network: Network, results: Results) -> Outcome:
    progress.report("Estimating")
    estimator = Estimator(network)
    hosts = estimator.best()
    plan = estimator.plan(hosts)
    if hosts is None or plan is None:
        raise _NoPlan(
            "The estimate finds no plan: it serves each load from one source and one store, and for some load "
            "no such pair exists within the limits. The method optimise can share a load among several, "
            "and names the limit if that fails too.",
            "method",
        )
    if not estimator.is_exhaustive:
        results.notes.append(
            "With this many regions the estimate does not try every way to share out the loads, "
            "so a cheaper one may exist."
        )
    outcome = Outcome(plan, estimated_by=(estimator, hosts))
    if network.lines:
        outcome.apart = estimate(network.apart())
        outcome.needs_lines = outcome.apart is None
    if outcome.apart is not None:
        outcome.break_even_price = estimator.break_even_price(outcome.apart.total_cost)
    return outcome


class _Optimising:
    """The optimiser's work on one network, within one time limit."""

    def __init__(self, network: Network, limit_seconds: float, results: Results) -> None:
        self.network, self.limit_seconds, self.results = network, limit_seconds, results
        self.optimiser = optimum.Optimiser(time.monotonic() + limit_seconds, self._report_gap)
        self._doing, self._reported_at = "", 0.0

    def outcome(self) -> Outcome:
        self._refuse_if_too_large()
        self._begin(f"Optimising {self.network.steps:,} time steps")
        try:
            best = self.optimiser.optimum(self.network)
        except Infeasible:
            raise self._why_infeasible() from None
        except optimum.Unfinished as unfinished:
            return self._best_so_far(unfinished)
        except OutOfTime:
            raise self._out_of_time("was") from None
        except SolverFailed as failure:
            raise _NoPlan(
                f"The optimiser could not solve this case reliably ({failure}). Look for a load, price or profile "
                "that is many powers of ten from the others, and check its unit.",
                "method",
            ) from None
        outcome = Outcome(best.plan)
        try:
            self._judge_lines(best, outcome)
        except (OutOfTime, SolverFailed) as failure:
            missing = "price" if outcome.apart else "saving and price"
            cause = f"failed ({failure})" if str(failure) else f"reached its {self._time_limit}"
            self.results.warnings.append(
                f"The optimised plan is complete, but the lines' break-even {missing} could not be given: "
                f"the optimiser {cause}."
            )
        return outcome

    @property
    def _time_limit(self) -> str:
        return f"time limit of {self.limit_seconds:g} seconds"

    @property
    def _size(self) -> str:
        network = self.network
        return (
            f"Its work grows with the time steps ({network.steps:,}), and steeply with the stores "
            f"({len(network.stores)}) and lines ({len(network.lines)})."
        )

    def _begin(self, doing: str) -> None:
        self._doing, self._reported_at = doing, time.monotonic()
        progress.report(doing)

    def _report_gap(self, gap: float) -> None:
        if time.monotonic() >= self._reported_at + _SECONDS_BETWEEN_REPORTS:
            self._reported_at = time.monotonic()
            progress.report(f"{self._doing}: the gap is {rounded(100 * min(gap, 1), 2)}%")

    def _refuse_if_too_large(self) -> None:
        seconds, memory_bytes = optimum.work(self.network)
        if memory_bytes > optimum.MOST_BYTES:
            raise _NoPlan(
                f"The optimiser would need about {rounded(memory_bytes / 1e9, 2)} GB of memory, and takes at most "
                f"{optimum.MOST_BYTES / 1e9:g}. {self._size} Give fewer years, {_SMALLER}.",
                "optimise_step_hours",
            )
        if seconds > self.limit_seconds > _SHORT_WAIT_SECONDS or seconds > 10 * self.limit_seconds:
            raise self._out_of_time(f"needs {rounded(seconds, 1)} seconds at the least, and would be")

    def _out_of_time(self, verb: str) -> _NoPlan:
        return _NoPlan(
            f"The optimiser {verb} stopped by its {self._time_limit}, with no plan. {self._size} "
            f"Raise time_limit_seconds, {_SMALLER}.",
            "time_limit_seconds",
        )

    def _best_so_far(self, unfinished: optimum.Unfinished) -> Outcome:
        plans = [plan for plan in (unfinished.plan, estimate(self.network)) if plan is not None]
        if not plans:
            raise self._out_of_time("was") from None
        plan = min(plans, key=lambda plan: plan.total_cost)
        gap = max(1 - unfinished.least_cost / plan.total_cost, 0.0) if plan.total_cost else 0.0
        self.results.warnings.append(
            f"The optimiser was stopped by its {self._time_limit}. Its best plan so far meets the load, with an "
            f"optimality gap of {rounded(100 * gap, 2)}%: the least-cost plan may be cheaper by that much, and of "
            "other sizes. Raise time_limit_seconds, or set a longer optimise_step_hours."
        )
        return Outcome(plan, gap=gap)

    def _judge_lines(self, best: optimum.Optimum, outcome: Outcome) -> None:
        if not self.network.lines:
            return
        self._begin("Optimising without the lines")
        try:
            apart = self.optimiser.optimum(self.network.apart()) if best.plan.line_kw.any() else best
        except Infeasible:
            outcome.needs_lines = True
            return
        outcome.apart = apart.plan
        self._begin("Finding the lines' break-even price")
        outcome.break_even_price = self.optimiser.break_even_price(self.network, apart)

    def _why_infeasible(self) -> _NoPlan:
        self._begin("Finding why no plan meets the load")
        network, opening = self.network, "No plan can meet the load."
        try:
            found = self.optimiser.shortfall(network)
        except (OutOfTime, SolverFailed):
            return _NoPlan(f"{opening} Raise or clear the limits on sources, storage and lines.", "sources")
        short = [name for name, unmet in zip(network.regions, found.unmet_kw, strict=True) if unmet.any()]
        share = found.unmet_kw.sum() / network.load_kw.sum()
        opening += f" At best {percent(share)} of all load goes unmet, in {', '.join(short)}."
        if not found.limiting:
            hour = int(np.argmax(found.unmet_kw.any(axis=0))) * network.step_hours
            return _NoPlan(
                f"{opening} At hour {hour:g} no source gives anything there, and no store is within reach. "
                "Add a storage technology, a source or a line.",
                "storage",
            )
        limits = "; or ".join(limit_name(part, network) for part in found.limiting)
        return _NoPlan(f"{opening} Raise or clear {limits}.", _TABLES[type(found.limiting[0])])
