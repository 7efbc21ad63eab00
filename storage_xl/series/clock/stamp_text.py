"""Dates and times as text.

A column holds few shapes (the text with each digit made a 9), so each shape is parsed once and its digits are
then picked out of all its rows together.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, fields
from datetime import date, datetime, time, timedelta
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd

from storage_xl.series.clock.days import DAY, HOUR, calendar_fields
from storage_xl.series.phrases import fold

ABSENT = -1
ZONE_HOURS = {
    **dict.fromkeys(["z", "utc", "gmt", "wet"], 0),
    **{"cet": 1, "mez": 1, "cest": 2, "mesz": 2, "bst": 1, "west": 1, "eet": 2, "eest": 3},
    **{"est": -5, "edt": -4, "cst": -6, "cdt": -5, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7},
    **{"akst": -9, "akdt": -8, "hst": -10, "aest": 10, "aedt": 11, "nzst": 12, "nzdt": 13},
}
_MONTH_STARTS = [
    *["jan|ene|gen", "feb|fev", "mar|mrz|mrt|maart", "apr|avr|abr", "may|mai|mei|mag|maj", "jun|juin|giu"],
    *["jul|juil|lug", "aug|aou|ago", "sep|set", "oct|okt|ott|out", "nov", "dec|dez|dic|desember"],
]
_NAME = rf"(?P<name>(?:{'|'.join(_MONTH_STARTS)})[a-z]*)\.?"
_YEAR = r"(?P<year>9999|99)"
_DATES = [
    r"(?P<year>9999)[-/._ ] ?(?P<month>99?)[-/._ ] ?(?P<day>99?)\.?",
    rf"(?P<first>99?)(?P<mark>[-/.]) ?(?P<second>99?)(?:[-/.]|\. (?=9999)){_YEAR}",
    rf"(?P<day>99?)(?:st|nd|rd|th|\.| de)?[-/ ]?{_NAME}(?:(?: de)?[-/, ]*{_YEAR}(?!9|(?<!9999):))?",
    rf"{_NAME}[-/ ]+(?P<day>99?)(?:st|nd|rd|th)?(?:[-/, ]+{_YEAR}(?![:9]))?",
    rf"(?P<year>9999)[-/ ]{_NAME}[-/ ](?P<day>99?)",
    r"(?P<packed>9{8})",
    r"(?P<first>99?)(?P<mark>/|-(?=99? +9)|\.(?=99?\.))(?P<second>99?)\.?",
]
_TIME = (
    r"(?P<hour>99?)(?:(?:[:h]|(?<=[ t]99)\.|(?<=[ t]9)\.)(?P<minute>99)"
    r"(?:[:.](?P<sec>99)(?:[.,](?P<tenths>9)9*)?)?|(?= ?[ap]\.?m)|h)"
    r" ?(?:(?P<half>[ap])\.? ?m\.?|uhr|h)?"
)
_PACKED_TIME = r"(?P<hour>99)(?P<minute>99)?(?P<sec>99)?"
_ZONE = (
    rf"(?: ?\(?(?P<zone>{'|'.join(ZONE_HOURS)})?"
    r"(?:(?P<sign>[-+])(?P<zone_hours>99?)(?::?(?P<zone_minutes>99))?)?\)?(?: ?\[?[a-z/_]+\]?)??)"
)
_UNTIL = r"(?P<until>\s*(?:-|to|bis|/)\s*[a-z ]*9.*)?"
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun|mo|di|mi|do|fr|sa|so|lun|mer|jeu|ven|wo|vr|za|zo)[a-z]*\.?,? +)?"
_PATTERNS = [
    *(rf"{_WEEKDAY}{day}(?:[ t_,:-]+(?:(?:at|a|um|om|kl\.?|klo) )?{_TIME}{_ZONE}{_UNTIL})?" for day in _DATES),
    rf"(?P<packed>9{{8}})[ t:_]?{_PACKED_TIME}{_ZONE}",
    rf"{_DATES[0]}[ t_]{_PACKED_TIME}{_ZONE}",
    rf"{_DATES[0]}[ t_-](?P<hour>99)[-_](?P<minute>99)(?:[-_](?P<sec>99))?",
    r"(?P<packed>9{8})(?P<hour>99):(?P<minute>99)",
    r"(?P<hour>99)(?P<minute>99) ?(?P<zone>utc)",
    # As C and JavaScript print them, and with the time first.
    rf"{_WEEKDAY}{_NAME} +(?P<day>99?) {_TIME}{_ZONE} (?P<year>9999)",
    rf"{_WEEKDAY}{_DATES[3]} {_TIME}{_ZONE} \([a-z ]+\)",
    *(rf"{_TIME},? +{day}" for day in _DATES[:3]),
    rf"{_TIME}(?P<until> ?(?:-|to|bis) ?9.*)",
    rf"{_TIME}{_ZONE}",
    r"(?P<hour>99?)(?P<until> ?- ?99?)",
]
_EAST_ASIAN_MARKS = str.maketrans("년월일日时時시分분秒초", "--  hhh    ")
_TO_NINES = bytes.maketrans(b"012345678", b"9" * 9)


@dataclass
class Parts:
    """The fields of each row's stamp. Where `unordered`, `month` and `day` are merely first and second."""

    year: np.ndarray
    month: np.ndarray
    day: np.ndarray
    seconds: np.ndarray
    offset_seconds: np.ndarray
    unordered: np.ndarray
    short_year: bool = False
    dotted: bool = False
    ranges: bool = False

    @classmethod
    def empty(cls, size: int) -> "Parts":
        year, month, day, seconds = np.full((4, size), ABSENT)
        return cls(year, month, day, seconds, np.full(size, np.nan), np.zeros(size, bool))

    @classmethod
    def from_seconds(cls, seconds: np.ndarray) -> "Parts":
        """From seconds since 1970, with NaN for none."""
        parts = cls.empty(len(seconds))
        known = np.isfinite(seconds)
        days, parts.seconds[known] = np.divmod(np.rint(seconds[known]).astype(np.int64), DAY)
        parts.year[known], parts.month[known], parts.day[known] = calendar_fields(days)
        return parts

    def take(self, rows: np.ndarray) -> "Parts":
        values = (getattr(self, field.name) for field in fields(self))
        taken: list[Any] = [value[rows] if isinstance(value, np.ndarray) else value for value in values]
        return Parts(*taken)


