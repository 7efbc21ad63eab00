"""A plant as an investment: its revenue, loan and tax by year, and the measures that an owner or a lender asks for.

Arrays are by year, 0 ... N. What is bought at the start of a year stands in the year before, so the first capital is in
year 0. All else falls at the end of its year. The Finance sheet makes the same sums in formulas.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from storage_xl.core.finance import NEGLIGIBLE, NoFigure, annuity_factor, irr, npv, payback_years
from storage_xl.core.units import Floats

_MOST_TRIALS = 50


class BilledClass(NamedTuple):
    """`price` is per kWh, and None follows the sale price. The fee and the grant are for each new connection."""

    name: str
    served_kwh: Floats
    connected: Floats
    price: float | None = None
    monthly_charge: float = 0.0
    connection_fee: float = 0.0
    grant: float = 0.0

    @property
    def new_connections(self) -> Floats:
        return np.maximum(np.diff(self.connected, append=self.connected[-1]), 0.0)


@dataclass(frozen=True, eq=False)
class PlantYears:
    """Money is real: in today's prices.

    Attributes:
        served_kwh: To the `customers` and to any other load.
        capital: With the customers' connections, and before any grant.
        running_cost: Fuel, O&M and grid bills, less yearly incentives.
        today: The site without the project, if it has a supply. It has the same customers, and its capital is
            less its grants.
        owns_equipment: Whether the site has a plant of its own today.
    """

    served_kwh: Floats
    capital: Floats
    running_cost: Floats
    replacement: Floats
    salvage: Floats
    customers: tuple[BilledClass, ...] = ()
    today: "PlantYears | None" = None
    owns_equipment: bool = False

    @property
    def other_kwh(self) -> Floats:
        """What is served to no class of customer."""
        rest = self.served_kwh - sum(each.served_kwh for each in self.customers)
        return np.where(rest > NEGLIGIBLE * self.served_kwh, rest, 0.0)

    def billed(self, terms: "Terms") -> Floats:
        billed = terms.sale_price * self.other_kwh
        for each in self.customers:
            price = terms.sale_price if each.price is None else each.price
            billed = billed + price * each.served_kwh + 12 * each.monthly_charge * each.connected
        return billed

    def sells(self, terms: "Terms") -> bool:
        return bool(self.billed(terms).any())

    @property
    def share_served_today(self) -> Floats:
        assert self.today is not None
        return self.today.served_kwh / np.where(self.served_kwh > 0, self.served_kwh, 1.0)


class Terms(NamedTuple):
    """Named as their inputs are. `sale_price` is per kWh in today's prices, and `discount_rate` is nominal.

    `incentive_lump_sum` is a grant, and `loan_share` is of the first capital less its grants. A loan of 0 years, or one
    longer than the project, lasts the project.
    """

    sale_price: float = 0.0
    collection_rate: float = 1.0
    incentive_lump_sum: float = 0.0
    loan_share: float = 0.0
    loan_rate: float = 0.0
    loan_years: int = 0
    loan_grace_years: int = 0
    tax_rate: float = 0.0
    depreciation_years: int = 10
    discount_rate: float = 0.0
    inflation_rate: float = 0.0


class Loan(NamedTuple):
    borrowed: Floats
    debt_service: Floats
    interest: Floats
    owed: Floats  # at the year's end


@dataclass(frozen=True)
class CashFlows:
    """In nominal money: that of each year. `project` is as if there were no loan, and `equity` is the owner's."""

    sales: Floats  # what is collected
    fees: Floats
    avoided: Floats  # what today's site would have cost to run, less its sales
    running_cost: Floats
    replacement: Floats  # beyond today's, as is the salvage
    invested: Floats  # capital, less grants and what today's site would have spent
    salvage: Floats
    depreciation: Floats
    project_tax: Floats
    tax: Floats
    loan: Loan

    @property
    def operating(self) -> Floats:
        return self.sales + self.fees + self.avoided - self.running_cost

    @property
    def available_for_debt(self) -> Floats:
        """Before tax. Salvage is no cash to pay a lender, and later phases are the owner's to pay for."""
        return self.operating - self.replacement

    @property
    def project(self) -> Floats:
        return self.available_for_debt - self.invested - self.project_tax + self.salvage

    @property
    def equity(self) -> Floats:
        return self.project + self.loan.borrowed - self.loan.debt_service + self.project_tax - self.tax

    @property
    def running_total(self) -> Floats:
        """The project's cash so far, without salvage."""
        return np.cumsum(self.project - self.salvage)


