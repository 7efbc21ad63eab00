"""Scenarios side by side, after the answer for Inputs as they stand."""

from collections.abc import Sequence
from typing import Any

from storage_xl.results import PERCENT, WHOLE, Chart, Column, Results, Section, listed, money, percent
from storage_xl.studies.offgrid.components.equipment import KINDS
from storage_xl.studies.offgrid.questions.scenarios import Compared, Scenario, ScenarioOutcome
from storage_xl.studies.offgrid.report.comparing import failures, outcome_columns, size_columns
from storage_xl.studies.offgrid.report.formats import GRID_COLOUR, UNMET_COLOUR, input_phrase

_BASE, _BASE_COLOUR = "As on Inputs", "66707A"
_MOST_ON_RESULTS, _MOST_BARS = 12, 40
_BOUNDS = {kind.input(field) for kind in KINDS for field in ("min_size", "max_size")}


def report_scenarios(compared: Compared, currency: str, results: Results) -> None:
    """Python's table has the scenarios alone. The sheet's two have the main answer first."""
    results.add_table("scenarios", _columns(compared.scenarios, compared.found, currency))
    scenarios, found = [Scenario(_BASE), *compared.scenarios], [compared.base, *compared.found]
    columns = _columns(scenarios, found, currency)
    sizes = [key for key in size_columns(_outcomes(found)) if any(columns[key].values)]
    finance = [
        key for key in ("equity_irr", "least_dscr") if any(isinstance(each, float) for each in columns[key].values)
    ]
    fractions = [key for key in columns if key.startswith("renewable_share")]
    money_keys = ["name", "cost_of_energy", "capital_cost", "net_present_cost", "unmet_fraction", *finance]
    costs = results.add_table("_scenario_costs", {key: columns[key] for key in money_keys})
    plants = results.add_table("_scenario_plants", {key: columns[key] for key in ["name", *sizes, *fractions]})
    failed = [row for row, each in enumerate(found) if isinstance(each, str) or each.breaches]
    results.failed_rows |= {costs: failed, plants: failed}

    chart = Chart(
        "LCOE of each scenario" + "; red ones fail" * bool(failed),
        "bar",
        costs,
        "name",
        ["cost_of_energy"],
        y_title=columns["cost_of_energy"].label,
        point_colours=[
            UNMET_COLOUR if row in failed else GRID_COLOUR if row else _BASE_COLOUR for row in range(len(found))
        ],
        wide=True,
    )
    is_few = len(compared.scenarios) <= _MOST_ON_RESULTS
    sheet = "Results" if is_few else "Cases"
    text = [_described(each) for each in compared.scenarios] if is_few else []
    text += failures([each.name for each in scenarios], _outcomes(found))
    results.add_section(Section("Scenarios", text, table=costs, charts=[chart] * (len(found) <= _MOST_BARS)), sheet)
    results.add_section(Section("The plant of each scenario", table=plants), sheet)
    _tell(compared, currency, results)


def _outcomes(found: Sequence[ScenarioOutcome | str]) -> list[Any]:
    return [each if isinstance(each, str) else each.outcome for each in found]


def _columns(scenarios: list[Scenario], found: Sequence[ScenarioOutcome | str], currency: str) -> dict[str, Column]:
    def column(label: str, field: str, format: str) -> Column:
        return Column(label, [None if isinstance(each, str) else getattr(each, field) for each in found], format)

    return {
        "name": Column("Scenario", [each.name for each in scenarios]),
        **size_columns(_outcomes(found)),
        **outcome_columns(_outcomes(found), currency),
        "capital_cost": column(f"Capital cost, {currency}", "capital_cost", WHOLE),
        "equity_irr": column("Equity IRR", "equity_irr", PERCENT),
        "least_dscr": column("Least DSCR", "least_dscr", "#,##0.00"),
        "keep_plant": Column("Plant kept", [each.keeps_plant for each in scenarios]),
        "meets_limits": Column("Meets the limits", [not (isinstance(each, str) or each.breaches) for each in found]),
    }


def _described(scenario: Scenario) -> str:
    changes = [input_phrase(scalar, scenario.changes[scalar.name]) for scalar in scenario.scalars]
    plant = "The chosen plant is kept. " if scenario.keeps_plant else ""
    return f"“{scenario.name}”. {plant}{'. '.join(changes) or 'No input differs'}."


def _tell(compared: Compared, currency: str, results: Results) -> None:
    each = list(zip(compared.scenarios, compared.found, strict=True))
    ran = [(scenario.name, found) for scenario, found in each if not isinstance(found, str)]
    # A plant that fails may look cheap, so it is told apart from the others.
    costs = [(found.outcome.cost_of_energy, name) for name, found in ran if not found.breaches]
    if costs:
        least, most = (f"{money(cost, currency)} per kWh in “{name}”" for cost, name in (min(costs), max(costs)))
        results.answer.append(
            f"The LCOE is {least}." if len(costs) == 1 else f"The scenarios' LCOE runs from {least} to {most}."
        )
    lines = [f"In “{name}” the plant FAILS: {_breach(found)}." for name, found in ran if found.breaches]
    if lost := [f"“{scenario.name}”" for scenario, found in each if isinstance(found, str)]:
        names = listed(lost) if len(lost) <= _MOST_ON_RESULTS else f"{len(lost):,} scenarios"
        lines.insert(0, f"There is no answer for {names}: Scenarios, below, says why.")
    results.answer += lines[:_MOST_ON_RESULTS]
    results.failed_lines += lines
    results.warnings += [
        f"“{scenario.name}” keeps the plant, so {listed(bounds)} had no effect there. Clear its keep_plant."
        for scenario in compared.scenarios
        if scenario.keeps_plant and (bounds := [name for name in scenario.changes if name in _BOUNDS])
    ]


def _breach(found: ScenarioOutcome) -> str:
    if "max_unmet_fraction" in found.breaches:
        return f"it leaves {percent(found.outcome.unmet_fraction)} of the load unmet"
    return f"it does not keep {listed(found.breaches)}"
