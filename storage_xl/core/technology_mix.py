"""Which technology should provide each slice of a store (Lamont 2001).

A slice cycled n times a year costs capital + n × throughput cost, a straight line for each technology.
The lower envelope of those lines gives every slice to the cheapest.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache

from storage_xl.core.rainflow import ThroughputCurve


@dataclass(frozen=True)
class Costs:
    capital: float  # a year, per unit of capacity
    throughput: float  # per unit of energy stored
    power: float = 0.0  # a year, per unit of peak power


@dataclass(frozen=True)
class Reign:
    """The cycles a year, above `fewest` and up to `most`, at which a technology is the one to use."""

    technology: int
    fewest: float
    most: float

    def span(self, curve: ThroughputCurve, years: float) -> tuple[float, float]:
        """The capacities between which the store is cycled that often."""
        return (
            curve.capacity_cycled_more_than(self.most * years),
            curve.capacity_cycled_more_than(self.fewest * years),
        )


def levelised_cost(
    energy_cost: float, power_cost: float, hours: float, cycles: float, round_trip: float, electricity_price: float
) -> float:
    """The LCOS, per kWh given back. The two costs are yearly, for each kWh and kW that the store can give."""
    return (energy_cost + power_cost / hours) / cycles + electricity_price / round_trip


def critical_derivative(short: Costs, long: Costs) -> float:
    """Cycles a year at which two technologies cost the same (equation 6)."""
    return (short.capital - long.capital) / (long.throughput - short.throughput)


def lower_envelope(costs: Sequence[Costs]) -> list[Reign]:
    """The technologies that are the cheapest at some rate of cycling, the least cycled first.

    A tie goes to the lower capital cost, and between equals to the first listed.
    """
    everyone = range(len(costs))
    current = min(everyone, key=lambda index: (costs[index].capital, costs[index].throughput))
    reigns, fewest = [], 0.0
    while rivals := [
        (critical_derivative(costs[index], costs[current]), costs[index].throughput, index)
        for index in everyone
        if costs[index].throughput < costs[current].throughput
    ]:
        crossing, _, successor = min(rivals)
        if crossing > fewest:
            reigns.append(Reign(current, fewest, crossing))
        current, fewest = successor, max(fewest, crossing)
    return [*reigns, Reign(current, fewest, math.inf)]


def cheapest_capacities(curve: ThroughputCurve, costs: Sequence[Costs], years: float) -> list[float]:
    """Each technology's capacity in the mix of least capital and throughput cost."""
    capacities = [0.0] * len(costs)
    for reign in lower_envelope(costs):
        start, end = reign.span(curve, years)
        capacities[reign.technology] = end - start
    return capacities


def yearly_cost(curve: ThroughputCurve, costs: Costs, start: float, end: float, years: float) -> float:
    """Capital and throughput cost of the capacity from `start` to `end` (one term of equation 1)."""
    throughput = float(curve.throughput(end) - curve.throughput(start)) / years
    return costs.capital * (end - start) + costs.throughput * throughput


def cheapest_set(
    curve: ThroughputCurve,
    costs: Sequence[Costs],
    years: float,
    peak_power: Callable[[float, float], float],
) -> list[Reign]:
    """The envelope of the set of technologies that costs least once power equipment is counted too.

    Lamont leaves power equipment out of the sizing, and counts it when one set is compared with another.
    A technology's cost depends only on its two neighbours, so all the sets are compared without listing
    them. `peak_power(start, end)` is the rating that a slice needs.
    """
    if not any(each.power for each in costs):
        return lower_envelope(costs)
    rating = cache(peak_power)

    def cost_of(reign: Reign) -> float:
        start, end = reign.span(curve, years)
        own = costs[reign.technology]
        equipment = own.power * rating(start, end) if own.power and end > start else 0.0
        return yearly_cost(curve, own, start, end, years) + equipment

    @cache
    def best_from(current: int, fewest: float) -> tuple[float, tuple[Reign, ...]]:
        last = Reign(current, fewest, math.inf)
        options: list[tuple[float, tuple[Reign, ...]]] = [(cost_of(last), (last,))]
        for successor, rival in enumerate(costs):
            if rival.throughput < costs[current].throughput:
                reign = Reign(current, fewest, critical_derivative(rival, costs[current]))
                if reign.most > fewest:
                    rest_cost, rest = best_from(successor, reign.most)
                    options.append((cost_of(reign) + rest_cost, (reign, *rest)))
        return min(options, key=_cost_then_count)

    return list(min((best_from(first, 0.0) for first in range(len(costs))), key=_cost_then_count)[1])


def _cost_then_count(option: tuple[float, tuple[Reign, ...]]) -> tuple[float, int]:
    return option[0], len(option[1])
