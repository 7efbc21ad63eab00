"""The steps that a chart through time draws, and the words that say what it leaves out."""

import math

import numpy as np

from storage_xl.results import rounded


def thinned(start: int, stop: int, steps: int, step_hours: float, most: int = 9000) -> tuple[np.ndarray, str]:
    """At most `most` of the steps from `start` to `stop`, of data with `steps` in all, and the title of their axis."""
    stride, remarks = math.ceil((stop - start) / most), []
    if stop - start < steps:
        days, of_days = (rounded(count * step_hours / 24) for count in (stop - start, steps))
        remarks.append(f"only {days} of the {of_days} days")
    if stride > 1:
        # A stride that divides the day would show the same few hours of every day.
        while math.gcd(stride, max(round(24 / step_hours), 1)) > 1:
            stride += 1
        remarks.append(f"one step in {stride}")
    return np.arange(start, stop, stride), "Day" + (f" ({'; '.join(remarks)})" if remarks else "")


def window_around(step: int, days: float, steps: int, step_hours: float) -> tuple[int, int]:
    """The start and stop of so many days, with `step` as near their middle as the data allow."""
    length = min(max(round(days * 24 / step_hours), 2), steps)
    start = int(np.clip(step - length // 2, 0, steps - length))
    return start, start + length
