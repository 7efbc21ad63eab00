"""Running totals: a meter's register, and a counter that starts again each day or month."""

import re

import numpy as np

from storage_xl.errors import InputError
from storage_xl.series.clock import gaps
from storage_xl.series.clock.days import DAY, HOUR, calendar_fields
from storage_xl.series.clock.readings import Readings
from storage_xl.series.decisions import Decision, Evidence
from storage_xl.series.phrases import count, fold, words_of
from storage_xl.series.request import Question, Request
from storage_xl.series.source import Fail

_ZONES = 14 * HOUR
_REGISTER_WORDS = re.compile(r"regist|reading|cumul|stand\b|odometer|counter|index|lifetime")
_COUNTER_WORDS = re.compile(r"\b(today|daily|day|e ?day|etoday|heute|tages\w*|vandaag|month(ly)?|ssrd|accum\w*)\b")


def running_total(
    readings: Readings, number: int, name: str, request: Request, fail: Fail
) -> tuple[np.ndarray | None, Decision]:
    """One column as a total that never falls, or None if it holds an amount for each interval; and why."""
    if request.values == "interval":
        return None, Decision("interval", Evidence.SET)
    rows = readings.order
    rows = rows[~np.isnan(readings.values[rows, number])]
    seconds = readings.steady_seconds
    totals = np.full(len(seconds), np.nan)
    is_named = _REGISTER_WORDS.search(fold(name)) is not None
    if _starts_again(readings.values[rows, number], seconds[rows], name):
        totals[rows] = _carried_on(readings.values[rows, number])
        is_named, found = _COUNTER_WORDS.search(words_of(name)) is not None, "rises and starts again"
    else:
        rows = _without_dropouts(readings.values[:, number], rows)
        values = _without_rollover(readings.values[rows, number])
        if request.values:
            totals[rows], falls = _across_falls(values)
            remark = f'"{name}" falls {count(falls, "time")}, as when a meter is reset or changed, and is carried on.'
            return totals, Decision("running_total", Evidence.SET, remark * bool(falls), bool(falls))

        def ask(why: str, at: int) -> InputError:
            return Question.of(fail(f"{why} To say what the values are, {request.hint('values')}.", int(rows[at])))

        if not _is_register(values, seconds[rows], is_named, ask):
            return None, Decision("interval", Evidence.SHOWN if (np.diff(values) < 0).any() else Evidence.ASSUMED)
        totals[rows], found = np.maximum.accumulate(values), "only rises"
    if request.values:
        return totals, Decision("running_total", Evidence.SET)
    remark = f'"{name}" {found}, so it is read as a meter\'s running total, and its differences used.'
    return totals, Decision("running_total", Evidence.SHOWN, remark, is_doubtful=not is_named)


def _rounding(values: np.ndarray) -> float:
    """The most by which a total that is added up from rounded ones can step back: a few of its last digits."""
    spacings = np.diff(np.unique(np.round(values[:20_000], 7)))
    return 3.5 * float(spacings.min()) if len(spacings) else 0.0


def _across_falls(values: np.ndarray) -> tuple[np.ndarray, int]:
    """A total as if it had never been reset, and how often it was."""
    moves = np.diff(values, prepend=values[:1])
    usual = float(np.median(moves[moves > 0])) if (moves > 0).any() else 0.0
    is_large = (-moves > 20 * usual) | (values < (values - moves) / 2)  # others are noise, and are soon made up
    falls = np.flatnonzero(is_large & (-moves > _rounding(values)))
    # A new meter may start from any figure. Then its first step is taken to be like the one before.
    moves[falls] = np.where(values[falls] <= moves.max(initial=0), values[falls], np.maximum(moves[falls - 1], 0))
    return np.maximum.accumulate(np.cumsum(moves)), len(falls)


