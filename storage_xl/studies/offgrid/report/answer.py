"""The top of the Results sheet: what to buy, and what it costs."""

from typing import NamedTuple

from storage_xl.results import WHOLE, Column, Results, Section, listed, money, percent
from storage_xl.studies.offgrid.components.equipment import CONVERTER, KINDS, Kind
from storage_xl.studies.offgrid.components.trial import TRIAL_NAME
from storage_xl.studies.offgrid.report.assets import bought_words, whole_units
from storage_xl.studies.offgrid.report.formats import PER_KWH, other_capital_label, pays_for_connections, size_format
from storage_xl.studies.offgrid.sizing.design import Design


def kinds_of(design: Design) -> list[Kind]:
    """An inverter with no rating is no item to buy."""
    return [kind for kind in design.costs if kind is not CONVERTER or design.has_converter]


def released_name(kind: Kind) -> str:
    """What Python's tables call a component."""
    return kind.name.capitalize() if kind is CONVERTER else kind.label


def report_purchase(design: Design, quote_name: str | None, results: Results) -> None:
    """What to buy, or what the quote of that name offers."""
    for kind in design.costs:
        results.record(kind.size_key, design.size_of(kind))
    for kind in KINDS:
        if (count := _units_bought(design, kind)) is not None:
            results.record(f"{kind.name}_units", count)
        if (life_years := design.life_years[kind]) is not None:
            results.record(f"{kind.name}_lasts_years", life_years)
    for each in design.assets:
        if each.at_upper_bound:
            bound = f"max_{each.asset.ratings[0].column}" if each.asset.place else each.kind.input("max_size")
            results.notes.append(f"{each.name} is at its largest size. A higher {bound} may cost less.")
    name = quote_name if quote_name == TRIAL_NAME else f"The quote “{quote_name}”"
    opening, title = ("Buy", "What to buy") if quote_name is None else (f"{name} has", str(name))
    if any(each.by_asset for each in design.phases[1:]):
        opening, title = "In the first phase, buy", "What to buy now"
    beside = ", beside what you own" if any(each.owned_size for each in design.assets) else ""
    if beside and not design.phases[0].by_asset and quote_name is None:
        beside = ": keep what you own"
    results.answer.append(f"{opening} {bought_words(design, with_units=True)}{beside}.")
    if design.microgrid.load.dc_share == 1 and design.phases[0].added[CONVERTER]:
        results.answer.append("All the load runs on DC, so that inverter is a rectifier: it only turns AC into DC.")
    results.add_table("design", _by_kind(design))
    results.add_section(Section(title, table=results.add_table("_design", _by_rating(design))))


def _units_bought(design: Design, kind: Kind) -> int | None:
    """Over the assets of that kind. None unless all that is bought of it comes in whole units."""
    bought = design.phases[0].by_asset
    assets = [
        asset for asset in design.costing.assets.all if asset.kind is kind and (asset.name in bought or not asset.place)
    ]
    counts = [whole_units(asset, bought[asset.name][0] if asset.name in bought else 0.0) for asset in assets]
    return None if None in counts else sum(filter(None, counts))


class _Row(NamedTuple):
    label: str
    size: float | None
    to_buy: float | None
    units: int | None
    capital: float
    net_present_cost: float | None
    life_years: float | None


def _by_kind(design: Design) -> dict[str, Column]:
    """For Python, whose rows and columns stay as they were released."""
    rows = [
        _Row(
            f"{released_name(kind)}, {kind.size_unit}",
            design.size_of(kind),
            design.phases[0].added[kind],
            _units_bought(design, kind),
            sum(each.capital for each in design.assets if each.kind is kind),
            design.costs[kind].total,
            design.life_years.get(kind),
        )
        for kind in kinds_of(design)
    ]
    return _columns(design, rows)


