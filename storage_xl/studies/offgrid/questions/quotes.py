"""Plants of given sizes, each simulated, with the cheapest cure for one that fails."""

from dataclasses import dataclass, replace

import numpy as np

from storage_xl import progress
from storage_xl.core.units import Floats
from storage_xl.errors import InputError
from storage_xl.studies.offgrid.components.assets import ROW
from storage_xl.studies.offgrid.components.equipment import CONVERTER, KINDS, PV, WIND, Equipment
from storage_xl.studies.offgrid.components.questions import Quote
from storage_xl.studies.offgrid.questions.cases import Cases
from storage_xl.studies.offgrid.sizing.bounds import Bounds, bounds_of
from storage_xl.studies.offgrid.sizing.design import Design
from storage_xl.studies.offgrid.sizing.optimise import best_design, evaluate_within


@dataclass(frozen=True)
class Cure:
    """What to add to a quote, what that costs to build, and the plant that then results."""

    added: dict[str, Floats]  # by the asset's name and its ratings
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
    """The addition, in whole units, that costs least to build."""
    microgrid, site = cases.case(quote.changes)
    assets, quoted = design.costing.assets, design.ratings[0]
    equipment = [rating.equipment for _, rating in assets.ratings]
    most = np.array([_most_beside(each, size) for each, size in zip(equipment, quoted, strict=True)])
    most[ROW[CONVERTER]] = most[ROW[CONVERTER]] if design.has_converter else 0.0
    bounds = Bounds(quoted, most, np.array([each.unit_size for each in equipment], float), design.has_converter)
    try:
        found = best_design(microgrid, site, least_capital=True, bounds=bounds)
    except InputError:
        return None  # the quote's own failure is the result
    if found is None:
        return None
    added = np.where(found.ratings[0] > quoted * (1 + 1e-9), found.ratings[0] - quoted, 0.0)
    costs = added * [each.capital_per_size for each in equipment]
    # A quote's price stands for the equipment of Inputs alone.
    price = None if quote.price is None else quote.price + float(costs[: len(KINDS)].sum())
    cured = evaluate_within(microgrid, site, Bounds.only(quoted + added, design.has_converter), price)
    by_asset = {asset.name: added[assets.rows(asset)] for asset in assets.all if added[assets.rows(asset)].any()}
    return Cure(by_asset, float(costs.sum()), cured)


def _most_beside(equipment: Equipment, quoted_size: float) -> float:
    """The quoted size, and as many whole units more as its largest size allows."""
    most = None if equipment.max_size is None else max(equipment.max_size, quoted_size)
    return bounds_of(replace(equipment, owned_size=quoted_size, max_size=most))[1]
