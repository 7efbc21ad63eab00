"""The daily plan for spot prices. It knows the prices that are out, and the net load only once it has happened."""

from typing import NamedTuple

import numpy as np

from storage_xl.core.grid import worth
from storage_xl.core.grid.bills import Flags, Integers
from storage_xl.core.grid.step import Line, at_ac_bus
from storage_xl.core.grid.timer import Clock
from storage_xl.core.grid.worth import CELLS, CHARGE_TO, LIKE_DAYS, SELL_TO, SERVE_TO, STORE_TO, Cells, Singles, Terms
from storage_xl.core.jit import inlined, kernel
from storage_xl.core.plant import battery, buses
from storage_xl.core.plant.arithmetic import least, most, positive
from storage_xl.core.plant.constants import Constants
from storage_xl.core.plant.lanes import LANES, Lanes, PlantLanes, fill
from storage_xl.core.plant.model import Timeline
from storage_xl.core.units import HOURS_PER_YEAR, Floats

PUBLISHED_AT = 13  # the hour of the day before
_GUESSED_HOURS = 12  # beyond the published prices, which are taken to be those of the day before
_MOST_DAYS_BACK = 28
_UNLIKE = 0.25  # by which the mean load of weekends differs from that of weekdays, if they are forecast apart
_RAMP_YEARS = 0.25  # of free cycles: used ahead of time, they bring the price of wear up to the whole
_BATTERY_ROWS = len(worth.BATTERY_ROWS)


class Wear(NamedTuple):
    """Money per kWh that passes through the battery.

    Age alone ends its life unless it makes more than `free_cycles` a year, so only further ones cost `price`.
    """

    price: float = 0.0
    free_cycles: float = 0.0
    om_price: float = 0.0

    @property
    def of_daily_cycles(self) -> float:
        """The mean cost of a kWh, with a cycle each day."""
        return self.om_price + self.price * max(1 - self.free_cycles / 365, 0.0)


class DayAhead(NamedTuple):
    """Plan `p` is made at step `start[p]`, holds until the next, and looks as far as the step `horizon[p]`."""

    start: Integers
    published: Integers  # by plan: the first step whose price is not yet known
    horizon: Integers
    weekends_differ: Flags  # by plan
    weekend: Flags
    steps_per_day: int


def day_ahead_for(clock: Clock, load_kw: Floats) -> DayAhead:
    """Each plan takes from `load_kw` only what is past: whether weekends differ from weekdays."""
    steps, is_out = len(clock.hour), clock.hour >= PUBLISHED_AT - 1e-9
    start = np.flatnonzero(np.r_[True, is_out[1:] & ~is_out[:-1]])
    midnights = np.r_[np.flatnonzero(is_out[:-1] & ~is_out[1:]) + 1, steps, steps]
    published = midnights[np.searchsorted(midnights, start, side="right") + is_out[start]]
    return DayAhead(
        np.append(start, steps).astype(np.int64),
        published.astype(np.int64),
        np.minimum(published + round(_GUESSED_HOURS / clock.step_hours), steps).astype(np.int64),
        _weekends_differ(load_kw, clock.weekend)[start],
        clock.weekend,
        round(24 / clock.step_hours),
    )


def _weekends_differ(load_kw: Floats, weekend: Flags) -> Flags:
    """By step, in the load before it. Where they do not, the latest days tell more, as their weather is nearer."""
    weekdays_kw, weekends_kw = (
        np.r_[0.0, np.cumsum(load_kw * days) / np.maximum(np.cumsum(days), 1)] for days in (~weekend, weekend)
    )
    return np.abs(weekdays_kw - weekends_kw) > _UNLIKE * np.maximum(weekdays_kw, weekends_kw)


