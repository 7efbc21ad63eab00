"""Plants of many assets: outside results, closed forms, and the same plant said in two ways."""

import json

import numpy as np
import pandas as pd
import pytest

import storage_xl
from cases.linear_bound import TWO_STORES, least_cost_with_a_store
from cases.offgrid import microgrid_and_site
from storage_xl import InputError
from storage_xl.studies.offgrid.sizing.optimise import evaluate, keep_plant, optimise
from tests.support import SUN, SUNNY_DAY, fixed, offgrid, weather_weeks

WEEKS = weather_weeks(2) | {"battery_initial_soc": 0.5}
FLAT = {"load_kw": [10] * 24, **fixed()}
HYDROGEN = {"name": "Hydrogen", "technology": "Hydrogen"}


def best(**inputs):
    return optimise(*microgrid_and_site(**inputs))


def reference(shared, name):
    case = json.loads((shared / "reference/assets.json").read_text())["cases"][name]
    return case, case["inputs"] | dict(pd.read_csv(shared / case["series"]).filter(regex="^(load|pv|wind)_").items())


@pytest.mark.parametrize("name", ["two_tank", "hydrogen"])
def test_a_year_as_another_tool_ran_it(name, shared):
    case, inputs = reference(shared, name)
    summary = storage_xl.run("offgrid", **inputs).summary
    assert {key: summary[key] for key in case["summary"]} == pytest.approx(case["summary"], rel=case["within"])


def test_unlike_sets_run_as_pgmcpp_runs_them(shared):
    case, inputs = reference(shared, "unlike_generators")
    assets = storage_xl.run("offgrid", **inputs).tables["assets"]
    for column in ("hours", "yearly_kwh"):
        assert assets[column].tolist() == pytest.approx(case["assets"][column], rel=case["within"])
    assert assets["starts"].tolist() == pytest.approx(case["assets"]["starts"], abs=1)


def test_hydrogen_beside_the_battery_comes_near_the_linear_programme(shared):
    case, inputs = reference(shared, "two_stores")
    least = case["cost_of_energy"]["foresight"]
    assert least <= best(**inputs).cost_per_kwh() <= case["cost_of_energy"]["plain_rule"] < 1.015 * least


@pytest.mark.parametrize("seed", range(2))
def test_no_rule_for_a_store_beats_foresight_and_the_band_is_no_dearer_than_battery_first(seed):
    data = weather_weeks(3, seed)
    cheap = TWO_STORES | {"stores": [TWO_STORES["stores"][0] | {"charge_price": 500, "discharge_price": 500}]}
    banded, plain = (best(**data, **cheap, store_dispatch=rule) for rule in ("best", "battery_first"))
    assert banded.ratings[0, -3:].all() and banded.unmet_fraction == 0
    assert least_cost_with_a_store(*data.values(), cheap) <= banded.cost_per_kwh() <= plain.cost_per_kwh() * 1.001
    assert (banded.first.by_store_kwh[:, -1] >= banded.first.store_start_kwh - 1e-6).all()


def test_a_store_is_sized_by_what_it_holds_takes_and_gives():
    store = {"name": "Pond", "price": 50, "charge_price": 300, "discharge_price": 900, "life_years": 25}
    store |= {"charge_efficiency": 0.8, "discharge_efficiency": 0.5}
    day = {"load_kw": [1] * 24, "pv_output_per_kw": [1] * 6 + [0] * 18, "wind_max_size": 0}
    design = best(**day, battery_max_size=0, generator_max_size=0, stores=[store])
    assert design.ratings[0] == pytest.approx([1 + 7.5, 0, 0, 0, 0, 18 / 0.5, 36 / 0.8 / 6, 1], rel=2e-3)


def test_a_store_carries_on_from_one_weather_year_to_the_next():
    store = {"name": "Cavern", "price": 1, "charge_efficiency": 1, "discharge_efficiency": 1}
    store |= {"charge_kw": 9, "discharge_kw": 9}
    years = {"load_kw": [1] * 24, "pv_output_per_kw": np.repeat([1.0, 0.25], 8760), **fixed(pv=2)}
    assert best(**years, stores=[store]).ratings[0, -3] == pytest.approx(0.5 * 8760, rel=2e-3)


def test_a_stores_three_prices_its_om_and_its_life():
    store = {"name": "S", "kwh": 10, "charge_kw": 2, "discharge_kw": 3, "price": 100, "charge_price": 50}
    store |= {"discharge_price": 300, "om_share": 0.02, "life_years": 4}
    design = best(**SUNNY_DAY | fixed(generator=9), stores=[store], project_years=10, discount_rate=0)
    assert (design.assets[-1].capital, design.assets[-1].costs.total) == pytest.approx((2000, 2000 * (2.5 + 0.2)))


