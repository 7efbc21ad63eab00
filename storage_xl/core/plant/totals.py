"""What a simulation gives: sums over a period, or every flow in every step."""

from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from enum import IntEnum
from functools import cache
from typing import Self

import numpy as np

from storage_xl.core.plant.model import Rules
from storage_xl.core.units import Floats

# The sums that a step adds to: of the plant, of each generator set and of each store.
PLANT_SUMS = (
    "charged_kwh",
    "discharged_kwh",
    "generated_kwh",
    "unmet_kwh",
    "running_kw_hours",
    "shortage_kwh",
    "pumped_kwh",
    "excess_kwh",
    "excess_stored_kwh",
    "outage_hours",
    "bought_kwh",
    "sold_kwh",
    "grid_bill",
)
SET_SUMS = ("set_kwh", "set_kw_hours", "set_starts")
STORE_SUMS = ("store_charged_kwh", "store_discharged_kwh")
Places = dict[str, int | slice]


@cache
def _places(sources: int, sets: int, stores: int) -> tuple[Places, int]:
    counts = dict.fromkeys(SET_SUMS, sets) | dict.fromkeys(STORE_SUMS, stores) | {"source_kwh": sources}
    places: Places = {name: row for row, name in enumerate(PLANT_SUMS)}
    row = len(places)
    for name, count in counts.items():
        places[name], row = slice(row, row + count), row + count
    return places | {"load_kwh": row}, row + 1


class Totals:
    """Sums over a period, as rows of one array. Each has the same shape, such as by weather year and design.

    Those of sets, stores and sources have one more axis, the first, which follows the assets of the `Rules`.
    """

    charged_kwh: Floats  # at the battery's terminals
    discharged_kwh: Floats
    generated_kwh: Floats
    unmet_kwh: Floats
    running_kw_hours: Floats
    shortage_kwh: Floats
    pumped_kwh: Floats
    excess_kwh: Floats  # renewable output above the load; this and the next two are counted only if asked for
    excess_stored_kwh: Floats
    outage_hours: Floats
    bought_kwh: Floats
    sold_kwh: Floats
    grid_bill: Floats
    set_kwh: Floats
    set_kw_hours: Floats
    set_starts: Floats  # counted only where `Rules.commits_sets`; a bank that runs together starts as one
    store_charged_kwh: Floats  # at the AC bus
    store_discharged_kwh: Floats
    source_kwh: Floats
    load_kwh: Floats  # with what is pumped

    def __init__(self, sums: Floats, places: Places) -> None:
        self.sums, self.places = sums, places

    def __getattr__(self, name: str) -> Floats:
        if name not in _NAMES:
            raise AttributeError(name)
        return self.sums[self.places[name]]

    @staticmethod
    def places_of(rules: Rules) -> tuple[Places, int]:
        """The rows of each sum, and how many there are in all."""
        return _places(len(rules.sources), len(rules.sets), len(rules.stores))

    @classmethod
    def of(cls, rules: Rules, **named: Floats) -> "Totals":
        """With zeros for the sums that are not named."""
        places, rows = cls.places_of(rules)
        sums = np.zeros((rows, *named["load_kwh"].shape))
        for name, values in named.items():
            sums[places[name]] = values
        return cls(sums, places)

    def changed(self, change: Callable[[Floats], Floats]) -> "Totals":
        """All the sums changed at once. `change` takes them stacked on a first axis."""
        return Totals(change(self.sums), self.places)

    @property
    def served_kwh(self) -> Floats:
        return self.load_kwh - self.unmet_kwh

    @property
    def unmet_fraction(self) -> Floats:
        return _share(self.unmet_kwh, self.load_kwh)

    @property
    def shortage_fraction(self) -> Floats:
        return _share(self.shortage_kwh, self.load_kwh)

    @property
    def renewable_share(self) -> Floats:
        """Of the energy served or sold, less all that a generator makes or a grid supplies."""
        return np.maximum(1 - _share(self.generated_kwh + self.bought_kwh, self.served_kwh + self.sold_kwh), 0.0)


_NAMES = frozenset(Totals.__annotations__)


def _share(part: Floats, whole: Floats) -> Floats:
    return part / np.maximum(whole, 1e-200)


class Reason(IntEnum):
    """Why a generator ran in a step. The first that applies is given."""

    STOPPED = 0
    LOAD = 1
    RESERVE = 2
    SCHEDULE = 3
    CHARGING = 4
    MINIMUM_RUN_TIME = 5


@dataclass(frozen=True)
class Trajectory:
    """Mean power in each step, and the energy that is held at the step's end. Those `by_` are by asset and step.

    pv + wind + other + generator + discharge + store_discharge + bought + unmet
        = load + charge + store_charge + converter_loss + spilled + sold
    On the DC bus: dc_source + discharge + rectified = charge + inverter's input + idle + dc_served + DC spill
    """

    load_kw: Floats  # with the deferrable load
    pv_kw: Floats
    wind_kw: Floats
    other_kw: Floats  # of firm sources
    generator_kw: Floats
    charge_kw: Floats
    discharge_kw: Floats
    store_charge_kw: Floats
    store_discharge_kw: Floats
    spilled_kw: Floats  # on both buses
    unmet_kw: Floats
    self_discharge_kw: Floats
    stored_kwh: Floats  # in the battery
    dc_source_kw: Floats
    dc_served_kw: Floats
    spilled_dc_kw: Floats
    inverted_kw: Floats  # the inverter's AC output
    rectified_kw: Floats  # the rectifier's DC output
    idle_kw: Floats
    converter_loss_kw: Floats  # with the idle draw
    running_kw: Floats  # the rating of the sets that run
    capacity_shortage_kw: Floats
    generator_reason: Floats  # a Reason
    deferrable_kw: Floats
    tank_kwh: Floats
    bought_kw: Floats
    sold_kw: Floats
    by_source_kw: Floats
    by_set_kw: Floats
    by_set_running_kw: Floats
    by_store_charge_kw: Floats
    by_store_discharge_kw: Floats
    by_store_kwh: Floats
    start_kwh: float
    store_start_kwh: Floats

    @classmethod
    def of(cls, start_kwh: float, **flows: Floats) -> Self:
        """Of PV, wind, a battery and one generator, with zeros for the flows that are not named."""
        nothing = np.zeros(flows["load_kw"].size)
        flows = dict.fromkeys(cls.series(), nothing) | flows
        flows["by_source_kw"] = np.array([flows["pv_kw"], flows["wind_kw"]])
        flows["by_set_kw"], flows["by_set_running_kw"] = flows["generator_kw"][None], flows["running_kw"][None]
        flows |= {name: np.empty((0, nothing.size)) for name in flows if name.startswith("by_store")}
        return cls(**flows, start_kwh=start_kwh, store_start_kwh=np.empty(0))

    @classmethod
    def series(cls) -> list[str]:
        """The names of the fields that have a value for each step."""
        return [field.name for field in fields(cls) if not field.name.endswith("start_kwh")]

    @property
    def renewable_kw(self) -> Floats:
        return self.pv_kw + self.wind_kw + self.other_kw

    def between(self, first: int, stop: int) -> Self:
        part = replace(self, **{name: getattr(self, name)[..., first:stop] for name in self.series()})
        if not first:
            return part
        before = first - 1
        return replace(part, start_kwh=float(self.stored_kwh[before]), store_start_kwh=self.by_store_kwh[:, before])
