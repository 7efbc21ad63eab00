"""One time step of many designs: a few short loops over the lanes.

In one long loop the processor would wait for each result in turn. A part that a plant lacks has a loop of its own,
which is skipped. A grid's controller acts between `find_lack` and `dispatch`.
"""

import numpy as np

from storage_xl.core.jit import inlined
from storage_xl.core.plant import battery, buses, generators, stores
from storage_xl.core.plant.arithmetic import inverse, least, like, most, only_if, positive
from storage_xl.core.plant.buses import UnitPower
from storage_xl.core.plant.constants import Constants, Features
from storage_xl.core.plant.lanes import Lanes, PlantLanes, fill
from storage_xl.core.plant.model import OFF, ON, Timeline
from storage_xl.core.units import Floats


@inlined
def start(lanes: Lanes, table: Floats, first: int, count: int, rules: Constants, has: Features) -> int:
    """Put `count` designs of the table in the lanes, ready for their first step. Returns the lanes to be run."""
    filled = fill(lanes, table, first, count)
    battery.start_kinetic(lanes.plant[0], filled)
    if has.everything and rules.commits_sets:
        generators.prepare(lanes, filled)
    return filled


@inlined
def begin(lanes: Lanes, filled: int, timeline: Timeline, t: int, rules: Constants, has: Features) -> UnitPower:
    """The first part of a step: the sums by bus, and the battery's limits of power."""
    if rules.is_kinetic:
        battery.limit_kinetic(lanes.plant[0], filled, rules)
    return buses.sum_by_bus(lanes, filled, timeline, t, rules, has)


@inlined
def find_lack(plant: PlantLanes, filled: int, unit: UnitPower, rules: Constants, has: Features) -> None:
    """The second part: what the battery can do, and what the load and the reserve leave to the rest."""
    one = like(unit.load_kw, 1)
    first_dc = only_if(has.losses, unit.first_per_kw * rules.first_source_on_dc)
    second_dc = only_if(has.everything, unit.second_per_kw * rules.second_source_on_dc)
    first_ac, second_ac = unit.first_per_kw - first_dc, unit.second_per_kw - second_dc
    any_generator = False
    for lane in range(filled):
        level = battery.after_self_discharge(plant, lane, rules)
        can_give_kw, can_take_kw = battery.limits_kw(plant, lane, level, rules)
        load_kw = plant.load_factor[lane] * unit.load_kw
        first_kw, second_kw = plant.first_source_kw[lane] * first_ac, plant.second_source_kw[lane] * second_ac
        net_kw = load_kw - (first_kw + second_kw) - plant.more_ac_kw[lane]
        if has.losses:
            first_dc_kw = plant.first_source_kw[lane] * first_dc
            dc_kw = first_dc_kw + plant.more_dc_kw[lane]
            firm_dc_kw = rules.first_source_firm * first_dc_kw + plant.more_firm_dc_kw[lane] + can_give_kw
            if has.everything:
                second_dc_kw = plant.second_source_kw[lane] * second_dc
                dc_kw, firm_dc_kw = dc_kw + second_dc_kw, firm_dc_kw + rules.second_source_firm * second_dc_kw
                plant.dc_shortage_kw[lane] = positive(-firm_dc_kw - plant.converter_kw[lane])
                plant.surplus_kw[lane], plant.self_discharge_kw[lane] = dc_kw - net_kw, plant.level[lane] - level
            can_invert_kw = battery.inverter_output(plant, lane, dc_kw + can_give_kw, rules, has)
            firm_ac_kw = rules.first_source_firm * first_kw + rules.second_source_firm * second_kw
            lack_kw = (one + rules.reserve_load) * load_kw - firm_ac_kw - plant.more_firm_ac_kw[lane]
            lack_kw -= battery.inverter_output(plant, lane, firm_dc_kw, rules, has)
            plant.dc_kw[lane] = dc_kw
        else:
            can_invert_kw = battery.inverter_output(plant, lane, can_give_kw, rules, has)
            lack_kw = net_kw - can_invert_kw
        plant.level[lane], plant.can_give_kw[lane], plant.can_take_kw[lane] = level, can_give_kw, can_take_kw
        plant.net_kw[lane], plant.can_invert_kw[lane], plant.lack_kw[lane] = net_kw, can_invert_kw, lack_kw
        any_generator |= most(lack_kw - rules.trace_kw, plant.running_kw[lane]) > 0
    plant.any_generator[0] = any_generator


@inlined
def dispatch(lanes: Lanes, filled: int, t: int, schedule: int, rules: Constants, has: Features) -> None:
    """The last part: the stores, then the generators; the tank, the converter and the battery take up the rest."""
    plant = lanes.plant[0]
    if has.everything and len(lanes.stores):
        stores.give_and_take(lanes, filled, rules)
    if plant.any_generator[0] or schedule == ON:
        _set_generator(plant, filled, schedule, rules, has)
        if has.everything and rules.commits_sets:
            generators.commit(lanes, filled, t, schedule, rules)
    if has.everything and rules.deferrable_kw > 0:
        buses.fill_tank(plant, filled, rules)
    _balance(plant, filled, rules, has)
    if has.everything:
        stores.close_step(lanes, filled)


