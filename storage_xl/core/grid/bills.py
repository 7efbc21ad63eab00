"""Electricity bills: time-of-use prices, blocks, demand charges, net billing and net metering.

Steps of one month that cost the same share a register of the meter, so a bill needs only the registers' readings.
Spot prices come on top, and are summed step by step.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from storage_xl.core.jit import inlined, kernel
from storage_xl.core.units import HOURS_PER_YEAR, Floats

Integers = NDArray[np.int64]
Flags = NDArray[np.bool_]

# Rows of a register's readings: sums of kW, the highest purchase in kW, and sums of kW times spot prices.
READINGS = range(5)
BOUGHT, SOLD, PEAK, SPOT_COST, SPOT_CREDIT = READINGS
# Columns of a bill. The credit is negative.
ENERGY, DEMAND, FIXED, CREDIT = range(4)
_MONTH_HOURS = 24.0 * np.array([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
_DECEMBER = 11
_DECIMALS = 10  # of a price, so that rounding makes no more registers


@dataclass(frozen=True)
class Tariff:
    """Prices per kWh by step. Where `in_blocks` the month's purchases set the price, and `price` is the likely one.

    `block_ends_kwh` rise to infinity. `demand_windows` has a row of steps for each of `demand_prices`, per kW.
    """

    price: Floats
    export_price: Floats
    in_blocks: Flags
    block_ends_kwh: Floats
    block_prices: Floats
    demand_windows: Flags
    demand_prices: Floats
    fixed_per_month: float = 0.0
    net_metering: bool = False
    year_end_price: float = 0.0
    spot_part: Floats | None = None  # an exchange's part of `price` and of `export_price`, as two rows

    def at_steps(self, steps: Integers) -> "Tariff":
        return replace(
            self,
            price=self.price[steps],
            export_price=self.export_price[steps],
            in_blocks=self.in_blocks[steps],
            demand_windows=self.demand_windows[:, steps],
            spot_part=None if self.spot_part is None else self.spot_part[:, steps],
        )


class Meter(NamedTuple):
    """The tariff by register. Bill `b` has the registers from `first_register[b]` up to the next bill's first.

    Bills run from the first January on. Each stands for `weight` of the twelve bills of a year.
    """

    register_of_step: Integers
    first_register: Integers
    month: Integers  # of each bill, from 0
    weight: Floats
    price: Floats
    export_price: Floats
    in_blocks: Flags
    period: Integers  # of each register: those of one price share their spare kWh under net metering
    next_period: Integers  # of each register: which takes over its period's spare kWh in the next bill
    demand_prices: Floats  # by register and charge
    block_ends_kwh: Floats
    block_prices: Floats
    fixed_per_month: float
    net_metering: bool
    year_end_price: float
    yearly_hours_per_step: float
    spot_price: Floats  # by step
    spot_export_price: Floats


def meter_for(tariff: Tariff, month: Integers, step_hours: float) -> Meter:
    """`month` is each step's, from 0. A part of a month pays that part of the fixed and demand charges."""
    starts = np.flatnonzero(np.diff(month, prepend=-1))
    first_january = int(np.argmax(month[starts] == 0))
    steps = np.diff(starts, append=len(month))
    bill_of_step = np.repeat((np.arange(len(starts)) - first_january) % len(starts), steps)
    bill_month = np.roll(month[starts], -first_january)
    hours = np.roll(steps, -first_january) * step_hours
    # The month in which the clock goes forward is whole without that hour.
    covered = np.where(hours >= _MONTH_HOURS[bill_month] - 1, 1.0, hours / _MONTH_HOURS[bill_month])
    spot = np.zeros((2, len(month))) if tariff.spot_part is None else np.ascontiguousarray(tariff.spot_part)
    price, export_price = tariff.price, tariff.export_price
    if tariff.spot_part is not None:
        price, export_price = np.round([price, export_price] - spot, _DECIMALS)
    # Registers that share a price lie side by side, which net metering relies on.
    examples, register_of_step = alike(bill_of_step, tariff.in_blocks, price, export_price, *tariff.demand_windows)
    period_of_step = alike(tariff.in_blocks, tariff.price)[1] if tariff.net_metering else np.zeros_like(bill_of_step)
    return Meter(
        register_of_step,
        np.searchsorted(bill_of_step[examples], np.arange(len(starts) + 1)),
        bill_month.astype(np.int64),
        12 * covered / covered.sum(),
        price[examples],
        export_price[examples],
        tariff.in_blocks[examples],
        period_of_step[examples],
        _next_periods(bill_of_step, period_of_step, step_hours)[examples],
        np.ascontiguousarray(tariff.demand_windows[:, examples].T * tariff.demand_prices),
        tariff.block_ends_kwh,
        tariff.block_prices,
        float(tariff.fixed_per_month),
        tariff.net_metering,
        float(tariff.year_end_price),
        HOURS_PER_YEAR / len(month),
        spot[0],
        spot[1],
    )


