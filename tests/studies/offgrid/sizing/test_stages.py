"""Searching on a few years finds what searching on all of them finds."""

import numpy as np
import pandas as pd
import pytest

from cases.offgrid import microgrid_and_site, scoring_of
from cases.varied_sites import site, year_of_data
from storage_xl.core.search import Search
from storage_xl.studies.offgrid.sizing import stages
from storage_xl.studies.offgrid.sizing.optimise import optimise
from storage_xl.studies.offgrid.sizing.remembering import remembering
from tests.support import weather_weeks

AGEING = {"load_growth": 0.03, "pv_degradation": 0.01, "pv_life_years": 9, "project_years": 12, "battery_fade": 0.3}
AGEING |= {"battery_life_model": "rainflow", "battery_life_cycles": 1200, "battery_wear_exponent": 1.3}
FOUR_YEARS = year_of_data(np.random.default_rng(0), years=4)


@pytest.mark.parametrize(
    "given",
    [
        weather_weeks(2) | AGEING,
        weather_weeks(2) | AGEING | {"generator_max_size": 0},
        FOUR_YEARS | {"generator_max_size": 0, "max_unmet_fraction": 0.01},
        FOUR_YEARS | {"min_renewable_share": 0.95},
    ],
    ids=["ageing", "ageing with no generator", "unmet load in each year", "renewable share in each year"],
)
def test_the_short_cuts_lose_nothing(given, monkeypatch):
    monkeypatch.setattr(stages, "_FEW_STEPS", 0)  # two weeks stand in for a year
    design, exact = optimise(*microgrid_and_site(**given)), scoring_of(**given)
    assert not design.breaches
    assert design.cost_per_kwh() <= Search(exact.score, exact.space).explore().score * 1.0005


def test_a_design_in_whole_units_is_simulated_once_and_the_search_is_the_same():
    scoring, tried = scoring_of(example="home"), []

    def score(points):
        tried.extend(map(tuple, points.T))
        return scoring.score(points)

    remembered = Search(remembering(score, scoring.space), scoring.space).explore()
    plain = Search(scoring.score, scoring.space).explore()
    assert len(set(tried)) == len(tried) and (remembered.sizes == plain.sizes).all()
    assert remembered.score == pytest.approx(plain.score, rel=1e-12)


def test_the_best_strategy_is_no_dearer_than_one_that_looked_dearer_at_first():
    costs = [
        optimise(*microgrid_and_site(**site(308) | {"dispatch": dispatch})).cost_per_kwh()
        for dispatch in ("best", "cycle_charging", "load_following")
    ]
    assert costs[0] == costs[1] < costs[2]


@pytest.mark.parametrize("battery_price", [891, 882.09])
def test_cycle_charging_in_whole_units_does_not_stop_in_the_wrong_valley(battery_price, shared):
    year = pd.read_csv(shared / "data/as_downloaded/esm_de_data.csv", nrows=8760)
    given = {"load_kw": 100 * year["load"] / year["load"].mean(), "dispatch": "cycle_charging"}
    given |= {"pv_output_per_kw": year["solar"], "wind_output_per_kw": year["wind"], "fuel_price": 1.87}
    given |= {"pv_price": 2141, "wind_price": 3201, "battery_price": battery_price, "converter_price": 300}
    given |= {"generator_min_load": 0.3, "generator_unit_size": 60, "battery_unit_size": 100}
    design = optimise(*microgrid_and_site(**given))
    assert design.sizes.battery_kwh == 800 and design.cost_per_kwh() < 0.37432