@kernel
def plan(
    timeline: Timeline,
    rules: Constants,
    lanes: Lanes,
    table: Floats,
    first: int,
    count: int,
    days: DayAhead,
    terms: Terms,
    wear: Wear,
    line: Line,
    levels: Cells,
) -> None:
    """Fill `levels`, by step, row and lane, for `count` designs that fit the lanes. They count from the backup up.

    To know how far each battery is ahead of its free cycles, it follows the plans with a plain model of that battery.
    """
    plant, filled = lanes.plant[0], fill(lanes, table, first, count)
    battery.limit_at_ac_bus(plant, filled, rules)
    # One or two designs are planned sooner than a whole vector of them.
    planned = count if count <= 2 else filled
    batteries = np.zeros((_BATTERY_ROWS, LANES))
    for lane in range(filled):
        backup = positive(plant.backup[lane])
        plant.level[lane] = positive(plant.level[lane] - backup)
        batteries[worth.SIZE, lane] = plant.usable[lane] - backup
        batteries[worth.GIVE_KW, lane] = plant.ac_give_limit_kw[lane]
        batteries[worth.TAKE_KW, lane] = least(plant.ac_take_limit_kw[lane], line.import_kw)
        batteries[worth.SELL_KW, lane] = least(plant.ac_give_limit_kw[lane], line.export_kw)
    # The latest steps, round and round.
    past_kw = np.zeros((_MOST_DAYS_BACK * days.steps_per_day, LANES), np.float32)
    first_plan = 0
    while days.start[first_plan + 1] <= timeline.bounds[0]:
        first_plan += 1
    begin = days.start[first_plan]
    for t in range(max(begin - len(past_kw), 0), begin):
        _note_net_load(timeline, rules, lanes, filled, t, past_kw[t % len(past_kw)])
    for number in range(first_plan, days.horizon.size):
        now, stop = days.start[number], days.start[number + 1]
        for lane in range(filled):
            cycles = plant.cycled[lane] / most(2 * (plant.usable[lane] + plant.floor[lane]), 1e-200)
            batteries[worth.WEAR, lane] = _wear_price(wear, cycles, (now - begin) * rules.step_hours / HOURS_PER_YEAR)
        priced, like = _forecast(days, number, len(past_kw))
        worth.find_levels(terms, priced, past_kw, like, batteries, planned, levels[now:stop])
        for t in range(now, stop):
            net_kw = past_kw[t % len(past_kw)]
            _note_net_load(timeline, rules, lanes, filled, t, net_kw)
            _put_in_order(levels[t], net_kw, filled)
            _follow(plant, filled, batteries[worth.SIZE], levels[t], net_kw, rules)


@inlined
def _wear_price(wear: Wear, cycles: float, years: float) -> float:
    """After so many full cycles in so many years. It rises as the battery gets ahead of its free cycles."""
    ahead = cycles - wear.free_cycles * years
    share = least(most(ahead / (_RAMP_YEARS * wear.free_cycles), 0.0), 1.0) if wear.free_cycles > 0 else 1.0
    return wear.om_price + share * wear.price


@kernel
def _forecast(days: DayAhead, number: int, remembered: int) -> tuple[Integers, Integers]:
    """For each step that a plan looks at: the step whose prices it has, and past steps at its time of day.

    Where there are too few of those, they come again. With none, the last step stands for them.
    """
    now = days.start[number]
    priced = np.empty(days.horizon[number] - now, np.int64)
    like = np.empty((len(priced), LIKE_DAYS), np.int64)
    for row in range(len(priced)):
        t, found = now + row, 0
        priced[row] = t if t < days.published[number] else max(t - days.steps_per_day, 0)
        for any_day in (not days.weekends_differ[number], True):
            for back in range(1, 0 if found else _MOST_DAYS_BACK):
                past = t - back * days.steps_per_day
                if 0 <= past < now and found < LIKE_DAYS and (any_day or days.weekend[past] == days.weekend[t]):
                    like[row, found] = past % remembered
                    found += 1
        for day in range(found, LIKE_DAYS):
            like[row, day] = like[row, day - found] if found else (now - 1) % remembered
    return priced, like


@inlined
def _note_net_load(timeline: Timeline, rules: Constants, lanes: Lanes, filled: int, t: int, net_kw: Singles) -> None:
    plant, unit = lanes.plant[0], at_ac_bus(lanes, filled, timeline, t, rules)
    for lane in range(filled):
        net_kw[lane] = -buses.ac_surplus_kw(plant, lane, unit)


@inlined
def _put_in_order(levels: Cells, net_kw: Singles, filled: int) -> None:
    """Where selling pays more than buying costs, to charge during a surplus costs the export price."""
    for lane in range(filled):
        if net_kw[lane] < 0:
            levels[CHARGE_TO, lane] = min(levels[CHARGE_TO, lane], levels[STORE_TO, lane])
        levels[STORE_TO, lane] = min(max(levels[STORE_TO, lane], levels[CHARGE_TO, lane]), levels[SELL_TO, lane])


@inlined
def _follow(plant: PlantLanes, filled: int, sizes: Floats, levels: Cells, net_kw: Singles, rules: Constants) -> None:
    stored_per_kw, kw_per_stored = battery.stored_per_kw(rules), battery.kw_per_stored(rules)
    for lane in range(filled):
        level, cell = plant.level[lane], sizes[lane] * (1 / CELLS)
        aim = level + battery.level_change(-np.float64(net_kw[lane]), stored_per_kw, kw_per_stored)
        aim = least(most(aim, least(level, cell * levels[SERVE_TO, lane])), most(level, cell * levels[STORE_TO, lane]))
        aim = most(least(aim, cell * levels[SELL_TO, lane]), cell * levels[CHARGE_TO, lane])
        battery.offer_at_ac_bus(
            plant, lane, level, battery.kw_for_change(aim - level, stored_per_kw, kw_per_stored), rules
        )
        plant.cycled[lane] += abs(plant.level[lane] - level)
