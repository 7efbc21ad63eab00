"""A load's file that also holds a meter's export fills both inputs."""

from dataclasses import replace
from typing import Any

import pandas as pd

from storage_xl import series as reader
from storage_xl.errors import InputError
from storage_xl.series import Facts

LOAD, EXPORT = "load_kw", "meter_export_kw"
MEANING = "The load is then what the meter bought, with the PV that you own already in both."


def import_and_export(
    load: pd.Series, origin: Any, choices: dict[str, Any], *, takes_export: bool
) -> tuple[pd.Series, pd.Series | None]:
    """The load, and any export that came with it. `origin` is its file or sheet, which was read with `choices`."""
    if takes_export and reader.is_net_flow(load):
        load, export, signs = reader.split_net_flow(load)
        _warn(load, f"This is a meter's net flow. The values {signs} fill {EXPORT}. {MEANING}")
        return load, export
    beside = Facts.of(load).export_beside
    if beside is None or origin is None:
        return load, None
    held = f'The data also holds a meter\'s export, "{beside.name}"'
    held += "" if beside.is_named else f' (so taken, since it follows the sun while "{load.name}" all but stops)'
    try:
        export = reader.read_export(origin, load, choices)
    except InputError as error:
        export = None
        if beside.is_named:
            _warn(load, f"{held}, which cannot be read: {error.problems[0].message}")
    else:
        unlike = f'"{beside.name}" is not used, since it is nil, or "{load.name}" does not fall as an import would.'
        facts = Facts.of(load)
        replace(facts, notes=facts.notes + [unlike] * (export is None and beside.is_named)).put_on(load)
    is_taken = export is not None and takes_export and not isinstance(origin, reader.Cells)
    if is_taken:
        _warn(load, f"{held}, which fills {EXPORT}. {MEANING}")
    is_left = export is not None and not is_taken
    replace(Facts.of(load), export_beside=replace(beside, is_import=True, is_named=True) if is_left else None).put_on(
        load
    )
    return load, export if is_taken else None


def unused_export(load: pd.Series | None) -> list[str]:
    """The warning for a study that has a meter's import as its load, and not the export that stood beside it."""
    beside = None if load is None else Facts.of(load).export_beside
    if beside is None or not (beside.is_import and beside.is_named):
        return []
    return [
        f"The load's data also holds a meter's export, \"{beside.name}\", which is not used. With PV on the site, the "
        f"import is less than the load. To use both, give grid_import_kw and {EXPORT}; Import fills that from the file."
    ]


def _warn(load: pd.Series, warning: str) -> None:
    facts = Facts.of(load)
    replace(facts, warnings=[warning, *facts.warnings]).put_on(load)
