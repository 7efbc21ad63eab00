"""Plants of given sizes, each simulated, with the cheapest cure for one that fails."""

import math
from dataclasses import dataclass

from storage_xl import progress
from storage_xl.errors import InputError
from storage_xl.studies.offgrid.components.assets import ROW
from storage_xl.studies.offgrid.components.equipment import CONVERTER, KINDS, PV, WIND, Kind
from storage_xl.studies.offgrid.components.questions import Quote
from storage_xl.studies.offgrid.questions.cases import Cases, Changes
from storage_xl.studies.offgrid.sizing.bounds import Sizes
from storage_xl.studies.offgrid.sizing.design import Design
from storage_xl.studies.offgrid.sizing.optimise import best_design, evaluate


@dataclass(frozen=True)
class Cure:
    """What to add to a quote, what that costs to build, and the plant that then results."""

    added: dict[Kind, float]
    capital_cost: float
    design: Design


@dataclass(frozen=True)
class Checked:
    quote: Quote
    design: Design
    cure: Cure | None  # None if it needs none, or nothing within the bounds cures it


def check_quotes(cases: Cases, quotes: tuple[Quote, ...]) -> list[Checked]:
    checked = []
    for row, quote in enumerate(quotes):
        progress.report(f"Checking quote {row + 1} of {len(quotes)}")
        for kind, size, has_data in (
            (PV, quote.pv_kw, cases.site.has_solar_data),
            (WIND, quote.wind_kw, cases.site.has_wind_data),
        ):
            if (size or 0) > cases.microgrid.grid.metered_size(cases.microgrid.equipment[kind]) and not has_data:
                message = f"There is no {kind.noun} data, so this size would make nothing. Give the data, or clear it."
                raise InputError.in_table("designs", row, kind.size_key, message)
        design = cases.evaluate(quote)
        checked.append(Checked(quote, design, _cure(cases, quote, design) if design.breaches else None))
    return checked


def best_quote(checked: list[Checked]) -> Checked:
    """The cheapest that keeps the limits, or else the nearest to them."""
    sound = [each for each in checked if not each.design.breaches]
    if sound:
        return min(sound, key=lambda each: each.design.cost_per_kwh())
    return min(checked, key=lambda each: each.design.unmet_fraction)


def _cure(cases: Cases, quote: Quote, design: Design) -> Cure | None:
    """The addition that costs least to build. The quote's equipment counts as owned, so whole units are added."""
    quoted = design.input_sizes
    changes: Changes = {"method": "optimise"}
    for kind, size in zip(KINDS, quoted, strict=True):
        most = cases.microgrid.equipment[kind].max_size
        if kind is CONVERTER and math.isinf(size):
            changes |= {"converter_price": 0.0}
            size, most = 0.0, None
        bounds = {
            "min_size": 0.0,
            "max_size": None if most is None else max(most, size),
            "owned_size": size,
            "owned_life_left": 1.0,
        }
        changes |= {kind.input(field): value for field, value in bounds.items()}
    try:
        found = best_design(*cases.case(quote.changes | changes), least_capital=True)
    except InputError:
        return None  # the quote's own failure is the result
    if found is None:
        return None
    added = {
        kind: more - size
        for kind, more, size in zip(KINDS, found.input_sizes, quoted, strict=True)
        if math.inf > more > size * (1 + 1e-9)
    }
    sizes = Sizes(*map(max, found.input_sizes, quoted))
    capital_cost = sum(found.rating_costs[ROW[kind]].capital for kind in added)
    price = None if quote.price is None else quote.price + capital_cost
    return Cure(added, capital_cost, evaluate(*cases.case(quote.changes), sizes, price))
