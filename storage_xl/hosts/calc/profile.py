"""Where storage_xl's files are in a LibreOffice profile, and taking them out.

The uninstaller runs this when the libraries may be broken or gone, so it needs none.
"""

import os
import re
import shutil
import sys
from pathlib import Path

from storage_xl.errors import InputError
from storage_xl.files import install_file

BASIC_MODULE = "StorageXL"
SCRIPT = "storage_xl_menu.py"
PACKAGE = "storage_xl_office"
MENU_NODE = "org.storage_xl.menu"

SCRIPT_FILE = f"user/Scripts/python/{SCRIPT}"
BASIC_FILE = f"user/basic/Standard/{BASIC_MODULE}.xba"
LIBRARY_FILE = "user/basic/Standard/script.xlb"
SETTINGS_FILE = "user/registrymodifications.xcu"
PACKAGE_FOLDER = f"user/Scripts/python/pythonpath/{PACKAGE}"
OUR_ELEMENT = re.compile(rf' ?<library:element library:name="{BASIC_MODULE}"\s*/>\r?\n?')
OUR_ITEMS = re.compile(rf"<item [^\n]*{re.escape(MENU_NODE)}[^\n]*</item>\r?\n?")


def profile_folder(given: Path | None) -> Path:
    if given is not None:
        folder = given.expanduser().resolve()
        # LibreOffice's own options show the folder one level down.
        return folder.parent if (folder.parent / SETTINGS_FILE).is_file() and folder.name == "user" else folder
    if sys.platform == "win32":
        return Path(os.environ["APPDATA"], "LibreOffice/4")
    if sys.platform == "darwin":
        return Path.home() / "Library/Application Support/LibreOffice/4"
    return Path(os.environ.get("XDG_CONFIG_HOME") or Path.home() / ".config", "libreoffice/4")


def remove(given: Path | None) -> str:
    profile = profile_folder(given)
    if not is_installed(profile):
        return f"There is nothing to remove in {profile}."
    refuse_open(profile)
    for name, ours in ((LIBRARY_FILE, OUR_ELEMENT), (SETTINGS_FILE, OUR_ITEMS)):
        if (profile / name).is_file():
            write_text(profile / name, ours.sub("", read_text(profile / name)))
    for name in (SCRIPT_FILE, BASIC_FILE):
        (profile / name).unlink(missing_ok=True)
    shutil.rmtree(profile / PACKAGE_FOLDER, ignore_errors=True)
    return f"Removed from {profile}."


def is_installed(profile: Path) -> bool:
    return (profile / PACKAGE_FOLDER).is_dir()


def refuse_open(profile: Path) -> None:
    if (profile / ".lock").exists():
        raise InputError(
            "LibreOffice is open, and would undo this as it closes. Close all its windows and try again. "
            f"If it is not open, delete {profile / '.lock'}."
        )


def read_text(path: Path) -> str:
    return path.read_bytes().decode(errors="surrogateescape") if path.is_file() else ""


def write_text(path: Path, text: str) -> None:
    install_file(path, text.encode(errors="surrogateescape"))
