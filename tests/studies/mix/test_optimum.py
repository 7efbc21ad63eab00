"""The exact optimum, against a literal linear programme and the regional study."""

import numpy as np
import pandas as pd
import pytest
from scipy.linalg import block_diag
from scipy.optimize import linprog

import storage_xl
from storage_xl import InputError
from storage_xl.functions import LCOS
from storage_xl.studies.mix import optimum
from tests.support import weather_weeks

LOAD, SOLAR, WIND = (series[:120] for series in weather_weeks(1).values())
GENERATION = (SOLAR + WIND) * 1.5 * LOAD.sum() / (SOLAR + WIND).sum()
QUICK = {"name": "quick", "price": 30, "power_price": 10, "efficiency": 0.9}
SLOW = {"name": "slow", "price": 4, "power_price": 40, "efficiency": 0.45}
HALF_DAY = {"generation_kw": [4] * 12 + [0] * 12, "load_kw": [1] * 24}


def run(**inputs):
    given = {"generation_kw": GENERATION, "load_kw": LOAD, "technologies": [QUICK, SLOW], "sweeps": False}
    return storage_xl.run("mix", **given | inputs)


def literal_cost(generation, rows, charge_limit=np.inf):
    """Variables: for each store its kWh and kW, then its charge, discharge and level in every step."""
    steps = len(LOAD)
    same, none, ones = np.eye(steps), np.zeros((steps, steps)), np.ones((steps, 1))
    prices, levels, bounds, balance = [], [], [], []
    for row in rows:
        way = row["efficiency"] ** 0.5
        running = row.get("running_cost", 0) * way * 8760 / steps
        prices += [row["price"], row["power_price"], *[running] * steps, *[0] * 2 * steps]
        levels.append(np.hstack([0 * ones, 0 * ones, -way * same, same / way, same - np.roll(same, 1, axis=0)]))
        bounds.append(
            np.block(
                [
                    [-ones, 0 * ones, none, none, same],
                    [0 * ones, -ones, same, none, none],
                    [0 * ones, -ones, none, same, none],
                ]
            )
        )
        balance.append(np.hstack([0 * ones, 0 * ones, same, -same, none]))
    at_most = np.append(np.zeros(3 * steps * len(rows)), np.minimum(generation - LOAD, charge_limit))
    matrix = np.vstack([block_diag(*bounds), np.hstack(balance)])
    return linprog(prices, matrix, at_most, block_diag(*levels), np.zeros(steps * len(rows))).fun


@pytest.mark.parametrize(
    ("rows", "limit"),
    [
        ([QUICK, SLOW], None),
        ([QUICK | {"name": "outdone", "price": 31}, QUICK, SLOW, SLOW | {"name": "twin"}], None),
        ([QUICK | {"running_cost": 0.08}, SLOW | {"running_cost": 0.01}], None),
        ([QUICK, SLOW], 0.35 * (GENERATION - LOAD).max()),
    ],
)
def test_the_least_cost_is_that_of_a_literal_programme(rows, limit):
    results = run(technologies=rows, charge_limit=limit)
    cost, table = results.summary["least_yearly_cost"], results.tables["least_cost_mix"]
    assert cost == pytest.approx(literal_cost(GENERATION, rows, limit or np.inf), rel=1e-6)
    assert table["technology"].tolist() == [row["name"] for row in rows] and table["cost"].sum() == pytest.approx(cost)
    methods = results.tables["methods"].set_index("part")
    assert methods.loc["Total"].tolist() == pytest.approx([cost, results.summary["yearly_cost"]])


def test_a_long_programme_counts_running_costs_as_a_short_one_does():
    rows = [QUICK | {"running_cost": 0.08}, SLOW]
    long = run(generation_kw=np.tile(GENERATION, 12), load_kw=np.tile(LOAD, 12), technologies=rows)
    assert long.summary["least_yearly_cost"] == pytest.approx(literal_cost(GENERATION, rows), rel=1e-5)


def test_a_case_worked_by_hand_heads_the_answer():
    # The night takes 12 ÷ 0.8 kWh, which the day puts back at 15 ÷ 0.8 ÷ 12 kW. Lamont buys all 3 kW of surplus.
    results = run(**HALF_DAY, technologies=[QUICK | {"efficiency": 0.64}], round_trip=0.64, electricity_price=0)
    assert results.summary["least_yearly_cost"] == pytest.approx(30 * 15 + 10 * 1.5625)
    assert results.summary["yearly_cost"] == pytest.approx(30 * 15 + 10 * 3)
    assert repr(results).startswith("The cheapest mix is 15 kWh of quick at 1.56 kW") and "for the peaks" in repr(
        results
    )


def test_the_optimum_does_not_depend_on_round_trip_and_none_is_advised():
    plain, other = run(), run(round_trip=0.95)
    assert other.summary["least_yearly_cost"] == plain.summary["least_yearly_cost"]
    assert "round_trip" not in " ".join(plain.warnings + plain.notes)


def test_too_little_for_every_technology_says_what_growth_suffices():
    given = {"generation_kw": [2.5] * 12 + [0] * 12, "load_kw": [1] * 24, "technologies": [SLOW | {"efficiency": 0.5}]}
    results = run(**given)
    assert "least_yearly_cost" not in results.summary and "must grow by a factor of 1.2." in repr(results)
    assert "least_yearly_cost" in run(**given | {"generation_kw": [3] * 12 + [0] * 12}).summary


def test_advice_on_round_trip_works_when_it_is_followed():
    given = {"generation_kw": [2.15] * 12 + [0] * 12, "load_kw": [1] * 24}
    with pytest.raises(InputError, match=r"set round_trip to 0\.9, that of quick"):
        run(**given)
    assert run(**given, round_trip=0.9).summary["least_yearly_cost"] > 0


