"""Bills against sums done by hand."""

from dataclasses import replace

import numpy as np
import pytest

from storage_xl.core.grid.bills import CREDIT, DEMAND, ENERGY, FIXED, meter_for, monthly_bills
from tests.core.grid.cases import MONTH_DAYS, between, clock_of, tariff_of

YEAR = clock_of(365)
BLOCKS = [(500, 0.1), (1400, 0.2), (np.inf, 0.3)]


def bills(tariff, net_kw, clock=YEAR):
    net_kw = np.broadcast_to(net_kw, clock.hour.shape)
    meter = meter_for(tariff, clock.month, clock.step_hours)
    return monthly_bills(meter, np.maximum(net_kw, 0), np.maximum(-net_kw, 0))


def test_each_hour_is_bought_and_sold_at_its_own_price():
    tariff = tariff_of(YEAR, 0.1 + 0.2 * between(YEAR, 16, 21), 0.01 * (YEAR.hour == 12), fixed_per_month=7)
    found = bills(tariff, np.where(between(YEAR, 11, 13), -3.0, 2.0))
    assert found[:, ENERGY] == pytest.approx(MONTH_DAYS * 2 * (17 * 0.1 + 5 * 0.3))
    assert found[:, CREDIT] == pytest.approx(MONTH_DAYS * -0.03)
    assert found[:, FIXED] == pytest.approx(7)


def test_blocks_start_again_each_month():
    found = bills(tariff_of(YEAR, blocks=BLOCKS), 2.0)[:, ENERGY]
    assert found[:2] == pytest.approx([50 + 180 + 0.3 * 88, 50 + 0.2 * 844])


def test_blocks_price_the_hours_that_have_no_price_of_their_own():
    tariff = replace(tariff_of(YEAR, 0.05, blocks=BLOCKS), in_blocks=between(YEAR, 6, 24))
    assert bills(tariff, 2.0)[0, ENERGY] == pytest.approx(0.75 * 256.4 + 0.25 * 1488 * 0.05)


def test_demand_charges_that_overlap_add_up():
    tariff = tariff_of(YEAR, demand=[(True, 2.0), (between(YEAR, 16, 21) & (YEAR.month == 1), 10.0)])
    net_kw = np.ones(8760)
    net_kw[[24 * 40 + 3, 24 * 45 + 17]] = 9.0, 4.0
    assert bills(tariff, net_kw)[:3, DEMAND] == pytest.approx([2, 18 + 40, 2])


def test_spare_kwh_carry_forward_and_are_paid_in_december():
    tariff = tariff_of(YEAR, 0.2, 9.9, net_metering=True, year_end_price=0.03)
    month_kwh = np.array([100, -300, 100, 250, 0, 0, 0, 0, 0, 0, -80, 30])
    found = bills(tariff, (month_kwh / 24 / MONTH_DAYS)[YEAR.month]).sum(axis=1)
    assert found == pytest.approx([20, 0, 0, 10, *[0] * 7, -1.5])


def test_cheap_kwh_do_not_cancel_dear_ones():
    dear = between(YEAR, 12, 18)
    tariff = tariff_of(YEAR, 0.1 + 0.3 * dear, demand=[(YEAR.hour >= 15, 0.0)], net_metering=True)
    found = bills(tariff, np.where(between(YEAR, 12, 15), -2.0, 1.0))
    # The 6 kWh sold cancel the 3 dear ones bought, and none of the 18 cheap ones.
    assert found[0].sum() == pytest.approx(31 * 18 * 0.1)


EVENING, SUMMER = between(YEAR, 17, 22), (YEAR.month >= 5) & (YEAR.month < 9)


@pytest.mark.parametrize(
    ("price", "by_sam"),
    [
        (0.1 + 0.3 * EVENING, [30, 20, 0, 0, 0, 0, 0, 12, 20, 20, 20, 14]),
        (0.1 + 0.1 * SUMMER, [15, *[0] * 10, -6]),
        (0.1 + 0.3 * EVENING + 0.1 * SUMMER, [30, 20, 0, 0, 0, 0, 0, 15, 25, 20, 20, 14]),
        (0.1 + 0.3 * (EVENING & SUMMER), [15, 0, 0, 0, 0, 8, 8, 20, 20, 0, 0, -6]),
        (0.1 + 0.3 * (EVENING & (YEAR.month < 4)), [30, 20, *[0] * 9, -6]),
    ],
)
def test_spare_kwh_stay_in_their_period_through_the_seasons(price, by_sam):
    """The monthly bills are those of SAM (PySAM 7.1.1, Utilityrate5)."""
    evening_kwh = np.array([50, 50, -100, 20, 20, 20, 20, 50, 50, 50, 50, 50])
    other_kwh = np.array([100, -300, -300, -300, -200, 100, 200, 100, 0, 300, -100, 20])
    net_kw = np.where(EVENING, (evening_kwh / 5 / MONTH_DAYS)[YEAR.month], (other_kwh / 19 / MONTH_DAYS)[YEAR.month])
    found = bills(tariff_of(YEAR, price, net_metering=True, year_end_price=0.03), net_kw)
    assert found.sum(axis=1) == pytest.approx(by_sam, abs=1e-9)


@pytest.mark.parametrize("clock", [clock_of(3 * 365), clock_of(365, 0.25), clock_of(365, first_day=181)])
def test_the_bill_is_the_same_for_more_years_finer_steps_or_another_first_month(clock):
    def bill(clock):
        tariff = tariff_of(clock, blocks=BLOCKS, demand=[(True, 3.0)], fixed_per_month=5, net_metering=True)
        return bills(tariff, np.where((clock.month == 5) | (clock.month == 11), -1.0, 2.0), clock)

    assert bill(clock) == pytest.approx(bill(YEAR))


def test_a_month_in_which_the_clock_changes_is_a_whole_one():
    wall_month = np.where((YEAR.month >= 2) & (YEAR.month < 9), np.roll(YEAR.month, -1), YEAR.month)
    assert meter_for(tariff_of(YEAR), wall_month, 1.0).weight == pytest.approx(1)


def test_part_of_a_month_stands_for_twelve_whole_ones():
    week = clock_of(7)
    found = bills(tariff_of(week, blocks=BLOCKS, demand=[(True, 3.0)], fixed_per_month=5), 2.0, week)
    assert found.sum(axis=0) == pytest.approx(12 * np.array([50 + 180 + 0.3 * 60, 6, 5, 0]))
