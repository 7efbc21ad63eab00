"""How a provider is described, and what a file says of itself: who made it, where, and on which clock."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal

from storage_xl.series.clock.days import Convention
from storage_xl.series.files.loading import refuse_rows
from storage_xl.series.files.raw_rows import RawRows
from storage_xl.series.phrases import fold
from storage_xl.series.tables.finding import HEAD_ROWS
from storage_xl.series.tables.numbers import first_number
from storage_xl.series.tables.stated_facts import StatedFacts, is_credit, is_possible, stated_facts
from storage_xl.series.tables.table import Column, Table, make_table
from storage_xl.series.tables.units import unit_asked, unit_in, unit_named

Holding = Literal["weather", "output", "load", "price"]
_STATED_MARK = re.compile(r"\b(?:no[ -]?data|missing|fill)(?: data| values?)*(?: is| are| as|[ :=])*(-\d+(?:\.\d+)?)")
_COLDEST_C = -90


@dataclass(frozen=True)
class Provider:
    """One known export. Headings are given as patterns, to match the whole heading in lower case."""

    name: str | None
    recognises: Callable[["Export"], object] | None = None  # for a table that the general rules can find
    own_layout: Callable[[RawRows], "Export | None"] | None = None  # for one that they cannot
    amend: Callable[["Export"], None] | None = None  # whatever the fields below cannot say
    holds: Holding | None = None
    stamps: Convention | None = None
    date_order: str | None = None
    utc_offset_hours: float | None = None
    wall_clock: str | None = None  # the zone whose summer time its stamps follow
    wind_height_m: float | None = None  # where a heading gives none
    main_columns: tuple[str, ...] = ()  # what `read_series` takes unasked, the surest first
    units: Mapping[str, str] = field(default_factory=dict)  # where a heading gives none
    roles: Mapping[str, str] = field(default_factory=dict)  # pvlib's name for a heading
    snow_unit: str = ""  # where a heading gives none


UNKNOWN = Provider(None)


@dataclass
class Export:
    """A table, the rows above it, and the facts of its site and clock."""

    table: Table
    above: list[list[Any]] = field(default_factory=list)
    facts: StatedFacts = field(default_factory=StatedFacts)
    provider: Provider = UNKNOWN
    stamps: Convention | None = None

    @classmethod
    def with_stated_facts(cls, table: Table) -> "Export":
        top = table.start if table.header_row is None else table.header_row
        above = [row for row in map(table.raw.row, range(min(top, HEAD_ROWS))) if row]
        return cls(table, above, stated_facts(above))

    @classmethod
    def rearranged(
        cls, raw: RawRows, headings: list[str], rows: list[list[Any]], source_rows: list[int]
    ) -> "Export | None":
        """A plain table made from rows of another shape. `source_rows` are the original row for each."""
        if not rows:
            return None
        place = replace(raw.place, source_rows=(source_rows[0], *source_rows))
        refuse_rows(len(rows), place)
        return cls(make_table(RawRows([headings, *rows], place), 1, len(rows) + 1, 0, headings))

    @cached_property
    def text(self) -> str:
        """What stands above the table, in lower case, with commas between cells."""
        return fold("\n".join(",".join(map(str, row)) for row in self.above if not is_credit(row)))

    def headed(self, pattern: str) -> list[Column]:
        """The columns whose whole heading, in lower case, matches."""
        return [column for column in self.table.columns if re.fullmatch(pattern, fold(column.name))]

    def take_facts(self, cells: Sequence[Any], *keys: str) -> None:
        """Facts that are known by their position alone."""
        for key, number in zip(keys, map(first_number, cells), strict=False):
            if number is not None and is_possible(key, number):
                setattr(self.facts, key, number)

    def take_units(self, pattern: str) -> None:
        """Units that the text above states. `pattern` has {} for a heading, and a group for its unit."""
        for column in self.table.columns:
            stated = re.search(pattern.format(re.escape(fold(column.name))), self.text, re.MULTILINE)
            if stated and column.unit is None:
                column.unit = unit_named(stated[1]) or unit_in(f"({stated[1]})")

    def take_usual_units(self, units: Mapping[str, str]) -> None:
        for pattern, unit in units.items():
            for column in self.headed(pattern):
                column.unit = column.unit or unit_asked(unit)

    def take_roles(self, roles: Mapping[str, str]) -> None:
        for pattern, role in roles.items():
            for column in self.headed(pattern):
                column.role = role

    def _take_legend(self) -> None:
        """Units from lines such as "# WS: wind speed [m/s]" above the table."""
        for column in self.table.columns if self.above else ():
            pattern = rf"^\W*{re.escape(fold(column.name))}[ :=-][^\n]*?[(\[](?:in )?([^()\[\]\n]+)[)\]]\W*$"
            stated = re.search(pattern, self.text, re.MULTILINE) if column.unit is None else None
            column.unit = unit_named(stated[1]) if stated else column.unit

    def _take_marks(self) -> None:
        """Negative numbers that the text above gives for no value. In a temperature, -9 is still a reading."""
        stated = set(map(float, _STATED_MARK.findall(self.text)))
        for column in self.table.columns:
            is_temperature = re.search(r"temp|^t(2m)?\b", fold(column.name))
            column.marks += tuple(mark for mark in stated if mark < _COLDEST_C or not is_temperature)

    def credit_to(self, provider: Provider) -> None:
        self.provider, self.stamps = provider, provider.stamps
        self.facts.wall_clock = provider.wall_clock
        if provider.utc_offset_hours is not None:
            self.facts.utc_offset_hours = provider.utc_offset_hours
        if provider.amend:
            provider.amend(self)
        self.take_usual_units(provider.units)
        self._take_legend()
        self._take_marks()
        self.take_roles(provider.roles)
        if provider.holds != "output":
            self.facts.capacity_kw = None
