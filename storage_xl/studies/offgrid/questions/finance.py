"""The chosen plant as an investment: as expected, and if the weather or the demand is worse."""

import math
from dataclasses import replace

import numpy as np

from storage_xl import progress
from storage_xl.core import investment
from storage_xl.core.investment import BilledClass, PlantYears, Returns, Terms
from storage_xl.core.units import Floats
from storage_xl.results_finance import CustomerPrices, Downside, FinanceCase, LivePrice, PlantFinance
from storage_xl.studies.offgrid.components.finance import Financing
from storage_xl.studies.offgrid.questions.cases import Cases, KeptPlant
from storage_xl.studies.offgrid.questions.finance_costs import from_year_0, plant_costs
from storage_xl.studies.offgrid.questions.finance_prices import InputPrices
from storage_xl.studies.offgrid.questions.today import owns_equipment, today
from storage_xl.studies.offgrid.site import Site
from storage_xl.studies.offgrid.sizing.design import Design

_ONE_WEATHER_YEAR = "A poor year of weather (P90) can be tried only with two or more years of weather. Ten are better."


def terms_of(cases: Cases) -> Terms:
    return cases.inputs.record(Financing).terms(cases.microgrid.project)


def returns_of(cases: Cases, design: Design) -> Returns:
    """A design's equity IRR and least debt-service cover, as the summary would give them."""
    return investment.returns(_plant_years(design, cases.site, _today(cases, design)), terms_of(cases))


def ask_finance(cases: Cases, terms: Terms, design: Design) -> PlantFinance:
    project, prices, as_today = design.microgrid.project, InputPrices(cases.inputs), _today(cases, design)
    kwh = design.years.served_kwh if project.cost_basis == "served" else design.years.produced_kwh
    expected = _case(cases, design, as_today)
    finance = PlantFinance(
        expected=expected,
        terms=terms,
        term_inputs={name: prices.live(name) for name in Terms._fields},
        customer_prices=tuple(_customer_prices(prices, each.name) for each in expected.plant.customers),
        lcoe_kwh=from_year_0(kwh, project.years),
        currency=project.currency,
    )
    # The cascade knows one typical day, so it cannot run its plant in another case.
    if project.method == "cascade" or not (terms.loan_share or expected.plant.sells(terms)):
        return finance
    if len(cases.site.weather_years) == 1:
        return replace(finance, downsides=(_half_demand(cases, design),), downside_note=_ONE_WEATHER_YEAR)
    return replace(finance, downsides=(_poor_weather(cases, design, as_today), _half_demand(cases, design)))


def _poor_weather(cases: Cases, design: Design, as_today: Design | None) -> Downside:
    """In every project year, the weather year whose renewable output nine years in ten reach."""
    years, made = cases.site.weather_years, design.weather_years
    poorest_first = np.argsort(made.pv_kwh + made.wind_kwh + made.other_kwh, kind="stable")
    position = int(poorest_first[math.ceil(len(years) / 10) - 1])
    poor = design.in_weather_year(position)
    if as_today is not None:
        as_today = poor if as_today is design else as_today.in_weather_year(position)
    return Downside("p90", f"P90 weather year ({years.labels[position]})", _case(cases, poor, as_today))


def _half_demand(cases: Cases, design: Design) -> Downside:
    """As many customers connect, and each uses half as much."""
    progress.report("Trying the plant with half the demand")
    changes = {name: cases.inputs[name] / 2 for name in ("load_scale", "deferrable_kwh_per_day")}
    halved, case = cases.simulate(KeptPlant.of(design, cases.quote), changes), cases.changed(changes)
    return Downside("half_demand", "Half the demand", _case(case, halved, _today(case, halved)))


def _today(cases: Cases, design: Design) -> Design | None:
    """None where there is no supply today."""
    return today(cases, design) if owns_equipment(cases.microgrid) or cases.microgrid.grid.is_connected else None


def _case(cases: Cases, design: Design, as_today: Design | None) -> FinanceCase:
    plant, site = _plant_years(design, cases.site, as_today), cases.site
    prices = InputPrices(cases.inputs, cases.quote.changes if cases.quote else None)
    costs = plant_costs(design, site, plant.customers, prices)
    if as_today is None or as_today is design:
        return FinanceCase(plant, costs, None if as_today is None else costs)
    today_costs = plant_costs(as_today, site, plant.customers, InputPrices(cases.inputs), is_project=False)
    return FinanceCase(plant, costs, today_costs)


def _plant_years(design: Design, site: Site, as_today: Design | None) -> PlantYears:
    customers, years = _billed_classes(design, site), design.microgrid.project.years

    def grants(of: Design) -> Floats:
        for_connections = sum(each.grant * each.new_connections for each in customers)
        return np.asarray(of.microgrid.project.grant * (np.arange(years + 1) == 0) + for_connections)

    def yearly(of: Design) -> PlantYears:
        flow = of.cash_flow
        return PlantYears(
            served_kwh=from_year_0(of.years.served_kwh, years),
            capital=flow.capital,
            running_cost=flow.fuel + flow.om + flow.grid + (flow.incentives + grants(of)),  # those hold the grants
            replacement=flow.replacement,
            salvage=-flow.salvage,
        )

    without = None
    if as_today is not None:
        without = replace(yearly(as_today), capital=as_today.cash_flow.capital - grants(as_today))
    return replace(yearly(design), customers=customers, today=without, owns_equipment=owns_equipment(design.microgrid))


def _billed_classes(design: Design, site: Site) -> tuple[BilledClass, ...]:
    """Every class goes without the same share of its demand."""
    years = design.microgrid.project.years
    classes = site.customer_years(years)
    demand_kwh = np.maximum(design.years.load_kwh, sum(each.demand_kwh for each in classes))
    share_served = design.years.served_kwh / np.maximum(demand_kwh, 1e-200)
    return tuple(
        BilledClass(
            name=each.row.name,
            served_kwh=from_year_0(each.demand_kwh * share_served, years),
            connected=from_year_0(each.count, years),
            price=each.row.price,
            monthly_charge=each.row.monthly_charge or 0.0,
            connection_fee=each.row.connection_fee or 0.0,
            grant=each.row.grant or 0.0,
        )
        for each in classes
    )


def _customer_prices(prices: InputPrices, name: str) -> CustomerPrices:
    sale_price = LivePrice.of(prices.live("sale_price"))
    return CustomerPrices(
        prices.in_table("customers", name, "price", sale_price, moves_results=False),
        prices.in_table("customers", name, "monthly_charge", moves_results=False),
        prices.in_table("customers", name, "connection_fee", moves_results=False),
    )
