"""Designs run through a timeline that ends as it starts, so that no stored energy is free."""

import threading
from collections.abc import Sequence
from typing import NamedTuple, Protocol

import numpy as np

from storage_xl.core.plant import kernels, recording, settling
from storage_xl.core.plant.constants import constants_of, in_single_precision, lanes_for, table_of
from storage_xl.core.plant.lanes import Lanes, Output, layout_of
from storage_xl.core.plant.model import Plant, Rules, Steps, Timeline
from storage_xl.core.plant.threads import in_threads
from storage_xl.core.plant.totals import Totals, Trajectory
from storage_xl.core.units import HOURS_PER_YEAR, Floats

_WARM_UP_HOURS = 168
_SLACK = 2e-4  # of the load: with several stores, one may end this much fuller, as the last of it takes many passes
_MOST_ROUNDS = 8  # of settling each store in turn, as one that moves may unsettle another
_NO_LEVELS = np.empty((0, 0))
_NO_ROWS = np.empty(0, np.int64)


class Controller(Protocol):
    """Runs a plant in another way, as with a grid."""

    def planned(self, simulation: "Simulation", table: Floats) -> Floats:
        """The table of designs with further rows after those of the lanes, which hold for every pass."""
        ...

    def kernel(self, simulation: "Simulation", *, keeps_flows: bool) -> kernels.Kernel:
        """In place of a plant's own. With `keeps_flows` it must leave every flow of each step in the lanes."""
        ...

    def as_metered(self, steps: Trajectory) -> Trajectory:
        """With what it adds to the purchases and sales that the lanes show."""
        ...

    def at_steps(self, steps: Steps) -> "Controller":
        """The same controller for `Timeline.at_steps(steps)`."""
        ...


class Outcome(NamedTuple):
    totals: Totals  # by part of the timeline, and then as the plant was shaped
    peak_need_kw: Floats  # the most that was left to the generators while they might run
    levels_kwh: Floats = _NO_LEVELS  # of the battery above its minimum, by design and step; empty unless asked for

    def without_levels(self) -> "Outcome":
        return Outcome(self.totals, self.peak_need_kw)

    @classmethod
    def joined(cls, outcomes: Sequence["Outcome"], axis: int) -> "Outcome":
        """Side by side on an axis of the designs, counted from the last. Levels are left out."""
        sums = np.concatenate([outcome.totals.sums for outcome in outcomes], axis)
        peak_need_kw = np.concatenate([outcome.peak_need_kw for outcome in outcomes], axis)
        return cls(Totals(sums, outcomes[0].totals.places), peak_need_kw)


class _Pass(NamedTuple):
    """Once through the timeline."""

    ends: Floats  # the table
    sums: Floats
    steps: Floats


