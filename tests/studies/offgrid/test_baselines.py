"""What savings are measured against, and headline figures that hold at a second look."""

import pytest

from tests.studies.offgrid.test_features import HALF_SUN, NO_GENERATOR
from tests.support import fixed, offgrid

# Each kWh of the generator costs 0.25, and nothing else about it costs anything to run.
PLAIN = HALF_SUN | {"pv_fixed_om": 0, "pv_price": 4380, "discount_rate": 0, "generator_running_om": 0}
PLAIN |= {"generator_life_hours": None, "fuel_idle_per_kw": 0, "fuel_price": 1, "fuel_per_kwh": 0.25}
COMPARED = PLAIN | {"compare_generator_only": True}


def test_owned_pv_earns_the_new_plant_nothing():
    results = offgrid(**COMPARED | fixed(pv=1, generator=1), pv_owned_size=0.75)
    summary = results.summary
    assert (summary["fuel_avoided"], summary["payback_years"]) == pytest.approx((1095 / 4, 4))
    assert summary["saving"] == pytest.approx((25 * 1095 - 4380) / 4)
    assert "Against today's site with a generator added it saves" in repr(results)


def test_off_the_grid_what_is_owned_is_the_baseline_unasked():
    summary = offgrid(**PLAIN | fixed(pv=1, generator=1), generator_owned_size=1, fixed_yearly_cost=500).summary
    assert summary["baseline"] == "the site as it is today"
    assert (summary["saving"], summary["payback_years"]) == pytest.approx((25 * 1095 - 4380, 4))
    assert "saving" not in offgrid(**PLAIN | fixed(pv=1, generator=1), generator_owned_size=0.5).summary


def test_buying_nothing_saves_nothing():
    owned = {"pv_owned_size": 1, "generator_owned_size": 1, "incentive_lump_sum": 100, "fixed_capital_cost": 30}
    assert offgrid(**COMPARED | fixed(pv=1, generator=1), **owned).summary["saving"] == 0


def test_a_grant_counts_on_both_sides():
    summary = offgrid(**COMPARED | fixed(pv=1, generator=1), incentive_lump_sum=3000, fixed_capital_cost=5000).summary
    assert (summary["saving"], summary["payback_years"]) == pytest.approx((25 * 1095 - 4380, 4))


def test_a_baseline_that_runs_idle_sets_is_owned_up_to():
    given = COMPARED | {"load_kw": [1] * 12 + [3] + [1] * 11, "generator_unit_size": 1, "fuel_idle_per_kw": 0.1}
    given |= {"pv_min_size": 3, "pv_max_size": 3, "battery_max_size": 0}
    together, separately = offgrid(**given), offgrid(**given, generator_sets="separately")
    assert together.summary["saving_against_separate_sets"] == pytest.approx(separately.summary["saving"])
    assert together.summary["saving"] - separately.summary["saving"] == pytest.approx(25 * 365 * 23 * 2 * 0.1)
    assert "runs all its sets together" in repr(together) and "together" not in repr(separately)


def test_growth_gives_both_ends():
    results = offgrid(**PLAIN | fixed(pv=1, generator=4), load_growth=0.5, project_years=2)
    assert results.summary["renewable_share_last_year"] == pytest.approx(1 / 3)
    assert "50% in year 1 and 33% in year 2. It burns 1,095 L in year 1 and 2,190 L in year 2." in repr(results)


def test_the_batterys_share_is_traced_to_what_charged_it():
    sunny = offgrid(**HALF_SUN | fixed(pv=1.5, battery=6, generator=1)).tables["load_origin"].set_index("source")
    assert sunny.loc["Solar PV"].tolist() == pytest.approx([0.5, 0.25, 0.75])
    assert sunny.loc["Generator"].tolist() == pytest.approx([0.25, 0, 0.25])
    charging = offgrid(**HALF_SUN | fixed(pv=0.5, battery=6, generator=3), dispatch="cycle_charging")
    origin = charging.tables["load_origin"].set_index("source")
    assert origin.loc["Generator", "share"] == pytest.approx(0.75) and origin.loc["Generator", "through_storage"] > 0.3


def test_a_quote_pays_for_the_inverter_that_it_needs():
    quotes = [{"name": "Same", "pv_kw": 2, "battery_kwh": 12}, {"name": "Short", "pv_kw": 2, "battery_kwh": 8}]
    results = offgrid(**NO_GENERATOR, converter_price=300, converter_unit_size=0.4, designs=quotes)
    table = results.tables["designs"].set_index("name")
    assert table["converter_kw"].tolist() == pytest.approx([1.2] * 3)
    assert table.loc["Same", "cost_of_energy"] == pytest.approx(table.loc["Optimum", "cost_of_energy"], rel=1e-3)
    assert "It names no inverter, and needs 1.2 kW, which is counted at $360." in repr(results)


def test_a_quote_for_a_battery_keeps_the_pv_that_is_owned():
    summary = offgrid(
        **NO_GENERATOR, pv_owned_size=2, method="evaluate", designs=[{"name": "A", "battery_kwh": 12}]
    ).summary
    assert (summary["pv_kw"], summary["unmet_fraction"], summary["capital_cost"]) == (2, 0, 12 * 350)


def test_no_inverter_is_named_as_the_reason_for_no_battery():
    assert any("there is no inverter" in each for each in offgrid(**HALF_SUN, converter_max_size=0).warnings)
    assert not any("there is no inverter" in each for each in offgrid(**HALF_SUN).warnings)


@pytest.mark.parametrize(("battery_kwh", "is_said"), [(0, True), (30, False)])
def test_a_saving_says_when_its_baseline_serves_more(battery_kwh, is_said):
    tried = {"try_pv_kw": 6, "try_battery_kwh": battery_kwh, "generator_unit_size": 2}
    results = offgrid(load_kw=[1] * 24, compare_generator_only=True, **tried)
    assert ("But that baseline serves all the load" in repr(results)) == is_said
