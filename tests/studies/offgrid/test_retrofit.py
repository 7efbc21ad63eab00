"""Does a battery pay? A meter's import and export, the baseline of today, and the verdict."""

import numpy as np
import pandas as pd
import pytest

import storage_xl
from storage_xl import InputError
from tests.support import SUN

PRICES = {"grid_import_kw": 20, "grid_export_kw": 20, "grid_price": 0.3, "grid_export_price": 0.05}
NOTHING_MORE = {"pv_owned_size": 5, "pv_max_size": 5, "wind_max_size": 0, "generator_max_size": 0}
LOAD = np.ones(8760)
NET = LOAD - 5 * np.tile(SUN, 365)
WHOLE = {"load_kw": LOAD, "pv_output_per_kw": SUN * 365, **PRICES, **NOTHING_MORE}
METERED = {"load_kw": NET.clip(0), "meter_export_kw": (-NET).clip(0), **PRICES, **NOTHING_MORE}
TODAY = 0.3 * NET.clip(0).sum() - 0.05 * (-NET).clip(0).sum()
# 4 kWh go in and out each day, with no loss, so it lasts 10 years.
BATTERY = {"battery_min_size": 4, "battery_max_size": 4, "battery_min_soc": 0, "battery_life_cycles": 3650}
BATTERY |= {"battery_charge_efficiency": 1, "battery_discharge_efficiency": 1, "battery_fixed_om": 0}
SAVED = 365 * 4 * 0.25


def run(**inputs):
    return storage_xl.run("offgrid", **inputs)


@pytest.mark.parametrize("site", [WHOLE, METERED])
def test_a_battery_gets_no_credit_for_the_pv_that_is_owned(site):
    results = run(**site, **BATTERY, battery_price=400)
    summary = results.summary
    assert summary["grid_bill_today"] == pytest.approx(TODAY)
    assert summary["grid_bill_saving"] == summary["battery_bill_saving"] == pytest.approx(SAVED)
    assert summary["battery_payback_years"] == summary["grid_payback_years"] == pytest.approx(1600 / SAVED)
    assert results.tables["bills"].saving.sum() == pytest.approx(SAVED)
    assert results._results.answer[0] == (
        "Yes, 4 kWh of battery pays: against today it saves $365 a year, and pays back in 4.4 years on a life of 10.0."
    )
    assert not results._results.is_failure(results._results.answer[0])
    assert not results.warnings


def test_a_battery_that_dies_before_it_pays_is_a_failure():
    results = run(**METERED, **BATTERY, battery_price=1000)
    assert results.summary["battery_pays"] == "no"
    assert "pays back in 11.0 years on a life of 10.0" in results._results.answer[0]
    assert results._results.is_failure(results._results.answer[0])


@pytest.mark.parametrize("changes", [{}, {"battery_replacement_price": 300, "fixed_capital_cost": 500}])
def test_at_the_break_even_price_it_saves_nothing(changes):
    price = run(**METERED, **BATTERY, **changes, battery_price=1000).summary["battery_break_even_price"]
    assert run(**METERED, **BATTERY, **changes, battery_price=price).summary["grid_saving"] == pytest.approx(
        0, abs=1e-6
    )


def test_a_quote_breaks_even_at_its_whole_price():
    def quoted(price):
        quote = {"name": "A", "battery_kwh": 4, "price": price}
        return run(**METERED, method="evaluate", designs=[quote]).summary

    assert quoted(4 * quoted(5000)["battery_break_even_price"])["grid_saving"] == pytest.approx(0, abs=1e-6)


def test_where_none_pays_the_nearest_is_named_and_nothing_is_saved():
    results = run(**METERED, battery_price=1500)
    sizes = results.tables["battery_savings"]
    assert results.summary["battery_kwh"] == results.summary["grid_bill_saving"] == results.summary["grid_saving"] == 0
    assert results._results.answer[0].startswith("No, a battery does not pay. The nearest is")
    assert results._results.answer[0] in results._results.caveats
    assert len(sizes) >= 5
    assert (sizes.saving < 0).all()
    assert sizes.bill_saving.is_monotonic_increasing


