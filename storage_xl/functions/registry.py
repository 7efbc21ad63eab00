"""The list of worksheet functions, from which every host's wrappers and the manual are generated.

A function is declared once. Each argument is annotated with a kind from `cells`. The docstring's first
paragraph is the summary, and its ``Parameters`` section gives each argument's help.
"""

import inspect
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps
from typing import Any, get_args, get_type_hints

import numpy as np

from storage_xl.errors import InputError
from storage_xl.functions.cells import Alternatives, Kind, Rows, failed_cell, is_bare_zero, is_blank, to_cells

WIZARD_LIMIT = 255  # characters that Excel's function wizard takes in one text
_SKIPPED_IN_CALC = 'Calc passes a skipped argument as 0: write "" in its place.'


@dataclass(frozen=True)
class Argument:
    name: str
    help: str
    optional: bool
    default: Any  # None where there is none, or where a blank has its own meaning
    kind: Kind

    @property
    def is_range(self) -> bool:
        return self.kind.is_range

    def read(self, cells: Any) -> Any:
        if is_blank(cells):
            if self.optional:
                return self.default
            raise InputError(f"This is blank, and it is needed. {self.help}", self.name)
        try:
            return self.kind.read(cells, self.name)
        except InputError as error:
            if self.optional and is_bare_zero(cells):
                raise InputError(f"{error.problems[0].message} {_SKIPPED_IN_CALC}", self.name) from None
            raise


@dataclass(frozen=True)
class WorksheetFunction:
    name: str
    summary: str
    function: Callable[..., Any]  # takes cells and returns cells
    arguments: tuple[Argument, ...]


REGISTRY: dict[str, WorksheetFunction] = {}
_last_failure = ""


def last_failure() -> str:
    return _last_failure


def record_failure(name: str, error: Exception) -> None:
    """Keep the reason for STORAGE_XL_ERROR(), since a cell can only show #VALUE!."""
    global _last_failure
    reason = str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
    _last_failure = f"{name}: {reason}"


def worksheet_function(calculate: Callable[..., Any]) -> Callable[..., Any]:
    """Register `calculate`, and wrap it so that it takes cells and returns cells."""
    name, signature = calculate.__name__, inspect.signature(calculate)
    summary, arguments = _describe(calculate)

    @wraps(calculate)
    def from_cells(*positional: Any, **named: Any) -> Any:
        try:
            given = signature.bind(*positional, **named).arguments
            # to_cells refuses whatever overflowed.
            with np.errstate(all="ignore"):
                return _answer(name, calculate, arguments, [given.get(each.name) for each in arguments])
        except Exception as error:
            record_failure(name, error)
            raise

    # Callers pass cells, not the converted types that the annotations describe.
    from_cells.__signature__ = inspect.Signature(  # type: ignore[attr-defined]
        [each.replace(annotation=each.empty) for each in signature.parameters.values()]
    )
    REGISTRY[name] = WorksheetFunction(name, summary, from_cells, arguments)
    return from_cells


def _answer(name: str, calculate: Callable[..., Any], arguments: tuple[Argument, ...], cells: list[Any]) -> Any:
    try:
        return to_cells(calculate(*(argument.read(given) for argument, given in zip(arguments, cells, strict=True))))
    except InputError:
        if (rows := _one_by_one(name, calculate, arguments, cells)) is None:
            raise
        return rows


def _one_by_one(
    name: str, calculate: Callable[..., Any], arguments: tuple[Argument, ...], cells: list[Any]
) -> Rows | None:
    """An answer or a reason for each element of the ranges of alternatives. None if there is no answer at all."""
    kinds = {n: each.kind for n, each in enumerate(arguments) if isinstance(each.kind, Alternatives)}
    try:
        ranges = np.broadcast_arrays(*(kind.apart(cells[n], arguments[n].name) for n, kind in kinds.items()))
        if not ranges or ranges[0].size < 2:
            return None
        values = [None if n in kinds else each.read(cells[n]) for n, each in enumerate(arguments)]
    except ValueError:  # an InputError, or ranges that do not pair up
        return None
    answers, failures = np.empty(ranges[0].shape, dtype=object), []
    for index in np.ndindex(answers.shape):
        try:
            for n, given in zip(kinds, ranges, strict=True):
                values[n] = arguments[n].read(given[index])
            answers[index] = np.ravel(to_cells(calculate(*values))).item()
        except InputError as error:
            answers[index] = failed_cell(error)
            failures.append(error)
    if len(failures) == answers.size:
        return None
    for error_of_cell in failures[:1]:
        record_failure(name, error_of_cell)
    rows: Rows = answers.tolist()
    return rows


def _describe(calculate: Callable[..., Any]) -> tuple[str, tuple[Argument, ...]]:
    head, _, listed = (inspect.getdoc(calculate) or "").partition("\nParameters\n----------\n")
    summary = " ".join(head.split("\n\n")[0].split())
    _, *parts = re.split(r"^(\w+) : .*", listed.split("\n\n")[0], flags=re.MULTILINE)
    helps = {name: " ".join(text.split()) for name, text in zip(parts[::2], parts[1::2], strict=True)}
    parameters = inspect.signature(calculate).parameters
    # python -OO strips docstrings; the functions still work, without help.
    if calculate.__doc__ is not None and list(helps) != list(parameters):
        raise TypeError(f"{calculate.__name__} must describe {list(parameters)} under Parameters, in that order")
    if any(len(text) > WIZARD_LIMIT for text in (summary, *helps.values())):
        raise TypeError(f"{calculate.__name__} has a text of more than {WIZARD_LIMIT} characters")
    hints = get_type_hints(calculate, include_extras=True)
    arguments = []
    for name, parameter in parameters.items():
        kinds = [extra for extra in get_args(hints.get(name)) if isinstance(extra, Kind)]
        if not kinds:
            raise TypeError(f"{calculate.__name__} must annotate {name} with a kind from cells")
        optional = parameter.default is not parameter.empty
        default = parameter.default if optional else None
        arguments.append(Argument(name, helps.get(name, ""), optional, default, kinds[0]))
    return summary, tuple(arguments)
