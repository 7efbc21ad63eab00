"""Names that survive Run, and sheets and rows that come into sight, in a real Calc and in a model of Excel."""

import shutil
from pathlib import Path

import pytest

import storage_xl
from storage_xl.hosts.macros import _book
from storage_xl.workbook.book import MOST_TABS
from storage_xl.workbook.reading import draft_of
from tests.hosts.test_contract import one_excel
from tests.support import SUNNY_DAY, Editable, offgrid


def choose_sheet(spreadsheet, title):
    spreadsheet.press("show_sheet", choice=None)
    options = [line for line in spreadsheet.said()[-1].splitlines()[1:] if line]
    chosen = next(n for n, line in enumerate(options) if line.lstrip("0123456789 ").partition(":")[0] == title)
    spreadsheet.press("show_sheet", choice=chosen)


@one_excel
def test_formulas_keep_their_figures_from_run_to_run_and_an_absent_one_is_not_available(spreadsheet, tmp_path):
    given = SUNNY_DAY | {"compare_generator_only": True, "wind_max_size": 0}
    workbook = Editable(storage_xl.new("offgrid", tmp_path / "new.xlsx", **given))
    workbook.book.create_sheet("Mine")
    spreadsheet.open(workbook.save())
    host, wind_price_row = spreadsheet.host, workbook.cell("wind_price").row
    spreadsheet.press("run")
    before = {name: at for name, at in spreadsheet.host.names().items() if name.startswith("result_")}
    assert {f"result_{key}" for key in offgrid(**given).summary} <= before.keys()
    assert len(set(host.sheets()) - set(spreadsheet.host.hidden_sheets())) <= MOST_TABS
    assert wind_price_row in spreadsheet.host.hidden_rows("Inputs")
    for row, formula in enumerate(["=result_battery_kwh", "=Results!A8", "=result_generator_only_kw"], 1):
        spreadsheet.type("Mine", f"A{row}", formula.replace("!", ".") if hasattr(spreadsheet, "office") else formula)
    for name, value in {"compare_generator_only": "no", "wind_max_size": 50.0, "client": "Ministry"}.items():
        spreadsheet.type("Inputs", workbook.cell(name).coordinate, value)
    spreadsheet.press("run")
    summary, host = offgrid(wind_max_size=50).summary, spreadsheet.host
    wanted = [pytest.approx(summary["battery_kwh"]), pytest.approx(summary["cost_of_energy"]), "#N/A"]
    assert not spreadsheet.said() and [row[0] for row in host.grid("Mine")] == wanted
    assert before.items() <= host.names().items() and wind_price_row not in host.hidden_rows("Inputs")


@one_excel
def test_the_menu_shows_a_hidden_sheet(spreadsheet, workbook):
    spreadsheet.open(workbook.path)
    assert "Tariff" in spreadsheet.host.hidden_sheets()
    choose_sheet(spreadsheet, "Tariff")
    assert "Tariff" not in spreadsheet.host.hidden_sheets() and spreadsheet.host.active_sheet() == "Tariff"


@one_excel
def test_the_menu_adds_a_sheet_that_an_old_workbook_lacks(spreadsheet, tmp_path):
    frozen = Path(__file__).parents[1] / "frozen/format_1/offgrid.xlsx"
    old = Editable(shutil.copy(frozen, tmp_path / "old.xlsx"))
    for title in ("Load", "WindData", "SolarData"):
        old.paste(title, [])  # a year is slow in the model
    old.book.create_sheet("Tariff")["A1"] = "My own"
    spreadsheet.open(old.save())
    choose_sheet(spreadsheet, "Designs")
    assert spreadsheet.said()[-1].startswith("Which sheet") and spreadsheet.host.active_sheet() == "Designs"
    row = next(n for n, cells in enumerate(spreadsheet.host.grid("Designs"), 2) if "pv_kw" in cells)
    spreadsheet.type("Designs", f"B{row}", "Acme")
    spreadsheet.type("Designs", f"C{row}", 12.0)
    draft = draft_of(_book(spreadsheet.host))
    assert [(quote["name"], quote["pv_kw"]) for quote in draft.values["designs"]] == [("Acme", 12)]
    assert not draft.warnings and spreadsheet.open_titles() == ["old.xlsx"]
    choose_sheet(spreadsheet, "Tariff")
    assert "your own" in spreadsheet.said()[-1] and spreadsheet.host.grid("Tariff") == [["My own"]]


def test_calc_works_out_each_appliances_energy_and_the_total(calc, workbook):
    sheet = workbook["Appliances"]
    first = next(cell.row for cell in sheet["B"] if cell.value == "name") + 1
    typed = [(6.5, 24, None), (0.75, 1, None), (22, 1, None), (None, None, None), (22, 0.25, 3), (0.875, 6, None)]
    for row, times in enumerate(typed, first):
        for column, value in enumerate(("Pump", 2, 500, *times), 2):
            sheet.cell(row, column, value)
    calc.open(workbook.save())
    shown = [row[-1] for row in calc.host.grid("Appliances")]
    assert shown[first - 1 : first + 6] == [17.5, 6, 3, 24, 3, 9, 0] and shown[0] == 62.5
