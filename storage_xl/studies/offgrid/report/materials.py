"""The bill of materials, for the report."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from storage_xl.results import WHOLE, Column, Results, Section, rounded
from storage_xl.studies.offgrid.components.assets import Rating
from storage_xl.studies.offgrid.components.equipment import PV
from storage_xl.studies.offgrid.report.formats import other_capital_label
from storage_xl.studies.offgrid.sizing.design import Design
from storage_xl.studies.offgrid.sizing.inventory import SizedAsset


class _Item(NamedTuple):
    name: str
    quantity: str | None = None
    price: float | None = None
    cost: float | None = None
    life_years: float | None = None


def report_materials(design: Design, results: Results) -> None:
    """What to order at the start. It adds up to the capital cost."""
    capital_cost, currency = design.capital_cost, design.microgrid.project.currency
    items = [item for asset in design.assets for item in _items(design, asset)]
    rest = capital_cost - sum(item.cost or 0 for item in items)
    if abs(rest) > 1e-9 * abs(capital_cost):
        items.append(_Item(other_capital_label(design, rest), cost=rest))
    names, quantities, prices, costs, lives = zip(*items, _Item("Capital cost", cost=capital_cost), strict=True)
    whole_prices = all(price is None or price >= 1000 or price == round(price) for price in prices)
    columns = {
        "item": Column("Item", names),
        "quantity": Column("Quantity", quantities),
        "price": Column(f"Price of one, {currency}", prices, WHOLE if whole_prices else "#,##0.00"),
        "cost": Column(f"Cost, {currency}", costs, WHOLE),
        "life_years": Column("Life, years", lives, "#,##0.0"),
    }
    text = ["This is the first phase."] * (len(design.phases) > 1)
    results.report_sections.append(Section("Bill of materials", text, table=results.add_table("_materials", columns)))


def _items(design: Design, asset: SizedAsset) -> Iterator[_Item]:
    for rating, size in zip(asset.asset.ratings, asset.sizes[0].tolist(), strict=True):
        name, owned = ", ".join(filter(None, [asset.name, rating.label])), min(rating.equipment.owned_size, size)
        if owned > 0:
            yield _Item(f"{name}, already owned", f"{rounded(owned)} {rating.unit}", None, 0.0)
        if size > owned:
            yield _bought(name, rating, size - owned, asset.life_years)
    if asset.kind is PV and (bought_kw := asset.size - asset.owned_size) > 0:
        # It is rated for the most that the new panels give, and PV's price includes it.
        peak_kw = design.timeline.output_per_kw[asset.number].max() * bought_kw
        device = "Charge controller" if asset.asset.on_dc_bus else "PV inverter"
        yield _Item(f"{device} for {asset.name}, in its price", f"{rounded(peak_kw, 2)} kW or more")


def _bought(name: str, rating: Rating, size: float, life_years: float | None) -> _Item:
    """Counted in units where the size is a whole number of them, and otherwise in kW or kWh."""
    price, unit = rating.equipment.capital_per_size, rating.equipment.unit_size
    if unit and math.isclose(size / unit, round(size / unit)):
        quantity = f"{round(size / unit):,} × {unit:g} {rating.unit}"
        return _Item(f"{name}, {rounded(size, 4)} {rating.unit}", quantity, price * unit, price * size, life_years)
    return _Item(name, f"{rounded(size, 5)} {rating.unit}", price, price * size, life_years)
