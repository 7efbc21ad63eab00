"""One time step of designs whose grid is on.

Above the timer's level the battery serves the load, and below it charges from the grid. Purchases stay under the cap
while the battery is above its backup, and under the import limit always. The battery never discharges to sell.
"""

from typing import NamedTuple

from storage_xl.core.jit import inlined
from storage_xl.core.plant import battery, buses
from storage_xl.core.plant.arithmetic import least, most, positive
from storage_xl.core.plant.buses import UnitPower
from storage_xl.core.plant.constants import FULL, Constants
from storage_xl.core.plant.lanes import PlantLanes

RESTORE_HOURS = 8.0  # the backup is restored within this, even if that breaks a cap


class Line(NamedTuple):
    """The most that can be bought and sold."""

    import_kw: float
    export_kw: float


class Setting(NamedTuple):
    """What the timer asks of all designs in one slot. Each has its own level and cap in the lanes."""

    sold_first_kw: float  # of a surplus, before the battery gets more than its level asks
    fills_tank: bool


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
def buy(plant: PlantLanes, filled: int, setting: Setting, line: Line, rules: Constants) -> None:
    """Before the plant is dispatched: buy, or sell what goes before the battery. The whole line counts as reserve."""
    for lane in range(filled):
        level = plant.level[lane]
        aim_kw = battery.kw_towards(plant, lane, plant.timer_level[lane] - level, rules)
        undischarged_kw = plant.pump_room_kw[lane] + _ac_kw_for(plant, lane, positive(aim_kw), rules)
        # The tank fills before the battery, so it is paid for whenever the battery is to charge.
        rounding = 1e-9 * plant.usable[lane]
        pumps = (aim_kw > rounding) | (setting.fills_tank & (aim_kw >= -rounding))
        unpumped_kw = _ac_kw_for(plant, lane, aim_kw, rules)
        wanted_kw = undischarged_kw if pumps else unpumped_kw
        lowest_aim_kw = battery.kw_towards(plant, lane, _lowest_change(plant, lane, level, rules), rules)
        allowed_kw = least(most(plant.cap_kw[lane], _ac_kw_for(plant, lane, lowest_aim_kw, rules)), line.import_kw)
        bought_kw = positive(least(wanted_kw, allowed_kw)) - least(positive(-undischarged_kw), setting.sold_first_kw)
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
    plant: PlantLanes, filled: int, unit: UnitPower, setting: Setting, line: Line, rules: Constants, capped: bool
) -> None:
    """The whole step, several times quicker, where the line can carry the load and all else is on the AC bus.

    Unless `capped`, there is no cap and no self-discharge.
    """
    stored_per_kw, kw_per_stored = battery.stored_per_kw(rules), battery.kw_per_stored(rules)
    for lane in range(filled):
        level = battery.after_self_discharge(plant, lane, rules) if capped else plant.level[lane]
        surplus_kw = buses.ac_surplus_kw(plant, lane, unit)
        to_level_kw = battery.kw_for_change(plant.timer_level[lane] - level, stored_per_kw, kw_per_stored)
        left_over_kw = least(surplus_kw, positive(surplus_kw - setting.sold_first_kw))
        wanted_kw = least(most(to_level_kw, left_over_kw), (plant.usable[lane] - level) * (1 / stored_per_kw))
        if capped:
            lowest_kw = battery.kw_for_change(_lowest_change(plant, lane, level, rules), stored_per_kw, kw_per_stored)
            wanted_kw = least(wanted_kw, most(plant.cap_kw[lane] + surplus_kw, lowest_kw))
        taken_kw = battery.offer_at_ac_bus(plant, lane, level, least(wanted_kw, line.import_kw + surplus_kw), rules)
        plant.charging[lane] = 0.0
        plant.charged_kwh[lane] += positive(taken_kw) * rules.rectifier_efficiency
        plant.discharged_kwh[lane] += positive(-taken_kw) * (1 / rules.inverter_efficiency)
        _meter(plant, lane, most(taken_kw - surplus_kw, -line.export_kw))
