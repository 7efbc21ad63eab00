"""Searches with unlike sets, two stores and phases, and plants of many assets. The unit is as in bench_plant.py."""

import logging
import time
from functools import partial

import numpy as np
import pandas as pd

from benchmarks.bench_plant import against_peer, search
from benchmarks.harness import SHARED, Ratio, interleaved_seconds, peak_megabytes, times
from benchmarks.ouessant import hourly_year
from benchmarks.samapy_peer import design_year
from cases.linear_bound import ANNUITY, EFFICIENCY, TWO_STORES
from cases.offgrid import SERIES, microgrid_and_site
from storage_xl.studies.offgrid.sizing.optimise import optimise

GROWTH = {"load_growth": 0.04, "pv_degradation": 0.005, "battery_fade": 0.2, "converter_price": 300}
# The linear programme's LCOE, and the most per cent by which a plant may be dearer.
GERMANY = {"with wind": ({}, 0.310, 6), "with sun alone": ({"wind_max_size": 0}, 0.474, 7.5)}


def optimising(given):
    return partial(optimise, *microgrid_and_site(**given))


def unlike_sets(given):
    peak_kw = max(given["load_kw"])
    common = {"owned": True, "min_load": 0.3, "min_run_hours": 2, "start_cost": 20}
    rows = [{"name": f"Set {share}", "kw": round(share * peak_kw)} | common for share in (0.25, 0.4, 0.6)]
    return given | {"generator_max_size": 0, "generators": rows}


def pypsa_cost_and_seconds(year):
    import pypsa

    logging.disable(logging.WARNING)
    started, store, network = time.perf_counter(), TWO_STORES["stores"][0], pypsa.Network()
    network.set_snapshots(range(len(year["load_kw"])))
    network.add("Bus", ["ac", "battery", "tank"])
    network.add("Load", "load", bus="ac", p_set=np.array(year["load_kw"]))
    for name in ("pv", "wind"):
        sized = {"p_nom_extendable": True, "capital_cost": TWO_STORES[f"{name}_price"]}
        network.add("Generator", name, bus="ac", p_max_pu=np.array(year[f"{name}_output_per_kw"]), **sized)
    # A link is rated by what goes in.
    parts = {
        "battery": (TWO_STORES["battery_price"], (EFFICIENCY, 0), (EFFICIENCY, 0)),
        "tank": (
            store["price"],
            (store["charge_efficiency"], store["charge_price"]),
            (store["discharge_efficiency"], store["discharge_price"] * store["discharge_efficiency"]),
        ),
    }
    for bus, (price, *links) in parts.items():
        network.add("Store", bus, bus=bus, e_nom_extendable=True, e_cyclic=True, capital_cost=price)
        for (start, end), (efficiency, cost) in zip((("ac", bus), (bus, "ac")), links, strict=True):
            sized = {"p_nom_extendable": True, "capital_cost": cost}
            network.add("Link", f"{start} to {end}", bus0=start, bus1=end, efficiency=efficiency, **sized)
    network.optimize(solver_name="highs", output_flag=False)
    return network.objective / ANNUITY / (8760 * np.mean(year["load_kw"])), time.perf_counter() - started


def two_stores(place, year, peer):
    yield search("two stores", year | TWO_STORES, peer, at_most=4000)
    ours, _ = against_peer(optimising(year | TWO_STORES), peer, repeats=2)
    least, theirs = pypsa_cost_and_seconds(year)
    yield Ratio("two stores: times faster than PyPSA", theirs / ours, times(ours, theirs), at_least=1)
    yield above_the_programme(place, year, least, 1.5)
    if (path := SHARED / "data/as_downloaded/esm_de_data.csv").exists():
        data = pd.read_csv(path).iloc[2 * 8760 : 3 * 8760]
        year = dict(zip(SERIES, (data["load"].values / 100, data["solar"].values, data["wind"].values), strict=True))
        for name, (changes, least, at_most) in GERMANY.items():
            yield above_the_programme(f"Germany {name}", year | changes, least, at_most)


def above_the_programme(place, year, least, at_most):
    cost = optimising(year | TWO_STORES)().cost_per_kwh()
    name = f"{place}: per cent above the linear programme"
    return Ratio(name, 100 * (cost / least - 1), f"{cost:.4f} against {least:.4f}", at_least=0, at_most=at_most)


def phases(given, peer):
    four, two = (given | GROWTH | {"build_years": years} for years in ("1, 7, 13, 19", "1, 13"))
    yield search("four phases over 25 years", four, peer, at_most=15_000, repeats=2)
    longer, shorter = interleaved_seconds(optimising(four), optimising(two), repeats=2)
    yield Ratio("time for four phases over two", longer / shorter, times(longer, shorter), at_most=2)


def kinetic(given):
    slower, simple = interleaved_seconds(optimising(given | {"battery_model": "kinetic"}), optimising(given), 7)
    return Ratio("search with a kinetic battery over a simple one", slower / simple, times(slower, simple), at_most=2)


def many(kind, count):
    """Keywords for so many arrays to be sized, classes of customers, or scenarios."""
    rows = {
        "pv_arrays": lambda n: {"name": f"Roof {n}", "azimuth": 90 + 180 * n / count, "max_kw": 40 / count},
        "customers": lambda n: {
            "name": f"Class {n}",
            "count": 60 / count,
            "final_count": 120 / count,
            "kwh_per_day": 2,
        },
        "scenarios": lambda n: {"name": f"Case {n}", "fuel_price": 1 + n / count},
    }
    return {kind: [rows[kind](n) for n in range(count)]}


def ten_times(kind):
    import storage_xl

    more, usual = interleaved_seconds(*(partial(storage_xl.run, "offgrid", **many(kind, n)) for n in (30, 3)), 1)
    yield Ratio(f"time for 30 {kind} over 3", more / usual, times(more, usual))
    more, usual = (peak_megabytes(f"import storage_xl; storage_xl.run('offgrid', **{many(kind, n)})") for n in (30, 3))
    yield Ratio("its peak memory", more / usual, f"{more:.0f} MB against {usual:.0f} MB", at_most=3)


def measure():
    place, given = hourly_year()
    year = {name: np.array(given[name]) for name in SERIES}
    peer = design_year(*year.values())
    yield search("beside three unlike sets", unlike_sets(given), peer, at_most=1500)
    yield kinetic(given)
    yield from phases(given, peer)
    yield from two_stores(place, year, peer)
    for kind in ("pv_arrays", "customers", "scenarios"):
        yield from ten_times(kind)
