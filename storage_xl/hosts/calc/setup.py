"""Putting storage_xl into a LibreOffice profile and taking it out, with the user's own macros left alone."""

import json
import os
import re
import shutil
import subprocess
import sys
from dataclasses import asdict
from pathlib import Path

import storage_xl.functions  # noqa: F401  (fills the registry)
from storage_xl.errors import InputError
from storage_xl.hosts.calc import profile_files
from storage_xl.hosts.calc.profile import (
    BASIC_FILE,
    BASIC_MODULE,
    LIBRARY_FILE,
    MENU_NODE,
    OUR_ELEMENT,
    OUR_ITEMS,
    PACKAGE_FOLDER,
    SCRIPT_FILE,
    SETTINGS_FILE,
    is_installed,
    profile_folder,
    read_text,
    refuse_open,
    remove,
    write_text,
)
from storage_xl.hosts.menu import COMMANDS
from storage_xl.workbook.styles import FONT

__all__ = [
    "find_office",
    "install",
    "is_current",
    "is_installed",
    "lacks_font",
    "office_command",
    "profile_folder",
    "remove",
]

FUNCTION_SECONDS, COMMAND_SECONDS = 90, 900  # of silence, after which a worker counts as hung

_ELEMENT = f' <library:element library:name="{BASIC_MODULE}"/>\n'


def find_office() -> Path | None:
    usual = [
        Path(os.environ.get("PROGRAMFILES", "C:/Program Files"), "LibreOffice/program/soffice.exe"),
        Path("/Applications/LibreOffice.app/Contents/MacOS/soffice"),
    ]
    named = [Path(found) for name in ("soffice", "libreoffice") if (found := shutil.which(name))]
    return next((path for path in [*named, *usual] if path.is_file()), None)


def office_command(profile: Path, *arguments: str) -> list[str]:
    """The command line of a LibreOffice with no windows, on `profile`."""
    office = find_office()
    if office is None:
        raise InputError("LibreOffice was not found. Install it, or put its program soffice on the PATH.")
    return [str(office), f"-env:UserInstallation={profile.as_uri()}", "--headless", "--norestore", *arguments]


def lacks_font() -> bool:
    """Whether a Linux has neither the sheets' font nor Carlito, its twin. LibreOffice brings that to other systems."""
    if sys.platform != "linux" or not shutil.which("fc-match"):
        return False
    matched = subprocess.run(["fc-match", "--format=%{family}", FONT], capture_output=True, text=True).stdout
    return matched not in (FONT, "Carlito")


def install(given: Path | None) -> str:
    profile = profile_folder(given)
    refuse_open(profile)
    if not _is_set_up(profile):
        # LibreOffice's first start copies its presets over whatever is there.
        subprocess.run(office_command(profile, "--terminate_after_init"), capture_output=True, timeout=300)
    if not _is_set_up(profile):
        raise InputError(f"LibreOffice made no profile in {profile}. Start it once, close it and try again.")
    module = profile / BASIC_FILE
    if module.exists() and "storage-xl calc install" not in read_text(module):
        raise InputError(f"You have a macro module called {BASIC_MODULE}. Rename it in Tools, Macros first.")
    for name, content in _files().items():
        write_text(profile / name, content)
    library = OUR_ELEMENT.sub("", read_text(profile / LIBRARY_FILE))
    library = re.sub(r"(<library:library\b[^>]*)/>", r"\1>\n</library:library>", library)
    write_text(profile / LIBRARY_FILE, library.replace("</library:library>", f"{_ELEMENT}</library:library>"))
    settings = OUR_ITEMS.sub("", read_text(profile / SETTINGS_FILE))
    write_text(profile / SETTINGS_FILE, settings.replace("</oor:items>", f"{profile_files.menu_item()}\n</oor:items>"))
    return f"Installed in {profile}. Calc now has a Storage menu and the worksheet functions."


def is_current(profile: Path) -> bool:
    """Whether the profile holds what `install` would write now. LibreOffice may rewrite the Basic's XML."""
    texts = {name: read_text(profile / name) for name in [*_files(), LIBRARY_FILE, SETTINGS_FILE]}
    return (
        bool(OUR_ELEMENT.search(texts[LIBRARY_FILE]))
        and MENU_NODE in texts[SETTINGS_FILE]
        and all(_gist(name, texts[name]) == _gist(name, content) for name, content in _files().items())
    )


def _gist(name: str, text: str) -> object:
    if name.endswith(".xba"):
        return re.findall(r"^(?:Function|Sub) .*\w", text, flags=re.MULTILINE)
    return re.sub(r'_seconds": [\d.]+', "", text)  # the user may change the time limits


def _files() -> dict[str, str]:
    # -P keeps the worker's folder, with its stray modules, off the path.
    worker = [sys.executable, "-P", "-m", "storage_xl.hosts.calc.worker"]
    settings = {
        "worker": worker,
        "function_seconds": FUNCTION_SECONDS,
        "command_seconds": COMMAND_SECONDS,
        "dialogs": {name: asdict(command.dialog) for name, command in COMMANDS.items() if command.dialog},
    }
    return {
        **{
            f"{PACKAGE_FOLDER}/{path.name}": read_text(path) for path in Path(__file__).with_name("office").glob("*.py")
        },
        f"{PACKAGE_FOLDER}/settings.json": json.dumps(settings, indent=2),
        SCRIPT_FILE: profile_files.script(),
        BASIC_FILE: profile_files.basic_module(_system_python()),
    }


def _system_python() -> str | None:
    """The Python that a Linux distribution's LibreOffice is built on. Other builds bring their own."""
    office = find_office()
    if sys.platform != "linux" or office is None or office.resolve().with_name("python").exists():
        return None
    return "/usr/bin/python3"


def _is_set_up(profile: Path) -> bool:
    return (profile / LIBRARY_FILE).is_file() and (profile / SETTINGS_FILE).is_file()
