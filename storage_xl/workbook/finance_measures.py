"""The Finance sheet's measures as formulas. They mirror core/finance.py and core/investment.py."""

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from storage_xl.core import finance
from storage_xl.core.finance import NEGLIGIBLE, NoFigure
from storage_xl.results import PERCENT
from storage_xl.results_finance import PER_KWH, CostKind
from storage_xl.workbook.finance_formulas import LiveCashFlows, LiveTerms, LoanColumns
from storage_xl.workbook.live_formulas import (
    ABS,
    IF,
    MAX,
    SUM,
    SUMPRODUCT,
    Expression,
    Listing,
    LiveCell,
    Operand,
    YearlyColumn,
    span,
    total,
    written,
)

_TRIALS = 10


def measures(flows: LiveCashFlows) -> dict[str, Expression]:
    """By the field of core.investment.Measures."""
    workings, rate = flows.terms.workings, flows.terms["discount_rate"]
    found = {
        "project_npv": flows.project.npv(rate),
        "equity_npv": flows.equity.npv(rate),
        "project_payback_years": _payback_years(flows),
        "least_dscr": least(flows.dscr),
        "least_dscr_before_replacements": least(flows.dscr_before_replacements),
    }
    workings.topic = "Whether an IRR exists, and is the only one"
    found |= {"project_irr": irr(flows, flows.project), "equity_irr": irr(flows, flows.equity)}
    workings.topic = "The break-even price, by trials"
    whole = _WholePlant(flows)
    by_price = _by_price(flows, whole)
    found["break_even_price"] = _break_even_price(flows, by_price, None)
    workings.topic = "The break-even price with the loan, by trials"
    loan = flows.terms.loan(flows.terms["loan_share"] * MAX(flows.capital[0] - flows.grants[0], 0))
    found["equity_break_even_price"] = _break_even_price(flows, by_price, loan)
    if flows.plant.customers:
        workings.topic = "The break-even grant, by trials"
        found["break_even_grant"] = _break_even_grant(flows, whole)
    return found


def least(covers: YearlyColumn) -> Expression:
    numbers = [cell.value for cell in covers if not isinstance(cell.value, str)]
    template = _first_of(("COUNT({covers})=0", NoFigure.NO_LOAN), otherwise="MIN({covers})")
    return written(template, min(numbers, default=str(NoFigure.NO_LOAN)), covers=covers.all)


def irr(flows: LiveCashFlows, flow: YearlyColumn) -> Expression:
    workings, name = flows.terms.workings, flow.heading.removesuffix(" cash flow")
    rates = [LiveCell(rate, PERCENT, in_column=True) for rate in finance.TRIAL_RATES.tolist()]
    npvs = [LiveCell(flow.npv(rate), "0.000E+00", in_column=True) for rate in rates]
    crossings = [
        LiveCell(IF((here > 0).equals(below > 0), "", rate + (next_rate - rate) * here / (here - below)), PERCENT)
        for (rate, here), (next_rate, below) in pairwise(zip(rates, npvs, strict=True))
    ]
    rows = list(zip(rates, npvs, [*crossings, None], strict=True))
    workings.keep(Listing(["Trial rate", f"{name} NPV", "It is 0 near"], rows))
    above_zero = "SUMPRODUCT(ISNUMBER({crossings})*({rates}>=0))"
    fitting = written(
        f"IF({above_zero}>0,{above_zero},COUNT({{crossings}}))",
        len(finance.irr_brackets(flow.all.value)),
        crossings=span(crossings),
        rates=span(rates[:-1]),
    )
    # IRR() may fail, or stray to another root, even from so near a guess.
    guess, found = "MAX({crossings})", "IRR({flows},MAX({crossings}))"
    near = f'IFERROR(IF(ABS({found}-{guess})<0.1*(1+ABS({guess})),{found},NA()),"about "&ROUND(100*{guess},0)&"%")'
    template = _first_of(
        (f"{{first}}>=-{NEGLIGIBLE:G}*MAX(MAX({{flows}}),-MIN({{flows}}))", NoFigure.NOTHING_INVESTED),
        ("AND(SUM({flows})<0,SUMPRODUCT(MAX({flows}-{salvage}))<=0)", NoFigure.NEVER_RETURNED),
        ("{at_highest_rate}>0", NoFigure.ABOVE_TRIAL_RATES),
        ("{count}=0", NoFigure.NEVER_RETURNED),
        ("{count}>1", NoFigure.SEVERAL_RATES),
        otherwise=near,
    )
    return written(
        template,
        finance.irr(flow.all.value, flows.salvage.all.value),
        flows=flow.all,
        first=flow[0],
        salvage=flows.salvage.all,
        crossings=span(crossings),
        at_highest_rate=npvs[-1],
        count=workings.cell(f"Rates at which {name.lower()} NPV is 0", fitting, "0"),
    )


