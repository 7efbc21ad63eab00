"""The Scenarios sheet: inputs' names down the left, and a column of values for each scenario."""

from typing import Any

from storage_xl.declare import Place
from storage_xl.declare.checking import Draft
from storage_xl.declare.scenarios import NAME, ScenarioTable
from storage_xl.errors import Problem
from storage_xl.series import is_blank
from storage_xl.workbook.page import Block, Check, Page, Span, address
from storage_xl.workbook.stored import Grid
from storage_xl.workbook.styles import INPUT_TAB, wrapped
from storage_xl.workbook.table_page import MARGIN

_HEADING = "Input"
_NAME_WIDTH, _VALUE_WIDTH, _HELP_WIDTH = 28.0, 20.0, 125.0
_FEWEST_COLUMNS, _SPARE_COLUMNS, _SPARE_ROWS = 5, 2, 10


def scenarios_page(table: ScenarioTable, records: list[dict[str, Any]]) -> tuple[Page, list[Span]]:
    """The page, and its columns for typing in. As on any table's sheet, the help has a narrow column to itself."""
    by_scenario: dict[str, dict[str, Any]] = {}
    for record in records:
        by_scenario.setdefault(record["scenario"], {NAME: record["scenario"]})[record["input"]] = record["value"]
    count = max(len(by_scenario) + _SPARE_COLUMNS, _FEWEST_COLUMNS)
    columns = [*by_scenario.values(), *[dict[str, Any]()] * (count - len(by_scenario))]
    names = dict.fromkeys([NAME, *table.suggested, *filter(None, (record["input"] for record in records))])
    rows = [[name, *(column.get(name) for column in columns)] for name in names]

    page = Page(table.sheet, [MARGIN, _NAME_WIDTH, *[_VALUE_WIDTH] * count], INPUT_TAB, landscape=True, heights={1: 30})
    page.put(1, 1, [table.label], "title")
    lines = wrapped(table.help, _HELP_WIDTH, "text")
    page.blocks.append(Block(2, 1, [[line] for line in lines], "text"))
    top = len(lines) + 3
    page.put(top, 2, [_HEADING, *(f"Scenario {number}" for number in range(1, count + 1))], "header")
    page.blocks.append(Block(top + 1, 2, rows + [[None] * (count + 1)] * _SPARE_ROWS, "input"))
    page.frozen_rows = top + 1
    spans = [Span(table.sheet, column, top + 1, top + len(rows) + _SPARE_ROWS) for column in range(2, count + 3)]
    for span in spans:
        area = f"{address(span.first_row + 1, span.column)}:{address(span.last_row, span.column)}"
        page.checks.append(Check(table.columns[1 if span is spans[0] else 2], area, prompts=True))
    return page, spans


def read_scenarios(table: ScenarioTable, grid: Grid, sheet: str, is_ours: bool, draft: Draft) -> None:
    """Rows count wherever they stand. Unless the sheet `is_ours`, it may be the user's own of the same title."""
    left = next((row.index(word) for word in (_HEADING, NAME) for row in grid if word in row), 1)
    first_cells = [None if len(row) <= left or is_blank(row[left]) else str(row[left]).strip() for row in grid]
    if not is_ours and not {NAME, table.suggested[0]} <= set(first_cells):
        return
    draft.places[table.name] = Place(sheet)
    by_column: dict[int, list[tuple[str | None, Any, int]]] = {}
    for number, (name, row) in enumerate(zip(first_cells, grid, strict=True), 1):
        for column, value in enumerate(row[left + 1 :] if name != _HEADING else [], left + 2):
            if not is_blank(value):
                by_column.setdefault(column, []).append((name, value, number))

    def refuse(message: str, row: int, column: int) -> None:
        draft.faults.setdefault(table.name, Problem(message, table.name, sheet, address(row, column)))

    records: list[dict[str, Any]] = []
    for column, cells in sorted(by_column.items()):
        named = next((cell for cell in cells if cell[0] == NAME), None)
        if named is None:
            refuse(f"This scenario has no name. Type one in the row that begins with {NAME}.", cells[0][2], column)
            continue
        _, title, title_row = named
        for name, value, number in [named, *(cell for cell in cells if cell is not named)]:
            if name is None:
                refuse(
                    "This row has a value, but no input. Enter a name from the Name column of Inputs.", number, left + 1
                )
            at = {"scenario": (title_row, column), "input": (number, left + 1), "value": (number, column)}
            draft.places |= {(table.name, len(records), key): Place(sheet, address(*at[key])) for key in at}
            opens = number == title_row
            records.append({"scenario": title, "input": None if opens else name, "value": None if opens else value})
    draft.values[table.name] = records
