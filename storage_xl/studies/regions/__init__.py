"""Regions joined by lines: which storage, where, and is the line worth it?"""

from typing import Any

from storage_xl.declare import Inputs, Study
from storage_xl.results import Results
from storage_xl.studies.heading import Heading
from storage_xl.studies.regions import checks, tables
from storage_xl.studies.regions.building import build_case
from storage_xl.studies.regions.inputs import GROUPS, PROFILES, Question, drop_example_line
from storage_xl.studies.regions.report import report
from storage_xl.studies.regions.solving import run_methods
from storage_xl.studies.technologies import TECHNOLOGIES, library_notes


def solve(inputs: Inputs) -> Results:
    question = inputs.record(Question)
    results = inputs.record(Heading).results(STUDY.title)
    results.warnings += checks.example_warnings(inputs)
    case = build_case(question, results)
    results.warnings += checks.scale_warnings(question, case.for_optimiser) + checks.library_warnings(question)
    results.notes += library_notes(question.storage, question.storage_as_typed)
    report(question, case, run_methods(question, case, results), results)
    results.warnings += checks.unused_column_warnings(inputs)
    return results


def today() -> dict[str, Any]:
    """The library's storage that can be built anywhere. Its lives differ, so costs are annualised."""
    columns = {"price_per_kw": "power_cost_per_kw", "price_per_kwh": "energy_cost_per_kwh"}
    rows = [
        {"name": each.name}
        | {columns.get(field, field): value for field, value in tables.storage_figures(each).items()}
        for each in TECHNOLOGIES.values()
        if not each.needs_site
    ]
    return {"storage": rows, "cost_basis": "annualised"}


STUDY = Study(
    "regions",
    "Regions, storage and lines",
    "Finds what generation and storage each region needs to meet its load at all times, which storage "
    "technology is cheapest where, and whether a line between regions pays for itself.",
    (
        "List your regions and their loads on Regions, and what each can generate on Sources.",
        "If you have measured series, paste them on Profiles and name their headings in those rows.",
        "Put your own prices on Storage and Lines. With one region, clear the row on Lines.",
        "On Inputs, choose the method and whether costs are overnight or annualised.",
    ),
    GROUPS,
    solve,
    data_sheets=(PROFILES,),
    tables=(tables.REGIONS, tables.SOURCES, tables.STORAGE, tables.LINES),
    adjust=drop_example_line,
    starting_points={"today": today},
)