def full_year(two_digits: np.ndarray) -> np.ndarray:
    return two_digits + np.where(two_digits < 70, 2000, 1900)


def month_number(name: str) -> int:
    return next((n for n, starts in enumerate(_MONTH_STARTS, 1) if re.match(starts, name)), ABSENT)


@lru_cache(maxsize=4096)
def _match(shape: bytes) -> re.Match[str] | None:
    if b"9" not in shape or len(shape) > 90:
        return None
    text = shape.decode()
    start, stop = len(text) - len(text.lstrip(" \t'=\"")), len(text.rstrip(' \t\r"*'))
    if text[start : start + 1] + text[stop - 1 : stop] in ("[]", "()", "{}"):
        start, stop = start + 1, stop - 1
    return next(filter(None, (re.compile(pattern).fullmatch(text, start, stop) for pattern in _PATTERNS)), None)


def _plain(text: str) -> str:
    return fold(text if text.isascii() else text.translate(_EAST_ASIAN_MARKS))


def is_stamp(cell: Any) -> bool:
    """Whether a cell is plainly a date or a time. 20230101 is not: only its heading can tell."""
    if isinstance(cell, str):
        shape = _plain(cell).encode("ascii", "replace").translate(_TO_NINES)
        is_no_number = shape.strip(b"9.-+ '=\"*") or shape.count(b".") > 1 or b"9-9" in shape.replace(b" ", b"")
        return bool(is_no_number and _match(shape))
    return isinstance(cell, date | time | timedelta)


