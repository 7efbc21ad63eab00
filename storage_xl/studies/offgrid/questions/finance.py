"""The chosen plant as an investment: as expected, and if the weather or the demand is worse."""

import numpy as np

from storage_xl import progress
from storage_xl.core import investment
from storage_xl.core.investment import PlantYears, Returns, Terms
from storage_xl.results_finance import Downside, FinanceCase, PlantFinance
from storage_xl.studies.offgrid.components.finance import Financing
from storage_xl.studies.offgrid.questions.cases import Cases, Plant
from storage_xl.studies.offgrid.questions.finance_costs import InputPrices, from_year_0, plant_costs
from storage_xl.studies.offgrid.questions.today import owns_equipment, today
from storage_xl.studies.offgrid.sizing.design import Design


def returns_of(cases: Cases, design: Design) -> Returns:
    """A design's equity IRR and least debt-service cover, as the summary would give them."""
    return investment.returns(_plant_years(design, _today(cases, design)), terms_of(cases))


def terms_of(cases: Cases) -> Terms:
    return cases.inputs.record(Financing).terms(cases.microgrid.project)


def ask_finance(cases: Cases, terms: Terms, design: Design) -> PlantFinance:
    project = design.microgrid.project
    prices = InputPrices(cases.inputs, {})
    as_today = _today(cases, design)
    expected = _case(cases, design, as_today)
    # The cascade knows one typical day, so it has no way to run its plant in another case.
    is_investment = project.method != "cascade" and (terms.loan_share or expected.plant.sells(terms))
    kwh = design.years.served_kwh if project.cost_basis == "served" else design.years.produced_kwh
    return PlantFinance(
        expected=expected,
        terms=terms,
        term_inputs={name: prices.live(name) for name in Terms._fields},
        customer_prices=(),
        lcoe_kwh=from_year_0(kwh, project.years),
        currency=project.currency,
        downsides=(_half_demand(cases, design),) if is_investment else (),
    )


def _half_demand(cases: Cases, design: Design) -> Downside:
    """As many customers connect, and each uses half as much."""
    progress.report("Trying the plant with half the demand")
    changes = {name: cases.inputs[name] / 2 for name in ("load_scale", "deferrable_kwh_per_day")}
    halved, halved_cases = cases.simulate(Plant.of(design, cases.quote), changes), cases.changed(changes)
    return Downside("half_demand", "Half the demand", _case(cases, halved, _today(halved_cases, halved)))


def _today(cases: Cases, design: Design) -> Design | None:
    """None where there is no supply today."""
    return today(cases, design) if owns_equipment(cases.microgrid) or cases.microgrid.grid.is_connected else None


def _case(cases: Cases, design: Design, as_today: Design | None) -> FinanceCase:
    costs = plant_costs(design, InputPrices(cases.inputs, cases.quote.changes if cases.quote else {}))
    today_costs = costs if as_today is design else None
    if as_today is not None and as_today is not design:
        today_costs = plant_costs(as_today, InputPrices(cases.inputs, {}), is_project=False)
    return FinanceCase(_plant_years(design, as_today), costs, today_costs)


def _plant_years(design: Design, as_today: Design | None) -> PlantYears:
    flow, project = design.cash_flow, design.microgrid.project
    grants = project.grant * (np.arange(project.years + 1) == 0)
    without = None
    if as_today is not None:
        without = _plant_years(as_today, None)
        without.capital[0] -= as_today.microgrid.project.grant
    return PlantYears(
        served_kwh=from_year_0(design.years.served_kwh, project.years),
        capital=flow.capital.copy(),
        running_cost=flow.fuel + flow.om + flow.grid + (flow.incentives + grants),
        replacement=flow.replacement,
        salvage=-flow.salvage,
        today=without,
        owns_equipment=owns_equipment(design.microgrid),
    )
