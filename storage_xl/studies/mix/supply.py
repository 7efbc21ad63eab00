"""From the sheets to a store's level: given, or made from generation and load."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from storage_xl.core.bins import ClassLimits
from storage_xl.core.levels import Store, storage_levels
from storage_xl.core.rainflow import ThroughputCurve
from storage_xl.core.units import Floats
from storage_xl.declare import Data
from storage_xl.errors import InputError, suggestion
from storage_xl.results import Results, rounded
from storage_xl.studies.mix.inputs import EXISTING, FLAT, SCENARIOS, Balance, Classes, ScenarioRow
from storage_xl.studies.timing import line_up, season_warnings, spike_warnings

Shares = dict[str, float]
_FAR_BEYOND = 30  # times


@dataclass(frozen=True)
class Case:
    """A store's level through the period. Generation and load are None where the level was given."""

    levels: Floats
    store: Store
    limits: ClassLimits
    generation_kw: Floats | None = None
    load_kw: Floats | None = None

    @cached_property
    def curve(self) -> ThroughputCurve:
        return ThroughputCurve.of(self.levels)

    @property
    def years(self) -> float:
        return self.store.years(self.levels.size)

    @property
    def typical_kw(self) -> float:
        powers_kw = self.store.bus_power(self.levels) if self.load_kw is None else self.load_kw
        return float(np.abs(powers_kw).mean())

    @property
    def excess_share(self) -> float:
        """Of the load: what is generated and neither used nor taken by the store."""
        assert self.generation_kw is not None and self.load_kw is not None
        unused = self.generation_kw - self.load_kw - self.store.bus_power(self.levels)
        return max(float(unused.sum() / self.load_kw.sum()), 0.0)


@dataclass(frozen=True)
class Supply:
    """The load and every shape of generation on one step, with the scenarios that use them."""

    load_kw: Floats
    shapes: Mapping[str, Floats]
    scenarios: Mapping[str, Shares]
    main_scenario: str | None  # None for the generation as it stands
    store: Store
    limits: ClassLimits

    @cached_property
    def main_generation_kw(self) -> Floats:
        if self.main_scenario is None:
            return self.shapes[EXISTING]
        return self.generation_kw(self.scenarios[self.main_scenario])

    def generation_kw(self, shares: Shares) -> Floats:
        total = self.load_kw.sum()
        parts = [self.shapes[name] * share * total / self.shapes[name].sum() for name, share in shares.items()]
        return np.sum(parts, axis=0)

    def case(self, generation_kw: Floats, round_trip: float | None = None) -> Case:
        store = replace(self.store, round_trip=round_trip or self.store.round_trip)
        return Case(storage_levels(generation_kw, self.load_kw, store), store, self.limits, generation_kw, self.load_kw)

    def main_case(self, round_trips: Mapping[str, float]) -> Case:
        """`round_trips` are those of the technologies that may be bought, by name."""
        try:
            return self.case(self.main_generation_kw)
        except InputError as error:
            problem, scenario = error.problems[0], self.main_scenario
            generation = "generation_kw" if scenario is None else SCENARIOS.name
            message = problem.message if scenario is None else f"{scenario}: {problem.message}"
            message += self._better_store(round_trips)
            raise InputError(message, generation if problem.name == "generation" else problem.name) from None

    def _better_store(self, round_trips: Mapping[str, float]) -> str:
        """Advice that is known to work, or none."""
        for name, round_trip in sorted(round_trips.items(), key=lambda pair: pair[1]):
            if replace(self.store, round_trip=round_trip).flows(self.main_generation_kw - self.load_kw).sum() > 0:
                return f" Or set round_trip to {round_trip:g}, that of {name}, with which there is enough."
        return ""


def _limits(classes: Classes) -> ClassLimits:
    return ClassLimits(classes.diurnal_above, classes.seasonal_up_to, classes.bin_size)


def given_levels(given: Data, balance: Balance, results: Results) -> Case:
    if balance.generation is not None:
        raise InputError(
            "Both Levels and Generation are filled, and each sets the store's level. Clear one.", given.name
        )
    aligned = line_up([given], balance.timing, results)
    results.warnings += season_warnings({"levels": given}, aligned)
    levels = aligned.values[given.name]
    if len(levels) > 2 and abs(levels[-1] - levels[0]) > 2 * np.abs(np.diff(levels)).max():
        results.warnings.append(
            "The level ends far from where it starts. It is taken to repeat, so that jump counts as a move."
        )
    return Case(levels - levels.min(), Store(1.0, aligned.step_hours), _limits(balance.classes))


