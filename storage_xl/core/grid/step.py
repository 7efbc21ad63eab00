"""One time step of designs whose grid is on.

The battery charges from the grid up to one level and serves the load down to a second. It stores a surplus up to a
third before any is sold, and sells down to a fourth. Purchases stay under the cap while the battery is above its
backup, and under the import limit always.
"""

from typing import NamedTuple

from storage_xl.core.jit import inlined
from storage_xl.core.plant import battery, buses
from storage_xl.core.plant.arithmetic import least, most, only_if, positive
from storage_xl.core.plant.buses import UnitPower
from storage_xl.core.plant.constants import BUILT, FULL, Constants
from storage_xl.core.plant.lanes import Lanes, PlantLanes
from storage_xl.core.plant.model import Timeline

RESTORE_HOURS = 8.0  # the backup is restored within this, even if that breaks a cap


class Line(NamedTuple):
    """The most that can be bought and sold."""

    import_kw: float
    export_kw: float


class Setting(NamedTuple):
    """What the timer asks of all designs in one step. Each has its own levels and cap in the lanes."""

    sold_first_kw: float  # the most that is sold while the battery could take it, or from the battery
    fills_tank: bool


@inlined
def at_ac_bus(lanes: Lanes, filled: int, timeline: Timeline, t: int, rules: Constants) -> UnitPower:
    """As `buses.sum_by_bus`, with the DC bus moved through the inverter, and with a pump that runs evenly."""
    plant, unit = lanes.plant[0], buses.sum_by_bus(lanes, filled, timeline, t, rules, BUILT)
    if rules.has_more:
        for lane in range(filled):
            from_dc_kw = plant.more_dc_kw[lane] * rules.inverter_efficiency
            plant.more_ac_kw[lane] += from_dc_kw - plant.pump_scale[lane] * rules.deferrable_kw
    loss = 1 - rules.inverter_efficiency
    return UnitPower(
        unit.load_kw * (1 - rules.dc_load_share),
        unit.first_per_kw * (1 - loss * rules.first_source_on_dc),
        unit.second_per_kw * (1 - loss * rules.second_source_on_dc),
    )


@inlined
def _within(level: float, low: float, high: float) -> float:
    return least(most(level, low), high)


@inlined
def _lowest_change(plant: PlantLanes, lane: int, level: float, rules: Constants) -> float:
    """Of the level, to hold a cap: down to the backup, or slowly up to it."""
    backup = positive(plant.backup[lane])
    return least(backup - level, backup * (rules.step_hours / RESTORE_HOURS))


@inlined
def _ac_kw_for(plant: PlantLanes, lane: int, into_battery_kw: float, rules: Constants) -> float:
    """What the AC bus lacks if the battery gets this."""
    return plant.net_kw[lane] - battery.to_ac_bus(plant, lane, plant.dc_kw[lane] - into_battery_kw, rules, FULL)


@inlined
def direct_stores(lanes: Lanes, filled: int, on_standby: bool) -> None:
    """Before `buy`. On standby the further stores are kept full. Otherwise they serve what the battery leaves.

    They take and give by the band within which they hold the battery, so that is set to the battery's own levels.
    """
    plant = lanes.plant[0]
    for lane in range(filled):
        level = plant.level[lane]
        aim = _within(level, plant.charge_to[lane], plant.serve_to[lane])
        plant.stores_kw[lane] = 0.0
        plant.stores_give_below[lane] = only_if(not on_standby, least(level, aim))
        plant.stores_take_above[lane] = most(level, aim) if on_standby else plant.usable[lane]
    for number in range(len(lanes.stores)):
        store = lanes.stores[number]
        for lane in range(filled):
            held, min_load = store.level[lane] * store.kept_per_step[lane], store.min_load[lane]
            can_take_kw = least(store.rated_charge_kw[lane], (store.size[lane] - held) * store.taken_per_stored[lane])
            can_take_kw = only_if(can_take_kw >= min_load * store.rated_charge_kw[lane], can_take_kw)
            can_give_kw = least(store.rated_discharge_kw[lane], held * store.discharge_efficiency[lane])
            can_give_kw = only_if(can_give_kw >= min_load * store.rated_discharge_kw[lane], can_give_kw)
            gives = plant.level[lane] >= plant.charge_to[lane] - 1e-9 * plant.usable[lane]
            plant.stores_kw[lane] += can_take_kw if on_standby else -only_if(gives, can_give_kw)


@inlined
def go_without_grid(plant: PlantLanes, filled: int) -> None:
    """In place of `direct_stores` and `buy`. The stores come after the battery."""
    for lane in range(filled):
        plant.bought_kw[lane] = plant.stores_give_below[lane] = 0.0
        plant.stores_take_above[lane] = plant.usable[lane]


