"""Checks of the set-up, each with its mend."""

import re
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from importlib import import_module, metadata
from pathlib import Path
from typing import Literal

import storage_xl

_MODULE_NAMES = {"pillow": "PIL", "pyOpenVBA": "pyopenvba", "python-calamine": "python_calamine"}
_INSTALL_AGAIN = "Run the installer again. In an environment of your own, use pip's --force-reinstall."


@dataclass(frozen=True)
class Finding:
    verdict: Literal["ok", "note", "FAIL"]
    text: str

    def __str__(self) -> str:
        return f"{self.verdict:>4}  {self.text}"


def examine(drive_excel: bool, profile: Path | None) -> Iterator[Finding]:
    of_python = list(examine_python())
    yield from of_python
    if any(finding.verdict == "FAIL" for finding in of_python):
        return
    yield _excel()
    yield _calc(profile)
    yield from _missing_font()
    if drive_excel:
        from storage_xl.hosts.excel.trial import try_excel

        yield from (Finding(*outcome) for outcome in try_excel())


def examine_python() -> Iterator[Finding]:
    """What holds whichever spreadsheet is used."""
    yield Finding("ok", f"storage_xl {storage_xl.__version__} on Python {sys.version.split()[0]}, at {sys.executable}")
    broken = list(_broken_packages())
    yield from broken or [Finding("ok", "Every library that it needs loads."), _kernels()]


def _broken_packages() -> Iterator[Finding]:
    try:
        required = metadata.requires("storage-xl") or []
    except metadata.PackageNotFoundError:  # run from its folder, without being installed
        required = ["numba"]
    for name in (re.split(r"[^\w.-]", line)[0] for line in required if ";" not in line):
        try:
            import_module(_MODULE_NAMES.get(name, name.replace("-", "_")))
        except Exception as error:  # a damaged library can raise anything
            yield Finding("FAIL", f"{name} does not load ({error}). {_INSTALL_AGAIN}")


def _kernels() -> Finding:
    try:
        from storage_xl.core import jit
        from storage_xl.functions import FEASIBLE_BAND_THROUGHPUT

        answer = FEASIBLE_BAND_THROUGHPUT([0, 10, 4, 6, 0], 3)
    except Exception as error:  # a damaged file can raise anything
        return Finding("FAIL", f"A test sum failed ({error!r}). {_INSTALL_AGAIN}")
    if answer != 5:
        return Finding("FAIL", f"A test sum gave {answer} for 5. {_INSTALL_AGAIN}")
    if jit.cache_is_temporary():
        return Finding(
            "note",
            "Compiled code cannot be kept, so each run is slow. Set NUMBA_CACHE_DIR to a folder that you may write.",
        )
    return Finding("ok", "The compiled kernels give the right answer, and are kept on disk.")


def _excel() -> Finding:
    from storage_xl.hosts.excel import setup

    path = setup.installed_path()
    if path is None:
        return Finding("note", "Excel does not run on this system.")
    if not path.exists():
        return Finding("note", "The Excel add-in is not installed. For it, run: storage-xl addin install")
    try:
        is_current = setup.is_current(path)
    except Exception:  # a damaged file can raise anything
        is_current = False
    if not is_current:
        return Finding(
            "FAIL",
            f"{path} is damaged, or for another Python or version. Close Excel and run: storage-xl addin install",
        )
    if fault := setup.launch_fault():
        return Finding("FAIL", fault)
    return Finding("ok", f"The Excel add-in is at {path}, and uses this Python.")


def _missing_font() -> Iterator[Finding]:
    from storage_xl.hosts.calc import setup

    if setup.find_office() and setup.lacks_font():
        yield Finding(
            "note",
            "There is no Calibri or Carlito font, so Calc prints the sheets a fifth smaller. "
            "Install Carlito: on Debian and Ubuntu, the package fonts-crosextra-carlito.",
        )


def _calc(given: Path | None) -> Finding:
    from storage_xl.hosts.calc import setup

    profile = setup.profile_folder(given)
    if setup.find_office() is None:
        return Finding("note", "LibreOffice was not found.")
    if not setup.is_installed(profile):
        return Finding("note", "LibreOffice has no storage_xl yet. For it, run: storage-xl calc install")
    if not setup.is_current(profile):
        return Finding(
            "FAIL", "Calc's set-up is for another Python or version. Close it and run: storage-xl calc install"
        )
    return Finding("ok", f"Calc is set up in {profile}, and uses this Python.")
