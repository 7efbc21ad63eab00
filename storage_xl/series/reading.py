"""The reader's ways in. Files and pasted sheets take the same road."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from storage_xl.errors import InputError
from storage_xl.series.clock import gaps
from storage_xl.series.clock.track import resampled
from storage_xl.series.data_file import DataFile
from storage_xl.series.facts import Facts, warn
from storage_xl.series.joining import joined
from storage_xl.series.net_meters import as_meter_export
from storage_xl.series.one_column import read_single
from storage_xl.series.opening import open_files
from storage_xl.series.prices import is_for_prices
from storage_xl.series.request import Pairs, Request
from storage_xl.series.solar import with_beam_and_diffuse
from storage_xl.series.source import Paths, Source
from storage_xl.series.tables.roles import TIME_ROLES
from storage_xl.series.tables.table import NUMBER
from storage_xl.series.tables.unit_names import UNCLEAR
from storage_xl.series.weather import has_sun, read_frame

_ANY = ("power", "irradiance", "wind_speed", "per_kw", "temperature", "pressure")


def read_series(
    path: Paths,
    column: str | None = None,
    unit: str | None = None,
    step_hours: float | None = None,
    *,
    date_order: str | None = None,
    sheet: str | None = None,
    rows: Pairs = None,
    stamps: str | None = None,
    time_zone: str | None = None,
    values: str | None = None,
    blanks: str | None = None,
) -> pd.Series:
    """Read a load, an output, an irradiance, a wind speed or spot prices from a file as it was downloaded.

    Parameters
    ----------
    path : path or list of paths
        Text, a workbook, JSON or XML, which may be zipped. Several files are joined in order of time.
    column : str, optional
        A heading or a letter. "A+B" adds columns up, with a blank beside a value as zero. "import of A" takes the
        negative values of a net meter as zero, and "export of A" gives those alone.
    unit : str, optional
        The column's unit, such as "kWh", "0.1 m/s" or "EUR/MWh", where the file does not state it.
    step_hours : float, optional
        The step of a file without times. A file with times is averaged to it. [h]
    date_order : {"day_first", "month_first", "year_first"}, optional
        For dates that could be read either way.
    sheet : str, optional
        The sheet of a workbook, or the file in a zip. "Jan+Feb" joins sheets.
    rows : dict, optional
        By heading, the value that a row must have, where one column holds several series. "Day+Night" adds up.
    stamps : {"start", "end"}, optional
        Whether each time starts or ends its interval. This and those below are judged from the file, if left out.
    time_zone : str, optional
        The clock of the times, such as "Europe/Prague", "UTC" or "UTC+2". Times that carry their own offset are moved
        to it. The index is on the zone's standard time.
    values : {"interval", "running_total"}, optional
        Whether each energy is that of its interval, or a meter's reading.
    blanks : {"gap", "zero"}, optional
        What a blank cell means. If no cell is blank, "zero" holds for the rows that are absent.

    Returns
    -------
    pandas.Series
        In kW, W/m², m/s or per kWh, on a regular index of interval starts. `attrs["notes"]` and
        `attrs["warnings"]` say what was done, and `attrs["decisions"]` on what evidence.

    Raises
    ------
    InputError
        If the file cannot be read or leaves something open. It names the line, and the choices.

    Examples
    --------
    >>> load_kw = read_series("meter.csv", column="Peak+Off-peak", unit="kWh")  # doctest: +SKIP
    """
    settings: dict[str, Any] = {"stamps": stamps, "time_zone": time_zone, "values": values, "blanks": blanks}
    request = Request(column, unit, step_hours, date_order, sheet=sheet, rows=rows, **settings)
    return series_of(opened(path, request))


def series_of(files: Sequence[DataFile]) -> pd.Series:
    request = files[0].request
    series = joined([read_single(file, _quantities(file)) for file in files])
    if not Facts.of(series).step_known:
        warn(series, request.hourly_warning)
    return series if request.step_hours is None else resampled(series, request.step_hours)


def _quantities(file: DataFile) -> Sequence[str]:
    if is_for_prices(file):
        file.request = replace(file.request, wants="price")
        return ("price",)
    has_power = any(c.unit in (None, UNCLEAR) or c.unit.quantity == "power" for c in file.measured if c.role is None)
    is_only_wind = bool(file.measured) and not file.request.column and not has_power and not has_sun(file)
    return _ANY[1:] if is_only_wind else _ANY


def read_weather(
    path: Paths,
    *,
    date_order: str | None = None,
    sheet: str | None = None,
    columns: Pairs = None,
    rows: Pairs = None,
    stamps: str | None = None,
    time_zone: str | None = None,
    values: str | None = None,
    blanks: str | None = None,
) -> pd.DataFrame:
    """Read a weather file as it was downloaded.

    Parameters
    ----------
    path : path or list of paths
        Several files, such as years, must be of one site, and may come in any order. Whole years may lie apart.
    date_order, sheet, rows, stamps, time_zone, values, blanks : optional
        As for `read_series`. `values` holds for the light, and `blanks` for the light and the wind.
    columns : dict, optional
        The heading or letter for any of the names below, where the file's own is not recognised. A unit may follow
        it in brackets, as in {"wind_speed": "FF (knots)"}.

    Returns
    -------
    pandas.DataFrame
        Of these, as many as the file has: ghi, dni, dhi and poa_global [W/m²], temp_air [°C], wind_speed [m/s],
        pressure [Pa], snow_depth [cm], snowfall [cm in each step] and albedo. `attrs` holds latitude, longitude,
        altitude_m and wind_height_m, if stated, and the notes and warnings, which say which columns were used.

    Raises
    ------
    InputError
        If a file cannot be read, holds neither sun nor wind, or does not fit the others.

    Examples
    --------
    >>> weather = read_weather(["2022.csv", "2023.csv"], columns={"ghi": "Pyranometer"})  # doctest: +SKIP
    """
    settings: dict[str, Any] = {"stamps": stamps, "time_zone": time_zone, "values": values, "blanks": blanks}
    request = Request(date_order=date_order, sheet=sheet, rows=rows, columns=columns, **settings)
    return weather_of(opened(path, request))


def weather_of(files: Sequence[DataFile]) -> pd.DataFrame:
    frame = joined([read_frame(file) for file in files])
    facts = Facts.of(frame)
    return with_beam_and_diffuse(frame) if None not in (facts.latitude, facts.longitude) else frame


def opened(path: Source, request: Request) -> list[DataFile]:
    files = open_files(path, request)
    if not files:
        raise InputError(f"{path} holds no table of numbers. Check that it is the right file.")
    return files


def read_one_of(
    source: Source, quantities: Mapping[str, str], **choices: Any
) -> tuple[str, pd.Series | pd.DataFrame] | None:
    """Whichever input of `quantities` (by name) the source holds, or None if it is empty."""
    is_load = any("load" in name or "demand" in name for name in quantities)
    is_export, is_price = any("export" in name for name in quantities), "price" in quantities.values()
    request = Request(
        **choices, wants="price" if is_price else "export" if is_export else "load" if is_load else "output"
    )
    headings = [name for name, quantity in quantities.items() if quantity != "weather"]
    found = [_one_of(file, quantities) for file in open_files(source, request, headings)]
    return (found[0][0], joined([data for _, data in found])) if found else None


def read_export(source: Source, load: pd.Series, choices: Mapping[str, Any]) -> pd.Series | None:
    """The meter's export beside a load that was read from `source` with these choices, if that load is its import."""
    beside = Facts.of(load).export_beside
    if beside is None:
        return None
    request = replace(Request(**choices), column=beside.column, rows=beside.rows or choices.get("rows"), wants="export")

    def read(request: Request) -> pd.Series:
        return joined([read_single(file, ["power"]) for file in opened(source, request)])

    try:
        export = read(request)
    except InputError:
        if request.blanks:
            raise
        export = read(replace(request, blanks="zero"))  # meters often write nothing while nothing is exported
    return as_meter_export(load, export, beside)


