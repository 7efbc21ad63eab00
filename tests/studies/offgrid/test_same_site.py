"""One site, said in two ways, has one answer, whatever features it has.

A new feature joins with one line in FEATURES. STORAGE_XL_SAME_SITE_ROUNDS=20 tries many more combinations.
"""

import os
from functools import cache

import numpy as np
import pandas as pd
import pytest

import storage_xl
from tests.studies.offgrid.sites import site_of
from tests.support import SUN, fixed

_RANDOM = np.random.default_rng(0)
YEAR = pd.date_range("2018-01-01", periods=8760, freq="h")  # it begins on a Monday, as a year with no dates does
AT_WORK = (YEAR.day_of_week < 5) & (YEAR.hour >= 9) & (YEAR.hour < 17)
SUNSHINE = np.tile(SUN, 365) * np.repeat(_RANDOM.uniform(0.15, 1, 365), 24)
SIZES = {"pv": 12, "wind": 0, "battery": 20, "generator": 16}
SITE = {
    "load_kw": np.where(AT_WORK, 6.0, 2.0) * _RANDOM.uniform(0.8, 1.2, 8760),
    "pv_output_per_kw": SUNSHINE,
    "wind_output_per_kw": np.repeat(_RANDOM.uniform(0, 1, 4 * 365) ** 3, 6),
    "project_years": 3,
    "max_unmet_fraction": 0.5,
    "converter_efficiency": 0.95,
    "generator_min_load": 0.2,
    **fixed(**SIZES),
}
GRID = {"grid_import_kw": 12, "grid_price": 0.15, "backup_soc": 0.4}
FEATURES = {
    "wind": {"wind_min_size": 3, "wind_max_size": 3},
    "growth": {"load_growth": 0.04},
    "ageing": {"pv_degradation": 0.01, "battery_fade": 0.2},
    "DC coupling": {"pv_coupling": "dc"},
    "reserve": {"reserve_load": 0.1, "reserve_solar": 0.25},
    "cycle charging": {"dispatch": "cycle_charging"},
    "quiet hours": {"generator_schedule": [{"state": "off", "from_hour": "22:30", "to_hour": 5, "days": "sun-thu"}]},
    "a pump that can wait": {"deferrable_kwh_per_day": 5, "deferrable_storage_kwh": 10, "deferrable_peak_kw": 1},
    "bills": {"monthly_bills": [(month, 2000 + 50 * month) for month in range(1, 13)]},
    "appliances": {"appliances": [("Kiln", 1, 2000, 9, 12, 2, 4, 9, "saturday"), ("Lamps", 20, 10, 18, 23)]},
    "customers": {"customers": [("Homes", 20, 50, 3, 0.4, 0.05), ("Mill", 1, None, None, 6, 0, "workshop")]},
    "monthly losses": {"pv_monthly_losses": [(1, 0.6), (2, 0.3)]},
    "time of use": GRID | {"tariff": [(0.3, None, 9, 17, None, None, "weekdays"), (0.05, None, 0, 24, 6, 8, "sun")]},
    "demand charges": GRID | {"demand_charges": [(9, 9, 17, None, None, "weekdays"), (2,)]},
    "weekend cuts": GRID | {"grid_schedule": [(18, "20:30", None, None, "weekends"), (6, 8)]},
    "export": GRID | {"grid_export_kw": 5, "grid_export_price": 0.04},
    "summer time": GRID | {"time_zone": "Europe/Prague", "tariff": [(0.35, None, 16, 21)]},
    "spot prices": GRID | {"spot_price": np.round(_RANDOM.normal(0.08, 0.06, 8760), 3), "spot_buy_factor": 1.2},
    "a meter's export": GRID | {"meter_export_kw": np.where(AT_WORK, 0, 2 * SUNSHINE)},
    "arrays": {"pv_arrays": [{"name": "Barn", "kw": 3, "coupling": "dc"}, {"name": "Roof", "kw": 2, "price": 900}]},
    "a stream": {
        "other_sources": [{"name": "Mill", "profile": "stream", "kw": 1, "price": 4000}],
        "profiles": {"stream": np.linspace(1, 0.1, 12)},
    },
    "unlike sets": {"generators": [{"name": "Small", "kw": 3, "min_run_hours": 2}, {"name": "Large", "kw": 7}]},
    "start costs": {"generator_min_run_hours": 2, "generator_start_cost": 0.5},
    "a store": {
        "stores": [{"name": "Tank", "technology": "hydrogen", "kwh": 300, "charge_kw": 3, "discharge_kw": 2}],
        "store_dispatch": "battery_first",
    },
    "two tanks": {"battery_model": "kinetic"},
    "an idle inverter": {"converter_idle_share": 0.006, "converter_min_size": 9, "converter_max_size": 9},
    "a DC load": {"dc_load_share": 0.3},
    "phases": {"build_years": "1, 3", "battery_price_change": -0.05, "battery_life_years": 2},
    # With a thin margin, 2% of the costs would move the IRR by over a tenth.
    "finance": {"sale_price": 0.9, "loan_share": 0.5},
}
WEATHER = ("pv_output_per_kw", "wind_output_per_kw")
SERIES = ("load_kw", "spot_price", "meter_export_kw", *WEATHER)
ASSETS = ("pv_arrays", "other_sources", "generators", "stores")
IN_ORDER = ("tariff", "generator_schedule", "stores")  # a later row wins, or waits its turn
ANSWER = (
    *("load_kwh", "pv_kwh", "unmet_fraction", "fuel_used", "grid_bill", "renewable_share"),
    *("capital_cost", "net_present_cost", "cost_of_energy", "equity_irr"),
)


