"""One column of a file, or the sum of several, as a series in its standard unit."""

from collections.abc import Sequence
from copy import copy
from dataclasses import replace

import numpy as np
import pandas as pd

from storage_xl.core import production
from storage_xl.errors import InputError
from storage_xl.series.blanks import settle_absent_rows, settle_blank_cells, without_invalid
from storage_xl.series.choosing import choose_column, choose_unit
from storage_xl.series.clock import gaps
from storage_xl.series.clock.readings import Readings, Timed
from storage_xl.series.data_file import DataFile
from storage_xl.series.decisions import Decision, Decisions, Evidence
from storage_xl.series.facts import warn
from storage_xl.series.meters import from_start_of_day, keep_totals, running_total
from storage_xl.series.net_meters import export_beside
from storage_xl.series.phrases import count
from storage_xl.series.plausible import doubts, doubts_of_shape
from storage_xl.series.prices import price_column, price_unit
from storage_xl.series.request import Question
from storage_xl.series.source import column_letters
from storage_xl.series.tables.energy_words import is_export
from storage_xl.series.tables.naming import columns_to_add, matching_columns
from storage_xl.series.tables.roles import WEATHER_QUANTITIES
from storage_xl.series.tables.table import Column
from storage_xl.series.tables.unit_names import STANDARD_UNITS, Unit
from storage_xl.series.tables.units import standard_unit
from storage_xl.series.tables.wide_tables import (
    as_one_column,
    day_by_day,
    day_in_each_column,
    month_by_hour,
    time_columns,
)

# Before a heading: only what a net meter drew from the grid, or only what it sent there.
IMPORT_OF, EXPORT_OF = "import of ", "export of "
_MOST_TRIED = 2_000_000  # cells, to learn which columns can be offered


def read_single(file: DataFile, quantities: Sequence[str], own: Column | None = None) -> pd.Series:
    """A series of one of `quantities`. `own` is a column headed by an input's name, which fixes its unit."""
    asked = file.request.column or ""
    part = next((part for part in (IMPORT_OF, EXPORT_OF) if asked.lower().startswith(part)), "")
    part = "" if part and matching_columns(file.table.columns, asked) else part
    columns, readings = _readings(file, quantities, own, asked[len(part) :])
    name = " + ".join(column.name for column in columns)
    if quantities[0] == "plain" or (own is not None and not file.request.unit):
        unit = standard_unit(quantities[0])
        file.decisions.unit = Decision(STANDARD_UNITS[quantities[0]], Evidence.STATED)
    else:
        unit = _common_unit(file, columns, readings, quantities)
    quantity = unit.quantity if unit.quantity in quantities else "level" if "level" in quantities else "per_kw"
    timed, values = _on_steps(file, columns, readings, unit, quantity)
    values = values * unit.factor if quantity == "level" else file.in_standard_unit(values, unit, timed)
    if quantity == "per_kw" and unit.quantity == "power" and file.facts.capacity_kw:
        values = values / file.facts.capacity_kw
        file.log.notes.append(f"Divided by the {file.facts.capacity_kw:g} kW of the plant in the file.")
    if part == IMPORT_OF:
        file.log.notes.append(f"Export, in {count(int((values < 0).sum()), 'step')}, is taken as no load.")
        values = np.maximum(values, 0.0)
    elif part == EXPORT_OF or (file.request.wants == "export" and own is None and _exports_below_zero(name, values)):
        file.log.notes.append("The values below zero are taken as the export.")
        values = np.maximum(-values, 0.0)
    series = pd.Series(values + 0.0, index=timed.steps.index(), name=name)
    wind = _facts_of_wind(file, columns[0]) if quantity == "wind_speed" else {}
    could_export = quantity == "power" and file.request.wants in ("load", None) and own is None
    export = export_beside(file, columns) if could_export else None
    more = {"quantity": quantity, "unit": STANDARD_UNITS[quantity], "export_beside": export}
    file.describe(series, timed, f'"{name}"', **more, **wind)
    warn(series, *doubts(series, quantity))
    if quantity == "power" and own is None:
        warn(series, *doubts_of_shape(series, is_load=file.request.wants == "load"))
    return series


