"""Taking a data sheet's series from keywords, a file, pasted cells or the example, and checking its values."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from numbers import Real
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from storage_xl import series as reader
from storage_xl.declare.checked import Inputs
from storage_xl.declare.collections import DataSheet, Series
from storage_xl.declare.meter_data import EXPORT, LOAD, import_and_export, unused_export
from storage_xl.declare.study import Study
from storage_xl.errors import InputError
from storage_xl.series import Facts, is_blank

Data: TypeAlias = pd.Series | pd.DataFrame


@dataclass(frozen=True)
class UnevenColumns(Series):
    """Named columns which, if they have no times, may be twelve months or a day beside a year. NaN pads the short."""


@dataclass(frozen=True)
class FileColumn:
    """What to read of a file, or of several, as the command line names it."""

    path: Path | tuple[Path, ...]
    column: str | None = None
    sheet: str | None = None
    rows: str | None = None
    columns: str | None = None
    unit: str | None = None
    stamps: str | None = None
    time_zone: str | None = None
    values: str | None = None
    blanks: str | None = None

    @classmethod
    def named(cls, text: str, folder: Path) -> "FileColumn":
        """From FILE or FILE:COLUMN, where either may hold colons of its own."""
        for at in (len(text), *(n for n, character in enumerate(text) if character == ":")):
            path = folder / os.path.expanduser(text[:at])
            if os.path.isfile(path):
                return cls(path, text[at + 1 :] or None)
        return cls(folder / text)


def take_data_sheet(sheet: DataSheet, raw: dict[str, Any], pasted: reader.Cells | None, inputs: Inputs) -> None:
    """Set each of the sheet's sources in `inputs`: one to its data at most, the others to None.

    A meter's export that comes with the load is put in `raw`, for its own sheet to take.
    """
    inputs.values.update(dict.fromkeys((source.name for source in sheet.sources), None))
    given = [source for source in sheet.sources if not is_blank(raw.get(source.name))]
    if len(given) > 1:
        raise InputError(f"describes the same thing as {given[1].name}. Give only one of them.", given[0].name)
    origin, choices = _origin(raw[given[0].name]) if given else (pasted, {})
    options = _options(sheet, inputs) | choices
    found: tuple[Series, Data] | None
    if origin is not None:
        found = _read(tuple(given) or sheet.sources, origin, options)
    elif given:
        found = given[0], _from_python(given[0], raw[given[0].name])
    else:
        found = next(((s, _from_python(s, s.example())) for s in sheet.sources if s.example), None)
    if given and origin is not None:
        if found is None:
            raise InputError(f"{origin} holds no data. Name a file with the values in it.", given[0].name)
        # A saved workbook holds the clean series, to which the file's column and unit no longer apply.
        inputs.values.update(dict.fromkeys((pick.name for pick in sheet.picks.values()), None))
    if found is None or (not given and found[0].name in raw):  # the keyword None blanks a source
        if sheet.sources[0].name == EXPORT:
            inputs.warnings += unused_export(inputs.values.get(LOAD))
        return
    source, data = found
    if source.name == LOAD and "grid_import_kw" in inputs.values:
        data = _without_export(data, None if EXPORT in raw else origin, options, raw, inputs)
    if source.quantity == "weather" and _took_monthly_means(data, inputs):
        return
    _accept(sheet, source, data, inputs)
    if pasted is not None and not given and data is found[1]:
        inputs.pasted[sheet.sheet] = [list(row) for row in pasted.rows]


def _without_export(load: Data, origin: Any, options: dict[str, Any], raw: dict[str, Any], inputs: Inputs) -> Data:
    is_blanked = EXPORT in raw and is_blank(raw[EXPORT])
    takes_export = bool(inputs["grid_import_kw"]) and not is_blanked
    load, export = import_and_export(load, origin, options, takes_export=takes_export)
    if export is not None:
        raw.setdefault(EXPORT, export)
    return load


def _took_monthly_means(weather: Data, inputs: Inputs) -> bool:
    """Weather of one value a month goes into the study's table for that, if it has one."""
    months, facts = reader.monthly_means(weather), Facts.of(weather)
    if not months or "monthly_weather" not in inputs.values:
        return False
    if inputs["monthly_weather"] not in ([], months):
        raise InputError(f"{reader.MONTHLY_MEANS} It is filled in already. Keep one of the two.", "weather")
    inputs.values["monthly_weather"] = months
    for name, degrees in (("latitude", facts.latitude), ("longitude", facts.longitude)):
        inputs.values[name] = degrees if inputs[name] is None else inputs[name]
    inputs.notes += [f"Weather: {note}" for note in (*facts.notes[:1], "Its monthly means fill monthly_weather.")]
    return True


