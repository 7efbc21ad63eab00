"""The same site, with some dull days in a row at the time when they are hardest to get through."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from storage_xl.core.units import Floats
from storage_xl.studies.offgrid.components.schedule import Calendar
from storage_xl.studies.offgrid.site.record import Site

DULL_SHARE = 0.15  # of a clear day's output in that month; docs/weather.md sets it beside real spells
_CLEAR_DAY = 0.9  # the quantile of the month's days
_DAYS_BEFORE = 2  # whose lack the battery may still bear when the spell begins


class DullSpell(NamedTuple):
    site: Site
    steps: slice


def with_dull_spell(
    site: Site, days: int, pv_kw: float, wind_kw: float, rows_kw: Mapping[str, float]
) -> DullSpell | None:
    """For a plant of those sizes; `rows_kw` are by the names of `output_per_kw`. Only the sun is changed.

    None if the data is not at least twice as long, as the plant would then never recover from the spell.
    """
    calendar = site.calendar
    if not 0 < 2 * days <= calendar.days:
        return None
    dull = replace(
        site,
        pv_per_kw=_dull(site.pv_per_kw, calendar),
        output_per_kw={
            name: _dull(per_kw, calendar) if name in site.array_names else per_kw
            for name, per_kw in site.output_per_kw.items()
        },
    )

    def daily_lack(each: Site) -> Floats:
        rows = sum(kw * each.output_per_kw[name] for name, kw in rows_kw.items())
        lack_kw = each.load_kw - pv_kw * each.pv_per_kw - wind_kw * each.wind_per_kw - rows
        return np.asarray(np.bincount(calendar.day, lack_kw), float)

    usual, before = daily_lack(site), np.zeros(calendar.day[-1] + 1)
    for days_back in range(_DAYS_BEFORE, 0, -1):
        before = np.maximum(before + np.roll(usual, days_back), 0.0)
    during = sliding_window_view(daily_lack(dull), days).sum(axis=1)
    first_day = int((during + before[: len(during)]).argmax())
    steps = slice(*np.searchsorted(calendar.day, [first_day, first_day + days]).tolist())

    def spliced(own: Floats, dulled: Floats) -> Floats:
        return np.concatenate([own[: steps.start], dulled[steps], own[steps.stop :]])

    rows = {name: spliced(per_kw, dull.output_per_kw[name]) for name, per_kw in site.output_per_kw.items()}
    return DullSpell(replace(site, pv_per_kw=spliced(site.pv_per_kw, dull.pv_per_kw), output_per_kw=rows), steps)


def _dull(per_kw: Floats, calendar: Calendar) -> Floats:
    """With every day dull. One that was duller stays so."""
    daily = np.bincount(calendar.day, per_kw)
    months = calendar.month[np.searchsorted(calendar.day, np.arange(len(daily)))]
    most = np.zeros(len(daily))
    for month in np.unique(months):
        most[months == month] = DULL_SHARE * np.quantile(daily[months == month], _CLEAR_DAY)
    return np.asarray(per_kw * np.divide(most, daily, out=np.ones(len(daily)), where=daily > most)[calendar.day])
