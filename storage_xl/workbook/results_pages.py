"""Results laid out as pages. Every host draws these same pages."""

from storage_xl.display.numbers import number_format, plain_cells
from storage_xl.results import Results
from storage_xl.workbook.page import MOST_ROWS, Block, Page, address
from storage_xl.workbook.sections_page import LANDSCAPE_WIDTH, sections_page
from storage_xl.workbook.styles import DETAIL_TAB, wrapped

_LARGEST_LISTING = MOST_ROWS - 2
_PRINTED_ROWS = 30


def lay_out(results: Results) -> list[Page]:
    """The Results page, the other result sheets, and the listings."""
    pages = [sections_page(name, results) for name in results.sheets]
    return pages + [_listing(name, table, results) for name, table in results.listings.items()]


def _listing(name: str, table: str, results: Results) -> Page:
    """A long table under a frozen header row. Only its first page prints."""
    frame, columns = results.tables[table].iloc[:_LARGEST_LISTING], results.columns[table]
    labels = [column.label for column in columns.values()]
    widths = [14.0 if frame[key].dtype.kind in "fiu" else 20.0 for key in columns]
    lines = max(len(wrapped(label, width, "header")) for label, width in zip(labels, widths, strict=True))
    page = Page(name, widths, DETAIL_TAB, frozen_rows=1, gridlines=True, landscape=True, heights={1: 14 * lines + 16})
    formats = [number_format(frame[key], column.format) for key, column in columns.items()]
    rows = list(zip(*(plain_cells(frame[key]) for key in columns), strict=True))
    page.put(1, 1, labels, "header")
    page.blocks.append(Block(2, 1, rows, "plain", formats))
    if len(frame) < len(results.tables[table]):
        page.put(MOST_ROWS, 1, ["The sheet is full here. The answer uses every row."], "fault")
    printed = sum(sum(widths[:count]) <= LANDSCAPE_WIDTH for count in range(1, len(widths) + 1))
    page.print_area = f"A1:{address(min(len(rows) + 1, _PRINTED_ROWS), printed)}"
    return page
