"""Several series on one step, one clock and one period, with energy conserved."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from functools import reduce
from operator import or_

import numpy as np
import pandas as pd

from storage_xl.errors import InputError
from storage_xl.series.clock.days import DAY, HOUR, WEEK, YEAR, calendar_fields, day_number
from storage_xl.series.clock.site_zone import clock_at
from storage_xl.series.clock.track import Track, means_over, track
from storage_xl.series.facts import Facts
from storage_xl.series.phrases import clock_name, count, duration
from storage_xl.series.request import Log, step_seconds
from storage_xl.series.source import MAX_ROWS

_FEW_WEEKS = 13 * WEEK
_NEARLY_A_YEAR = 360 * DAY
_HOURS_OF_A_DAY_OR_YEAR = (24, 8760, 8784)
_FINEST_SPLIT = 300  # seconds; finer steps would make years of weather too slow
_COARSE_STEP = 6 * HOUR  # from which a day's peak is lost


@dataclass
class Aligned:
    """`index` holds interval starts in local standard time. Unless `dated`, its year is made up.

    `days_given` says how many days each series really covered, before any was repeated or cut.
    """

    values: dict[str, np.ndarray]
    step_hours: float
    index: pd.DatetimeIndex
    dated: bool
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    days_given: dict[str, float] = field(default_factory=dict)
    placings: dict[str, tuple[Track, np.ndarray]] = field(default_factory=dict, repr=False)

    def like(self, name: str, other: pd.Series) -> np.ndarray:
        """Another series with the times of the one named, lined up as that was."""
        each, positions = self.placings[name]
        values = track(name, other, each.step / HOUR, Log()).values
        return means_over(replace(each, values=values), positions, round(self.step_hours * HOUR))

    def moments_in(self, name: str) -> tuple[np.ndarray, int]:
        """When each step lies in that series' own dates, and when those begin: local seconds from 1970."""
        each, positions = self.placings[name]
        return each.start + positions % each.length, each.start


