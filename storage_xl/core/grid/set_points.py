"""The controller's set points for each design: a level of charge for each slot of the timer, and caps on purchases.

They are chosen as an installer would from a year's records: one figure for all the days of a month, never one for the
day ahead. Here the battery and the converter are one store on the AC bus, and stored energy is in kW·steps.
"""

import numpy as np

from storage_xl.core.grid.step import Line, at_ac_bus
from storage_xl.core.grid.timer import CUT, Timer
from storage_xl.core.jit import borrowing_kernel, inlined
from storage_xl.core.plant import battery, buses
from storage_xl.core.plant.arithmetic import least, most
from storage_xl.core.plant.battery import kw_per_stored, stored_per_kw
from storage_xl.core.plant.constants import Constants
from storage_xl.core.plant.lanes import LANES, Lanes, PlantLanes, fill
from storage_xl.core.plant.model import NO_LIMIT, Timeline
from storage_xl.core.units import Floats

_BRIGHT_DAY = 1.5  # times the mean surplus: the room that is left for wind and sun
_DAYS_APART = (5, 1)  # in each pass that looks for the caps
_ROUNDING = 1e-13  # of the capacity in each step, so that a battery charged for a cut does not just miss its end
SET_POINTS = 3  # for each slot: the level to keep, the cap, and the level to sell down to
_LOOK_AHEAD_RUNS = 16  # round the end of the series

# By slot: the most that limits need, the most and the sum that dear hours need, the sum of the surplus, and then the
# set points.
_BY_SLOT = range(7)
_FOR_LIMITS, _DEAR_MOST, _DEAR_SUM, _SURPLUS, _SLOT_CAP, _LEVEL, _SELL_LEVEL = _BY_SLOT


def memory_for(timer: Timer) -> tuple[Floats, Floats]:
    """The last two arguments of `plan`."""
    return np.empty((len(_BY_SLOT), timer.band.size, LANES)), np.empty((12, LANES))


@borrowing_kernel
def plan(
    timeline: Timeline,
    rules: Constants,
    lanes: Lanes,
    table: Floats,
    first: int,
    stop: int,
    timer: Timer,
    line: Line,
    by_slot: Floats,
    by_month: Floats,
) -> None:
    """Fill in the rows of `table` below those of the lanes: each of the SET_POINTS for every slot.

    A design's `peak_shaving` is the share of the battery above the backup that the caps may count on. Below 0 it is
    the share of the charging power by which the caps lie above the load's own peak.
    """
    plant, rows, slots = lanes.plant[0], len(lanes.rows), timer.band.size
    for block in range(first, stop, LANES):
        count = min(LANES, stop - block)
        filled = fill(lanes, table, block, count)
        _prepare(plant, filled, rules)
        by_slot.fill(0.0)
        by_slot[_SLOT_CAP].fill(line.import_kw)
        for rank in range(timer.charged.shape[0]):
            _choose_caps(timeline, rules, timer, rank, lanes, filled, by_slot, by_month)
        for band in range(CUT + 1):
            if band < CUT or timer.has_limits:
                _look_back(timeline, rules, timer, line, band, lanes, filled, by_slot)
        _choose_levels(timer, plant, filled, by_slot, by_month)
        for sale in range(len(timer.least_kw)):
            _keep_back(timeline, rules, timer, line, sale, lanes, filled, by_slot)
        for slot in range(slots):
            if timer.sale[slot] < 0:
                by_slot[_SELL_LEVEL, slot].fill(NO_LIMIT)
            _raise_to(by_slot[_LEVEL, slot], by_slot[_SELL_LEVEL, slot], filled)
            _copy(by_slot[_SELL_LEVEL, slot], 1.0, table[rows + 2 * slots + slot, block:], count)
            _copy(by_slot[_LEVEL, slot], 1.0, table[rows + slot, block:], count)
            _copy(by_slot[_SLOT_CAP, slot], 1.0, table[rows + slots + slot, block:], count)


