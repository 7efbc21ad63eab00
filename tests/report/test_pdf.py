"""The PDF, read back by a library that had no part in writing it."""

import errno
import io
import re
import subprocess
import sys

import matplotlib
import openpyxl
import pytest
from pdfminer.converter import PDFPageAggregator
from pdfminer.layout import LTChar, LTFigure
from pdfminer.pdfinterp import PDFPageInterpreter, PDFResourceManager
from pdfminer.pdfpage import PDFPage
from PIL import Image

import storage_xl
from storage_xl import InputError, report
from storage_xl.declare import Group, Inputs, Number, Study, Table, Text
from storage_xl.report.plots import as_pdf_pages
from storage_xl.results import Box, Bus, Chart, Column, Dashboard, Results, Section, Tile
from tests.report.samples import CURE, QUOTE, sample

RATE = Number("rate", "Discount rate", 0.06, unit="fraction a year")
SPARE = Number("spare", "Hub height", 30, unit="m")
LIMIT = Number("limit", "Largest battery", None, blank="no limit")
ROWS = Table("rows", "Appliances", "Appliances", "", (Text("name", "Appliance"), Number("watts", "Power", unit="W")))
STUDY = Study("made_up", "Made up", "", (), (Group("Money", (RATE, SPARE, LIMIT)),), Results, tables=(ROWS,))


def content(results, study=STUDY, **values):
    values = {"rate": 0.0725, "spare": 30, "limit": None, "rows": [{"name": "Fridge", "watts": 12345.5}], **values}
    return report.pdf_content(study, Inputs(values, unused={"spare"}), results)


def characters_in(layout):
    for each in layout:
        if isinstance(each, LTFigure):
            yield from characters_in(each)
        elif isinstance(each, LTChar) and each.get_text().strip("\u200b"):
            yield each


class Pdf:
    """Each page's characters, in the order drawn."""

    def __init__(self, data):
        resources = PDFResourceManager()
        device = PDFPageAggregator(resources)
        self.pages = []
        for page in PDFPage.get_pages(io.BytesIO(data)):
            PDFPageInterpreter(resources, device).process_page(page)
            self.pages.append(list(characters_in(device.get_result())))
        self.characters = [each for page in self.pages for each in page]
        self.text = "".join(each.get_text() for each in self.characters).replace(" ", "")

    def __contains__(self, words):
        return words.replace(" ", "") in self.text

    def colour_of(self, words):
        letters = [each for each in self.characters if each.get_text() != " " for _ in each.get_text()]
        return letters[self.text.index(words.replace(" ", ""))].graphicstate.ncolor

    def assert_legible(self):
        # A turned character's size is its width.
        assert min(each.height if each.upright else each.width for each in self.characters) > 8.99
        assert all(each.x0 > 30 and each.x1 < 566 and each.y0 > 20 and each.y1 < 812 for each in self.characters)


def is_red(colour):
    return colour[0] > 0.6 and max(colour[1:]) < 0.2


def test_the_front_names_the_job_and_a_failure_is_red():
    names = {"project_name": r"Clinic $\frac{1 and $2", "client": "Żółć\x00 Ltd", "site": "7° S"}
    pdf = Pdf(content(sample(meets_limits=False, warnings=["Too little data."], **names)))
    pdf.assert_legible()
    for words in (names["project_name"], "Żółć Ltd", "7° S", "Too little data.", CURE, "12,000,002"):
        assert words in pdf
    assert is_red(pdf.colour_of("Buy 10 kW for $5 or $6.")) and is_red(pdf.colour_of(QUOTE))
    assert is_red(pdf.colour_of("1,000,001")) and not is_red(pdf.colour_of("1,000,002"))
    assert not is_red(Pdf(content(Results("Title", ["Buy it."]))).colour_of("Buy it."))


def on_page(pdf, number):
    return "".join(each.get_text() for each in pdf.pages[number - 1]).replace(" ", "")


