"""The cheapest sizes within bounds and in whole units, for any cost that can be had for many designs at once.

The cost has kinks, steps and more than one valley, so the search uses no gradients. Differential evolution
(Storn and Price) runs on several islands side by side, each within a box of its own: free ones, one without each
component, and later one for each neighbouring count of large units. An island that cannot catch up is dropped.
A pattern search ends it. Random numbers come from a fixed seed of numpy's frozen generator, so every run gives the
same answer.

Where the designs that keep the limits lie scattered among those that just break them, islands first evolve under a
penalty that rises step by step. They can then cross from one patch to the next.
"""

from collections.abc import Callable, Sequence
from itertools import combinations, product

import numpy as np
from numpy.typing import NDArray

from storage_xl.core.search_space import INFEASIBLE, Box, Found, Score, Scored, Space
from storage_xl.core.units import Floats

FAR = 1e7  # times the scale: stands in for a bound left blank
SETTLED = 3e-5  # the spread of an island's costs, relative, at which it stops
_POPULATION, _SAMPLE = 24, 64
_MOST_GENERATIONS = 300
_FEW_UNITS = 40
_MOST_COMBINED = 5
_SCOUTS = 16  # the population of an island that only looks for another valley
_REFINING_ISLANDS, _RUGGED_ISLANDS = 3, 5
_NO_GAIN = 3e-4  # of the cost
_DESIGNS_PER_ISLAND = 600  # with fewer, it is better to have fewer islands
_OTHER_VALLEY = 0.15  # the warped distance from which a design counts as another kind of plant
# The widths of a sample around a design: warped distances from one power of ten to another.
_VERY_NEAR, _NEAR, _AFAR = (-4.0, -1.7), (-2.3, -1.0), (-0.9, -0.5)
_ACROSS_PATCHES, _ANY_WIDTH = (-1.3, -0.5), (-1.5, 0.0)
_PENALTIES = (10.0, 1000.0)  # first and last: the share of the cost that is added for a breach of 1
_PENALISED_POPULATION, _PENALISED_GENERATIONS = 32, 45


