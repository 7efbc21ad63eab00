"""Missing values: short gaps are bridged, longer ones filled from like days, and the longest refused."""

from collections.abc import Callable

import numpy as np

from storage_xl.series.clock.days import DAY, HOUR, WEEK
from storage_xl.series.decisions import Filling
from storage_xl.series.phrases import count, duration
from storage_xl.series.request import Log
from storage_xl.series.source import Fail

LONGEST_LINE = 6 * HOUR
LONGEST_GAP = 2 * WEEK
_MOST_FILLED = 0.1  # of a series
_SHORTEST_NIGHT, _LONGEST_NIGHT = 4 * HOUR, 20 * HOUR


def runs(flags: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Where each run of True starts, and where it stops."""
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False))
    return edges[::2], edges[1::2]


def known_stretch(values: np.ndarray, when: Callable[[int], str], log: Log) -> slice:
    """The steps from the first value to the last."""
    known = np.flatnonzero(~np.isnan(values))
    first, stop = int(known[0]), int(known[-1]) + 1
    for start, end in ((0, first), (stop, len(values))):
        if end > start:
            log.warnings.append(
                f"There are no values from {when(start)} to {when(end - 1)} ({count(end - start, 'step')}). "
                "That stretch is left out."
            )
    return slice(first, stop)


def night_gaps(values: np.ndarray, start: int, step: int, *, is_local: bool) -> np.ndarray:
    """The missing steps of an inverter or sensor that sleeps: night after night, between low values."""
    missing, none = np.isnan(values), np.zeros(len(values), bool)
    if step > HOUR or DAY % step or missing.sum() * step < _SHORTEST_NIGHT:
        return none
    of_day = (start // step + np.arange(len(values))) % (DAY // step)
    size = np.abs(np.nan_to_num(values))
    is_dark = np.bincount(of_day, size > 0.02 * size.max(), DAY // step) <= 0.01 * len(values) * step / DAY
    if is_dark.sum() * step < _SHORTEST_NIGHT or (is_local and not is_dark[HOUR // step]):
        return none
    starts, stops = runs(missing)
    dark_before = np.concatenate([[0], np.cumsum(is_dark[of_day])])
    is_night = (dark_before[stops] > dark_before[starts]) & ((stops - starts) * step <= _LONGEST_NIGHT)
    beside = np.concatenate([starts[is_night] - 1, stops[is_night]])
    beside = beside[(beside >= 0) & (beside < len(values))]
    if not len(beside) or np.median(size[beside]) > 0.35 * size.max():
        return none
    asleep = missing & is_dark[of_day]
    for first, stop in zip(starts[is_night], stops[is_night], strict=True):
        # An outage that runs on into the day is a gap, not a longer night.
        lit = np.flatnonzero(~is_dark[of_day[first:stop]])
        asleep[first:stop] |= (
            len(lit) * step <= 10 * HOUR and size[[first - 1, stop % len(size)]].max() < size.max() / 2
        )
    return asleep


def fill_gaps(
    values: np.ndarray,
    step: int,
    name: str,
    when: Callable[[int], str],
    fail: Fail,
    *,
    keeps_weekdays: bool = False,
) -> tuple[np.ndarray, Filling | None]:
    """Bridge each short gap with a straight line, and copy the nearest like days into each long one."""
    missing = np.isnan(values)
    if not missing.any():
        return values, None
    starts, stops = runs(missing)
    worst = int((stops - starts).argmax())
    longest = int(stops[worst] - starts[worst])
    dates = f"from {when(starts[worst])} to {when(stops[worst] - 1)}"
    longest_allowed = LONGEST_GAP if DAY % step == 0 else LONGEST_LINE
    if longest > max(longest_allowed // step, 1):
        length = f"{longest * step / DAY:.1f} days" if longest * step > LONGEST_GAP else duration(longest * step)
        raise fail(
            f'"{name}" has no values {dates}. That gap of {length} is longer than the '
            f"{duration(longest_allowed)} that can be filled. Fill it from a like period, or keep only the data on "
            "one side of it.",
            int(starts[worst]),
        )
    if missing.sum() > max(_MOST_FILLED * len(values), LONGEST_LINE // step):
        raise fail(
            f'"{name}" lacks {missing.mean():.0%} of its values, and no more than a tenth can be filled. The longest '
            f"gap is {dates}. Fill it from a like period, or keep only a stretch with fewer gaps.",
            int(starts[worst]),
        )
    filled = values.copy()
    long_gaps = np.flatnonzero(stops - starts > max(LONGEST_LINE // step, 1))
    for gap in long_gaps:
        _copy_like_days(values, filled, np.arange(starts[gap], stops[gap]), DAY // step, keeps_weekdays)
    copied = tuple(f"{when(starts[gap])} to {when(stops[gap] - 1)}" for gap in long_gaps)
    filling = Filling(int(missing.sum()), len(starts), longest * step, when(starts[worst]), copied)
    positions, known = np.arange(len(values)), ~np.isnan(filled)
    return np.interp(positions, positions[known], filled[known]), filling


def _copy_like_days(
    values: np.ndarray, filled: np.ndarray, gap: np.ndarray, per_day: int, keeps_weekdays: bool
) -> None:
    """Real days are copied, since a mean of several would smooth away the peaks and lulls that size a plant."""
    whole_gap = -(-len(gap) // per_day)
    days_away = [7, 14, 21, 28] * keeps_weekdays + list(range(whole_gap, whole_gap + 14))
    for shift in (sign * days * per_day for days in days_away for sign in (-1, 1)):
        reachable = gap[(gap + shift >= 0) & (gap + shift < len(values))]
        filled[reachable] = values[reachable + shift]
        gap = gap[np.isnan(filled[gap])]
        if not len(gap):
            return
