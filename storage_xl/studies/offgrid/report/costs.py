"""Where the money goes: by component, by kind of cost, and by year."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from storage_xl.core.plant.economics import Costs
from storage_xl.results import WHOLE, Chart, Column, Results, Section
from storage_xl.studies.offgrid.components.assets import ROW
from storage_xl.studies.offgrid.components.equipment import CONVERTER, KINDS
from storage_xl.studies.offgrid.report.answer import released_name
from storage_xl.studies.offgrid.sizing.design import Design


class _CostColumn(NamedTuple):
    """`key` names it in the summary, and `name` in Python's tables."""

    field: str
    key: str
    label: str
    name: str


_KINDS = (
    _CostColumn("capital", "capital", "Capital", "Capital"),
    _CostColumn("replacement", "replacement", "Replacement", "Replacement"),
    _CostColumn("om", "maintenance", "O&M", "Upkeep"),
    _CostColumn("fuel", "fuel", "Fuel", "Fuel"),
    _CostColumn("incentives", "incentives", "Incentives", "Incentives"),
    _CostColumn("salvage", "salvage", "Salvage", "Salvage"),
)
_GRID = _CostColumn("grid", "grid", "Grid bills", "Grid bills")
_PROJECT_COLOUR = "8C6D31"
_PROJECT_COSTS = (
    "Project holds what belongs to no component: fixed costs, connections, grants, the grid, "
    "the rest of a quote's price."
)


class _Component(NamedTuple):
    """`key` is its column, and `name` its row, in Python's tables."""

    key: str
    name: str
    label: str
    colour: str
    costs: Costs[float]


def _components(design: Design) -> list[_Component]:
    """The assets of Inputs, whether or not the plant has them, and then the rows of the tables."""
    found = [
        _Component(kind.name, released_name(kind), kind.label, kind.colour, design.rating_costs[ROW[kind]])
        for kind in KINDS
        if kind is not CONVERTER or design.has_converter
    ]
    taken = {"kind", "project", "total", *(kind.name for kind in KINDS)}
    shades = Counter(kind for kind in KINDS if any(design.rating_costs[ROW[kind]]))
    for each in design.assets:
        if each.asset.place is not None:
            key = f"{each.name} ({each.asset.place[0]})" if each.name in taken else each.name
            found.append(_Component(key, each.name, each.name, _paler(each.kind.colour, shades[each.kind]), each.costs))
            shades[each.kind] += 1
    return found


def _paler(colour: str, steps: int) -> str:
    return bytes(round(255 - (255 - part) * 0.72**steps) for part in bytes.fromhex(colour)).hex().upper()


def cost_by_component_charts(design: Design, results: Results) -> list[Chart]:
    """None if nothing costs anything."""
    currency, project = design.microgrid.project.currency, design.project_costs
    slices = [(each.label, each.name, each.colour, each.costs.total) for each in _components(design)]
    label = "Project and grid" if project.grid else "Project"
    slices.append((label, "Project", _PROJECT_COLOUR, project.total - project.incentives))
    paid = [each for each in slices if each[-1] > 0]
    if not paid:
        return []
    labels, keys, colours, costs = zip(*paid, strict=True)
    columns = {"component": Column("Component", labels, keys=keys), "cost": Column(f"NPC, {currency}", costs, WHOLE)}
    table = results.add_table("cost_by_component", columns)
    return [
        Chart(f"Net present cost by component, {currency}", "pie", table, "component", ["cost"], point_colours=colours)
    ]


def _cost_kinds(design: Design) -> tuple[_CostColumn, ...]:
    return (*_KINDS, _GRID) if design.microgrid.grid.is_connected else _KINDS


def report_costs(design: Design, results: Results) -> None:
    currency, kinds = design.microgrid.project.currency, _cost_kinds(design)
    labels, names = [kind.label for kind in kinds], [kind.name for kind in kinds]

    def by_kind_of(costs: Costs[float]) -> np.ndarray:
        return np.array([getattr(costs, kind.field) for kind in kinds])

    def with_sum(label: str, costs: np.ndarray) -> Column:
        return Column(label, np.append(costs, costs.sum()), WHOLE)

    totals = np.sum([by_kind_of(costs) for costs in (*design.costs.values(), design.project_costs)], axis=0)
    for kind, cost in zip(kinds[1:], totals[1:], strict=True):
        results.record(f"present_{kind.key}", cost)
    columns = {"kind": Column(f"Present cost, {currency}", [*labels, "All"], keys=[*names, "All"])}
    components = _components(design)
    if any(design.project_costs):
        components.append(_Component("project", "Project", "Project", _PROJECT_COLOUR, design.project_costs))
    columns |= {each.key: with_sum(each.label, by_kind_of(each.costs)) for each in components}
    columns["total"] = with_sum("All", totals)
    results.add_table("costs", columns)
    by_kind = {"kind": Column("Kind", labels, keys=names), "cost": Column(f"Present cost, {currency}", totals, WHOLE)}
    charts = [
        Chart(
            "Net present cost by kind",
            "column",
            results.add_table("cost_by_kind", by_kind),
            "kind",
            ["cost"],
            y_title=currency,
        ),
        Chart(
            "Yearly cash flow",
            "column",
            _cash_flow(design, results),
            "year",
            [kind.key for kind in kinds],
            "Year",
            f"{currency} paid, not discounted",
            stacked=True,
        ),
    ]
    text = [_PROJECT_COSTS] if "project" in columns else []
    table = _shown_costs([each for each in components if any(each.costs)], kinds, currency, results)
    results.add_section(Section("Costs by kind and by year", text, table=table, charts=charts))


def _shown_costs(components: list[_Component], kinds: tuple[_CostColumn, ...], currency: str, results: Results) -> str:
    """A row for each asset, so that any number of them fits the page."""
    columns = {"component": Column(f"Present cost, {currency}", [*(each.label for each in components), "All"])}
    for field, label in (*((kind.field, kind.label) for kind in kinds), ("total", "All")):
        costs = [getattr(each.costs, field) for each in components]
        if any(costs) or field == "total":
            columns[field] = Column(label, np.append(costs, sum(costs)), WHOLE)
    return results.add_table("_costs", columns)


def _cash_flow(design: Design, results: Results) -> str:
    columns = {"year": Column("Year", np.arange(len(design.present_by_year)), "0")}
    for kind in _cost_kinds(design):
        columns[kind.key] = Column(kind.label, getattr(design.cash_flow, kind.field) + 0.0, WHOLE)
    columns["total"] = Column("All", design.cash_flow.total, WHOLE)
    columns["discounted"] = Column("Discounted", design.present_by_year + 0.0, WHOLE)
    text = [
        f"Paid in each year, in {design.microgrid.project.currency} of today. The last column is discounted, and sums "
        "to the net present cost (NPC). A replacement is discounted from the moment when a life ends, not from the "
        "end of its year, so discounting the other columns by whole years gives a little less."
    ]
    table = results.add_table("cash_flow", columns)
    results.add_section(Section("Cash flow", text, table=table), "Years")
    return table
