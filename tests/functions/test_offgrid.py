import numpy as np
import pytest

import storage_xl
from storage_xl import InputError
from storage_xl.functions import OFFGRID, STORAGE_XL_ERROR
from storage_xl.functions.cells import COM_ERRORS
from tests.support import BREEZE, SUN, SUNNY_DAY, fixed

LOAD = SUNNY_DAY["load_kw"]
KEYS = ["pv_kw", "wind_kw", "battery_kwh", "generator_kw", "cost_of_energy", "dispatch"]
A_PLANT = fixed(pv=10, battery=20, generator=9)


def test_the_answer_is_the_studys():
    settings = {"fuel_price": 0.4, "battery_preset": "lead acid", "battery_life_cycles": None}
    summary = storage_xl.run("offgrid", **SUNNY_DAY, **settings).summary
    assert OFFGRID(LOAD, SUN, BREEZE, settings, KEYS) == [[summary[key]] for key in KEYS]


@pytest.mark.parametrize("example", [None, "island"])
def test_no_wind_series_is_no_wind(example):
    free_wind = {"wind_price": 1, "wind_unit_size": 0, "example": example}
    wind_kw, warnings = OFFGRID(LOAD, SUN, None, free_wind, [["wind_kw", "warnings"]])[0]
    assert wind_kw == 0 and "example's" not in warnings
    assert "no wind data" in OFFGRID(LOAD, SUN, None, free_wind, "warnings")
    wanted = storage_xl.run("offgrid", **SUNNY_DAY, wind_max_size=0).summary["cost_of_energy"]
    assert OFFGRID(LOAD, SUN, keys="cost_of_energy") == wanted


@pytest.mark.parametrize(
    "settings",
    [
        [["currency", "EUR"], ["dispatch", "Cycle charging"]],
        [["currency", "dispatch"], ["EUR", "cycle_charging"]],
        [[" Currency", None, "dispatch"], ["EUR", "", "cycle_charging"]],
        [["currency", "EUR"], ["", None], ["dispatch", "cycle_charging"], ["pv_max_size", ""], [None, None]],
        np.array([["currency", "EUR"], ["dispatch", "cycle_charging"]]),
    ],
)
def test_settings_are_two_columns_or_two_rows(settings):
    assert OFFGRID(LOAD, SUN, None, settings, [["currency", "dispatch", None]]) == [["EUR", "cycle_charging"]]


def test_the_labelled_output_shows_the_warnings():
    rows = OFFGRID(LOAD, SUN, settings=A_PLANT | {"currency": "EUR"})
    figures = dict(rows)
    assert (figures["Solar PV, kW"], figures["Battery, kWh"], figures["Warnings"]) == (10, 20, 1)
    assert 0.1 < figures["Levelised cost of energy (LCOE), EUR per kWh"] < 1
    told = " ".join(text for _, text in rows[11:])
    assert told == OFFGRID(LOAD, SUN, None, A_PLANT, "warnings") and "1 day of sun" in told


def test_a_sound_run_has_no_warning():
    rows = OFFGRID(LOAD, SUN * 365, settings={"generator_max_size": 0})
    assert rows[-1] == ["Warnings", 0]


def test_no_text_in_an_array_is_too_long_for_excel():
    slips = A_PLANT | {"discount_rate": 1, "pv_price": 1.2, "hub_height_m": 80}
    assert len(OFFGRID(LOAD, SUN, None, slips, "warnings")) > 255
    for keys in (None, ["pv_kw", "warnings"]):
        assert max(len(str(cell)) for row in OFFGRID(LOAD, SUN, None, slips, keys) for cell in row) <= 255


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"load": [1, None, 1]}, "load: The value at position 2 is blank"),
        ({"pv_per_kw": [0, 500] * 12}, "pv_per_kw: .*value 2, is 500"),
        ({"settings": [["fuel_price", 1], ["fuel_prise", 1]]}, "settings: Row 2: .*Did you mean fuel_price"),
        ({"settings": [["pv_price", "fuel_price"], [900, "dear"]]}, "settings: Column 2, fuel_price: .*'dear'"),
        ({"settings": [["fuel_price", None]]}, "settings: Row 1, fuel_price: .*blank"),
        ({"settings": [["fuel_price", min(COM_ERRORS)]]}, "Row 1, fuel_price: .*#NULL!"),
        ({"settings": [["fuel_price", 1], ["fuel_price", 2]]}, "Row 2: fuel_price is in row 1 too"),
        ({"settings": [["fuel_price", 1], [None, 2]]}, "Row 2: There is a value with no name"),
        ({"settings": [["weather", "site.epw"]]}, "Row 1: weather is a series"),
        ({"settings": [["fuel_price", 1, "$"]]}, "1 row and 3 columns. Give two columns or two rows"),
        ({"keys": ["battery_kw", "pv"]}, "keys: The value at position 1 .*Did you mean battery_kwh"),
        ({"keys": ["pv_kw", None, "wind_kw"]}, "keys: The value at position 2 is blank"),
        ({"keys": [["pv_kw"] * 2] * 2}, "keys: This range has 2 rows and 2 columns"),
    ],
)
def test_an_error_names_its_position(given, message):
    with pytest.raises(InputError, match=message):
        OFFGRID(**{"load": LOAD, "pv_per_kw": SUN, "settings": A_PLANT} | given)
    assert STORAGE_XL_ERROR().startswith("OFFGRID: ")


def test_an_argument_skipped_in_calc_arrives_as_zero():
    assert OFFGRID(LOAD, SUN, 0.0, 0.0, 0.0) == OFFGRID(LOAD, SUN)
