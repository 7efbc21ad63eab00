"""The series of several files, such as years of weather, as one."""

from collections.abc import Sequence
from dataclasses import replace
from functools import reduce
from itertools import pairwise
from operator import or_
from typing import Any, TypeVar

import pandas as pd

from storage_xl.errors import InputError
from storage_xl.series.clock.days import HOUR
from storage_xl.series.clock.gaps import LONGEST_GAP
from storage_xl.series.facts import Facts
from storage_xl.series.phrases import duration, listing

_SAME_SITE_DEGREES = 0.25  # providers move a site to the middle of their grid cell
_YEAR = pd.Timedelta(days=365.25)
_SLACK = pd.Timedelta(days=3)  # for leap days, clocks, and downloads that share a day

Data = TypeVar("Data", pd.Series, pd.DataFrame)


def joined(parts: Sequence[Data]) -> Data:
    """In order of time; files without dates keep the order given.

    Each must begin where the one before ends or, for weather, whole years later. `real_years` then lists
    the years, as text, since the index runs on without a break.
    """
    if len(parts) == 1:
        return parts[0]
    for part in parts[1:]:
        _refuse_unlike(parts[0], part)
    zone = next((part.index.tz for part in parts if part.index.tz is not None), None)
    moved = [_in_zone(part, zone) for part in parts]
    first = Facts.of(parts[0])
    if first.dated:
        moved.sort(key=lambda part: part.index[0])
    known: list[Facts] = [Facts.of(part) for part in moved]
    notes = [f"Joined {len(parts)} files.", *dict.fromkeys(note for facts in known for note in facts.notes)]
    warnings = [f"{_file(part)}: {warning}" for part in moved for warning in Facts.of(part).warnings]
    real_years = _close_up_years(moved) if first.dated and first.quantity not in ("power", "price") else ""
    pieces = [moved[0]]
    for earlier, later in pairwise(moved):
        pieces += _following(earlier, later, warnings) if first.dated else [later]
    whole = pd.concat([_without_attrs(piece) for piece in pieces], join="inner")
    if isinstance(whole, pd.DataFrame):
        lost = sorted({name for part in parts for name in part.columns} - set(whole.columns))
        if not {"ghi", "poa_global", "wind_speed"} & set(whole.columns):
            raise InputError(f"The files share no column of sun or wind: {listing(lost)} are each in only some.")
        warnings += [f"Not every file has {listing(lost)}, so none of it is used."] * bool(lost)
    whole.index = pd.date_range(moved[0].index[0], periods=len(whole), freq=parts[0].index.freq, unit="ns")
    if real_years:
        notes.append(
            f"The years {real_years} do not follow each other, so they are dated on from the first. "
            "29 February is left out, or repeats the 28th, to suit."
        )
    replace(
        reduce(or_, known),
        origin=None,
        notes=notes,
        warnings=warnings,
        real_years=real_years or None,
        summer_time=", ".join(facts.summer_time for facts in known if facts.summer_time) or None,
        utc_offset_hours=None if zone is None else whole.index[0].utcoffset().total_seconds() / HOUR,
    ).put_on(whole)
    return whole


def _close_up_years(parts: list[Data]) -> str:
    """Move parts back by the whole years that lie before them unfilled. Gives the real years, if any was moved."""
    skipped, real_years = 0, list(_years_of(parts[0]))
    for number, (earlier, later) in enumerate(pairwise(parts[:]), 1):
        gap = later.index[0] - earlier.index[-1]
        years = round(gap / _YEAR)
        if years > 0 and abs(gap - years * _YEAR) <= _SLACK and _years_of(earlier) and _years_of(later):
            skipped += years
        real_years += _years_of(later)
        parts[number] = _years_earlier(later, skipped) if skipped else later
    return ", ".join(map(str, real_years)) if skipped else ""


def _years_of(part: Data) -> range:
    first = (part.index[0] + _SLACK).year
    return range(first, first + (part.index[-1] - part.index[0] + _SLACK) // _YEAR)


def _years_earlier(part: Data, years: int) -> Data:
    shift, step = pd.DateOffset(years=years), part.index.freq
    index = pd.date_range(part.index[0] - shift, part.index[-1] + step - shift, freq=step, inclusive="left")
    return part.iloc[part.index.get_indexer(index + shift, method="nearest")].set_axis(index)


def _file(part: Data) -> str:
    origin = Facts.of(part).origin
    return str(origin.place) if origin else "a file"


def _without_attrs(part: Data) -> Data:
    bare = part.copy()
    bare.attrs = {}
    return bare


def _in_zone(part: Data, zone: Any) -> Data:
    return part.tz_localize(zone) if part.index.tz is None else part.tz_convert(zone)


def _refuse_unlike(first: Data, other: Data) -> None:
    ours, theirs = Facts.of(first), Facts.of(other)
    both = f"{_file(first)} and {_file(other)}"
    for name, one, two in (
        ("latitude", ours.latitude, theirs.latitude),
        ("longitude", ours.longitude, theirs.longitude),
    ):
        if one is not None and two is not None and abs(one - two) > _SAME_SITE_DEGREES:
            raise InputError(f"{both} are of different sites, at {name} {one:g} and {two:g}. Give files of one site.")
    if first.index.freq != other.index.freq:
        steps = " and ".join(duration(pd.Timedelta(part.index.freq).total_seconds()) for part in (first, other))
        raise InputError(f"{both} have steps of {steps}. Download them at one step.")
    for pair, fault in (
        ({ours.quantity, theirs.quantity}, "hold different quantities"),
        ({ours.dated, theirs.dated}, "do not both have dates"),
        ({ours.wind_height_m, theirs.wind_height_m}, "give the wind at different heights"),
    ):
        if len(pair - {None}) > 1:
            raise InputError(f"{both} {fault}. Give files of one kind.")


def _following(earlier: Data, later: Data, warnings: list[str]) -> list[Data]:
    """The pieces that carry on from the end of `earlier`."""
    step = pd.Timedelta(earlier.index.freq)
    end, start = earlier.index[-1] + step, later.index[0]
    both = f"{_file(earlier)} and {_file(later)}"
    if abs(start - end) < step / 2:
        return [later]
    if start < end:
        # Downloads from one date to another often share their last day, or their last midnight.
        if end - start <= pd.Timedelta(days=1) and later.index[-1] >= end:
            return [later[later.index >= end - step / 2]]
        raise InputError(
            f"{both} overlap from {start:%Y-%m-%d %H:%M}. Give each period once. Typical years cannot be joined."
        )
    missing, per_day = round((start - end) / step), pd.Timedelta(days=1) // step
    dates = f"from {end:%Y-%m-%d %H:%M} to {start:%Y-%m-%d %H:%M}"
    whole_days = -(-missing // max(per_day, 1)) * per_day
    if start - end > pd.Timedelta(seconds=LONGEST_GAP) or not 0 < whole_days * 10 <= len(earlier) + len(later):
        raise InputError(f"Nothing covers the time between {both}, {dates}. Give whole years, or fill it.")
    if whole_days > len(earlier):
        raise InputError(f"{_file(earlier)} is too short to fill the time {dates}. Leave it out.")
    warnings.append(f"No file covers the time {dates}. The days before it stand in.")
    return [earlier.iloc[-whole_days:].iloc[:missing], later]
