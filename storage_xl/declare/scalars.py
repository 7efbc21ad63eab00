"""Inputs that fill one cell, and the check of each."""

import math
import numbers
import re
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np

from storage_xl.declare.needs import Need
from storage_xl.errors import InputError, suggestion
from storage_xl.series import UNCALCULATED, is_blank

PLACEHOLDER = "Placeholder: use your own figure"
FRACTION = "fraction"
_LARGEST = 1e18  # products of a few such numbers stay finite
_CELL_ERROR = re.compile(r"#[A-Z/0_]+[!?]|#N/A|Err:\d+")
_DECIMAL_COMMA = re.compile(r"[-+]?(0,\d+|\d+,(\d{1,2}|\d{4,}))")
_PLAIN_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")
_TIME_OF_DAY = re.compile(r"(\d{1,2})(?:[:h]([0-5]\d)?(?::([0-5]\d))?)?\s*(?:([ap])\.?m\.?)?", re.IGNORECASE)
# As 16.30. Quarters of an hour, 16.25 and 16.75, stay the decimals that they look like.
_DOTTED_TIME = re.compile(r"(\d{1,2})[.,](?!25)([0-5]\d)(?=\s*(?:h|uhr|[ap]\.?m\.?)?$)(?:\s*(?:h|uhr))?", re.IGNORECASE)
_REAL = numbers.Real | Decimal


class Usual(NamedTuple):
    """Outside this range a number is allowed, but warned of, with the likely slip. Zero is never unusual."""

    low: float | None = None
    high: float | None = None
    slip_below: str = ""
    slip_above: str = ""


@dataclass(frozen=True)
class Scalar:
    """One cell. `blank` says what an empty cell means; without it the cell must be filled.

    `needs` say when it counts. If it was changed and one of them fails, the run warns that it had no effect.
    """

    name: str
    label: str
    default: Any = None
    help: str = ""
    unit: str = ""
    blank: str | None = None
    source: str = ""
    needs: tuple[Need, ...] = ()

    def check(self, value: Any) -> Any:
        """The clean value, or an InputError with the cause and the mend."""
        if is_blank(value):
            if self.blank is None:
                raise self._error(f"is blank. Enter {self.allowed()}.")
            return None
        if isinstance(value, str):
            value = value.strip()
            if value == UNCALCULATED:
                raise self._error(
                    "holds a formula that no spreadsheet has calculated yet. "
                    "Open the workbook in Excel or Calc and save it, or type the value."
                )
            if _CELL_ERROR.fullmatch(value):
                raise self._error(f"shows the error {value}. Mend its formula, or enter {self.allowed()}.")
        return self._convert(value)

    @property
    def explanation(self) -> str:
        return (self.help + ("" if self.blank is None else f" Blank: {self.blank}.")).strip()

    def allowed(self) -> str:
        """What may be entered, as a phrase."""
        raise NotImplementedError

    def _convert(self, value: Any) -> Any:
        raise NotImplementedError

    def _error(self, message: str) -> InputError:
        return InputError(f"{self.label} {message}", name=self.name)


@dataclass(frozen=True)
class Number(Scalar):
    """A number from `minimum` to `maximum`; `positive` also shuts out zero."""

    minimum: float | None = 0.0
    maximum: float | None = None
    positive: bool = False
    whole: bool = False
    usual: Usual | None = None

    def allowed(self) -> str:
        kind = "a whole number" if self.whole else "a number"
        if self.positive and not self.minimum:
            return f"{kind} above 0" + ("" if self.maximum is None else f", up to {self.maximum:g}")
        if self.minimum is None:
            return kind + ("" if self.maximum is None else f" up to {self.maximum:g}")
        if self.maximum is None:
            return f"{kind}, {self.minimum:g} or more"
        return f"{kind} from {self.minimum:g} to {self.maximum:g}"

    def doubt(self, number: float | None) -> str:
        """Why an allowed number looks like a slip, as the rest of a sentence about it; or nothing."""
        if not number or self.usual is None:
            return ""
        low, high, slip_below, slip_above = self.usual
        if low is not None and number < low:
            side, slip = f"below {low:,g}", slip_below
        elif high is not None and number > high:
            side, slip = f"above {high:,g}", slip_above
        else:
            return ""
        if self.unit.startswith(FRACTION):
            as_percent = f"For {number:g}% enter {number / 100:g}." if side.startswith("above") else ""
            return f"is {number:g}, which means {100 * number:g}%, and is seldom {side}. {slip or as_percent}".strip()
        return f"is {number:,g} {self.unit}".strip() + f", and is seldom {side}. {slip or 'Check it and its unit.'}"

    def _convert(self, value: Any) -> float:
        number = self._parse(value)
        if math.isfinite(number) and abs(number) >= _LARGEST and self.maximum is None:
            raise self._error(f"is {number:g}, but its size must be below {_LARGEST:g}. Check its unit.")
        if not self._within_range(number):
            as_percent = self.unit.startswith(FRACTION) and self._within_range(number / 100)
            hint = f" For {number:g}% enter {number / 100:g}." if as_percent else ""
            raise self._error(f"is {number:.12g}, but must be {self.allowed()}.{hint}")
        return int(number) if self.whole else number

    def _parse(self, value: Any) -> float:
        if isinstance(value, _REAL) and not isinstance(value, bool):
            return _as_float(value)
        if isinstance(value, date | time | timedelta):
            raise self._error(f"is the date or time {value}. Format the cell as General and enter {self.allowed()}.")
        if not isinstance(value, str):
            raise self._error(f"is {_shown(value)}, but must be {self.allowed()}.")
        percent = value.endswith("%") and self.unit.startswith(FRACTION)
        digits = (value[:-1].strip() if percent else value).replace("−", "-")
        if _DECIMAL_COMMA.fullmatch(digits):
            digits = digits.replace(",", ".")
        if not _PLAIN_NUMBER.fullmatch(digits):
            raise self._error(
                f"is the text {_shown(value)}. Enter {self.allowed()}, without units or thousands separators."
            )
        return float(digits) / 100 if percent else float(digits)

    def _within_range(self, number: float) -> bool:
        return (
            math.isfinite(number)
            and abs(number) < _LARGEST
            and (self.minimum is None or number >= self.minimum)
            and (self.maximum is None or number <= self.maximum)
            and not (self.positive and number <= 0)
            and not (self.whole and number != int(number))
        )