def _next_periods(bill: Integers, period: Integers, step_hours: float) -> Integers:
    """By step. A price that ends with its season hands its spare kWh to the one that takes most of its hours."""
    following = period.copy()
    for ended in range(bill.max() if period.any() else 0):
        is_ended, in_next = bill == ended, bill == ended + 1
        for gone in np.setdiff1d(period[is_ended], period[in_next]):
            steps = np.flatnonzero(is_ended & (period == gone))
            later = (steps + round(168 / step_hours) * np.arange(1, 6)[:, None]) % len(bill)
            heirs = period[later[in_next[later]]]
            following[steps] = np.bincount(heirs).argmax() if heirs.size else gone
    return following


def alike(*columns: np.ndarray) -> tuple[Integers, Integers]:
    """Groups of steps that agree in every column, in sorted order: each one's first step, and each step's group."""
    key, bound = np.zeros(len(columns[0]), np.int64), 1
    for column in columns:
        values = np.unique(column)
        if bound * len(values) > 2**40:
            key, bound = np.unique(key, return_inverse=True)[1], len(key)
        key, bound = key * len(values) + np.searchsorted(values, column), bound * len(values)
    _, first, group = np.unique(key, return_index=True, return_inverse=True)
    return first.astype(np.int64), group.astype(np.int64)


def monthly_bills(meter: Meter, bought_kw: Floats, sold_kw: Floats) -> Floats:
    """What each calendar month adds to the mean year's bill, by month and ENERGY ... CREDIT."""
    readings = np.zeros((len(meter.price), len(READINGS), 1))
    readings[:, BOUGHT, 0] = np.bincount(meter.register_of_step, bought_kw)
    readings[:, SOLD, 0] = np.bincount(meter.register_of_step, sold_kw)
    readings[:, SPOT_COST, 0] = np.bincount(meter.register_of_step, bought_kw * meter.spot_price)
    readings[:, SPOT_CREDIT, 0] = np.bincount(meter.register_of_step, sold_kw * meter.spot_export_price)
    np.maximum.at(readings[:, PEAK, 0], meter.register_of_step, bought_kw)
    bills = np.empty((12, 4))
    fill_bills(meter, readings, 0, bills)
    return bills


@kernel
def fill_bills(meter: Meter, readings: Floats, lane: int, bills: Floats) -> float:
    """The year's bill of one lane of `readings`, which are by register, row and lane. Fills `bills`."""
    for month in range(12):
        for column in range(4):
            bills[month, column] = 0.0
    to_kwh = meter.yearly_hours_per_step
    spare_kwh, handed_on_kwh = np.zeros(meter.period.max() + 1), np.zeros(meter.period.max() + 1)
    netted_spare_kwh = 0.0  # with all the periods together, as the year-end price is paid
    for bill in range(meter.month.size):
        first, stop = meter.first_register[bill], meter.first_register[bill + 1]
        month, weight = meter.month[bill], meter.weight[bill]
        due_kwh = block_kwh = unpriced_kwh = 0.0
        for register in range(first, stop):
            unpriced_kwh += readings[register, BOUGHT, lane] * to_kwh
            bills[month, ENERGY] += readings[register, SPOT_COST, lane] * to_kwh
            bills[month, CREDIT] -= readings[register, SPOT_CREDIT, lane] * to_kwh
            sold_kwh = readings[register, SOLD, lane] * to_kwh
            if meter.net_metering:
                unpriced_kwh -= sold_kwh
                period = meter.period[register]
                if register + 1 < stop and meter.period[register + 1] == period:
                    continue
                netted_spare_kwh -= unpriced_kwh
                unpriced_kwh -= spare_kwh[period]
                spare_kwh[period] = 0.0
                handed_on_kwh[meter.next_period[register]] += max(-unpriced_kwh, 0.0)
            else:
                bills[month, CREDIT] -= sold_kwh * meter.export_price[register]
            kwh, unpriced_kwh = max(unpriced_kwh, 0.0), 0.0
            due_kwh += kwh
            if meter.in_blocks[register]:
                block_kwh += kwh
            else:
                bills[month, ENERGY] += kwh * meter.price[register]
        if block_kwh > 0:
            block_price = _mean_block_price(meter.block_ends_kwh, meter.block_prices, due_kwh / weight)
            bills[month, ENERGY] += block_kwh * block_price
        for period in range(spare_kwh.size):
            spare_kwh[period] += handed_on_kwh[period]
            handed_on_kwh[period] = 0.0
        netted_spare_kwh = max(netted_spare_kwh, 0.0)
        if month == _DECEMBER or bill == meter.month.size - 1:
            bills[month, CREDIT] -= netted_spare_kwh * meter.year_end_price
            netted_spare_kwh = 0.0
            spare_kwh.fill(0.0)
        for charge in range(meter.demand_prices.shape[1]):
            highest = 0.0
            for register in range(first, stop):
                highest = max(highest, readings[register, PEAK, lane] * meter.demand_prices[register, charge])
            bills[month, DEMAND] += weight * highest
        bills[month, FIXED] += weight * meter.fixed_per_month
    total = 0.0
    for month in range(12):
        for column in range(4):
            total += bills[month, column]
    return total


@inlined
def _mean_block_price(ends_kwh: Floats, prices: Floats, month_kwh: float) -> float:
    cost = below_kwh = 0.0
    for block in range(prices.size):
        up_to_kwh = min(month_kwh, ends_kwh[block])
        cost += (up_to_kwh - below_kwh) * prices[block]
        below_kwh = up_to_kwh
    return cost / month_kwh
