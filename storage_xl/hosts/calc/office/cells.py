"""Drawing a sheet's cells and set-up from the worker's sheet_data. The sheet stays, and so do references to it."""

from __future__ import annotations

from typing import Any

import uno

from .structs import options, struct

_ALL_BUT_SHAPES = 1023 - 128  # CellFlags
_NO_COLOUR, _BLACK = -1, 0
_CENTRED, _UNDERLINED, _BOLD, _NORMAL = 2, 1, 150.0, 100.0
_THIN, _HALF_INCH, _ROUNDING = 26, 1270, 2  # in 1/100 mm
_BODY_TWIPS, _PER_TWIP, _INDENT_SPACES = 220, 2540 / 1440, 3
_WARNING_STYLE = "storage_xl out of date"


def clear(sheet: Any) -> None:
    for rule in sheet.ConditionalFormats.ConditionalFormats:
        sheet.ConditionalFormats.removeByID(rule.ID)
    used = sheet.createCursor()
    used.gotoEndOfUsedArea(True)
    used.merge(False)
    sheet.clearContents(_ALL_BUT_SHAPES)
    sheet.removeAllManualPageBreaks()
    sheet.PrintAreas = ()


def draw(context: Any, book: Any, sheet: Any, data: dict[str, Any]) -> None:
    clear(sheet)
    digit_width, space_width = (_widest(book, data["font"], characters) for characters in ("0123456789", " "))
    _set_sizes(sheet, data, digit_width)
    for block in data["values"]:
        _cells_of(sheet, block).DataArray = tuple(zip(*block["columns"]))  # noqa: B905 (Python 3.8)
    for look in data["looks"]:
        _set_look(book, sheet, look, space_width)
    for area in data["merged"]:
        sheet.getCellRangeByName(area).merge(True)
    for block in data["formulas"]:
        _cells_of(sheet, block).FormulaArray = tuple(zip(*block["columns"]))  # noqa: B905
    if data["warning"]:
        _add_warning(book, sheet, data["warning"])
    _set_up_printing(book, sheet, data)
    if sheet.TabColor == _NO_COLOUR:  # just added; later, its view is the user's to change
        _set_up_view(context, book.CurrentController, sheet, data)
    sheet.TabColor = int(data["tab_colour"], 16)


def finish_imported(context: Any, book: Any, sheet: Any, data: dict[str, Any]) -> None:
    """What a sheet leaves behind when it is taken from another document."""
    for block in data["formulas"]:
        _cells_of(sheet, block).FormulaArray = tuple(zip(*block["columns"]))  # noqa: B905
    if data["filtered"]:
        area = sheet.getCellRangeByName(data["filtered"]).RangeAddress
        ranges = book.getPropertyValue("UnnamedDatabaseRanges")  # which is no attribute
        ranges.setByTable(area)
        table = ranges.getByTable(area.Sheet)
        table.ContainsHeader = table.AutoFilter = True
    _set_up_printing(book, sheet, data)
    _set_up_view(context, book.CurrentController, sheet, data)
    sheet.TabColor = int(data["tab_colour"], 16)


def _cells_of(sheet: Any, block: dict[str, Any]) -> Any:
    left, top, columns = block["left"], block["top"], block["columns"]
    return sheet.getCellRangeByPosition(left, top, left + len(columns) - 1, top + len(columns[0]) - 1)


def _widest(book: Any, font: str, characters: str) -> float:
    """In 1/100 mm, as Calc measures for the columns and indents of an .xlsx. A missing font's substitute is wider."""
    measured = book.ReferenceDevice.getFont(struct("awt.FontDescriptor", Name=font, Height=_BODY_TWIPS))
    return max(measured.getCharWidth(uno.Char(each)) for each in characters) * _PER_TWIP


def _set_sizes(sheet: Any, data: dict[str, Any], digit_width: float) -> None:
    """Each change makes Calc place the sheet's shapes again, so only what differs is set."""
    heights, rows, columns = data["heights"], sheet.Rows, sheet.Columns
    sheet.getCellRangeByPosition(0, len(heights), 0, rows.Count - 1).Rows.Height = data["usual_height"]
    for number, height in enumerate(heights):
        row = rows.getByIndex(number)
        if row.OptimalHeight or abs(row.Height - height) > _ROUNDING:
            row.Height = height
    for number, digits in enumerate(data["widths_in_digits"]):
        column, width = columns.getByIndex(number), round(digits * digit_width)
        if abs(column.Width - width) > _ROUNDING:
            column.Width = width


