"""What a search takes and gives: the sizes that may be bought, and designs with their scores.

The search moves in warped sizes, which are linear near the least size and logarithmic far from it, so that no size is
out of reach. Except in what a Score takes, components are on the last axis.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from storage_xl.core.units import Floats

INFEASIBLE = 1e100  # a design that breaks a limit scores this times (1 + how badly)


class Scored(NamedTuple):
    """Designs, with their sizes trimmed where more would be useless. `breach` is 0 for those that keep the limits."""

    sizes: Floats
    cost: Floats
    breach: Floats

    @property
    def score(self) -> Floats:
        """Any design that keeps the limits is better than all that break them."""
        return np.where(self.breach > 0, INFEASIBLE * (1 + self.breach), self.cost)

    def at(self, index: Any) -> "Scored":
        return Scored(self.sizes[index], self.cost[index], self.breach[index])

    def replaced(self, where: NDArray[np.bool_], by: "Scored") -> "Scored":
        sizes = np.where(where[..., None], by.sizes, self.sizes)
        return Scored(sizes, np.where(where, by.cost, self.cost), np.where(where, by.breach, self.breach))


Score = Callable[[Floats], Scored]  # takes and gives sizes by component and design


class Box(NamedTuple):
    least: Floats
    most: Floats


@dataclass(frozen=True)
class Space:
    """By component. Sizes are `least` plus whole `unit`s, or any size where that is 0. `scale` is a likely size.

    The last `settings` of them are not equipment, and so are never tried without. Less than `trace` above the least
    size is taken as the least. Each of `wholes` lists sizes that are of use only together.
    """

    least: Floats
    most: Floats
    unit: Floats
    scale: Floats
    settings: int = 0
    trace: Floats | None = None
    wholes: tuple[tuple[int, ...], ...] = ()

    def snapped(self, sizes: Floats, box: Box) -> Floats:
        """The nearest sizes in the box that can be bought."""
        if self.unit.any():
            units = np.rint((sizes - self.least) / np.where(self.unit > 0, self.unit, 1.0))
            sizes = np.where(self.unit > 0, self.least + units * self.unit, sizes)
        if self.trace is not None:
            sizes = np.where(sizes < self.least + self.trace, self.least, sizes)
        return np.minimum(np.maximum(sizes, box.least), box.most)

    def warped(self, sizes: Floats) -> Floats:
        return np.arcsinh((sizes - self.least) / self.scale)

    def unwarped(self, warped: Floats, box: Box) -> Floats:
        return self.snapped(self.least + np.sinh(np.minimum(warped, 30.0)) * self.scale, box)


@dataclass(frozen=True)
class Found:
    sizes: Floats
    score: float

    @property
    def feasible(self) -> bool:
        return self.score < INFEASIBLE

    def is_within(self, share: float, of: "Found") -> bool:
        return self.score <= of.score + share * abs(of.score)
