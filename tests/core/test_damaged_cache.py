"""A kernel whose files on disk are damaged is compiled again, and gives the right answer."""

import numba
import pytest

from storage_xl.core.jit import kernel


def half(value):
    return value / 2


def with_a_changed_byte(content):
    middle = len(content) // 2
    return content[:middle] + bytes([content[middle] ^ 0xFF]) + content[middle + 1 :]


def is_compiled_anew(value):
    """As a new process finds it."""
    compiled = kernel(half)
    assert compiled(value) == value / 2
    return not compiled.stats.cache_hits


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    assert is_compiled_anew(3.0)
    return tmp_path


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
@pytest.mark.parametrize(
    "damage",
    [lambda content: b"", lambda content: content[:-20], lambda content: bytes(len(content)), with_a_changed_byte],
    ids=["empty", "cut", "zeros", "changed"],
)
def test_a_damaged_file_is_replaced(folder, suffix, damage):
    (path,) = folder.rglob(f"*.{suffix}")
    path.write_bytes(damage(path.read_bytes()))
    assert is_compiled_anew(3.0) and not is_compiled_anew(3.0)


def test_another_signatures_code_is_not_run(folder):
    assert is_compiled_anew(3)
    for_floats, for_integers = sorted(folder.rglob("*.nbc"))
    for_floats.write_bytes(for_integers.read_bytes())
    assert is_compiled_anew(2.5)


def test_a_file_that_can_be_neither_read_nor_replaced_costs_only_time(folder):
    (path,) = folder.rglob("*.nbi")
    path.unlink()
    path.mkdir()
    assert is_compiled_anew(3.0)
