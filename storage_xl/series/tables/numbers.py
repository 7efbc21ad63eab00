"""Numbers as people and programs write them."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np

from storage_xl.series.source import UNCALCULATED, Fail
from storage_xl.series.tables.unit_names import Unit
from storage_xl.series.tables.units import unit_named

MISSING_WORDS = frozenset(
    {"", "-", "?", ".", "/", "m", "#n/a", "#nv", "<na>", "\\n"}
    | {"n/a", "n/e", "n/d", "n/v", "n.a.", "n.d.", "n.v.", "k.a.", "na", "nan", "nd", "nil", "null", "none"}
    | {"missing", "no data", "nodata", "no value", "no reading", "not available", "unavailable", "unknown"}
    | {"undefined", "invalid", "offline", "error", "err", "bad", "fehlt", "keine daten", "sin datos"}
)
_SAYS_MISSING = re.compile(
    r"[-*/?]+|n\.? ?[a-z]\.|(no|not|non|nicht|niet|keine?|geen|sin|sem|pas de|ei|ingen|brak) [^\d]{3,20}"
    r"|indisponib\w+|onbekend|unbekannt|inconnu|manquant|ausente|mancante|saknas|mangler"
    r"|([a-z]+ )?(fail(ed|ure)?|fault)"
)
CALM = frozenset({"calm", "calme", "calma", "calmo", "calmaria", "windstill", "windstille", "windstil"})
_MARKS = (-999.0, -999.9, -7999.0, -9900.0, -9999.0, -9999.9, -99999.0, -999999.0)
_LARGEST = 1e100  # so that no sum or square overflows
_NUMBER = re.compile(r"[-+]?(\d+([., ']\d+)*[.,]?|[.,]\d+)(e[-+]?\d+)?")
_WITH_UNIT = re.compile(r"([-+]?\d[\d.,]*)\s*([^\d\s.,].{0,12})")
_WITH_MONEY = re.compile(r"([-+−]?) ?([$€£¥₹]|(?:[A-Z]{3}|kr\.?) )? ?([-+−]?\d[\d.,]*) ?([^\d\s.,][^\d]{0,11})?")
_THREE_DIGITS_AFTER = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_WELL_FORMED = {
    mark: re.compile(rf"[-+]?([1-9]\d{{0,2}}([{group} ']\d\d)*([{group} ']\d{{3}})+|\d*)([{mark}]\d*)?(e[-+]?\d+)?")
    for mark, group in (".,", ",.")
}


def tidy(text: str) -> str:
    """Lower case, with full-width digits, odd spaces and each way of writing a minus made plain."""
    if not text.isascii():
        text = re.sub("[−–—]", "-", unicodedata.normalize("NFKC", text)).replace("’", "'")
    text = text.strip().lower().removeprefix("'")
    if text.startswith('="'):
        text = text[2:-1]
    if text[:1] == "(" and text[-1:] == ")":
        return "-" + text[1:-1]
    return "-" + text[:-1] if text[-1:] == "-" and text[-2:-1].isdigit() else text


def is_number(cell: Any) -> bool:
    if isinstance(cell, str):
        return _NUMBER.fullmatch(tidy(cell)) is not None
    return isinstance(cell, Real | Decimal) and not isinstance(cell, bool)


def is_missing(cell: Any) -> bool:
    return cell is None or (isinstance(cell, str) and _means_missing(tidy(cell)))


def _means_missing(text: str) -> bool:
    return text in MISSING_WORDS or _SAYS_MISSING.fullmatch(text) is not None


def is_blank(cell: Any) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())


def first_number(cell: Any) -> float | None:
    """The number that a fact such as "30 deg." or "45,5" starts with."""
    found = re.match(r"[-+]?\d+([.,]\d+)?(e[-+]?\d+)?", tidy(str(cell)))
    number = float(found[0].replace(",", ".")) if found else np.inf
    return number if np.isfinite(number) else None


def not_a_number(cell: Any) -> str:
    """Why a cell cannot be used, and the mend."""
    if is_blank(cell):
        return "The cell is blank, but the series goes on. Type its value (0 if there is none)."
    if cell == UNCALCULATED:
        return (
            "No spreadsheet has calculated this formula yet. "
            "Open the workbook in Excel or LibreOffice and save it, or type the number."
        )
    if isinstance(cell, str) and cell.startswith("#"):
        return f"The cell holds the error {cell}. Mend its formula, or type the number."
    return f'"{str(cell).strip()[:60]}" is not a number. Type the number alone.'


def decimal_mark(texts: Sequence[str]) -> str | None:
    """The mark that these numbers show to be the decimal one; None if 1,234 could be either."""
    votes = {".": 0, ",": 0}
    doubtful, small_whole = [], 0
    for text in texts:
        if _THREE_DIGITS_AFTER.fullmatch(text):
            doubtful.append(text)
        elif "." in text or "," in text:
            fits = [mark for mark in votes if _WELL_FORMED[mark].fullmatch(text)]
            if len(fits) == 1:
                votes[fits[0]] += 1
        elif len(text) == 3 and text.isdigit():
            small_whole += 1
    if any(votes.values()):
        return max(votes, key=lambda mark: votes[mark])
    # 987 beside 1,012, with never one or two decimals, is a thousands mark.
    if small_whole and any(len(text) == 5 for text in doubtful):
        return "." if "," in doubtful[0] else ","
    return None


def parse_numbers(
    cells: Sequence[Any],
    settle_mark: Callable[[str], str],
    fail: Fail | None,
    *,
    comma_separated: bool,
) -> np.ndarray:
    """Floats, with NaN for what is missing.

    `settle_mark` gives the decimal mark when the column cannot, from an example such as 1,234. Without `fail`,
    text gives NaN too. In `comma_separated` text, a column of plain numbers needs no such question.
    """
    if comma_separated or _look_plain(cells):
        try:
            values = np.fromiter(map(float, cells), float, len(cells))
        except (ValueError, OverflowError):
            pass
        else:
            if not (np.abs(values) > _LARGEST).any():
                return values
    spelt = {cell: tidy(cell) for cell in set(cells) if isinstance(cell, str)}
    numerals = sorted(text for text in spelt.values() if _NUMBER.fullmatch(text))
    mark = decimal_mark(numerals[:: len(numerals) // 2000 + 1])
    if mark is None:
        example = next((text for text in numerals if "." in text or "," in text), None)
        mark = "." if example is None else settle_mark(example)
    plain = str.maketrans({" ": None, "'": None, ".": None, ",": None} | {mark: "."})
    well_formed = _WELL_FORMED[mark].fullmatch
    known = {text: float(text.translate(plain)) for text in numerals if well_formed(text)}
    known |= dict.fromkeys(filter(_means_missing, set(spelt.values()) - known.keys()), np.nan)
    known |= dict.fromkeys(CALM, 0.0)
    values = np.array([known.get(spelt[cell], np.inf) if isinstance(cell, str) else _as_float(cell) for cell in cells])
    unreadable = np.abs(values) > _LARGEST
    if fail and unreadable.any():
        position = int(unreadable.argmax())
        cell = cells[position]
        if isinstance(cell, str) and _NUMBER.fullmatch(spelt[cell]) and spelt[cell] not in known:
            raise fail(
                f'"{cell}" does not fit the other numbers, whose decimal mark is "{mark}". Write them all alike.',
                position,
            )
        raise fail(not_a_number(cell), position)
    values[unreadable] = np.nan
    return values


def split_unit(cell: Any) -> tuple[Any, Unit | None]:
    """A cell such as "1.2 kW" as its number and its unit."""
    found = _WITH_UNIT.fullmatch(cell.strip()) if isinstance(cell, str) else None
    unit = unit_named(found[2]) if found else None
    return (found[1], unit) if found and unit else (cell, None)


def split_money(cell: Any) -> tuple[Any, str]:
    """A cell such as "-$1.20" or "8,5 ct/kWh" as its number and the rest."""
    found = _WITH_MONEY.fullmatch(" ".join(cell.split())) if isinstance(cell, str) else None
    return (found[1] + found[3], (found[2] or "").strip() + (found[4] or "")) if found else (cell, "")


def _look_plain(cells: Sequence[Any]) -> bool:
    """Whether they are numbers already, or text whose points are decimal ones."""
    types = set(map(type, cells))
    if types != {str}:
        return types <= {float, int}
    return decimal_mark([cell.strip() for cell in cells[:: len(cells) // 200 + 1]]) == "."


def _as_float(cell: Any) -> float:
    return np.nan if cell is None else float(cell) if is_number(cell) else np.inf


def without_marks(values: np.ndarray, from_up: float = np.inf, others: Sequence[float] = ()) -> np.ndarray:
    """NaN for the numbers that stand for "no value"."""
    marked = (values >= from_up) | np.isin(values, others)
    lowest = np.fmin.reduce(values, axis=None, initial=0.0)
    if lowest <= -999:
        is_mark = np.isin(values, _MARKS)
        # In a series that really goes that low, -999 is a value like any other.
        if not ((values < -500) & ~is_mark).any():
            marked |= is_mark
    return np.where(marked, np.nan, values) if marked.any() else values
