"""Throughput against capacity, and the cheapest mix of technologies (Lamont 2001)."""

from typing import Annotated

import numpy as np

from storage_xl.core.band import long_term_levels, open_throughput
from storage_xl.core.finance import capital_recovery_factor
from storage_xl.core.rainflow import ThroughputCurve
from storage_xl.core.technology_mix import Costs, cheapest_capacities, critical_derivative, levelised_cost
from storage_xl.core.units import Floats
from storage_xl.errors import InputError
from storage_xl.functions.arguments import AnySeries, Efficiency, NonNegative, NonNegativeSeries, Positive, TrueOrFalse
from storage_xl.functions.cells import SMALLEST, Alternatives, Number, require_equal_lengths
from storage_xl.functions.registry import worksheet_function

Capacities = Annotated[Floats, Alternatives(at_least=0)]
Positives = Annotated[Floats, Alternatives(above=0)]


@worksheet_function
def FEASIBLE_BAND_THROUGHPUT(levels: AnySeries, capacity: Capacities, cyclic: TrueOrFalse = True) -> Floats:
    """Energy put into a short-term store of the given capacity over the whole profile, when it is always
    used before the long-term store.

    Parameters
    ----------
    levels : row or column
        Total stored energy at each step, such as kWh, in one row or column.
    capacity : float or range
        Short-term capacity, in the unit of the levels. A range of capacities gives a range.
    cyclic : bool, optional
        TRUE (the default) if the profile repeats. FALSE for one pass, which starts with the short-term store filled
        first.

    Returns
    -------
    float or list of rows
        In the unit of the levels, such as kWh. It is for the whole profile, not for a year.

    Raises
    ------
    InputError
        For a bad cell, naming its position.

    Examples
    --------
    >>> FEASIBLE_BAND_THROUGHPUT([0, 10, 4, 6, 0], 3)
    5.0
    """
    if cyclic:
        return ThroughputCurve.of(levels).throughput(capacity)
    return np.reshape([open_throughput(levels, each) for each in capacity.flat], capacity.shape)


@worksheet_function
def FEASIBLE_BAND_TRAJECTORY(levels: AnySeries, capacity: NonNegative, cyclic: TrueOrFalse = True) -> Floats:
    """A column: the long-term store's level at each step. It moves only when the short-term store is full
    or empty.

    Parameters
    ----------
    levels : row or column
        Total stored energy at each step, such as kWh, in one row or column.
    capacity : float
        Short-term capacity, in the unit of the levels.
    cyclic : bool, optional
        TRUE (the default) if the profile repeats. FALSE for one pass, which starts with the short-term store filled
        first.

    Returns
    -------
    list of rows
        One column, in the unit of the levels.

    Raises
    ------
    InputError
        For a bad cell, naming its position.

    Examples
    --------
    >>> FEASIBLE_BAND_TRAJECTORY([0, 10, 4, 6, 0], 3)
    [[0.0], [7.0], [4.0], [4.0], [0.0]]
    """
    return long_term_levels(levels, capacity, cyclic)


@worksheet_function
def CYCLES_AT_CAPACITY(levels: AnySeries, capacity: Capacities) -> Floats:
    """How often the next unit of capacity is cycled over the profile, taken as repeating: the slope dV/dC
    of throughput against capacity.

    Parameters
    ----------
    levels : row or column
        Total stored energy at each step, such as kWh, in one row or column.
    capacity : float or range
        Capacity already in place, in the unit of the levels. A range of capacities gives a range.

    Returns
    -------
    float or list of rows
        Cycles over the whole profile, not in a year.

    Raises
    ------
    InputError
        For a bad cell, naming its position.

    Examples
    --------
    >>> CYCLES_AT_CAPACITY([0, 10, 4, 6, 0], 1)
    2.0
    """
    return ThroughputCurve.of(levels).cycles(capacity)


