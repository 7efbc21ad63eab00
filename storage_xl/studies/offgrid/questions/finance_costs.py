"""A design's costs as prices times quantities, so that the Finance sheet can follow the prices."""

from collections.abc import Iterator

import numpy as np

from storage_xl.core.plant.economics import Use
from storage_xl.core.units import Floats
from storage_xl.declare import Inputs, Number, scalars_of
from storage_xl.results_finance import CostItem, CostKind, LiveInput, LivePrice, PlantCosts, Replacement
from storage_xl.studies.offgrid.components.equipment import BATTERY, CONVERTER, GENERATOR, KINDS, Kind
from storage_xl.studies.offgrid.components.finance import Financing
from storage_xl.studies.offgrid.questions.cases import Changes
from storage_xl.studies.offgrid.sheet_layout import SCALARS
from storage_xl.studies.offgrid.sizing.design import Design

_PROJECT = "Project"
_FINANCE_ONLY = {each.name for each in scalars_of(Financing)}
_NOTHING = LivePrice()


class InputPrices:
    """The inputs as the Finance sheet follows them. `changes` are those with which the design was made."""

    def __init__(self, inputs: Inputs, changes: Changes) -> None:
        self._inputs, self._as_designed = inputs, inputs.changed(**changes)

    def live(self, name: str, blank: LivePrice = _NOTHING) -> LiveInput:
        declared = SCALARS[name]
        assert isinstance(declared, Number)
        return LiveInput(
            key=name,
            label=declared.label,
            unit=declared.unit,
            value=self._inputs[name],
            allowed=declared.allowed(),
            minimum=declared.minimum,
            maximum=declared.maximum,
            whole=declared.whole,
            blank=None if declared.blank is None else blank,
            moves_results=name not in _FINANCE_ONLY,
        )

    def price(self, name: str, factor: float = 1.0, blank: LivePrice = _NOTHING) -> LivePrice:
        """A quote's own kind of battery has prices that Inputs does not show."""
        value = self._as_designed[name]
        if value != self._inputs[name]:
            return blank if value is None else LivePrice(constant=factor * value)
        return LivePrice(((self.live(name, blank), factor),))


def from_year_0(yearly: Floats | float, years: int) -> Floats:
    """One year may stand for all."""
    return np.r_[0.0, np.broadcast_to(np.ravel(yearly), years)]


def plant_costs(design: Design, prices: InputPrices, is_project: bool = True) -> PlantCosts:
    """Today's site is no project: it has no grant and no fixed capital."""
    items, replacements = list(_project_items(design, prices, is_project)), []
    for kind, size, use in zip(KINDS, design.ratings[0], design.uses, strict=False):
        if size:
            for cost in _equipment_costs(design, kind, size, use, prices):
                (items if isinstance(cost, CostItem) else replacements).append(cost)
    return PlantCosts(tuple(item for item in items if item.quantity.any()), tuple(replacements))


def _project_items(design: Design, prices: InputPrices, is_project: bool) -> Iterator[CostItem]:
    microgrid, years = design.microgrid, design.microgrid.project.years
    once, yearly = np.r_[1.0, np.zeros(years)], from_year_0(1.0, years)
    if design.price is not None:
        yield CostItem(_PROJECT, CostKind.CAPITAL, "the quote", LivePrice(constant=design.price), once)
    elif is_project:
        yield CostItem(_PROJECT, CostKind.CAPITAL, "once", prices.price("fixed_capital_cost"), once)
    if is_project:
        yield CostItem(_PROJECT, CostKind.GRANTS, "once", prices.price("incentive_lump_sum"), once)
    if is_project or any(each.owned_size for each in microgrid.equipment.values()):
        yield CostItem(_PROJECT, CostKind.OM, "year", prices.price("fixed_yearly_cost"), yearly)
    if microgrid.grid.is_connected:
        yield CostItem("Grid", CostKind.CAPITAL, "connection", prices.price("grid_connection_cost"), once)
        yield CostItem(
            "Grid", CostKind.GRID, microgrid.project.currency, LivePrice(constant=1.0), design.cash_flow.grid
        )


def _equipment_costs(
    design: Design, kind: Kind, size: float, use: Use, prices: InputPrices
) -> Iterator[CostItem | Replacement]:
    equipment, years, unit = design.microgrid.equipment[kind], design.microgrid.project.years, kind.size_unit
    year = np.arange(years + 1)
    parts = [prices.price(kind.input("price"))]
    if kind is not CONVERTER:
        parts.append(prices.price(kind.input("installation")))
        if equipment.unit_size:
            per_unit = ("unit_price", "unit_inverter_price")
            parts += [prices.price(kind.input(field), 1 / equipment.unit_size) for field in per_unit]
    capital = LivePrice(sum((each.parts for each in parts), ()), sum(each.constant for each in parts))
    replacement = prices.price(kind.input("replacement_price"), blank=capital)
    kept, kwh, standing = min(equipment.owned_size, size), from_year_0(use.kwh, years), from_year_0(size, years)
    if design.price is None:
        yield CostItem(kind.label, CostKind.CAPITAL, unit, capital, (size - kept) * (year == 0))
    yield CostItem(kind.label, CostKind.OM, f"{unit} a year", prices.price(kind.input("fixed_om")), standing)
    if kind is not CONVERTER:
        yield CostItem(kind.label, CostKind.OM, "kWh", prices.price(kind.input("variable_om")), kwh)
        rewarded = (standing if kind is BATTERY else kwh) * (year <= equipment.incentive_years)
        yield CostItem(kind.label, CostKind.INCENTIVES, "kWh", prices.price(kind.input("incentive")), rewarded)
    if kind is GENERATOR:
        running = size * from_year_0(use.running_hours, years)
        yield CostItem(kind.label, CostKind.OM, "kW for an hour", prices.price("generator_running_om"), running)
        fuel, fuel_unit = from_year_0(use.fuel_used, years), design.microgrid.generator.fuel.unit
        yield CostItem(
            kind.label, CostKind.FUEL, fuel_unit, prices.price("fuel_price"), fuel, prices.live("fuel_escalation"), 1
        )
    salvaged = 0.0
    for part, first_life, paid_for in ((size - kept, 1.0, True), (kept, equipment.owned_life_left, False)):
        if part > 0:
            moments, life_left = _replaced_at(from_year_0(use.wear, years), first_life)
            yield from _by_year(Replacement(kind.label, replacement, part, 0, 0.0), moments)
            salvaged += part * life_left * (paid_for or len(moments) > 0)
    yield CostItem(kind.label, CostKind.SALVAGE, unit, replacement, salvaged * (year == years))


def _replaced_at(wear: Floats, first_life: float) -> tuple[Floats, float]:
    """The moments, in years, at which a life is used up; and the share of the last one that is left."""
    worn = np.cumsum(wear)
    ends = first_life + np.arange(max(np.ceil(worn[-1] - first_life - 1e-9), 0))
    year = np.searchsorted(worn, ends + 1e-9)
    return year - (worn[year] - ends) / wear[year], max(first_life + len(ends) - worn[-1], 0.0)


def _by_year(like: Replacement, moments: Floats) -> Iterator[Replacement]:
    """One that falls just as a year ends belongs to that year."""
    paid_in = np.maximum(np.ceil(moments - 1e-6), 1)
    for year in np.unique(paid_in):
        due = moments[paid_in == year]
        spacing = float(np.ptp(due)) / max(len(due) - 1, 1)
        yield like._replace(year=int(year), first_at=float(due[0]), times=len(due), spacing_years=spacing)
