"""A plant that is typed on Inputs, to be tried in place of the search."""

from dataclasses import dataclass

from storage_xl.declare import Inputs, Number, declared
from storage_xl.studies.offgrid.components.equipment import BATTERY, CONVERTER, GENERATOR, PV, WIND, Kind

TRIAL_NAME = "Your plant"


def _size(kind: Kind, help: str = "", blank: str = "only what you own") -> Number:
    return Number(f"try_{kind.size_key}", f"{kind.label} to try", None, help, kind.size_unit, blank)


@dataclass(frozen=True)
class Trial:
    """Its fields are those of a quote."""

    pv_kw: float | None = declared(_size(PV, "With any of these five sizes, Run tests that plant and does not search."))
    wind_kw: float | None = declared(_size(WIND))
    battery_kwh: float | None = declared(_size(BATTERY))
    generator_kw: float | None = declared(_size(GENERATOR))
    converter_kw: float | None = declared(_size(CONVERTER, blank="the one that the plant needs"))

    @property
    def is_given(self) -> bool:
        return any(size is not None for size in vars(self).values())


def with_trial(inputs: Inputs) -> Inputs:
    """If a size is typed, the inputs with that plant as the last quote, and with the quotes to be simulated."""
    trial = inputs.record(Trial)
    if not trial.is_given:
        return inputs
    others = [row for row in inputs["designs"] if row["name"] != TRIAL_NAME]
    for column in vars(trial):  # so that a fault in that quote is told at its own cell
        if place := inputs.places.get(f"try_{column}"):
            inputs.places["designs", len(others), column] = place
    quote = {"name": TRIAL_NAME, "battery_preset": None, "price": None, **vars(trial)}
    return inputs.changed(method="evaluate", designs=[*others, quote])
