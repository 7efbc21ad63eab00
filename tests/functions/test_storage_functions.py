import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from storage_xl import InputError
from storage_xl import functions as f
from storage_xl.functions.registry import REGISTRY

LEVELS = [0, 10, 4, 6, 0]
HALF_DAY = [1] * 12 + [0] * 12
GENERATION, LOAD = [3] * 12 + [0] * 12, [1] * 24

CALLS = {
    "FEASIBLE_BAND_THROUGHPUT": ((LEVELS, [[1, 3, 10]], True), [[2, 5, 12]]),
    "FEASIBLE_BAND_TRAJECTORY": ((LEVELS, 3, True), [[0], [7], [4], [4], [0]]),
    "CYCLES_AT_CAPACITY": ((LEVELS, [1, 3, 10]), [[2], [1], [0]]),
    "CRITICAL_DERIVATIVE": ((2, 0.5, 2, 3.25), 1.2),
    "STORAGE_MIX": ((LEVELS, [0.5, 48, 2], [3.25, 0.5, 2], 1), [[8], [0], [2]]),
    "LCOS": ((300, 400, [4, 2], [[100, 200]], 0.8, 10, 0, 0.08, 0.02), [[0.58, 0.34], [0.7, 0.4]]),
    "STORAGE_LEVELS": (([9, 0, 0], [1, 1, 1], 0.64, 0.5, 5), [[1.25], [0.625], [0]]),
    "BIN_CYCLES": ((GENERATION, LOAD, 10, 0.64, 1, 5), [[365], [182.5]]),
    "STORAGE_CLASSES": ((GENERATION, LOAD, 1, 0.64, 1, 5, 183, 2), None),
    "PIA_FOR_EFFICIENCY": ((HALF_DAY, 1, [0.85, 0.5]), [[5 / 6], [0.25]]),
    "EFFICIENCY_FOR_PIA": ((HALF_DAY, LOAD, 5 / 6), 0.85),
    "ENERGY_FOR_EFFICIENCY": ((HALF_DAY, [[3]], 0.85, 0.5), 3),
    "STORAGE_POWER": ((HALF_DAY, 1, 0.85), [[-0.575]] * 12 + [[0.425]] * 12),
    "SUPPLY_SHAPE": (([1, 2, 5, 3], "square wave", 12, 6), [[0], [0], [1], [1]]),
}


def is_plain(result):
    if type(result) is list:
        return all(type(row) is list and all(type(cell) is str or is_plain(cell) for cell in row) for row in result)
    return type(result) is float and np.isfinite(result)


@pytest.mark.parametrize("name", [name for name, (_, expected) in CALLS.items() if expected])
def test_known_answers(name):
    arguments, expected = CALLS[name]
    result = getattr(f, name)(*arguments)
    assert is_plain(result)
    assert np.array(result) == pytest.approx(np.array(expected))


def test_the_table_of_classes():
    headings, diurnal, cross_day, seasonal = f.STORAGE_CLASSES(GENERATION, LOAD, round_trip=0.64)
    assert dict(zip(headings, diurnal, strict=True)) == pytest.approx(
        {
            "Class": "Diurnal",
            "Energy": 15,
            "Up to": 15,
            "Throughput a year": 15 * 365,
            "Cycles a year": 365,
            "Peak charge": 2,
            "Typical charge": 2,
            "Peak discharge": 1,
            "Typical discharge": 1,
            "Holding hours": (1.6 * 45 + 3 * 15 + 1.25 * 66) / 15,
        }
    )
    assert (cross_day[:2], seasonal[:2]) == (["Cross-day", 0], ["Seasonal", 0])


def test_an_open_profile_has_no_closing_cycle():
    assert f.FEASIBLE_BAND_THROUGHPUT([10, 0], 3) == 3
    assert f.FEASIBLE_BAND_THROUGHPUT([10, 0], 3, False) == 0
    assert f.FEASIBLE_BAND_TRAJECTORY([5, 10, 8], 3) == [[5], [7], [7]]
    assert f.FEASIBLE_BAND_TRAJECTORY([5, 10, 8], 3, False) == [[2], [7], [7]]


def test_years_turn_counts_into_cycles_a_year():
    assert f.STORAGE_MIX(LEVELS * 4, [2, 0.5], [2, 3.25]) == [[10], [0]]
    assert f.STORAGE_MIX(LEVELS * 4, [2, 0.5], [2, 3.25], 4) == [[2], [8]]


def test_lamonts_first_critical_derivative():
    assert f.CRITICAL_DERIVATIVE(48, 2, 0.5, 2) == pytest.approx(30.67, abs=0.005)


def test_when_no_storage_is_needed():
    assert f.BIN_CYCLES([2, 2], [1, 1], 1) == [[0]]
    assert f.STORAGE_MIX(7, [1, 2], [2, 1]) == [[0], [0]]
    assert f.PIA_FOR_EFFICIENCY(HALF_DAY, HALF_DAY, 0.85) == f.ENERGY_FOR_EFFICIENCY([2, 2], 1, 1) == 0


