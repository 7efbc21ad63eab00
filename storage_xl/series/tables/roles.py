"""What each column is, from its heading."""

import re

import numpy as np

from storage_xl.series.phrases import fold
from storage_xl.series.tables.numbers import first_number
from storage_xl.series.tables.table import NUMBER, STAMP, TEXT, Column, Table
from storage_xl.series.tables.unit_names import FOREIGN, UNCLEAR
from storage_xl.series.tables.units import standard_unit, without_unit

# Matched against all the heading's words, less what stands in brackets.
_TIME_ROLES = {
    "year": r"year|yr|yyyy|jahr|annee|ano|anno|jaar",
    "month": r"month|mo|mon|mm|monat|mois|mes|mese|maand",
    "day": r"day|dy|dd|day of month|tag|jour|dia|giorno|dag",
    "day_of_year": r"doy|day of year|julian day",
    "hour": r"hours?|hr|hh|he|h|hour (of (the )?(day|year)|ending|beginning|start|end)|stunde|heure|hora|ora|uur"
    r"|hh24|godzina|hodina|tunti|timme",
    "minute": r"minutes?|min|mi|minuto|minuut",
    "period": r"(settlement |trading )?(period|interval)|half hour|periodo",
    "when": r".*\b(date|datum|fecha|time|zeit|uhrzeit|timestamp|datetime|zeitstempel|epoch|yyyymmdd\w*)\b.*"
    r"|(tm ?)?stamp|horodat\w+|tijd|tid|dato"
    r"|dt|ts|unix ?\w*|(start|end)( at| ts)?|last (changed|updated)( ts)?|utc|[ecmp]st",
}
# Matched against the whole heading with its brackets. The earlier of two patterns is the better column.
_WEATHER_HEADINGS = {
    "ghi": [
        r"ghi( ?[(\[].*)?|ghi_w.*|g\(h\)( .*)?|metstat glo \(.*|allsky_sfc_sw_dwn( .*)?|shortwave_radiation( .*)?",
        r"suny glo \(.*|shortwave_radiation_instant.*|global (horizontal|solar).*|swgdn|irradiance_surface",
        r"meas glo \(.*",
    ],
    "dni": [
        r"dni( ?[(\[].*)?|dni_w.*|gb\(n\)( .*)?|metstat dir \(.*|allsky_sfc_sw_dni( .*)?"
        r"|direct[_ ]normal[_ ](irr|rad).*",
        r"suny dir \(.*|beam irradiance \(.*",
    ],
    "dhi": [
        r"dhi( ?[(\[].*)?|dhi_w.*|gd\(h\)( .*)?|metstat dif \(.*|allsky_sfc_sw_diff( .*)?|diffuse_radiation.*",
        r"suny dif \(.*|diffuse irradiance \(.*",
    ],
    "poa_global": [r"poa(_global)?( ?[(\[].*)?|g\(i\)( .*)?|plane of array irr.*|global_tilted_irradiance.*"],
    "temp_air": [
        r"(temp_air|t2m|dry-bulb|temperature_2m|((air|ambient)[ _])?temp(erature)?)( ?[(\[].*)?",
        r"(air )?temperature at \d+ ?m.*|t2m_deg[cfk]",
    ],
    "wind_speed": [
        r"(wind[ _]?speed|windgeschwindigkeit)(?!.*(dir|gust|max|min|flag|source|unc)).*|(ws\d+m|wspd)( \(.*)?",
        r"wind( ?[(\[].*)?",
    ],
    "pressure": [r"(surface[_ ](air )?)?pressure( ?[(\[].*| at .*)?|(sp|ps)( \(.*)?"],
}
# Failing those, words anywhere in the heading. The first role that fits is taken.
_WEATHER_WORDS = {
    "poa_global": r"\b(poa|gti|gii|tilt(ed)?|plane|inclined|in plane|global .*(south|north))\b",
    "dni": r"\b(dni|bni|(direct|beam) normal)\b",
    "dhi": r"\b(dhi|dif|diffuse?|diffusstrahlung)\b",
    "ghi": r"\b(ghi|global(strahlung|e)?|solar ?rad(iation)?|(solar )?irradia(nce|tion)"
    r"|insolation|radiacion|short ?wave radiation|sol rad|slr ?(w|k ?w|mj)|globalstralning|radiazione)\b",
    "temp_air": r"\b(dry ?bulb|tdry|t ?amb|t ?air|(air|amb(ient)?|out(door|side)?) ?(t|tc|temp\w*)"
    r"|temp\w* (air|out\w*))\b"
    r"|^(avg |mean )?(luft|aussen|außen)?temp(eratur[ea]?)?( avg| mean)?( \d+ ?m)?( deg)?( ?[cfk])?$",
    "wind_speed": r"\b(wind ?(speed|spd|vel\w*|geschwindigkeit)|wspd|ws|vitesse (du )?vent|velocidad (del )?viento)\b"
    r"|^(spd|speed|ws) ?\d+ ?m|\b(windsnelheid|vindhastighet|vindstyrke|vento velocidade|velocita (del )?vento)\b",
    "pressure": r"\b((station|air|atmospheric|barometric|surface) pressure|luftdruck|pres)\b",
}
_NOT_THE_WEATHER = re.compile(
    r"\b(clear ?(sky)?|cloudless|forecast\w*|predict\w*|theoretical|potential|ratio|fraction|index|error|bias"
    r"|csky|cs|clrsky|toa|extra\w*|etr\w*|max\w*|min\w*|std\w*|sd|dev|flag|source|unc\w*|qc|quality|gusts?"
    r"|dir|direction|net|long ?wave|uv\w*|par|reflected|up\w*|illum\w*|module|cell|panel|dew|wet|soil|sea|msl|rear|back"
    r"|angle|azimuth|power|active|reactive|intensity|energy|loss|shaded|effective"
    r"|rajada|maxima|accumulated|peak|type|battery|inverter|lead acid|10|90)\b(?! ?m\b)"
)
_PACKED_DATE = re.compile(r"(19|20)\d\d(0[1-9]|1[0-2])[0-3]\d([0-2]\d([0-5]\d){0,2})?")
_LIGHT_ON_A_PLANE = re.compile(r"\b(poa|gti|gii|global|solar|sun|irr\w*|rad\w*|insol\w*|pyran\w*|of array)\b")
_PART_OF_THE_LIGHT = re.compile(r"\b(direct|beam|diffuse|sky|ground)\b")
WEATHER_QUANTITIES = {
    **dict.fromkeys(("ghi", "dni", "dhi", "poa_global"), "irradiance"),
    **{"temp_air": "temperature", "wind_speed": "wind_speed", "pressure": "pressure"},
}
# Stations write these for no value. Pressure is left out, as 999 hPa is an ordinary one.
_IMPOSSIBLE_MARKS = dict.fromkeys(("temperature", "wind_speed"), (999.0, 999.9, 9999.0, 9999.9)) | {
    "irradiance": (9999.0, 9999.9, 99999.0)
}
TIME_ROLES = (*_TIME_ROLES, "stamp")
BY_WORDS = 5  # the rank of a role that only some words of the heading suggest


