"""One open spreadsheet, through UNO. The worker's CalcHost calls these methods by name."""

from __future__ import annotations

import sys
import traceback
from datetime import date
from typing import Any

import uno

from . import cells, dialogs, shapes
from .structs import options, struct

_ERROR_RESULTS, _CONTENTS = 4, 23  # FormulaResult.ERROR, and the CellFlags of all values
_DATE, _TIME = 2, 4  # NumberFormat
_LONGEST_FOLD = 500  # rows
_MOST_INPUTS = 1000  # rows
_OK, _YES_NO, _YES = 1, 3, 2


class Document:
    def __init__(self, context: Any, book: Any) -> None:
        self._context, self._book = context, book
        self._indicator: Any = None
        self._stop_box: dialogs.StopBox | None = None

    def answer(self, request: dict[str, Any]) -> dict[str, Any]:
        try:
            return {"value": getattr(self, request["method"])(*request["arguments"])}
        except Exception as error:  # the worker decides what a failure means
            where = traceback.extract_tb(sys.exc_info()[2])[-1]
            return {"error": f"{type(error).__name__} in {where.name}, line {where.lineno}: {error}"}

    def _sheet(self, title: str) -> Any:
        return self._book.Sheets.getByName(title)

    def finish_typing(self) -> None:
        """Enter what is still being typed in a cell, which the menu would otherwise leave out of the run."""
        helper = self._context.ServiceManager.createInstance("com.sun.star.frame.DispatchHelper")
        helper.executeDispatch(self._book.CurrentController.Frame, ".uno:AcceptFormula", "", 0, ())

    def title(self) -> str:
        return self._book.Title

    def sheets(self) -> list[str]:
        return list(self._book.Sheets.ElementNames)

    def hidden_sheets(self) -> list[str]:
        return [sheet.Name for sheet in self._book.Sheets if not sheet.IsVisible]

    def show_sheet(self, title: str, shown: bool) -> None:
        self._sheet(title).IsVisible = shown

    def hidden_rows(self, title: str) -> list[int]:
        shown = self._sheet(title).getCellRangeByPosition(0, 0, 0, _MOST_INPUTS - 1).queryVisibleCells().RangeAddresses
        return [row + 1 for row in range(_MOST_INPUTS) if not any(a.StartRow <= row <= a.EndRow for a in shown)]

    def show_rows(self, title: str, rows: list[int]) -> None:
        for row in rows:
            self._sheet(title).Rows.getByIndex(row - 1).IsVisible = True

    def active_sheet(self) -> str:
        return self._book.CurrentController.ActiveSheet.Name

    def names(self) -> dict[str, str]:
        found, named = {}, self._book.NamedRanges
        for name in named.ElementNames:
            area = named.getByName(name).ReferredCells
            found[name] = "#REF!" if area is None and "#REF!" in named.getByName(name).Content else ""
            if area is not None:
                sheet = area.Spreadsheet.Name.replace("'", "''")
                found[name] = f"'{sheet}'!{area.AbsoluteName.rpartition('.')[2]}"
        return found

    def grid(self, title: str) -> list[Any]:
        """The values from A1, and the blocks of them that are shown as dates or times."""
        sheet = self._sheet(title)
        filled = sheet.queryContentCells(_CONTENTS).RangeAddresses
        if not filled:
            return [[], []]
        used = sheet.getCellRangeByPosition(0, 0, max(a.EndColumn for a in filled), max(a.EndRow for a in filled))
        rows = [list(row) for row in used.DataArray]
        for cell in used.queryFormulaCells(_ERROR_RESULTS).Cells:
            rows[cell.CellAddress.Row][cell.CellAddress.Column] = cell.String
        null = self._book.NullDate
        shift = (date(null.Year, null.Month, null.Day) - date(1899, 12, 30)).days
        dated = []
        for alike in used.UniqueCellFormatRanges:
            kind = self._book.NumberFormats.getByKey(alike.NumberFormat).Type
            for a in alike.RangeAddresses if kind & (_DATE | _TIME) else ():
                dated.append([a.StartRow, a.EndRow, a.StartColumn, a.EndColumn, shift, bool(kind & _DATE)])
        return [rows, dated]

    def formula(self, title: str, address: str) -> str:
        cell = self._sheet(title).getCellRangeByName(address)
        return cell.Formula if cell.Type.value == "FORMULA" else ""

    def is_protected(self, title: str | None) -> bool:
        return bool(self._book.isReadonly() or (self._book if title is None else self._sheet(title)).isProtected())

    def define(self, name: str, formula: str | None) -> None:
        names = self._book.NamedRanges
        if formula is None:
            names.removeByName(name)
        elif not names.hasByName(name):
            names.addNewByName(name, formula, struct("table.CellAddress"), 0)
        elif names.getByName(name).Content != formula:
            names.getByName(name).Content = formula

    def add_sheet(self, title: str, after: str) -> None:
        self._book.Sheets.insertNewByName(title, self.sheets().index(after) + 1)

    def insert_sheet(self, data: dict[str, Any], url: str) -> None:
        """Take the sheet of the worker's sheet_data from the file at `url`, which also has its checks."""
        source = self._load(url, hidden=True)
        try:
            self._book.Sheets.importSheet(source, data["title"], self._book.Sheets.Count)
        finally:
            source.close(True)
        cells.finish_imported(self._context, self._book, self._sheet(data["title"]), data)

    def rename_sheet(self, title: str, new_title: str) -> None:
        self._sheet(title).Name = new_title

    def clear_cell(self, title: str, cell: str) -> None:
        self._sheet(title).getCellRangeByName(cell).clearContents(_CONTENTS)

    def wipe(self, title: str, note: str) -> None:
        shapes.remove_shapes(self._sheet(title), kept=[])
        cells.clear(self._sheet(title))
        self._sheet(title).getCellByPosition(0, 0).String = note

    def chart_keys(self, title: str) -> list[str]:
        return list(shapes.charts_by_key(self._sheet(title)))

    def draw(self, sheets: list[dict[str, Any]], charts_url: str | None) -> None:
        """Redraw sheets from the worker's sheet_data. The file at `charts_url` has the charts that they lack."""
        book, source = self._book, self._load(charts_url, hidden=True) if charts_url else None
        showing = self.active_sheet()
        # No painting, recalculating or keeping of old cells for Undo until the end.
        could_undo, book.IsUndoEnabled = book.IsUndoEnabled, False
        book.lockControllers()
        book.addActionLock()
        try:
            for title in set(self.sheets()) - {data["title"] for data in sheets}:
                if self._sheet(title).getCellByPosition(0, 1).ConditionalFormat.Count:  # as a result's stamp has
                    shapes.free_copied_charts(self._context, book, self._sheet(title))
            for data in sheets:
                self._draw_sheet(data, source)
        finally:
            book.removeActionLock()
            book.unlockControllers()
            book.IsUndoEnabled = could_undo
            if source is not None:
                source.close(True)
        if self.active_sheet() != showing:
            # Visiting the last sheets scrolled the first tabs out of sight.
            book.CurrentController.ActiveSheet = book.Sheets.getByIndex(0)

    def _draw_sheet(self, data: dict[str, Any], source: Any) -> None:
        sheet = self._sheet(data["title"])
        keys = [chart["key"] for chart in data["charts"]]
        charts = {key: shape for key, shape in shapes.charts_by_key(sheet).items() if key in keys}
        shapes.remove_shapes(sheet, kept=list(charts.values()))
        # A chart that is drawn while its cells are half written keeps that picture.
        for shape in charts.values():
            shape.Model.lockControllers()
        try:
            cells.draw(self._context, self._book, sheet, data)
        finally:
            for shape in charts.values():
                shape.Model.setModified(True)
                shape.Model.unlockControllers()
        missing = [key for key in keys if key not in charts]
        if missing:
            charts.update(shapes.copy_charts(self._context, source, self._book, data["title"], missing))
        for chart in data["charts"]:
            shapes.place(charts[chart["key"]], sheet, chart["area"])
        for picture in data["pictures"]:
            shapes.place(shapes.add_picture(self._context, self._book, sheet, picture["png"]), sheet, picture["area"])

    def _load(self, url: str, hidden: bool) -> Any:
        desktop = self._context.ServiceManager.createInstance("com.sun.star.frame.Desktop")
        return desktop.loadComponentFromURL(url, "_blank", 0, options(Hidden=hidden))

    def open(self, url: str) -> None:
        self._load(url, hidden=False)

    def select(self, title: str, address: str) -> None:
        sheet = self._sheet(title)
        cell = sheet.getCellRangeByName(address)
        if not sheet.IsVisible and not self._book.isProtected():
            sheet.IsVisible = True
        if not cell.Rows.IsVisible and not sheet.isProtected():
            _unfold(sheet, cell.RangeAddress.StartRow)
        self._book.CurrentController.ActiveSheet = sheet
        self._book.CurrentController.select(cell)
        # That marked the cell as a block, within which Enter would stay. This leaves only the cursor.
        self._book.CurrentController.select(self._book.createInstance("com.sun.star.sheet.SheetCellRanges"))

    def status(self, text: str | None) -> None:
        if self._stop_box is not None:
            self._stop_box.close()
            self._stop_box = None
        self._show_status(text)

    def offer_stop(self, text: str) -> bool:
        if self._stop_box is None:
            self._stop_box = dialogs.StopBox(self._context, self._book.CurrentController.Frame.ContainerWindow)
        self._stop_box.show(text)
        self._show_status(text)  # which also lets Calc take the user's click
        return self._stop_box.is_pressed()

    def _show_status(self, text: str | None) -> None:
        if self._indicator is not None:
            self._indicator.end()
        self._indicator = None if text is None else self._book.CurrentController.StatusIndicator
        if self._indicator is not None:
            self._indicator.start(text, 0)

    def tell(self, message: str) -> None:
        self._dialog("INFOBOX", _OK, message)

    def ask(self, question: str) -> bool:
        return self._dialog("QUERYBOX", _YES_NO, question) == _YES

    def _dialog(self, kind: str, buttons: int, text: str) -> int:
        window = self._book.CurrentController.Frame.ContainerWindow
        style = uno.Enum("com.sun.star.awt.MessageBoxType", kind)
        return window.Toolkit.createMessageBox(window, style, buttons, "storage_xl", text).execute()

    def choose(self, question: str, choices: list[str]) -> int | None:
        return dialogs.choose(self._context, self._book.CurrentController.Frame.ContainerWindow, question, choices)

    def choose_files(self, kind: str, title: str, suggested_name: str) -> list[str]:
        return dialogs.choose_files(self._context, kind, title, suggested_name, self._book.URL.rpartition("/")[0])


def _unfold(sheet: Any, row: int) -> None:
    """Show a hidden row with the hidden rows around it."""
    first = last = row
    while first > 0 and not sheet.Rows.getByIndex(first - 1).IsVisible:
        first -= 1
    while last < row + _LONGEST_FOLD and not sheet.Rows.getByIndex(last + 1).IsVisible:
        last += 1
    fold = sheet.getCellRangeByPosition(0, first, 0, last)
    sheet.showDetail(fold.RangeAddress)
    fold.Rows.IsVisible = True
