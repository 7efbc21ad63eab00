"""Spreadsheet number formats: choosing one, and the text that it gives."""

import math
import re
from datetime import datetime
from decimal import ROUND_HALF_UP, Context, Decimal
from typing import Any

import numpy as np
import pandas as pd

from storage_xl.results import Figure

_DIGITS = re.compile(r"(?P<whole>[#,]*0)(\.(?P<decimals>[0#]+))?(?P<thousands>,*)(?P<exponent>E\+0+)?")
_TIME_PARTS = re.compile(r"hh:mm|yyyy|mmm|mm|dd|d")
_TIME_CODES = {"hh:mm": "%H:%M", "yyyy": "%Y", "mmm": "%b", "mm": "%m", "dd": "%d"}
_HALF_UP = Context(prec=400, rounding=ROUND_HALF_UP)
_TOO_LONG = 1e14


def plain_cells(column: pd.Series) -> list[Any]:
    """A column as Python's own numbers, text and times."""
    if column.dtype.kind == "M":
        return list(column.to_numpy().astype("datetime64[s]").tolist())
    cells: list[Any] = column.tolist()
    if column.dtype == object:
        cells = [cell.item() if isinstance(cell, np.generic) else cell for cell in cells]
    return cells


def largest(values: Any) -> float:
    """The greatest magnitude among the values that are numbers."""
    if isinstance(values, pd.Series) and values.dtype.kind in "fiu":
        return float(values.abs().max()) if len(values) else 0.0
    return max((abs(value) for value in values if isinstance(value, int | float)), default=0.0)


def number_format(values: Any, declared: str | None = None) -> str:
    """The declared format, or one that shows about four figures of the largest value."""
    if isinstance(values, pd.Series) and values.dtype.kind == "M":
        return declared or "yyyy-mm-dd hh:mm"
    size = largest(values)
    if size >= _TOO_LONG:
        return "0.000E+00"
    if declared:
        return declared
    if size == 0 or size >= 1000 or all(isinstance(value, int | str | None) for value in values):
        return "#,##0"
    if size < 1e-5:
        return "0.00E+00"
    return "0." + "0" * min(3 - math.floor(math.log10(size)), 3 if size >= 0.01 else 7)


def formatted(value: Any, format: str = "General") -> str:
    """The text that a spreadsheet shows for a value in a number format."""
    if value is None or isinstance(value, str):
        return value or ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, datetime):
        return _time(value, format)
    sections = format.split(";")
    if value < 0 and len(sections) > 1:
        return _number(-value, sections[1])
    text = _number(abs(value), sections[2] if value == 0 and len(sections) > 2 else sections[0])
    return "-" + text if value < 0 and re.search("[1-9]", text) else text


def tile_format(value: Any, declared: str | None = None) -> str:
    """A number that is too long to take in at a glance is shown in millions or billions."""
    size = largest([value])
    if 1e8 <= size < _TOO_LONG and not (declared or "").endswith(","):
        return '#,##0.0,," million"' if size < 1e9 else '#,##0.00,,," billion"'
    return number_format([value], declared)


def figure_text(figure: Figure) -> str:
    return formatted(figure.value, number_format([figure.value], figure.format))


def figure_aside(figure: Figure) -> str:
    """What follows a figure: its unit and its remark."""
    return "  ".join(filter(None, [figure.unit, figure.remark and f"({figure.remark})"]))


def _time(moment: datetime, format: str) -> str:
    def part(found: re.Match[str]) -> str:
        return str(moment.day) if found[0] == "d" else moment.strftime(_TIME_CODES[found[0]])

    return _TIME_PARTS.sub(part, format)


def _number(size: float, format: str) -> str:
    digits = _DIGITS.search(format)
    if digits is None:
        return f"{size:.10g}"
    decimals = digits["decimals"] or ""
    # A spreadsheet keeps 15 figures and rounds halves up, where Python would round 2.5 to 2.
    exact = Decimal(f"{size:.15g}") * (100 if "%" in format else 1) / 1000 ** len(digits["thousands"])
    if digits["exponent"]:
        text = f"{float(exact):.{len(decimals)}E}"
    else:
        nearest = exact.quantize(Decimal(10) ** -len(decimals), context=_HALF_UP)
        text = f"{nearest:,f}" if "," in digits["whole"] else f"{nearest:f}"
        if "#" in decimals:
            text = re.sub(rf"0{{1,{decimals.count('#')}}}$", "", text).rstrip(".")
    return (format[: digits.start()] + text + format[digits.end() :]).replace('"', "")