def test_page_one_has_the_author_the_tiles_and_the_diagram_and_every_page_the_revision():
    results = sample(summary={"cost": 1234.0})
    boxes = [Box("Hydrogen", "41.9 GW, 1,986 GWh", "009E73", "both")] * 5
    results.dashboard = Dashboard("Buy it.", [Tile("cost", "Cost"), Tile("absent", "Payback")], [Bus("DC bus", boxes)])
    pdf = Pdf(content(results, author="Acme Ltd", revision="B2"))
    pdf.assert_legible()
    assert all(words in on_page(pdf, 1) for words in ("PreparedbyAcmeLtd", "Signature", "1,234", "DCbus", "Hydrogen"))
    assert all("RevisionB2" in on_page(pdf, n + 1) for n in range(len(pdf.pages))) and "Payback" not in pdf
    plain = Pdf(content(Results("Title")))
    assert not any(words in plain for words in ("Prepared", "Signature", "Revision"))


def test_a_users_text_is_never_read_as_markup():
    name = "#read(\"/x\") *a* _b_ <c> @d [e] // f -- 'g'"
    assert name in Pdf(content(Results("Title", [name], project_name=name)))


def test_nothing_is_cut_however_much_there_is():
    many = [f"Sentence {n} " + "is long " * 40 for n in range(20)]
    results = Results("Title", warnings=many, project_name="W" * 120, client="W" * 120)
    years = {"year": Column("Year", list(range(101)), "0")}
    years |= {f"c{n}": Column(f"Cost {n}", [10**9 * (n + 1) + year for year in range(101)]) for n in range(8)}
    results.add_section(Section("Cash flow", table=results.add_table("cash_flow", years)), "Years")
    cases = results.add_table("cases", {"case": Column("Case", [f"Case {n}." for n in range(300)])})
    results.add_section(Section("The cases", table=cases), "Cases")
    pdf = Pdf(content(results))
    pdf.assert_legible()
    assert len(pdf.pages) > 10 and all(f"Sentence {n} is" in pdf for n in range(20))
    assert all(f"{amount:,}" in pdf for column in list(years.values())[1:] for amount in column.values)
    assert all(f"Case {n}." in pdf for n in range(300))


@pytest.mark.parametrize(("name", "mode"), [("logo.png", "P"), ("ロゴ.jpg", "CMYK")])
def test_a_logo_is_found_beside_the_report_and_keeps_its_shape(name, mode, tmp_path):
    Image.new(mode, (3000, 300)).save(tmp_path / name)
    data = storage_xl.run("firming", logo=f'"{name}"').save(tmp_path / "report.pdf").read_bytes()
    assert re.search(rb"/Width 1500\s*/Height 150\b", data)


@pytest.mark.parametrize(
    ("held", "cause"),
    [(None, "no such file"), (b"", "not a picture"), (b"<svg/>", "not a picture"), ("half", "not a picture")],
)
def test_a_bad_logo_is_one_error_and_stops_only_the_report(held, cause, tmp_path):
    logo = tmp_path / "logo.png"
    if held == "half":
        Image.effect_noise((64, 64), 50).save(logo)
        held = logo.read_bytes()[:500]
    if held is not None:
        logo.write_bytes(held)
    results = storage_xl.run("firming", logo=logo)
    with pytest.raises(InputError, match=cause) as raised:
        results.save(tmp_path / "report.pdf")
    assert len(raised.value.problems) == 1 and not (tmp_path / "report.pdf").exists()


def test_a_missing_logo_is_told_with_its_cell(tmp_path):
    book = storage_xl.new("firming", tmp_path / "book.xlsx", logo="gone.png")
    with pytest.raises(InputError) as raised:
        storage_xl.run(book).save(tmp_path / "report.pdf")
    (problem,) = raised.value.problems
    assert openpyxl.load_workbook(book)[problem.sheet][problem.cell].value == "gone.png"