def _accept(sheet: DataSheet, source: Series, data: Data, inputs: Inputs) -> None:
    _check_range(sheet, source, data, lacks_grid=inputs.values.get("grid_import_kw", 1) in (0, None))
    inputs.values |= {each.name: data if each is source else None for each in sheet.sources}
    _compare_with_example(sheet, source, data, inputs)
    if source.example and source.name in inputs.examples and _took_the_studys_step(data, inputs):
        inputs.values[source.name] = data = _from_python(source, source.example())  # which is hourly
    inputs.notes += [f"{source.label}: {note}" for note in Facts.of(data).notes]
    inputs.warnings += [f"{source.label}: {warning}" for warning in Facts.of(data).warnings]


def _took_the_studys_step(data: Data, inputs: Inputs) -> bool:
    return not Facts.of(data).dated and inputs.values.get("step_hours") not in (None, 1)


def read_file(sheet: DataSheet, path: Path | Sequence[Path], study: Study, raw: dict[str, Any]) -> Inputs:
    """Whichever of the sheet's sources a file or several hold, read with the choices in `raw`; and a meter's export."""
    names = [*(pick.name for pick in sheet.picks.values()), "step_hours", "date_order", "hub_height_m"]
    scalars = study.scalars
    inputs = Inputs({n: scalars[n].check(raw.get(n, scalars[n].default)) for n in names if n in scalars})
    options = _options(sheet, inputs)
    found = _read(sheet.sources, path, options)
    if found is None:
        raise InputError(f"{path} holds no data. Name a file with the values in it.")
    (source, data), export = found, None
    if source.name == LOAD and EXPORT in study.series:
        data, export = import_and_export(data, path, options, takes_export=True)
    _accept(sheet, source, data, inputs)
    for other in study.data_sheets if export is not None else ():
        if other.sources[0].name == EXPORT:
            _accept(other, other.sources[0], export, inputs)
    return inputs


def _origin(value: Any) -> tuple[Any, dict[str, str]]:
    """The files that a keyword names, if it does, and the choices that come with them."""
    if isinstance(value, FileColumn):
        return value.path, {key: choice for key, choice in vars(value).items() if key != "path" and choice}
    return value if _names_files(value) else None, {}


def _names_files(value: Any) -> bool:
    """Whether a value is a path or a list of them. A list of numbers typed as text is neither."""
    if not isinstance(value, list | tuple):
        return isinstance(value, str | os.PathLike)
    return bool(value) and all(isinstance(item, str | os.PathLike) and not reader.is_number(item) for item in value)


def _options(sheet: DataSheet, inputs: Inputs) -> dict[str, Any]:
    """The reader's arguments, from the inputs that stand for them."""
    names = {"step_hours": "step_hours", "date_order": "date_order"} | {k: p.name for k, p in sheet.picks.items()}
    hints = {key: f"set the input {name}" for key, name in names.items() if name in inputs.values}
    options = {key: inputs.values.get(name) for key, name in names.items()}
    return options | {"hints": hints, "height_m": inputs.values.get("hub_height_m")}


def _read(sources: tuple[Series, ...], origin: Any, options: dict[str, Any]) -> tuple[Series, Data] | None:
    try:
        if sources[0].quantity == "columns":
            frame = reader.read_columns(origin, uneven=isinstance(sources[0], UnevenColumns), **options)
            return None if frame is None else (sources[0], frame)
        found = reader.read_one_of(origin, {s.name: s.quantity for s in sources}, **options)
    except InputError as error:
        name = sources[0].name if len(sources) == 1 else None
        raise InputError.together(replace(p, name=p.name or name) for p in error.problems) from None
    return None if found is None else (next(s for s in sources if s.name == found[0]), found[1])


def _from_python(source: Series, value: Any) -> Data:
    if source.quantity == "weather":
        if not isinstance(value, pd.DataFrame):
            raise InputError(
                "Give a weather file's path, a list of them, or the DataFrame from read_weather.", source.name
            )
        return reader.as_weather(value)
    if source.quantity != "columns":
        return _numbers(value, source.name, takes_truth=source.quantity == "plain" and source.maximum == 1)
    if not isinstance(value, pd.DataFrame | Mapping) or not len(value):
        raise InputError("Give a DataFrame, or a dict of series by name.", source.name)
    columns = {str(key): _numbers(column, f"{source.name}, {key}") for key, column in value.items()}
    first = next(iter(columns.values()))
    may_differ = isinstance(source, UnevenColumns) and not any(map(reader.has_times, columns.values()))
    if not may_differ and any(not column.index.equals(first.index) for column in columns.values()):
        lengths = ", ".join(f"{key} has {len(column):,}" for key, column in columns.items())
        raise InputError(f"The series must cover the same steps, but {lengths} values.", source.name)
    frame = pd.DataFrame(columns)
    frame.attrs = first.attrs
    return frame


