"""A grid beside the other kinds of equipment."""

import numpy as np
import pytest

import storage_xl
from tests.support import SUN, fixed

HOUR = np.arange(8760) % 24
FLAT = {"load_kw": [2.0] * 24, "grid_import_kw": 20, "grid_price": 0.1}
CUT = {"grid_schedule": [{"from_hour": 18, "to_hour": 22}]}
TANK = {
    "name": "Tank",
    "kwh": 20,
    "charge_kw": 2,
    "discharge_kw": 3,
    "charge_efficiency": 0.8,
    "discharge_efficiency": 0.5,
}
SPOT = {"spot_price": 0.1 + 0.1 * np.cos((HOUR - 19) * np.pi / 6), "spot_sell_factor": 1, "grid_export_kw": 20}


def run(**inputs):
    return storage_xl.run("offgrid", **inputs)


@pytest.mark.parametrize("battery_kwh", [0, 2])
def test_a_store_is_charged_from_the_grid_for_its_outages(battery_kwh):
    results = run(**FLAT, **CUT, **fixed(battery=battery_kwh), stores=[TANK])
    by_battery = battery_kwh * 0.9 * 0.95
    assert results.summary["unmet_fraction"] == 0
    assert results.summary["grid_bought_kwh"] == pytest.approx(
        365 * (40 + by_battery / 0.95**2 + (8 - by_battery) / 0.4)
    )
    assert results.summary["survival_least_hours"] > 0


def test_on_a_firm_grid_a_store_serves_the_load_from_a_surplus():
    net_kw = 2 - 4 * np.array(SUN)
    summary = run(**FLAT, pv_output_per_kw=SUN * 365, **fixed(pv=4), stores=[TANK]).summary
    assert summary["grid_bought_kwh"] == pytest.approx(365 * (net_kw.clip(0).sum() + 0.4 * net_kw.clip(max=0).sum()))


def test_the_cheapest_of_unlike_sets_runs_in_outages_only():
    sets = [{"name": name, "kw": kw, "owned": True} for name, kw in (("Large", 10), ("Small", 3))]
    results = run(**FLAT, **CUT, **fixed(), generators=sets)
    assert results.summary["generator_hours"] == 4 * 365
    assert results.summary["fuel_used"] == pytest.approx(4 * 365 * (2 * 0.24 + 3 * 0.08))
    assert results.summary["grid_saving"] == 0


@pytest.mark.parametrize(
    "inputs",
    [
        {"dc_load_share": 0.5, "converter_efficiency": 0.9},
        {"converter_idle_share": 0.02, "converter_price": 100},
        {"battery_model": "kinetic"},
    ],
)
def test_the_search_provides_for_scheduled_cuts(inputs):
    only_a_battery = {"pv_max_size": 0, "wind_max_size": 0, "generator_max_size": 0}
    summary = run(**FLAT, **CUT, **only_a_battery, **inputs).summary
    assert summary["unmet_fraction"] == 0
    assert 8 / 0.9 / 0.95 < summary["battery_kwh"] < 16


def test_the_grid_carries_a_dc_load_and_the_idle_draw_through_the_rectifier():
    converter = {"converter_min_size": 5, "converter_max_size": 5, "converter_idle_share": 0.02}
    summary = run(**FLAT, **fixed(battery=1), **converter, dc_load_share=0.5, converter_efficiency=0.9).summary
    assert summary["grid_bought_kwh"] == pytest.approx(8760 * (1 + 1.1 / 0.9))


@pytest.mark.parametrize(
    "inputs",
    [
        {"battery_model": "kinetic"},
        {"dc_load_share": 0.3, "pv_coupling": "dc", "converter_efficiency": 0.95},
        {"deferrable_kwh_per_day": 6, "deferrable_storage_kwh": 3},
        {"stores": [TANK], **CUT},
        {"pv_arrays": [{"name": "Shed", "kw": 2}], "battery_life_model": "rainflow"},
    ],
)
def test_the_daily_plan_saves_and_its_steps_add_up_to_the_bill(inputs):
    site = FLAT | SPOT | inputs | {"battery_may_export": True, "battery_price": 100}
    results, without = (run(**site, **fixed(pv=4, battery=kwh)) for kwh in (12, 0.001))
    assert results.tables["bills"].total.sum() == pytest.approx(results.summary["grid_bill"])
    assert results.summary["grid_bill"] < without.summary["grid_bill"] - 300


def test_a_plant_in_phases_is_measured_against_each_years_bill():
    inputs = FLAT | {"grid_price": 0.4, "pv_output_per_kw": SUN * 365, "load_growth": 0.1, "project_years": 10}
    results = run(**inputs, build_years="1, 6", wind_max_size=0, battery_max_size=0, generator_max_size=0)
    bills = 0.4 * 2 * 8760 * 1.1 ** np.arange(10) @ 1.06 ** -np.arange(1.0, 11)
    assert results.tables["phases"].pv_kw.min() > 0
    assert results.summary["grid_only_net_present_cost"] == pytest.approx(bills)
    assert results.summary["grid_saving"] == pytest.approx(bills - results.summary["net_present_cost"])
