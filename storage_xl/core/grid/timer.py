"""The controller's timer: the slots of the day, for each month and kind of day, that share their set points.

It is built from the clock, the tariff and the published schedule alone.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from storage_xl.core.grid.bills import Flags, Integers, Tariff, alike
from storage_xl.core.units import Floats

CUT = 3  # the band of a scheduled outage, above those of the prices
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


def timer_for(
    clock: Clock,
    tariff: Tariff,
    scheduled_off: Flags,
    *,
    round_trip: float,
    hours_to_charge: float,
    line_is_weak: bool,
) -> Timer:
    """Slots end where the price's band, a demand charge or the schedule changes, and in time to charge before a rise.

    `round_trip` is from the grid through the battery to the load.
    """
    price_band = _bands(clock.month, tariff.price, round_trip)
    band = np.where(scheduled_off, CUT, price_band)
    export_price = tariff.price if tariff.net_metering else tariff.export_price
    sells_first = (export_price > 0) & (export_price >= round_trip * tariff.price)
    charged = _ranked_charges(clock.month, tariff)
    is_capped = line_is_weak or len(charged) > 0

    kind = alike(band, sells_first, *charged)[1]
    starts = kind != np.roll(kind, 1)
    starts |= np.roll(band > np.roll(band, 1), -int(np.ceil(hours_to_charge / clock.step_hours - 1e-9)))
    starts |= np.diff(clock.hour // (_SLOT_HOURS if is_capped else 24), prepend=-1) != 0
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
    )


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
