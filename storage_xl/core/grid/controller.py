"""A grid through time, and the controller with which a simulation runs a plant on it."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from storage_xl.core.grid import day_ahead, kernels, set_points, worth
from storage_xl.core.grid.bills import READINGS, Flags, Integers, Meter, Tariff, meter_for
from storage_xl.core.grid.day_ahead import Wear
from storage_xl.core.grid.step import Line
from storage_xl.core.grid.timer import Clock, Timer, timer_for
from storage_xl.core.plant.constants import Constants
from storage_xl.core.plant.kernels import Kernel
from storage_xl.core.plant.lanes import LANES, Lanes, Output
from storage_xl.core.plant.model import Plant, Rules, Timeline
from storage_xl.core.plant.simulation import Simulation
from storage_xl.core.plant.threads import in_threads
from storage_xl.core.plant.totals import Trajectory
from storage_xl.core.units import Floats

_NO_PLAN = np.empty((0, 0, 0), np.uint8)
_NO_WEAR = Wear()


class Metered(NamedTuple):
    """What a meter shows that the owned sources have to spare. `both_ways_kw` was also bought, within the same step."""

    export_kw: Floats
    both_ways_kw: Floats


class SetPoints(NamedTuple):
    """Of one design, by slot of the timer. Above a state of charge of 1, nothing is sold."""

    soc: Floats
    cap_kw: Floats
    sell_to_soc: Floats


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
    metered: Metered | None = None

    @cached_property
    def meter(self) -> Meter:
        return meter_for(self.tariff, self.clock.month, self.clock.step_hours)

    @cached_property
    def both_ways_kw(self) -> Floats:
        """No battery changes it, as the simulation sees only each step's net flow."""
        return np.where(self.available, 0.0 if self.metered is None else self.metered.both_ways_kw, 0.0)

    @cached_property
    def export_kw(self) -> Floats:
        """By step, the most that is sold. At a loss, that is only what a meter shows to be sold today."""
        shown_kw = 0.0 if self.metered is None else self.metered.export_kw - self.metered.both_ways_kw
        is_loss = (self.tariff.price if self.tariff.net_metering else self.tariff.export_price) < 0
        return np.where(is_loss, shown_kw, float(self.line.export_kw))

    def at_steps(self, steps: Integers) -> "Supply":
        return replace(
            self,
            clock=self.clock.at_steps(steps),
            tariff=self.tariff.at_steps(steps),
            available=self.available[steps],
            scheduled_off=self.scheduled_off[steps],
            metered=self.metered and Metered._make(each[steps] for each in self.metered),
        )


@dataclass(frozen=True, eq=False)
class GridController:
    """Runs plants on a `Supply`, for a `Simulation`: by a timer, and with spot prices by daily plans as well.

    Args:
        supply: The grid, step by step.
        round_trip: The share of a kWh from the grid that reaches the load through converter and battery.
        hours_to_charge: How long before a rise in price, or a cut, the timer starts to charge.
        line_is_weak: Whether the load may exceed the import limit.
        may_sell: Whether the battery may discharge to the grid.
        wear: What its cycles cost.
    """

    supply: Supply
    round_trip: float
    hours_to_charge: float
    line_is_weak: bool = False
    may_sell: bool = False
    wear: Wear = _NO_WEAR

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
            wear_if_sold=self.wear.of_daily_cycles if self.may_sell else None,
        )

    @property
    def plans_daily(self) -> bool:
        return self.supply.tariff.spot_part is not None

    def planned(self, simulation: Simulation, table: Floats) -> Floats:
        """The table of designs, with each one's set points in further rows."""
        (rows, count), timer, line = table.shape, self.timer, self.supply.line
        planned = np.empty((rows + set_points.SET_POINTS * len(timer.band), count))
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

    def set_points(self, timeline: Timeline, rules: Rules, plant: Plant) -> SetPoints:
        simulation = Simulation(timeline, rules, self)
        column = simulation.table_of(plant)[simulation.layout.size :, 0]
        levels, caps_kw, sell_levels = column.reshape(set_points.SET_POINTS, -1)
        per_level = rules.step_hours / (plant.battery_kwh or 1.0)
        return SetPoints(rules.min_soc + levels * per_level, caps_kw, rules.min_soc + sell_levels * per_level)

    def kernel(self, simulation: Simulation, *, keeps_flows: bool) -> Kernel:
        rules, supply = simulation.rules, self.supply
        uses_dc_bus = rules.has_dc_source or rules.has_dc_demand
        has_more = rules.deferrable_kw or rules.stores or rules.commits_sets or simulation.timeline.changes_shape
        connection = kernels.Connection(
            supply.available,
            float(supply.line.import_kw),
            supply.export_kw,
            supply.both_ways_kw,
            self.timer,
            supply.meter,
            needs_full_step=bool(keeps_flows or simulation.constants.counts_excess or uses_dc_bus or has_more),
            trades=bool(self.plans_daily or len(self.timer.least_kw) or supply.both_ways_kw.any()),
            stores_on_standby=bool(self.line_is_weak or not supply.available.all()),
        )
        days = day_ahead.day_ahead_for(supply.clock, simulation.timeline.load_kw) if self.plans_daily else None
        terms, usable = self._terms(rules), simulation.layout.plant["usable"]

        def run(
            timeline: Timeline, constants: Constants, lanes: Lanes, table: Floats, first: int, stop: int, output: Output
        ) -> None:
            memory = np.empty((supply.meter.price.size, len(READINGS), LANES)), np.empty((12, 4))
            if days is None:
                kernels.run(timeline, constants, lanes, table, first, stop, output, connection, _NO_PLAN, *memory)
                return
            levels = np.zeros((timeline.load_kw.size, len(worth.LEVELS), LANES), np.uint8)
            for block in range(first, stop, LANES):
                count = min(LANES, stop - block)
                if table[usable, block : block + count].any():
                    day_ahead.plan(
                        timeline, constants, lanes, table, block, count, days, terms, self.wear, supply.line, levels
                    )
                kernels.run(
                    timeline, constants, lanes, table, block, block + count, output, connection, levels, *memory
                )

        return run

    def _terms(self, rules: Rules) -> worth.Terms:
        supply = self.supply
        return worth.Terms(
            supply.tariff.price,
            supply.tariff.export_price * (supply.export_kw > 0),
            float(rules.rectifier_efficiency * rules.charge_efficiency),
            float(rules.inverter_efficiency * rules.discharge_efficiency),
            self.may_sell,
        )

    def as_metered(self, steps: Trajectory) -> Trajectory:
        """With what passes the meter both ways within a step."""
        both_ways_kw = self.supply.both_ways_kw
        return replace(steps, bought_kw=steps.bought_kw + both_ways_kw, sold_kw=steps.sold_kw + both_ways_kw)

    def at_steps(self, steps: Integers) -> "GridController":
        return replace(self, supply=self.supply.at_steps(steps))
