"""Questions that take many searches: architectures, stores, cost against a limit, and which prices matter."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple, TypeVar

from storage_xl.declare import Inputs, scalars_of
from storage_xl.studies.offgrid.components.equipment import (
    BATTERY,
    GENERATOR,
    KINDS,
    OTHER_SOURCE,
    PV,
    STORE,
    WIND,
    Kind,
)
from storage_xl.studies.offgrid.components.questions import Questions
from storage_xl.studies.offgrid.components.stores import StoreRow
from storage_xl.studies.offgrid.questions.cases import Cases, Changes, without
from storage_xl.studies.offgrid.questions.outcomes import Found, outcome_of
from storage_xl.studies.offgrid.questions.running import run_cases
from storage_xl.studies.offgrid.sizing.design import Design
from storage_xl.studies.technologies import TECHNOLOGIES

Key = TypeVar("Key")

_UNMET_LIMITS = (0.0, 0.001, 0.0025, 0.005, 0.01, 0.02, 0.05, 0.1)
_RENEWABLE_SHARES = (0.0, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.98, 1.0)
_PRICE_FIELDS = ("price", "installation", "unit_price", "unit_inverter_price", "replacement_price")
_PRICE_COLUMNS = ("price", "charge_price", "discharge_price")  # of a table, by rating
_OF_TABLES_ALONE = (OTHER_SOURCE, STORE)
# Each with what it leaves out.
_ARCHITECTURES: dict[str, tuple[Kind, ...]] = {
    "Any": (),
    "No generator": (GENERATOR,),
    "No battery": (BATTERY,),
    "No wind": (WIND,),
    "No PV": (PV,),
    "PV and battery only": (WIND, GENERATOR, *_OF_TABLES_ALONE),
    "Wind and battery only": (PV, GENERATOR, *_OF_TABLES_ALONE),
    "PV and generator only": (WIND, BATTERY, *_OF_TABLES_ALONE),
    "Wind and generator only": (PV, BATTERY, *_OF_TABLES_ALONE),
    "Generator only": (PV, WIND, BATTERY, *_OF_TABLES_ALONE),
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
    by_store: dict[str, Found] = field(default_factory=dict)
    price_moves: list[PriceMove] = field(default_factory=list)


def explore(cases: Cases, questions: Questions, design: Design) -> Explored:
    found = Explored(questions.price_swing)
    searches = cases.microgrid.project.method == "optimise"
    if questions.architectures and searches:
        found.by_architecture.update(_run(cases, "Architectures", _architectures(design)))
    if questions.reliability and searches:
        limits = {limit: {"max_unmet_fraction": limit} for limit in _UNMET_LIMITS}
        found.by_unmet_limit.update(_run(cases, "Cost against reliability", limits))
    if questions.renewable_share and searches:
        # The limit holds in every year, so it binds from the lowest year's fraction on.
        lowest = design.years.renewable_share.min()
        limits = {share: {"min_renewable_share": share} for share in _RENEWABLE_SHARES if not share or share > lowest}
        found.by_renewable_limit.update(_run(cases, "Cost against renewable fraction", limits))
    if questions.stores and searches:
        found.by_store.update(_run(cases, "Stores", _with_each_store(cases.inputs)))
    if questions.prices:
        found.price_moves.extend(_price_moves(cases, design, questions.price_swing))
    return found


def _run(cases: Cases, what: str, changes: Mapping[Key, Changes]) -> dict[Key, Found]:
    return dict(zip(changes, run_cases(cases, what, outcome_of, list(changes.values())), strict=True))


def _architectures(design: Design) -> dict[str, Changes]:
    allowed = {each.kind for each in design.assets}
    barred = {PV, WIND, BATTERY, GENERATOR} - allowed
    possible = {name: left_out for name, left_out in _ARCHITECTURES.items() if barred <= set(left_out) or not left_out}
    possible |= {f"No {kind.noun}": (kind,) for kind in _OF_TABLES_ALONE if kind in allowed}
    if design.microgrid.grid.is_connected:
        possible["Grid alone"] = (PV, WIND, BATTERY, GENERATOR, *_OF_TABLES_ALONE)
    # What a meter's readings hold cannot be taken out of them.
    metered = {each.kind for each in design.assets if design.microgrid.grid.metered_size(each.asset.equipment)}
    metered &= {PV, WIND, OTHER_SOURCE}
    return {name: without(*left_out) for name, left_out in possible.items() if not metered & set(left_out)}


def _with_each_store(inputs: Inputs) -> dict[str, Changes]:
    """By the technology's key. The search sizes it, beside any stores of the user's."""
    blank = dict.fromkeys(column.name for column in scalars_of(StoreRow))
    return {
        key: {"stores": [*inputs["stores"], blank | {"name": f"{each.name}, on trial", "technology": key}]}
        for key, each in TECHNOLOGIES.items()
    }


def _scaled_prices(inputs: Inputs, design: Design, factor: float) -> dict[str, Changes]:
    """By label, the changes that scale each main price that is not 0."""
    microgrid, tariff = design.microgrid, design.microgrid.grid.connection.tariff
    names = {f"{kind.label} price": [kind.input(field) for field in _PRICE_FIELDS] for kind in KINDS}
    names["Fuel price"] = ["fuel_price"]
    if microgrid.grid.is_connected and not (tariff.times_of_use or tariff.blocks):
        names["Grid price"] = ["grid_price"]
    names["Discount rate"] = ["discount_rate"]
    changes = {
        label: {name: inputs[name] * factor for name in each if inputs.values.get(name) and name not in inputs.unused}
        for label, each in names.items()
    }
    for asset in design.costing.assets.all:
        if asset.place is None:
            continue
        table, number = asset.place
        # A store's blank prices are the library's. Any other row's follow Inputs, which is scaled already.
        if asset.kind is STORE or inputs[table][number]["price"]:
            rows = changes.setdefault(f"{asset.kind.label} price", {}).setdefault(table, list(inputs[table]))
            prices = zip(_PRICE_COLUMNS, asset.ratings, strict=False)
            rows[number] = rows[number] | {column: rating.equipment.price * factor for column, rating in prices}
    return {label: each for label, each in changes.items() if each}


def _price_moves(cases: Cases, design: Design, swing: float) -> list[PriceMove]:
    """The widest first."""
    factors = (1 - swing, 1 + swing)
    changes = {
        (label, factor): each
        for factor in factors
        for label, each in _scaled_prices(cases.inputs, design, factor).items()
    }
    found = _run(cases, "Prices lower and higher", changes)

    def move(each: Found) -> float | None:
        return None if isinstance(each, str) else each.cost_of_energy - design.cost_per_kwh()

    labels = dict.fromkeys(label for label, _ in changes)
    moves = [PriceMove(label, *(move(found[label, factor]) for factor in factors)) for label in labels]
    return sorted(moves, key=lambda each: -abs((each.higher or 0) - (each.lower or 0)))
