"""What the report says, and what it leaves out."""

import json
import re
from collections import Counter
from functools import cache
from pathlib import Path

import pytest

import storage_xl
from storage_xl import studies
from storage_xl.declare.checking import Draft, check
from storage_xl.report import assumptions
from storage_xl.report.document import report_blocks
from storage_xl.report.front import unsaid
from storage_xl.report.outline import APPENDIX_OF_SECTION
from storage_xl.report.wording import Wording
from tests.report.test_pdf import Pdf

OFFGRID = studies.get_study("offgrid")
SUN = [0] * 7 + [0.6] * 10 + [0] * 7
RUNS = {
    "lender": {
        "example": "clinic",
        "project_years": 30,
        "sale_price": 0.6,
        "loan_share": 0.7,
        "discount_rate": 0.08,
        "hub_height_m": 41.5,
        "battery_initial_soc": 1,
        "scenarios": [{"name": "Dear", "fuel_price": 2, "dispatch": "cycle_charging", "keep_plant": True}],
        "sensitivity": {"pv_price": [911, 1733]},
    },
    "mix": {"example": "today", "sweeps": False, "generation_kw": [7 * kw for kw in SUN] * 7, "load_kw": [1] * 24},
    "firming": {},
    "regions": {},
}
MONTHS = [{"month": month, "ghi_kwh_m2_day": 5, "temp_air": 24} for month in range(1, 13)]
LAMP = [{"name": "Lamp", "watts": 100, "from_hour": 18.5, "to_hour": 23}]


@cache
def run(name):
    return storage_xl.run(name if name in studies.NAMES else "offgrid", **RUNS[name])


def blocks_of(results):
    return report_blocks(results._study, results._inputs, results._results).items


def text_of(results):
    return json.dumps(blocks_of(results), ensure_ascii=False)


def table_under(blocks, heading):
    start = next(n for n, each in enumerate(blocks) if each["kind"] == "heading" and each["text"].startswith(heading))
    table = next(each for each in blocks[start:] if each["kind"] == "table")
    return [[cell["text"] for cell in row] for row in table["rows"]]


@pytest.mark.parametrize("name", RUNS)
def test_every_study_has_a_short_report_in_plain_words_and_then_appendices(name, tmp_path):
    results = run(name)
    pdf = Pdf(results.save(tmp_path / "report.pdf").read_bytes())
    pdf.assert_legible()
    pages = ["".join(each.get_text() for each in page) for page in pdf.pages]
    assert results._results.dashboard.headline.replace(" ", "") in pages[0].replace(" ", "")
    assert next(n for n, page in enumerate(pages) if "Appendices" in page) <= 3
    assert "_" not in pdf.text.replace("storage_xl", "") and "Data and assumptions" in pdf


@pytest.mark.parametrize("name", RUNS)
def test_no_sentence_or_chart_comes_twice(name):
    said = Counter()
    for block in blocks_of(run(name)):
        lines = [*block.get("lines", ()), block.get("text", "") if block["kind"] != "heading" else ""]
        said.update(each for line in lines for each in re.split(r"(?<=\.) ", line) if len(each) > 30)
        said.update(block["titles"].split("; ") if "titles" in block else ())
    assert said and max(said.values()) == 1


def test_a_lender_gets_every_year_and_the_cases_that_page_one_refers_to():
    results = run("lender")
    blocks = blocks_of(results)
    for heading in ("Cash flow", "Project cash flow", "The loan and"):
        assert [row[0] for row in table_under(blocks, heading)] == [str(year) for year in range(31)]
    assert [row[0] for row in table_under(blocks, "Scenarios")] == ["Main case", "Dear"]
    assert {"911", "1733"} <= {cell.replace(",", "") for row in table_under(blocks, "The cases") for cell in row}
    assert [each.get("text") for each in blocks].count("Scenarios") == 1
    letter = re.search(r"see Appendix (\w)", text_of(results))[1]
    assert f"Appendix {letter}: Other cases" in text_of(results)


def test_inputs_that_are_unused_or_off_do_not_appear():
    results = run("lender")
    text = text_of(results)
    assert any("hub_height_m" in warning for warning in results.warnings)
    assert not any(words in text for words in ("Hub height", "41.5 m", "Price of one panel", " once", "Seed"))
    assert "Pumped hydro" not in text_of(run("mix"))
    assert "$0.60 per kWh" in text and "8% a year" in text and "$1.20 per L" in text


def test_placeholders_are_named_once_unless_they_were_replaced():
    text = text_of(run("lender"))
    assert text.lower().count("placeholder") == 1
    named = re.search(r"own figures: ([^.]*)", text)[1]
    assert "fuel price" in named and "loan interest" in named
    assert "discount rate" not in named and "hub height" not in named
    assert re.search(r"with quotes: ([^.]*)", text)[1] == "solar PV, battery, inverter and generator"
    assert "the table “Storage technologies”" in text_of(run("mix"))


