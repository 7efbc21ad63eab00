"""How every kernel is compiled.

numba stamps a cached kernel with its own file only, so an edit to a piece in another file would leave stale machine
code behind. Here the stamp covers every module of the package that the kernel's module imports, however indirectly.
"""

import contextlib
import hashlib
import inspect
import pickle
import re
import tempfile
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.core.caching import IndexDataCacheFile

from storage_xl import progress

Function = TypeVar("Function", bound=Callable[..., Any])

# nogil under a thread pool, never parallel=True: numba's own pool aborts when two host threads enter it.
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
_PACKAGE = Path(__file__).parent.parent
_IMPORT = re.compile(r"^from storage_xl([\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)


class _CheckedCacheFile(IndexDataCacheFile):
    """A kernel's files on disk. What is damaged counts as missing, and so is compiled again.

    numba checks nothing: a file cut short by a power failure raises, and changed machine code is run. Two processes
    that compile at once can also leave the index pointing at another signature's file, so each file names its own.
    """

    def save(self, key: Any, data: Any) -> None:
        content = self._dump((self._source_stamp, key, data))
        with contextlib.suppress(OSError):  # a full disk costs only the next start's time
            super().save(key, (hashlib.sha256(content).digest(), content))

    def load(self, key: Any) -> Any:
        with contextlib.suppress(Exception):  # a damaged pickle can raise anything
            digest, content = super().load(key)
            if digest == hashlib.sha256(content).digest():
                stamp, saved_key, data = pickle.loads(content)
                if (stamp, saved_key) == (self._source_stamp, key):
                    return data
        return None

    def _load_index(self) -> dict[Any, str]:
        try:
            return dict(super()._load_index())
        except Exception:
            return {}


def kernel(function: Function) -> Function:
    """Compile on first call and keep the machine code on disk."""
    return _cached(function, _OPTIONS | {"_nrt": True})


def borrowing_kernel(function: Function) -> Function:
    """A kernel that makes no array and returns none, and so need not count references, which is slow in a hot loop."""
    return _cached(function, _OPTIONS | {"_nrt": False})


def _cached(function: Function, options: dict[str, Any]) -> Function:
    try:
        compiled = numba.njit(cache=True, **options)(function)
    except RuntimeError:
        # Neither the install nor the user's cache folder is writable.
        numba.config.CACHE_DIR = _scratch_folder().name  # type: ignore[attr-defined]
        compiled = numba.njit(cache=True, **options)(function)
    if numba.extending.is_jitted(compiled):  # it is not under NUMBA_DISABLE_JIT
        kept = compiled._cache  # type: ignore[attr-defined]
        stamp = _stamp(Path(inspect.getfile(function)))
        kept._cache_file = _CheckedCacheFile(kept.cache_path, kept._impl.filename_base, stamp)
    return cast(Function, compiled)


def inlined(function: Function) -> Function:
    """A piece of a kernel, pasted into its callers so that their loops can be vectorised.

    Only kernels may call it, and it may neither make an array nor return one.
    """
    options: dict[str, Any] = _OPTIONS | {"forceinline": True, "no_cpython_wrapper": True, "_nrt": False}
    return cast(Function, numba.njit(**options)(function))


@cache
def _stamp(source: Path) -> bytes:
    """A digest of a module and of all that it imports from the package."""
    sources, unread = {source}, [source]
    digest = hashlib.sha256()
    while unread:
        text = unread.pop().read_text(encoding="utf-8")
        digest.update(text.encode())
        for imported in _imported_files(text):
            if imported not in sources:
                sources.add(imported)
                unread.append(imported)
    return digest.digest()


def _imported_files(text: str) -> Iterator[Path]:
    for module, names in _IMPORT.findall(text):
        path = _PACKAGE.joinpath(*module.split("."))
        if path.is_dir():
            candidates = [path / f"{name}.py" for name in re.findall(r"\w+", names)]
        else:
            candidates = [path.with_suffix(".py")]
        yield from (candidate for candidate in candidates if candidate.is_file())


@cache
def _scratch_folder() -> "tempfile.TemporaryDirectory[str]":
    return tempfile.TemporaryDirectory(prefix="storage_xl_")


def cache_is_temporary() -> bool:
    return _scratch_folder.cache_info().currsize > 0


class _AnnounceCompiling(event.Listener):
    def on_start(self, started: event.Event) -> None:
        if started.data["dispatcher"].py_func.__module__.startswith("storage_xl"):
            progress.report(progress.COMPILING)

    def on_end(self, ended: event.Event) -> None:
        """The next progress line replaces the notice."""


event.register("numba:compile", _AnnounceCompiling())
