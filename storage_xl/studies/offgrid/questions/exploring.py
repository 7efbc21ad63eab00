"""Questions that take many searches: architectures, cost against a limit, and which prices matter."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple, TypeVar

from storage_xl.studies.offgrid.components.equipment import BATTERY, GENERATOR, PV, WIND
from storage_xl.studies.offgrid.components.microgrid import Microgrid
from storage_xl.studies.offgrid.components.questions import Questions
from storage_xl.studies.offgrid.questions.cases import Cases, Changes, without
from storage_xl.studies.offgrid.questions.outcomes import Found, outcome_of
from storage_xl.studies.offgrid.questions.running import run_cases
from storage_xl.studies.offgrid.sizing.design import Design

Key = TypeVar("Key")

_UNMET_LIMITS = (0.0, 0.001, 0.0025, 0.005, 0.01, 0.02, 0.05, 0.1)
_RENEWABLE_SHARES = (0.0, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.98, 1.0)
# Each with what it leaves out.
_ARCHITECTURES = {
    "Any": (),
    "No generator": (GENERATOR,),
    "No battery": (BATTERY,),
    "No wind": (WIND,),
    "No PV": (PV,),
    "PV and battery only": (WIND, GENERATOR),
    "Wind and battery only": (PV, GENERATOR),
    "PV and generator only": (WIND, BATTERY),
    "Wind and generator only": (PV, BATTERY),
    "Generator only": (PV, WIND, BATTERY),
}


class PriceMove(NamedTuple):
    """The change in the LCOE with one price lower and higher. None where no plant was found."""

    label: str
    lower: float | None
    higher: float | None


@dataclass(frozen=True)
class Explored:
    """Each is empty unless it was asked for."""

    price_swing: float
    by_architecture: dict[str, Found] = field(default_factory=dict)
    by_unmet_limit: dict[float, Found] = field(default_factory=dict)
    by_renewable_limit: dict[float, Found] = field(default_factory=dict)
    price_moves: list[PriceMove] = field(default_factory=list)


def explore(cases: Cases, questions: Questions, design: Design) -> Explored:
    found = Explored(questions.price_swing)
    searches = cases.microgrid.project.method == "optimise"
    if questions.architectures and searches:
        found.by_architecture.update(_run(cases, "Architectures", _architectures(cases.microgrid)))
    if questions.reliability and searches:
        limits = {limit: {"max_unmet_fraction": limit} for limit in _UNMET_LIMITS}
        found.by_unmet_limit.update(_run(cases, "Cost against reliability", limits))
    if questions.renewable_share and searches:
        # The limit holds in every year, so it binds from the lowest year's fraction on.
        lowest = design.years.renewable_share.min()
        limits = {share: {"min_renewable_share": share} for share in _RENEWABLE_SHARES if not share or share > lowest}
        found.by_renewable_limit.update(_run(cases, "Cost against renewable fraction", limits))
    if questions.prices:
        found.price_moves.extend(_price_moves(cases, design, questions.price_swing))
    return found


def _run(cases: Cases, what: str, changes: Mapping[Key, Changes]) -> dict[Key, Found]:
    return dict(zip(changes, run_cases(cases, what, outcome_of, list(changes.values())), strict=True))


def _architectures(microgrid: Microgrid) -> dict[str, Changes]:
    barred = {kind for kind in (PV, WIND, BATTERY, GENERATOR) if not microgrid.equipment[kind].is_allowed}
    possible = {name: left_out for name, left_out in _ARCHITECTURES.items() if barred <= set(left_out) or not left_out}
    if microgrid.grid.is_connected:
        possible["Grid alone"] = (PV, WIND, BATTERY, GENERATOR)
    return {name: without(*left_out) for name, left_out in possible.items()}


def _main_prices(microgrid: Microgrid) -> dict[str, Changes]:
    """By label, the inputs that make up each price and are not 0."""
    prices: dict[str, Changes] = {}
    for kind, equipment in microgrid.equipment.items():
        prices[f"{kind.label} price"] = {
            kind.input("price"): equipment.price,
            kind.input("installation"): equipment.installation,
            kind.input("unit_price"): equipment.unit_price,
            kind.input("unit_inverter_price"): equipment.unit_inverter_price,
            kind.input("replacement_price"): equipment.replacement_price,
        }
    prices["Fuel price"] = {"fuel_price": microgrid.generator.fuel.price}
    tariff = microgrid.grid.connection.tariff
    if microgrid.grid.is_connected and not (tariff.times_of_use or tariff.blocks):
        prices["Grid price"] = {"grid_price": tariff.price}
    prices["Discount rate"] = {"discount_rate": microgrid.project.discount_rate}
    given = {label: {name: value for name, value in parts.items() if value} for label, parts in prices.items()}
    return {label: parts for label, parts in given.items() if parts}


def _price_moves(cases: Cases, design: Design, swing: float) -> list[PriceMove]:
    """The widest first."""
    prices, factors = _main_prices(cases.microgrid), (1 - swing, 1 + swing)
    changes = {
        (label, factor): {name: value * factor for name, value in parts.items()}
        for label, parts in prices.items()
        for factor in factors
    }
    found = _run(cases, "Prices lower and higher", changes)

    def move(each: Found) -> float | None:
        return None if isinstance(each, str) else each.cost_of_energy - design.cost_per_kwh()

    moves = [PriceMove(label, *(move(found[label, factor]) for factor in factors)) for label in prices]
    return sorted(moves, key=lambda each: -abs((each.higher or 0) - (each.lower or 0)))
