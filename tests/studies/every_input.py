"""The rule that an input which was changed either moves the answer or is named in a warning."""

import re

import storage_xl
from storage_xl.studies import get_study

# These head the report, say how a file is read or pick a starting point; each has its own tests.
_NOT_OF_THE_ANSWER = re.compile(r"_data_|date_order|example|project_name|client|author|logo|revision")


def _figures(results):
    return repr(results), results.summary, {key: table.to_dict("list") for key, table in results.tables.items()}


def silent_inputs(study, given, other_values):
    """Those that change nothing and are not named. `other_values` must have a value for every scalar input."""
    assert set(other_values) >= {name for name in get_study(study).scalars if not _NOT_OF_THE_ANSWER.search(name)}
    before, silent = _figures(storage_xl.run(study, **given)), []
    for name, value in other_values.items():
        if name in given:
            continue
        try:
            results = storage_xl.run(study, **given, **{name: value})
        except storage_xl.InputError:
            continue
        named = any(re.search(rf"\b{name}\b.* had no effect", warning) for warning in results.warnings)
        is_same = _figures(results) == before
        assert is_same or not named, f"{name} is said to have no effect, but has one"
        if is_same and not named:
            silent.append(name)
    return silent
