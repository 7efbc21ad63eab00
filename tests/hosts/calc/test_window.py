"""Calc in a real window, worked from the keyboard and judged by what is on the screen."""

import io
import os
import shutil
import sys
import venv

import numpy as np
import pytest
from PIL import Image

import storage_xl
from storage_xl.hosts.calc import setup
from storage_xl.series import example_path
from storage_xl.workbook.results_pages import lay_out
from storage_xl.workbook.styles import STYLES
from tests.hosts.conftest import lacking
from tools.calc_window import PROGRAMS, Window, wait_for

MAGENTA, GREEN = (255, 0, 255), (0, 255, 0)
DIALOG = "storage_xl"


@pytest.fixture(scope="module")
def profile(libreoffice, tmp_path_factory):
    if sys.platform != "linux":
        pytest.skip("the virtual screen is Linux's")
    if not all(map(shutil.which, PROGRAMS)):
        lacking(f"these tests need {', '.join(PROGRAMS)}: see .ci/run")
    folder = tmp_path_factory.mktemp("window") / "profile with ü"
    setup.install(folder)
    return folder


@pytest.fixture(scope="module")
def window(profile, tmp_path_factory):
    running = Window(shutil.copytree(profile, tmp_path_factory.mktemp("window") / "profile"))
    yield running
    running.close()


def pixels(window, name):
    return np.asarray(Image.open(io.BytesIO(window.screenshot(name))).convert("RGB"))


def differing_pixels(one, other):
    """Calc may draw a kept chart a fraction of a pixel away, which only changes the shade of smoothed edges."""
    return (abs(one.astype(int) - other).max(axis=2) > 32).sum()


def text(window, sheet, cell):
    return window("result = cell(*given).String", [sheet, cell])


def type_in(window, name, value):
    """Go to an input's cell and type, without Enter."""
    window(
        "place = book.NamedRanges.getByName(given).ReferredCells\n"
        "book.CurrentController.ActiveSheet = place.Spreadsheet\n"
        "book.CurrentController.select(place)",
        name,
    )
    window.type(value)


def run(window):
    window.keys("alt+g", "r")
    wait_for(lambda: window.active_sheet() == "Results" or window.front_title() == DIALOG, "The end of the run")
    window.screenshot("last_run")
    assert window.front_title() != DIALOG, "Run showed a message"


def show(window, row):
    window("book.CurrentController.FirstVisibleRow = given", row)


def test_each_chart_is_drawn_over_its_own_cells(window, workbook):
    charts = lay_out(storage_xl.run(workbook.path)._results)[0].charts
    window.open(workbook.path)
    run(window)
    for number, chart in enumerate(charts):
        left, top = chart.column - 1, chart.row - 1
        right, bottom = left + chart.columns - 1, top + chart.rows - 1
        # A chart that is in its place hides all of the magenta, and none of the green above and below it.
        paint = "book.Sheets.getByName('Results').getCellRangeByPosition(*given[0]).CellBackColor = given[1]"
        window(paint, [[left, top - 1, right, bottom + 1], 0x00FF00])
        window(paint, [[left, top, right, bottom], 0xFF00FF])
        show(window, top - 2)
        screen = pixels(window, f"chart_{number}")
        window(paint, [[left, top - 1, right, bottom + 1], -1])
        rows, columns = np.nonzero((screen == GREEN).all(axis=2))
        framed = screen[rows.min() : rows.max(), columns.min() : columns.max()]
        assert framed.shape[0] > 15 * chart.rows, f"{chart.chart.title} covers a neighbouring row"
        assert (framed == MAGENTA).all(axis=2).mean() < 0.04, f"{chart.chart.title} is not in its place"


def test_a_second_run_takes_what_is_being_typed_and_repaints_the_charts(window, workbook):
    first_chart = lay_out(storage_xl.run(workbook.path, load_scale=3)._results)[0].charts[0]
    screens = []
    for runs_before in (0, 1):
        window.open(shutil.copy(workbook.path, workbook.path.with_name(f"after_{runs_before}.xlsx")))
        if runs_before:
            type_in(window, "fuel_price", "0.2\n")
            run(window)
            show(window, first_chart.row - 2)
            earlier = pixels(window, "earlier_run")[150:900, 50:1300]
            type_in(window, "fuel_price", f"{workbook.cell('fuel_price').value}\n")
        type_in(window, "load_scale", "3")
        run(window)
        assert text(window, "Results", "A4") == storage_xl.run(workbook.path, load_scale=3)._results.dashboard.headline
        show(window, first_chart.row - 2)
        screens.append(pixels(window, f"after_{runs_before}_runs")[150:900, 50:1300])
    assert differing_pixels(*screens) < 100 and differing_pixels(earlier, screens[1]) > 10_000


