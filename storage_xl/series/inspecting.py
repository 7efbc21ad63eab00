"""What the reader makes of a file, for `storage-xl inspect` and for Import."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from storage_xl.errors import InputError
from storage_xl.files import FilePath
from storage_xl.series.data_file import DataFile
from storage_xl.series.facts import Facts
from storage_xl.series.overview import Overview, main_series
from storage_xl.series.phrases import words_of
from storage_xl.series.prices import is_for_prices
from storage_xl.series.reading import opened, series_of, weather_of
from storage_xl.series.request import Question, Request
from storage_xl.series.source import Paths, column_letters
from storage_xl.series.tables.energy_words import is_export, says
from storage_xl.series.tables.table import Column
from storage_xl.series.tables.unit_names import FOREIGN, UNCLEAR
from storage_xl.series.tables.units import unit_named
from storage_xl.series.weather import has_sun

_MOST_TRIED = 12  # columns
_SHOWN = ("latitude", "longitude", "altitude_m", "wind_height_m", "capacity_kw", "notes", "warnings")


def describe(path: Paths, column: str | None = None, unit: str | None = None, **choices: Any) -> dict[str, Any]:
    """What the reader makes of a file, as plain values.

    Where it would have to ask, "question" is what it would ask, and "readable" what each column holds.
    """
    request = Request(column, unit, **choices)
    try:
        files = opened(path, request)
    except Question as question:
        return {"question": str(question)}
    file = files[0]
    names = {"columns": [each.name for each in file.measured]}
    try:
        data = weather_of(files) if _is_weather(file) else series_of(files)
    except Question as question:
        tried = [] if column else file.measured[:_MOST_TRIED]
        readable = [_as_it_stands(path, file, each) for each in tried]
        readable = [each for each in readable if each.get("problem") != question.problems[0].message]
        return {"format": file.provider.name or "table", **names, "readable": readable, "question": str(question)}
    facts = Facts.of(data)
    shown = {key: getattr(facts, key) for key in _SHOWN if getattr(facts, key) is not None}
    if facts.export_beside and facts.export_beside.is_named:
        shown["export"] = facts.export_beside.name
    decisions = {name: {"value": made.value, "evidence": str(made.evidence)} for name, made in facts.decisions or ()}
    return _summary(data, facts) | names | {"decisions": decisions} | shown


def _is_weather(file: DataFile) -> bool:
    is_output = file.facts.capacity_kw is not None or file.provider.holds == "load"
    is_weather = has_sun(file) or file.provider.holds == "weather"
    return bool(file.request.weather_headings) or (is_weather and not is_output and not file.request.column)


def _summary(data: pd.Series | pd.DataFrame, facts: Facts) -> dict[str, Any]:
    main, unit = main_series(data)
    found = {"format": facts.provider or "table", "column": main.name, "unit": unit, "rows": len(data)}
    found["step_hours"] = pd.Timedelta(data.index.freq) / pd.Timedelta(hours=1)
    if facts.dated:
        found |= {"start": data.index[0].isoformat(), "end": (data.index[-1] + data.index.freq).isoformat()}
    overview = Overview.of(main, unit, found["step_hours"])
    found |= {"mean": overview.mean, "min": overview.least, "max": overview.peak}
    found |= {"yearly_kwh": overview.yearly} if unit == "kW" else {}
    found |= {"overview": overview.sentence(), "average_day": overview.average_day}
    if isinstance(data, pd.DataFrame):
        found["means"] = {name: float(mean) for name, mean in data.mean().items()}
    return found


def _as_it_stands(path: Paths, file: DataFile, column: Column) -> dict[str, Any]:
    """One column's mean and peak: in its standard unit if it has one, or else what stands in the way."""
    letter = column_letters(column.number + 1)
    found: dict[str, Any] = {"column": column.name, "letter": letter}
    try:
        series = series_of(opened(path, replace(file.request, column=column.name if column.parts else letter)))
    except InputError as error:
        values = file.table.numbers(column, forgiving=True)
        if column.unit not in (None, UNCLEAR, FOREIGN) or np.isnan(values).all():
            return found | {"problem": error.problems[0].message}
        return found | {"unit": None, "mean": float(np.nanmean(values)), "max": float(np.nanmax(values))}
    return found | {"unit": Facts.of(series).unit, "mean": float(series.mean()), "max": float(series.max())}


def quantities_in(path: FilePath) -> set[str]:
    """What a file's provider, headings and units show it to hold; nothing for bare numbers.

    Of "weather", "price", "power", "per_kw", "irradiance" and "wind_speed"; and "load", "pv", "wind" or "export" where
    they can be told.
    """
    try:
        file = opened(path, Request())[0]
    except Question:
        return set()
    if is_for_prices(file):
        return {"price"}
    if file.facts.capacity_kw is not None:
        is_wind = any(column.role == "wind_speed" for column in file.measured) and not has_sun(file)
        return {"per_kw", "wind" if is_wind or "ninja wind" in file.export.text else "pv"}
    found = {"weather"} if has_sun(file) else set()
    for column in file.measured:
        quantity = "wind_speed" if column.role == "wind_speed" else column.unit and column.unit.quantity
        if quantity in ("power", "per_kw", "irradiance", "wind_speed") and column.unit != unit_named("%"):
            found.add(quantity)
        if column.role is None and quantity in (None, "unclear", "power", "per_kw"):
            found |= _flows_named(column.name)
    if file.provider.holds == "load":
        found |= {"load", "power"}
    return found


def _flows_named(heading: str) -> set[str]:
    words = set(words_of(heading).split())
    flows = {"load": says(heading, "load", "import"), "pv": words & {"pv", "solar"}, "wind": "wind" in words}
    flows["export"] = is_export(heading)
    return {flow for flow, is_named in flows.items() if is_named and "direction" not in words}
