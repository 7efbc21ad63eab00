"""A sound run has no warning. An input without effect, a slip of scale or too short a period has one."""

import re

import pandas as pd
import pytest

import storage_xl
from storage_xl import InputError
from storage_xl.studies import get_study
from storage_xl.studies.regions.tables import STORAGE
from tests.studies.regions.cases import LINE, OWN, REGIONS, SINES, measured, run

BY_HAND = {"method": "estimate", "compare_methods": False}
BATTERY, HYDROGEN = STORAGE.default
LOSSLESS = BATTERY | {"charge_efficiency": 1, "discharge_efficiency": 1}
CHANGES = {
    "method": "estimate",
    "losses": False,
    "allow_lines": False,
    "compare_methods": False,
    "cost_basis": "annualised",
    "discount_rate": 0.08,
    "step_hours": 2,
    "optimise_step_hours": 3,
    "time_limit_seconds": 500,
    "profiles": measured(48)["profiles"],
    "regions": [REGIONS[0] | {"load_kw": 5000}, REGIONS[1]],
    "sources": [SINES[0] | {"cost_per_kw": 1000}, SINES[1]],
    "storage": [BATTERY | {"energy_cost_per_kwh": 100}],
    "lines": [LINE | {"length_km": 40}],
}
SETTINGS = {
    "plain": {},
    "by hand": BY_HAND,
    "annualised": {"cost_basis": "annualised"},
    "no lines allowed": {"allow_lines": False},
    "no lines or losses": {"lines": [], "storage": [LOSSLESS]},
}


def test_the_untouched_template_says_first_that_it_is_an_example():
    (warning,) = storage_xl.run("regions").warnings
    assert warning.startswith("This is an example")


@pytest.mark.parametrize("currency", [1, 160, 1700])
def test_a_sound_run_has_no_warning_in_any_currency(currency):
    def priced(rows):
        return [{key: value * currency if "cost" in key else value for key, value in row.items()} for row in rows]

    year = measured(8760)
    tables = {"sources": priced(year["sources"]), "storage": priced(STORAGE.default), "lines": priced([LINE])}
    assert run(**year | tables | BY_HAND).warnings == []


def test_every_input_has_a_change_to_try():
    assert set(get_study("regions").names) - set(CHANGES) == {
        "project_name",
        "client",
        "author",
        "logo",
        "revision",
        "currency",
        "example",
    }


@pytest.mark.parametrize("setting", SETTINGS)
def test_every_input_counts_or_is_named(setting):
    given = SETTINGS[setting]
    before = run(**given).summary
    for name in CHANGES.keys() - given.keys():
        results = run(**given, **{name: CHANGES[name]})
        is_named = any(re.search(rf"\b{name}\b.* had no effect", warning) for warning in results.warnings)
        is_slack = name == "time_limit_seconds" and given is not BY_HAND
        assert is_named == (results.summary == before and not is_slack), name