def align(
    series: Mapping[str, pd.Series],
    step_hours: float | None = None,
    utc_offset_hours: float | None = None,
    examples: Collection[str] = (),
    load: str | None = None,
    *,
    beside_load: Collection[str] = (),
    coordinates: tuple[float | None, float | None] = (None, None),
    edges_hours: Collection[float] = (),
) -> Aligned:
    """The first series that is more than a typical day sets the period.

    `step_hours` is the step of series without times, and of the result; blank, the shortest is taken.
    `examples` are stand-ins, which are hourly and on local time, and are cut or repeated to suit the rest.
    With `load`, the name of the load, the others are weather, and all its years count: a load of weeks or of fewer
    years is repeated over them. Those `beside_load` go with it, if they have its dates.
    `coordinates` tell the local clock where nothing else does. The step is split so that `edges_hours`, which are
    times of day, fall between steps.
    """
    log = Log()
    tracks = [track(name, data, 1 if name in examples else step_hours, log) for name, data in series.items()]
    own = [each for each in tracks if each.name not in examples]
    log.warnings += [_hourly_warning(each) for each in own if step_hours and _looks_hourly(each)]
    facts = [Facts.of(series[each.name]) for each in own]
    is_hour_used = bool(edges_hours) or len(own) == 1 or any(each.utc_offset_hours is None for each in own)
    _to_local_clock(own, facts, utc_offset_hours, coordinates, is_hour_used, log)
    lead = _lead(tracks, own)
    repeated = None
    if load is not None:
        log.warnings += [_coarse_warning(each, load) for each in own if each.step >= _COARSE_STEP]
        weather = max((each for each in own if each.name != load), key=lambda each: each.years, default=lead)
        if _outlasts(weather, lead, load):
            repeated, lead = None if lead.years else lead, weather
    step = step_seconds(step_hours) if step_hours else min(each.step for each in own or tracks)
    step = step if step_hours or len(own) == len(tracks) else min(step, HOUR)
    start = lead.start
    if lead.years and lead.length % DAY == 0 and lead is not tracks[0]:
        start = (start + DAY // 2) // DAY * DAY
    if not 1 <= lead.length // step <= 3 * MAX_ROWS:
        raise InputError(f"Steps of {duration(step)} do not suit {lead.name}, which has {lead}.", "step_hours")
    step = _split(step, start, lead.length, edges_hours, log)
    if lead.length % step:
        log.notes.append(f"The last {duration(lead.length % step)} make no whole step, and are left out.")
    moments = start + np.arange(lead.length // step) * step
    values = {}
    placings: dict[str, tuple[Track, np.ndarray]] = {}
    for each in tracks:
        if each.name in beside_load and load in placings and _has_dates_of(each, placings[load][0]):
            loads, in_load = placings[load]
            positions = loads.start + in_load % loads.length - each.start
        elif each is repeated:
            positions = _by_weekday(each, lead, moments, log)
        else:
            positions = _positions(each, lead, moments, each.name in examples, log)
        values[each.name] = means_over(each, positions, step)
        placings[each.name] = each, positions
        if each.step != step:
            done = "averaged" if each.step < step else "held level"
            log.notes.append(f"{each.name} was {done} from steps of {duration(each.step)} to {duration(step)}.")
    index = pd.DatetimeIndex(moments.astype("datetime64[s]"))
    days_given = {each.name: each.length / DAY for each in tracks}
    dated = lead.dated and lead in own and not Facts.of(series[lead.name]).synthetic
    return Aligned(values, step / HOUR, index, dated, log.notes, log.warnings, days_given, placings)


def _has_dates_of(each: Track, load: Track) -> bool:
    return each.covers(load) and load.length > DAY and each.length <= load.length + 2 * DAY


def _split(step: int, start: int, length: int, edges_hours: Collection[float], log: Log) -> int:
    """The longest whole part of the step on which the edges fall, or else the one on which they are nearest."""
    if not edges_hours or step > HOUR:
        return step
    edges = np.rint(np.array(list(edges_hours)) * HOUR) - start % DAY

    def miss(part: int) -> float:
        on_each_day = edges if DAY % part == 0 else np.r_[edges, edges + DAY]
        return float(np.abs((on_each_day + part / 2) % part - part / 2).max())

    parts = [step // pieces for pieces in range(2, step // _FINEST_SPLIT + 1) if step % (60 * pieces) == 0]
    best = min([step, *(part for part in parts if length // part <= 3 * MAX_ROWS)], key=miss)
    if best != step:
        log.notes.append(f"The time step is {duration(best)}, as some times in the tables fall within longer ones.")
    if miss(best) >= 30:
        log.warnings.append(
            f"Some times in the tables fall within a step of {duration(best)}, and are moved to its nearer end, by up "
            f"to {miss(best) / 60:.2g} min. Round them to five minutes, or shorten step_hours."
        )
    return best


def _looks_hourly(each: Track) -> bool:
    return not each.dated and each.step < HOUR and len(each.values) in _HOURS_OF_A_DAY_OR_YEAR


def _hourly_warning(each: Track) -> str:
    return (
        f"{each.name} has {each}, since step_hours is also the step of data without times. If its values are "
        "hourly, put each one's time beside it."
    )


def _to_local_clock(
    tracks: list[Track],
    facts: list[Facts],
    asked: float | None,
    coordinates: tuple[float | None, float | None],
    is_hour_used: bool,
    log: Log,
) -> None:
    zoned = [each for each in tracks if each.utc_offset_hours is not None]
    stated = [known.local_offset_hours for known in facts if known.local_offset_hours is not None]
    stated += [each.utc_offset_hours or 0.0 for each in zoned if each.utc_offset_hours or each.summer_time]
    local = asked if asked is not None else next(iter(stated), None)
    if not zoned:
        return
    if local is None:
        site = reduce(or_, facts, Facts(latitude=coordinates[0], longitude=coordinates[1]))
        latitude, longitude = site.latitude, site.longitude
        local, zone = (0.0, None) if longitude is None else clock_at(latitude, longitude)
        if zone is not None:
            log.notes.append(f"The site lies in the time zone {zone}, where standard time is {clock_name(local)}.")
        elif is_hour_used:
            reason = "" if longitude is None else ", from the longitude"
            log.warnings.append(
                f"{zoned[0].name} is in UTC. Local standard time is taken as {clock_name(local)}{reason}. "
                "If it is not, set utc_offset_hours."
            )
    for each in zoned:
        if shift := local - (each.utc_offset_hours or 0):
            each.start += round(shift * HOUR)
            log.notes.append(
                f"{each.name} was moved from {clock_name(each.utc_offset_hours or 0)} to {clock_name(local)}."
            )


def _lead(tracks: list[Track], own: list[Track]) -> Track:
    periods = [each for each in own if each.length != DAY]
    if not periods:
        return max([*own, *tracks], key=lambda each: each.length)
    lead = periods[0]
    for other in periods[1:]:
        is_year = lead.years == 1 and lead.length <= 366 * DAY
        if is_year and other.years > 1 and not other.covers(lead):
            lead = other
    return lead


def _outlasts(weather: Track, lead: Track, load: str) -> bool:
    """Whether the weather's whole years should set the period in place of `lead`."""
    if weather.years <= lead.years or not _is_whole_years(weather):
        return False
    if lead.years:
        return _is_whole_years(lead)
    if lead.name != load or lead.length < WEEK:
        return False
    if not lead.dated:
        return lead.length % DAY == 0
    # Months of load beside one year of weather are studied on their own dates.
    return weather.years > 1 or lead.length <= _FEW_WEEKS


def _coarse_warning(each: Track, load: str) -> str:
    hidden = "peaks and its use at night" if each.name == load else "nights and lulls"
    return (
        f"{each.name} has one value for each {duration(each.step).removeprefix('1 ')}, which hides its {hidden}, "
        "so the plant may be far too small. Give hourly values."
    )


def _by_weekday(each: Track, lead: Track, moments: np.ndarray, log: Log) -> np.ndarray:
    """Part of a year, on its own dates in every year and repeated between them, always moved by whole weeks."""
    since_start = moments - each.start
    years = np.floor(since_start / (365.25 * DAY))
    into_year = since_start - np.rint(years * 365.25 / 7).astype(np.int64) * WEEK
    is_own_date = (into_year >= 0) & (into_year + each.step <= each.length)
    undated = "" if each.dated else f" It has no dates, and is taken as steps of {duration(each.step)} from a Monday."
    told = log.warnings if each.length < _NEARLY_A_YEAR else log.notes
    told.append(
        f"{each.name} covers {count(round(each.length / DAY), 'day')}, and is repeated over the "
        f"{count(lead.years, 'year')} of weather, keeping weekdays.{undated} Other seasons may need more or less."
    )
    return np.where(is_own_date, into_year, into_year % (each.length // WEEK * WEEK))


def _positions(each: Track, lead: Track, moments: np.ndarray, is_example: bool, log: Log) -> np.ndarray:
    """For each step of the result, how many seconds into `each` it starts. Past its end it starts again."""
    if each is lead or (each.covers(lead) and not is_example):
        if each.length > lead.length + DAY:
            log.notes.append(f"Of {each.name}, only the dates of {lead.name} are used.")
        return moments - each.start
    if each.length == DAY and (lead.dated or lead.length % DAY == 0 or is_example):
        if lead.length > DAY:
            log.notes.append(f"{each.name} is one typical day, and is repeated.")
        return moments - each.start
    if each.length == lead.length and not each.dated and not is_example:
        if (
            lead.dated
            and each.years
            and abs((lead.start - each.start + 183 * DAY) % (365.25 * DAY) - 183 * DAY) > 3 * DAY
        ):
            log.warnings.append(f"{each.name} has no dates, so its first row is paired with that of {lead.name}.")
        return moments - moments[0]
    if each.years and (lead.dated or is_example or (lead.years and _is_whole_years(lead) and _is_whole_years(each))):
        if not is_example:
            undated = "" if each.dated and lead.dated else " A year without dates starts on 1 January."
            log.notes.append(f"{each.name} is paired with {lead.name} by date and time of day.{undated}")
        return _by_calendar(each, moments)
    same_season = abs((lead.start - each.start + 2 * DAY) % (365.25 * DAY) - 2 * DAY) < 2 * DAY
    if is_example or (each.length == lead.length and (same_season or not lead.dated)):
        return moments - moments[0] + (moments[0] - each.start + DAY // 2) % DAY - DAY // 2
    raise InputError(
        f"The series are of different lengths or dates: {each.name} has {each}, but {lead.name} has {lead}. "
        "Give both the same period, or give one as a typical day or a whole year.",
        # A day or a year is a length that people mean, so the other series is the likelier slip.
        lead.name if each.length == DAY or (each.length in (YEAR, YEAR + DAY) and not lead.years) else each.name,
    )


def _is_whole_years(each: Track) -> bool:
    return each.dated or 0 <= each.length - each.years * YEAR <= (each.years + 3) // 4 * DAY


def _by_calendar(each: Track, moments: np.ndarray) -> np.ndarray:
    """The same date and time in `each`, whose years are used in turn. 29 February falls back on the 28th."""
    days, of_day = np.divmod(moments, DAY)
    year, month, day = calendar_fields(days)
    first_year = calendar_fields(np.array([each.start // DAY]))[0][0]

    def position(years: np.ndarray) -> np.ndarray:
        last_day = day_number(years, month + 1, 1) - 1
        return np.minimum(day_number(years, month, day), last_day) * DAY + of_day - each.start

    begins = first_year + (position(np.full(len(days), first_year)) < 0)
    return position(begins + (year - year[0]) % each.years)
