"""Rainflow cycles of a level profile, and the curve of throughput against capacity that they give.

With the ranges of the closed cycles, the first C of capacity has throughput V(C) = Σ min(range, C), and
the capacity at C is cycled dV/dC = (number of ranges above C) times. This is the curve that Lamont (2001)
builds one capacity at a time and Mahmud et al. (2023) one bin at a time.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numba import boolean
from numba.extending import intrinsic
from numpy.typing import ArrayLike, NDArray

from storage_xl.core.jit import kernel
from storage_xl.core.sorting import sort_positive
from storage_xl.core.units import Floats

# Samples taken at a time, so that their turning points stay in the processor's first cache.
_BLOCK = 2048
_ONE = np.uint64(1)  # unsigned indices spare numba its test for negative ones
# Multiplying eight bytes of 0 or 1 by this gathers them, as bits, in the top byte.
_GATHER = np.uint64(0x0102040810204080)


@intrinsic
def _lowest_set_bit(typing_context: Any, bits: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], context.get_constant(boolean, False))

    return bits(bits), generate


# On noisy data the processor would guess half of all branches wrong, so the next two kernels have few.


@kernel
def _turning_points(window: Floats, turns: NDArray[np.uint8], points: Floats) -> Any:
    """Copy to `points` each inner level of `window` at which it starts or stops rising.

    A pause in a rise gives two equal points, and so a cycle of no range, which is dropped later.
    """
    inner = window.size - 2
    for step in range(inner):
        turns[step] = (window[step + 1] > window[step]) != (window[step + 2] > window[step + 1])
    turns[inner:] = 0
    words, count = turns.view(np.uint64), np.uint64(0)
    for first in range(0, inner, 64):
        bits = np.uint64(0)
        for word in range(8):
            bits |= (words[first // 8 + word] * _GATHER >> np.uint64(56)) << np.uint64(8 * word)
        while bits:
            points[count] = window[np.uint64(first + 1) + _lowest_set_bit(bits)]  # type: ignore[call-arg]
            count += _ONE
            bits &= bits - _ONE
    return np.intp(count)


@kernel
def _close_innermost(points: Floats, ranges: Floats, found: int) -> tuple[Any, Any]:
    """One sweep of the four-point rule over four or more points; those that are left move to the front."""
    kept, closed = _ONE, np.uint64(found)
    point, following = points[1], points[2]
    before, swing = abs(point - points[0]), abs(following - point)
    ends_cycle = False
    for index in range(3, points.size):
        last = points[np.uint64(index)]
        after = abs(last - following)
        # Strict on one side, so that two cycles never claim the same point.
        starts_cycle = (swing < before) & (swing <= after)
        ranges[closed] = swing
        closed += np.uint64(starts_cycle & (swing > 0))
        points[kept] = point
        kept += np.uint64(not (starts_cycle | ends_cycle))
        point, following, before, swing, ends_cycle = following, last, swing, after, starts_cycle
    points[kept] = point
    kept += np.uint64(not ends_cycle)
    points[kept] = following
    return np.intp(kept + _ONE), np.intp(closed)


@kernel
def _close_cycles(points: Floats, stack: Floats, height: int, ranges: Floats, found: int) -> tuple[int, int]:
    """The four-point rule: a swing no larger than those before and after it is a closed cycle."""
    for point in points:
        while height >= 3:
            swing = abs(stack[height - 1] - stack[height - 2])
            if swing > abs(point - stack[height - 1]) or swing > abs(stack[height - 2] - stack[height - 3]):
                break
            ranges[found] = swing
            found += swing > 0
            height -= 2
        stack[height] = point
        height += 1
    return height, found


@kernel
def _count_open(levels: Floats, stack: Floats, ranges: Floats, found: int) -> tuple[int, int]:
    """Add the cycles that close within `levels` to `ranges`, and leave the unclosed points in `stack`."""
    points, turns = np.empty(_BLOCK), np.empty(_BLOCK, np.uint8)
    stack[0], height = levels[0], 1
    for first in range(0, levels.size - 2, _BLOCK):
        count = _turning_points(levels[first : first + _BLOCK + 2], turns, points)
        worthwhile = count
        # Sweep for as long as that thins the points out; the stack takes the rest.
        while 8 <= count <= worthwhile:
            worthwhile = count * 3 // 4
            count, found = _close_innermost(points[:count], ranges, found)
        height, found = _close_cycles(points[:count], stack, height, ranges, found)
    points[0] = levels[-1]
    return _close_cycles(points[:1], stack, height, ranges, found)


def cycle_ranges(levels: Floats) -> Floats:
    """Ranges of the closed cycles of `levels`, taken as periodic: its last value is followed by its first.

    They come in no set order and are all above zero; a constant profile has none.
    """
    return _counted(np.asarray(levels)[None])[0]


def cycle_ranges_by_row(profiles: Floats) -> tuple[Floats, NDArray[np.int64]]:
    """The same for a profile in each row: all their ranges, and the row of each."""
    ranges, counts = _counted(profiles)
    return ranges, np.repeat(np.arange(len(profiles)), counts)


def _counted(profiles: Floats) -> tuple[Floats, NDArray[np.int64]]:
    profiles = np.require(profiles, np.float64, ["C", "W"])
    ranges, counts = np.empty(len(profiles) * (profiles.shape[1] // 2 + 2)), np.zeros(len(profiles), np.int64)
    if profiles.shape[1] > 1:
        _count_rows(profiles, ranges, counts)
    return ranges[: counts.sum()], counts


@kernel
def _count_rows(profiles: Floats, ranges: Floats, counts: NDArray[np.int64]) -> None:
    stack, found = np.empty(profiles.shape[1] + 2), 0
    for row in range(len(profiles)):
        before = found
        height, found = _count_open(profiles[row], stack, ranges, found)
        # What is left open closes on a pass from its highest point back to that point.
        top = 0
        for place in range(height):
            top = place if stack[place] > stack[top] else top
        closing = np.empty(height + 1)
        for place in range(height + 1):
            closing[place] = stack[(top + place) % height]
        height, found = _count_open(closing, stack, ranges, found)
        greatest = 0.0
        for place in range(height):
            greatest = max(greatest, stack[0] - stack[place])
        ranges[found] = greatest
        found += greatest > 0
        counts[row] = found - before


@dataclass(frozen=True)
class ThroughputCurve:
    """V(C) and dV/dC for every capacity C, over one period of the profile."""

    ranges: Floats  # ascending
    running_sum: Floats  # running_sum[k] is the sum of the k smallest ranges

    @classmethod
    def of(cls, levels: Floats) -> "ThroughputCurve":
        ranges = cycle_ranges(levels)
        running_sum = np.empty(ranges.size + 1)
        sort_positive(ranges, spare=running_sum)
        _sum_up(ranges, running_sum)
        return cls(ranges, running_sum)

    @property
    def capacity(self) -> float:
        """The whole store: the greatest level less the least."""
        return float(self.ranges[-1]) if self.ranges.size else 0.0

    @property
    def total_throughput(self) -> float:
        return float(self.running_sum[-1])

    def throughput(self, capacity: ArrayLike) -> Floats:
        """V(C): the energy put into the first `capacity` of the store."""
        capacity = np.asarray(capacity, dtype=np.float64)
        within = np.searchsorted(self.ranges, capacity, side="right")
        return self.running_sum[within] + (self.ranges.size - within) * capacity

    def cycles(self, capacity: ArrayLike) -> Floats:
        """dV/dC: how often the next unit of capacity beyond `capacity` is cycled."""
        # A range of 0.4 - 0.1 does not exceed a capacity of 0.3, whatever rounding says.
        beyond = np.asarray(capacity, dtype=np.float64) + 1e-12 * self.capacity
        return (self.ranges.size - np.searchsorted(self.ranges, beyond, side="right")).astype(np.float64)

    def capacity_cycled_more_than(self, cycles: float) -> float:
        """How much of the store is cycled more than `cycles` times."""
        if cycles * (1 + 1e-12) >= self.ranges.size:
            return 0.0
        return float(self.ranges[-1 - int(cycles * (1 + 1e-12))])


@kernel
def _sum_up(values: Floats, sums: Floats) -> None:
    sums[0] = total = 0.0
    for index, value in enumerate(values):
        total += value
        sums[index + 1] = total
