"""Inputs as the Finance sheet follows them."""

from typing import NamedTuple

from storage_xl.declare import Inputs, Number, Scalar, scalars_of
from storage_xl.results_finance import InputKey, LiveInput, LivePrice
from storage_xl.studies.offgrid.components.equipment import BATTERY, CONVERTER, GENERATOR, OTHER_SOURCE, PV, STORE, Kind
from storage_xl.studies.offgrid.components.finance import Financing
from storage_xl.studies.offgrid.components.microgrid import Microgrid
from storage_xl.studies.offgrid.questions.cases import Changes
from storage_xl.studies.offgrid.sheet_layout import SCALARS, TABLES
from storage_xl.studies.offgrid.sizing.inventory import Purchase
from storage_xl.studies.technologies import TECHNOLOGIES

_FINANCE_ONLY = {each.name for each in scalars_of(Financing)}
_NOTHING = LivePrice()
_COLUMNS = {(table.name, column.name): column for table in TABLES for column in table.columns}
_STORE_PRICES = {"kwh": "price", "charge_kw": "charge_price", "discharge_kw": "discharge_price"}  # by size


class InputPrices:
    """`changes` are those with which the design was made. `blank` is what an empty cell stands for, if it may be."""

    def __init__(self, inputs: Inputs, changes: Changes | None = None) -> None:
        self._inputs, self._as_designed = inputs, inputs.changed(**changes or {})

    def live(self, name: str, blank: LivePrice = _NOTHING) -> LiveInput:
        declared = SCALARS[name]
        return _live(name, declared.label, declared, self._inputs[name], blank, name not in _FINANCE_ONLY)

    def price(self, name: str, factor: float = 1.0, blank: LivePrice = _NOTHING) -> LivePrice:
        """A quote's own kind of battery has prices that Inputs does not show."""
        value = self._as_designed[name]
        if value != self._inputs[name]:
            return blank if value is None else LivePrice(constant=factor * value)
        return LivePrice(((self.live(name, blank), factor),))

    def in_table(
        self, table: str, row_name: str, column: str, blank: LivePrice = _NOTHING, moves_results: bool = True
    ) -> LiveInput:
        row, cells = next(each for each in enumerate(self._inputs[table]) if each[1]["name"] == row_name)
        declared = _COLUMNS[table, column]
        label = f"{row_name}: {declared.label if declared.label.isupper() else declared.label.lower()}"
        return _live((table, row, column), label, declared, cells[column], blank, moves_results)


class PurchasePrices(NamedTuple):
    """Per unit of size, but for the last three. None is a price that this kind of equipment does not have."""

    capital: LivePrice
    replacement: LivePrice
    fixed_om: LivePrice
    change: LiveInput | None = None
    variable_om: LivePrice | None = None
    incentive: LivePrice | None = None
    start: LivePrice | None = None


def purchase_prices(purchase: Purchase, microgrid: Microgrid, prices: InputPrices) -> PurchasePrices:
    """A blank in a table follows what it follows in components/assets.py."""
    asset = purchase.asset
    if asset.place is None:
        return _of_inputs(asset.kind, microgrid, prices)
    table, row = asset.place

    def cell(column: str, blank: LivePrice = _NOTHING) -> LiveInput:
        return prices.in_table(table, asset.name, column, blank)

    if asset.kind is OTHER_SOURCE:
        price = LivePrice.of(cell("price"))
        return PurchasePrices(price, price, LivePrice.of(cell("fixed_om")))
    if asset.kind is STORE:
        column = _STORE_PRICES[purchase.rating.column]
        blanks = _store_blanks(microgrid.storage.stores[row].technology, microgrid, prices)
        price = LivePrice.of(cell(column, blanks[column]))
        return PurchasePrices(price, price, price._replace(times=cell("om_share", blanks["om_share"])))
    like = _of_inputs(asset.kind, microgrid, prices)
    own = cell("price", like.capital)
    return like._replace(
        capital=LivePrice.of(own),
        replacement=LivePrice.of(own)._replace(while_blank=(own, like.replacement)),
        start=None if like.start is None else LivePrice.of(cell("start_cost", like.start)),
    )


def _of_inputs(kind: Kind, microgrid: Microgrid, prices: InputPrices) -> PurchasePrices:
    def price(field: str, factor: float = 1.0) -> LivePrice:
        return prices.price(kind.input(field), factor)

    is_plain, unit_size = kind is CONVERTER, microgrid.equipment[kind].unit_size
    parts = [price("price")] if is_plain else [price("price"), price("installation")]
    if unit_size and not is_plain:
        parts += price("unit_price", 1 / unit_size), price("unit_inverter_price", 1 / unit_size)
    capital = LivePrice(tuple(part for each in parts for part in each.parts), sum(each.constant for each in parts))
    return PurchasePrices(
        capital=capital,
        replacement=prices.price(kind.input("replacement_price"), blank=capital),
        fixed_om=price("fixed_om"),
        change=prices.live(kind.input("price_change")) if kind in (PV, BATTERY) else None,
        variable_om=None if is_plain else price("variable_om"),
        incentive=None if is_plain else price("incentive"),
        start=price("start_cost") if kind is GENERATOR else None,
    )


def _store_blanks(technology: str | None, microgrid: Microgrid, prices: InputPrices) -> dict[str, LivePrice]:
    columns = (*_STORE_PRICES.values(), "om_share")
    if technology:
        return {column: LivePrice(constant=getattr(TECHNOLOGIES[technology], column)) for column in columns}
    battery, inverter = (_of_inputs(kind, microgrid, prices).capital for kind in (BATTERY, CONVERTER))
    return dict.fromkeys(columns, _NOTHING) | {"price": battery, "discharge_price": inverter}


def _live(
    key: InputKey, label: str, declared: Scalar, value: float | None, blank: LivePrice, moves_results: bool
) -> LiveInput:
    assert isinstance(declared, Number)
    return LiveInput(
        key=key,
        label=label,
        unit=declared.unit,
        value=value,
        allowed=declared.allowed(),
        minimum=declared.minimum,
        maximum=declared.maximum,
        whole=declared.whole,
        blank=None if declared.blank is None else blank,
        moves_results=moves_results,
    )
