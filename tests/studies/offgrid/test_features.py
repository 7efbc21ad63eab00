"""A small case worked by hand for each optional feature."""

import pytest

import storage_xl
from storage_xl import InputError
from tests.support import fixed, offgrid, weather_weeks

IDEAL = {"battery_charge_efficiency": 1, "battery_discharge_efficiency": 1, "battery_min_soc": 0}
IDEAL |= {"battery_charge_rate": None, "battery_discharge_rate": None}
# 1 kW all day, and sun for half of it: 2 kW of PV and 12 kWh are just enough.
HALF_SUN = {"load_kw": [1] * 24, "pv_output_per_kw": [0] * 6 + [1] * 12 + [0] * 6, "wind_max_size": 0, **IDEAL}
NO_GENERATOR = HALF_SUN | {"generator_max_size": 0}
APPLIANCES = [
    {"name": "lamp", "count": 10, "watts": 20, "from_hour": 22, "to_hour": 2},
    {"name": "fridge", "watts": 300, "hours_per_day": 8},
    {"name": "pump", "watts": 1000, "from_hour": 9.5, "to_hour": 11, "first_month": 12, "last_month": 1},
]


def sizes(**inputs):
    summary = offgrid(**inputs).summary
    return pytest.approx((summary["pv_kw"], summary["battery_kwh"]), rel=1e-3)


def test_the_plain_case():
    assert sizes(**NO_GENERATOR) == (2, 12)


def test_appliances_give_the_load_and_the_least_power():
    results = storage_xl.run(
        "offgrid", appliances=APPLIANCES, **{"pv_max_size": 0, "wind_max_size": 0, "battery_max_size": 0}
    )
    load = results.tables["dispatch"]["load_kw"]
    assert load[[1, 2, 9, 10, 11, 22, 24 * 40 + 10]].tolist() == pytest.approx([0.3, 0.1, 0.6, 1.1, 0.1, 0.3, 0.1])
    assert results.summary["load_kwh"] == pytest.approx(365 * (0.8 + 2.4) + 62 * 1.5)
    assert results.summary["generator_kw"] == pytest.approx(1.3)


def test_bills_set_each_month_and_variation_keeps_the_total():
    bills = [(month, 100 * month) for month in range(1, 13)]
    alone = {"pv_max_size": 0, "wind_max_size": 0, "battery_max_size": 0, "load_kw": [1] * 24}
    monthly = storage_xl.run("offgrid", **alone, monthly_bills=bills).tables["monthly"]
    assert monthly["load_kwh"].tolist() == pytest.approx([kwh for _, kwh in bills])
    one, again, other = (
        storage_xl.run("offgrid", **alone, load_variation=0.2, load_seed=seed).tables["dispatch"]["load_kw"]
        for seed in (1, 1, 2)
    )
    assert one.equals(again) and not one.equals(other)
    assert one.mean() == pytest.approx(1) and one.std() == pytest.approx(0.2, rel=0.15)
    with pytest.raises(InputError, match="no bill for December"):
        storage_xl.run("offgrid", **alone, monthly_bills=bills[:11])


def test_a_preset_brings_its_figures_and_yields_to_yours(tmp_path):
    given = {"load_kw": [1] * 24, "pv_output_per_kw": HALF_SUN["pv_output_per_kw"], "wind_max_size": 0}
    given |= {"generator_max_size": 0, "battery_preset": "lead_acid", "battery_self_discharge": 0}
    assert offgrid(**given).summary["battery_kwh"] == pytest.approx(12 / 0.88 / 0.6, rel=1e-3)
    path = storage_xl.new("offgrid", tmp_path / "lead.xlsx", **given, battery_min_soc=0.1)
    assert storage_xl.run(path).summary["battery_kwh"] == pytest.approx(12 / 0.88 / 0.9, rel=1e-3)


