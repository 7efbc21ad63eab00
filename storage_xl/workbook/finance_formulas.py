"""The Finance sheet's cash flows: revenue, loan and tax by year. They mirror core/investment.py."""

from typing import NamedTuple

from storage_xl.core.investment import BilledClass
from storage_xl.results_finance import RATIO, CostKind, CustomerPrices, FinanceCase, PlantFinance
from storage_xl.workbook.live_costs import LiveCosts
from storage_xl.workbook.live_formulas import (
    AND,
    IF,
    MAX,
    MIN,
    PMT,
    PV,
    SUM,
    SUMPRODUCT,
    Expression,
    LiveCell,
    Operand,
    Workings,
    YearlyColumn,
    total,
)
from storage_xl.workbook.live_inputs import LiveInputs

_SPENT_ANYWAY = "Capital that is spent anyway"
_COUNT = '#,##0.0;-#,##0.0;"-"'


class LoanColumns(NamedTuple):
    borrowed: YearlyColumn
    debt_service: YearlyColumn
    interest: YearlyColumn
    owed: YearlyColumn


class TaxColumns(NamedTuple):
    profit: YearlyColumn
    loss_carried: YearlyColumn
    tax: YearlyColumn


class LiveTerms:
    """The terms that every case shares, and the formulas that need no more than those."""

    def __init__(self, workings: Workings, inputs: LiveInputs, finance: PlantFinance) -> None:
        self.workings, self.inputs, self.customer_prices = workings, inputs, finance.customer_prices
        self._terms = finance.term_inputs
        self.year = year = workings.column("Year", float, "0")
        inflation, last_year = 1 + self["inflation_rate"], workings.years[-1]
        self.index = workings.column("Price index", lambda t: inflation ** year[t], "0.000")
        self.real_rate = workings.cell("Real discount rate", (1 + self["discount_rate"]) / inflation - 1, "0.00%")
        term_years = IF(self["loan_years"] > 0, MIN(self["loan_years"], last_year), last_year)
        self.term_years = workings.cell("Years of the loan", term_years, "0")
        self.paying_years = workings.cell(
            "Years of equal payments", MAX(self.term_years - self["loan_grace_years"], 1), "0"
        )

    def __getitem__(self, name: str) -> LiveCell:
        return self.inputs[self._terms[name]]

    def loan(self, principal: Operand) -> LoanColumns:
        column, year, rate = self.workings.column, self.year, self["loan_rate"]
        term, paying = self.term_years, self.paying_years
        borrowed = column("Borrowed", lambda t: 0 if t else principal)
        payment = self.workings.cell("Loan payment", PMT(rate, paying, -borrowed[0]), unit="a year")
        owed = column(
            "Owed at year end", lambda t: IF(year[t] < term, PV(rate, MIN(term - year[t], paying), -payment), 0)
        )
        interest = column("Interest", lambda t: rate * owed[t - 1] if t else 0)
        debt_service = column(
            "Debt service", lambda t: IF(year[t] <= term - paying, interest[t], IF(year[t] <= term, payment, 0))
        )
        return LoanColumns(borrowed, debt_service, interest, owed)

    def depreciation(self, heading: str, bought: YearlyColumn) -> YearlyColumn:
        year, years = self.year, self["depreciation_years"]
        return self.workings.column(
            heading, lambda t: SUMPRODUCT(bought.all * (year.all < year[t]) * (year.all >= year[t] - years)) / years
        )

    def tax(self, profit: YearlyColumn, suffix: str = "") -> TaxColumns:
        loss = self.workings.running(f"Loss carried forward{suffix}", 0, lambda above, t: MAX(above - profit[t], 0))
        tax = self.workings.column(
            f"Tax{suffix}", lambda t: self["tax_rate"] * MAX(profit[t] - loss[t - 1], 0) if t else 0
        )
        return TaxColumns(profit, loss, tax)


