"""A plant as an investment: cash flows, a loan, and the measures that an owner or a lender asks for.

Capital is paid at the start, year 0, and all else at the ends of years 1 ... N. Cash flows are nominal: in the
money of their own year. The Finance sheet makes the same sums in formulas.
"""

from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

import numpy as np

from storage_xl.core.units import Floats

# The net present value is worked out at each of these, to learn whether an IRR exists and is the only one.
TRIAL_RATES = np.r_[-900:-500:50, -500:600:25, 600:1500:100, 1500:5000:500, 5000:10001:2500] / 1000
# Sums of money this close to zero, as a share of the largest cash flow, are rounding error.
NEGLIGIBLE = 1e-9


class NoFigure(StrEnum):
    """Why a measure has no number."""

    NOTHING_INVESTED = "none: nothing invested"
    NEVER_RETURNED = "none: it never pays back"
    SEVERAL_RATES = "several rates fit: see NPV"
    ABOVE_TRIAL_RATES = "over 1,000%"
    NO_PAYBACK = "not within the project"
    NO_LOAN = "no loan"
    NO_ENERGY = "none: no energy served"


class PlantYears(NamedTuple):
    """Each is an array by year, 0 ... N. Money is real: in today's prices."""

    served_kwh: Floats
    capital: Floats
    fuel: Floats
    om: Floats
    replacement: Floats
    incentives: Floats
    salvage: Floats
    grid_bill: Floats
    grid_bill_without_plant: Floats


class Terms(NamedTuple):
    """Named as their inputs are. `sale_price` is per kWh in today's prices, and `discount_rate` is nominal.

    `incentive_lump_sum` is the grant, and `loan_share` is of the capital less that. A loan of 0 years, or one longer
    than the project, lasts the project.
    """

    sale_price: float = 0.0
    incentive_lump_sum: float = 0.0
    loan_share: float = 0.0
    loan_rate: float = 0.0
    loan_years: float = 0.0
    discount_rate: float = 0.0
    inflation_rate: float = 0.0


@dataclass(frozen=True)
class CashFlows:
    """Each is an array by year, 0 ... N, of nominal money. `project` is before the loan and `equity` after it."""

    price_index: Floats
    revenue: Floats
    running_cost: Floats  # fuel, O&M and the grid, less incentives
    replacement: Floats
    investment: Floats  # capital less the grant
    salvage: Floats
    project: Floats
    borrowed: Floats
    debt_service: Floats
    interest: Floats
    owed: Floats  # at the year's end
    equity: Floats

    @property
    def available_for_debt(self) -> Floats:
        """What the plant earns after its running costs and replacements. Salvage is no cash to pay a lender."""
        return self.revenue - self.running_cost - self.replacement

    @property
    def running_total(self) -> Floats:
        """The project's cash so far, without salvage."""
        return np.cumsum(self.project - self.salvage)


@dataclass(frozen=True)
class Measures:
    """A measure that has no number is a NoFigure. Prices are per kWh served, in today's money."""

    project_npv: float
    equity_npv: float
    project_irr: float | NoFigure
    equity_irr: float | NoFigure
    project_payback_years: float | NoFigure
    least_dscr: float | NoFigure
    least_dscr_before_replacements: float | NoFigure
    break_even_price: float | NoFigure
    equity_break_even_price: float | NoFigure


def cash_flows(plant: PlantYears, terms: Terms) -> CashFlows:
    """The yearly cash flows of a plant.

    Revenue is the energy served at the sale price. With no sale price it is the grid bill that the load would have
    had without the plant: one who sells the energy does not also save that bill.
    """
    years = np.arange(len(plant.served_kwh))
    index = (1 + terms.inflation_rate) ** years.astype(float)
    worth = terms.sale_price * plant.served_kwh if terms.sale_price > 0 else plant.grid_bill_without_plant
    revenue = index * worth
    running_cost = index * (plant.fuel + plant.om + plant.grid_bill - plant.incentives)
    replacement, salvage = index * plant.replacement, index * plant.salvage
    investment = plant.capital - terms.incentive_lump_sum * (years == 0)
    project = revenue - running_cost - replacement - investment + salvage

    principal = terms.loan_share * max(investment[0], 0.0)
    term_years = loan_term_years(terms.loan_years, years[-1])
    payment = loan_payment(principal, terms.loan_rate, term_years)
    debt_service = np.where((years >= 1) & (years <= term_years), payment, 0.0)
    owed = np.array([payment * annuity_factor(terms.loan_rate, max(term_years - year, 0)) for year in years])
    interest = terms.loan_rate * np.r_[0.0, owed[:-1]]
    borrowed = principal * (years == 0)
    return CashFlows(
        price_index=index,
        revenue=revenue,
        running_cost=running_cost,
        replacement=replacement,
        investment=investment,
        salvage=salvage,
        project=project,
        borrowed=borrowed,
        debt_service=debt_service,
        interest=interest,
        owed=owed,
        equity=project + borrowed - debt_service,
    )


