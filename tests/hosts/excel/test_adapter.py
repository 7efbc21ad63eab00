"""What only Excel does to the adapter. tests/hosts/test_contract.py has what every host must do."""

import re
from datetime import datetime

import pytest

import storage_xl
from storage_xl import InputError
from storage_xl.hosts.excel.adapter import ExcelHost
from storage_xl.hosts.excel.onedrive import local_path
from storage_xl.hosts.excel.package import parts_of
from storage_xl.workbook.page import Formula, Page
from tests.hosts.excel.model import ComError
from tests.support import SUNNY_DAY

NOON = datetime(2024, 3, 1, 12)


@pytest.mark.parametrize("format", ["$#,##0.00", '_($* #,##0.00_);_($* (#,##0.00);_($* "-"??_);_(@_)'])
def test_a_currency_cell_keeps_all_its_digits(driver, small_book, format):
    excel = driver.open(small_book)
    driver.type("Sheet", "B2", 0.123456789)
    excel.cells("Sheet", "B2").NumberFormat = format
    assert str(excel.cells("Sheet", "B2").Value) == "0.1235"
    assert repr(driver.host.grid("Sheet")) == "[['', ''], ['', 0.123456789]]"


def test_typing_a_price_with_its_sign_runs_and_is_up_to_date(on_windows, workbook):
    excel = on_windows.open(workbook.path)
    on_windows.type("Inputs", workbook.cell("fuel_price").coordinate, "$1.35")
    on_windows.press("run")
    wanted = storage_xl.run("offgrid", **SUNNY_DAY | {"fuel_price": 1.35})._results.dashboard.headline
    assert (on_windows.said(), excel.cells("Results", "A4").Value) == ([], wanted)
    assert any("=1.35," in formula for formula in on_windows.host.names().values())


@pytest.mark.parametrize(
    ("last", "typed", "read"),
    [("A1", "=NA()", "#N/A"), ("C1", True, True), ("A3", NOON, NOON), ("C3", "=1/0", "#DIV/0!")],
)
def test_one_cell_a_row_a_column_and_a_block_read_alike(driver, small_book, last, typed, read):
    driver.open(small_book)
    driver.type("Sheet", last, typed)
    rows, columns = int(last[1]), " ABC".index(last[0])
    wanted = [[""] * columns for _ in range(rows)]
    wanted[-1][-1] = read
    assert repr(driver.host.grid("Sheet")) == repr(wanted)


def test_formulas_reach_an_excel_in_another_language(driver, small_book, monkeypatch):
    """From outside, Excel may take a formula in the user's language. From VBA it is always English."""

    def refuse(*_):
        raise ComError("Die eingegebene Formel enthält einen Fehler.")

    driver.open(small_book)
    monkeypatch.setattr(driver.system.xlwings.main.Names, "add", refuse)
    driver.host.define("mine", "IF(AND(1.5>1,TRUE),2,3)")
    page = Page("Sheet", [10.0], "FFFFFF")
    page.put(1, 1, [Formula("SUM(mine,0.5)", 0.0, linked=True)], "text")
    driver.host.draw_pages([page], None)
    assert (driver.host.formula("Sheet", "A1"), driver.host.grid("Sheet")) == ("=SUM(mine,0.5)", [[2.5]])


def test_a_renamed_results_sheet_stays_whole(on_windows, workbook, monkeypatch):
    """The model has no charts, so those that Excel is given to copy are read instead."""
    copied, opened = [], ExcelHost._opened

    def note(host, content):
        copied.append(parts_of(content))
        return opened(host, content)

    monkeypatch.setattr(ExcelHost, "_opened", note)
    on_windows.open(workbook.path)
    on_windows.press("run")
    on_windows.rename("Results", "Kept")
    kept = on_windows.host.grid("Kept")
    on_windows.type("Inputs", workbook.cell("fuel_price").coordinate, 0.1)
    on_windows.press("run")
    assert on_windows.said() == [] and on_windows.host.grid("Kept") == kept
    assert on_windows.host.grid("Results")[3] != kept[3]
    parts = copied[0]
    drawing = re.search(rb"drawing\d+\.xml", parts["xl/worksheets/_rels/sheet1.xml.rels"])[0].decode()
    charts = re.findall(r"chart\d+\.xml", parts[f"xl/drawings/_rels/{drawing}.rels"].decode())
    drawn = b"".join(parts[f"xl/charts/{chart}"] for chart in charts)
    assert set(re.findall(rb"f>'?([^<>'!]+)'?!", drawn)) == {b"Results"}


