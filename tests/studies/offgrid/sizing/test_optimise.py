from itertools import product

import numpy as np
import pytest

import storage_xl
from cases.linear_bound import LINEAR, least_yearly_cost
from cases.offgrid import scoring_of
from storage_xl import InputError
from storage_xl.studies.offgrid.sizing import limits
from tests.support import PARTS, SUN, fixed, offgrid, weather_weeks

SIZES = ("pv_kw", "wind_kw", "battery_kwh", "generator_kw")
RESERVE = {"reserve_load": 0.3, "reserve_solar": 0.25, "reserve_wind": 0.5}
LOSSES = {"converter_efficiency": 0.9, "rectifier_efficiency": 0.85}
QUIET_NIGHTS = {"generator_schedule": [{"state": "off", "from_hour": 22, "to_hour": 6}]}
AS_BUILT = [
    *[{}] * 4,
    *[{"generator_min_load": 0.3}] * 2,
    RESERVE,
    RESERVE | {"max_capacity_shortage": 0, "battery_max_size": 15},
    LOSSES | {"pv_coupling": "dc"} | QUIET_NIGHTS,
    LOSSES | {"generator_sets": "separately"},
    {"generator_sets": "separately", "battery_rests_with_generator": True} | RESERVE,
    {"deferrable_kwh_per_day": 40, "deferrable_storage_kwh": 30, "deferrable_peak_kw": 6},
    {"dispatch": "cycle_charging", "charge_at_full_power": True} | LOSSES | QUIET_NIGHTS,
]


def least_cost_of(designs, given):
    """Each design simulated as it is, with none of the search's short cuts."""
    scoring = scoring_of(**given)
    sizes = designs[(designs <= scoring.bounds.most).all(axis=1)].T.copy()
    run = scoring.operation.run(sizes[None], {})
    keeps_limits = ~np.any(list(limits.breaches(scoring.operation, run).values()), axis=0)
    return scoring.operation.costing.cost_per_kwh_served(sizes[None], run.usage)[keeps_limits].min()


@pytest.mark.parametrize("seed", range(len(AS_BUILT)))
def test_the_search_finds_what_trying_every_design_finds(seed):
    units = {"pv": 5, "wind": 4, "battery": 15, "generator": 2}
    given = weather_weeks(2, seed) | {"max_unmet_fraction": [0, 0.02][seed % 2], "fuel_price": 0.6 + seed % 6 / 2}
    given["battery_initial_soc"] = None if seed < 4 else 0.5  # or the two weeks may be repeated for a year
    given |= AS_BUILT[seed] | {f"{part}_unit_size": unit for part, unit in units.items()}
    every = np.array([[*counts, 0] for counts in product(range(18), range(9), range(16), range(9))], dtype=float)
    least = least_cost_of(every * [*units.values(), 0], given)
    summary = offgrid(**given).summary
    assert summary["cost_of_energy"] <= least * (1 + 1e-8)
    assert all(summary[key] % unit == 0 for key, unit in zip(SIZES, units.values(), strict=True))


@pytest.mark.parametrize("seed", range(3))
def test_the_linear_programmes_bound_is_never_beaten(seed):
    data = weather_weeks(4, seed)
    bound = least_yearly_cost(*data.values())
    assert bound * (1 - 1e-9) <= offgrid(**data, **LINEAR).summary["annualised_cost"] <= bound * 1.05


@pytest.mark.parametrize(
    "tighter",
    [
        *({f"{part}_max_size": 0} for part in PARTS),
        {"pv_max_size": 10},
        {"battery_min_size": 200},
        {"wind_unit_size": 25},
        {"max_unmet_fraction": 0},
        {"min_renewable_share": 0.97},
        {"dispatch": "cycle_charging"},
        {"dispatch": "load_following"},
    ],
    ids=str,
)
def test_more_freedom_never_costs_more(tighter):
    free = weather_weeks() | {"max_unmet_fraction": 0.005, "dispatch": "best", "battery_initial_soc": 0.5}
    assert offgrid(**free).summary["cost_of_energy"] <= offgrid(**free | tighter).summary["cost_of_energy"] * 1.001


