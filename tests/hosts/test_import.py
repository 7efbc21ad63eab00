"""Import shows the data back, and fills each sheet that a file is for."""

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
    assert "3,285 kWh a year" in said and f"00:00 {'|' * 20} 0.5" in said and "sheets Load and MeterExport" in said
    assert opened.host.grid("MeterExport")[-12][1] == 2 and opened.host.grid("Load")[-1][1] == 0.5
    assert "MeterExport" not in opened.host.hidden_sheets()


def test_import_puts_prices_and_monthly_means_on_their_own_sheets(opened, text_file):
    rows = (f"2024-06-01 {h}:00,{10 * h - 20}" for h in range(24))
    opened.press("import_file", text_file(["Time,Price (EUR/MWh)", *rows]), True)
    assert opened.host.grid("SpotPrices")[-1][1] == pytest.approx(0.21)
    opened.press("import_file", path_of("nasa_power_monthly.csv"), True)
    months = draft_of(macros._book(opened.host)).values["monthly_weather"]
    assert [(month["ghi_kwh_m2_day"], month["temp_air"]) for month in months[::6]] == [(6, 28), (4, 26)]
