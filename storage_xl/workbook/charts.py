"""Chart descriptions as native Excel charts."""

import io
from typing import Any

from openpyxl.chart import BarChart, LineChart, PieChart, ScatterChart
from openpyxl.chart.data_source import AxDataSource, NumDataSource, NumFmt, NumRef, StrRef
from openpyxl.chart.label import DataLabelList
from openpyxl.chart.marker import DataPoint, Marker
from openpyxl.chart.series import Series, SeriesLabel, XYSeries
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.chart.text import RichText, Text
from openpyxl.chart.title import Title
from openpyxl.drawing.image import Image
from openpyxl.drawing.line import LineProperties
from openpyxl.drawing.spreadsheet_drawing import AnchorMarker, TwoCellAnchor
from openpyxl.drawing.text import (
    CharacterProperties,
    Paragraph,
    ParagraphProperties,
    RegularTextRun,
    RichTextProperties,
)
from openpyxl.utils import quote_sheetname

from storage_xl.display.charts import MOST_LABELS
from storage_xl.display.colours import AXIS, GREY, GRID, NAVY, PALETTE, RULE
from storage_xl.series import column_letters
from storage_xl.workbook.page import Picture, PlacedChart, Span

_EMU_PER_POINT = 12700
_TYPE_POINTS = 10  # 9 or more once printed


def native_chart(placed: PlacedChart) -> Any:
    spec = placed.chart
    chart = _pie(placed) if spec.kind == "pie" else _with_axes(placed)
    chart.title = _title(spec.title, _TYPE_POINTS if placed.compact else 12, NAVY, bold=True)
    chart.roundedCorners = False
    chart.graphical_properties = GraphicalProperties(solidFill="FFFFFF", ln=LineProperties(solidFill=RULE))
    if spec.kind == "pie" or len(placed.colours) > 1:
        chart.legend.position = "r" if spec.kind == "pie" or placed.compact else "b"
        chart.legend.overlay = False
        chart.legend.txPr = _small_text()
    else:
        chart.legend = None
    chart.anchor = _anchor(placed)
    return chart


def native_picture(picture: Picture) -> Image:
    image = Image(io.BytesIO(picture.png))
    image.anchor = _anchor(picture)
    return image


def _anchor(placed: PlacedChart | Picture) -> TwoCellAnchor:
    row, column = placed.row - 1, placed.column - 1
    return TwoCellAnchor(
        _from=AnchorMarker(col=column, row=row, colOff=4 * _EMU_PER_POINT if column else 0, rowOff=2 * _EMU_PER_POINT),
        to=AnchorMarker(col=column + placed.columns, row=row + placed.rows),
    )


def _pie(placed: PlacedChart) -> Any:
    chart = PieChart()
    series = _series(placed, placed.chart.y[0], "pie")
    series.dLbls = _labels(percent=True)
    chart.series.append(series)
    return chart


def _with_axes(placed: PlacedChart) -> Any:
    spec = placed.chart
    chart = _plot(placed, spec.kind, spec.y)
    _dress_axis(chart.x_axis, spec.x_title, placed.x_format, spec.log_x, spec.x_range, grid=spec.kind == "scatter")
    _dress_axis(chart.y_axis, spec.y_title, placed.y_format, spec.log_y, spec.y_range, grid=True)
    chart.x_axis.axPos, chart.y_axis.axPos = ("l", "b") if spec.kind == "bar" else ("b", "l")
    if spec.kind == "scatter":
        chart.x_axis.crosses = chart.y_axis.crosses = "min"
    elif spec.kind == "bar":
        chart.x_axis.scaling.orientation = "maxMin"  # read from the top, as the table does
        chart.y_axis.crosses = "max"
        chart.y_axis.tickLblPos = "nextTo"
    elif spec.label_every:
        chart.x_axis.tickLblSkip = chart.x_axis.tickMarkSkip = spec.label_every
        chart.x_axis.majorTickMark = "none"  # Calc would mark every category
    if spec.kind == "bar" or spec.label_every:
        chart.x_axis.txPr.bodyPr.rot = 0  # level labels, of which Calc then drops none
    if placed.compact and spec.kind == "column":
        chart.x_axis.txPr.bodyPr.rot = 1  # all but level: Calc then leaves labels out, and breaks none in two
    overlay = "scatter" if spec.kind == "scatter" else "line"
    if spec.lines:
        chart += _plot(placed, overlay, spec.lines)
    if spec.right:
        second = _plot(placed, overlay, spec.right)
        second.y_axis.axId, second.y_axis.crosses, second.y_axis.axPos = 200, "max", "r"
        _dress_axis(second.y_axis, spec.right_title, placed.right_format, False, spec.right_range, grid=False)
        second.y_axis.tickLblPos = "nextTo"
        # Excel wants a second value axis to cross a hidden horizontal axis of its own.
        second.x_axis.axId, second.x_axis.crossAx, second.y_axis.crossAx = 300, 200, 300
        second.x_axis.delete, second.x_axis.majorGridlines = True, None
        second.x_axis.scaling = chart.x_axis.scaling
        chart += second
    return chart


