"""The controllers for spot prices and for selling against a linear programme, and a search with spot prices."""

import numpy as np
import pandas as pd

from benchmarks.harness import SHARED, Ratio, interleaved_seconds, times
from benchmarks.least_bill import least_bill
from benchmarks.samapy_peer import design_year
from cases.offgrid import microgrid_and_site
from storage_xl.studies.offgrid.sizing.optimise import optimise

GRID = {"grid_import_kw": 100, "grid_export_kw": 100, "wind_max_size": 0, "generator_max_size": 0}
BATTERY = {"battery_charge_rate": 0.5, "battery_discharge_rate": 0.5}
NO_WEAR = {"battery_life_cycles": None}
SELLS = {"battery_may_export": True}
_EVENING = {"from_hour": 17, "to_hour": 21}
EXPORT_TARIFFS = {
    "an evening export price": {
        "grid_price": 0.3,
        "grid_export_price": 0.05,
        "tariff": [{**_EVENING, "export_price": 0.25}],
    },
    "a cheap night and a dear evening": {
        "grid_price": 0.25,
        "grid_export_price": 0.1,
        "tariff": [
            {"from_hour": 2, "to_hour": 5, "price": 0.15, "export_price": 0.05},
            {**_EVENING, "price": 0.36, "export_price": 0.27},
        ],
    },
}


def _data(name):
    return pd.read_csv(SHARED / "data" / name).iloc[:8760]


def sites():
    """Each load is scaled to 6,000 kWh a year. All have Ouessant's sun."""
    island, random, hour = _data("ouessant_2016_prepared.csv"), np.random.default_rng(0), np.arange(8760) % 24
    chance = np.select([(hour >= 17) & (hour < 22), hour > 6], [0.45, 0.15], 0.02)
    loads = {
        "Ouessant's measured load": island.load_kw.to_numpy(),
        "El Espino's measured load": np.resize(_data("espino_2017.csv").load_kw.to_numpy()[: 24 * 175], 8760),
        "a made-up spiky household": 0.2 + (random.random(8760) < chance) * random.exponential(1.8, 8760),
    }
    sun = island.pv_output_per_kw.to_numpy()
    return {name: {"load_kw": 6000 * kw / kw.sum(), "pv_output_per_kw": sun, **GRID} for name, kw in loads.items()}


def markets():
    """German prices of 2023, and a made-up market: dearest when California's load, less its wind and sun, is high."""
    german = {"spot_price": _data("spot_de_2023.csv").spot_price.to_numpy(), "spot_sell_factor": 1}
    state = _data("california_2019.csv")
    residual = (state.load_mw - state.solar_mw - state.wind_mw).to_numpy()
    sunny = {"spot_price": 0.1 * (residual / residual.mean()) ** 3 - 0.02, "spot_sell_factor": 1}
    return {
        "German prices": german | {"grid_price": 0.15, "spot_buy_factor": 1.2},
        "German prices, selling": german | {"grid_price": 0.05, "spot_buy_factor": 1.2, **SELLS},
        "a sunny market": sunny | {"grid_price": 0.1, "spot_buy_factor": 1.2},
    }


def share_of_saving(name, inputs, at_least):
    """Of 10 kWh of battery beside 5 kW of PV. The programme counts no wear."""

    def bill_and_site(kwh):
        sizes = {"pv_min_size": 5, "pv_max_size": 5, "battery_min_size": kwh, "battery_max_size": kwh}
        microgrid, site = microgrid_and_site(**inputs, **sizes, **BATTERY)
        return optimise(microgrid, site).years.grid_bill[0], site

    (without, site), (paid, _) = bill_and_site(0), bill_and_site(10)
    supply, net_kw = site.grid.supply, inputs["load_kw"] - 5 * inputs["pv_output_per_kw"]
    least = least_bill(net_kw, supply.tariff, supply.clock.month, 9, 5, 0.95, may_sell="battery_may_export" in inputs)
    detail = f"{without - paid:,.2f} against {without - least:,.2f} a year"
    return Ratio(f"Saving ÷ the linear programme's: {name}", (without - paid) / (without - least), detail, at_least)


def savings():
    for site_name, site in sites().items():
        for name, market in markets().items():
            yield share_of_saving(f"daily plan, {name}, {site_name}", site | market | NO_WEAR, 0.85)
        yield share_of_saving(f"daily plan, counting wear, {site_name}", site | markets()["German prices"], 0.85)
        for name, tariff in EXPORT_TARIFFS.items():
            # With a cheap night, the best charge depends on the next day's sun, which no timer knows.
            at_least = None if "night" in name else 0.9
            yield share_of_saving(f"timer, {name}, {site_name}", site | tariff | SELLS | NO_WEAR, at_least)


def searches():
    site = sites()["Ouessant's measured load"] | markets()["German prices"] | {"battery_price": 200}
    peer = design_year(site["load_kw"], site["pv_output_per_kw"], np.zeros(8760))
    for name, plant in {
        "a battery": {"pv_owned_size": 5, "pv_max_size": 5},
        "PV, a battery and its inverter": {"pv_max_size": 15, "converter_price": 200, "converter_efficiency": 0.96},
    }.items():
        records = microgrid_and_site(**site | plant)
        seconds = interleaved_seconds(lambda records=records: optimise(*records), peer, repeats=3)
        title = f"Search for {name} with spot prices, in samapy's design-years"
        yield Ratio(title, seconds[0] / seconds[1], times(*seconds), at_most=10_000)


def measure():
    if (SHARED / "data").is_dir():
        yield from savings()
        yield from searches()
