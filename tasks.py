"""python tasks.py install | uninstall
    Set storage_xl up for Excel and LibreOffice Calc, in an environment of its own, or take it out.

python tasks.py demo | test | check | generate | pictures | benchmark | constraints | lowest | windows
    Run a task in this folder's .venv, which is made if need be. Further arguments go to the task's tool.
    CONTRIBUTING.md says what each does.
"""

from __future__ import annotations  # so that an old Python gets as far as finding a newer one

import hashlib
import io
import subprocess
import sys
from pathlib import Path

from tools import installer, pythons

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = installer.python_in(ENVIRONMENT)

# Each task's extras, and the modules that it runs in turn.
TASKS = {
    "demo": ("", [["storage_xl", "demo"]]),
    "test": ("test", [["pytest", "-n", "auto", "--dist", "loadfile"]]),
    "check": ("test", [["ruff", "check", "."], ["ruff", "format", "--check", "."], ["mypy"]]),
    "generate": ("", [["tools.generate"]]),
    "pictures": ("", [["tools.pictures"]]),
    "benchmark": ("benchmark", [["benchmarks"]]),
    "constraints": (None, [["tools.constraints"]]),  # it must run while the project cannot be installed
    "lowest": (None, [["tools.lowest"]]),
    "windows": ("tools", [["tools.windows"]]),
}
USER_TASKS = {"install": installer.install, "uninstall": installer.uninstall}


def prepare(extra: str | None) -> None:
    """Install the project with `extra`, or for None only uv, unless that is already there for these files."""
    stamp = ENVIRONMENT / f"installed-{'uv' if extra is None else extra or 'plain'}"
    declared = b"".join((ROOT / name).read_bytes() for name in ("pyproject.toml", "constraints.txt"))
    wanted = hashlib.sha256(declared + bytes(ROOT)).hexdigest()
    present = pythons.describe(str(PYTHON))
    if present and stamp.exists() and stamp.read_text() == wanted:
        return
    if present is None or present.fault() or not any(PYTHON.parent.glob("pip*")):
        subprocess.run([pythons.choose(), "-m", "venv", "--clear", str(ENVIRONMENT)], check=True)
    print("Installing into .venv; this takes a few minutes, once.", flush=True)
    # Some of the developers' tools and peers have no wheel.
    wheels = ["--prefer-binary"] if extra else ["--only-binary", ":all:"]
    target = ["uv"] if extra is None else ["--editable", f".[{extra}]" if extra else "."]
    subprocess.run([str(PYTHON), *installer.pip_install(ROOT), *wheels, *target], cwd=ROOT, check=True)
    stamp.write_text(wanted)


def main(arguments: list[str]) -> int:
    if not arguments or not (arguments[0] in TASKS or (arguments[0] in USER_TASKS and len(arguments) == 1)):
        print(__doc__)
        return 2
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a pipe's code page may lack a letter of the user's name
    try:
        if arguments[0] in USER_TASKS:
            USER_TASKS[arguments[0]](ROOT)
            return 0
        extra, commands = TASKS[arguments[0]]
        prepare(extra)
        for command in commands:
            subprocess.run([str(PYTHON), "-m", *command, *arguments[1:]], cwd=ROOT, check=True)
    except (installer.InstallError, pythons.NoPythonError) as error:
        print(f"\n{error}", file=sys.stderr)
        return 1
    except subprocess.CalledProcessError as failure:
        return failure.returncode
    except KeyboardInterrupt:
        return 130
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
