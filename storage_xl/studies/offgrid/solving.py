"""One run of the study: from checked inputs, through a design, to Results."""

from storage_xl import progress
from storage_xl.declare import Inputs
from storage_xl.results import Results, Section
from storage_xl.studies.offgrid.components import checks
from storage_xl.studies.offgrid.components.questions import CascadeRules, Questions
from storage_xl.studies.offgrid.components.trial import with_trial
from storage_xl.studies.offgrid.questions.baselines import compare
from storage_xl.studies.offgrid.questions.cases import Cases, sources_without_data
from storage_xl.studies.offgrid.questions.caveats import as_built, costly_owned
from storage_xl.studies.offgrid.questions.dull_spell import ride_dull_days
from storage_xl.studies.offgrid.questions.exploring import explore
from storage_xl.studies.offgrid.questions.finance import ask_finance, terms_of
from storage_xl.studies.offgrid.questions.grid import ask_of_grid
from storage_xl.studies.offgrid.questions.quotes import best_quote, check_quotes
from storage_xl.studies.offgrid.questions.scenarios import compare_scenarios, scenarios_of
from storage_xl.studies.offgrid.questions.sensitivity import run_sensitivity, varied_inputs
from storage_xl.studies.offgrid.report import answer, caveats, costs, load_share, operation, reliability, years
from storage_xl.studies.offgrid.report.assets import report_assets
from storage_xl.studies.offgrid.report.baselines import report_comparison
from storage_xl.studies.offgrid.report.cascade import report_cascade
from storage_xl.studies.offgrid.report.customers import report_customers
from storage_xl.studies.offgrid.report.cycling import report_cycling
from storage_xl.studies.offgrid.report.daily_load import report_daily_load
from storage_xl.studies.offgrid.report.dashboard import dashboard_of
from storage_xl.studies.offgrid.report.dull_spell import report_dull_days
from storage_xl.studies.offgrid.report.exploring import report_explored
from storage_xl.studies.offgrid.report.finance import report_finance
from storage_xl.studies.offgrid.report.grid import report_grid
from storage_xl.studies.offgrid.report.maps import report_maps
from storage_xl.studies.offgrid.report.materials import report_materials
from storage_xl.studies.offgrid.report.phases import report_phases
from storage_xl.studies.offgrid.report.quotes import report_quotes
from storage_xl.studies.offgrid.report.scenarios import report_scenarios
from storage_xl.studies.offgrid.report.sensitivity import report_sensitivity
from storage_xl.studies.offgrid.report.stores import report_stores
from storage_xl.studies.offgrid.sheet_layout import SCALARS
from storage_xl.studies.offgrid.sizing.cascade import run_cascade
from storage_xl.studies.offgrid.sizing.design import Design
from storage_xl.studies.offgrid.sizing.optimise import optimise

TITLE = "Off-grid design"


def solve(inputs: Inputs) -> Results:
    inputs = with_trial(inputs)
    varied, scenarios = varied_inputs(inputs, SCALARS), scenarios_of(inputs, SCALARS)
    cases, questions = Cases(inputs), inputs.record(Questions)
    microgrid, site = cases.microgrid, cases.site
    results, terms = _opened(cases), terms_of(cases)

    quotes = check_quotes(cases, questions.quotes)
    cascade = None
    if microgrid.project.method == "cascade":
        cascade = run_cascade(microgrid, inputs.record(CascadeRules), site)
        design = cascade.chosen.design
    elif microgrid.project.method == "evaluate":
        chosen = quotes[-1] if questions.trial.is_given else best_quote(quotes)
        cases.quote, design = chosen.quote, chosen.design
    else:
        progress.report("Searching for the cheapest plant")
        design = optimise(microgrid, site)

    results.notes += design.site.notes
    answer.report_purchase(design, cases.quote.name if cases.quote else None, results)
    report_phases(design, results)
    answer.report_cost(design, results)
    reliability.report_reliability(design, results)
    report_stores(design, results)
    if dull_days := ride_dull_days(cases, design, questions.dull_spell_days):
        report_dull_days(dull_days, microgrid.generator.fuel.unit, results)
    report_grid(ask_of_grid(cases, design), results)
    if comparison := compare(cases, questions, design):
        report_comparison(comparison, results)
    if quotes:
        report_quotes(quotes, None if cases.quote else design, results)
    if scenarios:
        report_scenarios(compare_scenarios(cases, scenarios, design), microgrid.project.currency, results)
    reliability.report_weather_years(design, results)
    _report_detail(design, cascade.chosen.served_kwh if cascade else load_share.served_by_source(design), results)
    report_finance(ask_finance(cases, terms, design), results)
    if cascade:
        report_cascade(cascade, results)
    else:
        caveats.note_idealised(design, as_built(cases, design), results)
        caveats.note_heat(design, results)
        caveats.warn_of_no_inverter(design, results)
    if microgrid.project.method == "optimise":
        caveats.warn_of_costly_owned(costly_owned(cases, design), microgrid.project.currency, results)
    report_explored(explore(cases, questions, design), design, results)
    if varied:
        report_sensitivity(run_sensitivity(cases, varied), microgrid.project, results)
    if cases.is_stopped:
        results.warnings.append("You stopped this run, so some cases are blank. The main answer is complete.")
    results.dashboard = dashboard_of(design, cases.quote.name if cases.quote else None, results)
    return results


def _opened(cases: Cases) -> Results:
    """Results with their headings, and with what is doubtful in the inputs."""
    microgrid, site, project = cases.microgrid, cases.site, cases.microgrid.project
    title = "Design with a grid" if microgrid.grid.is_connected else TITLE
    results = Results(title, project_name=project.name or "", client=project.client or "", site=site.name)
    results.record("method", project.method)
    results.record("currency", project.currency)
    deferrable_kw = microgrid.load.deferrable.kwh_per_day / 24
    results.notes += checks.preset_notes(cases.inputs)
    results.warnings += site.warnings
    results.warnings += [
        f"There is no {kind.noun} data, so that source is left out." for kind in sources_without_data(microgrid, site)
    ]
    results.warnings += checks.price_warnings(microgrid) + checks.library_warnings(microgrid)
    results.warnings += checks.currency_warnings(cases.inputs) + checks.preset_warnings(cases.inputs)
    results.warnings += checks.size_warnings(
        microgrid, site.load_kw.max() + deferrable_kw, 24 * (site.load_kw.mean() + deferrable_kw)
    )
    return results


def _report_detail(design: Design, served: dict[str, float], results: Results) -> None:
    charts = [load_share.load_share_chart(design, served, results), *costs.cost_by_component_charts(design, results)]
    results.add_section(Section("Who serves the load, and where the money goes", charts=charts))
    costs.report_costs(design, results)
    results.add_section(operation.operation_section(design, results))
    _report_maps(design, results)
    report_cycling(design, results)
    years.report_first_year(design, results)
    report_assets(design, results)
    years.report_balance(design, results)
    years.report_years_ahead(design, results)
    operation.report_dispatch(design, results)
    report_customers(design.site, design.microgrid.project.years, design.microgrid.load.growth, results)
    report_daily_load(design.site.calendar, design.first.load_kw, results)
    report_materials(design, results)


def _report_maps(design: Design, results: Results) -> None:
    site, steps, year = design.site, design.first, reliability.hardest_weather_year(design)
    when = f"in weather year {site.weather_years.labels[year]}" if len(site.weather_years) > 1 else ""
    charge = operation.state_of_charge(design, steps)
    report_maps(site.calendar, site.weather_years.steps(year), charge, steps.generator_kw, results, when=when)
