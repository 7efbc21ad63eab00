"""What a simulation takes: the series, the rules and the sizes.

The battery is on the DC bus. Generator sets and further stores are on the AC bus. Sources and load may be on either.
"""

from collections.abc import Callable, Sequence
from enum import Enum
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from storage_xl.core.units import Floats

Steps = NDArray[np.int64]
Size = Floats | float  # one number for all designs, or an array of them
NO_LIMIT = 1e100
# What a schedule asks of the generators in a step.
OFF, FREE, ON = -1, 0, 1


class Timeline(NamedTuple):
    """The series that a plant runs through. Totals are kept apart between neighbouring `bounds`, such as years."""

    load_kw: Floats
    output_per_kw: Floats  # by source and step
    schedule: NDArray[np.int8]
    bounds: Steps
    trace_kw: float  # power so small beside this load that it is rounding
    load_shapes_kw: Floats  # by step and `Plant.load_year`, in place of `load_kw`; no columns if the shape is kept

    @classmethod
    def of(
        cls,
        load_kw: Floats,
        output_per_kw: Sequence[Floats] | Floats,
        schedule: NDArray | None = None,
        bounds: Steps | None = None,
        deferrable_kw: float = 0.0,
        load_shapes_kw: Floats | None = None,
    ) -> "Timeline":
        steps = load_kw.size
        shapes_kw = np.empty((steps, 0)) if load_shapes_kw is None else load_shapes_kw
        return cls(
            _for_kernels(load_kw),
            _for_kernels(np.reshape(output_per_kw, (-1, steps))),
            np.full(steps, FREE, np.int8) if schedule is None else schedule.astype(np.int8),
            np.array([0, steps] if bounds is None else bounds, np.int64),
            trace_kw(load_kw + deferrable_kw),
            _for_kernels(shapes_kw),
        )

    def at_steps(self, steps: Steps, bounds: Steps | None = None) -> "Timeline":
        """Those steps, one after the other."""
        series = (self.load_kw[steps], self.output_per_kw[:, steps], self.schedule[steps])
        return Timeline.of(*series, bounds, load_shapes_kw=self.load_shapes_kw[steps])._replace(trace_kw=self.trace_kw)

    @property
    def changes_shape(self) -> bool:
        return self.load_shapes_kw.shape[1] > 0


def _for_kernels(values: Floats) -> Floats:
    """Kernels are compiled for one kind of array."""
    return np.require(values, np.float64, ["C", "W"])


def trace_kw(load_kw: Floats) -> float:
    """Power so small beside this load that it is rounding."""
    return 1e-11 * float(load_kw.max())


class Resource(Enum):
    """What a source depends on, which sets the operating reserve that is kept for it."""

    SUN = "sun"
    WIND = "wind"
    FIRM = "firm"


class Source(NamedTuple):
    resource: Resource
    on_dc_bus: bool = False


class GeneratorSet(NamedTuple):
    """One set, or a bank of like ones. The costs only choose which sets run; economics.py counts the money."""

    min_load: float = 0.0
    unit_kw: float = 0.0  # of one set in a bank; only the first of a plant's sets may be a bank
    runs_separately: bool = False  # only as many of a bank's sets run as are needed
    min_run_hours: float = 0.0
    cost_per_start: float = 0.0
    cost_per_kw_hour: float = 0.0  # of its rating, while it runs
    cost_per_kwh: float = 0.0
    may_be_there: bool = True  # if not, its size is 0 in every design, and no time is spent on it


class Store(NamedTuple):
    """A store beside the battery, with its own equipment to charge and to discharge."""

    charge_efficiency: float
    discharge_efficiency: float
    min_load: float = 0.0  # of each of its two ratings
    self_discharge_per_step: float = 0.0
    initial_soc: float = -1.0  # negative: the series ends as it starts


class Kinetic(NamedTuple):
    """The two tanks of Manwell and McGowan (1993). The rates are per hour."""

    capacity_ratio: float
    rate_constant: float
    charge_acceptance: float


