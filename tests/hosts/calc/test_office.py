"""The functions and the menu, in a real LibreOffice."""

import json
import os
import signal
import sys

import pytest
from click.testing import CliRunner

import storage_xl
from storage_xl.cli import main
from storage_xl.functions.registry import REGISTRY
from storage_xl.hosts.calc import setup
from storage_xl.hosts.excel.trial import same_cells
from storage_xl.hosts.showcase import Showcase
from storage_xl.workbook.staleness import CURRENT
from tests.support import Editable, offgrid

SWING = "FEASIBLE_BAND_THROUGHPUT({0;10;4;6;0};3)"


def shown(office, formula):
    return office("cell('Start', 'H1').Formula = given\nresult = cell('Start', 'H1').String", f"={formula}")


def test_every_function_recalculates_to_pythons_values(office, tmp_path):
    showcase, path = Showcase(), tmp_path / "functions.xlsx"
    assert {call.formula.partition("(")[0] for call in showcase.calls} == set(REGISTRY)
    path.write_bytes(showcase.content())
    office.open(path)
    # With other weather first, so that the saved values cannot pass for calculated ones.
    read = "result = cell(*given).DataArray"
    office("entry._last_failure = ''\ncell('Year', 'A2').Value = 500\nbook.calculateAll()")
    assert office(read, ["Year", "D2"])[0][0] > 0
    office("cell('Year', 'A2').Value = 0\nbook.calculateAll()")
    for call in showcase.calls:
        assert same_cells(office(read, [call.sheet, call.cells]), call.rows), call.formula


@pytest.mark.parametrize(
    ("formula", "reason"),
    [
        ("CYCLES_AT_CAPACITY({1;2};-1)", "capacity: The value is -1"),
        ("CYCLES_AT_CAPACITY($Start.J1:J3;1)", "blank"),
        ("CYCLES_AT_CAPACITY({1;2};1;1)", "at most 2 arguments"),
    ],
)
def test_bad_input_is_a_real_error_with_a_reason(office, workbook, formula, reason):
    workbook["Start"]["J1"], workbook["Start"]["J3"] = 1, 2
    office.open(workbook.save())
    assert shown(office, formula) == "#VALUE!" and shown(office, f"ISERROR({formula})") == "1"
    told = shown(office, "STORAGE_XL_ERROR()")
    assert told.startswith("CYCLES_AT_CAPACITY") and reason in told


def test_a_worker_that_dies_or_hangs_is_started_again(office, workbook):
    office.open(workbook.path)
    assert shown(office, SWING) == "5"
    worker = "result = entry._functions._process.pid"
    os.kill(office(worker), signal.SIGKILL)
    office("entry._functions._process.wait()")
    assert shown(office, f"{SWING}+1") == "6"
    path = office.profile / "user/Scripts/python/pythonpath/storage_xl_office/settings.json"
    usual = path.read_text()
    path.write_text(json.dumps(json.loads(usual) | {"function_seconds": 0.5}))
    os.kill(office(worker), signal.SIGSTOP)
    assert shown(office, f"{SWING}+2") == "#VALUE!" and "no answer" in shown(office, "STORAGE_XL_ERROR()")
    path.write_text(json.dumps(json.loads(usual) | {"worker": ["sh", "-c", "echo broken >&2"]}))
    assert shown(office, f"{SWING}+3") == "#VALUE!" and "broken" in shown(office, 'STORAGE_XL_ERROR()&""')
    path.write_text(usual)
    assert shown(office, f"{SWING}+4") == "9"


@pytest.mark.parametrize("study", ["offgrid", "mix", "firming", "regions"])
def test_run_fills_results_with_charts_and_calcs_file_runs_again(office, study, tmp_path):
    path = storage_xl.new(study, tmp_path / "in.xlsx")
    wanted = storage_xl.run(path)
    charts = len(Editable(wanted.save(tmp_path / "headless.xlsx"))["Results"]._charts)
    office.open(path)
    office("book.Sheets.getByName('Inputs').Name = 'My inputs'")
    office.choose("Run")
    assert office("result = said") == [] and "Writing the results" in office("result = statuses")
    assert office("result = cell('Results', 'A4').String") == wanted._results.dashboard.headline
    sources = office(
        "charts = book.Sheets.getByName('Results').Charts\n"
        "result = [each.EmbeddedObject.hasInternalDataProvider() for each in charts]"
    )
    assert sources == [False] * charts and charts > 1
    assert repr(storage_xl.run(office.save(tmp_path / "calc.xlsx"))) == repr(wanted)


def test_run_may_recalculate_functions(office, workbook):
    workbook["Start"]["H1"] = "=FEASIBLE_BAND_THROUGHPUT({0;10;4;6;0},3+0*LEN(Results!A4))"
    office.open(workbook.save())
    office.choose("Run")
    assert office("result = said, cell('Start', 'H1').String") == [[], "5"]


@pytest.mark.parametrize("made_in_calc", [True, False])
def test_results_know_when_the_inputs_change(office, workbook, tmp_path, made_in_calc):
    office.open(workbook.path if made_in_calc else offgrid().save(tmp_path / "out.xlsx"))
    if made_in_calc:
        office.choose("Run")
    rule = office("result = cell('Results', 'A2').ConditionalFormat.getByIndex(0).Formula1")
    assert CURRENT in rule
    for place in (("Inputs", workbook.cell("fuel_price").coordinate), ("Load", "A9")):
        assert shown(office, f'IF({rule};"stale";"fresh")') == "fresh"
        office("cell(*given).Value += 1", place)
        assert shown(office, f'IF({rule};"stale";"fresh")') == "stale"
        office("cell(*given).Value -= 1", place)


def test_install_and_remove_leave_the_users_macros(libreoffice, tmp_path):
    def command(*words):
        return CliRunner().invoke(main, [*words, "--profile", str(tmp_path)], catch_exceptions=False)

    def files():
        kept = [*(tmp_path / "user/basic").rglob("*"), tmp_path / "user/registrymodifications.xcu"]
        return {path: path.read_bytes() for path in kept if path.is_file()}

    setup.install(tmp_path)
    setup.remove(tmp_path)
    (tmp_path / "user/basic/Standard/Module1.xba").write_text("mine")
    before = files()
    setup.install(tmp_path)
    assert command("calc", "install").exit_code == 0
    assert "Calc is set up" in command("doctor").output
    (tmp_path / "no_fonts.conf").write_text("<fontconfig/>")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("FONTCONFIG_FILE", str(tmp_path / "no_fonts.conf"))
        assert ("fonts-crosextra-carlito" in command("doctor").output) == (sys.platform == "linux")
    (tmp_path / "user/Scripts/python/storage_xl_menu.py").write_text("")
    stale = command("doctor")
    assert stale.exit_code == 1 and "storage-xl calc install" in stale.output
    (tmp_path / ".lock").touch()
    assert "LibreOffice is open" in command("calc", "remove").output
    (tmp_path / ".lock").unlink()
    assert command("calc", "remove").exit_code == 0 and files() == before
