"""Tries storage_xl on Windows' own Python, under Wine, as a user would: from install.bat to uninstall.bat.

Arguments name the steps to run; the default is all. The install stays in place until the step uninstall.
"""

import json
import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

from tools import wine
from tools.constraints import ROOT
from tools.wine import GOOD_PYTHON, HOME, UNFIT_PYTHON, python_folder, windows_path

_DOWNLOADED = HOME / "Downloads of mine/storage_xl (1)"
_WORK = HOME / "Work"
_INSTALLED = HOME / ".storage_xl"
_COMMAND, _PYTHON = (_INSTALLED / "environment/Scripts" / name for name in ("storage-xl.exe", "python.exe"))
_ADDIN = HOME / "AppData/Roaming/Microsoft/Excel/XLSTART/storage_xl.xlam"
_REGISTERED_PYTHONS = r"HKCU\Software\Python"
_ALSO_ON_WINDOWS = ("tests/hosts/excel/test_addin.py", "tests/hosts/excel/test_setup.py", "tests/test_cli.py")


def _expect(holds: object, what: str, done: subprocess.CompletedProcess[str]) -> None:
    if not holds:
        sys.exit(f"{done.stdout}\nFAIL  Expected: {what}. The exit code was {done.returncode}.")


def _double_click(name: str, wheels: Path = wine.WHEELS) -> subprocess.CompletedProcess[str]:
    """The only Python on the PATH will not do. pip sees no network, and leaves the bytecode until it is needed."""
    shutil.rmtree(_DOWNLOADED, ignore_errors=True)
    shutil.copytree(ROOT, _DOWNLOADED, ignore=shutil.ignore_patterns(".*", "__pycache__", "build", "tests"))
    pip = {"PIP_NO_INDEX": "1", "PIP_FIND_LINKS": windows_path(wheels), "PIP_COMPILE": "0"}
    path = windows_path(python_folder(UNFIT_PYTHON))
    return wine.run("cmd", "/c", name, folder=_DOWNLOADED, WINEPATH=path, **pip)


def no_python() -> None:
    """With only a Python that will not do, it names the one to get and changes nothing."""
    shutil.rmtree(_INSTALLED, ignore_errors=True)
    _ADDIN.unlink(missing_ok=True)
    wine.run("reg", "delete", _REGISTERED_PYTHONS, "/f")
    done = _double_click("install.bat")
    told = f"Python {UNFIT_PYTHON} at" in done.stdout and f"Install Python {GOOD_PYTHON} from" in done.stdout
    _expect(done.returncode == 1 and told and not _INSTALLED.exists(), "a refusal that names the mend", done)


def install() -> None:
    """It finds a good Python in the registry, and installs the add-in."""
    key = rf"{_REGISTERED_PYTHONS}\PythonCore\{GOOD_PYTHON}\InstallPath"
    wine.set_in_registry(key, windows_path(python_folder(GOOD_PYTHON)))
    wine.set_in_registry(r"HKCR\Excel.Application", "Stands for Excel")
    done = _double_click("install.bat")
    _expect(done.returncode == 0 and "Next: start Excel" in done.stdout and _ADDIN.exists(), "an install", done)


def failed_upgrade() -> None:
    """An upgrade that finds no wheels fails. The later steps show that the install still works."""
    done = _double_click("install.bat", wheels=python_folder(GOOD_PYTHON) / "libs")
    _expect(done.returncode == 1 and "still in place" in done.stdout, "a failure that keeps the install", done)
    shutil.rmtree(_DOWNLOADED)


def commands() -> None:
    """The demo gives this system's answer, doctor is content, and only * and ? are wildcards."""
    shutil.rmtree(_WORK, ignore_errors=True)
    _WORK.mkdir()
    done = wine.run(_COMMAND, "demo", folder=_WORK)
    demo = [sys.executable, "-m", "storage_xl", "demo", "--out", str(_WORK / "linux.xlsx")]
    as_on_windows = os.environ | {"PYTHONIOENCODING": "cp1252"}
    *wanted, _ = subprocess.check_output(demo, cwd=ROOT, env=as_on_windows, encoding="cp1252").splitlines()
    _expect(done.returncode == 0 and "\n".join(wanted) in done.stdout, "\n".join(wanted), done)
    done = wine.run(_COMMAND, "doctor")
    _expect(done.returncode == 0 and "ok  The Excel add-in" in done.stdout, "a sound add-in", done)
    for name, load_kw in (("load[1].csv", 2), ("load1.csv", 7)):
        (_WORK / name).write_text("Time,Load (kW)\n" + "".join(f"{hour}:00,{load_kw}\n" for hour in range(24)))
    for name in ("load[1].csv", "l*[1].csv"):
        done = wine.run(_COMMAND, "inspect", name, "--json", folder=_WORK)
        _expect(done.returncode == 0 and json.loads(done.stdout)["mean"] == 2, "the mean of load[1].csv", done)


def excel() -> None:
    """Every worksheet function through xlwings' DLL, and the Run button through COM, give this system's answers."""
    _copy_tests()
    subprocess.run([sys.executable, "-m", "tests.windows.answers", str(_WORK)], cwd=ROOT, check=True)
    _pytest("tests/windows/checks.py")


def tests() -> None:
    """The tests that most depend on the system pass."""
    _copy_tests()
    _pytest(*_ALSO_ON_WINDOWS)


def _copy_tests() -> None:
    """Away from the package's source, so that they import what was installed."""
    shutil.rmtree(_WORK, ignore_errors=True)
    shutil.copytree(ROOT / "tests", _WORK / "tests", ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copy(ROOT / "pyproject.toml", _WORK)


def _pytest(*paths: str) -> None:
    # Not by PYTHONPATH, which the Pythons that the add-in starts would inherit.
    code = f"import sys; sys.path.append({windows_path(wine.TEST_LIBRARIES)!r}); import pytest; sys.exit(pytest.main())"
    done = wine.run(_PYTHON, "-c", code, "-q", "--tb=short", *paths, folder=_WORK)
    _expect(done.returncode == 0, "that every test passes", done)
    print(f"      {done.stdout.splitlines()[-1]}")


def uninstall() -> None:
    """It takes everything out, even after the environment has lost its Python."""
    _PYTHON.unlink(missing_ok=True)
    done = _double_click("uninstall.bat")
    _expect(done.returncode == 0 and not _INSTALLED.exists() and not _ADDIN.exists(), "that nothing is left", done)


STEPS = {step.__name__: step for step in (no_python, install, failed_upgrade, commands, excel, tests, uninstall)}


def main(names: list[str]) -> None:
    if not set(names) <= set(STEPS):
        sys.exit(f"The steps are: {' '.join(STEPS)}")
    print(f"Setting Wine and Windows' Python up in {wine.CACHE}", flush=True)
    with wine.started():
        for name in names or STEPS:
            print(f"{name}: {STEPS[name].__doc__}", flush=True)
            start = time.monotonic()
            STEPS[name]()
            print(f"  ok  {time.monotonic() - start:.0f} s", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
