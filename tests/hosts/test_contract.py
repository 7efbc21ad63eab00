"""What every adapter must do, and the macros on top of it: in a real Calc, and in a model of Excel."""

import shutil
from datetime import datetime, time

import pytest

import storage_xl
from storage_xl.functions.registry import REGISTRY
from storage_xl.hosts import macros
from storage_xl.hosts.adapter import Host, HostError
from storage_xl.series import read_grids
from tests.support import SUNNY_DAY

# For slow tests of what is the same in Excel on both systems.
one_excel = pytest.mark.parametrize("spreadsheet", ["calc", "excel_windows"], indirect=True)


@pytest.fixture
def opened(spreadsheet, workbook):
    """The off-grid workbook, with a sheet of the user's own that points into Results."""
    own = workbook.book.create_sheet("My notes")
    own["B2"], own["C2"], own["B3"], own["C3"] = "kept", 1.5, datetime(2024, 3, 1, 12, 30), "=1/0"
    own["A5"], own["B5"] = "=Results!A4", time(18)
    spreadsheet.open(workbook.save())
    return spreadsheet


def trimmed(rows):
    """Cells that hold something, to 12 digits and the second. What is left when large sums cancel is 0."""

    def plain(cell):
        return f"{cell if abs(cell) > 1e-9 else 0:.12g}" if isinstance(cell, int | float) else str(cell)

    return {(r, c): plain(cell) for r, row in enumerate(rows) for c, cell in enumerate(row) if cell not in ("", None)}


def test_each_adapter_has_the_whole_interface(opened):
    assert all(callable(getattr(opened.host, name)) for name in vars(Host) if not name.startswith("_"))


def test_a_grid_starts_at_a1_and_shows_unsaved_edits(opened):
    opened.type("My notes", "D2", 7.0)
    rows = opened.host.grid("My notes")
    assert rows[:3] == [[""] * 4, ["", "kept", 1.5, 7], ["", datetime(2024, 3, 1, 12, 30), "#DIV/0!", ""]]


@pytest.mark.parametrize("after", ["Inputs", "My notes"])
def test_sheets_are_added_selected_and_wiped(opened, after):
    host, before = opened.host, opened.host.sheets()
    host.add_sheet("New one", after)
    before.insert(before.index(after) + 1, "New one")
    assert (host.title(), host.sheets(), host.grid("New one")) == ("made.xlsx", before, [])
    host.select("My notes", "C2")
    assert (host.active_sheet(), opened.selection()) == ("My notes", "My notes!C2")
    host.clear_cell("My notes", "C2")
    assert host.grid("My notes")[1][:3] == ["", "kept", ""]
    host.wipe("My notes", "Gone")
    assert trimmed(host.grid("My notes")) == {(0, 0): "Gone"}


def test_a_time_of_day_is_never_a_fraction(opened):
    """As 0.75, 18:00 would be read as a quarter to one."""
    assert opened.host.grid("My notes")[4][1] == time(18)


def test_formulas_are_told_from_values_and_sheets_renamed(opened):
    assert [opened.host.formula("My notes", cell) for cell in ("B2", "C2", "C3", "D9")] == ["", "", "=1/0", ""]
    opened.host.rename_sheet("My notes", "Kept")
    assert "My notes" not in opened.host.sheets() and opened.host.formula("Kept", "C3") == "=1/0"


def test_names_are_defined_changed_and_deleted(opened):
    for cell in ("$B$2", "$C$3"):
        opened.host.define("mine", f"'My notes'!{cell}")
        assert opened.host.names()["mine"] == f"'My notes'!{cell}"
    opened.host.define("mine", None)
    assert "mine" not in opened.host.names() and "fuel_price" in opened.host.names()


def test_a_refusal_is_a_host_error(opened):
    with pytest.raises(HostError, match="reported"):
        opened.host.grid("No such sheet")


