"""What differs between Excel on Windows, behind COM, and on macOS, behind Apple events."""

import ctypes
import sys
from datetime import datetime
from typing import Any

from storage_xl.functions.cells import COM_ERRORS
from storage_xl.hosts.menu import TITLE

Grid = list[list[Any]]
_WINDOWS_ESCAPE, _IS_DOWN, _MACOS_ESCAPE = 0x1B, 0x8000, 53
_CORE_GRAPHICS = "/System/Library/Frameworks/CoreGraphics.framework/CoreGraphics"


def is_macos(app: Any) -> bool:
    return app.hwnd is None


def run_macro(app: Any, name: str, *arguments: Any) -> Any:
    if not is_macos(app):
        return app.macro(name)(*arguments)
    # xlwings' own call gives up after a minute, which a question to the user can outlast.
    numbered = {f"arg{number}": each for number, each in enumerate(arguments, 1)}
    return app.api.run_VB_macro(name, timeout=-1, **numbered)


def show_message(app: Any, text: str, *, asks: bool = False) -> bool:
    """Whether the user said yes, if it `asks`."""
    if not is_macos(app):
        return app.alert(text, title=TITLE, buttons="yes_no" if asks else "ok") == "yes"
    import osax
    from appscript import k

    # As xlwings' alert, which also gives up after a minute.
    additions = osax.OSAX(pid=app.pid)
    additions.activate()
    reply = additions.display_alert(TITLE, message=text, buttons=["No", "Yes"] if asks else ["OK"], timeout=-1)
    return reply[k.button_returned] == "Yes"


def is_escape_down() -> bool:
    """Excel takes no click while it waits for Python, so the system is asked for the key's state."""
    if sys.platform == "win32":
        return bool(ctypes.windll.user32.GetAsyncKeyState(_WINDOWS_ESCAPE) & _IS_DOWN)
    if sys.platform == "darwin":
        key_state = ctypes.CDLL(_CORE_GRAPHICS).CGEventSourceKeyState
        key_state.restype = ctypes.c_bool
        return bool(key_state(0, _MACOS_ESCAPE))
    return False


def read_cells(app: Any, cells: Any) -> Grid:
    """A range's values: "" for a blank, and an error as its text.

    Only Value knows a date, but it rounds a cell in a currency format to four places. Value2 has all its digits.
    """
    values = cells.options(ndim=2).value
    if is_macos(app):
        # xlwings' err_to_str fails here on several rows and columns.
        exact, shown = (_grid(member.get(), values) for member in (cells.api.value2, cells.api.string_value))
        return [list(map(_on_macos, *rows)) for rows in zip(values, exact, shown, strict=True)]
    return [list(map(_on_windows, *rows)) for rows in zip(values, _grid(cells.api.Value2, values), strict=True)]


def _grid(given: Any, like: Grid) -> Grid:
    """One cell comes bare, and on macOS one row or column may come flat."""
    if not isinstance(given, list | tuple):
        return [[given]]
    if isinstance(given[0], list | tuple):
        return list(given)
    return [list(given)] if len(like) == 1 else [[each] for each in given]


def _on_windows(value: Any, exact: Any) -> Any:
    if isinstance(value, datetime):
        return value
    if type(exact) is int:  # a number is always a float
        return COM_ERRORS.get(exact, "#ERROR!")
    return "" if exact is None else exact


def _on_macos(value: Any, exact: Any, shown: Any) -> Any:
    if value is None:
        return shown if isinstance(shown, str) and shown.startswith("#") else ""
    return value if isinstance(value, datetime) else exact
