"""Import shows the data back, and fills each sheet that a file is for."""

import shutil
from pathlib import Path

import pytest

from storage_xl.hosts import macros
from storage_xl.workbook.reading import draft_of
from tests.series.test_awkward import path_of

pytestmark = pytest.mark.parametrize("spreadsheet", ["calc", "excel_windows"], indirect=True)


@pytest.fixture
def opened(spreadsheet, workbook):
    spreadsheet.open(workbook.save())
    return spreadsheet


def test_import_shows_a_meter_back_and_fills_its_import_and_export(opened, text_file):
    rows = (f"2024-06-01 {h}:00,{0 if 9 < h < 16 else 500},{2000 if 9 < h < 16 else 0}" for h in range(24))
    opened.press("import_file", text_file(["Time,Import (Wh),Export (Wh)", *rows]), True)
    said = opened.said()[0]
    assert "3,285 kWh a year" in said and "sheets Load and MeterExport" in said and "Warning" not in said
    assert f"08-10 h  {'█' * 20} 0.500\n10-12 h   0.000" in said
    assert opened.host.grid("MeterExport")[-12][1] == 2 and opened.host.grid("Load")[-1][1] == 0.5
    assert "MeterExport" not in opened.host.hidden_sheets()


def test_import_adds_the_sheets_that_an_old_workbook_lacks(spreadsheet, text_file, tmp_path):
    frozen = Path(__file__).parents[1] / "frozen/format_2/offgrid.xlsx"
    spreadsheet.open(Path(shutil.copy(frozen, tmp_path / "old.xlsx")))
    assert not {"MeterExport", "SpotPrices"} & set(spreadsheet.host.sheets())
    rows = (f"2024-06-01 {h}:00,{0 if 9 < h < 16 else 500},{2000 if 9 < h < 16 else 0}" for h in range(24))
    spreadsheet.press("import_file", text_file(["Time,Import (Wh),Export (Wh)", *rows]), True)
    rows = (f"2024-06-01 {h}:00,{10 * h}" for h in range(24))
    spreadsheet.press("import_file", text_file(["Time,Price (EUR/MWh)", *rows]), True)
    draft = draft_of(macros._book(spreadsheet.host))
    assert not draft.faults
    assert draft.pasted["MeterExport"].rows[-12][1] == 2
    assert draft.pasted["SpotPrices"].rows[-1][1] == pytest.approx(0.23)


def test_import_puts_prices_and_monthly_means_on_their_own_sheets(opened, text_file):
    rows = (f"2024-06-01 {h}:00,{10 * h - 20}" for h in range(24))
    opened.press("import_file", text_file(["Time,Price (EUR/MWh)", *rows]), True)
    assert opened.host.grid("SpotPrices")[-1][1] == pytest.approx(0.21)
    opened.press("import_file", path_of("nasa_power_monthly.csv"), True)
    months = draft_of(macros._book(opened.host)).values["monthly_weather"]
    assert [(month["ghi_kwh_m2_day"], month["temp_air"]) for month in months[::6]] == [(6, 28), (4, 26)]