@worksheet_function
def CRITICAL_DERIVATIVE(
    short_capital: NonNegative,
    long_capital: NonNegative,
    short_throughput_cost: NonNegative,
    long_throughput_cost: NonNegative,
) -> float:
    """Cycles a year at which two technologies cost the same. Capacity cycled more often than this is
    cheaper as the short-term technology.

    Parameters
    ----------
    short_capital : float
        Yearly cost of a unit of short-term capacity, such as $ per kWh a year.
    long_capital : float
        Yearly cost of a unit of long-term capacity, usually the lower of the two.
    short_throughput_cost : float
        Cost of passing a unit of energy through the short-term store: loss times the price of electricity, plus
        variable O&M.
    long_throughput_cost : float
        The same for the long-term store, usually the higher of the two.

    Returns
    -------
    float
        Cycles a year.

    Raises
    ------
    InputError
        For a bad cell, naming its position; or if the two technologies never tie.

    Examples
    --------
    >>> CRITICAL_DERIVATIVE(2, 0.5, 2, 3.25)
    1.2
    """
    if short_throughput_cost == long_throughput_cost:
        raise InputError(
            "The two throughput costs are equal, so cycling never changes which technology is cheaper. "
            "Choose the one with the lower capital cost.",
            "long_throughput_cost",
        )
    cycles = critical_derivative(Costs(short_capital, short_throughput_cost), Costs(long_capital, long_throughput_cost))
    if cycles < 0:
        cheaper = "short" if short_capital < long_capital else "long"
        raise InputError(
            f"The {cheaper}-term technology is cheaper in both capital and throughput, so the two never "
            "tie. Use it alone, or check the order of the arguments.",
            f"{cheaper}_capital",
        )
    return cycles


@worksheet_function
def STORAGE_MIX(
    levels: AnySeries,
    capital_costs: NonNegativeSeries,
    throughput_costs: NonNegativeSeries,
    years: Positive = 1,
) -> Floats:
    """A column: each technology's capacity in the cheapest mix, in the order given. One that is never the
    cheapest gets 0. They add up to the greatest level less the least.

    Parameters
    ----------
    levels : row or column
        Total stored energy at each step, such as kWh, in one row or column, taken as repeating.
    capital_costs : row or column
        Each technology's yearly cost per unit of capacity, such as $ per kWh a year.
    throughput_costs : row or column
        Each technology's cost per unit of energy passed through it, in the same order.
    years : float, optional
        How many years the levels span, such as 7/365 for a week. The default is 1, whatever their number.

    Returns
    -------
    list of rows
        One column, in the unit of the levels.

    Raises
    ------
    InputError
        For a bad cell, naming its position; or if the two ranges of costs differ in length.

    Examples
    --------
    >>> STORAGE_MIX([0, 10, 4, 6], [4, 1], [0, 2])
    [[2.0], [8.0]]
    """
    require_equal_lengths(capital_costs=capital_costs, throughput_costs=throughput_costs)
    costs = list(map(Costs, capital_costs.tolist(), throughput_costs.tolist()))
    return np.array(cheapest_capacities(ThroughputCurve.of(levels), costs, years))


@worksheet_function
def LCOS(
    energy_price: NonNegative,
    power_price: NonNegative,
    hours: Positives,
    cycles_per_year: Positives,
    round_trip: Efficiency,
    life_years: Positive,
    discount_rate: Annotated[float, Number(at_least=0, at_most=1)],
    electricity_price: Annotated[float, Number()] = 0,
    om_share: Annotated[float, Number(at_least=0, at_most=1)] = 0,
) -> Floats:
    """The levelised cost of storage: what each kWh that a store gives back costs, with its capital, its O&M and
    the electricity that charged it. A column of hours and a row of cycles give a table.

    Parameters
    ----------
    energy_price : float
        Capital per kWh that the store can give.
    power_price : float
        Capital per kW.
    hours : float or range
        How long the full store lasts at full power.
    cycles_per_year : float or range
        Full cycles in a year.
    round_trip : float
        Energy given over energy taken, such as 0.85.
    life_years : float
        Years over which the capital is repaid.
    discount_rate : float
        Real, a year, such as 0.06.
    electricity_price : float, optional
        Per kWh taken. The default is 0.
    om_share : float, optional
        Yearly O&M as a share of the capital, such as 0.02. The default is 0.

    Returns
    -------
    float or list of rows
        Per kWh given, in the currency of the prices.

    Raises
    ------
    InputError
        For a bad cell; or if the two ranges do not pair up.

    Examples
    --------
    >>> round(LCOS(300, 400, 4, 365, 0.85, 15, 0.06, 0.05), 4)
    0.1717
    """
    try:
        hours, cycles_per_year = np.broadcast_arrays(hours, cycles_per_year)
    except ValueError:
        raise InputError(
            "The ranges of hours and of cycles do not pair up. Give two of one shape, or a column and a row.",
            "cycles_per_year",
        ) from None
    yearly = capital_recovery_factor(discount_rate if discount_rate > SMALLEST else 0.0, life_years) + om_share
    costs = [
        levelised_cost(energy_price * yearly, power_price * yearly, duration, cycles, round_trip, electricity_price)
        for duration, cycles in zip(hours.flat, cycles_per_year.flat, strict=True)
    ]
    return np.reshape(costs, hours.shape)
