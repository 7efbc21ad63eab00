"""Prices are judged against each other, since the currency may be yen or naira."""

from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

from storage_xl.results import listed, rounded

# From this round trip up, a store is priced like a battery or pumped hydro. Below, a kWh costs from almost nothing.
EFFICIENT = 0.62


class Price(NamedTuple):
    """`name` is how a message names it. `usual` is such a price in any one currency, the same for all compared."""

    name: str
    value: float
    usual: float

    @property
    def over_usual(self) -> float:
        return self.value / self.usual


def out_of_line(prices: Iterable[Price], units: str, widest_gap: float = 25) -> list[str]:
    """One doubt if the prices fall into two groups, `widest_gap` times apart or more. The smaller group is blamed.

    `units` ends the sentence "Give each ...", as "per kW or kWh". A price of 0 is never in doubt.
    """
    ranked = sorted((price for price in prices if price.value > 0), key=lambda price: price.over_usual)
    gaps = [dearer.over_usual / cheaper.over_usual for cheaper, dearer in pairwise(ranked)]
    if not gaps or max(gaps) < widest_gap:
        return []
    split = gaps.index(max(gaps)) + 1
    low, high = [price.name for price in ranked[:split]], [price.name for price in ranked[split:]]
    odd, rest, way = (low, high, "low") if len(low) <= len(high) else (high, low, "high")
    slip = "per watt or in thousands" if way == "low" else "in cents, per MWh, or for a whole unit, tank or tonne"
    return [
        f"{listed(odd)} {'look' if odd[1:] else 'looks'} about {rounded(max(gaps), 1)} times too {way} beside "
        f"{listed(rest)}. Is a price {slip}, or in another currency? Give each {units}, in one currency."
    ]
