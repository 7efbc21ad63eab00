"""A plant that is built in phases."""

import numpy as np
import pytest

from cases.offgrid import microgrid_and_site
from storage_xl import InputError
from storage_xl.core.plant.economics import Economics, Ledger, Prices, Use
from storage_xl.studies.offgrid.sizing.optimise import keep_plant, optimise
from tests.support import offgrid, weather_weeks

SOLAR = weather_weeks(2) | {"wind_max_size": 0, "generator_max_size": 0, "project_years": 15, "discount_rate": 0.06}
SOLAR |= {"pv_life_years": 15, "battery_life_years": 15, "battery_life_cycles": None}
SOLAR |= {"pv_fixed_om": 0, "battery_fixed_om": 0}


def best(**inputs):
    return optimise(*microgrid_and_site(**inputs))


def test_with_a_load_that_keeps_its_shape_each_phase_is_the_first_years_plant_scaled():
    steady, phased = best(**SOLAR), best(**SOLAR, load_growth=0.08, build_years="1, 6, 11")
    scale = 1.08 ** np.array([4, 9, 14])
    assert phased.ratings == pytest.approx(np.outer(scale, steady.ratings[0]), rel=0.02)
    # Each addition is paid when it is built, and leaves the rest of its life at the end.
    per_capital = 1.06 ** -np.array([0.0, 5, 10]) - np.array([0, 5, 10]) / 15 * 1.06**-15
    assert phased.net_present_cost == pytest.approx(np.diff(scale, prepend=0) @ per_capital * steady.capital_cost, 1e-3)
    assert phased.at_once.net_present_cost == pytest.approx(scale[-1] * steady.capital_cost, rel=1e-3)
    assert [each.year for each in phased.phases] == [1, 6, 11] and phased.capital_cost == phased.phases[0].capital


def test_one_phase_is_the_plant_built_at_once():
    assert offgrid(load_growth=0.03, build_years=[1]).summary == offgrid(load_growth=0.03).summary


def test_an_addition_has_its_own_price_life_replacements_and_salvage():
    prices = Prices(100.0, 80.0, yearly_change=-0.03, fixed_per_size_year=2.0)
    ledger = Ledger([prices], Economics(years=12, discount_rate=0.05, build_years=(0, 3)))
    change, factor = (lambda year: 0.97**year), (lambda year: 1.05**-year)
    first = 100 + sum(80 * change(year) * factor(year) for year in (5, 10)) - 80 * change(10) * 3 / 5 * factor(12)
    added = 100 * change(3) * factor(3) + 80 * change(8) * factor(8) - 80 * change(8) * 1 / 5 * factor(12)
    om = sum(2 * (1 + 2 * (year > 3)) * factor(year) for year in range(1, 13))
    sizes, uses = np.array([1.0, 3.0])[:, None, None], [Use(wear=0.2)]
    assert ledger.net_present_cost(sizes, uses) == pytest.approx(first + 2 * added + om)
    flow = ledger.by_year(sizes, uses, np.zeros((1, 1)), discounted=False)[0]
    assert np.flatnonzero(flow.capital).tolist() == [0, 3] and np.flatnonzero(flow.replacement).tolist() == [5, 8, 10]


@pytest.mark.parametrize(
    "more",
    [
        {"generator_max_size": None, "generator_unit_size": 3, "min_renewable_share": 0.8, "converter_price": 200},
        {"battery_life_model": "rainflow", "max_unmet_fraction": 0.02, "pv_owned_size": 4, "pv_price_change": -0.04},
        {"customers": [{"name": "Homes", "count": 50, "final_count": 900, "final_year": 8, "kwh_per_day": 0.2}]},
    ],
    ids=["generators", "rainflow", "customers"],
)
def test_every_limit_holds_in_every_year_in_whole_units_and_nothing_is_taken_away(more):
    given = weather_weeks(1) | {"generator_max_size": 0, "wind_max_size": 0, "project_years": 9, "load_growth": 0.1}
    given |= {"pv_degradation": 0.01, "battery_fade": 0.2, "battery_life_years": 4, "battery_unit_size": 5} | more
    microgrid, site = microgrid_and_site(**given, build_years="1, 4, 7")
    design = optimise(microgrid, site)
    assert (np.diff(design.ratings, axis=0) >= 0).all() and not (design.ratings[:, 2] % 5).any()
    assert design.years.unmet_fraction.max() <= given.get("max_unmet_fraction", 0) + 1e-12
    assert design.years.renewable_share.min() >= given.get("min_renewable_share", 0) - 1e-12
    assert design.net_present_cost < 0.97 * design.at_once.net_present_cost
    assert keep_plant(design.plan, microgrid, site).net_present_cost == pytest.approx(design.net_present_cost)


def test_connections_are_paid_and_granted_at_the_start_of_their_year():
    homes = {"name": "Homes", "count": 10, "final_count": 30, "final_year": 3, "kwh_per_day": 1}
    given = {"project_years": 4, "discount_rate": 0.1, "pv_max_size": 0, "wind_max_size": 0, "battery_max_size": 0}
    free, paid = (best(**given, customers=[homes | money]) for money in ({}, {"connection_cost": 300, "grant": 100}))
    assert paid.net_present_cost - free.net_present_cost == pytest.approx(10 * 200 * (1 + 1 / 1.1 + 1 / 1.1**2))
    assert free.years.load_kwh == pytest.approx(365 * np.array([10, 20, 30, 30]))


@pytest.mark.parametrize(
    ("years", "message"), [("1, 26", "Year 26 is beyond the project"), (1.6, "whole project years"), ("0, 5", "from 1")]
)
def test_build_years_that_cannot_be_are_refused(years, message):
    with pytest.raises(InputError, match=f"build_years: .*{message}"):
        offgrid(build_years=years)