@inlined
def _prepare(plant: PlantLanes, filled: int, rules: Constants) -> None:
    battery.limit_at_ac_bus(plant, filled, rules)
    for lane in range(filled):
        share, usable, backup = plant.peak_shaving[lane], plant.usable[lane], most(plant.backup[lane], 0.0)
        plant.backup[lane] = backup
        plant.leak[lane] = (usable + plant.floor[lane]) * (rules.self_discharge_per_step + _ROUNDING)
        plant.for_peaks[lane] = most(share, 0.0) * (usable - backup)
        plant.above_peak_kw[lane] = most(-share, 0.0) * plant.ac_take_limit_kw[lane]


@inlined
def _copy(row: Floats, factor: float, to: Floats, filled: int) -> None:
    for lane in range(filled):
        to[lane] = factor * row[lane]


@inlined
def _raise_to(row: Floats, highest: Floats, filled: int) -> None:
    for lane in range(filled):
        highest[lane] = most(highest[lane], row[lane]) + 0.0  # without the sum, the store is a branch


@inlined
def _drawn(plant: PlantLanes, lane: int, asked_kw: float, rules: Constants) -> float:
    """By how much the level falls if the battery is asked for this power, or offered it if negative."""
    kw = most(asked_kw, -plant.ac_take_limit_kw[lane])
    return most(kw * (1 / kw_per_stored(rules)), kw * stored_per_kw(rules))


@borrowing_kernel
def _choose_caps(
    timeline: Timeline,
    rules: Constants,
    timer: Timer,
    rank: int,
    lanes: Lanes,
    filled: int,
    by_slot: Floats,
    caps: Floats,
) -> None:
    """For one demand charge, each month's lowest cap that the battery can hold beside the caps of dearer ones.

    Whenever the battery would run out, the cap rises by the shortfall over the capped steps since it was last full.
    That is Newton's method from below, so a first pass over a few of the days gives it a start.
    """
    plant = lanes.plant[0]
    caps.fill(0.0)
    for days_apart in _DAYS_APART:
        for lane in range(filled):
            plant.drawn[lane] = plant.mendable[lane] = plant.capped_steps[lane] = 0.0
        for run in range(timer.run_start.size - 1):
            if int(timer.run_start[run] * rules.step_hours / 24) % days_apart:
                continue
            slot = timer.slot_of_step[timer.run_start[run]]
            month, is_cut = timer.month[slot], timer.band[slot] == CUT
            is_capped = timer.charged[rank, slot] and not is_cut
            _copy(caps[month], 1.0, plant.cap_kw, filled)
            _copy(by_slot[_SLOT_CAP, slot], 0.0 if is_cut else 1.0, plant.other_cap_kw, filled)
            for t in range(timer.run_start[run], timer.run_start[run + 1]):
                unit = at_ac_bus(lanes, filled, timeline, t, rules)
                if is_capped:
                    for lane in range(filled):
                        _capped_step(plant, lane, -buses.ac_surplus_kw(plant, lane, unit), rules)
                else:
                    for lane in range(filled):
                        _other_step(plant, lane, -buses.ac_surplus_kw(plant, lane, unit), is_cut, rules)
            for lane in range(filled):
                caps[month, lane] = plant.cap_kw[lane]
    for slot in range(timer.band.size):
        if timer.charged[rank, slot]:
            for lane in range(filled):
                cap = caps[timer.month[slot], lane] + plant.above_peak_kw[lane]
                by_slot[_SLOT_CAP, slot, lane] = least(by_slot[_SLOT_CAP, slot, lane], cap)


