"""The inputs of a plant as it is built, each on a case worked by hand."""

import math

import numpy as np
import pytest

from cases.offgrid import microgrid_and_site
from storage_xl.core.plant.totals import Reason
from storage_xl.studies.offgrid.sizing.bounds import Sizes
from storage_xl.studies.offgrid.sizing.optimise import evaluate, optimise
from tests.support import SUNNY_DAY, fixed, offgrid, weather_weeks

IDEAL = {"battery_charge_efficiency": 1, "battery_discharge_efficiency": 1, "battery_min_soc": 0}
IDEAL |= {"battery_charge_rate": None, "battery_discharge_rate": None}
HALF_SUN = {"load_kw": [1] * 24, "pv_output_per_kw": [0] * 6 + [1] * 12 + [0] * 6, "wind_max_size": 0, **IDEAL}
NO_GENERATOR = HALF_SUN | {"generator_max_size": 0}


def best(**inputs):
    return optimise(*microgrid_and_site(**inputs))


@pytest.mark.parametrize(("coupling", "pv_kw"), [("ac", 1 + 1 / 0.9 / 0.8), ("dc", 2 / 0.9)])
def test_losses_on_the_way_to_the_load_are_bought_for(coupling, pv_kw):
    design = best(**NO_GENERATOR, converter_efficiency=0.9, rectifier_efficiency=0.8, pv_coupling=coupling)
    assert design.sizes[:3] == pytest.approx((pv_kw, 0, 12 / 0.9), rel=1e-3)
    assert design.first.converter_loss_kw.sum() == pytest.approx(12 * pv_kw - 24, rel=1e-2)


def test_a_limit_on_capacity_shortage_buys_the_reserve_in_the_last_year():
    alone = HALF_SUN | {"pv_max_size": 0, "battery_max_size": 0, "reserve_load": 0.2, "project_years": 3}
    free = best(**alone)
    assert (free.sizes.generator_kw, free.capacity_shortage_fraction) == pytest.approx((1, 0.2))
    assert best(**alone, max_capacity_shortage=0.05).sizes.generator_kw == pytest.approx(1.15, rel=1e-3)
    grown = best(**alone, max_capacity_shortage=0, load_growth=0.1)
    assert grown.sizes.generator_kw == pytest.approx(1.2 * 1.1**2, rel=1e-3)


def test_quiet_nights_are_carried_by_the_battery():
    quiet = {"generator_schedule": [{"state": "off", "from_hour": 22, "to_hour": 6}], "pv_max_size": 0}
    design = best(**HALF_SUN | quiet, dispatch="best")
    assert design.strategy == "cycle_charging" and design.unmet_fraction == 0
    assert not design.first.generator_kw.reshape(-1, 24)[:, [22, 23, *range(6)]].any()


def test_why_the_generator_ran():
    plant = HALF_SUN | fixed(pv=1.1, generator=2) | {"load_kw": [1] * 12 + [0.1] * 12, "reserve_solar": 0.25}
    design = best(**plant, generator_schedule=[{"state": "on", "from_hour": 14, "to_hour": 15}])
    reasons = [Reason.LOAD, Reason.RESERVE, Reason.STOPPED, Reason.SCHEDULE]
    assert design.first.generator_reason[[0, 6, 12, 14]].tolist() == reasons
    assert (design.generator_hours, design.generator_starts) == pytest.approx((19 * 365, 2 * 365))


def test_a_tank_takes_the_place_of_a_battery_and_grows_with_its_load():
    pump = NO_GENERATOR | {"load_kw": [0] * 24, "deferrable_kwh_per_day": 24}
    assert best(**pump).sizes[:3] == pytest.approx((2, 0, 12), rel=1e-3)
    design = best(**pump, deferrable_storage_kwh=12, load_growth=0.1, project_years=2)
    assert design.sizes[:3] == pytest.approx((2.2, 0, 0), rel=1e-3, abs=1e-2)
    assert design.years.load_kwh == pytest.approx([8760, 1.1 * 8760])


@pytest.mark.parametrize("rule", [{"dispatch": "cycle_charging"}, {"generator_min_load": 0.7}], ids=str)
def test_a_single_day_burns_what_the_same_day_repeated_burns(rule):
    plant = fixed(pv=5, battery=70, generator=14) | rule
    day = offgrid(**plant)
    year = offgrid(**plant, **{name: np.tile(values, 365) for name, values in SUNNY_DAY.items()})
    for key in ("fuel_used", "generator_hours", "generator_starts", "net_present_cost"):
        assert day.summary[key] == pytest.approx(year.summary[key]), key
    assert any("repeated for a year" in note for note in day.notes)


