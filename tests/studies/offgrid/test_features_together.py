"""Answers where two features meet, against values that can be worked out by hand or said in another way."""

import pytest

import storage_xl
from tests.support import SUN, fixed

SITE = {"load_kw": [1] * 24, "pv_output_per_kw": SUN, "wind_max_size": 0}


def summary(**keywords):
    return storage_xl.run("offgrid", **SITE | keywords).summary


def test_a_plant_tried_by_hand_has_the_baseline_of_the_same_quote():
    sizes = {"pv_kw": 4, "battery_kwh": 10, "generator_kw": 2}
    tried = summary(compare_generator_only=True, **{f"try_{name}": size for name, size in sizes.items()})
    quoted = summary(compare_generator_only=True, method="evaluate", designs=[{"name": "Vendor", **sizes}])
    assert tried["generator_only_kw"] == pytest.approx(1, rel=1e-3)
    assert tried["saving"] == pytest.approx(quoted["saving"]) and tried["saving"] > 1000


def test_an_example_that_is_not_used_is_not_listed_as_read(tmp_path):
    book = storage_xl.new("offgrid", tmp_path / "site.xlsx", appliances=[("Lamp", 1, 100)], **fixed(generator=1))
    assert not [note for note in storage_xl.run(book).notes if ": Read " in note]


@pytest.mark.parametrize(("price", "is_warned"), [(None, True), (350, False)])
def test_a_store_at_the_batterys_price_is_said_to_be_flattered(price, is_warned):
    store = {"name": "Bank", "kwh": 20, "charge_kw": 3, "discharge_kw": 1, "price": price}
    warnings = storage_xl.run("offgrid", **SITE | fixed(pv=5), stores=[store]).warnings
    assert any("takes the battery's price" in warning for warning in warnings) == is_warned


PHASED = {"generator_max_size": 0, "load_growth": 0.08, "project_years": 6, "build_years": "1, 3, 5"}


def test_a_scenario_keeps_the_phases_that_fall_within_its_project():
    scenarios = [
        {"name": "Priced inverter", "keep_plant": True, "converter_price": 1e-6},
        {"name": "Shorter", "project_years": 4},
    ]
    results = storage_xl.run("offgrid", **SITE | PHASED, scenarios=scenarios)
    shorter = summary(**PHASED | {"project_years": 4, "build_years": "1, 3"})
    costs = [each["net_present_cost"] for each in (results.summary, shorter)]
    assert results.tables["scenarios"]["net_present_cost"].tolist() == pytest.approx(costs)
    assert results.tables["scenarios"]["meets_limits"].all()


GRID = {"grid_import_kw": 9, "grid_price": 0.2}


def test_a_saving_that_rests_on_salvage_says_so():
    answer = repr(storage_xl.run("offgrid", **SITE | GRID | fixed(pv=1), project_years=2))
    assert "does not pay back in cash within the project. With its value at the end" in answer and " less in" in answer


def test_a_meters_renewable_fraction_says_what_it_leaves_out():
    export_kw = [2.0 * (sun > 0.5) for sun in SUN]
    meter = {"load_kw": [1.0 * (not kw) for kw in export_kw], "meter_export_kw": export_kw}
    answer = repr(storage_xl.run("offgrid", **meter | GRID | fixed()))
    assert "without the PV that is used before it reaches the meter" in answer


def test_new_customers_do_not_multiply_the_peak_of_an_appliance():
    homes = {"name": "Homes", "count": 24, "final_count": 72, "kwh_per_day": 1, "shape": "flat"}
    mill = {"name": "Mill", "watts": 10_000, "hours_per_day": 1}
    given = fixed() | {"generator_max_size": None, "project_years": 3}
    found = storage_xl.run("offgrid", customers=[homes], appliances=[mill], **given).summary
    assert found["generator_kw"] == pytest.approx(10 + 3, rel=1e-3)
