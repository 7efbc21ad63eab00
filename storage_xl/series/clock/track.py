"""One series on its own clock and step, and its means over other steps."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from storage_xl.errors import InputError
from storage_xl.series.clock.days import COMMON_YEAR, DAY, HOUR, LEAP_YEAR, WEEK, YEAR, year_start
from storage_xl.series.clock.even_steps import Steps, even_steps
from storage_xl.series.facts import Facts
from storage_xl.series.phrases import count, duration, span
from storage_xl.series.request import Log, step_seconds
from storage_xl.series.source import MAX_ROWS

_ZONES = 15 * HOUR  # the most by which two clocks shift one period
# The step, in seconds, that a number of values suggests.
_LIKELY_STEPS = {
    **dict.fromkeys((48, 17_520), 1800),
    **dict.fromkeys((96, 35_040), 900),
    **dict.fromkeys((288, 105_120), 300),
    **dict.fromkeys((365, 366), DAY),
    52: WEEK,
    1440: 60,
    52_560: 600,
}
TWELVE_VALUES = (
    "Twelve values with no times look like months, and are not taken as hours. Put each month's name beside its "
    "value or, in the offgrid study, use the table monthly_bills or monthly_weather."
)


@dataclass(eq=False)
class Track:
    """One series: its values, first moment and step, in seconds on the clock `utc_offset_hours`."""

    name: str
    values: np.ndarray
    start: int
    step: int
    dated: bool
    utc_offset_hours: float | None = None
    summer_time: str = ""  # as in `Facts`

    @property
    def length(self) -> int:
        return len(self.values) * self.step

    @property
    def years(self) -> int:
        return self.length // YEAR if self.dated or self.length % DAY == 0 else 0

    def index(self) -> pd.DatetimeIndex:
        return Steps(self.start, self.step, self.values, self.utc_offset_hours).index()

    def covers(self, other: "Track") -> bool:
        late, early = self.start - other.start, other.start + other.length - self.start - self.length
        return self.dated and other.dated and max(late, early) <= min(_ZONES, other.length // 2)

    def __str__(self) -> str:
        dates = f", {span(self.start, self.start + self.length)}" if self.dated else ""
        return f"{count(len(self.values), 'value')} at steps of {duration(self.step)}{dates}"


def has_times(data: pd.Series | pd.DataFrame) -> bool:
    return isinstance(data.index, pd.DatetimeIndex) and len(data) > 1 and Facts.of(data).step_known


def track(name: str, data: pd.Series | pd.DataFrame, step_hours: float | None, log: Log) -> Track:
    """A series' own timing. One without dates starts at midnight on 1 January."""
    values, index = data.to_numpy(dtype=float), data.index
    if not has_times(data):
        if step_hours is None and len(values) == 12:
            raise InputError(f"{TWELVE_VALUES} If they are hours, set step_hours to 1.", name)
        if step_hours is None and len(values) in _LIKELY_STEPS:
            log.warnings.append(
                f"{name} has {len(values):,} values and no times, so each is taken as one hour. "
                f"If they are {duration(_LIKELY_STEPS[len(values)])} apart, set step_hours."
            )
        step = step_seconds(step_hours or 1)
        return Track(
            name,
            values,
            year_start(LEAP_YEAR if len(values) * step == 366 * DAY else COMMON_YEAR),
            step,
            False,
        )
    if index.hasnans:
        raise InputError(f"Time {int(index.isna().argmax()) + 1:,} is missing. Give each value a time.", name)
    wall = index.tz_localize(None).as_unit("s").asi8
    offsets = None if index.tz is None else (wall - index.as_unit("s").asi8).astype(float)
    steps = even_steps(
        wall,
        offsets,
        values.reshape(len(wall), -1),
        log,
        lambda why, at: InputError(f"Value {at + 1:,}: {why}", name),
    )
    log.warnings += [f"{name}: {steps.doubt} If it does not, give the times their zone."] * bool(steps.doubt)
    if (steps.rows < 0).any():
        missing = pd.Timestamp(steps.start + int((steps.rows < 0).argmax()) * steps.step, unit="s")
        raise InputError(f"There is no value for {missing}. Give one for every step of {duration(steps.step)}.", name)
    return Track(
        name,
        values[steps.rows],
        steps.start,
        steps.step,
        Facts.of(data).dated,
        steps.utc_offset_hours,
        steps.summer_time or Facts.of(data).summer_time or "",
    )


def means_over(each: Track, positions: np.ndarray, step: int) -> np.ndarray:
    """The mean of the repeating series over `step` seconds from each position."""
    row, into = np.divmod(positions % each.length, each.step)
    if (into + step <= each.step).all():
        return each.values[row]
    sums = np.concatenate([[0.0], np.cumsum(each.values)])

    def total(seconds: np.ndarray) -> np.ndarray:
        laps, rest = np.divmod(seconds, each.length)
        return laps * sums[-1] + np.interp(rest / each.step, np.arange(len(sums)), sums)

    starts = positions % each.length
    return np.clip((total(starts + step) - total(starts)) * each.step / step, each.values.min(), each.values.max())


def resampled(series: pd.Series, step_hours: float) -> pd.Series:
    """The series on another step, with its energy conserved."""
    own, step = track(str(series.name), series, step_hours, Log()), step_seconds(step_hours)
    if own.step == step:
        return series
    if not 1 <= own.length // step <= 3 * MAX_ROWS:
        raise InputError(f"Steps of {duration(step)} do not suit a series of {own}.", "step_hours")
    index = pd.date_range(series.index[0], periods=own.length // step, freq=pd.Timedelta(seconds=step))
    result = pd.Series(means_over(own, np.arange(len(index)) * step, step), index=index, name=series.name)
    facts, note = Facts.of(series), f"Changed from steps of {duration(own.step)} to {duration(step)}."
    replace(facts, origin=None, sun_offset_hours=None, notes=[*facts.notes, note]).put_on(result)
    return result
