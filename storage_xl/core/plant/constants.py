"""The rules and the designs in the form that the kernels take."""

import math
from typing import Any, NamedTuple

import numpy as np

from storage_xl.core.plant.lanes import Lanes, Layout
from storage_xl.core.plant.model import GeneratorSet, Plant, Rules, Timeline
from storage_xl.core.units import Floats

_SINGLE_TRACE = 2e6  # times the power that is rounding in double precision
_LARGEST_SINGLE = 1e30


class Features(NamedTuple):
    """Each kernel is compiled with these as constants, so the compiler drops the work that a plant does not need."""

    losses: bool  # in the converter; also a first source on the DC bus, a reserve, and HOMER's two strategies
    everything: bool


IDEAL, BUILT, FULL = Features(False, False), Features(True, False), Features(True, True)


class Constants(NamedTuple):
    """What all designs share. Most are the `Rules` of the same name."""

    step_hours: float
    trace_kw: float
    charge_efficiency: float
    discharge_efficiency: float
    self_discharge_per_step: float
    inverter_efficiency: float
    rectifier_efficiency: float
    idle_share: float
    dc_load_share: float
    reserve_load: float
    first_source_on_dc: float  # 1 or 0
    second_source_on_dc: float
    first_source_firm: float
    second_source_firm: float
    min_load: float  # of the first set
    separate_set_kw: float  # 0 unless its units run separately
    tie: float  # costs that differ by less than this share are equal
    deferrable_kw: float
    tank_size: float
    pump_kw: float
    # Of a kinetic battery; battery.py says how they are used.
    capacity_ratio: float
    ready_decay: float
    ready_flow: float
    ready_gain: float
    acceptance: float
    cycle_charging: bool
    charge_at_full_power: bool
    battery_rests: bool
    is_kinetic: bool
    commits_sets: bool
    has_first_set: bool
    has_dc_demand: bool
    has_more: bool  # than two sources and one load on the AC bus
    counts_excess: bool


def constants_of(rules: Rules, timeline: Timeline, *, counts_excess: bool = False, single: bool = False) -> Constants:
    first, second, *further = rules.sources
    ratio, rate, acceptance = rules.kinetic or (1.0, 1.0, 1.0)
    steps = max(rate * rules.step_hours, 1e-100)
    decayed = -math.expm1(-steps)
    numbers: dict[str, Any] = {name: getattr(rules, name) for name in Constants._fields if name in Rules._fields} | {
        "trace_kw": timeline.trace_kw * (_SINGLE_TRACE if single else 1),
        "first_source_on_dc": first.on_dc_bus,
        "second_source_on_dc": second.on_dc_bus,
        "first_source_firm": rules.firm_share(first),
        "second_source_firm": rules.firm_share(second),
        "min_load": rules.sets[0].min_load,
        "separate_set_kw": rules.sets[0].unit_kw * rules.sets[0].runs_separately,
        "tie": 1e-6 if single else 1e-10,
        "tank_size": rules.tank_kwh / rules.step_hours,
        "capacity_ratio": ratio,
        "ready_decay": 1 - decayed,
        "ready_flow": steps / ((1 - ratio) * decayed + ratio * steps),
        "ready_gain": (1 - ratio) * decayed / steps,
        "acceptance": -math.expm1(-acceptance * rules.step_hours),
        "cycle_charging": rules.cycle_charging,
        "is_kinetic": rules.kinetic is not None,
        "commits_sets": rules.commits_sets,
        "has_first_set": rules.sets[0].may_be_there,
        "has_dc_demand": rules.has_dc_demand,
        "has_more": further or rules.has_dc_demand or rules.deferrable_kw,
        "counts_excess": counts_excess,
    }

    def typed(name: str) -> Any:
        """One compiled kernel serves all only if the types never differ."""
        if Constants.__annotations__[name] is bool:
            return bool(numbers[name])
        return np.float32(min(numbers[name], _LARGEST_SINGLE)) if single else float(numbers[name])

    return Constants._make(map(typed, Constants._fields))


def in_single_precision(timeline: Timeline) -> Timeline:
    series = ("load_kw", "output_per_kw", "load_shapes_kw")
    return timeline._replace(**{name: getattr(timeline, name).astype(np.float32) for name in series})


