"""The Finance sheet in a real Calc: its formulas give what Python gives, whatever price or term is typed."""

import shutil
from copy import deepcopy
from pathlib import Path

import pytest

import storage_xl
from storage_xl.workbook.finance_page import LONG_GRACE, NEWLY_USED, SIZES_MAY_DIFFER, UNUSABLE
from storage_xl.workbook.live_inputs import MEND
from storage_xl.workbook.reading import read_draft
from storage_xl.workbook.staleness import CURRENT, PLANT_CURRENT
from tests.hosts.excel.driver import excel_on
from tests.hosts.test_live_sheets import evaluated, type_in
from tests.support import PARTS, SUNNY_DAY, Editable, offgrid
from tests.workbook.finance_cases import LOAN, PLANTS, assert_shows, cached_rows

CHANGES = [
    {"sale_price": 0.22, "battery_price": 500, "fuel_price": 2, "pv_installation": 100, "generator_running_om": 0.03},
    {"inflation_rate": 0.05, "discount_rate": 0.12, "incentive_lump_sum": 20_000, "fuel_escalation": -0.01},
    {"loan_years": 100, "loan_rate": 0, "battery_replacement_price": 111, "tax_rate": 0.4, "depreciation_years": 3},
    {"loan_years": None, "loan_share": 1, "battery_replacement_price": None, "grid_price": 0.4},
    {"loan_years": 0, "loan_share": 0.999, "sale_price": 5, "inflation_rate": 0.15},
    {"sale_price": None, "loan_share": None},
    {"sale_price": 0.06, "discount_rate": 0, "inflation_rate": 0},
    {"incentive_lump_sum": 1e6, "loan_share": 0.5},
]


def finance_rows(office, title="Finance"):
    """An error comes as None."""
    return office("result = cell(given, 'A1:L4000').DataArray", title)


def notices(office):
    return [row[0] for row in office("result = cell('Finance', 'A3:A4').DataArray") if row[0]]


@pytest.mark.parametrize(
    "name", ["taxed", "every price", "worn out within a year", "customers and owned", "a grid", "one year"]
)
def test_calc_recalculates_finance_to_python_s_values_whatever_is_typed(name, office, tmp_path):
    given = PLANTS[name]
    results = offgrid(**given)
    office.open(results.save(tmp_path / "out.xlsx"))
    office("book.calculateAll()")
    for number, (saved, found) in enumerate(zip(cached_rows(results), finance_rows(office), strict=False), 1):
        wanted = [pytest.approx(cell, rel=1e-7, abs=1e-5) if isinstance(cell, float) else cell or "" for cell in saved]
        assert list(found[: len(wanted)]) == wanted, number
    for change in CHANGES if name in ("taxed", "a grid") else CHANGES[:2]:
        change = {key: value for key, value in change.items() if key in results._results.finance.live_inputs}
        given = given | change
        type_in(office, **change)
        assert_shows(finance_rows(office), offgrid(**given))
    assert all(evaluated(office, PLANT_CURRENT))


def test_calc_too_finds_that_several_rates_fit(office, tmp_path):
    # The owner keeps all of the first year's cash, and repays the whole loan in the second.
    loan = {"loan_share": 0.96, "loan_rate": 0, "loan_grace_years": 1}
    no_salvage = {f"{part}_replacement_price": 0 for part in PARTS}
    results = offgrid(**PLANTS["plain"] | loan | no_salvage, project_years=2, sale_price=0.6)
    assert results.summary["equity_irr"].startswith("several rates")
    office.open(results.save(tmp_path / "out.xlsx"))
    office("book.calculateAll()")
    assert_shows(finance_rows(office), results)


def test_after_run_in_an_open_workbook_the_costs_are_live_and_follow_the_preset(calc, office, tmp_path):
    given = PLANTS["plain"] | {"sale_price": 0.3, "battery_preset": "lead_acid"}
    office.open(storage_xl.new("offgrid", tmp_path / "new.xlsx", **SUNNY_DAY | given))
    type_in(office, battery_price=333)
    calc.press("run")
    assert not calc.said() and not notices(office)
    type_in(office, **LOAN)
    assert notices(office) == [NEWLY_USED] and all(evaluated(office, CURRENT, PLANT_CURRENT))
    type_in(office, battery_price="preset")
    results, keys = offgrid(**given | LOAN), ("capital_cost", "net_present_cost", "cost_of_energy")
    assert_shows(finance_rows(office), results)
    assert evaluated(office, *(f"live_{key}" for key in keys)) == pytest.approx([results.summary[key] for key in keys])
    assert notices(office) == [SIZES_MAY_DIFFER]


