"""The workbook's own formulas in a real Calc: presets and the out-of-date stamp. And the workbook as .ods."""

import numpy as np
import pytest

import storage_xl
from storage_xl import InputError, studies
from storage_xl.declare.checking import Draft, check
from storage_xl.workbook.book import save_book
from storage_xl.workbook.reading import read_draft
from storage_xl.workbook.staleness import CURRENT, PLANT_CURRENT
from tests.support import SUNNY_DAY, offgrid

STUDY = studies.get_study("offgrid")
LOAN = {"sale_price": 0.3, "loan_share": 0.6, "loan_rate": 0.09, "loan_years": 8}


def type_in(office, **values):
    office(
        "for name, value in given.items():\n"
        "    target = book.NamedRanges.getByName(name).ReferredCells.getCellByPosition(0, 0)\n"
        "    setattr(target, 'Formula' if isinstance(value, str) else 'Value', value)",
        {name: "" if value is None else value for name, value in values.items()},
    )


def evaluated(office, *formulas):
    return office(
        "result = []\n"
        "for formula in given:\n"
        "    cell('Start', 'Z1').Formula = '=' + formula\n"
        "    result += cell('Start', 'Z1').DataArray[0]\n"
        "cell('Start', 'Z1').Formula = ''",
        formulas,
    )


def solved(**keywords):
    inputs = check(Draft(STUDY), SUNNY_DAY | LOAN | keywords)
    return inputs, studies.solve(STUDY, inputs)


def test_each_sheet_is_out_of_date_only_when_it_is(office, tmp_path):
    def current():
        return [bool(token) for token in evaluated(office, CURRENT, PLANT_CURRENT)]

    office.open(offgrid().save(tmp_path / "out.xlsx"))
    office("book.calculateAll()")
    type_in(office, **LOAN)
    assert current() == [True, True]
    type_in(office, incentive_lump_sum=500)
    assert current() == [False, True]
    type_in(office, incentive_lump_sum=0, battery_price=351)
    assert current() == [False, True]
    type_in(office, battery_price=350, project_years=24)
    assert current() == [False, False]
    type_in(office, project_years=25)
    assert current() == [True, True]
    office("cell('Sensitivity', 'A9:B9').DataArray = (('dispatch', 'best'),)")
    assert current() == [False, False]


def test_a_change_far_down_years_of_data_is_noticed(office, tmp_path):
    load = np.round(np.random.default_rng(0).uniform(2, 6, 3 * 8760), 3)
    inputs, results = solved()
    inputs.values["load_kw"] = check(Draft(STUDY), SUNNY_DAY | {"load_kw": load})["load_kw"]
    office.open(save_book(tmp_path / "out.xlsx", STUDY, inputs, results))
    assert evaluated(office, CURRENT) != [""]
    office("cell('Load', 'A26000').Value += 0.001")
    assert evaluated(office, CURRENT) == [""]


def test_inputs_follow_the_kind_of_battery_until_they_are_typed(office, tmp_path):
    office.open(storage_xl.new("offgrid", tmp_path / "new.xlsx", **SUNNY_DAY))
    names, kinds = STUDY.preset.inputs, STUDY.scalars["battery_preset"]
    for kind in kinds.options:
        wanted = check(Draft(STUDY), SUNNY_DAY | {"battery_preset": kind})
        for spelling in (kind, kinds.shown(kind)):
            type_in(office, battery_preset=spelling)
            assert evaluated(office, *names) == ["" if wanted[name] is None else wanted[name] for name in names]
    type_in(office, battery_preset="lead_acid", battery_price=250, battery_life_years="preset")
    type_in(office, battery_life_cycles="=2*preset_battery_life_cycles")
    origins = evaluated(office, *(f"OFFSET({name};0;3)" for name in names[:4]))
    assert [text[:9] for text in origins] == ["Typed. To", "In use: 8", "Typed. To", "From the "]
    for suffix, kind in (("xlsx", "Calc MS Excel 2007 XML"), ("ods", "calc8")):
        draft = read_draft(office.save(tmp_path / f"saved.{suffix}", kind))
        typed = {name: draft.values[name] for name in names if name in draft.values}
        assert typed == {"battery_price": 250, "battery_life_cycles": 2000}


@pytest.mark.parametrize("study", ["offgrid", "regions"])
def test_a_workbook_saved_as_ods_holds_the_same_inputs(study, office, tmp_path):
    path = storage_xl.new(study, tmp_path / "new.xlsx", **(SUNNY_DAY if study == "offgrid" else {}))
    office.open(path)
    office("book.Sheets.getByName('Inputs').Name = \"Jo's inputs & prices\"")
    summary = storage_xl.run(office.save(tmp_path / "saved.ods", "calc8")).summary
    for key, value in storage_xl.run(path).summary.items():
        assert summary[key] == (value if isinstance(value, str) else pytest.approx(value, rel=1e-6, abs=1e-9)), key


def test_in_an_ods_a_renamed_sheet_and_a_time_are_read_and_an_error_is_placed(office, tmp_path):
    given = SUNNY_DAY | {"load_kw": None, "appliances": [("Pump", 1, 900, 18, 24)]}
    office.open(storage_xl.new("offgrid", tmp_path / "new.xlsx", **given))
    start = read_draft(tmp_path / "new.xlsx").places["appliances", 0, "from_hour"].cell
    office(
        "from com.sun.star.util.NumberFormat import TIME\n"
        "cell('Appliances', given).NumberFormat = book.NumberFormats.getStandardFormat(TIME, book.CharLocale)\n"
        "cell('Appliances', given).Value = 0.25\n"
        "book.Sheets.getByName('Appliances').Name = 'Our devices'",
        start,
    )
    draft = read_draft(office.save(tmp_path / "saved.ods", "calc8"))
    assert check(draft, {})["appliances"][0]["from_hour"] == 6
    type_in(office, latitude="=1/0")
    with pytest.raises(InputError, match=r"Inputs!B\d+ \(latitude\).*#DIV/0!"):
        storage_xl.run(office.save(tmp_path / "saved.ods", "calc8"))
