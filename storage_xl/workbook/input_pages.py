"""A study's input sheets, laid out from its declarations."""

import textwrap
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any

from storage_xl import series
from storage_xl.declare import AnyValue, Choice, DataSheet, Flag, Group, Hour, Inputs, Preset, Scalar, Study, Table
from storage_xl.declare.scenarios import ScenarioTable
from storage_xl.workbook import presets
from storage_xl.workbook.format import (
    FORMAT_VERSION,
    INPUTS_SHEET,
    NAME_HEADER,
    STUDY_NAME,
    VALUE_HEADER,
    VERSION_NAME,
    sheet_marker,
)
from storage_xl.workbook.page import MOST_ROWS, Block, Fold, Page, Span, address
from storage_xl.workbook.scenarios_sheet import scenarios_page
from storage_xl.workbook.start_page import start_page
from storage_xl.workbook.styles import DETAIL_TAB, INPUT_TAB, row_points, wrapped

_WIDTHS = (31.0, 21.0, 15.0, 60.0, 34.0, 29.0)
_STYLES = ("label", "input", "help", "help", "help", "help")
_VALUE_COLUMN = 2
_OWN_GROUP = "This workbook"
_HINT_CHARACTERS = 120
_HOW_TO_UNFOLD = "Click a + in the left margin to open its group, or the 2 at the top of the margin to open them all."
_FEW_FOLDS = 4  # more start a printed page of their own
_ANY_WORD = 22  # characters, as of a kind of battery
_SPARE_ROWS = 12
_ROOMY_COLUMN, _PRINTED_WIDTH = 22.0, 150.0
_DATA_WIDTH = 19.0
_PRINTED_DATA_ROWS, _PRINTED_DATA_COLUMNS = 45, 7  # one page: a year would take two hundred


@dataclass
class InputPages:
    """The pages, their defined names, and the cells that each declaration guards.

    `optional_pages` are the sheets that are not in use, which go last. `formulas` are names for no cell.
    """

    pages: list[Page] = field(default_factory=list)
    optional_pages: list[Page] = field(default_factory=list)
    names: dict[str, Span] = field(default_factory=dict)
    formulas: dict[str, str] = field(default_factory=dict)
    guarded: list[tuple[Span, Scalar]] = field(default_factory=list)


def lay_out_inputs(study: Study, inputs: Inputs) -> InputPages:
    sheets: list[DataSheet | Table] = [*study.data_sheets, *study.tables]
    optional = {each.sheet for each in sheets if _is_optional(each, study, inputs)}
    laid = InputPages()
    pages = [start_page(study, optional), _InputsSheet(laid, study, inputs).page]
    pages += [data_page(sheet, inputs) for sheet in study.data_sheets]
    for table in study.tables:
        if isinstance(table, ScenarioTable):
            page, guarded = scenarios_page(table, inputs[table.name])
            pages.append(page)
            laid.guarded += guarded
            continue
        page, columns = _table_page(table, inputs[table.name])
        pages.append(page)
        laid.guarded += zip(columns.values(), table.columns, strict=True)
        if study.preset is not None and study.preset.table == table.name:
            laid.formulas |= presets.look_ups(study.preset, study.scalars[study.preset.choice], columns)
    laid.pages = [page for page in pages if page.name not in optional]
    laid.optional_pages = [replace(page, tab_colour=DETAIL_TAB) for page in pages if page.name in optional]
    laid.names |= {sheet_marker(each.sheet): Span(each.sheet, 1, 1, MOST_ROWS) for each in sheets}
    return laid


def _is_optional(declared: DataSheet | Table, study: Study, inputs: Inputs) -> bool:
    """Whether this workbook has no use for the sheet yet."""
    if isinstance(declared, DataSheet):
        is_empty = all(inputs[source.name] is None for source in declared.sources)
        return is_empty and not any(declared.sheet in step for step in study.steps)
    if study.preset is not None and study.preset.table == declared.name:
        return not inputs.is_changed(declared.name)
    return not (inputs[declared.name] or declared.default or declared.least_rows)


