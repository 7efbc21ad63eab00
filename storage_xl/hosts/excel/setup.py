"""Putting the add-in where Excel loads it, and taking it out.

The uninstaller runs this when the libraries may be broken or gone, so only building the add-in loads them.
"""

import contextlib
import os
import sys
from importlib import metadata
from pathlib import Path

from storage_xl.errors import InputError
from storage_xl.files import install_file
from storage_xl.hosts.excel import from_xlwings
from storage_xl.hosts.excel.code_page import path_for_vba
from storage_xl.hosts.excel.package import parts_of, with_vba
from storage_xl.hosts.menu import ADDIN_FILE

_MAC_STARTUP = "Library/Group Containers/UBF8T346G9.Office/User Content.localized/Startup.localized/Excel"
_MAC_SCRIPTS = "Library/Application Scripts/com.microsoft.Excel"


def system() -> str:
    return sys.platform


def has_excel() -> bool:
    if sys.platform == "win32":
        import winreg

        with contextlib.suppress(OSError):
            winreg.OpenKey(winreg.HKEY_CLASSES_ROOT, "Excel.Application").Close()
            return True
    return any((root / "Applications/Microsoft Excel.app").is_dir() for root in (Path("/"), Path.home()))


def installed_path() -> Path | None:
    """In the folder whose files Excel opens, and trusts, at every start. None where there is no Excel."""
    if system() == "win32":
        return Path(os.environ["APPDATA"], "Microsoft/Excel/XLSTART", ADDIN_FILE)
    return Path.home() / _MAC_STARTUP / ADDIN_FILE if system() == "darwin" else None


def _required_path() -> Path:
    path = installed_path()
    if path is None:
        raise InputError(
            "Excel runs on Windows and macOS only. Here, use LibreOffice (storage-xl calc install), "
            "or write the add-in with: storage-xl addin build storage_xl.xlam"
        )
    return path


def install() -> list[str]:
    from storage_xl.hosts.excel import addin

    path = _required_path()
    content = addin.addin_content()
    if system() == "win32":
        _place_dlls()
    install_file(path, content)
    lines = [f"Installed {path}.", "Start Excel afresh: it has a Storage tab."]
    if system() == "darwin":
        install_file(_script_path(), from_xlwings.applescript().read_bytes())
        lines.append("On macOS the buttons work, but xlwings has no worksheet functions. LibreOffice Calc has both.")
    if fault := launch_fault():
        lines.append(f"Warning: {fault}")
    return lines


def _script_path() -> Path:
    return Path.home() / _MAC_SCRIPTS / from_xlwings.applescript().name


def _dll_folders() -> list[Path]:
    """The two in which the add-in looks."""
    return [Path(sys.executable).parent, Path(sys.executable).parent.parent]


def _missing_dlls() -> list[str]:
    # Which one is loaded depends on Excel, not on Python.
    names = [f"xlwings{bits}-{from_xlwings.version()}.dll" for bits in (64, 32)]
    return [name for name in names if not any((folder / name).is_file() for folder in _dll_folders())]


def _place_dlls() -> None:
    """pip puts them elsewhere for a Python from the Store, or with --user. Any that cannot be copied stay missing."""
    shipped = {file.name: Path(str(file.locate())) for file in metadata.files("xlwings") or []}
    for name in set(_missing_dlls()) & set(shipped):
        with contextlib.suppress(OSError, InputError):
            install_file(_dll_folders()[0] / name, shipped[name].read_bytes())


def launch_fault() -> str | None:
    """What an installed add-in lacks to reach Python, and the mend."""
    if system() == "darwin":
        return None if _script_path().is_file() else f"{_script_path()} is missing. Run: storage-xl addin install"
    if path_for_vba(sys.executable) is None:
        return (
            f"Excel cannot start {sys.executable}, because that path has a % or a letter that this Windows' code page "
            "lacks. Run install.bat, which chooses a folder that Excel can reach."
        )
    if missing := _missing_dlls():
        beside, above = _dll_folders()
        return (
            f"The worksheet functions need {' and '.join(missing)} in {beside} or {above}. "
            "Run the installer (python tasks.py install), whose own Python has them there. Or run: "
            f"pip install --force-reinstall xlwings=={from_xlwings.version()}  and then: storage-xl addin install"
        )
    return None


def remove() -> str:
    """xlwings' own AppleScript stays, as other add-ins may use it."""
    path = _required_path()
    if not path.exists():
        return f"There is nothing to remove: {path} does not exist."
    try:
        path.unlink()
    except OSError as error:
        raise InputError(f"{path} could not be removed ({error.strerror}). Close Excel and try again.") from None
    return f"Removed {path}."


def is_current(path: Path) -> bool:
    """Whether the add-in has this Python, this xlwings and these functions."""
    from storage_xl.hosts.excel import addin

    def gist(content: bytes) -> list[object]:
        found: list[object] = [parts_of(content)[addin.SETTINGS_PART]]
        with_vba(content, ".xlam", lambda file: found.append(file.vba_modules()))
        return found

    return gist(path.read_bytes()) == gist(addin.addin_content())
