"""Writing files so that a crash or a full disk never leaves half of one."""

import errno
import os
import tempfile
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from storage_xl.errors import InputError

FilePath = str | os.PathLike[str]


@contextmanager
def reaching(path: Path) -> Iterator[None]:
    """Around a mere look at a path, which fails if its folder is closed to the user or its name is too long."""
    try:
        if "\0" in str(path):
            raise OSError(errno.EINVAL, "its name holds a null character")
        yield
    except OSError as error:
        raise InputError(
            f"{path} cannot be used ({error.strerror}), and nothing was changed. Choose another name or folder."
        ) from error


def refuse_existing(path: Path) -> None:
    """Stop before any work is done if `path` is taken or its folder is missing."""
    with reaching(path):
        is_taken, has_folder = path.exists() or path.is_symlink(), path.parent.is_dir()
    if is_taken:
        raise InputError(f"{path} already exists and is left as it is. Choose another name, or delete it first.")
    if not has_folder:
        raise InputError(f"The folder {path.parent} does not exist. Create it, or choose another.")


def write_atomically(path: Path, content: bytes, *, replace: bool = False) -> None:
    """Write all of `content` or nothing. Only `replace` lets an existing file go."""
    if not replace:
        refuse_existing(path)
    draft = path.with_name(f".{uuid.uuid4().hex[:12]}.part")
    try:
        with draft.open("xb") as stream:
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
        if not replace:
            refuse_existing(path)
        draft.replace(path)
    except OSError as error:
        raise InputError(
            f"{path} could not be written ({error.strerror}), and nothing was changed. "
            "Check that the disk has room, the folder is writable and the file is not open."
        ) from error
    finally:
        with suppress(OSError):  # as on a read-only disk, where there is no draft either
            draft.unlink()


def install_file(path: Path, content: bytes) -> None:
    """Write or replace a file of the set-up, making its folder if need be."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{path.parent} could not be made ({error.strerror}). Check its rights.") from None
    write_atomically(path, content, replace=True)


@contextmanager
def using_temporary_files() -> Iterator[None]:
    """Around work that writes to the system's temporary folder, which can be full too."""
    try:
        yield
    except OSError as error:
        raise InputError(
            f"A temporary file could not be written ({error.strerror}), and nothing was changed. "
            f"Check that the disk of {tempfile.tempdir or 'the temporary folder'} has room."
        ) from error


def free_name(path: Path) -> Path:
    """`path` itself, or the first of name_2, name_3 ... that no file has."""
    candidate, number = path, 1
    with reaching(path):
        while candidate.exists():
            number += 1
            candidate = path.with_stem(f"{path.stem}_{number}")
    return candidate
