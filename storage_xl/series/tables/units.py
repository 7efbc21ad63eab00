"""Finding units in headings."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

from storage_xl.series.phrases import fold, words_of
from storage_xl.series.tables.energy_words import says
from storage_xl.series.tables.unit_names import FOREIGN, SPELLINGS, STANDARD_UNITS, UNCLEAR, Unit, symbols

_FOREIGN = re.compile(
    r"[$€£¥]|\b(eur|usd|gbp|chf|price|preis|costs?|[km]?var[h]?|[km]vah?|therms?|ccf|m3|volts?|voltage|amps?)\b"
    r"|[(\[](hz|mm|cm|m|deg|degrees|°|g/kg|mm/h|lx|code|unitless)[)\]]|^tariff$|\b(p|ct?|cents?|g\w*)/kwh"
)
_VOLTS_OR_AMPS = re.compile(r"[(\[](v|a|va)[)\]]")  # or, beside a unit of ours, the name of a phase
_BRACKETS = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")
_MULTIPLIER = re.compile(
    r"(?<![a-z])[x×*] ?(10+|0[.,]0*1)(?!\d)|(?<![\w.])10+ ?[x×](?![a-z])|10 ?(\^|\*\*)|(?<!\w)1e\d|(?<!\d)'?000s?\b"
    r"|\b(thousands?|millions?|hundreds?|tenths?|tsd|mio|milli|kilo|mega|тыс|млн|billions?|lakhs?|crores?)\b"
    r"|\b(tausend|duizend|milliers?|miles de|milhares|migliaia|mil|tys|deci|centi|hecto|micro)\W+(\w\w )?[kmg]?wh?\b"
    rf"|([十百千万萬億亿]|{fold('천|만|억')}) ?[kmg]?w|\b[kmg]?w[- .*](min(ute)?s?|s|sec(ond)?s?)[)\]]"
    r"|[(\[] ?(10+|0[.,]0*1|1/10+) ?(deg|[kmgh]?(w|pa|j)h?\b|m/s|[cf]\b)|(?<![\w.])(10{3,}|0[.,]0*1) ?([km]?wh?|m/s)\b"
)
_MILLIWATTS = re.compile(r"(?<![A-Za-z])mW")  # or megawatts, typed carelessly
_TOO_SHORT_ALONE = {"c", "f", "k", "j", "of", "oc", "mb", "kn", "kt", "pa", "fraction"}
# What may stand in brackets beside a unit of power, and leave it as it is.
_REMARKS = re.compile(r"avg|average|mean|net|gross|in|en|ac|dc|el|e|elec\w*|real|active|energy|power|m(ax|in)|\w+ly")
_SCALED = re.compile(r"(\d+(?:\.\d+)?) ?(\D.*)")


def _key(text: str) -> str:
    return re.sub(r"[^\w/%]", "", text)


_UNITS = {key: unit for unit, others in SPELLINGS.items() for key in (_key(fold(unit.name)), *others.split())}


@lru_cache(maxsize=4096)
def unit_named(text: str) -> Unit | None:
    """The unit that this text is, whole."""
    if len(text) > 60 or _MILLIWATTS.search(text) or _FOREIGN.search(plain := symbols(text)):
        return None
    return _UNITS.get(_key(plain))


def unit_asked(text: str) -> Unit | None:
    """The unit that a user gives, which may have a factor, as 0.1 m/s has."""
    scaled = _SCALED.fullmatch(text)
    unit = unit_named(scaled[2]) if scaled else None
    if scaled and unit and (factor := float(scaled[1])):
        return replace(unit, name=text, factor=unit.factor * factor, shift=unit.shift / factor)
    return unit_named(text) or unit_named(text.lower())


@lru_cache(maxsize=4096)
def unit_in(heading: str) -> Unit | None:
    """The unit that a heading such as "Load [MW]", "load_mw" or "Energie in kWh" holds."""
    text = symbols(heading[:300])
    if _FOREIGN.search(text):
        return FOREIGN
    brackets = _BRACKETS.findall(text)
    whole = next(filter(None, (_UNITS.get(_key(inside)) for inside in brackets)), None)
    if whole and re.search(r"[)\]]/\w", text):
        return UNCLEAR
    if _MULTIPLIER.search(text) and not (whole and not whole.name.isascii() and whole.quantity == "power"):
        return UNCLEAR
    if not whole and any(map(_is_qualified, brackets)):
        return UNCLEAR
    unit = whole or _unit_among_words(text) or (FOREIGN if _VOLTS_OR_AMPS.search(text) else None)
    return UNCLEAR if unit and _MILLIWATTS.search(heading) else unit


def _is_qualified(inside: str) -> bool:
    """Whether brackets hold a unit of power and one word more that may change it, as "5 kW" and "lakh kW" do."""
    words = re.findall(r"[\w.,/]*\w", inside)
    others = [word for word in words if not re.fullmatch("[kmg]?wh?", word)]
    if len(words) != 2 or len(others) != 1 or unit_named(inside):
        return False
    return not (_REMARKS.fullmatch(others[0]) or says(others[0], "load", "import", "export", "output", "part", "whole"))


def _unit_among_words(text: str) -> Unit | None:
    words = re.findall(r"[a-z0-9/%]+", text)
    for end in range(len(words), 0, -1):
        last = words[end - 1]
        # "Generic 1kWh Lead Acid" and "10 kW turbine" name a product, not a unit.
        if 1 < end < len(words) and words[end - 2].isdigit():
            continue
        # Where underscores part the words, they also stand for the stroke: ghi_w_m2.
        for candidate in ("/".join(words[max(end - 3, 0) : end]), "/".join(words[max(end - 2, 0) : end]), last):
            if candidate in _UNITS and candidate not in _TOO_SHORT_ALONE and (candidate != "w" or end == len(words)):
                is_divided = words[end:] and re.fullmatch(r"/.*|c?m2?|ft2|sq\w*|yr|year|annum", words[end])
                return UNCLEAR if is_divided or _has_unknown_prefix(text, last) else _UNITS[candidate]
        above, stroke, below = last.partition("/")
        if stroke and above in _UNITS and above not in _TOO_SHORT_ALONE:
            return UNCLEAR
        if stroke and (unit := _UNITS.get(stroke + below) or _UNITS.get(below)):
            # "pv output per kW", and "P/kW", which is power in kW.
            return unit if len(above) > 1 else _UNITS.get(below)
    return None


def _has_unknown_prefix(text: str, word: str) -> bool:
    """Whether letters of another script lead the unit inside its brackets."""
    return re.search(rf"[(\[][^\x00-\x7f]+{re.escape(word)}", text) is not None


def has_unread_brackets(heading: str) -> bool:
    """Whether brackets hold what may be a unit, so that the usual one cannot be assumed."""
    remarks = r"[gd][hn]i|poa|[hin]|\d+ ?m|avg|mean|average|air|\w+ly|-|"
    return any(not re.fullmatch(remarks, inside) for inside in _BRACKETS.findall(fold(heading)))


def without_unit(heading: str) -> str:
    """A heading's words in lower case, without what stands in brackets."""
    return words_of(_BRACKETS.sub(" ", heading))


def unit_quantities(quantities: Sequence[str]) -> set[str]:
    """What the units of these quantities measure. A level's kWh is listed with power."""
    return {"power" if quantity == "level" else quantity for quantity in quantities}


def standard_unit(quantity: str) -> Unit:
    return unit_named(STANDARD_UNITS[quantity]) or Unit(STANDARD_UNITS[quantity], quantity)


def units_of(quantities: Sequence[str]) -> str:
    """The usual units of these quantities, for a message."""
    wanted = unit_quantities(quantities[:4])
    if len(wanted) > 2:
        return "kW, kWh, W, Wh, MW, W/m², m/s or the like"
    usual = (unit for unit in SPELLINGS if not re.search("^Wh/kW|J|day|GW|ft|cm|Hg|[万千]", unit.name))
    return ", ".join(unit.name for unit in usual if unit.quantity in wanted)
