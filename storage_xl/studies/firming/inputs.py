"""The inputs of the firming study."""

from dataclasses import dataclass
from functools import partial

import pandas as pd

from storage_xl.core.firming import power_density_kw_per_m2
from storage_xl.core.supply_shapes import PEAK_WIDTH_HOURS, SHAPES
from storage_xl.declare import (
    PLACEHOLDER,
    Choice,
    Data,
    DataSheet,
    Inputs,
    Need,
    Number,
    Series,
    Usual,
    declared,
    fraction,
    table_of,
    unless_given,
)
from storage_xl.studies.examples import VILLAGE_KW, greensboro_per_kw
from storage_xl.studies.timing import Timing, timing_inputs

_PAPER = "Rugolo and Aziz (2012)"
PRODUCTION_WORDS = {"pv": "PV", "wind": "wind", "both": "PV and wind"}
SUPPLY_WORDS = {shape: shape.replace("_", " ") for shape in SHAPES} | {"own": "your own shape"}


def _january_kw(source: str) -> pd.Series:
    return (1000 * greensboro_per_kw()[source].iloc[: 31 * 24]).round(3)


def _is_no_idle_example(name: str) -> Need:
    """So that a report does not list, as the user's data, an example that theirs has replaced."""

    def holds(inputs: Inputs) -> bool:
        plant = inputs.record(Plant)
        used = [*plant.sources.values(), plant.demand if plant.uses_demand(inputs["supply"]) else None]
        return name not in inputs.examples or any(data is not None and data.name == name for data in used)

    return Need(holds, "give your own data there")


def _output(label: str, source: str) -> Series:
    name, example = f"{label.lower()}_kw", partial(_january_kw, source)
    help = f"{label} output in each step."
    return Series(name, label, "power", "kW", help, example, minimum=None, needs=(_is_no_idle_example(name),))


_PV, _WIND = _output("PV", "solar"), _output("Wind", "wind")
_DEMAND = Series(
    "demand_kw",
    "Demand",
    "power",
    "kW",
    "The grid's demand in each step.",
    lambda: VILLAGE_KW,
    needs=(_is_no_idle_example("demand_kw"),),
)
_SUPPLY = Series("supply_kw", "Supply", "power", "kW", "Your own shape of supply, of any size, in each step.")

DATA_SHEETS = tuple(
    DataSheet(
        source.label,
        f"{source.help.removesuffix(' in each step.')} in kW, under the heading {source.name}. "
        "Or paste a download at A1.",
        (source,),
        source.name.removesuffix("_kw"),
    )
    for source in (_PV, _WIND, _DEMAND, _SUPPLY)
)


@dataclass(frozen=True)
class Plant:
    """What is produced, and what the supply may follow."""

    pv: Data | None = declared(_PV)
    wind: Data | None = declared(_WIND)
    demand: Data | None = declared(_DEMAND)
    own_supply: Data | None = declared(_SUPPLY)
    timing: Timing = declared(timing_inputs(24, "demand", [each.name for each in (_PV, _WIND, _DEMAND, _SUPPLY)]))

    @property
    def sources(self) -> dict[str, Data]:
        """The example's production never stands beside the user's."""
        given = {name: data for name, data in (("pv", self.pv), ("wind", self.wind)) if data is not None}
        return {name: data for name, data in given.items() if not data.is_example} or given

    @property
    def is_example(self) -> bool:
        return all(data.is_example for data in self.sources.values())

    @property
    def has_demand(self) -> bool:
        """The example's demand goes with the example's production alone."""
        return self.demand is not None and (self.is_example or not self.demand.is_example)

    def uses_demand(self, supply: str | None) -> bool:
        return self.has_demand or supply in SHAPES[1:]


def _has_square_wave(inputs: Inputs) -> bool:
    """As the supply, or among those compared with it."""
    return inputs["supply"] == "square_wave" or inputs.record(Plant).has_demand


