"""The chosen plant against its baseline, which is always named."""

import numpy as np

from storage_xl.results import PERCENT, WHOLE, Chart, Column, Figure, Results, Section, listed, money, percent
from storage_xl.studies.offgrid.components.equipment import GENERATOR
from storage_xl.studies.offgrid.questions.baselines import Comparison
from storage_xl.studies.offgrid.report.assets import bought_words, owned_phrases
from storage_xl.studies.offgrid.report.formats import PER_KWH

_WORTH_SAYING = 0.01  # of the saving
_SERVES_MORE = 0.02  # of the load: whole sets may serve more than the plant that they stand against


def report_comparison(comparison: Comparison, results: Results) -> None:
    design, name = comparison.design, _name(comparison)
    project, burnt, figure = design.microgrid.project, design.microgrid.generator.fuel, results.figure
    currency, saving, payback, irr = project.currency, comparison.saving, comparison.payback_years, comparison.irr
    fuel, on_average = comparison.fuel_avoided, "on average over the project" * (len(design.years.load_kwh) > 1)
    results.record("baseline", name)
    figures = [
        *_baseline_figures(comparison, results),
        figure("saving", saving, "This plant saves", f"{currency} of NPC", WHOLE),
        Figure("Payback", str(payback))
        if isinstance(payback, str)
        else figure("payback_years", payback, "Payback", "years", "0.0", f"from the savings against {name}"),
        Figure("Internal rate of return (IRR)", str(irr))
        if isinstance(irr, str)
        else figure("internal_rate_of_return", irr, "Internal rate of return (IRR)", "a year, real", PERCENT),
        figure("fuel_avoided", fuel, "Fuel avoided", f"{burnt.unit} a year", WHOLE, on_average),
        figure("co2_avoided_kg", fuel * burnt.co2_kg, "CO2 avoided", "kg a year", WHOLE, on_average),
    ]
    results.add_section(Section(f"Against {name}", [_description(comparison)], figures))
    results.add_section(Section(f"Against {name}", charts=[_paid_so_far(comparison, name, results)]), "Years")
    results.answer.append(f"Against {name} it {_verdict(comparison)}.")
    if saving < 0:
        results.failed_lines.append(results.answer[-1])
    elif design.unmet_fraction - (unmet := comparison.baseline.unmet_fraction) > _SERVES_MORE:
        serves = f"leaves only {percent(unmet)} of the load unmet" if unmet else "serves all the load"
        results.add_caveat(
            f"{results.answer.pop()} But that baseline {serves}, so some of the saving comes from going without."
        )
    if (fairer := comparison.sets_separately) and fairer.saving < saving - _WORTH_SAYING * abs(saving):
        results.record("saving_against_separate_sets", fairer.saving)
        results.add_caveat(
            f"That baseline runs all its sets together. Against one that runs only those it needs, the plant "
            f"{_verdict(fairer)}. To run both so, set generator_sets to separately."
        )


def _verdict(comparison: Comparison) -> str:
    project, saving, payback = comparison.design.microgrid.project, comparison.saving, comparison.payback_years
    amount = f"{money(abs(saving), project.currency)} over {project.years} years (NPC)"
    verdict = f"{'saves' if saving >= 0 else 'costs a further'} {amount}"
    if isinstance(payback, str):
        return f"{verdict}, and does not pay back"
    return (
        f"{verdict}, {'and' if saving >= 0 else 'though it'} pays back in {payback:.1f} years" if payback else verdict
    )


def _name(comparison: Comparison) -> str:
    microgrid = comparison.baseline.microgrid
    owned = {each.kind for each in comparison.baseline.assets if each.owned_size}
    if comparison.is_today:
        return "the site as it is today" if owned or not microgrid.grid.is_connected else "the grid alone"
    if owned:
        return "today's site with a generator added"
    return "the grid and a generator" if microgrid.grid.is_connected else "a generator alone"


def _baseline_figures(comparison: Comparison, results: Results) -> list[Figure]:
    baseline, unit = comparison.baseline, f"{comparison.design.microgrid.project.currency} per kWh served"
    if not comparison.is_asked:
        return [Figure("The baseline's LCOE", baseline.cost_per_kwh(), unit, PER_KWH)]
    return [
        results.figure("generator_only_kw", baseline.sizes.generator_kw, "The baseline's generator", "kW"),
        results.figure("generator_only_cost_of_energy", baseline.cost_per_kwh(), "The baseline's LCOE", unit, PER_KWH),
    ]


def _description(comparison: Comparison) -> str:
    baseline, project = comparison.baseline, comparison.design.microgrid.project
    generator, owned = baseline.microgrid.generator, owned_phrases(baseline)
    clauses = [f"keeps the {listed(owned)} that you own"] if owned else []
    clauses.append(
        f"buys {bought_words(baseline)}" + ", and more later" * any(each.by_asset for each in baseline.phases[1:])
    )
    sentences = [f"The baseline {', and '.join(clauses)}."]
    if generator.runs_sets_separately and baseline.sizes.generator_kw > generator.equipment.unit_size:
        sentences.append("It runs only as many sets as it needs.")
    shared = ["the grant"] * bool(project.grant) + ["the fixed capital cost"] * bool(project.fixed_capital_cost)
    if shared and baseline is not comparison.design:
        who = "Only the new plant has" if comparison.is_today else "Both sides have"
        sentences.append(f"{who} {listed(shared)}.")
    return " ".join(sentences)


def _paid_so_far(comparison: Comparison, name: str, results: Results) -> Chart:
    paid, paid_by_baseline = comparison.design.cash_flow.total, comparison.baseline.cash_flow.total
    columns = {
        "year": Column("Year", np.arange(len(paid)), "0"),
        "plant": Column("This plant", np.cumsum(paid), WHOLE, "009E73"),
        "generator_only": Column(name.capitalize(), np.cumsum(paid_by_baseline), WHOLE, GENERATOR.colour),
    }
    return Chart(
        "Paid so far",
        "scatter",
        results.add_table("payback", columns),
        "year",
        ["plant", "generator_only"],
        "Year",
        f"{comparison.design.microgrid.project.currency}, not discounted",
        wide=True,
        x_range=(0, len(paid) - 1),
    )
