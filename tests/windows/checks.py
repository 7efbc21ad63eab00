"""The installed add-in on real Windows, against another system's answers. `python tasks.py windows` runs these."""

import pickle
from pathlib import Path
from unittest import mock

import openpyxl
import pytest
from pyopenvba.apps.excel import Application
from pyopenvba.interpreter import MISSING, VBAArray, VBAErrorValue

from storage_xl.functions.registry import REGISTRY
from storage_xl.hosts.excel import setup
from storage_xl.hosts.excel.code_page import is_in_code_page
from storage_xl.hosts.excel.trial import same_cells
from tests.hosts.excel import model
from tests.hosts.excel.model import ModelExcel, to_com, to_vba
from tests.windows import com
from tests.windows.answers import ANSWERS, BUTTON_BOOK, RESULTS_BOOK
from tests.windows.system import RealWindows
from tests.windows.variants import invoke

CALLS = pickle.loads(Path(ANSWERS).read_bytes())


@pytest.fixture(scope="module")
def excel():
    with mock.patch.object(model, "addin_content", setup.installed_path().read_bytes):
        return ModelExcel(RealWindows(), Path(BUTTON_BOOK).resolve())


def as_from_cells(value):
    """Excel's numbers are all floats, and its ranges start at 1."""
    if isinstance(value, list):
        items = [as_from_cells(cell) for column in zip(*value, strict=True) for cell in column]
        return VBAArray([(1, len(value)), (1, len(value[0]))], items=items)
    return MISSING if value is None else float(value) if type(value) is int else value


def test_the_users_name_is_outside_the_code_page_and_the_server_still_knows_it(excel):
    assert not is_in_code_page(str(Path.home()))
    server = excel.model.interpreter.run("XLPy", [])
    invoke(server.address, "Exec", "import pathlib as p; p.Path('home.txt').write_text(str(p.Path.home()), 'utf-8')")
    assert Path("home.txt").read_text(encoding="utf-8") == str(Path.home())


@pytest.mark.parametrize("name", sorted(set(REGISTRY) - {"STORAGE_XL_ERROR"}))
def test_a_function_gives_the_other_systems_answer(excel, name):
    calls = [call for call in CALLS if call[0] == name]
    assert calls
    for _, arguments, wanted in calls:
        found = to_com(excel.model.interpreter.run(name, list(map(as_from_cells, arguments))))
        # xlwings gives VBA one cell as a number, and one row as a flat array.
        rows = found if isinstance(found, tuple) else (found,)
        assert same_cells(rows if isinstance(rows[0], tuple) else (rows,), wanted), excel.call("STORAGE_XL_ERROR")


@pytest.mark.parametrize(("middle", "reason"), [("", "blank"), ("=NA()", "#N/A"), ("Łódź", "Łódź")])
def test_bad_input_is_a_real_error_with_its_reason(excel, middle, reason):
    for cell, entry in (("Z1", "0"), ("Z2", middle), ("Z3", "10")):
        excel.cells("Start", cell).Formula = entry
    assert excel.call("FEASIBLE_BAND_THROUGHPUT", excel.cells("Start", "Z1:Z3"), 3) == to_com(VBAErrorValue(2015))
    assert reason in excel.call("STORAGE_XL_ERROR")


def test_the_run_button_writes_the_other_systems_results(excel, monkeypatch):
    window = com.show(excel.app)
    monkeypatch.setattr(Application._vba_members["hwnd"], "getter", lambda self: to_vba(window))
    excel.model.run("StorageXlCommand", "run")
    assert excel.said == []
    cells = [cell for row in openpyxl.load_workbook(RESULTS_BOOK, data_only=True)["Results"].rows for cell in row]
    numbers = {cell.coordinate: cell.value for cell in cells if type(cell.value) in (int, float)}
    found = {at: excel.cells("Results", at).Value2 for at in numbers}
    assert len(numbers) > 50 and found == pytest.approx(numbers, rel=1e-6, abs=1e-6)
