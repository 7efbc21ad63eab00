"""A load's or a source's course through time: a sine, or a column of the measured profiles."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from storage_xl.core.units import Floats
from storage_xl.errors import InputError, suggestion
from storage_xl.results import Results
from storage_xl.series import doubts, unit_in
from storage_xl.studies.regions.tables import OUTPUT_COLUMNS, Course, CourseColumns

_MOST_PER_KW = 1.5  # cold, bright hours take PV a little past its rating; beyond this the unit is wrong
_LEAST_PEAK_PER_KW = 0.1
_STANDBY = 0.02  # of the peak: a meter's small readings below zero, as at night


class Profiles(NamedTuple):
    frame: pd.DataFrame
    step_hours: float


@dataclass(frozen=True)
class Shape:
    """`measured` if there is one, and else the sine. Without a period it is flat."""

    label: str
    mean: float = 0.0
    amplitude: float = 0.0
    period_hours: float | None = None
    delay_hours: float = 0.0
    measured: Floats | None = None

    def at(self, hours: Floats) -> Floats:
        if self.measured is not None:
            return self.measured
        if self.period_hours is None:
            return np.full(len(hours), self.mean)
        swing = 1 + self.amplitude * np.sin(2 * np.pi * (hours - self.delay_hours) / self.period_hours)
        return self.mean * np.where(swing > 1e-12, swing, 0.0)


@dataclass(frozen=True)
class CourseRow:
    """A course, the words that name it, and its place in its table."""

    course: Course
    label: str
    columns: CourseColumns
    number: int

    def shape(self, profiles: Profiles | None, results: Results) -> Shape:
        course, mean_column, prefix = self.course, self.columns.mean, self.columns.prefix
        if course.profile is not None:
            of_a_sine = {
                mean_column: course.mean,
                f"{prefix}amplitude": course.amplitude,
                f"{prefix}period_hours": course.period_hours,
                f"{prefix}delay_hours": course.delay_hours,
            }
            for column, value in of_a_sine.items():
                if value is not None:
                    raise self._fault(column, f"This row also names a profile. Clear either {column} or the profile.")
            return Shape(self.label, measured=self._measured(course.profile, profiles, results))
        if course.mean is None:
            message = f"This row has neither {mean_column} nor {prefix}profile. Enter one of them."
            raise self._fault(mean_column, message)
        if course.profile_scale is not None:
            raise self._fault(f"{prefix}profile_scale", "This row names no profile to multiply. Clear the cell.")
        return self._sine(course.mean, results)

    def _fault(self, column: str, message: str) -> InputError:
        return InputError.in_table(self.columns.table, self.number, column, message)

    def _sine(self, mean: float, results: Results) -> Shape:
        course, prefix = self.course, self.columns.prefix
        if course.amplitude is None and course.period_hours is not None:
            raise self._fault(f"{prefix}amplitude", "The sine has a period but no amplitude. Enter one, or 0 for flat.")
        if not course.amplitude:
            if course.delay_hours:
                results.warnings.append(
                    f"{prefix}delay_hours had no effect on {self.label}, which is flat. To make it count, give an "
                    "amplitude and a period."
                )
            return Shape(self.label, mean)
        if course.period_hours is None:
            raise self._fault(f"{prefix}period_hours", "The sine has an amplitude but no period. Enter it in hours.")
        peak = mean * (1 + course.amplitude)
        if self.columns is OUTPUT_COLUMNS and peak > 1 + 1e-9:
            results.warnings.append(
                f"The sine of {self.label} peaks at {peak:.3g} kW per kW installed, which is above its rating. "
                "Check its capacity factor and amplitude."
            )
        return Shape(self.label, mean, course.amplitude, course.period_hours, course.delay_hours or 0.0)

    def _measured(self, heading: str, profiles: Profiles | None, results: Results) -> Floats:
        column = f"{self.columns.prefix}profile"
        if profiles is None:
            message = f"There are no profiles. Paste a column headed {heading!r} on the Profiles sheet."
            raise self._fault(column, message)
        frame = profiles.frame
        if heading not in frame:
            message = f"There is no profile {heading!r}. The headings are {', '.join(frame.columns)}."
            raise self._fault(column, message + suggestion(heading, frame.columns))
        values: Floats = frame[heading].to_numpy(dtype=float) * self._scale(heading, profiles.step_hours, results)
        lowest, peak = int(values.argmin()), float(values.max())
        if values[lowest] < -_STANDBY * max(peak, 0):
            message = f"Value {lowest + 1:,} of {heading!r} is {frame[heading].iloc[lowest]:g}. Make it 0 or more."
            raise self._fault(column, message)
        if values[lowest] < 0:
            results.notes.append(f"{(values < 0).sum():,} values of {heading} just below zero were taken as zero.")
        if self.columns is OUTPUT_COLUMNS:
            self._judge_output(heading, peak, results)
        else:
            self._judge_load(heading, values, results)
        return np.maximum(values, 0.0)

    def _scale(self, heading: str, step_hours: float, results: Results) -> float:
        """As typed, or else from the unit in the heading."""
        unit, column = unit_in(heading), f"{self.columns.prefix}profile_scale"
        if self.course.profile_scale is not None or unit is None:
            return self.course.profile_scale or 1.0
        is_output = self.columns is OUTPUT_COLUMNS
        if unit.quantity == "unclear" and not is_output:
            message = f"The unit of {heading!r} is not clear. Enter what turns it into kW, or 1 if it is in kW."
            raise self._fault(column, message)
        if unit.quantity != ("per_kw" if is_output else "power"):
            return 1.0
        scale = unit.factor / (step_hours if unit.per_interval else 1.0)
        if scale != 1:
            results.notes.append(
                f"{heading!r} is in {unit.name}, as its heading says, so it was multiplied by {scale:,g}. To use "
                f"another factor, enter {column}."
            )
        return scale

    def _judge_output(self, heading: str, peak: float, results: Results) -> None:
        mend = "1 divided by the capacity that made it, in the profile's own unit."
        if peak > _MOST_PER_KW:
            raise self._fault(
                "profile_scale",
                f"{heading!r} reaches {peak:,.6g}, but must be output per kW installed, from 0 to about 1. "
                f"Enter {mend}",
            )
        if peak < _LEAST_PEAK_PER_KW:
            results.warnings.append(
                f"The output of {self.label} never passes {peak:.3g} kW per kW installed. Is {heading!r} in MW, or "
                f"scaled twice? Its profile_scale must be {mend}"
            )

    def _judge_load(self, heading: str, load_kw: Floats, results: Results) -> None:
        results.warnings += [f"{heading}: {doubt}" for doubt in doubts(pd.Series(load_kw), "power")]
        if self.course.profile_scale is None and np.isclose(load_kw.max(), 1) and np.ptp(load_kw) > 0:
            results.warnings.append(
                f"{heading!r} peaks at exactly 1 kW, as a shape does. If it is one, enter the peak load in kW as "
                "its load_profile_scale."
            )