def _payback_years(flows: LiveCashFlows) -> Expression:
    totals, year = flows.running_total.all, flows.terms.year.all
    last_year = max(np.flatnonzero(totals.value < 0).tolist(), default=-1)
    in_debt = written("SUMPRODUCT(MAX(({totals}<0)*({year}+1)))-1", last_year, totals=totals, year=year)
    last, following = (f"INDEX({{totals}},{{in_debt}}+{rows})" for rows in (1, 2))
    return written(
        _first_of(
            ("{in_debt}=MAX({year})", NoFigure.NO_PAYBACK),
            otherwise=f"IF({{in_debt}}<0,0,{{in_debt}}+{last}/({last}-{following}))",
        ),
        finance.payback_years(totals.value),
        totals=totals,
        year=year,
        in_debt=flows.terms.workings.cell("Last year before payback", in_debt, "0"),
    )


def _first_of(*cases: tuple[str, str], otherwise: str) -> str:
    """The words of the first case whose condition holds."""
    return "".join(f'IF({condition},"{words}",' for condition, words in cases) + otherwise + ")" * len(cases)


class _Part(NamedTuple):
    """What something adds to the NPV before tax, and to the profit of all the years so far."""

    npv: LiveCell
    profit_so_far: YearlyColumn


def _part(terms: LiveTerms, name: str, cash: Callable[[int], Operand], profit: Callable[[int], Expression]) -> _Part:
    workings = terms.workings
    flow = workings.column(f"Cash before tax: {name}", cash)
    return _Part(
        workings.cell(f"NPV before tax: {name}", flow.npv(terms["discount_rate"])),
        workings.running(f"Profit so far: {name}", 0, lambda above, t: above + profit(t)),
    )


def _loan_part(terms: LiveTerms, name: str, loan: LoanColumns) -> _Part:
    return _part(terms, name, lambda t: loan.borrowed[t] - loan.debt_service[t], lambda t: -loan.interest[t])


class _WholePlant:
    """Its cash before tax and its profit for given sales, with no loan, and not set against today's site."""

    def __init__(self, flows: LiveCashFlows) -> None:
        self._flows, terms = flows, flows.terms
        self._bought = terms.workings.column(
            "Bought, less grants", lambda t: flows.capital[t] - flows.grants[t] + self._paid(t, CostKind.REPLACEMENT)
        )
        self._depreciation = terms.depreciation("Depreciation", self._bought)

    def _paid(self, year: int, kind: CostKind) -> Expression:
        return self._flows.terms.index[year] * self._flows.costs.in_year(year, kind)

    def cash(self, year: int, sales: Expression) -> Expression:
        earned = sales + self._flows.all_fees[year] - self._flows.running_cost[year]
        return earned - self._bought[year] + self._paid(year, CostKind.SALVAGE)

    def profit(self, year: int, sales: Expression) -> Expression:
        return sales + self._flows.all_fees[year - 1] - self._flows.running_cost[year] - self._depreciation[year]


def _by_price(flows: LiveCashFlows, whole: _WholePlant) -> tuple[_Part, _Part]:
    """The whole plant at a price of 0, and what a price of 1 adds."""
    terms = flows.terms

    def charged(t: int) -> Expression:
        return terms["collection_rate"] * flows.monthly_charges[t]

    def sold(t: int) -> Expression:
        return terms["collection_rate"] * terms.index[t] * flows.served_kwh[t]

    at_no_price = _part(terms, "price 0", lambda t: whole.cash(t, charged(t)), lambda t: whole.profit(t, charged(t)))
    return at_no_price, _part(terms, "1 per kWh", sold, sold)


