"""What a newcomer sees, presets, and workbooks of format 1."""

import shutil
from pathlib import Path

import openpyxl
import pytest

import storage_xl
from storage_xl import InputError, studies
from storage_xl.declare import Choice
from storage_xl.declare.checking import check
from storage_xl.series import read_grids
from storage_xl.workbook.format_1 import FORMAT_1_NAMES
from storage_xl.workbook.page import Check
from storage_xl.workbook.reading import read_draft
from storage_xl.workbook.validation import data_validation
from tests.support import SUNNY_DAY, Editable

FORMAT_1 = Path(__file__).parents[1] / "frozen/format_1"


def made(tmp_path, **inputs):
    return Editable(storage_xl.new("offgrid", tmp_path / "new.xlsx", **SUNNY_DAY | inputs))


def inputs_of(workbook, **keywords):
    return check(read_draft(workbook.save()), keywords)


def showing(workbook):
    sheet = workbook["Inputs"]
    return [cell.value for cell in sheet["F"][3:] if cell.value and not sheet.row_dimensions[cell.row].hidden]


def tabs(book):
    return [sheet.title for sheet in book if sheet.sheet_state == "visible"]


def previewed(path):
    """Each input's value and source, as a preview shows them."""
    return {row[5]: (row[1], row[4]) for row in read_grids(path, ["Inputs"])["Inputs"]}


@pytest.fixture
def old(tmp_path):
    return Editable(shutil.copy(FORMAT_1 / "offgrid.xlsx", tmp_path / "old.xlsx"))


def test_about_twenty_inputs_show_and_a_changed_one_is_never_folded_away(workbook, tmp_path):
    assert 15 <= len(showing(workbook)) <= 26 and "pv_price" in showing(workbook)
    opened = set(showing(made(tmp_path, pv_life_years=20))) - set(showing(workbook))
    assert "pv_life_years" in opened and "wind_life_years" not in opened


@pytest.mark.parametrize("study", studies.NAMES)
def test_start_links_to_every_sheet_and_every_drop_down_is_sound(study, tmp_path):
    book = openpyxl.load_workbook(
        storage_xl.new(study, tmp_path / "new.xlsx", **(SUNNY_DAY if study == "offgrid" else {}))
    )
    linked = {cell.hyperlink.location for row in book["Start"] for cell in row if cell.hyperlink}
    assert linked == {f"'{sheet}'!A1" for sheet in tabs(book)[1:]}
    declared = studies.get_study(study)
    for scalar in [*declared.scalars.values(), *(column for table in declared.tables for column in table.columns)]:
        if isinstance(scalar, Choice):
            listed = data_validation(Check(scalar, "B5")).formula1.strip('"')
            assert len(listed) <= 255 and tuple(map(scalar.check, listed.split(","))) == scalar.options


def test_a_sheet_shows_only_while_it_is_in_use(tmp_path):
    book = made(tmp_path, load_kw=None, appliances=[("Lamp", 1, 9)]).book
    assert tabs(book) == ["Start", "Inputs", "WindData", "SolarData", "Appliances", "Results"]
    start = [cell.value for cell in book["Start"]["A"]]
    assert set(book.sheetnames) - {"Start"} <= set(start) and "Show a sheet" in str(list(book["Start"].values))


def test_rows_that_cannot_count_are_folded_away_even_in_an_open_group(tmp_path):
    shown = showing(made(tmp_path, wind_max_size=0, load_growth=0.02))
    assert {"wind_max_size", "load_growth", "load_variation"} <= set(shown)
    assert not {"wind_price", "load_seed"} & set(shown)


def test_sensitivity_takes_words(tmp_path):
    book = made(tmp_path, sensitivity={"battery_preset": ["lead_acid", "vanadium_flow"]})
    assert [rule.type for rule in book["Sensitivity"].data_validations.dataValidation][1:] == [None] * 10
    assert inputs_of(book)["sensitivity"][0]["value_2"] == "vanadium_flow"


@pytest.mark.parametrize(
    ("kind", "typed", "price"), [("lead acid", None, 250), ("lead_acid", 350, 350), ("Lead-acid", " Preset", 250)]
)
def test_a_typed_value_always_wins_over_the_preset(kind, typed, price, workbook):
    workbook.cell("battery_preset").value = kind
    if typed is not None:
        workbook.cell("battery_price").value = typed
    inputs = inputs_of(workbook)
    assert (inputs["battery_price"], inputs["battery_life_years"]) == (price, 8)


def test_the_sheet_shows_what_is_in_use_and_where_it_came_from(tmp_path):
    book = made(tmp_path, battery_preset="lead_acid", battery_price=350)
    shown = previewed(book.path)
    assert shown["battery_preset"][0].lower().replace("-", " ") == "lead acid"
    assert shown["battery_price"][0] == 350 and shown["battery_price"][1].startswith("Typed")
    assert shown["battery_life_years"] == (8, "From the sheet Batteries")
    other = check(read_draft(book.path), {"battery_preset": "vanadium_flow"})
    assert (other["battery_price"], other["battery_life_years"]) == (350, 20)


def test_a_formula_of_the_users_own_is_not_taken_for_ours(workbook):
    workbook.cell("battery_price").value = "=preset_battery_price*1.1"
    with pytest.raises(InputError, match=r"battery_price.*no spreadsheet has calculated"):
        inputs_of(workbook)


@pytest.mark.parametrize("study", studies.NAMES)
def test_format_1_is_listed_as_it_was_and_opens_with_no_warning(study):
    draft = read_draft(FORMAT_1 / f"{study}.xlsx")
    held = {key if isinstance(key, str) else f"{key[0]}.{key[2]}" for key in draft.places}
    assert held <= FORMAT_1_NAMES[study] and {name for name in FORMAT_1_NAMES[study] if "." not in name} <= held
    assert not draft.warnings and not draft.faults


def test_in_format_1_a_default_is_not_typed_and_saving_makes_the_newest_of_it(old, tmp_path):
    for name, value in {"battery_preset": "lead_acid", "battery_price": 350, "battery_life_years": 14}.items():
        old.cell(name).value = value
    results = old.run()
    migrated = results.save(tmp_path / "migrated.xlsx")
    shown = previewed(migrated)
    assert [shown[name][0] for name in ("battery_price", "battery_life_years", "storage_xl_format")] == [250, 14, 3]
    assert storage_xl.run(migrated).summary == results.summary


def test_in_format_1_a_sheet_with_a_newer_tables_title_is_the_users_own(old):
    old.book.create_sheet("Designs").append(["name", "my remarks"])
    inputs = inputs_of(old)
    assert inputs["designs"] == [] and not inputs.warnings
    old["Designs"]["B1"] = "pv_kw"
    assert "Designs was not read" in inputs_of(old).warnings[0]


def test_a_newer_input_that_was_deleted_is_missed_and_one_that_was_never_there_is_not(workbook):
    cell = workbook.cell("reserve_load")
    cell.value = cell.offset(column=4).value = None
    del workbook.book["Designs"]
    draft = read_draft(workbook.save())
    assert "no row for reserve_load" in draft.warnings[0] and "Designs is missing" in draft.faults["designs"].message
    del workbook.book.defined_names["reserve_load"], workbook.book.defined_names["storage_xl_sheet_Designs"]
    draft = read_draft(workbook.save())
    assert not draft.warnings and not draft.faults and check(draft, {})["reserve_load"] == 0