class _InputsSheet:
    """Writes the groups that are always open, then those that fold, and notes each input's cell in `laid`."""

    def __init__(self, laid: InputPages, study: Study, inputs: Inputs) -> None:
        self.laid, self.study, self.inputs = laid, study, inputs
        self.page = page = Page(INPUTS_SHEET, list(_WIDTHS), INPUT_TAB, frozen_rows=3, landscape=True)
        page.put(1, 1, [f"{study.title}: inputs"], "title")
        page.put(2, 1, ["Type in the yellow cells. Write shares as 0.9 or as 90%."], "note")
        headings = ["Input", VALUE_HEADER, "Unit", "What it means", "Source of the default", NAME_HEADER]
        page.put(3, 1, headings, "header_left")
        page.heights |= {1: 30, 3: 20}
        self.row = 3
        groups = list(study.all_groups)
        if groups[-1].title != _OWN_GROUP:
            groups.append(Group(_OWN_GROUP, (), folded=True))
        for group in groups:
            if not group.folded:
                self._heading(group.title)
                self._scalars(group)
        if sum(group.folded for group in groups) > _FEW_FOLDS:
            page.breaks.append(self.row)
        self._heading("More, if you need it")
        self.row += 1
        page.put(self.row, 1, [_HOW_TO_UNFOLD], "text")
        page.heights[self.row] = 20
        for group in groups:
            if group.folded:
                self._folded(group)
        page.print_area = f"A1:{address(self.row, len(_WIDTHS) - 1)}"  # the names would make the type too small

    def _heading(self, title: str) -> None:
        self.row += 1
        self.page.banner(self.row, title, "heading")
        self.page.heights[self.row] = 26

    def _folded(self, group: Group) -> None:
        """A group stays open if it holds a value that the user changed."""
        self.row += 1
        top = self.row
        labels = ", ".join(scalar.label for scalar in group.inputs)
        hint = "What it is, and where it came from" if group.title == _OWN_GROUP else labels
        self.page.put(top, 1, [group.title, None], "fold")
        self.page.put(top, 3, [textwrap.shorten(hint, _HINT_CHARACTERS, placeholder=" ..."), *[None] * 3], "fold_hint")
        self.page.heights[top] = 20
        self._scalars(group)
        if group.title == _OWN_GROUP:
            self._entry(["Study", self.study.name, "", "Leave this as it is.", "", STUDY_NAME], "number")
            self._entry(["Format version", FORMAT_VERSION, "", "Leave this as it is.", "", VERSION_NAME], "number")
        changed = group.title != _OWN_GROUP and any(self._is_changed(scalar.name) for scalar in group.inputs)
        self.page.folds.append(Fold(top + 1, self.row, closed=not changed))
        self.row += 1
        self.page.heights[self.row] = 5

    def _is_changed(self, name: str) -> bool:
        preset = self.study.preset
        if preset is not None and name in preset.inputs and name in self.inputs.typed:
            return self.inputs.is_changed(name) or self.inputs.is_changed(preset.choice)
        return self.inputs.is_changed(name)

    def _scalars(self, group: Group) -> None:
        for scalar in group.inputs:
            value = _cell(scalar, self.inputs[scalar.name])
            cells = [scalar.label, value, scalar.unit, explanation(scalar), self.inputs.source_of(scalar), scalar.name]
            preset = self.study.preset
            if preset is not None and scalar.name in preset.inputs:
                self._preset_entry(preset, scalar, cells)
            else:
                self._entry(cells, "input", _format(scalar))
            self.laid.guarded.append((self.laid.names[scalar.name], scalar))

    def _preset_entry(self, preset: Preset, scalar: Scalar, cells: list[Any]) -> None:
        label, value, unit, meaning, source, name = cells
        typed, own = name in self.inputs.typed, self.inputs[preset.choice] in (preset.own, None)
        sheet = next(table.sheet for table in self.study.tables if table.name == preset.table)
        origin = presets.origin(scalar, address(self.row + 1, _VALUE_COLUMN), sheet, typed=typed, own=own)
        self._entry([label, value if typed else presets.following(name, value), unit, meaning, origin, name], "input")
        longest_origin = max(source, presets.TYPED, key=len)
        self.page.heights[self.row] = row_points([label, value, unit, meaning, longest_origin, name], _WIDTHS, _STYLES)

    def _entry(self, cells: list[Any], value_style: str, value_format: str | None = None) -> None:
        self.row += 1
        self.page.put(self.row, 1, cells[:1], "label")
        self.page.put(self.row, _VALUE_COLUMN, cells[1:2], value_style, value_format)
        self.page.put(self.row, _VALUE_COLUMN + 1, cells[2:], "help")
        self.page.heights[self.row] = row_points(cells, _WIDTHS, _STYLES)
        self.laid.names[cells[-1]] = Span(INPUTS_SHEET, _VALUE_COLUMN, self.row, self.row)