def _without_dropouts(values: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """A logger writes 0, or drops a digit, when it loses a register, which then goes on from where it was."""
    known = values[rows]
    is_dip = np.zeros(len(rows), bool)
    is_dip[1:-1] = (known[1:-1] < known[:-2] / 2) & (known[2:] >= known[:-2])
    others = rows[(known != 0) & ~(is_dip if is_dip.mean() < 0.02 else known == 0)]
    rises = np.diff(values[others])
    if len(others) * 2 < len(rows) or (rises > 0).sum() < 8 or (rises < 0).any():
        return rows
    return others if values[others[0]] > 10 * np.median(rises[rises > 0]) else rows


def _without_rollover(values: np.ndarray) -> np.ndarray:
    """A register whose digits run out goes on from 99,999 to 0."""
    falls = np.flatnonzero(np.diff(values) < 0)
    if len(falls) != 1 or values[falls[0]] < 999:
        return values
    before, after = values[falls[0]], values[falls[0] + 1]
    full = 10 ** np.ceil(np.log10(before))
    is_rollover = full - before + after <= 2 * np.diff(values).max()
    return values + full * (np.arange(len(values)) > falls[0]) if is_rollover else values


def _is_register(values: np.ndarray, seconds: np.ndarray, is_named: bool, ask: Fail) -> bool:
    moves = np.diff(values)
    rises, falls = moves[moves > 0], np.flatnonzero(moves < 0)
    if not len(rises):
        return False
    level, rise = np.median(values), np.median(rises)
    towers, stands_high = level >= 500 * rise, level >= 10 * rise
    if len(moves) < (2 if is_named else 4 if towers else 8):
        return False
    if not len(falls):
        rises_enough = len(rises) >= (0.05 if is_named else 0.3) * len(moves)
        is_sure = is_named or len(rises) > 2 or towers
        return bool(rises_enough or (stands_high and is_sure) or len(rises) >= 12)
    if not stands_high or len(rises) < 8:
        return False
    behind, gain = float((np.maximum.accumulate(values) - values).max()), values[-1] - values[0]
    falls_seldom = len(falls) <= max(0.02 * len(rises), 1)
    if behind <= max(rise * 1.001, _rounding(values)) and (falls_seldom or gain >= (2 if towers else 8) * behind):
        return True
    worst = int(moves.argmin()) + 1
    if falls_seldom:
        raise ask("The meter's running total falls here, as when a meter is reset or changed.", worst)
    small = moves[np.abs(moves) <= 50 * rise]  # without resets, and without a load's switching
    climbs = small.sum() > 0.5 * small[small > 0].sum() and len(moves) - len(small) <= 0.02 * len(rises)
    # No load climbs for days with hardly a dip between day and night, or holds to a thousandth of its level.
    is_fine = np.median(np.diff(seconds)) <= HOUR and np.ptp(seconds) >= 2 * DAY - HOUR
    if (climbs and (is_named or is_fine or towers)) or (is_fine and gain > 10 * behind) or behind < level / 1000:
        raise ask("The values could be a meter's running total, but they fall here.", worst)
    return False


def _resets(values: np.ndarray) -> np.ndarray:
    """Where the values fall by half or more, but for a step back of a few last digits that is soon made up."""
    halved = np.flatnonzero(values[1:] < values[:-1] / 2) + 1
    if not len(halved) or len(halved) > len(values) / 10:
        return halved
    soon = values[np.minimum(halved[:, None] + np.arange(1, 30), len(values) - 1)].max(axis=1)
    is_small = values[halved - 1] - values[halved] <= min(_rounding(values), values.max() / 20)
    return halved[~(is_small & (soon >= values[halved - 1]))]


def _starts_again(values: np.ndarray, seconds: np.ndarray, name: str) -> bool:
    """Whether the values climb, and fall back only as a day or a month begins."""
    moves, resets = np.diff(values), _resets(values)
    if not len(resets) or values.min() < 0 or np.median(np.diff(seconds)) > DAY:
        return False
    rises, falls = int((moves > 0).sum()), np.delete(-moves, resets - 1)
    # A load that is switched on rises at once. In a slow climb, a step back by a digit is only rounding.
    is_slow = moves.max() < 0.1 * np.median(-moves[resets - 1])
    other_falls = int((falls > (_rounding(values) if is_slow else 0)).sum())
    if other_falls > 0.02 * rises or (len(resets) > 1 and np.median(np.diff(seconds[resets])) < 20 * HOUR):
        return False
    # On another clock, the month begins up to 14 hours from the first's midnight.
    earlier, later = (
        calendar_fields(each // DAY)[1] for each in (seconds[resets - 1] - _ZONES, seconds[resets] + _ZONES)
    )
    if (earlier != later).all() and rises >= 12 * len(resets) and values.max() > 10 * np.median(moves[moves > 0]):
        return True
    if np.median(np.diff(seconds)) > 3 * HOUR:
        return False
    is_named = _COUNTER_WORDS.search(words_of(name)) is not None
    is_new_day = np.mean((seconds[resets] + HOUR) // DAY != (seconds[resets - 1] - HOUR) // DAY) > 0.8
    if rises < (2 if is_named and is_new_day else 6) * len(resets):
        return False
    # On another clock, midnight is any hour, but always the same one.
    is_same_hour = len(resets) > 2 and np.median(np.abs(np.diff(seconds[resets]) - DAY)) <= HOUR
    return bool(is_named or is_new_day or is_same_hour)


def _carried_on(values: np.ndarray) -> np.ndarray:
    """A counter as if it had never started again."""
    resets = _resets(values)
    amounts = np.diff(values, prepend=0.0)
    # A counter that shows 0 has lost what came since its last reading, which was much like the step before.
    amounts[resets] = np.where(values[resets] == 0, np.maximum(amounts[resets - 1], 0.0) * (resets > 1), values[resets])
    return np.maximum.accumulate(np.cumsum(amounts))


def from_start_of_day(counter: Readings, totals: Readings) -> Readings:
    """A daily counter stood at zero at midnight, which gives the first interval. Any other total is unchanged."""
    rows = counter.order
    values, seconds = counter.values[rows, 0], counter.steady_seconds[rows]
    resets = _resets(values)
    if not len(resets) or totals.seconds is None or len(totals.seconds) < len(rows) or np.isnan(totals.values).any():
        return totals
    step = int(np.median(np.diff(seconds)))
    if np.median(values[resets]) > 0 and (seconds[resets] % DAY == 0).mean() > 0.5:
        totals.seconds = totals.seconds + step  # midnight's row already holds the day's first interval
    if not 0 < totals.seconds[rows[0]] % DAY <= step or values[0] > np.diff(values).max():
        return totals
    longer = totals.take(np.insert(rows, 0, rows[0]))
    assert longer.seconds is not None
    longer.values[0], longer.seconds[0] = 0.0, longer.seconds[0] - step
    return longer


def keep_totals(amounts: np.ndarray, totals: np.ndarray) -> np.ndarray:
    """Scale what was filled into each gap to the amount by which the meter went on across it."""
    for first, stop in zip(*gaps.runs(np.isnan(totals)), strict=True):
        if first > 0 and stop < len(totals):
            filled, measured = amounts[first - 1 : stop], totals[stop] - totals[first - 1]
            filled[:] = filled * measured / filled.sum() if filled.sum() > 0 else measured / len(filled)
    return amounts
