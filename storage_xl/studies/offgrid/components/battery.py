"""The battery, and what heat and deep cycles do to its life."""

from dataclasses import dataclass

import numpy as np

from storage_xl.core.battery_wear import CycleLife
from storage_xl.core.plant.model import Kinetic
from storage_xl.declare import (
    PLACEHOLDER,
    Choice,
    Flag,
    Need,
    Number,
    Usual,
    declared,
    fraction,
    table_of,
    unless_given,
    when_chosen,
)
from storage_xl.errors import InputError
from storage_xl.studies.offgrid.components.equipment import (
    BATTERY,
    ISLAND,
    STEP_BY_STEP,
    THESIS,
    Equipment,
    equipment_inputs,
)

CUSTOM = "custom"
# Kleist (2012), Table A-3: the working range in °C, and life as a share of that at 25 °C.
_TEMPERATURES_C = (25, 30, 35, 40, 45, 50)
_BY_TEMPERATURE = {
    "lead_acid": ((-30, 40), (1, 0.69, 0.51, 0.37, 0.25, 0.14)),
    "lithium_iron_phosphate": ((-20, 50), (1, 0.72, 0.55, 0.40, 0.30, 0.23)),
    "sodium_sulphur": ((-40, 50), (1,) * 6),
    "vanadium_flow": ((15, 40), (1,) * 6),
}
CHEMISTRIES = tuple(_BY_TEMPERATURE)
_USUAL_EFFICIENCY = Usual(low=0.4, slip_below="Enter the share that is kept, not the share that is lost.")
_USUAL_RATE = Usual(high=6, slip_above="Enter the C-rate, not kW or amperes.")
_RAINFLOW = when_chosen("battery_life_model", "rainflow")
_KINETIC = when_chosen("battery_model", "kinetic")
_HOMER = "HOMER's generic lead-acid battery"
_CYCLES_COUNT = Need(lambda inputs: not inputs.has("cycle_life"), "clear cycle_life")
_ANY_START = Need(
    lambda inputs: inputs["method"] != "cascade" or inputs["battery_initial_soc"] == inputs["battery_min_soc"],
    "set method to optimise, since the cascade's banks start the day empty",
)
_LEAKS = Need(STEP_BY_STEP.holds, "set method to optimise, since the cascade's banks have no self-discharge")


@dataclass(frozen=True)
class CyclesAtDepth:
    depth: float = declared(
        fraction("depth", "Depth of discharge", None, "Of a cycle, as a share of the size.", positive=True)
    )
    cycles: float = declared(Number("cycles", "Life", help="At that depth.", unit="cycles", minimum=1))


