"""From a path, a list of paths or a pasted sheet to the tables to read."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from storage_xl.errors import InputError, suggestion
from storage_xl.series.data_file import DataFile
from storage_xl.series.files.loading import load_grids, refuse_rows
from storage_xl.series.files.raw_rows import RawRows
from storage_xl.series.phrases import fold, listing
from storage_xl.series.providers import recognise
from storage_xl.series.providers.export import Export
from storage_xl.series.request import Question, Request
from storage_xl.series.source import Cells, Part, Place, Source
from storage_xl.series.tables.numbers import not_a_number
from storage_xl.series.tables.roles import is_weather_column
from storage_xl.series.tables.table import Table


def open_files(source: Source, request: Request, known_names: Sequence[str] = ()) -> list[DataFile]:
    """One for each file or sheet, but only one for meter files that go on from each other. None for an empty sheet."""
    sources = list(source) if isinstance(source, list | tuple) else [source]
    if not sources:
        raise InputError("The list of files is empty. Name at least one.")
    exports = []
    for each in sources:
        found = _exports(each, request, known_names)
        if not found and len(sources) > 1:
            raise InputError(f"{each} holds no table of numbers. Check that it is the right file.")
        exports += found
    request = replace(request, is_one_of_several=len(exports) > 1)
    if len(exports) > 1 and _go_on_from_each_other(exports):
        exports = [_as_one(exports)]
    return [DataFile(export, request, on_sheet=isinstance(source, Cells)) for export in exports]


def _exports(source: Any, request: Request, known_names: Sequence[str]) -> list[Export]:
    raws = load_grids(source, request.sheet)
    named = _named_sheets(raws, request.sheet) if request.sheet and not isinstance(source, Cells) else []
    found = [export for raw in named or raws if (export := recognise(raw, known_names))]
    if not found and raws and isinstance(source, Cells):
        _refuse_stray_text(raws[0], known_names)
    if named or len(found) < 2:
        return found
    sheets = listing([str(each.table.raw.place.sheet) for each in found])
    if request.column:
        found = [each for each in found if any(c.name == request.column for c in each.table.columns)] or found
    found.sort(key=lambda each: -len(each.table))
    if len(found) > 1 and len(found[1].table) * 2 > len(found[0].table):
        raise Question(
            f"{source} has data on the sheets {sheets}. To pick one, {request.hint('sheet')}; + joins several."
        )
    found[0].table.log.notes.append(f"The sheets {sheets} hold numbers. For another, {request.hint('sheet')}.")
    return found[:1]


def _named_sheets(raws: list[RawRows], name: str) -> list[RawRows]:
    """The sheet of this name or number, or those of "Jan+Feb". A file with no sheets has nothing to choose."""
    if not raws or raws[0].place.sheet is None:
        return raws
    sheets = {str(number): raw for number, raw in enumerate(raws, 1)}
    sheets |= {fold(str(raw.place.sheet)).strip(): raw for raw in raws}
    wanted = [fold(name)] if fold(name) in sheets else [fold(part).strip() for part in name.split("+")]
    if not sheets.keys() >= set(wanted):
        names = [str(raw.place.sheet) for raw in raws]
        raise InputError(
            f'{raws[0].place.file} has no sheet "{name}". Its sheets are {listing(names)}.{suggestion(name, names)}'
        )
    return [sheets[each] for each in wanted]


def _go_on_from_each_other(exports: list[Export]) -> bool:
    """Whether these are pieces of one table. Read as one, they share their order of dates, clock and register."""

    def layout(export: Export) -> object:
        columns = [(column.name, column.unit) for column in export.table.columns]
        return export.table.raw.delimiter, export.provider.name, export.facts, columns

    is_weather = any(is_weather_column(column) for column in exports[0].table.columns)
    return not is_weather and all(layout(export) == layout(exports[0]) for export in exports)


def _as_one(exports: list[Export]) -> Export:
    first = exports[0].table
    rows, parts = list(first.raw.rows[: first.stop]), [Part(0, first.raw.place, 0)]
    for table in (export.table for export in exports[1:]):
        parts.append(Part(len(rows), table.raw.place, table.start))
        rows += table.raw.rows[table.start : table.stop]
    place = Place(f"{first.raw.place} and {len(exports) - 1} more", parts=tuple(parts))
    refuse_rows(len(rows), place)
    sample = [row for export in exports for row in export.table.sample]
    raw = RawRows(rows, place, first.raw.delimiter)
    joined = Table(raw, first.start, len(rows), first.header_row, first.columns, first.log, sample, first.width)
    return replace(exports[0], table=joined)


def _refuse_stray_text(raw: RawRows | None, known_names: Sequence[str]) -> None:
    """A sheet with text and no numbers is a mistake, not an empty sheet."""
    filled = [number for number in range(len(raw)) if raw.row(number)] if raw else []
    if (
        raw
        and filled
        and not (len(filled) == 1 and (not known_names or str(raw.row(filled[0])[0]).lower() in known_names))
    ):
        cells = raw.row(filled[-1])
        raise raw.place.error(f"The sheet holds no numbers: {not_a_number(cells[-1])}", filled[-1], len(cells) - 1)
