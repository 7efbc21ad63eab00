"""From a wall clock to standard time: by a zone that is named, by offsets, or by the hours skipped and doubled."""

import re
from dataclasses import dataclass
from datetime import datetime, timedelta, timezone, tzinfo
from zoneinfo import ZoneInfo, available_timezones

import numpy as np
import pandas as pd

from storage_xl.errors import InputError, suggestion
from storage_xl.series.clock.days import DAY, HOUR, calendar_fields
from storage_xl.series.phrases import moment

_CHANGE_MONTHS = (2, 3, 4, 9, 10, 11)
_SHORTEST_SEASON, _LONGEST_SEASON = 100 * DAY, 245 * DAY  # between two changes of a clock
# One for each set of dates on which clocks change.
_RULES = (
    *("Europe/Berlin", "America/New_York", "Australia/Sydney", "Pacific/Auckland", "America/Santiago"),
    *("Asia/Jerusalem", "Asia/Beirut", "Africa/Cairo", "America/Mexico_City", "America/Sao_Paulo"),
)
_OFFSET = re.compile(r"(?i)(?:utc|gmt|z)? ?(?:([-+]?)(\d\d?(?:\.\d+)?)(?::?([0-5]\d))?)?")
_EPOCH = datetime(1970, 1, 1)


@dataclass
class StandardTime:
    """Each stamp on standard time, and whether it was written in summer time."""

    seconds: np.ndarray
    is_summer: np.ndarray
    note: str = ""
    doubt: str = ""


def zone_named(name: str) -> tzinfo:
    """From Europe/Prague, UTC, UTC+2, -03:30 or 5.5."""
    if found := _OFFSET.fullmatch(name.replace("−", "-")):
        hours = float(found[2] or 0) + float(found[3] or 0) / 60
        if hours <= 14:
            return timezone(timedelta(minutes=round(60 * (-hours if found[1] == "-" else hours))))
    names = {known.lower(): known for known in available_timezones()}
    if known := names.get(name.lower().replace(" ", "_")):
        return ZoneInfo(known)
    message = f'"{name}" is not a time zone. Give one such as Europe/Prague, UTC or UTC+2.'
    raise InputError(message + suggestion(name, list(names.values())), "time_zone")


def standard_offset(zone: tzinfo, second: int) -> float:
    """In seconds, in the year of that moment."""
    year = (_EPOCH + timedelta(seconds=int(second))).year
    return min(_offset(datetime(year, month, 1, tzinfo=zone)) for month in (1, 7))


def _offset(when: datetime) -> float:
    return (when.utcoffset() or timedelta()).total_seconds()


def offsets_at(zone: tzinfo, utc_seconds: np.ndarray) -> np.ndarray:
    wall = pd.DatetimeIndex(utc_seconds.astype("datetime64[s]"), tz="UTC").tz_convert(zone).tz_localize(None)
    return np.asarray(wall.asi8 - utc_seconds, dtype=float)


def offsets_of_wall_clock(zone: tzinfo, wall: np.ndarray, *, may_be_ends: bool) -> np.ndarray:
    """Of stamps from oldest to newest. NaN for a time that the clock skipped."""
    behind = np.maximum.accumulate(wall) - wall
    is_repeat = pd.Index(wall).duplicated() | ((behind > 0) & (behind < HOUR))

    def offsets(early: int) -> np.ndarray:
        index = pd.DatetimeIndex((wall - early).astype("datetime64[s]"))
        local = index.tz_localize(zone, ambiguous=~is_repeat, nonexistent="NaT")
        return np.where(local.isna(), np.nan, wall - early - np.where(local.isna(), 0, local.asi8))

    def misfits(found: np.ndarray) -> int:
        return int((np.isnan(found) | pd.Index(wall - found).duplicated()).sum())

    # Some meters stamp the end of an interval on the clock that ran during it.
    return min((offsets(0), offsets(1)), key=misfits) if may_be_ends else offsets(0)


def by_offsets(wall: np.ndarray, offsets: np.ndarray, standard: float) -> StandardTime:
    return StandardTime(wall - (offsets - standard).astype(np.int64), offsets > standard)


def summer_periods(seconds: np.ndarray, is_summer: np.ndarray, step: int) -> str:
    """As "2023-03-26 02:00/2023-10-29 02:00, ...", on the standard clock of `seconds`."""
    if not is_summer.any():
        return ""
    order = np.argsort(seconds, kind="stable")
    bounds = np.append(seconds[order], seconds.max() + step)
    bounds[0] -= step  # the first stamp may be an end
    edges = bounds[np.flatnonzero(np.diff(is_summer[order], prepend=False, append=False))]
    return ", ".join(f"{moment(start)}/{moment(stop)}" for start, stop in edges.reshape(-1, 2))


