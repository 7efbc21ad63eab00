"""What a chart's description leaves open: colours, axis formats, limits and labels."""

import math
from collections.abc import Sequence

from storage_xl.display.colours import PALETTE
from storage_xl.display.numbers import formatted, largest, plain_cells
from storage_xl.results import Chart, Results

MOST_LABELS = 12


def series_colours(chart: Chart, results: Results) -> dict[str, str]:
    """Each drawn column's colour, in the legend's order."""
    columns = results.columns[chart.table]
    drawn = [*chart.y, *chart.lines, *chart.right]
    return {name: columns[name].colour or PALETTE[n % len(PALETTE)] for n, name in enumerate(drawn)}


def axis_format(chart: Chart, results: Results, names: Sequence[str], logarithmic: bool = False) -> str:
    """The number format of the axis that carries these columns."""
    if not names:
        return "General"
    table = results.tables[chart.table]
    if table[names[0]].dtype.kind == "M":
        return "d mmm"
    size = max(largest(table[name]) for name in names)
    declared = results.columns[chart.table][names[0]].format or ""
    if "%" in declared:
        return "0.###%" if logarithmic else "0%" if size >= 0.2 else "0.0%" if size >= 0.01 else "0.00%"
    return "#,##0" if size >= 1000 and not logarithmic and declared != "0" else "General"


def value_range(chart: Chart, results: Results) -> tuple[float, float | None] | None:
    """Bars start at zero: bars of like length that start far above it look unlike."""
    if chart.kind not in ("bar", "column") or chart.y_range is not None or chart.log_y:
        return chart.y_range
    values = results.tables[chart.table][[*chart.y, *chart.lines]].to_numpy(dtype=float)
    return None if (values < 0).any() else (0, None)


def label_step(chart: Chart, results: Results) -> int:
    """How many categories there are to each labelled one."""
    points = len(results.tables[chart.table])
    if chart.label_every:
        return chart.label_every
    if chart.kind not in ("column", "line") or points <= 2 * MOST_LABELS:
        return 1
    labels = category_labels(chart, results)
    return math.ceil(points / (MOST_LABELS if max(map(len, labels)) < 6 else MOST_LABELS // 2))


def category_labels(chart: Chart, results: Results) -> list[str]:
    column = results.tables[chart.table][chart.x]
    declared = results.columns[chart.table][chart.x].format
    format = "d mmm" if column.dtype.kind == "M" else declared or "General"
    return [formatted(cell, format) for cell in plain_cells(column)]


def in_rows(charts: Sequence[Chart], results: Results, landscape: bool = False) -> list[Sequence[Chart]]:
    """The charts in order, two abreast where half a page's width does for both."""
    rows: list[Sequence[Chart]] = []
    while charts:
        count = 2 if all(not chart.wide if landscape else _is_narrow(chart, results) for chart in charts[:2]) else 1
        rows.append(charts[:count])
        charts = charts[count:]
    return rows


def _is_narrow(chart: Chart, results: Results) -> bool:
    # A lone series of columns has its values written over it, and those need room.
    most_columns = 4 if len(series_colours(chart, results)) == 1 else 10
    crowded = chart.kind == "column" and len(results.tables[chart.table]) > most_columns
    return not (chart.wide or chart.right or crowded)
