"""Cells to checked numbers, and results back to cells. No other module knows how cells arrive.

Annotate a worksheet function's argument with one of the kinds here, as in
``Annotated[float, Number(above=0)]``, and the function receives it converted and checked.
"""

import math
import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import chain
from numbers import Real
from typing import Any, ClassVar

import numpy as np

from storage_xl.core.units import Floats
from storage_xl.errors import InputError, suggestion

Rows = list[list[float | str]]

# COM hands over an error cell as 0x800A0000 plus Excel's code for it, read as a signed integer.
COM_ERRORS = {
    code - 0x7FF60000: text
    for code, text in {
        2000: "#NULL!",
        2007: "#DIV/0!",
        2015: "#VALUE!",
        2023: "#REF!",
        2029: "#NAME?",
        2036: "#NUM!",
        2042: "#N/A",
        2043: "#GETTING_DATA",
        2045: "#SPILL!",
        2046: "#CONNECT!",
        2047: "#BLOCKED!",
        2048: "#UNKNOWN!",
        2049: "#FIELD!",
        2050: "#CALC!",
        2051: "#BUSY!",
    }.items()
}
# Far beyond any real quantity, and small enough that no sum or product of inputs overflows.
_LARGEST = 1e60
# Likewise for what is divided by.
SMALLEST = 1e-60
TOO_SMALL = "That is too small to work with. Check its unit."
_LONGEST_CELL = 255  # characters that Excel takes in one element of an array
_ROW_TYPES = {list, tuple}


def is_blank(cells: Any) -> bool:
    """Whether an argument was left out, or refers only to empty cells."""
    if isinstance(cells, np.ndarray) and cells.dtype == object:
        cells = cells.tolist()
    if isinstance(cells, list | tuple):
        return all(map(is_blank, cells))
    return cells is None or (isinstance(cells, str) and not cells.strip())


def is_bare_zero(cells: Any) -> bool:
    """Excel's wrappers pass even one number as a row in a list."""
    while isinstance(cells, list | tuple) and len(cells) == 1:
        cells = cells[0]
    return type(cells) in (int, float) and cells == 0


def _flatten(cells: Any, name: str) -> tuple[Any, tuple[int, ...]]:
    """The cells in reading order, and their shape: () for a bare value, else (rows, columns)."""
    if hasattr(cells, "__array__"):
        # A masked array's list has None for each masked value, where its array shows what the mask hid.
        array = np.asarray(cells.tolist() if hasattr(cells, "filled") else cells)
        if array.ndim > 2:
            raise InputError(f"This has {array.ndim} dimensions. Give a row or a column.", name)
        flat: Any = array.ravel()
        if array.dtype.kind not in "fiu":
            # tolist would turn dates and durations into integers.
            flat = list(flat) if array.dtype.kind in "mM" else flat.tolist()
        return flat, (array.size, 1) if array.ndim == 1 else array.shape
    if isinstance(cells, str | bytes) or not isinstance(cells, Sequence):
        return [cells], ()
    if not cells or not (type(cells[0]) in _ROW_TYPES or np.ndim(cells[0])):
        return list(cells), (len(cells), 1)
    if not set(map(type, cells)) <= _ROW_TYPES:
        cells = [list(row) if type(row) in _ROW_TYPES or np.ndim(row) else [row] for row in cells]
    if len(set(map(len, cells))) > 1:
        raise InputError("The rows are of different lengths. Give one row or one column.", name)
    return list(chain.from_iterable(cells)), (len(cells), len(cells[0]))


def _without_trailing_blanks(flat: Any) -> Any:
    end = len(flat)
    # A reference to a whole column ends in a million empty cells, so drop them a block at a time.
    while end > 4096 and isinstance(flat, list) and flat[end - 1] is None:
        if flat[end - 4096 : end].count(None) < 4096:
            break
        end -= 4096
    while end and is_blank(flat[end - 1]):
        end -= 1
    return flat[:end]


def _fault(cell: Any) -> str | None:
    """What a cell holds in place of a number, if it does."""
    if is_blank(cell):
        return "blank"
    if isinstance(cell, str):
        return f"the error {cell}" if cell.startswith("#") else f"the text {cell[:40]!r}"
    if isinstance(cell, bool | np.bool_):
        return str(bool(cell)).upper()
    if isinstance(cell, np.timedelta64) or not isinstance(cell, Real | Decimal):
        return f"a {type(cell).__name__}"
    cell = cell.item() if isinstance(cell, np.generic) else cell
    if cell.is_nan() if isinstance(cell, Decimal) else cell != cell:  # a signalling NaN cannot be compared
        return "an error or missing value (NaN)"
    if cell in COM_ERRORS:
        return f"the error {COM_ERRORS[int(cell)]}"
    return "too large" if abs(cell) > _LARGEST else None


