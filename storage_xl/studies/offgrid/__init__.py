"""The cheapest plant of wind, PV, batteries and a generator that serves a load, off the grid or on a weak one.

components/ declares the inputs and their records, site/ makes series of them, sizing/ chooses a design,
questions/ sizes or simulates it again, and report/ writes Results. solving.py takes a run through these steps.
"""

from collections.abc import Set
from typing import Any

from storage_xl.declare import Inputs, Study
from storage_xl.studies.offgrid.components.battery_presets import BATTERY_PRESET
from storage_xl.studies.offgrid.components.questions import SCENARIOS
from storage_xl.studies.offgrid.components.trial import with_trial
from storage_xl.studies.offgrid.questions.cases import Changes
from storage_xl.studies.offgrid.questions.scenarios import scenarios_of
from storage_xl.studies.offgrid.questions.sensitivity import combinations, rows_from_dict, varied_inputs
from storage_xl.studies.offgrid.sheet_layout import DATA_SHEETS, GROUPS, SCALARS, TABLES
from storage_xl.studies.offgrid.solving import TITLE, solve
from storage_xl.studies.offgrid.starting_points import STARTING_POINTS


def _as_rows(values: dict[str, Any], keywords: Set[str]) -> None:
    rows_from_dict(values)
    values[SCENARIOS.name] = SCENARIOS.rows_of(values[SCENARIOS.name])


def _cases(inputs: Inputs) -> list[Changes]:
    cases = combinations(varied_inputs(inputs, SCALARS)) + [each.changes for each in scenarios_of(inputs, SCALARS)]
    if (tried := with_trial(inputs)) is not inputs:  # the inputs of what is tried count, whatever its bounds
        cases.append({name: tried[name] for name in ("designs", "method")})
    return cases


STUDY = Study(
    "offgrid",
    TITLE,
    "Finds the cheapest plant of solar PV, wind, batteries and a diesel or biomass generator that serves your load. "
    "As it comes, its load and weather are an example's.",
    (
        "On Inputs, enter the site's latitude and longitude, the equipment that may be used, and your prices.",
        "Put your load on Load, or list your devices on Appliances.",
        "Give your site's weather. Best: choose Get weather in the Storage menu, which puts ten years on SolarData. "
        "Next best: import or paste weather files there. With no connection: twelve means on MonthlyWeather.",
        "To check a vendor's quote, enter it on Designs. To compare other prices or loads, use Scenarios.",
    ),
    GROUPS,
    solve,
    data_sheets=DATA_SHEETS,
    tables=TABLES,
    adjust=_as_rows,
    preset=BATTERY_PRESET,
    starting_points=STARTING_POINTS,
    cases=_cases,
)
