"""Tables with several series down one column, told apart by a label in another."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from storage_xl.series.facts import ExportBeside
from storage_xl.series.phrases import fold, listing, words_of
from storage_xl.series.request import Question, Request
from storage_xl.series.tables.energy_words import could_be_export, is_export, says
from storage_xl.series.tables.naming import named_column
from storage_xl.series.tables.numbers import first_number, is_number
from storage_xl.series.tables.roles import TIME_ROLES
from storage_xl.series.tables.table import NUMBER, TEXT, Column, Table, heading_text
from storage_xl.series.tables.units import unit_named

_MOST_REPEATED = 0.05  # of the times; clock changes and overlapping downloads repeat fewer


@dataclass
class Selection:
    """The data rows to read. Rows of different `groups` that share a time are added up."""

    keep: np.ndarray
    groups: np.ndarray

    def narrow(self, codes: np.ndarray, wanted: Sequence[int]) -> None:
        self.keep &= np.isin(codes, wanted)
        self.groups = pd.factorize(self.groups * (codes.max() + 1) + codes)[0]


def rows_asked(table: Table, request: Request) -> Selection:
    selection = Selection(np.ones(len(table), bool), np.zeros(len(table), np.int64))
    for heading, value in request.row_values.items():
        column = named_column(table.columns, heading, table)
        codes, labels = _labels(table, column)
        wanted = [_matching(labels, value)]
        if wanted == [None]:
            wanted = [_matching(labels, part.strip()) for part in value.split("+")]
        if None in wanted:
            raise Question.of(table.error(f'"{value}" is not one of the values of "{column.name}": {listing(labels)}.'))
        selection.narrow(codes, [code for code in wanted if code is not None])
        table.log.notes.append(f'Only rows whose "{column.name}" is "{value}" are read.')
    if not selection.keep.any():
        raise table.error("No row has all the values that were asked for. Ask for fewer.")
    return selection


def keep_one_series(
    table: Table, selection: Selection, rows: np.ndarray, seconds: np.ndarray, request: Request
) -> None:
    """Narrow the selection to one series, or ask which. `seconds` are the times of the data `rows`."""
    asked = [named_column(table.columns, heading, table) for heading in request.row_values]
    columns = [column for column in table.columns if _could_label(column) and column not in asked]
    while columns:
        kept = selection.keep[rows]
        column = _separating(table, columns, rows[kept], seconds[kept], selection.groups[rows[kept]])
        if column is None:
            return
        columns.remove(column)
        codes, labels = _labels(table, column)
        present = {labels[code]: code for code in np.unique(codes[rows[kept]]).tolist()}
        wanted = _wanted(list(present), request)
        if not wanted:
            usable = [label for label in present if label and not says(label, "not electricity")] or list(present)
            raise Question.of(
                table.error(
                    f'The rows hold several series, told apart by "{column.name}": {listing(usable)}. '
                    f'To pick one, {request.hint("rows")}, as in "{column.name}={usable[0]}"; + adds several.'
                )
            )
        selection.narrow(codes, [present[label] for label in wanted])
        others = [label for label in present if label not in wanted]
        left_out = f", and not {listing(others)}" if others else ""
        together = " together" if len(wanted) > 1 else ""
        table.log.notes.append(
            f'Rows whose "{column.name}" is {listing(wanted)} are read{together}{left_out}. '
            f"For others, {request.hint('rows')}."
        )


def export_rows(table: Table, selection: Selection, request: Request) -> ExportBeside | None:
    """An export among the rows that are left out."""
    for column in filter(_could_label, table.columns) if not selection.keep.all() else ():
        codes, labels = _labels(table, column)
        read = [labels[code] for code in np.unique(codes[selection.keep])]
        named = [label for label in labels if is_export(label)]
        unread = [label for label in labels if label and label not in read]
        exports = named or (unread if len(unread) == 1 and could_be_export(unread[0], " ".join(read)) else [])
        if exports and not any(says(label, "export", "output") for label in read):
            others = {
                k: v for k, v in request.row_values.items() if named_column(table.columns, k, table) is not column
            }
            is_import = not any(says(label, "load") and not says(label, "import") for label in read)
            rows = others | {column.name: "+".join(exports)}
            return ExportBeside(" + ".join(exports), is_import, request.column, rows, is_named=bool(named))
    return None


def rows_without(table: Table, rows: np.ndarray, seconds: np.ndarray, faulty: int) -> str | None:
    """The `rows=` that keeps most of the data `rows`, and leaves out the `faulty` one and all repeated times."""
    is_twin = np.isin(seconds, seconds[rows == faulty])
    for column in filter(_could_label, table.columns):
        codes, labels = _labels(table, column)
        usual = int(np.bincount(codes[rows]).argmax())
        kept = codes[rows] == usual
        # A clock that goes back repeats up to an hour of rows.
        if (
            labels[usual]
            and kept.mean() > 0.5
            and not kept[is_twin].all()
            and _repeats(seconds[kept]) <= kept.sum() / 2000
        ):
            return f"{column.name}={labels[usual]}"
    return None


def _could_label(column: Column) -> bool:
    is_number_label = column.kind == NUMBER and column.unit is None and says(column.name, "identity")
    return column.role not in TIME_ROLES and (column.kind == TEXT or is_number_label)


def _labels(table: Table, column: Column) -> tuple[np.ndarray, list[str]]:
    """Each data row's code, and the label of each code."""
    codes, cells = pd.factorize(np.array(table.cells(column), dtype=object), use_na_sentinel=False)
    texts = np.array(["" if pd.isna(cell) else " ".join(heading_text(cell).split()) for cell in cells], dtype=object)
    trimmed, labels = pd.factorize(texts)
    return trimmed[codes], labels.tolist()


