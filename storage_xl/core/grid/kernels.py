"""One pass through a timeline with a grid. While the grid is off, the plant's own step runs unchanged."""

from typing import NamedTuple

from storage_xl.core.grid import bills
from storage_xl.core.grid.bills import Flags, Meter
from storage_xl.core.grid.step import Line, Setting, buy, direct_stores, go_without_grid, meter_more, sell, step_plainly
from storage_xl.core.grid.timer import Timer
from storage_xl.core.grid.worth import CELLS, CHARGE_TO, SELL_TO, SERVE_TO, STORE_TO, Cells
from storage_xl.core.jit import borrowing_kernel, inlined
from storage_xl.core.plant import battery, buses, step
from storage_xl.core.plant.arithmetic import most, positive
from storage_xl.core.plant.constants import FULL, Constants
from storage_xl.core.plant.lanes import LANES, SUMMED, Lanes, Output, PlantLanes, hand_back, keep_step, take_sums
from storage_xl.core.plant.model import ON, Timeline
from storage_xl.core.units import HOURS_PER_YEAR, Floats

_BILL = SUMMED.index("grid_bill")


class Connection(NamedTuple):
    """All that the kernel knows of the grid."""

    available: Flags
    import_kw: float
    export_kw: Floats  # the most that may be sold in each step
    both_ways_kw: Floats
    timer: Timer
    meter: Meter
    needs_full_step: bool  # even where the line can carry the load
    trades: bool  # there are spot prices, sales from the battery, or flows both ways
    stores_on_standby: bool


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
    planned: Cells,
    readings: Floats,
    months: Floats,
) -> None:
    """As a plant's kernel, with the set points in the table's further rows. Each part gets its share of the bill.

    `planned` is empty, or the levels of the daily plans, by step, row and lane, for designs that fit the lanes.
    `readings`, by register, row and lane, and `months` are working memory for `bills.fill_bills`.
    """
    plant, timer, register_of_step = lanes.plant[0], grid.timer, grid.meter.register_of_step
    capped = timer.charged.shape[0] > 0 or rules.self_discharge_per_step > 0
    for block in range(first, stop, LANES):
        count = min(LANES, stop - block)
        filled = step.start(lanes, table, block, count, rules, FULL)
        battery.limit_at_ac_bus(plant, filled, rules)
        readings.fill(0.0)
        firm_load_kw = grid.import_kw / (_largest_load_factor(plant, filled) * (1 + rules.reserve_load))
        slot = -1
        for part in range(timeline.bounds.size - 1):
            end = timeline.bounds[part + 1]
            for t in range(timeline.bounds[part], end):
                if timer.slot_of_step[t] != slot:
                    slot = timer.slot_of_step[t]
                    _enter_slot(plant, table, len(lanes.rows), timer, slot, block, count)
                if planned.size:
                    _follow_plan(plant, filled, planned[t])
                line, is_on, schedule = Line(grid.import_kw, grid.export_kw[t]), grid.available[t], timeline.schedule[t]
                sold_first_kw = line.export_kw if planned.size or timer.sells_first[slot] else 0.0
                setting = Setting(sold_first_kw, (timer.band[slot] == 0) & (timer.top_band[slot] > 0))
                unit = step.begin(lanes, filled, timeline, t, rules, FULL)
                if not is_on or grid.needs_full_step or schedule == ON or unit.load_kw > firm_load_kw:
                    step.find_lack(plant, filled, unit, rules, FULL)
                    if is_on:
                        if len(lanes.stores):
                            direct_stores(lanes, filled, grid.stores_on_standby)
                        buy(plant, filled, setting, line, rules)
                    else:
                        go_without_grid(plant, filled)
                    step.dispatch(lanes, filled, t, schedule, rules, FULL)
                    if is_on:
                        sell(plant, filled, line, rules)
                    if rules.counts_excess:
                        buses.count_excess(plant, filled)
                else:
                    if rules.is_kinetic:
                        battery.limit_at_ac_bus(plant, filled, rules)
                    if grid.trades:
                        step_plainly(plant, filled, unit, setting, line, rules, True, True)
                    elif capped:
                        step_plainly(plant, filled, unit, setting, line, rules, True, False)
                    else:
                        step_plainly(plant, filled, unit, setting, line, rules, False, False)
                if grid.trades:
                    meter_more(
                        plant, filled, grid.both_ways_kw[t], grid.meter.spot_price[t], grid.meter.spot_export_price[t]
                    )
                keep_step(lanes.rows, output.steps, output.kept_rows, t, block, count)
                if t + 1 == end or register_of_step[t + 1] != register_of_step[t]:
                    _read_meter(plant, filled, readings, register_of_step[t], grid.trades)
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
def _enter_slot(plant: PlantLanes, table: Floats, rows: int, timer: Timer, slot: int, first: int, count: int) -> None:
    # Slices, as an index that might be negative keeps a loop out of the vector registers.
    row, slots = rows + slot, timer.band.size
    levels, caps_kw, sell_levels = table[row, first:], table[row + slots, first:], table[row + 2 * slots, first:]
    for lane in range(count):
        plant.timer_level[lane] = plant.charge_to[lane] = plant.serve_to[lane] = levels[lane]
    for lane in range(count):
        plant.cap_kw[lane] = caps_kw[lane]
    kept = sell_levels if timer.sale[slot] >= 0 else levels
    for lane in range(count):
        plant.store_to[lane], plant.sell_to[lane] = kept[lane], sell_levels[lane]


@inlined
def _follow_plan(plant: PlantLanes, filled: int, cells: Cells) -> None:
    """No level is below the timer's, which provides for the backup, cuts and caps."""
    for lane in range(filled):
        backup, lowest = positive(plant.backup[lane]), plant.timer_level[lane]
        cell = (plant.usable[lane] - backup) * (1 / CELLS)
        plant.charge_to[lane] = most(backup + cell * cells[CHARGE_TO, lane], lowest)
        plant.serve_to[lane] = most(backup + cell * cells[SERVE_TO, lane], lowest)
        plant.store_to[lane] = most(backup + cell * cells[STORE_TO, lane], lowest)
        plant.sell_to[lane] = most(backup + cell * cells[SELL_TO, lane], lowest)


@inlined
def _read_meter(plant: PlantLanes, filled: int, readings: Floats, register: int, trades: bool) -> None:
    if trades:
        for lane in range(filled):
            readings[register, bills.SPOT_COST, lane] += plant.metered_spot_cost[lane]
            readings[register, bills.SPOT_CREDIT, lane] += plant.metered_spot_credit[lane]
            plant.metered_spot_cost[lane] = plant.metered_spot_credit[lane] = 0.0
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