def measures(plant: PlantYears, terms: Terms) -> Measures:
    """What the cash flows are worth to the project as a whole, to its owner and to a lender."""
    flows, rate = cash_flows(plant, terms), terms.discount_rate
    indexed_kwh = npv(rate, flows.price_index * plant.served_kwh)

    costs = flows.investment + flows.running_cost + flows.replacement - flows.salvage

    def break_even_price(paid: Floats) -> float | NoFigure:
        return npv(rate, paid) / indexed_kwh if indexed_kwh > 0 else NoFigure.NO_ENERGY

    return Measures(
        project_npv=npv(rate, flows.project),
        equity_npv=npv(rate, flows.equity),
        project_irr=irr(flows.project, flows.salvage),
        equity_irr=irr(flows.equity, flows.salvage),
        project_payback_years=payback_years(flows.running_total),
        least_dscr=least_dscr(flows.available_for_debt, flows.debt_service),
        least_dscr_before_replacements=least_dscr(flows.revenue - flows.running_cost, flows.debt_service),
        break_even_price=break_even_price(costs),
        equity_break_even_price=break_even_price(costs + flows.debt_service - flows.borrowed),
    )


def loan_term_years(loan_years: float, project_years: int) -> float:
    return min(loan_years, project_years) if loan_years > 0 else project_years


def loan_payment(principal: float, rate: float, years: float) -> float:
    """The equal yearly payment of interest and principal that clears a loan."""
    return principal / annuity_factor(rate, years)


def annuity_factor(rate: float, years: float) -> float:
    """The present value of 1 at the end of each year."""
    return float(years if rate == 0 else -np.expm1(-years * np.log1p(rate)) / rate)


def capital_recovery_factor(rate: float, years: float) -> float:
    """The equal yearly payment that repays one unit of capital."""
    return 1 / annuity_factor(rate, years)


def npv(rate: float, flows: Floats) -> float:
    """Net present value of flows by year, the first of which is not discounted."""
    return float(np.polynomial.polynomial.polyval(1 / (1 + rate), flows))


def trial_npvs(flows: Floats) -> Floats:
    """The net present value at each of TRIAL_RATES."""
    return np.asarray(np.polynomial.polynomial.polyval(1 / (1 + TRIAL_RATES), flows))


def irr_brackets(flows: Floats) -> np.ndarray:
    """Positions in TRIAL_RATES after which the NPV changes sign.

    A late replacement can add changes at rates far below zero, which mean nothing where there is one above zero.
    """
    gains = trial_npvs(flows) > 0
    changes = np.flatnonzero(gains[:-1] != gains[1:])
    above_zero = changes[TRIAL_RATES[changes] >= 0]
    return above_zero if len(above_zero) else changes


def irr(flows: Floats, salvage: Floats | float = 0.0) -> float | NoFigure:
    """The internal rate of return of flows by year: the one rate at which their NPV falls through zero.

    A plant that loses money in every year has none, although the `salvage` among its flows makes some rate fit.
    Nor is one of several chosen: both 10% and 20% fit the flows below, and either would pass off a loss as a return.

    Example:
        >>> str(irr(np.array([-100.0, 230.0, -132.0])))
        'several rates fit: see NPV'
    """
    if flows[0] >= -NEGLIGIBLE * np.abs(flows).max():
        return NoFigure.NOTHING_INVESTED
    if flows.sum() < 0 and (flows - salvage).max() <= 0:
        return NoFigure.NEVER_RETURNED
    if npv(TRIAL_RATES[-1], flows) > 0:
        return NoFigure.ABOVE_TRIAL_RATES
    brackets = irr_brackets(flows)
    if len(brackets) != 1:
        return NoFigure.SEVERAL_RATES if len(brackets) else NoFigure.NEVER_RETURNED
    # Bisection, since importing SciPy's root finders would take longer than a small study does.
    low, high = TRIAL_RATES[brackets[0] : brackets[0] + 2]
    while high - low > 1e-14:
        middle = (low + high) / 2
        low, high = (middle, high) if npv(middle, flows) > 0 else (low, middle)
    return float(low + high) / 2


def payback_years(running_total: Floats) -> float | NoFigure:
    """When the running total of cash turns positive for good. A year's cash comes in evenly."""
    in_debt = np.flatnonzero(running_total < 0)
    if not len(in_debt):
        return 0.0
    last = in_debt[-1]
    if last == len(running_total) - 1:
        return NoFigure.NO_PAYBACK
    return float(last + running_total[last] / (running_total[last] - running_total[last + 1]))


def least_dscr(available: Floats, debt_service: Floats) -> float | NoFigure:
    """The lowest debt-service cover ratio of any year of the loan."""
    due = debt_service > 0
    return float((available[due] / debt_service[due]).min()) if due.any() else NoFigure.NO_LOAN
