"""Inputs that fill a sheet of their own: tables and time series."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from storage_xl.declare.needs import Need
from storage_xl.declare.picks import picks_for
from storage_xl.declare.scalars import Scalar
from storage_xl.errors import InputError


class Worked(NamedTuple):
    """A column that a table's sheet works out, with its total.

    `formula` names the row's cells in braces. It is plain arithmetic, so that it also works on whole columns: the total
    then counts a row that was inserted without its formula.
    """

    label: str
    unit: str
    formula: str
    value: Callable[[Mapping[str, Any]], float]


@dataclass(frozen=True)
class Table:
    """Rows that the user adds and edits. Checked, it is a list of dicts keyed by column name.

    A column left out of a row takes the column's default.
    """

    name: str
    label: str
    sheet: str
    help: str
    columns: tuple[Scalar, ...]
    default: tuple[dict[str, Any], ...] = ()
    least_rows: int = 0
    unique: str | None = None
    row: type | None = None  # the record of one row
    needs: tuple[Need, ...] = ()
    worked: Worked | None = None

    @property
    def is_by_month(self) -> bool:
        """Its sheet then has the twelve months filled in, and a row with nothing but its month is no row."""
        return self.columns[0].name == "month"


@dataclass(frozen=True)
class Preset:
    """The input `choice` picks a row of `table` by its column `key`. The row fills those of its inputs not typed.

    With the option `own`, or a blank, they keep their defaults.
    """

    choice: str
    table: str
    key: str
    own: str
    defaults: Mapping[str, Any]

    @property
    def inputs(self) -> tuple[str, ...]:
        return tuple(self.defaults)

    def figures(self, chosen: str | None, rows: Sequence[Mapping[str, Any]]) -> dict[str, Any]:
        if chosen in (self.own, None):
            return dict(self.defaults)
        row = next((row for row in rows if row[self.key] == chosen), None)
        if row is None:
            message = f"The table {self.table} has no row for {chosen}. Put it back, or choose {self.own}."
            raise InputError(message, self.choice)
        return {name: row[name] for name in self.defaults}


@dataclass(frozen=True)
class Series:
    """Values through time. Checked, it is a pandas Series, or None when not given.

    `quantity` is one of the reader's; "weather" and "columns" (any named profiles) give a DataFrame.
    `example` makes the default.
    """

    name: str
    label: str
    quantity: str
    unit: str
    help: str
    example: Callable[[], Any] | None = None
    minimum: float | None = 0.0
    maximum: float | None = None
    needs: tuple[Need, ...] = ()


@dataclass(frozen=True)
class DataSheet:
    """A sheet that holds one of `sources`: giving one replaces the others.

    With a `prefix`, the sheet also takes raw downloads, and gains inputs that pick their column, unit and so on.
    """

    sheet: str
    help: str
    sources: tuple[Series, ...]
    prefix: str | None = None

    @cached_property
    def picks(self) -> dict[str, Scalar]:
        """The inputs that settle an ambiguous download, by the reader's argument."""
        quantities = {source.quantity for source in self.sources}
        return {} if self.prefix is None else picks_for(self.prefix, self.sheet, quantities)