@pytest.mark.parametrize(
    "more", [{}, {"pv_coupling": "dc", "converter_efficiency": 0.9, "reserve_solar": 0.3}], ids=str
)
def test_equipment_in_tables_runs_and_costs_as_the_same_on_inputs(more):
    common = WEEKS | more | {"pv_degradation": 0.01, "project_years": 6, "generator_min_load": 0.3}
    common |= {"generator_min_run_hours": 3, "generator_start_cost": 2, "generator_life_hours": 3000}
    on_inputs = best(**common | fixed(pv=12, wind=3, battery=20, generator=13))
    arrays = [{"name": name, "kw": 4} for name in "ABC"]
    in_tables = best(**common | fixed(wind=3, battery=20), pv_arrays=arrays, generators=[{"name": "G", "kw": 13}])
    assert in_tables.sizes == on_inputs.sizes and on_inputs.generator_starts > 100
    for figure in ("net_present_cost", "generator_hours", "generator_starts", "capacity_shortage_fraction"):
        assert getattr(in_tables, figure) == pytest.approx(getattr(on_inputs, figure), rel=1e-9), figure


def test_like_sets_in_rows_burn_what_a_bank_that_runs_separately_burns():
    common = WEEKS | {"generator_min_load": 0.4, "generator_min_run_hours": 2, "generator_life_hours": None}
    bank = best(**common | fixed(pv=9, generator=12), generator_unit_size=4, generator_sets="separately")
    rows = best(**common | fixed(pv=9), generators=[{"name": name, "kw": 4} for name in "ABC"])
    assert rows.years.fuel_used == pytest.approx(bank.years.fuel_used, rel=0.01)
    assert rows.sizes.generator_kw == 12 and rows.unmet_fraction == 0


def test_the_search_buys_only_the_sets_that_pay():
    sets = [{"name": "Small", "kw": 6}, {"name": "Fits", "kw": 10}, {"name": "Large", "kw": 30, "owned": True}]
    design = best(**FLAT, generators=sets)
    assert [(each.name, each.size, each.hours) for each in design.assets] == [
        ("Small", 0, 0),
        ("Fits", 10, 8760),
        ("Large", 30, 0),
    ]
    assert design.capital_cost == 10 * 400


def test_each_start_of_each_set_is_paid_for():
    daily = FLAT | {"load_kw": [10] * 12 + [0] * 12, "project_years": 10, "discount_rate": 0, "generator_unit_size": 5}
    free, paid = (best(**daily | fixed(generator=10), generator_start_cost=cost) for cost in (0, 3))
    assert paid.net_present_cost - free.net_present_cost == pytest.approx(10 * 365 * 2 * 3)


def test_a_stream_is_firm_and_renewable_and_is_bought_up_to_its_limit():
    stream = {"name": "Stream", "profile": "flat", "price": 3000, "max_kw": 6}
    design = best(**FLAT | {"generator_max_size": None}, other_sources=[stream], reserve_solar=1, reserve_wind=1)
    assert design.ratings[0] == pytest.approx([0, 0, 0, 4, 0, 6]) and design.assets[-1].at_upper_bound
    assert design.renewable_share == pytest.approx(0.6) and design.capacity_shortage_fraction == 0


def test_a_quote_and_a_kept_plant_have_the_tables_equipment():
    tables = {"stores": [HYDROGEN | {"kwh": 99, "charge_kw": 2, "discharge_kw": 2}], "store_dispatch": "battery_first"}
    microgrid, site = microgrid_and_site(**WEEKS, **tables, pv_arrays=[{"name": "Roof", "kw": 5}])
    design = optimise(microgrid, site)
    for again in (evaluate(microgrid, site, design.input_sizes), keep_plant(design.plan, microgrid, site)):
        assert again.net_present_cost == pytest.approx(design.net_present_cost, rel=1e-12)


def test_hours_of_outage_are_a_limit():
    peaky = FLAT | {"load_kw": [5] * 20 + [8, 8, 12, 12], "generator_max_size": None, "max_unmet_fraction": 0.2}
    sizes = [best(**peaky, max_outage_hours=hours).sizes.generator_kw for hours in (729, 730, 1460)]
    assert sizes == pytest.approx([12, 8, 5], rel=2e-3)


# Equipment as it behaves.

NIGHTS = {"load_kw": [1] * 24, "pv_output_per_kw": [1] * 12 + [0] * 12, "wind_max_size": 0, "generator_max_size": 0}
NIGHTS |= {"battery_charge_efficiency": 1, "battery_discharge_efficiency": 1, "battery_min_soc": 0, "pv_coupling": "dc"}


def test_an_idle_draw_is_bought_for_and_keeps_the_inverter_small():
    design = best(**NIGHTS, converter_idle_share=0.02)
    assert design.sizes == pytest.approx((2 * 1.02, 0, 12 * 1.02, 0, 1), rel=2e-3)
    assert design.first.converter_loss_kw == pytest.approx(0.02, rel=2e-3)


def test_a_quotes_blank_inverter_draws_idle_power_even_if_it_is_free():
    quote = {"designs": [{"name": "Offer", "pv_kw": 3, "battery_kwh": 15}], "method": "evaluate"}
    summary = storage_xl.run("offgrid", **NIGHTS, **quote, converter_idle_share=0.02).summary
    assert (summary["converter_kw"], summary["converter_loss_kwh"]) == pytest.approx((1, 0.02 * 8760), rel=2e-3)