class LiveCashFlows:
    """One case's columns, named as in core.investment.CashFlows. `name` begins its topics in the workings."""

    def __init__(self, terms: LiveTerms, case: FinanceCase, name: str) -> None:
        self.terms, self.plant, workings = terms, case.plant, terms.workings
        self._column, self._index = workings.column, terms.index
        workings.topic = f"{name}: costs, in today's money"
        self.costs = LiveCosts(workings, terms.inputs, case.costs, terms.year, terms.real_rate)
        self._today = None
        if case.today_costs is not None:
            workings.topic = f"{name}: costs without the project, in today's money"
            self._today = LiveCosts(workings, terms.inputs, case.today_costs, terms.year, terms.real_rate)
        workings.topic = f"{name}: cash flows"
        self._revenue()
        self._spending()
        self._tax()
        self._results()

    def _revenue(self) -> None:
        terms, column, index, numbers = self.terms, self._column, self._index, self.terms.workings.numbers
        self.served_kwh = numbers("Energy served, kWh", self.plant.served_kwh)
        self.billed: list[YearlyColumn] = []
        counted = [self._customers(*each) for each in zip(self.plant.customers, terms.customer_prices, strict=True)]
        if self.plant.other_kwh.any() or not counted:
            kwh = numbers("Other load, kWh", self.plant.other_kwh) if counted else self.served_kwh
            heading = "Billed: other load" if counted else "Billed"
            self.billed.append(column(heading, lambda t: index[t] * terms["sale_price"] * kwh[t]))
        inputs = terms.inputs
        self.connected = column("Customers", lambda t: total(count[t] for _, count, _ in counted), _COUNT)
        self.new_connections = column("New connections", lambda t: total(new[t] for _, _, new in counted), _COUNT)
        self.monthly_charges = column(
            "Monthly charges billed",
            lambda t: index[t] * 12 * total(inputs[each.monthly_charge] * count[t] for each, count, _ in counted),
        )
        self.fees = self.all_fees = column(
            "Connection fees",
            lambda t: index[t] * total(inputs[each.connection_fee] * new[t] for each, _, new in counted),
        )
        self.not_collected = column(
            "Not collected", lambda t: (1 - terms["collection_rate"]) * total(each[t] for each in self.billed)
        )
        self.sales = column("Sales", lambda t: total(each[t] for each in self.billed) - self.not_collected[t])

    def _customers(
        self, customers: BilledClass, prices: CustomerPrices
    ) -> tuple[CustomerPrices, YearlyColumn, YearlyColumn]:
        """Bills one class. Returns its prices, its count and its new connections."""
        numbers, inputs, name = self.terms.workings.numbers, self.terms.inputs, customers.name
        kwh, count = numbers(f"{name}, kWh", customers.served_kwh), numbers(name, customers.connected, _COUNT)

        def billed(t: int) -> Expression:
            return self._index[t] * (inputs[prices.price] * kwh[t] + 12 * inputs[prices.monthly_charge] * count[t])

        self.billed.append(self._column(f"Billed: {name}", billed))
        return prices, count, numbers(f"{name}, new", customers.new_connections, _COUNT)

    def _spending(self) -> None:
        column, index, costs, today = self._column, self._index, self.costs, self._today
        workings = self.terms.workings
        self.running_cost = column("Running costs", lambda t: index[t] * costs.running_cost(t))
        self.capital = column("Capital", lambda t: index[t] * costs.capital(t))
        self.connections = column("Connection costs", lambda t: index[t] * costs.in_year(t, CostKind.CONNECTIONS))
        self.grants = column("Grants", lambda t: index[t] * costs.in_year(t, CostKind.GRANTS))
        if today is None:
            self.avoided = column("Saved against today", lambda t: 0)
            self.capital_avoided = column(_SPENT_ANYWAY, lambda t: 0)
            self.replacement = column("Replacements", lambda t: index[t] * costs.in_year(t, CostKind.REPLACEMENT))
            self.salvage = column("Salvage", lambda t: index[t] * costs.in_year(t, CostKind.SALVAGE))
            return
        unsold = IF(total(SUM(each.all) for each in self.billed) > 0, 0, 1)
        counts = workings.cell("Today's site counts", 1 if self.plant.owns_equipment else unsold, "0")
        share = workings.numbers("Share served today", self.plant.share_served_today, "0.0%")

        def avoided(t: int) -> Expression:
            return counts * (index[t] * today.running_cost(t) - share[t] * self.sales[t])

        def capital_avoided(t: int) -> Expression:
            return counts * index[t] * (today.capital(t) - today.in_year(t, CostKind.GRANTS))

        def beyond_today(kind: CostKind) -> YearlyColumn:
            heading = f"{kind}, less today's" if kind in today.yearly else str(kind)
            return column(heading, lambda t: index[t] * (costs.in_year(t, kind) - counts * today.in_year(t, kind)))

        self.capital_avoided = column(_SPENT_ANYWAY, capital_avoided)
        self.fees = column("Connection fees, less today's", lambda t: (1 - counts) * self.all_fees[t])
        sold_today = self.plant.owns_equipment and self.sales.is_used
        self.avoided = column("Today's costs, less its sales" if sold_today else "Today's costs, avoided", avoided)
        self.replacement, self.salvage = beyond_today(CostKind.REPLACEMENT), beyond_today(CostKind.SALVAGE)

    def _tax(self) -> None:
        """And the loan, whose interest it allows for."""
        terms, column = self.terms, self._column
        self.invested = column("Invested", lambda t: self.capital[t] - self.grants[t] - self.capital_avoided[t])
        self.loan = terms.loan(terms["loan_share"] * MAX(self.invested[0], 0))
        bought = column("Invested and replaced", lambda t: self.invested[t] + self.replacement[t])
        self.depreciation = terms.depreciation("Depreciation", bought)
        self.earnings = column(
            "Revenue less running costs",
            lambda t: self.sales[t] + self.fees[t - 1] + self.avoided[t] - self.running_cost[t] if t else 0,
        )
        no_loan = column("Profit, with no loan", lambda t: self.earnings[t] - self.depreciation[t])
        self.project_tax = terms.tax(no_loan, " with no loan" if self.loan.borrowed.is_used else "").tax
        self.tax = terms.tax(
            column("Profit", lambda t: self.earnings[t] - self.depreciation[t] - self.loan.interest[t])
        )

    def _results(self) -> None:
        column, loan = self._column, self.loan
        self.available_for_debt = available = column(
            "Cash available for debt service",
            lambda t: self.sales[t] + self.fees[t] + self.avoided[t] - self.running_cost[t] - self.replacement[t],
        )
        self.project = project = column(
            "Project cash flow",
            lambda t: available[t] - self.invested[t] - self.project_tax[t] + self.salvage[t],
        )
        self.running_total = self.terms.workings.running(
            "Running total, without salvage", project[0], lambda above, t: above + project[t] - self.salvage[t]
        )
        self.tax_saved = column("Tax saved by interest", lambda t: self.project_tax[t] - self.tax.tax[t])
        self.equity = column(
            "Equity cash flow", lambda t: project[t] + loan.borrowed[t] - loan.debt_service[t] + self.tax_saved[t]
        )
        due = loan.debt_service
        self.dscr = column("DSCR", lambda t: IF(due[t] > 0, available[t] / due[t], ""), RATIO)
        self.dscr_before_replacements = column(
            "DSCR before replacements",
            lambda t: IF(due[t] > 0, (available[t] + self.replacement[t]) / due[t], ""),
            RATIO,
        )


def grace_is_too_long(terms: LiveTerms) -> Expression:
    return AND(terms["loan_share"] > 0, terms["loan_grace_years"] >= terms.term_years)
