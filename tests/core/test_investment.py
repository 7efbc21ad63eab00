"""A plant's cash flows, against a ledger kept year by year and sums done by hand."""

from dataclasses import replace

import numpy as np
import pytest

from storage_xl.core.finance import NoFigure
from storage_xl.core.investment import BilledClass, PlantYears, Terms, cash_flows, measures


def plant(years=20, capital=1000.0, kwh=1000.0, **yearly):
    columns = {
        name: np.zeros(years + 1) for name in ("served_kwh", "capital", "running_cost", "replacement", "salvage")
    }
    columns["capital"][0], columns["served_kwh"][1:] = capital, kwh
    for name, amounts in yearly.items():
        columns[name][1:] = amounts
    return PlantYears(**columns)


def varied(seed):
    random = np.random.default_rng(seed)
    years = int(random.integers(1, 41))
    made = plant(
        years,
        kwh=random.uniform(800, 1000, years),
        running_cost=random.uniform(0, 120, years),
        replacement=400 * (random.random(years) < 0.15),
        salvage=150 * (np.arange(years) == years - 1),
    )
    made.capital[1:-1] = 500 * (random.random(years - 1) < 0.1)
    customers = tuple(
        BilledClass(
            "", 0.4 * made.served_kwh, np.r_[0, np.linspace(2, last, years)], price, *random.uniform(0, [0.3, 9, 20])
        )
        for price, last in ((None, 9), (0.1, 2))
    )
    loan_years = int(random.integers(0, 45))
    terms = Terms(
        sale_price=random.uniform(0.05, 0.4),
        collection_rate=random.uniform(0.7, 1),
        incentive_lump_sum=random.uniform(0, 500),
        loan_share=random.random(),
        loan_rate=random.uniform(0, 0.2),
        loan_years=loan_years,
        loan_grace_years=int(random.integers(0, min(loan_years or years, years))),
        tax_rate=random.uniform(0, 0.5),
        depreciation_years=int(random.integers(1, 15)),
        discount_rate=random.uniform(-0.02, 0.15),
        inflation_rate=random.uniform(-0.02, 0.1),
    )
    return replace(made, customers=customers), terms


@pytest.mark.parametrize("seed", range(30))
def test_the_flows_are_those_of_a_ledger(seed):
    made, terms = varied(seed)
    flows, last = cash_flows(made, terms), len(made.capital) - 1
    term, loss, owed, fees_before, books = min(terms.loan_years or last, last), 0, 0, 0, []
    for year in range(last + 1):
        index = (1 + terms.inflation_rate) ** year
        billed, fees, grants = 0.2 * made.served_kwh[year] * terms.sale_price, 0, 0
        for each in made.customers:
            billed += each.served_kwh[year] * (each.price or terms.sale_price)
            billed += 12 * each.monthly_charge * each.connected[year]
            new = each.connected[min(year + 1, last)] - each.connected[year]
            fees, grants = fees + index * new * each.connection_fee, grants + index * new * each.grant
        earned = index * (terms.collection_rate * billed - made.running_cost[year])
        bought = index * (made.capital[year] + made.replacement[year]) - grants
        if year == 0:
            bought -= terms.incentive_lump_sum
            owed = terms.loan_share * bought
            assert flows.equity[0] == pytest.approx(fees - bought + owed)
        else:
            interest = owed * terms.loan_rate
            payment = interest if year <= terms.loan_grace_years else flows.loan.debt_service[term] * (year <= term)
            owed += interest - payment
            written_off = sum(books[-terms.depreciation_years :]) / terms.depreciation_years
            profit = earned + fees_before - interest - written_off - loss
            tax, loss = terms.tax_rate * max(profit, 0), max(-profit, 0)
            assert flows.loan.owed[year] == pytest.approx(owed, abs=1e-6)
            cash = earned + fees - bought - payment - tax + index * made.salvage[year]
            assert flows.equity[year] == pytest.approx(cash, abs=1e-6)
        books.append(bought)
        fees_before = fees
    assert owed == pytest.approx(0, abs=1e-6)
    assert flows.project == pytest.approx(cash_flows(made, terms._replace(loan_share=0)).equity)


def test_a_loss_is_carried_forward():
    # 300 a year, less depreciation, is -200, -200, 300 and 300. The loss of 400 leaves 200 to tax, in year 4.
    flows = cash_flows(plant(4), Terms(sale_price=0.3, tax_rate=0.25, depreciation_years=2))
    assert flows.tax == pytest.approx([0, 0, 0, 0, 50])


@pytest.mark.parametrize("seed", range(30))
def test_each_break_even_figure_brings_its_npv_to_zero(seed):
    made, terms = varied(seed)
    found = measures(made, terms)

    def with_customers(**changes):
        return replace(made, customers=tuple(each._replace(**changes) for each in made.customers))

    at_project = measures(with_customers(price=None), terms._replace(sale_price=found.break_even_price))
    at_equity = measures(with_customers(price=None), terms._replace(sale_price=found.equity_break_even_price))
    assert (at_project.project_npv, at_equity.equity_npv) == pytest.approx((0, 0), abs=1e-6)
    granted = measures(with_customers(grant=found.break_even_grant), terms).equity_npv
    assert granted == pytest.approx(0, abs=1e-6) if found.break_even_grant else granted > 0


def test_an_annuity_in_closed_form():
    terms = Terms(sale_price=2.5, loan_share=1, loan_rate=0.08, loan_years=10, discount_rate=0.08)
    found = measures(plant(10, capital=10_000), terms)
    assert (found.break_even_price, found.least_dscr) == pytest.approx((1.49029, 2500 / 1490.29), rel=1e-5)
    assert found.project_npv == pytest.approx(found.equity_npv) and found.project_payback_years == 4
    assert found.equity_irr == NoFigure.NOTHING_INVESTED


def test_cover_counts_replacements_but_not_salvage_or_tax():
    made = plant(4, replacement=[0, 100, 0, 200], salvage=[0, 0, 0, 900])
    found = measures(made, Terms(sale_price=0.3, loan_share=0.8, tax_rate=0.3))
    assert (found.least_dscr, found.least_dscr_before_replacements) == pytest.approx((0.5, 1.5))
    assert measures(made, Terms(sale_price=0.3)).least_dscr == NoFigure.NO_LOAN


def test_the_income_is_the_bill_saved_or_the_sales_but_never_both():
    made = replace(plant(running_cost=60), today=plant(capital=0, running_cost=200))
    assert cash_flows(made, Terms()).project[1] == 140
    assert cash_flows(made, Terms(sale_price=0.3)).project[1] == 240


def test_what_owned_equipment_sells_today_is_not_credited_to_the_project():
    made = replace(plant(running_cost=60), today=plant(capital=0, kwh=900, running_cost=200), owns_equipment=True)
    assert cash_flows(made, Terms(sale_price=0.3)).project[1] == pytest.approx(140 + 0.3 * 100)


def test_what_is_spent_anyway_is_neither_invested_nor_borrowed():
    made = replace(plant(capital=1300), today=plant(capital=300, running_cost=200))
    flows = cash_flows(made, Terms(loan_share=0.6))
    assert (flows.project[0], flows.equity[0]) == (-1000, -400)


def test_salvage_alone_is_no_return():
    assert measures(plant(4, running_cost=10, salvage=[0, 0, 0, 500]), Terms()).project_irr == NoFigure.NEVER_RETURNED


def test_a_grant_above_the_capital_borrows_nothing():
    flows = cash_flows(plant(), Terms(incentive_lump_sum=1500, loan_share=0.5))
    assert flows.equity[0] == 500 and not flows.loan.debt_service.any()
