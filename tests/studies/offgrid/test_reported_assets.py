"""Results and the questions, for plants with tables of equipment, stores and phases."""

import numpy as np
import pytest

from storage_xl import InputError
from tests.studies.offgrid.test_features import HALF_SUN, IDEAL, NO_GENERATOR
from tests.support import fixed, offgrid

STREAM = {
    "other_sources": [{"name": "Stream", "profile": "flow", "kw": 0.25, "price": 4000}],
    "profiles": {"flow": [1] * 24},
}
TANK = {"name": "Tank", "kwh": 20, "charge_kw": 2, "discharge_kw": 0.25, "price": 10, "charge_price": 100}
TANK |= {"discharge_price": 200, "charge_efficiency": 1, "discharge_efficiency": 0.5}
SET = {"name": "Old set", "kw": 0.5, "owned": True, "fuel_per_kwh": 0.3, "fuel_idle_per_kw": 0}
# At night the stream and the store give a quarter of the load each, and the set the rest.
MIXED = HALF_SUN | STREAM | fixed(pv=1.25) | {"stores": [TANK], "generators": [SET]}
NIGHTS = 12 * 365


def test_every_asset_is_named_and_its_figures_add_up():
    results = offgrid(**MIXED)
    tables, summary = results.tables, results.summary
    assets = tables["assets"].set_index("name")
    assert assets["kind"].to_dict() == {"Solar PV": "pv", "Stream": "other", "Old set": "generator", "Tank": "store"}
    assert assets["yearly_kwh"].tolist() == pytest.approx([1.25 * NIGHTS, 2190, NIGHTS / 2, NIGHTS / 4])
    assert assets["capital"].tolist() == pytest.approx([1500, 1000, 0, 450])
    assert assets.loc["Old set", ["hours", "starts", "fuel_used"]].tolist() == pytest.approx([NIGHTS, 365, 657])
    assert assets["net_present_cost"].sum() == pytest.approx(summary["net_present_cost"])
    stored = [summary[key] for key in ("store_kwh", "store_charge_kwh", "store_discharge_kwh")]
    assert stored == pytest.approx([20, NIGHTS / 2, NIGHTS / 4])
    assert tables["dispatch"].loc[0, ["Stream_kw", "Old set_kw", "Tank_discharge_kw"]].tolist() == [0.25, 0.5, 0.25]
    assert tables["energy_balance"].set_index("item").loc["Lost in Tank", "used_kwh"] == pytest.approx(NIGHTS / 4)
    assert "0.25 kW of “Stream” and 20 kWh of “Tank” (2 kW in, 0.25 kW out), beside what you own." in repr(results)
    origin = tables["load_origin"].set_index("source")["share"]
    assert (origin["Generator"], origin["Solar PV"] + origin["Other source"]) == pytest.approx((0.25, 0.75))
    assert tables["costs"].iloc[-1, 1:-1].sum() == pytest.approx(summary["net_present_cost"])


def test_the_bill_of_materials_counts_what_is_bought_and_adds_up_to_the_capital_cost():
    pv = {"pv_owned_size": 0.45, "pv_unit_size": 0.4, "pv_price": 1000, "pv_unit_price": 20, "pv_installation": 50}
    table = offgrid(**MIXED, **pv, fixed_capital_cost=70)._results.tables["_materials"].set_index("item")
    assert table.loc["Solar PV, 0.8 kW", ["quantity", "price", "cost"]].tolist() == [
        "2 × 0.4 kW",
        440,
        pytest.approx(880),
    ]
    assert table.loc["PV inverter for Solar PV, in its price", "quantity"] == "0.8 kW or more"
    assert table.loc[
        ["Old set, already owned", "Tank, charging", "Fixed costs and all else"], "cost"
    ].tolist() == pytest.approx([0, 200, 70])


def test_baselines_and_architectures_leave_out_the_tables_rows_too():
    results = offgrid(**MIXED | {"generator_max_size": None}, compare_generator_only=True, explore_architectures=True)
    alone = offgrid(**HALF_SUN | fixed() | {"generator_max_size": None}, generators=[SET]).summary
    assert results.summary["generator_only_cost_of_energy"] == pytest.approx(alone["cost_of_energy"])
    rows = results.tables["architectures"].set_index("architecture")
    assert rows.loc["Generator only", "cost_of_energy"] == pytest.approx(alone["cost_of_energy"])
    assert rows.loc[["Any", "No store"], "store_kwh"].tolist() == [20, 0]


def test_the_tornado_moves_the_prices_of_rows():
    results = offgrid(**MIXED, explore_prices=True)
    dearer = TANK | {key: 1.25 * TANK[key] for key in ("price", "charge_price", "discharge_price")}
    moved = offgrid(**MIXED | {"stores": [dearer]}).summary["cost_of_energy"] - results.summary["cost_of_energy"]
    assert results.tables["tornado"].set_index("input").loc["Store price", "higher"] == pytest.approx(moved)


