"""Every figure of the summary in a row of its own, with a defined name, for the user's formulas to point at."""

from collections.abc import Sequence

from storage_xl.display.numbers import number_format
from storage_xl.results import Figure, Results
from storage_xl.workbook.format import FIGURES_SHEET, RESULT_MARKER, RESULT_PREFIX, result_marker, result_name
from storage_xl.workbook.page import NOT_AVAILABLE, Page, address
from storage_xl.workbook.stored import Book, named_sheet
from storage_xl.workbook.styles import DETAIL_TAB

_FIRST_ROW = 4
_ABOUT = "Type = and a name in any cell. A figure keeps its name and its row from run to run, and is #N/A when absent."


def figures_page(title: str, results: Results, earlier: Sequence[str] = ()) -> Page:
    """`earlier` are the names that the workbook has had, in the order of their rows."""
    dashboard = results.dashboard
    first = [*(tile.key for tile in dashboard.tiles), *dashboard.keys] if dashboard else []
    keys = {result_name(key): key for key in (*first, *results.summary)}
    page = Page(title, [38.0, 22.0, 26.0, 50.0], DETAIL_TAB, frozen_rows=_FIRST_ROW - 1, landscape=True, hidden=True)
    page.heights = {1: 30, _FIRST_ROW - 1: 20}
    page.put(1, 1, [f"{results.title}: every figure by name"], "title")
    page.put(2, 1, [_ABOUT], "note")
    page.put(_FIRST_ROW - 1, 1, ["Name", "Value", "Unit", "What it is"], "header_left")
    for row, name in enumerate(dict.fromkeys([*earlier, *keys]), _FIRST_ROW):
        key = keys.get(name, "")
        value, figure = results.summary.get(key, NOT_AVAILABLE), results.figures.get(key, Figure("", ""))
        page.put(row, 1, [name], "words")
        page.put(row, 2, [value], "figure", number_format([value], figure.format))
        page.put(row, 3, [figure.unit, figure.label], "aside")
        page.names[name] = address(row, 2)
    return page


def result_sheets(book: Book) -> list[str]:
    """Those that a run may rewrite. One that the user renamed is theirs to keep."""
    marked = {name: named_sheet(book, name) for name in book.names if name.startswith(RESULT_MARKER)}
    return [title for name, title in marked.items() if title and name == result_marker(title)]


def earlier_names(book: Book) -> list[str]:
    """Those of the last run, even if their sheet has been renamed or deleted."""
    marked = (named_sheet(book, result_marker(title)) for title in (FIGURES_SHEET, f"{FIGURES_SHEET} (storage_xl)"))
    listed = [row[0] for sheet in filter(None, marked) for row in book.grid(sheet) if row]
    broken = [name for name, meaning in book.names.items() if "#REF!" in meaning]
    return [name for name in (*listed, *broken) if isinstance(name, str) and name.startswith(RESULT_PREFIX)]
