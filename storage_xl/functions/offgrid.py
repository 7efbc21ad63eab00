"""The whole off-grid study as a formula."""

import textwrap
from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Annotated, Any, NamedTuple

import numpy as np

from storage_xl.core.units import Floats
from storage_xl.errors import InputError, Problem, suggestion
from storage_xl.functions.arguments import NonNegativeSeries
from storage_xl.functions.cells import COM_ERRORS, Pairs, Rows, Series, Words, ZeroIsBlank, failed_cell, is_blank, place
from storage_xl.functions.registry import record_failure, worksheet_function

_WARNINGS = "warnings"
_LONGEST_TEXT = 255  # Excel refuses a function's whole array if one of its texts is longer
_LINE_WIDTH = 120
_ARGUMENTS = {"load_kw": "load", "pv_output_per_kw": "pv_per_kw", "wind_output_per_kw": "wind_per_kw"}
_MAIN_FIGURES = {
    "pv_kw": "Solar PV, kW",
    "wind_kw": "Wind, kW",
    "battery_kwh": "Battery, kWh",
    "converter_kw": "Inverter, kW (0 if not sized)",
    "generator_kw": "Generator, kW",
    "cost_of_energy": "Levelised cost of energy (LCOE), {currency} per kWh",
    "capital_cost": "Capital cost, {currency}",
    "net_present_cost": "Net present cost (NPC), {currency}",
    "unmet_fraction": "Unmet load, fraction",
    "renewable_share": "Renewable fraction",
}


class Setting(NamedTuple):
    value: Any
    position: str  # such as "Row 3"


@worksheet_function
def OFFGRID(
    load: NonNegativeSeries,
    pv_per_kw: NonNegativeSeries,
    wind_per_kw: Annotated[Floats | None, ZeroIsBlank(Series(at_least=0))] = None,
    settings: Annotated[Any, ZeroIsBlank(Pairs())] = None,
    keys: Annotated[Any, ZeroIsBlank(Words())] = None,
) -> Rows | float | str:
    """The cheapest off-grid plant of PV, wind, battery and generator. It gives the results that keys names, or
    else two columns: the main figures with their labels, then any warnings.

    Parameters
    ----------
    load : row or column
        Mean kW used in each step, in one row or column: a typical day, or whole years.
    pv_per_kw : row or column
        Mean output in each step of 1 kW of PV, in kW. Give whole years. After a Run, the last columns of the sheet
        Dispatch have it for your weather, and the same for wind.
    wind_per_kw : float, optional
        The same for 1 kW of wind turbine. Blank or 0 means no wind.
    settings : range or dict, optional
        Two columns, or two rows: names of the off-grid study's inputs, such as fuel_price or step_hours, and their
        values. A blank value is as a blank cell on Inputs. The rest keep their defaults.
    keys : str, row or column, optional
        A cell, row or column of names from the study's summary, such as battery_kwh or cost_of_energy. The name
        warnings gives what may make the answer wrong, or "" if nothing does.

    Returns
    -------
    float, str or list of rows
        The values of `keys` in their shape, or else rows of a label and a figure. `settings` may be a dict.

    Raises
    ------
    InputError
        For a bad cell, naming its position; or for an unknown setting or key, or if no plant meets the limits.

    Examples
    --------
    >>> OFFGRID([1] * 24, [0.5] * 24, settings={"fuel_price": 1.5}, keys="pv_kw")  # doctest: +SKIP
    """
    # Here, so that the other functions do not wait for pandas.
    from storage_xl import api, studies

    study = studies.get_study("offgrid")
    given = _settings(settings or [], study.names, study.series)
    inputs = {name: setting.value for name, setting in given.items()}
    try:
        results = api.run(study.name, **_series(load, pv_per_kw, wind_per_kw, given) | inputs)
    except InputError as error:
        raise InputError.together(_at_argument(problem, given) for problem in error.problems) from None
    if keys is None:
        return _labelled(results.summary, results.warnings)
    return _picked(keys, results.summary, results.warnings)