def test_a_quote_beside_a_table_is_cured_for_the_least_capital():
    quote = {"name": "Short", "pv_kw": 3, "battery_kwh": 5}
    table = offgrid(**NO_GENERATOR | STREAM, designs=[quote], method="evaluate").tables["designs"]
    assert "add 4 kWh of battery, for $1,400" in table.loc[0, "cure"]


def test_phases_say_what_to_add_and_what_that_saves():
    given = NO_GENERATOR | {"project_years": 4, "load_growth": 0.5, "battery_life_cycles": None}
    results, at_once = offgrid(**given, build_years="1, 3"), offgrid(**given).summary
    phases, summary = results.tables["phases"], results.summary
    assert phases[["year", "pv_kw", "battery_kwh"]].to_numpy() == pytest.approx(
        np.array([[1, 3, 18], [3, 3.75, 22.5]]), rel=2e-3
    )
    assert phases["capital"].tolist() == pytest.approx(1200 * phases["pv_kw"] + 350 * phases["battery_kwh"])
    assert summary["phasing_saving"] == pytest.approx(at_once["net_present_cost"] - summary["net_present_cost"])
    assert results.tables["capacity"]["peak_load_kw"].tolist() == pytest.approx([1, 1.5, 2.25, 3.375])
    assert "In the first phase, buy 3 kW" in repr(results) and "In year 3 add 3.75 kW" in repr(results)


def year_with_a_dark_spell(days):
    sun = np.tile(HALF_SUN["pv_output_per_kw"], 365).astype(float)
    sun[24 * 100 : 24 * (100 + days)] = 0
    return NO_GENERATOR | {"pv_output_per_kw": sun}


def test_a_battery_that_is_seldom_cycled_hints_at_a_store():
    given = year_with_a_dark_spell(2) | fixed(pv=3, battery=60)
    results = offgrid(**given)
    classes = results.tables["storage_classes"].set_index("class")
    assert classes["energy_kwh"].tolist() == pytest.approx([12, 0, 48])
    assert classes.loc["Seasonal", "cycles"] == pytest.approx(1)
    assert "80% of the battery (48 usable kWh) is cycled 10 times a year or fewer" in repr(results)
    assert "worth trying" not in repr(offgrid(**year_with_a_dark_spell(0) | fixed(pv=3, battery=12)))


def test_each_store_of_the_library_is_the_run_that_it_stands_for():
    sun = np.tile(HALF_SUN["pv_output_per_kw"], 14) * np.repeat([1] * 10 + [0] * 4, 24)
    given = NO_GENERATOR | {"pv_output_per_kw": sun, "store_dispatch": "battery_first"}
    results = offgrid(**given, explore_stores=True)
    options = results.tables["store_options"]
    best = offgrid(**given, stores=[{"name": "Best", "technology": options["technology"][0]}])
    assert options["cost_of_energy"].is_monotonic_increasing and len(options) == 6
    assert options["cost_of_energy"][0] == pytest.approx(best.summary["cost_of_energy"])
    assert "a store brings the LCOE down to" in repr(results) and "in euros" in " ".join(best.warnings)


def test_dull_days_are_counted_and_a_spell_is_tested():
    # A dull day makes 3 * 12 * 0.15 = 5.4 of its 24 kWh, and the night before the first takes 12.
    given = year_with_a_dark_spell(0) | fixed(pv=3, battery=12 + 3.5 * 18.6)
    assert offgrid(**given).summary["dull_days_ridden"] == 3
    assert "It lasts your spell of 2 dull days" in repr(offgrid(**given, dull_spell_days=2))
    failing = offgrid(**given | {"pv_output_per_kw": HALF_SUN["pv_output_per_kw"]}, dull_spell_days=6)
    assert failing.summary["dull_days_ridden"] == 3 and "FAILS your spell of 6" in repr(failing)
    assert failing.summary["dull_spell_unmet_days"] == pytest.approx(2.5 * 18.6 / 24)
    with pytest.raises(InputError, match="needs 12 days of data"):
        offgrid(**IDEAL, load_kw=[1] * 168, dull_spell_days=6)


def test_hours_of_outage_are_told_beside_their_limit():
    results = offgrid(**NO_GENERATOR | fixed(pv=2, battery=8), max_unmet_fraction=0.5, max_outage_hours=1500)
    assert "in 1,460 hours a year (1,500 are allowed)" in repr(results)


def test_a_store_that_backs_a_grid_is_said_to_charge_from_it():
    store = {"name": "Tank", "technology": "flow", "kwh": 4, "charge_kw": 1, "discharge_kw": 2}
    grid = {"grid_import_kw": 9, "grid_price": 0.1, "grid_schedule": [(18, 20)]}
    results = offgrid(load_kw=[1] * 24, stores=[store], **grid | fixed())
    assert "Keep “Tank” full from the grid" in repr(results)