@dataclass(frozen=True)
class Hour(Number):
    """A time of day in hours from midnight, written as 18.5, 18:30 or 6:30 pm, or as the text 18.30."""

    unit: str = "hour"
    maximum: float | None = 24

    def allowed(self) -> str:
        return "an hour from 0 to 24, or a time such as 18:30"

    def _parse(self, value: Any) -> float:
        if isinstance(value, timedelta):
            return value.total_seconds() / 3600
        if isinstance(value, datetime) and value.year <= 1900:
            # A spreadsheet holds a time as a part of its day 0, and 24:00 as the start of day 1.
            if value.year == 1900 and value > datetime(1900, 1, 1):  # a plain number, in a cell formatted as a time
                return (value - datetime(1899, 12, 31)) / timedelta(days=1)
            return self._parse(value.time()) or 24.0 * (value.date() != date(1899, 12, 30))
        if isinstance(value, time):
            return round(value.hour * 3600 + value.minute * 60 + value.second + value.microsecond / 1e6) / 3600
        if isinstance(value, str) and (clock := _TIME_OF_DAY.fullmatch(_DOTTED_TIME.sub(r"\1:\2", value))):
            hours, minutes, seconds = (int(part or 0) for part in clock.groups()[:3])
            if clock[4] and hours <= 12:
                hours = hours % 12 + (12 if clock[4].lower() == "p" else 0)
            return hours + minutes / 60 + seconds / 3600
        return super()._parse(value)


@dataclass(frozen=True)
class AnyValue(Scalar):
    """A number or a word that stands for another input, and is checked as that one."""

    def allowed(self) -> str:
        return "a number or a word"

    def _convert(self, value: Any) -> float | str:
        if isinstance(value, bool | np.bool_):
            return "yes" if value else "no"
        if isinstance(value, str):
            return value
        if not isinstance(value, _REAL) or not math.isfinite(_as_float(value)):
            raise self._error(f"is {_shown(value)}, but must be {self.allowed()}.")
        return float(value)


def fraction(name: str, label: str, default: float | None, help: str, **options: Any) -> Number:
    """A share written as 0.9, never as 90."""
    return Number(name, label, default, help, **{"unit": FRACTION, "maximum": 1.0, **options})


@dataclass(frozen=True)
class Choice(Scalar):
    """One word of a list. Case, spaces and hyphens do not matter. `words` are how a sheet shows the options."""

    options: tuple[str, ...] = ()
    words: tuple[str, ...] = ()
    is_open: bool = False  # a sheet offers the options, but lets other words be typed

    def shown(self, option: str) -> str:
        """The option as a sheet shows it."""
        return self.words[self.options.index(option)] if self.words else option.replace("_", " ")

    def allowed(self) -> str:
        return "one of " + ", ".join(self.options)

    def _convert(self, value: Any) -> str:
        for option in self.options:
            if _spelling(str(value)) in (_spelling(option), _spelling(self.shown(option))):
                return option
        raise self._error(f"is {_shown(value)}, but must be {self.allowed()}.{suggestion(str(value), self.options)}")


@dataclass(frozen=True)
class Flag(Scalar):
    """Yes or no."""

    def allowed(self) -> str:
        return "yes or no"

    def _convert(self, value: Any) -> bool:
        if isinstance(value, _REAL | np.bool_) and value in (0, 1):
            return bool(value)
        word = str(value).lower()
        if word not in ("yes", "true", "1", "no", "false", "0"):
            raise self._error(f"is {_shown(value)}, but must be {self.allowed()}.")
        return word in ("yes", "true", "1")


@dataclass(frozen=True)
class Text(Scalar):
    """Free text, such as a name."""

    longest: int = 250

    def allowed(self) -> str:
        return f"text of up to {self.longest} characters"

    def _convert(self, value: Any) -> str:
        if isinstance(value, _REAL) and math.isfinite(_as_float(value)):
            return f"{float(value):.15g}"
        if not isinstance(value, str) or len(value) > self.longest:
            raise self._error(f"is {_shown(value)}, but must be {self.allowed()}.")
        return value


def _as_float(number: Any) -> float:
    try:
        return float(number)
    except (OverflowError, ValueError):  # a huge integer, or a Decimal's signalling NaN
        return math.inf


def _spelling(word: str) -> str:
    return re.sub(r"[\s_-]+", "_", word.lower()).replace("ize", "ise")


def _shown(value: Any) -> str:
    text = repr(value)
    return text if len(text) <= 60 else text[:57] + "..."