class Search:
    """One search, which remembers the best design that it has met.

    Args:
        score: The cost of designs.
        space: The sizes that may be bought.
        settled: The relative spread of costs at which an island stops. Above the default the search is rough.
        seed: Of the random numbers.

    Example:
        >>> space = Space(least=np.zeros(1), most=np.full(1, np.inf), unit=np.full(1, 2.0), scale=np.ones(1))
        >>> Search(lambda sizes: Scored(sizes, sizes[0], np.maximum(5.5 - sizes[0], 0)), space).explore().sizes
        array([6.])
    """

    def __init__(self, score: Score, space: Space, settled: float = SETTLED, seed: int = 0) -> None:
        self._score, self._space, self._settled = score, space, settled
        self._random = np.random.RandomState(seed)
        far = space.snapped(space.least + FAR * space.scale, Box(space.least, space.most))
        self._whole = Box(space.least, far)
        self._free = far > space.least
        self._equipment = np.flatnonzero(self._free[: self._free.size - space.settings]).tolist()
        self._champions: list[Found] = []  # of the islands that have stopped
        self._counts_tried: set[tuple[int, float]] = set()
        self._designs_scored = 0
        self.best = Found(space.least, np.inf)

    def explore(self) -> Found:
        """Search the whole space."""
        if not self._free.any():
            self._try(self._space.least[None])
            return self.best
        wholes = {part: list(whole) for whole in self._space.wholes for part in whole}
        left_out = [parts for part in self._equipment if part == (parts := wholes.get(part, [part]))[0]]
        without = [self._fixing(parts, self._space.least[parts]) for parts in left_out]
        boxes = _stacked([self._whole, self._whole, *without])
        self._evolve(boxes, self._try(self._wide_sample(boxes)))
        self._try_neighbouring_counts()
        if self._settled <= SETTLED:
            self._polish()
        return self.best

    def look_elsewhere(self) -> Found:
        """After `explore`, for a rugged cost: try much less and much more of each component, while that helps."""
        for _ in range(3):
            before = self.best
            fenced = self._fenced_off()
            if not fenced or not before.feasible:
                break
            boxes = _stacked(fenced)
            self._evolve(boxes, self._try(self._wide_sample(boxes, _SAMPLE // 2)), population=_SCOUTS)
            if before.is_within(self._settled, of=self.best):
                break
            self._counts_tried.clear()
            self._try_neighbouring_counts()
        return self.best

    def refine(
        self,
        starts: Sequence[Found],
        designs: int,
        *,
        is_rugged: bool = False,
        is_trusted: bool = False,
        scout: Score | None = None,
    ) -> Found:
        """Search near the designs that a rougher search found, best first.

        Args:
            starts: One design in each valley that may hold the best.
            designs: About how many may be scored. More are, if the first start was feasible and none is yet.
            is_rugged: The cost has many small valleys, which takes more islands.
            is_trusted: The starts came from a fine search of nearly the same cost. If a first sample around them gains
                next to nothing, or mends a slight breach for next to nothing, that is the end.
            scout: Where feasible designs may lie in scattered patches, a quick score with which to look for them.
        """
        if not self._free.any():
            return self.explore()
        last_count = self._designs_scored + designs
        islands = min(max(designs // _DESIGNS_PER_ISLAND, 1), _RUGGED_ISLANDS if is_rugged else _REFINING_ISLANDS)
        # Each start gets an island, and the best start gets those that are left.
        centres = np.array([starts[n if n < len(starts) else 0].sizes for n in range(islands)])[:, None]
        boxes = _stacked([self._whole] * islands)
        generations = min(designs * 3 // 4 // (islands * _PENALISED_POPULATION), _PENALISED_GENERATIONS)
        if scout and starts[0].feasible and generations >= _PENALISED_GENERATIONS // 3:
            scouting = Search(scout, self._space, seed=self._random.randint(2**31 - 1))
            sample = scouting._evolved_under_penalty(centres, boxes, generations)
            self._designs_scored += scouting._designs_scored
            # The best that kept the limits on the way may lie in a patch of its own.
            sample[0] = self._sample_around(scouting.best.sizes, boxes, _PENALISED_POPULATION, _VERY_NEAR)[0]
        else:
            sample = self._sample_near(centres, boxes, 2 * _POPULATION, _NEAR)
            # Spare islands start afar and without the centre, which would draw them all into its own hollow.
            sample[len(starts) :] = self._sample_around(centres, boxes, 2 * _POPULATION + 1, _AFAR)[len(starts) :, 1:]
        members = self._try(sample)
        start = Found(starts[0].sizes, float(members.score[0, 0]))
        is_mended = not start.feasible and self.best.is_within(3 * _NO_GAIN, of=starts[0])
        if is_trusted and self.best.feasible and (is_mended or start.is_within(_NO_GAIN, of=self.best)):
            return self.best

        def is_spent() -> bool:
            return self._designs_scored >= last_count and (self.best.feasible or not starts[0].feasible)

        self._evolve(boxes, members, is_spent)
        if starts[0].feasible and not self.best.feasible:
            return self.explore()
        self._polish(is_spent)
        return self.best

    def valleys(self, within: float, most: int) -> list[Found]:
        """The best design, then the best of other kinds of plant that cost no more than `within` above it."""
        valleys = [self.best]
        for champion in sorted(self._champions, key=lambda found: found.score):
            if champion.is_within(within, of=self.best) and all(self._differ(champion, each) for each in valleys):
                valleys.append(champion)
        return valleys[:most]

    def is_confirmed(self, within: float) -> bool:
        """Whether two islands have each come `within` a share of the best cost."""
        return sum(champion.is_within(within, of=self.best) for champion in self._champions) >= 2

    def _differ(self, one: Found, other: Found) -> bool:
        distance = np.abs(self._space.warped(one.sizes) - self._space.warped(other.sizes))
        return bool(distance.max() > _OTHER_VALLEY)

    def _try(self, sizes: Floats) -> Scored:
        """Score designs, and keep the best."""
        scored = self._score(np.array(sizes.reshape(-1, sizes.shape[-1]).T, order="C"))
        scores = scored.score
        self._designs_scored += scores.size
        best = int(scores.argmin())
        if scores[best] < self.best.score:
            self.best = Found(scored.sizes[:, best].copy(), float(scores[best]))
        shape = sizes.shape[:-1]
        return Scored(scored.sizes.T.reshape(sizes.shape), scored.cost.reshape(shape), scored.breach.reshape(shape))

    # The boxes of islands.

    def _fixing(self, part: int | list[int], size: Floats | float) -> Box:
        return self._narrowed(part, size, size)

    def _narrowed(self, part: int | list[int], low: Floats | float, high: Floats | float) -> Box:
        least, most = (bound.copy() for bound in self._whole)
        least[part], most[part] = low, high
        return Box(least, most)

    def _fenced_off(self) -> list[Box]:
        """For each component, the sizes well below the best design's and those well above."""
        space, (least, most), best = self._space, self._whole, self.best.sizes
        below, above = (space.unwarped(space.warped(best) + way * _OTHER_VALLEY, self._whole) for way in (-1, 1))
        below, above = np.minimum(below, best - space.unit), np.maximum(above, best + space.unit)
        lower = [
            self._narrowed(part, least[part], below[part]) for part in self._equipment if below[part] > least[part]
        ]
        higher = [self._narrowed(part, above[part], most[part]) for part in self._equipment if above[part] < most[part]]
        return lower + higher

    def _try_neighbouring_counts(self) -> None:
        """One unit more or fewer of a large unit moves the best of all other sizes, too far for a small step."""
        while self.best.feasible and (counts := self._neighbouring_counts() - self._counts_tried):
            self._counts_tried |= counts
            boxes = _stacked([self._fixing(part, size) for part, size in sorted(counts)])
            sample = self._sample_around(self.best.sizes, boxes, _SAMPLE, _ANY_WIDTH)
            self._evolve(boxes, self._try(sample))

    def _neighbouring_counts(self) -> set[tuple[int, float]]:
        """Pairs of a component and a size."""
        (least, most), unit = self._whole, self._space.unit
        counts = set()
        for part in np.flatnonzero(self._free & (unit > 0)):
            count = round((self.best.sizes[part] - least[part]) / unit[part])
            if count <= _FEW_UNITS and self._free.sum() > 1:
                sizes = (least[part] + (count + more) * unit[part] for more in (-1, 0, 1))
                counts |= {(int(part), size) for size in sizes if least[part] <= size <= most[part]}
        return counts

    # First samples, by island, design and component.

    def _wide_sample(self, boxes: Box, count: int = _SAMPLE) -> Floats:
        shape = (len(boxes.least), count, self._free.size)
        reach = np.minimum(self._space.warped(boxes.most), 10 ** self._random.uniform(-0.2, 0.7, (*shape[:2], 1)))
        warped = reach * self._random.uniform(-0.1, 1.1, shape)
        # From nothing to a huge amount of everything, so that some design keeps the limits if any can.
        warped[:, :4] = np.array([0.0, 3.0, 7.0, 30.0])[:, None]
        return self._space.unwarped(warped, boxes)

    def _sample_around(self, centres: Floats, boxes: Box, count: int, widths: tuple[float, float]) -> Floats:
        """The centres themselves, and designs at warped distances between two powers of ten."""
        shape = (len(boxes.least), count, self._free.size)
        width = 10 ** self._random.uniform(*widths, (*shape[:2], 1))
        offsets = width * self._random.standard_normal(shape)
        offsets[:, 0] = 0.0
        return self._space.unwarped(self._space.warped(centres) + offsets, boxes)

    def _sample_near(self, centres: Floats, boxes: Box, count: int, widths: tuple[float, float]) -> Floats:
        """The same, but some have more of one component or of all, since the centres may just miss the limits."""
        sample = self._sample_around(centres, boxes, count, widths)
        more_of_one = [np.eye(self._free.size)[self._free] * more for more in (0.01, 0.03, 0.1, 0.3)]
        more_of_all = np.outer([0.003, 0.01, 0.03, 0.1, 1.0], self._free)
        offsets = np.vstack([*more_of_one, more_of_all])[-count * 2 // 3 :]
        sample[:, -len(offsets) :] = self._space.unwarped(self._space.warped(centres) + offsets, boxes)
        return sample

    # The methods.

    def _evolve(
        self, boxes: Box, members: Scored, is_spent: Callable[[], bool] = lambda: False, population: int = _POPULATION
    ) -> None:
        """Differential evolution."""
        sizes, scores = members.sizes, members.score
        history = np.full((len(sizes), _MOST_GENERATIONS), np.inf)  # each island's best score
        for generation in range(_MOST_GENERATIONS):
            ranked = _best_first(scores, population)
            sizes, scores = sizes[ranked], scores[ranked]
            history[:, generation] = scores[:, 0]
            going = self._worth_going_on(scores, history[:, : generation + 1]) & (not is_spent())
            if not going.all():
                self._champions += map(Found, sizes[~going, 0], scores[~going, 0].tolist())
                sizes, scores, history = sizes[going], scores[going], history[going]
                boxes = Box(boxes.least[going], boxes.most[going])
                if not going.any():
                    return
            children = self._try(self._children(sizes, boxes))
            their_scores = children.score
            is_better = their_scores <= scores
            sizes = np.where(is_better[..., None], children.sizes, sizes)
            scores = np.where(is_better, their_scores, scores)

    def _evolved_under_penalty(self, centres: Floats, boxes: Box, generations: int) -> Floats:
        """The same, but a breach of the limits only adds to the cost, and more in each generation."""
        members = self._try(self._sample_near(centres, boxes, 2 * _PENALISED_POPULATION, _ACROSS_PATCHES))
        for penalty in np.geomspace(*_PENALTIES, generations) * abs(float(np.median(members.cost))):
            members = members.at(_best_first(members.cost + penalty * members.breach, _PENALISED_POPULATION))
            children = self._try(self._children(members.sizes, boxes))
            is_better = children.cost + penalty * children.breach <= members.cost + penalty * members.breach
            members = members.replaced(is_better, by=children)
        return members.sizes

    def _children(self, ranked_sizes: Floats, boxes: Box) -> Floats:
        """Each member moves towards one of its island's leaders, and by the difference of any two members."""
        members = self._space.warped(ranked_sizes)
        shape = members.shape[:2]
        among = np.array([shape[1] // 4, shape[1], shape[1]])[:, None, None]
        picks = (self._random.random_sample((3, *shape)) * among).astype(np.intp)
        leader, one, other = members[np.arange(len(members))[:, None], picks]
        pull = self._random.uniform(0.4, 1.0, (*shape, 1)) + self._random.uniform(-0.1, 0.1, members.shape)
        return self._space.unwarped(members + pull * (leader - members + one - other), boxes)

    def _worth_going_on(self, ranked_scores: Floats, history: Floats) -> NDArray[np.bool_]:
        best, generations = ranked_scores[:, 0], history.shape[1]
        is_feasible = best < INFEASIBLE
        spread = ranked_scores[:, ranked_scores.shape[1] * 2 // 3] - best
        going = spread > self._settled * np.abs(np.where(is_feasible, best, best - INFEASIBLE))
        if generations > 6:
            may_catch_up = best - 3 * spread <= self.best.score
            going &= may_catch_up
        if generations > 12 and self.best.feasible:
            nears_the_limits = best < history[:, -8]
            going &= is_feasible | nears_the_limits
        if generations > 30:
            still_improves = history[:, -30] - best > self._settled * np.abs(best)
            going &= still_improves
        return going

    def _polish(self, is_spent: Callable[[], bool] = lambda: False) -> None:
        """A pattern search: steps of every length, along the axes and aslant, until none helps."""
        space, free = self._space, self._free
        axes = np.vstack([np.eye(free.size)[free], -np.eye(free.size)[free]])
        along_axes = np.vstack([axes * length for length in (1.0, 0.1, 1e-2, 1e-3)])
        by_units = _unit_moves(free & (space.unit > 0)) * space.unit
        for _ in range(60):
            if is_spent():
                return
            before, start = self.best, space.warped(self.best.sizes)
            aslant = self._random.standard_normal((40, free.size)) * 10 ** self._random.uniform(-4, -1, (40, 1))
            moved = space.unwarped(start + np.vstack([along_axes, aslant]), self._whole)
            self._try(np.vstack([moved, space.snapped(before.sizes + by_units, self._whole)]))
            gained = before.score - self.best.score > self._settled / 30 * abs(before.score)
            # Something free changes the score by its tie-break alone, so a long move goes on too.
            moved_far = np.abs(space.warped(self.best.sizes) - start).max() >= 5e-3
            if not gained and not moved_far:
                return


def _unit_moves(in_units: NDArray[np.bool_]) -> Floats:
    """One unit more, one fewer or the same of each size: in every combination, or if there are many, in every pair."""
    if in_units.sum() <= _MOST_COMBINED:
        return np.array(list(product(*((-1.0, 0.0, 1.0) if each else (0.0,) for each in in_units))))
    axes = np.eye(in_units.size)[in_units]
    singles = np.vstack([axes, -axes, np.zeros(in_units.size)])
    return np.array([one + other for one, other in combinations(singles, 2)])


def _best_first(scores: Floats, count: int) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """An index of each island's best `count` members."""
    return np.arange(len(scores))[:, None], np.argsort(scores, axis=1, kind="stable")[:, :count]


def _stacked(boxes: Sequence[Box]) -> Box:
    """One for each island, shaped to broadcast over its members."""
    return Box(*(np.array(bounds)[:, None] for bounds in zip(*boxes, strict=True)))
