"""One plant step by step, in its first and its hardest project year."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from storage_xl.core.plant.model import Plant, Timeline
from storage_xl.core.plant.totals import Trajectory
from storage_xl.studies.offgrid.components.schedule import Calendar
from storage_xl.studies.offgrid.site import Site, WeatherYears
from storage_xl.studies.offgrid.sizing.operation import Operation


class Record(NamedTuple):
    """The steps are those of `site` and `timeline`."""

    site: Site
    timeline: Timeline
    first: Trajectory
    worst: Trajectory


def record_of(operation: Operation, plant: Plant, worst_year: int) -> Record:
    """`worst_year` counts from 0. A series that was repeated is shown once if it runs the same way each time."""
    site, simulation = operation.site, operation.simulation
    first = simulation.record(plant.at((0, 0)))
    worst = simulation.record(plant.at((worst_year, 0))) if worst_year else first
    steps, timeline = site.load_kw.size, simulation.timeline
    if timeline.load_kw.size == steps:
        return Record(site, timeline, first, worst)
    if _repeats_itself(first, steps) and _repeats_itself(worst, steps):
        return Record(site, timeline.at_steps(np.arange(steps)), first.between(0, steps), worst.between(0, steps))
    return Record(_repeated(site, timeline), timeline, first, worst)


def _repeats_itself(trajectory: Trajectory, steps: int) -> bool:
    flows = (
        trajectory.stored_kwh,
        trajectory.running_kw,
        trajectory.generator_kw,
        trajectory.tank_kwh,
        *trajectory.by_store_kwh,
    )
    return all(np.ptp(flow.reshape(-1, steps), axis=0).max() <= 1e-9 * flow.max() for flow in flows)


def _repeated(site: Site, timeline: Timeline) -> Site:
    steps = timeline.load_kw.size
    index = pd.date_range(site.calendar.index[0], periods=steps, freq=pd.Timedelta(hours=site.step_hours))
    note = (
        "The generator does not run in the same way each time that the data come round, so they are repeated for "
        "a year."
    )
    return replace(
        site,
        load_kw=timeline.load_kw,
        pv_per_kw=np.resize(site.pv_per_kw, steps),
        wind_per_kw=np.resize(site.wind_per_kw, steps),
        output_per_kw={name: np.resize(each, steps) for name, each in site.output_per_kw.items()},
        calendar=Calendar(index, site.step_hours, dated=False),
        weather_years=WeatherYears((0, steps), site.weather_years.labels),
        notes=(*site.notes, note),
    )
