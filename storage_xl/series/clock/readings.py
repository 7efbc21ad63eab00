"""A table's values with their times, before and after they are put on even steps."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from storage_xl.series.clock.days import DAY, HOUR, Convention
from storage_xl.series.clock.even_steps import Steps
from storage_xl.series.clock.gaps import LONGEST_GAP
from storage_xl.series.phrases import moment
from storage_xl.series.request import Log


@dataclass
class Readings:
    """A row of `values` for each row of data. `cells` gives each one's data row and column.

    `seconds` is wall-clock time from 1970, or None if the rows have no times.
    """

    values: np.ndarray
    cells: np.ndarray
    seconds: np.ndarray | None = None
    offset_seconds: np.ndarray | None = None
    marks: Convention | None = None
    dated: bool = False

    def take(self, rows: np.ndarray) -> "Readings":
        seconds, offsets = (None if each is None else each[rows] for each in (self.seconds, self.offset_seconds))
        return Readings(self.values[rows], self.cells[rows], seconds, offsets, self.marks, self.dated)

    @property
    def has_offsets(self) -> bool:
        return self.offset_seconds is not None and bool(np.isfinite(self.offset_seconds).all())

    @property
    def steady_seconds(self) -> np.ndarray:
        """The times on a clock that does not change in summer, where offsets tell it; hours if there are none."""
        if self.seconds is None:
            return np.arange(len(self.values)) * HOUR
        if self.offset_seconds is None or not self.has_offsets:
            return self.seconds
        return self.seconds - (self.offset_seconds - self.offset_seconds.min()).astype(np.int64)

    @property
    def order(self) -> np.ndarray:
        """The rows from oldest to newest. The hour that is doubled when clocks go back keeps its place."""
        seconds = self.steady_seconds
        moves, rows = np.diff(seconds), np.arange(len(seconds))
        if (moves < 0).sum() > (moves > 0).sum():
            moves, rows = -moves, rows[::-1]
        return rows[np.argsort(seconds[rows], kind="stable")] if (moves < -HOUR).any() else rows

    def added_by_time(self, groups: np.ndarray) -> "Readings":
        """With the rows of different groups that share a time added up."""
        keys = pd.DataFrame({"time": self.steady_seconds, "group": groups})
        keys["repeat"] = keys.groupby(["time", "group"]).cumcount()
        same_time = keys.groupby(["time", "repeat"], sort=False).ngroup().to_numpy()
        added = self.take(np.unique(same_time, return_index=True)[1])
        added.values = pd.DataFrame(self.values).groupby(same_time).sum(min_count=1).to_numpy(copy=True)
        return added

    def without_total(self, log: Log) -> "Readings":
        """Less the rows at the top or the bottom that have no label, and add up to the others."""
        values, size = np.nan_to_num(self.values[:, 0]), len(self.values)
        if np.count_nonzero(values) <= 6 or values.min() < 0:
            return self
        # The rows of data, and the sum that the rest would show. A mean or a peak may stand under a total.
        splits = [(slice(0, -below), values[-below]) for below in ((1, 2, 3) if size > 24 else (1,))]
        splits.append((slice(1, size), values[0]))
        back = np.flatnonzero(np.diff(self.steady_seconds) < -HOUR) + 1
        if len(back) and back[0] > 0.9 * size:  # totals of days or months, under their first times
            splits.append((slice(0, back[0]), values[back[0] :].sum() / len(back)))
        for data, total in splits:
            if abs(values[data].sum() - total) <= 0.002 * total:
                end, others = "first" if data.start else "last", size - len(values[data])
                which = (
                    f"{end} row is the sum of the others, and is"
                    if others == 1
                    else f"last {others} rows are totals, and are"
                )
                (log.warnings if self.seconds is None else log.notes).append(f"The {which} left out.")
                return self.take(np.arange(size)[data])
        return self

    def without_stray_ends(self, log: Log) -> "Readings":
        """Less a first or last row far from the rest, such as the live state that a logger appends."""
        readings = self
        for end, next_in in ((-1, -2), (0, 1)) if self.seconds is not None and len(self.values) > 20 else ():
            seconds = readings.steady_seconds
            rest = np.delete(seconds, end)
            apart, extent = max(seconds[end] - rest.max(), rest.min() - seconds[end]), np.ptp(rest)
            if apart > max(DAY, min(extent / 10, LONGEST_GAP), 20 * extent / len(rest)):
                log.warnings.append(
                    f"The row of {moment(seconds[end])} stands far from the next, of {moment(seconds[next_in])}, "
                    "and is left out."
                )
                readings = readings.take(np.delete(np.arange(len(seconds)), end))
        return readings


@dataclass
class Timed:
    """Columns on even steps, with NaN in the gaps. `cells` gives each step's data row and column."""

    values: np.ndarray
    steps: Steps
    cells: np.ndarray
    dated: bool
    step_known: bool
    sun_offset_hours: float | None = None

    def when(self, position: int) -> str:
        return moment(self.steps.start + int(position) * self.steps.step) if self.dated else f"value {position + 1:,}"

    def keep(self, stretch: slice) -> None:
        self.values, self.cells = self.values[stretch], self.cells[stretch]
        self.steps.start += (stretch.start or 0) * self.steps.step
        self.steps.rows = self.steps.rows[stretch]

    def extend(self, before: int, after: int) -> None:
        """Add missing steps at either end."""
        self.values = np.pad(self.values, ((before, after), (0, 0)), constant_values=np.nan)
        self.cells = np.pad(self.cells, ((before, after), (0, 0)), "edge")
        self.steps.rows = np.pad(self.steps.rows, (before, after), constant_values=-1)
        self.steps.start -= before * self.steps.step

    def move_to_interval_starts(self, marks: str) -> None:
        """Move stamps that mark the end of their interval, or an instant in it, to its start."""
        steps = self.steps
        if marks == "end":
            steps.start -= steps.step
        elif marks == "instant":
            into_step = steps.start % steps.step
            steps.start -= into_step
            self.sun_offset_hours = into_step / HOUR + (self.sun_offset_hours or 0.0)
