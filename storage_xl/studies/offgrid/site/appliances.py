"""The load of a table of appliances."""

from collections.abc import Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from storage_xl.core.units import Floats
from storage_xl.errors import InputError
from storage_xl.results import listed, rounded
from storage_xl.series import Log
from storage_xl.studies.offgrid.components.load import Appliance
from storage_xl.studies.offgrid.components.schedule import Calendar, Mask

APPLIANCES = "appliances"
_MINUTES_PER_DAY = 24 * 60
_HIDDEN_PEAK = 1.05  # the highest minute over the highest step, beyond which a step is too long


def appliance_load(
    appliances: Sequence[Appliance], other_kw: Floats, calendar: Calendar, log: Log
) -> tuple[Floats, float]:
    """Their mean in each step, and the peak: all that may be on at one time, on at once, beside the other load."""
    mean_kw, connected_kw = np.zeros((2, 12 * 7, _MINUTES_PER_DAY))  # by month and weekday, and minute
    for row, appliance in enumerate(appliances):
        minutes, hours = _use(row, appliance)
        kw = np.outer(appliance.window.dates, minutes) * appliance.count * appliance.watts / 1000
        mean_kw += kw * hours * 60 / minutes.sum()
        connected_kw += kw * (hours > 0)
    wall = calendar.wall
    kind_of_day = (wall.month - 1) * 7 + wall.weekday
    first_minute, step_minutes = np.round(60 * wall.hour, 6), 60 * wall.step_hours
    load_kw, peak_kw = _step_means(mean_kw, kind_of_day, first_minute, step_minutes), float(connected_kw.max())
    log.notes.append(f"The load is built from the appliances. All on at once, they draw {rounded(peak_kw)} kW.")
    if idle := [each.name for each in appliances if not each.window.dates.ravel()[kind_of_day].any()]:
        log.warnings.append(f"The data has none of the days of {listed(idle)}, so that load is left out. Give a year.")
    if mean_kw[np.unique(kind_of_day)].max() > _HIDDEN_PEAK * load_kw.max():
        log.warnings.append(
            f"Some appliances run for less than a time step, so their {rounded(mean_kw.max())} kW is averaged down to "
            f"{rounded(load_kw.max())} kW, and a generator's hours and fuel are less exact. Set step_hours to "
            f"{0.25 if calendar.step_hours > 0.25 else 'less'}."
        )
    if other_kw.any():
        most_kw = sliding_window_view(np.tile(connected_kw, 2), int(np.ceil(step_minutes)), axis=1)
        in_step_kw = most_kw[:, :_MINUTES_PER_DAY].max(axis=2)[kind_of_day, first_minute.astype(np.int64)]
        peak_kw = max(peak_kw, float((in_step_kw + other_kw).max()))
    return load_kw, peak_kw


def _use(row: int, appliance: Appliance) -> tuple[Mask, float]:
    """The minutes of the day in which it may be on, and its hours a day."""
    start, longest = appliance.from_hour or 0, appliance.window.hours
    minutes = appliance.window.holds_at((np.arange(_MINUTES_PER_DAY) + 0.5) / 60)
    if not minutes.any():
        raise InputError.in_table(
            APPLIANCES, row, "to_hour", "Its use ends when it starts. For all day, give 0 and 24."
        )
    hours = longest if appliance.hours_per_day is None else appliance.hours_per_day
    if hours > longest + 1e-9:
        message = (
            f"It is on for {hours:g} hours, but from {start:g} to {(start + longest) % 24 or 24:g} there are "
            f"{longest:g}. Mend one of them."
        )
        raise InputError.in_table(APPLIANCES, row, "hours_per_day", message)
    return minutes, hours


def _step_means(kw_by_minute: Floats, kind_of_day: np.ndarray, first_minute: Floats, step_minutes: float) -> Floats:
    means = np.empty(len(first_minute))
    for kind in np.unique(kind_of_day):
        # Two days, since a step may cross midnight.
        energy = np.concatenate([[0.0], np.cumsum(np.tile(kw_by_minute[kind], 2))])
        steps = kind_of_day == kind
        before, after = (
            np.interp(first_minute[steps] + on, np.arange(len(energy)), energy) for on in (0, step_minutes)
        )
        means[steps] = (after - before) / step_minutes
    return means
