"""Inputs that had no effect, slips of unit, and data that cannot bear the answer."""

import re

import numpy as np
import pandas as pd
import pytest

import storage_xl
from storage_xl import InputError
from storage_xl.studies.mix.costs import TECHNOLOGIES
from tests.studies.every_input import silent_inputs
from tests.support import SUN, weather_weeks

WEEKS = weather_weeks(2)
LOAD, SOLAR, WIND = WEEKS.values()
BATTERY = {"name": "Battery", "price": 300, "power_price": 150, "life_years": 15, "efficiency": 0.8}
SOUND = {"load_kw": [1] * 24, "generation_kw": 6 * np.array(SUN * 365), "technologies": [BATTERY], "sweeps": False}
GIVEN = {
    "generation": {"load_kw": LOAD, "generation_kw": 25 * SOLAR + 10 * WIND},
    "scenarios": {"load_kw": LOAD, "profiles": {"solar": SOLAR, "wind": WIND}, "technologies": [BATTERY]},
    "no sweeps": {"load_kw": LOAD, "profiles": {"solar": SOLAR, "wind": WIND}, "sweeps": False, "technologies": []},
    "levels": {"levels_kwh": np.cumsum(LOAD - LOAD.mean())},
}
OTHER_VALUES = {
    **{"generation_price": 0.04, "time_limit_seconds": 1e-9},
    **{"round_trip": 0.9, "charge_limit": 12, "bin_size": 7, "diurnal_above": 60, "seasonal_up_to": 40},
    **{"currency": "EUR", "electricity_price": 0.1, "discount_rate": 0.1, "main_scenario": "Wind", "sweeps": False},
    **{"replace_profile": "wind", "replace_with": "flat", "step_hours": 0.5, "utc_offset_hours": 3},
    **{"load_kw": LOAD, "profiles": {"solar": WIND, "wind": SOLAR}, "scenarios": [("a", "flat", 1.05)]},
}


@pytest.mark.parametrize("given", GIVEN)
def test_every_input_counts_or_is_named(given):
    assert not silent_inputs("mix", GIVEN[given], OTHER_VALUES)


def warnings(**inputs):
    return storage_xl.run("mix", **SOUND | inputs).warnings


@pytest.mark.parametrize("rate", [1, 150, 1600])
def test_a_sound_run_has_no_warning_in_any_currency(rate):
    battery = BATTERY | {"price": 300 * rate, "power_price": 150 * rate}
    assert not warnings(technologies=[battery], electricity_price=0.05 * rate)


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"discount_rate": 1}, "discount_rate is 1, which means 100%"),
        ({"electricity_price": 50}, "electricity_price looks about .* too high"),
        ({"electricity_price": 5}, "electricity_price looks about .* too high"),
        ({"technologies": [BATTERY | {"price": 0.3}]}, "the price of Battery looks about .* too low"),
        ({"technologies": [BATTERY | {"life_years": None}]}, "Battery has no life_years"),
        ({"technologies": [BATTERY | {"life_years": 6000}]}, "life_years is 6,000 years.*cycles"),
        ({"technologies": [BATTERY | {"running_cost": 3}]}, "running_cost of Battery"),
        ({"technologies": [BATTERY, TECHNOLOGIES.default[3] | {"price": 60}]}, "Pumped hydro .* had no effect"),
        ({"generation_kw": 1000 * SOUND["generation_kw"]}, "generation_kw makes .* Is it in W"),
        ({"charge_limit": 4000}, "charge_limit .* had no effect. Is it in W"),
        ({"bin_size": 1000}, "bin_size .* Is it in Wh"),
        ({"diurnal_above": 3}, "diurnal_above .* cycles a day"),
        ({"generation_kw": SOUND["generation_kw"][:168]}, "7 days of generation"),
        ({"generation_kw": np.resize(SOUND["generation_kw"], 24 * 500)}, "no whole number of years"),
        ({"generation_kw": [3, 0] * 183, "load_kw": [1] * 366, "step_hours": 24}, "Steps of 24 hours"),
        ({"generation_kw": [3, 0] * 292, "load_kw": [1] * 584, "step_hours": 15}, "For 15 minutes enter 0.25"),
        ({"load_kw": [1, 2] * 12, "scenarios": [("a", "flat", 1.1)]}, "generation_kw had no effect on the answer"),
    ],
)
def test_a_slip_gets_its_warning(inputs, message):
    assert any(re.search(message, warning) for warning in warnings(**inputs))


def test_a_time_zone_counts_with_data_that_state_theirs():
    times = pd.date_range("2023-01-01", periods=8760, freq="h", tz="UTC")
    assert not warnings(generation_kw=pd.Series(SOUND["generation_kw"], times), utc_offset_hours=2)


@pytest.mark.parametrize("heading", ["load_kw", "levels_kwh"])
def test_a_profiles_heading_never_stands_for_another_sheet(heading):
    def storage_kwh(name):
        given = {"load_kw": LOAD, "profiles": {name: SOLAR}, "scenarios": [("a", name, 1.5)], "sweeps": False}
        return storage_xl.run("mix", **given).summary["storage_kwh"]

    assert storage_kwh(heading) == storage_kwh("solar")
    with pytest.raises(InputError, match="Rename that column"):
        storage_xl.run("mix", **GIVEN["generation"], profiles={"generation": SOLAR})


def test_todays_example_warns_only_that_it_is_one(tmp_path):
    results = storage_xl.run(storage_xl.new("mix", tmp_path / "today.xlsx", example="today"), sweeps=False)
    assert [warning.partition(":")[0] for warning in results.warnings] == ["This is an example"]
    mix = results.tables["least_cost_mix"].set_index("technology")
    assert list(mix.index[mix["capacity_kwh"] > 0]) == ["Lithium iron phosphate", "Hydrogen in a tank"]
    assert results.tables["mix"]["capital"][0] == pytest.approx(353 * (0.06 / (1 - 1.06**-16) + 0.002))


def test_the_plain_example_warns_first_that_it_is_one_and_takes_a_heading():
    results = storage_xl.run("mix", sweeps=False, technologies=[], project_name="Island", client="Council")
    assert results.warnings[0].startswith("This is an example")
    assert "Island" in results._repr_html_() and "Council" in results._repr_html_()
