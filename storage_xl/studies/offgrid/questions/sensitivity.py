"""The Sensitivity table as cases: every combination of its values, each checked as its input would be."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product
from typing import Any

from storage_xl.declare import Inputs, Scalar
from storage_xl.declare.scenarios import BLANK
from storage_xl.errors import InputError, Problem, suggestion
from storage_xl.studies.offgrid.components.questions import SENSITIVITY, VALUE_COLUMNS
from storage_xl.studies.offgrid.questions.cases import Cases, Changes, checked_value
from storage_xl.studies.offgrid.questions.outcomes import Found, outcome_of
from storage_xl.studies.offgrid.questions.running import run_cases

_MOST_CASES = 2000


@dataclass(frozen=True)
class Varied:
    """An input, and the values that it takes."""

    scalar: Scalar
    values: tuple[Any, ...]


@dataclass(frozen=True)
class Sensitivity:
    """`changes` and `found` have an entry for each case."""

    varied: list[Varied]
    changes: list[Changes]
    found: list[Found]


def run_sensitivity(cases: Cases, varied: list[Varied]) -> Sensitivity:
    changes = combinations(varied)
    return Sensitivity(varied, changes, run_cases(cases, "Sensitivity", outcome_of, changes))


def rows_from_dict(values: dict[str, Any]) -> None:
    """Let callers write the table as a list of values for each input."""
    given = values[SENSITIVITY.name]
    if not isinstance(given, Mapping) or "input" in given:
        return
    for each in given.values():
        if isinstance(each, str) or not hasattr(each, "__len__") or not 0 < len(each) <= len(VALUE_COLUMNS):
            raise InputError(f"Give a list of 1 to {len(VALUE_COLUMNS)} values for each input.", SENSITIVITY.name)
    values[SENSITIVITY.name] = [
        [name, *(BLANK if value is None else value for value in each)] for name, each in given.items()
    ]


def varied_inputs(inputs: Inputs, scalars: Mapping[str, Scalar]) -> list[Varied]:
    varied: list[Varied] = []
    problems: list[Problem] = []
    for number, row in enumerate(inputs[SENSITIVITY.name]):
        name, filled = row["input"], [column for column in VALUE_COLUMNS if row[column] is not None]
        if name not in scalars or not filled:
            unknown = f"{name!r} is not the name of an input on Inputs.{suggestion(name, scalars)}"
            message = f"Give values for {name}, or clear the row." if name in scalars else unknown
            problems.append(Problem(message, SENSITIVITY.name, entry=(number, "input")))
            continue
        values = []
        for column in filled:
            try:
                values.append(checked_value(scalars[name], row[column]))
            except InputError as error:
                problems.append(Problem(error.problems[0].message, SENSITIVITY.name, entry=(number, column)))
        varied.append(Varied(scalars[name], tuple(values)))
    if problems:
        raise InputError.together(problems)
    if (count := math.prod(len(each.values) for each in varied)) > _MOST_CASES:
        raise InputError(
            f"These values make {count:,} cases, and the limit is {_MOST_CASES:,}. List fewer.", SENSITIVITY.name
        )
    return varied


def combinations(varied: list[Varied]) -> list[Changes]:
    """The last input changes fastest."""
    names = [each.scalar.name for each in varied]
    return (
        [dict(zip(names, values, strict=True)) for values in product(*(each.values for each in varied))]
        if varied
        else []
    )