def test_life_by_rainflow_and_by_heat():
    half_deep = HALF_SUN | fixed(pv=2, battery=24) | {"battery_life_years": None, "battery_life_cycles": 1000}

    def life(**inputs):
        return offgrid(**half_deep | inputs).summary["battery_lasts_years"]

    assert life() == pytest.approx(2000 / 365)
    assert life(battery_life_model="rainflow", battery_wear_exponent=2) == pytest.approx(4000 / 365)
    curve = {"battery_life_model": "rainflow", "cycle_life": [(0.25, 9000), (1, 1000)]}
    assert life(**curve) == pytest.approx(3000 / 365)
    lead = curve | {"battery_preset": "lead_acid", "battery_self_discharge": 0}
    assert life(**lead, battery_temperature_c=35) == pytest.approx(0.51 * 3000 / 365)
    with pytest.raises(InputError, match="works from -30 to 40"):
        life(**lead, battery_temperature_c=45)


def test_growth_degradation_and_fade_are_met_in_the_worst_year():
    years = NO_GENERATOR | {"project_years": 10, "battery_life_years": 10, "battery_life_cycles": None}
    assert sizes(**years, load_growth=0.05) == (2 * 1.05**9, 12 * 1.05**9)
    assert sizes(**years, pv_degradation=0.02) == (2 / 0.98**9, 12)
    assert sizes(**years, pv_degradation=0.02, pv_life_years=5) == (2 / 0.98**4, 12)
    assert sizes(**years, battery_fade=0.2) == (2, 15)
    assert sizes(**years | {"project_years": 5}, battery_fade=0.2) == (2, 12 / 0.9)


def test_costs_follow_the_years():
    inputs = {"load_kw": [1] * 24, **fixed(generator=2), "generator_price": 0, "generator_running_om": 0}
    inputs |= {"fuel_idle_per_kw": 0, "fuel_per_kwh": 1, "fuel_price": 1, "project_years": 2, "discount_rate": 0}
    summary = offgrid(**inputs, load_growth=0.5, fuel_escalation=0.1).summary
    assert summary["net_present_cost"] == pytest.approx(8760 * (1 + 1.5 * 1.1))
    assert summary["cost_of_energy"] == pytest.approx((1 + 1.5 * 1.1) / 2.5)


def test_a_converter_is_sized_priced_and_limits_power():
    summary = offgrid(**NO_GENERATOR, converter_price=300).summary
    assert summary["converter_kw"] == pytest.approx(1, rel=2e-3)
    assert summary["capital_cost"] == pytest.approx(2 * 1200 + 12 * 350 + 300, rel=1e-3)
    limited = HALF_SUN | fixed(pv=2, battery=12, generator=1) | {"converter_min_size": 0.25, "converter_max_size": 0.25}
    assert offgrid(**limited).summary["battery_discharge_kwh"] == pytest.approx(3 * 365)


def test_targets_for_excess_stored_and_renewable_share():
    dear = HALF_SUN | {"pv_min_size": 2, "pv_max_size": 2, "battery_price": 1e5}
    assert sizes(**dear) == (2, 0)
    assert sizes(**dear, min_excess_stored=0.5) == (2, 6)
    assert sizes(**dear, min_renewable_share=0.9) == (2, 9.6)


def test_cycle_charging_runs_the_generator_hard_up_to_the_set_point():
    inputs = {"load_kw": [1] * 24, **IDEAL, **fixed(battery=10, generator=3), "battery_initial_soc": 0}
    inputs |= {"cycle_charging_soc": 0.4, "battery_life_cycles": None}
    results = offgrid(**inputs, dispatch="cycle_charging")
    assert results.tables["dispatch"]["generator_kw"][:8].tolist() == pytest.approx([3, 3, 0, 0, 0, 0, 3, 3])
    assert offgrid(**inputs).summary["generator_hours"] == 8760
    assert offgrid(**inputs, dispatch="best").summary == results.summary


def test_outages_as_people_feel_them():
    summary = offgrid(**HALF_SUN | fixed(pv=2, battery=8), max_unmet_fraction=0.5).summary
    felt = [
        summary[key] for key in ("outage_hours", "outages", "longest_outage_hours", "autonomy_days", "unmet_fraction")
    ]
    assert felt == pytest.approx([4 * 365, 365, 4, 1 / 3, 1 / 6])


def test_an_outage_across_the_end_of_the_series_is_one_outage():
    summary = offgrid(**HALF_SUN | fixed(pv=1), max_unmet_fraction=0.5).summary
    assert (summary["outages"], summary["longest_outage_hours"]) == (365, 12)


