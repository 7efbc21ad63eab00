"""The units that are known, and their spellings."""

import re
from dataclasses import dataclass

from storage_xl.series.phrases import fold

STANDARD_UNITS = {
    "power": "kW",
    "irradiance": "W/m²",
    "wind_speed": "m/s",
    "per_kw": "kW/kW",
    "level": "kWh",
    "temperature": "°C",
    "pressure": "Pa",
    "price": "per kWh",
    "plain": "",
}


@dataclass(frozen=True)
class Unit:
    """standard = (value + shift) × factor, and ÷ the interval's hours if the unit is an amount `per_interval`."""

    name: str
    quantity: str
    factor: float = 1.0
    per_interval: bool = False
    shift: float = 0.0


# Known to be none of ours, so a column in one of them is never picked unasked.
FOREIGN = Unit("another unit", "other")
# Holds one of ours, with more that is not understood. It is asked for, never trimmed.
UNCLEAR = Unit("an unclear unit", "unclear")

# Beside its name, each unit's spellings as `symbols` leaves them.
SPELLINGS = {
    Unit("W", "power", 1e-3): "wac wdc вт",
    Unit("kW", "power"): "kwh/h kwac kwdc kwe kwel квт 千瓦",
    Unit("MW", "power", 1e3): "mwh/h mwe mwac mwdc мвт 兆瓦",
    Unit("GW", "power", 1e6): "",
    Unit("万kW", "power", 1e4): "万千瓦",
    Unit("千kW", "power", 1e3): "",
    Unit("Wh", "power", 1e-3, True): "whr",
    Unit("kWh", "power", 1, True): "kwhs kwhr квтч 千瓦时",
    Unit("MWh", "power", 1e3, True): "мвтч",
    Unit("GWh", "power", 1e6, True): "",
    Unit("万kWh", "power", 1e4, True): "万千瓦时",
    Unit("千kWh", "power", 1e3, True): "",
    Unit("kWh/day", "power", 1 / 24): "kwh/d",
    Unit("J", "power", 1 / 3.6e6, True): "",
    Unit("kJ", "power", 1 / 3600, True): "",
    Unit("MJ", "power", 1 / 3.6, True): "",
    Unit("W/m²", "irradiance"): "wm2 wh/m2/h",
    Unit("kW/m²", "irradiance", 1e3): "kwm2",
    Unit("Wh/m²", "irradiance", 1, True): "whm2",
    Unit("kWh/m²", "irradiance", 1e3, True): "kwhm2 kwhr/m2",
    Unit("kWh/m²/day", "irradiance", 1e3 / 24): "kwhr/m2/day kwh/m2/d",
    Unit("J/m²", "irradiance", 1 / 3600, True): "",
    Unit("kJ/m²", "irradiance", 1 / 3.6, True): "",
    Unit("J/cm²", "irradiance", 1e4 / 3600, True): "",
    Unit("MJ/m²", "irradiance", 1e6 / 3600, True): "",
    Unit("MJ/m²/h", "irradiance", 1e6 / 3600): "mj/h",
    Unit("MJ/m²/day", "irradiance", 1e6 / 86400): "",
    Unit("Ly/day", "irradiance", 41_840 / 86400): "langleys/day",
    Unit("m/s", "wind_speed"): "mps ms1",
    Unit("km/h", "wind_speed", 1 / 3.6): "kmh kph kmph",
    Unit("mph", "wind_speed", 0.44704): "mp/h mi/h",
    Unit("knots", "wind_speed", 1852 / 3600): "knot kn kt kts knoten noeuds nudos",
    Unit("cm/s", "wind_speed", 0.01): "",
    Unit("ft/s", "wind_speed", 0.3048): "",
    Unit("kW/kW", "per_kw"): "kw/kwp w/w w/wp mw/mw pu perunit perkw perkwp /unit /kw /kwp fraction",
    Unit("W/kW", "per_kw", 1e-3): "w/kwp",
    Unit("kWh/kW", "per_kw", 1, True): "kwh/kwp",
    Unit("Wh/kW", "per_kw", 1e-3, True): "wh/kwp",
    Unit("%", "per_kw", 0.01): "percent",
    Unit("°C", "temperature"): "degc oc celsius celcius",
    Unit("°F", "temperature", 5 / 9, shift=-32): "degf of fahrenheit",
    Unit("K", "temperature", shift=-273.15): "kelvin degk",
    Unit("Pa", "pressure"): "",
    Unit("hPa", "pressure", 100): "mbar mb millibar millibars",
    Unit("kPa", "pressure", 1e3): "",
    Unit("atm", "pressure", 101_325): "",
    Unit("inHg", "pressure", 3386.389): "",
    Unit("mmHg", "pressure", 133.322): "",
}
_HOURS = "hours?|hrs?|stunden?|std|heures?|uur|uren|or[ae]|horas?|timm?(?:ar|er)|tuntia?|godzin[ay]?"
# Applied in order to text in lower case.
_TO_SYMBOLS = [
    (r"[_\u00b7\u22c5]", " "),
    (r"(?<![a-z])(?:(k)ilo|(m)ega|(g)iga)[- ]?(?=watt|joule)", r"\1\2\3"),
    (r"(?<![a-z])([kmg]?j)oules?(?![a-z])", r"\1"),
    (rf"(?<![a-z])([kmg]?w)(?:atts?)?(?:[- .*]?(?:{_HOURS})|[- .*]h)(?![a-z]| \d)", r"\1h"),
    (r"(?<![a-z])([kmg]?w)atts?(?![a-z])", r"\1"),
    (r"(?<![a-z])kilomet(?:er|re)s?(?![a-z])", "km"),
    (r"(?<![a-z])met(?:er|re)s?(?=[- ](?:sq|per)|/)|(?:(?<=per[- ])|(?<=square[- ])|(?<=/))met(?:er|re)s?\b", "m"),
    (r"(?<![a-z])(?:sq(?:uare)?[-. ]*m|m[- ]?sq(?:uared?)?|qm)(?![a-z])", "m2"),
    (r"(?<![a-z])miles?(?![a-z])", "mi"),
    (r"(?<![a-z])(?:feet|foot)(?![a-z])", "ft"),
    (r"[- ]?(?<![a-z])per[- ]| ?/ ?", "/"),
    (r"(?<=m)(?:\^|\*\*)(?=2)", ""),
    (r"[ .*]?(c?m)(?:\^|\*\*)?-2", r"/\g<1>2"),
    (r"(?<![a-z])(k?m)[ .*]?([sh])(?:\^|\*\*)?-1", r"\1/\2"),
    (r"/(?:hours?|hr)(?![a-z])", "/h"),
    (r"/sec(?:onds?)?(?![a-z])", "/s"),
    (r"(?<=wh)(?: ?\(?/(?:\d+ ?min\w*|interval|hh|half[- ]?hour|period))+", ""),
    (r"(?<![a-z])deg(?:rees?|\.)? ?([cfk])(?:elsius|ahrenheit|elvin)?(?![a-z])|° ?([cfk])(?![a-z])", r"deg\1\2"),
]


def symbols(text: str) -> str:
    """Text in lower case, with its units as symbols: "watts-per-meter-sq" gives "w/m2"."""
    # A save in the wrong code page leaves marks before ² and °, or in their place.
    text = re.sub("(?<=/m)(?:\ufffd|ï¿½|\\?)", "2", text.replace("Â", ""))
    text = re.sub("(?:\ufffd|ï¿½|º|\\?)(?=[CF](?![a-z]))", "°", text)
    text = fold(re.sub(r"(?<=[a-z]{3})(?=(?:(?:Kw|KW|kW|MW|Mw|Wh)[hH]?|Mph|Km?ph|Kmh|Knots|Watts)$)", " ", text))
    for pattern, symbol in _TO_SYMBOLS:
        text = re.sub(pattern, symbol, text)
    return text