def test_run_writes_what_the_headless_run_does_and_touches_nothing_else(opened, workbook, tmp_path):
    host = opened.host
    opened.type("Inputs", workbook.cell("fuel_price").coordinate, 0.3)
    inputs = {title: trimmed(host.grid(title)) for title in host.sheets() if title not in ("Results", "My notes")}
    for _ in range(2):
        opened.press("run")
    assert (opened.said(), opened.status(), opened.selection()) == ([], None, "Results!A1")
    closed = shutil.copy(workbook.path, tmp_path / "closed.xlsx")
    wanted = read_grids(storage_xl.run(closed, fuel_price=0.3).save(tmp_path / "headless.xlsx"))
    assert set(host.sheets()) == {*wanted, "My notes"} and opened.open_titles() == ["made.xlsx"]
    for title in set(wanted) - {*inputs, "My notes"}:
        assert trimmed(host.grid(title)[2:]) == trimmed(wanted[title][2:]), title  # row 2 holds the time
    assert inputs == {title: trimmed(host.grid(title)) for title in inputs}
    assert host.grid("My notes")[4][0] == wanted["Results"][3][0]


@one_excel
def test_bad_input_is_selected_and_told_and_leaves_the_results(opened, workbook):
    opened.press("run")
    before, cell = opened.host.grid("Results"), workbook.cell("discount_rate").coordinate
    opened.type("Inputs", cell, "five")
    opened.press("run")
    assert opened.selection() == f"Inputs!{cell}" and f"Inputs!{cell} (discount_rate)" in opened.said()[0]
    assert opened.host.grid("Results") == before


@pytest.mark.parametrize("locked", ["Results", None])
@one_excel
def test_protection_is_told_before_anything_is_written(opened, locked):
    before = opened.host.sheets(), opened.host.grid("Results")
    opened.protect(locked)
    opened.press("run")
    assert "protected" in opened.said()[0] and (opened.host.sheets(), opened.host.grid("Results")) == before


@one_excel
def test_a_users_sheet_with_a_results_name_is_not_overwritten(opened):
    opened.host.add_sheet("Dispatch", "Inputs")
    opened.type("Dispatch", "A1", "mine")
    opened.press("run")
    assert "your own" in opened.said()[0] and opened.host.grid("Dispatch") == [["mine"]]


@one_excel
def test_a_failure_while_drawing_leaves_no_half_result(opened, monkeypatch):
    draw_pages = opened.host.draw_pages

    def draw_one(pages, watch):
        draw_pages(pages[:1], watch)
        raise HostError("out of memory")

    monkeypatch.setattr(opened.host, "draw_pages", draw_one)
    macros.perform(opened.host, "run")
    assert "out of memory" in opened.said()[0]
    assert list(trimmed(opened.host.grid("Results")).values()) == [opened.said()[0].splitlines()[0]]


@pytest.mark.parametrize("yes", [True, False])
@one_excel
def test_import_replaces_the_sheet_only_with_leave(opened, text_file, yes):
    opened.press("import_file", text_file(["Time;Use (Wh)", *(f"{h}:00;2500,0" for h in range(24))]), yes)
    assert "Replace everything on the sheet Load" in opened.said()[0]
    opened.press("run")
    wanted = storage_xl.run("offgrid", **SUNNY_DAY | ({"load_kw": [2.5] * 24} if yes else {}))
    assert opened.host.grid("Results")[3][0] == wanted._results.dashboard.headline


def test_new_workbook_opens_it_and_never_overwrites(opened, tmp_path):
    opened.press("new_mix", tmp_path / "made")
    assert "already exists" in opened.said()[0]
    opened.press("new_mix", tmp_path / "fresh")
    assert sorted(opened.open_titles()) == ["fresh.xlsx", "made.xlsx"]


def test_import_asks_where_bare_numbers_go(opened, text_file):
    before = opened.host.grid("SolarData")
    opened.host.select("SolarData", "A1")
    opened.press("import_file", text_file(["2.5"] * 24), choice=0)
    assert "Which sheet" in opened.said()[0] and "Load: Load (kW)" in opened.said()[0]
    assert opened.host.grid("Load")[1:] == [[2.5]] * 24 and opened.host.grid("SolarData") == before


def test_help_gives_each_functions_arguments(opened):
    opened.press("show_help")
    told = "".join(opened.said())
    assert "FEASIBLE_BAND_THROUGHPUT(levels, capacity, [cyclic])" in told
    assert all(f"{name}(" in told for name in REGISTRY)
