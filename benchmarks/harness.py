"""Timing, peak memory, earlier releases to compare with, and the row that every benchmark reports."""

import io
import os
import subprocess
import sys
import tarfile
import tempfile
import timeit
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from pathlib import Path

ROOT = Path(__file__).parent.parent
FIRST_RELEASE, LAST_RELEASE = "b8eba0e", "9e4169c"
# Where the variable is not set this names no folder, and a benchmark falls back on data of its own.
SHARED = Path(os.environ.get("STORAGE_XL_PUBLIC_DATA") or ROOT / "no-public-data")


@dataclass(frozen=True)
class Ratio:
    """A measured ratio, the bound it must keep, and the raw figures behind it."""

    name: str
    value: float
    detail: str
    at_least: float | None = None
    at_most: float | None = None

    @property
    def holds(self) -> bool:
        return (self.at_least is None or self.value >= self.at_least) and (
            self.at_most is None or self.value <= self.at_most
        )


def best_seconds(work: Callable[[], object], repeats: int = 5) -> float:
    """The shortest of `repeats` timed calls, after one untimed call that warms caches."""
    work()
    return min(timeit.repeat(work, "gc.enable()", number=1, repeat=repeats))


def peak_megabytes(code: str) -> float:
    return printed_and_peak(code, 0)[0]


def printed_and_peak(code: str, count: int) -> list[float]:
    """The last `count` numbers that `code` prints in a fresh interpreter, then its peak memory in MB. Linux only."""
    # getrusage would inherit this process's own peak across the fork.
    probe = "\nprint([line for line in open('/proc/self/status') if 'VmHWM' in line][0].split()[1])"
    done = subprocess.run([sys.executable, "-c", code + probe], check=True, capture_output=True, text=True, cwd=ROOT)
    *numbers, kilobytes = map(float, done.stdout.split()[-count - 1 :])
    return [*numbers, kilobytes / 1024]


def times(first_seconds: float, second_seconds: float) -> str:
    return f"{first_seconds * 1000:,.2f} ms against {second_seconds * 1000:,.2f} ms"


def interleaved_seconds(ours: Callable[[], object], peer: Callable[[], object], repeats: int = 5) -> list[float]:
    """The shortest time of each, taken in turns so that a busy spell hits both."""
    ours(), peer()
    rounds = [[timeit.timeit(work, "gc.enable()", number=1) for work in (ours, peer)] for _ in range(repeats)]
    return [min(column) for column in zip(*rounds, strict=True)]


@cache
def _release_export(commit: str) -> "tempfile.TemporaryDirectory[str]":
    archive = subprocess.run(["git", "archive", commit], check=True, capture_output=True, cwd=ROOT).stdout
    folder = tempfile.TemporaryDirectory(prefix="storage_xl_release_")
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder.name, filter="data")
    return folder


def release_folder(commit: str = FIRST_RELEASE) -> Path:
    """A release, exported from git's history once a run. Its kernels compile on their first call."""
    return Path(_release_export(commit).name)


def environment_of(tree: Path) -> dict[str, str]:
    """Variables under which Python imports the package from `tree`, whatever is installed."""
    return os.environ | {"PYTHONPATH": str(tree)}


def printed_by(code: str, tree: Path = ROOT) -> str:
    """What `code` prints in a fresh interpreter, with the package of `tree`: this one, or `release_folder()`."""
    check = f"import storage_xl; assert storage_xl.__file__.startswith({str(tree)!r}), storage_xl.__file__\n"
    command = [sys.executable, "-c", check + code]
    return subprocess.run(
        command, check=True, stdout=subprocess.PIPE, text=True, cwd=tree, env=environment_of(tree)
    ).stdout
