"""What a reader of the manual does in Calc. Cells are clicked through UNO; all else goes through the keyboard."""

import io
from collections.abc import Mapping
from pathlib import Path

from PIL import Image

from storage_xl.hosts.menu import STARTING_POINTS, TITLE
from tools.calc_window import Window, wait_for

_WIDTH, _LAPTOP_HEIGHT = 1366, 680
_OUT_OF_SIGHT = 60  # a column for the cursor

_TIDY = """
book = desktop.CurrentComponent
for each in list(desktop.Components):
    if each.URL != book.URL:
        each.close(True)
book.CurrentController.ShowPageBreaks = False
frame = book.CurrentController.Frame
for bar in ('toolbar/standardbar', 'toolbar/formatobjectbar'):
    frame.LayoutManager.hideElement('private:resource/' + bar)
if book.CurrentController.Sidebar and book.CurrentController.Sidebar.isVisible():
    context.ServiceManager.createInstance('com.sun.star.frame.DispatchHelper').executeDispatch(
        frame, '.uno:Sidebar', '', 0, ())
"""
_FIND = """
sheet = book.CurrentController.ActiveSheet
search = sheet.createSearchDescriptor()
search.SearchString, search.SearchWords, search.SearchCaseSensitive, search.SearchByRow = given, True, True, True
search.SearchType = 1
found = sheet.findFirst(search)
result = found and (found.RangeAddress.StartColumn, found.RangeAddress.StartRow)
"""
_ZOOM = "book.CurrentController.ZoomValue = given"
_CLICK = "book.CurrentController.select(book.CurrentController.ActiveSheet.getCellRangeByPosition(*given))"


class User:
    """Works on files in `folder`, and keeps screens in `pictures`."""

    def __init__(self, window: Window, folder: Path, pictures: Path) -> None:
        self.window, self.folder, self._pictures = window, folder, pictures
        self._title = ""

    def new_workbook(self, starting_point: str) -> None:
        window, self._title = self.window, f"{starting_point}.xlsx"
        window("book = desktop.loadComponentFromURL('private:factory/scalc', '_blank', 0, ())")
        window.wait_for_window("Untitled")
        place = list(STARTING_POINTS).index(f"new_{starting_point}")
        window.keys("alt+g", "n", *["Down"] * place, "Return")
        window.wait_for_window("New workbook")
        window.keys("ctrl+a")
        window.type(f"{self.folder / self._title}\n")
        window.wait_for_window(self._title)
        window(_TIDY)
        self._resize(_LAPTOP_HEIGHT)

    def go_to(self, sheet: str) -> None:
        """By its tab, or else by Storage > Show a sheet."""
        window = self.window
        hidden = window("result = sorted((each.Name for each in book.Sheets if not each.IsVisible), key=str.lower)")
        if sheet in hidden:
            window.keys("alt+g", "s")
            window.wait_for_window(TITLE)
            window.type(f"{sheet}\n")
            window.wait_for_window(self._title)
            wait_for(lambda: window.active_sheet() == sheet, sheet)
        window("book.CurrentController.ActiveSheet = book.Sheets.getByName(given)", sheet)

    def enter(self, **inputs: object) -> None:
        """Type on Inputs. None clears a cell."""
        self.go_to("Inputs")
        for name, value in inputs.items():
            column, row = self.window(
                "place = book.NamedRanges.getByName(given).ReferredCells\n"
                "place.Rows.IsVisible = True\n"
                "result = place.RangeAddress.StartColumn, place.RangeAddress.StartRow",
                name,
            )
            self._type_at(column, row, value)

    def add_row(self, number: int, **cells: object) -> None:
        """Type in the table that shows, by its columns' names. Its first row is 1."""
        for name, value in cells.items():
            column, row = self._find(name)
            self._type_at(column, row + number, value)

    def clear_rows(self, count: int) -> None:
        column, row = self._find("name")
        self.window(_CLICK, [column, row + 1, column + 20, row + count])
        self.window.keys("Delete")
        self.window.settle()

    def add_scenario(self, number: int, cells: Mapping[str, object]) -> None:
        for name, value in cells.items():
            column, row = self._find(name)
            self._type_at(column + number, row, value)

    def type_column(self, *values: object) -> None:
        """From A1 down."""
        for row, value in enumerate(values):
            self._type_at(0, row, value)

    def import_file(self, path: Path, picture: str) -> None:
        self.window.keys("alt+g", "i")
        self.window.wait_for_window("Import")
        self.window.type(f"{path}\n")
        self.window.wait_for_window(TITLE)
        self._keep(picture)
        self.window.keys("alt+y")
        self.window.wait_for_window(self._title)
        wait_for(lambda: self.window.active_sheet() in ("Load", "MeterExport"), "The imported sheet")

    def run(self) -> None:
        window = self.window
        self.go_to("Inputs")
        window.keys("alt+g", "r")
        wait_for(lambda: window.active_sheet() == "Results", "The end of the run", seconds=600)
        window.settle()

    def photograph(self, name: str, height: int = _LAPTOP_HEIGHT, *, top: str | None = None, zoom: int = 100) -> None:
        """The sheet that shows, from its first row or from the cell that holds the text `top`."""
        row = self._find(top)[1] if top else 0
        self._resize(height)
        self.window(_ZOOM, zoom)
        self.window(_CLICK, [_OUT_OF_SIGHT, row, _OUT_OF_SIGHT, row])
        self.window.keys("Right")  # only a key closes the last cell's help
        self.window.settle()
        self.window("view = book.CurrentController\nview.FirstVisibleColumn, view.FirstVisibleRow = 0, given", row)
        self._keep(name)
        self.window(_ZOOM, 100)
        self._resize(_LAPTOP_HEIGHT)

    def _keep(self, name: str) -> None:
        """The window in front, once it has stopped changing."""
        shots = [b""]

        def is_still() -> bool:
            self.window.settle()
            shots.append(Image.open(io.BytesIO(self.window.front_screenshot())).convert("RGB").tobytes())
            return shots[-1] == shots[-2]

        wait_for(is_still, "A still screen")
        picture = Image.open(io.BytesIO(self.window.front_screenshot())).convert("RGB")
        path = self._pictures / f"{name}.png"
        picture.quantize(dither=Image.Dither.NONE).save(path, optimize=True)
        print(f"{path.name}: {path.stat().st_size // 1000} kB", flush=True)

    def _resize(self, height: int) -> None:
        self.window(
            "shown = book.CurrentController.Frame.ContainerWindow\n"
            "shown.IsMaximized = False\n"
            "shown.setPosSize(4, 30, *given, 15)",
            [_WIDTH, height],
        )
        self.window.settle()

    def _find(self, text: str) -> tuple[int, int]:
        if not (found := self.window(_FIND, text)):
            raise LookupError(f"{self.window.active_sheet()} has no cell that says {text!r}.")
        return found[0], found[1]

    def _type_at(self, column: int, row: int, value: object) -> None:
        self.window(_CLICK, [column, row, column, row])
        if value is None:
            self.window.keys("Delete")
        else:
            self.window.type(f"{value}\n")
        self.window.settle()
        if self.window.front_title() == TITLE:
            raise ValueError(f"The sheet refuses {value!r}.")
