"""The search over every strategy that is asked for.

Simulating every weather year in every project year for each candidate would be slow. So the whole space is searched
with a few years, and the best plants are refined with more. The last stage has them all, and it alone chooses.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from storage_xl.core.plant.model import Rules
from storage_xl.core.search import Search
from storage_xl.core.search_space import INFEASIBLE, Found, Space
from storage_xl.core.units import Floats
from storage_xl.studies.offgrid.components.assets import ROW, Assets
from storage_xl.studies.offgrid.components.equipment import BATTERY, GENERATOR
from storage_xl.studies.offgrid.components.microgrid import Microgrid
from storage_xl.studies.offgrid.site import Site
from storage_xl.studies.offgrid.sizing import sampling
from storage_xl.studies.offgrid.sizing.ageing import years_that_differ
from storage_xl.studies.offgrid.sizing.bounds import Bounds
from storage_xl.studies.offgrid.sizing.costing import AT_ONCE
from storage_xl.studies.offgrid.sizing.design import Design
from storage_xl.studies.offgrid.sizing.operation import Extent, Operation, Phase
from storage_xl.studies.offgrid.sizing.remembering import remembering
from storage_xl.studies.offgrid.sizing.rules import output_per_kw, rules_of
from storage_xl.studies.offgrid.sizing.scoring import Scoring
from storage_xl.studies.offgrid.sizing.set_points import Range, set_point_ranges

_TRACE, _TRACE_SAVING = 0.01, 1e-4  # of a likely size, and of the cost
_FEWEST_WEATHER_YEARS = 3  # below which a shortlist saves nothing
_FEW_STEPS = 25_000  # over all project years, for which sampling them is not worth its error
_MOST_SHORTLISTS = 3
_BARELY_SETTLED, _ROUGHLY_SETTLED, _FINELY_SETTLED = 2e-2, 3e-3, 1e-4
_ROUGH_TOLERANCE, _FINE_TOLERANCE = 5e-3, 1e-4  # of the load, by which a store may miss ending as it began
_RIVAL = 0.02  # a plant that costs this much more than the best on a few years may still win on all
_MOST_RIVALS = 3
# The most that refining saves on a rough search of all the years, as seen on 200 varied sites.
_ROUGH_ERROR, _ROUGH_ERROR_IN_PATCHES = 0.008, 0.03
_SMALL_GENERATOR = 0.75  # of the peak: below it, the plants that serve all the load lie in scattered patches
_REFINING_STEPS = 4e8  # simulated in one stage, over all its designs
_STEPS_AFTER_A_SAMPLE = 2e8  # the same, where a sample of years has done part of the work
_CONFIRMING_STEPS = 6e7  # the same, on a first sample of years, or where that foresaw the cost to within _AS_FORESEEN
_AS_FORESEEN, _SLIGHT_BREACH = 2e-3, 1e-4
_MISLED = 0.01  # a plant this much dearer than a sample foresaw is refined again, in full
_FAR_FROM_THE_LIMITS = 0.01  # a breach that refining will not mend
_FEWEST_REFINED = 150  # designs, however many steps each takes
_AMPLE_DESIGNS = 20_000  # if those steps allow so many, a further round or search costs little
_AGREEMENT, _MOST_FURTHER_ROUNDS = 5e-4, 3


@dataclass(frozen=True)
class Choice:
    """The cheapest plant that keeps the limits, or else the nearest to them."""

    scoring: Scoring
    search: Search
    stage: "_Stage"
    began_at: tuple[Found, ...] = ()  # where it was refined on sampled years

    @property
    def strategy(self) -> str:
        return self.scoring.operation.strategy

    @property
    def found(self) -> Found:
        return self.search.best

    @property
    def feasible(self) -> bool:
        return self.found.feasible

    @property
    def sizes(self) -> Floats:
        """By rating."""
        return self.found.sizes[: self.scoring.bounds.least.size]

    @property
    def likely_sizes(self) -> Floats:
        return self.scoring.space.scale[: self.scoring.bounds.least.size]

    def design(self) -> Design:
        return self.scoring.design(self.found.sizes)


class _Stage(NamedTuple):
    """How much of the years is simulated. The default is all."""

    samples_project_years: bool = False
    weather_years: dict[int, float] | None = None
    tolerance: float = 0.0

    @property
    def has_all_years(self) -> bool:
        return not self.samples_project_years and self.weather_years is None


_EXACT = _Stage()


@dataclass(frozen=True)
class Sizing:
    """One search for the best plant within `bounds`.

    Attributes:
        strategies: Those to be tried, if not those of the inputs.
        ranges: Of the set points, if not those that the inputs allow.
        least_capital: Whether the best is the cheapest to build, and not the one with the cheapest kWh.
        build_years: Counted from 0. With several, `phase` says which one is sized.
        seed: Another gives an independent search.
    """

    microgrid: Microgrid
    site: Site
    bounds: Bounds
    strategies: tuple[str, ...] = ()
    ranges: dict[str, Range] | None = None
    least_capital: bool = False
    build_years: tuple[int, ...] = AT_ONCE
    phase: Phase | None = None
    seed: int = 0

    def cheapest(self) -> Choice:
        """Nobody buys half a watt of generator, so a trace of an asset is left out if the rest can do as well."""
        bounds = self.bounds
        choice = first = self._searched()
        while choice.feasible:
            bought = choice.sizes - bounds.least
            is_slight = bought < _TRACE * choice.likely_sizes
            # A store goes as a whole, unless part of it is given.
            wholes = [
                rows
                for rows in map(self._assets.rows, self._assets.all)
                if len(rows) == 1 or not bounds.least[rows].any()
            ]
            traces = [row for rows in wholes if bought[rows].any() and is_slight[rows].any() for row in rows]
            if not traces:
                break
            for row in traces:
                bounds = bounds.up_to(row, bounds.least[row])
            plainer = replace(self, bounds=bounds)._searched()
            if not plainer.found.is_within(_TRACE_SAVING, of=first.found):
                break
            choice = plainer
        return choice

    def roughly(self) -> Choice:
        """From the first stage alone, for the first strategy. It may just miss the limits."""
        return self._explored(self._strategies[0], self._stages()[0], _BARELY_SETTLED)

    def estimate(self) -> Choice:
        """As `cheapest`, but where that has stages for the years, from the first alone."""
        rough = self._stages()[0]
        if rough.has_all_years:
            return self.cheapest()
        return _best([self._explored_on_shortlist(strategy, rough)[0] for strategy in self._strategies])

    def operation(self, strategy: str) -> Operation:
        """Of all the years and phases, exactly."""
        return Operation(
            self.microgrid,
            self.site,
            strategy,
            self.bounds,
            Extent(self._repeats(strategy), build_years=self.build_years),
        )

    @cached_property
    def _assets(self) -> Assets:
        return Assets(self.microgrid)

    @property
    def _strategies(self) -> tuple[str, ...]:
        return self.strategies or self.microgrid.generator.dispatch.strategies

    def _rules(self, strategy: str) -> Rules:
        return rules_of(self.microgrid, self.site, self._assets, strategy, bool(self.bounds.most[ROW[GENERATOR]] > 0))

    def _searched(self) -> Choice:
        strategies = self._strategies
        ranges = set_point_ranges(self.microgrid, self.site, self.bounds) if self.ranges is None else self.ranges
        if self.bounds.is_fixed and all(each.plainest == each.furthest for each in ranges.values()):
            return _best([self._explored(strategy, _EXACT) for strategy in strategies])
        rough, *finer = self._stages()
        if rough.has_all_years and not any(map(self._is_rugged, strategies)) and not self._sizes_stores:
            return _best([self._explored(strategy, _EXACT) for strategy in strategies])

        first, rough = self._explored_on_shortlist(strategies[0], rough)
        choices = [first, *(self._explored(strategy, rough) for strategy in strategies[1:])]
        for choice in choices:
            if self._is_rugged(choice.strategy) and choice.found.is_within(2 * _RIVAL, of=_best(choices).found):
                choice.search.look_elsewhere()

        leader, *others = sorted(choices, key=lambda choice: choice.found.score)
        best = self._finished(leader, rough, finer)
        for other in others:
            if rough.has_all_years:
                error = _ROUGH_ERROR_IN_PATCHES if self._is_patchy(other) else _ROUGH_ERROR
                may_win = other.found.is_within(error, of=best.found)
            else:
                # The leader may have proved dearer in all the years than it seemed in a few.
                may_win = other.found.is_within(_RIVAL, of=leader.found) or other.found.score < best.found.score
            if may_win:
                best = _best([best, self._finished(other, rough, finer)])
        return best

    def _finished(self, choice: Choice, rough: _Stage, finer: list[_Stage]) -> Choice:
        if (
            rough.has_all_years
            and not self._generator_charges(choice.scoring.operation.rules)
            and not self._sizes_stores
        ):
            # This is cheap, and gives the very answer that the strategy gives alone.
            return self._explored(choice.strategy, _EXACT)
        if rough.samples_project_years:
            # Most of the refining is done on the sample. Later stages then only have to confirm it.
            choice = self._refined(choice, rough._replace(tolerance=_FINE_TOLERANCE))
        for stage in finer:
            choice = self._refined(choice, stage)
        return choice

    def _is_patchy(self, choice: Choice) -> bool:
        is_small = choice.sizes[self._assets.set_rows].sum() < _SMALL_GENERATOR * self.site.load_kw.max()
        return bool(is_small and self._is_rugged(choice.strategy))

    def _is_rugged(self, strategy: str) -> bool:
        """Where a generator charges the battery, a small change of size shifts its every later start.

        The cost then has many valleys. Whether a small generator serves all the load under cycle charging, or meets
        a limit on capacity shortage, turns on its timing.
        """
        rules = self._rules(strategy)
        limits_shortage = self.microgrid.limits.max_capacity_shortage is not None
        return self._generator_charges(rules) and (rules.cycle_charging or limits_shortage)

    def _generator_charges(self, rules: Rules) -> bool:
        has_both = self._has_sets and self.bounds.most[ROW[BATTERY]] > 0
        return bool(has_both and not rules.generator_leaves_battery_alone)

    @property
    def _has_sets(self) -> bool:
        return bool(self.bounds.most[self._assets.set_rows].any())

    @property
    def _sizes_stores(self) -> bool:
        """That takes many designs, and several passes for each, so it is always begun roughly."""
        rows = [row for store in self._assets.stores for row in self._assets.rows(store)]
        return bool((self.bounds.most[rows] > self.bounds.least[rows]).any())

    def _stages(self) -> list[_Stage]:
        """From the roughest to the exact one."""
        years = years_that_differ(self.microgrid, self.site, self.build_years)
        if self.phase:
            years = int(np.diff([*self.build_years, years])[self.phase.number])
        steps = self.site.load_kw.size * max(map(self._repeats, self._strategies))
        # A store's level is much of its use, and a rough search would draw on what it is allowed to lose.
        tolerance = _FINE_TOLERANCE if self._assets.stores else _ROUGH_TOLERANCE
        ages = years >= sampling.FEWEST_YEARS and years * steps > _FEW_STEPS
        if len(self.site.weather_years) < _FEWEST_WEATHER_YEARS:
            return [_Stage(ages, tolerance=tolerance), _EXACT]
        rough = _Stage(ages, {self._middling_year(): 1.0}, tolerance=tolerance)
        return (
            [rough, _Stage(samples_project_years=True, tolerance=_FINE_TOLERANCE), _EXACT] if ages else [rough, _EXACT]
        )

    def _scoring(self, strategy: str, stage: _Stage) -> Scoring:
        kind = sampling.SampledOperation if stage.samples_project_years else Operation
        extent = Extent(self._repeats(strategy), stage.weather_years, stage.tolerance, self.build_years, self.phase)
        operation = kind(self.microgrid, self.site, strategy, self.bounds, extent)
        return Scoring(operation, self.bounds, self.ranges, self.least_capital)

    def _explored(self, strategy: str, stage: _Stage, roughly: float = _ROUGHLY_SETTLED) -> Choice:
        scoring = self._scoring(strategy, stage)
        settled = roughly if stage.tolerance else scoring.settled
        search = Search(remembering(scoring.score, scoring.space), scoring.space, settled, self.seed)
        search.explore()
        return Choice(scoring, search, stage)

    def _refined(self, rougher: Choice, stage: _Stage) -> Choice:
        scoring, before = self._scoring(rougher.strategy, stage), rougher.stage
        is_trusted = before.weather_years == stage.weather_years and self._is_as_foreseen(rougher, scoring)
        is_first_sample = stage.samples_project_years and stage.weather_years == before.weather_years
        steps = _STEPS_AFTER_A_SAMPLE if rougher.began_at else _REFINING_STEPS
        steps = _CONFIRMING_STEPS if is_trusted or is_first_sample else steps
        designs = max(int(steps / len(self.build_years) / scoring.operation.steps_per_design), _FEWEST_REFINED)
        if not rougher.feasible and rougher.found.score > INFEASIBLE * (1 + _FAR_FROM_THE_LIMITS):
            designs = _FEWEST_REFINED
        elif len(scoring.operation.years) > 1:
            designs = max(int(designs / _effort(scoring.operation.rules)), _FEWEST_REFINED)
        is_quick = designs >= _AMPLE_DESIGNS
        space = scoring.space if is_quick else _without_traces(scoring.space, self._assets.source_rows)
        # A store's sizes meet in a narrow valley, in which islands settle early.
        is_narrow = self._sizes_stores and is_quick
        settled = scoring.settled / 3 if is_narrow else max(_FINELY_SETTLED, scoring.settled)
        search = Search(remembering(scoring.score, space), space, settled, self.seed)
        is_rugged = self._is_rugged(rougher.strategy)
        starts = rougher.search.valleys(_RIVAL, _MOST_RIVALS)
        if not is_trusted:
            starts[1:1] = rougher.began_at  # the sample may have led away from it
        scout = None
        if self._is_patchy(rougher) and not is_trusted and not is_first_sample:
            scout = remembering(self._scoring(rougher.strategy, stage._replace(tolerance=_FINE_TOLERANCE)).score, space)
        search.refine(starts, designs, is_rugged=is_rugged, is_trusted=is_trusted, scout=scout)
        if rougher.began_at and not is_rugged and not search.best.is_within(_MISLED, of=rougher.found):
            search.refine(starts, int(designs * _REFINING_STEPS / steps))
        for _ in range(_MOST_FURTHER_ROUNDS if is_narrow or (is_rugged and is_quick) else 0):
            if search.is_confirmed(_AGREEMENT) or not search.best.feasible:
                break
            search.refine(search.valleys(_RIVAL, _MOST_RIVALS), designs, is_rugged=is_rugged, scout=scout)
        return Choice(scoring, search, stage, (rougher.found,) if stage.samples_project_years else ())

    def _is_as_foreseen(self, sampled: Choice, scoring: Scoring) -> bool:
        """Whether the best plant of a fine search on sampled years costs and does nearly the same in all of them."""
        if not sampled.began_at:
            return False
        _, (cost,), (breach,) = scoring.score(sampled.found.sizes[:, None].copy())
        is_near = breach == 0 or (breach < _SLIGHT_BREACH and not self._is_rugged(sampled.strategy))
        return bool(is_near and abs(cost - sampled.found.score) <= _AS_FORESEEN * abs(cost))

    def _repeats(self, strategy: str) -> int:
        """A generator that charges the battery may leave it fuller after one day and emptier after the next.

        No start then ends as it began, and scaling one day to a year would pay for the difference 365 times.
        So a short series is repeated for a year; as it is where a set's start bears on the steps after it.
        """
        rules = self._rules(strategy)
        carries_over = self._generator_charges(rules) or (self._has_sets and rules.remembers_starts)
        if not carries_over or rules.initial_soc >= 0 or self.site.grid is not None:
            return 1
        return max(int(self.site.per_year + 1e-9), 1)

    def _middling_year(self) -> int:
        """The weather year whose sources are nearest to the mean."""
        site, edges = self.site, np.array(self.site.weather_years.edges)
        means = np.add.reduceat(
            [output_per_kw(asset, site) for asset in self._assets.sources], edges[:-1], axis=1
        ) / np.diff(edges)
        return int(np.abs(means - means.mean(axis=1, keepdims=True)).sum(axis=0).argmin())

    def _explored_on_shortlist(self, strategy: str, stage: _Stage) -> tuple[Choice, _Stage]:
        """Search, run the best plant through all the weather, and search again if its hardest year was not listed."""
        choice = self._explored(strategy, stage)
        if stage.weather_years is None:
            return choice, stage
        in_all_weather = self._scoring(strategy, stage._replace(weather_years=None))
        hard_years: set[int] = set()
        for _ in range(_MOST_SHORTLISTS - 1):
            typical, hardest = in_all_weather.telling_years(choice.found.sizes)
            if hardest <= set(stage.weather_years or ()):
                break
            hard_years |= hardest
            shares = dict.fromkeys(sorted(hard_years - {typical}), 1 / len(self.site.weather_years))
            stage = stage._replace(weather_years={typical: 1 - sum(shares.values())} | shares)
            choice = self._explored(strategy, stage)
        return choice, stage


def _effort(rules: Rules) -> float:
    """About how many times as long a step takes as a plain plant's, with the passes that stores need to settle."""
    return (1 + (2 ** len(rules.sets) - 2) / 8 + (len(rules.sources) - 2) / 10) * (1 + 2 * len(rules.stores))


def _without_traces(space: Space, sources: list[int]) -> Space:
    """Where the cost is rugged, a trace of a source may win by luck, and to drop it would take a second search."""
    trace = np.zeros(space.scale.size)
    trace[sources] = _TRACE * space.scale[sources]
    return replace(space, trace=np.where(space.most - space.least > 2 * trace, trace, 0.0))


def _best(choices: list[Choice]) -> Choice:
    return min(choices, key=lambda choice: choice.found.score)