class Rules(NamedTuple):
    """How the plant is run. The first fields are the battery's."""

    step_hours: float
    charge_efficiency: float
    discharge_efficiency: float
    min_soc: float = 0.0
    initial_soc: float = -1.0  # negative: the series ends as it starts
    self_discharge_per_step: float = 0.0
    kinetic: Kinetic | None = None
    sources: tuple[Source, ...] = (Source(Resource.SUN), Source(Resource.WIND))  # two or more
    sets: tuple[GeneratorSet, ...] = (GeneratorSet(),)  # one or more
    stores: tuple[Store, ...] = ()
    charge_to_soc: float = -1.0  # negative: load following; else cycle charging up to this
    charge_at_full_power: bool = False  # of cycle charging
    battery_rests: bool = False  # of load following
    inverter_efficiency: float = 1.0
    rectifier_efficiency: float = 1.0
    idle_share: float = 0.0  # of the converter's rating, drawn from the DC bus
    dc_load_share: float = 0.0
    reserve_load: float = 0.0
    reserve_solar: float = 0.0
    reserve_wind: float = 0.0
    deferrable_kw: float = 0.0  # at which the tank drains
    tank_kwh: float = 0.0
    pump_kw: float = NO_LIMIT

    @property
    def cycle_charging(self) -> bool:
        return self.charge_to_soc >= 0

    @property
    def has_reserve(self) -> bool:
        return bool(self.reserve_load or self.reserve_solar or self.reserve_wind)

    @property
    def has_dc_source(self) -> bool:
        return any(source.on_dc_bus for source in self.sources)

    @property
    def has_dc_demand(self) -> bool:
        return bool(self.idle_share or self.dc_load_share)

    @property
    def remembers_starts(self) -> bool:
        """Whether what runs in one step bears on the next."""
        return any(each.cost_per_start or each.min_run_hours > self.step_hours for each in self.sets)

    @property
    def commits_sets(self) -> bool:
        """Whether each set is started and stopped by itself, and has totals of its own."""
        return len(self.sets) > 1 or self.remembers_starts

    @property
    def generator_leaves_battery_alone(self) -> bool:
        """The battery then does the same whatever the generator's size."""
        return not (any(each.min_load for each in self.sets) or self.cycle_charging or self.battery_rests)

    def firm_share(self, source: Source) -> float:
        """Of its output, what counts towards the operating reserve."""
        return 1 - {Resource.SUN: self.reserve_solar, Resource.WIND: self.reserve_wind}.get(source.resource, 0.0)


class Plant(NamedTuple):
    """The sizes and set points of designs. Together they broadcast. A tuple follows the assets of the `Rules`."""

    source_kw: tuple[Size, ...] = (0.0, 0.0)
    battery_kwh: Size = 0.0
    set_kw: tuple[Size, ...] = (0.0,)
    converter_kw: Size = NO_LIMIT
    charge_kw: Size = NO_LIMIT  # at the battery's terminals
    discharge_kw: Size = NO_LIMIT
    load_scale: Size = 1.0
    load_year: Size = 0.0  # which of the timeline's load shapes
    pump_scale: Size = 1.0  # of the deferrable load, with its pump and tank
    store_kwh: tuple[Size, ...] = ()
    store_charge_kw: tuple[Size, ...] = ()
    store_discharge_kw: tuple[Size, ...] = ()
    # The band of charge within which the stores hold the battery. With these defaults they come after it.
    stores_give_below_soc: Size = 0.0
    stores_take_above_soc: Size = 1.0
    # Set points of a grid's controller.
    backup_soc: Size = 0.0
    peak_shaving: Size = 1.0

    @property
    def shape(self) -> tuple[int, ...]:
        sizes = chain(self, self.source_kw, self.set_kw, self.store_kwh, self.store_charge_kw, self.store_discharge_kw)
        shapes = {size.shape for size in sizes if type(size) is np.ndarray}
        return shapes.pop() if len(shapes) == 1 else np.broadcast_shapes(*shapes)

    def at(self, index: Any) -> "Plant":
        """The designs at an index into `shape`."""
        whole = np.zeros(self.shape)
        return self._changed(lambda size: (size + whole)[index])

    def in_row(self, row: int) -> "Plant":
        """As `at(np.s_[row : row + 1])` where `shape` has two axes, and quicker."""
        return self._changed(lambda size: size[row : row + 1] if size.ndim > 1 and len(size) > 1 else size)

    def _changed(self, change: Callable[[Floats], Floats]) -> "Plant":
        def changed(size: Any) -> Any:
            return (
                change(size) if type(size) is np.ndarray else tuple(map(changed, size)) if type(size) is tuple else size
            )

        return Plant._make(map(changed, self))
