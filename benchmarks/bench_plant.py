"""The plant as it is built, many years of weather, and ageing. The unit is one design-year of samapy's EMS."""

from functools import partial

import numpy as np

from benchmarks.harness import Ratio, interleaved_seconds, peak_megabytes, times
from benchmarks.ouessant import hourly_year
from benchmarks.samapy_peer import design_year
from cases.offgrid import SERIES, microgrid_and_site, scoring_of
from cases.varied_sites import year_of_data
from storage_xl.studies.offgrid.sizing.optimise import optimise

DESIGNS = 4096
PEER_CALLS = 20
BEST = {"dispatch": "best"}
BUILT = {"converter_efficiency": 0.95, "converter_price": 300, "pv_coupling": "dc", "generator_min_load": 0.25}
BUILT |= {"reserve_load": 0.1, "reserve_solar": 0.25, "reserve_wind": 0.5, "charge_at_full_power": True}
AGEING = {"load_growth": 0.02, "pv_degradation": 0.005, "battery_fade": 0.2}
AGEING |= {"battery_life_model": "rainflow", "battery_wear_exponent": 1.3}


def against_peer(work, peer, repeats):
    """Seconds for the work, and for one of the peer's design-years."""

    def many_calls():
        # Its results are dropped at once, or it would also be timed on getting fresh memory.
        for _ in range(PEER_CALLS):
            peer()

    ours, theirs = interleaved_seconds(work, many_calls, repeats)
    return ours, theirs / PEER_CALLS


def one_design_year(given, peer):
    scoring = scoring_of(**given | BUILT | {"dispatch": "cycle_charging"})
    designs = np.random.default_rng(0).uniform(0, 3, (5, DESIGNS)) * scoring.space.scale[:, None]
    ours, unit = against_peer(lambda: scoring.score(designs.copy()), peer, repeats=10)
    detail = f"{ours / DESIGNS * 1e6:.1f} µs against {unit * 1e6:.0f} µs, with costing, on all cores; the aim is 60"
    return Ratio("full plant: times faster per design-year", unit / (ours / DESIGNS), detail, at_least=30)


def search(name, given, peer, at_most, repeats=3):
    """From the lined-up series to the chosen design, with its exact figures."""
    ours, unit = against_peer(partial(optimise, *microgrid_and_site(**given)), peer, repeats)
    return Ratio(f"{name}, in design-years", ours / unit, times(ours, unit), at_most=at_most)


def growth_with_years(twenty_years):
    five_years = {name: values[: 5 * 8760] for name, values in twenty_years.items()}
    searches = (partial(optimise, *microgrid_and_site(**years, **BEST)) for years in (twenty_years, five_years))
    twenty, five = interleaved_seconds(*searches, repeats=3)
    yield Ratio("time for twenty years over five", twenty / five, times(twenty, five), at_most=4)
    code = (
        "import numpy as np, storage_xl; from cases.varied_sites import year_of_data;"
        "storage_xl.run('offgrid', **year_of_data(np.random.default_rng(0), {}), dispatch='best')"
    )
    twenty, five = (peak_megabytes(code.format(years)) for years in (20, 5))
    yield Ratio(
        "peak memory for twenty years over five", twenty / five, f"{twenty:.0f} MB against {five:.0f} MB", at_most=4
    )


def measure():
    _, given = hourly_year()
    peer = design_year(*(given[name] for name in SERIES))
    twenty_years = year_of_data(np.random.default_rng(0), 20)
    yield one_design_year(given, peer)
    yield search("full plant, both strategies", given | BUILT | BEST, peer, at_most=700, repeats=5)
    yield search("twenty years, both strategies", twenty_years | BEST, peer, at_most=2000)
    yield search("growth and ageing, both strategies", given | AGEING | BEST, peer, at_most=3000)
    yield search("all of those together", twenty_years | BUILT | AGEING | BEST, peer, at_most=10_000, repeats=2)
    yield from growth_with_years(twenty_years)
