"""One pass through a timeline for many designs. A plant gets the quickest kernel that fits it.

All take the same arguments. They run the designs `first` ... `stop` - 1 of `table`, leave their last state in it, and
fill in their part of `output`.
"""

from collections.abc import Callable

from storage_xl.core.jit import borrowing_kernel, inlined
from storage_xl.core.plant import battery, buses, step
from storage_xl.core.plant.arithmetic import least, most, only_if, positive
from storage_xl.core.plant.buses import UnitPower
from storage_xl.core.plant.constants import BUILT, FULL, IDEAL, Constants, Features
from storage_xl.core.plant.lanes import LANES, Lanes, Output, PlantLanes, hand_back, keep_step, take_sums
from storage_xl.core.plant.model import FREE, Rules, Timeline
from storage_xl.core.units import Floats

Kernel = Callable[[Timeline, Constants, Lanes, Floats, int, int, Output], None]


def quickest(timeline: Timeline, rules: Rules, counts_details: bool) -> Kernel:
    """`counts_details` asks for the excess energy and the hours of outage."""
    has_sets = rules.commits_sets or rules.sets[0].runs_separately
    has_loads = rules.deferrable_kw or rules.has_dc_demand
    if counts_details or has_sets or has_loads or rules.stores or rules.sources[1].on_dc_bus:
        return run_full
    if rules.has_dc_source or rules.has_reserve or (timeline.schedule != FREE).any():
        return run_built
    if rules.generator_leaves_battery_alone and not rules.self_discharge_per_step:
        return run_plain
    lossless = rules.inverter_efficiency == rules.rectifier_efficiency == 1
    return run_ideal if lossless and not rules.charge_at_full_power and not rules.battery_rests else run_built


@inlined
def _run(
    timeline: Timeline,
    rules: Constants,
    lanes: Lanes,
    table: Floats,
    first: int,
    stop: int,
    output: Output,
    has: Features,
) -> None:
    plant = lanes.plant[0]
    for block in range(first, stop, LANES):
        count = min(LANES, stop - block)
        filled = step.start(lanes, table, block, count, rules, has)
        for part in range(timeline.bounds.size - 1):
            for t in range(timeline.bounds[part], timeline.bounds[part + 1]):
                step.find_lack(plant, filled, step.begin(lanes, filled, timeline, t, rules, has), rules, has)
                step.dispatch(lanes, filled, t, timeline.schedule[t], rules, has)
                if has.everything and rules.counts_excess:
                    buses.count_excess(plant, filled)
                keep_step(lanes.rows, output.steps, output.kept_rows, t, block, count)
            take_sums(lanes, output, part, block, count)
        hand_back(lanes, table, block, count)


@borrowing_kernel
def run_full(
    timeline: Timeline, rules: Constants, lanes: Lanes, table: Floats, first: int, stop: int, output: Output
) -> None:
    """For any plant. It alone leaves every flow in the lanes."""
    _run(timeline, rules, lanes, table, first, stop, output, FULL)


@borrowing_kernel
def run_built(
    timeline: Timeline, rules: Constants, lanes: Lanes, table: Floats, first: int, stop: int, output: Output
) -> None:
    """For one battery, one generator and one load on the AC bus."""
    _run(timeline, rules, lanes, table, first, stop, output, BUILT)


@borrowing_kernel
def run_ideal(
    timeline: Timeline, rules: Constants, lanes: Lanes, table: Floats, first: int, stop: int, output: Output
) -> None:
    """With a lossless converter, AC coupling and no reserve as well."""
    _run(timeline, rules, lanes, table, first, stop, output, IDEAL)


@borrowing_kernel
def run_plain(
    timeline: Timeline, rules: Constants, lanes: Lanes, table: Floats, first: int, stop: int, output: Output
) -> None:
    """Where nothing leaks and the generator only fills in. This second form of the step is kept for its speed."""
    plant = lanes.plant[0]
    for block in range(first, stop, LANES):
        count = min(LANES, stop - block)
        filled = step.start(lanes, table, block, count, rules, IDEAL)
        battery.limit_at_ac_bus(plant, filled, rules)
        for part in range(timeline.bounds.size - 1):
            for lane in range(filled):
                plant.charged_kwh[lane] = -plant.level[lane]
            for t in range(timeline.bounds[part], timeline.bounds[part + 1]):
                unit = step.begin(lanes, filled, timeline, t, rules, IDEAL)
                if rules.is_kinetic:
                    battery.limit_at_ac_bus(plant, filled, rules)
                _step_plainly(plant, filled, unit, rules)
                keep_step(lanes.rows, output.steps, output.kept_rows, t, block, count)
            _sums_at_terminals(plant, filled, rules)
            take_sums(lanes, output, part, block, count)
        hand_back(lanes, table, block, count)


@inlined
def _step_plainly(plant: PlantLanes, filled: int, unit: UnitPower, rules: Constants) -> None:
    for lane in range(filled):
        level, surplus_kw = plant.level[lane], buses.ac_surplus_kw(plant, lane, unit)
        asked_kw = -battery.offer_at_ac_bus(plant, lane, level, surplus_kw, rules)
        given_kw = least(positive(asked_kw), level * battery.kw_per_stored(rules))
        need_kw = positive(-surplus_kw - given_kw)
        made_kw = least(need_kw, plant.generator_kw[lane])
        plant.discharged_kwh[lane] += given_kw
        plant.generated_kwh[lane] += made_kw
        plant.unmet_kwh[lane] += need_kw - made_kw
        plant.running_kw_hours[lane] += only_if(need_kw > rules.trace_kw, plant.generator_kw[lane])
        plant.peak_need_kw[lane] = most(plant.peak_need_kw[lane], need_kw)


@inlined
def _sums_at_terminals(plant: PlantLanes, filled: int, rules: Constants) -> None:
    """What was charged follows from what was discharged and the change of level, whose start `charged_kwh` holds."""
    for lane in range(filled):
        plant.discharged_kwh[lane] /= rules.inverter_efficiency
        risen = plant.charged_kwh[lane] + plant.level[lane]
        stored = risen + plant.discharged_kwh[lane] / rules.discharge_efficiency
        plant.charged_kwh[lane] = positive(stored) / rules.charge_efficiency
        plant.shortage_kwh[lane] = plant.unmet_kwh[lane]