def _exports_below_zero(name: str, values: np.ndarray) -> bool:
    return bool(values.min() < 0 and (values.max() <= 0 or not is_export(name)))


def _facts_of_wind(file: DataFile, wind: Column) -> dict[str, float | None]:
    """The height of the wind, and the mean density of the air nearest that height, where the file tells them."""
    height_m = wind.height_m or file.facts.wind_height_m
    means = []
    for role in ("pressure", "temp_air"):
        columns = [
            c for c in file.measured if c.role == role and c.unit and c.unit.quantity == WEATHER_QUANTITIES[role]
        ]
        columns.sort(key=lambda column: abs((column.height_m or 0) - (height_m or 0)))
        column = next((column for column in columns if not file.is_empty(column)), None)
        if column is not None and column.unit is not None:
            mean = np.nanmean(column.known(file.table.numbers(column, forgiving=True)))
            means.append((mean + column.unit.shift) * column.unit.factor)
    if len(means) < 2 or not (30_000 < means[0] < 115_000 and -60 < means[1] < 60):
        return {"wind_height_m": height_m}
    return {"wind_height_m": height_m, "air_density_kg_m3": round(float(production.air_density_kg_m3(*means)), 4)}


def _readings(
    file: DataFile, quantities: Sequence[str], own: Column | None, asked: str
) -> tuple[list[Column], Readings]:
    table = file.table
    if own is None and not asked:
        days = month_by_hour(table) or day_in_each_column(table, file.request, file.provider.date_order)
        slots = table.columns[1:] if days else time_columns(table) if file.stamps is not None else []
        if slots:
            whole = as_one_column(table, slots)
            file.decisions.column = Decision(whole.name, Evidence.SHOWN)
            return [whole], days or day_by_day(file.readings(slots), slots, file.log)
    if own or asked:
        columns = [own] if own else columns_to_add(table, asked)
        file.decisions.column = Decision("+".join(c.name for c in columns), Evidence.STATED if own else Evidence.SET)
    else:
        choose = price_column if quantities[0] == "price" else choose_column
        columns = [choose(file, quantities, lambda column: _refusal(file, quantities, column))]
        file.decisions.column = file.decisions.column or Decision(columns[0].name, Evidence.STATED)
    if quantities[0] == "plain":
        table.take_truth_values(columns[0])
    is_typed = file.on_sheet and len(columns) == 1 and (own is not None or file.stamps is None)
    readings = file.readings(columns, strict=is_typed and not file.request.blanks)
    without_invalid(file, columns, readings)
    return columns, readings if {"level", "price"} & set(quantities) else readings.without_total(file.log)


def _refusal(file: DataFile, quantities: Sequence[str], column: Column) -> InputError | None:
    """Why a column would be refused if the user chose it. A further question is no refusal."""
    if column.parts or len(file.table) * len(file.measured) > _MOST_TRIED:
        return None
    trial = copy(file)
    trial.request = replace(file.request, column=column_letters(column.number + 1))
    trial.decisions = Decisions()
    try:
        read_single(trial, quantities)
    except InputError as error:
        return None if isinstance(error, Question) else error
    return None


def _common_unit(file: DataFile, columns: list[Column], readings: Readings, quantities: Sequence[str]) -> Unit:
    """The unit of the first column, to which the values of the others are brought."""
    greatest = float(np.nanmax(np.append(readings.values, -np.inf)))
    first, *others = (
        price_unit(file, column) if quantities[0] == "price" else choose_unit(file, column, quantities, greatest)
        for column in columns
    )
    for number, unit in enumerate(others, 1):
        if replace(unit, name=first.name, factor=first.factor) != first:
            raise file.table.error(f"A column in {unit.name} cannot be added to one in {first.name}.")
        readings.values[:, number] *= unit.factor / first.factor
    return first


