"""The plant as an investment, for the summary and the report. The Finance sheet shows the same figures, live."""

import numpy as np

from storage_xl.core.investment import CashFlows, cash_flows
from storage_xl.results import WHOLE, Column, Figure, Results, Section, listed
from storage_xl.results_finance import CAPTIONS, RATIO, PlantFinance

_IN_SUMMARY = (
    "break_even_price",
    "project_irr",
    "equity_irr",
    "least_dscr",
    "project_npv",
    "project_payback_years",
    "equity_npv",
    "equity_break_even_price",
)
_AGAINST_TODAY = (
    "The cash flow is what the project adds to the site as it is today. So today's costs count as money in, and "
    "anything that it sells already is taken off. A column may then be negative."
)


def report_finance(finance: PlantFinance, results: Results) -> None:
    """Add the measures to the summary, and to the report if there is an income or a loan, and any cash flows.

    They stay off the Results sheet, which a change of the sale price or the loan does not put out of date.
    """
    results.finance = finance
    plant, has_loan = finance.expected.plant, bool(finance.terms.loan_share)
    values = {key: _plain(value) for key, value in vars(finance.measures).items()}
    for key in (*_IN_SUMMARY, *["break_even_grant"] * bool(plant.customers)):
        results.record(key, values[key])
    figures = [_figure(CAPTIONS[key].label, key, values[key], finance) for key in finance.shown_measures]
    for downside, returns in zip(finance.downsides, finance.downside_returns, strict=True):
        irr, dscr = (results.record(f"{downside.key}_{key}", _plain(value)) for key, value in returns._asdict().items())
        figures.append(_figure(f"{downside.label}: {'equity ' * has_loan}IRR", "equity_irr", irr, finance))
        if has_loan:
            figures.append(_figure(f"{downside.label}: least DSCR", "least_dscr", dscr, finance))
    _warn_of_unpriced_energy(finance, results)
    flows = cash_flows(plant, finance.terms)
    if flows.project.any() and (has_loan or plant.today is not None or plant.sells(finance.terms)):
        results.report_sections.append(Section("Finance", figures=figures))
        _report_years(flows, finance.currency, results)


def _warn_of_unpriced_energy(finance: PlantFinance, results: Results) -> None:
    plant = finance.expected.plant
    unpriced = [each.name for each in plant.customers if each.price is None and not each.monthly_charge]
    unpriced += ["the load that belongs to no class"] * bool(plant.other_kwh.any())
    if unpriced and plant.sells(finance.terms) and not finance.terms.sale_price:
        results.warnings.append(
            f"In this run, Finance counts no income from {listed(unpriced)}. "
            "Give sale_price, which a blank price follows."
        )


def _plain(value: float | str) -> float | str:
    return str(value) if isinstance(value, str) else value


def _figure(label: str, key: str, value: float | str, finance: PlantFinance) -> Figure:
    caption = CAPTIONS[key]
    unit = "" if isinstance(value, str) else caption.unit.format(finance.currency)
    return Figure(label, value, unit, caption.format, caption.meaning if label == caption.label else "same plant")


def _report_years(flows: CashFlows, currency: str, results: Results) -> None:
    """A lender's tables, without the columns that are not used."""
    loan, less_today = flows.loan, ", less today's" if flows.avoided.any() else ""
    project = {
        "revenue": ("Revenue", flows.sales + flows.fees),
        "avoided": ("Today's costs, less its sales" if flows.sales.any() else "Today's costs, avoided", flows.avoided),
        "running_cost": ("Running costs", flows.running_cost),
        "replacement": (f"Replacements{less_today}", flows.replacement),
        "capital": ("Capital less grants", flows.invested),
        "tax": ("Tax, with no loan" if loan.borrowed.any() else "Tax", flows.project_tax),
        "salvage": (f"Salvage{less_today}", flows.salvage),
        "project": ("Cash flow", flows.project),
    }
    equity = {
        "available": ("Cash for debt service", flows.available_for_debt),
        "debt_service": ("Debt service", loan.debt_service),
        "interest": ("Of it, interest", loan.interest),
        "owed": ("Owed at year end", loan.owed),
        "tax": ("Tax", flows.tax),
        "equity": ("Equity cash flow", flows.equity),
    }
    tables = {"_project_cash_flow": ("Project cash flow", project)}
    if loan.borrowed.any():
        tables["_equity_cash_flow"] = "The loan and the owner's cash flow", equity
    for key, (title, amounts) in tables.items():
        columns = {"year": Column("Year", np.arange(len(flows.project)), "0")}
        columns |= {name: Column(label, each + 0.0, WHOLE) for name, (label, each) in amounts.items() if each.any()}
        if amounts is equity:
            paired = zip(flows.available_for_debt, loan.debt_service, strict=True)
            columns["dscr"] = Column("DSCR", [cash / due if due > 0 else None for cash, due in paired], RATIO)
        text = [f"In {currency} of each year, with inflation. Year 0 is the start."]
        text += [_AGAINST_TODAY] * bool(less_today and amounts is project)
        results.report_sections.append(Section(title, text, table=results.add_table(key, columns)))