def combinations():
    """Each round deals every feature once: into two sites off the grid, and two on it that borrow two more each."""
    random = np.random.default_rng(22)
    on_grid = [name for name, keywords in FEATURES.items() if "grid_import_kw" in keywords]
    for _ in range(int(os.environ.get("STORAGE_XL_SAME_SITE_ROUNDS", "1"))):
        others = random.permutation([name for name in FEATURES if name not in on_grid]).tolist()
        yield tuple(others[::2])
        yield tuple(others[1::2])
        grids = random.permutation(on_grid).tolist()
        yield (*others[-2:], *grids[::2])
        yield (*others[-4:-2], *grids[1::2])


def site_with(features):
    return SITE | {name: value for feature in features for name, value in FEATURES[feature].items()}


def answer(source="offgrid", **keywords):
    summary = storage_xl.run(source, **keywords).summary
    return {key: summary[key] for key in ANSWER if isinstance(summary.get(key), float | int)}


@cache
def plain_answer(features):
    return answer(**site_with(features))


def changed(site, names, change):
    return site | {name: change(site[name]) for name in names if name in site}


def the_same_year_three_times(site):
    return changed(site, WEATHER, lambda year: np.tile(year, 3))


def dated_under_three_other_years(site):
    years = pd.date_range("2013-01-01", periods=3 * 8760, freq="h")
    site = changed(site, SERIES, lambda year: pd.Series(year, YEAR))
    return changed(site, WEATHER, lambda year: pd.Series(np.tile(year, 3), years))


def in_utc(site):
    in_prague = YEAR.tz_localize("Etc/GMT-1").tz_convert("UTC")
    return changed(site, SERIES, lambda year: pd.Series(year, in_prague)) | {"latitude": 50.1, "longitude": 14.4}


def half_hourly(site):
    return changed(site, SERIES, lambda year: np.repeat(year, 2)) | {"step_hours": 0.5}


def with_rows_reversed(site):
    tables = [name for name, value in site.items() if isinstance(value, list) and name not in IN_ORDER]
    return changed(site, tables, lambda rows: rows[::-1])


def as_a_quote(site):
    sizes = {f"{kind}_{'kwh' if kind == 'battery' else 'kw'}": site[f"{kind}_max_size"] for kind in SIZES}
    unbound = {name: value for name, value in site.items() if name not in fixed()}
    sizes["converter_kw"] = site.get("converter_max_size")
    return unbound | {"method": "evaluate", "designs": [{"name": "Vendor", **sizes}]}


