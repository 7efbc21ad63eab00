"""The controller's timer: the slots of the day, for each month and kind of day, that share their set points.

It is built from the clock, the tariff and the published schedule alone.
"""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from storage_xl.core.grid.bills import Flags, Integers, Tariff, alike
from storage_xl.core.units import Floats

CUT = 3  # the band of a scheduled outage, above those of the prices
_MOST_SALES = 4  # export prices that the timer tells apart
_SLOT_HOURS = 4  # where purchases are capped: the six slots of a common inverter's timer


@dataclass(frozen=True)
class Clock:
    """By step: the month from 0, the kind of day, and the hour of the day at which the step starts, by the wall clock.

    `day_kinds` names each kind: a set of weekdays that every table treats alike.
    """

    month: Integers
    day_kind: Integers
    hour: Floats
    weekend: Flags
    step_hours: float
    day_kinds: tuple[str, ...] = ("weekdays", "weekends")

    def at_steps(self, steps: Integers) -> "Clock":
        month, day_kind, hour, weekend = self.month[steps], self.day_kind[steps], self.hour[steps], self.weekend[steps]
        return Clock(month, day_kind, hour, weekend, self.step_hours, self.day_kinds)


class Timer(NamedTuple):
    """A run is one day's steps in a slot: run `r` has those from `run_start[r]` up to the next run's first.

    `band` ranks a slot's price within its month, from 0, and `top_band` is the month's highest. `charged[k]` says in
    which slots the month's k-th dearest demand charge applies. Each row of `carries` is a slot and a next one that
    is no cheaper, later slots first.
    """

    slot_of_step: Integers
    run_start: Integers
    first_step: Integers
    month: Integers
    band: Integers
    top_band: Integers
    sells_first: Flags  # a surplus earns more if sold than if stored
    charged: Flags
    runs: Floats  # how often the slot comes round
    per_day: Floats  # the same, for each day of its month
    carries: Integers
    has_limits: bool  # the battery has more to do than follow prices: cuts, caps or a weak line
    keeps_full: bool  # in cheap hours, in case a cut comes out of turn
    sale: Integers  # which of the export prices the battery sells at in a slot; -1 where it does not sell
    sells_above_band: Integers  # it pays to charge for the slot's sale in the bands below this one
    # By sale and step: the least and the most that the battery is asked for by uses that beat that export price.
    least_kw: Floats
    most_kw: Floats