def _series(load: Floats, pv_per_kw: Floats, wind_per_kw: Floats | None, settings: Collection[str]) -> dict[str, Any]:
    inputs: dict[str, Any] = {"load_kw": load, "pv_output_per_kw": pv_per_kw, "wind_output_per_kw": wind_per_kw}
    if wind_per_kw is None:
        inputs["wind_speed_m_s"] = None  # the example's
        # Only someone who describes a turbine needs the warning that it has no wind.
        if not any(name.startswith("wind_") for name in settings):
            inputs["wind_max_size"] = 0
    return inputs


def _settings(rows: list[list[Any]], names: Collection[str], series: Collection[str]) -> dict[str, Setting]:
    along_rows = _has_names_in_first_row(rows, names)
    found: dict[str, Setting] = {}
    problems = []
    for number, (cell, value) in enumerate(zip(*rows, strict=True) if along_rows else rows, 1):
        if is_blank(cell) and is_blank(value):
            continue
        name, position = _as_name(cell), f"{'Column' if along_rows else 'Row'} {number}"
        if is_blank(cell):
            fault = "There is a value with no name. Name its input, or clear it."
        elif name in series:
            fault = f"{name} is a series. Give series as the arguments load, pv_per_kw and wind_per_kw."
        elif name not in names:
            fault = f"The off-grid study has no input {str(cell)[:40]!r}.{suggestion(name, names)}"
        elif name in found:
            fault = f"{name} is in {found[name].position.lower()} too. Give it once."
        else:
            found[name] = Setting(COM_ERRORS.get(value, value) if isinstance(value, int) else value, position)
            continue
        problems.append(Problem(f"{position}: {fault}", "settings"))
    if problems:
        raise InputError.together(problems)
    return found


def _has_names_in_first_row(rows: list[list[Any]], names: Collection[str]) -> bool:
    if len(rows) != 2:
        return False
    if len(rows[0]) != 2:
        return True
    # A square fits both ways. Only the names tell which is meant.
    return _as_name(rows[0][1]) in names and _as_name(rows[1][0]) not in names


def _as_name(cell: Any) -> str:
    return str(cell).strip().lower()


def _at_argument(problem: Problem, settings: Mapping[str, Setting]) -> Problem:
    """The study's problem, told of the argument that the user gave."""
    name = problem.name or ""
    if name in settings:
        return Problem(f"{settings[name].position}, {problem}", "settings")
    return replace(problem, name=_ARGUMENTS.get(name, problem.name))


def _labelled(summary: Mapping[str, Any], warnings: list[str]) -> Rows:
    rows: Rows = [[label.format(currency=summary["currency"]), summary[key]] for key, label in _MAIN_FIGURES.items()]
    # The count has a fixed place, as a range of fixed size may cut off the lines below it.
    rows.append(["Warnings", len(warnings)])
    for number, warning in enumerate(warnings, 1):
        first, *rest = textwrap.wrap(warning, _LINE_WIDTH)
        rows.append([f"Warning {number}", first])
        rows += [["", line] for line in rest]
    return rows


def _picked(keys: np.ndarray, summary: Mapping[str, Any], warnings: list[str]) -> Rows | float | str:
    told = " ".join(warnings)
    if keys.size > 1:
        told = textwrap.shorten(told, _LONGEST_TEXT, placeholder=" … Ask for warnings alone to read the rest.")
    known = {**summary, _WARNINGS: told}
    values = np.empty(keys.shape, dtype=object)
    for index, key in enumerate(keys.flat):
        name = _as_name(key)
        if name not in known:
            mend = suggestion(name, known) or f" The main ones are {', '.join(_MAIN_FIGURES)}."
            error = InputError(f"{place(index, keys.shape)} is {key!r}, and this run has no such result.{mend}", "keys")
            if not any(_as_name(each) in known for each in keys.flat):
                raise error
            record_failure("OFFGRID", error)
            values.flat[index] = failed_cell(error)
        else:
            values.flat[index] = known[name]
    picked: Rows | float | str = values.tolist()
    return picked
