"""A whole workbook: inputs, and results if there are any."""

import hashlib
import io
import zipfile
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from openpyxl.utils import absolute_coordinate, quote_sheetname
from openpyxl.workbook.defined_name import DefinedName

from storage_xl import progress
from storage_xl.declare import Inputs, Study
from storage_xl.errors import InputError
from storage_xl.files import reaching, refuse_existing, write_atomically
from storage_xl.results import Results
from storage_xl.results_finance import InputKey
from storage_xl.series import column_letters
from storage_xl.workbook import staleness
from storage_xl.workbook.carrying.own_sheets import Carrier
from storage_xl.workbook.carrying.source import Source
from storage_xl.workbook.figures_page import figures_page
from storage_xl.workbook.finance_page import finance_page
from storage_xl.workbook.format import FIGURES_SHEET, FINANCE_SHEET, result_marker
from storage_xl.workbook.input_pages import InputPages, lay_out_inputs
from storage_xl.workbook.live_links import links_to
from storage_xl.workbook.page import MOST_ROWS, Formula, Page, Span, address
from storage_xl.workbook.results_pages import lay_out
from storage_xl.workbook.sections_page import STAMP_ROW
from storage_xl.workbook.start_page import empty_results_page
from storage_xl.workbook.xlsx_writer import XlsxWriter

MOST_TABS = 8
# A workbook may have had such a sheet of the user's own before storage_xl wrote one.
_GIVE_WAY = (FINANCE_SHEET, FIGURES_SHEET)
_SHORT_LISTING = 100  # rows
_SEAL = b"storage_xl results "
_SEAL_BYTES = len(_SEAL) + 64


def save_book(
    path: Path, study: Study, inputs: Inputs, results: Results | None = None, source: Source | None = None
) -> Path:
    """Write the workbook whole or not at all. `source` is the workbook that the inputs came from."""
    check_target(path, source.path if source else None, for_results=results is not None)
    progress.report(f"Writing {path.name}")
    content = book_content(study, inputs, results, source)
    if results is not None:
        content = _sealed(content)
    write_atomically(path, content, replace=results is not None and _is_untouched_result(path))
    return path


def check_target(path: Path, source: Path | None, *, for_results: bool) -> None:
    """Refuse a path that is not ours to write."""
    if path.suffix.lower() != ".xlsx":
        raise InputError(f"{path} must end in .xlsx, or Excel will not open it.")
    with reaching(path):
        is_source = source is not None and path.exists() and source.exists() and path.samefile(source)
    if is_source:
        raise InputError(f"{path} is the input workbook, which is never overwritten. Choose another name.")
    if not (for_results and _is_untouched_result(path)):
        refuse_existing(path)


def book_content(study: Study, inputs: Inputs, results: Results | None = None, source: Source | None = None) -> bytes:
    """The user's own sheets of `source` come along, and `results` gain the warnings of what could not."""
    laid, writer, carrier = lay_out_inputs(study, inputs), XlsxWriter(), None
    if results is None:
        outputs = [empty_results_page()]
        pages = [*laid.pages, *outputs]
    else:
        taken, earlier = (
            {title.lower() for title in source.own} if source else (),
            source.earlier_names if source else (),
        )
        if source and source.own:
            titles = [*results.sheets, *results.listings, *(_free(title, taken) for title in _GIVE_WAY)]
            carrier = Carrier(source, writer, laid, inputs, titles)
            earlier = [*earlier, *carrier.wanted_names]
            results.warnings += [warning for warning in carrier.warnings if warning not in results.warnings]
        outputs = result_pages(results, links_to(laid.places, laid.formulas), taken, earlier)
        hide_details(outputs, results, other_tabs=len(laid.pages))
        answers = [page for page in outputs if page.stamped]
        listings = [page for page in outputs if not page.stamped]
        pages = [*answers, *laid.pages, *(carrier.pages() if carrier else ()), *listings]
    for page in (*pages, *laid.optional_pages):
        writer.add(page)
    if results is not None:
        watch = _watch(study, laid, results)
        _add_warnings(writer, answers, watch)
        _define(writer, watch.names, hidden=True)
    _define(writer, {name: _absolute(span) for name, span in laid.names.items()} | laid.formulas, hidden=False)
    _define(writer, names_of(outputs), hidden=False)
    _define(writer, {result_marker(page.name): whole_sheet(page.name) for page in outputs}, hidden=True)
    return carrier.finished(writer.content()) if carrier else writer.content()


def _free(title: str, taken: Collection[str]) -> str:
    return f"{title} (storage_xl)" if title.lower() in taken else title


def result_pages(
    results: Results,
    links: Mapping[InputKey, str],
    taken: Collection[str] = (),
    earlier_names: Sequence[str] = (),
) -> list[Page]:
    """The sheets of answers, then Finance if the study has it, then the listings and Figures.

    `links` hold the formula that reads each input that has a cell in the workbook. `taken` are the titles
    of the user's own sheets, in lower case, and `earlier_names` those of the figures that an earlier run had.
    """
    pages, answers = lay_out(results), len(results.sheets)
    for page in pages[:answers]:
        page.stamped = staleness.CURRENT
    if results.finance is not None:
        pages.insert(answers, finance_page(_free(FINANCE_SHEET, taken), results, links))
        pages[answers].stamped = staleness.PLANT_CURRENT
    return [*pages, figures_page(_free(FIGURES_SHEET, taken), results, earlier_names)]