def explanation(scalar: Scalar) -> str:
    return scalar.help + ("" if scalar.blank is None else f" Blank: {scalar.blank}.")


def _table_page(table: Table, records: list[dict[str, Any]]) -> tuple[Page, dict[str, Span]]:
    """The page, and where each column's values stand."""
    values = [[_cell(column, record[column.name]) for column in table.columns] for record in records]
    widths = [_column_width(column, [row[n] for row in values]) for n, column in enumerate(table.columns)]
    widths = [max(width, min(_ROOMY_COLUMN, _PRINTED_WIDTH / len(widths))) for width in widths]
    page = Page(table.sheet, widths, INPUT_TAB, landscape=True, heights={1: 30})
    page.put(1, 1, [table.label], "title")
    lines = wrapped(table.help, min(max(sum(widths), 90), _PRINTED_WIDTH), "text")
    page.blocks.append(Block(2, 1, [[line] for line in lines], "text"))
    top = len(lines) + 3
    headings = [
        ([c.label + (f", {c.unit}" if c.unit else "") for c in table.columns], "header_left"),
        ([explanation(column) for column in table.columns], "help"),
        ([column.name for column in table.columns], "help"),
    ]
    for row, (cells, style) in enumerate(headings, top):
        page.put(row, 1, cells, style)
        page.heights[row] = row_points(cells, widths, [style] * len(widths))
    first = top + len(headings)
    rows = values + [[None] * len(widths)] * _SPARE_ROWS
    page.blocks.append(Block(first, 1, rows, "input", [_format(column) for column in table.columns]))
    page.heights |= {row: row_points(cells, widths, ["input"] * len(widths)) for row, cells in enumerate(rows, first)}
    last = first + len(rows) - 1
    return page, {column.name: Span(table.sheet, n, first, last) for n, column in enumerate(table.columns, 1)}


def _column_width(column: Scalar, cells: list[Any]) -> float:
    words = [column.shown(option) for option in column.options] if isinstance(column, Choice) else []
    longest = max(len(str(text or "")) for text in ("", *words, *cells))
    longest = max(longest, _ANY_WORD) if isinstance(column, AnyValue) else longest
    return min(max(longest + 2.0, 12.0), 40.0)


def data_page(sheet: DataSheet, inputs: Inputs) -> Page:
    """Cells as the user pasted them, or the series in our own plain format. Data starts at A1."""
    source = next((s for s in sheet.sources if inputs[s.name] is not None), None)
    rows: list[list[Any]]
    if source is None:
        rows = [[]] if sheet.sources[0].quantity in ("weather", "columns") else [[sheet.sources[0].name]]
    elif len(inputs[source.name]) > MOST_ROWS - 20 and sheet.sheet not in inputs.pasted:
        rows = [[source.name], [f"Too long for a sheet: run with --series {source.name}=FILE"]]
    else:
        rows = inputs.pasted.get(sheet.sheet) or series.to_cells(source.name, inputs[source.name])
    columns = max(map(len, rows[:100]))
    page = Page(sheet.sheet, [_DATA_WIDTH] * columns, INPUT_TAB, gridlines=True)
    page.blocks.append(Block(1, 1, rows, "data"))
    for number, (cells, below) in enumerate(pairwise(rows[:_PRINTED_DATA_ROWS]), 1):
        if cells and len(cells) == len(below) and _all_headings(cells) and isinstance(below[-1], float):
            page.put(number, 1, cells, "data_heading")  # on the right, over their numbers
    page.print_area = f"A1:{address(_PRINTED_DATA_ROWS, min(max(columns, 1), _PRINTED_DATA_COLUMNS))}"
    return page


def _all_headings(cells: list[Any]) -> bool:
    return all(isinstance(cell, str) and 0 < len(cell) <= _DATA_WIDTH for cell in cells)


def _cell(scalar: Scalar, value: Any) -> Any:
    """A checked value as its cell shows it."""
    if value is None:
        return None
    if isinstance(scalar, Flag):
        return "yes" if value else "no"
    if isinstance(scalar, Choice):
        return scalar.shown(value)
    if isinstance(scalar, Hour):
        clock = "{}:{:02}".format(*divmod(round(value * 60), 60))
        return clock if scalar.check(clock) == value else value
    return value


def _format(scalar: Scalar) -> str | None:
    """Hours are kept as text. Else 18:00 would become 0.75 of a day, and make a later 18 in that cell 18 days."""
    return "@" if isinstance(scalar, Hour) else None