class Returns(NamedTuple):
    """The two measures by which cases are compared."""

    equity_irr: float | NoFigure
    least_dscr: float | NoFigure


@dataclass(frozen=True)
class Measures:
    """A measure that has no number is a NoFigure. Prices and the grant are in today's money."""

    project_npv: float
    equity_npv: float
    project_irr: float | NoFigure
    equity_irr: float | NoFigure
    project_payback_years: float | NoFigure
    least_dscr: float | NoFigure
    least_dscr_before_replacements: float | NoFigure
    break_even_price: float | NoFigure
    equity_break_even_price: float | NoFigure
    break_even_grant: float | NoFigure


def cash_flows(plant: PlantYears, terms: Terms) -> CashFlows:
    """What the project adds to the site as it is today.

    One who sells the energy does not also save a grid bill, so with sales today counts only if it has a plant.
    """
    years = np.arange(len(plant.served_kwh))
    index, nothing = (1 + terms.inflation_rate) ** years.astype(float), np.zeros(len(years))
    billed, fees, grants = plant.billed(terms), nothing, terms.incentive_lump_sum * (years == 0)
    for each in plant.customers:
        fees, grants = fees + each.connection_fee * each.new_connections, grants + each.grant * each.new_connections
    sales, fees, grants = index * terms.collection_rate * billed, index * fees, index * grants
    capital, running_cost = index * plant.capital, index * plant.running_cost
    avoided = capital_avoided = nothing
    replacement, salvage = index * plant.replacement, index * plant.salvage
    if (today := plant.today) is not None and (plant.owns_equipment or not billed.any()):
        avoided = index * today.running_cost - plant.share_served_today * sales
        capital_avoided, fees = index * today.capital, nothing
        replacement, salvage = replacement - index * today.replacement, salvage - index * today.salvage

    invested = capital - grants - capital_avoided
    loan = loan_schedule(terms.loan_share * max(invested[0], 0.0), terms, int(years[-1]))
    depreciation = straight_line(invested + replacement, terms.depreciation_years)
    # A fee is paid at the start of its year, and so stands in the year before.
    profit = np.r_[0.0, (sales + avoided - running_cost - depreciation)[1:] + fees[:-1]]
    return CashFlows(
        sales=sales,
        fees=fees,
        avoided=avoided,
        running_cost=running_cost,
        replacement=replacement,
        invested=invested,
        salvage=salvage,
        depreciation=depreciation,
        project_tax=terms.tax_rate * taxed_profit(profit),
        tax=terms.tax_rate * taxed_profit(profit - loan.interest),
        loan=loan,
    )


def loan_term_years(loan_years: int, project_years: int) -> int:
    return min(loan_years, project_years) if loan_years > 0 else project_years


def loan_schedule(principal: float, terms: Terms, project_years: int) -> Loan:
    """Interest only in the years of grace, then equal payments."""
    rate, term = terms.loan_rate, loan_term_years(terms.loan_years, project_years)
    years, paying = np.arange(project_years + 1), max(term - terms.loan_grace_years, 1)
    left = np.array([annuity_factor(rate, payments) for payments in np.clip(term - years, 0, paying)])
    owed = principal * left / left[0]
    interest = rate * np.r_[0.0, owed[:-1]]
    debt_service = np.where(years <= term - paying, interest, principal / left[0] * (years <= term))
    return Loan(principal * (years == 0), debt_service, interest, owed)


