"""The battery and its converter in one step. Its level is the energy above its minimum state of charge."""

from storage_xl.core.jit import inlined
from storage_xl.core.plant.arithmetic import inverse, least, like, most, positive
from storage_xl.core.plant.constants import Constants, Features
from storage_xl.core.plant.lanes import PlantLanes


@inlined
def after_self_discharge(plant: PlantLanes, lane: int, rules: Constants) -> float:
    level = plant.level[lane]
    return level - least((level + plant.floor[lane]) * rules.self_discharge_per_step, level)


@inlined
def limits_kw(plant: PlantLanes, lane: int, level: float, rules: Constants) -> tuple[float, float]:
    """What it can give and take at its terminals."""
    can_give = least(plant.discharge_limit_kw[lane], level * rules.discharge_efficiency)
    can_take = least(plant.charge_limit_kw[lane], (plant.usable[lane] - level) * inverse(rules.charge_efficiency))
    return can_give, can_take


@inlined
def level_change(into_kw: float, charge_efficiency: float, discharge_efficiency: float) -> float:
    return least(into_kw * charge_efficiency, into_kw * inverse(discharge_efficiency))


@inlined
def kw_for_change(change: float, charge_efficiency: float, discharge_efficiency: float) -> float:
    return most(change * inverse(charge_efficiency), change * discharge_efficiency)


@inlined
def kw_towards(plant: PlantLanes, lane: int, change: float, rules: Constants) -> float:
    """The power into the battery that comes nearest to this change of its level."""
    into_kw = kw_for_change(change, rules.charge_efficiency, rules.discharge_efficiency)
    return most(least(into_kw, plant.can_take_kw[lane]), -plant.can_give_kw[lane])


@inlined
def start_kinetic(plant: PlantLanes, filled: int) -> None:
    for lane in range(filled):
        plant.level_before[lane] = plant.level[lane]


@inlined
def limit_kinetic(plant: PlantLanes, filled: int, rules: Constants) -> None:
    """Lower this step's limits of power to what the two tanks allow.

    These are the equations of Manwell and McGowan, written for the ready tank's surplus over its share of the charge.
    That surplus dies away by itself, and follows the last step's change of level.
    """
    for lane in range(filled):
        charged = plant.level[lane] - plant.level_before[lane]
        surplus = (plant.ready_surplus[lane] + charged * rules.ready_gain) * rules.ready_decay
        level = after_self_discharge(plant, lane, rules)
        room = plant.usable[lane] - level
        can_draw = rules.ready_flow * (rules.capacity_ratio * (level + plant.floor[lane]) + surplus)
        can_store = least(rules.ready_flow * (rules.capacity_ratio * room - surplus), rules.acceptance * room)
        can_give, can_take = can_draw * rules.discharge_efficiency, can_store * inverse(rules.charge_efficiency)
        plant.discharge_limit_kw[lane] = least(plant.rated_discharge_kw[lane], positive(can_give))
        plant.charge_limit_kw[lane] = least(plant.rated_charge_kw[lane], positive(can_take))
        # A surplus that only dies away would end among the denormal numbers, which are very slow.
        plant.ready_surplus[lane], plant.level_before[lane] = surplus + like(surplus, 1e-20), level


# The converter.


@inlined
def inverter_efficiency(rules: Constants, has: Features) -> float:
    return rules.inverter_efficiency if has.losses else like(rules.step_hours, 1)


@inlined
def rectifier_efficiency(rules: Constants, has: Features) -> float:
    return rules.rectifier_efficiency if has.losses else like(rules.step_hours, 1)


@inlined
def to_ac_bus(plant: PlantLanes, lane: int, spare_dc_kw: float, rules: Constants, has: Features) -> float:
    """What the converter gives the AC bus of what the DC bus can spare. Both are negative if it has to rectify."""
    rating_kw = plant.converter_kw[lane]
    inverting = least(rating_kw, inverter_efficiency(rules, has) * spare_dc_kw)
    rectifying = most(spare_dc_kw, -rating_kw) * inverse(rectifier_efficiency(rules, has))
    return rectifying if spare_dc_kw < 0 else inverting


@inlined
def inverter_output(plant: PlantLanes, lane: int, spare_dc_kw: float, rules: Constants, has: Features) -> float:
    """As `to_ac_bus`, where only a load on the DC bus could make it negative."""
    if has.everything:
        return to_ac_bus(plant, lane, spare_dc_kw, rules, has)
    return least(plant.converter_kw[lane], inverter_efficiency(rules, has) * spare_dc_kw)


# With nothing else on the DC bus, the battery and the converter are one store on the AC bus.


@inlined
def stored_per_kw(rules: Constants) -> float:
    return rules.rectifier_efficiency * rules.charge_efficiency


@inlined
def kw_per_stored(rules: Constants) -> float:
    return rules.inverter_efficiency * rules.discharge_efficiency


@inlined
def limit_at_ac_bus(plant: PlantLanes, filled: int, rules: Constants) -> None:
    for lane in range(filled):
        usable, rating_kw = plant.usable[lane], plant.converter_kw[lane]
        can_take = least(plant.charge_limit_kw[lane], usable * inverse(rules.charge_efficiency))
        can_give = least(plant.discharge_limit_kw[lane], usable * rules.discharge_efficiency)
        plant.ac_take_limit_kw[lane] = least(can_take, rating_kw) * inverse(rules.rectifier_efficiency)
        plant.ac_give_limit_kw[lane] = least(can_give * rules.inverter_efficiency, rating_kw)


@inlined
def offer_at_ac_bus(plant: PlantLanes, lane: int, level: float, offered_kw: float, rules: Constants) -> float:
    """Move the level by as much of this power as the limits allow, and return that. It may overrun the level's ends."""
    into_kw = least(most(offered_kw, -plant.ac_give_limit_kw[lane]), plant.ac_take_limit_kw[lane])
    level += level_change(into_kw, stored_per_kw(rules), kw_per_stored(rules))
    plant.level[lane] = least(positive(level), plant.usable[lane])
    return into_kw
