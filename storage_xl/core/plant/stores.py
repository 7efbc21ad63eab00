"""The stores beside the battery in one step. They go in their order, after the battery and before the generators.

They hold the battery within a band of charge: below it they give, and above it they take. Where the band is the whole
battery, they give only what it cannot give, and take only what it cannot take.
"""

from storage_xl.core.jit import inlined
from storage_xl.core.plant.arithmetic import least, most, only_if, positive
from storage_xl.core.plant.battery import kw_towards, to_ac_bus
from storage_xl.core.plant.constants import FULL, Constants
from storage_xl.core.plant.lanes import Lanes, PlantLanes, StoreLanes


@inlined
def give_and_take(lanes: Lanes, filled: int, rules: Constants) -> None:
    """Before the generators are set."""
    plant = lanes.plant[0]
    for lane in range(filled):
        level, dc_kw, net_kw = plant.level[lane], plant.dc_kw[lane], plant.net_kw[lane]
        to_bottom_kw = kw_towards(plant, lane, plant.stores_give_below[lane] - level, rules)
        to_top_kw = kw_towards(plant, lane, plant.stores_take_above[lane] - level, rules)
        plant.stores_short_kw[lane] = net_kw - to_ac_bus(plant, lane, dc_kw - to_bottom_kw, rules, FULL)
        spare_kw = to_ac_bus(plant, lane, dc_kw - to_top_kw, rules, FULL) - net_kw
        plant.stores_spare_kw[lane] = positive(spare_kw - plant.pump_room_kw[lane])
    for number in range(len(lanes.stores)):
        _give_or_take(plant, lanes.stores[number], filled, rules.trace_kw)


@inlined
def _give_or_take(plant: PlantLanes, store: StoreLanes, filled: int, trace_kw: float) -> None:
    for lane in range(filled):
        level, min_load = store.level[lane] * store.kept_per_step[lane], store.min_load[lane]
        least_given_kw = min_load * store.rated_discharge_kw[lane]
        can_give_kw = least(store.rated_discharge_kw[lane], level * store.discharge_efficiency[lane])
        can_give_kw = only_if(can_give_kw >= least_given_kw, can_give_kw)
        short_kw = plant.stores_short_kw[lane]
        given_kw = only_if(short_kw > trace_kw, least(most(short_kw, least_given_kw), can_give_kw))

        can_take_kw = least(store.rated_charge_kw[lane], (store.size[lane] - level) * store.taken_per_stored[lane])
        taken_kw = least(plant.stores_spare_kw[lane], can_take_kw)
        taken_kw = only_if(taken_kw >= min_load * store.rated_charge_kw[lane], taken_kw)

        store.level[lane], store.given_kw[lane], store.taken_kw[lane] = level, given_kw, taken_kw
        store.can_take_kw[lane] = only_if(short_kw <= trace_kw, can_take_kw)
        plant.stores_short_kw[lane] = short_kw - given_kw
        plant.stores_spare_kw[lane] -= taken_kw
        plant.net_kw[lane] += taken_kw - given_kw
        plant.lack_kw[lane] -= can_give_kw


@inlined
def close_step(lanes: Lanes, filled: int) -> None:
    """After the balance, each store takes what it can of a surplus that is left, as from a set's minimum load."""
    plant = lanes.plant[0]
    for number in range(len(lanes.stores)):
        store = lanes.stores[number]
        for lane in range(filled):
            before_kw, given_kw = store.taken_kw[lane], store.given_kw[lane]
            offered_kw = least(before_kw + positive(plant.spilled_ac_kw[lane]), store.can_take_kw[lane])
            runs = offered_kw >= store.min_load[lane] * store.rated_charge_kw[lane]
            taken_kw = most(only_if(runs, offered_kw), before_kw)
            level = store.level[lane] + taken_kw * store.charge_efficiency[lane]
            store.level[lane] = least(positive(level - given_kw * store.drawn_per_given[lane]), store.size[lane])
            store.taken_kw[lane] = taken_kw
            store.store_charged_kwh[lane] += taken_kw
            store.store_discharged_kwh[lane] += given_kw
            plant.spilled_ac_kw[lane] -= taken_kw - before_kw
