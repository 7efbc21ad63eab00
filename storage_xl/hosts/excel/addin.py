"""storage_xl.xlam, built from the installed xlwings, since its VBA names a DLL of its own version."""

import os
import re
import sys
from pathlib import Path
from typing import Any
from xml.sax.saxutils import escape

from storage_xl.errors import InputError
from storage_xl.files import refuse_existing, write_atomically
from storage_xl.hosts.excel import from_xlwings, ribbon, vba
from storage_xl.hosts.excel.code_page import path_for_vba
from storage_xl.hosts.excel.package import crlf, edit_part, packed, parts_of, with_vba
from storage_xl.hosts.menu import TITLE

_RIBBON_2007 = "http://schemas.microsoft.com/office/2007/relationships/ui/extensibility"
_SOURCES = Path(__file__).with_name("vba_source")
_CLASS = "Launcher"
SETTINGS_PART = "xl/worksheets/sheet1.xml"


def settings() -> dict[str, str]:
    found = {"INTERPRETER_WIN": path_for_vba(sys.executable) or sys.executable, "INTERPRETER_MAC": sys.executable}
    # VBA's Environ garbles what the code page lacks, so such a user's log goes to a folder that is named here.
    temporary = os.environ.get("TEMP", "")
    if path_for_vba(temporary) != temporary:
        found["LOG_FOLDER_WIN"] = path_for_vba(temporary) or path_for_vba(sys.prefix) or temporary
    return found


def modules() -> dict[str, str]:
    """The add-in's VBA, by module."""
    written = {path.stem: path.read_text(encoding="ascii") for path in sorted(_SOURCES.glob("*.[bc][al]s"))}
    for name in ("xlwings", _CLASS):
        written[name] = from_xlwings.adapted(written[name])
    return written | {
        "StorageXlDialogs": ribbon.dialogs_module(),
        "StorageXlFunctions": vba.functions_module(),
        "StorageXlWizard": vba.wizard_module(),
    }


def addin_content() -> bytes:
    parts = parts_of(from_xlwings.template().read_bytes())
    parts["customUI/customUI.xml"] = ribbon.ribbon_xml().encode()
    # The relationship must be of the same year as the ribbon's namespace.
    parts["_rels/.rels"] = parts["_rels/.rels"].replace(
        _RIBBON_2007.encode(), _RIBBON_2007.replace("2007", "2006").encode()
    )
    edit_part(parts, "xl/workbook.xml", 'name="_myaddin.conf"', f'name="{TITLE}.conf"')
    rows = "".join(
        f'<row r="{row}">'
        + "".join(
            f'<c r="{column}{row}" t="inlineStr"><is><t>{escape(text)}</t></is></c>'
            for column, text in zip("AB", pair, strict=True)
        )
        + "</row>"
        for row, pair in enumerate(settings().items(), 1)
    )
    sheet = parts[SETTINGS_PART].decode()
    edit_part(parts, SETTINGS_PART, re.findall(r"(?s)<sheetData>(.*)</sheetData>", sheet)[0], rows)
    return with_vba(packed(parts), ".xlam", _write_modules)


def _write_modules(file: Any) -> None:
    from pyopenvba.vba import VBAModuleKind

    project = file.vba_project()
    for name in sorted(set(file.vba_modules()) - from_xlwings.DOCUMENT_MODULES):
        project.delete_module(name)
    for name, source in modules().items():
        project.add_module(name, crlf(source), kind=VBAModuleKind.other if name == _CLASS else VBAModuleKind.standard)


def write_addin(path: Path) -> Path:
    if path.suffix.lower() != ".xlam":
        raise InputError(f"{path} must end in .xlam, or Excel will not load it.")
    refuse_existing(path)
    write_atomically(path, addin_content())
    return path
