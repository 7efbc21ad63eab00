"""The report as a list of blocks of plain data, which report.typ lays out. Lengths are in points."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from storage_xl.display import colours, maps
from storage_xl.display.charts import in_rows
from storage_xl.display.numbers import figure_aside, figure_text
from storage_xl.display.tables import Cell, Grid, fitted, is_text, split, table_grid
from storage_xl.report.canvas import SMALLEST
from storage_xl.report.fonts import printable, text_width
from storage_xl.report.wording import Wording
from storage_xl.results import Chart, Figure, HeatMap, Results, Section

MARGIN = 42.0
WIDTH = 595.276 - 2 * MARGIN  # of A4
_PADDING = 8.5  # of a cell, both sides together
_NUMERIC = re.compile(r"-?\d[\d,.:]*%?|yes|no|")
_WRAPPED_WIDTH, _LABEL_WIDTH = 95.0, 150.0  # up to which a cell's text is kept on one line
_MOST_SLACK = 110.0  # in a column, beyond which the eye loses its row
_MOST_UNBROKEN_ROWS = 32  # so that a cash flow of thirty years stays on one page
_MOST_UNBROKEN_FIGURES, _MOST_UNBROKEN_CHARACTERS = 14, 3000
_TOTALS = ("All", "Total", "Capital cost")
# Scripts from Thai on need no spaces to break at.
_LONG_WORD = re.compile(r"[!-\u0dff]{25,}")

Block = dict[str, Any]


class Blocks:
    """Text goes in as the workbook has it, and is reworded here. `drawn` has the pages of the file of charts."""

    def __init__(self, results: Results, wording: Wording) -> None:
        tables = {key: _reworded(table, wording) for key, table in results.tables.items()}
        self.results, self.wording = replace(results, tables=tables), wording
        self.items: list[Block] = []
        self.drawn: list[Sequence[Chart | HeatMap]] = []

    def add(self, kind: str, **fields: Any) -> None:
        self.items.append({"kind": kind, **fields})

    def words(self, text: str) -> str:
        return breakable(self.wording.plain(text))

    def heading(self, title: str, level: int = 2) -> None:
        self.add("heading", text=self.words(title), level=level)

    def paragraph(self, text: str, tone: str | None = None, leads: bool = False) -> None:
        """One that `leads` stays on the page of what follows it."""
        self.add("paragraph", text=self.words(text), tone=tone, leads=leads)

    def points(self, lines: Sequence[str], title: str = "", tone: str | None = None) -> None:
        if lines:
            self.add("points", lines=[self.words(line) for line in lines], title=title, tone=tone)

    def section(self, section: Section) -> None:
        self.heading(section.title)
        has_more = bool(section.figures or section.table or section.charts or section.maps)
        for text in section.text:
            self.paragraph(text, leads=has_more and len(section.text) <= 3)
        if section.figures:
            self._figures(section.figures)
            self.items[-1]["leads"] = bool(section.table or section.charts)
        if section.table is not None:
            grid, remarks = table_grid(self.results, section.table)
            self.table(_without_zeros(grid))
            for remark in remarks:
                self.paragraph(remark.text, "failed" if remark.failed else None)
        for beside in in_rows([self._without_empty_series(chart) for chart in section.charts], self.results):
            self.drawings(beside)
        for heat_map in section.maps:
            if maps.is_worded(heat_map):
                self.heading(heat_map.title, 3)
                self.table(maps.map_grid(heat_map), may_turn=False)
            else:
                self.drawings([heat_map])

    def drawings(self, beside: Sequence[Chart | HeatMap]) -> None:
        self.drawn.append(beside)
        self.add("drawings", page=len(self.drawn), titles=printable("; ".join(each.title for each in beside)))

    def table(self, grid: Grid, may_turn: bool = True) -> None:
        """Every row and column. A table that is too wide is turned on its side, or else split."""
        grid = [[self._worded(cell) for cell in column] for column in grid]
        for part in (fitted if may_turn else split)(grid, lambda part: sum(_least_widths(part)) <= WIDTH):
            aligns = ["right" if n and _holds_numbers(column) else "left" for n, column in enumerate(part)]
            aligns = ["center" if column[-1].fill else align for column, align in zip(part, aligns, strict=True)]
            header, *body = zip(*part, strict=True)
            rows = [[_body_cell(each, row is body[-1] and row[0].value in _TOTALS) for each in row] for row in body]
            heads = [_body_cell(each) if each.failed else cell(each.text, "FFFFFF", colours.NAVY) for each in header]
            self.rows(rows, _widths(part), aligns, heads)

    def rows(
        self, rows: list[list[Block]], widths: Sequence[float], aligns: Sequence[str], header: list[Block] | None = None
    ) -> None:
        characters = sum(len(each["text"]) for row in rows for each in row)
        may_break = (
            len(rows) > (_MOST_UNBROKEN_ROWS if header else _MOST_UNBROKEN_FIGURES)
            or characters > _MOST_UNBROKEN_CHARACTERS
        )
        self.add("table", header=header, rows=rows, widths=widths, aligns=aligns, may_break=may_break)

    def _without_empty_series(self, chart: Chart) -> Chart:
        table = self.results.tables[chart.table]
        if not chart.stacked or not any(table[name].any() for name in chart.y):
            return chart
        return replace(chart, y=[name for name in chart.y if table[name].any()])

    def _worded(self, each: Cell) -> Cell:
        return replace(each, value=self.words(each.value)) if isinstance(each.value, str) else each

    def _figures(self, figures: Sequence[Figure]) -> None:
        texts = [self.words(figure_text(figure)) for figure in figures]
        width = min(max(65, _PADDING + max(text_width(text, SMALLEST, True) for text in texts)), 170)
        rows = [
            [cell(self.words(each.label)), cell(text, bold=True), cell(self.words(figure_aside(each)), colours.GREY)]
            for each, text in zip(figures, texts, strict=True)
        ]
        labels = min(max(150, _PADDING + max(text_width(each.label, SMALLEST) for each in figures)), 200)
        self.rows(rows, [labels, width, WIDTH - labels - width], ["left", "right", "left"])


def breakable(text: str) -> str:
    """The text on one line. A word too long for a column gains places to break, which cannot be seen."""
    return _LONG_WORD.sub(lambda word: "\u200b".join(re.findall(r".\W*", word[0])), printable(text))


def cell(text: str, colour: str = colours.INK, fill: str | None = None, bold: bool = False) -> Block:
    return {"text": text, "colour": colour, "fill": fill, "bold": bold}


def _reworded(table: pd.DataFrame, wording: Wording) -> pd.DataFrame:
    """So that a chart names a row as its table does."""
    if not len(table.columns) or table.iloc[:, 0].dtype.kind != "O":
        return table
    names = [wording.plain(name) if isinstance(name, str) else name for name in table.iloc[:, 0]]
    return table.assign(**{table.columns[0]: pd.Series(names, table.index, dtype=object)})


def _without_zeros(grid: Grid) -> Grid:
    """Without what the plant does not have: columns of zeros, and named rows of zeros above a total."""

    def has_any(cells: Sequence[Cell]) -> bool:
        return any(each.value for each in cells[1:]) or "unmet" in cells[0].text.lower()

    kept = [grid[0], *filter(has_any, grid[1:])]
    if len(kept) == 1:
        return grid
    header, *rows = zip(*kept, strict=True)
    if is_text(grid[0]) and rows and rows[-1][0].value in _TOTALS:
        return list(zip(header, *filter(has_any, rows[:-1]), rows[-1], strict=True))
    return kept


def _holds_numbers(column: Sequence[Cell]) -> bool:
    return not is_text(column) or all(_NUMERIC.fullmatch(each.text) for each in column[1:])


def _body_cell(each: Cell, is_total: bool = False) -> Block:
    if each.failed:
        return cell(each.text, colours.FAILED, colours.FAILED_FILL)
    return cell(each.text, fill="EEF1F4" if is_total else each.fill)


def _least_widths(grid: Grid) -> list[float]:
    """At which no word or number is broken, and the first column is not cramped."""
    widths = []
    for number, column in enumerate(grid):
        texts = [each.text for each in column]
        width = min(max(text_width(word, SMALLEST) for text in set(texts) for word in text.split(" ")), _LABEL_WIDTH)
        longest = max((text_width(text, SMALLEST) for text in texts[1:]), default=0.0)
        widths.append(max(width, min(longest, _WRAPPED_WIDTH / (2 if number else 1))) + _PADDING)
    return widths


def _widths(grid: Grid) -> list[float]:
    """The page's width, shared out first so that cells need no wrapping, then headings, then evenly."""
    widths = _least_widths(grid)
    for first_row in (1, 0):
        wanted = [max((text_width(c.text, SMALLEST) for c in column[first_row:]), default=0.0) for column in grid]
        lacks = [max(each + _PADDING - width, 0) for each, width in zip(wanted, widths, strict=True)]
        share = min((WIDTH - sum(widths)) / (sum(lacks) or 1), 1)
        widths = [width + share * lack for width, lack in zip(widths, lacks, strict=True)]
    return [width + min((WIDTH - sum(widths)) / len(widths), _MOST_SLACK) for width in widths]
