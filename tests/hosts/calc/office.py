"""A real LibreOffice with storage_xl installed in a profile of its own."""

import json
import os
import select
import shutil
import signal
import subprocess
import time
from pathlib import Path

from storage_xl.hosts.calc import setup

_PRELUDE = """
import uno
from com.sun.star.beans import PropertyValue
from storage_xl_office import entry
from storage_xl_office.document import Document

def options(**values):
    return tuple(PropertyValue(name, 0, value, 0) for name, value in values.items())

def cell(sheet, address):
    return book.Sheets.getByName(sheet).getCellRangeByName(address)

# With no screen, these stand in for the user at the dialogs.
said, answers, choices, files, statuses = [], [], [], [], []
Document._dialog = lambda self, kind, buttons, text: (said.append(text), answers.pop(0) if answers else 1)[1]
Document.choose = lambda self, text, options: (said.append('\\n'.join([text, *options])), choices.pop(0))[1]
Document.choose_files = lambda self, **dialog: files
real_status = Document.status
Document.status = lambda self, text: (statuses.append(text), real_status(self, text))[1]
"""


def _as_on_the_desktop():
    """The tests' own macro runs in LibreOffice's Python, which needs the system's python3 first on the PATH."""
    kept = {name: value for name, value in os.environ.items() if name not in ("PYTHONHOME", "PYTHONPATH")}
    return kept | {"PATH": os.pathsep.join(["/usr/bin", "/bin", os.environ["PATH"]])}


class Office:
    def __init__(self, folder, variables):
        self.profile = folder / "profile with ü"
        setup.install(self.profile)
        shutil.copy(Path(__file__).with_name("inside_office.py"), self.profile / "user/Scripts/python")
        for name in ("to", "from"):
            os.mkfifo(folder / name)
        macro = "vnd.sun.star.script:inside_office.py$main?language=Python&location=user"
        self.process = subprocess.Popen(
            setup.office_command(self.profile, macro),
            env=_as_on_the_desktop() | variables | {"STORAGE_XL_TEST_FIFOS": str(folder)},
            start_new_session=True,
        )
        # Opened both ways, so that neither waits for a LibreOffice that never comes.
        self._to = open(os.open(folder / "to", os.O_RDWR), "w")  # noqa: SIM115
        self._from = open(os.open(folder / "from", os.O_RDWR))  # noqa: SIM115
        try:
            self(_PRELUDE)
        except AssertionError:
            self.close()
            raise

    def __call__(self, code, given=None):
        """Execute `code` inside LibreOffice, and return what it calls `result`."""
        print(json.dumps([code, given]), file=self._to, flush=True)
        deadline = time.monotonic() + 240
        while not select.select([self._from], [], [], 1)[0]:
            assert self.process.poll() is None, "LibreOffice has stopped"
            assert time.monotonic() < deadline, "LibreOffice gave no answer"
        reply = json.loads(self._from.readline())
        assert "error" not in reply, reply["error"]
        return reply["value"]

    def open(self, path):
        self(
            "for each in list(desktop.Components): each.close(True)\n"
            "del said[:], answers[:], choices[:], files[:], statuses[:]\n"
            "book = desktop.loadComponentFromURL(given, '_blank', 0, ())\n"
            "document = Document(context, book)",
            path.as_uri(),
        )

    def save(self, path, kind="Calc MS Excel 2007 XML"):
        self("book.storeToURL(given[0], options(FilterName=given[1]))", [path.as_uri(), kind])
        return path

    def choose(self, label):
        """Click the entry of the Storage menu, or of a submenu, that starts with `label`."""
        url = next(url for title, url in self.menu().items() if title.startswith(label))
        self(
            "helper = context.ServiceManager.createInstance('com.sun.star.frame.DispatchHelper')\n"
            "helper.executeDispatch(book.CurrentController.Frame, given, '', 0, ())",
            url,
        )

    def menu(self):
        return self(
            "provider = context.getValueByName('/singletons/com.sun.star.configuration.theDefaultProvider')\n"
            "bar = provider.createInstanceWithArguments('com.sun.star.configuration.ConfigurationAccess', "
            "options(nodepath='/org.openoffice.Office.Addons/AddonUI/OfficeMenuBar'))\n"
            "menu = next(m for m in map(bar.getByName, bar.ElementNames) if m.Title == 'Stora~ge').Submenu\n"
            "entries = list(map(menu.getByName, menu.ElementNames))\n"
            "for m in entries: entries += map(m.Submenu.getByName, m.Submenu.ElementNames)\n"
            "result = {m.Title.replace('~', ''): m.URL for m in entries}"
        )

    def close(self):
        self._to.close()
        self._from.close()
        try:
            self.process.wait(20)
        except subprocess.TimeoutExpired:
            os.killpg(self.process.pid, signal.SIGKILL)
            self.process.wait()