def _on_steps(
    file: DataFile, columns: list[Column], readings: Readings, unit: Unit, quantity: str
) -> tuple[Timed, np.ndarray]:
    """The sum of the columns for each step, with no gap, in their own unit."""
    name = columns[0].name
    could_be_total = unit.per_interval and quantity != "level"
    if file.request.values == "running_total" and not could_be_total:
        message = f'A running total is an energy, but "{name}" is in {unit.name or "no unit"}.'
        raise Question.of(file.table.error(f"{message} If that is wrong, {file.request.hint('unit')}."))
    totals = _running_totals(file, columns, readings) if could_be_total else None
    if totals is None:
        settle_blank_cells(file, columns, readings, is_flow=quantity == "power")
        missing = np.isnan(readings.values)
        is_gap = missing.any(axis=1) if file.request.blanks == "gap" else missing.all(axis=1)
        readings.values = np.where(is_gap, np.nan, np.nansum(readings.values, axis=1))[:, None]
        timed = file.on_steps(readings, [unit.per_interval and quantity != "level"], is_ghi=columns[0].role == "ghi")
        settle_absent_rows(file, timed, name, quantity)
        timed.keep(gaps.known_stretch(timed.values[:, 0], timed.when, file.log))
        return timed, file.fill(timed, 0, name, keeps_weekdays=quantity in ("power", "price"))
    timed = file.on_steps(totals, [True], is_total=True)
    timed.keep(gaps.known_stretch(timed.values[:, 0], timed.when, file.log))
    readings_at = timed.values[:, 0].copy()
    amounts = _amounts(readings_at)
    if np.isnan(amounts).all():
        raise file.table.error(f'"{name}" has no two readings in a row. Give a reading for every step.')
    timed.keep(slice(0, -1))
    timed.values = amounts[:, None]
    asleep = gaps.night_gaps(amounts, timed.steps.start, timed.steps.step, is_local=False)
    amounts[asleep] = 0.0
    return timed, keep_totals(file.fill(timed, 0, name, keeps_weekdays=True), readings_at)


def _amounts(totals: np.ndarray) -> np.ndarray:
    """The rise in each step. Across a gap in which the meter stood still, that is known to be nothing."""
    known = pd.Series(totals)
    stood_still = (known.ffill() == known.bfill()).to_numpy()
    return np.diff(np.where(stood_still, known.ffill(), totals))


def _running_totals(file: DataFile, columns: list[Column], readings: Readings) -> Readings | None:
    """The columns as one running total, or None if they hold amounts."""
    judged = [
        running_total(
            readings,
            number,
            column.name,
            file.request,
            lambda why, at, column=column: file.table.error(why, int(readings.cells[at, 0]), column),  # type: ignore[misc]
        )
        for number, column in enumerate(columns)
    ]
    totals = [total for total, _ in judged]
    file.decisions.values = next((made for total, made in judged if total is not None), judged[0][1])
    if all(total is None for total in totals):
        if not file.request.values:
            _doubt_if_still(file, columns, readings)
        return None
    for column, total, values in zip(columns, totals, readings.values.T, strict=True):
        if total is None and len(np.unique(values[~np.isnan(values)])) > 2:
            raise file.table.error(f'"{column.name}" is no running total, and cannot be added to one.')
    # A register that is blank, or never moves, beside one that does has stood still.
    by_column = pd.DataFrame(np.column_stack([total for total in totals if total is not None])).iloc[readings.order]
    added = by_column.ffill().bfill().sum(axis=1).where(by_column.notna().any(axis=1)).sort_index()
    return from_start_of_day(readings, replace(readings, values=added.to_numpy(copy=True)[:, None]))


def _doubt_if_still(file: DataFile, columns: list[Column], readings: Readings) -> None:
    """A register that stood still looks like a level load. Beside one that rises, it is read only if named."""
    values = readings.values[:, 0]
    if len(columns) > 1 or len(values) < 5 or np.ptp(values) != 0 or values[0] == 0:
        return
    name, order = columns[0].name, readings.order
    for other in (column for column in file.measured if column.unit == columns[0].unit):
        moves = np.diff(file.table.numbers(other, readings.cells[:, 0], forgiving=True)[order])
        if (moves >= 0).all() and (moves > 0).sum() > 3:
            message = f'"{name}" stands still beside the running total "{other.name}", so it may have measured nothing.'
            if not file.request.column:
                raise Question.of(file.table.error(f"{message} To pick a column, {file.request.hint('column')}."))
            file.log.warnings.append(message)
            return
    if values[0] >= 100:
        file.log.warnings.append(f'"{name}" never changes. If it is a meter\'s running total, choose another column.')
