"""One calendar for a site: its step, its days of the week and its wall clock."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import timedelta, timezone
from functools import cache

import numpy as np
import pandas as pd

from storage_xl import series
from storage_xl.core.units import Floats
from storage_xl.declare import Data
from storage_xl.errors import InputError
from storage_xl.series import DAY, HOUR, Aligned, Facts, Log, clock_name, has_times, track
from storage_xl.series.clock.site_zone import RULES_OF, clock_at, monthly_offsets, standard_hours
from storage_xl.studies.offgrid.components.other_sources import PROFILES
from storage_xl.studies.offgrid.components.schedule import Calendar, Integers, Window
from storage_xl.studies.offgrid.components.weather import Weather
from storage_xl.studies.offgrid.site.profiles import PREFIX

_YEAR = "a year"
_TABLES = ("appliances", "customers")  # which stand in the line-up as zeros
_SPOT = "spot_price"
_SATURDAY = 5
_HAS_A_WEEK = 0.15  # by which a load's weekends differ from its weekdays, of its mean
_THURSDAY = 3  # 1 January 1970


def on_standard_time(place: Weather, log: Log) -> Weather:
    """With the hours ahead of UTC of a zone that is named."""
    if place.time_zone is None:
        return place
    standard = standard_hours(place.time_zone)
    if place.utc_offset_hours is None:
        return replace(place, utc_offset_hours=standard)
    if place.utc_offset_hours != standard:
        log.warnings.append(
            f"utc_offset_hours is {place.utc_offset_hours:g}, but standard time in {place.time_zone} is "
            f"{clock_name(standard)}. Data with no zone is taken as {clock_name(place.utc_offset_hours)}. If it is on "
            "standard time, clear utc_offset_hours."
        )
    return place


def line_up(
    loads: Sequence[Data],
    sources: Sequence[Data],
    beside_load: Sequence[Data],
    place: Weather,
    windows: Sequence[Window],
    log: Log,
    *,
    needs_a_year: bool,
    tells_time: bool,
) -> tuple[Aligned, Calendar]:
    """The first of `loads` that is more than a day gives the weekdays, and `beside_load` keep to its dates.

    If none does, spot prices give them. The step is made short enough for `windows` to begin and end on it.
    `tells_time`: some table goes by the clock.
    """
    load = next((each for each in loads if each.name not in _TABLES and not _is_a_day(each, place)), loads[0])
    metered = [_with_zone(each, place, log) for each in (load, *beside_load)]
    given = [metered[0], *loads, *sources, *metered[1:]]
    has_summer = tells_time and place.time_zone is not None and np.ptp(monthly_offsets(place.time_zone)) > 0
    if needs_a_year or has_summer:
        # Typical days alone are then repeated for a year.
        given.append(Data(_YEAR, pd.Series(np.zeros(8760)), is_example=True))
    try:
        aligned = series.align(
            {data.name: data.values for data in given} | {load.name: metered[0].values},
            place.step_hours,
            place.utc_offset_hours,
            {data.name for data in given if data.is_example},
            load=load.name,
            beside_load={data.name for data in beside_load},
            coordinates=(place.latitude, place.longitude),
            edges_hours={edge for window in windows for edge in window.edges},
        )
    except InputError as error:
        raise InputError.together(
            replace(each, name=PROFILES.name) if (each.name or "").startswith(PREFIX) else each
            for each in error.problems
        ) from None
    log.notes += [note for note in aligned.notes if not note.startswith((_YEAR, *(f"{each} " for each in _TABLES)))]
    # A stream has no nights or lulls for a daily value to hide.
    steady = tuple(f"{each.name} has one value for each" for each in sources if each.name.startswith(PREFIX))
    log.warnings += [warning for warning in aligned.warnings if not warning.startswith(steady)]

    calendar = Calendar(aligned.index, aligned.step_hours, aligned.dated)
    has_own_days = load.name not in _TABLES and not load.is_example and aligned.days_given[load.name] > 1
    if has_own_days:
        weekdays = _weekdays(load, aligned)
        if calendar.dated and (weekdays != calendar.weekday).any() and not all(each.is_every_day for each in windows):
            log.notes.append("The days of the week are the load's own, whatever the dates of the weather.")
        calendar = replace(calendar, weekdays=weekdays)
    for prices in (each for each in beside_load if each.name == _SPOT and _has_real_dates(each.values)):
        if has_own_days:
            log.warnings += _other_weekdays_warnings(prices, load, aligned, calendar)
        elif aligned.days_given[prices.name] > 1:
            calendar = replace(calendar, weekdays=_weekdays(prices, aligned))
    summer_hours = _summer_hours(load if has_own_days else None, place, aligned, calendar) if tells_time else None
    if summer_hours is not None:
        _tell_of_wall_clock(summer_hours, place.time_zone, load, aligned, log)
        calendar = replace(calendar, summer_hours=summer_hours) if summer_hours.any() else calendar
    elif windows and has_own_days:
        log.warnings += _summer_time_warnings(load, place, aligned)
    return aligned, calendar


def _is_a_day(data: Data, place: Weather) -> bool:
    values = data.values
    step_hours = (values.index[1] - values.index[0]) / timedelta(hours=1) if has_times(values) else place.step_hours
    return data.is_example or bool(len(values) * (step_hours or 1) <= 24.001)


def _has_real_dates(values: pd.Series) -> bool:
    facts = Facts.of(values)
    return has_times(values) and facts.dated and facts.first_weekday is None


def _with_zone(data: Data, place: Weather, log: Log) -> Data:
    """A meter's file that lies wholly in summer shows no change of clock, though its times are the wall clock's."""
    values = data.values
    if place.time_zone is None or not _has_real_dates(values) or values.index.tz or Facts.of(values).summer_time:
        return data
    assert place.utc_offset_hours is not None
    ahead = _wall_clock_ahead(values.index.as_unit("s").asi8, place.time_zone, place.utc_offset_hours)
    if _is_a_day(data, place) or np.ptp(ahead) or not ahead[0]:
        return data
    log.notes.append(f"{data.name} lies wholly in summer time, and its times are taken as the wall clock's.")
    return replace(data, values=values.tz_localize(timezone(timedelta(hours=place.utc_offset_hours + ahead[0]))))


def _weekdays(load: Data, aligned: Aligned) -> Integers:
    day, first_day = (seconds // DAY for seconds in aligned.moments_in(load.name))
    if _has_real_dates(load.values):
        return np.asarray((day + _THURSDAY) % 7)
    return np.asarray((day - first_day + int(Facts.of(load.values).first_weekday or 0)) % 7)


def _other_weekdays_warnings(prices: Data, load: Data, aligned: Aligned, calendar: Calendar) -> list[str]:
    """Prices are paired with the load by date, so in another year their cheap weekends meet its working days."""
    is_weekend, load_kw = calendar.weekday >= _SATURDAY, aligned.values[load.name]
    if is_weekend.all() or not is_weekend.any() or (_weekdays(prices, aligned) == calendar.weekday).mean() > 0.5:
        return []
    if abs(load_kw[is_weekend].mean() - load_kw[~is_weekend].mean()) <= _HAS_A_WEEK * load_kw.mean():
        return []
    return [
        "The load differs at weekends, but the spot prices are not of its year, so their weekends fall on other days. "
        "The bill may be wrong. Give the load with its dates, and the prices of those dates."
    ]


def _summer_hours(load: Data | None, place: Weather, aligned: Aligned, calendar: Calendar) -> Floats | None:
    """By how much the wall clock is ahead in each step. A dated load takes its own year's changes into every year."""
    if place.time_zone is None:
        return None if load is None else _in_own_summer_time(load, aligned)
    assert place.utc_offset_hours is not None
    seconds = calendar.index.as_unit("s").asi8 if load is None else aligned.moments_in(load.name)[0]
    if load is None or not _has_real_dates(load.values):
        seconds = _in_like_years(seconds, calendar.weekday)
    return _wall_clock_ahead(seconds, place.time_zone, place.utc_offset_hours)


