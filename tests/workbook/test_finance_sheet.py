"""Finance in the summary and on its sheet. tests/hosts/test_live_finance.py has Calc recalculate it."""

import json
import re

import numpy as np
import openpyxl
import pytest

import storage_xl
from storage_xl import InputError
from storage_xl.series import read_grids
from tests.support import SUN, fixed, offgrid
from tests.workbook.finance_cases import LOAN, PLANTS, assert_shows, cached_rows

# Nothing wears out but on a year's last day.
WHOLE_LIVES = fixed(pv=25, battery=100) | {"battery_life_cycles": None, "battery_life_years": 10}


@pytest.mark.parametrize(
    "more",
    [
        {},
        LOAN | {"inflation_rate": 0.04, "discount_rate": 0.11, "incentive_lump_sum": 9000},
        {"fixed_capital_cost": 5000, "fixed_yearly_cost": 700, "pv_incentive": 0.02, "pv_incentive_years": 5},
        {"grid_import_kw": 10, "grid_price": 0.3, "grid_fixed_per_month": 20, "grid_connection_cost": 900},
        {"load_growth": 0.02, "max_unmet_fraction": 0.6, "battery_replacement_price": 200},
    ],
)
def test_the_break_even_price_is_the_cost_of_energy(more):
    summary = offgrid(**WHOLE_LIVES | more).summary
    assert summary["break_even_price"] == pytest.approx(summary["cost_of_energy"], rel=1e-9)


def test_a_replacement_in_mid_year_parts_them():
    results = offgrid(**WHOLE_LIVES | {"battery_life_years": 9.5})
    served_kwh = results.summary["served_kwh"] * (1 - 1.06**-25) / 0.06
    early = 100 * 350 * (1.06**-9.5 - 1.06**-10)
    assert results.summary["cost_of_energy"] - results.summary["break_even_price"] == pytest.approx(early / served_kwh)


def test_with_a_grid_the_npv_is_what_the_bill_saved_is_worth_beyond_the_plant():
    summary = offgrid(**WHOLE_LIVES, grid_import_kw=10, grid_price=0.3).summary
    grid_alone = 0.3 * summary["load_kwh"] * (1 - 1.06**-25) / 0.06
    assert summary["project_npv"] == pytest.approx(grid_alone - summary["net_present_cost"])


def test_with_no_price_and_no_loan_the_summary_has_words_and_finance_moves_nothing_else():
    plain, financed = offgrid(), offgrid(**LOAN)
    assert (plain.summary["project_irr"], plain.summary["least_dscr"]) == ("none: it never pays back", "no loan")
    moved = {key for key, value in plain.summary.items() if financed.summary[key] != value}
    assert {"project_irr", "equity_irr", "least_dscr", "project_npv", "equity_npv"} <= moved
    assert all(key.startswith(("project_", "equity_", "least_dscr")) for key in moved)
    assert financed.warnings == plain.warnings


def test_tax_and_grace_give_what_sam_gives(shared):
    case = json.loads((shared / "reference/assets.json").read_text())["cases"]["tax"]
    summary = storage_xl.run("offgrid", **case["inputs"]).summary
    assert {key: summary[key] for key in case["summary"]} == pytest.approx(case["summary"], rel=case["within"])


def test_a_grace_as_long_as_the_loan_is_refused():
    with pytest.raises(InputError, match=r"loan_grace_years.*ends in year 8"):
        offgrid(**WHOLE_LIVES | LOAN, loan_grace_years=8)


@pytest.mark.parametrize("grant", [0, 4000])
def test_a_battery_is_not_credited_with_the_savings_of_owned_pv(grant):
    grid = {"grid_import_kw": 10, "grid_price": 0.3, "grid_connection_cost": 900, "incentive_lump_sum": grant}
    both = offgrid(**WHOLE_LIVES | fixed(pv=25, battery=40) | grid, pv_owned_size=25).summary
    alone = offgrid(**WHOLE_LIVES | fixed(pv=25) | grid | {"incentive_lump_sum": 0}, pv_owned_size=25).summary
    assert both["project_npv"] == pytest.approx(alone["net_present_cost"] - both["net_present_cost"])
    assert both["project_payback_years"] == pytest.approx(both["grid_payback_years"])
    saved_a_year = alone["grid_bill"] - both["grid_bill"] - 40 * 10  # less the battery's O&M
    assert both["project_payback_years"] == pytest.approx((40 * 350 - grant) / saved_a_year)
    assert alone["project_npv"] == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize("name", PLANTS)
def test_the_formulas_give_the_summary(name):
    results = offgrid(**PLANTS[name])
    assert_shows(cached_rows(results), results)


