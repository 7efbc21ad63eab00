"""A table's sheet, which can be sorted and filtered, and grows as one types.

No help stands in a column of data, where Calc would complete what is typed from it: the title and the help are in a
narrow column A, and each column's help shows when one of its cells is chosen. A thin empty row keeps the labels out
of a sort, whose one heading is the row of names.
"""

from collections.abc import Sequence
from typing import Any

from storage_xl.declare import AnyValue, Choice, Flag, Hour, Scalar, Table, Worked
from storage_xl.workbook.hours import hour_cell
from storage_xl.workbook.page import Block, Check, Formula, Page, Span, address
from storage_xl.workbook.styles import INPUT_TAB, row_points, wrapped

MARGIN, _FIRST_COLUMN = 1.5, 2
_SPARE_ROWS, _GROWTH_ROWS, _WORKED_ROWS = 10, 1000, 200
_ANY_WORD = 22  # characters, as of a kind of battery
_ROOMY_COLUMN, _PRINTED_WIDTH, _WORKED_WIDTH = 22.0, 140.0, 14.0


def table_page(table: Table, records: Sequence[dict[str, Any]]) -> tuple[Page, dict[str, Span]]:
    """The page, and where each column's values stand."""
    values = [[cell_of(column, record[column.name]) for column in table.columns] for record in records]
    widths = _widths(table, values)
    page = Page(table.sheet, [MARGIN, *widths], INPUT_TAB, landscape=True, heights={1: 30})
    page.put(1, 1, [table.label], "title")
    lines = wrapped(table.help, min(max(sum(widths), 90), _PRINTED_WIDTH), "text")
    page.blocks.append(Block(2, 1, [[line] for line in lines], "text"))
    labels_row = len(lines) + 3
    first, blank = labels_row + 3, [None] * (len(widths) - 1)
    labels = [column.label + (f", {column.unit}" if column.unit else "") for column in table.columns]
    page.put(labels_row, _FIRST_COLUMN, labels, "header")  # on the right, as the cells below are
    page.put(first - 1, _FIRST_COLUMN, [column.name for column in table.columns], "column_name")
    page.heights |= {labels_row - 1: 6, labels_row + 1: 1.5, first - 1: 16.5}
    page.heights[labels_row] = row_points(labels, widths, ["header_left"] * len(widths))
    if table.is_by_month:
        rows = values + [[month, *blank] for month in range(1, 13) if all(row[0] != month for row in values)]
    else:
        rows = values + [[None, *blank]] * _SPARE_ROWS
    page.blocks.append(Block(first, _FIRST_COLUMN, rows, "input"))
    page.heights |= {row: row_points(cells, widths, ["input"] * len(widths)) for row, cells in enumerate(rows, first)}
    last, right = first + len(rows) - 1, _FIRST_COLUMN + len(widths) - 1
    end = last if table.is_by_month else last + _GROWTH_ROWS
    spans = {column.name: Span(table.sheet, n, first, last) for n, column in enumerate(table.columns, _FIRST_COLUMN)}
    for column, span in zip(table.columns, spans.values(), strict=True):
        page.checks.append(Check(column, f"{address(first, span.column)}:{address(end, span.column)}", prompts=True))
    if end > last:
        page.growing = f"{address(last + 1, _FIRST_COLUMN)}:{address(end, right)}"
    if table.worked:
        _add_worked(page, table.worked, records, spans, labels_row)
    page.filtered = f"{address(first - 1, _FIRST_COLUMN)}:{address(end, len(page.widths))}"
    page.frozen_rows = first - 1
    return page, spans


def _add_worked(
    page: Page, worked: Worked, records: Sequence[dict[str, Any]], spans: dict[str, Span], labels_row: int
) -> None:
    """An empty row's formula gives a 0 that does not show. Text would be sorted before the numbers."""
    page.widths.append(_WORKED_WIDTH)
    column, (_, _, first, last) = len(page.widths), next(iter(spans.values()))
    numbers = [*map(worked.value, records), *[0.0] * _WORKED_ROWS]
    formulas = [
        [Formula(worked.formula.format(**{name: address(row, span.column) for name, span in spans.items()}), number)]
        for row, number in enumerate(numbers, first)
    ]
    page.put(labels_row, column, [worked.label], "header")
    page.put(first - 1, column, [None], "column_name")
    page.blocks.append(Block(first, column, formulas, "plain", ["#,##0.00;-#,##0.00;"]))
    whole = {
        name: f"{address(first, at.column)}:{address(last + _GROWTH_ROWS, at.column)}" for name, at in spans.items()
    }
    total = Formula(f"SUMPRODUCT({worked.formula.format(**whole)})", sum(numbers))
    page.put(1, column, [total], "total", f'#,##0.0#" {worked.unit}"')
    page.put(2, column, ["in all"], "plain")
    page.print_area = f"A1:{address(last + _SPARE_ROWS, column)}"


def _widths(table: Table, values: Sequence[Sequence[Any]]) -> list[float]:
    room = _PRINTED_WIDTH - _WORKED_WIDTH * bool(table.worked)
    widths = [_column_width(column, [row[n] for row in values]) for n, column in enumerate(table.columns)]
    spare = max(room - sum(widths), 0) / len(widths)
    return [max(width, min(width + spare, _ROOMY_COLUMN)) for width in widths]


def _column_width(column: Scalar, cells: list[Any]) -> float:
    words = [column.shown(option) for option in column.options] if isinstance(column, Choice) else []
    words += [f"{column.name}   "]  # with its filter's button
    longest = max(len(f"{cell:.6g}" if isinstance(cell, float) else str(cell or "")) for cell in (*words, *cells))
    longest = max(longest, _ANY_WORD) if isinstance(column, AnyValue) or column.name == "name" else longest
    return min(max(longest + 2.0, 11.0), 40.0)


def cell_of(scalar: Scalar, value: Any) -> Any:
    """A checked value as its cell shows it."""
    if value is None:
        return None
    if isinstance(scalar, Flag):
        return "yes" if value else "no"
    if isinstance(scalar, Choice):
        return scalar.shown(value)
    return hour_cell(float(value)) if isinstance(scalar, Hour) else value
