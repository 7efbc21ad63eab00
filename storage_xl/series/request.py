"""What the user asked of a reading, and the record of what was done."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

from storage_xl.errors import InputError
from storage_xl.series.clock.summer_time import zone_named

Pairs = Mapping[str, Any] | str | None

DEFAULT_HINTS = {
    "column": "name it with column= (--column on the command line)",
    "unit": "give it with unit= (--unit on the command line)",
    "sheet": "name it with sheet= (--sheet on the command line)",
    "rows": "give rows= (--rows on the command line)",
    "columns": "give columns= (--columns on the command line)",
    "date_order": "give date_order=",
    "step_hours": "give step_hours=",
    "stamps": 'give stamps="start" or "end"',
    "time_zone": "give time_zone=",
    "values": 'give values="interval" or "running_total"',
    "blanks": 'give blanks="gap" or "zero"',
}
OPTIONS = {"stamps": ("start", "end"), "values": ("interval", "running_total"), "blanks": ("gap", "zero")}


class Question(InputError):
    """The file leaves something open, which the user can settle without editing it."""

    @classmethod
    def of(cls, error: InputError) -> "Question":
        question = cls(str(error))
        question.problems = error.problems
        return question


@dataclass
class Log:
    """What was done to the data, and what the user should check."""

    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


@dataclass
class Request:
    """The user's choices for one reading, and the words for making them in the host at hand."""

    column: str | None = None
    unit: str | None = None
    step_hours: float | None = None
    date_order: str | None = None
    hints: dict[str, str] | None = None
    height_m: float | None = None  # of several wind speeds, read that nearest this height
    wants: Literal["load", "output", "export", "price"] | None = None  # if the caller does not say, a load is likeliest
    sheet: str | None = None
    rows: Pairs = None  # by heading, the value that a row must have
    columns: Pairs = None  # of weather, the heading for each of pvlib's names
    is_one_of_several: bool = False
    stamps: str | None = None
    time_zone: str | None = None
    values: str | None = None
    blanks: str | None = None

    def __post_init__(self) -> None:
        self.column, self.unit = _as_text(self.column), _as_text(self.unit)
        self.sheet, self.date_order = _as_text(self.sheet), _as_text(self.date_order)
        self.row_values = _as_pairs(self.rows, "rows", "Direction=Import")
        self.weather_headings = _as_pairs(self.columns, "columns", "ghi=Global; temp_air=Air")
        self.stamps, self.values = _option(self.stamps, "stamps"), _option(self.values, "values")
        self.blanks, self.time_zone = _option(self.blanks, "blanks"), _as_text(self.time_zone)
        self.zone = zone_named(self.time_zone) if self.time_zone else None
        if self.step_hours is not None:
            step_seconds(self.step_hours)

    def hint(self, choice: str) -> str:
        return (self.hints or {}).get(choice, DEFAULT_HINTS[choice])

    @property
    def hourly_warning(self) -> str:
        return f"The rows have no times, so each is taken as one hour. If not, {self.hint('step_hours')}."


def _as_text(choice: Any) -> str | None:
    """A choice as typed in a cell, where 2 arrives as 2.0. A list stands for its items added up."""
    if isinstance(choice, list | tuple):
        return "+".join(_as_text(item) or "" for item in choice) or None
    if isinstance(choice, float) and choice.is_integer():
        choice = int(choice)
    return None if choice is None else str(choice).strip() or None


def _option(choice: Any, name: str) -> str | None:
    text = _as_text(choice)
    option = text and text.lower().replace(" ", "_").replace("-", "_")
    if option and option not in OPTIONS[name]:
        raise InputError(f'"{text}" is not understood. Give {" or ".join(OPTIONS[name])}.', name)
    return option


def _as_pairs(given: Pairs, name: str, example: str) -> dict[str, str]:
    """A mapping, or its text as a cell holds it."""
    if isinstance(given, Mapping):
        pairs = [(_as_text(key), _as_text(value)) for key, value in given.items()]
    else:
        items = [item.partition("=") for item in (_as_text(given) or "").split(";") if item.strip()]
        pairs = [(_as_text(key), _as_text(value)) for key, _, value in items]
    complete = {key: value for key, value in pairs if key and value}
    if len(complete) < len(pairs):
        raise InputError(f"{given!r} is not understood. Give each name once, with its value, as in {example}.", name)
    return complete


def step_seconds(step_hours: Any) -> int:
    """A step in whole seconds, so that a typed 0.0833 is five minutes."""
    is_number = isinstance(step_hours, int | float | np.number) and not isinstance(step_hours, bool)
    if not is_number or not 1 / 3600 <= step_hours <= 8784:
        raise InputError(
            f"{step_hours!r} is not a time step. Give a number of hours above 0, such as 1 or 0.25.",
            name="step_hours",
        )
    minutes = float(step_hours) * 60
    return round(minutes) * 60 if abs(minutes - round(minutes)) < 0.005 * min(minutes, 10) else round(minutes * 60)