def _as_text(cell: Any) -> str:
    if isinstance(cell, str):
        return cell.replace("\n", " ")
    if isinstance(cell, float | int) and 0 <= cell < 80_000:
        cell = timedelta(days=cell) if cell <= 1 else datetime(1899, 12, 30) + timedelta(days=cell)
    if isinstance(cell, datetime) and cell.year <= 1900:
        # A spreadsheet keeps a bare time as a moment of its day 0, and 24:00 as the start of its day 1.
        cell = timedelta(days=cell.year == 1900, hours=cell.hour, minutes=cell.minute, seconds=cell.second)
    if isinstance(cell, timedelta):
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return str(cell)


def parse_stamps(cells: Sequence[Any]) -> Parts:
    """The fields of every cell; all ABSENT for one that is no date or time."""
    types = set(map(type, cells))
    if types <= {datetime, date} and cells and cells[0].year > 1900 and not getattr(cells[0], "tzinfo", None):
        seconds = [
            cell.hour * HOUR + cell.minute * 60 + cell.second + cell.microsecond / 1e6 if type(cell) is datetime else 0
            for cell in cells
        ]
        days = np.array([cell.toordinal() for cell in cells]) - date(1970, 1, 1).toordinal()
        return Parts.from_seconds(days * DAY + np.array(seconds))
    text = "\n".join(cells) if types == {str} else ""
    if text.count("\n") != len(cells) - 1 or not text:
        text = "\n".join(map(_as_text, cells))
    content = _plain(text).encode("ascii", "replace") + b"\n"
    characters = np.frombuffer(content, np.uint8)
    starts = np.concatenate([[0], np.flatnonzero(characters == ord("\n"))[:-1] + 1])
    shapes = content.translate(_TO_NINES)
    parts = Parts.empty(len(cells))
    first = shapes[: shapes.index(b"\n") + 1]
    if len(first) * len(cells) == len(shapes) and first * len(cells) == shapes:
        groups = {first[:-1]: np.arange(len(cells))}
    else:
        codes, distinct = pd.factorize(np.array(shapes.split(b"\n")[:-1], dtype=object))
        members = np.split(np.argsort(codes, kind="stable"), np.cumsum(np.bincount(codes))[:-1])
        groups = dict(zip(distinct, members, strict=True))
    for shape, rows in groups.items():
        match = _match(shape)
        if match and len(rows):
            _fill(parts, rows, match, characters, starts[rows])
    return parts


def _fill(parts: Parts, rows: np.ndarray, match: re.Match[str], characters: np.ndarray, starts: np.ndarray) -> None:
    found = {name: text for name, text in match.groupdict().items() if text}

    def number(name: str) -> Any:
        if name not in found:
            return 0
        value = np.zeros(len(starts), np.int64)
        for position in range(*match.span(name)):
            value *= 10
            value += characters[position:].take(starts) - np.uint8(ord("0"))
        return value

    if "year" in found:
        year = number("year")
        parts.short_year |= len(found["year"]) == 2
        parts.year[rows] = year if len(found["year"]) == 4 else full_year(year)
    if "day" in found:
        parts.month[rows] = month_number(found["name"]) if "name" in found else number("month")
        parts.day[rows] = number("day")
    elif "first" in found:
        parts.month[rows], parts.day[rows], parts.unordered[rows] = number("first"), number("second"), True
        parts.dotted |= found["mark"] == "."
    elif "packed" in found:
        left, right = np.divmod(number("packed"), 10_000)
        year_first = np.mean((left >= 1900) & (left < 2100) & (right <= 1231)) > 0.5
        parts.year[rows] = left if year_first else right
        parts.month[rows], parts.day[rows] = np.divmod(right if year_first else left, 100)
        parts.unordered[rows] = not year_first
    if "hour" in found:
        hour = number("hour")
        if "half" in found:
            hour = np.where(hour > 12, hour, hour % 12 + 12 * (found["half"] == "p"))
        parts.seconds[rows] = hour * HOUR + number("minute") * 60 + number("sec") + (number("tenths") >= 5)
    if "sign" in found:
        size = number("zone_hours") * HOUR + number("zone_minutes") * 60
        parts.offset_seconds[rows] = -size if found["sign"] == "-" else size
    elif "zone" in found:
        parts.offset_seconds[rows] = ZONE_HOURS[found["zone"]] * HOUR
    parts.ranges |= "until" in found
