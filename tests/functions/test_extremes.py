"""Any finite argument gives a right number or an InputError."""

import contextlib
import random
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

from storage_xl import InputError, functions
from storage_xl.functions.registry import REGISTRY

SUN = [0.0, 0.0, 2.0, 6.0, 5.0, 1.0]
LOAD = [1.0, 1.5, 1.0, 1.0, 2.0, 2.0]
LEVELS = [0.0, 10.0, 4.0, 6.0, 1.0]
CALLS = {
    "FEASIBLE_BAND_THROUGHPUT": (LEVELS, 3.0, False),
    "FEASIBLE_BAND_TRAJECTORY": (LEVELS, 3.0),
    "CYCLES_AT_CAPACITY": (LEVELS, 1.0),
    "CRITICAL_DERIVATIVE": (30.0, 1.5, 0.01, 0.09),
    "STORAGE_MIX": (LEVELS, [3.0, 0.5], [0.01, 1.5], 1.0),
    "LCOS": (300.0, 400.0, 4.0, 365.0, 0.85, 15.0, 0.06, 0.05, 0.02),
    "STORAGE_LEVELS": (SUN, LOAD, 0.8, 1.0, 9.0),
    "BIN_CYCLES": (SUN, LOAD, 2.0, 0.8, 1.0, 9.0),
    "STORAGE_CLASSES": (SUN, LOAD, 2.0, 0.8, 1.0, 9.0, 183.0, 2.0),
    "PIA_FOR_EFFICIENCY": (SUN, LOAD, 0.85),
    "EFFICIENCY_FOR_PIA": (SUN, LOAD, 6.0),
    "ENERGY_FOR_EFFICIENCY": (SUN, LOAD, 0.85, 1.0),
    "STORAGE_POWER": (SUN, LOAD, 0.85),
    "SUPPLY_SHAPE": (SUN, "square_wave", 8.0, 4.0),
    "WIND_POWER": (LEVELS, 5.0, 3.0, 12.0, 25.0, 2.0, 0.14),
    "PV_POWER": (LEVELS, 5.0, 0.1),
    "BATTERY_DISPATCH": (SUN, LOAD, 4.0, 3.0, 0.95, 0.9, 0.1, 0.5, 1.0),
    "COST_OF_ENERGY": ([100.0, 50.0], [4.0, 1.0], 300.0, 20.0, 0.06, [20.0, 8.0]),
}
# The arguments that carry the unit of power, and the power of that unit in the answer.
IN_KW = {
    "FEASIBLE_BAND_THROUGHPUT": ((0, 1), 1),
    "FEASIBLE_BAND_TRAJECTORY": ((0, 1), 1),
    "CYCLES_AT_CAPACITY": ((0, 1), 0),
    "CRITICAL_DERIVATIVE": ((0, 1, 2, 3), 0),
    "STORAGE_MIX": ((0,), 1),
    "LCOS": ((0, 1, 7), 1),
    "STORAGE_LEVELS": ((0, 1, 4), 1),
    "BIN_CYCLES": ((0, 1, 2, 5), 0),
    "PIA_FOR_EFFICIENCY": ((0,), 1),
    "EFFICIENCY_FOR_PIA": ((0, 2), 0),
    "ENERGY_FOR_EFFICIENCY": ((0,), 1),
    "STORAGE_POWER": ((0,), 1),
    "SUPPLY_SHAPE": ((0,), 0),
    "WIND_POWER": ((1,), 1),
    "PV_POWER": ((1,), 1),
    "BATTERY_DISPATCH": ((0, 1, 2, 3), 1),
    "COST_OF_ENERGY": ((2,), -1),
}
EXTREMES = (5e-324, 1e-310, 1e-200, 1e-60, 1e-17, 1 - 1e-16, 1e17, 1e59, 1.7e308, 0.0, -5e-324, -1 + 1e-16, -1e59)


def changed(arguments, positions, change):
    def each(given):
        return list(map(change, given)) if isinstance(given, list) else change(given)

    return [each(given) if position in positions else given for position, given in enumerate(arguments)]


def numeric(arguments):
    return [position for position, given in enumerate(arguments) if not isinstance(given, str | bool)]


@pytest.mark.parametrize("name", CALLS)
def test_an_extreme_argument_or_two_give_numbers_or_an_input_error(name):
    arguments, draw = CALLS[name], random.Random(1)
    singles = [[(position, size)] for position in numeric(arguments) for size in EXTREMES]
    for changes in singles + [draw.choice(singles) + draw.choice(singles) for _ in range(150)]:
        given = arguments
        for position, size in changes:
            is_range = isinstance(given[position], list)
            given = changed(given, [position], lambda value: value * size if is_range else size)  # noqa: B023
        with contextlib.suppress(InputError):
            answer = np.ravel(np.array(REGISTRY[name].function(*given), dtype=object))
            assert all(isinstance(cell, str) or np.isfinite(cell) for cell in answer), given


@pytest.mark.parametrize("unit", [2.0**-180, 2.0**-50, 2.0**50, 2.0**180])
@pytest.mark.parametrize("name", IN_KW)
def test_the_answer_does_not_depend_on_the_unit(name, unit):
    function, (positions, power) = REGISTRY[name].function, IN_KW[name]
    scaled = function(*changed(CALLS[name], positions, lambda value: value * unit))
    np.testing.assert_allclose(np.array(scaled) / unit**power, function(*CALLS[name]), rtol=1e-9, atol=1e-9)


def test_a_whole_series_too_small_to_divide_by_is_named_and_one_such_value_is_zero():
    with pytest.raises(InputError, match=r"supply.*too small"):
        functions.STORAGE_POWER(SUN, 5e-324, 0.85)
    assert functions.STORAGE_POWER([5e-324, *SUN[1:]], LOAD, 0.85) == functions.STORAGE_POWER(SUN, LOAD, 0.85)


@pytest.mark.parametrize("rate", [5e-324, -5e-324, 1e-17, 1e-13])
def test_a_rate_near_zero_discounts_nothing(rate):
    assert functions.COST_OF_ENERGY(100, 5, 300, 20, rate) == pytest.approx((100 + 5 * 20) / (300 * 20))


@pytest.mark.parametrize("capacity_kwh", [1e9, 1e17, 1e59])
def test_a_vast_battery_takes_every_surplus_and_meets_every_deficit(capacity_kwh):
    flows = np.array(functions.BATTERY_DISPATCH(SUN, LOAD, capacity_kwh, None, 0.9, 0.9, 0, 0.5))
    np.testing.assert_allclose(flows[:, 0] - flows[:, 1], np.subtract(SUN, LOAD))
    assert not flows[:, 3:].any()


@pytest.mark.parametrize("kind", [Decimal, Fraction])
@pytest.mark.parametrize("name", CALLS)
def test_decimals_and_fractions_are_numbers(name, kind):
    function, arguments = REGISTRY[name].function, CALLS[name]
    assert function(*changed(arguments, numeric(arguments), lambda value: kind(str(value)))) == function(*arguments)


@pytest.mark.parametrize("odd", [Decimal("NaN"), Decimal("sNaN"), Decimal("Infinity"), Fraction(10**400), 10**400])
def test_one_that_is_no_float_is_refused_at_its_position(odd):
    with pytest.raises(InputError, match="position 2"):
        functions.CYCLES_AT_CAPACITY([0, odd, 1], 1)


def test_a_decimal_serves_as_a_flag():
    assert functions.FEASIBLE_BAND_THROUGHPUT(LEVELS, 3, Decimal(0)) == functions.FEASIBLE_BAND_THROUGHPUT(LEVELS, 3, 0)
