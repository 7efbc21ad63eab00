"""A file's weather, under pvlib's names."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from storage_xl.errors import InputError, suggestion
from storage_xl.series.blanks import settle_blank_cells, wake
from storage_xl.series.choosing import best_of_role, unit_beside
from storage_xl.series.clock import gaps
from storage_xl.series.clock.days import DAY, HOUR
from storage_xl.series.clock.readings import Readings, Timed
from storage_xl.series.data_file import DataFile
from storage_xl.series.decisions import Decision, Evidence
from storage_xl.series.facts import Facts, warn
from storage_xl.series.meters import running_total
from storage_xl.series.phrases import fold, listing
from storage_xl.series.plausible import doubts, doubts_of_sunlight
from storage_xl.series.request import Log, Question
from storage_xl.series.snow import SNOW_AND_ALBEDO, cleaned, snow_and_albedo
from storage_xl.series.solar import global_irradiance
from storage_xl.series.tables.naming import named_with_unit
from storage_xl.series.tables.roles import BY_WORDS, WEATHER_QUANTITIES, could_be
from storage_xl.series.tables.table import Column
from storage_xl.series.tables.unit_names import STANDARD_UNITS, UNCLEAR
from storage_xl.series.tables.units import has_unread_brackets, standard_unit, unit_asked, unit_in, unit_named

MONTHLY_MEANS = (
    "These are monthly means, with no days or nights. They belong in the table monthly_weather, on the sheet "
    "MonthlyWeather, from which hourly years are made."
)
_MAIN_ROLES = ("ghi", "poa_global", "wind_speed")
# The least and the most that can be. Sensors and models read a little below zero in the dark and in a calm.
_POSSIBLE = {"irradiance": (-20, np.inf), "temperature": (-95, 65), "wind_speed": (-1, np.inf), "pressure": (0, np.inf)}
_HOTTEST_C = 57
_PRESSURES_PA = (30_000, 115_000)


def has_sun(file: DataFile) -> bool:
    roles = {column.role for column in file.table.columns} | file.request.weather_headings.keys()
    return bool(roles & {"ghi", "poa_global"}) or {"dni", "dhi"} <= roles


def read_frame(file: DataFile) -> pd.DataFrame:
    _take_site_from_columns(file)
    columns = _columns(file)
    main = next(iter(columns))
    readings = file.readings(list(columns.values()), strict=file.on_sheet and _is_our_layout(file))
    if file.request.blanks:
        _settle_blanks(file, columns, readings)
    are_amounts = [bool(column.unit and column.unit.per_interval) for column in columns.values()]
    timed = file.on_steps(readings, are_amounts, is_ghi=main == "ghi")
    lights = [number for number, role in enumerate(columns) if WEATHER_QUANTITIES[role] == "irradiance"]
    if lights and file.request.blanks != "gap" and wake(file, timed, lights):
        file.log.notes.append("The irradiance has no values at night. They are taken as zero.")
        file.decisions.blanks = file.decisions.blanks or Decision("zero", Evidence.SHOWN)
    timed.keep(gaps.known_stretch(timed.values[:, 0], timed.when, file.log))
    values = {}
    for number, (role, column) in enumerate(columns.items()):
        warned = len(file.log.warnings)
        try:
            values[role] = _in_standard_unit(file, timed, number, role, column)
        except InputError as error:
            if role == main or role in file.request.weather_headings:
                raise
            file.log.warnings[warned:] = [f'"{column.name}" is left out. {error.problems[0].message}']
            file.fillings.pop(column.name, None)
    is_asked = main in file.request.weather_headings
    file.decisions.column = Decision(columns[main].name, Evidence.SET if is_asked else Evidence.STATED)
    file.decisions.unit = Decision(getattr(columns[main].unit, "name", ""), _evidence_of_unit(file, columns[main]))
    ground = snow_and_albedo(file, timed)
    _report_columns(file, {role: columns[role] for role in values} | {role: each[0] for role, each in ground.items()})
    if "poa_global" in values and "ghi" not in values and file.facts.tilt_deg == 0:
        values["ghi"] = values.pop("poa_global")
    frame = pd.DataFrame({role: values[role] for role in WEATHER_QUANTITIES if role in values}, timed.steps.index())
    frame = frame.assign(**{role: each[1] for role, each in ground.items()})
    height_m = columns["wind_speed"].height_m if "wind_speed" in values else None
    height_m = height_m or file.facts.wind_height_m
    if not timed.step_known and not file.on_sheet and len(frame) % 8760 > len(frame) // 8760 * 24:
        file.log.warnings.append(file.request.hourly_warning)
    file.describe(frame, timed, ", ".join(frame.columns), quantity="weather", wind_height_m=height_m)
    if main == "dni":
        if "dhi" not in frame or timed.steps.step > HOUR:
            raise file.table.error("The file has no GHI. It needs both beam and diffuse, at steps of an hour or less.")
        facts = Facts.of(frame)
        frame.insert(0, "ghi", global_irradiance(frame, Log(facts.notes, facts.warnings)))
        facts.put_on(frame)
    if monthly_means(frame):
        warn(frame, MONTHLY_MEANS)
    hint = file.request.hint
    return checked(frame, f" To set them, {hint('time_zone')}, or {hint('stamps')}.")


def _settle_blanks(file: DataFile, columns: dict[str, Column], readings: Readings) -> None:
    """Only the sun and the wind can be nil. A blank temperature or pressure is a gap in any case."""
    numbers = [n for n, role in enumerate(columns) if WEATHER_QUANTITIES[role] in ("irradiance", "wind_speed")]
    could_be_nil = replace(readings, values=readings.values[:, numbers])
    settle_blank_cells(file, [list(columns.values())[n] for n in numbers], could_be_nil, is_flow=False)
    readings.values[:, numbers] = could_be_nil.values


def monthly_means(weather: pd.DataFrame) -> list[dict[str, float | None]]:
    """The rows of the table monthly_weather, if the weather has one value for each month; or else none."""
    index = weather.index
    if "ghi" not in weather or not isinstance(index, pd.DatetimeIndex) or index.freq != pd.Timedelta(days=1):
        return []
    if index.month.nunique() < 12 or (np.abs(np.diff(weather["ghi"]))[index.day[1:] != 1] > 1e-6).any():
        return []
    is_at_10_m = Facts.of(weather).wind_height_m in (None, 10)
    return [
        {
            "month": month,
            "ghi_kwh_m2_day": round(means["ghi"] * 24 / 1000, 3),
            "temp_air": round(means["temp_air"], 2) if "temp_air" in means else None,
            "wind_speed": round(means["wind_speed"], 2) if "wind_speed" in means and is_at_10_m else None,
        }
        for month, means in weather.groupby(index.month).mean().to_dict("index").items()
    ]


def _evidence_of_unit(file: DataFile, column: Column) -> Evidence:
    is_usual = column.unit == standard_unit("irradiance") and not column.unit_text and unit_in(column.name) is None
    return Evidence.ASSUMED if is_usual and not file.provider.name else Evidence.STATED


def _is_our_layout(file: DataFile) -> bool:
    return file.provider.name is None and file.provider.stamps == "start"


def _columns(file: DataFile) -> dict[str, Column]:
    """The column for each role that has one. The first sets the period."""
    headings = {role: name for role, name in file.request.weather_headings.items() if role not in SNOW_AND_ALBEDO}
    asked = {role: _asked_column(file, role, heading) for role, heading in headings.items()}
    taken = {column.number for column in asked.values()}
    found = {role: best_of_role(file, role) or _only_with_unit(file, role) for role in WEATHER_QUANTITIES}
    columns = {role: column for role, column in found.items() if column and column.number not in taken} | asked
    # Light on a plane is used as it stands, so it is taken beside GHI only from a sure heading.
    is_guessed = "poa_global" in columns and "poa_global" not in asked and columns["poa_global"].rank >= BY_WORDS
    if "ghi" in columns and (is_guessed or ("ghi" in asked and "poa_global" not in asked)):
        columns.pop("poa_global", None)
    main = next((role for role in _MAIN_ROLES if role in columns), None)
    if main in (None, "wind_speed") and {"dni", "dhi"} <= columns.keys():
        no_site = (
            "The file has beam and diffuse but no GHI, which can be worked out only for a known site. "
            'Add two lines above the table, such as "latitude,44.3" and "longitude,-74".'
        )
        if None not in (file.facts.latitude, file.facts.longitude):
            main = "dni"
        elif main is None:
            raise file.table.error(no_site)
        else:
            file.log.warnings.append(no_site)
    if main is None:
        names = listing([column.name for column in file.measured])
        message = (
            f"No column holds irradiance or wind speed, by its heading; there are {names}. "
            f'To name them, {file.request.hint("columns")}, as in "ghi=Global; wind_speed=Speed (m/s)".'
        )
        raise Question.of(file.table.error(message))
    name = columns[main].name
    is_unsure = columns[main].role is None or columns[main].rank >= BY_WORDS
    if main == "ghi" and main not in asked and is_unsure and not re.search("ghi|global|horiz", fold(name)):
        file.log.warnings.append(
            f'"{name}" is taken as global horizontal irradiance (GHI). If its sensor is tilted with the panels, '
            f'{file.request.hint("columns")}, as "poa_global={name}".'
        )
    return {main: columns[main]} | columns


def _asked_column(file: DataFile, role: str, heading: str) -> Column:
    """The column that the user names. A unit in brackets may follow its heading."""
    if role not in WEATHER_QUANTITIES:
        names = [*WEATHER_QUANTITIES, *SNOW_AND_ALBEDO]
        raise InputError(f'"{role}" is not one of {", ".join(names)}.{suggestion(role, names)}', "columns")
    quantity = WEATHER_QUANTITIES[role]
    column, unit_name = named_with_unit(file.table, heading)
    unit = (unit_asked(unit_name) or UNCLEAR) if unit_name else column.unit
    if unit is None and len(file.measured) == 1:
        unit = unit_beside(file, column)
    if unit is None and quantity == "irradiance":
        unit = file.irradiance_unit(column)
    elif unit is None and quantity == "wind_speed" and not has_unread_brackets(column.name):
        unit = standard_unit(quantity)
        file.log.warnings.append(f'"{column.name}" states no unit, and is taken as m/s.')
    return replace(column, unit=unit, rank=0)


def _only_with_unit(file: DataFile, role: str) -> Column | None:
    """Where no heading names the sun or the wind, the only column in its unit."""
    if role not in ("ghi", "wind_speed") or (role == "ghi" and has_sun(file)):
        return None
    columns = [column for column in file.measured if could_be(column, role)]
    return columns[0] if len(columns) == 1 else None


def _in_standard_unit(file: DataFile, timed: Timed, number: int, role: str, column: Column) -> np.ndarray:
    quantity, unit = WEATHER_QUANTITIES[role], column.unit
    values = file.fill(timed, number, column.name)
    if unit is None and quantity in ("temperature", "pressure") and not has_unread_brackets(column.name):
        is_kelvin = quantity == "temperature" and np.median(values) > 180
        could_be_fahrenheit = quantity == "temperature" and values.max() > _HOTTEST_C and column.name != role
        unit = unit_named("K") if is_kelvin else None if could_be_fahrenheit else standard_unit(quantity)
    if unit is None and column.is_unit_usual:
        unit = standard_unit(quantity)
        file.log.warnings.append(
            f'"{column.name}" states no unit, and is taken as {unit.name}. To change that, '
            f'{file.request.hint("columns")}, as in "{role}={column.name} (km/h)".'
        )
    if unit is None or unit.quantity != quantity:
        message = (
            f'"{column.name}" states no unit of {quantity.replace("_", " ")} that is understood. To give it, '
            f'{file.request.hint("columns")}, as in "{role}={column.name} ({STANDARD_UNITS[quantity]})".'
        )
        raise Question.of(file.table.error(message))
    if file.request.values == "running_total" and quantity == "irradiance" and not unit.per_interval:
        message = f'A running total is an energy, but "{column.name}" is in {unit.name}. If that is wrong, '
        raise Question.of(
            file.table.error(f'{message}{file.request.hint("columns")}, as in "{role}={column.name} (Wh/m²)".')
        )
    if unit.per_interval:
        values = _without_accumulation(file, timed, values, column)
    values = file.in_standard_unit(values, unit, timed) + 0.0
    least, most = _POSSIBLE[quantity]
    if column.rank >= BY_WORDS and quantity != "irradiance" and not least <= values.min() <= values.max() <= most:
        raise file.table.error(f"It runs from {values.min():g} to {values.max():g}, which {role} cannot.")
    return values


def _without_accumulation(file: DataFile, timed: Timed, values: np.ndarray, column: Column) -> np.ndarray:
    """Some models and stations add the light up through each day."""
    seconds = timed.steps.start + np.arange(len(values)) * timed.steps.step
    readings = Readings(values[:, None], timed.cells, seconds)

    def fail(why: str, at: int) -> InputError:
        return file.table.error(why, int(timed.cells[at, 0]), column)

    if seconds[-1] - seconds[0] <= DAY and not file.request.values:
        return values
    try:
        totals, made = running_total(readings, 0, column.name, file.request, fail)
    except Question:
        message = f'"{column.name}" climbs as a sum does, but falls. To say what it is, {file.request.hint("values")}.'
        raise Question.of(fail(message, 0)) from None
    if totals is not None or file.decisions.values is None:
        file.decisions.values = made
    return values if totals is None else np.diff(np.nan_to_num(totals), prepend=totals[0])


def _report_columns(file: DataFile, used: dict[str, Column]) -> None:
    taken = {part.number for column in used.values() for part in column.parts or (column,)}
    unused = [column for column in file.measured if column.number not in taken]
    renamed = [f'"{column.name}" as {role}' for role, column in used.items() if column.name != role]
    sentences = [f"Used {', '.join(renamed)}."] * bool(renamed)
    sentences += [f"Not used: {listing([column.name for column in unused])}."] * bool(unused)
    file.log.notes += [" ".join(sentences)] * bool(sentences)
    lacking = [role for role in ("ghi", "temp_air", "wind_speed") if role not in used]
    lacking = [role for role in lacking if role != "ghi" or "poa_global" not in used]
    offers = [f"{role}={column.name}" for role in lacking for column in unused if could_be(column, role)]
    if offers:
        file.log.warnings.append(
            f"Some columns may be weather, and are not used. To use one, {file.request.hint('columns')}, "
            f"as in {listing(offers, 4)}."
        )


def _take_site_from_columns(file: DataFile) -> None:
    for key, pattern in (("latitude", "lat|latitude"), ("longitude", "lon|long|longitude")):
        for column in file.export.headed(rf"({pattern})( ?\(.*)?") if file.stamps else ():
            assert file.stamps is not None
            values = file.table.numbers(column, file.stamps.rows, forgiving=True)
            degrees = float(values[0]) - 360 * (key == "longitude" and values[0] > 180)
            if np.ptp(values) == 0:
                file.facts.take(key, degrees)


def checked(frame: pd.DataFrame, how_to_mend_timing: str = "") -> pd.DataFrame:
    """Refuse what cannot be weather, take noise below zero as zero, and warn of the implausible."""
    origin, warnings = Facts.of(frame).origin, []
    for role in [role for role in frame.columns if role in WEATHER_QUANTITIES]:
        quantity, values = WEATHER_QUANTITIES[role], frame[role].to_numpy()
        least, most = _POSSIBLE[quantity]
        wrong = ~((values >= least) & (values <= most) & np.isfinite(values))
        if wrong.any():
            position = int(wrong.argmax())
            sheet, where = origin.locate(position) if origin else (None, f"row {position + 1:,}")
            message = f"{role} is {values[position]:g} in this row, which cannot be. Correct it, and check the unit."
            raise (
                InputError(message, "weather", sheet, where) if sheet else InputError(f"{where}: {message}", "weather")
            )
        if quantity in ("irradiance", "wind_speed"):
            frame[role] = np.maximum(values, 0.0)
        if role in _MAIN_ROLES and len(frame):
            warnings += doubts(frame[role], quantity)
    if "ghi" in frame:
        warnings += doubts_of_sunlight(frame["ghi"], how_to_mend_timing)
    if "pressure" in frame and len(frame):
        warnings += _pressure_in_pascals(frame)
    warn(frame, *warnings)
    return frame


def _pressure_in_pascals(frame: pd.DataFrame) -> list[str]:
    """Air pressure is so steady that its size tells Pa from hPa and kPa, where no unit did."""
    usual, (least, most) = float(frame["pressure"].median()), _PRESSURES_PA
    factor = next((factor for factor in (1, 100, 1000) if least <= usual * factor <= most), None)
    if factor is None:
        del frame["pressure"]
        return [f"The pressure is about {usual:g} Pa, which no site has, so it is left out."]
    frame["pressure"] *= factor
    return []


def as_weather(frame: pd.DataFrame) -> pd.DataFrame:
    """A caller's DataFrame, checked, with only the columns that are used."""
    roles = [role for role in WEATHER_QUANTITIES if role in frame.columns]
    if not {"ghi", "poa_global", "wind_speed"} & set(roles):
        raise InputError("The DataFrame needs a column ghi, poa_global or wind_speed.", "weather")
    try:
        clean = frame[roles].astype(float)
    except (TypeError, ValueError) as error:
        raise InputError(f"Every value must be a number ({error}).", "weather") from None
    for role in [role for role in SNOW_AND_ALBEDO if role in frame.columns]:
        if (values := cleaned(role, pd.to_numeric(frame[role], errors="coerce").to_numpy(float))) is not None:
            clean[role] = values
    facts = Facts.of(frame)
    replace(facts, origin=facts.origin if len(getattr(facts.origin, "rows", ())) == len(clean) else None).put_on(clean)
    return checked(clean)