def test_every_run_gives_the_same_answer():
    assert offgrid(**weather_weeks()).summary == offgrid(**weather_weeks()).summary


def test_a_house_and_a_city_get_the_same_design_to_scale():
    house, city = (storage_xl.run("offgrid", load_scale=kwh / 493).summary for kwh in (5, 5e7))
    assert house["unmet_kwh"] == city["unmet_kwh"] == 0 and 0.2 < house["cost_of_energy"] < 0.6
    assert city["cost_of_energy"] == pytest.approx(house["cost_of_energy"], rel=1e-3)
    assert city["pv_kw"] / house["pv_kw"] == pytest.approx(1e7, rel=0.05)


def test_a_blank_bound_never_holds_the_optimum_back():
    only_pv = {"load_kw": [1, 1], "pv_output_per_kw": [1, 1e-4], "wind_max_size": 0, "battery_max_size": 0}
    assert offgrid(**only_pv, generator_max_size=0).summary["pv_kw"] == pytest.approx(1e4, rel=1e-3)


def test_what_is_free_is_not_bought_without_need_and_what_pays_forever_is_refused():
    summary = offgrid(battery_price=0, battery_fixed_om=0, wind_max_size=0).summary
    assert 50 < summary["battery_kwh"] < 150
    with pytest.raises(InputError, match=r"pv_max_size.*no end"):
        offgrid(pv_incentive=5, pv_incentive_years=25)


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"pv_max_size": 0, "wind_max_size": 0, "generator_max_size": 2}, "raise or clear generator_max_size"),
        ({"battery_max_size": 5, "wind_max_size": 0, "generator_max_size": 0}, "or raise or clear battery_max_size"),
        ({"pv_max_size": 1, "wind_max_size": 1, "min_renewable_share": 0.9}, "lower min_renewable_share"),
        (
            fixed(pv=5, battery=9) | {"converter_min_size": 8, "converter_max_size": 8},
            "No plant within the bounds meets the load.*raise or clear generator_max_size",
        ),
        (
            fixed(pv=40, battery=200) | {"converter_min_size": 8, "converter_max_size": 8},
            r"No plant within the bounds meets the load.*or raise converter_max_size \(the best plant then has 9",
        ),
        (fixed(generator=9) | RESERVE | {"max_capacity_shortage": 0}, "or raise or clear max_capacity_shortage"),
        (fixed(generator=9) | QUIET_NIGHTS, "shorten the hours in generator_schedule"),
        ({"battery_initial_soc": 0.05}, "below the minimum"),
        ({"pv_min_size": 5, "pv_max_size": 4}, "below pv_min_size"),
        ({"pv_min_size": 5, "pv_max_size": 5, "pv_unit_size": 2}, "No whole number of units"),
        ({"pv_unit_price": 100}, "pv_unit_size"),
        ({"load_kw": [0] * 24}, "load is zero"),
        ({"load_kw": [1, np.nan]}, "Value 2 is nan"),
        ({"load_kw": [1] * 25}, "different lengths"),
        ({"pv_output_per_kw": [100 * x for x in SUN]}, "above 1.5"),
        ({"discount_rte": 0.1}, "Did you mean discount_rate"),
        ({"irradiance_w_m2": SUN}, "same thing"),
        ({"method": "cascade", "load_growth": 0.1}, "load_growth: The cascade method cannot"),
    ],
)
def test_what_cannot_be_done_is_said(inputs, message):
    with pytest.raises(InputError, match=message):
        offgrid(**inputs)


def test_the_examples_weather_is_never_used_for_your_load_in_silence():
    warnings = storage_xl.run("offgrid", load_kw=[3] * 24, pv_output_per_kw=SUN).warnings
    assert any("The wind used here is still the example's" in warning for warning in warnings)


def test_a_trace_of_a_component_is_not_bought():
    summary = offgrid().summary
    assert summary["generator_kw"] == summary["wind_kw"] == summary["unmet_fraction"] == 0
