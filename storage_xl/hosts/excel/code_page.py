"""Paths that survive the way from VBA to Python on Windows.

VBA's Declare, its Environ and xlwings' DLL pass text in the system's code page, which turns Ł into L on an English
Windows. Run with a path, this module exits with 0 if Excel can reach it. The installer asks so, with no library.
"""

import ctypes
import sys


def path_for_vba(path: str) -> str | None:
    """`path`, or else its short (8.3) form. None if neither would arrive whole; not every disk keeps short names."""
    if _arrives_whole(path):
        return path
    short = _short_form(path)
    return short if short and _arrives_whole(short) else None


def is_in_code_page(text: str) -> bool:
    try:
        if sys.platform == "win32":
            text.encode("mbcs")
    except UnicodeEncodeError:
        return False
    return True


def _arrives_whole(path: str) -> bool:
    # cmd.exe expands %NAME%, and the DLL expands $(NAME).
    return is_in_code_page(path) and "%" not in path and "$(" not in path


def _short_form(path: str) -> str:
    """Empty if there is none."""
    found = ctypes.create_unicode_buffer(32_768)
    if sys.platform == "win32":
        ctypes.windll.kernel32.GetShortPathNameW(path, found, len(found))
    return found.value


if __name__ == "__main__":
    sys.exit(path_for_vba(sys.argv[1]) is None)