def hide_details(pages: Sequence[Page], results: Results, other_tabs: int) -> None:
    """Put out of sight the sheets that nobody asked for, as far as needed to keep the tabs few."""
    long_listings = [name for name, table in results.listings.items() if len(results.tables[table]) > _SHORT_LISTING]
    short_listings = [name for name in results.listings if name not in long_listings]
    details = results.dashboard.detail_sheets if results.dashboard else ()
    by_name = {page.name: page for page in pages}
    for name in reversed([*short_listings, *details, *long_listings]):
        if name in by_name and other_tabs + sum(not page.hidden for page in pages) > MOST_TABS:
            by_name[name].hidden = True


def names_of(pages: Sequence[Page]) -> dict[str, str]:
    """The pages' defined names. Of two cells with one name, that on the earlier page has it."""
    cells = ((name, page, cell) for page in reversed(pages) for name, cell in page.names.items())
    return {name: f"{quote_sheetname(page.name)}!{absolute_coordinate(cell)}" for name, page, cell in cells}


def pages_content(pages: Sequence[Page], watch: staleness.Watch | None = None) -> bytes:
    """A workbook of `pages` alone, for a host to copy from. Linked formulas are left as their values."""
    writer = _writer([_unlinked(page) for page in pages])
    if watch is not None:
        _add_warnings(writer, [page for page in pages if page.stamped], watch)
        _define(writer, {page.stamped: staleness.NOT_CURRENT for page in pages if page.stamped}, hidden=True)
    return writer.content()


def _unlinked(page: Page) -> Page:
    def unlinked(cell: Any) -> Any:
        return cell.value if isinstance(cell, Formula) and cell.linked else cell

    # A linked formula is always in a block of one row, which spares a search through years of data.
    blocks = [
        replace(block, rows=[list(map(unlinked, block.rows[0]))]) if len(block.rows) == 1 else block
        for block in page.blocks
    ]
    return replace(page, blocks=blocks, hidden=False)


def whole_sheet(sheet: str) -> str:
    """A reference that survives the deletion of any row or column."""
    return f"{quote_sheetname(sheet)}!$1:${MOST_ROWS}"


def _absolute(span: Span) -> str:
    if span.last_row == MOST_ROWS:
        return whole_sheet(span.sheet)
    return f"{quote_sheetname(span.sheet)}!${column_letters(span.column)}${span.first_row}"


def _writer(pages: Sequence[Page]) -> XlsxWriter:
    writer = XlsxWriter()
    for page in pages:
        writer.add(page)
    return writer


def _define(writer: XlsxWriter, names: Mapping[str, str], *, hidden: bool) -> None:
    for name, formula in names.items():
        writer.workbook.defined_names[name] = DefinedName(name, attr_text=formula, hidden=hidden or None)


def _add_warnings(writer: XlsxWriter, pages: Sequence[Page], watch: staleness.Watch) -> None:
    for page in pages:
        # One cell only, as the rule is worked out afresh for each.
        writer.workbook[page.name].conditional_formatting.add(f"A{STAMP_ROW}", watch.rule(page.stamped))


def _watch(study: Study, laid: InputPages, results: Results) -> staleness.Watch:
    pages = {page.name: page for page in (*laid.pages, *laid.optional_pages)}
    grids = {sheet: _grid(pages[sheet]) for sheet in {span.sheet for span in laid.typed}}
    cells = [
        (span.sheet, address(row, span.column), grids[span.sheet][row - 1][span.column - 1])
        for span in laid.typed
        for row in range(span.first_row, span.last_row + 1)
        if any(grids[span.sheet][row - 1])  # a table's spare rows are left to the count of its numbers
    ]
    tables = {table.sheet: _grid(pages[table.sheet]) for table in study.tables}
    data = {sheet.sheet: pages[sheet.sheet].blocks[0].rows for sheet in study.data_sheets}
    return staleness.watch(cells, tables, data, laid.places, results.finance)


def _grid(page: Page) -> list[list[Any]]:
    height = max(block.row + len(block.rows) - 1 for block in page.blocks)
    grid: list[list[Any]] = [[None] * len(page.widths) for _ in range(height)]
    for block in page.blocks:
        for row, values in zip(grid[block.row - 1 :], block.rows, strict=False):
            shown = [value.value if isinstance(value, Formula) else value for value in values]
            row[block.column - 1 : block.column - 1 + len(values)] = shown
    return grid


def _sealed(content: bytes) -> bytes:
    """The workbook with its own hash as the zip's comment, which any later save drops or breaks."""
    stream = io.BytesIO(content)
    with zipfile.ZipFile(stream, "a") as archive:
        archive.comment = b" " * _SEAL_BYTES
    body = stream.getvalue()[:-_SEAL_BYTES]
    return body + _seal(body)


def _seal(body: bytes) -> bytes:
    return _SEAL + hashlib.sha256(body).hexdigest().encode()


def _is_untouched_result(path: Path) -> bool:
    try:
        content = path.read_bytes() if path.is_file() else b""
    except OSError:
        return False
    return content[-_SEAL_BYTES:] == _seal(content[:-_SEAL_BYTES])
