"""Spot prices, negative prices, and a battery that sells."""

import numpy as np
import pandas as pd
import pytest

import storage_xl
from storage_xl import InputError
from tests.support import SUN, fixed

HOUR = np.arange(8760) % 24
GRID = {"grid_import_kw": 100, "grid_export_kw": 100}
BATTERY = {"battery_charge_rate": 0.5, "battery_discharge_rate": 0.5}
NO_WEAR = {"battery_life_cycles": None}
FLAT = {"load_kw": np.ones(8760), **GRID}
EVENING = {"from_hour": 17, "to_hour": 21}


def run(**inputs):
    return storage_xl.run("offgrid", **inputs)


def changeable(seed=0):
    random = np.random.default_rng(seed)
    return {
        "load_kw": 0.2 + (random.random(8760) < 0.25) * random.exponential(2, 8760),
        "pv_output_per_kw": np.tile(SUN, 365) * np.repeat(random.uniform(0, 1, 365), 24),
        "spot_price": 0.08 + 0.07 * np.cos((HOUR - 19) * np.pi / 6) + random.normal(0, 0.03, 8760),
        **{"grid_price": 0.1, "spot_buy_factor": 1.2, "spot_sell_factor": 1, **GRID},
    }


@pytest.mark.parametrize("blocks", [[], [{"up_to_kwh": 10_000, "price": 0.1}, {"price": 9}]])
def test_the_bill_is_the_sum_over_the_hours_and_nothing_is_sold_at_a_loss(blocks):
    site = changeable() | {"tariff_blocks": blocks}
    net_kw, spot = site["load_kw"] - 5 * site["pv_output_per_kw"], site["spot_price"]
    results = run(**site, **fixed(pv=5))
    assert results.summary["grid_bill"] == pytest.approx(
        net_kw.clip(0) @ (0.1 + 1.2 * spot) + net_kw.clip(max=0) @ spot.clip(0)
    )
    assert results.summary["grid_sold_kwh"] == pytest.approx(-net_kw.clip(max=0) @ (spot >= 0))
    assert "spot prices of one year" in " ".join(results._results.caveats)


def test_a_tariff_may_have_negative_prices():
    noon = {"from_hour": 11, "to_hour": 13, "price": -0.02, "export_price": -0.1}
    summary = run(**FLAT, pv_output_per_kw=SUN * 365, **fixed(pv=2), grid_price=0.2, tariff=[noon]).summary
    assert summary["grid_bill_without_plant"] == pytest.approx(365 * (22 * 0.2 - 2 * 0.02))
    assert summary["grid_bill"] == pytest.approx(365 * 0.2 * (1 - 2 * np.array(SUN)).clip(0).sum())


def test_prices_line_up_with_the_load_by_date():
    priced = pd.date_range("2021", "2025", freq="15min", inclusive="left")
    used = pd.date_range("2022-07-01", periods=8760, freq="h")
    spot = pd.Series(np.random.default_rng(0).uniform(0, 0.3, len(priced)), priced)
    load_kw = pd.Series(np.random.default_rng(1).uniform(0, 2, 8760), used)
    summary = run(**GRID, load_kw=load_kw, spot_price=spot, **fixed()).summary
    assert summary["grid_bill"] == pytest.approx((load_kw * spot.resample("h").mean()).sum())


@pytest.mark.parametrize("inputs", [{}, {"battery_may_export": True, "pv_coupling": "dc"}])
def test_no_step_depends_on_a_later_load_or_sun_or_on_an_unpublished_price(inputs):
    site, other, now = changeable(), changeable(1), 24 * 3 + 12
    later = {name: np.r_[site[name][:now], other[name][now:]] for name in ("load_kw", "pv_output_per_kw")}
    later["spot_price"] = np.r_[site["spot_price"][: 24 * 4], 3 * other["spot_price"][24 * 4 :]]
    first, second = (
        run(**each, **inputs, **fixed(pv=5, battery=10)).tables["dispatch"] for each in (site, site | later)
    )
    pd.testing.assert_frame_equal(first[:now], second[:now], check_exact=True)
    assert first.charge_kw[:now].any()
    assert not np.allclose(first.state_of_charge[now:], second.state_of_charge[now:])


def test_tomorrows_prices_count_from_13_00():
    """Power is dear only early on the tenth day, and cheapest on the morning before, when nobody knows that."""
    spot = np.full(8760, 0.2)
    spot[24 * 9 + 5], spot[24 * 9 + 14], spot[24 * 10 + 2] = 0.185, 0.19, 2.0
    steps = run(**FLAT, spot_price=spot, **fixed(battery=2), **NO_WEAR).tables["dispatch"]
    assert np.flatnonzero(steps.charge_kw[: 24 * 10 + 2] > 1e-6).tolist() == [24 * 9 + 14]
    assert steps.bought_kw[24 * 10 + 2] < 0.1


def test_wear_stops_cycles_that_do_not_cover_it():
    def cycles(**battery):
        spot = np.where((HOUR >= 17) & (HOUR < 21), 0.2, 0.1)
        return run(**FLAT, spot_price=spot, **fixed(battery=3), **battery).summary["battery_cycles"]

    assert cycles(battery_price=100, battery_life_years=None) > 300
    assert cycles(battery_price=400, battery_life_years=None) == 0
    # A battery that dies of age after 15 years has 100 cycles a year to spare.
    assert 100 < cycles(battery_price=400, battery_life_cycles=1500) < 130


