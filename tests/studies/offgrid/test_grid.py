"""The study with a grid: closed forms, SAM's bills, the linear programme's savings, and messages."""

import json

import numpy as np
import pandas as pd
import pytest

import storage_xl
from storage_xl import InputError
from tests.support import SUN, SUNNY_DAY, fixed

EVENING = {"from_hour": 18, "to_hour": 22}
FLAT = {"load_kw": [2.0] * 24, "grid_import_kw": 20, "grid_price": 0.1}
ONLY_A_BATTERY = {"pv_max_size": 0, "wind_max_size": 0, "generator_max_size": 0}
BATTERY = {"battery_charge_efficiency": 0.9, "battery_discharge_efficiency": 0.8, "battery_min_soc": 0.25}
SUNNY = {**FLAT, "pv_output_per_kw": SUN * 365}
NO_WIND = {"wind_max_size": 0}
ANNUITY = (1 - 1.06**-25) / 0.06


def run(**inputs):
    return storage_xl.run("offgrid", **inputs)


@pytest.mark.parametrize(
    ("changes", "share"),
    [
        ({}, 1.0),
        ({"critical_load_share": 0.5}, 0.5),
        ({"converter_efficiency": 0.9}, 1 / 0.9),
        ({"load_growth": 0.05, "project_years": 3}, 1.05**2),
        ({"load_kw": [2.0] * 96, "step_hours": 0.25}, 1.0),
        ({"grid_schedule": [], "grid_available": [1] * 18 + [0] * 4 + [1] * 2}, 1.0),
        ({"grid_schedule": [], "grid_outages_per_year": 3, "grid_outage_hours": 4}, 1.0),
    ],
)
def test_a_flat_load_needs_the_energy_of_its_outage(changes, share):
    results = run(**{**FLAT, **ONLY_A_BATTERY, **BATTERY, "grid_schedule": [EVENING], **changes})
    assert results.summary["battery_kwh"] == pytest.approx(share * 8 / 0.8 / 0.75, rel=1e-3)
    assert results.summary["unmet_fraction"] == 0
    assert results.summary["renewable_share"] == 0
    assert not results.warnings


def test_load_shedding_is_compared_with_the_grid_alone_and_a_generator():
    inputs = {"grid_schedule": [EVENING], "grid_connection_cost": 100, "battery_charge_rate": 0.5}
    results = run(**FLAT, **fixed(battery=15), **BATTERY, **inputs)
    summary, options = results.summary, results.tables["backup_options"]
    assert summary["grid_bill_without_plant"] == pytest.approx(365 * 40 * 0.1)
    assert summary["grid_bill"] == pytest.approx(365 * (40 + 8 / 0.72) * 0.1)
    assert options.net_present_cost[0] == pytest.approx(100 + 1460 * ANNUITY)
    assert options.unmet_fraction.tolist() == pytest.approx([1 / 6, 0, 0])
    assert options.fuel_used[1] == pytest.approx(1460 * 2 * (0.24 + 0.08))
    # Full, it holds 9 kWh: four hours. Of the 20 starts only 23:00 finds less: 1 + 7.5 × 0.72 kWh.
    survival = results.tables["survival"].survival
    assert survival[:5].tolist() == pytest.approx([1, 1, 1, 19 / 20, 0])


def test_a_weak_line_needs_the_energy_above_it():
    inputs = FLAT | {"load_kw": [2.0] * 18 + [5.0] * 4 + [2.0] * 2, "grid_import_kw": 3}
    summary = run(**inputs, **ONLY_A_BATTERY, **BATTERY).summary
    assert summary["battery_kwh"] == pytest.approx(8 / 0.8 / 0.75, rel=1e-3)
    assert summary["grid_peak_kw"] == pytest.approx(3)


@pytest.mark.parametrize("never", [{"grid_available": [0] * 24}, {"grid_schedule": [{"from_hour": 0, "to_hour": 24}]}])
def test_a_grid_that_is_never_on_gives_the_off_grid_answer(never):
    alone, beside = run(**SUNNY_DAY).summary, run(**SUNNY_DAY, grid_import_kw=50, grid_price=0.1, **never).summary
    numbers = {key: value for key, value in alone.items() if not isinstance(value, str)}
    assert {key: beside[key] for key in numbers} == pytest.approx(numbers, rel=1e-9, abs=1e-9)


def test_no_dear_power_is_bought_that_the_battery_could_give():
    load_kw = np.random.default_rng(0).uniform(1, 3, 8760)
    is_dear = np.isin(np.arange(8760) % 24, range(18, 22))
    results = run(**FLAT | {"load_kw": load_kw}, **fixed(battery=25), **BATTERY, tariff=[{**EVENING, "price": 0.4}])
    steps = results.tables["dispatch"]
    assert steps.bought_kw[is_dear].max() < 1e-9
    # In cheap hours it gives only what a new month's lower level frees.
    assert steps.discharge_kw[~is_dear & (steps.time.dt.day > 1)].max() < 1e-9
    least_bill = 0.1 * (load_kw[~is_dear].sum() + load_kw[is_dear].sum() / 0.72)
    assert results.summary["grid_bill"] == pytest.approx(least_bill, rel=1e-3)


