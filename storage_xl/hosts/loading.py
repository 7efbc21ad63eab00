"""Filling a data sheet of the open workbook: from files, by what they hold, or from a weather service."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from storage_xl import progress, resource, series
from storage_xl.declare import DataSheet, Inputs, Series
from storage_xl.declare.checking import Draft
from storage_xl.declare.data import read_file, take_data_sheet
from storage_xl.declare.meter_data import EXPORT, LOAD, MEANING
from storage_xl.errors import InputError, Problem
from storage_xl.hosts.adapter import Host
from storage_xl.hosts.drawing import draw, refuse_protected
from storage_xl.hosts.messages import MOST_TOLD, shortened
from storage_xl.workbook.input_pages import data_page
from storage_xl.workbook.table_page import table_page

_SERVICES = {
    "nasa_power": "NASA POWER: anywhere on Earth",
    "pvgis": "PVGIS: on land, with finer detail where satellites see it",
}
# What a file may say that it holds, and the words in the names of the series that take it.
_SUBJECTS = {"load": ("load", "demand"), "pv": ("pv", "generation"), "wind": ("wind", "generation")}
_ROOM_FOR_WARNINGS = 300  # characters that a message box has left below twelve bars
_BILLS_DIFFER = 1.25  # a factor beyond which one year's use differs from another's by more than habit and weather


def import_files(host: Host, draft: Draft, paths: Sequence[Path]) -> None:
    """Put the files' data on the sheet that they suit. If that is in doubt, the user is asked."""
    sheets = _data_sheets(draft)
    named = paths[0].name if len(paths) == 1 else f"these {len(paths)} files"
    progress.report(f"Reading {named}")
    suited = _suited(sheets, series.quantities_in(paths[0]), host.active_sheet())
    tried = suited or [title for title, sheet in sheets.items() if sheet.sheet in draft.pasted]
    readings = {title: _reading(sheets[title], paths, draft) for title in tried}
    readable = [title for title in tried if isinstance(readings[title], Inputs)]
    failures = [reading for reading in readings.values() if isinstance(reading, InputError)]
    if suited and readable:
        candidates = readable
    elif not readable and len({reading.problems[0].message for reading in failures}) == 1:
        candidates = tried[:1]  # whichever was meant, the fault is the same
    else:
        candidates = tried
    chosen: int | None = 0
    if len(candidates) > 1:
        options = [f"{title}: {_contents(sheets[title])}" for title in candidates]
        chosen = host.choose(f"Which sheet should take {named}? It is not plain from the contents.", options)
    if chosen is None:
        return
    title, reading = candidates[chosen], readings[candidates[chosen]]
    if isinstance(reading, InputError):
        raise reading
    weather = reading.values.get("weather")
    if "monthly_weather" in draft.places and weather is not None and series.monthly_means(weather):
        _import_monthly_means(host, draft, weather)
        return
    filled = [title, *(other for other, sheet in sheets.items() if other != title and _source_in(sheet, reading))]
    reading.warnings += _against_bills(draft, reading) + _stale_export(draft, reading)
    named = f"sheet {title}" if len(filled) == 1 else f"sheets {' and '.join(filled)}"
    shown = _what_was_read(reading, [sheets[each] for each in filled], paths)
    if host.ask(f"{shown}\n\nReplace everything on the {named} with this?"):
        _replace(host, draft, filled, reading)


def _source_in(sheet: DataSheet, inputs: Inputs) -> Series | None:
    return next((source for source in sheet.sources if inputs.values.get(source.name) is not None), None)


def _overview(source: Series, inputs: Inputs) -> series.Overview:
    return series.Overview.of(*series.main_series(inputs[source.name], source.unit), inputs.values.get("step_hours"))


def _against_bills(draft: Draft, inputs: Inputs) -> list[str]:
    bills = [row.get("kwh") for row in draft.values.get("monthly_bills") or ()]
    if inputs.values.get(LOAD) is None or len(bills) != 12 or not all(isinstance(kwh, float | int) for kwh in bills):
        return []
    yearly_kwh = _overview(draft.study.series[LOAD], inputs).yearly or 0.0
    if sum(bills) / _BILLS_DIFFER <= yearly_kwh <= sum(bills) * _BILLS_DIFFER:
        return []
    return [f"The load is {yearly_kwh:,.0f} kWh a year, but the bills add up to {sum(bills):,.0f}. Check its unit."]