def test_a_day_that_runs_the_same_each_time_stays_a_day():
    results = offgrid(**fixed(pv=10, battery=30, generator=10), dispatch="cycle_charging")
    assert len(results.tables["dispatch"]) == 24


def test_limits_hold_in_the_worst_weather_of_the_hardest_year_and_costs_use_the_mean():
    sun = np.concatenate([share * np.tile(HALF_SUN["pv_output_per_kw"], 365) for share in (1, 0.5, 0.8, 1)])
    years = HALF_SUN | {"pv_output_per_kw": sun, "load_growth": 0.02, "project_years": 10}
    assert best(**years, generator_max_size=0).sizes.pv_kw == pytest.approx(2 / 0.5 * 1.02**9, rel=1e-3)
    design = best(**years | fixed(pv=1, generator=2))
    assert design.years.generator_kwh[0] == pytest.approx(8760 - 4380 * 3.3 / 4)
    assert design.weather_years.generator_kwh == pytest.approx(8760 * 1.02**9 - 4380 * np.array([1, 0.5, 0.8, 1]))


def test_given_sizes_are_simulated_whatever_the_bounds_and_the_limits():
    microgrid, site = microgrid_and_site(**NO_GENERATOR, pv_max_size=1, fixed_capital_cost=100)
    listed = evaluate(microgrid, site, Sizes(pv_kw=2, battery_kwh=6, converter_kw=math.inf))
    assert listed.breaches == ("max_unmet_fraction",) and listed.unmet_fraction == pytest.approx(0.25)
    assert listed.capital_cost == pytest.approx(2 * 1200 + 6 * 350 + 100)
    quoted = evaluate(microgrid, site, listed.sizes._replace(converter_kw=math.inf), price=4000)
    assert quoted.capital_cost == pytest.approx(4000)
    assert listed.net_present_cost - quoted.net_present_cost == pytest.approx(600)
    assert evaluate(microgrid, site, listed.sizes._replace(converter_kw=0.25)).unmet_fraction == pytest.approx(0.375)


OPTIONS = [
    {"converter_efficiency": 0.93},
    {"rectifier_efficiency": 0.85},
    {"pv_coupling": "dc"},
    {"converter_price": 300},
    {"reserve_load": 0.1, "reserve_solar": 0.25, "reserve_wind": 0.5},
    {"max_capacity_shortage": 0.01},
    {"max_unmet_fraction": 0.02},
    {"min_renewable_share": 0.6},
    {"min_excess_stored": 0.3},
    {"dispatch": "best"},
    {"charge_at_full_power": True},
    {"battery_rests_with_generator": True},
    {"generator_min_load": 0.3},
    {"generator_sets": "separately", "generator_unit_size": 3},
    {
        "generator_schedule": [
            {"state": "off", "from_hour": 22, "to_hour": 6},
            {"state": "on", "from_hour": 18, "to_hour": 19},
        ]
    },
    {"deferrable_kwh_per_day": 20, "deferrable_storage_kwh": 30, "deferrable_peak_kw": 4},
    {"battery_self_discharge": 0.005},
    {"load_growth": 0.05, "pv_degradation": 0.01},
    {"battery_fade": 0.2},
    {"battery_life_model": "rainflow"},
]


@pytest.mark.parametrize("seed", range(8))
def test_any_mix_of_inputs_gives_a_plant_that_keeps_its_limits_and_balances(seed):
    random = np.random.default_rng(seed)
    given = {"project_years": 3, "battery_initial_soc": 0.5}
    for option in OPTIONS:
        given |= option if random.random() < 0.5 else {}
    summary = offgrid(**weather_weeks(1, seed) | given).summary
    assert summary["unmet_fraction"] <= given.get("max_unmet_fraction", 0) + 1e-12
    assert summary["capacity_shortage_fraction"] <= given.get("max_capacity_shortage", np.inf) + 1e-12
    assert summary["renewable_share"] >= given.get("min_renewable_share", 0) - 1e-12
    assert summary["excess_stored_share"] >= given.get("min_excess_stored", 0) - 1e-9
    assert summary["balance_error"] < 1e-9