def test_the_rule_is_one_that_an_installer_could_set():
    results = run(**FLAT, **fixed(battery=20), **BATTERY, tariff=[{**EVENING, "price": 0.4}])
    assert "keep the battery at 75% from 00:00, 25% from 18:00 and 75% from 22:00 (each day)" in str(results)
    assert results.tables["timer"]["state_of_charge"].tolist() == [0.75, 0.25, 0.75]


@pytest.mark.parametrize(
    "inputs",
    [
        {"tariff": [{**EVENING, "price": 0.13}]},
        {"grid_metering": "net_metering", "grid_export_kw": 50},
        {"grid_export_price": 0.09, "grid_export_kw": 50},
    ],
)
def test_the_battery_rests_where_its_losses_outweigh_the_gain(inputs):
    pv = 5 * ("grid_export_kw" in inputs)
    assert run(**SUNNY, **fixed(pv=pv, battery=20), **BATTERY, **inputs).summary["battery_discharge_kwh"] < 1e-6


def test_the_cap_is_the_lowest_that_the_battery_can_hold():
    inputs = FLAT | {"load_kw": [2.0] * 18 + [6.0] * 4 + [2.0] * 2, "demand_charges": [{"price_per_kw": 30}]}
    results = run(**inputs, **fixed(battery=10), **BATTERY)
    assert results.tables["bills"].demand.tolist() == pytest.approx([30 * (6 - 10 * 0.75 * 0.8 / 4)] * 12, rel=2e-3)


def test_the_charge_for_backup_is_kept_and_restored():
    inputs = {"backup_soc": 0.6, "grid_outages_per_year": 20, "grid_outage_hours": 3, "max_unmet_fraction": 0.1}
    steps = run(**SUNNY | {"tariff": [{**EVENING, "price": 0.4}]}, **fixed(pv=6, battery=12), **inputs).tables[
        "dispatch"
    ]
    below = steps.state_of_charge.to_numpy() < 0.6 - 1e-9
    assert 0 < below.sum() <= 20 * 4
    assert steps.state_of_charge.median() < 1


def test_what_is_bought_is_not_renewable():
    results = run(**SUNNY, **fixed(pv=2))
    assert results.summary["renewable_share"] == pytest.approx(2 * sum(SUN) / 48)
    assert results.summary["grid_bought_kwh"] == pytest.approx(365 * (48 - 2 * sum(SUN)))


def test_the_saving_and_payback_reach_the_finance_figures():
    summary = run(**SUNNY | {"grid_price": 0.3}, **fixed(pv=2), pv_price=1000, pv_fixed_om=10).summary
    saved = 365 * 2 * sum(SUN) * 0.3
    assert summary["grid_bill_saving"] == pytest.approx(saved)
    assert summary["grid_payback_years"] == pytest.approx(2000 / (saved - 20))
    assert summary["project_payback_years"] == pytest.approx(summary["grid_payback_years"])
    assert summary["project_npv"] == pytest.approx(summary["grid_saving"])
    assert summary["grid_saving"] == pytest.approx((saved - 20) * ANNUITY - 2000)


@pytest.mark.parametrize("import_kw", [0, 20])
def test_the_break_even_distance(import_kw):
    inputs = {"load_kw": [2.0] * 24, "pv_max_size": 0, "wind_max_size": 0, "battery_max_size": 0}
    line = {"grid_line_price_per_km": 9000, "grid_line_om_per_km": 100, "grid_connection_cost": 500}
    results = run(**inputs, **line, grid_import_kw=import_kw, grid_price=0.1)
    dearer = run(**inputs).summary["net_present_cost"] - 500 - 1752 * ANNUITY
    assert results.summary["break_even_distance_km"] == pytest.approx(dearer / (9000 + 100 * ANNUITY))
    assert not results.warnings


