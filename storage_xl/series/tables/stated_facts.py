"""The facts of a site, its clock and its data that are written above a table."""

import re
from dataclasses import dataclass
from typing import Any

from storage_xl.series.clock.days import HOUR
from storage_xl.series.facts import Facts
from storage_xl.series.phrases import fold
from storage_xl.series.tables.numbers import first_number, is_number
from storage_xl.series.tables.unit_names import UNCLEAR, Unit
from storage_xl.series.tables.units import unit_named

# Kept with a series, and written above it on a data sheet under these names.
SITE = (
    *("latitude", "longitude", "altitude_m", "wind_height_m", "air_density_kg_m3"),
    *("utc_offset_hours", "local_offset_hours", "sun_offset_hours", "time_zone", "summer_time"),
    *("credit", "synthetic", "real_years", "first_weekday"),
)
_MOMENT = r"\d{4}-\d\d-\d\d \d\d:\d\d"
UNIT_HEADING = r"units?( of measure(ment)?)?|uom|einheit|eenheid|unite|unidad|unita"
_KEYS = {
    "latitude": r"(site )?lat(itude)?( ?[(\[].*[)\]])?",
    "longitude": r"(site )?(lon|long|lng|longitude)( ?[(\[].*[)\]])?",
    "altitude_m": r"altitude_m|(altitude|elev(ation)?)( ?[(\[]m[)\]])?",
    "wind_height_m": r"wind_height_m",
    "air_density_kg_m3": r"air_density_kg_m3",
    "utc_offset_hours": r"utc_offset_hours|(data )?time ?zone|tz",
    "local_offset_hours": r"local_offset_hours|(local|site) time ?zone",
    "sun_offset_hours": r"sun_offset_hours|irradiance[ _]time[ _]offset( \(h\))?",
    "capacity_kw": r"dc system size \(kw\)|nominal power of the pv system.*\(kwp\)|(system_)?capacity|peak_power",
    "tilt_deg": r"slope",
}
_LIMITS = {
    **{"latitude": 90, "longitude": 180, "altitude_m": 9000, "air_density_kg_m3": 2},
    **dict.fromkeys(("utc_offset_hours", "local_offset_hours", "sun_offset_hours"), 14),
}


@dataclass
class StatedFacts(Facts):
    """What a file says of itself. The fields below serve only to read it."""

    wall_clock: str | None = None  # the zone whose summer time its stamps follow
    tilt_deg: float | None = None
    unit_of_values: Unit | None = None

    def take(self, key: str, number: float | None) -> None:
        """A number that is found by its name or position. The first that is possible holds."""
        if number is not None and is_possible(key, number) and getattr(self, key) is None:
            setattr(self, key, number)


def is_possible(key: str, number: float) -> bool:
    return abs(number) <= _LIMITS.get(key, 1e9) and (
        number > 0 or key not in ("capacity_kw", "wind_height_m", "air_density_kg_m3")
    )


def is_credit(row: list[Any]) -> bool:
    """A credit names a provider, but the layout below it is this package's own."""
    return row[0] == "credit" and len(row) > 1


def stated_facts(rows: list[list[Any]]) -> StatedFacts:
    def text(name: str, pattern: str = ".+") -> str | None:
        found = ", ".join(map(str, next((row[1:] for row in rows if row[0] == name), ())))
        return found if re.fullmatch(pattern, found, re.DOTALL) else None

    facts = StatedFacts(credit=text("credit"), real_years=text("real_years"), time_zone=text("time_zone", ".*/.*"))
    facts.summer_time = text("summer_time", rf"({_MOMENT}/{_MOMENT}(, |$))+")
    for name, value in _pairs([row for row in rows if not is_credit(row)]):
        name, number = fold(name).strip(' :#"'), first_number(value)
        key = next((key for key, pattern in _KEYS.items() if re.fullmatch(pattern, name)), None)
        if key and number is not None:
            is_reversed = re.search("deg [ws]", name) or re.fullmatch(r"[\d.]+ ?°? ?[ws]", fold(str(value)))
            facts.take(key, -number if is_reversed else number)
        elif name == "utc_offset_seconds" and number is not None and abs(number) <= 14 * HOUR:
            facts.utc_offset_hours = number / HOUR
        elif name == "first_weekday" and number in range(7):
            facts.first_weekday = int(number or 0)
        elif name == "synthetic" and str(value).lower() in ("yes", "true"):
            facts.synthetic = True
        elif re.fullmatch(UNIT_HEADING, name) and (unit := unit_named(str(value))):
            facts.unit_of_values = unit if facts.unit_of_values in (None, unit) else UNCLEAR
    return facts


def _pairs(rows: list[list[Any]]) -> list[tuple[str, Any]]:
    """Every name with a value: under it, beside it, or after a colon."""
    pairs: list[tuple[str, Any]] = []
    for row, below in zip(rows, [*rows[1:], []], strict=False):
        if len(row) > 2 and not any(map(is_number, row)):
            pairs += zip(map(str, row), below, strict=False)
        pairs += zip(map(str, row), row[1:], strict=False)
        line = re.sub(r"(?i)lat\w*, *l[on]\w*:| \(positive (north|east)[^)]*\)", "", ",".join(map(str, row))[:2000])
        pairs += re.findall(r'([A-Za-z][^:=,"\t]{0,80})"*[:=][\s,"]*([-+]?[\d.]+(?: ?°? ?[NSEW]\b)?)', line)
        pairs += re.findall(r"(?i)(latitude|longitude)\s+([-+]?[\d.]+(?: ?°? ?[NSEW]\b)?)", line)
        pairs += re.findall(r'(?i)\b(units?|uom|einheit) ?[:=] ?"?([^,;"]+)', line)
    return pairs