def _matching(labels: list[str], value: str) -> int | None:
    """The label that is this value, or else the only one that holds it."""
    for matches in (
        lambda label: fold(label) == fold(value),
        lambda label: is_number(label) and is_number(value) and first_number(label) == first_number(value),
        lambda label: f" {words_of(value)} " in f" {words_of(label)} ",
    ):
        found = [code for code, label in enumerate(labels) if matches(label)]
        if found:
            return found[0] if len(found) == 1 else None
    return None


def _repeats(seconds: np.ndarray, *labels: np.ndarray) -> int:
    return int(pd.DataFrame(dict(enumerate((seconds, *labels)))).duplicated().sum())


def _separating(
    table: Table, columns: list[Column], rows: np.ndarray, seconds: np.ndarray, groups: np.ndarray
) -> Column | None:
    """The column whose labels part the rows into different series, if any does."""
    repeats = _repeats(seconds, groups)
    if repeats > _MOST_REPEATED * len(rows):
        table.fetch(columns)
        left = [_repeats(seconds, groups, _labels(table, column)[0][rows]) for column in columns]
        # Of labels that part them equally well, one that names the direction is the one to go by.
        best = min(range(len(columns)), key=lambda at: (left[at], not _names_directions(table, columns[at])))
        return columns[best] if left[best] < 0.75 * repeats else None
    for column in columns:
        names_directions = _names_directions(table, column)
        if names_directions or (says(column.name, "identity") and not says(column.name, "remark")):
            spans = pd.Series(seconds).groupby(_labels(table, column)[0][rows]).agg(["min", "max"]).sort_values("min")
            overlap = (spans["min"].to_numpy()[1:] < spans["max"].to_numpy()[:-1]).any()
            if overlap and len(spans) * 3 < len(rows):
                return column
    return None


def _names_directions(table: Table, column: Column) -> bool:
    return any(says(label, "export", "not electricity") for label in set(map(str, table.sampled(column))))


def _wanted(labels: list[str], request: Request) -> list[str]:
    """The labels of the series that is surely meant; none if that is in doubt."""
    if request.wants == "price":  # ENTSO-E's first sequence is the coupled European auction
        return [label for label in labels if re.search(r"sequence 1$", fold(label))]
    if request.wants == "export":
        exports = [label for label in labels if is_export(label)]
        return exports if len(exports) == 1 or all(says(label, "part") for label in exports) else []
    if request.wants == "output":
        outputs = [label for label in labels if says(label, "output")]
        return outputs if len(outputs) == 1 else []
    drawn = [label for label in labels if not says(label, "export", "output", "not electricity")]
    imports = [label for label in drawn if says(label, "import")]
    if imports and not any(says(label, "load", "part") for label in drawn if label not in imports):
        drawn = imports
    if len(drawn) == 1:
        is_plain = says(drawn[0], "load", "import", "part") or unit_named(drawn[0]) or "electric" in fold(drawn[0])
        return drawn if is_plain else []
    if all(says(label, "part") and not says(label, "whole") for label in drawn):
        return drawn
    loads = [label for label in drawn if not says(label, "import")]
    return loads if len(loads) == 1 and says(loads[0], "load") and not says(loads[0], "part") else []