def place(index: int, shape: tuple[int, ...]) -> str:
    """A message's subject: the cell at `index`, in reading order, of a range of `shape`."""
    if math.prod(shape) == 1:
        return "The value"
    if min(shape) == 1:
        return f"The value at position {index + 1}"
    return f"The value in row {index // shape[1] + 1}, column {index % shape[1] + 1}"


def _floats(flat: Any, shape: tuple[int, ...], name: str) -> Floats:
    if isinstance(flat, np.ndarray) or set(map(type, flat)) <= {float, int, np.float64}:
        try:
            values = np.array(flat, dtype=np.float64)
        except OverflowError:
            values = np.array([np.inf])
        # NaN fails both comparisons, and COM's errors lie below the first bound.
        if values.min() > max(COM_ERRORS) and values.max() <= _LARGEST:
            return values
    for index, cell in enumerate(flat):
        if fault := _fault(cell):
            mend = "It must be a number."
            if fault == "blank":
                mend = "Fill it in; only blanks after the last value are ignored."
            elif index == 0 and len(flat) > 1 and fault.startswith("the text"):
                mend = "It must be a number; leave a heading out of the range."
            raise InputError(f"{place(index, shape)} is {fault}. {mend}", name)
    return np.array(flat, dtype=np.float64)


def _wrong_shape(shape: tuple[int, ...], wanted: str, name: str) -> InputError:
    rows, columns = shape or (1, 1)
    size = f"{rows:,} row{'s' * (rows != 1)} and {columns:,} column{'s' * (columns != 1)}"
    return InputError(f"This range has {size}. Give {wanted}.", name)


def _row_or_column(cells: Any, name: str) -> tuple[Any, tuple[int, ...]]:
    flat, shape = _flatten(cells, name)
    if shape and min(shape) > 1:
        raise _wrong_shape(shape, "one row or one column", name)
    return _without_trailing_blanks(flat), shape


def _single(cells: Any, name: str) -> Any:
    flat, _ = _flatten(cells, name)
    if len(flat) != 1:
        raise InputError(f"This takes one value, and {len(flat):,} cells were given.", name)
    return flat[0]


@dataclass(frozen=True)
class Kind:
    """How an argument is read. `is_range` tells a host that it may be more than one cell."""

    is_range: ClassVar[bool] = False

    def read(self, cells: Any, name: str) -> Any:
        raise NotImplementedError


@dataclass(frozen=True)
class Number(Kind):
    """One number within bounds, as a float."""

    above: float | None = None
    at_least: float | None = None
    at_most: float | None = None

    def read(self, cells: Any, name: str) -> Any:
        return float(self._checked([_single(cells, name)], (), name)[0])

    def _checked(self, flat: Any, shape: tuple[int, ...], name: str) -> Floats:
        if not len(flat):
            raise InputError("No values were given. Give at least one number.", name)
        values = _floats(flat, shape, name)
        for bound, words, breaks in (
            (self.above, "above", np.less_equal),
            (self.at_least, "at least", np.less),
            (self.at_most, "at most", np.greater),
        ):
            if bound is not None and (broken := breaks(values, bound)).any():
                index = int(broken.argmax())
                message = f"{place(index, shape)} is {values[index]:.10g}. It must be {words} {bound:g}."
                if bound <= 1 < values[index] <= 100 * bound:
                    message += f" For {values[index]:g}%, give {values[index] / 100:g}."
                raise InputError(message, name)
        if self.above == 0 and values.min() < SMALLEST:
            raise InputError(f"{place(int(values.argmin()), shape)} is {values.min():.3g}. {TOO_SMALL}", name)
        return values


@dataclass(frozen=True)
class Series(Number):
    """A row or a column of numbers, as a flat array. Blanks after the last value are dropped."""

    is_range: ClassVar[bool] = True

    def read(self, cells: Any, name: str) -> Any:
        return self._checked(*_row_or_column(cells, name), name)


