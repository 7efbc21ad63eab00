"""The technology with the least levelised cost of storage (LCOS), by duration and cycles a year."""

import numpy as np

from storage_xl.core.technology_mix import levelised_cost
from storage_xl.core.units import HOURS_PER_YEAR
from storage_xl.results import Column, HeatMap, Results, Section, priced, rounded
from storage_xl.studies.mix.costs import Economics, Technology

_HOURS = (1, 4, 10, 24, 100, 300, 1000)
_CYCLES = (1, 3, 10, 30, 100, 365)
_COLOURS = ("0072B2", "E69F00", "009E73", "D55E00", "56B4E9", "CC79A7", "66707A", "B8A900")
_NO_TIME = "–"


def _lcos(technology: Technology, economics: Economics, hours: float, cycles: float) -> float:
    """Its prices are per kWh held, and the LCOS is per kWh given."""
    storage = economics.storage(technology)
    per_kwh_given = storage.energy_price / storage.discharge_efficiency
    levelised = levelised_cost(
        per_kwh_given, storage.power_price, hours, cycles, technology.efficiency, economics.electricity_price
    )
    return levelised + storage.running_price / storage.discharge_efficiency


def report_map(economics: Economics, results: Results) -> None:
    technologies = economics.in_use
    if len(technologies) < 2:
        return
    names = [each.name for each in technologies]
    winners, rows = np.full((len(_HOURS), len(_CYCLES)), len(names)), []
    for row, column in np.ndindex(winners.shape):
        hours, cycles = _HOURS[row], _CYCLES[column]
        if 2 * hours * cycles <= HOURS_PER_YEAR:
            costs = [_lcos(each, economics, hours, cycles) for each in technologies]
            winners[row, column] = best = int(np.argmin(costs))
            rows.append((hours, cycles, names[best], costs[best]))
    labels = {"hours": "Hours", "cycles": "Cycles a year", "technology": "Technology", "lcos": "LCOS"}
    by_column = zip(labels.items(), zip(*rows, strict=True), strict=True)
    results.add_table("cheapest_technology", {key: Column(label, values) for (key, label), values in by_column})
    colours = {name: _COLOURS[number % len(_COLOURS)] for number, name in enumerate(names)}
    heat_map = HeatMap(
        "The cheapest technology by duration and cycles a year",
        winners,
        [f"{hours:,} hour{'s' * (hours > 1)}" for hours in _HOURS],
        [f"{cycles} a year" for cycles in _CYCLES],
        categories=colours | {_NO_TIME + " " * (_NO_TIME in colours): "FFFFFF"},
    )
    lcos = {(hours, cycles): cost for hours, cycles, _, cost in rows}
    columns = {"hours": Column("Hours at full power", _HOURS)} | {
        f"at_{cycles}": Column(f"{cycles} a year", [lcos.get((hours, cycles)) for hours in _HOURS], "#,##0.00")
        for cycles in _CYCLES
    }
    text = [
        f"The least levelised cost of storage (LCOS), in {economics.currency} per kWh given back, and the technology "
        f"that has it. Charging costs {priced(rounded(economics.electricity_price), economics.currency)} per kWh. "
        "This depends on the prices alone, not on your data. A cell is empty where a year is too short for so many "
        "cycles."
    ]
    section = Section(
        "Which technology for which duty", text, table=results.add_table("_lcos", columns), maps=[heat_map]
    )
    results.add_section(section)
