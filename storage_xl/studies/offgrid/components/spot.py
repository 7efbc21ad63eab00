"""Spot prices: those of an exchange, which change by the hour or the quarter and are known a day ahead."""

from dataclasses import dataclass

from storage_xl.declare import Data, DataSheet, Number, Series, Usual, declared, when_given
from storage_xl.studies.offgrid.components.meter import EXPORTS

_PRICE = Series("spot_price", "Spot price", "price", "per kWh", "The exchange's price in each step.", minimum=None)
SPOT_SHEET = DataSheet(
    "SpotPrices",
    "Optional, with a grid. Day-ahead prices per kWh under the heading spot_price, for the same dates as the load. Or "
    "clear the sheet and paste an exchange's download at A1, as it came.",
    (_PRICE,),
    "spot",
)
_GIVEN = when_given("spot_price")
_USUAL_FACTOR = Usual(high=4, slip_above="Enter a factor: 1.2 for a tax of 20%.")


@dataclass(frozen=True)
class SpotPrices:
    price: Data | None = declared(_PRICE)
    buy_factor: float = declared(
        Number(
            "spot_buy_factor",
            "Spot price in the price to buy",
            1,
            "This times the spot price is added to the grid price. 1.2 adds a tax of 20%.",
            "times",
            usual=_USUAL_FACTOR,
        ),
        _GIVEN,
    )
    sell_factor: float = declared(
        Number(
            "spot_sell_factor",
            "Spot price in the price to sell",
            0,
            "This times the spot price is added to the export price. 0: a fixed feed-in tariff.",
            "times",
            usual=_USUAL_FACTOR,
        ),
        _GIVEN,
        EXPORTS,
    )
