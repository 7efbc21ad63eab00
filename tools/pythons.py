"""Finding a Python for which every library has a wheel. Any Python from 3.7 on can run this file.

Run by itself, it exits with 0 if that Python may do the search. install.bat and install.command ask it so.
"""

from __future__ import annotations

import contextlib
import glob
import json
import os
import re
import subprocess
import sys
from collections.abc import Iterator
from typing import NamedTuple

PYTHON_ADDRESS = "https://www.python.org/downloads/"
# The Pythons for which constraints.txt has wheels, the best tried first. `tasks.py constraints` checks each.
VERSIONS = {
    "linux-x86_64": ("3.13", "3.11", "3.12", "3.14"),
    "linux-aarch64": ("3.13", "3.11", "3.12", "3.14"),
    "win32-amd64": ("3.13", "3.11", "3.12", "3.14"),
    "darwin-arm64": ("3.13", "3.11", "3.12", "3.14"),
    "darwin-x86_64": ("3.13", "3.11", "3.12"),
}
_DESCRIBE = """
import importlib.util, json, platform, struct, sys, sysconfig
machine = sysconfig.get_platform().split("-")[-1] if sys.platform == "win32" else platform.machine()
print(json.dumps({
    "path": sys.executable,
    "version": "%d.%d" % sys.version_info[:2],
    "system": sys.platform + "-" + machine,
    "bits": 8 * struct.calcsize("P"),
    "is_standard": sys.implementation.name == "cpython" and not sysconfig.get_config_var("Py_GIL_DISABLED"),
    "is_from_store": "WindowsApps" in sys.base_prefix,
    "has_venv": all(importlib.util.find_spec(name) for name in ("venv", "ensurepip")),
}))
"""
# Installers that leave their Python off the PATH put it here.
_USUAL_FOLDERS = (
    "/Library/Frameworks/Python.framework/Versions/3.*/bin",
    "/opt/homebrew/bin",
    "/usr/local/bin",
    "~/.pyenv/versions/3.*/bin",
)


class Python(NamedTuple):
    path: str
    version: str
    system: str
    bits: int
    is_standard: bool
    is_from_store: bool
    has_venv: bool

    def fault(self) -> str | None:
        """Why storage_xl cannot be installed with it."""
        if self.is_from_store:
            return "is from the Microsoft Store, which hides the files that it writes from Excel"
        if self.bits != 64:
            return f"is a {self.bits}-bit Python"
        if self.system == "win32-arm64":
            return 'is for ARM processors. Take the "Windows installer (64-bit)", which also runs on them'
        if self.system not in VERSIONS:
            return f"is for a system ({self.system}) for which the libraries are not built"
        if self.version not in VERSIONS[self.system]:
            return "is too new for the libraries on this system" if self.is_recent() else "is too old"
        if not self.is_standard:
            return "is a special build, such as PyPy or a free-threaded one"
        if not self.has_venv:
            return f"lacks its venv module. On Debian and Ubuntu, run: sudo apt install python{self.version}-venv"
        return None

    def is_recent(self) -> bool:
        """Whether it can read storage_xl's own code."""
        return tuple(map(int, self.version.split("."))) >= (3, 11)


class NoPythonError(Exception):
    """Says which Pythons were found, what is wrong with each, and which to get."""

    def __init__(self, found: list[Python]) -> None:
        versions = next((VERSIONS[each.system] for each in found if each.system in VERSIONS), VERSIONS["win32-amd64"])
        lines = [
            f"storage_xl needs a 64-bit Python from {min(versions)} to {max(versions)}, and found none that will do.",
            *(f"  Python {each.version} at {each.path} {each.fault()}." for each in found),
            f"Install Python {versions[0]} from {PYTHON_ADDRESS} (it is in the list below the newest release),",
            "and try again. Your other Pythons can stay. Nothing was changed.",
        ]
        super().__init__("\n".join(lines))


def choose() -> str:
    """The running Python if it will do, since the user may have picked it. Otherwise the best tried of the others."""
    found = []
    for python in present():
        if python.path == sys.executable and python.fault() is None:
            return python.path
        found.append(python)
    sound = [python for python in found if python.fault() is None]
    if not sound:
        raise NoPythonError(found)
    return min(sound, key=lambda python: VERSIONS[python.system].index(python.version)).path


def present() -> Iterator[Python]:
    """Each Python of this computer that starts, the running one first."""
    seen: set[str] = set()
    for path in _candidates():
        if os.path.realpath(path) not in seen:
            python = describe(path)
            if python and os.path.realpath(python.path) not in seen:  # a shim stands for another
                yield python
            seen.update(os.path.realpath(each) for each in (path, python.path if python else path))


def describe(path: str) -> Python | None:
    try:
        done = subprocess.run([path, "-I", "-c", _DESCRIBE], stdin=subprocess.DEVNULL, capture_output=True, timeout=60)
        return Python(**json.loads(done.stdout.splitlines()[-1]))
    except (OSError, subprocess.TimeoutExpired, ValueError, IndexError):
        return None


def _candidates() -> Iterator[str]:
    yield sys.executable
    folders = os.get_exec_path()
    if sys.platform == "win32":
        yield from _registered()
    else:
        folders += [found for usual in _USUAL_FOLDERS for found in sorted(glob.glob(os.path.expanduser(usual)))]
    for folder in folders:
        # Apple's own python3 is too old, and asking it would offer to install Xcode's tools.
        if os.path.isabs(folder) and (sys.platform, folder) != ("darwin", "/usr/bin"):
            with contextlib.suppress(OSError):
                names = [name for name in os.listdir(folder) if re.fullmatch(r"python(3(\.\d+)?)?(\.exe)?", name)]
                yield from (os.path.join(folder, name) for name in sorted(names))


if sys.platform == "win32":
    import winreg

    def _registered() -> Iterator[str]:
        """The Pythons that installers have entered in the registry, as PEP 514 lays down."""
        for hive in (winreg.HKEY_CURRENT_USER, winreg.HKEY_LOCAL_MACHINE):
            for company in _subkeys(hive, r"Software\Python"):
                for release in _subkeys(hive, company):
                    with contextlib.suppress(OSError), winreg.OpenKey(hive, rf"{release}\InstallPath") as key:
                        yield os.path.join(winreg.QueryValueEx(key, "")[0], "python.exe")

    def _subkeys(hive: int, name: str) -> list[str]:
        try:
            with winreg.OpenKey(hive, name) as key:
                return [rf"{name}\{winreg.EnumKey(key, number)}" for number in range(winreg.QueryInfoKey(key)[0])]
        except OSError:
            return []


if __name__ == "__main__":
    sys.exit("WindowsApps" in sys.base_prefix)