@dataclass(frozen=True)
class Battery:
    """Rates are kW at its terminals per kWh of size."""

    chemistry: str = declared(
        Choice(
            "battery_preset",
            "Kind of battery",
            CUSTOM,
            "A kind takes its figures from the Batteries sheet, but for those that you type here.",
            options=(CUSTOM, *CHEMISTRIES),
        )
    )
    equipment: Equipment = declared(equipment_inputs(BATTERY, 350, 10, 15))
    life_cycles: float | None = declared(
        Number(
            "battery_life_cycles",
            "Cycle life",
            3000,
            "Full cycles until it is worn out.",
            "cycles",
            "unlimited",
            ISLAND,
            minimum=1,
            usual=Usual(low=100, slip_below="Enter cycles, not years."),
        ),
        _CYCLES_COUNT,
    )
    min_soc: float = declared(
        fraction(
            "battery_min_soc",
            "Minimum state of charge (SOC)",
            0.1,
            "It is never drawn below this share of its size.",
            source=PLACEHOLDER,
            maximum=0.99,
            usual=Usual(high=0.7, slip_above="For a depth of discharge of 80%, enter 0.2."),
        )
    )
    charge_efficiency: float = declared(
        fraction(
            "battery_charge_efficiency",
            "Charge efficiency",
            0.95,
            "kWh stored per kWh taken.",
            source=PLACEHOLDER,
            minimum=0.01,
            usual=_USUAL_EFFICIENCY,
        )
    )
    discharge_efficiency: float = declared(
        fraction(
            "battery_discharge_efficiency",
            "Discharge efficiency",
            0.95,
            "kWh given per kWh stored.",
            source=PLACEHOLDER,
            minimum=0.01,
            usual=_USUAL_EFFICIENCY,
        )
    )
    charge_rate: float | None = declared(
        Number(
            "battery_charge_rate",
            "Maximum charge rate (C-rate)",
            1,
            "1 fills it in about an hour.",
            "kW per kWh",
            "no limit",
            ISLAND,
            positive=True,
            usual=_USUAL_RATE,
        )
    )
    discharge_rate: float | None = declared(
        Number(
            "battery_discharge_rate",
            "Maximum discharge rate (C-rate)",
            1,
            "0.25 empties it in about four hours.",
            "kW per kWh",
            "no limit",
            ISLAND,
            positive=True,
            usual=_USUAL_RATE,
        )
    )
    initial_soc: float | None = declared(
        fraction(
            "battery_initial_soc",
            "Initial state of charge (SOC)",
            None,
            "Energy that it starts with is free.",
            blank="the series ends as it starts",
        ),
        _ANY_START,
    )
    self_discharge_per_day: float = declared(
        fraction(
            "battery_self_discharge",
            "Self-discharge",
            0,
            "Of what it holds.",
            unit="fraction a day",
            maximum=0.99,
            usual=Usual(high=0.025, slip_above="Is it a month's loss? For 3% a month, enter 0.001."),
        ),
        _LEAKS,
    )
    model: str = declared(
        Choice(
            "battery_model",
            "Battery model",
            "simple",
            "Kinetic: it gives and takes its last charge slowly, as lead-acid does.",
            options=("simple", "kinetic"),
        ),
        STEP_BY_STEP,
    )
    capacity_ratio: float = declared(
        fraction(
            "battery_capacity_ratio",
            "Capacity ratio, c",
            0.403,
            "Kinetic: the share of the charge that is ready at once.",
            source=_HOMER,
            minimum=0.01,
        ),
        _KINETIC,
    )
    rate_constant: float = declared(
        Number(
            "battery_rate_constant",
            "Rate constant, k",
            0.827,
            "Kinetic: how fast the rest becomes ready.",
            "per hour",
            source=_HOMER,
            minimum=0.001,
        ),
        _KINETIC,
    )
    charge_acceptance: float = declared(
        Number(
            "battery_charge_acceptance",
            "Charge acceptance",
            1,
            "Kinetic: the most that it takes, for each kWh of room that is left.",
            "per hour",
            source=_HOMER,
            minimum=0.001,
        ),
        _KINETIC,
    )
    life_model: str = declared(
        Choice(
            "battery_life_model",
            "Wear by",
            "throughput",
            "Throughput counts energy. Rainflow counts each cycle by its depth.",
            options=("throughput", "rainflow"),
        ),
        STEP_BY_STEP,
    )
    wear_exponent: float = declared(
        Number(
            "battery_wear_exponent",
            "Depth exponent",
            1,
            "For rainflow: life is cycle life ÷ depth to this power. A curve on CycleLife replaces it.",
            minimum=0.1,
            maximum=4,
        ),
        _RAINFLOW,
        unless_given("cycle_life"),
    )
    cycles_by_depth: tuple[CyclesAtDepth, ...] = declared(
        table_of(
            CyclesAtDepth,
            "cycle_life",
            "Cycle life by depth",
            "CycleLife",
            "Optional. The maker's curve, used when battery_life_model is rainflow. Beyond its ends, lifetime energy "
            "is kept.",
            unique="depth",
        )
    )
    temperature_c: float | None = declared(
        Number(
            "battery_temperature_c",
            "Battery temperature",
            None,
            "Its yearly mean. Heat shortens life. Needs a kind of battery.",
            "°C",
            "25 or less",
            f"{THESIS}, Table A-3",
            minimum=-50,
            maximum=50,
        )
    )
    follows_air_temperature: bool = declared(
        Flag(
            "battery_at_air_temperature",
            "Battery is at the air's temperature",
            False,
            "Yes takes a blank battery temperature from the weather's yearly mean. Needs a kind of battery.",
        ),
        unless_given("battery_temperature_c"),
        Need(lambda inputs: inputs["battery_preset"] != CUSTOM, "choose a battery_preset"),
    )
    fade: float = declared(
        fraction(
            "battery_fade",
            "Capacity fade",
            0,
            "Lost by the end of its life; 0.2 is usual.",
            maximum=0.9,
            usual=Usual(high=0.5, slip_above="For 80% left at the end, enter 0.2."),
        ),
        STEP_BY_STEP,
    )

    def check(self) -> None:
        if self.initial_soc is not None and self.initial_soc < self.min_soc:
            raise InputError(
                f"The initial state of charge, {self.initial_soc:g}, is below the minimum, battery_min_soc, which is "
                f"{self.min_soc:g}. Raise it, or clear it.",
                "battery_initial_soc",
            )

    @property
    def kinetic(self) -> Kinetic | None:
        return (
            Kinetic(self.capacity_ratio, self.rate_constant, self.charge_acceptance)
            if self.model == "kinetic"
            else None
        )

    def heat_factor(self, air_temperature_c: float | None) -> float:
        """By how much heat shortens both the calendar and the cycle life. The air's is its mean, if that is known."""
        if self.temperature_c is None:
            if not self.follows_air_temperature or air_temperature_c is None or self.chemistry == CUSTOM:
                return 1.0
            return float(np.interp(air_temperature_c, _TEMPERATURES_C, _BY_TEMPERATURE[self.chemistry][1]))
        if self.chemistry == CUSTOM:
            raise InputError(
                "Heat wears each kind of battery differently. Choose a battery_preset, or clear this cell.",
                "battery_temperature_c",
            )
        (coldest, hottest), factors = _BY_TEMPERATURE[self.chemistry]
        if not coldest <= self.temperature_c <= hottest:
            raise InputError(
                f"A {self.chemistry.replace('_', ' ')} battery works from {coldest} to {hottest} °C, not at "
                f"{self.temperature_c:g}. House it so, or choose another kind.",
                "battery_temperature_c",
            )
        return float(np.interp(self.temperature_c, _TEMPERATURES_C, factors))

    def cycle_life(self) -> CycleLife | None:
        """None unless wear is counted by rainflow."""
        points = sorted((row.depth, row.cycles) for row in self.cycles_by_depth)
        if self.life_model != "rainflow":
            if points:
                raise InputError(
                    "CycleLife holds a curve, which only rainflow uses. Choose rainflow, or clear the curve.",
                    "battery_life_model",
                )
            return None
        if points:
            return CycleLife(*np.array(points, dtype=float).T)
        if self.life_cycles is None:
            raise InputError("Rainflow needs a cycle life. Enter one, or a curve on CycleLife.", "battery_life_cycles")
        return CycleLife(np.ones(1), np.array([self.life_cycles]), self.wear_exponent)
