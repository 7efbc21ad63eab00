"""The user's own sheets, in the workbook that a run from Python or the terminal saves."""

import io
import shutil
import zipfile
from pathlib import Path

import openpyxl
import pytest
from openpyxl.chart import BarChart, Reference
from openpyxl.comments import Comment
from openpyxl.drawing.image import Image
from openpyxl.formatting.rule import CellIsRule
from openpyxl.styles import Font, PatternFill
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.table import Table
from PIL import Image as Pixels

import storage_xl
from storage_xl.declare import Place
from storage_xl.workbook.carrying.references import References, points_at_another_file
from storage_xl.workbook.chart_data import CHART_DATA_HEADING
from tests.support import SUNNY_DAY, Editable


def add_own_sheet(workbook):
    sheet, picture = workbook.book.create_sheet("Jo's sums"), io.BytesIO()
    for row in (["item", "cost"], ["Fence & gate", 1200], ["=text, not a formula", 300]):
        sheet.append(row)
    sheet["A3"].data_type = "s"
    sheet["D1"], sheet["D2"] = "=result_capital_cost+extras", f"=Inputs!{workbook.cell('fuel_price').coordinate}*2"
    sheet["D3"] = "=result_never_there"
    sheet["B2"].font, sheet["B2"].number_format = Font(bold=True, color="FFAA0000"), '0.0" kr"'
    sheet["B2"].comment = Comment("From the quote", "")
    sheet.column_dimensions["A"].width = 33
    sheet.merge_cells("A6:C6")
    sheet.conditional_formatting.add("B2:B3", CellIsRule("lessThan", ["500"], fill=PatternFill(bgColor="FF00BB00")))
    sheet.add_table(Table(displayName="Costs", ref="A1:B3"))
    chart = BarChart()
    chart.add_data(Reference(sheet, 2, 2, 2, 3))
    sheet.add_chart(chart, "F2")
    Pixels.new("RGB", (4, 4), "red").save(picture, "PNG")
    sheet.add_image(Image(picture), "F20")
    sheet.print_area = "A1:D9"
    workbook.book.defined_names["extras"] = DefinedName("extras", attr_text="SUM('Jo''s sums'!$B$2:$B$3)")
    return sheet


def test_an_own_sheet_comes_along_whole_through_two_runs(workbook, tmp_path):
    add_own_sheet(workbook)
    first = workbook.run(load_growth=0.01)
    second = storage_xl.run(first.save(tmp_path / "first.xlsx"))
    saved = Editable(second.save(tmp_path / "second.xlsx"))
    sheet = saved["Jo's sums"]
    assert not any(
        "your sheet" in warning.lower() or "formulas" in warning for warning in first.warnings + second.warnings
    )
    assert [(cell.value, cell.data_type) for cell in sheet["A"][1:3]] == [
        ("Fence & gate", "s"),
        ("=text, not a formula", "s"),
    ]
    assert sheet["D2"].value == f"=Inputs!{saved.cell('fuel_price').coordinate}*2"
    look = sheet["B2"].font.b, sheet["B2"].font.color.rgb, sheet["B2"].number_format, sheet["B2"].comment.text
    assert look == (True, "FFAA0000", '0.0" kr"', "From the quote") and sheet.column_dimensions["A"].width == 33
    assert [rule.dxf.fill.bgColor.rgb for each in sheet.conditional_formatting for rule in each.rules] == ["FF00BB00"]
    assert (len(sheet._charts), len(sheet._images), list(sheet.tables)) == (1, 1, ["Costs"])
    assert str(sheet.merged_cells) == "A6:C6" and sheet.print_area.endswith("$D$9")
    assert saved.book.defined_names["extras"].value == "SUM('Jo''s sums'!$B$2:$B$3)"
    ((title, cell),) = saved.book.defined_names["result_never_there"].destinations
    assert saved[title][cell].value == "=NA()"