def timer_for(
    clock: Clock,
    tariff: Tariff,
    scheduled_off: Flags,
    *,
    round_trip: float,
    hours_to_charge: float,
    line_is_weak: bool,
    wear_if_sold: float | None = None,
) -> Timer:
    """Slots end where the price's band, a demand charge or the schedule changes, and in time to charge before a rise.

    `round_trip` is from the grid through the battery to the load. `wear_if_sold` is per kWh; None if the battery may
    not sell. With spot prices the timer provides only for cuts and caps.
    """
    is_spot = tariff.spot_part is not None
    if is_spot:
        tariff = replace(tariff, price=np.ones(len(clock.month)), export_price=np.zeros(len(clock.month)))
    sale, sale_prices = _sales(clock.month, tariff, ~scheduled_off, round_trip, None if is_spot else wear_if_sold)
    earned = np.where(sale >= 0, tariff.export_price - (wear_if_sold or 0.0), -np.inf)
    price_band = _bands(clock.month, np.maximum(tariff.price, earned), round_trip)
    band = np.where(scheduled_off, CUT, price_band)
    export_price = tariff.price if tariff.net_metering else tariff.export_price
    sells_first = (export_price > 0) & (export_price >= round_trip * tariff.price) | (sale >= 0)
    charged = _ranked_charges(clock.month, tariff)
    is_capped = line_is_weak or len(charged) > 0

    kind = alike(band, sells_first, sale, *charged)[1]
    starts = kind != np.roll(kind, 1)
    starts |= np.roll(band > np.roll(band, 1), -int(np.ceil(hours_to_charge / clock.step_hours - 1e-9)))
    starts |= np.diff(clock.hour // (_SLOT_HOURS if is_capped else 24), prepend=-1) != 0
    starts |= (sale >= 0) & (np.diff(clock.hour // 1, prepend=-1) != 0)
    starts |= np.diff(clock.hour, prepend=np.inf) < 0
    first_of_cell, cell = alike(clock.month, clock.hour)
    day_kind = clock.day_kind * np.isin(clock.month, clock.month[kind != kind[first_of_cell][cell]])
    cell = alike(clock.month, day_kind, clock.hour)[1]
    starts = np.bincount(cell, starts)[cell] > 0  # every day of a kind has the same slots

    run_start = np.flatnonzero(starts)
    first_run, slot_of_run = alike(cell[run_start], kind[run_start])
    first_step = run_start[first_run]
    month, runs = clock.month[first_step], np.bincount(slot_of_run).astype(float)
    days = np.maximum(np.bincount(clock.month) * clock.step_hours / 24, 1.0)
    top_band = np.zeros(12, np.int64)
    np.maximum.at(top_band, clock.month, np.where(scheduled_off, 0, price_band))
    band_price = np.full((12, CUT), -np.inf)
    np.maximum.at(band_price, (clock.month, price_band), np.maximum(tariff.price, earned))
    pays_to_charge = (band_price[month] > -np.inf) & (band_price[month] < round_trip * earned[first_step, None])
    return Timer(
        slot_of_run[np.cumsum(starts) - 1],
        np.append(run_start, len(band)).astype(np.int64),
        first_step.astype(np.int64),
        month.astype(np.int64),
        band[first_step].astype(np.int64),
        top_band[month],
        sells_first[first_step],
        np.ascontiguousarray(charged[:, first_step]),
        runs,
        runs / days[month],
        _carries(slot_of_run, month, band[first_step]),
        bool(is_capped or scheduled_off.any()),
        bool(scheduled_off.any() and not is_spot),
        sale[first_step],
        pays_to_charge.sum(axis=1).astype(np.int64),
        *_uses_above(sale_prices, sale, tariff, round_trip, wear_if_sold or 0.0),
    )


def _sales(
    month: Integers, tariff: Tariff, is_on: Flags, round_trip: float, wear: float | None
) -> tuple[Integers, Floats]:
    """By step, the group of export prices at which the battery sells, or -1; and each group's highest price.

    It sells where that pays for wear, losses and energy: the month's cheapest, or a surplus at its usual export price.
    """
    sale = np.full(len(month), -1, np.int64)
    if wear is None or tariff.net_metering:
        return sale, np.zeros(0)
    cost = np.zeros(12)
    for each in np.unique(month):
        cost[each] = min(tariff.price[month == each].min(), np.median(tariff.export_price[month == each]))
    sells = is_on & (round_trip * (tariff.export_price - wear) > np.maximum(cost[month], 0.0))
    prices = np.unique(tariff.export_price[sells])
    highest = np.array([group[-1] for group in np.array_split(prices, _MOST_SALES) if group.size], float)
    sale[sells] = np.searchsorted(highest, tariff.export_price[sells])
    return sale, highest


def _uses_above(
    prices: Floats, sale: Integers, tariff: Tariff, round_trip: float, wear: float
) -> tuple[Floats, Floats]:
    """The timer's `least_kw` and `most_kw`, for a battery whose energy could be sold at each of `prices`."""
    price = prices[:, None]
    sells, serves = sale > np.arange(len(prices))[:, None], tariff.price > price
    buys, stores = (cost / round_trip + wear < price for cost in (tariff.price, tariff.export_price))
    return np.select([sells, buys | stores], [np.inf, -np.inf]), np.select([sells | serves, buys], [np.inf, -np.inf])


def soc_to_set(soc: float) -> float:
    """To a whole percent, on the safe side."""
    return math.ceil(100 * soc - 1e-3) / 100


def _bands(month: Integers, price: Floats, round_trip: float) -> Integers:
    """Each month's prices in up to three bands, far enough apart for storage to pay its losses between them."""
    band = np.zeros(len(price), np.int64)
    for each in np.unique(month):
        prices = price[month == each]
        highest = np.unique(prices)
        sums, counts = highest.copy(), np.ones(len(highest))
        while len(highest) > 1:
            means = sums / counts
            # Prices of 0 or less are all alike: there is no cheaper time to charge for them.
            likeness = np.divide(means[:-1], means[1:], out=np.ones(len(means) - 1), where=means[1:] > 0)
            nearest = int(likeness.argmax())
            if len(highest) <= CUT and likeness[nearest] < round_trip:
                break
            sums[nearest + 1] += sums[nearest]
            counts[nearest + 1] += counts[nearest]
            highest, sums, counts = (np.delete(each, nearest) for each in (highest, sums, counts))
        band[month == each] = np.searchsorted(highest, prices)
    return band


def _ranked_charges(month: Integers, tariff: Tariff) -> Flags:
    """By rank and step. Charges of different seasons share a rank, so that the controller has few caps to keep."""
    ranked = np.zeros(tariff.demand_windows.shape, bool)
    ranks_taken = np.zeros(12, np.int64)
    for charge in np.argsort(-tariff.demand_prices, kind="stable"):
        steps = np.flatnonzero(tariff.demand_windows[charge] & (tariff.demand_prices[charge] > 0))
        ranked[ranks_taken[month[steps]], steps] = True
        ranks_taken[np.unique(month[steps])] += 1
    return ranked[: ranks_taken.max()]


def _carries(slot_of_run: Integers, month: Integers, band: Integers) -> Integers:
    slot, following = slot_of_run[:-1], slot_of_run[1:]
    first = alike(slot, following)[0][::-1]
    slot, following = slot[first], following[first]
    carried = (month[slot] == month[following]) & (band[slot] <= band[following]) & (band[following] < CUT)
    return np.column_stack([slot[carried], following[carried]])
