"""Scenarios: named sets of inputs that differ from those on Inputs."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from storage_xl.declare.collections import Table
from storage_xl.declare.scalars import AnyValue, Text
from storage_xl.errors import InputError

NAME, BLANK = "name", "blank"
SCENARIO_NAME = Text("scenario", "Scenario's name", longest=60)
SCENARIO_COLUMNS = (
    SCENARIO_NAME,
    Text("input", "Input", help="From the Name column of Inputs.", blank="none", longest=60),
    AnyValue("value", "Value", help=f"A number, a choice, yes or no, or the word {BLANK}.", blank="as on Inputs"),
)


@dataclass(frozen=True)
class ScenarioTable(Table):
    """Checked, it has a row for each value, and before those one with no input that opens the scenario.

    Its sheet has a column for each scenario, and starts with a row for each of the `suggested` inputs.
    """

    suggested: tuple[str, ...] = ()

    def rows_of(self, given: Any) -> Any:
        """Let callers write a dict, or a row of a DataFrame, for each scenario."""
        if isinstance(given, pd.DataFrame):
            given = [row.dropna().to_dict() for _, row in given.astype(object).iterrows()]
        if given is None or (isinstance(given, list) and all(_is_row(each) for each in given)):
            return given
        if not isinstance(given, list | tuple) or not all(isinstance(each, Mapping) and NAME in each for each in given):
            example = '[{"name": "Dear fuel", "fuel_price": 2}]'
            raise InputError(
                f"Give a list with a dict for each scenario, each with a name, as in {example}.", self.name
            )
        rows = []
        for scenario in given:
            try:
                name = SCENARIO_NAME.check(scenario[NAME])
            except InputError as error:
                raise InputError(error.problems[0].message, self.name) from None
            rows.append({"scenario": name, "input": None, "value": None})
            for key, value in scenario.items():
                if not (value is None or pd.api.types.is_scalar(value)):
                    message = f"In “{name}”, {key} is not one value. A scenario cannot change a table or a series."
                    raise InputError(message, self.name)
                if key != NAME:
                    rows.append({"scenario": name, "input": key, "value": BLANK if value is None else value})
        return rows


def _is_row(given: Any) -> bool:
    return isinstance(given, Mapping) and given.keys() == {column.name for column in SCENARIO_COLUMNS}