def assign_roles(table: Table, usual_height_m: float | None) -> None:
    """Set each column's role, unless its provider has, with its rank among its like and its height."""
    for column in table.columns:
        if column.kind == STAMP:
            column.role = "stamp"
        elif column.role is None and len(table.columns) > 1 and _is_bare_time(table, column):
            column.role = "when"
        elif column.role is None and column.headed:
            column.role = _time_role(column)
            if column.role is None:
                column.role, column.rank = _weather_role(column)
    _take_short_names(table)
    for column in table.columns:
        if column.role in ("wind_speed", "temp_air", "pressure") or (
            column.unit and column.unit.quantity == "wind_speed"
        ):
            stated = re.search(r"(\d+(?:\.\d+)?) ?(m|ft)(?![a-z/]|_s)", fold(column.name))
            stated_m = float(stated[1]) * (0.3048 if stated[2] == "ft" else 1) if stated else None
            column.height_m = column.height_m or (usual_height_m if stated_m is None else stated_m)
        column.marks += _IMPOSSIBLE_MARKS.get(WEATHER_QUANTITIES.get(column.role or "", ""), ())
        if column.role == column.name == "wind_speed":  # pvlib's name, which fixes the unit
            column.unit = column.unit or standard_unit("wind_speed")


def _take_short_names(table: Table) -> None:
    """Alone, WS and DIF could be anything. Beside GHI they are weather."""
    roles = {column.role for column in table.columns}
    for column in table.columns if "ghi" in roles else ():
        role = {"ws": "wind_speed", "dif": "dhi", "diff": "dhi"}.get(fold(column.name))
        if role and role not in roles and column.unit is None:
            column.role, column.rank = role, BY_WORDS
            column.is_unit_usual = role == "wind_speed"


