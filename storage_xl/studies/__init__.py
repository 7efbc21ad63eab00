"""The studies. Each package declares its inputs and exports STUDY."""

from importlib import import_module

from storage_xl.declare import Inputs, Study
from storage_xl.declare.doubts import unused_inputs, unused_warnings, unusual_warnings
from storage_xl.errors import InputError, suggestion
from storage_xl.results import Results
from storage_xl.studies.dashboards import DASHBOARDS

NAMES = ("offgrid", "mix", "firming", "regions")


def get_study(name: str) -> Study:
    if name not in NAMES:
        raise InputError(f"There is no study {name!r}. Choose {', '.join(NAMES)}.{suggestion(str(name), NAMES)}")
    study: Study = import_module(f"storage_xl.studies.{name}").STUDY
    return study


def solve(study: Study, inputs: Inputs) -> Results:
    """Run a study. Its errors gain their cells, and its Results what was done to the inputs."""
    try:
        unused = unused_inputs(study, inputs)
        inputs.unused = set(unused)
        results = study.solve(inputs)
        if study.name in DASHBOARDS:
            results.dashboard = DASHBOARDS[study.name](inputs, results)
    except InputError as error:
        raise inputs.located(error.problems) from None
    warnings = [*unusual_warnings(study, inputs), *inputs.warnings, *results.warnings, *unused_warnings(unused, inputs)]
    results.warnings = list(dict.fromkeys(warnings))
    of_unused = tuple(f"{study.series[name].label}: " for name in unused if name in inputs.examples)
    read = [note for note in inputs.notes if not note.startswith(of_unused)]
    results.notes = list(dict.fromkeys([*read, *results.notes]))
    return results
