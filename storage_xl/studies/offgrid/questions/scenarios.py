"""Scenarios: the study again with some inputs changed, and the plant either sized afresh or kept."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from storage_xl.declare import Inputs, Scalar, scalars_of
from storage_xl.errors import InputError, Problem, suggestion
from storage_xl.studies.offgrid.components.questions import KEEP_PLANT, SCENARIOS, Questions
from storage_xl.studies.offgrid.questions.cases import TRIAL_INPUTS, Cases, Changes, KeptPlant, checked_value
from storage_xl.studies.offgrid.questions.finance import returns_of
from storage_xl.studies.offgrid.questions.outcomes import NO_PLANT, CaseOutcome
from storage_xl.studies.offgrid.questions.running import run_cases
from storage_xl.studies.offgrid.sizing.design import Design

_QUESTIONS = {each.name for each in scalars_of(Questions)} - TRIAL_INPUTS


@dataclass
class Scenario:
    name: str
    changes: Changes = field(default_factory=dict)
    keeps_plant: bool = False
    scalars: list[Scalar] = field(default_factory=list)  # of those changes


class ScenarioOutcome(NamedTuple):
    """`breaches` names the limits that a kept plant breaks."""

    outcome: CaseOutcome
    capital_cost: float
    breaches: tuple[str, ...]
    equity_irr: float | str
    least_dscr: float | str


@dataclass(frozen=True)
class Compared:
    """`found` has each scenario's outcome, or why it has none. `base` is that of Inputs as they stand."""

    scenarios: list[Scenario]
    found: list[ScenarioOutcome | str]
    base: ScenarioOutcome


def scenarios_of(inputs: Inputs, scalars: Mapping[str, Scalar]) -> list[Scenario]:
    """Each value is checked as its input would be."""
    scenarios: dict[str, Scenario] = {}
    problems = []

    def refuse(number: int, column: str, message: str) -> None:
        # Only a sheet's cells mean anything to the user: a caller wrote dicts, not these rows.
        entry = (number, column) if (SCENARIOS.name, number, column) in inputs.places else None
        problems.append(Problem(message, SCENARIOS.name, entry=entry))

    for number, row in enumerate(inputs[SCENARIOS.name]):
        title, name = row["scenario"], row["input"]
        if name is None and title in scenarios:
            refuse(number, "scenario", f"Two scenarios are named “{title}”. Give each its own name.")
        scenario = scenarios.setdefault(title, Scenario(title))
        if name is None or row["value"] is None:
            continue
        try:
            _take(scenario, name, row["value"], scalars)
        except InputError as error:
            is_known = name in scalars or name == KEEP_PLANT.name
            refuse(number, "value" if is_known else "input", f"In “{title}”: {error.problems[0].message}")
    if problems:
        raise InputError.together(problems)
    return list(scenarios.values())


def _take(scenario: Scenario, name: str, value: Any, scalars: Mapping[str, Scalar]) -> None:
    if name == KEEP_PLANT.name:
        scenario.keeps_plant = bool(checked_value(KEEP_PLANT, value))
    elif name not in scalars:
        known = [*scalars, KEEP_PLANT.name]
        raise InputError(f"{name!r} is not the name of an input on Inputs.{suggestion(name, known)}")
    elif name in _QUESTIONS:
        raise InputError(f"{name} asks a question of the main answer alone. Set it on Inputs.")
    elif name in scenario.changes:
        raise InputError(f"{name} is given twice. Clear one.")
    else:
        scenario.changes[name] = checked_value(scalars[name], value)
        scenario.scalars.append(scalars[name])


def compare_scenarios(cases: Cases, scenarios: list[Scenario], design: Design) -> Compared:
    plant = KeptPlant.of(design, cases.quote)
    each = [(scenario.changes, plant if scenario.keeps_plant else None) for scenario in scenarios]
    return Compared(scenarios, run_cases(cases, "Scenarios", _found, each), _outcome(cases, design))


def _found(cases: Cases, case: tuple[Changes, KeptPlant | None]) -> ScenarioOutcome | str:
    changes, plant = case
    try:
        design = cases.design(changes) if plant is None else cases.simulate(plant, changes)
        return NO_PLANT if design is None else _outcome(cases.changed(changes), design)
    except InputError as error:
        return str(error)


def _outcome(cases: Cases, design: Design) -> ScenarioOutcome:
    found = returns_of(cases, design)
    irr, dscr = (str(each) if isinstance(each, str) else each for each in (found.equity_irr, found.least_dscr))
    return ScenarioOutcome(CaseOutcome.of(design), design.capital_cost, design.breaches, irr, dscr)