def straight_line(bought: Floats, years: int) -> Floats:
    """The depreciation of each year's purchases, in equal parts over the years that follow."""
    return np.convolve(bought, np.r_[0.0, np.full(years, 1 / years)])[: len(bought)]


def taxed_profit(profit: Floats) -> Floats:
    """What is left of each year's profit once earlier losses are set against it."""
    return np.diff(np.maximum.accumulate(np.maximum(np.cumsum(profit), 0.0)), prepend=0.0)


def least_dscr(available: Floats, debt_service: Floats) -> float | NoFigure:
    """The lowest debt-service cover ratio of any year of the loan."""
    due = debt_service > 0
    return float((available[due] / debt_service[due]).min()) if due.any() else NoFigure.NO_LOAN


def returns(plant: PlantYears, terms: Terms) -> Returns:
    flows = cash_flows(plant, terms)
    return Returns(irr(flows.equity, flows.salvage), least_dscr(flows.available_for_debt, flows.loan.debt_service))


def measures(plant: PlantYears, terms: Terms) -> Measures:
    """What the cash flows are worth to the project as a whole, to its owner and to a lender."""
    flows, rate = cash_flows(plant, terms), terms.discount_rate
    equity_irr, least_cover = returns(plant, terms)
    return Measures(
        project_npv=npv(rate, flows.project),
        equity_npv=npv(rate, flows.equity),
        project_irr=irr(flows.project, flows.salvage),
        equity_irr=equity_irr,
        project_payback_years=payback_years(flows.running_total),
        least_dscr=least_cover,
        least_dscr_before_replacements=least_dscr(flows.operating, flows.loan.debt_service),
        break_even_price=break_even_price(plant, terms._replace(loan_share=0.0)),
        equity_break_even_price=break_even_price(plant, terms),
        break_even_grant=break_even_grant(plant, terms),
    )


def break_even_price(plant: PlantYears, terms: Terms) -> float | NoFigure:
    """The one price for every kWh at which the whole plant, with what is owned, earns its owner the discount rate."""
    if not (terms.collection_rate * plant.served_kwh).any():
        return NoFigure.NO_ENERGY
    whole = replace(plant, today=None, customers=tuple(each._replace(price=None) for each in plant.customers))
    return _root(lambda price: npv(terms.discount_rate, cash_flows(whole, terms._replace(sale_price=price)).equity))


def break_even_grant(plant: PlantYears, terms: Terms) -> float | NoFigure:
    """The one grant for every connection at which the whole plant earns its owner the discount rate; 0 if needless."""
    if not any(each.new_connections.any() for each in plant.customers):
        return NoFigure.NO_CONNECTIONS

    def equity_npv(grant: float) -> float:
        granted = replace(plant, today=None, customers=tuple(each._replace(grant=grant) for each in plant.customers))
        return npv(terms.discount_rate, cash_flows(granted, terms).equity)

    if equity_npv(0.0) >= 0:
        return 0.0
    grant = _root(equity_npv)
    return grant if isinstance(grant, str) or grant > 0 else NoFigure.NOT_FOUND


def _root(worth: Callable[[float], float]) -> float | NoFigure:
    """By secants from 0 and 1, which end exactly on a function made of straight lines, as the sheet's trials do."""
    (before, worth_before), (trial, worth_now) = ((x, worth(x)) for x in (0.0, 1.0))
    near_enough = 1e-13 * max(abs(worth_before), abs(worth_now))
    for _ in range(_MOST_TRIALS):
        if abs(worth_now) <= near_enough or worth_now == worth_before:
            break
        step = worth_now * (trial - before) / (worth_now - worth_before)
        before, worth_before, trial = trial, worth_now, trial - step
        worth_now = worth(trial)
    return trial if abs(worth_now) <= 1e6 * near_enough else NoFigure.NOT_FOUND
