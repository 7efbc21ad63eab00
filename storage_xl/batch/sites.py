"""The sites of a batch: the rows of a table, or the workbooks of a folder."""

import hashlib
import math
import os
import pickle
import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

import storage_xl
from storage_xl.declare import Study, Table
from storage_xl.declare.data import FileColumn
from storage_xl.errors import InputError, suggestion
from storage_xl.series import is_blank, load_grids
from storage_xl.studies import get_study
from storage_xl.workbook.reading import read_draft

SITE = "site"
_BLANK = "blank"
_TOO_LONG = "The row has more values than there are headings. Look for a stray comma."
_TOTAL = re.compile(
    r"((grand|sub)[ -]?)?total(s|e|es|t)?( (general|général|geral|of all sites|all sites))?\W*"
    r"|(sum|average|mean|all sites|summe|gesamt|somme|suma|soma|totaal|celkem|итого|всего|合计|合計)\W*",
    re.IGNORECASE,
)


class TableFile(NamedTuple):
    """Read where the site is run, so that a fault in it stops no other site."""

    path: Path


@dataclass(frozen=True)
class Site:
    """What to pass to `storage_xl.run`."""

    name: str
    base: str | Path
    inputs: dict[str, Any]

    def keywords(self) -> dict[str, Any]:
        return {
            name: _table_in(each.path) if isinstance(each, TableFile) else each for name, each in self.inputs.items()
        }

    def fingerprint(self) -> str:
        """Changes with anything that could change the answer, the content of its files included."""
        digest = hashlib.sha256(f"{storage_xl.__version__} {self.name}".encode())
        for name, value in [("", self.base), *sorted(self.inputs.items())]:
            is_plain = isinstance(value, str | float | int | Path | FileColumn | None)
            digest.update(name.encode() + (repr(value).encode() if is_plain else pickle.dumps(value)))
            for path in _files_in(value):
                digest.update(path.read_bytes())
        return digest.hexdigest()


def _files_in(value: Any) -> list[Path]:
    """The files that an input may name, in any of the ways that a run takes."""
    if isinstance(value, FileColumn):
        value = value.path
    if isinstance(value, list | tuple):
        return [path for each in value if isinstance(each, str | os.PathLike) for path in _files_in(each)]
    path = os.path.expanduser(value) if isinstance(value, str | os.PathLike) else ""
    return [Path(path)] if os.path.isfile(path) else []


def find_sites(
    sites: Path | pd.DataFrame, base: Path | None, inputs: Mapping[str, Any], warnings: list[str]
) -> list[Site]:
    """A row that is left out is told of in `warnings`."""
    if isinstance(sites, Path) and sites.is_dir():
        if base is not None:
            raise InputError("A folder's workbooks are whole, so they take no base. Leave it out, or give a table.")
        books = [path for path in sorted(sites.iterdir()) if path.suffix.lower() in (".xlsx", ".xlsm")]
        found = [
            Site(path.stem, path.resolve(), dict(inputs)) for path in books if not path.name.startswith(("~$", "."))
        ]
    else:
        study = get_study("offgrid") if base is None else read_draft(base).study
        folder = sites.resolve().parent if isinstance(sites, Path) else Path.cwd()
        found = [
            Site(name, "offgrid" if base is None else base.resolve(), {**inputs, **_overrides(row, study, folder)})
            for name, row in _rows(sites, study, warnings).items()
        ]
    if not found:
        raise InputError(
            f"{sites if isinstance(sites, Path) else 'The table'} holds no sites. Give a row or a workbook for each."
        )
    return found


def _rows(sites: Path | pd.DataFrame, study: Study, warnings: list[str]) -> dict[str, dict[str, Any]]:
    if isinstance(sites, pd.DataFrame):
        cells = sites.astype(object).where(sites.notna(), None)
        numbered = list(enumerate([list(cells.columns), *cells.to_numpy().tolist()]))

        def fail(message: str, row: int, column: int = 0) -> InputError:
            return InputError(f"Row {row} of the table: {message}" if row else message)
    else:
        grid = load_grids(sites)[0]
        numbered = [(number, row) for number in range(len(grid)) if (row := grid.row(number))]
        fail = grid.place.error
    if not numbered:
        return {}
    top, header = numbered[0]
    for column, name in enumerate(header):
        if name not in (SITE, *study.names) or name in header[:column]:
            mend = "Head each column once, with site or the name of an input."
            raise fail(f"The column {name!r} cannot be used. {mend}{suggestion(str(name), study.names)}", top, column)
    rows: dict[str, dict[str, Any]] = {}
    for count, (number, values) in enumerate(numbered[1:], 1):
        if len(values) > len(header):
            raise fail(_TOO_LONG, number)
        record = dict(zip(header, values, strict=False))
        given = record.pop(SITE, None)
        name = f"site {count}" if is_blank(given) else _name(given)
        is_unnamed_total = is_blank(given) and SITE in header and _sums_up(record, list(rows.values()))
        if is_unnamed_total or _TOTAL.fullmatch(name):
            which = "A row with no name" if is_unnamed_total else f"The row {name!r}"
            warnings.append(f"{which} was left out, as a summary of the others. If it is a site, give it another name.")
            continue
        if name in rows:
            raise fail(f"The site {name!r} stands in an earlier row too. Give each its own name.", number)
        rows[name] = record
    return rows


def _name(cell: Any) -> str:
    """A spreadsheet holds a site's number as a float."""
    return str(int(cell) if isinstance(cell, float) and cell.is_integer() else cell)


def _sums_up(row: dict[str, Any], earlier: list[dict[str, Any]]) -> bool:
    def number(cell: Any) -> float:
        try:
            return 0.0 if is_blank(cell) else float(cell)
        except (TypeError, ValueError):
            return math.nan

    given = {name: number(cell) for name, cell in row.items() if not is_blank(cell)}
    sums = {name: sum(number(each.get(name)) for each in earlier) for name in given}
    return len(earlier) > 1 and any(given.values()) and all(math.isclose(given[name], sums[name]) for name in given)


def _table_in(path: Path) -> list[dict[str, Any]]:
    """The rows of a file whose first row has a table's column names."""
    grid = load_grids(path)[0]
    (_, header), *rows = [(number, row) for number in range(len(grid)) if (row := grid.row(number))] or [(0, [])]
    for number, row in rows:
        if len(row) > len(header):
            raise grid.place.error(_TOO_LONG, number)
    return [{name: cell for name, cell in zip(header, row, strict=False) if not is_blank(cell)} for _, row in rows]


def _overrides(row: dict[str, Any], study: Study, folder: Path) -> dict[str, Any]:
    """An empty cell keeps the base's value, and the word blank clears it. Files are found from the table's folder."""
    overrides: dict[str, Any] = {}
    for name, value in row.items():
        if isinstance(value, str) and value.lower() == _BLANK:
            overrides[name] = None
        elif isinstance(study.declarations[name], Table) and isinstance(value, str | Path) and not is_blank(value):
            overrides[name] = TableFile(folder / value)
        elif not is_blank(value):
            is_file = name in study.series and isinstance(value, str | Path)
            overrides[name] = FileColumn.named(str(value), folder) if is_file else value
    return overrides
