"""The controller's set points for one plant, as the programmes that an installer would enter."""

from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

import numpy as np

from storage_xl.core.grid.controller import GridController
from storage_xl.core.grid.day_ahead import Wear
from storage_xl.core.grid.timer import CUT, soc_to_set
from storage_xl.results import rounded
from storage_xl.studies.offgrid.sizing.design import Design
from storage_xl.studies.offgrid.sizing.grid import controller_for


class Slot(NamedTuple):
    """`soc` is None in a scheduled cut, `cap_kw` where only the import limit holds, and `sell_to` with no sale."""

    from_hour: float
    to_hour: float
    soc: float | None
    cap_kw: float | None
    sell_to: float | None


class Programme(NamedTuple):
    """One day's slots, for some days of the week in a run of months (from 1)."""

    first_month: int
    last_month: int
    days: str
    slots: tuple[Slot, ...]


@dataclass(frozen=True)
class TimerSettings:
    """`sells_first_share` is of the slots: those in which a surplus is sold before it is stored."""

    programmes: list[Programme]
    backup_soc: float
    sells_first_share: float
    plans_daily: bool  # the timer then sets only the lowest levels
    wear: Wear


def timer_settings(design: Design) -> TimerSettings | None:
    """In the first project year. None where there is no battery, or the grid is never on."""
    controller = controller_for(design.microgrid, design.site, design.rules)
    if controller is None or not design.sizes.battery_kwh or not controller.supply.available.any():
        return None
    backup_soc, sells_first = float(design.first_plant.backup_soc), float(controller.timer.sells_first.mean())
    return TimerSettings(
        _programmes(design, controller), backup_soc, sells_first, controller.plans_daily, controller.wear
    )


def _programmes(design: Design, controller: GridController) -> list[Programme]:
    """Neighbouring slots, kinds of day and months that are set alike are joined."""
    supply, timer, clock = controller.supply, controller.timer, controller.supply.clock
    socs, caps_kw, sell_to = controller.set_points(design.timeline, design.rules, design.first_plant)

    def setting(slot: int) -> tuple[float | None, float | None, float | None]:
        if timer.band[slot] == CUT:
            return None, None, None
        is_capped = caps_kw[slot] < supply.line.import_kw
        cap_kw = float(rounded(caps_kw[slot]).replace(",", "")) if is_capped else None
        return soc_to_set(socs[slot]), cap_kw, soc_to_set(sell_to[slot]) if sell_to[slot] < 0.99 else None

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
