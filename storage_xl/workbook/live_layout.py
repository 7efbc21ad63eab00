"""Puts live cells on a page from the top down, and fills in their references once all have their places."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from storage_xl.workbook.live_formulas import (
    MONEY,
    Expression,
    LabelledCell,
    Listing,
    LiveCell,
    Workings,
    YearlyColumn,
    with_addresses,
)
from storage_xl.workbook.live_inputs import InputRow, Linked, Typed
from storage_xl.workbook.page import Block, Formula, Page, Span, address
from storage_xl.workbook.styles import wrapped

_HEADING_LINE_POINTS = 13.5


class LiveLayout:
    def __init__(self, page: Page, first_row: int) -> None:
        self.page, self.row = page, first_row
        self.addresses: dict[int, str] = {}  # by the cell's number
        self.spans: dict[YearlyColumn, Span] = {}

    @contextmanager
    def section(self, title: str, new_page: bool = False) -> Iterator[None]:
        if new_page:
            self.page.breaks.append(self.row - 1)
        self.page.banner(self.row, title, "heading")
        self.page.heights[self.row] = 21
        self.row += 1
        yield
        self.row += 1

    def put(self, row: int, column: int, content: LiveCell | str | None, style: str) -> None:
        if isinstance(content, LiveCell):
            self.addresses[content.number] = address(row, column)
            self._make_room(column, [content])
        self.page.put(row, column, [content], style, content.format if isinstance(content, LiveCell) else None)

    def paragraphs(self, paragraphs: Sequence[str], style: str = "text") -> None:
        for paragraph in filter(None, paragraphs):
            for line in wrapped(paragraph, 0.95 * sum(self.page.widths), style):
                self.page.put(self.row, 1, [line], style)
                self.row += 1

    def line(self, line: LabelledCell) -> None:
        self.put(self.row, 1, line.label, "words")
        self.put(self.row, 2, line.cell, "figure")
        self.page.put(self.row, 3, [line.unit, line.remark, *[None] * (len(self.page.widths) - 4)], "aside")
        self.row += 1

    def listing(self, listing: Listing, bold_last_row: bool = False) -> None:
        self._headings(listing.headings)
        for cells in listing.rows:
            number = "figure" if bold_last_row and cells is listing.rows[-1] else "number"
            styles = ["words", *("aside" if isinstance(cell, str) else number for cell in cells[1:])]
            if isinstance(cells, InputRow):
                given = "input" if isinstance(cells.given, Typed) else "number"
                styles = ["words", given, "figure", "number", "aside", "aside", "fault", "fault"]
            for column, (cell, style) in enumerate(zip(cells, styles, strict=True), 1):
                self.put(self.row, column, cell, style)
            if isinstance(cells[0], str) and len(lines := wrapped(cells[0], self.page.widths[0], "label")) > 1:
                self.page.put(self.row, 1, [cells[0]], "label")
                self.page.heights[self.row] = _HEADING_LINE_POINTS * len(lines) + 2
            self.row += 1

    def yearly(self, year: YearlyColumn, columns: Sequence[YearlyColumn], bold: YearlyColumn | None = None) -> None:
        """One table, or several if the page is too narrow. A series that has its place already is repeated."""
        at_once = len(self.page.widths) - 1
        for start in range(0, len(columns), at_once):
            self.row += start > 0
            shown = [year, *columns[start : start + at_once]]
            self._headings([series.heading for series in shown])
            for column, series in enumerate(shown, 1):
                self._series(column, series, "words" if series is year else "figure" if series is bold else "number")
            self.row += len(year.cells)

    def workings(self, workings: Workings, year: YearlyColumn) -> None:
        """All that has no place yet."""
        for topic, made in workings.topics.items():
            lines = [each for each in made if isinstance(each, LabelledCell) and each.cell.number not in self.addresses]
            listings = [each for each in made if isinstance(each, Listing) and each.rows]
            columns = [each for each in made if isinstance(each, YearlyColumn) and each not in self.spans]
            with self.section(f"Workings. {topic}"):
                for line in lines:
                    self.line(line)
                for listing in listings:
                    self.listing(listing)
                    self.row += 1
                self.yearly(year, columns)

    def finished(self) -> Page:
        self.page.blocks = [
            replace(block, rows=[[self._entered(cell) for cell in row] for row in block.rows])
            for block in self.page.blocks
        ]
        return self.page

    def _headings(self, headings: Sequence[str]) -> None:
        self.page.put(self.row, 1, headings[:1], "header_left")
        self.page.put(self.row, 2, headings[1:], "header")
        lines = max(
            len(wrapped(text, width - 1, "header")) for text, width in zip(headings, self.page.widths, strict=False)
        )
        self.page.heights[self.row] = _HEADING_LINE_POINTS * lines + 4
        self.row += 1

    def _series(self, column: int, series: YearlyColumn, style: str) -> None:
        cells = series.cells
        if series in self.spans:
            cells = [
                LiveCell(cell if isinstance(cell.content, Expression) else cell.content, cell.format) for cell in cells
            ]
        else:
            self.spans[series] = Span(self.page.name, column, self.row, self.row + len(cells) - 1)
            self.addresses |= {cell.number: address(row, column) for row, cell in enumerate(cells, self.row)}
        self.page.blocks.append(Block(self.row, column, [[cell] for cell in cells], style, [cells[0].format]))
        self._make_room(column, cells)

    def _make_room(self, column: int, cells: Sequence[LiveCell]) -> None:
        """For a currency such as the rupiah, and for a tenfold change of price."""
        amounts = (abs(cell.value) for cell in cells if cell.format == MONEY and not isinstance(cell.value, str))
        widths = self.page.widths
        widths[column - 1] = max(widths[column - 1], len(f"{-10 * max(amounts, default=0):,.0f}"))

    def _entered(self, cell: Any) -> Any:
        if not isinstance(cell, LiveCell):
            return cell
        if not isinstance(cell.content, Expression):
            return cell.shown
        text = with_addresses(cell.content.text, self.addresses)
        return Formula(text, cell.shown, linked=isinstance(cell.content, Linked))
