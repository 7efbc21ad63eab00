"""A search with a grid against the same search without one, and the controller against a linear programme."""

import json

import numpy as np
import pandas as pd

from benchmarks.harness import SHARED, Ratio, interleaved_seconds, times
from benchmarks.least_bill import least_bill
from cases.offgrid import microgrid_and_site
from storage_xl.series import example_weather
from storage_xl.studies.offgrid.sizing.bounds import Sizes
from storage_xl.studies.offgrid.sizing.optimise import evaluate, optimise

CONNECTED = {"grid_import_kw": 1000, "grid_export_kw": 30, "grid_price": 0.25, "grid_export_price": 0.04}
_EVENING = {"from_hour": 17, "to_hour": 21}
_PEAK_PRICE = {"tariff": [{**_EVENING, "days": "weekdays", "price": 0.6}]}
_DEMAND = {"demand_charges": [{"price_per_kw": 20}]}
_RANDOM = {"grid_outages_per_year": 30, "grid_outage_hours": 6}
GRIDS = {
    "a flat price": {},
    "time-of-use prices": _PEAK_PRICE,
    "a demand charge": _DEMAND,
    "load shedding": {"grid_schedule": [_EVENING]},
    "random outages": _RANDOM,
    "a weak line": {"grid_import_kw": 25},
    "prices, demand charge and outages": _PEAK_PRICE | _DEMAND | _RANDOM,
}
PLANTS = {
    "default plant": {},
    "no wind": {"wind_max_size": 0, "weather": example_weather("greensboro")},
    "village as built": {"example": "village"},
}
_LEAST_SHARES = {"time_of_use": 0.9, "demand_charge": 0.75}


def search(**inputs):
    """With a year of load in either case, so that the two simulate as many steps."""
    microgrid, site = microgrid_and_site(load_variation=0.1, **inputs)
    return lambda: optimise(microgrid, site)


def searches():
    for plant_name, plant in PLANTS.items():
        for grid_name, grid in GRIDS.items():
            seconds = interleaved_seconds(search(**plant, **CONNECTED | grid), search(**plant), repeats=3)
            name = f"Search with a grid ÷ without: {plant_name}, {grid_name}"
            yield Ratio(name, seconds[0] / seconds[1], times(*seconds), at_most=3)


def savings():
    """Of 20 kWh of battery beside 10 kW of PV. The measured load is scaled to the made-up one's energy."""
    reference = json.loads((SHARED / "reference" / "tariffs.json").read_text(encoding="utf-8"))
    made_up = pd.read_csv(SHARED / "data" / "tariff_site.csv")
    island = pd.read_csv(SHARED / "data" / "ouessant_2016_prepared.csv").iloc[:8760]
    for site_name, data in {"made-up load": made_up, "Ouessant's measured load": island}.items():
        load_kw = data["load_kw"].to_numpy() * made_up["load_kw"].mean() / data["load_kw"].mean()
        series = {"load_kw": load_kw, "pv_output_per_kw": data["pv_output_per_kw"].to_numpy(), "wind_max_size": 0}
        for name, least_share in _LEAST_SHARES.items():
            grid = reference["cases"][name]["inputs"] | {"grid_import_kw": 1000, "grid_export_kw": 1000}
            microgrid, site = microgrid_and_site(**series, **grid | {"grid_fixed_per_month": 0}, **reference["battery"])
            without, paid = (
                evaluate(microgrid, site, Sizes(10, 0, kwh, 0, np.inf)).years.grid_bill[0] for kwh in (0, 20)
            )
            supply = site.grid.supply
            least = least_bill(site.load_kw - 10 * site.pv_per_kw, supply.tariff, supply.clock.month, 18, 10, 0.95)
            yield Ratio(
                f"Controller's saving ÷ the linear programme's: {site_name}, {name.replace('_', ' ')}",
                (without - paid) / (without - least),
                f"{without - paid:,.2f} against {without - least:,.2f} a year",
                at_least=least_share if data is made_up else None,
            )


def measure():
    yield from searches()
    if (SHARED / "data").is_dir():
        yield from savings()
