"""What a step brings to each bus: the sources, the load, and a deferrable load with its tank."""

from typing import NamedTuple

from storage_xl.core.jit import inlined
from storage_xl.core.plant.arithmetic import least, like, positive
from storage_xl.core.plant.battery import to_ac_bus
from storage_xl.core.plant.constants import FULL, Constants, Features
from storage_xl.core.plant.lanes import Lanes, PlantLanes
from storage_xl.core.plant.model import Timeline


class UnitPower(NamedTuple):
    """The AC load at a `load_factor` of 1, and the output of 1 kW of each of the first two sources."""

    load_kw: float
    first_per_kw: float
    second_per_kw: float


@inlined
def sum_by_bus(lanes: Lanes, filled: int, timeline: Timeline, t: int, rules: Constants, has: Features) -> UnitPower:
    """Sum all that is beyond two sources and one AC load into the rows `more_`, and return those three."""
    plant, load_kw = lanes.plant[0], timeline.load_kw[t]
    if timeline.load_shapes_kw.shape[1]:
        load_kw = like(load_kw, 1)
        for lane in range(filled):
            plant.load_factor[lane] = plant.load_scale[lane] * timeline.load_shapes_kw[t, int(plant.load_year[lane])]
    if rules.has_more:
        _start_sums(plant, filled, load_kw, rules, has)
        for number in range(len(lanes.sources)):
            source, per_kw = lanes.sources[number], timeline.output_per_kw[2 + number, t]
            for lane in range(filled):
                plant.more_ac_kw[lane] += source.ac_kw[lane] * per_kw
                if has.losses:
                    plant.more_firm_ac_kw[lane] += source.firm_ac_kw[lane] * per_kw
                    plant.more_dc_kw[lane] += source.dc_kw[lane] * per_kw
                    plant.more_firm_dc_kw[lane] += source.firm_dc_kw[lane] * per_kw
        if has.everything and rules.deferrable_kw > 0:
            _drain_tank(plant, filled, rules)
    if has.everything:
        load_kw *= like(load_kw, 1) - rules.dc_load_share
    return UnitPower(load_kw, timeline.output_per_kw[0, t], timeline.output_per_kw[1, t])


@inlined
def _start_sums(plant: PlantLanes, filled: int, load_kw: float, rules: Constants, has: Features) -> None:
    """With the load on the DC bus and the converter's idle draw."""
    zero = like(load_kw, 0)
    for lane in range(filled):
        plant.more_ac_kw[lane] = zero
        if has.losses:
            dc_load_kw = plant.load_factor[lane] * (load_kw * rules.dc_load_share)
            demand_kw = dc_load_kw + least(plant.converter_kw[lane], like(zero, 1e30)) * rules.idle_share
            plant.dc_load_kw[lane], plant.more_firm_ac_kw[lane] = dc_load_kw, zero
            plant.more_dc_kw[lane] = -demand_kw
            plant.more_firm_dc_kw[lane] = -demand_kw - dc_load_kw * rules.reserve_load


@inlined
def _drain_tank(plant: PlantLanes, filled: int, rules: Constants) -> None:
    """What would empty the tank is ordinary load."""
    for lane in range(filled):
        scale = plant.pump_scale[lane]
        left = plant.tank[lane] - scale * rules.deferrable_kw
        urgent_kw, tank = positive(-left), positive(left)
        plant.tank[lane], plant.urgent_pump_kw[lane] = tank, urgent_kw
        plant.pump_room_kw[lane] = least(scale * rules.pump_kw - urgent_kw, scale * rules.tank_size - tank)
        plant.more_ac_kw[lane] -= urgent_kw
        plant.more_firm_ac_kw[lane] -= urgent_kw + urgent_kw * rules.reserve_load


@inlined
def fill_tank(plant: PlantLanes, filled: int, rules: Constants) -> None:
    """Once the generators are set, a surplus fills the tank before the battery."""
    for lane in range(filled):
        spare_kw = plant.made_kw[lane] - plant.net_kw[lane] + to_ac_bus(plant, lane, plant.dc_kw[lane], rules, FULL)
        early_kw = positive(least(spare_kw, plant.pump_room_kw[lane]))
        plant.early_pump_kw[lane] = early_kw
        plant.net_kw[lane] += early_kw
        plant.tank[lane] += early_kw
        plant.pumped_kwh[lane] += plant.urgent_pump_kw[lane] + early_kw


@inlined
def count_excess(plant: PlantLanes, filled: int) -> None:
    """At a step's end: the sources' output above the load, and how much of it was neither spilled nor sold."""
    for lane in range(filled):
        excess_kw = positive(plant.surplus_kw[lane] - plant.early_pump_kw[lane])
        unspilled_kw = positive(excess_kw - plant.spilled_ac_kw[lane] - plant.spilled_dc_kw[lane])
        plant.excess_kwh[lane] += excess_kw
        plant.excess_stored_kwh[lane] += unspilled_kw - positive(-plant.bought_kw[lane])


@inlined
def ac_surplus_kw(plant: PlantLanes, lane: int, unit: UnitPower) -> float:
    """Of the sources over the load, where all are on the AC bus."""
    made_kw = plant.first_source_kw[lane] * unit.first_per_kw + plant.second_source_kw[lane] * unit.second_per_kw
    return made_kw - plant.load_factor[lane] * unit.load_kw + plant.more_ac_kw[lane]