def test_a_dc_load_needs_no_inverter_but_a_generator_needs_a_rectifier():
    tower = NIGHTS | {"dc_load_share": 1, "converter_efficiency": 0.8}
    assert best(**tower, converter_max_size=0).sizes == pytest.approx((2, 0, 12, 0, 0), rel=2e-3)
    diesel = tower | {"pv_max_size": 0, "battery_max_size": 0, "generator_max_size": None, "converter_price": 100}
    assert best(**diesel).sizes == pytest.approx((0, 0, 0, 1 / 0.8, 1), rel=2e-3)


def test_a_kinetic_battery_keeps_the_generator_running_longer():
    plant = WEEKS | fixed(battery=60, generator=20) | {"dispatch": "cycle_charging", "cycle_charging_soc": 0.9}
    simple, kinetic = (best(**plant, battery_model=model).generator_hours for model in ("simple", "kinetic"))
    assert kinetic > 1.2 * simple


def test_a_battery_takes_the_airs_temperature_only_when_asked():
    months = [{"month": month, "ghi_kwh_m2_day": 5, "temp_air": 30} for month in range(1, 13)]
    hot = fixed(pv=1, battery=5, generator=2) | {"load_kw": [1] * 24, "monthly_weather": months, "latitude": 5}
    hot |= {"longitude": 5, "battery_preset": "lead_acid", "battery_life_cycles": None}
    housed, outside = (best(**hot, battery_at_air_temperature=asked).assets[1].life_years for asked in (False, True))
    assert outside / housed == pytest.approx(0.69, abs=0.005)


def test_salvage_never_makes_idle_equipment_pay():
    inflated = FLAT | {
        "discount_rate": 0.02,
        "inflation_rate": 0.12,
        "generator_life_hours": None,
        "fuel_idle_per_kw": 0,
    }
    design = best(
        **inflated | {"generator_max_size": 500}, generator_running_om=0, generators=[{"name": "Spare", "kw": 500}]
    )
    assert design.sizes.generator_kw == pytest.approx(10, rel=0.01)
    assert all(each.costs.total >= 0 for each in design.assets)


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"generators": [{"name": "A", "kw": 1}, {"name": "a", "kw": 2}]}, "generators, row 2, name.*(also|twice)"),
        (
            {"generators": [{"name": "A", "kw": 1}], "stores": [{"name": "A"}]},
            "stores, row 1, name.*row 1 of generators",
        ),
        ({"pv_arrays": [{"name": "Wind"}]}, "pv_arrays, row 1, name.*the wind of Inputs"),
        ({"generators": [{"name": n, "kw": 1} for n in "ABCDEFGHI"]}, "generators, row 9, name.*limit is 8"),
        ({"pv_arrays": [{"name": "A", "owned": True}]}, "pv_arrays, row 1, kw.*owned"),
        ({"stores": [{"name": "A", "kwh": 9, "max_kwh": 5}]}, "stores, row 1, kwh.*above max_kwh"),
        ({"stores": [{"name": "A", "technology": "hydrogn"}]}, "stores, row 1, technology.*hydrogen_tank"),
        ({"other_sources": [{"name": "A", "profile": "flat"}]}, "other_sources, row 1, price"),
        (
            fixed(generator=1) | {"pv_arrays": [{"name": "Roof", "max_kw": 1}], "pv_output_per_kw": np.add(SUN, 0.1)},
            "allow more of Roof in pv_arrays",
        ),
    ],
)
def test_what_is_wrong_in_a_table_is_said(inputs, message):
    with pytest.raises(InputError, match=message):
        offgrid(**inputs)


@pytest.mark.parametrize(
    ("curve", "litres"),
    [({}, 6106), ({"fuel_per_kwh": 13.6 / 58, "fuel_idle_per_kw": 1.5 / 58}, 4968)],
    ids=["ours", "maker's"],
)
def test_el_espinos_half_year_is_as_the_manual_reports_it(curve, litres, shared):
    """Its log shows 6,584 L. Nothing is tuned to that; this only keeps the manual's comparison true."""
    log = pd.read_csv(shared / "data/espino_2017.csv", index_col=0, parse_dates=True)
    plant = fixed(pv=60, battery=464, generator=58) | {"battery_min_soc": 0.5, "battery_initial_soc": 1}
    plant |= {"battery_charge_efficiency": 0.74**0.5, "battery_discharge_efficiency": 0.74**0.5}
    plant |= {"dispatch": "cycle_charging", "cycle_charging_soc": 0.8, "charge_at_full_power": True}
    design = best(load_kw=log["load_kw"], pv_output_per_kw=log["pv_potential_kw"] / 60, **plant, **curve)
    assert design.years.fuel_used[0] * len(log) / 8760 == pytest.approx(litres, rel=0.002)