def _plot(placed: PlacedChart, kind: str, names: Any) -> Any:
    chart = {"line": LineChart, "scatter": ScatterChart}.get(kind, BarChart)()
    chart.varyColors = False
    chart.series.extend(_series(placed, name, kind) for name in names)
    if kind == "scatter":
        chart.scatterStyle = "lineMarker"
    elif kind == "line":
        chart.smooth = None
    elif placed.chart.stacked and len(placed.colours) > 1:  # Excel refuses labels outside a stack
        chart.grouping = "stacked"
    if kind in ("bar", "column"):
        span = placed.spans[placed.chart.x]
        chart.type = "bar" if kind == "bar" else "col"
        chart.gapWidth = 50 if span.last_row - span.first_row < 4 * MOST_LABELS else 0
        chart.overlap = 100 if placed.chart.stacked or placed.chart.overlapping else None
    return chart


def _series(placed: PlacedChart, name: str, kind: str) -> Any:
    spec, span, colour = placed.chart, placed.spans[name], placed.colours[name]
    values = NumDataSource(numRef=NumRef(f=_reference(span)))
    x_reference = _reference(placed.spans[spec.x])
    if kind == "scatter":
        series = XYSeries(xVal=AxDataSource(numRef=NumRef(f=x_reference)), yVal=values)
    else:
        series = Series(cat=AxDataSource(strRef=StrRef(f=x_reference)), val=values)
    heading = span._replace(first_row=span.first_row - 1, last_row=span.first_row - 1)
    series.tx = SeriesLabel(strRef=StrRef(f=_reference(heading)))
    if kind in ("line", "scatter"):
        points = 1.75 if span.last_row - span.first_row < 400 else 1.0
        line = LineProperties(solidFill=colour, w=int(points * _EMU_PER_POINT))
        series.spPr = GraphicalProperties(ln=line if spec.joined else LineProperties(noFill=True))
        series.marker = Marker("circle", 6, _fill(colour)) if spec.markers or not spec.joined else Marker("none")
        series.smooth = False
        return series
    series.spPr = _fill(colour)
    count = span.last_row - span.first_row + 1
    colours = spec.point_colours or (PALETTE if kind == "pie" else ())
    if colours and name == spec.y[0]:
        series.dPt = [DataPoint(idx=n, spPr=_fill(colours[n % len(colours)])) for n in range(count)]
    if kind in ("bar", "column"):
        series.invertIfNegative = False
        if len(placed.colours) == 1 and count <= MOST_LABELS:
            series.dLbls = _labels(percent=False)
    return series


def _dress_axis(axis: Any, title: str, format: str, logarithmic: bool, limits: Any, *, grid: bool) -> None:
    axis.delete = False  # openpyxl's default hides the axis in Excel
    axis.title = _title(title, _TYPE_POINTS, GREY, bold=False) if title else None
    axis.numFmt = NumFmt(formatCode=format, sourceLinked=False)
    axis.tickLblPos, axis.majorTickMark = "low", "out"
    axis.txPr = _small_text()
    axis.spPr = GraphicalProperties(ln=LineProperties(solidFill=AXIS))
    if logarithmic:
        axis.scaling.logBase = 10
    if limits is not None:
        axis.scaling.min, axis.scaling.max = limits
    if grid:
        axis.majorGridlines.spPr = GraphicalProperties(ln=LineProperties(solidFill=GRID))
    else:
        axis.majorGridlines = None


def _labels(*, percent: bool) -> DataLabelList:
    text = _small_text()
    # Or Calc breaks "37%" in two. openpyxl's own setter would turn "none" into no value.
    vars(text.bodyPr)["wrap"] = "none"
    return DataLabelList(
        dLblPos="outEnd",
        txPr=text,
        showVal=not percent,
        showPercent=percent,
        showCatName=False,
        showSerName=False,
        showLegendKey=False,
        showBubbleSize=False,
    )


def _fill(colour: str) -> GraphicalProperties:
    return GraphicalProperties(solidFill=colour, ln=LineProperties(noFill=True))


def _title(text: str, points: int, colour: str, *, bold: bool) -> Title:
    look = CharacterProperties(sz=points * 100, b=bold, solidFill=colour)
    paragraph = Paragraph(pPr=ParagraphProperties(defRPr=look), r=[RegularTextRun(rPr=look, t=text)])
    return Title(tx=Text(rich=RichText(p=[paragraph])), overlay=False)


def _small_text() -> RichText:
    look = CharacterProperties(sz=_TYPE_POINTS * 100, b=False, solidFill="3E4C59")
    return RichText(bodyPr=RichTextProperties(), p=[Paragraph(pPr=ParagraphProperties(defRPr=look), endParaRPr=look)])


def _reference(span: Span) -> str:
    letters = column_letters(span.column)
    first, last = f"${letters}${span.first_row}", f"${letters}${span.last_row}"
    return f"{quote_sheetname(span.sheet)}!{first}" + ("" if first == last else f":{last}")
