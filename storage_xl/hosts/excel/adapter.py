"""The open Excel workbook, through xlwings' calls and the helpers in the add-in's VBA."""

import tempfile
import uuid
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime, timedelta
from functools import wraps
from pathlib import Path
from typing import Any, ParamSpec, TypeVar

from storage_xl.errors import InputError
from storage_xl.files import using_temporary_files
from storage_xl.hosts.adapter import HostError
from storage_xl.hosts.excel.systems import is_escape_down, is_macos, read_cells, run_macro, show_message
from storage_xl.hosts.menu import ADDIN_FILE
from storage_xl.workbook.book import pages_content
from storage_xl.workbook.page import Formula, Page, address
from storage_xl.workbook.staleness import Watch

_MOST_SHOWN = 980  # characters in one box
_ROWS_ASKED_ABOUT = 100
_Arguments = ParamSpec("_Arguments")
_Value = TypeVar("_Value")


def _reporting(method: Callable[_Arguments, _Value]) -> Callable[_Arguments, _Value]:
    """COM and AppleScript each have their own errors."""

    @wraps(method)
    def guarded(*positional: _Arguments.args, **named: _Arguments.kwargs) -> _Value:
        try:
            return method(*positional, **named)
        except (HostError, InputError):
            raise
        except Exception as error:
            raise HostError(f"Excel reported: {error}") from error

    return guarded


@_reporting
def call_helper(app: Any, helper: str, *arguments: Any) -> Any:
    return run_macro(app, f"'{ADDIN_FILE}'!StorageXl{helper}", *arguments)


def _linked_formulas(page: Page) -> Iterator[str]:
    for block in page.blocks:
        for row, values in enumerate(block.rows, block.row):
            for column, value in enumerate(values, block.column):
                if isinstance(value, Formula) and value.linked:
                    yield f"{address(row, column)}\t={value.text}"


def _boxfuls(message: str) -> list[str]:
    boxes = [""]
    for line in message.splitlines(keepends=True):
        if boxes[-1] and len(boxes[-1]) + len(line) > _MOST_SHOWN:
            boxes.append("")
        boxes[-1] += line
    return boxes