def supply_of(balance: Balance, results: Results, *, with_scenarios: bool) -> Supply:
    load = balance.load
    if load is None:
        raise InputError("There is no load. Give it in kW, or give a store's levels.", "load_kw")
    rows = balance.scenarios if with_scenarios else ()
    given = _given_shapes(balance, with_scenarios=with_scenarios)
    used = {name: data for name, data in given.items() if not rows or any(row.profile == name for row in rows)}
    results.warnings += _example_warnings(load, used)
    aligned = line_up([load, *given.values()], balance.timing, results)
    load_kw = aligned.values[load.name]
    if not load_kw.any():
        raise InputError("The load is zero throughout. Enter it in kW.", load.name)

    shapes = {name: aligned.values[data.name] for name, data in given.items()}
    shapes.setdefault(FLAT, np.ones(load_kw.size))
    scenarios = _scenarios(rows, shapes)
    main_scenario = balance.main_scenario or next(iter(scenarios), None)
    if main_scenario is not None and main_scenario not in scenarios:
        names = ", ".join(scenarios) or "none"
        raise InputError(f"There is no such scenario. Those in use are: {names}.", "main_scenario")
    if main_scenario is None and EXISTING not in shapes:
        raise InputError("There is no generation. Give it in kW, or fill in Scenarios.", "generation_kw")
    store = Store(balance.round_trip, aligned.step_hours, balance.charge_limit_kw)
    supply = Supply(load_kw, shapes, scenarios, main_scenario, store, _limits(balance.classes))

    results.warnings += season_warnings((used if rows else {EXISTING: given[EXISTING]}) or {"load": load}, aligned)
    results.warnings += spike_warnings([load, balance.generation]) + _scale_warnings(supply)
    if balance.generation is not None and EXISTING not in used:
        results.warnings.append(
            "generation_kw had no effect on the answer, as no scenario uses it. To make it count, add a row with "
            f"the profile {EXISTING} on Scenarios, or clear that sheet."
        )
    return supply


def _given_shapes(balance: Balance, *, with_scenarios: bool) -> dict[str, Data]:
    """By the names that Scenarios knows them by."""
    profiles, generation = balance.profiles, balance.generation
    shapes = {}
    if profiles is not None and (with_scenarios or not profiles.is_example):
        for name, column in profiles.values.items():
            shapes[name] = Data(f"profile {name}", column, profiles.is_example)
    if generation is None:
        return shapes
    if EXISTING in shapes:
        raise InputError(f"The heading {EXISTING} stands for the Generation sheet. Rename that column.", "profiles")
    return {EXISTING: generation, **shapes}


def _scenarios(rows: Sequence[ScenarioRow], shapes: Mapping[str, Floats]) -> dict[str, Shares]:
    scenarios: dict[str, Shares] = {}
    for number, row in enumerate(rows):
        if fault := unusable(row.profile, shapes):
            raise InputError.in_table(SCENARIOS.name, number, "profile", fault)
        shares = scenarios.setdefault(row.scenario, {})
        shares[row.profile] = shares.get(row.profile, 0.0) + row.share
    return scenarios


def unusable(profile: str, shapes: Mapping[str, Floats]) -> str | None:
    """Why a profile cannot be scaled to a share of the load, if it cannot."""
    if profile not in shapes:
        return f"There is no profile {profile!r}. There are {', '.join(shapes)}.{suggestion(profile, shapes)}"
    if shapes[profile].sum() <= 0:
        return f"{profile!r} makes nothing, so it cannot be scaled to a share."
    return None


def _example_warnings(load: Data, shapes: Mapping[str, Data]) -> list[str]:
    borrowed = [data.is_example for data in shapes.values()]
    if load.is_example and all(borrowed):
        return [
            "This is an example: a made-up village, in the weather of Greensboro, North Carolina. Enter your own "
            "load, generation and prices before you buy."
        ]
    if load.is_example:
        return ["The load is still the example village's. Give your own."]
    return ["The profiles are still the example's, of Greensboro. Give your own."] if any(borrowed) else []


def _scale_warnings(supply: Supply) -> list[str]:
    doubts, generation_kw, limit_kw = [], supply.main_generation_kw, supply.store.charge_limit
    times_load = generation_kw.sum() / supply.load_kw.sum()
    if supply.main_scenario is None and times_load > _FAR_BEYOND:
        doubts.append(f"generation_kw makes {rounded(times_load, 2)} times the load. Is it in W, or the load in MW?")
    if limit_kw is not None and limit_kw > _FAR_BEYOND * generation_kw.max():
        doubts.append("charge_limit is far above the peak generation, so it had no effect. Is it in W?")
    return [" ".join(doubts)] if doubts else []
