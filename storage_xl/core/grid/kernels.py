"""One pass through a timeline with a grid. While the grid is off, the plant's own step runs unchanged."""

from typing import NamedTuple

from storage_xl.core.grid import bills
from storage_xl.core.grid.bills import Flags, Meter
from storage_xl.core.grid.step import Line, Setting, buy, sell, step_plainly
from storage_xl.core.grid.timer import Timer
from storage_xl.core.jit import borrowing_kernel, inlined
from storage_xl.core.plant import battery, buses, step
from storage_xl.core.plant.arithmetic import most
from storage_xl.core.plant.constants import FULL, Constants
from storage_xl.core.plant.lanes import LANES, SUMMED, Lanes, Output, PlantLanes, hand_back, keep_step, take_sums
from storage_xl.core.plant.model import ON, Timeline
from storage_xl.core.units import HOURS_PER_YEAR, Floats

_BILL = SUMMED.index("grid_bill")


class Connection(NamedTuple):
    """All that the kernel knows of the grid."""

    available: Flags
    line: Line
    timer: Timer
    meter: Meter
    needs_full_step: bool  # even where the line can carry the load


@borrowing_kernel
def run(
    timeline: Timeline,
    rules: Constants,
    lanes: Lanes,
    table: Floats,
    first: int,
    stop: int,
    output: Output,
    grid: Connection,
    readings: Floats,
    months: Floats,
) -> None:
    """As a plant's kernel, with the set points in the table's further rows. Each part gets its share of the bill.

    `readings`, by register, row and lane, and `months` are working memory for `bills.fill_bills`.
    """
    plant, timer, register_of_step = lanes.plant[0], grid.timer, grid.meter.register_of_step
    capped = timer.charged.shape[0] > 0 or rules.self_discharge_per_step > 0
    for block in range(first, stop, LANES):
        count = min(LANES, stop - block)
        filled = step.start(lanes, table, block, count, rules, FULL)
        battery.limit_at_ac_bus(plant, filled, rules)
        readings.fill(0.0)
        firm_load_kw = grid.line.import_kw / (_largest_load_factor(plant, filled) * (1 + rules.reserve_load))
        slot, setting = -1, _setting(grid, 0)
        for part in range(timeline.bounds.size - 1):
            end = timeline.bounds[part + 1]
            for t in range(timeline.bounds[part], end):
                if timer.slot_of_step[t] != slot:
                    slot = timer.slot_of_step[t]
                    _enter_slot(plant, table, len(lanes.rows) + slot, timer.band.size, block, count)
                    setting = _setting(grid, slot)
                unit, schedule, is_on = (
                    step.begin(lanes, filled, timeline, t, rules, FULL),
                    timeline.schedule[t],
                    grid.available[t],
                )
                if not is_on or grid.needs_full_step or schedule == ON or unit.load_kw > firm_load_kw:
                    step.find_lack(plant, filled, unit, rules, FULL)
                    if is_on:
                        buy(plant, filled, setting, grid.line, rules)
                    step.dispatch(lanes, filled, t, schedule, rules, FULL)
                    if is_on:
                        sell(plant, filled, grid.line, rules)
                    else:
                        for lane in range(filled):
                            plant.bought_kw[lane] = 0.0
                    if rules.counts_excess:
                        buses.count_excess(plant, filled)
                else:
                    if rules.is_kinetic:
                        battery.limit_at_ac_bus(plant, filled, rules)
                    if capped:
                        step_plainly(plant, filled, unit, setting, grid.line, rules, True)
                    else:
                        step_plainly(plant, filled, unit, setting, grid.line, rules, False)
                keep_step(lanes.rows, output.steps, output.kept_rows, t, block, count)
                if t + 1 == end or register_of_step[t + 1] != register_of_step[t]:
                    _read_meter(plant, filled, readings, register_of_step[t])
            take_sums(lanes, output, part, block, count)
        hand_back(lanes, table, block, count)
        for lane in range(count):
            yearly_bill = bills.fill_bills(grid.meter, readings, lane, months)
            for part in range(timeline.bounds.size - 1):
                years = (timeline.bounds[part + 1] - timeline.bounds[part]) * rules.step_hours / HOURS_PER_YEAR
                output.sums[_BILL, part, block + lane] = yearly_bill * years


@inlined
def _largest_load_factor(plant: PlantLanes, filled: int) -> float:
    largest = 0.0
    for lane in range(filled):
        largest = most(largest, plant.load_factor[lane])
    return largest


@inlined
def _setting(grid: Connection, slot: int) -> Setting:
    timer = grid.timer
    sold_first_kw = grid.line.export_kw if timer.sells_first[slot] else 0.0
    return Setting(sold_first_kw, (timer.band[slot] == 0) & (timer.top_band[slot] > 0))


@inlined
def _enter_slot(plant: PlantLanes, table: Floats, row: int, slots: int, first: int, count: int) -> None:
    # Slices, as an index that might be negative keeps a loop out of the vector registers.
    levels, caps_kw = table[row, first:], table[row + slots, first:]
    for lane in range(count):
        plant.timer_level[lane] = levels[lane]
    for lane in range(count):
        plant.cap_kw[lane] = caps_kw[lane]


@inlined
def _read_meter(plant: PlantLanes, filled: int, readings: Floats, register: int) -> None:
    for lane in range(filled):
        readings[register, bills.BOUGHT, lane] += plant.metered_bought[lane]
    for lane in range(filled):
        readings[register, bills.SOLD, lane] += plant.metered_sold[lane]
    for lane in range(filled):
        plant.metered_peak_kw[lane] = most(readings[register, bills.PEAK, lane], plant.metered_peak_kw[lane])
    for lane in range(filled):
        readings[register, bills.PEAK, lane] = plant.metered_peak_kw[lane]
    for lane in range(filled):
        plant.bought_kwh[lane] += plant.metered_bought[lane]
        plant.sold_kwh[lane] += plant.metered_sold[lane]
        plant.metered_bought[lane] = plant.metered_sold[lane] = plant.metered_peak_kw[lane] = 0.0