class ExcelHost:
    def __init__(self, book: Any) -> None:
        self._book, self._app = book, book.app

    def _vba(self, helper: str, *arguments: Any) -> Any:
        return call_helper(self._app, helper, self.title(), *arguments)

    def _do(self, helper: str, *arguments: Any) -> None:
        if failure := self._vba(helper, *arguments):
            raise HostError(f"Excel reported: {failure}")

    def title(self) -> str:
        return self._book.name

    def sheets(self) -> list[str]:
        return [sheet.name for sheet in self._book.sheets]

    @_reporting
    def hidden_sheets(self) -> list[str]:
        return [title for title in (self._vba("HiddenSheets") or "").split("/") if title]

    def show_sheet(self, title: str, shown: bool) -> None:
        self._do("ShowSheet", title, shown)

    def hidden_rows(self, sheet: str) -> list[int]:
        return [int(row) for row in (self._vba("HiddenRows", sheet) or "").split()]

    def show_rows(self, sheet: str, rows: list[int]) -> None:
        self._do("ShowRows", sheet, " ".join(map(str, rows)))

    def active_sheet(self) -> str:
        return self._book.sheets.active.name

    @_reporting
    def names(self) -> dict[str, str]:
        named = ((name.name, name) for name in self._book.names)
        return {title: name.refers_to.removeprefix("=") for title, name in named if "!" not in title}

    @_reporting
    def grid(self, sheet: str) -> list[list[Any]]:
        last = self._book.sheets[sheet].used_range.last_cell
        cells = self._book.sheets[sheet].range((1, 1), (last.row, last.column))
        rows = read_cells(self._app, cells)
        while rows and all(cell == "" for cell in rows[-1]):
            rows.pop()
        self._restore_times(sheet, rows)
        return rows

    def _restore_times(self, sheet: str, rows: list[list[Any]]) -> None:
        """Excel gives a cell that shows 18:00 as 0.75. In a long sheet, one such cell speaks for its column."""
        alike: dict[tuple[int, int], list[tuple[int, int]]] = defaultdict(list)
        for row, values in enumerate(rows):
            for column, value in enumerate(values):
                if type(value) is float and 0 <= value <= 1:
                    alike[min(row, _ROWS_ASKED_ABOUT), column].append((row, column))
        by_address = {address(cells[0][0] + 1, cells[0][1] + 1): cells for cells in alike.values()}
        for shown_as_time in (self._vba("Times", sheet, " ".join(by_address)) or "").split() if alike else ():
            for row, column in by_address[shown_as_time]:
                elapsed = timedelta(seconds=round(rows[row][column] * 86400))
                rows[row][column] = elapsed if elapsed.days else (datetime.min + elapsed).time()

    def formula(self, sheet: str, cell: str) -> str:
        written = self._vba("Formula", sheet, cell)
        return written if written.startswith("=") else ""

    def is_protected(self, sheet: str | None) -> bool:
        return bool(self._vba("Protected", sheet or ""))

    def define(self, name: str, formula: str | None) -> None:
        self._do("Define", name, "" if formula is None else f"={formula}")

    @_reporting
    def add_sheet(self, title: str, after: str) -> None:
        self._book.sheets.add(title, after=self._book.sheets[after])

    @_reporting
    def insert_page(self, page: Page) -> None:
        with self._opened(pages_content([page])) as source:
            self._do("Insert", page.name, source)
        if entries := list(_linked_formulas(page)):
            self._do("Enter", page.name, "\n".join(entries))

    @_reporting
    def rename_sheet(self, title: str, new_title: str) -> None:
        self._book.sheets[title].name = new_title

    @_reporting
    def clear_cell(self, sheet: str, cell: str) -> None:
        self._book.sheets[sheet].range(cell).clear_contents()

    @_reporting
    def wipe(self, sheet: str, note: str) -> None:
        self._do("Wipe", sheet)
        self._book.sheets[sheet].range("A1").value = note

    @_reporting
    def draw_pages(self, pages: Sequence[Page], watch: Watch | None) -> None:
        """Excel opens the pages as a workbook and copies from it, which brings charts and styles along."""
        content = pages_content(pages, watch)
        with self._app.properties(screen_updating=False, display_alerts=False):
            with self._opened(content) as source:
                for page in pages:
                    self._do("Wipe", page.name)
                    self._do("Copy", page.name, source)
            for page in pages:
                self._set_up(page)

    @contextmanager
    def _opened(self, content: bytes) -> Iterator[str]:
        """The name of a temporary workbook, open in Excel."""
        with (
            using_temporary_files(),
            tempfile.TemporaryDirectory(dir=self.scratch_folder(), ignore_cleanup_errors=True) as folder,
        ):
            source = Path(folder, f"storage_xl_{uuid.uuid4().hex[:8]}.xlsx")
            source.write_bytes(content)
            opened = self._app.books.open(str(source))
            try:
                yield opened.name
            finally:
                opened.close()

    def _set_up(self, page: Page) -> None:
        """What a copy of the cells leaves out."""
        if entries := list(_linked_formulas(page)):
            self._do("Enter", page.name, "\n".join(entries))
        blue_green_red = int.from_bytes(bytes.fromhex(page.tab_colour), "little")
        self._vba("SetView", page.name, blue_green_red, page.gridlines, page.frozen_rows)
        breaks = ",".join(map(str, page.breaks))
        self._vba("SetPage", page.name, page.landscape, page.print_area, page.frozen_rows, breaks)

    def scratch_folder(self) -> Path:
        # Excel on macOS asks leave to read any file outside its own folder.
        sandbox = Path.home() / "Library/Containers/com.microsoft.Excel/Data"
        return sandbox if is_macos(self._app) and sandbox.is_dir() else Path(tempfile.gettempdir())

    @_reporting
    def open(self, path: Path) -> None:
        self._app.books.open(str(path))

    @_reporting
    def select(self, sheet: str, cell: str) -> None:
        if sheet not in self.hidden_sheets() or not self._vba("ShowSheet", sheet, True):
            self._vba("Unfold", sheet, cell)
            self._book.sheets[sheet].activate()
            self._book.sheets[sheet].range(cell).select()

    def status(self, text: str | None) -> None:
        self._app.status_bar = False if text is None else text

    def offer_stop(self, text: str) -> bool:
        self.status(f"{text}. To stop, hold Esc down.")
        # The key may have been meant for another program.
        return is_escape_down() and self.ask("Stop now? The finished cases are kept.")

    def tell(self, message: str) -> None:
        for text in _boxfuls(message):
            show_message(self._app, text)

    def ask(self, question: str) -> bool:
        return show_message(self._app, question, asks=True)

    def choose(self, question: str, options: list[str]) -> int | None:
        numbers = [str(number) for number in range(1, len(options) + 1)]
        if sum(len(option) + 5 for option in options) > _MOST_SHOWN - 100:
            options = [option.partition(":")[0] for option in options]
        listed = "\n".join(f"{number}  {option}" for number, option in zip(numbers, options, strict=True))
        # Excel's box shows only so much, and the options matter most.
        asked = f"{question[: max(_MOST_SHOWN - len(listed), 0)]}\n\n{listed}\n\nType its number."
        while reply := self._vba("Prompt", asked).strip():
            if reply in numbers:
                return numbers.index(reply)
        return None
