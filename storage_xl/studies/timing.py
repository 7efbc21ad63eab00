"""Putting a study's series on one step and clock, with what is doubtful in them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from storage_xl import series
from storage_xl.declare import Data, Inputs, Need, Nested
from storage_xl.results import Results, listed
from storage_xl.studies import clock
from storage_xl.studies.period import period_warnings

_LIKELY_MINUTES = (5, 10, 15, 30, 60)  # as hours, none of them divides a day
_COARSE_HOURS = 6


@dataclass(frozen=True)
class Timing:
    step_hours: float | None
    utc_offset_hours: float | None


def timing_inputs(most_hours: float, whose: str, series_names: Sequence[str]) -> Nested:
    """The declarations of a `Timing`, in a study that has those series."""

    def has_time_zone(inputs: Inputs) -> bool:
        given = (inputs[name] for name in series_names if inputs[name] is not None)
        return any(getattr(each.index, "tz", None) is not None for each in given)

    zoned = Need(has_time_zone, "give data whose times state their zone")
    time_zone = replace(clock.time_zone(whose), needs=(zoned,))
    return Nested(Timing, {"step_hours": clock.time_step(most_hours), "utc_offset_hours": time_zone})


def line_up(given: Sequence[Data], timing: Timing, results: Results) -> series.Aligned:
    """The series on one step. What was done to them, and doubts of that step, go to `results`."""
    aligned = series.align(
        {data.name: data.values for data in given},
        timing.step_hours,
        timing.utc_offset_hours,
        {data.name for data in given if data.is_example},
    )
    results.notes += aligned.notes
    results.warnings += aligned.warnings + _step_warnings(given, timing, aligned)
    return aligned


def _step_warnings(given: Sequence[Data], timing: Timing, aligned: series.Aligned) -> list[str]:
    if timing.step_hours in _LIKELY_MINUTES:
        step = aligned.step_hours
        return [f"step_hours is {step:g} hours. For {step:g} minutes enter {step / 60:.6g}."]
    steps = {
        data.name: max(24 * aligned.days_given[data.name] / len(data.values), aligned.step_hours) for data in given
    }
    coarse = [name for name, hours in steps.items() if hours >= _COARSE_HOURS]
    if not coarse:
        return []
    return [
        f"Steps of {max(steps.values()):.4g} hours in {listed(coarse)} hide the peaks and swings within a day, so "
        "the store's power and daily cycling come out too low. Give hourly data."
    ]


def season_warnings(seasonal: Mapping[str, Data], aligned: series.Aligned) -> list[str]:
    """For the series, by the words that name each, of which a typical day cannot stand for a year."""
    days = len(aligned.index) * aligned.step_hours / 24
    return period_warnings({what: min(aligned.days_given[data.name], days) for what, data in seasonal.items()})


def spike_warnings(powers: Iterable[Data | None]) -> list[str]:
    """For power that came as numbers. The reader has judged that from files and sheets."""
    return [
        f"{data.name}: {doubt}"
        for data in powers
        if data is not None and not data.is_example and series.Facts.of(data.values).origin is None
        for doubt in series.doubts(data.values, "power")
    ]
