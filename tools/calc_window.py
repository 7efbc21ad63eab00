"""A real Calc window on a virtual screen, worked with the keyboard as its user would.

The tests, the benchmarks and the manual's pictures all use it.
"""

import contextlib
import json
import os
import select
import signal
import subprocess
import sys
import time
import uuid
from collections.abc import Callable
from pathlib import Path
from typing import Any

from storage_xl.hosts.calc import setup
from storage_xl.hosts.calc.profile import PACKAGE_FOLDER

PROGRAMS = ("Xvfb", "openbox", "xdotool", "import")
SCREENSHOTS = "STORAGE_XL_SCREENSHOTS"
_PATIENCE_SECONDS = 120
_REMOTE_CONTROL = Path(__file__).with_name("calc_remote_control.py")

_PRELUDE = """
from com.sun.star.beans import PropertyValue

def options(**values):
    return tuple(PropertyValue(name, 0, value, 0) for name, value in values.items())

def cell(sheet, address):
    return book.Sheets.getByName(sheet).getCellRangeByName(address)

def set_up(path, **values):
    provider = context.getValueByName('/singletons/com.sun.star.configuration.theDefaultProvider')
    node = provider.createInstanceWithArguments(
        'com.sun.star.configuration.ConfigurationUpdateAccess', options(nodepath=path)
    )
    for name, value in values.items():
        node.setPropertyValue(name, value)
    node.commitChanges()

set_up('/org.openoffice.Office.Common/Misc', ShowTipOfTheDay=False)
set_up('/org.openoffice.Setup/Product', ooSetupLastVersion='99.9')
"""


def use_source_in(tree: Path, profile: Path) -> None:
    """Make the profile's commands run the storage_xl of this folder, whichever one is installed."""
    path = profile / PACKAGE_FOLDER / "settings.json"
    worker = ["env", f"PYTHONPATH={tree}", sys.executable, "-P", "-m", "storage_xl.hosts.calc.worker"]
    path.write_text(json.dumps(json.loads(path.read_text()) | {"worker": worker}))


def wait_for(condition: Callable[[], Any], what: str, seconds: float = _PATIENCE_SECONDS) -> Any:
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, f"{what} never came"
        time.sleep(0.1)
    return found


class Window:
    """LibreOffice on `profile`, which has storage_xl installed. `variables` are added to its environment."""

    def __init__(self, profile: Path, **variables: str) -> None:
        self._processes: list[Any] = []
        try:
            self._start_all(profile, variables)
        except BaseException:
            self.close()
            raise

    def _start_all(self, profile: Path, variables: dict[str, str]) -> None:
        self._environment = {name: value for name, value in os.environ.items() if not name.startswith("PYTHON")}
        screen = self._start("Xvfb", "-displayfd", "1", "-screen", "0", "1400x1000x24", "-nolisten", "tcp")
        self._environment |= {
            "DISPLAY": f":{int(screen.stdout.readline())}",
            "PATH": os.pathsep.join(["/usr/bin", "/bin", os.environ["PATH"]]),
            "SAL_USE_VCLPLUGIN": "gen",
            "LC_ALL": "C.UTF-8",
        }
        self._start("openbox")
        pipe = f"storage_xl_test_{uuid.uuid4().hex}"
        self._control = self._start("/usr/bin/python3", str(_REMOTE_CONTROL), pipe)
        office = [word for word in setup.office_command(profile) if word != "--headless"]
        self._start(*office, "--nologo", "--nodefault", f"--accept=pipe,name={pipe};urp;", **variables)
        self(_PRELUDE)

    def _start(self, *command: str, **variables: str) -> Any:
        process = subprocess.Popen(
            command,
            env=self._environment | variables,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
            start_new_session=True,
        )
        self._processes.append(process)
        return process

    def _run(self, *command: str) -> bytes:
        return subprocess.run(command, env=self._environment, capture_output=True, timeout=60).stdout

    def __call__(self, code: str, given: Any = None) -> Any:
        """Execute `code` against LibreOffice, and return what it calls `result`."""
        print(json.dumps([code, given]), file=self._control.stdin, flush=True)
        assert select.select([self._control.stdout], [], [], _PATIENCE_SECONDS)[0], "LibreOffice gave no answer"
        reply = json.loads(self._control.stdout.readline())
        assert "error" not in reply, reply["error"]
        return reply["value"]

    def open(self, path: Path) -> None:
        self(
            "others = list(desktop.Components)\n"
            "book = desktop.loadComponentFromURL(given, '_blank', 0, ())\n"
            "book.CurrentController.Frame.ContainerWindow.IsMaximized = True\n"
            "for each in others: each.close(True)",
            path.as_uri(),
        )
        self.wait_for_window(path.name)

    def active_sheet(self) -> str:
        return self("result = book.CurrentController.ActiveSheet.Name")

    def front(self) -> bytes:
        """The number of the window that has the keyboard."""
        return self._run("xdotool", "getactivewindow")

    def front_title(self) -> str:
        return self._run("xdotool", "getactivewindow", "getwindowname").decode().strip()

    def wait_for_window(self, title: str) -> None:
        wait_for(lambda: self.front_title().startswith(title), f"A window called {title}")
        self.settle()

    def settle(self) -> None:
        """Wait until LibreOffice has handled its events and painted."""
        self("context.ServiceManager.createInstance('com.sun.star.awt.Toolkit').processEventsToIdle()")

    def keys(self, *keys: str) -> None:
        self._run("xdotool", "key", "--delay", "150", *keys)

    def type(self, text: str) -> None:
        self._run("xdotool", "type", "--", text.removesuffix("\n"))
        if text.endswith("\n"):
            self.keys("Return")

    def screenshot(self, name: str) -> bytes:
        """The screen as PNG. It is also kept in the folder that SCREENSHOTS names, if there is one."""
        self.settle()
        picture = self._run("import", "-window", "root", "png:-")
        if folder := os.environ.get(SCREENSHOTS):
            Path(folder).mkdir(parents=True, exist_ok=True)
            Path(folder, f"{name}.png").write_bytes(picture)
        return picture

    def front_screenshot(self) -> bytes:
        """The window that has the keyboard, as PNG."""
        return self._run("import", "-window", self.front().decode().strip(), "png:-")

    def close(self) -> None:
        for process in reversed(self._processes):
            with contextlib.suppress(ProcessLookupError):
                # Xvfb removes its socket only if it is asked to stop.
                os.killpg(process.pid, signal.SIGTERM if process.args[0] == "Xvfb" else signal.SIGKILL)
            process.stdin.close()
            process.stdout.close()
            process.wait()
