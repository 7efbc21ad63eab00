"""The columns that a user names, by heading or by letter."""

import re
from collections.abc import Sequence

from storage_xl.errors import suggestion
from storage_xl.series.phrases import fold, listing, words_of
from storage_xl.series.source import column_letters
from storage_xl.series.tables.roles import TIME_ROLES
from storage_xl.series.tables.table import Column, Table
from storage_xl.series.tables.units import without_unit

_HEADING_AND_UNIT = re.compile(r"(.*\S)\s*[(\[]([^()\[\]]+)[)\]]")


def named_column(columns: Sequence[Column], name: str, table: Table) -> Column:
    """The column with this heading, or with this letter, or with the only heading that holds it."""
    found = matching_columns(columns, name)
    if len(found) == 1:
        return found[0]
    if found:
        names = listing([f"{c.name} ({column_letters(c.number + 1)})" for c in found])
        raise table.error(f'"{name}" could mean {names}. Give the whole heading, or the letter.')
    headings = [column.name for column in columns if column.role not in TIME_ROLES]
    raise table.error(f'There is no column "{name}". The columns are {listing(headings)}.{suggestion(name, headings)}')


def named_with_unit(table: Table, name: str) -> tuple[Column, str | None]:
    """The column of "FF (knots)", and the unit in brackets unless that is part of its heading."""
    with_unit = None if matching_columns(table.columns, name) else _HEADING_AND_UNIT.fullmatch(name)
    return named_column(table.columns, with_unit[1] if with_unit else name, table), with_unit[2] if with_unit else None


def matching_columns(columns: Sequence[Column], name: str) -> list[Column]:
    wanted = " ".join(fold(name).split())
    for matches in (
        lambda c: c.name == name,
        lambda c: fold(c.name) == wanted,
        lambda c: wanted in (without_unit(c.name), c.role),
        lambda c: not c.parts and name in (column_letters(c.number + 1), str(c.number + 1)),
        lambda c: words_of(name) == without_unit(c.name) != "" and not {*"+(["} & {*name},
        lambda c: wanted in fold(c.name),
    ):
        if found := [column for column in columns if matches(column)]:
            return found
    return []


def columns_to_add(table: Table, name: str) -> list[Column]:
    """The columns of "A+B". A heading may itself hold a plus, as "A+ (kWh)" does."""
    if "+" not in name or matching_columns(table.columns, name):
        return [named_column(table.columns, name, table)]
    headings = {fold(column.name) for column in table.columns}
    pieces, columns = name.split("+"), []
    while pieces:
        whole = (size for size in range(len(pieces), 1, -1) if fold("+".join(pieces[:size]).strip()) in headings)
        size = next(whole, 1)
        columns.append(named_column(table.columns, "+".join(pieces[:size]).strip() or name, table))
        pieces = pieces[size:]
    if len({column.number for column in columns}) < len(columns):
        raise table.error(f'"{name}" names one column twice. Name each once.')
    return columns