@pytest.mark.parametrize(
    ("changes", "warning"),
    [
        ({"storage": [BATTERY | {"life_years": 10}]}, "life_years of storage had no effect.*annualised"),
        ({"losses": False, "lines": [LINE | {"loss": 0.03}]}, "loss of lines had no effect.*set losses to yes"),
        ({"regions": [REGIONS[0] | {"load_delay_hours": 6}, REGIONS[1]]}, "load_delay_hours had no effect"),
        ({"cost_basis": "annualised", "discount_rate": 1}, "which means 100%"),
        ({"sources": [SINES[0], SINES[1] | {"cost_per_kw": 0.7}]}, "cost_per_kw of PV in Hills.*too low.*per watt"),
        ({"lines": [LINE | {"cost_per_kw_km": 1500}]}, "cost_per_kw_km of Coast to Hills.*too high"),
        ({"storage": [BATTERY | {"energy_cost_per_kwh": 200_000}]}, "cost of battery.*too high"),
        ({"storage": [BATTERY | {"energy_cost_per_kwh": 0.2}]}, "energy_cost_per_kwh of battery.*per watt"),
        ({"storage": [HYDROGEN | {"power_cost_per_kw": 0.75}]}, "hydrogen.*per watt"),
        ({"storage": [BATTERY | {"charge_efficiency": 0.1}]}, "Is it the loss"),
        ({"lines": [LINE | {"loss": 0.9}]}, "Is it the efficiency"),
        ({"lines": [LINE | {"length_km": 8000}]}, "in metres"),
        ({"lines": [LINE | {"max_kw": 2}]}, "max_kw of the line Coast to Hills is tiny"),
        ({"regions": [REGIONS[0] | {"load_kw": 4}, REGIONS[1]]}, "Hills is 1,500 times that of Coast.*MW or GW"),
        ({"regions": [row | {"load_kw": 5} for row in REGIONS]}, "little for 80 km of line.*MW or GW"),
        ({"sources": [SINES[0], SINES[1] | {"period_hours": 1}]}, "Is it in days"),
        (measured(168), "7 days of profiles.*misses the seasons"),
        (measured(12_000), "no whole number of years"),
        (measured(365) | {"step_hours": 24}, "one value for each 24 hours"),
    ],
)
def test_a_slip_gets_one_warning(changes, warning):
    (found,) = run(**changes | BY_HAND).warnings
    assert re.search(warning, found)


def test_an_output_that_is_not_per_kw_is_refused_or_doubted():
    year = measured(8760)
    with pytest.raises(InputError, match="must be output per kW installed"):
        run(**year | {"profiles": {name: 100 * values for name, values in year["profiles"].items()}})
    year["profiles"]["sun"] /= 1000
    (warning,) = run(**year | BY_HAND).warnings
    assert "Is 'sun' in MW" in warning


def test_dated_profiles_are_put_in_order_as_in_every_study():
    week = measured(168)
    dated = pd.DataFrame(week["profiles"], index=pd.date_range("2023-06-01", periods=168, freq="h"))
    forwards, backwards = (run(**week | BY_HAND | {"profiles": rows}) for rows in (dated, dated[::-1]))
    assert backwards.tables["dispatch"].equals(forwards.tables["dispatch"])
    with pytest.raises(InputError, match="no value for 2023-06-01 05:00"):
        run(**week | {"profiles": dated.drop(dated.index[5])})


def test_the_project_and_client_head_the_results_and_choices_are_taken_as_words():
    results = storage_xl.run("regions", **OWN, project_name="Bay", client="Co-op", cost_basis="Annualised cost")
    assert results.summary["cost_basis"] == "annualised"
    assert "Bay" in results._repr_html_() and "Co-op" in results._repr_html_()


@pytest.mark.parametrize(
    ("heading", "scale", "kw"),
    [
        ("load_mw", None, 4000),
        ("Load (GW)", None, 4e6),
        ("Demand [MWh]", None, 8000),
        ("load", None, 4),
        ("load_mw", 1, 4),
    ],
)
def test_a_blank_scale_follows_the_unit_in_the_heading(heading, scale, kw):
    region = {"name": "Coast", "load_profile": heading, "load_profile_scale": scale}
    given = {"regions": [region], "sources": SINES[:1], "lines": [], "profiles": {heading: [4] * 96}, "step_hours": 0.5}
    assert run(**given | BY_HAND).tables["dispatch"]["load_kw Coast"][0] == pytest.approx(kw)


@pytest.mark.parametrize("cavern", [{"name": "hydrogen cavern"}, HYDROGEN | {"energy_cost_per_kwh": 0.35}])
def test_a_caverns_price_is_no_slip(cavern):
    assert run(storage=[BATTERY, cavern], **BY_HAND).warnings == []


def test_todays_example_warns_only_that_it_is_one():
    (warning,) = storage_xl.run("regions", example="today", **BY_HAND).warnings
    assert warning.startswith("This is an example")
