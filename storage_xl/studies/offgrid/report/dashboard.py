"""The first screen of Results: the plant in one sentence, five figures, its diagram and two charts."""

from dataclasses import replace

from storage_xl.results import WHOLE, Box, Bus, Chart, Dashboard, Results, Tile, listed, money, percent, rounded
from storage_xl.studies.offgrid.components.equipment import BATTERY, CONVERTER, KINDS, PV
from storage_xl.studies.offgrid.components.trial import TRIAL_NAME
from storage_xl.studies.offgrid.report.formats import FINE_PERCENT, GRID_COLOUR, LOAD_COLOUR, PER_KWH
from storage_xl.studies.offgrid.sizing.design import Design

_OTHER_KEYS = ("yearly_running_cost", "fuel_used", "saving", "payback_years", "grid_bill", "grid_bill_saving")
_MOST_NAMED = 6  # pieces of equipment in the sentence


def dashboard_of(design: Design, quote_name: str | None, results: Results) -> Dashboard:
    """Call it last: it takes its figures and charts from `results`."""
    keys = [*(kind.size_key for kind in KINDS), *_OTHER_KEYS]
    headline = _headline(design, quote_name, results)
    return Dashboard(headline, _tiles(design), _diagram(design), _charts(results), keys, ["Years"])


def _headline(design: Design, quote_name: str | None, results: Results) -> str:
    if "battery_pays" in results.summary:
        return results.answer[0]
    equipment, currency = design.microgrid.equipment, design.microgrid.project.currency
    bought = {kind: design.sizes.of(kind) - equipment[kind].owned_size for kind in KINDS}
    phrases = [f"{rounded(size)} {kind.size_unit} of {kind.noun}" for kind, size in bought.items() if size > 0]
    plant = (listed(phrases) or "nothing") if len(phrases) <= _MOST_NAMED else "the plant that is drawn below"
    if any(each.owned_size for each in equipment.values()):
        plant += ", beside what you own"
    unmet = design.unmet_fraction
    served = f"leaves {percent(unmet)} of the load unmet" if unmet else "serves all the load"
    name = quote_name if quote_name == TRIAL_NAME else f"The quote “{quote_name}”"
    opening = f"{name} is {plant}" if quote_name else f"Buy {plant}"
    if not results.meets_limits:
        opening = opening if quote_name else f"The plant is {plant}"
        return f"{opening}: it {served}{', and misses your limits' if design.breaches else ''}."
    subject = "it" if phrases else "the site as it is"
    cost = f"{money(design.cost_per_kwh(), currency)} per kWh"
    saving = results.summary.get("grid_bill_saving")
    if phrases and isinstance(saving, float) and round(saving) > 0:
        return f"{opening}: it {served} at {cost}, and cuts the first year's bill by {money(saving, currency)}."
    return f"{opening}: {subject} {served} at {cost}."


def _tiles(design: Design) -> list[Tile]:
    project, shares = design.microgrid.project, design.years.renewable_share
    currency, later = project.currency, f"; {shares[-1]:.0%} in year {len(shares)}"
    has_worst_year = len(shares) > 1 or len(design.site.weather_years) > 1
    return [
        Tile("cost_of_energy", "Cost of energy (LCOE)", f"{currency} per kWh {project.cost_basis}", PER_KWH),
        Tile("capital_cost", "Capital cost", f"{currency} to build{', before the grant' * bool(project.grant)}", WHOLE),
        Tile("net_present_cost", "Net present cost (NPC)", f"{currency} in all, over {project.years} years", WHOLE),
        Tile("unmet_fraction", "Unmet load", f"of the energy{', in the worst year' * has_worst_year}", FINE_PERCENT),
        Tile("renewable_share", "Renewable fraction", f"in year 1{later * (len(shares) > 1)}", "0%"),
    ]


def _diagram(design: Design) -> list[Bus]:
    microgrid = design.microgrid
    on_dc: list[Box] = []
    on_ac: list[Box] = []
    inverter = Box(CONVERTER.label, "no limit", CONVERTER.colour, "both")
    for kind in KINDS:
        size, owned = design.sizes.of(kind), microgrid.equipment[kind].owned_size
        if not size or (kind is CONVERTER and not design.has_converter):
            continue
        flow = "both" if kind in (BATTERY, CONVERTER) else "to_bus"
        box = Box(kind.label, f"{rounded(size)} {kind.size_unit}", kind.colour, flow, owned >= size)
        if kind is CONVERTER:
            inverter = box
        elif kind is BATTERY or (kind is PV and microgrid.pv.array.coupling == "dc"):
            on_dc.append(box)
        else:
            on_ac.append(box)
    if microgrid.grid.is_connected:
        sells = design.years.sold_kwh.any()
        bought = f"{rounded(design.years.bought_kwh[0])} kWh a year"
        on_ac.append(Box("Bought from the grid", bought, GRID_COLOUR, "both" if sells else "to_bus"))
    on_ac.append(Box("Load", f"{rounded(design.years.load_kwh[0] / 365)} kWh a day", LOAD_COLOUR, "from_bus"))
    return [Bus("DC bus", on_dc, inverter), Bus("AC bus", on_ac)]


def _charts(results: Results) -> list[Chart]:
    """What a battery saves, if that was asked, then the day and the year. The costs fill any gap."""
    charts = results.charts()
    day = [replace(chart, right=(), x_title="") for chart in charts if chart.table == "average_day"]
    months = [chart for chart in charts if chart.table == "monthly"]
    savings = [chart for chart in charts if chart.table == "battery_savings"][:1]
    return [*savings, *day, *months, *(chart for chart in charts if chart.kind == "pie")][:2]
