"""Rows of cells, from a sheet or from lines of text."""

import csv
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import repeat
from typing import Any

from storage_xl.series.source import Place

_CHUNK_ROWS = 4000
# White space parts fields, but not a date from its time nor a name from its unit.
SPACED_FIELD = re.compile(
    r'"[^"]*"|\S*\d[-/.]\d+[-/.]\d+ +\d+:\d\S*(?: [AP]M)?|[^ \t]+(?: [(\[][^)\]]*[)\]])?', re.IGNORECASE
)
COMMENT = re.compile(r'"?(#(?![A-Z][A-Z/0_]+[!?]?(\W|$))|//|%|!)')  # but not an error such as #N/A
ONE_COLUMN = "\n"


@dataclass(frozen=True)
class RawRows:
    """Rows of cells or, with a delimiter, lines of text that are split only when asked for."""

    rows: Sequence[Any]
    place: Place
    delimiter: str | None = None
    header_row: int | None = None  # where the format itself tells it
    document: Any = None  # the JSON or XML that the rows came from

    def __len__(self) -> int:
        return len(self.rows)

    @cached_property
    def head(self) -> dict[int, list[Any]]:
        """The first rows that hold anything, by number."""
        return {number: row for number in range(min(len(self), 40)) if (row := self.row(number))}

    @cached_property
    def end(self) -> int:
        """The number of the row after the last that holds anything."""
        return next((number for number in range(len(self), 0, -1) if self.row(number - 1)), 0)

    def row(self, number: int) -> list[Any]:
        """A row's cells, trimmed, with "" for a blank and none after its last value."""
        raw = self.rows[number] if self.delimiter is None else self._split(self.rows[number])
        cells = [cell.strip() if isinstance(cell, str) else "" if cell is None else cell for cell in raw]
        while cells and cells[-1] == "":
            cells.pop()
        return cells

    def is_comment(self, number: int) -> bool:
        row = self.row(number)
        return bool(row) and isinstance(row[0], str) and COMMENT.match(row[0]) is not None

    def text(self, number: int) -> str:
        return self.rows[number] if self.delimiter else ",".join(map(str, self.row(number)))

    def columns(self, numbers: Sequence[int], start: int, stop: int) -> list[list[Any]]:
        """Whole columns, untrimmed. Works in chunks, so that a wide file costs only the columns asked for."""
        found: list[list[Any]] = [[] for _ in numbers]
        for first in range(start, stop, _CHUNK_ROWS):
            rows = self.rows[first : min(first + _CHUNK_ROWS, stop)]
            if self.delimiter:
                even = self._split_even(rows, self.delimiter)
                if even is not None:
                    width = len(even) // len(rows)
                    for cells, number in zip(found, numbers, strict=True):
                        cells += even[number::width] if number < width else [""] * len(rows)
                    continue
                rows = [self._split(line) for line in rows]
            for cells, number in zip(found, numbers, strict=True):
                cells += [row[number] if number < len(row) else "" for row in rows]
        return found

    @staticmethod
    def _split_even(lines: Sequence[str], delimiter: str) -> list[str] | None:
        """All fields in one list, if each line has as many and none is quoted around a delimiter."""
        if delimiter == " " or len(set(map(str.count, lines, repeat(delimiter)))) > 1:
            return None
        text = delimiter.join(lines)
        if '"' not in text:
            return text.split(delimiter)
        if delimiter in "".join(text.split('"')[1::2]):
            return None
        return text.replace('"', "").split(delimiter)

    def _split(self, line: str) -> list[str]:
        if self.delimiter in (" ", ONE_COLUMN):
            fields = SPACED_FIELD.findall(line) if self.delimiter == " " else [line]
            return [field.strip().strip('"') for field in fields]
        if '"' not in line or len(line) > csv.field_size_limit():
            return line.split(self.delimiter)
        return next(csv.reader([line], delimiter=self.delimiter or ",", skipinitialspace=True))


def spread(start: int, stop: int, size: int) -> list[int]:
    """About `size` row numbers over a range, unevenly spaced so as not to fall on one hour of the day."""
    if stop - start <= size:
        return list(range(start, stop))
    return sorted({start + int((stop - start) * (k * 0.6180339887 % 1)) for k in range(size)})
