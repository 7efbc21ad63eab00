"""The answers that took many searches: architectures, cost against a limit, and which prices matter."""

import math

from storage_xl.results import Chart, Column, Results, Section, money
from storage_xl.studies.offgrid.components.checks import LIBRARY_PRICES
from storage_xl.studies.offgrid.questions.exploring import Explored
from storage_xl.studies.offgrid.questions.outcomes import Found
from storage_xl.studies.offgrid.report.comparing import failures, outcome_columns
from storage_xl.studies.offgrid.report.formats import FINE_PERCENT
from storage_xl.studies.offgrid.sizing.design import Design
from storage_xl.studies.technologies import TECHNOLOGIES

_SHEET = "Choices"
_WORTH_SAYING = 0.005  # of the cost


def report_explored(explored: Explored, design: Design, results: Results) -> None:
    currency = design.microgrid.project.currency
    if explored.by_architecture:
        _architectures(explored.by_architecture, design, results)
    if found := explored.by_unmet_limit:
        columns = {"max_unmet_fraction": Column("Unmet load allowed", list(found), FINE_PERCENT)}
        columns |= outcome_columns(list(found.values()), currency)
        _curve("Cost against reliability", results.add_table("reliability", columns), "unmet_fraction", found, results)
    if found := explored.by_renewable_limit:
        columns = {"min_renewable_share": Column("Minimum renewable fraction", list(found), "0%")}
        columns |= outcome_columns(list(found.values()), currency)
        table = results.add_table("renewable_share", columns)
        _curve("Cost against renewable fraction", table, "renewable_share", found, results)
    if explored.by_store:
        _stores(explored.by_store, design, results)
    if explored.price_moves:
        _tornado(explored, design, results)


def _architectures(possible: dict[str, Found], design: Design, results: Results) -> None:
    text = ["Each of these has the grid as well."] if design.microgrid.grid.is_connected else []
    found = list(possible.values())
    columns = outcome_columns(found, design.microgrid.project.currency)
    table = results.add_table("architectures", {"architecture": Column("Architecture", list(possible)), **columns})
    chart = Chart(
        "Least cost of each architecture",
        "bar",
        table,
        "architecture",
        ["cost_of_energy"],
        y_title=columns["cost_of_energy"].label,
        wide=True,
    )
    results.add_section(
        Section(
            "The best design of each architecture", text + failures(list(possible), found), table=table, charts=[chart]
        ),
        _SHEET,
    )


def _stores(by_store: dict[str, Found], design: Design, results: Results) -> None:
    currency, base = design.microgrid.project.currency, design.cost_per_kwh()
    costs = {key: each.cost_of_energy for key, each in by_store.items() if not isinstance(each, str)}
    keys = sorted(by_store, key=lambda key: costs.get(key, math.inf))
    names, found = [TECHNOLOGIES[key].name for key in keys], [by_store[key] for key in keys]
    columns = {"technology": Column("With this store added", names, keys=keys), **outcome_columns(found, currency)}
    table = results.add_table("store_options", columns)
    text = [
        f"Cheapest first. With none added, the LCOE is {money(base, currency)} per kWh. Size 0 does not pay. "
        f"{LIBRARY_PRICES}",
        *(f"{each.name} needs {each.needs_site}." for each in TECHNOLOGIES.values() if each.needs_site),
        *failures(names, found),
    ]
    y_title = columns["cost_of_energy"].label
    chart = Chart(
        "Least cost with each store", "bar", table, "technology", ["cost_of_energy"], y_title=y_title, wide=True
    )
    results.add_section(Section("Which store to add", text, table=table, charts=[chart]), _SHEET)
    paying = [key for key in keys if costs.get(key, math.inf) < base - _WORTH_SAYING * abs(base)]
    # The best may need a cavern or a hill, so the best that can be built anywhere is named too.
    named = dict.fromkeys(paying[:1] + [key for key in paying if not TECHNOLOGIES[key].needs_site][:1])
    if phrases := [f"{money(costs[key], currency)} per kWh with {TECHNOLOGIES[key].name.lower()}" for key in named]:
        results.answer.append(
            f"At the library's prices, a store brings the LCOE down to {', or to '.join(phrases)}: see {_SHEET}."
        )
    elif len(costs) == len(keys):
        results.answer.append(f"No store of the library lowers the LCOE: see {_SHEET}.")


def _curve(title: str, table: str, x: str, found: dict[float, Found], results: Results) -> None:
    """The cost for each value of a limit, against the figure `x` that the limit bounds."""
    columns = results.columns[table]
    chart = Chart(
        title,
        "scatter",
        table,
        x,
        ["cost_of_energy"],
        columns[x].label,
        columns["cost_of_energy"].label,
        markers=True,
        wide=True,
        x_range=(0, 1) if x == "renewable_share" else None,
    )
    text = failures([f"{limit:.2%}" for limit in found], list(found.values()))
    results.add_section(Section(title, text, table=table, charts=[chart]), _SHEET)


def _tornado(explored: Explored, design: Design, results: Results) -> None:
    project, swing, base = design.microgrid.project, explored.price_swing, design.cost_per_kwh()
    labels, lower, higher = zip(*explored.price_moves, strict=True)
    columns = {
        "input": Column("Input", labels, keys=[label.replace("Inverter", "Converter") for label in labels]),
        "lower": Column(f"{swing:.0%} lower", lower, "+0.0000;-0.0000;0", "009E73"),
        "higher": Column(f"{swing:.0%} higher", higher, "+0.0000;-0.0000;0", "D55E00"),
    }
    table, unit = results.add_table("tornado", columns), f"{project.currency} per kWh served"
    chart = Chart(
        "Change in the LCOE", "bar", table, "input", ["lower", "higher"], y_title=unit, overlapping=True, wide=True
    )
    sized = "the same plant" if project.method == "evaluate" else "the plant sized afresh"
    text = [f"The change from {base:.3f} {unit}, with {sized} for each price."]
    results.add_section(Section("Which prices matter", text, table=table, charts=[chart]), _SHEET)