@pytest.mark.parametrize(
    "site", [WHOLE, METERED | {"meter_pv_kwh": 5 * 365 * sum(SUN)}, METERED | {"pv_output_per_kw": SUN * 365}]
)
def test_self_consumption_and_self_sufficiency(site):
    summary, made, used = run(**site, **BATTERY).summary, 5 * 365 * sum(SUN), 8760 - NET.clip(0).sum()
    assert summary["self_consumption_before"] == pytest.approx(used / made)
    assert summary["self_consumption"] == pytest.approx((used + 1460) / made)
    assert summary["self_sufficiency_before"] == pytest.approx(used / 8760)
    assert summary["self_sufficiency"] == pytest.approx((used + 1460) / 8760)


def test_a_meter_alone_gives_no_share_that_it_cannot_see():
    assert "self_sufficiency" not in run(**METERED, **BATTERY).summary


@pytest.mark.parametrize("owned", [{}, {"pv_owned_size": 0, "pv_max_size": 0}, {"grid_export_kw": 0}])
def test_todays_bill_is_the_meters_own(owned):
    """Even where a step has both an import and an export, and where an export costs money."""
    random = np.random.default_rng(0)
    bought, sold = (each + random.uniform(0, 0.2, 8760) for each in (NET.clip(0), (-NET).clip(0)))
    spot = random.normal(0.05, 0.1, 8760)
    prices = {"spot_price": spot, "spot_sell_factor": 1, "demand_charges": [{"price_per_kw": 3}]}
    summary = run(
        **METERED | {"load_kw": bought, "meter_export_kw": sold} | owned, **prices, battery_max_size=0
    ).summary
    peaks = pd.Series(bought).groupby(pd.date_range("2001", periods=8760, freq="h").month).max()
    bill = bought @ (0.3 + spot) - sold @ (0.05 + spot) + 3 * peaks.sum()
    assert summary["grid_bill"] == summary["grid_bill_today"] == pytest.approx(bill)
    assert (summary["grid_bought_kwh"], summary["grid_sold_kwh"]) == pytest.approx((bought.sum(), sold.sum()))


def test_more_pv_beside_a_meter_adds_only_its_own_output():
    more = {"pv_output_per_kw": SUN * 365, "pv_min_size": 8, "pv_max_size": 8, **BATTERY}
    metered, whole = (run(**site | more).summary for site in (METERED, WHOLE))
    for key in ("grid_bill", "grid_bill_today", "grid_saving", "battery_bill_saving", "capital_cost"):
        assert metered[key] == pytest.approx(whole[key]), key
    assert metered["battery_bill_saving"] < metered["grid_bill_saving"]


def test_a_meter_replaces_the_appliances_of_the_starting_point(tmp_path):
    book = storage_xl.new(
        "offgrid", tmp_path / "house.xlsx", example="retrofit", battery_max_size=0, grid_fixed_per_month=0
    )
    assert storage_xl.run(book, **METERED).summary["grid_bill_today"] == pytest.approx(TODAY)


def test_appliances_beside_a_meter_are_added_with_a_warning():
    car = {"name": "Car", "watts": 1000, "from_hour": 22, "to_hour": 24}
    results = run(**METERED, appliances=[car], battery_max_size=0)
    assert results.summary["grid_bill_today"] == pytest.approx(TODAY + 730 * 0.3)
    assert ["Today's bill includes the change" in each for each in results.warnings] == [True]


def test_with_growth_the_answer_names_both_years():
    answer = " ".join(run(**WHOLE, **BATTERY, load_growth=0.05, project_years=3)._results.answer)
    assert "In year 1 your grid bill falls from" in answer
    assert "In year 3 it falls from" in answer


def test_an_import_given_as_the_load_gets_a_warning():
    warnings = run(**WHOLE | {"load_kw": NET.clip(0)}, battery_max_size=0).warnings
    assert ["meter_export_kw" in each for each in warnings] == [True]


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        (METERED | {"battery_owned_size": 5}, "battery_owned_size: .*already in the meter"),
        ({key: value for key, value in METERED.items() if key != "load_kw"}, "meter_export_kw: .*not its import"),
        (METERED | {"meter_export_kw": np.ones(500)}, "different lengths"),
    ],
)
def test_bad_input_is_refused(inputs, message):
    with pytest.raises(InputError, match=message):
        run(**inputs)


def test_a_meter_and_spot_prices_survive_a_workbook(tmp_path):
    inputs = METERED | BATTERY | {"spot_price": np.round(0.1 * np.sin(np.arange(8760) / 3), 4)}
    saved = storage_xl.run(storage_xl.new("offgrid", tmp_path / "house.xlsx", **inputs))
    assert saved.summary["grid_bill"] == pytest.approx(run(**inputs).summary["grid_bill"], rel=1e-4)
