"""An input that was changed either moves the answer or is named in a warning."""

import re

import numpy as np
import pytest

import storage_xl
from storage_xl import InputError
from storage_xl.declare import Choice, Flag, Number
from storage_xl.series import example_weather
from storage_xl.studies import get_study
from tests.support import fixed, weather_weeks

SCALARS = get_study("offgrid").scalars
WEEK = weather_weeks(1)
WEATHER = example_weather("greensboro").iloc[3000:3168]
SIZES = fixed(pv=12, wind=6, battery=30, generator=8) | {"max_unmet_fraction": 0.9}
PLANTS = {
    "ready series": WEEK | SIZES,
    "weather": {"load_kw": WEEK["load_kw"], "weather": WEATHER, "wind_data_height_m": 10, "shear_exponent": 0.5}
    | SIZES,
    "generator alone": WEEK | fixed(generator=15) | {"max_unmet_fraction": 0.9, "generator_min_load": 0.4},
}
# A bound, or a limit, that this plant is well within. A life that another life ends first.
SLACK = re.compile(
    r"_(min|max|unit)_size|^(max|min)_|peak_load_kw|reliability_over|cut_out_speed|battery_life_(years|cycles|model)"
    r"|generator_life_years|_(dis)?charge_rate|reserve_"
)
# A set that never stops has no starts. An ideal inverter makes one bus of the two.
SLACK_IN = {"generator alone": {"generator_min_run_hours", "generator_start_cost"}}
ONE_BUS = {"dc_load_share"}
# These ask for more tables, head the report or say how a file is read; each has its own tests.
NOT_OF_THE_PLANT = re.compile(r"^explore_|_data_(column|unit|sheet|rows|columns)|date_order|example|method|step_hours")


def other_value(scalar):
    if isinstance(scalar, Flag):
        return not scalar.default
    if isinstance(scalar, Choice):
        return next(option for option in scalar.options if option != scalar.default)
    if scalar.whole:
        return int(scalar.default or 0) + 2
    return 0.8 * scalar.default if scalar.default else min(0.15 * (scalar.maximum or 20), 20)


def figures(results):
    """Every number, but for the start in the first step, and units of what is not bought."""
    numbers = {key: value for key, value in results.summary.items() if not isinstance(value, str)}
    del numbers["generator_starts"]
    return {key: value for key, value in numbers.items() if value or not key.endswith("_units")}


@pytest.mark.parametrize("plant", PLANTS)
def test_every_input_counts_or_is_named(plant):
    given = PLANTS[plant]
    before, silent, wrongly_named = figures(storage_xl.run("offgrid", **given)), [], []
    for name, scalar in SCALARS.items():
        if name in given or not isinstance(scalar, Number | Choice | Flag) or NOT_OF_THE_PLANT.search(name):
            continue
        try:
            results = storage_xl.run("offgrid", **given, **{name: other_value(scalar)})
        except InputError:
            continue
        named = any(
            "had no effect" in warning and re.search(rf"\b{name}\b", warning.partition("had no")[0])
            for warning in results.warnings
        )
        is_same = figures(results) == pytest.approx(before, rel=1e-9)
        if named and not is_same:
            wrongly_named.append(name)
        if is_same and not named and not SLACK.search(name) and name not in ONE_BUS | SLACK_IN.get(plant, set()):
            silent.append(name)
    assert not silent and not wrongly_named, f"not named: {silent}; wrongly named: {wrongly_named}"


def test_a_dc_load_counts_beside_an_inverter_that_is_not_ideal():
    given = PLANTS["ready series"] | {"converter_efficiency": 0.9}
    assert figures(storage_xl.run("offgrid", **given, dc_load_share=0.5)) != figures(storage_xl.run("offgrid", **given))


def unused(**inputs):
    return [warning for warning in storage_xl.run("offgrid", **inputs).warnings if "had no effect" in warning]


def test_inputs_that_lack_the_same_thing_share_one_warning():
    assert unused(**WEEK, wind_max_size=0, hub_height_m=80, wind_price=1) == [
        "wind_price, hub_height_m and wind_output_per_kw had no effect on this run. To make them count, raise or "
        "clear wind_max_size."
    ]


def test_coordinates_over_the_examples_weather_are_not_dropped_in_silence():
    (warning,) = unused(latitude=-1.3, longitude=36.8, **fixed(pv=1, generator=50))
    assert warning.startswith("latitude and longitude had no effect") and "Get weather" in warning


def test_an_input_that_counts_in_a_case_or_a_quote_is_not_named():
    given = {
        "load_kw": [1] * 24,
        "pv_max_size": 0,
        "battery_max_size": 0,
        "wind_max_size": 0,
        "wind_speed_m_s": np.full(24, 6.0),
        "hub_height_m": 80,
    }
    assert unused(**given)
    assert not unused(**given, sensitivity={"wind_max_size": [0, 10]})
    assert not unused(**given, designs=[{"name": "A", "wind_kw": 10, "generator_kw": 1}])
    assert unused(**WEEK, sensitivity={"cycle_charging_soc": [0.8]})


def test_a_starting_points_own_values_are_not_named():
    assert not unused(example="clinic", generator_max_size=0, compare_generator_only=False)


def test_a_unit_for_numbers_that_were_never_read_is_named():
    assert unused(**WEEK, load_data_unit="W")[0].startswith("load_data_unit had no effect")
