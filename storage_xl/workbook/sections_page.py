"""One sheet of sections, narrow enough to print in type of 9 points or more on A4 or Letter."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from datetime import datetime
from itertools import accumulate

from storage_xl import __version__
from storage_xl.display import maps
from storage_xl.display.charts import in_rows
from storage_xl.display.numbers import figure_aside, figure_text, number_format
from storage_xl.display.tables import Cell, Grid, fitted, split, table_grid
from storage_xl.results import Chart, Dashboard, Figure, HeatMap, Results, Section
from storage_xl.workbook.chart_data import ChartData
from storage_xl.workbook.dashboard_page import doubts_of, put_dashboard
from storage_xl.workbook.map_picture import map_png
from storage_xl.workbook.page import POINTS_PER_CHARACTER, ROW_POINTS, Block, Page, Picture, address
from storage_xl.workbook.styles import RESULT_TAB, wrapped

STAMP_ROW = 2
# In characters. At these widths, type of 10 points is shrunk by less than a tenth.
PORTRAIT_WIDTH, LANDSCAPE_WIDTH = 101.0, 142.0
_PORTRAIT_POINTS, _LANDSCAPE_POINTS = 712, 515  # of rows on a printed page
_FIRST_WIDTH, _LEAST_WIDTH, _MOST_WIDTH = 32.0, 11.0, 17.0
_CHART_ROWS, _MOST_CHART_ROWS, _MAP_ROWS = 14, 32, 11
# Heights are whole pixels of 0.75 points. Calc would round others, and the charts would drift from their rows.
_LINE_POINTS = 12.75


def sections_page(name: str, results: Results) -> Page:
    """The sheet of this name. Results opens with the dashboard and closes with the notes."""
    sections, is_first = results.sheets[name], name == "Results"
    dashboard = results.dashboard or Dashboard(results.answer[0] if results.answer else "")
    widths, landscape = _columns(sections, results, lies=bool(dashboard.tiles) if is_first else None)
    page = Page(name, widths, RESULT_TAB, landscape=landscape)
    writer = _Writer(page, results)
    writer.top(results.title if is_first else f"{results.title}: {name.lower()}")
    if is_first:
        writer.answer(dashboard)
        sections = [replace(s, charts=[c for c in s.charts if c not in dashboard.charts]) for s in sections]
        sections = [s for s in sections if s.text or s.figures or s.table or s.charts or s.maps]
        notes = [f"Site: {results.site}"] * bool(results.site) + results.notes
        sections = sections + [Section("What was read and assumed", notes)] * bool(notes)
    for section in sections:
        writer.section(section)
    writer.finish()
    return page


def _columns(sections: Sequence[Section], results: Results, lies: bool | None) -> tuple[list[float], bool]:
    """The columns' widths, and whether the page lies on its side: unless `lies` says, to keep a wide table whole."""
    grids = [table_grid(results, section.table)[0] for section in sections if section.table is not None]
    grids += [maps.map_grid(each) for section in sections for each in section.maps if maps.is_worded(each)]
    figures = [figure for section in sections for figure in section.figures]
    width = _column_width(grids, figures)
    first, landscape = _FIRST_WIDTH, bool(lies)
    spare = PORTRAIT_WIDTH - width * (max(map(len, grids), default=1) - 1)
    if lies is None and spare < _FIRST_WIDTH:
        labels = [figure.label for figure in figures] + [cell.text for grid in grids for cell in grid[0]]
        # The first column gives way, until its labels would need a third line.
        landscape = spare < max(_LEAST_WIDTH, 0.55 * max(map(len, labels)))
        first = _FIRST_WIDTH if landscape else spare
    room = (LANDSCAPE_WIDTH if landscape else PORTRAIT_WIDTH) - first
    count = int(round(room / width, 6))
    return [first, *[room / count] * count], landscape


