"""A study's input sheets, laid out from its declarations."""

import textwrap
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby, pairwise
from typing import Any

from storage_xl import series
from storage_xl.declare import DataSheet, Group, Inputs, Place, Preset, Scalar, Study, Table
from storage_xl.declare.checked import PlaceKey
from storage_xl.declare.doubts import unmet_need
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
from storage_xl.workbook.page import MOST_ROWS, Block, Check, Fold, Page, Span, address
from storage_xl.workbook.scenarios_sheet import scenarios_page
from storage_xl.workbook.start_page import start_page
from storage_xl.workbook.styles import INPUT_TAB, row_points
from storage_xl.workbook.table_page import cell_of, table_page

_WIDTHS = (31.0, 21.0, 15.0, 50.0, 25.0, 29.0)  # the names are still on a laptop's screen
_STYLES = ("label", "input", "help", "help", "help", "help")
_VALUE_COLUMN = 2
_OWN_GROUP = "This workbook"
_HINT_CHARACTERS = 120
_HOW_TO_TYPE = "Type in the yellow cells. Write shares as 0.9 or as 90%. Rows that have no effect are folded under a +."
_HOW_TO_UNFOLD = "Click a + in the left margin to open its group, or the highest number above it to open them all."
_FEWEST_IDLE = 2  # rows; a fold for one would save nothing
_DATA_WIDTH = 19.0
_PRINTED_DATA_ROWS, _PRINTED_DATA_COLUMNS = 45, 7  # one page: a year would take two hundred


@dataclass
class InputPages:
    """The pages, their defined names, the cells for typing in, and the cell of each input and of each table's entry.

    `optional_pages` are the sheets that are not in use, which are hidden. `formulas` are names for no cell.
    """

    pages: list[Page] = field(default_factory=list)
    optional_pages: list[Page] = field(default_factory=list)
    names: dict[str, Span] = field(default_factory=dict)
    formulas: dict[str, str] = field(default_factory=dict)
    typed: list[Span] = field(default_factory=list)
    places: dict[PlaceKey, Place] = field(default_factory=dict)


def lay_out_inputs(study: Study, inputs: Inputs) -> InputPages:
    sheets: list[DataSheet | Table] = [*study.data_sheets, *study.tables]
    optional = {each.sheet for each in sheets if not is_in_use(each, study, inputs)}
    laid = InputPages()
    pages = [start_page(study, optional), _InputsSheet(laid, study, inputs).page]
    pages += [data_page(sheet, inputs) for sheet in study.data_sheets]
    pages += [_table_sheet(laid, table, study, inputs) for table in study.tables]
    laid.pages = [page for page in pages if page.name not in optional]
    laid.optional_pages = [replace(page, hidden=True) for page in pages if page.name in optional]
    laid.places |= {table.name: Place(table.sheet) for table in study.tables}
    laid.places |= {source.name: Place(sheet.sheet) for sheet in study.data_sheets for source in sheet.sources}
    laid.names |= {sheet_marker(each.sheet): Span(each.sheet, 1, 1, MOST_ROWS) for each in sheets}
    return laid


def _table_sheet(laid: InputPages, table: Table, study: Study, inputs: Inputs) -> Page:
    if isinstance(table, ScenarioTable):
        page, spans = scenarios_page(table, inputs[table.name])
        laid.typed += spans
        return page
    page, columns = table_page(table, inputs[table.name])
    laid.typed += columns.values()
    for row in range(len(inputs[table.name])):
        for name, span in columns.items():
            laid.places[table.name, row, name] = Place(span.sheet, address(span.first_row + row, span.column))
    if study.preset is not None and study.preset.table == table.name:
        laid.formulas |= presets.look_ups(study.preset, study.scalars[study.preset.choice], columns)
    return page


def is_in_use(declared: DataSheet | Table, study: Study, inputs: Inputs) -> bool:
    """Whether a sheet holds the user's own data, or an example's that count."""
    if isinstance(declared, DataSheet):
        held = [source for source in declared.sources if inputs[source.name] is not None]
        return any(inputs.has_own(source.name) or not unmet_need(source, inputs) for source in held)
    if study.preset is not None and study.preset.table == declared.name:
        return inputs.is_changed(declared.name)
    return bool(inputs[declared.name] or declared.default or declared.least_rows)


