"""The first screens of the studies mix, firming and regions, made from their finished Results."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from storage_xl.declare import Inputs
from storage_xl.results import PERCENT, WHOLE, Box, Bus, Chart, Dashboard, Results, Tile, listed, money, rounded

_SOURCE, _STORE, _LOAD, _LINE = "E69F00", "009E73", "1F2933", "0072B2"


def mix_dashboard(inputs: Inputs, results: Results) -> Dashboard:
    summary, currency = results.summary, inputs["currency"]
    classes = {"Diurnal": "diurnal_kwh", "Cross-day": "cross_day_kwh", "Seasonal": "seasonal_kwh"}
    if "mix" in results.tables:
        stores = [(row["technology"], row["capacity_kwh"]) for row in _rows(results, "mix")]
    else:
        stores = [(name, summary.get(key, 0)) for name, key in classes.items()]
    boxes = [Box(name, _size(kwh, "Wh"), _STORE, "both") for name, kwh in stores if kwh]
    headline = results.answer[0]
    if boxes and "yearly_cost" in summary:
        parts = listed([f"{box.size} of {box.name}" for box in boxes])
        headline = f"Store {parts}, for {money(float(summary['yearly_cost']), currency)} a year."
    tiles = [
        Tile("storage_kwh", "The store must hold", "kWh"),
        Tile("storage_hours", "That is", "hours of the mean load"),
        Tile("yearly_cost", "Cost of the mix", f"{currency} a year", WHOLE),
        Tile("throughput_kwh", "Throughput", "kWh a year"),
        Tile("full_cycles", "Full cycles", "a year"),
    ]
    ends = [Box("Generation", str(summary.get("scenario", "")), _SOURCE, "to_bus"), Box("Load", "", _LOAD, "from_bus")]
    charts = _charts(results, "Cycles against storage size", "Throughput against capacity")
    keys = [*classes.values(), "saving"]
    return Dashboard(headline, tiles, [Bus("", [*boxes, *ends])], charts, keys, ["Compared", "Cycling"])


def firming_dashboard(inputs: Inputs, results: Results) -> Dashboard:
    number = {key: float(value) for key, value in results.summary.items() if not isinstance(value, str)}
    tiles = [
        Tile("pia_kw", "Discharge power capacity ΠA", "kW"),
        Tile("energy_kwh", "Energy capacity", "kWh"),
        Tile("efficiency", "System efficiency", "delivered over produced", PERCENT),
        Tile("supply_peak_kw", "Peak of the supply", "kW"),
        Tile("energy_hours", "Energy per nameplate", "hours"),
    ]
    boxes = [
        Box("Production", _size(number["nameplate_kw"], "W"), _SOURCE, "to_bus"),
        Box("Store", f"{_size(number['pia_kw'], 'W')}, {_size(number['energy_kwh'], 'Wh')}", _STORE, "both"),
        Box("Firm supply", f"up to {_size(number['supply_peak_kw'], 'W')}", _LOAD, "from_bus"),
    ]
    charts = _charts(results, "Efficiency against", "Stored energy")
    return Dashboard(results.answer[0], tiles, [Bus("", boxes)], charts, ["nameplate_kw", "pia_per_kw"])


def regions_dashboard(inputs: Inputs, results: Results) -> Dashboard:
    yearly = "" if results.summary.get("cost_basis") == "overnight" else " a year"
    tiles = [
        Tile("total_cost", "Total cost", inputs["currency"] + yearly, WHOLE),
        Tile("generation_kw", "Generation", "kW, in all regions", WHOLE),
        Tile("storage_power_kw", "Storage power", "kW", WHOLE),
        Tile("storage_energy_kwh", "Storage energy", "kWh", WHOLE),
        Tile("line_kw", "Lines", "kW", WHOLE),
    ]
    names = [row["name"] for row in inputs["regions"]]
    built = [row for row in _rows(results, "build") if row["power_kw"] > 0]
    lines = {row["region"]: row["power_kw"] for row in built if row["kind"] == "line"}
    links = {}
    for name, following in pairwise(names):
        if kw := lines.pop(f"{name} to {following}", 0) + lines.pop(f"{following} to {name}", 0):
            links[name] = Box("Line", _size(kw, "W"), _LINE, "both")
    buses = []
    for name in names:
        boxes = [_built_box(row) for row in built if row["region"] == name and row["kind"] != "line"]
        leaving = {line.removeprefix(name): kw for line, kw in lines.items() if line.startswith(f"{name} to ")}
        boxes += [Box(f"Line{to}", _size(kw, "W"), _LINE, "both") for to, kw in leaving.items()]
        buses.append(Bus(name, [*boxes, Box("Load", "", _LOAD, "from_bus")], links.get(name)))
    charts = _charts(results, "Cost by region", "Stored energy")
    return Dashboard(results.answer[0], tiles, buses, charts, ["cost_per_mean_kw", "line_saving"], ["Estimate"])


def _built_box(row: dict[Any, Any]) -> Box:
    if row["kind"] == "source":
        return Box(row["name"], _size(row["power_kw"], "W"), _SOURCE, "to_bus")
    return Box(row["name"], f"{_size(row['power_kw'], 'W')}, {_size(row['energy_kwh'], 'Wh')}", _STORE, "both")


def _rows(results: Results, table: str) -> Sequence[dict[Any, Any]]:
    return results.tables[table].to_dict("records")


def _size(kilo: Any, unit: str) -> str:
    """A number of kW or kWh, with the prefix that keeps it short."""
    factor, prefix = (1e6, "G") if kilo >= 1e7 else (1e3, "M") if kilo >= 1e4 else (1, "k")
    return f"{rounded(kilo / factor)} {prefix}{unit}"


def _charts(results: Results, *openings: str) -> list[Chart]:
    """The two whose titles begin so, or else the first that there are."""
    charts = sorted(results.charts(), key=lambda chart: not chart.title.startswith(openings))
    return charts[:2]


DASHBOARDS = {"mix": mix_dashboard, "firming": firming_dashboard, "regions": regions_dashboard}