def test_what_is_not_used_is_not_printed():
    plain, taxed = (cached_rows(offgrid(**WHOLE_LIVES | more), printed=True) for more in ({}, PLANTS["taxed"]))
    for word in ("DSCR", "Depreciation", "Grace", "collected", "Grants"):
        assert [any(word in str(cell) for row in rows for cell in row) for rows in (plain, taxed)] == [False, True], (
            word
        )


def test_a_saved_sheet_has_its_values_its_names_and_only_old_and_common_functions(tmp_path):
    results = offgrid(**PLANTS["taxed"])
    path = results.save(tmp_path / "out.xlsx")
    assert_shows(read_grids(path, ["Finance"])["Finance"], results)
    book, values = openpyxl.load_workbook(path), openpyxl.load_workbook(path, data_only=True)
    for key in ("capital_cost", "net_present_cost", "cost_of_energy"):
        ((sheet, cell),) = book.defined_names[f"live_{key}"].destinations
        assert book[sheet][cell].data_type == "f" and values[sheet][cell].value == pytest.approx(results.summary[key])
    formulas = [cell.value for row in book["Finance"] for cell in row if cell.data_type == "f"]
    used = set(re.findall(r"([A-Za-z_.]+)\(", re.sub(r'"[^"]*"', "", " ".join(formulas))))
    logic = {"IF", "IFERROR", "AND", "ISERROR", "ISNUMBER", "ISTEXT", "NA", "N", "LEN", "INDEX", "COUNT", "COUNTIF"}
    assert used <= logic | {"ABS", "INT", "ROUND", "MIN", "MAX", "SUM", "SUMPRODUCT", "NPV", "IRR", "PMT", "PV"}
    assert max(len(text) for formula in formulas for text in re.findall(r'"([^"]*)"', formula)) <= 255
    assert max(map(len, formulas)) < 8192


def test_customers_pay_by_class_and_connections_come_at_the_start_of_their_year():
    homes = {"name": "Homes", "count": 10, "final_count": 20, "final_year": 2, "kwh_per_day": 1, "shape": "flat"}
    homes |= {"monthly_charge": 2, "connection_fee": 30, "connection_cost": 200, "grant": 50}
    mill = {"name": "Mill", "count": 1, "kwh_per_day": 24, "shape": "flat", "price": 0.2}
    free_plant = fixed(generator=5) | {"generator_price": 0, "generator_running_om": 0, "fuel_price": 0}
    terms = {"sale_price": 0.5, "collection_rate": 0.9, "project_years": 2, "discount_rate": 0.1}
    summary = offgrid(**free_plant | terms, load_kw=None, customers=[homes, mill]).summary
    sales = [0.9 * (count * (365 * 0.5 + 12 * 2) + 24 * 365 * 0.2) for count in (10, 20)]
    connecting = 10 * (200 - 50 - 30)
    assert summary["equity_npv"] == pytest.approx(-connecting + (sales[0] - connecting) / 1.1 + sales[1] / 1.1**2)


def test_energy_that_has_no_price_beside_energy_that_has_is_warned_of():
    rows = [
        {"name": "Mill", "count": 1, "kwh_per_day": 9, "price": 0.3},
        {"name": "Homes", "count": 9, "kwh_per_day": 1},
    ]
    for sale_price, warned in ((None, True), (0.4, False)):
        warnings = offgrid(**PLANTS["plain"], load_kw=None, customers=rows, sale_price=sale_price).warnings
        assert any("no income from Homes." in each for each in warnings) == warned


def test_each_downside_is_a_run_of_the_same_plant_in_that_case():
    plant, sunshine = fixed(pv=25, battery=60, generator=10) | LOAN | {"sale_price": 0.6}, (1.0, 0.7, 0.9)
    years = [np.tile(SUN, 365) * share for share in sunshine]
    expected = offgrid(**plant, pv_output_per_kw=np.concatenate(years)).summary
    cases = {"p90": {"pv_output_per_kw": years[1]}}
    cases["half_demand"] = {"pv_output_per_kw": np.concatenate(years), "load_scale": 0.5}
    for name, changes in cases.items():
        alone = offgrid(**plant | changes).summary
        for key in ("equity_irr", "least_dscr"):
            assert expected[f"{name}_{key}"] == pytest.approx(alone[key], rel=1e-3)
        assert alone["equity_irr"] < expected["equity_irr"]


def test_the_table_of_costs_names_each_asset_and_adds_up():
    results = offgrid(**PLANTS["tables"])
    sums = results.tables["costs"].set_index("kind").loc["All"]
    assert {"pv", "East", "Stream", "Old", "Tank"} <= set(sums.index)
    assert sums.drop("total").sum() == pytest.approx(results.summary["net_present_cost"])


def test_a_site_that_buys_nothing_has_no_finance_in_its_report():
    for name, has_finance in (("all owned", False), ("a grid", True)):
        sections = offgrid(**PLANTS[name])._results.report_sections
        assert any(section.title == "Finance" for section in sections) == has_finance
