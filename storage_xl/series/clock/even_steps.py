"""Stamped rows onto even steps of one standard clock."""

from dataclasses import dataclass
from datetime import timedelta, timezone

import numpy as np
import pandas as pd

from storage_xl.series.clock.days import DAY, HOUR, calendar_fields, day_number
from storage_xl.series.clock.summer_time import by_changes, by_offsets, could_be_a_change, summer_periods
from storage_xl.series.phrases import count, duration, moment
from storage_xl.series.request import Log
from storage_xl.series.source import MAX_ROWS, Fail


@dataclass
class Steps:
    """For each even step from `start`, the row that gives its value, or -1 where there is none."""

    start: int
    step: int
    rows: np.ndarray
    utc_offset_hours: float | None = None
    summer_time: str = ""  # as `summer_periods` gives it
    doubt: str = ""  # of the clock

    def index(self) -> pd.DatetimeIndex:
        zone = None if self.utc_offset_hours is None else timezone(timedelta(hours=self.utc_offset_hours))
        first = pd.Timestamp(self.start, unit="s")
        return pd.date_range(first, periods=len(self.rows), freq=pd.Timedelta(seconds=self.step), tz=zone, unit="ns")


def even_steps(
    seconds: np.ndarray,
    offset_seconds: np.ndarray | None,
    values: np.ndarray,
    log: Log,
    fail: Fail,
    *,
    keeps_year: bool = False,
) -> Steps:
    """`values` has a row for each stamp; a row of NaN counts as absent. `fail` takes a position in `seconds`.

    With `keeps_year`, a leap year that lacks 29 February stays in its year.
    """
    if len(seconds) < 2:
        raise fail("One row cannot show a time step. Give at least two.", 0)
    rows, offset_hours = np.arange(len(seconds)), None
    is_summer, doubt = np.zeros(len(seconds), bool), ""
    if offset_seconds is not None and np.isfinite(offset_seconds).any():
        if not np.isfinite(offset_seconds).all():
            raise fail("This time has no zone, but others have. Add it.", int(np.isnan(offset_seconds).argmax()))
        standard = by_offsets(seconds, offset_seconds, offset_seconds.min())
        seconds, is_summer, offset_hours = standard.seconds, standard.is_summer, float(offset_seconds.min()) / HOUR
    moves = np.diff(seconds)
    if (moves < 0).sum() > (moves > 0).sum():
        seconds, rows, moves = seconds[::-1], rows[::-1], -moves[::-1]
        log.notes.append("The rows ran from newest to oldest, and were turned round.")
    if moves[0] > 0 and (moves == moves[0]).all() and not np.isnan(values).all(axis=1).any():
        step = int(moves[0])
        return Steps(int(seconds[0]), step, rows, offset_hours, summer_periods(seconds, is_summer[rows], step))
    if not (moves > 0).any():
        raise fail("Every row has the same time. Add the time of day to each.", 1)
    step = usual_step(np.diff(distinct_times(seconds)))
    first, last = int(seconds.min()), int(seconds.max())
    filled = ~np.isnan(values[rows]).all(axis=1)
    if not filled.any():
        raise fail("Every value is missing. Choose another column or file.", 0)
    before, after = seconds[filled].min() - first, last - seconds[filled].max()
    seconds, rows = seconds[filled], rows[filled]
    slots, phase, astray = nearest_slots(seconds, step)
    if astray.any():
        raise fail(
            f"This time does not fit the steps of {duration(step)} that the other rows keep. "
            "Correct it, or keep only a stretch with one step.",
            int(rows[astray.argmax()]),
        )
    seconds = slots * step + phase
    if offset_hours is None and HOUR % step == 0:
        standard = by_changes(seconds)
        seconds, is_summer[rows], doubt = standard.seconds, standard.is_summer, standard.doubt
        log.notes += [standard.note] * bool(standard.note)
    seconds, rows = _sorted_once(seconds, rows, values, log, fail)
    seconds, rows = _without_leap_gap(seconds, rows, step, log, keeps_year)
    start = int(seconds[0]) - round(before / step) * step
    length = (int(seconds[-1]) - start) // step + 1 + round(after / step)
    if length > 2 * MAX_ROWS:
        at = int(np.diff(seconds).argmax()) + 1
        raise fail(f"{moment(seconds[at])} follows {moment(seconds[at - 1])}. Correct the date.", int(rows[at]))
    placed = np.full(length, -1)
    placed[(seconds - start) // step] = rows
    return Steps(start, step, placed, offset_hours, summer_periods(seconds, is_summer[rows], step), doubt)


def distinct_times(seconds: np.ndarray) -> np.ndarray:
    """As np.unique, which hashes, and takes ten times as long on times that are nearly in order."""
    ordered = np.sort(seconds, kind="stable")
    return ordered[np.diff(ordered, prepend=ordered[0] - 1) > 0]


def nearest_slots(seconds: np.ndarray, step: int) -> tuple[np.ndarray, int, np.ndarray]:
    """The number of each time's step, the seconds by which all are offset, and which are too far from theirs."""
    phase = int(seconds[0] % step)
    if np.ptp(seconds % step):
        # Measured from one of the times, so that those either side of it do not fall a whole step apart.
        middle = int(np.sort(seconds % step)[len(seconds) // 2])
        phase = (middle + int(np.median((seconds - middle + step // 2) % step))) % step - step // 2
    slots = np.rint((seconds - phase) / step).astype(np.int64)
    return slots, phase, np.abs(seconds - phase - slots * step) > step / 5


def usual_step(moves: np.ndarray) -> int:
    # A logger's stamps wander by a second or two.
    sizes, times = np.unique(np.where(moves >= 50, np.rint(moves / 60) * 60, moves), return_counts=True)
    return int(sizes[times.argmax()])


def _sorted_once(
    seconds: np.ndarray, rows: np.ndarray, values: np.ndarray, log: Log, fail: Fail
) -> tuple[np.ndarray, np.ndarray]:
    order = np.argsort(seconds, kind="stable")
    if (np.diff(seconds) < -HOUR).any():
        log.notes.append("The rows were put in order of time.")
    seconds, rows = seconds[order], rows[order]
    repeats = np.flatnonzero(np.diff(seconds) == 0) + 1
    same = np.isclose(values[rows[repeats]], values[rows[repeats - 1]], equal_nan=True).all(axis=1)
    for at in repeats[~same]:
        if len(repeats) * 10 > len(seconds) or not could_be_a_change(seconds[at]):
            raise fail(
                f"{moment(seconds[at])} stands in an earlier row too, with another value. Keep one row for each time.",
                int(rows[at]),
            )
    if len(repeats):
        log.warnings.append(
            f"Left out {count(len(repeats), 'row')} whose time was repeated, from {moment(seconds[repeats[0]])}."
        )
    return np.delete(seconds, repeats), np.delete(rows, repeats)


def _without_leap_gap(
    seconds: np.ndarray, rows: np.ndarray, step: int, log: Log, keeps_year: bool
) -> tuple[np.ndarray, np.ndarray]:
    """Many providers drop 29 February. One year moves to the common year before; more borrow the 28th."""
    borrowed = 0
    for at in np.flatnonzero(np.diff(seconds) == DAY + step)[::-1] + 1:
        year, month, day = calendar_fields(np.array([seconds[at] - DAY // 2]) // DAY)
        if (month[0], day[0]) != (2, 29):
            continue
        if seconds[-1] - seconds[0] <= 366 * DAY and not keeps_year:
            log.notes.append(f"29 February is absent, so the dates are set in {year[0] - 1}, a common year.")
            year_before = int(day_number(year[0], 2, 1) - day_number(year[0] - 1, 2, 1)) * DAY
            return seconds - year_before - DAY * (np.arange(len(seconds)) >= at), rows
        borrowed += 1
        before = np.flatnonzero(seconds[:at] > seconds[at - 1] - DAY)
        seconds, rows = np.insert(seconds, at, seconds[before] + DAY), np.insert(rows, at, rows[before])
    if borrowed:
        log.notes.append(f"29 February is absent in {count(borrowed, 'year')}, and repeats the day before.")
    return seconds, rows