@dataclass(frozen=True)
class Question:
    production: str | None = declared(
        Choice(
            "production",
            "Production",
            None,
            "What is to be firmed.",
            blank="PV if there is any, or else wind",
            options=tuple(PRODUCTION_WORDS),
            words=tuple(PRODUCTION_WORDS.values()),
        )
    )
    supply: str | None = declared(
        Choice(
            "supply",
            "Supply",
            None,
            "The shape to deliver. Grid minus baseload and square wave follow Demand.",
            blank="your own shape if Supply is filled, or else constant",
            options=tuple(SUPPLY_WORDS),
            words=tuple(SUPPLY_WORDS.values()),
        )
    )
    efficiency: float = declared(
        fraction(
            "efficiency",
            "System efficiency",
            0.85,
            "Energy delivered over energy produced, at the least.",
            source=_PAPER,
            positive=True,
            usual=Usual(low=0.4, slip_below="Is it the loss? Give the share that is delivered."),
        ),
        unless_given("pia_kw"),
        unless_given("cell_area_m2"),
    )
    pia_kw: float | None = declared(
        Number(
            "pia_kw",
            "Or a given discharge power capacity (ΠA)",
            None,
            "Then the efficiency is found from it.",
            "kW",
            "found from the efficiency",
            positive=True,
        )
    )
    nameplate_kw: float | None = declared(
        Number(
            "nameplate_kw",
            "Nameplate",
            None,
            "Results are also given per kW of this.",
            "kW",
            "the peak of the production",
            positive=True,
        )
    )
    width_hours: float = declared(
        Number(
            "width_hours",
            "Width of the square wave",
            PEAK_WIDTH_HOURS,
            "Around the daily peak of the demand.",
            "hours a day",
            source=_PAPER,
            positive=True,
            maximum=24,
            usual=Usual(low=0.5, slip_below="Is it a share of the day?"),
        ),
        Need(_has_square_wave, "set supply to square_wave, and give demand_kw"),
    )


@dataclass(frozen=True)
class LossPoint:
    power: float = declared(
        Number("power", "Power", help="Below 0 charges.", unit="share of ΠA", minimum=-100, maximum=1)
    )
    loss: float = declared(Number("loss", "Loss", help="Power lost there.", unit="share of ΠA"))


LOSS_CURVE = table_of(
    LossPoint,
    "loss_curve",
    "Loss curve",
    "LossCurve",
    "Optional. A measured loss in place of the linear cell's, joined by straight lines. Both columns are shares of "
    "ΠA. Give points from charging (below 0) to discharging (above 0).",
    unique="power",
)


@dataclass(frozen=True)
class Cell:
    """The store's electrochemical cell: linear, unless its losses were measured."""

    potential_v: float = declared(
        Number(
            "cell_potential_v",
            "Equilibrium potential",
            1.0,
            "E_eq of one cell.",
            "V",
            source=PLACEHOLDER,
            positive=True,
            usual=Usual(0.2, 5, slip_above="Is it in mV, or of a whole stack?"),
        ),
        unless_given("loss_curve"),
    )
    resistance_ohm_cm2: float = declared(
        Number(
            "cell_resistance_ohm_cm2",
            "Area-specific resistance",
            1.0,
            "The loss parameter ρ: the potential's fall with current density.",
            "Ω·cm²",
            source=_PAPER,
            positive=True,
            usual=Usual(0.02, 80, "Is it in Ω·m²?", "Is it in mΩ·cm²?"),
        ),
        unless_given("loss_curve"),
    )
    area_m2: float | None = declared(
        Number(
            "cell_area_m2",
            "Or a given area",
            None,
            "Of all cells. Then ΠA and the efficiency are found from it.",
            "m²",
            "found from ΠA",
            positive=True,
        )
    )
    loss_curve: tuple[LossPoint, ...] = declared(LOSS_CURVE)

    @property
    def kw_per_m2(self) -> float:
        return power_density_kw_per_m2(self.potential_v, self.resistance_ohm_cm2)
