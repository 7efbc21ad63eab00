"""Chart and map descriptions drawn with matplotlib."""

import io
import math
from collections.abc import Sequence

import numpy as np
from matplotlib import rc_context
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.dates import AutoDateLocator, DateFormatter
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from storage_xl.display import charts, maps
from storage_xl.display.colours import GREY, PALETTE
from storage_xl.display.numbers import formatted, number_format
from storage_xl.report.canvas import SMALLEST, Box, Canvas, own_settings
from storage_xl.report.fonts import is_postscript, note_on, text_width
from storage_xl.report.frames import LINE, Frame
from storage_xl.results import Chart, HeatMap, Results

_HEIGHT, _MAP_HEIGHT, _MOST_HEIGHT = 170.0, 160.0, 480.0  # points
_GAP = 12.0  # between charts side by side
_SEPARATE_BARS = 48  # more are drawn as one stepped area
_LEAST_LABELLED_SHARE = 0.02


def single_figure(drawing: Chart | HeatMap, results: Results) -> Figure:
    width, height = 540.0, max(drawing_height(drawing, results), 290.0)
    with own_settings():
        canvas = Canvas(width, height + LINE)
        draw(canvas, Box(6, 4, width - 12, height - 4), drawing, results)
        if note := note_on(canvas.lacking):
            canvas.figure.text(*canvas.point(6, height + LINE - 3), note, **canvas.lettering(note, colour=GREY))
    return canvas.figure


def as_pdf_pages(rows: Sequence[Sequence[Chart | HeatMap]], width: float, results: Results) -> tuple[bytes, set[str]]:
    """A PDF file with a page for each row of drawings; and the characters that no font has."""
    stream, canvases = io.BytesIO(), []
    with own_settings():
        for beside in rows:
            height, pitch = max(drawing_height(each, results) for each in beside), (width + _GAP) / len(beside)
            canvases.append(canvas := Canvas(width, height + 2))
            for number, drawing in enumerate(beside):
                draw(canvas, Box(number * pitch, 0, pitch - _GAP, height), drawing, results)
        # matplotlib would embed PostScript outlines as if they were TrueType, which not every reader forgives.
        font_type = 3 if any(is_postscript(family) for each in canvases for family in each.families) else 42
        with rc_context({"pdf.fonttype": font_type}), PdfPages(stream) as file:
            for canvas in canvases:
                file.savefig(canvas.figure)
    return stream.getvalue(), {character for canvas in canvases for character in canvas.lacking}


