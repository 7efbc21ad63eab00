import json
import os
import subprocess
import sys

import pytest
from click.testing import CliRunner

from storage_xl.cli import main
from storage_xl.series import example_path
from tests.support import offgrid


@pytest.fixture
def command(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda *arguments: CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)


def test_json_is_the_summary_and_nothing_else(command, workbook):
    done = command("run", workbook.path, "--set", "fuel_price=2", "--set", "battery_charge_rate=", "--json")
    assert json.loads(done.stdout) == offgrid(fuel_price=2, battery_charge_rate=None).summary
    command("run", workbook.path)
    assert {path.name for path in workbook.path.parent.iterdir()} == {
        "made.xlsx",
        "made_results.xlsx",
        "made_results_2.xlsx",
    }


def test_files_named_on_the_command_line_go_into_the_new_workbook(command, text_file):
    load = text_file(["Hour,Site A: all (W),Site B (W)", *(f"{hour},2000,5" for hour in range(24))])
    command("new", "offgrid", "site.xlsx")
    first = command(
        "run",
        "site.xlsx",
        "-o",
        "out.xlsx",
        "--series",
        f"load_kw={load}:Site A: all (W)",
        "--weather",
        example_path("greensboro"),
        "--json",
    )
    assert json.loads(first.stdout)["load_kwh"] == 2 * 8760 and "example" not in first.stderr
    assert command("run", "out.xlsx", "--json").stdout == first.stdout


def test_set_takes_a_choice_and_a_flag(command, workbook):
    settings = ["--set", "pv_coupling=DC", "--set", "converter_efficiency=0.9", "--set", "charge_at_full_power=no"]
    done = command("run", workbook.path, *settings, "--json")
    assert (
        json.loads(done.stdout)
        == offgrid(pv_coupling="dc", converter_efficiency=0.9, charge_at_full_power=False).summary
    )


def test_run_writes_a_report(command, workbook, tmp_path):
    assert command("run", workbook.path, "-o", "site.pdf").exit_code == 0
    assert (tmp_path / "site.pdf").read_bytes().startswith(b"%PDF")


def test_inspect(command):
    found = json.loads(command("inspect", example_path("sand_point"), "--json").stdout)
    assert (found["format"], found["rows"], found["step_hours"], found["latitude"]) == ("TMY3", 8760, 1, 55.317)
    assert "mean: 5.07" in command("inspect", example_path("sand_point"), "--column", "Wspd (m/s)").stdout


def test_inspect_shows_the_columns_in_place_of_failing_and_takes_every_answer(command, text_file):
    rows = (
        f"2023-06-14 {hour:02}:00,{name},{size},{int(size) * 2}" for name, size in ("a1", "b3") for hour in range(24)
    )
    path = text_file(["time,meter,East (kW),West (kW)", *rows])
    asked = command("inspect", path, "--rows", "meter=b")
    assert asked.exit_code == 0 and "column C: East (kW), mean 3," in asked.stdout and "--column" in asked.stdout
    assert json.loads(command("inspect", path, "--rows", "meter=b", "--column", "C+D", "--json").stdout)["mean"] == 9


def test_run_takes_the_answers_for_its_files(command, workbook, text_file):
    times = [f"2023-06-14 {hour:02}:00" for hour in range(24)]
    load = text_file(["time,meter,kW", *(f"{time},{name},{size}" for name, size in ("a1", "b3") for time in times)])
    sun = text_file(["time,P1", *(f"{time},{600 * (8 <= hour < 16)}" for hour, time in enumerate(times))])
    files = ["--series", f"load_kw={load}", "--rows", "meter=b", "--weather", sun, "--columns", "poa_global=P1"]
    assert json.loads(command("run", "made.xlsx", *files, "--json").stdout)["load_kwh"] == pytest.approx(3 * 8760)


def test_demo_and_doctor(command, tmp_path, monkeypatch):
    # Not the add-in that the user may have installed, which is for another Python.
    monkeypatch.setattr("storage_xl.hosts.excel.setup.installed_path", lambda: tmp_path / "storage_xl.xlam")
    assert "of solar PV" in command("demo").stdout and (tmp_path / "storage_xl_demo.xlsx").exists()
    assert command("doctor", "--profile", tmp_path).exit_code == 0


@pytest.mark.parametrize(
    "arguments",
    [
        ["run", "absent.xlsx"],
        ["run", "made.xlsx", "--set", "fuel_price"],
        ["run", "made.xlsx", "--set", "discount_rate=5", "--json"],
        ["run", "made.xlsx", "-o", "made.xlsx"],
        ["run", "made.xlsx", "-o", "no/folder.xlsx"],
        ["run", "made.xlsx", "-o", "no/folder.pdf"],
        ["run", "made.xlsx", "-o", "out.docx"],
        ["new", "offgrid", "a.xlsx", "--example", "castle"],
        ["run", "made.xlsx", "--series", "load_kw=absent.csv"],
        ["run", "made.xlsx", "--series", "fuel_price=made.xlsx"],
        ["new", "ofgrid", "a.xlsx"],
        ["new", "offgrid", "made.xlsx"],
        ["new", "offgrid", "a.csv"],
        ["inspect", "."],
        ["batch", "absent.csv"],
        ["addin", "build", "a.xlsx"],
    ],
    ids=" ".join,
)
def test_bad_input_exits_2_with_one_message(arguments, command, workbook):
    done = command(*arguments)
    assert (done.exit_code, done.stdout) == (2, "") and done.stderr.startswith("Error: ")


def test_a_first_run_says_that_it_compiles_and_a_second_does_not(tmp_path):
    code = (
        "from storage_xl import functions, progress\n"
        "with progress.listen(print): functions.STORAGE_LEVELS([3, 0], [1, 1])"
    )
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    said = [
        subprocess.run([sys.executable, "-c", code], env=environment, capture_output=True, text=True, check=True).stdout
        for _ in range(2)
    ]
    assert "Compiling" in said[0] and not said[1]
