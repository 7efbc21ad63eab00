import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from cases.offgrid import scoring_of
from storage_xl.functions import COST_OF_ENERGY
from tests.support import SUNNY_DAY, fixed, offgrid

# A generator of 10 kW alone under a flat 5 kW: 43,800 kWh a year.
ALONE = {"load_kw": [5] * 24, **fixed(generator=10), "generator_life_hours": None, "generator_running_om": 0}
ALONE |= {"generator_price": 100, "fuel_price": 0, "fuel_idle_per_kw": 0, "project_years": 10, "discount_rate": 0}


def cost(**changes):
    return offgrid(**ALONE | changes).summary["net_present_cost"]


@given(st.floats(0.3, 60), st.sampled_from([0, 0.05, 0.3, -0.02]), st.integers(1, 40))
def test_replacements_and_salvage_follow_the_written_rule(life, rate, years):
    replacements = math.ceil(years / life - 1e-9) - 1
    paid = sum((1 + rate) ** -(k * life) for k in range(replacements + 1))
    salvage = min((replacements + 1 - years / life) * (1 + rate) ** -years, (1 + rate) ** -(replacements * life))
    annuity = sum((1 + rate) ** -year for year in range(1, years + 1))
    assert COST_OF_ENERGY(1000, 7, 50, years, rate, life) == pytest.approx((1000 * (paid - salvage) / annuity + 7) / 50)


def test_the_last_step_of_the_thesis():
    assert COST_OF_ENERGY(13_357_753.70, 0, 12_490.36 * 365, 10, 0) == pytest.approx(0.2930, abs=5e-5)


def test_lives_at_no_discount():
    assert cost(generator_life_years=10) == pytest.approx(1000)
    assert cost(generator_life_years=4) == pytest.approx(2500)
    assert cost(generator_life_hours=4 * 8760) == pytest.approx(2500)
    assert cost(generator_life_years=40) == pytest.approx(250)
    assert cost(generator_life_years=40, discount_rate=0.1) == pytest.approx(1000 - 750 / 1.1**10)


def test_every_price_counts_as_its_unit_says():
    base = {"generator_life_years": 10}
    for changes, more in (
        ({"generator_installation": 7}, 70),
        ({"generator_unit_size": 5, "generator_unit_price": 30, "generator_unit_inverter_price": 4}, 68),
        ({"generator_fixed_om": 2}, 200),
        ({"generator_variable_om": 0.01}, 4380),
        ({"generator_running_om": 0.01}, 8760),
        ({"fuel_price": 2, "fuel_per_kwh": 0.25, "fuel_idle_per_kw": 0.1}, 2 * (0.25 * 5 + 1) * 87600),
        ({"generator_incentive": 0.001, "generator_incentive_years": 3}, -131.4),
        ({"incentive_lump_sum": 50}, -50),
    ):
        assert cost(**base | changes) == pytest.approx(1000 + more), changes


def test_fuel_that_rises_at_the_discount_rate_costs_the_same_each_year():
    fuel = {"generator_price": 0, "fuel_price": 1, "fuel_per_kwh": 1, "discount_rate": 0.07}
    assert cost(**fuel, fuel_escalation=0.07) == pytest.approx(10 * 43800 / 1.07)


def test_owned_equipment_costs_no_capital_until_it_is_replaced():
    assert cost(generator_owned_size=10, generator_life_years=20) == 0
    # Six kW are bought for ten years, and four after five, of which half is salvaged.
    assert cost(generator_owned_size=4, generator_owned_life_left=0.5, generator_life_years=10) == pytest.approx(800)


def test_the_cash_flow_adds_up_to_the_cost_at_no_discount():
    results = offgrid(discount_rate=0, incentive_lump_sum=900, battery_life_years=7)
    assert results.tables["cash_flow"]["total"].sum() == pytest.approx(results.summary["net_present_cost"])


@pytest.mark.parametrize(("life_years", "years"), [(10, [10, 20]), (7.5, [8, 15, 23])])
def test_a_replacement_is_paid_in_the_year_by_whose_end_it_falls(life_years, years):
    results = offgrid(**fixed(pv=10, generator=9), pv_life_years=life_years, generator_life_hours=None)
    flow = results.tables["cash_flow"]
    assert flow["year"][flow["replacement"] != 0].tolist() == years


def test_replacements_and_salvage_are_at_the_replacement_price():
    assert cost(generator_life_years=4, generator_replacement_price=80) == pytest.approx(1000 + 2 * 800 - 400)
    assert cost(generator_life_years=40, generator_replacement_price=80) == pytest.approx(1000 - 600)


def test_inflation_makes_the_discount_rate_a_real_one():
    lives = {"generator_life_years": 4, "fuel_price": 1}
    nominal = cost(**lives, discount_rate=0.08, inflation_rate=0.02)
    assert nominal == pytest.approx(cost(**lives, discount_rate=1.08 / 1.02 - 1))


def test_fixed_costs_fall_at_the_start_and_at_the_end_of_each_year():
    inputs = {"generator_life_years": 10, "discount_rate": 0.1, "fixed_capital_cost": 500, "fixed_yearly_cost": 70}
    assert cost(**inputs) == pytest.approx(1000 + 500 + 70 * (1 - 1.1**-10) / 0.1)


def test_sets_that_run_separately_take_turns_and_pay_for_the_running_kw():
    # Three of the five sets of 2 kW carry the 5 kW, so each runs 0.6 of the time and lasts five years.
    sets = {"generator_unit_size": 2, "generator_sets": "separately", "generator_life_hours": 3 * 8760}
    running = {"generator_running_om": 0.01, "fuel_price": 1, "fuel_idle_per_kw": 0.1, "fuel_per_kwh": 0}
    summary = offgrid(**ALONE | sets | running).summary
    assert summary["generator_set_hours"] == pytest.approx(3 * 8760) == pytest.approx(3 * summary["generator_hours"])
    assert summary["net_present_cost"] == pytest.approx(2 * 1000 + (0.01 + 0.1) * 6 * 87600)


@pytest.mark.parametrize("changes", [{}, {"load_growth": 0.03}, {"battery_owned_size": 9, "battery_life_years": 5}])
def test_the_search_and_the_yearly_present_costs_count_the_same(changes):
    prices = {"fixed_capital_cost": 900, "fixed_yearly_cost": 80, "incentive_lump_sum": 70, "fuel_escalation": 0.02}
    prices |= {"pv_incentive": 0.01, "pv_incentive_years": 7, "battery_replacement_price": 200}
    scoring = scoring_of(**SUNNY_DAY | fixed(pv=10, battery=30, generator=20) | prices | changes)
    design = scoring.design(scoring.space.least)
    assert scoring.score(scoring.space.least[:, None].copy()).score[0] == pytest.approx(design.cost_per_kwh(), rel=1e-8)
    by_component = sum(costs.total for costs in (*design.costs.values(), design.project_costs))
    assert design.present_by_year.sum() == pytest.approx(by_component)