@inlined
def _set_generator(plant: PlantLanes, filled: int, schedule: int, rules: Constants, has: Features) -> None:
    """Whether a generator must run and what is wanted of it; and what the first set makes, if it is alone."""
    zero, endless = like(rules.trace_kw, 0), like(rules.trace_kw, np.inf)
    at_full_power, battery_rests = has.losses & rules.charge_at_full_power, has.losses & rules.battery_rests
    starts_above_kw = -endless if schedule == ON else endless if schedule == OFF else rules.trace_kw
    for lane in range(filled):
        net_kw, lack_kw, can_take_kw = plant.net_kw[lane], plant.lack_kw[lane], plant.can_take_kw[lane]
        dc_kw = plant.dc_kw[lane] if has.losses else zero
        need_kw = net_kw - plant.can_invert_kw[lane]
        plant.peak_need_kw[lane] = most(only_if(schedule != OFF, need_kw), plant.peak_need_kw[lane]) + zero

        # Tapered charging stops early if the sources carry the load, or the battery takes no more.
        below_set_point = positive(plant.set_point[lane] - plant.level[lane])
        top_up_kw = least(can_take_kw, below_set_point * inverse(rules.charge_efficiency))
        uncarried_kw = net_kw - battery.inverter_output(plant, lane, dc_kw, rules, has) if has.losses else net_kw
        tapered_kw = least(uncarried_kw, least(top_up_kw, plant.converter_kw[lane]))
        still_to_do_kw = only_if(plant.charging[lane] > 0, endless if at_full_power else tapered_kw)
        must_run = most(lack_kw, still_to_do_kw) > starts_above_kw

        # The strategies differ only in the power that they aim to put into the battery.
        charging_aim_kw = can_take_kw if at_full_power else top_up_kw
        aim_kw = charging_aim_kw if rules.cycle_charging else only_if(not battery_rests, -plant.can_give_kw[lane])
        wanted_kw = net_kw - battery.to_ac_bus(plant, lane, dc_kw - aim_kw, rules, has)

        rating_kw = plant.generator_kw[lane]
        if has.everything:
            units_kw = generators.fewest_units(lack_kw, inverse(rules.separate_set_kw)) * rules.separate_set_kw
            rating_kw = least(units_kw, rating_kw) if rules.separate_set_kw > 0 else rating_kw
            plant.need_kw[lane], plant.wanted_kw[lane] = need_kw, wanted_kw
            plant.must_run[lane] = only_if(must_run, like(zero, 1))
        running_kw = only_if(must_run, rating_kw)
        plant.running_kw[lane] = running_kw
        plant.made_kw[lane] = least(most(wanted_kw, rules.min_load * running_kw), running_kw)


@inlined
def _balance(plant: PlantLanes, filled: int, rules: Constants, has: Features) -> None:
    zero = like(rules.trace_kw, 0)
    inverting, rectifying = battery.inverter_efficiency(rules, has), battery.rectifier_efficiency(rules, has)
    for lane in range(filled):
        made_kw, running_kw, can_take_kw = plant.made_kw[lane], plant.running_kw[lane], plant.can_take_kw[lane]
        balance_kw, can_invert_kw = plant.net_kw[lane] - made_kw, plant.can_invert_kw[lane]
        deficit_kw = positive(balance_kw)
        surplus_kw = deficit_kw - balance_kw

        inverted_kw = least(deficit_kw, positive(can_invert_kw) if has.everything else can_invert_kw)
        dc_room_kw = positive(can_take_kw - plant.dc_kw[lane]) if has.losses else can_take_kw
        rectified_kw = least(surplus_kw * rectifying, least(plant.converter_kw[lane], dc_room_kw))
        dc_surplus_kw = rectified_kw - inverted_kw * inverse(inverting)
        if has.losses:
            dc_surplus_kw += plant.dc_kw[lane]
        battery_kw = least(dc_surplus_kw, can_take_kw)
        unmet_kw, shortage_kw = deficit_kw - inverted_kw, positive(plant.lack_kw[lane] - running_kw)

        if has.everything:
            # What the DC bus cannot supply is unmet load first. Beyond that, the converter goes without its idle draw.
            battery_kw = most(battery_kw, -plant.can_give_kw[lane])
            unsupplied_kw = positive(battery_kw - dc_surplus_kw)
            unmet_kw += least(unsupplied_kw, plant.dc_load_kw[lane])
            shortage_kw += plant.dc_shortage_kw[lane]
            plant.battery_kw[lane], plant.unmet_kw[lane] = battery_kw, unmet_kw
            plant.inverted_kw[lane], plant.rectified_kw[lane] = inverted_kw, rectified_kw
            plant.spilled_ac_kw[lane] = surplus_kw - rectified_kw * inverse(rectifying)
            plant.spilled_dc_kw[lane], plant.dc_unsupplied_kw[lane] = (
                positive(dc_surplus_kw - battery_kw),
                unsupplied_kw,
            )
            plant.outage_hours[lane] += only_if(unmet_kw > rules.trace_kw, like(zero, 1))

        level = plant.level[lane] + battery.level_change(
            battery_kw, rules.charge_efficiency, rules.discharge_efficiency
        )
        plant.level[lane] = least(positive(level), plant.usable[lane])
        plant.charging[lane] = only_if(level < plant.set_point[lane] - rules.trace_kw, running_kw)
        charged_kw = positive(battery_kw)
        plant.charged_kwh[lane] += charged_kw
        plant.discharged_kwh[lane] += charged_kw - battery_kw
        plant.generated_kwh[lane] += made_kw
        plant.unmet_kwh[lane] += unmet_kw
        plant.running_kw_hours[lane] += running_kw
        plant.shortage_kwh[lane] += shortage_kw
