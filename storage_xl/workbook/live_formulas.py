"""Spreadsheet formulas that know their own results, so that a sheet is right in a reader that does not recalculate.

Arithmetic on an Expression gives both the formula's text and its value. A LiveCell is an Expression that has a place
on the sheet; until the sheet is laid out, formulas refer to it by a mark. Only functions that Excel and Calc share are
used.

Example:
    >>> price = LiveCell(2.5)
    >>> cost = (1 + price) * 4
    >>> with_addresses(cost.text, {price.number: "B2"}), float(cost.value)
    ('(1+B2)*4', 14.0)
"""

import operator
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import reduce
from itertools import count
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from storage_xl.core import finance

MONEY = '#,##0;-#,##0;"-"'
Operand: TypeAlias = "Expression | float | str"
_COMPARISON, _SUM, _PRODUCT, _POWER, _ATOM = range(5)
_MARK = re.compile(r"\0(\$?)(\d+)\0")
_cell_numbers = count()


def _operator(sign: str, rank: int, apply: Callable[[Any, Any], Any]) -> Callable[[Operand, Operand], "Expression"]:
    def joined(first: Operand, second: Operand) -> "Expression":
        left, right = expression(first), expression(second)
        text = left.within(rank + (rank == _POWER)) + sign + right.within(rank + 1)
        # Both branches of an IF are worked out here, and the one not taken may divide by zero.
        with np.errstate(all="ignore"):
            return Expression(text, apply(left.value, right.value), rank)

    return joined


def _swapped(joined: Callable[[Operand, Operand], "Expression"]) -> Callable[[Operand, Operand], "Expression"]:
    return lambda first, second: joined(second, first)


class Expression:
    """A part of a formula. Its value is a number, a text, or an array for a range of cells."""

    def __init__(self, text: str, value: Any, rank: int = _ATOM) -> None:
        self.text, self.rank = text, rank
        self.value: Any = value if isinstance(value, str) else np.asarray(value, dtype=float)[()]

    def within(self, rank: int) -> str:
        return self.text if self.rank >= rank else f"({self.text})"

    __add__ = _operator("+", _SUM, operator.add)
    __sub__ = _operator("-", _SUM, operator.sub)
    __mul__ = _operator("*", _PRODUCT, operator.mul)
    __truediv__ = _operator("/", _PRODUCT, operator.truediv)
    __pow__ = _operator("^", _POWER, operator.pow)
    __radd__, __rsub__, __rmul__, __rtruediv__ = map(_swapped, (__add__, __sub__, __mul__, __truediv__))
    __lt__ = _operator("<", _COMPARISON, operator.lt)
    __le__ = _operator("<=", _COMPARISON, operator.le)
    __gt__ = _operator(">", _COMPARISON, operator.gt)
    __ge__ = _operator(">=", _COMPARISON, operator.ge)
    equals = _operator("=", _COMPARISON, operator.eq)

    def __neg__(self) -> "Expression":
        return Expression(f"-{self.within(_ATOM)}", -self.value, _SUM)


def expression(operand: Operand) -> Expression:
    if isinstance(operand, Expression):
        return operand
    if isinstance(operand, str):
        return Expression('"{}"'.format(operand.replace('"', '""')), str(operand))
    return Expression(f"{operand:.15G}", operand, _ATOM if operand >= 0 else _SUM)


class LiveCell(Expression):
    """Holds a formula or a plain value. References to it are absolute, unless it is one of a column."""

    def __init__(self, content: Operand, format: str = MONEY, *, in_column: bool = False) -> None:
        self.content, self.format, self.number = content, format, next(_cell_numbers)
        super().__init__(f"\0{'' if in_column else '$'}{self.number}\0", expression(content).value)

    @property
    def shown(self) -> float | str:
        return self.value if isinstance(self.value, str) else float(self.value)


def span(cells: Sequence[LiveCell]) -> Expression:
    """The range of cells that stand one below another. Text counts as 0."""
    values = [0.0 if isinstance(cell.value, str) else cell.value for cell in cells]
    return Expression(f"\0${cells[0].number}\0:\0${cells[-1].number}\0", values)