def drawing_height(drawing: Chart | HeatMap, results: Results) -> float:
    """The points that it needs on a page."""
    if isinstance(drawing, HeatMap):
        return max(_MAP_HEIGHT, 90 + 38.0 * len(drawing.row_labels) * maps.is_worded(drawing))
    series = len(charts.series_colours(drawing, results))
    if drawing.kind == "bar":
        return min(max(_HEIGHT - 15, 80 + 18.0 * len(results.tables[drawing.table])), _MOST_HEIGHT)
    return _HEIGHT + LINE * min(series // 4, 4)


def draw(canvas: Canvas, box: Box, drawing: Chart | HeatMap, results: Results) -> None:
    frame = Frame(canvas, box, drawing.title)
    if isinstance(drawing, HeatMap):
        _heat_map(frame, drawing)
    elif drawing.kind == "pie":
        _pie(frame, drawing, results)
    else:
        _Plot(frame, drawing, results).draw()


def _swatch(colour: str) -> Patch:
    return Patch(facecolor=f"#{colour}", edgecolor=f"#{GREY}", linewidth=0.3)


def _heat_map(frame: Frame, heat_map: HeatMap) -> None:
    axes, (rows, columns) = frame.axes, heat_map.values.shape
    axes.imshow(maps.pixels(heat_map), extent=(0, columns, rows, 0), aspect="auto", interpolation="none")
    axes.spines[:].set_visible(True)
    frame.legend([(_swatch(colour), words) for words, colour in maps.key(heat_map)])
    frame.axis_title(axes.xaxis, "bottom", heat_map.column_title)
    down = maps.ticks(heat_map.row_labels, int(frame.plot.height / (LINE + 6)))
    frame.word_axis(axes.yaxis, "left", down, frame.box.width / 4, 1)
    frame.axis_title(axes.yaxis, "left", heat_map.row_title)
    widest = max(text_width(word, SMALLEST) for label in set(heat_map.column_labels) for word in label.split(" "))
    across = maps.ticks(heat_map.column_labels, int(frame.plot.width / (widest + 6)))
    frame.word_axis(axes.xaxis, "bottom", across, frame.plot.width / max(len(across), 1) - 4, 3)
    if maps.is_worded(heat_map):
        axes.hlines(range(1, rows), 0, columns, color="white")
        axes.vlines(range(1, columns), 0, rows, color="white")
    frame.finish()


def _pie(frame: Frame, chart: Chart, results: Results) -> None:
    sizes = np.nan_to_num(np.abs(results.tables[chart.table][chart.y[0]].to_numpy(dtype=float)))
    colours = _point_colours(chart, len(sizes)) or [PALETTE[n % len(PALETTE)] for n in range(len(sizes))]
    frame.legend(list(zip(map(_swatch, colours), charts.category_labels(chart, results), strict=True)))
    if sizes.any():
        frame.axes.pie(
            sizes,
            labels=[f"{share:.0%}" if share >= _LEAST_LABELLED_SHARE else "" for share in sizes / sizes.sum()],
            colors=[f"#{colour}" for colour in colours],
            radius=0.9,
            startangle=90,
            counterclock=False,
            textprops=frame.canvas.lettering(""),
            wedgeprops={"edgecolor": "white", "linewidth": 0.8},
        )
    frame.axes.set_axis_off()
    frame.finish()


def _point_colours(chart: Chart, count: int) -> list[str]:
    return [chart.point_colours[n % len(chart.point_colours)] for n in range(count)] if chart.point_colours else []


class _Plot:
    """A chart with axes."""

    def __init__(self, frame: Frame, chart: Chart, results: Results) -> None:
        self.frame, self.chart, self.results = frame, chart, results
        self.axes, self.table = frame.axes, results.tables[chart.table]
        self.colours = charts.series_colours(chart, results)
        self.is_dated = chart.kind == "scatter" and self.table[chart.x].dtype.kind == "M"
        if chart.kind != "scatter":
            self.x = np.arange(len(self.table), dtype=float)
        else:
            self.x = self.table[chart.x].to_numpy() if self.is_dated else self._values(chart.x, chart.log_x)

    def draw(self) -> None:
        chart, frame = self.chart, self.frame
        has_bars = chart.kind in ("bar", "column")
        handles = self._bars() if has_bars else [self._line(self.axes, name) for name in chart.y]
        handles += [self._line(self.axes, name) for name in chart.lines]
        twins = [self.axes.twinx()] if chart.right else []
        handles += [self._line(twins[0], name) for name in chart.right]
        if len(handles) > 1:
            labels = [self.results.columns[chart.table][name].label for name in [*chart.y, *chart.lines, *chart.right]]
            frame.legend(list(zip(handles, labels, strict=True)))
        if chart.kind == "bar":
            self._lying_axes()
        else:
            self._upright_axes(twins)
        frame.finish(*twins)

    def _values(self, name: str, logarithmic: bool = False) -> np.ndarray:
        """NaN where there is nothing to draw."""
        values = self.table[name].to_numpy(dtype=float)
        return np.where(values > 0, values, np.nan) if logarithmic else values

    def _line(self, axes: Axes, name: str) -> Artist:
        chart = self.chart
        values = self._values(name, chart.log_y and axes is self.axes)
        (line,) = axes.plot(
            *((values, self.x) if chart.kind == "bar" else (self.x, values)),
            color=f"#{self.colours[name]}",
            linewidth=1.4 if len(values) < 400 else 0.6,
            linestyle="-" if chart.joined else "none",
            marker="o" if chart.markers or not chart.joined else "none",
            markersize=4,
        )
        return line

    def _bars(self) -> list[Artist]:
        chart, count = self.chart, len(self.table)
        abreast = 1 if chart.stacked or chart.overlapping else len(chart.y)
        above, below = np.zeros(count), np.zeros(count)
        for number, name in enumerate(chart.y):
            values, colour = np.nan_to_num(self._values(name)), f"#{self.colours[name]}"
            base = np.where(values < 0, below, above)
            if chart.stacked:
                above, below = above + np.maximum(values, 0), below + np.minimum(values, 0)
            if count > _SEPARATE_BARS and abreast == 1:
                way = "horizontal" if chart.kind == "bar" else "vertical"
                edges = np.arange(count + 1) - 0.5
                self.axes.stairs(base + values, edges, baseline=base, fill=True, color=colour, orientation=way)  # type: ignore[arg-type]
                continue
            thickness = 0.7 / abreast
            at = self.x + (number % abreast - (abreast - 1) / 2) * thickness
            colours = [f"#{each}" for each in _point_colours(chart, count * (number == 0))] or colour
            plotter = self.axes.barh if chart.kind == "bar" else self.axes.bar
            bars = plotter(at, values, thickness, base, color=colours)
            if len(self.colours) == 1 and count <= charts.MOST_LABELS:
                self.axes.bar_label(bars, self._value_labels(name), padding=2, **self.frame.canvas.lettering(""))
        return [_swatch(self.colours[name]) for name in chart.y]

    def _value_labels(self, name: str) -> list[str]:
        format = number_format(self.table[name], self.results.columns[self.chart.table][name].format)
        return ["" if math.isnan(value) else formatted(value, format) for value in self._values(name).tolist()]

    def _value_limits(self, room_for_labels: float) -> tuple[float | None, float | None]:
        """The declared limits, after leaving a margin beyond the data."""
        self.axes.use_sticky_edges = False
        margin = room_for_labels if self.axes.texts else 0.05
        (self.axes.set_xmargin if self.chart.kind == "bar" else self.axes.set_ymargin)(margin)
        low, high = charts.value_range(self.chart, self.results) or (None, None)
        return low, None if low == high else high

    def _lying_axes(self) -> None:
        chart, frame, axes, count = self.chart, self.frame, self.axes, max(len(self.table), 1)
        self._scale("x", chart.log_y)
        axes.set_xlim(*self._value_limits(0.25))
        axes.set_ylim(count - 0.4, -0.6)  # read from the top, as the table does
        frame.axis_title(axes.xaxis, "bottom", chart.y_title)
        pitch = (frame.plot.height - 20) / count
        ticks = list(enumerate(charts.category_labels(chart, self.results)))[:: math.ceil(LINE / max(pitch, 0.01))]
        frame.word_axis(axes.yaxis, "left", ticks, 0.4 * frame.box.width, min(int(pitch / LINE), 2))
        frame.axis_title(axes.yaxis, "left", chart.x_title)
        frame.number_axis(axes.xaxis, "bottom", charts.axis_format(chart, self.results, chart.y, chart.log_y), True)

    def _upright_axes(self, twins: list[Axes]) -> None:
        chart, frame, axes = self.chart, self.frame, self.axes
        self._scale("y", chart.log_y)
        self._scale("x", chart.log_x)
        axes.set_ylim(*self._value_limits(0.15))
        frame.axis_title(axes.xaxis, "bottom", chart.x_title)
        frame.number_axis(axes.yaxis, "left", charts.axis_format(chart, self.results, chart.y, chart.log_y), True)
        frame.axis_title(axes.yaxis, "left", chart.y_title)
        for twin in twins:
            frame.style(twin)
            twin.spines["right"].set_visible(True)
            twin.set_ylim(*(chart.right_range or (None, None)))
            frame.number_axis(twin.yaxis, "right", charts.axis_format(chart, self.results, chart.right), False)
            frame.axis_title(twin.yaxis, "right", chart.right_title)
        if chart.kind != "scatter":
            self._categories()
            return
        if chart.x_range is not None and chart.x_range[0] != chart.x_range[1]:
            axes.set_xlim(*chart.x_range)
        if self.is_dated:
            frame.word_axis(axes.xaxis, "bottom", [(axes.get_xlim()[0], "")], 1, 1)
            axes.xaxis.set_major_locator(AutoDateLocator(minticks=2, maxticks=6))
            axes.xaxis.set_major_formatter(DateFormatter("%d %b"))
        else:
            format = charts.axis_format(chart, self.results, [chart.x], chart.log_x)
            frame.number_axis(axes.xaxis, "bottom", format, True)

    def _scale(self, direction: str, logarithmic: bool) -> None:
        # With nothing above zero there is nothing to put on such a scale.
        if logarithmic and getattr(self.axes.dataLim, f"{direction}1") > 0:
            self.axes.set(**{f"{direction}scale": "log"})

    def _categories(self) -> None:
        """Label as many as fit, in steps of the declared interval."""
        labels, frame = charts.category_labels(self.chart, self.results), self.frame
        self.axes.set_xlim(-0.6, max(len(labels), 1) - 0.4)
        step = charts.label_step(self.chart, self.results)
        pitch = step * frame.plot.width / max(len(labels), 1)
        words = [word for label in labels[::step] for word in label.split(" ")]
        widest = max((text_width(word, SMALLEST) for word in words), default=0) + 4
        sparser = math.ceil(widest / pitch)
        # A reader can fill in a skipped number or date, but not a name.
        if sparser > 1 and step == 1 and pitch >= LINE and not all(label[:1].isdigit() for label in labels):
            frame.word_axis(self.axes.xaxis, "bottom", list(enumerate(labels)), frame.plot.height / 2, 1, upright=True)
            return
        ticks = list(enumerate(labels))[:: step * sparser]
        frame.word_axis(self.axes.xaxis, "bottom", ticks, pitch * sparser - 3, 3)