@pytest.mark.parametrize("name", ["卫生部", "ጤና ሚኒስቴር", "กระทรวงสาธารณสุข", "स्वास्थ्य मंत्रालय", "صحة"])
def test_names_in_other_scripts_get_real_glyphs_and_stay_text(name, caplog):
    pytest.importorskip("noto_cjk_sans_jp_regular", reason="needs the fonts extra")
    data = content(Results("Title", project_name=name))
    pdf = Pdf(data)
    assert b"LastResort" not in data and "Boxes" not in pdf and not caplog.records
    # Where letters merge or change places, the file gives their text beside the glyphs.
    actual = re.findall(rb"/ActualText\s*<FEFF(\w+)>", page_streams(data))
    text = pdf.text + "".join(bytes.fromhex(each.decode()).decode("utf-16-be") for each in actual)
    assert set(name.replace(" ", "")) <= set(text)


def test_a_chart_does_not_pass_off_postscript_outlines_as_truetype():
    pytest.importorskip("noto_cjk_sans_jp_regular", reason="needs the fonts extra")
    results = Results("Title")
    table = results.add_table("t", {"x": Column("x", ["卫生部"]), "y": Column("y", [1.0])})
    data, lacking = as_pdf_pages([[Chart("Chart", "bar", table, "x", ["y"])]], 500, results)
    assert not lacking and (b"/FontFile2" not in data) == (b"CJK" in data)


def page_streams(data):
    pages = PDFPage.get_pages(io.BytesIO(data))
    return b"".join(stream.get_data() for page in pages for stream in page.contents)


def test_a_character_that_no_font_has_is_owned_up_to():
    assert "Boxes stand for U+10FFF0" in Pdf(content(Results("Title", client="A \U0010fff0 B")))


def test_the_users_matplotlib_settings_are_neither_used_nor_changed():
    with matplotlib.rc_context({"text.usetex": True, "font.size": 4, "savefig.bbox": "tight", "pdf.fonttype": 3}):
        before = dict(matplotlib.rcParams.copy())
        Pdf(content(sample())).assert_legible()
        assert dict(matplotlib.rcParams.copy()) == before


def test_only_an_untouched_report_is_replaced(tmp_path, monkeypatch):
    def save(path):
        return report.save_report(path, STUDY, Inputs({}), Results("Title"))

    path = save(save(tmp_path / "report.PDF"))
    before = path.read_bytes()

    def fail(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch, pytest.raises(InputError, match="nothing was changed"):
        patch.setattr("os.fsync", fail)
        save(path)
    assert list(tmp_path.iterdir()) == [path] and path.read_bytes() == before
    for theirs in (before + b"% signed\n", b"%PDF-1.4 my own", b""):
        path.write_bytes(theirs)
        with pytest.raises(InputError, match="already exists"):
            save(path)
        assert path.read_bytes() == theirs
    with pytest.raises(InputError, match="does not exist"):
        save(tmp_path / "nowhere" / "report.pdf")


def test_another_ending_is_told_of_both(tmp_path):
    with pytest.raises(InputError, match=r"\.xlsx for a workbook, or in \.pdf"):
        storage_xl.run("firming").save(tmp_path / "report.docx")


def test_matplotlib_is_loaded_only_to_draw_and_pyplot_never(tmp_path):
    code = f"""
import sys, storage_xl
results = storage_xl.run("regions")
results.save({str(tmp_path / "a.xlsx")!r}), results._repr_html_()
assert "matplotlib" not in sys.modules and "typst" not in sys.modules
results.plot("Residual load").savefig({str(tmp_path / "a.png")!r})
assert "matplotlib.pyplot" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", code], check=True)


def test_a_failed_quotes_line_is_red_in_an_answer_that_passes():
    pdf = Pdf(content(Results("Title", ["Buy it.", "The quote fails."], failed_lines=["The quote fails."])))
    assert is_red(pdf.colour_of("The quote fails.")) and not is_red(pdf.colour_of("Buy it."))