def could_be_a_change(second: int) -> bool:
    """Clocks change in the small hours of a weekend, in spring or autumn."""
    day, of_day = divmod(int(second) + HOUR, DAY)
    return of_day <= 5 * HOUR and (day + 3) % 7 >= 3 and calendar_fields(np.array([day]))[1][0] in _CHANGE_MONTHS


def by_changes(seconds: np.ndarray) -> StandardTime:
    """Take summer time out, where an hour is doubled or missing as it is when clocks change."""
    distinct, first_seen, times = np.unique(seconds, return_index=True, return_counts=True)
    found = StandardTime(seconds.copy(), np.zeros(len(seconds), bool))
    if len(distinct) < 3:
        return found
    doubled, skipped = _doubled_hours(distinct, times), _skipped_hours(distinct)
    is_repeat = np.ones(len(seconds), bool)
    is_repeat[first_seen] = False

    def before(back: float) -> np.ndarray:
        return np.asarray((seconds < back) | ((seconds < back + HOUR) & ~is_repeat))

    forwards = []
    for forward in filter(could_be_a_change, skipped):
        if undone := _a_day_later(forward, doubled):
            doubled.remove(undone)
            found.seconds -= HOUR * ((seconds >= forward) & before(undone))
        else:
            forwards.append(forward)
    backs = []
    for back in filter(could_be_a_change, doubled):
        began = [forward for forward in forwards if _SHORTEST_SEASON < back - forward < _LONGEST_SEASON]
        if not began and (undone := _a_day_later(back, skipped)):
            found.seconds += HOUR * (~before(back) & (seconds < undone))
        elif not began and back - distinct[0] > _LONGEST_SEASON:
            found.doubt = f"The clock goes back at {moment(back)} but never forward, so no time was moved."
        else:
            since = next((forward for forward in began if _summer_ends(forward)), began[0] if began else distinct[0])
            found.is_summer |= (seconds >= since) & before(back)
            backs.append(back)
    if (found.seconds != seconds).any():
        found.note = "The times slip by an hour for one day when clocks change, and were put back."
    for forward in forwards:
        if found.is_summer[seconds == forward + HOUR].any():
            continue
        follows_winter = any(_SHORTEST_SEASON < forward - back < _LONGEST_SEASON for back in backs)
        ends = _summer_ends(forward) or (forward + _LONGEST_SEASON if follows_winter else forward)
        is_contradicted = any(forward < back < forward + _SHORTEST_SEASON for back in backs)
        if not is_contradicted and not any(0 < forward - back < _SHORTEST_SEASON for back in backs):
            found.is_summer |= (seconds >= forward) & (seconds < ends)
            if forward < ends < distinct[-1]:
                found.doubt = (
                    f"The clock goes forward at {moment(forward)}, and no hour is doubled in autumn. It is taken to "
                    f"go back on {moment(ends)[:10]}."
                )
    if found.is_summer.any():
        found.note = "The clock changes for daylight saving; all times were put on standard time."
    found.seconds -= HOUR * found.is_summer
    return found


def _doubled_hours(distinct: np.ndarray, times: np.ndarray) -> list[int]:
    moves, twice = np.diff(distinct), np.flatnonzero(times == 2)
    runs = np.split(twice, np.flatnonzero(np.diff(twice) > 1) + 1) if len(twice) else []
    return [int(distinct[run[0]]) for run in runs if len(run) * moves[max(run[0] - 1, 0) : run[-1] + 1].min() == HOUR]


def _skipped_hours(distinct: np.ndarray) -> list[int]:
    moves = np.diff(distinct)
    beside = np.pad(moves, 1, "reflect")
    step = np.minimum(beside[:-2], beside[2:])
    return (distinct[:-1] + step)[(moves == step + HOUR) & (HOUR % step == 0)].tolist()


def _a_day_later(change: int, others: list[int]) -> int | None:
    return next((other for other in others if abs(other - change - DAY) <= 3 * HOUR), None)


def _summer_ends(forward: int) -> int | None:
    """When summer time ends, if some country's began at this time on its wall clock."""
    for zone in map(ZoneInfo, _RULES):
        # Countries that change together do so at different hours of their own.
        for hours in (0, -1, 1):
            wall = (_EPOCH + timedelta(hours=forward // HOUR + hours)).replace(tzinfo=zone)
            if (summer := _offset(wall.replace(fold=1))) > _offset(wall):
                days = (days for days in range(1, 300) if _offset(wall + timedelta(days, 6 * HOUR)) < summer)
                return forward + next(days, 300) * DAY
    return None