def _break_even_price(flows: LiveCashFlows, by_price: tuple[_Part, _Part], loan: LoanColumns | None) -> Expression:
    at_no_price, per_unit = by_price
    fixed = [at_no_price] if loan is None else [at_no_price, _loan_part(flows.terms, "loan", loan)]
    price, _ = _root(flows.terms, fixed, lambda price: [(price, per_unit)])
    return IF(per_unit.npv > 0, price, NoFigure.NO_ENERGY)


def _break_even_grant(flows: LiveCashFlows, whole: _WholePlant) -> Expression:
    """A grant lessens the loan and the depreciation, so both are worked out afresh."""
    terms, column = flows.terms, flows.terms.workings.column
    lump_sum = terms["incentive_lump_sum"]
    given = column("Grants for connections", lambda t: flows.grants[t] if t else flows.grants[0] - lump_sum)
    granted = column("A grant of 1 each", lambda t: terms.index[t] * flows.new_connections[t])
    given_back = terms.depreciation("Depreciation of the grants", given)
    granted_back = terms.depreciation("Depreciation of 1 each", granted)
    with_none = _part(
        terms,
        "no grant",
        lambda t: whole.cash(t, flows.sales[t]) - given[t],
        lambda t: whole.profit(t, flows.sales[t]) - given_back[t],
    )
    per_unit = _part(terms, "1 each", lambda t: granted[t], lambda t: granted_back[t])
    loan = _loan_part(terms, "a loan of 1", terms.loan(1))

    def varied(grant: Expression) -> list[tuple[Expression, _Part]]:
        principal = terms["loan_share"] * MAX(flows.capital[0] - lump_sum - grant * granted[0], 0)
        return [(grant, per_unit), (principal, loan)]

    grant, npv_with_none = _root(terms, [with_none], varied)
    is_sound = written("N({grant})>0", not isinstance(grant.value, str) and grant.value > 0, grant=grant)
    needed = IF(npv_with_none >= 0, 0, IF(is_sound, grant, NoFigure.NOT_FOUND))
    return IF(SUM(granted.all) > 0, needed, NoFigure.NO_CONNECTIONS)


def _root(
    terms: LiveTerms, fixed: list[_Part], varied: Callable[[Expression], list[tuple[Expression, _Part]]]
) -> tuple[LiveCell, LiveCell]:
    """The number at which the NPV after tax is 0, and the NPV when that number is 0.

    A loss carried forward bends the NPV, so no one formula gives the number. Each trial is a secant's step.
    """
    workings, discount = terms.workings, (1 + terms["discount_rate"]) ** terms.year.later

    def npv_at(trial: LiveCell, number: int) -> LiveCell:
        parts = varied(trial)

        def summed(of: Callable[[_Part], Expression]) -> Expression:
            return total([*map(of, fixed), *(factor * of(part) for factor, part in parts)])

        taxed = workings.running(
            f"Profit taxed so far: trial {number}",
            0,
            lambda above, t: MAX(above, summed(lambda part: part.profit_so_far[t])),
        )
        tax = terms["tax_rate"] * SUMPRODUCT((taxed.later - taxed.earlier) / discount)
        return LiveCell(summed(lambda part: part.npv) - tax)

    trials = [LiveCell(0, PER_KWH), LiveCell(1, PER_KWH)]
    npvs = [npv_at(trial, number) for number, trial in enumerate(trials, 1)]
    scale = MAX(ABS(npvs[0]), ABS(npvs[1]))
    while len(trials) < _TRIALS:
        (before, last), (npv_before, npv) = trials[-2:], npvs[-2:]
        stepped = IF(npv.equals(npv_before), last, last - npv * (last - before) / (npv - npv_before))
        trials.append(LiveCell(IF(ABS(npv) <= 1e-11 * scale, last, stepped), PER_KWH))
        npvs.append(npv_at(trials[-1], len(trials)))
    rows = [(f"Trial {number}", *cells) for number, cells in enumerate(zip(trials, npvs, strict=True), 1)]
    workings.keep(Listing(["Trial", "Tried", "NPV after tax"], rows))
    found = IF(ABS(npvs[-1]) <= 1e-7 * scale, trials[-1], NoFigure.NOT_FOUND)
    return workings.cell("Found", found, PER_KWH), npvs[0]