def test_from_an_old_workbook_formulas_follow_their_inputs_and_all_that_is_lost_is_named(tmp_path):
    old = Editable(shutil.copy(Path(__file__).parents[1] / "frozen/format_1/offgrid.xlsx", tmp_path / "old.xlsx"))
    was = old.cell("fuel_price").coordinate
    old.book.create_sheet("Designs").append([f"=Inputs!{was}", "=Results!B24", "=[1]Prices!A1", "=Dispatch!B2"])
    old.book.create_sheet("Notes").append(["=Designs!A1"])
    results = old.run(**SUNNY_DAY)
    saved = Editable(results.save(tmp_path / "out.xlsx"))
    assert saved.cell("fuel_price").coordinate != was and saved["Notes"]["A1"].value == "='Designs (own)'!A1"
    assert saved["Designs (own)"]["A1"].value == f"=Inputs!{saved.cell('fuel_price').coordinate}"
    for told in (" ".join(results.warnings), str(list(saved["Results"].values))):
        assert "now called Designs (own)" in told and "other files" in told and "Results!B24 and Dispatch!B2" in told


def test_no_result_of_the_earlier_run_stays_in_a_formula_and_a_cut_link_is_named(workbook, tmp_path):
    workbook.book.create_sheet("Mine").append(["=result_battery_kwh", 1.25])
    workbook.cell("fuel_price").value = "=Mine!B1"
    calculated = tmp_path / "calculated.xlsx"
    with zipfile.ZipFile(workbook.save()) as source, zipfile.ZipFile(calculated, "w") as out:
        for name in source.namelist():
            part = source.read(name).replace(b"<v />", b"<v></v>").replace(b"<v/>", b"<v></v>")
            out.writestr(name, part.replace(b"kwh</f><v>", b"kwh</f><v>77").replace(b"B1</f><v>", b"B1</f><v>1.25"))
    assert openpyxl.load_workbook(calculated, data_only=True)["Mine"]["A1"].value == 77
    results = storage_xl.run(calculated)
    saved = openpyxl.load_workbook(results.save(tmp_path / "out.xlsx"), data_only=True)
    assert list(saved["Mine"].values) == [(None, 1.25)] and "On Inputs, the formulas that point" in results.warnings[-1]


def test_a_sheet_that_cannot_be_moved_comes_as_its_values(workbook, tmp_path):
    workbook.book.create_sheet("Mine").append(["kept", 2])
    odd = tmp_path / "odd.xlsx"
    with zipfile.ZipFile(workbook.save()) as source, zipfile.ZipFile(odd, "w") as out:
        for name in source.namelist():
            out.writestr(name, source.read(name).replace(b'<c r="B1" t="n"', b'<c r="B1" s="9999" t="n"'))
    results = storage_xl.run(odd)
    assert list(Editable(results.save(tmp_path / "out.xlsx"))["Mine"].values) == [("kept", 2)]
    assert "Only the values of Mine" in results.warnings[-1]


def test_the_charts_of_a_result_that_was_copied_in_calc_keep_to_its_own_cells(workbook, tmp_path):
    kept, chart = workbook.book.create_sheet("Case A"), BarChart()
    kept["AD1"] = CHART_DATA_HEADING
    chart.add_data(Reference(workbook["Results"], 30, 3, 30, 9))
    kept.add_chart(chart)
    saved = Editable(workbook.run().save(tmp_path / "out.xlsx"))
    assert saved["Case A"]._charts[0].series[0].val.numRef.f == "'Case A'!$AD$3:$AD$9"


@pytest.mark.parametrize(
    ("formula", "rewritten", "doubtful"),
    [
        ('$B$5&"In!B5"&In!$B5+SUM(In!B5:B$6)', """$B$5&"In!B5"&'Inputs'!$B8+SUM('Inputs'!B8:B$9)""", []),
        ("SUM(In!B5:B7)", "SUM('Inputs'!B5:B7)", ["In!B5:B7"]),
        ("SUM(Load!A:A)+Gone!A1", "SUM(Load!A:A)+#REF!", []),
    ],
)
def test_references(formula, rewritten, doubtful):
    moved = {Place("In", "B5"): "B8", Place("In", "B6"): "B9", Place("In", "B7"): "B20"}
    references = References({"In": "Inputs", "Load": "Load", "Gone": None}, [], moved, {"Load": float("inf")})
    assert (references.rewritten(formula), list(references.doubtful)) == (rewritten, doubtful)


def test_a_tables_column_or_a_text_is_no_other_file():
    formulas = ["[1]Prices!A1", "1+'[2]My prices'!A1", "Costs[2024]", '"[1]"&A1']
    assert list(map(points_at_another_file, formulas)) == [True, True, False, False]
