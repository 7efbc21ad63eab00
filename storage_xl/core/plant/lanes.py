"""Designs side by side, one in each lane.

A row holds one quantity for all lanes, and a kernel reads it as a field of a record: `plant.level[lane]`. The offset
of a field is a constant, so the compiler can see that rows do not overlap, and runs a loop over lanes in vector
registers. Outside a kernel the same rows make a table, with a column for each design.

Stored energy is in kW·steps, so no step multiplies by its length. Sums are in the same until they leave the kernel.
"""

from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from storage_xl.core.jit import inlined
from storage_xl.core.plant.model import Steps
from storage_xl.core.plant.totals import PLANT_SUMS, SET_SUMS, STORE_SUMS
from storage_xl.core.units import Floats

LANES = 64
VECTOR = 8  # lanes of double precision in the widest instruction
_ALIGNMENT = 64  # bytes
Row = Any  # a number for each lane
SUMMED = ("peak_need_kw", *PLANT_SUMS)  # the first rows of a kernel's sums


class PlantLanes:
    # The design. Its first two sources are summed in the step's own loop, which spares most plants a loop.
    first_source_kw: Row
    second_source_kw: Row
    generator_kw: Row  # of the first set
    converter_kw: Row
    rated_charge_kw: Row
    rated_discharge_kw: Row
    load_scale: Row
    load_year: Row
    pump_scale: Row
    floor: Row  # the battery's energy below its minimum state of charge; its other levels count from there
    usable: Row
    set_point: Row  # of cycle charging
    backup: Row  # kept for a grid's outages
    stores_give_below: Row
    stores_take_above: Row

    # What one step leaves to the next.
    level: Row
    tank: Row
    charging: Row  # above 0 if a generator ran, and the battery is still below the set point
    ready_surplus: Row  # of a kinetic battery: by how much its ready tank is above its share of the charge
    level_before: Row
    sets_held: Row  # how many, but for the first, are within their least running time

    # What the step starts from. These keep their first values unless a part of the plant changes them.
    load_factor: Row  # times the timeline's load
    charge_limit_kw: Row
    discharge_limit_kw: Row
    more_ac_kw: Row  # further sources less further loads, on each bus, and the same as the reserve counts them
    more_firm_ac_kw: Row
    more_dc_kw: Row
    more_firm_dc_kw: Row

    # Within the step.
    can_give_kw: Row  # at the battery's terminals
    can_take_kw: Row
    dc_kw: Row  # what the DC bus has to spare, before the battery
    net_kw: Row  # what the AC bus lacks, before the converter and the generators
    can_invert_kw: Row
    lack_kw: Row  # what the load and the reserve leave to the generators
    any_generator: Row  # its first number is 0 if in no lane a generator ran in the last step or is needed now
    running_kw: Row  # the rating of the sets that run
    made_kw: Row
    ac_give_limit_kw: Row  # of the battery and the converter together
    ac_take_limit_kw: Row

    # The same, in the kernel that has every feature.
    surplus_kw: Row  # of the sources over the load
    need_kw: Row  # what the load alone leaves to the generators
    wanted_kw: Row  # of the generators
    must_run: Row
    least_cost: Row
    combination: Row  # of the sets after the first, as bits
    first_sets_running: Row
    load_ratio: Row
    stores_short_kw: Row
    stores_spare_kw: Row
    pump_room_kw: Row
    urgent_pump_kw: Row
    early_pump_kw: Row
    dc_load_kw: Row
    dc_shortage_kw: Row  # of the load and its reserve, beyond what the rectifier could bring
    dc_unsupplied_kw: Row
    self_discharge_kw: Row
    battery_kw: Row  # into it, at its terminals
    inverted_kw: Row
    rectified_kw: Row
    unmet_kw: Row
    spilled_ac_kw: Row
    spilled_dc_kw: Row
    bought_kw: Row  # from a grid; negative if sold

    # Of a grid's controller. They are here so that one compiled step serves with a grid and without.
    peak_shaving: Row
    timer_level: Row
    cap_kw: Row
    charge_to: Row  # the four levels that hold in this step, from the timer or the day's plan
    serve_to: Row
    store_to: Row
    sell_to: Row
    stores_kw: Row  # what the stores are to take from the grid; negative: what they can give

    # Of its meter, since that last changed register.
    metered_bought: Row
    metered_sold: Row
    metered_peak_kw: Row
    metered_spot_cost: Row
    metered_spot_credit: Row

    # While its set points are chosen.
    leak: Row
    for_peaks: Row  # the energy that the caps may count on
    above_peak_kw: Row
    other_cap_kw: Row
    drawn: Row
    mendable: Row
    capped_steps: Row
    needed: Row
    run_needed: Row
    run_surplus: Row
    cycled: Row  # the energy that has gone in and out

    # Sums: those of Totals, and the most that was left to the generators while they might run.
    peak_need_kw: Row
    charged_kwh: Row
    discharged_kwh: Row
    generated_kwh: Row
    unmet_kwh: Row
    running_kw_hours: Row
    shortage_kwh: Row
    pumped_kwh: Row
    excess_kwh: Row
    excess_stored_kwh: Row
    outage_hours: Row
    bought_kwh: Row
    sold_kwh: Row
    grid_bill: Row


class SourceLanes:
    """A source after the first two: its size on the bus that it feeds, and how much of that the reserve counts."""

    ac_kw: Row
    firm_ac_kw: Row
    dc_kw: Row
    firm_dc_kw: Row