def test_a_source_is_credited_only_with_its_own_figures():
    def sources(**given):
        groups = assumptions.scalar_assumptions(OFFGRID, check(Draft(OFFGRID), {"example": "clinic", **given}))
        return {each.scalar.name: each.source for group in groups.values() for each in group}

    found = sources(pv_price=777, battery_min_soc=0.3)
    assert "OnSSET" in found["generator_price"] and "OnSSET" in found["battery_price"]
    assert found["pv_price"] == found["battery_min_soc"] == ""
    edited = [row | {"battery_price": 1} for row in check(Draft(OFFGRID), {"example": "clinic"})["battery_presets"]]
    assert sources(battery_presets=edited)["battery_price"] == ""


@pytest.mark.parametrize(
    ("study", "given", "data"),
    [
        ("offgrid", {"appliances": LAMP, "monthly_weather": MONTHS, "latitude": 0, "longitude": 30}, {}),
        ("offgrid", {"customers": [{"name": "Homes", "count": 9, "kwh_per_day": 1}]}, {"Weather": True}),
        ("offgrid", {"load_kw": [1] * 24, "pv_output_per_kw": SUN * 365}, {"Load": False, "PV output": False}),
        ("offgrid", {"load_kw": [1] * 24, "pv_max_size": 0}, {"Load": False}),
        ("firming", {"pv_kw": SUN}, {"PV": False}),
        ("firming", {"wind_kw": SUN, "demand_kw": [1, 2] * 12}, {"Wind": False, "Demand": False}),
        ("mix", {"generation_kw": [5 * kw for kw in SUN], "load_kw": [1] * 24}, {"Load": False, "Generation": False}),
        ("mix", {"levels_kwh": SUN * 7}, {"Levels": False}),
    ],
)
def test_the_data_listed_is_the_data_used_and_an_example_is_called_one(study, given, data):
    results = storage_xl.run(study, **given, **({"wind_max_size": 0} if study == "offgrid" else {}))
    listed = assumptions.data_used(results._study, results._inputs)
    assert {label: "example" in words for label, words in listed.items()} == data


def test_a_table_is_called_an_example_only_while_it_is_one():
    assert "Sources that may be built (a built-in example)" in text_of(run("regions"))
    blocks = blocks_of(storage_xl.run("offgrid", example="home", appliances=LAMP))
    assert table_under(blocks, "Load from appliances") == [["Lamp", "1", "100", "18:30", "23:00"]]
    assert "(a built-in example)" not in json.dumps(blocks)


@pytest.mark.parametrize("name", studies.NAMES)
def test_every_input_and_column_has_plain_words(name):
    study = studies.get_study(name)
    wording = Wording(study, check(Draft(study), {}))
    names = [*study.names, *(column.name for table in study.tables for column in table.columns)]
    assert "_" not in wording.plain(f"Give {' or '.join(names)}.")


@pytest.mark.parametrize(
    ("line", "plain"),
    [
        ("load_kw is repeated. Check load_kw.", "The load is repeated. Check the load."),
        ("Its price (converter_price) comes on top.", "Its price comes on top."),
        (
            "Set generator_sets, or use load_following.",
            "Set “Several sets run”, or use load following.",
        ),
        ("discount_rate is 0.9, which means 90%.", "“Discount rate” is 0.9, which means 90%."),
        ("“pv_price” is in load_kw.csv, by my_firm.", "“pv_price” is in load_kw.csv, by my_firm."),
    ],
)
def test_names_are_reworded_but_not_the_users_own(line, plain):
    assert Wording(OFFGRID, check(Draft(OFFGRID), {})).plain(line) == plain


@pytest.mark.parametrize(
    ("line", "left"),
    [
        ("Buy 10 kW of solar PV (20 × 0.5 kW).", ""),
        ("It serves all the load. Its renewable fraction is 83%, and it burns 9 L.", "It burns 9 L."),
        ("It pays back within 10 years.", "It pays back within 10 years."),
        (
            "Its renewable fraction is 83%. That is 4 points more.",
            "Its renewable fraction is 83%. That is 4 points more.",
        ),
    ],
)
def test_only_what_the_dashboard_says_is_dropped_from_the_answer(line, left):
    assert unsaid(line, "Buy 10 kW of solar PV: it serves all the load. Renewable fraction 83%") == left


def test_each_title_that_the_outline_knows_is_one_that_a_study_uses():
    source = "".join(path.read_text("utf-8") for path in Path(studies.__file__).parent.rglob("*.py"))
    assert [words for words in APPENDIX_OF_SECTION if f'"{words}' not in source] == []