@inlined
def _capped_step(plant: PlantLanes, lane: int, net_kw: float, rules: Constants) -> None:
    before, steps = plant.drawn[lane], plant.capped_steps[lane] + 1
    cap = most(plant.cap_kw[lane], net_kw - plant.ac_give_limit_kw[lane])
    wanted = most(before + _drawn(plant, lane, net_kw - least(cap, plant.other_cap_kw[lane]), rules), 0.0)
    drawn = least(wanted, most(plant.for_peaks[lane], before))
    plant.cap_kw[lane] = cap + (wanted - drawn) * kw_per_stored(rules) / steps
    plant.drawn[lane] = plant.mendable[lane] = drawn
    plant.capped_steps[lane] = steps if drawn > 0 else 0.0


@inlined
def _other_step(plant: PlantLanes, lane: int, net_kw: float, is_cut: bool, rules: Constants) -> None:
    """A higher cap mends a shortfall here only as far as the battery was short of full when the cap last applied."""
    before = plant.drawn[lane]
    wanted = most(before + _drawn(plant, lane, net_kw - plant.other_cap_kw[lane], rules), 0.0)
    drawn = least(wanted, plant.usable[lane] if is_cut else most(plant.for_peaks[lane], before))
    mendable = least(plant.mendable[lane], wanted)
    mended = least(wanted - drawn, mendable)
    plant.cap_kw[lane] += mended * kw_per_stored(rules) / most(plant.capped_steps[lane], 1.0)
    plant.drawn[lane], plant.mendable[lane] = drawn, mendable - mended
    plant.capped_steps[lane] = plant.capped_steps[lane] if drawn > 0 else 0.0


@borrowing_kernel
def _look_back(
    timeline: Timeline,
    rules: Constants,
    timer: Timer,
    line: Line,
    band: int,
    lanes: Lanes,
    filled: int,
    by_slot: Floats,
) -> None:
    """Backwards through time, the least charge with which the battery could carry every step dearer than `band`.

    It also carries the sales that pay, the cuts and what lies above the caps, and for the band CUT the last two alone.
    """
    plant, runs = lanes.plant[0], timer.run_start.size - 1
    for lane in range(filled):
        plant.needed[lane] = 0.0
    for place in range(runs + min(_LOOK_AHEAD_RUNS, runs) - 1, -1, -1):
        run = place % runs
        slot = timer.slot_of_step[timer.run_start[run]]
        if band < CUT and band >= timer.top_band[slot]:
            continue
        is_cut = timer.band[slot] == CUT
        is_carried = is_cut or timer.band[slot] > band
        sold_kw = line.export_kw if timer.sells_first[slot] and not is_cut else 0.0
        _copy(by_slot[_SLOT_CAP, slot], 0.0 if is_carried else 1.0, plant.cap_kw, filled)
        if is_carried and band < timer.sells_above_band[slot]:
            plant.cap_kw.fill(-line.export_kw)
        for lane in range(filled):
            plant.run_needed[lane] = plant.run_surplus[lane] = 0.0
        for t in range(timer.run_start[run + 1] - 1, timer.run_start[run] - 1, -1):
            unit = at_ac_bus(lanes, filled, timeline, t, rules)
            for lane in range(filled):
                net = -buses.ac_surplus_kw(plant, lane, unit)
                need = most(plant.needed[lane], 0.0 if is_cut else plant.backup[lane])
                plant.run_needed[lane] = most(plant.run_needed[lane], need)
                plant.run_surplus[lane] += most(-net - sold_kw, 0.0)
                need += _drawn(plant, lane, least(net - plant.cap_kw[lane], plant.ac_give_limit_kw[lane]), rules)
                plant.needed[lane] = least(need + plant.leak[lane], plant.usable[lane])
        if place < runs:
            _note_run(timer, slot, band, plant, filled, by_slot)


