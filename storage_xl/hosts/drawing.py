"""Putting pages into an open workbook: all of them, or none."""

import re
from collections.abc import Sequence

from openpyxl.utils import absolute_coordinate, quote_sheetname

from storage_xl import progress
from storage_xl.declare.checking import Draft
from storage_xl.errors import InputError
from storage_xl.hosts.adapter import Host, HostError
from storage_xl.results import Results
from storage_xl.workbook import staleness
from storage_xl.workbook.book import hide_details, names_of, result_pages, whole_sheet
from storage_xl.workbook.figures_page import earlier_names, result_sheets
from storage_xl.workbook.format import result_marker
from storage_xl.workbook.live_links import linked_names, links_to
from storage_xl.workbook.page import NOT_AVAILABLE, Page
from storage_xl.workbook.reading import Book
from storage_xl.workbook.sections_page import STAMP_ROW

_STOPPED = "The run stopped while its results were being written, so they were cleared. Run again."
_UNUSED = "The last run had nothing for this sheet. You may delete it."
# Release 1.0 drew the charts of Results from these sheets. Now each sheet holds its own charts' data.
_OLD_CHART_SOURCES = ("ChartData", "Years")
_STAMP = re.compile(r"Made on .* by storage_xl ")


def show_results(host: Host, book: Book, draft: Draft, results: Results) -> None:
    """Rewrite the result sheets in place. Only sheets that storage_xl made are touched."""
    ours = result_sheets(book)
    theirs = {title.lower(): title for title in book.sheets if title not in ours}
    set_aside = _sources_of_kept_charts(book, ours)
    ours = [title for title in ours if title not in set_aside]
    cells = {name: place for name, place in draft.places.items() if isinstance(name, str) and place.cell}
    pages = result_pages(results, links_to(draft.places, book.names), theirs, earlier_names(book))
    hidden = host.hidden_sheets()
    hide_details(pages, results, other_tabs=len(set(theirs.values()) - set(hidden)))
    missing = [page.name for page in pages if page.name not in ours]
    for title in missing:
        if title.lower() in theirs:
            message = f"Results need a sheet called {title}, and this one is your own. Rename it."
            raise InputError(message, sheet=theirs[title.lower()])
    if (missing or set_aside) and host.is_protected(None):
        raise InputError("The workbook's structure is protected, so result sheets cannot be added. Unprotect it.")
    refuse_protected(host, ours)
    progress.report("Writing the results")
    watch = staleness.watch_draft(book, draft, results.finance)
    for title in set_aside:
        host.rename_sheet(title, f"{title} (kept)")
    # Charts can be pasted only on a sheet that shows.
    unveiled = [page.name for page in pages if page.charts and page.name in hidden and not host.is_protected(None)]
    try:
        _add_sheets(host, pages, missing)
        # Sorting the rows of Inputs leaves their names behind, and live formulas must follow what was read.
        read = {name: cells[name] for name in linked_names(pages) & cells.keys()}
        names = {name: f"{quote_sheetname(sheet)}!{absolute_coordinate(cell)}" for name, (sheet, cell) in read.items()}
        for name, reference in (names | names_of(pages)).items():
            if book.names.get(name, "").replace("'", "") != reference.replace("'", ""):
                host.define(name, reference)
        for name, formula in watch.names.items():
            host.define(name, formula)
        for title in unveiled:
            host.show_sheet(title, True)
        host.draw_pages(pages, watch)
        for name in book.names:
            if name.startswith(staleness.PART) and name not in watch.names:
                host.define(name, None)
        for title in set(ours) - {page.name for page in pages}:
            host.wipe(title, _UNUSED)
    except HostError as error:
        for title in {*ours, *missing} & set(host.sheets()):
            host.wipe(title, _STOPPED)
        for name in names_of(pages):
            host.define(name, NOT_AVAILABLE.text)  # an empty cell would count as 0
        raise HostError(f"{_STOPPED}\n\n{error}") from None
    host.select(pages[0].name, "A1")
    for page in pages[1:]:
        if page.name in unveiled or (page.hidden and page.name in missing):
            host.show_sheet(page.name, False)


def _sources_of_kept_charts(book: Book, ours: Sequence[str]) -> list[str]:
    """The sheets that must go with a result of release 1.0 which the user renamed or copied."""
    if _OLD_CHART_SOURCES[0] not in ours or len(book.grid(_OLD_CHART_SOURCES[0])) < STAMP_ROW:
        return []
    stamps = (row[0] for title in book.sheets if title not in ours for row in book.grid(title)[:STAMP_ROW] if row)
    if not any(_STAMP.match(str(stamp)) for stamp in stamps):
        return []
    return [title for title in _OLD_CHART_SOURCES if title in ours]


def _add_sheets(host: Host, pages: Sequence[Page], missing: Sequence[str]) -> None:
    """Answers stand side by side, and listings go last."""
    for before, page in zip([None, *pages], pages, strict=False):
        if page.name in missing:
            host.add_sheet(page.name, after=before.name if before and page.stamped else host.sheets()[-1])
            host.define(result_marker(page.name), whole_sheet(page.name))


def draw(host: Host, pages: Sequence[Page]) -> None:
    """Replace sheets that exist."""
    refuse_protected(host, [page.name for page in pages])
    host.draw_pages(pages, None)


def refuse_protected(host: Host, titles: Sequence[str]) -> None:
    for title in titles:
        if host.is_protected(title):
            raise InputError("This sheet is protected, so it cannot be rewritten. Unprotect it.", sheet=title)