def min_run_steps(generator: GeneratorSet, step_hours: float) -> int:
    return max(math.ceil(generator.min_run_hours / step_hours - 1e-9), 1)


def lanes_for(rules: Rules, layout: Layout, precision: np.dtype) -> Lanes:
    return layout.lanes(precision, max(min_run_steps(each, rules.step_hours) for each in rules.sets))


def table_of(plant: Plant, rules: Rules, layout: Layout) -> Floats:
    """Every row of the lanes, shaped as the plant. A battery starts as given or empty, and a store as given or full."""
    table = np.zeros((layout.size, *plant.shape))

    def put(places: dict[str, int], **rows: Any) -> None:
        for name, values in rows.items():
            if type(values) is not float or values:
                table[places[name]] = values

    capacity = plant.battery_kwh / rules.step_hours
    level = capacity * max(rules.initial_soc - rules.min_soc, 0.0)
    put(
        layout.plant,
        first_source_kw=plant.source_kw[0],
        second_source_kw=plant.source_kw[1],
        generator_kw=plant.set_kw[0],
        converter_kw=plant.converter_kw,
        rated_charge_kw=plant.charge_kw,
        rated_discharge_kw=plant.discharge_kw,
        charge_limit_kw=plant.charge_kw,
        discharge_limit_kw=plant.discharge_kw,
        load_scale=plant.load_scale,
        load_factor=plant.load_scale,
        load_year=plant.load_year,
        pump_scale=plant.pump_scale,
        floor=capacity * rules.min_soc,
        usable=capacity * (1 - rules.min_soc),
        set_point=capacity * (rules.charge_to_soc - rules.min_soc),
        backup=capacity * (plant.backup_soc - rules.min_soc),
        peak_shaving=plant.peak_shaving,
        level=level,
    )
    for places, source, size_kw in zip(layout.sources, rules.sources[2:], plant.source_kw[2:], strict=True):
        bus = "dc" if source.on_dc_bus else "ac"
        put(places, **{f"{bus}_kw": size_kw, f"firm_{bus}_kw": size_kw * rules.firm_share(source)})
    if rules.commits_sets:
        for places, generator, size_kw in zip(layout.sets, rules.sets, plant.set_kw, strict=True):
            put(places, **_set_rows(generator, size_kw, rules.step_hours))
    if rules.stores:
        low_soc = np.maximum(plant.stores_give_below_soc, rules.min_soc)
        high_soc = np.maximum(plant.stores_take_above_soc, low_soc)
        put(layout.plant, stores_give_below=capacity * (low_soc - rules.min_soc))
        put(layout.plant, stores_take_above=capacity * (high_soc - rules.min_soc))
    for number, (places, store) in enumerate(zip(layout.stores, rules.stores, strict=True)):
        size = plant.store_kwh[number] / rules.step_hours
        put(
            places,
            size=size,
            rated_charge_kw=plant.store_charge_kw[number],
            rated_discharge_kw=plant.store_discharge_kw[number],
            charge_efficiency=store.charge_efficiency,
            discharge_efficiency=store.discharge_efficiency,
            taken_per_stored=1 / store.charge_efficiency,
            drawn_per_given=1 / store.discharge_efficiency,
            min_load=store.min_load,
            kept_per_step=1 - store.self_discharge_per_step,
            level=size * (1.0 if store.initial_soc < 0 else store.initial_soc),
        )
    return table


def _set_rows(generator: GeneratorSet, size_kw: Any, step_hours: float) -> dict[str, Any]:
    sets = np.ceil(size_kw / generator.unit_kw - 1e-9) if generator.unit_kw else np.sign(size_kw)
    separately = generator.runs_separately and generator.unit_kw > 0
    unit_kw = generator.unit_kw if separately else np.where(size_kw > 0, size_kw, 1.0)
    return {
        "size_kw": size_kw,
        "unit_kw": unit_kw,
        "units_per_kw": separately / unit_kw,
        "units": sets if separately else np.sign(size_kw),
        "min_load": generator.min_load * np.sign(size_kw),
        "min_run_steps": min_run_steps(generator, step_hours),
        "cost_per_start": generator.cost_per_start / step_hours * (1 if separately else sets),
        "cost_per_kw_hour": generator.cost_per_kw_hour,
        "cost_per_kwh": generator.cost_per_kwh,
    }