def _column_width(grids: Sequence[Grid], figures: Sequence[Figure]) -> float:
    """Wide enough that no number shows as ####."""
    numbers = [figure_text(figure) for figure in figures if not isinstance(figure.value, str)]
    numbers += [
        cell.text for grid in grids for column in grid[1:] for cell in column if not isinstance(cell.value, str)
    ]
    # Commas and points are half as wide as digits.
    digits = max((len(text) - 0.5 * (text.count(",") + text.count(".")) for text in numbers), default=0)
    return min(max(0.95 * digits + 1.2, _LEAST_WIDTH), _MOST_WIDTH)


class _Writer:
    """Writes from the top down."""

    def __init__(self, page: Page, results: Results) -> None:
        self.page, self.results = page, results
        self.columns, self.width = len(page.widths), sum(page.widths)
        self.chart_data = ChartData(page, results)
        self.row = 1
        self.heading_row: int | None = None  # of a heading that nothing follows yet

    def top(self, title: str) -> None:
        self.page.put(1, 1, [title], "title")
        self.page.heights[1] = 25.5
        stamp = f"Made on {datetime.now():%Y-%m-%d at %H:%M} by storage_xl {__version__}. Run again after any change."
        self.page.put(STAMP_ROW, 1, [stamp], "note")
        named = {"Project": self.results.project_name, "Client": self.results.client}
        self.page.heights[STAMP_ROW + 1] = 3
        if line := "     ".join(f"{label}: {name}" for label, name in named.items() if name):
            self.page.paragraph(STAMP_ROW + 1, line, "project")
        self.row = STAMP_ROW + 2

    def answer(self, dashboard: Dashboard) -> None:
        self.row, warnings = put_dashboard(self.page, self.results, dashboard, self.chart_data)
        if warnings:
            self._heading("Warnings")
            for warning in warnings:
                self._paragraph(warning, "warning_failed" if warning in self.results.failed_lines else "warning")
            self._gap()
            self._break_pages(self.heading_row)
        said = {dashboard.headline, *doubts_of(self.results)}
        if lines := [line for line in self.results.answer if line not in said]:
            self._heading("The answer in full")
            for line in lines:
                self._paragraph(line, "paragraph_failed" if self.results.is_failure(line) else "paragraph")
            self._gap()
            self._break_pages(self.heading_row)

    def section(self, section: Section) -> None:
        self._heading(section.title)
        self._paragraphs(section.text, "paragraph")
        if section.figures:
            with self._together():
                for figure in section.figures:
                    self._figure(figure)
        if section.table is not None:
            self._table(section.table)
        self._charts(section.charts)
        for heat_map in section.maps:
            with self._together():
                self._map(heat_map)
        self._break_pages(self.heading_row)

    def _heading(self, title: str) -> None:
        self.heading_row = self.row
        self.page.banner(self.row, title, "heading")
        self.page.heights |= {self.row: 21, self.row + 1: 6}
        self.row += 2

    def finish(self) -> None:
        self._break_pages(None)
        self.page.heights = dict.fromkeys(range(1, self.row), ROW_POINTS) | self.page.heights
        self.page.print_area = f"A1:{address(self.row - 1, self.columns)}"
        self.page.breaks = [row for row in self.page.breaks if row < self.row - 2]
        self.chart_data.finish()

    @contextmanager
    def _together(self) -> Iterator[None]:
        """Keep what is written inside on one printed page, with any heading over it, and leave a gap after it."""
        start, self.heading_row = self.heading_row or self.row, None
        yield
        self._break_pages(start)
        self._gap()

    def _break_pages(self, rather_before: int | None) -> None:
        """End printed pages where the rows so far fill them, or else before a row that starts a block."""
        room = _LANDSCAPE_POINTS if self.page.landscape else _PORTRAIT_POINTS
        while True:
            top = self.page.breaks[-1] + 1 if self.page.breaks else 1
            depths = accumulate(self.page.heights.get(row, ROW_POINTS) for row in range(top, self.row))
            overflow = next((row for row, depth in enumerate(depths, top) if depth > room and row > top), None)
            if overflow is None:
                return
            first = rather_before if rather_before is not None and top < rather_before < overflow else overflow
            self.page.breaks.append(first - 1)

    def _gap(self) -> None:
        self.page.heights[self.row] = 9
        self.row += 1

    def _paragraphs(self, paragraphs: Sequence[str], style: str) -> None:
        for paragraph in paragraphs:
            self._paragraph(paragraph, style)
        if paragraphs:
            self._gap()

    def _paragraph(self, text: str, style: str) -> None:
        self.page.paragraph(self.row, text, style)
        self.row += 1

    def _figure(self, figure: Figure) -> None:
        self._cell(self.row, 1, Cell(figure.label), "label")
        words, column, style = figure_aside(figure), 3, "aside"
        if isinstance(figure.value, str) and len(figure.value) > self.page.widths[1]:
            words, column, style = f"{figure.value} {words}", 2, "words"
        else:
            self._cell(self.row, 2, Cell(figure.value, number_format([figure.value], figure.format)), "figure")
        for line in wrapped(words, sum(self.page.widths[column - 1 :]), style):
            self.page.put(self.row, column, [line or None, *[None] * (self.columns - column)], style)
            self.row += 1

    def _table(self, table: str) -> None:
        grid, remarks = table_grid(self.results, table)
        for part in fitted(grid, self._fits):
            with self._together():
                self._grid(part)
        if remarks:
            with self._together():
                for remark in remarks:
                    self._paragraph(remark.text, "paragraph_failed" if remark.failed else "paragraph")

    def _fits(self, grid: Grid) -> bool:
        return len(grid) <= self.columns

    def _grid(self, grid: Grid) -> None:
        for number, column in enumerate(grid, 1):
            heading, *cells = column
            self._cell(self.row, number, heading, "header_left" if number == 1 else "header")
            for row, cell in enumerate(cells, self.row + 1):
                self._cell(row, number, cell, "label" if number == 1 else "centred" if cell.fill else "entry")
        self.row += len(grid[0])

    def _cell(self, row: int, column: int, cell: Cell, style: str) -> None:
        style += "_failed" * cell.failed
        self.page.blocks.append(Block(row, column, [[cell.value]], style, [cell.format], cell.fill))
        if isinstance(cell.value, str):
            lines = len(wrapped(cell.value, self.page.widths[column - 1] - 1, style))
            self.page.heights[row] = max(self.page.heights.get(row, 0), _LINE_POINTS * lines + 3)

    def _charts(self, charts: Sequence[Chart]) -> None:
        half = min(range(1, self.columns), key=lambda count: abs(sum(self.page.widths[:count]) - self.width / 2))
        for beside in in_rows(charts, self.results, self.page.landscape):
            frames = [(1, half), (half + 1, self.columns - half)] if len(beside) == 2 else [(1, self.columns)]
            rows = max(map(self._chart_rows, beside))
            with self._together():
                for chart, (column, columns) in zip(beside, frames, strict=True):
                    self.chart_data.place(chart, self.row, column, rows, columns)
                self.row += rows

    def _chart_rows(self, chart: Chart) -> int:
        if chart.kind == "bar":
            return min(7 + round(1.5 * len(self.results.tables[chart.table])), _MOST_CHART_ROWS)
        return _CHART_ROWS + (4 if chart.right else 0)  # room for a legend of two lines

    def _map(self, heat_map: HeatMap) -> None:
        self._paragraph(heat_map.title, "project")
        if maps.is_worded(heat_map):
            for part in split(maps.map_grid(heat_map), self._fits):
                self._grid(part)
            return
        png = map_png(heat_map, self.width * POINTS_PER_CHARACTER, _MAP_ROWS * ROW_POINTS)
        self.page.pictures.append(Picture(png, self.row, 1, _MAP_ROWS, self.columns))
        self.row += _MAP_ROWS
        self._key(maps.key(heat_map))

    def _key(self, entries: Sequence[tuple[str, str]]) -> None:
        """Swatches in the map's own colours, with their words underneath."""
        for start in range(0, len(entries), self.columns - 1):
            for column, (words, colour) in enumerate(entries[start : start + self.columns - 1], 2):
                self._cell(self.row, column, Cell(None, fill=colour), "swatch")
                self._cell(self.row + 1, column, Cell(words), "caption")
            self.page.heights[self.row] = 9
            self.row += 2