@borrowing_kernel
def _keep_back(
    timeline: Timeline,
    rules: Constants,
    timer: Timer,
    line: Line,
    sale: int,
    lanes: Lanes,
    filled: int,
    by_slot: Floats,
) -> None:
    """Backwards through time, the charge that later uses pay more for than this sale. A slot keeps its mean."""
    plant, runs = lanes.plant[0], timer.run_start.size - 1
    plant.needed.fill(0.0)
    for place in range(runs + min(_LOOK_AHEAD_RUNS, runs) - 1, -1, -1):
        start, stop = timer.run_start[place % runs], timer.run_start[place % runs + 1]
        slot = timer.slot_of_step[start]
        for t in range(stop - 1, start - 1, -1):
            if t == start and place < runs and timer.sale[slot] == sale:
                for lane in range(filled):
                    by_slot[_SELL_LEVEL, slot, lane] += plant.needed[lane] / timer.runs[slot]
            unit = at_ac_bus(lanes, filled, timeline, t, rules)
            least_kw, most_kw = timer.least_kw[sale, t], timer.most_kw[sale, t]
            for lane in range(filled):
                net = -buses.ac_surplus_kw(plant, lane, unit)
                can_give_kw = least(plant.ac_give_limit_kw[lane], most(net + line.export_kw, 0.0))
                need = plant.needed[lane] + _drawn(
                    plant, lane, least(least(most(net, least_kw), most_kw), can_give_kw), rules
                )
                plant.needed[lane] = least(most(need, plant.backup[lane]), plant.usable[lane])


@inlined
def _note_run(timer: Timer, slot: int, band: int, plant: PlantLanes, filled: int, by_slot: Floats) -> None:
    if band == (CUT if timer.has_limits else 0):
        for lane in range(filled):
            by_slot[_SURPLUS, slot, lane] += plant.run_surplus[lane]
    if band == CUT:
        _raise_to(plant.run_needed, by_slot[_FOR_LIMITS, slot], filled)
    elif band == timer.band[slot]:
        _raise_to(plant.run_needed, by_slot[_DEAR_MOST, slot], filled)
        for lane in range(filled):
            by_slot[_DEAR_SUM, slot, lane] += plant.run_needed[lane]


@borrowing_kernel
def _choose_levels(timer: Timer, plant: PlantLanes, filled: int, by_slot: Floats, daily_room: Floats) -> None:
    """Cuts and caps get what their hardest day needs. Dear hours get the same if that leaves room for a bright day's
    surplus, and otherwise no less than their mean day needs. Nothing is drawn that would have to be bought back.
    """
    slots = timer.band.size
    daily_room.fill(0.0)
    for slot in range(slots):
        for lane in range(filled):
            by_slot[_SURPLUS, slot, lane] *= _BRIGHT_DAY / timer.runs[slot]
            daily_room[timer.month[slot], lane] += by_slot[_SURPLUS, slot, lane] * timer.per_day[slot]
    for slot in range(slots):
        # Where there are cuts, room that the sun will not need is filled, in case one comes out of turn.
        keeps_full = timer.keeps_full and timer.band[slot] == 0
        for lane in range(filled):
            below_room = plant.usable[lane] - daily_room[timer.month[slot], lane]
            level = below_room if keeps_full else least(by_slot[_DEAR_MOST, slot, lane], below_room)
            level = most(level, by_slot[_DEAR_SUM, slot, lane] / timer.runs[slot])
            level = most(level, most(by_slot[_FOR_LIMITS, slot, lane], plant.backup[lane]))
            by_slot[_LEVEL, slot, lane] = 0.0 if timer.band[slot] == CUT else level
    for _ in range(3):  # round the day, and from weekends to weekdays
        for pair in range(timer.carries.shape[0]):
            slot, following = timer.carries[pair, 0], timer.carries[pair, 1]
            for lane in range(filled):
                kept = by_slot[_LEVEL, following, lane] - by_slot[_SURPLUS, slot, lane]
                plant.needed[lane] = most(by_slot[_LEVEL, slot, lane], kept)
            for lane in range(filled):
                by_slot[_LEVEL, slot, lane] = plant.needed[lane]
