"""What is asked beyond the cheapest plant: quotes to check, comparisons, scenarios and sensitivity cases."""

from dataclasses import dataclass
from typing import Any

from storage_xl.declare import (
    AnyValue,
    Choice,
    Flag,
    Number,
    Table,
    Text,
    declared,
    fraction,
    table_of,
    when_chosen,
    when_ticked,
)
from storage_xl.declare.scenarios import SCENARIO_COLUMNS, ScenarioTable
from storage_xl.studies.offgrid.components.battery import CHEMISTRIES, CUSTOM
from storage_xl.studies.offgrid.components.equipment import (
    BATTERY,
    CONVERTER,
    GENERATOR,
    PV,
    SEARCHING,
    STEP_BY_STEP,
    THESIS,
    WIND,
    Kind,
)
from storage_xl.studies.offgrid.components.trial import Trial

VALUE_COLUMNS = tuple(f"value_{number}" for number in range(1, 11))
SENSITIVITY = Table(
    "sensitivity",
    "Sensitivity",
    "Sensitivity",
    "Optional. Name inputs and give values for each: numbers, choices, yes and no, or the word blank. Every "
    "combination is optimised afresh.",
    (
        Text("input", "Input", help="From the Name column of Inputs.", longest=60),
        *(AnyValue(name, name.replace("_", " ").capitalize(), blank="none") for name in VALUE_COLUMNS),
    ),
    unique="input",
)
KEEP_PLANT = Flag("keep_plant", "Keep the plant", False, "Yes tests the chosen plant. No sizes one afresh.", blank="no")
SCENARIOS = ScenarioTable(
    "scenarios",
    "Scenarios",
    "Scenarios",
    "Optional. Give each scenario a column: its name, then only the values that differ from Inputs. Add rows with "
    "names from the Name column of Inputs. With keep_plant yes the chosen plant is tested, and not sized afresh.",
    SCENARIO_COLUMNS,
    suggested=(KEEP_PLANT.name, "load_scale", "fuel_price", "pv_price", "battery_price", "discount_rate"),
)


def _size(kind: Kind, blank: str = "what you own, if any") -> Number:
    return Number(kind.size_key, kind.label, unit=kind.size_unit, blank=blank)


@dataclass(frozen=True)
class Quote:
    """A plant of given sizes."""

    name: str = declared(Text("name", "Name", help="The vendor's, say.", longest=60))
    pv_kw: float | None = declared(_size(PV))
    wind_kw: float | None = declared(_size(WIND))
    battery_kwh: float | None = declared(_size(BATTERY))
    converter_kw: float | None = declared(_size(CONVERTER, "the one that it needs"))
    generator_kw: float | None = declared(_size(GENERATOR))
    chemistry: str | None = declared(
        Choice("battery_preset", "Kind of battery", blank="as on Inputs", options=(CUSTOM, *CHEMISTRIES))
    )
    price: float | None = declared(
        Number("price", "Price", help="All in, installed.", blank="from the prices on Inputs")
    )

    @property
    def changes(self) -> dict[str, Any]:
        """To the study's other inputs."""
        return {} if self.chemistry is None else {"battery_preset": self.chemistry}


@dataclass(frozen=True)
class Questions:
    quotes: tuple[Quote, ...] = declared(
        table_of(
            Quote,
            "designs",
            "Quotes to check",
            "Designs",
            "Optional. One row for each plant that you are offered. Each is simulated and set beside the cheapest "
            "plant, or alone if the method is evaluate. Sizes include what you own.",
            unique="name",
        ),
        STEP_BY_STEP,
    )
    trial: Trial = declared(Trial)
    compare_generator_only: bool = declared(
        Flag(
            "compare_generator_only",
            "Compare with a generator alone",
            False,
            "Saving, payback, IRR, fuel and CO2 avoided.",
        )
    )
    architectures: bool = declared(
        Flag("explore_architectures", "Best of each architecture", False, "PV only, no generator, and so on."),
        STEP_BY_STEP,
        SEARCHING,
    )
    reliability: bool = declared(
        Flag("explore_reliability", "Cost against reliability", False, "Optimises for several limits on unmet load."),
        STEP_BY_STEP,
        SEARCHING,
    )
    renewable_share: bool = declared(
        Flag(
            "explore_renewable_share",
            "Cost against renewable fraction",
            False,
            "Optimises for several minimum fractions.",
        ),
        STEP_BY_STEP,
        SEARCHING,
    )
    stores: bool = declared(
        Flag("explore_stores", "Try each kind of store", False, "Adds each of the library in turn, and ranks them."),
        STEP_BY_STEP,
        SEARCHING,
    )
    prices: bool = declared(
        Flag("explore_prices", "Tornado of the main prices", False, "Optimises with each price lower and higher.")
    )
    price_swing: float = declared(
        fraction("price_swing", "Swing of those prices", 0.25, "Down and up.", positive=True, maximum=0.9),
        when_ticked("explore_prices"),
    )
    dull_spell_days: int | None = declared(
        Number(
            "dull_spell_days",
            "Test a dull spell of",
            None,
            "The chosen plant is tried on so many dull days in a row. It is not sized for them.",
            "days",
            "no test",
            whole=True,
            maximum=90,
        ),
        STEP_BY_STEP,
    )


_CASCADE = when_chosen("method", "cascade")


@dataclass(frozen=True)
class CascadeRules:
    leftover_weight: float = declared(
        fraction(
            "leftover_weight",
            "Weight of energy left over",
            0.3,
            "In ranking banks. The rest goes to unmet load.",
            source=THESIS,
        ),
        _CASCADE,
    )
    bank_step_kwh: float | None = declared(
        Number(
            "bank_step_kwh",
            "Banks in steps of",
            None,
            "Candidates are rounded down to this.",
            "kWh",
            "one battery",
            positive=True,
        ),
        _CASCADE,
    )
    min_supply_fraction: float = declared(
        fraction(
            "min_supply_fraction",
            "Hours fully supplied",
            1,
            "Below 1, the generator is rated for only this share of the hours.",
            positive=True,
        ),
        _CASCADE,
    )