def _stale_export(draft: Draft, inputs: Inputs) -> list[str]:
    """An export that stays while its import is replaced."""
    sheet = next((sheet for sheet in draft.study.data_sheets if sheet.sources[0].name == EXPORT), None)
    cells = draft.pasted.get(sheet.sheet) if sheet else None
    if cells is None or len(cells.rows) < 2 or inputs.values.get(LOAD) is None or EXPORT in inputs.values:
        return []
    return [f"{cells.sheet} still holds an earlier export. Clear it, unless this load is the same meter's import."]


def _import_monthly_means(host: Host, draft: Draft, weather: pd.DataFrame) -> None:
    months, facts, title = (
        series.monthly_means(weather),
        series.Facts.of(weather),
        draft.places["monthly_weather"].sheet,
    )
    sun = ", ".join(f"{month['ghi_kwh_m2_day']:.1f}" for month in months)
    site = "" if facts.longitude is None else f" The file's are {facts.latitude:g} and {facts.longitude:g}."
    if host.ask(
        f"These are monthly means. From January, the sun is {sun} kWh/m² a day. Hourly years are made from them, for "
        f"the latitude and longitude that you type on Inputs.{site}\n\n"
        f"Replace everything on the sheet {title} with this?"
    ):
        table = next(table for table in draft.study.tables if table.name == "monthly_weather")
        page, _ = table_page(table, [{column.name: row.get(column.name) for column in table.columns} for row in months])
        page.name = title
        draw(host, [page])
        host.select(title, "A1")


def _reading(sheet: DataSheet, paths: Sequence[Path], draft: Draft) -> Inputs | InputError:
    try:
        return read_file(sheet, paths[0] if len(paths) == 1 else list(paths), draft.study, draft.values)
    except InputError as error:
        return error


def _data_sheets(draft: Draft) -> dict[str, DataSheet]:
    """By their titles in this workbook. Those that are newer than the workbook are added when they are filled."""
    sheets = {draft.pasted[each.sheet].sheet: each for each in draft.study.data_sheets if each.sheet in draft.pasted}
    if not sheets:
        raise InputError.together(draft.faults.values())
    newer = (each for each in draft.study.data_sheets if each.sheet not in draft.pasted)
    return sheets | {each.sheet: each for each in newer if each.sources[0].name in (EXPORT, "spot_price")}


def _suited(sheets: dict[str, DataSheet], held: set[str], showing: str) -> list[str]:
    """The sheets to which a file's own words point: its provider, headings and units."""
    words = [word for subject in held & _SUBJECTS.keys() for word in _SUBJECTS[subject]]
    # Power could be anything, so where the file says whose it is, that decides.
    quantities = held - {"power", "per_kw"} if words else held

    def takes(title: str, source: Series) -> bool:
        # The study takes the wind from the weather, unless the user is on the wind's own tab.
        if source.quantity == "wind_speed" and "weather" in held and title != showing:
            return False
        if source.name == EXPORT:  # beside an import, it is read with the load
            return title == showing or ("export" in held and "load" not in held)
        if source.quantity == "price":
            return title == showing or "price" in held
        return source.quantity in quantities or any(word in source.name for word in words)

    return [title for title, sheet in sheets.items() if any(takes(title, source) for source in sheet.sources)]


def _takes_weather(sheet: DataSheet) -> bool:
    return any(source.quantity == "weather" for source in sheet.sources)


def _contents(sheet: DataSheet) -> str:
    return ", or ".join(
        source.label if source.quantity in ("weather", "columns") else f"{source.label} ({source.unit})"
        for source in sheet.sources
    )


