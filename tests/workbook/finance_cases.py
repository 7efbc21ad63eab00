"""Plants of fixed sizes that between them use every formula of the Finance sheet, and a check of its figures."""

import pytest

from storage_xl.results_finance import CAPTIONS
from storage_xl.workbook.finance_page import finance_page
from storage_xl.workbook.page import Formula
from tests.support import fixed

LOAN = {"sale_price": 0.3, "loan_share": 0.6, "loan_rate": 0.09, "loan_years": 8}
_HYBRID = fixed(pv=20, wind=3, battery=40, generator=10)
_TAX = {"tax_rate": 0.3, "depreciation_years": 5, "loan_grace_years": 2, "collection_rate": 0.9, "sale_price": 0.4}
_GRID = {"grid_import_kw": 10, "grid_price": 0.3, "grid_connection_cost": 900, "grid_fixed_per_month": 8}
_GRID |= {"grid_export_kw": 5, "grid_export_price": 0.04}
_TABLES = {
    "pv_arrays": [{"name": "East", "kw": 4}, {"name": "West", "kw": 3, "price": 1500}],
    "other_sources": [{"name": "Stream", "profile": "flat", "kw": 1, "price": 4000, "fixed_om": 90, "life_years": 15}],
    "generators": [{"name": "Small", "kw": 3, "price": 700}, {"name": "Old", "kw": 5, "owned": True, "start_cost": 1}],
    "stores": [
        {"name": "Tank", "technology": "hydrogen", "kwh": 50, "charge_kw": 2, "discharge_kw": 1, "price": 20},
        {"name": "Flow", "kwh": 10, "charge_kw": 2, "discharge_kw": 2, "om_share": 0.02},
    ],
    "store_dispatch": "battery_first",
}
_CUSTOMERS = [
    {"name": "Homes", "count": 40, "final_count": 90, "final_year": 6, "kwh_per_day": 0.4, "monthly_charge": 1}
    | {"connection_fee": 20, "connection_cost": 250, "grant": 100},
    {"name": "Mill", "count": 1, "kwh_per_day": 20, "shape": "flat", "price": 0.25, "connection_cost": 900},
]
PLANTS = {
    "plain": _HYBRID,
    "taxed": _HYBRID | LOAN | _TAX | {"incentive_lump_sum": 5000, "inflation_rate": 0.03, "fuel_escalation": 0.02},
    "every price": _HYBRID
    | LOAN
    | {"pv_unit_size": 0.5, "pv_unit_price": 60, "pv_unit_inverter_price": 20, "wind_installation": 300}
    | {"pv_incentive": 0.02, "pv_incentive_years": 5, "battery_incentive": 3, "battery_incentive_years": 30}
    | {"battery_variable_om": 0.01, "battery_replacement_price": 200, "converter_price": 200, "cost_basis": "produced"}
    | {"converter_min_size": 10, "converter_max_size": 10, "fixed_capital_cost": 5000, "fixed_yearly_cost": 700},
    "worn out within a year": fixed(generator=20) | LOAN | {"generator_life_hours": 3000, "load_growth": 0.02},
    "dearer each year": _HYBRID | LOAN | {"inflation_rate": 0.12, "project_years": 12},
    "a grid": fixed(pv=20, battery=40) | _GRID | {"loan_share": 0.5, "tax_rate": 0.2},
    "owned": _HYBRID | LOAN | _TAX | {"generator_owned_size": 10, "generator_owned_life_left": 0.4, "pv_owned_size": 5},
    "all owned": fixed(pv=20) | _GRID | {"pv_owned_size": 20, "incentive_lump_sum": 500},
    "a quote": LOAN
    | {"method": "evaluate", "fixed_capital_cost": 900}
    | {"designs": [{"name": "A", "pv_kw": 30, "battery_kwh": 90, "battery_preset": "lead_acid", "price": 70_000}]},
    "the cascade": LOAN | {"method": "cascade"},
    "tables": _HYBRID
    | LOAN
    | _TABLES
    | {"generator_start_cost": 0.5, "pv_replacement_price": 900, "pv_life_years": 20},
    "customers": _HYBRID | LOAN | _TAX | {"customers": _CUSTOMERS, "inflation_rate": 0.02, "max_unmet_fraction": 0.5},
    "customers and owned": _HYBRID | LOAN | {"customers": _CUSTOMERS, "generator_owned_size": 10, "load_kw": None},
    "phases": LOAN
    | _TAX
    | {"build_years": "1, 6, 11", "project_years": 15, "load_growth": 0.08, "wind_max_size": 0}
    | {"pv_price_change": -0.03, "battery_price_change": -0.05, "generator_max_size": 0},
    "a tariff by the hour": fixed(pv=20) | _GRID | {"tariff": [{"price": 0.5, "from_hour": 17, "to_hour": 21}]},
    "one year": _HYBRID | LOAN | {"project_years": 1},
    "a century": _HYBRID | LOAN | _TAX | {"project_years": 100},
}
_COSTS = {"capital_cost": "Capital cost", "net_present_cost": "Net present cost (NPC)"}
_COSTS["cost_of_energy"] = "Cost of energy (LCOE)"


def cached_rows(results, printed=False):
    """The sheet as a reader that does not recalculate sees it."""
    page = finance_page("Finance", results._results, {})
    rows = [[None] * len(page.widths) for _ in range(max(block.row + len(block.rows) for block in page.blocks))]
    for block in page.blocks:
        for row, cells in enumerate(block.rows, block.row - 1):
            for column, cell in enumerate(cells, block.column - 1):
                rows[row][column] = cell.value if isinstance(cell, Formula) else cell
    return rows[: int(page.print_area.partition(":")[2][1:])] if printed else rows


def assert_shows(rows, results):
    """The sheet's figures are those that Python works out without it."""
    shown, finance = {row[0]: row[1:] for row in reversed(rows) if row}, results._results.finance
    wanted = {label: results.summary[key] for key, label in _COSTS.items()}
    wanted |= {CAPTIONS[key].label: value for key, value in vars(finance.measures).items() if key in CAPTIONS}
    if not finance.customer_prices:
        del wanted["Break-even grant"]
    wanted |= {
        each.label: results.summary[f"{each.key}_equity_irr"] for each in finance.downsides if each.label in shown
    }
    for label, value in wanted.items():
        found = shown[label][0]
        if str(found).startswith("about "):  # IRR() gives up on a century of losses
            assert value < -0.2 and int(found[6:-1]) == pytest.approx(100 * value, abs=2.5)
        else:
            assert found == (value if isinstance(value, str) else pytest.approx(value, rel=1e-7, abs=1e-6)), label