# With the tolerance of the answer. Over three years a store carries on, and a grid's controller is fitted anew.
# Half hours let a generator stop, and a battery run out, within the hour.
WAYS = {
    the_same_year_three_times: 0.01,
    dated_under_three_other_years: 0.01,
    in_utc: 1e-9,
    half_hourly: 0.1,
    with_rows_reversed: 1e-9,
    as_a_quote: 1e-9,
}
each_combination = pytest.mark.parametrize("features", list(combinations()), ids=", ".join)


def by_half_hour(site):
    """All that the plant meets: a row for each series, and a column for each half hour."""
    rows = [site.load_kw, site.load_in_year(2, 0.04), site.pv_per_kw, site.calendar.wall.weekday]
    rows += [site.output_per_kw[name] for name in sorted(site.output_per_kw)]
    if site.grid is not None:
        tariff = site.grid.supply.tariff
        rows += [site.grid.supply.available, tariff.price, tariff.demand_prices @ tariff.demand_windows]
    return np.repeat(rows, round(2 * site.step_hours), axis=1)


@pytest.mark.parametrize("way", WAYS)
def test_with_every_feature_the_plant_meets_the_very_same_series(way):
    site = site_with(FEATURES)
    plain, other = by_half_hour(site_of(**site)), by_half_hour(site_of(**way(site)))
    np.testing.assert_allclose(other, np.tile(plain, other.shape[1] // plain.shape[1]), rtol=1e-9, atol=1e-12)


@pytest.mark.parametrize(
    ("way", "features"),
    [
        pytest.param(way, features, id=f"{way.__name__}: {', '.join(features)}")
        for row, features in enumerate(combinations())
        for column, way in enumerate(WAYS)
        # A grid is slow, so its sites take the ways in turn.
        if "grid_import_kw" not in site_with(features) or (row + row // 4 + column) % 2
    ],
)
def test_one_site_has_one_answer(way, features):
    other = answer(**way(site_with(features)))
    assert other == pytest.approx(plain_answer(features), rel=WAYS[way], abs=WAYS[way] / 10)


SEARCHED = [
    ("growth", "phases", "a stream"),
    ("appliances", "arrays"),
    ("monthly losses", "time of use", "export"),
]


@pytest.mark.parametrize(
    ("way", "features"),
    list(zip((dated_under_three_other_years, with_rows_reversed, in_utc), SEARCHED, strict=True)),
    ids=lambda each: getattr(each, "__name__", None) or ", ".join(each),
)
def test_the_search_finds_one_cost_for_one_site(way, features):
    site = site_with(features) | {
        "pv_min_size": 0,
        "pv_max_size": None,
        "battery_min_size": 0,
        "battery_max_size": None,
    }
    plain, other = (storage_xl.run("offgrid", **each).summary for each in (site, way(site)))
    assert plain["pv_kw"] > 0
    assert other["cost_of_energy"] == pytest.approx(plain["cost_of_energy"], rel=0.003)


@each_combination
def test_a_workbook_has_the_answer_of_its_keywords(features, tmp_path):
    book = storage_xl.new("offgrid", tmp_path / "site.xlsx", **site_with(features))
    assert answer(book) == pytest.approx(plain_answer(features), rel=1e-9)


@each_combination
def test_buying_nothing_saves_nothing(features):
    site = site_with(features)
    if "meter_export_kw" in site:  # an owned battery would be in the readings already, and is refused
        site |= fixed(**SIZES | {"battery": 0})
    owned = {f"{kind}_owned_size": site[f"{kind}_max_size"] for kind in SIZES}
    owned["converter_owned_size"] = site.get("converter_max_size", 0)
    site = changed(site, ASSETS, lambda rows: [row | {"owned": True} for row in rows])
    summary = storage_xl.run("offgrid", **site | owned).summary
    assert summary["capital_cost"] == 0 and "payback_years" not in summary
    assert [summary.get(key, 0) for key in ("saving", "grid_bill_saving")] == pytest.approx([0, 0], abs=1e-6)