@inlined
def buy(plant: PlantLanes, filled: int, setting: Setting, line: Line, rules: Constants) -> None:
    """Before the plant is dispatched: buy, or sell what goes before the battery. The whole line counts as reserve."""
    for lane in range(filled):
        level = plant.level[lane]
        aim = _within(level, plant.charge_to[lane], plant.serve_to[lane])
        aim_kw = battery.kw_towards(plant, lane, aim - level, rules)
        undischarged_kw = plant.pump_room_kw[lane] + _ac_kw_for(plant, lane, positive(aim_kw), rules)
        kept = _within(level, plant.store_to[lane], plant.sell_to[lane])
        for_sale_kw = -_ac_kw_for(plant, lane, battery.kw_towards(plant, lane, kept - level, rules), rules)
        for_sale_kw -= plant.pump_room_kw[lane] + positive(plant.stores_kw[lane])
        # The tank fills before the battery, so it is paid for whenever the battery is to charge.
        rounding = 1e-9 * plant.usable[lane]
        pumps = (aim_kw > rounding) | (setting.fills_tank & (aim_kw >= -rounding))
        unpumped_kw = _ac_kw_for(plant, lane, aim_kw, rules)
        wanted_kw = (undischarged_kw if pumps else unpumped_kw) + plant.stores_kw[lane]
        lowest_aim_kw = battery.kw_towards(plant, lane, _lowest_change(plant, lane, level, rules), rules)
        allowed_kw = least(most(plant.cap_kw[lane], _ac_kw_for(plant, lane, lowest_aim_kw, rules)), line.import_kw)
        bought_kw = positive(least(wanted_kw, allowed_kw)) - least(positive(for_sale_kw), setting.sold_first_kw)
        plant.bought_kw[lane] = bought_kw
        plant.net_kw[lane] -= bought_kw
        plant.lack_kw[lane] -= line.import_kw
        plant.charging[lane] = 0.0  # a generator that was charging stops when the grid is back


@inlined
def sell(plant: PlantLanes, filled: int, line: Line, rules: Constants) -> None:
    """After the plant is dispatched: sell what would be spilled, and count the step on the meter."""
    for lane in range(filled):
        outlet_kw = plant.bought_kw[lane] + line.export_kw
        sent_ac_kw = least(plant.spilled_ac_kw[lane], outlet_kw)
        can_send_kw = least(plant.converter_kw[lane] - plant.inverted_kw[lane], outlet_kw - sent_ac_kw)
        sent_dc_kw = least(plant.spilled_dc_kw[lane] * rules.inverter_efficiency, can_send_kw)
        plant.inverted_kw[lane] += sent_dc_kw
        plant.spilled_ac_kw[lane] -= sent_ac_kw
        plant.spilled_dc_kw[lane] -= sent_dc_kw * (1 / rules.inverter_efficiency)
        plant.bought_kw[lane] -= sent_ac_kw + sent_dc_kw
        _meter(plant, lane, plant.bought_kw[lane])


@inlined
def _meter(plant: PlantLanes, lane: int, bought_kw: float) -> None:
    plant.metered_bought[lane] += positive(bought_kw)
    plant.metered_sold[lane] += positive(-bought_kw)
    plant.metered_peak_kw[lane] = most(plant.metered_peak_kw[lane], bought_kw) + 0.0  # or the store is a branch


@inlined
def step_plainly(
    plant: PlantLanes,
    filled: int,
    unit: UnitPower,
    setting: Setting,
    line: Line,
    rules: Constants,
    capped: bool,
    trades: bool,
) -> None:
    """The whole step, several times quicker, where the line can carry the load and all else is on the AC bus.

    Unless `capped`, there is no cap and no self-discharge. Unless it `trades`, the battery has only the timer's level.
    """
    stored_per_kw, kw_per_stored = battery.stored_per_kw(rules), battery.kw_per_stored(rules)
    for lane in range(filled):
        level = battery.after_self_discharge(plant, lane, rules) if capped else plant.level[lane]
        surplus_kw = buses.ac_surplus_kw(plant, lane, unit)
        aim, to_kept_kw = plant.timer_level[lane], 0.0
        if trades:
            aim = _within(level, plant.charge_to[lane], plant.serve_to[lane])
            kept = _within(level, plant.store_to[lane], plant.sell_to[lane])
            to_kept_kw = battery.kw_for_change(kept - level, stored_per_kw, kw_per_stored)
        to_level_kw = battery.kw_for_change(aim - level, stored_per_kw, kw_per_stored)
        left_over_kw = least(surplus_kw, most(surplus_kw - setting.sold_first_kw, to_kept_kw))
        wanted_kw = least(most(to_level_kw, left_over_kw), (plant.usable[lane] - level) * (1 / stored_per_kw))
        if capped:
            lowest_kw = battery.kw_for_change(_lowest_change(plant, lane, level, rules), stored_per_kw, kw_per_stored)
            wanted_kw = least(wanted_kw, most(plant.cap_kw[lane] + surplus_kw, lowest_kw))
        taken_kw = battery.offer_at_ac_bus(plant, lane, level, least(wanted_kw, line.import_kw + surplus_kw), rules)
        plant.charging[lane] = 0.0
        plant.charged_kwh[lane] += positive(taken_kw) * rules.rectifier_efficiency
        plant.discharged_kwh[lane] += positive(-taken_kw) * (1 / rules.inverter_efficiency)
        bought_kw = most(taken_kw - surplus_kw, -line.export_kw)
        if trades:
            plant.bought_kw[lane] = bought_kw
        _meter(plant, lane, bought_kw)


@inlined
def meter_more(
    plant: PlantLanes, filled: int, both_ways_kw: float, spot_price: float, spot_export_price: float
) -> None:
    """After a step: count what was both bought and sold within it, and the part of its prices that is spot."""
    for lane in range(filled):
        bought_kw = positive(plant.bought_kw[lane]) + both_ways_kw
        plant.metered_bought[lane] += both_ways_kw
        plant.metered_sold[lane] += both_ways_kw
        plant.metered_peak_kw[lane] = most(plant.metered_peak_kw[lane], bought_kw) + 0.0
        plant.metered_spot_cost[lane] += bought_kw * spot_price
        plant.metered_spot_credit[lane] += (bought_kw - plant.bought_kw[lane]) * spot_export_price