def test_results_are_marked_out_of_date_on_screen(window, workbook):
    def warning_pixels(name):
        window("book.CurrentController.ActiveSheet = book.Sheets.getByName('Results')")
        stamp_line = pixels(window, name)[180:205, 40:700]
        return (stamp_line == tuple(bytes.fromhex(STYLES["warning"].colour))).all(axis=2).sum()

    window.open(workbook.path)
    run(window)
    assert warning_pixels("up_to_date") == 0
    type_in(window, "fuel_price", "9\n")
    window.settle()
    assert warning_pixels("out_of_date") > 50


def test_many_cases_can_be_stopped_and_keep_what_is_done(window, tmp_path):
    values = [1 + step / 10 for step in range(10)]
    many = {"fuel_price": values, "load_scale": values, "discount_rate": [value / 20 for value in values]}
    window.open(storage_xl.new("offgrid", tmp_path / "many.xlsx", sensitivity=many))
    window.keys("alt+g", "r")
    wait_for(lambda: window.front_title() == DIALOG, "The Stop button")
    window.screenshot("stop")
    window.keys("space")
    wait_for(lambda: window.active_sheet() == "Results", "The end of the run")
    lines = window("result = [str(row[0]) for row in cell('Cases', 'A1:A80').DataArray]")
    assert any("of the 1,000 cases were not run" in line for line in lines)


def test_bad_input_is_shown_in_a_dialog_with_its_cell_unfolded(window, workbook):
    cell = workbook.cell("load_growth")
    cell.value = "a lot"
    assert workbook["Inputs"].row_dimensions[cell.row].hidden
    window.open(workbook.save())
    window.keys("alt+g", "r")
    window.wait_for_window(DIALOG)
    window.screenshot("error")
    window.keys("Return")
    window.wait_for_window("made.xlsx")
    selected = window("result = book.CurrentSelection.AbsoluteName, book.CurrentSelection.Rows.IsVisible")
    assert selected == [f"$Inputs.$B${cell.row}", True]


def test_weather_and_then_a_load_are_imported_onto_their_own_sheets(window, workbook, text_file):
    def choose_file(path):
        window.keys("alt+g", "i")
        window.wait_for_window("Import")
        window.type(f"{path}\n")
        window.wait_for_window(DIALOG)

    def agree(sheet):
        window.screenshot(f"import_{sheet}")
        window.keys("alt+y")
        window.wait_for_window("made.xlsx")
        wait_for(lambda: window.active_sheet() == sheet, sheet)

    window.open(workbook.path)
    choose_file(example_path("greensboro"))
    agree("SolarData")
    weather = window("result = cell('SolarData', 'A1:G60').DataArray")
    assert any("ghi" in row for row in weather)
    choose_file(text_file(["7.5"] * 24))
    window.screenshot("import_in_doubt")
    choice = window.front()
    window.keys("Return")
    wait_for(lambda: window.front() != choice and window.front_title() == DIALOG, "The question")
    agree("Load")
    assert text(window, "Load", "A25") == "7.5" and window("result = cell('SolarData', 'A1:G60').DataArray") == weather


def test_calc_works_when_started_with_an_environment_active(profile, workbook, tmp_path):
    """Such a python3 hangs LibreOffice's own: it has another library, and no UNO."""
    venv.create(tmp_path / "active", symlinks=True)
    window = Window(profile, PATH=os.pathsep.join([str(tmp_path / "active/bin"), os.environ["PATH"]]))
    try:
        window.open(workbook.path)
        formulas = ["=FEASIBLE_BAND_THROUGHPUT({0;10;4;6;0};3)", "=CYCLES_AT_CAPACITY({1;2};-1)"]
        enter = "cell('Start', 'H1').Formula = given\nresult = cell('Start', 'H1').String"
        assert [window(enter, formula) for formula in formulas] == ["5", "#VALUE!"]
        run(window)
        assert text(window, "Results", "A4") == storage_xl.run(workbook.path)._results.dashboard.headline
        assert window("result = book.Sheets.getByName('Results').Charts.Count") > 1
    finally:
        window.close()
