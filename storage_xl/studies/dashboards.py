"""The first screens of the studies mix, firming and regions, made from their finished Results."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from storage_xl.declare import Inputs
from storage_xl.results import PERCENT, WHOLE, Box, Bus, Chart, Dashboard, Results, Tile, listed, money, priced, rounded
from storage_xl.studies.large_units import prefix_of, scaled

_SOURCE, _STORE, _LOAD, _LINE = "E69F00", "009E73", "1F2933", "0072B2"


def mix_dashboard(inputs: Inputs, results: Results) -> Dashboard:
    summary, currency = results.summary, inputs["currency"]
    classes = {"Diurnal": "diurnal_kwh", "Cross-day": "cross_day_kwh", "Seasonal": "seasonal_kwh"}
    # The exact optimum where there is one, or else Lamont's mix, or else the classes.
    is_exact = "least_cost_mix" in results.tables
    table, cost = ("least_cost_mix", "least_yearly_cost") if is_exact else ("mix", "yearly_cost")
    if table in results.tables and results.meets_limits:
        stores = [(row["technology"], row["capacity_kwh"]) for row in _rows(results, table)]
    else:
        stores = [(name, summary.get(key, 0)) for name, key in classes.items()]
    boxes = [Box(name, scaled(kwh, "kWh"), _STORE, "both") for name, kwh in stores if kwh]
    headline = results.answer[0]
    if boxes and cost in summary and results.meets_limits:
        parts = listed([f"{box.size} of {box.name}" for box in boxes])
        opening = "Store" if is_exact else "By Lamont's method, store"
        headline = f"{opening} {parts}, for {money(float(summary[cost]), currency)} a year."
    unknown = "" if "least_yearly_cost" in summary else "not found in this run"
    is_understated = not results.meets_limits or float(summary.get("yearly_cost", 0)) < 0.99 * float(
        summary.get("least_yearly_cost", 0)
    )
    tiles = [
        Tile("least_yearly_cost", "Cost of the cheapest mix", unknown or f"{currency} a year, storage alone", WHOLE),
        Tile("storage_cost_per_kwh", "That is", unknown or f"{currency} per kWh of the load"),
        Tile("yearly_cost", "By Lamont's method", f"{currency} a year" + ": too low" * is_understated, WHOLE),
        _sized(results, "storage_kwh", "One store alone must hold", "kWh"),
        Tile("storage_hours", "That is", "hours of the mean load"),
    ]
    ends = [Box("Generation", str(summary.get("scenario", "")), _SOURCE, "to_bus"), Box("Load", "", _LOAD, "from_bus")]
    charts = _charts(results, "Cost against overbuilding", "How full", "Cycles against storage size")
    keys = [*classes.values(), "saving", "throughput_kwh", "full_cycles", "best_generation_share", "least_total_cost"]
    return Dashboard(headline, tiles, [Bus("", [*boxes, *ends])], charts, keys, ["Compared", "Cycling"])


def firming_dashboard(inputs: Inputs, results: Results) -> Dashboard:
    number = {key: float(value) for key, value in results.summary.items() if not isinstance(value, str)}
    tiles = [
        _sized(results, "pia_kw", "Discharge power capacity ΠA", "kW"),
        _sized(results, "energy_kwh", "Energy capacity", "kWh"),
        Tile("efficiency", "System efficiency", "delivered over produced", PERCENT),
        _sized(results, "supply_peak_kw", "Peak of the supply", "kW"),
        Tile("energy_hours", "Energy per nameplate", "hours"),
    ]
    boxes = [
        Box("Production", scaled(number["nameplate_kw"], "kW"), _SOURCE, "to_bus"),
        Box("Store", f"{scaled(number['pia_kw'], 'kW')}, {scaled(number['energy_kwh'], 'kWh')}", _STORE, "both"),
        Box("Firm supply", f"up to {scaled(number['supply_peak_kw'], 'kW')}", _LOAD, "from_bus"),
    ]
    charts = _charts(results, "Cost per firm kWh", "Efficiency against", "Stored energy")
    headline = results.answer[0]
    if "cost_per_firm_kwh" in number:
        headline += f" Each firm kWh costs {priced(rounded(number['cost_per_firm_kwh']), inputs['currency'])}."
    keys = ["nameplate_kw", "pia_per_kw", "cost_per_firm_kwh", "cheapest_efficiency", "least_cost_per_firm_kwh"]
    return Dashboard(headline, tiles, [Bus("", boxes)], charts, keys, ["Charts"])


def regions_dashboard(inputs: Inputs, results: Results) -> Dashboard:
    yearly = "" if results.summary.get("cost_basis") == "overnight" else " a year"
    tiles = [
        Tile("total_cost", "Total cost", inputs["currency"] + yearly, WHOLE),
        _sized(results, "generation_kw", "Generation, in all regions", "kW"),
        _sized(results, "storage_power_kw", "Storage power", "kW"),
        _sized(results, "storage_energy_kwh", "Storage energy", "kWh"),
        _sized(results, "line_kw", "Lines", "kW"),
    ]
    names = [row["name"] for row in inputs["regions"]]
    built = [row for row in _rows(results, "build") if row["power_kw"] > 0]
    lines = {row["region"]: row["power_kw"] for row in built if row["kind"] == "line"}
    links = {}
    for name, following in pairwise(names):
        if kw := lines.pop(f"{name} to {following}", 0) + lines.pop(f"{following} to {name}", 0):
            links[name] = Box("Line", scaled(kw, "kW"), _LINE, "both")
    buses = []
    for name in names:
        boxes = [_built_box(row) for row in built if row["region"] == name and row["kind"] != "line"]
        leaving = {line.removeprefix(name): kw for line, kw in lines.items() if line.startswith(f"{name} to ")}
        boxes += [Box(f"Line{to}", scaled(kw, "kW"), _LINE, "both") for to, kw in leaving.items()]
        buses.append(Bus(name, [*boxes, Box("Load", "", _LOAD, "from_bus")], links.get(name)))
    charts = _charts(results, "Cost by region", "Stored energy")
    return Dashboard(results.answer[0], tiles, buses, charts, ["cost_per_mean_kw", "line_saving"], ["Estimate"])


def _built_box(row: dict[Any, Any]) -> Box:
    if row["kind"] == "source":
        return Box(row["name"], scaled(row["power_kw"], "kW"), _SOURCE, "to_bus")
    return Box(row["name"], f"{scaled(row['power_kw'], 'kW')}, {scaled(row['energy_kwh'], 'kWh')}", _STORE, "both")


def _rows(results: Results, table: str) -> Sequence[dict[Any, Any]]:
    return results.tables[table].to_dict("records")


def _sized(results: Results, key: str, label: str, unit: str) -> Tile:
    """The cell holds kW or kWh, for formulas. Its format shows MW or GW, where each comma divides by 1,000."""
    _, prefix = prefix_of(float(results.summary.get(key, 0.0)))
    if prefix == "k":
        return Tile(key, label, unit)
    return Tile(key, label, f"{prefix}{unit[1:]} (the cell holds {unit})", "#,##0.0" + ("," if prefix == "M" else ",,"))


def _charts(results: Results, *openings: str) -> list[Chart]:
    """The first two of those whose titles begin so, or else the first that there are."""
    charts = results.charts()
    firsts = (next((chart for chart in charts if chart.title.startswith(words)), None) for words in openings)
    chosen = [chart for chart in firsts if chart is not None]
    return [*chosen, *(chart for chart in charts if chart not in chosen)][:2]


DASHBOARDS = {"mix": mix_dashboard, "firming": firming_dashboard, "regions": regions_dashboard}
