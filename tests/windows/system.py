"""Real Windows beneath the model of Excel: xlwings' DLL, COM, WScript.Shell and cmd.exe."""

import contextlib
import ctypes
import os
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pythoncom
import win32com.client
import win32con
import win32event
import win32gui
from pyopenvba.exceptions import VBARuntimeError
from pyopenvba.interpreter import VBAObject, method

from storage_xl.hosts.excel import from_xlwings
from tests.hosts.excel.model import to_vba
from tests.hosts.excel.windows import _DLL
from tests.windows.variants import Variant, from_variant, invoke


def as_vba_passes(text):
    """Declare, Environ and Open go through the code page."""
    return text.encode("mbcs", "replace")


class _Server(VBAObject):
    def __init__(self, address):
        self.address = address

    @method
    def CallUDF(self, module, name, arguments):
        try:
            return invoke(self.address, "CallUDF", module, name, arguments)
        except OSError as error:
            raise VBARuntimeError(1000, str(error)) from error


class _Shell(VBAObject):
    """Answers COM while the command runs, as Excel does, and closes any message box, which no one else would."""

    def __init__(self, said):
        self.said = said

    @method
    def Run(self, command, style, wait):
        def run():
            pythoncom.CoInitialize()
            return win32com.client.Dispatch("WScript.Shell").Run(command, int(style), wait)

        with ThreadPoolExecutor(1) as pool:
            running = pool.submit(run)
            while not running.done():
                if win32event.MsgWaitForMultipleObjects((), False, 200, win32event.QS_ALLINPUT):
                    self._close_message_box()
                pythoncom.PumpWaitingMessages()
        return to_vba(running.result())

    def _close_message_box(self):
        with contextlib.suppress(win32gui.error):
            if box := win32gui.FindWindow("#32770", None):
                self.said.append(win32gui.GetDlgItemText(box, 0xFFFF))
                win32gui.PostMessage(box, win32con.WM_CLOSE, 0, 0)


class RealWindows:
    is_macos = False
    interpreter = sys.executable

    def __init__(self):
        names = ("SystemRoot", "USERPROFILE", "Temp")
        self.variables = {name: as_vba_passes(os.environ[name]).decode("mbcs") for name in names}

    def attach(self, excel):
        """Serve `excel`, and return the functions that its VBA needs."""
        excel.model.add_module(_DLL, name="Dll")
        return {
            "LoadLibrary": lambda path: int(bool(ctypes.windll.kernel32.LoadLibraryA(as_vba_passes(path)))),
            "ServerFor": self._activate,
            "CreateObject": {"WScript.Shell": _Shell(excel.said)}.get,
            "TextOf": lambda path: Path(path).read_text("mbcs") if Path(path).is_file() else "",
            "DeleteFile": lambda path: Path(path).unlink(missing_ok=True),
        }

    @staticmethod
    def _activate(command):
        # By its bare name, as Declare does, so it is found only if the VBA has loaded it.
        dll, server = ctypes.WinDLL(f"xlwings64-{from_xlwings.version()}.dll", winmode=0x800), Variant()
        if dll.XLPyDLLActivateAuto(ctypes.byref(server), as_vba_passes(command), 1):
            raise VBARuntimeError(1000, from_variant(server))
        return _Server(server.value.pointer)
