"""The model of Excel as a COM server, behind the windows in which xlwings looks for Excel."""

import ctypes
import tempfile
from datetime import UTC, datetime
from functools import cache
from pathlib import Path

import pythoncom
import pywintypes
import win32con
import win32gui
import winerror
from pyopenvba.exceptions import VBARuntimeError
from pyopenvba.interpreter import MISSING
from win32com.server import policy, util
from win32com.server.exception import COMException

from tests.hosts.excel.model import Dispatch, to_com, to_vba

_WM_GETOBJECT, _OBJID_NATIVEOM, _STDCALL = 0x3D, -16, 4
_MOST_PARAMETERS = 15
_ITEM = {pythoncom.DISPID_VALUE: "Item"}


@cache
def _members(kind):
    """Each member that is called with arguments, with their names, by its number."""
    called = [spec for spec in kind._vba_members.values() if spec.kind == "method" and spec.parameters]
    return dict(enumerate(called, 1))


@cache
def _type_info(kind):
    """pywin32 passes an argument by its name only to an object that describes its methods."""
    library = pythoncom.CreateTypeLib2(pythoncom.SYS_WIN32, str(Path(tempfile.gettempdir(), "model.tlb")))
    info = library.CreateTypeInfo(kind.__name__, pythoncom.TKIND_DISPATCH)
    info.SetGuid(pythoncom.CreateGuid())
    for index, (number, spec) in enumerate(_members(kind).items()):
        method = pythoncom.FUNCDESC()
        method.memid, method.funckind, method.invkind = number, pythoncom.FUNC_DISPATCH, pythoncom.INVOKE_FUNC
        method.callconv, method.rettype = _STDCALL, (pythoncom.VT_VARIANT, 0, None)
        optional = (pythoncom.VT_VARIANT, pythoncom.PARAMFLAG_FIN | pythoncom.PARAMFLAG_FOPT, None)
        # The model leaves out parameters that Excel has, and for which xlwings passes None.
        names = [*spec.parameters, *(f"unused{count}" for count in range(len(spec.parameters), _MOST_PARAMETERS))]
        method.args, method.cParamsOpt = (optional,) * len(names), len(names)
        info.AddFuncDesc(index, method)
        info.SetFuncAndParamNames(index, [spec.name, *names])
    info.LayOut()
    return info.QueryInterface(pythoncom.IID_ITypeInfo)


class _Policy(policy.BasicWrapPolicy):
    """Serves one object of the model."""

    def _wrap_(self, target):
        super()._wrap_(target)
        self._obj_ = target
        self._names = _ITEM | {number: spec.name for number, spec in _members(type(target)).items()}

    def _GetTypeInfoCount_(self):
        return int(bool(_members(type(self._obj_))))

    def _GetTypeInfo_(self, index, locale):
        if not self._GetTypeInfoCount_():
            raise COMException(scode=winerror.DISP_E_BADINDEX)
        return 0, _type_info(type(self._obj_))

    def _getdispid_(self, name, flags):
        if name.startswith("_") or (name != "Item" and self._obj_.vba_member(name) is None):
            raise COMException(scode=winerror.DISP_E_UNKNOWNNAME)
        self._names[len(self._names)] = name
        return len(self._names) - 1

    def _invokeex_(self, number, locale, flags, arguments, named, provider):
        try:
            if number == pythoncom.DISPID_NEWENUM:
                return util.NewEnum([_outgoing(each) for each in Dispatch(self._obj_)])
            name, given = self._names[number], [to_vba(_incoming(each)) for each in arguments]
            while given and given[-1] is MISSING and flags & pythoncom.DISPATCH_METHOD:
                given.pop()
            if flags & pythoncom.DISPATCH_PROPERTYPUT:
                return self._obj_.vba_set(name, given[-1])
            spec = self._obj_.vba_member(name)
            if not flags & pythoncom.DISPATCH_METHOD and (name in ("Range", "Item") or spec.kind == "method"):
                raise COMException(scode=winerror.DISP_E_MEMBERNOTFOUND)  # so pywin32 learns that it must call it
            return _outgoing(to_com(self._obj_.vba_get(name, given, {})))
        except VBARuntimeError as error:
            raise COMException(desc=str(error), scode=-2146827284) from None


def _incoming(value):
    if isinstance(value, pythoncom.TypeIIDs[pythoncom.IID_IDispatch]):
        return Dispatch(util.unwrap(value))
    return None if type(value) is int and value == winerror.DISP_E_PARAMNOTFOUND else value


def _outgoing(value):
    if isinstance(value, Dispatch):
        return util.wrap(value.target, usePolicy=_Policy)
    if isinstance(value, tuple):
        return list(map(_outgoing, value))  # pywin32 would take a tuple for several results
    return pywintypes.Time(value.replace(tzinfo=UTC)) if isinstance(value, datetime) else value


def show(application):
    """Make Excel's three nested windows for the model, and give the outer one's handle."""
    served = _outgoing(application)
    from_object = ctypes.WinDLL("oleacc").LresultFromObject
    from_object.argtypes, from_object.restype = (ctypes.c_char_p, ctypes.c_size_t, ctypes.c_void_p), ctypes.c_ssize_t
    # pywin32 tells an interface's address only here.
    address = int(repr(served).rpartition(" ")[2].rstrip(">"), 16)

    def on_get_object(window, message, flags, wanted, keep_alive=served):
        is_native = ctypes.c_int32(wanted).value == _OBJID_NATIVEOM
        return from_object(bytes(memoryview(pythoncom.IID_IDispatch)), flags, address) if is_native else 0

    windows = [0]
    for name in ("XLMAIN", "XLDESK", "EXCEL7"):
        kind = win32gui.WNDCLASS()
        kind.lpszClassName, kind.lpfnWndProc = name, {_WM_GETOBJECT: on_get_object} if name == "EXCEL7" else {}
        win32gui.RegisterClass(kind)
        style = win32con.WS_CHILD if windows[-1] else win32con.WS_OVERLAPPED
        windows.append(win32gui.CreateWindow(name, "", style, 0, 0, 100, 100, windows[-1], 0, 0, None))
    return windows[1]
