"""The inputs that put a study's series on one step and one clock."""

import re
from dataclasses import dataclass
from functools import cache
from typing import Any
from zoneinfo import available_timezones

from storage_xl.declare import Number, Text
from storage_xl.errors import suggestion

_ONE_SECOND = 0.000277  # hours, rounded down


def time_step(most_hours: float, meaning: str = "Of data without times, and of the study.") -> Number:
    blank = "as the data's times say, or else 1"
    return Number("step_hours", "Time step", None, meaning, "hours", blank, minimum=_ONE_SECOND, maximum=most_hours)


def time_zone(whose: str) -> Number:
    meaning = f"The {whose}'s standard time, ahead of UTC: 3 in Kenya, -5 in Peru."
    blank = "from the files, or else the site"
    return Number("utc_offset_hours", "Hours ahead of UTC", None, meaning, "hours", blank, minimum=-12, maximum=14)


@dataclass(frozen=True)
class ZoneName(Text):
    """A name from the time zone database."""

    def allowed(self) -> str:
        return "a time zone's name, such as Africa/Nairobi or Europe/Prague"

    def _convert(self, value: Any) -> str:
        zones, name = _zones(), str(value).lower().replace(" ", "_")
        if name in zones:
            return zones[name]
        by_city = {zone.rpartition("/")[2].lower(): zone for zone in sorted(zones.values())}
        hint = suggestion(by_city.get(name, str(value)), zones.values())
        if re.search(r"\d", name):
            hint = " Hours ahead of UTC go in utc_offset_hours."
        raise self._error(f"is {value!r}, but must be {self.allowed()}.{hint}")


@cache
def _zones() -> dict[str, str]:
    """By their names in lower case. Etc/GMT+3 is left out, as it means three hours behind."""
    names = available_timezones() - {"localtime", "Factory"}
    return {zone.lower(): zone for zone in names if not re.search(r"GMT[-+][1-9]", zone)}