class SetLanes:
    size_kw: Row
    unit_kw: Row  # what starts and stops as one
    units_per_kw: Row
    units: Row
    min_load: Row
    min_run_steps: Row
    cost_per_start: Row  # over the step's length, so that it adds to costs for an hour
    cost_per_kw_hour: Row
    cost_per_kwh: Row
    units_running: Row
    units_started: Row
    units_started_lately: Row  # within the least running time
    running_kw: Row
    made_kw: Row
    set_kwh: Row
    set_kw_hours: Row
    set_starts: Row


class StoreLanes:
    size: Row
    rated_charge_kw: Row
    rated_discharge_kw: Row
    charge_efficiency: Row
    discharge_efficiency: Row
    taken_per_stored: Row
    drawn_per_given: Row
    min_load: Row
    kept_per_step: Row
    level: Row
    can_take_kw: Row
    taken_kw: Row
    given_kw: Row
    store_charged_kwh: Row
    store_discharged_kwh: Row


class CombinationLanes:
    """Some of the sets after the first, taken as one generator."""

    size_kw: Row
    min_load: Row
    cost_per_hour: Row
    cost_at_full_output: Row
    cost_of_starts: Row
    sets_held: Row


class Lanes(NamedTuple):
    """A kernel's working memory. The records are views of `rows`, or of the memory just after it."""

    rows: Floats
    plant: Sequence[PlantLanes]  # one
    sources: Sequence[SourceLanes]
    sets: Sequence[SetLanes]
    stores: Sequence[StoreLanes]
    combinations: Sequence[CombinationLanes]
    recent_starts: Floats  # by set, step within its least running time, and lane


class Output(NamedTuple):
    """Where a kernel writes."""

    sums: Floats  # by one of `summed_rows`, part of the timeline and design
    summed_rows: Steps
    steps: Floats  # by design, one of `kept_rows` and step
    kept_rows: Steps


@cache
def _names(kind: type) -> tuple[str, ...]:
    return tuple(kind.__annotations__)


@cache
def _record(kind: type, precision: np.dtype) -> np.dtype:
    return np.dtype([(name, precision, (LANES,)) for name in _names(kind)])


class Layout:
    """The place of each row, for a plant with so many assets."""

    def __init__(self, sources: int, sets: int, stores: int) -> None:
        self._counts = {PlantLanes: 1, SourceLanes: sources - 2, SetLanes: sets, StoreLanes: stores}
        self._spans: dict[type, slice] = {}
        self.size = 0
        for kind, count in self._counts.items():
            self._spans[kind] = slice(self.size, self.size + count * len(_names(kind)))
            self.size = self._spans[kind].stop
        self.plant = {name: row for row, name in enumerate(_names(PlantLanes))}
        self.sources, self.sets, self.stores = (self._rows(kind) for kind in (SourceLanes, SetLanes, StoreLanes))
        self.summed_rows = np.array(
            [self.plant[name] for name in SUMMED]
            + [each[name] for name in SET_SUMS for each in self.sets]
            + [each[name] for name in STORE_SUMS for each in self.stores]
        )

    def _rows(self, kind: type) -> list[dict[str, int]]:
        names, span = _names(kind), self._spans[kind]
        firsts = range(span.start, span.stop, len(names))
        return [{name: first + row for row, name in enumerate(names)} for first in firsts]

    def lanes(self, precision: np.dtype, min_run_steps: int) -> Lanes:
        """Fresh memory for one thread."""
        combinations = 2 ** (len(self.sets) - 1) * len(_names(CombinationLanes))
        count = (self.size + combinations + len(self.sets) * min_run_steps) * LANES
        memory = np.zeros(count + _ALIGNMENT, precision)
        first = -memory.__array_interface__["data"][0] % _ALIGNMENT // memory.itemsize
        rows = memory[first : first + count].reshape(-1, LANES)
        spans = self._spans | {CombinationLanes: slice(self.size, self.size + combinations)}
        records: list[Any] = [rows[span].ravel().view(_record(kind, precision)) for kind, span in spans.items()]
        recent_starts = rows[self.size + combinations :].reshape(len(self.sets), min_run_steps, LANES)
        return Lanes._make([rows[: self.size], *records, recent_starts])


layout_of = cache(Layout)


@inlined
def fill(lanes: Lanes, table: Floats, first: int, count: int) -> int:
    """Put `count` designs in the lanes, and repeat the last to fill a vector. Returns the lanes to be run."""
    rows = lanes.rows
    vector = VECTOR * 8 // rows.itemsize
    filled = (count + vector - 1) // vector * vector
    for row in range(len(rows)):
        for lane in range(filled):
            rows[row, lane] = table[row, first + min(lane, count - 1)]
    return filled


@inlined
def keep_step(rows: Floats, steps: Floats, kept_rows: Steps, t: int, first: int, count: int) -> None:
    for place in range(kept_rows.size):
        for lane in range(count):
            steps[first + lane, place, t] = rows[kept_rows[place], lane]


@inlined
def take_sums(lanes: Lanes, output: Output, part: int, first: int, count: int) -> None:
    """Hand over the sums of one part of the timeline, and start them afresh."""
    for place in range(output.summed_rows.size):
        row = output.summed_rows[place]
        for lane in range(count):
            output.sums[place, part, first + lane] = lanes.rows[row, lane]
        for lane in range(LANES):
            lanes.rows[row, lane] = 0.0


@inlined
def hand_back(lanes: Lanes, table: Floats, first: int, count: int) -> None:
    """Leave in the table what the last step left."""
    for row in range(len(lanes.rows)):
        for lane in range(count):
            table[row, first + lane] = lanes.rows[row, lane]
