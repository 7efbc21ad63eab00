"""The off-grid engine against Microgrids.py, on Ouessant if the public data are there, or on the example's year."""

from functools import partial

import microgrids
import numpy as np

import storage_xl
from benchmarks.harness import Ratio, best_seconds, interleaved_seconds, peak_megabytes, times
from benchmarks.ouessant import hourly_year
from cases.linear_bound import LINEAR, least_yearly_cost
from cases.offgrid import SERIES, scoring_of
from storage_xl.core.search import Search

DESIGNS = 4096
SENSITIVITY = {"fuel_price": [0.6, 0.8, 1, 1.5, 2], "battery_price": [150, 250, 350, 450, 550]}


def peer_evaluation(given):
    """Operation and economics of one design, as the peer's own search calls them."""
    load, pv, wind = (np.array(given[name]) for name in SERIES)
    mean_kw = load.mean()
    grid = microgrids.Microgrid(
        microgrids.Project(25, 0.05, 1.0),
        load,
        microgrids.DispatchableGenerator(load.max(), 0.0, 0.24, 1.0, 400, 0.02, 15000),
        microgrids.Battery(6 * mean_kw, 350, 10, 15, 3000),
        {
            "pv": microgrids.Photovoltaic(4 * mean_kw, pv, 1200, 20, 25, 1.0),
            "wind": microgrids.WindPower(mean_kw, wind, 3500, 100, 25),
        },
    )
    return partial(microgrids.simulate, grid)


def speed(place, given):
    scoring, peer = scoring_of(**given), peer_evaluation(given)
    designs = np.random.default_rng(0).uniform(0, 3, (5, DESIGNS)) * scoring.space.scale[:, None]
    ours, once = interleaved_seconds(lambda: scoring.score(designs.copy()), peer, repeats=20)
    detail = f"{ours / DESIGNS * 1e6:.1f} µs against {once * 1000:.1f} ms, with costing, on all cores"
    yield Ratio(f"{place}: times faster per design-year", once / (ours / DESIGNS), detail, at_least=1000)
    search, once = interleaved_seconds(lambda: Search(scoring.score, scoring.space).explore(), peer, repeats=20)
    budget = 307 * once
    yield Ratio("search: times faster than 307 evaluations", budget / search, times(search, budget), at_least=20)
    run, once = interleaved_seconds(partial(storage_xl.run, "offgrid", **given), peer, repeats=20)
    yield Ratio("with checks and tables: the same", 307 * once / run, times(run, 307 * once), at_least=20)
    table = best_seconds(partial(storage_xl.run, "offgrid", **given, sensitivity=SENSITIVITY), repeats=2)
    yield Ratio("25 cases over 1,000 evaluations", table / (1000 * once), times(table, 1000 * once), at_most=1)
    decade = given | {name: np.tile(given[name], 10) for name in SERIES}
    longer = best_seconds(partial(storage_xl.run, "offgrid", **decade), repeats=3)
    yield Ratio("time for ten years over one", longer / run, times(longer, run), at_most=15)


def memory():
    code = (
        "import numpy as np, storage_xl; random = np.random.default_rng(0);"
        f"storage_xl.run('offgrid', **{{{{name: random.uniform(0, 1, {{}}) for name in {SERIES}}}}})"
    )
    year, decade = (peak_megabytes(code.format(hours)) for hours in (8760, 87_600))
    return Ratio(
        "peak memory for ten years over one", decade / year, f"{decade:.0f} MB against {year:.0f} MB", at_most=2
    )


def bound(given):
    year = {name: np.array(given[name]) for name in SERIES}
    summary = storage_xl.run("offgrid", **year, **LINEAR).summary
    found, least = summary["cost_of_energy"] * summary["served_kwh"], least_yearly_cost(*year.values())
    detail = f"{found:,.0f} against {least:,.0f} a year"
    return Ratio("per cent above the linear programme's bound", 100 * (found / least - 1), detail, at_least=-1e-6)


def measure():
    place, given = hourly_year()
    yield from speed(place, given)
    yield from (memory(), bound(given))