def _is_bare_time(table: Table, column: Column) -> bool:
    """Whether a first column holds packed dates or, if it has no name of its own, seconds since 1970."""
    if column.number or column.kind != NUMBER or column.unit:
        return False
    numbers = np.array([first_number(cell) for cell in table.sampled(column)], dtype=float)
    if all(_PACKED_DATE.fullmatch(f"{number:.0f}") for number in numbers):
        return bool(np.ptp(numbers) > 0)
    if column.headed and fold(column.name) not in ("index", "t", "x"):
        return False
    seconds = numbers / 1000 if numbers[0] > 1e11 else numbers
    return bool(((seconds > 6e8) & (seconds < 3e9)).all() and np.ptp(seconds) > 0)


def _time_role(column: Column) -> str | None:
    if column.kind != NUMBER or column.unit not in (None, FOREIGN):
        return None
    words = without_unit(column.name)
    return next((role for role, pattern in _TIME_ROLES.items() if re.fullmatch(pattern, words)), None)


def _weather_role(column: Column) -> tuple[str | None, int]:
    heading, words = fold(column.name), without_unit(column.name)

    def fits_unit(role: str) -> bool:
        return column.unit in (None, UNCLEAR) or column.unit.quantity == WEATHER_QUANTITIES[role]

    for role, patterns in _WEATHER_HEADINGS.items():
        for rank, pattern in enumerate(patterns):
            if re.fullmatch(pattern, heading) and (fits_unit(role) or role != "wind_speed"):
                return role, rank
    if column.kind == TEXT or _NOT_THE_WEATHER.search(words):
        return None, 0
    for role, pattern in _WEATHER_WORDS.items():
        if re.search(pattern, words) and fits_unit(role):
            is_part = role in ("ghi", "poa_global") and _PART_OF_THE_LIGHT.search(words)
            is_vague = role == "ghi" and not re.search("ghi|global|horiz", words)
            may_be_an_angle = role == "poa_global" and not _LIGHT_ON_A_PLANE.search(words)
            if is_part or (column.unit is None and (may_be_an_angle or words in ("global", "ws", "pres", "dif"))):
                return None, 0
            return role, BY_WORDS + is_vague
    return None, 0


def could_be(column: Column, role: str) -> bool:
    """Whether a column with no role has the unit for one, and no word against it."""
    words = without_unit(column.name)
    has_unit = column.unit is not None and column.unit.quantity == WEATHER_QUANTITIES[role]
    is_other = _NOT_THE_WEATHER.search(words) or _PART_OF_THE_LIGHT.search(words)
    return column.role is None and has_unit and not is_other


def is_weather_column(column: Column) -> bool:
    """Whether a column holds sun or wind, before roles are assigned."""
    return (column.role or _weather_role(column)[0]) in ("ghi", "poa_global", "wind_speed")
