"""Pages as an .xlsx file. openpyxl writes all but the cells, which are spliced into its XML."""

import io
import re
import zipfile
from dataclasses import replace
from typing import Any

from openpyxl import Workbook
from openpyxl.cell.cell import Cell
from openpyxl.formatting.rule import FormulaRule
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import quote_sheetname, range_boundaries
from openpyxl.worksheet.cell_range import MultiCellRange
from openpyxl.worksheet.hyperlink import Hyperlink
from openpyxl.worksheet.page import PageMargins
from openpyxl.worksheet.pagebreak import Break
from openpyxl.worksheet.properties import PageSetupProperties

from storage_xl.files import using_temporary_files
from storage_xl.series import column_letters
from storage_xl.workbook.charts import native_chart, native_picture
from storage_xl.workbook.page import ROW_POINTS, Block, Link, Page, PlacedChart, address
from storage_xl.workbook.sheet_xml import legal_text, rows_xml
from storage_xl.workbook.styles import FONT, STYLES, Style
from storage_xl.workbook.validation import data_validation

_CELLS = re.compile(rb"<sheetData\s*/>|<sheetData>.*</sheetData>", re.DOTALL)
_MOST_ROWS_WITH_LINKS = 1000


class XlsxWriter:
    """Add pages in order, add names or validations to `workbook`, then take `content()`."""

    def __init__(self) -> None:
        self.workbook = Workbook()
        self.workbook.remove(self.workbook.active)
        self.workbook.properties.creator = "storage_xl"
        self._style_numbers: dict[tuple[str, str | None, str | None], int] = {}
        self._cells: dict[str, tuple[bytes, Page]] = {}  # by sheet

    def add(self, page: Page) -> Any:
        """Draw a page, and return its openpyxl worksheet, whose own cells are never written."""
        sheet = self.workbook.create_sheet(page.name)
        _set_up_view(sheet, page)
        _set_up_printing(sheet, page)
        _add_links(sheet, page)
        _set_up_typing(sheet, page)
        sheet.merged_cells = MultiCellRange(" ".join(page.merged))
        for placed in page.charts:
            sheet.add_chart(native_chart(_with_legal_titles(placed)))
        for picture in page.pictures:
            sheet.add_image(native_picture(picture))
        self._cells[sheet.title] = rows_xml(page, self._style_number), page
        return sheet

    def content(self) -> bytes:
        draft, final = io.BytesIO(), io.BytesIO()
        with using_temporary_files():
            self.workbook.save(draft)
        sheets = {self.workbook[title].path.lstrip("/"): cells for title, cells in self._cells.items()}
        with zipfile.ZipFile(draft) as parts, zipfile.ZipFile(final, "w", zipfile.ZIP_DEFLATED) as out:
            for name in parts.namelist():
                part = parts.read(name)
                out.writestr(name, _spliced(part, *sheets[name]) if name in sheets else part)
        return final.getvalue()

    def _style_number(self, block: Block, offset: int, kind: type) -> int:
        format = block.format_of(offset, kind)
        key = block.style, block.fill, format
        if key not in self._style_numbers:
            style = STYLES[block.style]
            cell = Cell(self.workbook.worksheets[0])  # on no row: it only registers the style
            _dress(cell, replace(style, fill=block.fill or style.fill), format)
            self._style_numbers[key] = cell.style_id
        return self._style_numbers[key]


def _spliced(part: bytes, rows: bytes, page: Page) -> bytes:
    last_row = max((block.row + len(block.rows) - 1 for block in page.blocks), default=1)
    last_column = max((block.column + max(map(len, block.rows), default=0) - 1 for block in page.blocks), default=1)
    extent = f"A1:{address(max(last_row, 1), max(last_column, 1))}"
    head, tail = _CELLS.split(part)
    head = re.sub(rb'<dimension ref="[^"]*"', f'<dimension ref="{extent}"'.encode(), head)
    return b"".join([head, b"<sheetData>", rows, b"</sheetData>", tail])