def test_against_a_generator_alone():
    inputs = HALF_SUN | fixed(pv=1, generator=1) | {"pv_fixed_om": 0, "pv_price": 4380, "discount_rate": 0}
    inputs |= {"generator_running_om": 0, "generator_life_hours": None, "fuel_idle_per_kw": 0, "fuel_price": 1}
    summary = offgrid(**inputs, fuel_per_kwh=0.25, compare_generator_only=True).summary
    assert (summary["fuel_avoided"], summary["co2_avoided_kg"]) == pytest.approx((1095, 1095 * 2.68))
    assert (summary["saving"], summary["payback_years"]) == pytest.approx((25 * 1095 - 4380, 4))
    assert sum(1095 / (1 + summary["internal_rate_of_return"]) ** year for year in range(1, 26)) == pytest.approx(4380)


def test_each_exploration_is_the_run_that_it_stands_for():
    data = weather_weeks(1)
    flags = {f"explore_{name}": True for name in ("architectures", "reliability", "renewable_share", "prices")}
    results = offgrid(**data, **flags, sensitivity={"fuel_price": [1, 2], "load_scale": [1, 3]})
    tables = {key: table.set_index(table.columns[0]) for key, table in results.tables.items()}

    def cost(**changes):
        return pytest.approx(offgrid(**data, **changes).summary["cost_of_energy"])

    assert tables["architectures"].loc["No generator", "cost_of_energy"] == cost(generator_max_size=0)
    assert tables["reliability"].loc[0.02, "cost_of_energy"] == cost(max_unmet_fraction=0.02)
    assert tables["renewable_share"].loc[1.0, "cost_of_energy"] == cost(min_renewable_share=1)
    assert tables["tornado"].loc["Fuel price", "higher"] + results.summary["cost_of_energy"] == cost(fuel_price=1.5)
    last = results.tables["sensitivity"].iloc[-1]
    assert last["pv_kw"] == offgrid(**data, fuel_price=2, load_scale=3).summary["pv_kw"]
    with pytest.raises(InputError, match="Did you mean fuel_price"):
        offgrid(sensitivity={"fuel_prize": [1]})


def test_energy_balances_with_everything_on(tmp_path):
    results = offgrid(
        **weather_weeks(1),
        **{"battery_preset": "lead_acid", "battery_life_model": "rainflow", "battery_temperature_c": 30},
        **{"battery_fade": 0.2, "converter_price": 200, "min_excess_stored": 0.2, "dispatch": "best"},
        **{"load_growth": 0.02, "pv_degradation": 0.01, "fuel_escalation": 0.02, "project_years": 6},
        **{"pv_owned_size": 3, "generator_min_load": 0.3, "load_variation": 0.1, "peak_load_kw": 20},
        **{"max_unmet_fraction": 0.01, "compare_generator_only": True, "pv_unit_size": 0.4},
    )
    steps = results.tables["dispatch"]
    supply = steps[["pv_kw", "wind_kw", "generator_kw", "discharge_kw", "unmet_kw"]].sum(axis=1)
    assert supply.to_numpy() == pytest.approx(steps[["load_kw", "charge_kw", "spilled_kw"]].sum(axis=1))
    assert results.summary["balance_error"] < 1e-9 and results.tables["years"]["unmet_fraction"].max() <= 0.01 + 1e-9
    assert storage_xl.run(results.save(tmp_path / "all.xlsx")).summary == results.summary


def test_production_from_a_power_curve_and_from_the_cube_law():
    inputs = {
        "load_kw": [1] * 4,
        "wind_speed_m_s": [2, 4, 8, 16],
        "wind_output_per_kw": None,
        **fixed(wind=10, generator=1),
    }
    inputs |= {"hub_height_m": 40, "wind_data_height_m": 10, "shear_exponent": 0.5}
    assert offgrid(**inputs).tables["dispatch"]["wind_kw"].tolist() == pytest.approx([10 / 27, 80 / 27, 10, 0])
    curve = offgrid(**inputs, power_curve=[(3, 0), (9, 5), (20, 5)]).tables["dispatch"]["wind_kw"]
    assert curve.tolist() == pytest.approx([10 / 6, 50 / 6, 10, 0])
