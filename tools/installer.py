"""Installing for a user: a private Python environment, then the add-ins.

The new environment is built and tried beside the old one, which goes only when the new one works.
Only the standard library is needed here, and any Python from 3.7 on.
"""

from __future__ import annotations

import contextlib
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from tools import pythons

# The first two are equally long, so that one can replace the other inside a Windows launcher.
_INSTALLED, _STAGED, _PREVIOUS = "environment", "preparation", "previous"
_CLOSE = "Close Excel, LibreOffice and any terminal that runs storage-xl"


class InstallError(Exception):
    """What went wrong, and the mend."""


def python_in(environment: Path) -> Path:
    return environment / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def pip_install(project: Path) -> list[str]:
    """Python's arguments to install at the tested versions."""
    constraints = ["--constraint", str(project / "constraints.txt")]
    return ["-P", "-m", "pip", "install", "--quiet", "--disable-pip-version-check", *constraints]


def install(project: Path) -> None:
    """Install or upgrade. The folder `project` is not needed afterwards."""
    python = pythons.choose()
    folder = _make_folder(python, project)
    installed, staged, previous = (folder / name for name in (_INSTALLED, _STAGED, _PREVIOUS))
    if previous.exists() and not installed.exists():  # an earlier upgrade was cut off between its two moves
        _move(previous, installed)
    had_one = _run(python_in(installed), "-P", "-c", "import storage_xl", quiet=True)
    print(f"Installing into {installed}, with {python}.\nThis needs the internet, and takes a few minutes.", flush=True)
    try:
        _build(python, project, staged)
        _replace(installed, staged, previous, can_go_back=had_one)
    except InstallError as error:
        raise InstallError(f"{error}\nThe storage_xl that you had is still in place." if had_one else error) from None
    finally:
        shutil.rmtree(staged, ignore_errors=True)
        _remove_if_empty(folder)
    shutil.rmtree(previous, ignore_errors=True)


def _build(python: str, project: Path, staged: Path) -> None:
    if not _run(python, "-m", "venv", "--clear", staged):
        raise InstallError(f"{staged} could not be made. Check that the disk has room.")
    wheels_only = [python_in(staged), *pip_install(project), "--only-binary", ":all:"]
    # pip would build the project with the newest hatchling, whatever the constraints say.
    if not (_run(*wheels_only, "hatchling") and _run(*wheels_only, "--no-build-isolation", project)):
        raise InstallError(
            "storage_xl's libraries could not be installed; the reason is above. "
            "Check the connection, and that the disk has 2 GB free, and try again."
        )
    if not _hosts(staged, "prepare"):
        raise InstallError("storage_xl was not installed. Mend what is said above, and try again.")


def _replace(installed: Path, staged: Path, previous: Path, can_go_back: bool) -> None:
    _point_scripts_at_their_final_place(staged)
    shutil.rmtree(previous, ignore_errors=True)
    if installed.exists():
        _move(installed, previous)
    is_set_up = False
    try:
        _move(staged, installed)
        is_set_up = _hosts(installed, "install")
    finally:
        if not is_set_up and can_go_back:
            if installed.exists():
                _move(installed, staged)
            _move(previous, installed)
            _hosts(installed, "install", quiet=True)  # one spreadsheet may already have the new add-in
    if not is_set_up:
        raise InstallError("The set-up is not complete. Mend what is said above, and run the installer again.")


def _point_scripts_at_their_final_place(staged: Path) -> None:
    """Commands such as storage-xl hold their environment's path. Nothing else in it does."""
    old, new = (os.path.join(staged.parent.name, name).encode() for name in (_STAGED, _INSTALLED))
    for script in python_in(staged).parent.iterdir():
        if script.is_file() and not script.is_symlink() and old in script.read_bytes():
            script.write_bytes(script.read_bytes().replace(old, new))


def uninstall(project: Path) -> None:
    """Take out the add-ins, then the environment, even a broken one. Workbooks and the user's settings stay."""
    usable = (each.path for each in pythons.present() if each.is_recent() and not each.is_from_store)
    folder = _folder()
    places = {place / name for place in (folder, _home()) for name in (_INSTALLED, _STAGED, _PREVIOUS)}
    environments = sorted(filter(Path.exists, places))
    python = next(usable, None) or python_in(folder / _INSTALLED)
    # The project's own code does it, and needs no library for this.
    if not _run(python, "-B", "-m", "storage_xl.hosts.install", "remove", folder=project):
        raise InstallError("storage_xl is still installed. Mend what is said above, and try again.")
    for environment in environments:
        shutil.rmtree(environment, ignore_errors=True)
        if environment.exists():
            raise InstallError(f"Part of {environment} is in use. {_CLOSE}, and try again.")
    _remove_if_empty(folder)
    if environments:
        print("storage_xl is removed. Your workbooks are as they were.")
    else:
        print(f"There is nothing to remove in {folder}.")


def _home() -> Path:
    return Path.home() / ".storage_xl"


def _pointer() -> Path:
    """Names the folder of the environment, if that is not in the user's home."""
    return _home() / "installed_in.txt"


def _folder() -> Path:
    return Path(_pointer().read_text(encoding="utf-8")) if _pointer().is_file() else _home()


def _make_folder(python: str, project: Path) -> Path:
    """In the user's home, unless Excel cannot spell its path."""
    try:
        _home().mkdir(exist_ok=True)
        if _pointer().exists() and not _folder().is_dir():
            _pointer().unlink()
        can_spell = [python, "-B", "-m", "storage_xl.hosts.excel.code_page", _folder()]
        if "PROGRAMDATA" not in os.environ or _run(*can_spell, folder=project):
            return _folder()
        # A new name, so that no other user can have made the folder first.
        folder = tempfile.mkdtemp(prefix="storage_xl_", dir=os.environ["PROGRAMDATA"])
        _pointer().write_text(folder, encoding="utf-8")
    except OSError as error:
        raise InstallError(f"{error.filename} could not be made ({error.strerror}). Check its rights.") from None
    return Path(folder)


def _remove_if_empty(folder: Path) -> None:
    with contextlib.suppress(OSError):
        folder.rmdir()
    with contextlib.suppress(OSError):
        if folder != _home() and not folder.exists():
            _pointer().unlink()
            _home().rmdir()


def _move(source: Path, target: Path) -> None:
    try:
        source.rename(target)
    except OSError as error:
        raise InstallError(f"{source} could not be moved ({error.strerror}). {_CLOSE}, and try again.") from None


def _hosts(environment: Path, step: str, quiet: bool = False) -> bool:
    return _run(python_in(environment), "-P", "-m", "storage_xl.hosts.install", step, quiet=quiet)


def _run(*command: object, quiet: bool = False, folder: Path | None = None) -> bool:
    """Whether it succeeded. The caller's PYTHONPATH and the like stay out, since a spreadsheet will not have them."""
    variables = {name: value for name, value in os.environ.items() if not name.startswith("PYTHON")}
    # Piped output is in the system's code page, which may lack a letter of the user's name.
    variables["PYTHONIOENCODING"] = f"{sys.stdout.encoding}:replace"
    try:
        return subprocess.run(list(map(str, command)), env=variables, cwd=folder, capture_output=quiet).returncode == 0
    except OSError:
        return False
