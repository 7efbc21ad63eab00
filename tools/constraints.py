"""Renews constraints.txt: one version of each library, with a wheel for every Python in tools/pythons.py.

The versions are the newest for CI's Python. A system gets another only where it has no wheel of that one.
With --keep, the present versions stay, and only what pyproject.toml has gained or lost is changed.
"""

import os
import subprocess
import sys
import tempfile
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from tools.pythons import VERSIONS

ROOT = Path(__file__).resolve().parent.parent
CONSTRAINTS = ROOT / "constraints.txt"
CI = ("linux-x86_64", "3.11")
# Each system as uv names it, and its platform_machine.
_SYSTEMS = {
    "linux-x86_64": ("x86_64-manylinux_2_28", "x86_64"),
    "linux-aarch64": ("aarch64-manylinux_2_28", "aarch64"),
    "win32-amd64": ("x86_64-pc-windows-msvc", "AMD64"),
    "darwin-arm64": ("aarch64-apple-darwin", "arm64"),
    "darwin-x86_64": ("x86_64-apple-darwin", "x86_64"),
}
_OLDEST_MACOS = "12.0"
_HEAD = "# The versions that are tested, and that the installer installs. Written by: python tasks.py constraints\n"

Pins = dict[str, str]


def resolve(system: str, version: str, *options: str, preferred: Sequence[str] = ()) -> Pins:
    """The versions of the project's libraries, all with wheels. Those of the lines `preferred` are kept if they can."""
    with tempfile.TemporaryDirectory() as folder:
        output, builder = Path(folder, "pins.txt"), Path(folder, "builder.txt")
        output.write_text("\n".join(preferred))
        builder.write_text("hatchling>=1.27")
        command = [sys.executable, "-m", "uv", "pip", "compile", "pyproject.toml", str(builder), "--quiet"]
        command += ["--python", sys.executable, "--python-platform", _SYSTEMS[system][0], "--python-version", version]
        command += ["--only-binary", ":all:", "--no-header", "--no-annotate", "--output-file", str(output), *options]
        if subprocess.run(command, cwd=ROOT, env=os.environ | {"MACOSX_DEPLOYMENT_TARGET": _OLDEST_MACOS}).returncode:
            sys.exit(f"No set of wheels exists for Python {version} on {system}; the reason is above.")
        return dict(line.split("==") for line in output.read_text().split())


def lines_of(pins: Pins) -> list[str]:
    return [f"{name}=={version}" for name, version in pins.items()]


def merged(by_system: dict[str, Pins]) -> list[str]:
    """One line for each version of a library, with a marker if the systems differ."""
    systems: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for system, pins in by_system.items():
        for name, version in pins.items():
            systems[name][version].append(system)
    lines = []
    for name, versions in sorted(systems.items()):
        for version, users in versions.items():
            if CI[0] in users:
                others = [system for each in versions.values() for system in each if system not in users]
                marker = " and ".join(_marker(system, "!=", "or") for system in others)
            else:
                marker = " or ".join(_marker(system, "==", "and") for system in users)
            lines.append(f"{name}=={version}" if len(versions) == 1 else f"{name}=={version} ; {marker}")
    return lines


def _marker(system: str, sign: str, joint: str) -> str:
    return f'(sys_platform {sign} "{system.partition("-")[0]}" {joint} platform_machine {sign} "{_SYSTEMS[system][1]}")'


def _for_system(system: str, preferred: list[str]) -> Pins:
    """One set for all its Pythons: the oldest chooses, and each newer one may only add to it."""
    pins: Pins = {}
    for version in sorted(VERSIONS[system]):
        found = resolve(system, version, preferred=lines_of(pins) or preferred)
        if differing := sorted(name for name in pins.keys() & found.keys() if pins[name] != found[name]):
            sys.exit(f"On {system}, Python {version} needs other versions of {', '.join(differing)} than older ones.")
        pins |= found
    return pins


def main(arguments: list[str]) -> None:
    present = CONSTRAINTS.read_text().splitlines() if "--keep" in arguments else []
    tested = resolve(*CI, "--extra", "test", "--extra", "tools", preferred=present)
    by_system = {system: _for_system(system, lines_of(tested)) for system in VERSIONS}
    by_system[CI[0]] |= tested
    CONSTRAINTS.write_text(_HEAD + "\n".join(merged(by_system)) + "\n", newline="\n")
    print(f"Wrote {CONSTRAINTS.name}. Now run the tasks test and windows.")


if __name__ == "__main__":
    main(sys.argv[1:])
