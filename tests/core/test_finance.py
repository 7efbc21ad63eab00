"""Cash flows and their measures, against closed forms, polynomial roots and a ledger kept by hand."""

import numpy as np
import pytest

from storage_xl.core import finance
from storage_xl.core.finance import NoFigure, PlantYears, Terms


def plant(years=20, capital=1000.0, kwh=1000.0, **yearly):
    columns = {name: np.zeros(years + 1) for name in PlantYears._fields}
    columns["capital"][0], columns["served_kwh"][1:] = capital, kwh
    for name, amounts in yearly.items():
        columns[name][1:] = amounts
    return PlantYears(**columns)


def varied(seed):
    random = np.random.default_rng(seed)
    years = int(random.integers(1, 41))
    yearly = {name: random.uniform(0, 40, years) for name in ("fuel", "om", "incentives", "grid_bill")}
    yearly["replacement"] = 400 * (random.random(years) < 0.15)
    yearly["salvage"] = 150 * (np.arange(years) == years - 1)
    shares = random.uniform([0.1, 0, 0, 0], [0.5, 500, 1, 0.2])
    terms = Terms(*shares, random.integers(0, 45), *random.uniform(-0.02, 0.15, 2))
    return plant(years, kwh=random.uniform(800, 1000, years), **yearly), terms


@pytest.mark.parametrize("seed", range(30))
def test_the_flows_are_those_of_a_ledger(seed):
    years, terms = varied(seed)
    flows, last = finance.cash_flows(years, terms), len(years.capital) - 1
    owed = terms.loan_share * (1000 - terms.incentive_lump_sum)
    assert flows.equity[0] == pytest.approx(terms.incentive_lump_sum + owed - 1000)
    prices, term = 1.0, min(terms.loan_years or last, last)
    for year in range(1, last + 1):
        prices *= 1 + terms.inflation_rate
        received = terms.sale_price * years.served_kwh[year] + years.incentives[year] + years.salvage[year]
        paid = years.fuel[year] + years.om[year] + years.grid_bill[year] + years.replacement[year]
        payment = flows.debt_service[1] if year <= term else 0
        assert flows.interest[year] == pytest.approx(owed * terms.loan_rate, abs=1e-6)
        owed += owed * terms.loan_rate - payment
        assert flows.owed[year] == pytest.approx(owed, abs=1e-6)
        assert flows.equity[year] == pytest.approx(prices * (received - paid) - payment)
    assert owed == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize("seed", range(30))
def test_each_break_even_price_brings_its_npv_to_zero(seed):
    years, terms = varied(seed)
    found = finance.measures(years, terms)
    at_project = finance.measures(years, terms._replace(sale_price=found.break_even_price))
    at_equity = finance.measures(years, terms._replace(sale_price=found.equity_break_even_price))
    assert (at_project.project_npv, at_equity.equity_npv) == pytest.approx((0, 0), abs=1e-6)
    if not years.replacement.any():  # with them, another rate may fit too
        assert at_project.project_irr == pytest.approx(terms.discount_rate)


@pytest.mark.parametrize("seed", range(30))
def test_an_irr_is_the_highest_real_root(seed):
    flows = finance.cash_flows(*varied(seed)).project
    roots = np.roots(flows[::-1])
    rates = 1 / roots[(abs(roots.imag) < 1e-9) & (roots.real > 0)].real - 1
    assert finance.irr(flows) == (pytest.approx(rates.max(), abs=1e-9) if len(rates) else NoFigure.NEVER_RETURNED)


def test_an_annuity_in_closed_form():
    # 10,000 at 8% is repaid by 1,490.29 a year for ten years.
    terms = Terms(sale_price=2.5, loan_share=1, loan_rate=0.08, loan_years=10, discount_rate=0.08)
    found = finance.measures(plant(10, capital=10_000), terms)
    assert finance.loan_payment(10_000, 0.08, 10) == pytest.approx(1490.29, abs=0.005)
    assert finance.capital_recovery_factor(0.08, 10) == pytest.approx(0.149029, abs=5e-7)
    assert finance.annuity_factor(0, 10) == 10
    assert (found.break_even_price, found.least_dscr) == pytest.approx((1.49029, 2500 / 1490.29), rel=1e-5)
    assert found.project_npv == pytest.approx(found.equity_npv) and found.project_payback_years == 4
    assert found.equity_irr == NoFigure.NOTHING_INVESTED


@pytest.mark.parametrize(
    ("flows", "expected"),
    [
        ([-100, 110], 0.1),
        ([-100, 0, 25], -0.5),
        ([-100, 100], 0),
        ([-100, 140, -33], 0.1),  # and -70%, which is no return
        ([-1600, 10_000, -10_000], NoFigure.SEVERAL_RATES),  # 25% and 400%
        ([-100, 230, -132], NoFigure.SEVERAL_RATES),  # 10% and 20%, on flows that sum to a loss
        ([-100, -10, -10], NoFigure.NEVER_RETURNED),
        ([-100, 230, -140], NoFigure.NEVER_RETURNED),  # two changes of sign, and no root
        ([-1, 50], NoFigure.ABOVE_TRIAL_RATES),
        ([100, -110], NoFigure.NOTHING_INVESTED),
        ([0, 0], NoFigure.NOTHING_INVESTED),
    ],
)
def test_an_irr_that_does_not_exist_or_is_not_alone_is_said_in_words(flows, expected):
    found = finance.irr(np.array(flows, dtype=float))
    assert found == (expected if isinstance(expected, str) else pytest.approx(expected, abs=1e-12))


@pytest.mark.parametrize(
    ("running_total", "years"),
    [([-10, -4, 4], 1.5), ([-10, 2, -3, 9], 2.25), ([5, 6], 0), ([-10, 2, -3], NoFigure.NO_PAYBACK)],
)
def test_payback_is_when_the_cash_is_back_for_good(running_total, years):
    assert finance.payback_years(np.array(running_total, dtype=float)) == years


def test_cover_counts_replacements_but_not_salvage():
    years = plant(4, replacement=[0, 100, 0, 200], salvage=[0, 0, 0, 900])
    found = finance.measures(years, Terms(sale_price=0.3, loan_share=0.8))
    assert (found.least_dscr, found.least_dscr_before_replacements) == pytest.approx((0.5, 1.5))
    assert finance.measures(years, Terms(sale_price=0.3)).least_dscr == NoFigure.NO_LOAN


def test_the_income_is_the_bill_saved_or_the_sales_but_never_both():
    years = plant(grid_bill=60, grid_bill_without_plant=200)
    assert finance.cash_flows(years, Terms()).project[1] == 140
    assert finance.cash_flows(years, Terms(sale_price=0.3)).project[1] == 240


def test_salvage_alone_is_no_return():
    assert finance.measures(plant(4, om=10, salvage=[0, 0, 0, 500]), Terms()).project_irr == NoFigure.NEVER_RETURNED


def test_a_grant_above_the_capital_borrows_nothing():
    flows = finance.cash_flows(plant(), Terms(incentive_lump_sum=1500, loan_share=0.5))
    assert flows.equity[0] == 500 and not flows.debt_service.any()
