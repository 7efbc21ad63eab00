"""The load of customers, and loads that add up."""

import numpy as np
import pandas as pd
import pytest

from storage_xl import InputError
from storage_xl.studies.offgrid.components.customers import SHAPES, example_customers
from tests.studies.offgrid.sites import site_of

NO_SOURCES = {"pv_max_size": 0, "wind_max_size": 0}
HOMES = {"name": "Homes", "count": 100, "kwh_per_day": 0.3}
MAST = {"name": "Mast", "count": 1, "kwh_per_day": 24, "shape": "flat"}
LAMP = {"name": "Lamp", "watts": 500, "from_hour": 18, "to_hour": 22}


def village(*rows, **keywords):
    return site_of(customers=list(rows), **NO_SOURCES | keywords)


def daily_kwh(kw):
    return 24 * kw.mean()


def test_each_shape_has_a_days_energy():
    assert [shape.mean() for shape in SHAPES.values()] == pytest.approx([1, 1, 1, 1])


def test_the_count_ramps_and_the_use_grows():
    site = village(HOMES | {"final_count": 300, "final_year": 5, "growth": 0.1}, MAST, load_growth=0.02)
    homes, mast = site.customer_years(7)
    assert homes.count.tolist() == [100, 150, 200, 250, 300, 300, 300]
    np.testing.assert_allclose(homes.demand_kwh, homes.count * 0.3 * 365 * 1.1 ** np.arange(7))
    np.testing.assert_allclose(mast.demand_kwh, 8760 * 1.02 ** np.arange(7))
    yearly_kwh = [365 * daily_kwh(site.load_in_year(year, 0.02)) for year in range(7)]
    np.testing.assert_allclose(yearly_kwh, homes.demand_kwh + mast.demand_kwh)
    assert not site.keeps_shape and (site.load_in_year(0, 0.02) == site.load_kw).all()


def test_classes_that_only_grow_with_the_load_keep_its_shape():
    site = village(HOMES, MAST | {"growth": 0.05}, load_growth=0.05)
    assert site.keeps_shape
    np.testing.assert_allclose(site.load_in_year(3, 0.05), sum(each.kw(3) for each in site.customers))


def test_variation_is_seeded_and_shrinks_with_the_count():
    def spread(count):
        kw = village(HOMES | {"count": count}).load_kw.reshape(365, 24)
        return (kw / kw.mean(axis=0)).std()

    # Of a day, 0.4; of an hour, 0.6; both over the root of the count. Beside them, 0.04 for all together.
    expected = [np.sqrt((0.4**2 + 0.6**2) / count + 0.04**2) for count in (10, 100, 10_000)]
    assert [spread(count) for count in (10, 100, 10_000)] == pytest.approx(expected, rel=0.1)
    assert (village(HOMES).load_kw == village(HOMES).load_kw).all()
    assert not np.allclose(village(HOMES).load_kw, village(HOMES, load_seed=2).load_kw)
    assert np.ptp(village(MAST).load_kw) == 0


@pytest.mark.parametrize("rows", [*([HOMES | {"count": count}] for count in (100, 1000)), example_customers()])
def test_a_village_is_like_el_espino(shared, rows):
    measured = pd.read_csv(shared / "data/espino_2017.csv", index_col=0, parse_dates=True)["load_kw"]
    made = village(*rows).load_kw
    assert made.mean() / made.max() == pytest.approx(measured.mean() / measured.max(), abs=0.07)
    assert made.reshape(-1, 24).mean(axis=0).argmax() == measured.groupby(measured.index.hour).mean().idxmax()


def test_a_profile_gives_a_shape_at_any_scale_beside_a_stream_by_month():
    profiles = {"pump": [0] * 10 + [50] * 4 + [0] * 10, "stream": np.linspace(0.1, 0.9, 12)}
    stream = [{"name": "Mill", "profile": "stream", "kw": 1, "price": 3000}]
    site = village(MAST | {"shape": "pump"}, profiles=profiles, other_sources=stream)
    np.testing.assert_allclose(site.load_kw, np.tile([0] * 10 + [6] * 4 + [0] * 10, 365))
    assert site.output_per_kw["Mill"][[0, -1]].tolist() == [0.1, 0.9]


def test_the_users_loads_add_up_and_replace_the_examples():
    site = village(MAST, load_kw=[2] * 24, appliances=[LAMP], load_scale=2)
    np.testing.assert_allclose(site.load_kw, 2 * np.array([3] * 18 + [3.5] * 4 + [3] * 2))
    assert site.peak_kw == pytest.approx(7) and site.load_from == ("load_kw", "appliances", "customers")
    assert site.customer_years(1)[0].demand_kwh == pytest.approx(2 * 8760)
    assert daily_kwh(village(MAST, appliances=[LAMP]).load_kw) == pytest.approx(26)


def test_the_examples_customers_give_way_to_any_load_of_the_users():
    example = village(*example_customers())
    assert example.load_from == ("customers",) and "This is an example" in example.warnings[0]
    assert daily_kwh(village(*example_customers(), load_kw=[2] * 24).load_kw) == 48
    assert village(*example_customers(), appliances=[LAMP]).customer_years(5) == ()


def test_the_examples_appliances_give_way_to_a_meters_readings():
    example = site_of(example="retrofit")
    assert example.load_from == ("appliances",) and "This is an example" in example.warnings[0]
    assert daily_kwh(site_of(example="retrofit", load_kw=[1] * 24).load_kw) == 24
    assert site_of(example="retrofit", load_kw=[1] * 24, appliances=[LAMP]).load_from == ("load_kw", "appliances")


def test_in_an_outage_only_the_critical_share_of_a_later_year_counts():
    grid = {"grid_import_kw": 9, "grid_price": 0.2, "grid_schedule": [(18, 20)], "critical_load_share": 0.25}
    site = village(MAST | {"final_count": 3, "final_year": 3}, **grid)
    assert site.load_in_year(2, 0)[17:19].tolist() == pytest.approx([3, 0.75])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"shape": "housold"}, "row 2, shape: There is no shape 'housold'.*Did you mean household"),
        ({"final_count": 200, "final_year": 0}, "row 2, final_year"),
        ({"final_count": 200, "final_year": 1}, "row 2, final_year: Year 1 has 100"),
        ({"name": "Mast"}, "row 2, name: 'Mast' stands in an earlier row"),
    ],
)
def test_a_bad_row_names_its_cell(change, message):
    with pytest.raises(InputError, match=message):
        village(MAST, HOMES | change)


def test_a_first_year_with_no_customers_is_refused():
    with pytest.raises(InputError, match="row 1, count: No class uses anything in year 1"):
        village(HOMES | {"count": 0, "final_count": 50})


def test_an_appliance_whose_season_the_data_lacks_is_warned_of():
    site = village(load_kw=[1] * 72, appliances=[LAMP | {"first_month": 6, "last_month": 7}])
    assert "none of the days of Lamp" in site.warnings[0]


def test_a_year_of_load_that_is_far_from_the_bills_is_warned_of():
    bills = [(month, 730) for month in range(1, 13)]
    assert "7 times the energy of the bills" in village(load_kw=[7] * 8760, monthly_bills=bills).warnings[0]
    assert not village(load_kw=[1] * 8760, monthly_bills=bills).warnings
    assert not village(load_kw=[7] * 24, monthly_bills=bills).warnings


def test_a_household_that_uses_far_more_than_villages_measure_is_warned_of():
    assert not village(HOMES, MAST).warnings
    assert "Each of Homes uses 3 kWh a day" in village(HOMES | {"kwh_per_day": 3}).warnings[0]