def test_after_run_in_a_workbook_of_format_1_the_missing_terms_are_typed_on_finance(calc, office, tmp_path):
    old = Editable(shutil.copy(Path(__file__).parents[1] / "frozen/format_1/offgrid.xlsx", tmp_path / "old.xlsx"))
    old.book.create_sheet("Finance")["A1"] = "My own"
    office.open(old.save())
    calc.press("run")
    title = "Finance (storage_xl)"
    row = next(number for number, cells in enumerate(finance_rows(office, title), 1) if cells[0] == "Sale price")
    calc.type(title, f"B{row}", 0.9)
    assert_shows(finance_rows(office, title), storage_xl.run(old.path, sale_price=0.9))
    assert not calc.said() and finance_rows(office)[0][0] == "My own"


def test_an_input_that_run_would_refuse_gives_words_and_no_error(office, tmp_path):
    good = LOAN | {"fuel_price": 1.2, "loan_grace_years": 0}
    office.open(offgrid(**PLANTS["plain"] | good).save(tmp_path / "out.xlsx"))
    slips = {"loan_share": 70, "sale_price": "dear", "loan_years": 7.5, "loan_rate": "=1/0", "fuel_price": None}
    for name, bad in (slips | {"loan_grace_years": 8}).items():
        type_in(office, **good | {name: bad})
        rows = finance_rows(office)
        shown = {row[0]: row[1] for row in reversed(rows)}
        assert {shown[label] for label in ("Project IRR", "Break-even price", "Net present cost (NPC)")} == {MEND}
        assert notices(office)[0] == (UNUSABLE if name in slips else LONG_GRACE)
        assert sum(cell is None for row in rows for cell in row) == (bad == "=1/0")


def test_excel_s_adapter_enters_the_links_and_names_the_live_costs(tmp_path):
    with excel_on("windows") as excel:
        excel.open(storage_xl.new("offgrid", tmp_path / "new.xlsx", **SUNNY_DAY | PLANTS["plain"]))
        excel.press("run")
        host = excel.host
        row = next(number for number, cells in enumerate(host.grid("Finance"), 1) if cells[0] == "Fuel price")
        assert not excel.said() and host.formula("Finance", f"B{row}") == '=IF(fuel_price="","",fuel_price)'
        for key in ("capital_cost", "net_present_cost", "cost_of_energy"):
            sheet, cell = host.names()[f"live_{key}"].replace("$", "").split("!")
            assert "Finance" in sheet and host.formula("Finance", cell).startswith("=IF(")


def test_the_price_cells_of_tables_are_followed(office, tmp_path):
    given = deepcopy(PLANTS["tables"] | PLANTS["customers"])
    path = offgrid(**given).save(tmp_path / "out.xlsx")
    places = read_draft(path).places
    office.open(path)
    typed = {("customers", 0, "price"): 0.7, ("customers", 1, "price"): None, ("customers", 0, "connection_fee"): 45}
    prices = {("customers", 0, "grant"): 0, ("pv_arrays", 0, "price"): 2000, ("pv_arrays", 1, "price"): None}
    prices |= {("stores", 0, "price"): None, ("stores", 1, "om_share"): 0.05, ("other_sources", 0, "fixed_om"): 10}
    for changes, results_stay in ((typed, True), (prices, False)):
        for (table, row, column), value in changes.items():
            given[table][row][column] = value
            office(
                "cell(*given[0]).Formula = given[1]", [places[table, row, column], "" if value is None else str(value)]
            )
        assert_shows(finance_rows(office), offgrid(**given))
        assert [bool(each) for each in evaluated(office, CURRENT, PLANT_CURRENT)] == [results_stay, True]
