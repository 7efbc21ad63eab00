"""The Scenarios sheet: inputs' names down column A, and a column of values for each scenario."""

from typing import Any

from storage_xl.declare import Place, Scalar
from storage_xl.declare.checking import Draft
from storage_xl.declare.scenarios import NAME, ScenarioTable
from storage_xl.errors import Problem
from storage_xl.series import is_blank
from storage_xl.workbook.page import Block, Page, Span, address
from storage_xl.workbook.stored import Grid
from storage_xl.workbook.styles import INPUT_TAB, wrapped

_HEADING = "Input"
_NAME_WIDTH, _VALUE_WIDTH, _HELP_WIDTH = 28.0, 20.0, 125.0
_FEWEST_COLUMNS, _SPARE_COLUMNS, _SPARE_ROWS = 5, 2, 10


def scenarios_page(table: ScenarioTable, records: list[dict[str, Any]]) -> tuple[Page, list[tuple[Span, Scalar]]]:
    """The page, and what each of its columns holds."""
    by_scenario: dict[str, dict[str, Any]] = {}
    for record in records:
        by_scenario.setdefault(record["scenario"], {NAME: record["scenario"]})[record["input"]] = record["value"]
    count = max(len(by_scenario) + _SPARE_COLUMNS, _FEWEST_COLUMNS)
    columns = [*by_scenario.values(), *[dict[str, Any]()] * (count - len(by_scenario))]
    names = dict.fromkeys([NAME, *table.suggested, *filter(None, (record["input"] for record in records))])
    rows = [[name, *(column.get(name) for column in columns)] for name in names]

    page = Page(table.sheet, [_NAME_WIDTH, *[_VALUE_WIDTH] * count], INPUT_TAB, landscape=True, heights={1: 30})
    page.put(1, 1, [table.label], "title")
    lines = wrapped(table.help, _HELP_WIDTH, "text")
    page.blocks.append(Block(2, 1, [[line] for line in lines], "text"))
    top = len(lines) + 3
    page.put(top, 1, [_HEADING, *(f"Scenario {number}" for number in range(1, count + 1))], "header_left")
    page.blocks.append(Block(top + 1, 1, rows + [[None] * (count + 1)] * _SPARE_ROWS, "input"))
    _, input_column, value_column = table.columns
    spans = [Span(table.sheet, column, top + 1, top + len(rows) + _SPARE_ROWS) for column in range(1, count + 2)]
    return page, list(zip(spans, [input_column, *[value_column] * count], strict=True))


def read_scenarios(table: ScenarioTable, grid: Grid, sheet: str, is_ours: bool, draft: Draft) -> None:
    """Rows count wherever they stand. Unless the sheet `is_ours`, it may be the user's own of the same title."""
    first_cells = [None if not row or is_blank(row[0]) else str(row[0]).strip() for row in grid]
    if not is_ours and not {NAME, table.suggested[0]} <= set(first_cells):
        return
    draft.places[table.name] = Place(sheet)
    by_column: dict[int, list[tuple[str | None, Any, int]]] = {}
    for number, (name, row) in enumerate(zip(first_cells, grid, strict=True), 1):
        for column, value in enumerate(row[1:] if name != _HEADING else [], 2):
            if not is_blank(value):
                by_column.setdefault(column, []).append((name, value, number))

    def refuse(message: str, row: int, column: int) -> None:
        draft.faults.setdefault(table.name, Problem(message, table.name, sheet, address(row, column)))

    records: list[dict[str, Any]] = []
    for column, cells in sorted(by_column.items()):
        named = next((cell for cell in cells if cell[0] == NAME), None)
        if named is None:
            refuse(f"This scenario has no name. Type one in the row that has {NAME} in column A.", cells[0][2], column)
            continue
        _, title, title_row = named
        for name, value, row in [named, *(cell for cell in cells if cell is not named)]:
            if name is None:
                refuse("This row has a value, but no input. Enter a name from the Name column of Inputs.", row, 1)
            at = {"scenario": (title_row, column), "input": (row, 1), "value": (row, column)}
            draft.places |= {(table.name, len(records), key): Place(sheet, address(*at[key])) for key in at}
            opens = row == title_row
            records.append({"scenario": title, "input": None if opens else name, "value": None if opens else value})
    draft.values[table.name] = records
