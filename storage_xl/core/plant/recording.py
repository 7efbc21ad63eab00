"""Every flow of one plant in every step, from the rows that a kernel kept."""

import numpy as np

from storage_xl.core.plant.lanes import Layout
from storage_xl.core.plant.model import ON, Plant, Resource, Rules, Steps, Timeline
from storage_xl.core.plant.totals import Reason, Trajectory
from storage_xl.core.units import Floats

_OF_THE_PLANT = (
    *("level", "tank", "need_kw", "lack_kw", "must_run", "running_kw", "made_kw", "urgent_pump_kw", "early_pump_kw"),
    *("dc_shortage_kw", "dc_unsupplied_kw", "self_discharge_kw", "battery_kw", "inverted_kw", "rectified_kw"),
    *("unmet_kw", "spilled_ac_kw", "spilled_dc_kw", "bought_kw"),
)
_OF_A_SET = ("running_kw", "made_kw")
_OF_A_STORE = ("level", "taken_kw", "given_kw")


def kept_rows(layout: Layout) -> Steps:
    return np.array(
        [layout.plant[name] for name in _OF_THE_PLANT]
        + [each[name] for name in _OF_A_SET for each in layout.sets]
        + [each[name] for name in _OF_A_STORE for each in layout.stores]
    )


def trajectory_of(
    timeline: Timeline, rules: Rules, plant: Plant, layout: Layout, start: Floats, kept: Floats
) -> Trajectory:
    """`start` is the design's column of the table before the first step, and `kept` is by `kept_rows` and step."""
    steps, hours = timeline.load_kw.size, rules.step_hours
    of_plant, of_sets, of_stores = np.split(kept, np.cumsum([len(_OF_THE_PLANT), len(_OF_A_SET) * len(rules.sets)]))
    row = dict(zip(_OF_THE_PLANT, of_plant, strict=True))
    sets = dict(zip(_OF_A_SET, of_sets.reshape(len(_OF_A_SET), -1, steps), strict=True))
    stores = dict(zip(_OF_A_STORE, of_stores.reshape(len(_OF_A_STORE), len(rules.stores), steps), strict=True))
    if not rules.commits_sets:
        sets = {name: row[name][None] for name in _OF_A_SET}

    def beyond_rounding(kw: Floats) -> Floats:
        return np.where(kw > timeline.trace_kw, kw, 0.0)

    by_source_kw = np.array(plant.source_kw, dtype=float)[:, None] * timeline.output_per_kw
    by_resource_kw = {
        resource: by_source_kw[[source.resource is resource for source in rules.sources]].sum(axis=0)
        for resource in Resource
    }
    shape_kw = timeline.load_shapes_kw[:, int(plant.load_year)] if timeline.changes_shape else timeline.load_kw
    load_kw, pumped_kw = plant.load_scale * shape_kw, row["urgent_pump_kw"] + row["early_pump_kw"]
    dc_load_kw = load_kw * rules.dc_load_share
    dc_unmet_kw = np.minimum(row["dc_unsupplied_kw"], dc_load_kw)
    idle_kw = beyond_rounding(plant.converter_kw * rules.idle_share - (row["dc_unsupplied_kw"] - dc_unmet_kw))
    inverter_loss_kw = row["inverted_kw"] * (1 / rules.inverter_efficiency - 1)
    rectifier_loss_kw = row["rectified_kw"] * (1 / rules.rectifier_efficiency - 1)
    spilled_dc_kw, floor = beyond_rounding(row["spilled_dc_kw"]), start[layout.plant["floor"]]
    return Trajectory(
        load_kw=load_kw + pumped_kw,
        pv_kw=by_resource_kw[Resource.SUN],
        wind_kw=by_resource_kw[Resource.WIND],
        other_kw=by_resource_kw[Resource.FIRM],
        generator_kw=row["made_kw"],
        charge_kw=np.maximum(row["battery_kw"], 0.0) + 0.0,  # adding 0 turns a negative zero into a plain one
        discharge_kw=np.maximum(-row["battery_kw"], 0.0) + 0.0,
        store_charge_kw=stores["taken_kw"].sum(axis=0),
        store_discharge_kw=stores["given_kw"].sum(axis=0),
        spilled_kw=beyond_rounding(row["spilled_ac_kw"]) + spilled_dc_kw,
        unmet_kw=beyond_rounding(row["unmet_kw"]),
        self_discharge_kw=row["self_discharge_kw"],
        stored_kwh=(row["level"] + floor) * hours,
        dc_source_kw=by_source_kw[[source.on_dc_bus for source in rules.sources]].sum(axis=0),
        dc_served_kw=dc_load_kw - dc_unmet_kw,
        spilled_dc_kw=spilled_dc_kw,
        inverted_kw=row["inverted_kw"],
        rectified_kw=row["rectified_kw"],
        idle_kw=idle_kw,
        converter_loss_kw=inverter_loss_kw + rectifier_loss_kw + idle_kw,
        running_kw=row["running_kw"],
        capacity_shortage_kw=beyond_rounding(np.maximum(row["lack_kw"] - row["running_kw"], 0) + row["dc_shortage_kw"]),
        generator_reason=_reasons(row, timeline),
        deferrable_kw=pumped_kw,
        tank_kwh=row["tank"] * hours,
        bought_kw=beyond_rounding(row["bought_kw"]),
        sold_kw=beyond_rounding(-row["bought_kw"]),
        by_source_kw=by_source_kw,
        by_set_kw=sets["made_kw"],
        by_set_running_kw=sets["running_kw"],
        by_store_charge_kw=stores["taken_kw"],
        by_store_discharge_kw=stores["given_kw"],
        by_store_kwh=stores["level"] * hours,
        start_kwh=float(start[layout.plant["level"]] + floor) * hours,
        store_start_kwh=start[[each["level"] for each in layout.stores]] * hours,
    )


def _reasons(row: dict[str, Floats], timeline: Timeline) -> Floats:
    applies = {
        Reason.STOPPED: row["running_kw"] == 0,
        Reason.LOAD: row["need_kw"] > timeline.trace_kw,
        Reason.RESERVE: row["lack_kw"] > timeline.trace_kw,
        Reason.SCHEDULE: timeline.schedule == ON,
        Reason.CHARGING: row["must_run"] > 0,
    }
    return np.select(list(applies.values()), list(map(float, applies)), float(Reason.MINIMUM_RUN_TIME))
