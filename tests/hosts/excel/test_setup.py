import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from storage_xl import InputError
from storage_xl.hosts import doctor
from storage_xl.hosts.excel import addin, code_page, from_xlwings, setup
from storage_xl.hosts.excel.package import parts_of

DLLS = [f"xlwings{bits}-{from_xlwings.version()}.dll" for bits in (64, 32)]


@pytest.fixture
def computer(tmp_path, monkeypatch):
    """Windows, with a Python in env/Scripts, for which pip has no DLL on record."""
    monkeypatch.setattr(setup, "system", lambda: "win32")
    monkeypatch.setattr(setup.metadata, "files", lambda package: [])
    monkeypatch.setattr(code_page, "is_in_code_page", lambda text: True)  # whatever the real user is called
    monkeypatch.setattr(Path, "home", lambda: tmp_path)
    monkeypatch.setenv("APPDATA", str(tmp_path))
    monkeypatch.setattr(sys, "executable", str(tmp_path / "env/Scripts/python.exe"))
    return tmp_path


def put(folder, names):
    folder.mkdir(parents=True, exist_ok=True)
    for name in names:
        (folder / name).write_text(name)


@pytest.mark.parametrize("system", ["win32", "darwin"])
def test_install_points_the_addin_at_this_python_and_remove_undoes_it(system, computer, monkeypatch):
    monkeypatch.setattr(setup, "system", lambda: system)
    put(computer / "env", DLLS)
    told, path = " ".join(setup.install()), setup.installed_path()
    assert ("no worksheet functions" in told) == (system == "darwin") and path.is_relative_to(computer)
    assert sys.executable.encode() in parts_of(path.read_bytes())[addin.SETTINGS_PART]
    assert "Warning" not in told and doctor._excel().verdict == "ok"
    monkeypatch.setattr(sys, "executable", "another")
    assert doctor._excel().verdict == "FAIL"
    assert "Removed" in setup.remove() and not path.exists()


@pytest.mark.parametrize(
    ("folder", "names", "is_found"),
    [
        ("env/Scripts", DLLS, True),
        ("env", DLLS, True),
        ("env/Lib", DLLS, False),
        ("env", DLLS[:1], False),
        ("env", ["xlwings64-0.1.0.dll", "xlwings32-0.1.0.dll"], False),
    ],
)
def test_only_this_versions_dlls_count_and_only_where_the_vba_looks(computer, folder, names, is_found):
    put(computer / folder, names)
    assert (setup.launch_fault() is None) == is_found


def test_install_and_doctor_say_how_to_mend_a_missing_dll(computer):
    assert "--force-reinstall xlwings==" in setup.install()[-1]
    finding = doctor._excel()
    assert finding.verdict == "FAIL" and DLLS[0] in finding.text and str(computer / "env/Scripts") in finding.text


def test_install_brings_the_dlls_from_where_pip_put_them(computer, monkeypatch):
    put(computer / "user", DLLS)
    files = [SimpleNamespace(name=name, locate=lambda name=name: computer / "user" / name) for name in DLLS]
    monkeypatch.setattr(setup.metadata, "files", lambda package: files)
    assert "Warning" not in " ".join(setup.install())
    assert [(computer / "env/Scripts" / name).read_text() for name in DLLS] == DLLS


def test_doctor_misses_the_applescript(computer, monkeypatch):
    monkeypatch.setattr(setup, "system", lambda: "darwin")
    assert ".applescript is missing" in setup.launch_fault()


def test_install_without_excel_points_to_calc(monkeypatch):
    monkeypatch.setattr(setup, "system", lambda: "linux")
    with pytest.raises(InputError, match="calc install"):
        setup.install()


@pytest.fixture
def english_windows(computer, monkeypatch):
    """Its code page lacks Ż. The disk keeps the short names in the dictionary that this gives."""
    short_names = {}
    monkeypatch.setattr(code_page, "is_in_code_page", lambda text: "Żaneta" not in text)
    monkeypatch.setattr(code_page, "_short_form", lambda path: short_names.get(path, path))
    return short_names


@pytest.mark.parametrize("user", ["Żaneta", "50%OS%", "a$(b)"])
def test_a_path_that_vba_would_garble_is_shortened_or_reported(english_windows, computer, monkeypatch, user):
    python = str(computer / user / "Scripts/python.exe")
    monkeypatch.setattr(sys, "executable", python)
    monkeypatch.setenv("TEMP", f"C:\\{user}\\Temp")
    put(computer / user, DLLS)
    assert "code page" in setup.install()[-1] and doctor._excel().verdict == "FAIL"
    assert addin.settings()["LOG_FOLDER_WIN"] == sys.prefix
    english_windows.update({python: r"C:\ANETA~1\python.exe", f"C:\\{user}\\Temp": r"C:\ANETA~1\Temp"})
    assert "Warning" not in setup.install()[-1] and doctor._excel().verdict == "ok"
    assert [addin.settings()[key] for key in ("INTERPRETER_WIN", "LOG_FOLDER_WIN")] == [*english_windows.values()]