def _what_was_read(inputs: Inputs, sheets: Sequence[DataSheet], paths: Sequence[Path] = ()) -> str:
    """The figures and the picture come first, then the warnings, since a long text is cut."""
    sources = [source for sheet in sheets if (source := _source_in(sheet, inputs)) and source.quantity != "columns"]
    overviews = [_overview(source, inputs) for source in sources]
    lines = [f"{source.label}: {each.sentence()}" for source, each in zip(sources, overviews, strict=True)]
    hours_a_bar = 2 if sum(map(len, inputs.warnings)) < _ROOM_FOR_WARNINGS else 4
    # Solid blocks join into a bar, even in a message box's proportional font.
    if overviews and (bars := series.picture_of_day(overviews[0].average_day, hours_a_bar, "█", 20)):
        clock = ", by UTC" if series.Facts.of(inputs[sources[0].name]).utc_offset_hours == 0 else ""
        lines += ["", f"{sources[0].label} on the average day, in {overviews[0].unit}{clock}:", *bars, ""]
    lines += [*map(_as_told_by_import, inputs.warnings), *inputs.notes]
    for path in paths:
        lines = [line.replace(str(path), path.name) for line in lines]
    # A warning that is cut shows that there is more. Half a note tells nothing.
    for _ in inputs.notes:
        lines = lines[:-1] if len("\n".join(lines)) > MOST_TOLD else lines
    return shortened("\n".join(lines))


def _as_told_by_import(warning: str) -> str:
    """To find a meter's export is what Import is for, and no cause for alarm."""
    return warning.replace(EXPORT, "its own sheet") if warning.endswith(MEANING) else f"Warning: {warning}"


def _replace(host: Host, draft: Draft, titles: Sequence[str], inputs: Inputs) -> None:
    sheets = _data_sheets(draft)
    progress.report(f"Writing {' and '.join(titles)}")
    new = [title for title in titles if sheets[title].sheet not in draft.pasted]
    for title in new:
        if title.lower() in map(str.lower, host.sheets()) or host.is_protected(None):
            message = (
                f"A sheet {title} must be added. Rename any of that title, and unprotect the workbook's structure."
            )
            raise InputError(message)
    refuse_protected(host, [title for title in titles if title not in new])
    for title in new:
        host.add_sheet(title, after=[each for each in sheets if each in host.sheets()][-1])
    pages = [data_page(sheets[title], inputs) for title in titles]
    for page, title in zip(pages, titles, strict=True):
        page.name = title
    draw(host, pages)
    for title in set(titles) & set(host.hidden_sheets()):
        host.show_sheet(title, True)
    # The sheets now hold clean data, to which a file's column and unit no longer apply.
    for pick in (pick for title in titles for pick in sheets[title].picks.values()):
        on_sheet, cell = draft.places.get(pick.name, (None, None))
        if on_sheet and cell and draft.values[pick.name]:
            host.clear_cell(on_sheet, cell)
    host.select(titles[0], "A1")


def download_weather(host: Host, draft: Draft) -> None:
    """Fill the weather's sheet for the coordinates on Inputs. Nothing is sent until the user picks a service."""
    if not any(map(_takes_weather, draft.study.data_sheets)):
        raise InputError(f"The study “{draft.study.title}” takes no weather. Get weather is for an off-grid design.")
    sheets = {title: sheet for title, sheet in _data_sheets(draft).items() if _takes_weather(sheet)}
    if not sheets:
        raise InputError.together([draft.faults["weather"]])
    ((title, sheet),) = sheets.items()
    latitude, longitude = _coordinates(draft)
    refuse_protected(host, [title])
    place = f"{abs(latitude):g}° {'NS'[latitude < 0]}, {abs(longitude):g}° {'EW'[longitude < 0]}"
    question = f"Download ten years of hourly weather for {place}, and replace everything on the sheet {title}?"
    chosen = host.choose(question, list(_SERVICES.values()))
    if chosen is None:
        return
    weather = resource.fetch_weather(latitude, longitude, source=list(_SERVICES)[chosen])
    inputs = Inputs({})
    take_data_sheet(sheet, {"weather": weather}, None, inputs)
    _replace(host, draft, [title], inputs)
    host.tell(f"{title} now holds the weather for {place}. Choose Run.\n\n{_what_was_read(inputs, [sheet])}")


def _coordinates(draft: Draft) -> tuple[float, float]:
    degrees, problems = [], []
    for name in ("latitude", "longitude"):
        try:
            degrees.append(draft.study.scalars[name].check(draft.values.get(name)))
        except InputError as error:
            problems += error.problems
            continue
        if name in draft.faults:
            problems.append(draft.faults[name])
        elif degrees[-1] is None:
            problems.append(Problem("This is blank. Type it in degrees, below 0 for south or west.", name))
    if problems:
        raise Inputs({}, draft.places).located(problems)
    return degrees[0], degrees[1]
