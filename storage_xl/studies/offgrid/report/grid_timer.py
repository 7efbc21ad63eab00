"""The controller's rule, as a sentence and as the timer that an installer would set."""

import math
from calendar import month_abbr, month_name
from itertools import groupby
from typing import NamedTuple

import numpy as np

from storage_xl.core.grid.controller import GridController
from storage_xl.core.grid.timer import CUT
from storage_xl.results import Column, Results, listed, rounded
from storage_xl.studies.offgrid.sizing.design import Design
from storage_xl.studies.offgrid.sizing.grid import controller_for

_SLOTS_IN_A_SENTENCE = 6


class Slot(NamedTuple):
    """`soc` is None in a scheduled cut, and `cap_kw` where only the import limit holds."""

    from_hour: float
    to_hour: float
    soc: float | None
    cap_kw: float | None


class Programme(NamedTuple):
    """One day's slots, for some days of the week in a run of months (from 1)."""

    first_month: int
    last_month: int
    days: str
    slots: tuple[Slot, ...]


def report_rule(design: Design, results: Results) -> None:
    controller = controller_for(design.microgrid, design.site, design.rules)
    if controller is None or not design.sizes.battery_kwh or not controller.supply.available.any():
        return
    backup_soc = float(results.record("backup_soc", float(design.first_plant.backup_soc)))
    programmes = _programmes(design, controller)
    levels = {slot.soc for programme in programmes for slot in programme.slots if slot.soc is not None}
    caps = [slot.cap_kw for programme in programmes for slot in programme.slots if slot.cap_kw is not None]
    clauses = [_steady_rule(min(levels), design.rules.min_soc) if len(levels) == 1 else _timed_rule(programmes)]
    if caps and backup_soc < 1:
        low, high = rounded(min(caps)), rounded(max(caps))
        cap = f"{low} kW" if low == high else f"the month's cap ({low} to {high} kW)"
        clauses.append(f"discharge as far as {_percent(backup_soc)} to hold purchases under {cap}")
    if design.first.sold_kw.any():
        sells_first = controller.timer.sells_first
        when = "" if sells_first.all() else ", in the hours when that pays nearly as much as buying costs"
        clauses.append(
            f"sell a surplus before storing more{when}" if sells_first.any() else "sell what it cannot store"
        )
    has_timer = len(levels) > 1 or len(set(caps)) > 1
    pointer = " The Timer sheet has the whole year." if has_timer else ""
    results.answer.append(f"Set the inverter to {'; '.join(clauses)}.{pointer}")
    if has_timer:
        results.listings["Timer"] = results.add_table("timer", _timer_columns(programmes, bool(caps)))
    if has_timer or (design.microgrid.grid.backup_soc is None and backup_soc > design.rules.min_soc):
        later = " They are the first year's, and are set anew each year." * (len(design.years.load_kwh) > 1)
        results.notes.append(
            "The controller knows the tariff and the published schedule, but no forecast. Its set points are fitted "
            f"to this data, so on other days it will do a little less well: leave a margin.{later}"
        )


def _percent(soc: float) -> str:
    return f"{_rounded_up(soc):.0%}"


def _rounded_up(soc: float) -> float:
    """To a whole percent, on the safe side."""
    return math.ceil(100 * soc - 1e-3) / 100


def _time(hour: float) -> str:
    return "{:02d}:{:02d}".format(*divmod(round(60 * hour), 60))


def _steady_rule(soc: float, min_soc: float) -> str:
    if soc >= 1:
        return "keep the battery full from the grid, for when the grid cannot carry the load"
    rule = f"serve the load from the battery down to {_percent(soc)}"
    if soc > _rounded_up(min_soc):
        return f"{rule}, keep that in reserve, and restore it from the grid"
    return f"{rule}, and never charge it from the grid"


def _timed_rule(programmes: list[Programme]) -> str:
    """Quotes the day on which the timer has most to do."""

    def swing(programme: Programme) -> tuple[float, int]:
        levels = [slot.soc for slot in programme.slots if slot.soc is not None] or [0.0]
        return max(levels) - min(levels), programme.last_month - programme.first_month

    how = "charging from the grid when it is lower and serving the load when it is higher"
    busiest = max(programmes, key=swing)
    periods = [(soc, list(slots)) for soc, slots in groupby(busiest.slots, lambda slot: slot.soc)]
    steps = [f"{_percent(soc)} from {_time(slots[0].from_hour)}" for soc, slots in periods if soc is not None]
    if not 0 < len(steps) <= _SLOTS_IN_A_SENTENCE:
        return f"keep the battery at the timer's levels, {how}"
    first, last = month_name[busiest.first_month], month_name[busiest.last_month]
    months = f" in {first}" if first == last else f" from {first} to {last}"
    days = "each day" if busiest.days == "all" else f"on {busiest.days}"
    season = months if len({each[:2] for each in programmes}) > 1 else ""
    return f"keep the battery at {listed(steps)} ({days}{season}), {how}"


def _programmes(design: Design, controller: GridController) -> list[Programme]:
    """Neighbouring slots, kinds of day and months that are set alike are joined."""
    supply, timer, clock = controller.supply, controller.timer, controller.supply.clock
    socs, caps_kw = controller.set_points(design.timeline, design.rules, design.first_plant)

    def setting(slot: int) -> tuple[float | None, float | None]:
        if timer.band[slot] == CUT:
            return None, None
        is_capped = caps_kw[slot] < supply.line.import_kw
        return _rounded_up(socs[slot]), float(rounded(caps_kw[slot]).replace(",", "")) if is_capped else None

    settings = [setting(slot) for slot in range(len(socs))]

    def day_of(chosen: np.ndarray) -> tuple[Slot, ...]:
        steps = np.flatnonzero(chosen)
        steps = steps[np.unique(clock.hour[steps], return_index=True)[1]]
        runs = [
            (clock.hour[list(run)], key) for key, run in groupby(steps, lambda step: settings[timer.slot_of_step[step]])
        ]
        return tuple(Slot(hours[0], hours[-1] + clock.step_hours, *key) for hours, key in runs)

    def week_of(month: int) -> dict[str, tuple[Slot, ...]]:
        alike: dict[tuple[Slot, ...], list[str]] = {}
        for kind, days in enumerate(clock.day_kinds):
            if slots := day_of((clock.month == month) & (clock.day_kind == kind)):
                alike.setdefault(slots, []).append(days)
        return {", ".join(days) if len(alike) > 1 else "all": slots for slots, days in alike.items()}

    programmes = []
    for week, run in groupby(np.unique(clock.month).tolist(), week_of):
        months = list(run)
        programmes += [Programme(months[0] + 1, months[-1] + 1, days, slots) for days, slots in week.items()]
    return programmes


def _timer_columns(programmes: list[Programme], has_caps: bool) -> dict[str, Column]:
    rows = [(programme, slot) for programme in programmes for slot in programme.slots if slot.soc is not None]
    months = [" to ".join(dict.fromkeys(month_abbr[month] for month in programme[:2])) for programme, _ in rows]
    columns = {
        "months": Column("Months", months),
        "days": Column("Days", [programme.days for programme, _ in rows]),
        "from": Column("From", [_time(slot.from_hour) for _, slot in rows]),
        "to": Column("To", [_time(slot.to_hour) for _, slot in rows]),
        "state_of_charge": Column("Keep the battery at", [slot.soc for _, slot in rows], "0%"),
    }
    if has_caps:
        columns["cap_kw"] = Column("Buy at most, kW", [slot.cap_kw for _, slot in rows])
    return columns