@pytest.mark.parametrize(
    ("name", "arguments", "words"),
    [
        ("BIN_CYCLES", (HALF_DAY, LOAD, 1), r"generation: .*too little generation.*factor of 2\.2500"),
        ("BIN_CYCLES", (GENERATION, LOAD[1:], 1), "generation has 24 and load has 23"),
        ("BIN_CYCLES", (GENERATION, LOAD, 1e-6), "bin_size: .*13,416,408 rows.*1,048,576"),
        ("BIN_CYCLES", (GENERATION, LOAD, 0), "bin_size: .*above 0"),
        ("BIN_CYCLES", (GENERATION, LOAD, None), "bin_size: This is blank"),
        ("STORAGE_LEVELS", (GENERATION, LOAD, 80), "round_trip: .*For 80%, give 0.8"),
        ("STORAGE_CLASSES", (GENERATION, LOAD, None, 0.8, 1, None, 2, 183), "seasonal_up_to"),
        ("PIA_FOR_EFFICIENCY", (HALF_DAY, 1, 0.4), r"efficiency: .*lowest reachable efficiency is 0\.5 "),
        ("PIA_FOR_EFFICIENCY", (HALF_DAY, 1, [0.3, 0.4]), "lowest reachable"),
        ("PIA_FOR_EFFICIENCY", ([1, "x"], 1, [0.8, 0.9]), "production: .*position 2"),
        ("LCOS", (300, 400, [1, 2], [1, 2, 3], 0.8, 10, 0), "do not pair up"),
        ("PIA_FOR_EFFICIENCY", (HALF_DAY, 1, 1), "endless"),
        ("PIA_FOR_EFFICIENCY", (HALF_DAY, [1, 1], 0.9), "production has 24 and supply has 2"),
        ("PIA_FOR_EFFICIENCY", ([0, 0], 1, 0.9), "production: Nothing is produced"),
        ("PIA_FOR_EFFICIENCY", (HALF_DAY, 0, 0.9), "supply: Nothing is supplied"),
        ("EFFICIENCY_FOR_PIA", (HALF_DAY, 1, 0.2), r"pia: .*least that can is 0\.25"),
        ("CRITICAL_DERIVATIVE", (48, 2, 1, 1), "equal"),
        ("CRITICAL_DERIVATIVE", (1, 2, 1, 2), "short-term technology is cheaper in both"),
        ("STORAGE_MIX", (LEVELS, [1, 2], [1]), "capital_costs has 2 and throughput_costs has 1"),
        ("FEASIBLE_BAND_THROUGHPUT", (LEVELS, [-1, -2]), "capacity: .*position 1 is -1"),
    ],
)
def test_clear_errors(name, arguments, words):
    with pytest.raises(InputError, match=words) as raised:
        getattr(f, name)(*arguments)
    assert f.STORAGE_XL_ERROR() == f"{name}: {raised.value}"


@pytest.mark.parametrize(
    ("name", "call", "good", "bad", "words"),
    [
        ("PIA_FOR_EFFICIENCY", lambda x: (HALF_DAY, 1, x), 0.85, 0.4, "lowest reachable efficiency is 0.5"),
        ("ENERGY_FOR_EFFICIENCY", lambda x: (HALF_DAY, 1, x), 0.85, 85, "For 85%, give 0.85"),
        ("EFFICIENCY_FOR_PIA", lambda x: (HALF_DAY, 1, x), 1, 0.2, "least that can is 0.25"),
        ("FEASIBLE_BAND_THROUGHPUT", lambda x: (LEVELS, x), 3, -1, "at least 0"),
        ("CYCLES_AT_CAPACITY", lambda x: (LEVELS, x), 3, None, "blank"),
        ("LCOS", lambda x: (300, 400, 4, x, 0.8, 10, 0.05), 100, "#DIV/0!", "the error #DIV/0!"),
    ],
)
def test_one_failing_element_of_a_range_loses_no_other(name, call, good, bad, words):
    function = getattr(f, name)
    alone = function(*call(good))
    (first, failed, last), *more = function(*call([[good, bad, good, None]]))
    assert (first, last, more) == (alone, alone, [])
    assert failed.startswith("#N/A") and words in failed and words in f.STORAGE_XL_ERROR()
    assert function(*call([bad, good, None])) == [[failed], [alone]]


cell = st.floats() | st.integers(-3, 30) | st.sampled_from([None, "", "x", "#N/A", True, 0.8, 1e-300, 5e-324, 1e59])
cells = cell | st.lists(cell, max_size=4) | st.lists(st.floats(-1, 9), min_size=24, max_size=24)


@pytest.mark.parametrize("name", CALLS)
@settings(max_examples=80)
@given(data=st.data())
def test_any_cells_give_plain_numbers_or_an_input_error(name, data):
    arguments = list(CALLS[name][0])
    for index in data.draw(st.sets(st.integers(0, len(arguments) - 1), min_size=1, max_size=2)):
        arguments[index] = data.draw(cells)
    try:
        assert is_plain(REGISTRY[name].function(*arguments))
    except InputError as error:
        assert f.STORAGE_XL_ERROR() == f"{name}: {error}"
