"""A design's costs as prices times quantities, so that the Finance sheet can follow the prices.

They add up to what core/plant/economics.py gives.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from storage_xl.core.investment import BilledClass
from storage_xl.core.units import Floats
from storage_xl.results_finance import CostItem, CostKind, LivePrice, PlantCosts, Replacement, Salvage
from storage_xl.studies.offgrid.components.assets import GeneratorAsset
from storage_xl.studies.offgrid.components.equipment import BATTERY
from storage_xl.studies.offgrid.questions.finance_prices import InputPrices, PurchasePrices, purchase_prices
from storage_xl.studies.offgrid.questions.today import owns_equipment
from storage_xl.studies.offgrid.site import Site
from storage_xl.studies.offgrid.sizing.design import Design
from storage_xl.studies.offgrid.sizing.inventory import Purchase

_PROJECT, _GRID, _CONNECTIONS = "Project", "Grid", "Connections"
_ROUNDING = 1e-9


def from_year_0(yearly: Floats | float, years: int) -> Floats:
    """One year may stand for all."""
    return np.r_[0.0, np.broadcast_to(np.ravel(yearly), years)]


def plant_costs(
    design: Design, site: Site, customers: Sequence[BilledClass], prices: InputPrices, is_project: bool = True
) -> PlantCosts:
    """Today's site is no project: it has no lump sum and no fixed capital."""
    items: list[CostItem] = []
    lives: list[Replacement | Salvage] = []
    for purchase in design.purchases:
        priced = purchase_prices(purchase, design.microgrid, prices)
        items += _equipment_items(design, purchase, priced)
        if isinstance(purchase.asset, GeneratorAsset):
            items += _generator_items(design, purchase, priced, prices)
        lives += _lives(purchase, priced)
    items += (*_connection_items(customers, prices), *_grid_items(design, site, prices))
    items += _project_items(design, prices, is_project)
    return PlantCosts(
        tuple(item for item in items if item.quantity.any()),
        tuple(each for each in lives if isinstance(each, Replacement)),
        tuple(each for each in lives if isinstance(each, Salvage)),
    )


def _once(design: Design) -> Floats:
    return np.r_[1.0, np.zeros(design.microgrid.project.years)]


def _project_items(design: Design, prices: InputPrices, is_project: bool) -> Iterator[CostItem]:
    once = _once(design)
    if design.price is not None:
        yield CostItem(_PROJECT, CostKind.CAPITAL, "the quote", LivePrice(constant=design.price), once)
    elif is_project:
        yield CostItem(_PROJECT, CostKind.CAPITAL, "once", prices.price("fixed_capital_cost"), once)
    if is_project:
        yield CostItem(_PROJECT, CostKind.GRANTS, "once", prices.price("incentive_lump_sum"), once)
    if is_project or owns_equipment(design.microgrid):
        yield CostItem(_PROJECT, CostKind.OM, "year", prices.price("fixed_yearly_cost"), 1 - once)


def _connection_items(customers: Sequence[BilledClass], prices: InputPrices) -> Iterator[CostItem]:
    for each in customers:
        for kind, column in ((CostKind.CONNECTIONS, "connection_cost"), (CostKind.GRANTS, "grant")):
            price = LivePrice.of(prices.in_table("customers", each.name, column))
            yield CostItem(_CONNECTIONS, kind, each.name, price, each.new_connections)


def _grid_items(design: Design, site: Site, prices: InputPrices) -> Iterator[CostItem]:
    """Only where each kWh has the one price of Inputs is the bill a sum of prices times quantities."""
    grid, project = design.microgrid.grid, design.microgrid.project
    if not grid.is_connected:
        return
    assert site.grid is not None
    yield CostItem(_GRID, CostKind.CAPITAL, "connection", prices.price("grid_connection_cost"), _once(design))
    given, by_step = grid.connection.tariff, site.grid.supply.tariff
    rest = design.cash_flow.grid
    if not (given.times_of_use or given.blocks or by_step.net_metering or by_step.spot_part is not None):
        for name, price, unit, yearly in (
            ("grid_price", given.price, "kWh bought", design.years.bought_kwh),
            ("grid_export_price", given.export_price, "kWh sold", -design.years.sold_kwh),
            ("grid_fixed_per_month", given.fixed_per_month, "month", 12.0),
        ):
            quantity = from_year_0(yearly, project.years)
            rest = rest - price * quantity
            yield CostItem(_GRID, CostKind.GRID, unit, prices.price(name), quantity)
    if np.abs(rest).max() > _ROUNDING * np.abs(design.cash_flow.grid).max():
        yield CostItem(_GRID, CostKind.GRID, project.currency, LivePrice(constant=1.0), rest)


