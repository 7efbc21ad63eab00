"""Diesel or biomass generator sets, and how they are dispatched."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from storage_xl.declare import (
    PLACEHOLDER,
    Choice,
    Flag,
    Need,
    Number,
    Text,
    Usual,
    declared,
    fraction,
    table_of,
    when_chosen,
)
from storage_xl.errors import InputError
from storage_xl.studies.offgrid.components.equipment import (
    BATTERY,
    GENERATOR,
    ISLAND,
    STEP_BY_STEP,
    Equipment,
    equipment_inputs,
)
from storage_xl.studies.offgrid.components.grid import has_outages
from storage_xl.studies.offgrid.components.other_sources import NAME, OWNED
from storage_xl.studies.offgrid.components.project import YEARLY
from storage_xl.studies.offgrid.components.schedule import Calendar, Window, covered_steps

STRATEGIES = ("load_following", "cycle_charging")
DIESEL_CO2_KG_PER_L = 2.68
# The comparisons run a generator alone, even where the plant may have none.
MAY_RUN = Need(
    lambda inputs: (
        GENERATOR.is_allowed(inputs) or inputs["generators"] or inputs["compare_generator_only"] or has_outages(inputs)
    ),
    GENERATOR.allowed.mend,
    (*GENERATOR.allowed.switches, "generators"),
)
MOST_SETS = 8  # every combination of them is tried at each step
_LONGEST_RUN_HOURS = 168
_FLATTER = "Data sheets flatter: a measured set burnt a third more than its own says."
_CYCLE_CHARGING = when_chosen("dispatch", "cycle_charging", "best")


@dataclass(frozen=True)
class Fuel:
    price: float = declared(
        Number("fuel_price", "Fuel price", 1.2, "Delivered to the site.", "per unit of fuel", source=PLACEHOLDER)
    )
    unit: str = declared(
        Text("fuel_unit", "Unit of fuel", "L", "A label only: L of diesel, or lb or kg of biomass.", longest=12)
    )
    per_kwh: float = declared(
        Number(
            "fuel_per_kwh",
            "Fuel curve slope",
            0.24,
            f"Burnt for each kWh made. {_FLATTER}",
            "fuel per kWh",
            source=ISLAND,
        )
    )
    idle_per_kw: float = declared(
        Number(
            "fuel_idle_per_kw",
            "Fuel curve intercept",
            0.08,
            f"Burnt whenever it runs, for each kW of its rating. {_FLATTER}",
            "fuel per kW an hour",
            source=PLACEHOLDER,
        )
    )
    escalation: float = declared(
        fraction(
            "fuel_escalation",
            "Fuel price escalation",
            0,
            "Above inflation, from the second year on.",
            unit=YEARLY,
            minimum=-0.5,
            maximum=0.5,
            usual=Usual(high=0.15),
        )
    )
    co2_kg: float = declared(
        Number(
            "fuel_co2_kg",
            "CO2 of the fuel",
            DIESEL_CO2_KG_PER_L,
            "This is diesel's, per litre.",
            "kg per unit of fuel",
            source=PLACEHOLDER,
        )
    )

    @property
    def is_in_litres(self) -> bool:
        return self.unit.lower().rstrip("s") in ("l", "litre", "liter")


@dataclass(frozen=True)
class ScheduleRow:
    state: str = declared(Choice("state", "Generator is", help="Forced on, or off.", options=("on", "off")))
    window: Window = declared(Window)


@dataclass(frozen=True)
class Dispatch:
    """When a generator runs, and what it does then."""

    strategy: str = declared(
        Choice(
            "dispatch",
            "Dispatch strategy",
            "load_following",
            "With cycle charging a running generator also charges the battery. Best tries both.",
            options=(*STRATEGIES, "best"),
        )
    )
    set_point_soc: float = declared(
        fraction("cycle_charging_soc", "Set point state of charge (SOC)", 0.8, "Cycle charging goes on up to this."),
        _CYCLE_CHARGING,
    )
    charge_at_full_power: bool = declared(
        Flag(
            "charge_at_full_power",
            "Charge at full power",
            False,
            "Yes is cycle charging as HOMER does it. No tapers to the set point.",
        ),
        _CYCLE_CHARGING,
    )
    battery_rests: bool = declared(
        Flag(
            "battery_rests_with_generator",
            "Battery rests while it runs",
            False,
            "Load following: a running generator carries the whole load.",
        ),
        when_chosen("dispatch", "load_following", "best"),
    )

    @property
    def strategies(self) -> tuple[str, ...]:
        """Those to be tried."""
        return STRATEGIES if self.strategy == "best" else (self.strategy,)


def _like_inputs(name: str, label: str, help: str, unit: str, **options: Any) -> Number:
    return Number(name, label, help=help, unit=unit, blank="as on Inputs", **options)


@dataclass(frozen=True)
class SetRow:
    """One set beside those of Inputs. What is None follows Inputs."""

    name: str = declared(NAME)
    kw: float | None = declared(
        Number(
            "kw",
            "Size",
            help="Unless it is owned, the search decides whether to buy it.",
            unit="kW",
            blank="chosen by the search",
        )
    )
    owned: bool | None = declared(OWNED)
    price: float | None = declared(_like_inputs("price", "Price", "Delivered.", "per kW"))
    fuel_per_kwh: float | None = declared(
        _like_inputs("fuel_per_kwh", "Fuel curve slope", "For each kWh made.", "fuel per kWh")
    )
    fuel_idle_per_kw: float | None = declared(
        _like_inputs("fuel_idle_per_kw", "Fuel curve intercept", "Whenever it runs.", "fuel per kW an hour")
    )
    min_load: float | None = declared(_like_inputs("min_load", "Minimum load", "Of its rating.", "fraction", maximum=1))
    min_run_hours: float | None = declared(
        _like_inputs("min_run_hours", "Minimum run time", "Once started.", "hours", maximum=_LONGEST_RUN_HOURS)
    )
    start_cost: float | None = declared(_like_inputs("start_cost", "Start cost", "Fuel and wear.", "each start"))
    life_hours: float | None = declared(
        _like_inputs(
            "life_hours",
            "Running life",
            "It is replaced after this.",
            "hours",
            minimum=1,
            usual=Usual(low=200, slip_below="Enter running hours, not years."),
        )
    )


@dataclass(frozen=True)
class Generator:
    equipment: Equipment = declared(equipment_inputs(GENERATOR, 400, 0, None))
    fuel: Fuel = declared(Fuel)
    life_hours: float | None = declared(
        Number(
            "generator_life_hours",
            "Running life",
            15000,
            "It is replaced after this.",
            "hours",
            "unlimited",
            ISLAND,
            minimum=1,
            usual=Usual(low=200, slip_below="Enter running hours, not years."),
        )
    )
    running_om: float = declared(
        Number(
            "generator_running_om",
            "O&M while running",
            0.02,
            "Oil, filters and overhauls.",
            "per kW an hour",
            source=ISLAND,
        )
    )
    min_load: float = declared(
        fraction(
            "generator_min_load",
            "Minimum load ratio",
            0,
            "When it runs, it makes at least this share of its rating. 0.25 is usual.",
        )
    )
    min_run_hours: float = declared(
        Number(
            "generator_min_run_hours",
            "Minimum run time",
            0,
            "Once started, a set runs at least this long, unless the schedule stops it.",
            "hours",
            maximum=_LONGEST_RUN_HOURS,
            usual=Usual(high=12, slip_above="Enter hours, not minutes."),
        ),
        STEP_BY_STEP,
    )
    start_cost: float = declared(
        Number("generator_start_cost", "Start cost", 0, "The fuel and wear of starting one set.", "each start"),
        STEP_BY_STEP,
    )
    more_sets: tuple[SetRow, ...] = declared(
        table_of(
            SetRow,
            "generators",
            "More generator sets",
            "Generators",
            f"Optional. Up to {MOST_SETS} unlike sets, one in each row. At each step the cheapest combination that is "
            "large enough runs. To have only these, set the largest size of generator on Inputs to 0.",
        ),
        STEP_BY_STEP,
    )
    sets: str = declared(
        Choice(
            "generator_sets",
            "Several sets run",
            "together",
            "Separately: only as many as are needed. Needs the size of one.",
            options=("together", "separately"),
        ),
        STEP_BY_STEP,
    )
    dispatch: Dispatch = declared(Dispatch, STEP_BY_STEP, BATTERY.allowed)
    schedule: tuple[ScheduleRow, ...] = declared(
        table_of(
            ScheduleRow,
            "generator_schedule",
            "Generator schedule",
            "GeneratorSchedule",
            "Optional. When the generator must be off, such as quiet nights, or must run. A later row wins. From 22 "
            "to 6 runs overnight.",
        ),
        STEP_BY_STEP,
    )

    @property
    def runs_sets_separately(self) -> bool:
        return self.sets == "separately"

    @property
    def is_allowed(self) -> bool:
        """Whether the plant may have any set."""
        return self.equipment.is_allowed or bool(self.more_sets)

    def check(self) -> None:
        if len(self.more_sets) > MOST_SETS:
            message = (
                f"There are {len(self.more_sets)} sets, and the limit is {MOST_SETS}. Remove some, or enter those that "
                "are alike on Inputs, with generator_unit_size and generator_sets = separately."
            )
            raise InputError.in_table("generators", MOST_SETS, "name", message)
        if self.runs_sets_separately and self.equipment.is_allowed and not self.equipment.unit_size:
            raise InputError(
                "Sets can run separately only if one has a size. Enter generator_unit_size, or choose together.",
                "generator_sets",
            )

    def scheduled(self, calendar: Calendar) -> NDArray[np.float64]:
        """For each step: 1 where it must run, -1 where it must not, and 0 where it is free."""
        states = np.zeros(len(calendar.index))
        masks = covered_steps("generator_schedule", [row.window for row in self.schedule], calendar)
        for row, mask in zip(self.schedule, masks, strict=True):
            states[mask] = 1.0 if row.state == "on" else -1.0
        return states
