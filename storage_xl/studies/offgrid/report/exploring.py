"""Questions that take many optimisations: architectures, cost against a limit, and which prices matter."""

from collections.abc import Sequence

from storage_xl.results import Chart, Column, Results, Section
from storage_xl.studies.offgrid.components.equipment import BATTERY, GENERATOR, PV, WIND
from storage_xl.studies.offgrid.components.microgrid import Microgrid
from storage_xl.studies.offgrid.components.questions import Questions
from storage_xl.studies.offgrid.questions.cases import Cases, Changes, without
from storage_xl.studies.offgrid.report.answer import released_name
from storage_xl.studies.offgrid.report.comparing import failures, outcome_columns, run_cases
from storage_xl.studies.offgrid.report.formats import FINE_PERCENT
from storage_xl.studies.offgrid.sizing.design import Design

_SHEET = "Choices"
_UNMET_LIMITS = (0.0, 0.001, 0.0025, 0.005, 0.01, 0.02, 0.05, 0.1)
_RENEWABLE_SHARES = (0.0, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.98, 1.0)
# Each with what it leaves out.
_ARCHITECTURES = {
    "Any": (),
    "No generator": (GENERATOR,),
    "No battery": (BATTERY,),
    "No wind": (WIND,),
    "No PV": (PV,),
    "PV and battery only": (WIND, GENERATOR),
    "Wind and battery only": (PV, GENERATOR),
    "PV and generator only": (WIND, BATTERY),
    "Wind and generator only": (PV, BATTERY),
    "Generator only": (PV, WIND, BATTERY),
}


def explore(cases: Cases, questions: Questions, design: Design, results: Results) -> None:
    searches = cases.microgrid.project.method == "optimise"
    if questions.architectures and searches:
        _architectures(cases, results)
    if questions.reliability and searches:
        limits = Column("Unmet load allowed", list(_UNMET_LIMITS), FINE_PERCENT)
        _curve(
            cases, "Cost against reliability", "reliability", "max_unmet_fraction", limits, "unmet_fraction", results
        )
    if questions.renewable_share and searches:
        shares = [0.0, *(share for share in _RENEWABLE_SHARES if share > design.renewable_share)]
        limits = Column("Minimum renewable fraction", shares, "0%")
        _curve(
            cases,
            "Cost against renewable fraction",
            "renewable_share",
            "min_renewable_share",
            limits,
            "renewable_share",
            results,
        )
    if questions.prices:
        _tornado(cases, design, questions.price_swing, results)


def _architectures(cases: Cases, results: Results) -> None:
    barred = {kind for kind in (PV, WIND, BATTERY, GENERATOR) if not cases.microgrid.equipment[kind].is_allowed}
    possible = {name: left_out for name, left_out in _ARCHITECTURES.items() if barred <= set(left_out) or not left_out}
    text = []
    if cases.microgrid.grid.is_connected:
        possible["Grid alone"] = (PV, WIND, BATTERY, GENERATOR)
        text.append("Each of these has the grid as well.")
    found = run_cases(cases, "Architectures", [without(*left_out) for left_out in possible.values()])
    columns = outcome_columns(found, cases.microgrid.project.currency)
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


def _curve(cases: Cases, title: str, key: str, limit_name: str, limits: Column, x: str, results: Results) -> None:
    """The cost for each value of a limit, against the figure `x` that the limit bounds."""
    found = run_cases(cases, title, [{limit_name: limit} for limit in limits.values])
    columns = outcome_columns(found, cases.microgrid.project.currency)
    table = results.add_table(key, {limit_name: limits, **columns})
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
    text = failures([f"{limit:.2%}" for limit in limits.values], found)
    results.add_section(Section(title, text, table=table, charts=[chart]), _SHEET)


def _main_prices(microgrid: Microgrid) -> dict[str, Changes]:
    """By label, the inputs that make up each price and are not 0."""
    prices: dict[str, Changes] = {}
    for kind, equipment in microgrid.equipment.items():
        prices[f"{released_name(kind)} price"] = {
            kind.input("price"): equipment.price,
            kind.input("installation"): equipment.installation,
            kind.input("unit_price"): equipment.unit_price,
            kind.input("unit_inverter_price"): equipment.unit_inverter_price,
            kind.input("replacement_price"): equipment.replacement_price,
        }
    prices["Fuel price"] = {"fuel_price": microgrid.generator.fuel.price}
    tariff = microgrid.grid.connection.tariff
    if microgrid.grid.is_connected and not (tariff.times_of_use or tariff.blocks):
        prices["Grid price"] = {"grid_price": tariff.price}
    prices["Discount rate"] = {"discount_rate": microgrid.project.discount_rate}
    given = {label: {name: value for name, value in parts.items() if value} for label, parts in prices.items()}
    return {label: parts for label, parts in given.items() if parts}


def _tornado(cases: Cases, design: Design, swing: float, results: Results) -> None:
    prices, base = _main_prices(cases.microgrid), design.cost_per_kwh()
    if not prices:
        return

    def moves(factor: float) -> Sequence[float | None]:
        changes = [{name: value * factor for name, value in parts.items()} for parts in prices.values()]
        found = run_cases(cases, f"Prices {'lower' if factor < 1 else 'higher'}", changes)
        return [None if isinstance(each, str) else each.cost_of_energy - base for each in found]

    rows = zip(prices, moves(1 - swing), moves(1 + swing), strict=True)
    labels, lower, higher = zip(*sorted(rows, key=lambda row: -abs((row[2] or 0) - (row[1] or 0))), strict=True)
    columns = {
        "input": Column("Input", [label.replace("Converter", "Inverter") for label in labels], keys=labels),
        "lower": Column(f"{swing:.0%} lower", lower, "+0.0000;-0.0000;0", "009E73"),
        "higher": Column(f"{swing:.0%} higher", higher, "+0.0000;-0.0000;0", "D55E00"),
    }
    table, unit = results.add_table("tornado", columns), f"{cases.microgrid.project.currency} per kWh served"
    chart = Chart(
        "Change in the LCOE", "bar", table, "input", ["lower", "higher"], y_title=unit, overlapping=True, wide=True
    )
    sized = "the same plant" if cases.quote else "the plant sized afresh"
    text = [f"The change from {base:.3f} {unit}, with {sized} for each price."]
    results.add_section(Section("Which prices matter", text, table=table, charts=[chart]), _SHEET)