def _in_own_summer_time(load: Data, aligned: Aligned) -> Floats | None:
    """1 in the steps that the load's own times had in summer time, if its clock changed."""
    own = aligned.placings[load.name][0]
    if not own.summer_time:
        return None
    index = track(load.name, load.values, None, Log()).index().tz_localize(None)  # before it was moved to the site's
    is_summer = pd.Series(0.0, index)
    for period in own.summer_time.split(","):
        start, end = map(pd.Timestamp, period.split("/"))
        is_summer[(index >= start) & (index < end)] = 1.0
    return np.round(aligned.like(load.name, is_summer))


def _wall_clock_ahead(seconds: Integers, zone: str, offset_hours: float) -> Floats:
    """In hours, at moments on the clock that is `offset_hours` ahead of UTC."""
    utc = pd.DatetimeIndex((seconds - round(offset_hours * HOUR)).astype("datetime64[s]"), tz="UTC")
    return np.asarray((utc.tz_convert(zone).tz_localize(None).as_unit("s").asi8 - seconds) / HOUR)


def _in_like_years(seconds: Integers, weekday: Integers) -> Integers:
    """The same dates and weekdays in years to come, so that a made-up or a past year gets today's summer time."""
    index = pd.DatetimeIndex(seconds.astype("datetime64[s]"))
    days_in = np.asarray(index.day_of_year) - 1
    starts = _year_starts()[np.asarray(index.is_leap_year, dtype=np.int64), (weekday - days_in) % 7]
    return np.asarray(starts + days_in * DAY + seconds % DAY)


@cache
def _year_starts() -> Integers:
    """In seconds from 1970, by whether the year is a leap year, and by the weekday of its 1 January."""
    starts = np.zeros((2, 7), np.int64)
    for year in reversed(range(RULES_OF, RULES_OF + 28)):
        first = pd.Timestamp(year=year, month=1, day=1)
        starts[int(first.is_leap_year), first.day_of_week] = first.timestamp()
    return starts


def _summer_time_warnings(load: Data, place: Weather, aligned: Aligned) -> list[str]:
    """A load in UTC shows no change of clock, though the tariff on the site's bill follows one."""
    if aligned.placings[load.name][0].utc_offset_hours != 0 or place.longitude is None:
        return []
    zone = clock_at(place.latitude, place.longitude)[1]
    if zone is None or not np.ptp(monthly_offsets(zone)):
        return []
    return [
        "The times in tables are taken as standard time all year, but the clocks at this site change for the summer. "
        f"If those times are the wall clock's, as a bill's are, set time_zone to {zone}."
    ]


def _tell_of_wall_clock(summer_hours: Floats, zone: str | None, load: Data, aligned: Aligned, log: Log) -> None:
    shown = " Results shows standard time." * bool(summer_hours.any())
    log.notes.append(f"The times in tables follow the wall clock of {zone or 'the load'}.{shown}")
    own = aligned.placings[load.name][0]
    if np.ptp(summer_hours) and load.name not in _TABLES and own.utc_offset_hours is None and not own.summer_time:
        told = log.warnings if own.length <= DAY and not load.is_example else log.notes
        told.append(
            f"{load.name} shows no change of clock, so it is taken as on standard time all year. If its hours are the "
            "wall clock's, as those in the tables are, clear time_zone to keep the two together."
        )