@dataclass(frozen=True)
class Numbers(Number):
    """One number or a range of any shape, as an array of that shape, so that a result can mirror it."""

    is_range: ClassVar[bool] = True

    def read(self, cells: Any, name: str) -> Any:
        flat, shape = _flatten(cells, name)
        kept = len(_without_trailing_blanks(flat))
        if not shape:
            return self._checked(flat, shape, name).reshape(())
        if shape[0] == 1:
            return self._checked(flat[:kept], shape, name).reshape(1, -1)
        whole_rows = -(-kept // shape[1]) * shape[1] if kept else 0
        return self._checked(flat[:whole_rows], shape, name).reshape(-1, shape[1])


@dataclass(frozen=True)
class Alternatives(Numbers):
    """Numbers that are each a question of their own, so that one can fail and the others be answered."""

    def apart(self, cells: Any, name: str) -> np.ndarray:
        """The cells unchecked, in the shape that `read` gives."""
        flat, shape = _flatten(cells, name)
        objects = np.fromiter(flat, dtype=object, count=len(flat))
        if not shape:
            return objects.reshape(())
        kept = len(_without_trailing_blanks(flat))
        if shape[0] == 1:
            return objects[:kept].reshape(1, -1)
        return objects.reshape(shape)[: -(-kept // shape[1])]


@dataclass(frozen=True)
class Flag(Kind):
    """TRUE or FALSE. Calc sends them as 1 and 0."""

    def read(self, cells: Any, name: str) -> Any:
        cell = _single(cells, name)
        if isinstance(cell, str) and cell.strip().upper() in ("TRUE", "FALSE"):
            return cell.strip().upper() == "TRUE"
        if (isinstance(cell, bool | np.bool_) or not _fault(cell)) and cell in (0, 1):
            return bool(cell)
        raise InputError(f"The value is {_fault(cell) or cell}. It must be TRUE or FALSE.", name)


@dataclass(frozen=True)
class Choice(Kind):
    """One of a few words. Case does not matter, nor whether spaces, hyphens or underscores part them."""

    options: tuple[str, ...]

    def read(self, cells: Any, name: str) -> Any:
        cell = _single(cells, name)
        word = "_".join(str(cell).lower().replace("-", " ").split())
        if word in self.options:
            return word
        raise InputError(
            f"The value is {_fault(cell) or cell}. It must be one of {', '.join(self.options)}."
            + suggestion(word, self.options),
            name,
        )


@dataclass(frozen=True)
class Words(Kind):
    """One text, or a row or a column of them, as an array of that shape, so that a result can mirror it."""

    is_range: ClassVar[bool] = True

    def read(self, cells: Any, name: str) -> Any:
        flat, shape = _row_or_column(cells, name)
        for index, cell in enumerate(flat):
            if is_blank(cell) or not isinstance(cell, str):
                raise InputError(f"{place(index, shape)} is {_fault(cell) or cell}. It must be a name.", name)
        words = np.array(flat, dtype=object)
        if not shape:
            return words.reshape(())
        return words.reshape(1, -1) if shape[0] == 1 else words.reshape(-1, 1)


@dataclass(frozen=True)
class Pairs(Kind):
    """Two columns or two rows of any cells, or a dict, as a list of rows."""

    is_range: ClassVar[bool] = True

    def read(self, cells: Any, name: str) -> Any:
        if isinstance(cells, Mapping):
            return [list(pair) for pair in cells.items()]
        flat, shape = _flatten(cells, name)
        if 2 not in shape:
            raise _wrong_shape(shape, "two columns or two rows: names, then values", name)
        return [list(flat[start : start + shape[1]]) for start in range(0, len(flat), shape[1])]


@dataclass(frozen=True)
class ZeroIsBlank(Kind):
    """A range of another kind, or None for a bare 0, which is how Calc passes a skipped argument."""

    kind: Kind
    is_range: ClassVar[bool] = True

    def read(self, cells: Any, name: str) -> Any:
        return None if is_bare_zero(cells) else self.kind.read(cells, name)


def require_equal_lengths(**series: Floats) -> None:
    """Refuse series that do not pair up value for value."""
    (first_name, first), *others = series.items()
    for name, values in others:
        if values.size != first.size:
            raise InputError(
                f"The lengths differ: {first_name} has {first.size:,} and {name} has {values.size:,} values. "
                "Give ranges of the same length.",
                name,
            )


def failed_cell(error: InputError) -> str:
    """Stands for one answer of several. It is text, since a host takes an error value only for a whole result."""
    return textwrap.shorten(f"#N/A {error}", _LONGEST_CELL, placeholder=" …")


def to_cells(result: Any) -> float | str | Rows:
    """A function's result as plain values: a flat array becomes a column."""
    if isinstance(result, str):
        return result
    if isinstance(result, list):
        return [[cell if isinstance(cell, str) else _finite(cell).item() for cell in row] for row in result]
    values = _finite(result)
    return (values.reshape(-1, 1) if values.ndim == 1 else values).tolist()


def _finite(result: Any) -> Floats:
    values = np.asarray(result, dtype=np.float64)
    if not np.isfinite(values).all():
        raise InputError("The result is too large to be a number. Check the sizes and units of the inputs.")
    return values + 0.0  # -0.0 becomes 0.0