def _one_of(file: DataFile, quantities: Mapping[str, str]) -> tuple[str, pd.Series | pd.DataFrame]:
    request = file.request
    own = [c for c in file.table.columns if quantities.get(c.name.lower(), "weather") != "weather"]
    own = [column for column in own if not request.column and (len(own) == 1 or not file.is_empty(column))]
    if len(own) > 1:
        raise file.table.error(f"{own[0].name} and {own[1].name} describe the same thing. Keep one of them.")
    if own:
        name = own[0].name.lower()
        return name, read_single(file, [quantities[name]], own[0])
    names = {quantity: name for name, quantity in reversed(list(quantities.items()))}
    is_output = "per_kw" in names and file.facts.capacity_kw is not None
    is_weather = request.weather_headings or (has_sun(file) and not is_output and not request.column)
    if "weather" in names and (len(names) == 1 or is_weather):
        return names["weather"], read_frame(file)
    series = read_single(file, [quantity for quantity in dict.fromkeys(quantities.values()) if quantity != "weather"])
    return names[str(Facts.of(series).quantity)], series


def read_columns(source: Source, *, uneven: bool = False, **choices: Any) -> pd.DataFrame | None:
    """Every headed column of numbers, as it stands, or None if the source is empty.

    With `uneven`, columns without times may have any length, twelve too. NaN pads the short ones.
    """
    files = open_files(source, Request(**choices))
    if len(files) > 1:
        raise InputError("The files have different headings. Give each the same columns.")
    if not files:
        return None
    file = files[0]
    columns = [c for c in file.table.columns if c.kind == NUMBER and c.role not in TIME_ROLES and c.headed]
    if not columns or len({column.name for column in columns}) < len(columns):
        raise file.table.error("Give each column of numbers a heading of its own, in the row above it.", 0)
    if uneven and file.stamps is None:
        return pd.DataFrame(file.readings(columns, strict=True).values, columns=[column.name for column in columns])
    is_typed = file.on_sheet and file.stamps is None
    timed = file.on_steps(file.readings(columns, strict=is_typed), [False] * len(columns))
    timed.keep(gaps.known_stretch(timed.values[:, 0], timed.when, file.log))
    if is_typed and (short := pd.isna(timed.values[-1])).any():
        column = columns[int(short.argmax())]
        message = f'"{column.name}" ends before the other columns. Give each a value in every row.'
        raise file.table.error(message, int(timed.cells[-1, 0]), column)
    values = {column.name: file.fill(timed, number, column.name) for number, column in enumerate(columns)}
    frame = pd.DataFrame(values, index=timed.steps.index() if file.stamps else None)
    file.describe(frame, timed, ", ".join(frame.columns))
    return frame