def _by_rating(design: Design) -> dict[str, Column]:
    """For the sheet: each asset by name, and a store's two powers under its energy."""
    rows = []
    for each in design.assets:
        for row, rating in zip(design.costing.assets.rows(each.asset), each.asset.ratings, strict=True):
            size = float(design.ratings[0, row])
            bought = max(size - rating.equipment.owned_size, 0.0)
            label = ", ".join(filter(None, [each.name, rating.label, rating.unit]))
            costs = (bought * rating.equipment.capital_per_size, design.rating_costs[row].total)
            rows.append(_Row(label, size, bought, whole_units(each.asset, bought), *costs, design.life_of(row)))
    if not rows:
        return _by_kind(design)
    rest = design.capital_cost - sum(row.capital for row in rows)
    if abs(rest) > 1e-9 * abs(design.capital_cost):
        rows.append(_Row(other_capital_label(design, rest), None, None, None, rest, None, None))
    return _columns(design, rows)


def _columns(design: Design, rows: list[_Row]) -> dict[str, Column]:
    equipment, currency = (
        [rating.equipment for _, rating in design.costing.assets.ratings],
        design.microgrid.project.currency,
    )
    labels, sizes, to_buy, units, capital, net_present_cost, life_years = map(list, zip(*rows, strict=True))
    columns = {"component": Column("Component", labels), "size": Column("Size", sizes, size_format(sizes))}
    if any(each.owned_size for each in equipment):
        columns["to_buy"] = Column("Of it, to buy", to_buy, size_format(sizes))
    if any(each.unit_size for each in equipment):
        columns["units"] = Column("Units to buy", units, WHOLE)
    npc = "NPC of all phases" if len(design.phases) > 1 else "Net present cost (NPC)"
    return columns | {
        "capital": Column(f"Capital cost, {currency}", capital, WHOLE),
        "net_present_cost": Column(f"{npc}, {currency}", net_present_cost, WHOLE),
        "life_years": Column("Lasts, years", life_years, "#,##0.0"),
    }


def report_cost(design: Design, results: Results) -> None:
    project, figure = design.microgrid.project, results.figure
    currency, basis = project.currency, project.cost_basis
    other = "produced" if basis == "served" else "served"
    results.record(f"cost_of_energy_{basis}", design.cost_per_kwh(basis))
    rate = f"{percent(project.real_discount_rate)}{', real' if project.inflation_rate else ''}"
    is_phased = any(each.by_asset for each in design.phases[1:])
    extras = ["the fixed cost"] * bool(project.fixed_capital_cost) + ["connections"] * pays_for_connections(design)
    capital_remarks = ["the first phase"] * is_phased + [f"with {listed(extras)}"] * bool(extras)
    capital_remarks += ["before the grant"] * bool(project.grant)
    figures = [
        figure(
            "cost_of_energy",
            design.cost_per_kwh(basis),
            "Levelised cost of energy (LCOE)",
            f"{currency} per kWh {basis}",
            PER_KWH,
        ),
        figure(
            f"cost_of_energy_{other}",
            design.cost_per_kwh(other),
            f"LCOE per kWh {other}",
            f"{currency} per kWh {other}",
            PER_KWH,
            "produced counts excess energy too",
        ),
        figure(
            "capital_cost", design.capital_cost, "Capital cost (to build)", currency, WHOLE, ", ".join(capital_remarks)
        ),
        figure(
            "yearly_running_cost",
            design.cash_flow.om[1] + design.cash_flow.fuel[1],
            "Fuel and O&M",
            f"{currency} in the first year",
            WHOLE,
        ),
        figure(
            "net_present_cost",
            design.net_present_cost,
            "Net present cost (NPC)",
            currency,
            WHOLE,
            f"everything, over {project.years} years at {rate}",
        ),
        figure(
            "annualised_cost",
            design.annualised_cost,
            "Annualised cost",
            f"{currency} a year",
            WHOLE,
            "the NPC as equal yearly payments",
        ),
    ]
    results.add_section(Section("What it costs", figures=figures))
    results.answer.append(
        f"It costs {money(design.capital_cost, currency)} to build{' now,' * is_phased} and "
        f"{money(design.net_present_cost, currency)} "
        f"in all over {project.years} years (NPC): {money(design.cost_per_kwh(basis), currency)} per kWh {basis} "
        "(LCOE)."
    )
    if basis == "produced" and project.method == "optimise":
        results.warnings.append(
            "Per kWh produced, ever more excess energy looks ever cheaper. So the sizes are those with the least "
            "cost per kWh served."
        )