class Simulation:
    """One timeline and one set of rules, for any number of designs.

    Args:
        timeline: Load, output per kW and the generators' schedule.
        rules: How the plant is run.
        controller: Takes over the running of the plant, where there is a grid.
        count_excess: Whether to count the sources' output above the load, which is slower.
        count_outages: The same for the hours with unmet load.
        tolerance: By how much a store may end fuller or emptier than it began, as a share of the timeline's load.
        estimates: Whether `run` may work in single precision, which is twice as quick. Totals are then good to about
            one part in 10,000, and `tolerance` must be no less.

    Example:
        >>> day = Timeline.of(np.ones(2), [np.array([1.0, 0.0]), np.zeros(2)])
        >>> Simulation(day, Rules(1.0, 0.5, 1.0)).record(Plant(source_kw=(2.0, 0.0), battery_kwh=9.0)).unmet_kw
        array([0. , 0.5])
    """

    def __init__(
        self,
        timeline: Timeline,
        rules: Rules,
        controller: Controller | None = None,
        *,
        count_excess: bool = False,
        count_outages: bool = False,
        tolerance: float = 0.0,
        estimates: bool = False,
    ) -> None:
        self.timeline, self.rules, self.controller = timeline, rules, controller
        self.layout = layout_of(len(rules.sources), len(rules.sets), len(rules.stores))
        self._kernel = kernels.quickest(timeline, rules, count_excess or count_outages)
        single = estimates and not controller and self._kernel is not kernels.run_plain
        self.constants = constants_of(rules, timeline, counts_excess=count_excess, single=single)
        self._timeline = in_single_precision(timeline) if single else timeline
        self._tolerance = tolerance * float(timeline.load_kw.sum())
        self._slack = _SLACK * float(timeline.load_kw.sum()) * bool(rules.stores)
        self._lanes = threading.local()
        if controller:
            self._kernel = controller.kernel(self, keeps_flows=False)

        firsts, hours = timeline.bounds[:-1], rules.step_hours
        shapes_kw = timeline.load_shapes_kw if timeline.changes_shape else timeline.load_kw[:, None]
        self._load_kwh = np.add.reduceat(shapes_kw, firsts) * hours  # by part and shape
        self._kwh_per_kw = np.add.reduceat(timeline.output_per_kw, firsts, axis=1) * hours  # by source and part
        self._places, self._rows = Totals.places_of(rules)
        self._to_hours = np.full((self._rows, 1, 1), hours)
        self._to_hours[self._places["grid_bill"]] = self._to_hours[self._places["set_starts"]] = 1.0

        # The rows of what each store holds. The tank comes before the battery, as it is filled first.
        plant, stores = self.layout.plant, zip(self.layout.stores, rules.stores, strict=True)
        self._slow_stores = {places["level"]: places["size"] for places, store in stores if store.initial_soc < 0}
        self._quick_stores = [plant["tank"]] * (rules.tank_kwh > 0) + [plant["level"]] * (rules.initial_soc < 0)
        self._sets = [
            each["units_running"] for each in self.layout.sets if rules.commits_sets and rules.initial_soc < 0
        ]
        steps = timeline.load_kw.size
        warm_up_steps = int((HOURS_PER_YEAR if self._slow_stores else _WARM_UP_HOURS) / hours)
        self._warm_up = self._timeline._replace(bounds=np.array([max(steps - warm_up_steps, 0), steps], np.int64))

    def run(self, plant: Plant, *, keep_levels: bool = False) -> Outcome:
        """The totals of every design."""
        shaped = table_of(plant, self.rules, self.layout)
        shape, table = shaped.shape[1:], self._planned(shaped)
        kept_rows = np.array([self.layout.plant["level"]]) if keep_levels else _NO_ROWS
        _, sums, steps = self._settled(table, kept_rows)
        peak_need_kw = sums[0].max(axis=0)
        peak_need_kw *= peak_need_kw > self.constants.trace_kw  # or rounding would buy a generator
        totals = Totals(sums[1:], self._places)
        self._complete(totals, plant, shape, table)
        levels_kwh = np.multiply(steps, self.rules.step_hours, out=steps)[:, 0] if keep_levels else _NO_LEVELS
        totals.sums = totals.sums.reshape(*totals.sums.shape[:2], *shape)
        return Outcome(totals, peak_need_kw.reshape(shape), levels_kwh)

    def record(self, plant: Plant) -> Trajectory:
        """Every step of one design."""
        if self._timeline is not self.timeline:
            return Simulation(self.timeline, self.rules).record(plant)
        table = self.table_of(plant)
        self._settled(table, _NO_ROWS)
        kernel = self.controller.kernel(self, keeps_flows=True) if self.controller else kernels.run_full
        steps = self._one_pass(self.timeline, table, recording.kept_rows(self.layout), kernel).steps
        flows = recording.trajectory_of(self.timeline, self.rules, plant, self.layout, table[:, 0], steps[0])
        return self.controller.as_metered(flows) if self.controller else flows

    def table_of(self, plant: Plant) -> Floats:
        """A column for each design."""
        return self._planned(table_of(plant, self.rules, self.layout))

    def _planned(self, shaped: Floats) -> Floats:
        table = shaped.reshape(len(shaped), -1)
        return self.controller.planned(self, table) if self.controller else table

    def lanes(self) -> Lanes:
        """This thread's own."""
        if not hasattr(self._lanes, "own"):
            self._lanes.own = lanes_for(self.rules, self.layout, self._timeline.load_kw.dtype)
        own: Lanes = self._lanes.own
        return own

    def _complete(self, totals: Totals, plant: Plant, shape: tuple[int, ...], table: Floats) -> None:
        """Turn the kernel's sums into kWh, and add those that need no simulation."""
        simulated = self.layout.summed_rows.size - 1
        totals.sums[:simulated] *= self._to_hours[:simulated]
        rows, sizes_kw = self.layout.plant, np.empty((len(plant.source_kw), *shape))
        for number, size_kw in enumerate(plant.source_kw):
            sizes_kw[number] = size_kw
        np.multiply(self._kwh_per_kw[..., None], sizes_kw.reshape(len(sizes_kw), 1, -1), out=totals.source_kwh)
        load_kwh = (
            self._load_kwh[:, table[rows["load_year"]].astype(int)] if self.timeline.changes_shape else self._load_kwh
        )
        np.add(load_kwh * table[rows["load_scale"]], totals.pumped_kwh, out=totals.load_kwh)
        if not self.rules.commits_sets:
            totals.set_kwh[0], totals.set_kw_hours[0] = totals.generated_kwh, totals.running_kw_hours

    def _settled(self, starts: Floats, kept_rows: Steps) -> _Pass:
        """The last pass, with `starts` moved until each store ends as it starts.

        A battery usually forgets its start within a week and a slower store within a year, so the end of that much of
        the series is the first guess.
        """
        if carried := [*self._slow_stores, *self._quick_stores, *self._sets]:
            starts[carried] = self._one_pass(self._warm_up, starts, _NO_ROWS).ends[carried]
        last = self._one_pass(self._timeline, starts, kept_rows)
        rows = self.layout.plant
        sizes = {level: starts[size] for level, size in self._slow_stores.items()}
        for level in self._quick_stores:
            is_tank = level == rows["tank"]
            sizes[level] = starts[rows["pump_scale"]] * self.constants.tank_size if is_tank else starts[rows["usable"]]
        designs = np.arange(starts.shape[1])
        for _ in range(_MOST_ROUNDS):
            for level, size in sizes.items():
                self._settle(level, size, designs.copy(), starts, last, kept_rows)
            if not self._slow_stores:
                break
            losses = [starts[level] - last.ends[level] - 1e-12 * size for level, size in sizes.items()]
            designs = np.flatnonzero(np.max(losses, axis=0) > self._tolerance)
            if not designs.size:
                break
        return last

    def _settle(self, level: int, size: Floats, designs: Steps, starts: Floats, last: _Pass, kept_rows: Steps) -> None:
        """Settle one store of these designs, and keep `last` up to date."""
        brackets = np.zeros((4, starts.shape[1]))
        brackets[1] = size
        # The warm-up was a slow store's first attempt.
        first_attempt = int(level in self._slow_stores and self._warm_up.bounds[0] == 0)
        for attempt in range(first_attempt, settling.MOST_PASSES):
            count = settling.guess_again(
                starts[level], last.ends[level], size, brackets, designs, attempt, self._tolerance, self._slack
            )
            if not count:
                return
            designs = designs[:count]
            if level in self._slow_stores:
                for quick in self._quick_stores:
                    starts[quick, designs] = last.ends[quick, designs]
            again = self._one_pass(self._timeline, starts[:, designs], kept_rows)
            last.ends[:, designs], last.sums[:, :, designs], last.steps[designs] = again

    def _one_pass(
        self, timeline: Timeline, starts: Floats, kept_rows: Steps, kernel: kernels.Kernel | None = None
    ) -> _Pass:
        table, count, run = starts.copy(order="C"), starts.shape[1], kernel or self._kernel
        sums = np.empty((1 + self._rows, timeline.bounds.size - 1, count))
        output = Output(
            sums, self.layout.summed_rows, np.empty((count, kept_rows.size, timeline.load_kw.size)), kept_rows
        )
        steps = int(timeline.bounds[-1] - timeline.bounds[0])
        in_threads(
            count, steps, lambda first, stop: run(timeline, self.constants, self.lanes(), table, first, stop, output)
        )
        return _Pass(table, sums, output.steps)