def _standing(purchase: Purchase) -> Floats:
    """Its size in each year."""
    phase = np.searchsorted(purchase.build_years, np.arange(len(purchase.wear)), side="right") - 1
    return np.r_[0.0, purchase.sizes[phase]]


def _owned(purchase: Purchase) -> float:
    return float(min(purchase.prices.owned_size, purchase.sizes[0]))


def _bought(purchase: Purchase) -> Floats:
    """In each of its build years."""
    return np.diff(purchase.sizes, prepend=_owned(purchase))


def _equipment_items(design: Design, purchase: Purchase, priced: PurchasePrices) -> Iterator[CostItem]:
    name, unit = purchase.asset.name, f"{purchase.rating.unit} {purchase.rating.label}".strip()
    standing, kwh = _standing(purchase), np.r_[0.0, purchase.kwh]
    bought = np.zeros(len(kwh))
    bought[list(purchase.build_years)] = _bought(purchase)
    if design.price is not None and purchase.asset.place is None:
        bought[0] = 0.0
    yield CostItem(name, CostKind.CAPITAL, unit, priced.capital, bought, priced.change)
    yield CostItem(name, CostKind.OM, f"{unit} a year", priced.fixed_om, standing)
    if priced.variable_om is not None:
        yield CostItem(name, CostKind.OM, "kWh", priced.variable_om, kwh)
    if priced.incentive is not None:
        rewarded = standing if purchase.asset.kind is BATTERY else kwh
        lasts = np.arange(len(kwh)) <= purchase.prices.incentive_years
        yield CostItem(name, CostKind.INCENTIVES, "kWh", priced.incentive, rewarded * lasts)


def _generator_items(
    design: Design, purchase: Purchase, priced: PurchasePrices, prices: InputPrices
) -> Iterator[CostItem]:
    name, fuel_unit = purchase.asset.name, design.microgrid.generator.fuel.unit
    hours, starts, fuel = (np.r_[0.0, each] for each in (purchase.running_hours, purchase.starts, purchase.fuel_used))
    yield CostItem(
        name, CostKind.OM, "kW for an hour", prices.price("generator_running_om"), _standing(purchase) * hours
    )
    # With no start cost, the run has not counted the starts of each set.
    if priced.start is not None and purchase.prices.per_start:
        yield CostItem(name, CostKind.OM, "start", priced.start, starts)
    escalation = prices.live("fuel_escalation")
    yield CostItem(name, CostKind.FUEL, fuel_unit, prices.price("fuel_price"), fuel, escalation, priced_in=1)


def _lives(purchase: Purchase, priced: PurchasePrices) -> Iterator[Replacement | Salvage]:
    """What is owned, and each phase's addition, has a life of its own."""
    name = purchase.asset.name
    parts = [(0, _owned(purchase), purchase.prices.owned_life_left, None)]
    added = zip(purchase.build_years, _bought(purchase).tolist(), strict=True)
    for year, size, first_life, paid in (*parts, *((year, size, 1.0, priced.capital) for year, size in added)):
        if size <= 0:
            continue
        moments, life_left = _replaced_after(purchase.wear[year:], first_life)
        moments += year
        paid_in = np.maximum(np.ceil(moments - 1e-6), 1)  # one that falls just as a year ends belongs to that year
        for each in np.unique(paid_in):
            due = moments[paid_in == each]
            spacing = float(np.ptp(due)) / max(len(due) - 1, 1)
            yield Replacement(
                name, priced.replacement, size, int(each), float(due[0]), len(due), spacing, priced.change
            )
        last_paid, bought_at = (priced.replacement, float(moments[-1])) if len(moments) else (paid, year)
        if last_paid is not None and life_left > _ROUNDING:
            yield Salvage(name, priced.replacement, last_paid, size, life_left, bought_at, priced.change)


def _replaced_after(wear: Floats, first_life: float) -> tuple[Floats, float]:
    """The years after which each life is used up; and the share of the last one that is left."""
    worn = np.cumsum(wear)
    ends = first_life + np.arange(max(np.ceil(worn[-1] - first_life - _ROUNDING), 0))
    year = np.searchsorted(worn, ends + _ROUNDING)
    return year + 1 - (worn[year] - ends) / wear[year], max(first_life + len(ends) - float(worn[-1]), 0.0)