def _set_look(book: Any, sheet: Any, look: dict[str, Any], space_width: float) -> None:
    align = look["align"] or ("left" if look["indent"] else "standard")
    properties = {
        "CharFontName": look["font"],
        "CharHeight": look["size"],
        "CharWeight": _BOLD if look["bold"] else _NORMAL,
        "CharColor": int(look["colour"], 16),
        "HoriJustify": uno.Enum("com.sun.star.table.CellHoriJustify", align.upper()),
        "VertJustify": _CENTRED,
        "IsTextWrapped": look["wrap"],
        "ParaIndent": round(look["indent"] * _INDENT_SPACES * space_width),
    }
    if look["underlined"]:
        properties["CharUnderline"] = _UNDERLINED
    if look["fill"]:
        properties["CellBackColor"] = int(look["fill"], 16)
    if look["format"] not in (None, "General"):
        properties["NumberFormat"] = _format_key(book, look["format"])
    if look["rule"]:
        line = struct("table.BorderLine2", Color=int(look["rule"], 16), LineWidth=_THIN)
        for side in ("Bottom", "Top", "Left", "Right") if look["boxed"] else ("Bottom",):
            properties[f"{side}Border2"] = line
    number = sheet.RangeAddress.Sheet
    addresses = [uno.createUnoStruct("com.sun.star.table.CellRangeAddress", number, *area) for area in look["areas"]]
    areas = book.createInstance("com.sun.star.sheet.SheetCellRanges")
    areas.addRangeAddresses(addresses, False)
    names = sorted(properties)
    areas.setPropertyValues(names, [properties[name] for name in names])


def _format_key(book: Any, code: str) -> int:
    """Codes are English, and the format that is made follows the user's own language."""
    english = struct("lang.Locale", Language="en", Country="US")
    return book.NumberFormats.addNewConverted(code, english, struct("lang.Locale"))


def _style(book: Any, family: str, name: str) -> tuple[Any, bool]:
    """A cell or page style, and whether it had to be made."""
    styles = book.StyleFamilies.getByName(f"{family}Styles")
    is_new = not styles.hasByName(name)
    if is_new:
        styles.insertByName(name, book.createInstance(f"com.sun.star.style.{family}Style"))
    return styles.getByName(name), is_new


def _add_warning(book: Any, sheet: Any, warning: dict[str, Any]) -> None:
    style, is_new = _style(book, "Cell", _WARNING_STYLE)
    if is_new:
        style.CharWeight, style.CharColor = _BOLD, int(warning["colour"], 16)
        style.NumberFormat = _format_key(book, warning["format"])
    cell = sheet.getCellByPosition(0, warning["row"])
    rules = cell.ConditionalFormat
    operator = uno.Enum("com.sun.star.sheet.ConditionOperator", "FORMULA")
    rules.addNew(options(Operator=operator, Formula1=warning["formula"], StyleName=_WARNING_STYLE))
    cell.ConditionalFormat = rules


def _set_up_printing(book: Any, sheet: Any, data: dict[str, Any]) -> None:
    """As in a saved workbook: one page wide on A4, with narrow margins, and the sheet and page in the footer."""
    style, is_new = _style(book, "Page", f"storage_xl A4 {'landscape' if data['landscape'] else 'portrait'}")
    if is_new:
        style.IsLandscape, style.ScaleToPagesX, style.ScaleToPagesY = data["landscape"], 1, 0
        style.Width, style.Height = sorted((21000, 29700), reverse=data["landscape"])
        style.LeftMargin = style.RightMargin = style.TopMargin = _HALF_INCH
        style.HeaderIsOn = False
        style.BottomMargin = style.FooterHeight = _HALF_INCH * 3 // 5
        footer = style.RightPageFooterContent
        text = footer.CenterText
        text.String = ""
        for field, after in (("SheetName", ", page "), ("PageNumber", "")):
            cursor = text.createTextCursor()
            cursor.gotoEnd(False)
            text.insertTextContent(cursor, book.createInstance(f"com.sun.star.text.TextField.{field}"), False)
            text.insertString(text.End, after, False)
        cursor.gotoStart(False)
        cursor.gotoEnd(True)
        cursor.CharColor = _BLACK  # the automatic colour is saved to .xlsx as white
        style.RightPageFooterContent = footer
    if sheet.PageStyle != style.Name:
        sheet.PageStyle = style.Name
    if data["print_area"]:
        sheet.PrintAreas = (sheet.getCellRangeByName(data["print_area"]).RangeAddress,)
    if data["frozen_rows"]:
        heading = data["frozen_rows"] - 1
        sheet.TitleRows = sheet.getCellRangeByPosition(0, heading, 0, heading).RangeAddress
    for row in data["breaks"]:
        sheet.Rows.getByIndex(row).IsStartOfNewPage = True


def _set_up_view(context: Any, view: Any, sheet: Any, data: dict[str, Any]) -> None:
    view.ActiveSheet = sheet
    view.freezeAtPosition(0, data["frozen_rows"])
    if not data["gridlines"]:
        # No property holds one sheet's gridlines.
        helper = context.ServiceManager.createInstance("com.sun.star.frame.DispatchHelper")
        helper.executeDispatch(view.Frame, ".uno:ToggleSheetGrid", "", 0, ())
