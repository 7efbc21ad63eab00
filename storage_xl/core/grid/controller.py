"""A grid through time, and the controller with which a simulation runs a plant on it."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from storage_xl.core.grid import kernels, set_points
from storage_xl.core.grid.bills import Flags, Integers, Meter, Tariff, meter_for
from storage_xl.core.grid.step import Line
from storage_xl.core.grid.timer import Clock, Timer, timer_for
from storage_xl.core.plant.kernels import Kernel
from storage_xl.core.plant.lanes import LANES
from storage_xl.core.plant.model import Plant, Rules, Timeline
from storage_xl.core.plant.simulation import Simulation
from storage_xl.core.plant.threads import in_threads
from storage_xl.core.units import Floats


@dataclass(frozen=True, eq=False)
class Supply:
    """What the grid offers in each step. Of the steps in which it is not `available`, only `scheduled_off` are known
    beforehand.
    """

    clock: Clock
    tariff: Tariff
    line: Line
    available: Flags
    scheduled_off: Flags

    @cached_property
    def meter(self) -> Meter:
        return meter_for(self.tariff, self.clock.month, self.clock.step_hours)

    def at_steps(self, steps: Integers) -> "Supply":
        return replace(
            self,
            clock=self.clock.at_steps(steps),
            tariff=self.tariff.at_steps(steps),
            available=self.available[steps],
            scheduled_off=self.scheduled_off[steps],
        )


@dataclass(frozen=True, eq=False)
class GridController:
    """Runs plants on a `Supply`, for a `Simulation`.

    Args:
        supply: The grid, step by step.
        round_trip: The share of a kWh from the grid that reaches the load through converter and battery.
        hours_to_charge: How long before a rise in price, or a cut, the timer starts to charge.
        line_is_weak: Whether the load may exceed the import limit.
    """

    supply: Supply
    round_trip: float
    hours_to_charge: float
    line_is_weak: bool = False

    @cached_property
    def timer(self) -> Timer:
        supply = self.supply
        return timer_for(
            supply.clock,
            supply.tariff,
            supply.scheduled_off,
            round_trip=self.round_trip,
            hours_to_charge=self.hours_to_charge,
            line_is_weak=self.line_is_weak,
        )

    def planned(self, simulation: Simulation, table: Floats) -> Floats:
        """The table of designs, with each one's set points in further rows."""
        (rows, count), timer, line = table.shape, self.timer, self.supply.line
        planned = np.empty((rows + 2 * len(timer.band), count))
        planned[:rows] = table

        def plan(first: int, stop: int) -> None:
            memory = set_points.memory_for(timer)
            set_points.plan(
                simulation.timeline,
                simulation.constants,
                simulation.lanes(),
                planned,
                first,
                stop,
                timer,
                line,
                *memory,
            )

        in_threads(count, simulation.timeline.load_kw.size, plan)
        return planned

    def set_points(self, timeline: Timeline, rules: Rules, plant: Plant) -> tuple[Floats, Floats]:
        """For one design, by slot of the timer: the state of charge to keep, and the cap on purchases in kW."""
        simulation = Simulation(timeline, rules, self)
        levels, caps_kw = simulation.table_of(plant)[simulation.layout.size :, 0].reshape(2, -1)
        return rules.min_soc + levels * rules.step_hours / (plant.battery_kwh or 1.0), caps_kw

    def kernel(self, simulation: Simulation, *, keeps_flows: bool) -> Kernel:
        rules, supply = simulation.rules, self.supply
        uses_dc_bus = rules.has_dc_source or rules.has_dc_demand
        has_more = rules.deferrable_kw or rules.stores or rules.commits_sets or simulation.timeline.changes_shape
        needs_full_step = bool(keeps_flows or simulation.constants.counts_excess or uses_dc_bus or has_more)
        connection = kernels.Connection(supply.available, supply.line, self.timer, supply.meter, needs_full_step)

        def run(*as_for_a_plant: Any) -> None:
            readings, months = np.empty((supply.meter.price.size, 3, LANES)), np.empty((12, 4))
            kernels.run(*as_for_a_plant, connection, readings, months)  # type: ignore[call-arg]

        return run

    def at_steps(self, steps: Integers) -> "GridController":
        return replace(self, supply=self.supply.at_steps(steps))
