"""The first screen of Results: one sentence, the doubts, tiles down the left, and the diagram over two charts.

Its rows are the same in every run, and only their heights change, so a formula that points at a tile stays right.
It is about 370 points high, which a screen of 768 pixels shows whole.
"""

from storage_xl.display.diagram import drawing_of
from storage_xl.display.numbers import tile_format
from storage_xl.results import Dashboard, Results
from storage_xl.workbook.chart_data import ChartData
from storage_xl.workbook.diagram_picture import diagram_png
from storage_xl.workbook.format import result_name
from storage_xl.workbook.page import NOT_AVAILABLE, POINTS_PER_CHARACTER, Page, Picture, address
from storage_xl.workbook.styles import wrapped

HEADLINE_ROW, DOUBTS_ROW, _TILES_ROW = 4, 5, 7
_TILE_POINTS = (14.25, 21.75, 14.25, 3.0)  # its label, figure, remark, and a gap
_TILES = 5
LAST_ROW = _TILES_ROW + _TILES * len(_TILE_POINTS) - 1
_DIAGRAM_ROWS = 7
_MOST_DOUBT_LINES = 3


def doubts_of(results: Results) -> list[str]:
    """All that should make a buyer pause, the gravest first."""
    doubts = dict.fromkeys([*results.failed_lines, *results.warnings, *results.caveats])
    return [doubt for doubt in doubts if results.dashboard is None or doubt != results.dashboard.headline]


def put_dashboard(page: Page, results: Results, dashboard: Dashboard, chart_data: ChartData) -> tuple[int, list[str]]:
    """Returns the first row below it, and the doubts for which it had no room."""
    headline = dashboard.headline
    tone = "_failed" if results.is_failure(headline) else "_doubtful" if headline in results.caveats else ""
    page.paragraph(HEADLINE_ROW, headline, f"headline{tone}")
    left_over = _put_doubts(page, results)
    page.heights[DOUBTS_ROW + 1] = 4.5
    if not dashboard.tiles:
        return _TILES_ROW, left_over
    end = LAST_ROW + 1
    page.heights |= dict(enumerate(_TILE_POINTS * _TILES, _TILES_ROW))
    for row, tile in zip(range(_TILES_ROW, end, len(_TILE_POINTS)), dashboard.tiles, strict=False):
        value = results.summary.get(tile.key, NOT_AVAILABLE)
        page.put(row, 1, [tile.label], "tile_label")
        page.put(row + 1, 1, [value], "tile_figure", tile_format(value, tile.format))
        page.put(row + 2, 1, [tile.remark], "tile_remark")
        page.names[result_name(tile.key)] = address(row + 1, 1)
    top, columns = _TILES_ROW, len(page.widths) - 1
    if dashboard.diagram:
        drawing = drawing_of(dashboard.diagram, sum(page.widths[1:]) * POINTS_PER_CHARACTER)
        drawing.height = sum(page.heights[row] for row in range(top, top + _DIAGRAM_ROWS))  # with a gap beneath
        page.pictures.append(Picture(diagram_png(drawing), top, 2, _DIAGRAM_ROWS, columns))
        top += _DIAGRAM_ROWS
    across = columns // max(len(dashboard.charts), 1)
    for number, chart in enumerate(dashboard.charts):
        chart_data.place(chart, top, 2 + number * across, end - 1 - top, across, compact=True)
    return end, left_over


def _put_doubts(page: Page, results: Results) -> list[str]:
    doubts, width = doubts_of(results), sum(page.widths)
    if not doubts:
        page.heights[DOUBTS_ROW] = 1.5
        return []

    def text(count: int) -> str:
        more = len(doubts) - count
        below = f"Read the {f'{more} more ' if count else ''}warning{'s' * (more > 1)} below." if more else ""
        return " ".join(filter(None, ["Before you rely on it:", *doubts[:count], below]))

    count = next(n for n in range(len(doubts), -1, -1) if len(wrapped(text(n), width, "warning")) <= _MOST_DOUBT_LINES)
    page.paragraph(DOUBTS_ROW, text(count), "warning_failed" if doubts[0] in results.failed_lines else "warning")
    return doubts[count:]
