"""Inputs as a client reads them: labels in place of names, and values with their units."""

import calendar
import re
from typing import Any

from storage_xl.declare import Choice, Hour, Inputs, Scalar, Series, Study
from storage_xl.declare.scalars import FRACTION
from storage_xl.results import priced

_NAME = r"[a-z][a-z0-9]*(?:_[a-z0-9]+)+"
# What is in quotes is the user's own, and so is a file's name.
_WORDS = re.compile(rf"“[^”]*”|(?P<aside> \({_NAME}\))|(?<![\w/\\-])(?P<name>{_NAME})\b(?!\.\w)")
_PHRASES = {
    "As on Inputs": "Main case",
    "as on Inputs": "as in the main case",
    "keep_plant": "“Keep the plant”",
    "Inputs has ": "assumed: ",
    "on these sheets": "in this report",
    "on this sheet": "in this report",
}
_MONEY_UNITS = ("per ", "each", "once", "a month", "a year")
_COUNTED_A_YEAR = "grid_outages_per_year"


class Wording:
    """`parts` gives, by the name of a result sheet, the part of the report that holds it."""

    def __init__(self, study: Study, inputs: Inputs, parts: dict[str, str] | None = None) -> None:
        self._inputs, self._parts = inputs, parts or {}
        columns = {column.name: column for table in study.tables for column in table.columns}
        self._declared = {**columns, **study.declarations}
        choices = [each for each in (*columns.values(), *study.scalars.values()) if isinstance(each, Choice)]
        self._options = {option: choice.shown(option) for choice in choices for option in choice.options}

    def plain(self, text: str) -> str:
        """A line written for the workbook, reworded for the report."""
        for phrase, words in _PHRASES.items():
            text = text.replace(phrase, words)
        for sheet, part in self._parts.items():
            text = re.sub(rf"\b[Tt]he {re.escape(sheet)} sheet\b|(?<=[Ss]ee ){re.escape(sheet)}\b", part, text)
        text = re.sub(r"\b([Tt]he) ([A-Z]\w+ sheet)\b", r"\1 workbook's \2", text)
        return _WORDS.sub(self._reworded, text)

    def _reworded(self, found: re.Match[str]) -> str:
        if found["aside"]:
            return "" if found["aside"].strip(" ()") in self._declared else found[0]
        name = found[0]
        declared = self._declared.get(name)
        if declared is None:
            return self._options.get(name, name)
        if not isinstance(declared, Series):
            return f"“{declared.label}”"
        opens_sentence = found.string[: found.start()][-2:] in ("", ". ", "? ")
        return f"{'The' if opens_sentence else 'the'} {in_sentence(declared.label)}"

    def value(self, scalar: Scalar, value: Any) -> str:
        """With its unit."""
        entry, unit = self.entry(scalar, value), self._unit(scalar)
        if not _is_number(value) or isinstance(scalar, Hour):
            return entry or scalar.blank or "none"
        if is_money(scalar):
            entry = "-" * (value < 0) + priced(entry.lstrip("-"), self._currency)
        return f"{entry} {unit}".strip()

    def entry(self, scalar: Scalar, value: Any) -> str:
        """Without its unit, for a table whose heading has that."""
        if isinstance(value, bool):
            return "yes" if value else "no"
        if not _is_number(value):
            return scalar.shown(value) if isinstance(scalar, Choice) and value in scalar.options else value or ""
        if isinstance(scalar, Hour):
            return "{:02}:{:02}".format(*divmod(round(60 * value), 60))
        if scalar.name in ("month", "first_month", "last_month"):
            return calendar.month_abbr[int(value)]
        if scalar.unit.startswith(FRACTION):
            return f"{100 * value:,.6g}%"
        if is_money(scalar) and value != round(value) and value == round(value, 2):
            return f"{value:,.2f}"
        return f"{value:,.0f}" if abs(value) >= 1e6 else f"{value:,.7g}"

    def heading(self, column: Scalar) -> str:
        unit = f"{self._currency} {self._unit(column)}" if is_money(column) else self._unit(column)
        return ", ".join(filter(None, [column.label, unit.strip()]))

    @property
    def _currency(self) -> str:
        return self._inputs.values.get("currency") or "$"

    def _unit(self, scalar: Scalar) -> str:
        unit = "" if scalar.unit == "once" or isinstance(scalar, Hour) else scalar.unit.removeprefix(FRACTION).strip()
        fuel = self._inputs.values.get("fuel_unit")
        return re.sub(r"unit of fuel|^fuel", lambda _: fuel, unit) if fuel else unit


def in_sentence(label: str) -> str:
    """A label with a small first letter, unless it opens with an abbreviation."""
    return label[0].lower() + label[1:] if label[1:2].islower() else label


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def is_money(scalar: Scalar) -> bool:
    return scalar.unit.startswith(_MONEY_UNITS) and scalar.name != _COUNTED_A_YEAR
