"""pyOpenVBA's model of Excel, running the built add-in's VBA, behind xlwings' real code for Windows or macOS.

The model refuses any member or argument that Excel's type library lacks. It has no charts, so copying them
is not tried here.
"""

import re
import sys
import tempfile
from datetime import datetime
from decimal import Decimal
from functools import cache, partial
from pathlib import Path
from unittest import mock

from pyopenvba.apps.excel import Application, ExcelApplication, Range, Workbook, Worksheet
from pyopenvba.apps.excel._io import load_workbook
from pyopenvba.apps.excel._sheet_copy import copy_sheet
from pyopenvba.apps.excel._windows import Window
from pyopenvba.exceptions import VBARuntimeError
from pyopenvba.interpreter import (
    EMPTY,
    MISSING,
    NOTHING,
    VBAArray,
    VBACollection,
    VBADate,
    VBAErrorValue,
    VBAInt,
    VBAObject,
    _runtime,
)
from pyopenvba.interpreter._inventory import member_exists
from pyopenvba.interpreter._objects import MemberSpec
from pyopenvba.interpreter._preprocess import strip_directives

from storage_xl.hosts.excel.addin import addin_content
from storage_xl.hosts.excel.from_xlwings import DOCUMENT_MODULES
from storage_xl.hosts.excel.package import with_vba
from storage_xl.hosts.menu import ADDIN_FILE
from storage_xl.workbook.page import address
from tests.hosts.excel.addresses import keep_cells_without_addresses

_CELL_ERRORS = -2146828288  # COM carries CVErr(n) as this plus n
_MACRO_OPTIONS = ("Macro", "Description", "Category", "ArgumentDescriptions")
_MISSING_ARGUMENT = -2147352572


class ComError(Exception):
    hresult = -2147352567  # DISP_E_EXCEPTION: Excel refused


def to_com(value):
    if isinstance(value, VBAArray):
        items = [to_com(item) for item in value.elements()]
        rows = value.bounds[0][1] - value.bounds[0][0] + 1
        return tuple(items) if value.dimensions == 1 else tuple(tuple(items[row::rows]) for row in range(rows))
    if isinstance(value, VBAErrorValue):
        return _CELL_ERRORS + value.number
    if isinstance(value, VBADate):
        return value.to_datetime()
    if isinstance(value, Decimal):
        return Decimal(value)
    if value is MISSING:
        return _MISSING_ARGUMENT
    if value is EMPTY or value is NOTHING:
        return None
    return Dispatch(value) if isinstance(value, VBAObject) else int(value) if isinstance(value, VBAInt) else value


def to_vba(value):
    if isinstance(value, list | tuple):
        if not value or not isinstance(value[0], list | tuple):
            return VBAArray([(0, len(value) - 1)], items=[to_vba(item) for item in value])
        items = [to_vba(item) for column in zip(*value, strict=True) for item in column]
        return VBAArray([(0, len(value) - 1), (0, len(value[0]) - 1)], items=items)
    if isinstance(value, datetime):
        return VBADate.from_datetime(value)
    if type(value) is int:
        return VBAInt(value, "Long")
    return value.target if isinstance(value, Dispatch) else MISSING if value is None else value


class Dispatch:
    """An object of the model as pywin32 shows one."""

    def __init__(self, target):
        vars(self)["target"] = target

    def _get(self, name, *positional, **named):
        while positional and positional[-1] is None:
            positional = positional[:-1]
        try:
            given = {key: to_vba(value) for key, value in named.items()}
            return to_com(self.target.vba_get(name, [to_vba(value) for value in positional], given))
        except VBARuntimeError as error:
            raise ComError(str(error)) from error

    def __getattr__(self, name):
        if name.startswith("_"):
            raise AttributeError(name)
        spec = self.target.vba_member(name)
        if spec and (spec.kind == "method" or name in ("Range", "Item")):
            return lambda *positional, **named: self._get(name, *positional, **named)
        return self._get(name)

    def __setattr__(self, name, value):
        self.target.vba_set(name, to_vba(value))

    def __call__(self, *positional):
        return self._get("Item", *positional)

    def __iter__(self):
        return map(to_com, self.target.vba_iterate())


class _NoCharts(VBACollection):
    def vba_items(self):
        return []


class _Looks(VBAObject):
    """An object that only changes looks. Its members are checked, and do nothing."""

    def __init__(self, kind):
        self.vba_type_name = kind

    def vba_get(self, name, *arguments, **options):
        assert member_exists(self.vba_type_name, name, "excel"), f"Excel has no {self.vba_type_name}.{name}"
        return EMPTY

    vba_set = vba_get


def _add_member(owner, name, getter, setter=None, **more):
    assert member_exists(owner.vba_type_name, name, "excel"), f"Excel has no {owner.vba_type_name}.{name}"
    owner._vba_members[name.lower()] = MemberSpec(name, more.pop("kind", "property"), getter, setter, **more)


def _run(application, macro, *arguments):
    book, _, name = macro.rpartition("!")
    assert book in ("", f"'{ADDIN_FILE}'")
    application.vba_set("DisplayAlerts", True)  # as Excel does when a macro ends, which any call may have seen
    return application.interpreter.run(name, list(arguments))


def _describe(application, macro, description, category, helps):
    if application.is_addin:
        raise VBARuntimeError(1004, "Cannot edit a macro on a hidden workbook.")
    if application.described is None:
        raise VBARuntimeError(1004, "Excel refused.")
    application.described[macro] = (description, category, to_com(helps))
    return EMPTY


def _file_dialog(application, *arguments):
    chosen = application.files.pop(0)
    several = len(arguments) == 5 and arguments[4] is True
    return to_vba(chosen if several or not chosen else chosen[0])


