"""A time of day in a cell. A spreadsheet holds 18:00 as 0.75 of a day, and people write 16.30 for half past four."""

import re
from datetime import timedelta
from typing import Any

from storage_xl.declare import Hour, Place
from storage_xl.declare.checking import Draft
from storage_xl.errors import InputError
from storage_xl.workbook.stored import Book

_MAKES_A_TIME = re.compile(r"\bTIME(VALUE)?\s*\(", re.IGNORECASE)
_DECIMAL = re.compile(r"\s*\d{1,2}[.,]\d\s*")
_DAY = timedelta(days=1)


def hour_cell(hours: float) -> float | timedelta:
    """What a cell holds for a checked time. It is never text, which Calc would complete from the rows above."""
    is_plain = hours == 0 or (hours >= 1 and (4 * hours).is_integer())
    seconds = round(hours * 3600)
    return hours if is_plain or abs(seconds / 3600 - hours) > 1e-12 else timedelta(seconds=seconds)


def typed_hour(column: Hour, value: Any, place: Place, book: Book, version: int, draft: Draft) -> Any:
    """The value to check, for a cell of a time. What can be read in two ways is refused, or warned of."""
    if isinstance(value, timedelta) and value > _DAY and value / _DAY <= 24 and (value / _DAY * 4).is_integer():
        return value / _DAY  # a plain number, typed in a cell that a time had formatted
    number = float(value.replace(",", ".")) if isinstance(value, str) and _DECIMAL.fullmatch(value) else value
    if type(number) not in (int, float) or not 0 < number < 24:
        return value
    if number <= 1 and _MAKES_A_TIME.search(str(book.formula(place.sheet, place.cell or ""))):
        return timedelta(days=number)
    hundredths = round(100.0 * (number % 1), 6)
    if number < 1:
        other = _clock(24 * number)
    elif hundredths.is_integer() and hundredths < 60 and hundredths % 25:
        other = f"{int(number)}:{int(hundredths):02}"
    else:
        return value
    if version >= 3 and number > 1:
        message = f"{column.label} is {number:g}, which may mean {other} or {_clock(number)}. Type it with a colon."
        raise InputError(message, column.name, *place)
    draft.warnings.append(
        f"{place.sheet}!{place.cell} holds {number:.4g}, which was read as {_clock(number)}. "
        f"If you mean {other}, type that, with its colon."
    )
    return value


def _clock(hours: float) -> str:
    return "{}:{:02}".format(*divmod(round(hours * 60), 60))