def test_several_weather_years_with_everything_at_once():
    random = np.random.default_rng(1)
    sun = np.tile(SUN, 3 * 365) * np.repeat(random.uniform(0.2, 1, 3 * 365), 24)
    results = run(
        **SUNNY | {"pv_output_per_kw": sun, "grid_export_kw": 2, "grid_schedule": [EVENING]},
        **{"pv_min_size": 5, "pv_max_size": 5, "generator_max_size": 0, "pv_coupling": "dc", **NO_WIND},
        **{"deferrable_kwh_per_day": 6, "deferrable_storage_kwh": 3, "converter_efficiency": 0.95},
        **{"load_growth": 0.03, "battery_fade": 0.2, "project_years": 3},
    )
    assert results.summary["unmet_fraction"] == 0
    assert results.tables["bills"].total.sum() == pytest.approx(results.summary["grid_bill"])
    assert 8 / 0.95**2 / 0.9 < results.summary["battery_kwh"] < 15


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"grid_export_kw": 1e6, "grid_export_price": 0.3}, "grid_export_price: .* has no end"),
        ({"tariff_blocks": [{"up_to_kwh": 500, "price": 1}, {"up_to_kwh": 400, "price": 2}]}, "row 2.* overlaps"),
        ({"tariff_blocks": [{"price": 1}, {"up_to_kwh": 400, "price": 2}]}, "row 1.* overlaps"),
        ({"tariff_blocks": [{"up_to_kwh": 500, "price": 1}], "grid_price": 0}, "Nothing prices the kWh above 500"),
        ({"grid_schedule": [{"from_hour": 18, "to_hour": 18}]}, "grid_schedule, row 1.* covers nothing"),
        ({"demand_charges": [{"from_hour": 8, "to_hour": 8.01, "price_per_kw": 9}]}, "demand_charges.* covers nothing"),
        ({"tariff": [EVENING]}, "tariff, row 1.* no price"),
        ({"grid_outages_per_year": 5}, "grid_outage_hours: .* no length"),
        ({"grid_outages_per_year": 100, "grid_outage_hours": 300}, "do not fit in a year"),
        ({"grid_available": [1, 0.5] * 12}, "Value 2 is 0.5"),
        ({"method": "cascade"}, "cascade method"),
    ],
)
def test_bad_input_is_refused(inputs, message):
    with pytest.raises(InputError, match=message):
        run(**SUNNY | NO_WIND | inputs)


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"grid_import_kw": 0}, "grid_price had no effect.* grid_import_kw"),
        ({"grid_export_price": 0.05}, "grid_export_price had no effect.* grid_export_kw"),
        ({"grid_export_kw": 10, "grid_export_price": 0.3}, "no end but for the export limit"),
        ({"grid_price": 0}, "is free"),
        ({"grid_price": 20}, "grid_price looks about"),
        ({"grid_outages_per_year": 5, "grid_outage_hours": 0.25}, "shorter than a time step"),
    ],
)
def test_doubtful_input_gets_one_warning(inputs, message):
    assert pd.Series(run(**SUNNY | NO_WIND | inputs).warnings).str.contains(message).tolist() == [True]


def test_the_backup_example_gives_the_same_from_its_workbook(tmp_path):
    direct = run(example="backup")
    saved = storage_xl.run(storage_xl.new("offgrid", tmp_path / "shop.xlsx", example="backup"))
    assert saved.summary["net_present_cost"] == pytest.approx(direct.summary["net_present_cost"], rel=1e-3)
    assert saved.summary["grid_off_hours"] == 5 * 365
    assert saved.summary["unmet_fraction"] == 0
    assert [each for each in saved.warnings if not each.startswith("This is an example")] == []


def test_a_record_of_outages_and_a_tariff_survive_a_workbook(tmp_path):
    inputs = FLAT | ONLY_A_BATTERY | {"grid_available": [1] * 21 + [0] * 3, "tariff": [{**EVENING, "price": 0.3}]}
    saved = storage_xl.run(storage_xl.new("offgrid", tmp_path / "record.xlsx", **inputs))
    assert saved.summary["grid_bill_without_plant"] == pytest.approx(365 * 2 * (18 * 0.1 + 3 * 0.3))


@pytest.fixture(scope="module")
def tariffs(shared):
    site = pd.read_csv(shared / "data" / "tariff_site.csv")
    inputs = {name: site[name].to_numpy() for name in site} | {"grid_import_kw": 1000, "grid_export_kw": 1000}
    return inputs, json.loads((shared / "reference" / "tariffs.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("name", ["flat", "time_of_use", "demand_charge", "tiered", "net_metering"])
def test_the_bills_are_sams_to_the_cent(tariffs, name):
    site, case = tariffs[0], tariffs[1]["cases"][name]
    results = run(**site, **case["inputs"], **fixed(pv=case["pv_kw"]))
    assert results.tables["bills"].total.tolist() == pytest.approx(case["monthly"], abs=0.001)
    for key in ("grid_bought_kwh", "grid_sold_kwh", "grid_bill", "grid_bill_without_plant"):
        assert results.summary[key] == pytest.approx(case[key], abs=0.001)


def test_net_metering_by_period_is_sams(tariffs, shared):
    cases = json.loads((shared / "reference" / "assets.json").read_text(encoding="utf-8"))["cases"]
    case = cases["net_metering_by_period"]
    assert run(**tariffs[0] | case["inputs"]).summary["grid_bill"] == pytest.approx(case["summary"]["grid_bill"])


@pytest.mark.parametrize(("name", "least_share"), [("flat", 0.999), ("time_of_use", 0.95), ("demand_charge", 0.85)])
def test_the_controller_gets_most_of_the_linear_programmes_saving(tariffs, name, least_share):
    site, case = tariffs[0], tariffs[1]["cases"][name]
    bill = run(**site, **case["inputs"], **tariffs[1]["battery"], **fixed(pv=10, battery=20)).summary["grid_bill"]
    assert least_share < (case["grid_bill"] - bill) / (case["grid_bill"] - case["least_bill_with_battery"]) < 1.0001