def _copy(cells, destination):
    """The model copies no more than a million cells, so a whole sheet is cut down to those in use."""
    _, _, bottom, right = cells.sheet.used_bounds()
    assert Dispatch(cells).Address == "$1:$1048576"
    source, target = (Dispatch(each.sheet.book) for each in (cells, destination))
    shared = {name.Name for name in source.Names} & {name.Name for name in target.Names}
    if shared and source.Application.DisplayAlerts:
        source.Application.target.said.append(f"The name {min(shared)} already exists. Use that version of it?")
    merged, cells.sheet.merged_areas = cells.sheet.merged_areas, []  # which Excel copies, and the model refuses to
    copied = cells.sheet.vba_get("Range", [f"A1:{address(bottom, right)}"]).copy_to(destination)
    cells.sheet.merged_areas, destination.sheet.merged_areas = merged, list(merged)
    return copied


def _copy_sheet(sheet, before, after):
    """Excel copies a sheet's validations and conditional formats, and the model refuses to. They are left out here."""
    sheet.validations, sheet.part_name = [], ""
    return copy_sheet(sheet, before, after)


_add_member(Worksheet, "Copy", _copy_sheet, kind="method", parameters=("Before", "After"))
_add_member(Range, "Copy", _copy, kind="method", parameters=("Destination",))
_add_member(Application, "Hwnd", lambda self: 1)
_add_member(Application, "CopyObjectsWithCells", lambda self: True, lambda self, value: None)
_add_member(Application, "Run", _run, kind="method", varargs=True)
_add_member(Application, "ActiveProtectedViewWindow", lambda self: self.protected_view)
_add_member(Application, "MacroOptions", _describe, kind="method", parameters=_MACRO_OPTIONS)
_add_member(
    Workbook,
    "IsAddin",
    lambda self: self.application.is_addin,
    lambda self, value: setattr(self.application, "is_addin", value),
)
_add_member(Worksheet, "ChartObjects", lambda self: _NoCharts())
_add_member(Worksheet, "ResetAllPageBreaks", lambda self: EMPTY, kind="method")
_add_member(Window, "ScrollRow", lambda self: 1, lambda self, row: None)
for _kind in ("Tab", "PageSetup", "HPageBreaks"):
    _add_member(Worksheet, _kind, lambda self, kind=_kind: _Looks(kind))
for _name, _parameters in (
    ("GetOpenFilename", ("FileFilter", "FilterIndex", "Title", "ButtonText", "MultiSelect")),
    ("GetSaveAsFilename", ("InitialFilename", "FileFilter", "FilterIndex", "Title")),
):
    _add_member(Application, _name, _file_dialog, kind="method", parameters=_parameters)


@cache
def _built(interpreter):
    """The add-in's content and VBA, as built for one Python."""
    with mock.patch.object(sys, "executable", interpreter):
        content, found = addin_content(), {}
    with_vba(content, ".xlam", lambda file: found.update(file.vba_modules()))
    return content, found


@cache
def _runnable(source, system):
    """The branches for `system`, without the lines that reach outside VBA. The system stands in for those."""
    source = strip_directives(source.replace("\r", ""), constants={"Mac": system.is_macos})
    source = re.sub(r"(?m)^(Attribute |\s*Private Declare ).*", "", source)
    return re.sub(r"(?s)Private (Function|Sub) (TextOf|DeleteFile)\(.*?End \1", "", source)


_runtime.parse_module = cache(_runtime.parse_module)  # most of the time that a model takes to start
keep_cells_without_addresses()


class ModelExcel:
    """Excel with the add-in loaded and the workbook at `path` open, on a Windows or a MacOS."""

    def __init__(self, system, path, interpreter=None):
        self.system, self.model = system, ExcelApplication.open(path, with_vba=False)
        application, vba = self.model.application, self.model.interpreter
        self.app = Dispatch(application)
        listed = self.model.workbook.package.read("xl/workbook.xml").decode()
        for sheet, tag in zip(self.model.workbook.sheets_, re.findall("<sheet [^>]*>", listed), strict=True):
            sheet.visible = 0 if 'state="hidden"' in tag else -1  # which the model does not read
        self.said, self.files, self.answers, self.replies = [], [], [], []
        self.texts = {}  # the files that VBA can read, by path
        vars(application).update(said=self.said, files=self.files, described={}, is_addin=True, protected_view=NOTHING)
        content, modules = _built(interpreter or system.interpreter)
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, ADDIN_FILE).write_bytes(content)
            application._this_workbook = load_workbook(application, Path(folder, ADDIN_FILE))
        for name, source in modules.items():
            if name not in DOCUMENT_MODULES:
                kind = "class" if "Attribute VB_Base" in source else "standard"
                self.model.add_module(_runnable(source, system), name=name, kind=kind)
        outside = {
            "Environ": lambda name: system.variables.get(name, ""),
            "TextOf": lambda path: self.texts.get(path, ""),
            "DeleteFile": lambda path: self.texts.pop(path, ""),
            "MsgBox": lambda text, *looks: self.said.append(text) or 1,
            "InputBox": lambda text, title: self.said.append(text) or self.replies.pop(0),
        }
        vba._intrinsics = dict(vba._intrinsics)
        for name, function in (outside | system.attach(self)).items():
            vba._intrinsics[name.lower()] = partial(_call_outside, function)

    def book(self, name):
        return self.system.app().books[name]

    def call(self, function, *arguments):
        """A procedure of the add-in, as a cell would call it."""
        return to_com(self.model.interpreter.run(function, [to_vba(each) for each in arguments]))

    def cells(self, sheet, address):
        return Dispatch(self.model.workbook).Worksheets(sheet).Range(address)


def _call_outside(function, interpreter, arguments, named):
    return to_vba(function(*map(to_com, arguments)))