def _dress(cell: Cell, style: Style, format: str | None) -> None:
    underline = "single" if style.underlined else None
    cell.font = Font(name=FONT, size=style.size, bold=style.bold, color=f"FF{style.colour}", underline=underline)
    horizontal = style.align or ("left" if style.indent else None)
    cell.alignment = Alignment(horizontal, "center", wrap_text=style.wrap, indent=style.indent)
    cell.number_format = format or "General"
    if style.fill:
        cell.fill = PatternFill("solid", fgColor=f"FF{style.fill}")
    if style.rule:
        line = Side("thin", f"FF{style.rule}")
        cell.border = Border(line, line, line, line) if style.boxed else Border(Side(), Side(), Side(), line)


def _with_legal_titles(placed: PlacedChart) -> PlacedChart:
    """A chart's titles may quote the user, as they do the currency."""
    titles: dict[str, Any] = {key: legal_text(text) for key, text in vars(placed.chart).items() if "title" in key}
    return replace(placed, chart=replace(placed.chart, **titles))


def _add_links(sheet: Any, page: Page) -> None:
    for block in page.blocks:
        for row, values in enumerate(block.rows[:_MOST_ROWS_WITH_LINKS], block.row):
            for column, value in enumerate(values, block.column):
                if isinstance(value, Link):
                    target = f"{quote_sheetname(value.sheet)}!{value.cell}"
                    sheet.cell(row, column).hyperlink = Hyperlink("", target, display=legal_text(value.text))


def _set_up_typing(sheet: Any, page: Page) -> None:
    for check in page.checks:
        sheet.add_data_validation(data_validation(check))
    sheet.auto_filter.ref = page.filtered or None
    if page.growing:
        left, top, right, _ = range_boundaries(page.growing)
        look, line = STYLES["input"], Side("thin", f"FF{STYLES['input'].rule}")
        for column in range(left, right + 1):
            below = sheet.column_dimensions[column_letters(column)]
            below.font, below.alignment = Font(name=FONT, size=look.size), Alignment(look.align, "center")
        rule = FormulaRule(
            [f"COUNTA(${address(top - 2, left)}:${address(top, right)})>0"],
            font=Font(color=f"FF{look.colour}"),
            border=Border(line, line, line, line),
            fill=PatternFill("solid", bgColor=f"FF{look.fill}"),
        )
        sheet.conditional_formatting.add(page.growing, rule)


def _set_up_view(sheet: Any, page: Page) -> None:
    for column, width in enumerate(page.widths, 1):
        sheet.column_dimensions[column_letters(column)].width = width
    sheet.sheet_format.defaultRowHeight, sheet.sheet_format.customHeight = ROW_POINTS, True
    sheet.sheet_state = "hidden" if page.hidden else "visible"
    sheet.sheet_view.showGridLines = page.gridlines
    sheet.sheet_properties.tabColor = page.tab_colour
    if page.frozen_rows:
        sheet.freeze_panes = f"A{page.frozen_rows + 1}"
    if page.folds:
        sheet.sheet_format.outlineLevelRow = max(fold.level for fold in page.folds)
        sheet.sheet_properties.outlinePr.summaryBelow = False


def _set_up_printing(sheet: Any, page: Page) -> None:
    """Every sheet prints one page wide."""
    if page.frozen_rows:
        sheet.print_title_rows = f"{page.frozen_rows}:{page.frozen_rows}"
    if page.print_area:
        sheet.print_area = page.print_area
    sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    sheet.page_setup.fitToWidth, sheet.page_setup.fitToHeight = 1, 0
    sheet.page_setup.orientation = "landscape" if page.landscape else "portrait"
    sheet.page_setup.paperSize = sheet.PAPERSIZE_A4
    sheet.page_margins = PageMargins(0.5, 0.5, 0.5, 0.6, 0.3, 0.3)
    sheet.oddFooter.center.text = "&A, page &P"
    for row in page.breaks:
        sheet.row_breaks.append(Break(id=row))
