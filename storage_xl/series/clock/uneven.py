"""Rows at irregular or changing steps, as loggers write them, weighted by time onto even steps."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from storage_xl.errors import InputError
from storage_xl.series.clock import gaps
from storage_xl.series.clock.days import DAY, HOUR
from storage_xl.series.clock.even_steps import Steps, distinct_times, nearest_slots, usual_step
from storage_xl.series.clock.gaps import LONGEST_LINE
from storage_xl.series.clock.readings import Readings, Timed
from storage_xl.series.phrases import duration, span
from storage_xl.series.request import Log
from storage_xl.series.source import MAX_ROWS

_ROUND_STEPS = np.array([60, 300, 600, 900, 1800, HOUR])
_MONTH = 27 * DAY  # at the least
_LOGGER_STEP = 15 * 60  # below this, rows that skip steps are changes of state rather than gaps


def is_uneven(seconds: np.ndarray, *, are_amounts: bool) -> bool:
    """Whether the rows keep no one step, beyond gaps and a little wander."""
    moves = np.diff(seconds)
    if len(moves) < 2 or (moves == moves[0]).all():
        return False
    distinct = distinct_times(seconds)
    if len(distinct) < 3 or len(distinct) * 1.1 < len(seconds):
        return False
    step = usual_step(np.diff(distinct))
    slots, _, astray = nearest_slots(distinct, step)
    skips = np.diff(slots)
    misfits = int(astray.sum() + (skips == 0).sum())
    # An amount at a mistyped time would be spread wrongly, so a few such rows are reported.
    if step >= _MONTH or misfits > (0.02 * len(distinct) if are_amounts else 0):
        return True
    starts, stops = gaps.runs((skips[1:] == skips[:-1]) & (skips[1:] > 1))
    # Single rows go missing in a pattern by chance; several at a time do not.
    has_longer_step = bool((stops - starts >= np.where(skips[starts] > 2, 2, 5)).any())
    return has_longer_step or (not are_amounts and step < _LOGGER_STEP and (skips > 1).mean() > 0.1)


def weighted_by_time(readings: Readings, are_amounts: Sequence[bool], log: Log, *, marks_ends: bool) -> Timed:
    """A state holds until the next row. An amount is spread over its interval, and comes back as one per step."""
    readings, seconds = _in_order(readings)
    lengths = _lengths(seconds, marks_ends)
    lengths = _without_gaps(lengths, readings.values[:, 0], are_amounts[0])
    starts = seconds - lengths if marks_ends else seconds
    step = _step_for(lengths)
    edges = _edges(int(starts[0]), int(starts[-1] + lengths[-1]), step)
    knots = np.column_stack([starts, starts + lengths]).ravel()

    def in_each_step(amounts: np.ndarray) -> np.ndarray:
        totals = np.cumsum(np.column_stack([np.zeros(len(amounts)), amounts]).ravel())
        return np.diff(np.interp(edges, knots, totals))

    columns = []
    for values, is_amount in zip(readings.values.T, are_amounts, strict=True):
        known = ~np.isnan(values)
        covered = in_each_step(known * lengths)
        total = in_each_step(np.where(known, values if is_amount else values * lengths, 0.0))
        means = total / np.where(covered >= step / 2, covered, np.nan)
        # Sums of many rows round, which must not turn a zero into a negative.
        means = np.maximum(means, 0.0) if (values[known] >= 0).all() else means
        columns.append(means * step if is_amount else means)
    _report(seconds, step, log)
    timed = _timed(np.column_stack(columns), edges[:-1], step, readings, starts)
    known = np.flatnonzero(~np.isnan(timed.values[:, 0]))
    # Only a part of a step is lost at either end, which needs no word.
    timed.keep(slice(int(known[0] == 1), len(edges) - 1 - int(known[-1] == len(edges) - 3)) if len(known) else slice(0))
    return timed


def total_on_even_steps(readings: Readings, log: Log) -> Timed:
    """A running total at even times, on straight lines between its readings."""
    readings, seconds = _in_order(readings.take(np.flatnonzero(~np.isnan(readings.values[:, 0]))))
    moves, totals = np.diff(seconds), readings.values[:, 0]
    is_gap = (moves > np.maximum(LONGEST_LINE, 3 * _local(moves))) & (np.diff(totals) > 0)
    step = _step_for(moves[~is_gap])
    edges = _edges(int(seconds[0]) + step // 2, int(seconds[-1]) - step // 2, step)
    values = np.interp(edges, seconds, totals)
    before = np.clip(np.searchsorted(seconds, edges, "right") - 1, 0, len(moves) - 1)
    values[is_gap[before] & (edges - seconds[before] >= step) & (seconds[before + 1] - edges >= step)] = np.nan
    _report(seconds, step, log)
    return _timed(values[:, None], edges, step, readings, seconds)


def _in_order(readings: Readings) -> tuple[Readings, np.ndarray]:
    seconds, rows = np.unique(readings.steady_seconds, return_index=True)
    return readings.take(rows), seconds


def _local(moves: np.ndarray) -> np.ndarray:
    """The usual move around each."""
    return pd.Series(moves).rolling(7, center=True, min_periods=1).median().to_numpy()


def _lengths(seconds: np.ndarray, marks_ends: bool) -> np.ndarray:
    """The time from each row to the next or, if stamps mark ends, from the one before."""
    moves = np.diff(seconds)
    outer = moves[0] if marks_ends else moves[-1]
    if _MONTH <= outer <= 32 * DAY:
        edge = pd.Timestamp(int(seconds[0] if marks_ends else seconds[-1]), unit="s")
        outer = abs(edge + pd.DateOffset(months=-1 if marks_ends else 1) - edge).total_seconds()
    return np.insert(moves, 0 if marks_ends else len(moves), outer)


def smoother_by_ends(readings: Readings) -> bool:
    """An amount belongs to the interval before its stamp or the one after: whichever gives the steadier power."""
    readings, seconds = _in_order(readings)
    amounts = readings.values[:, 0]
    lengths = (_without_gaps(_lengths(seconds, ends), amounts, True) for ends in (False, True))
    by_start, by_end = (np.nansum(np.abs(np.diff(amounts / each))) for each in lengths)
    return bool(by_end < by_start and np.median(np.diff(seconds)) < _MONTH)


def _without_gaps(lengths: np.ndarray, values: np.ndarray, are_amounts: bool) -> np.ndarray:
    """Where rows are missing, the one beside the gap lasts no longer than its neighbours."""
    local = _local(lengths)
    is_gap = lengths > np.maximum(LONGEST_LINE, 3 * local)
    is_gap &= (values != 0) | (lengths > DAY)  # an output rests at zero all night
    if are_amounts:
        is_regular = pd.Series(lengths == local).rolling(7, center=True, min_periods=1).mean().to_numpy() > 0.6
        is_gap |= is_regular & (lengths >= 2 * local) & (lengths % local == 0)
    return np.where(is_gap, local, lengths).astype(np.int64)


def _step_for(lengths: np.ndarray) -> int:
    """A round step, near the length of the rows that make up most of the time."""
    ordered = np.sort(lengths)
    usual = ordered[np.searchsorted(np.cumsum(ordered), ordered.sum() / 2)]
    return DAY if usual >= 0.9 * DAY else int(_ROUND_STEPS[np.abs(np.log(_ROUND_STEPS / usual)).argmin()])


def _edges(first: int, last: int, step: int) -> np.ndarray:
    if (last - first) // step > 2 * MAX_ROWS:
        raise InputError(f"The times run from {span(first, last)}, which cannot be. Correct the dates.")
    return np.arange(first // step, max(-(-last // step), first // step + 1) + 1) * step


def _timed(values: np.ndarray, moments: np.ndarray, step: int, readings: Readings, starts: np.ndarray) -> Timed:
    rows = np.maximum(np.searchsorted(starts, moments, "right") - 1, 0)
    offsets = readings.offset_seconds
    zone = float(offsets.min()) / HOUR if offsets is not None and readings.has_offsets else None
    return Timed(values, Steps(int(moments[0]), step, rows, zone), readings.cells[rows], readings.dated, True)


def _report(seconds: np.ndarray, step: int, log: Log) -> None:
    moves = np.diff(seconds)
    log.warnings.append(
        f"The rows are from {duration(moves.min())} to {duration(moves.max())} apart. "
        f"They were weighted by time into steps of {duration(step)}."
    )