def test_an_office_keeps_no_charge_for_a_weekend_with_no_load():
    is_weekday = np.arange(8760) // 24 % 7 < 5
    load_kw = 0.01 + 2.0 * (is_weekday & (HOUR >= 9) & (HOUR < 13))
    spot = np.where(HOUR < 6, 0.1, 0.3)
    summary = run(**GRID, load_kw=load_kw, spot_price=spot, **fixed(battery=12), **NO_WEAR).summary
    assert summary["grid_bill"] == pytest.approx(0.1 / 0.95**2 * load_kw.sum(), rel=0.05)


def test_spot_prices_with_cuts_caps_and_a_backup():
    inputs = {"grid_schedule": [{"from_hour": 0, "to_hour": 2}], "demand_charges": [{"price_per_kw": 10}]}
    site = changeable() | {"load_kw": 1 + 2.0 * (HOUR == 8), "battery_may_export": True, "backup_soc": 0.3}
    results = run(**site, **inputs, **fixed(pv=3, battery=15), **NO_WEAR)
    steps = results.tables["dispatch"]
    assert results.summary["unmet_fraction"] == 0
    assert results.summary["grid_peak_kw"] < 3
    assert steps.state_of_charge[HOUR > 10].min() >= 0.3 - 1e-9
    assert (steps.sold_kw * steps.discharge_kw).any()


@pytest.mark.parametrize(
    ("prices", "daily_bill"),
    [
        # Bought at 0.1 and sold at 0.4: of the 9 kWh, 4 serve the evening's load.
        ({"grid_price": 0.1, "tariff": [{**EVENING, "price": 0.5, "export_price": 0.4}]}, 2.9 - 5 * 0.4),
        # It is empty after two hours, and the next two hours' load is bought.
        ({"grid_price": 0.1, "tariff": [{**EVENING, "export_price": 0.4}]}, 3.1 - 7 * 0.4),
        ({"grid_price": 0.1, "tariff": [{**EVENING, "price": 0.5, "export_price": 0.08}]}, 2.4),
    ],
)
def test_the_timer_sells_what_the_load_does_not_need_if_that_pays(prices, daily_bill):
    lossless = {"battery_charge_efficiency": 1, "battery_discharge_efficiency": 1, **NO_WEAR, **BATTERY}
    results = run(**FLAT, **prices, **lossless, **fixed(battery=10), battery_may_export=True)
    assert results.summary["grid_bill"] == pytest.approx(365 * daily_bill, rel=1e-3)
    assert ("sell_to" in results.tables["timer"]) == (daily_bill < 2)


def test_the_timer_keeps_the_nights_load_back_from_an_evening_export_price():
    prices = {"grid_price": 0.3, "grid_export_price": 0.02, "tariff": [{**EVENING, "export_price": 0.2}]}
    inputs = {"load_kw": np.full(8760, 0.4), "pv_output_per_kw": SUN * 365, **GRID, **prices, **NO_WEAR}
    results = run(**inputs, **fixed(pv=5, battery=12), battery_may_export=True)
    assert results.summary["grid_bought_kwh"] < 1
    assert results.tables["dispatch"].state_of_charge[HOUR == 5].max() < 0.12


def test_thousands_of_prices_in_the_tariff():
    random = np.random.default_rng(0)
    prices = random.uniform(-0.05, 0.4, (12, 7, 24))
    days = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
    rows = [
        {"first_month": m + 1, "last_month": m + 1, "days": days[d], "from_hour": h, "to_hour": h + 1, "price": price}
        for (m, d, h), price in np.ndenumerate(prices)
    ]
    times = pd.date_range("2001", periods=8760, freq="h")
    summary = run(**FLAT, tariff=rows, **fixed(battery=5)).summary
    assert summary["grid_bill_today"] == pytest.approx(prices[times.month - 1, times.day_of_week, HOUR].sum())
    assert summary["grid_bill"] < summary["grid_bill_today"]


def test_net_metering_is_refused():
    with pytest.raises(InputError, match=r"grid_metering: .*spot prices"):
        run(**changeable(), grid_metering="net_metering")


def test_prices_per_mwh_get_a_warning():
    site = changeable()
    assert "spot_price" in " ".join(
        run(**site | {"spot_price": 1000 * site["spot_price"]}, **fixed(pv=1, battery=1)).warnings
    )


@pytest.mark.parametrize(("wear", "least_share"), [(NO_WEAR, 0.9), ({}, 0.85)])
def test_the_plan_gets_most_of_the_linear_programmes_saving(shared, wear, least_share):
    """The bill with no battery, and the least with one, are those of an independent linear programme."""
    island = pd.read_csv(shared / "data" / "ouessant_2016_prepared.csv")[:8760]
    site = {
        "load_kw": (6000 * island.load_kw / island.load_kw.sum()).to_numpy(),
        "pv_output_per_kw": island.pv_output_per_kw.to_numpy(),
        "spot_price": pd.read_csv(shared / "data" / "spot_de_2023.csv").spot_price.to_numpy(),
        **{"grid_price": 0.15, "spot_buy_factor": 1.2, "spot_sell_factor": 1, "pv_owned_size": 5, **GRID},
    }
    summary = run(**site, **BATTERY, **wear, **fixed(pv=5, battery=10)).summary
    assert summary["grid_bill_today"] == pytest.approx(875.71, abs=0.01)
    assert least_share < summary["grid_bill_saving"] / (875.71 - 489.85) < 1
