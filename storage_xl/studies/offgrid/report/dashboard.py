"""The first screen of Results: the plant in one sentence, five figures, its diagram and two charts."""

from collections import defaultdict
from dataclasses import replace

from storage_xl.results import WHOLE, Box, Bus, Chart, Dashboard, Results, Tile, listed, money, percent, rounded
from storage_xl.studies.offgrid.components.equipment import BATTERY, CONVERTER, KINDS, STORE
from storage_xl.studies.offgrid.components.trial import TRIAL_NAME
from storage_xl.studies.offgrid.report.formats import FINE_PERCENT, GRID_COLOUR, LOAD_COLOUR, PER_KWH
from storage_xl.studies.offgrid.sizing.design import Design
from storage_xl.studies.offgrid.sizing.inventory import SizedAsset

_OTHER_KEYS = ("yearly_running_cost", "fuel_used", "saving", "payback_years", "grid_bill", "grid_bill_saving")
_BOTH_WAYS = (BATTERY, STORE, CONVERTER)
_MOST_NAMED = 6  # pieces of equipment in the sentence


def dashboard_of(design: Design, quote_name: str | None, results: Results) -> Dashboard:
    """Call it last: it takes its figures and charts from `results`."""
    keys = [*(kind.size_key for kind in KINDS), *_OTHER_KEYS]
    headline = _headline(design, quote_name, results)
    return Dashboard(headline, _tiles(design), _diagram(design), _charts(results), keys, ["Years"])


def _headline(design: Design, quote_name: str | None, results: Results) -> str:
    if "battery_pays" in results.summary:
        return results.answer[0]
    currency, phrases = design.microgrid.project.currency, _purchases(design)
    plant = (listed(phrases) or "nothing") if len(phrases) <= _MOST_NAMED else "the plant that is drawn below"
    if any(each.owned_size for each in design.assets):
        plant += ", beside what you own" if phrases else " beyond what you own"
    if later := [str(phase.year) for phase in design.phases[1:] if phase.by_asset]:
        plant += f" now, and more in year{'s' * (len(later) > 1)} {listed(later)}"
    unmet = design.unmet_fraction
    served = f"leaves {percent(unmet)} of the load unmet" if unmet else "serves all the load"
    name = quote_name if quote_name == TRIAL_NAME else f"The quote “{quote_name}”"
    opening = f"{name} is {plant}" if quote_name else f"Buy {plant}"
    if not results.meets_limits:
        opening = opening if quote_name else f"The plant is {plant}"
        return f"{opening}: it {served}{', and misses your limits' if design.breaches else ''}."
    subject = "it" if phrases or later else "the site as it is"
    cost = f"{money(design.cost_per_kwh(), currency)} per kWh"
    saving = results.summary.get("grid_bill_saving")
    if phrases and isinstance(saving, float) and round(saving) > 0:
        return f"{opening}: it {served} at {cost}, and cuts the first year's bill by {money(saving, currency)}."
    return f"{opening}: {subject} {served} at {cost}."


def _purchases(design: Design) -> list[str]:
    """What is bought at the start. Arrays and sets are summed, and what has no common noun goes by its name."""
    bought: dict[str, float] = defaultdict(float)
    for each in design.assets:
        if each.kind is not CONVERTER or design.has_converter:
            noun = each.kind.noun if each.kind in KINDS else f"“{each.name}”"
            bought[f"{each.kind.size_unit} of {noun}"] += each.size - each.owned_size
    return [f"{rounded(size)} {what}" for what, size in bought.items() if size > 1e-9]


def _tiles(design: Design) -> list[Tile]:
    project, shares = design.microgrid.project, design.years.renewable_share
    currency, last = project.currency, f"{shares[-1]:.0%}"
    later = f" and in year {len(shares)}" if last == f"{shares[0]:.0%}" else f"; {last} in year {len(shares)}"
    built = " now" * (len(design.phases) > 1) + ", before the grant" * bool(project.grant)
    has_worst_year = len(shares) > 1 or len(design.site.weather_years) > 1
    return [
        Tile("cost_of_energy", "Cost of energy (LCOE)", f"{currency} per kWh {project.cost_basis}", PER_KWH),
        Tile("capital_cost", "Capital cost", f"{currency} to build{built}", WHOLE),
        Tile("net_present_cost", "Net present cost (NPC)", f"{currency} in all, over {project.years} years", WHOLE),
        Tile("unmet_fraction", "Unmet load", f"of the energy{', in the worst year' * has_worst_year}", FINE_PERCENT),
        Tile("renewable_share", "Renewable fraction", f"in year 1{later * (len(shares) > 1)}", "0%"),
    ]


def _diagram(design: Design) -> list[Bus]:
    microgrid, on_dc, on_ac = design.microgrid, list[Box](), list[Box]()
    inverter = Box(CONVERTER.label, "no limit", CONVERTER.colour, "both")
    for each in (each for each in design.assets if each.final_size):
        if each.kind is not CONVERTER:
            (on_dc if each.asset.on_dc_bus else on_ac).append(_box(each))
        elif design.has_converter:
            inverter = _box(each)
    if microgrid.grid.is_connected:
        bought, sells = f"{rounded(design.years.bought_kwh[0])} kWh a year", design.years.sold_kwh.any()
        on_ac.append(Box("From the grid", bought, GRID_COLOUR, "both" if sells else "to_bus"))
    daily_kwh, dc_share = design.years.load_kwh[0] / 365, microgrid.load.dc_share
    name = "Load, year 1" if design.years.load_kwh[-1] != design.years.load_kwh[0] else "Load"
    for boxes, share in ((on_dc, dc_share), (on_ac, 1 - dc_share)):
        boxes += [Box(name, f"{rounded(share * daily_kwh)} kWh a day", LOAD_COLOUR, "from_bus")] * (share > 0)
    return [Bus("DC bus", on_dc, inverter if on_ac else None), Bus("AC bus", on_ac)]


def _box(each: SizedAsset) -> Box:
    size = f"{rounded(each.size)} {each.kind.size_unit}"
    if each.final_size > each.size:
        size += f", later {rounded(each.final_size)}"
    elif 0 < each.owned_size < each.size:
        size += f", {rounded(each.owned_size)} owned"
    elif each.discharge_kw and each.kind is STORE:
        size += f", {rounded(each.discharge_kw)} kW"
    is_owned = each.owned_size >= each.final_size
    return Box(each.name, size, each.kind.colour, "both" if each.kind in _BOTH_WAYS else "to_bus", is_owned)


def _charts(results: Results) -> list[Chart]:
    """What a battery saves, if that was asked, then the day and the year. The costs fill any gap."""
    charts = results.charts()
    day = [replace(chart, right=(), x_title="") for chart in charts if chart.table == "average_day"]
    months = [chart for chart in charts if chart.table == "monthly"]
    savings = [chart for chart in charts if chart.table == "battery_savings"][:1]
    return [*savings, *day, *months, *(chart for chart in charts if chart.kind == "pie")][:2]