class _InputsSheet:
    """Writes the groups that are always open, then those that fold, and notes each input's cell in `laid`."""

    def __init__(self, laid: InputPages, study: Study, inputs: Inputs) -> None:
        self.laid, self.study, self.inputs = laid, study, inputs
        self.unused = {name: need for name, each in study.scalars.items() if (need := unmet_need(each, inputs))}
        self.page = page = Page(INPUTS_SHEET, list(_WIDTHS), INPUT_TAB, frozen_rows=3, landscape=True)
        page.put(1, 1, [f"{study.title}: inputs"], "title")
        page.put(2, 1, [_HOW_TO_TYPE], "note")
        headings = ["Input", VALUE_HEADER, "Unit", "What it means", "Source of the default", NAME_HEADER]
        page.put(3, 1, headings, "header_left")
        page.heights |= {1: 30, 3: 20}
        self.row = 3
        groups = list(study.all_groups)
        if groups[-1].title != _OWN_GROUP:
            groups.append(Group(_OWN_GROUP, (), folded=True))
        for group in groups:
            if not group.folded:
                self._open(group)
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
        idle = [scalar for scalar in group.inputs if self._is_idle(scalar)]
        if len(idle) == len(group.inputs) or len(idle) < _FEWEST_IDLE:
            idle = []
        self._scalars([scalar for scalar in group.inputs if scalar not in idle])
        if idle:
            self._idle_part(idle)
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

    def _is_idle(self, scalar: Scalar) -> bool:
        """Whether an input has no effect as things stand. What the user typed always shows."""
        is_idle = scalar.name in self.unused and not self._is_changed(scalar.name)
        return is_idle and scalar.name not in self.inputs.varied

    def _open(self, group: Group) -> None:
        """Only rows that another input of the open groups has switched off are folded here, in their places.

        A site's latitude has no effect until there is weather for it, and still must show.
        """
        in_sight = {scalar.name for each in self.study.all_groups if not each.folded for scalar in each.inputs}

        def is_switched_off(scalar: Scalar) -> bool:
            return self._is_idle(scalar) and not in_sight.isdisjoint(self.unused[scalar.name].switches)

        self._heading(group.title)
        for is_idle, run in groupby(group.inputs, is_switched_off):
            top = self.row
            self._scalars(list(run))
            if is_idle:
                self.page.folds.append(Fold(top + 1, self.row, closed=True))

    def _idle_part(self, idle: Sequence[Scalar]) -> None:
        """A fold within a group's own."""
        self.row += 1
        top = self.row
        self.page.banner(top, f"{len(idle)} more, which count only with other choices", "subfold")
        self.page.heights[top] = 18
        self._scalars(idle)
        self.page.folds.append(Fold(top + 1, self.row, closed=True, level=2))
        self.row += 1  # Calc takes a fold's state from the row below it
        self.page.heights[self.row] = 3

    def _scalars(self, scalars: Sequence[Scalar]) -> None:
        preset = self.study.preset
        for scalar in scalars:
            value = cell_of(scalar, self.inputs[scalar.name])
            cells = [scalar.label, value, scalar.unit, scalar.explanation, self.inputs.source_of(scalar), scalar.name]
            takes_preset = preset is not None and scalar.name in preset.inputs
            if preset is not None and takes_preset:
                self._preset_entry(preset, scalar, cells)
            else:
                self._entry(cells, "input")
            cell = address(self.row, _VALUE_COLUMN)
            self.page.checks.append(Check(scalar, cell, takes_preset))
            self.laid.typed.append(self.laid.names[scalar.name])
            self.laid.places[scalar.name] = Place(INPUTS_SHEET, cell)

    def _preset_entry(self, preset: Preset, scalar: Scalar, cells: list[Any]) -> None:
        label, value, unit, meaning, source, name = cells
        typed, own = name in self.inputs.typed, self.inputs[preset.choice] in (preset.own, None)
        sheet = next(table.sheet for table in self.study.tables if table.name == preset.table)
        origin = presets.origin(scalar, address(self.row + 1, _VALUE_COLUMN), sheet, typed=typed, own=own)
        self._entry([label, value if typed else presets.following(name, value), unit, meaning, origin, name], "input")
        longest_origin = max(source, presets.TYPED, key=len)
        self.page.heights[self.row] = row_points([label, value, unit, meaning, longest_origin, name], _WIDTHS, _STYLES)

    def _entry(self, cells: list[Any], value_style: str) -> None:
        self.row += 1
        self.page.put(self.row, 1, cells[:1], "label")
        self.page.put(self.row, _VALUE_COLUMN, cells[1:2], value_style)
        self.page.put(self.row, _VALUE_COLUMN + 1, cells[2:], "help")
        self.page.heights[self.row] = row_points(cells, _WIDTHS, _STYLES)
        self.laid.names[cells[-1]] = Span(INPUTS_SHEET, _VALUE_COLUMN, self.row, self.row)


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