def with_addresses(text: str, addresses: Mapping[int, str]) -> str:
    """`addresses` are such as B2, by the cell's number."""

    def found(mark: re.Match[str]) -> str:
        place = addresses[int(mark[2])]
        letters = place.rstrip("0123456789")
        return f"${letters}${place[len(letters) :]}" if mark[1] else place

    return _MARK.sub(found, text)


def written(template: str, value: Any, **parts: Expression) -> Expression:
    """A formula given whole, for one whose value is worked out in another way."""
    return Expression(
        template.format_map({name: each.within(_ATOM) for name, each in parts.items()}), value, _COMPARISON
    )


def _function(name: str, apply: Callable[..., Any]) -> Callable[..., Expression]:
    def called(*operands: Operand) -> Expression:
        terms = list(map(expression, operands))
        with np.errstate(all="ignore"):
            return Expression(
                f"{name}({','.join(each.text for each in terms)})", apply(*(each.value for each in terms))
            )

    return called


IF = _function("IF", lambda condition, then, otherwise: then if condition else otherwise)
AND = _function("AND", lambda *conditions: all(conditions))
ABS = _function("ABS", abs)
MAX = _function("MAX", max)
MIN = _function("MIN", min)
SUM = _function("SUM", np.sum)
SUMPRODUCT = _function("SUMPRODUCT", np.sum)
NPV = _function("NPV", lambda rate, flows: finance.npv(rate, np.r_[0.0, flows]))
PV = _function("PV", lambda rate, years, payment: -payment * finance.annuity_factor(rate, years))
PMT = _function("PMT", lambda rate, years, principal: -principal / finance.annuity_factor(rate, years))


def total(terms: Iterable[Expression]) -> Expression:
    listed = list(terms)
    return reduce(operator.add, listed) if listed else expression(0)


class YearlyColumn:
    """A cell for each year, from 0."""

    def __init__(self, heading: str, cells: Sequence[LiveCell]) -> None:
        self.heading, self.cells = heading, cells
        self.all, self.later, self.earlier = span(cells), span(cells[1:]), span(cells[:-1])

    def __getitem__(self, year: int) -> LiveCell:
        return self.cells[year]

    def __iter__(self) -> Iterator[LiveCell]:
        return iter(self.cells)

    @property
    def is_used(self) -> bool:
        return bool(self.all.value.any())

    def npv(self, rate: Expression) -> Expression:
        return self.cells[0] + NPV(rate, self.later)


class LabelledCell(NamedTuple):
    """A labelled cell."""

    label: str
    cell: LiveCell
    unit: str = ""
    remark: str = ""


class Listing(NamedTuple):
    """A table whose rows are not years."""

    headings: Sequence[str]
    rows: Sequence[Sequence[LiveCell | str | None]]


class Workings:
    """Keeps all that is made, under its topic, so that what the sheet does not show elsewhere still finds a place."""

    def __init__(self, project_years: int) -> None:
        self.years = range(project_years + 1)
        self.topics: dict[str, list[LabelledCell | YearlyColumn | Listing]] = {}
        self.topic = ""

    def keep(self, made: LabelledCell | YearlyColumn | Listing) -> None:
        self.topics.setdefault(self.topic, []).append(made)

    def cell(self, label: str, content: Operand, format: str = MONEY, unit: str = "") -> LiveCell:
        cell = LiveCell(content, format)
        self.keep(LabelledCell(label, cell, unit))
        return cell

    def column(self, heading: str, content: Callable[[int], Operand], format: str = MONEY) -> YearlyColumn:
        """`content` gives each year's cell."""
        return self._kept(heading, [LiveCell(content(year), format, in_column=True) for year in self.years])

    def numbers(self, heading: str, values: np.ndarray, format: str = MONEY) -> YearlyColumn:
        return self.column(heading, lambda year: float(values[year]) + 0.0, format)

    def running(self, heading: str, first: Operand, following: Callable[[LiveCell, int], Operand]) -> YearlyColumn:
        """`following` gives a year's cell from the one above it."""
        cells = [LiveCell(first, in_column=True)]
        for year in self.years[1:]:
            cells.append(LiveCell(following(cells[-1], year), in_column=True))
        return self._kept(heading, cells)

    def _kept(self, heading: str, cells: Sequence[LiveCell]) -> YearlyColumn:
        column = YearlyColumn(heading, cells)
        self.keep(column)
        return column