def _numbers(value: Any, name: str, *, takes_truth: bool = False) -> pd.Series:
    """A list, array or Series as finite floats. Blanks after the last value are dropped, as on a sheet."""
    if isinstance(value, pd.DataFrame) and value.shape[1] == 1:
        value = value.iloc[:, 0]
    array = np.asarray(value, dtype=None if isinstance(value, np.ndarray | pd.Series) else object)
    if array.ndim == 2 and 1 in array.shape:
        array = array.ravel()
    if array.ndim != 1:
        raise InputError("Give one value for each time step: a list, an array, a Series or a file's path.", name)
    if array.dtype.kind not in "fiu":
        cells = array.tolist()
        while cells and is_blank(cells[-1]):
            cells.pop()
        for position, cell in enumerate(cells, 1):
            is_truth = isinstance(cell, bool | np.bool_)
            if not (takes_truth if is_truth else isinstance(cell, Real | Decimal)):
                shown = "blank" if is_blank(cell) else repr(cell)
                raise InputError(f"Value {position:,} is {shown}. Give a number for every step.", name)
        array = np.array([float(cell) for cell in cells])
    array = array.astype(np.float64)
    if not len(array):
        raise InputError("The series is empty. Give a value for each time step.", name)
    if not np.isfinite(array).all():
        position = int(np.argmin(np.isfinite(array)))
        raise InputError(f"Value {position + 1:,} is {array[position]}. Give a number for every step.", name)
    if not isinstance(value, pd.Series):
        return pd.Series(array)
    dated = isinstance(value.index, pd.DatetimeIndex)
    clean = pd.Series(array, index=value.index[: len(array)] if dated else None)
    clean.attrs = value.attrs
    return clean


def _check_range(sheet: DataSheet, source: Series, data: Data, *, lacks_grid: bool) -> None:
    if source.quantity == "weather":
        return
    low = -np.inf if source.minimum is None else source.minimum
    high = np.inf if source.maximum is None else source.maximum
    for heading, column in data.items() if isinstance(data, pd.DataFrame) else [(source.label, data)]:
        values = column.to_numpy()
        outside = np.flatnonzero((values < low) | (values > high))
        if not len(outside):
            continue
        position = int(outside[0])
        limit = f"below {low:g}" if values[position] < low else f"above {high:g}"
        others = f" and {len(outside) - 1:,} more out of range" if len(outside) > 1 else ""
        message = (
            f"{heading}, value {position + 1:,}, is {values[position]:g}, which is {limit}. "
            f"Correct it{others}, and check that the unit is {source.unit}."
        )
        if "load" in source.name and low == 0 and isinstance(data, pd.Series) and (values < 0).mean() > 0.01:
            message = f"{heading} is below 0 in {len(outside):,} steps. {_net_meter_advice(sheet, data)}"
            message += f" Or give grid_import_kw, and the export fills {EXPORT}." * lacks_grid
        origin = Facts.of(data).origin if isinstance(data, pd.Series) else None
        on_sheet, cell = origin.locate(position) if origin is not None else (None, None)
        if on_sheet is None and cell is not None:
            raise InputError(f"{cell}: {message}", source.name)
        raise InputError(message, source.name, on_sheet, cell)


def _net_meter_advice(sheet: DataSheet, load: pd.Series) -> str:
    cause = "A net meter counts the export of panels already there as negative. For the whole load, add their output"
    if Facts.of(load).origin is None or not sheet.picks:
        return f"{cause}; for only what is drawn from the grid, set the negative values to 0."
    return (
        f'{cause}: set {sheet.picks["column"].name} to "{load.name}+" and their column. For only what is drawn '
        f'from the grid, set it to "{reader.IMPORT_OF}{load.name}".'
    )


def _compare_with_example(sheet: DataSheet, source: Series, data: Data, inputs: Inputs) -> None:
    """Mark example data, and catch a short paste that left the example's tail beneath it."""
    if source.example is None:
        return
    example = _from_python(source, source.example())
    if example.shape != data.shape:
        return
    same = np.isclose(data.to_numpy(), example.to_numpy(), rtol=1e-12).reshape(len(data), -1).all(axis=1)
    if same.all():
        inputs.examples.add(source.name)
        return
    tail = int(np.argmin(np.flip(same)))
    if tail > 24 and np.ptp(data.to_numpy()[-tail:]) > 0:
        inputs.warnings.append(
            f"The last {tail:,} of the {len(data):,} rows of {sheet.sheet} are still the example's. "
            "If you pasted shorter data over it, clear the sheet and paste again."
        )
