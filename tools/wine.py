"""A Windows computer under Wine: two Pythons, the wheels, and a user whose name is outside its code page.

All of it is kept in the user's cache folder. It needs micromamba, and installs Wine itself on Debian and Ubuntu.
"""

import os
import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import platformdirs

from tools.constraints import CONSTRAINTS, ROOT, lines_of, resolve

CACHE = platformdirs.user_cache_path("storage_xl_windows")
DRIVE = CACHE / "prefix/drive_c"
USER = "Łukasz"
HOME = DRIVE / "users" / USER
GOOD_PYTHON, UNFIT_PYTHON = "3.13", "3.10"
WHEELS, TEST_LIBRARIES = DRIVE / "wheels", DRIVE / "test_libraries"
_TEST_TOOLS = ("pytest", "hypothesis", "oletools")
_SECONDS = 1800
# Wine 8 crashes in WMI and lacks CopyFile2. Python has its own ways to do without each, if they are hidden.
_SITE_CUSTOMIZE = """\
import _winapi, sys
sys.modules["_wmi"] = None
vars(_winapi).pop("CopyFile2", None)
"""
_SETTINGS = {
    "WINEPREFIX": str(DRIVE.parent),
    "WINEDEBUG": "-all",
    # Wine then downloads nothing, leaves the desktop alone, and does not wait at a dialog after a crash.
    "WINEDLLOVERRIDES": "mscoree=;mshtml=;winemenubuilder.exe=;winedbg.exe=;ucrtbase=n,b",
    "USER": USER,
    "LC_ALL": "C.UTF-8",
    "HOME": str(CACHE),
    "PATH": os.defpath,
}


def windows_path(path: Path) -> str:
    return "C:\\" + "\\".join(path.relative_to(DRIVE).parts)


def python_folder(version: str) -> Path:
    return DRIVE / f"Python{version.replace('.', '')}"


def run(*command: str | Path, folder: Path = CACHE, **variables: str) -> subprocess.CompletedProcess[str]:
    """A Windows program, with its output piped."""
    words = [windows_path(each) if isinstance(each, Path) else each for each in command]
    return subprocess.run(
        [shutil.which("wine") or "wine", *words],
        cwd=folder,
        env=_SETTINGS | variables,
        input="",
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="cp1252",
        errors="replace",
        timeout=_SECONDS,
    )


def set_in_registry(key: str, value: str, name: str | None = None) -> None:
    run("reg", "add", key, *(["/v", name] if name else ["/ve"]), "/d", value, "/f").check_returncode()


@contextmanager
def started() -> Iterator[None]:
    """Set up whatever is missing. Every Windows program ends with this."""
    _install_wine()
    DRIVE.parent.mkdir(parents=True, exist_ok=True)
    try:
        if not (DRIVE.parent / "booted").exists():
            _boot()
            set_in_registry(r"HKCU\Software\Wine\Drivers", "null", "Graphics")  # windows, but no screen
            _server("--kill")
            _server("--wait")
            (DRIVE.parent / "booted").touch()
        _boot()
        for version in (GOOD_PYTHON, UNFIT_PYTHON):
            _fetch_python(version)
            (python_folder(version) / "Lib/sitecustomize.py").write_text(_SITE_CUSTOMIZE)
        _supply_random_numbers()
        _fetch_wheels()
        yield
    finally:
        _server("--kill")


def _boot() -> None:
    # Started here, Wine's own services do not hold a later program's pipe open.
    _server("--persistent")
    command = [shutil.which("wine") or "wine", "wineboot"]
    subprocess.run(command, env=_SETTINGS, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, timeout=_SECONDS)


def _server(option: str) -> None:
    command = [shutil.which("wineserver") or "wineserver", option]
    subprocess.run(command, env=_SETTINGS, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)


def _install_wine() -> None:
    if shutil.which("wine"):
        return
    if sys.platform != "linux" or not shutil.which("apt-get"):
        sys.exit("This task needs Linux and a 64-bit Wine. Install your distribution's, and try again.")
    apt = [*(["sudo"] if os.geteuid() else []), "apt-get", "-qq"]
    subprocess.run([*apt, "update"], check=True)
    subprocess.run([*apt, "install", "-y", "--no-install-recommends", "wine", "wine64", "binutils"], check=True)


def _fetch_python(version: str) -> None:
    if python_folder(version).exists():
        return
    if not shutil.which("micromamba"):
        sys.exit("This task gets Windows' Python from conda-forge. Install micromamba, and try again.")
    draft = CACHE / "python"
    shutil.rmtree(draft, ignore_errors=True)
    source = ["--platform", "win-64", "--override-channels", "--channel", "conda-forge", "--always-copy"]
    subprocess.run(["micromamba", "create", "-qy", "--prefix", str(draft), *source, f"python={version}"], check=True)
    shutil.rmtree(draft / "lib", ignore_errors=True)  # pip, put in as for Linux. It would hide Lib
    draft.rename(python_folder(version))


def _supply_random_numbers() -> None:
    """Libraries written in Rust need a DLL that Wine 8 lacks. This one only forwards to an older call of Wine's."""
    dll, exports = DRIVE / "windows/system32/bcryptprimitives.dll", CACHE / "bcryptprimitives.def"
    if not dll.exists():
        exports.write_text("EXPORTS\nProcessPrng = advapi32.SystemFunction036\n")
        subprocess.run(["ld", "-m", "i386pep", "--shared", "--entry", "0", "-o", dll, exports], check=True)


def _fetch_wheels() -> None:
    """Those of constraints.txt. They are chosen here, since pip would read their markers as Linux's."""
    stamp, wanted = WHEELS / "fetched", CONSTRAINTS.read_text() + (ROOT / "pyproject.toml").read_text()
    if stamp.exists() and stamp.read_text() == wanted:
        return
    tested, options = ["--constraint", CONSTRAINTS.name], ["--quiet", "--python-version", GOOD_PYTHON]
    pins = lines_of(resolve("win32-amd64", GOOD_PYTHON, *tested))
    download = ["pip", "download", *options, "--no-deps", "--platform", "win_amd64", "--dest", str(WHEELS), *pins]
    unpack = ["uv", "pip", "install", *options, *tested, "--python-platform", "windows", "--link-mode", "copy"]
    unpack += ["--python", sys.executable, "--target", str(TEST_LIBRARIES), *_TEST_TOOLS]
    for command in (download, unpack):
        subprocess.run([sys.executable, "-m", *command], cwd=ROOT, check=True)
    stamp.write_text(wanted)
