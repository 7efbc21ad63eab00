"""The cells behind a sheet's charts.

They stand on the charts' own sheet, to the right of what prints, so that a sheet that is renamed or copied to keep
its answer also keeps its charts through later runs.
"""

from dataclasses import replace
from typing import Any

from storage_xl.display import charts
from storage_xl.display.numbers import number_format, plain_cells
from storage_xl.results import Chart, Results
from storage_xl.workbook.page import MOST_ROWS, Block, Page, PlacedChart, Span

CHART_DATA_HEADING = "The charts' data"
_FIRST_COLUMN, _HEADING_ROW = 30, 2
_WIDTH, _GAP_WIDTH = 14.0, 9.0


class ChartData:
    """Writes each charted column once."""

    def __init__(self, page: Page, results: Results) -> None:
        self._page, self._results = page, results
        self._spans: dict[tuple[str, str, int], Span] = {}

    def place(self, chart: Chart, row: int, column: int, rows: int, columns: int, compact: bool = False) -> None:
        """Add a chart over a rectangle of cells."""
        results, step = self._results, charts.label_step(chart, self._results)
        colours = charts.series_colours(chart, results)
        spans = {chart.x: self._span(chart, chart.x, step)} | {name: self._span(chart, name) for name in colours}
        formats = (
            charts.axis_format(chart, results, [chart.x], chart.log_x),
            charts.axis_format(chart, results, chart.y, chart.log_y),
            charts.axis_format(chart, results, chart.right),
        )
        settled = replace(chart, y_range=charts.value_range(chart, results), label_every=step if step > 1 else None)
        self._page.charts.append(PlacedChart(settled, row, column, rows, columns, spans, colours, *formats, compact))

    def finish(self) -> None:
        """Head the data and size its columns, once nothing more needs the page's printed width."""
        if self._spans:
            self._page.put(1, _FIRST_COLUMN, [CHART_DATA_HEADING], "note")
            self._page.widths += [_GAP_WIDTH] * (_FIRST_COLUMN - 1 - len(self._page.widths))
            self._page.widths += [_WIDTH] * len(self._spans)

    def _span(self, chart: Chart, name: str, step: int = 1) -> Span:
        key = chart.table, name, step
        if key not in self._spans:
            series, declared = self._results.tables[chart.table][name], self._results.columns[chart.table][name]
            cells: list[Any] = plain_cells(series.iloc[: MOST_ROWS - _HEADING_ROW])
            if step > 1:
                # Calc ignores a chart's label interval, so the labels between are left blank.
                labels = charts.category_labels(chart, self._results)
                cells = [None if n % step else label for n, label in enumerate(labels)]
            column, first = _FIRST_COLUMN + len(self._spans), _HEADING_ROW + 1
            format = number_format(series, declared.format)
            self._page.put(_HEADING_ROW, column, [declared.label], "note")
            self._page.blocks.append(Block(first, column, [(cell,) for cell in cells], "plain", [format]))
            self._spans[key] = Span(self._page.name, column, first, first + max(len(cells), 1) - 1)
        return self._spans[key]
