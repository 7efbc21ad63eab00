"""What is written: whole or not at all, never over a user's file, and as Excel wants it."""

import errno
import re
import zipfile
from xml.etree import ElementTree

import openpyxl
import pytest

import storage_xl
from storage_xl import InputError, studies
from tests.support import SUNNY_DAY, Editable, offgrid, weather_weeks


@pytest.fixture(scope="module", params=studies.NAMES)
def saved(request, tmp_path_factory):
    results = storage_xl.run(request.param)
    return results, results.save(tmp_path_factory.mktemp("saved") / "results.xlsx")


def test_results_hold_the_inputs_and_run_again_to_the_same_answer(saved):
    results, path = saved
    assert storage_xl.run(path).summary == results.summary


def test_results_come_first_lead_with_the_answer_and_hold_no_formulas(saved):
    results, path = saved
    book = openpyxl.load_workbook(path, read_only=True)
    assert book.sheetnames[0] == "Results" and book["Results"]["A4"].value == results._results.dashboard.headline
    with zipfile.ZipFile(path) as archive:
        parts = {sheet: archive.read(f"xl/worksheets/sheet{n}.xml") for n, sheet in enumerate(book.sheetnames, 1)}
    book.close()
    assert {sheet for sheet, xml in parts.items() if b"<f>" in xml} <= {"Finance", "Inputs", "Figures", "Appliances"}


def test_every_part_parses_and_charts_have_titles_axes_and_straight_lines(saved):
    with zipfile.ZipFile(saved[1]) as archive:
        names = [name for name in archive.namelist() if not name.endswith(".png")]
        parts = {name: ElementTree.fromstring(archive.read(name)) for name in names}
    charts = [part for name, part in parts.items() if re.search(r"charts/chart\d+\.xml", name)]
    assert len(charts) >= 5
    for chart in charts:
        assert chart.find("{*}chart/{*}title//{*}t").text
        shown = [axis for axis in chart.findall(".//{*}valAx") if axis.find("{*}delete").get("val") == "0"]
        assert shown or chart.find(".//{*}pieChart") is not None
        assert all(axis.find("{*}title") is not None for axis in shown)
        lines = chart.findall(".//{*}lineChart/{*}ser") + chart.findall(".//{*}scatterChart/{*}ser")
        assert all(line.find("{*}smooth").get("val") == "0" for line in lines)
        assert chart.find(".//{*}grouping[@val='stacked']/..//{*}dLblPos[@val='outEnd']") is None


def test_every_input_has_a_name_and_a_validation(workbook):
    guarded = {str(rule.sqref) for rule in workbook["Inputs"].data_validations.dataValidation}
    for name in studies.get_study("offgrid").scalars:
        cell = workbook.cell(name)
        assert cell.coordinate in guarded and workbook.book.defined_names[name].value.endswith(f"$B${cell.row}")


def test_a_users_text_stays_text(tmp_path):
    name = '=HYPERLINK("x")'
    book = Editable(offgrid(currency="=A1", load_kw=None, appliances=[(name, 1, 500)]).save(tmp_path / "text.xlsx"))
    cells = [cell for sheet in book.book for row in sheet for cell in row if re.search("=A1|=HYP", str(cell.value))]
    assert name in [cell.value for cell in cells] and {cell.data_type for cell in cells} == {"s"}


def test_only_an_untouched_result_is_ever_replaced(workbook, tmp_path):
    results = workbook.run()
    before = workbook.path.read_bytes()
    for write in (results.save, offgrid().save, lambda path: storage_xl.new("offgrid", path, **SUNNY_DAY)):
        with pytest.raises(InputError, match=r"never overwritten|already exists"):
            write(workbook.path)
    assert workbook.path.read_bytes() == before
    results.save(results.save(tmp_path / "out.xlsx"))
    with pytest.raises(InputError, match="already exists"):
        results.save(Editable(tmp_path / "out.xlsx").save())


@pytest.mark.parametrize("fault", [OSError(errno.ENOSPC, "No space left on device"), KeyboardInterrupt()])
@pytest.mark.parametrize("where", ["os.fsync", "openpyxl.worksheet._writer.WorksheetWriter.write_rows"])
def test_a_full_disk_or_an_interruption_leaves_the_earlier_result(fault, where, tmp_path, monkeypatch):
    path = offgrid().save(tmp_path / "out.xlsx")
    before, results = path.read_bytes(), offgrid(**weather_weeks(1))

    def fail(*arguments):
        raise fault

    monkeypatch.setattr(where, fail)
    with pytest.raises(InputError if isinstance(fault, OSError) else KeyboardInterrupt):
        results.save(path)
    assert list(tmp_path.iterdir()) == [path] and path.read_bytes() == before


def test_bars_start_at_zero_unless_some_go_below_it(tmp_path):
    sheet = Editable(offgrid().save(tmp_path / "out.xlsx"))["Results"]
    starts = {
        chart.title.tx.rich.p[0].r[0].t: chart.y_axis.scaling.min for chart in sheet._charts if hasattr(chart, "y_axis")
    }
    assert starts["Load share by source"] == 0 and starts["Net present cost by kind"] is None


@pytest.mark.parametrize("ending", [".xlsx", ".pdf"])
def test_a_name_or_folder_that_the_system_refuses_is_bad_input(ending, tmp_path, monkeypatch):
    results = offgrid()
    for name in ("x" * 300, "a\0b"):
        with pytest.raises(InputError, match="cannot be used"):
            results.save(tmp_path / f"{name}{ending}")

    def closed(path, **options):
        raise PermissionError(errno.EACCES, "Permission denied")

    with monkeypatch.context() as patch, pytest.raises(InputError, match="Permission denied"):
        patch.setattr("pathlib.Path.stat", closed)
        results.save(tmp_path / f"out{ending}")
