"""Sheets that Run draws in an open Calc, against the same sheets in a saved workbook."""

import shutil
from pathlib import Path

import pytest

import storage_xl
from storage_xl.workbook.book import pages_content
from storage_xl.workbook.page import Formula, Page
from storage_xl.workbook.styles import STYLES

RELEASED = Path(__file__).parents[2] / "frozen/format_1"
LOOKS = """
def look(cell):
    members = 'String CharFontName CharHeight CharWeight CharColor CharUnderline CellBackColor IsTextWrapped ParaIndent'
    borders = [(line.Color, line.LineWidth) for line in (cell.TopBorder2, cell.BottomBorder2, cell.LeftBorder2)]
    return [[getattr(cell, each) for each in members.split()], cell.HoriJustify.value, cell.VertJustify, borders]

sheet = book.Sheets.getByName(given)
style = book.StyleFamilies.getByName('PageStyles').getByName(sheet.PageStyle)
margins = 'Width Height LeftMargin RightMargin TopMargin BottomMargin'
result = {
    'cells': [look(sheet.getCellByPosition(column, row)) for row in range(2, 40) for column in range(4)],
    'sizes': [sheet.Columns.getByIndex(n).Width for n in range(4)]
    + [sheet.Rows.getByIndex(n).Height for n in range(150)]
    + [getattr(style, each) for each in margins.split()],
    'printing': [style.IsLandscape, style.ScaleToPagesX, style.HeaderIsOn, sheet.TabColor, sheet.PrintTitleRows]
    + [(area.EndColumn, area.EndRow) for area in sheet.PrintAreas]
    + [each.Position for each in sheet.RowPageBreaks if each.ManualBreak],
    'shapes': sorted(each.ShapeType for each in sheet.DrawPage),
}
"""
CHARTED = """
charts = sorted(book.Sheets.getByName(given).DrawPage, key=lambda each: (each.Position.Y // 500, each.Position.X))
result = [
    [
        sorted([each.Values.Role, *map(str, each.Values.Data)] for each in series.DataSequences)
        for series in kind.DataSeries
    ]
    for chart in charts if chart.ShapeType.endswith('OLE2Shape')
    for system in chart.Model.FirstDiagram.CoordinateSystems for kind in system.ChartTypes
]
"""


def assert_alike(drawn, saved):
    assert drawn.pop("sizes") == pytest.approx(saved.pop("sizes"), abs=30)
    for one, other in zip(drawn.pop("cells"), saved.pop("cells"), strict=True):
        assert one == other
    assert drawn == saved


def set_input(calc, name, value):
    calc.office("book.NamedRanges.getByName(given[0]).ReferredCells.DataArray = ((given[1],),)", [name, value])


def test_every_style_is_drawn_as_it_is_saved(calc, workbook, tmp_path):
    page = Page("Load", [20.0] * 4, "2E7D5B", heights={3: 31}, landscape=True, print_area="A1:C9", breaks=[5])
    for row, style in enumerate(STYLES, 3):
        page.put(row, 1, ["=A1", 1234.567, Formula(f"IF(B{row}>1,2*B{row},0)", 2469.134)], style, "#,##0.0")
    (tmp_path / "saved.xlsx").write_bytes(pages_content([page]))
    calc.open(tmp_path / "saved.xlsx")
    saved = calc.office(LOOKS, "Load")
    calc.open(workbook.path)
    calc.host.draw_pages([page], None)
    assert calc.host.grid("Load")[2] == ["=A1", 1234.567, 2469.134]
    assert_alike(calc.office(LOOKS, "Load"), saved)


def test_a_later_run_looks_and_prints_as_the_saved_results_do(calc, workbook, tmp_path):
    titles = ("Results", "Dispatch")
    calc.open(storage_xl.run(workbook.path, fuel_price=0.2).save(tmp_path / "saved.xlsx"))
    saved, charted = {title: calc.office(LOOKS, title) for title in titles}, calc.office(CHARTED, "Results")
    calc.open(workbook.path)
    calc.press("run")
    # The charts now point two rows lower, where the next run puts other things.
    calc.office("book.Sheets.getByName('Results').Rows.insertByIndex(2, 2)")
    calc.press("run")
    set_input(calc, "fuel_price", 0.2)
    calc.press("run")
    assert calc.said() == [] and calc.office(CHARTED, "Results") == charted
    assert calc.office.save(tmp_path / "printed.pdf", "calc_pdf_Export").stat().st_size > 0
    for title in titles:
        assert_alike(calc.office(LOOKS, title), saved[title])


KEEPING = {
    "renamed": "book.Sheets.getByName('Results').Name = 'Kept'",
    "copied": "book.Sheets.copyByName('Results', 'Kept', 0)",
}


@pytest.mark.parametrize(("how", "made_by"), [("renamed", "run"), ("copied", "run"), ("renamed", "release")])
def test_a_kept_result_stays_whole(calc, workbook, tmp_path, how, made_by):
    if made_by == "release":
        calc.open(Path(shutil.copy(RELEASED / "offgrid.xlsx", tmp_path)))
    else:
        calc.open(workbook.path)
        calc.press("run")
    cells, charted = calc.host.grid("Results"), calc.office(CHARTED, "Results")
    calc.office(KEEPING[how])
    set_input(calc, "load_scale", 3)
    calc.press("run")
    assert calc.said() == [] and charted and calc.office(CHARTED, "Results") != charted
    assert (calc.host.grid("Kept"), calc.office(CHARTED, "Kept")) == (cells, charted)


def figure(calc, label, sheet="Finance"):
    return next(row[1] for row in calc.host.grid(sheet) if row[0] == label)


@pytest.mark.parametrize("name_left_behind", [False, True])
def test_finance_follows_the_users_own_inputs_at_once(calc, workbook, name_left_behind):
    terms = {"sale_price": 0.9, "loan_share": 0.6}
    wanted = storage_xl.run(workbook.path, **terms).summary
    calc.open(workbook.path)
    if name_left_behind:
        calc.host.define("sale_price", "Inputs!$H$1")
    calc.rename("Inputs", "My inputs")
    calc.press("run")
    for name, value in terms.items():
        calc.type("My inputs", workbook.cell(name).coordinate, value)
    shown = [figure(calc, label) for label in ("Project IRR", "Equity IRR", "Least debt-service cover (DSCR)")]
    assert shown == pytest.approx([wanted["project_irr"], wanted["equity_irr"], wanted["least_dscr"]], rel=1e-6)


def test_a_users_own_finance_sheet_is_left_alone(calc, workbook):
    workbook.book.create_sheet("finance")["A1"] = "mine"
    calc.open(workbook.save())
    for _ in range(2):
        calc.press("run")
    assert calc.said() == [] and calc.host.grid("finance") == [["mine"]]
    assert figure(calc, "Break-even price", "Finance (storage_xl)") > 0