@pytest.mark.parametrize("limit", [None, 0.35 * (GENERATION - LOAD).max()])
def test_overbuilding_has_its_least_point(limit):
    results = run(generation_price=0.01, charge_limit=limit)

    def total(share):
        return 0.01 * share * LOAD.mean() * 8760 + literal_cost(
            GENERATION * share / 1.5, [QUICK, SLOW], limit or np.inf
        )

    best, least = results.summary["best_generation_share"], results.summary["least_total_cost"]
    assert least == pytest.approx(total(best), rel=1e-6) and least < min(total(0.97 * best), total(1.03 * best))
    table = results.tables["overbuilding"]
    assert len(table) >= 4 and table["total_cost"].iloc[-1] == pytest.approx(total(table["generation_share"].iloc[-1]))


def test_generation_that_needs_no_store_may_still_be_too_much():
    results = run(generation_kw=[2] * 24, load_kw=[1] * 24, generation_price=0.1)
    assert repr(results).startswith("No storage is needed") and not results.tables["least_cost_mix"]["cost"].any()
    assert (results.summary["best_generation_share"], results.summary["least_total_cost"]) == pytest.approx((1, 876))


def test_a_run_that_is_out_of_time_says_so_and_keeps_lamonts_mix():
    results = run(time_limit_seconds=1e-9)
    assert "least_yearly_cost" not in results.summary and results.summary["yearly_cost"] > 0
    assert any("Raise time_limit_seconds" in warning for warning in results.warnings)


def test_too_many_steps_are_averaged_with_a_warning(monkeypatch):
    monkeypatch.setattr(optimum.OneBus, "work", lambda bus: (0, 1.5 * optimum.MOST_BYTES))
    results = run(generation_kw=np.repeat(GENERATION, 2), load_kw=np.repeat(LOAD, 2), step_hours=0.5)
    assert results.summary["least_yearly_cost"] == pytest.approx(literal_cost(GENERATION, [QUICK, SLOW]))
    assert any("means of 1 hours" in warning for warning in results.warnings)


def test_the_library_gives_one_cost_in_mix_and_regions():
    names = [{"name": "Lithium"}, {"name": "Pumped hydro"}]
    mix = run(technologies=names, currency="EUR", discount_rate=0.05)
    peak = GENERATION.max()
    regions = storage_xl.run(
        "regions",
        regions=[{"name": "All", "load_profile": "load"}],
        sources=[
            {"region": "All", "name": "given", "cost_per_kw": 0, "profile": "made", "max_kw": peak, "life_years": 1}
        ],
        profiles={"load": LOAD, "made": GENERATION / peak},
        storage=names,
        cost_basis="annualised",
        compare_methods=False,
    )
    assert mix.summary["least_yearly_cost"] == pytest.approx(regions.summary["total_cost"], rel=1e-4)


def test_the_library_fills_only_blanks_and_says_that_it_is_in_euros():
    results = run(technologies=[{"name": "hydrogen cavern", "life_years": 10}, QUICK], discount_rate=0)
    assert results.tables["mix"]["capital"][0] == pytest.approx(3.3 * (0.1 + 0.037))
    assert [warning for warning in results.warnings if "price" in warning] == [
        "The library's prices for hydrogen cavern are in euros, and were taken as $ with no conversion. "
        "Enter your own prices."
    ]
    assert any("filled from the library's Hydrogen in a cavern" in note for note in results.notes)
    with pytest.raises(InputError, match="row 1, name: A price or an efficiency is blank"):
        run(technologies=[{"name": "mine", "price": 5}])


def test_the_map_holds_the_least_lcos():
    rows = [row | {"life_years": 10} for row in (QUICK, SLOW)]
    table = run(technologies=rows, electricity_price=0.02).tables["cheapest_technology"]
    assert set(table["technology"]) == {"quick", "slow"} and (2 * table["hours"] * table["cycles"]).max() <= 8760
    for hours, cycles, name, cost in table.itertuples(index=False):
        costs = {
            row["name"]: LCOS(
                row["price"] / row["efficiency"] ** 0.5,
                row["power_price"],
                hours,
                cycles,
                row["efficiency"],
                10,
                0.06,
                0.02,
            )
            for row in rows
        }
        assert name == min(costs, key=costs.get) and cost == pytest.approx(costs[name])


def test_each_scenarios_curve_ends_at_its_store():
    given = {"load_kw": LOAD, "profiles": {"solar": SOLAR, "wind": WIND}, "technologies": [], "sweeps": False}
    tables = storage_xl.run("mix", **given).tables
    curves = tables["scenario_cycles"].set_index("share")
    ends = [curves[name].last_valid_index() * LOAD.mean() * 8760 for name in curves]
    assert ends == pytest.approx(tables["scenarios"]["storage_kwh"].tolist())


def test_a_large_system_is_shown_in_gwh_and_kept_in_kwh(tmp_path):
    results = run(generation_kw=GENERATION * 1e7, load_kw=LOAD * 1e7)
    assert results.summary["storage_kwh"] == pytest.approx(1e7 * run().summary["storage_kwh"])
    sheet = pd.read_excel(results.save(tmp_path / "large.xlsx"), "Results", header=None, engine="openpyxl")
    cells = sheet.iloc[:, :25].to_numpy().ravel().tolist()
    assert "Capacity, GWh" in cells and not any("e+" in cell for cell in cells if isinstance(cell, str))
    below_the_tiles = sheet.iloc[30:, :25].to_numpy().ravel().tolist()
    assert not any(cell > 1e7 for cell in below_the_tiles if isinstance(cell, int | float))
    assert pytest.approx(results.tables["least_cost_mix"]["capacity_kwh"][0] / 1e6) in cells
