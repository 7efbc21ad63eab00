"""Sensitivity cases side by side, and which architecture wins where."""

from typing import Any

import numpy as np

from storage_xl.declare import Number, Scalar
from storage_xl.results import Chart, Column, HeatMap, Results, Section, money
from storage_xl.studies.offgrid.components.equipment import BATTERY, GENERATOR, OTHER_SOURCE, PV, STORE, WIND
from storage_xl.studies.offgrid.components.project import Project
from storage_xl.studies.offgrid.questions.outcomes import CaseOutcome, Found
from storage_xl.studies.offgrid.questions.running import STOPPED
from storage_xl.studies.offgrid.questions.sensitivity import Sensitivity, Varied
from storage_xl.studies.offgrid.report.comparing import failures, outcome_columns
from storage_xl.studies.offgrid.report.formats import input_phrase, shown_value

_SHEET = "Cases"
_MOST_LINES = 8
_NO_PLANT = "None meets the limits"
_WORDS = {
    PV: "PV",
    WIND: "wind",
    OTHER_SOURCE: "other source",
    BATTERY: "battery",
    STORE: "store",
    GENERATOR: "generator",
}
_COLOURS = (
    *("E69F00", "56B4E9", "009E73", "CC79A7", "F0E442", "0072B2", "A6761D", "8FD3BE"),
    *("7B3294", "B2DF8A", "FDBF6F", "66707A", "A6CEE3", "CAB2D6", "C9CED4", "8C6D31"),
)


def report_sensitivity(sensitivity: Sensitivity, project: Project, results: Results) -> None:
    varied, changes, found = sensitivity.varied, sensitivity.changes, sensitivity.found
    columns = {
        each.scalar.name: _values_column(each.scalar, [case[each.scalar.name] for case in changes]) for each in varied
    }
    columns |= outcome_columns(found, project.currency)
    architectures = [_architecture(each) for each in found]
    columns["architecture"] = Column("Architecture", architectures)
    table = results.add_table("sensitivity", columns)
    results.failed_rows[table] = [row for row, each in enumerate(found) if isinstance(each, str)]
    phrases = [[input_phrase(each.scalar, case[each.scalar.name]) for each in varied] for case in changes]
    chart = _cost_chart(varied[0], [", ".join(each[1:]) for each in phrases], columns["cost_of_energy"], results)
    maps = [_architecture_map(varied[0], varied[1], architectures)] if len(varied) == 2 else []
    text = (
        "Each case is the same plant, simulated again."
        if project.method == "evaluate"
        else "Each case is optimised afresh."
    )
    results.add_section(Section("Sensitivity", [text], charts=[chart], maps=maps), _SHEET)
    results.add_section(
        Section("The cases", failures([", ".join(each) for each in phrases], found), table=table), _SHEET
    )
    costs = [
        (each.cost_of_energy, ", ".join(words))
        for each, words in zip(found, phrases, strict=True)
        if isinstance(each, CaseOutcome)
    ]
    if len(costs) > 1:
        currency, (least, best), (most, _) = project.currency, min(costs), max(costs)
        results.answer.append(
            f"Over {len(costs):,} sensitivity cases the LCOE runs from {money(least, currency)} per kWh ({best}) to "
            f"{money(most, currency)}: see {_SHEET}."
        )


def _is_numeric(scalar: Scalar, values: Any) -> bool:
    return isinstance(scalar, Number) and None not in values


def _values_column(scalar: Scalar, values: list[Any]) -> Column:
    if _is_numeric(scalar, values):
        return Column(scalar.label, values, "General")
    return Column(scalar.label, [shown_value(scalar, value) for value in values], keys=values)


def _axis_title(scalar: Scalar) -> str:
    return f"{scalar.label}, {scalar.unit}" if scalar.unit else scalar.label


def _architecture(outcome: Found) -> str:
    if isinstance(outcome, str):
        return "Not run" if outcome == STOPPED else _NO_PLANT
    name = " + ".join(word for kind, word in _WORDS.items() if outcome.sizes.get(kind)) or "no plant"
    return name[0].upper() + name[1:]


def _cost_chart(first: Varied, line_labels: list[str], costs: Column, results: Results) -> Chart:
    """The LCOE against the first input, with a line or a set of bars for each combination of the others."""
    lines = len(line_labels) // len(first.values)
    curves = {"x": _values_column(first.scalar, list(first.values))}
    for line in range(min(lines, _MOST_LINES)):
        curves[f"line_{line + 1}"] = Column(line_labels[line] or costs.label, costs.values[line::lines], costs.format)
    is_numeric = _is_numeric(first.scalar, first.values)
    return Chart(
        "Levelised cost of energy (LCOE)" + (f", the first {_MOST_LINES} lines" if lines > _MOST_LINES else ""),
        "scatter" if is_numeric else "column",
        results.add_table("sensitivity_curves", curves),
        "x",
        list(curves)[1:],
        _axis_title(first.scalar),
        costs.label,
        markers=is_numeric,
        wide=True,
    )


def _architecture_map(rows: Varied, columns: Varied, architectures: list[str]) -> HeatMap:
    names = list(dict.fromkeys(architectures))
    return HeatMap(
        "Which architecture is cheapest",
        np.array([names.index(each) for each in architectures]).reshape(len(rows.values), len(columns.values)),
        [shown_value(rows.scalar, value) for value in rows.values],
        [shown_value(columns.scalar, value) for value in columns.values],
        _axis_title(rows.scalar),
        _axis_title(columns.scalar),
        categories={
            name: "D55E00" if name == _NO_PLANT else _COLOURS[at % len(_COLOURS)] for at, name in enumerate(names)
        },
    )