def test_selecting_a_folded_cell_shows_its_whole_group_and_no_other(driver, small_book):
    rows = driver.open(small_book).app.ActiveSheet.Range
    for folded in ("2:4", "6:6"):
        rows(folded).Hidden = True
    driver.host.select("Sheet", "B3")
    assert [row for row in range(1, 8) if rows(f"{row}:{row}").Hidden] == [6]


def test_protected_view_is_told_and_nothing_starts(on_windows, small_book):
    excel = on_windows.open(small_book)
    excel.model.application.protected_view = excel.model.application
    on_windows.press("run")
    assert "Enable Editing" in on_windows.said()[0] and on_windows.system.commands == []


def test_a_python_that_fails_is_told_with_its_last_words(on_windows, small_book, monkeypatch):
    excel = on_windows.open(small_book)
    excel.texts[r"C:\Temp\storage_xl-1.log"] = "No module named storage_xl"
    monkeypatch.setattr(on_windows.system, "run", lambda command: 1)
    on_windows.press("run")
    assert "installer" in on_windows.said()[0] and "No module" in on_windows.said()[0] and not on_windows.status()


def test_a_cancelled_file_dialog_starts_nothing(driver, small_book):
    driver.open(small_book)
    driver.press("import_file")
    assert (driver.said(), driver.system.commands) == ([], [])


@pytest.mark.parametrize(("replies", "chosen"), [(["2"], 1), ([""], None), (["0", "two", " 1 "], 0)])
def test_a_choice_is_asked_until_it_is_made_or_cancelled(driver, small_book, replies, chosen):
    driver.open(small_book).replies[:] = replies
    assert driver.host.choose("Which?", ["Load", "Wind"]) == chosen
    assert driver.said() == ["Which?\n\n1  Load\n2  Wind\n\nType its number."] * len(replies)


@pytest.mark.parametrize("yes", [True, False])
def test_a_question_waits_for_its_answer(driver, small_book, yes):
    driver.open(small_book).answers[:] = [yes]
    assert driver.host.ask("Go on?") is yes and driver.said() == ["Go on?"]


def test_a_long_message_is_told_whole_in_several_boxes(on_windows, small_book):
    on_windows.open(small_book)
    message = "".join(f"line {number}\n" for number in range(250))
    on_windows.host.tell(message)
    assert "".join(on_windows.said()) == message and max(map(len, on_windows.said())) < 1000


def test_a_new_workbook_is_saved_to_onedrive(on_windows, small_book, tmp_path, monkeypatch):
    monkeypatch.setenv("OneDriveConsumer", str(tmp_path))
    on_windows.open(small_book)
    on_windows.press("new_regions", "https://d.docs.live.net/1a2b/My%20site.xlsx")
    assert (tmp_path / "My site.xlsx").exists() and on_windows.said() == []


@pytest.mark.parametrize(
    ("address", "folder"),
    [
        ("https://d.docs.live.net/1a2b/Data/load 1.csv", "OneDrive-Personal"),
        ("https://a-b-my.sharepoint.com/personal/me_a_b/Documents/Data/load%201.csv", "OneDrive-AB"),
    ],
)
def test_a_onedrive_address_leads_to_its_file_on_macos(address, folder, tmp_path, monkeypatch):
    monkeypatch.setattr("pathlib.Path.home", lambda: tmp_path)
    for name in ("OneDriveConsumer", "OneDriveCommercial"):
        monkeypatch.delenv(name, raising=False)
    for each in ("OneDrive-Personal", "OneDrive-AB"):
        file = tmp_path / "Library/CloudStorage" / each / "Data/load 1.csv"
        file.parent.mkdir(parents=True)
        file.touch()
    assert local_path(address) == str(tmp_path / "Library/CloudStorage" / folder / "Data/load 1.csv")


def test_any_other_address_is_refused_with_the_mend():
    with pytest.raises(InputError, match="Choose a folder on this computer"):
        local_path("https://a.sharepoint.com/sites/team/Shared Documents/load.csv")
