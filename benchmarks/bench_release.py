"""The searches, and the slowest questions, run in turn with release 1.1. None may be slower than it was there."""

import pickle
import tempfile
from pathlib import Path

import numpy as np

from benchmarks.bench_plant import AGEING, BEST, BUILT
from benchmarks.harness import LAST_RELEASE, ROOT, Ratio, printed_by, release_folder, times
from benchmarks.ouessant import hourly_year
from cases.varied_sites import year_of_data

GRID = {"grid_import_kw": 400, "grid_price": 0.2, "grid_outages_per_year": 50, "grid_outage_hours": 6}
GRID |= {"tariff": [{"from_hour": 17, "to_hour": 21, "price": 0.5}]}
# What both releases have under the same names.
TIMED = """
import pickle, timeit, storage_xl
from storage_xl.declare.checking import Draft, check
from storage_xl.studies import get_study
from storage_xl.studies.offgrid.components.microgrid import Microgrid
from storage_xl.studies.offgrid.site import SiteInputs, build_site
from storage_xl.studies.offgrid.sizing.optimise import optimise
given = pickle.load(open({path!r}, "rb"))
microgrid = check(Draft(get_study("offgrid")), given).record(Microgrid)
site = build_site(SiteInputs.of(microgrid, with_pv=True, with_wind=True))
explores = given.get("explore_architectures")
work = (lambda: storage_xl.run("offgrid", **given)) if explores else (lambda: optimise(microgrid, site))
first = timeit.timeit(work, number=1)
print(min(timeit.repeat(work, number=1, repeat=9 if first < 1.5 else 1)))
"""


def in_turn(name, given, at_most=1.0):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "inputs.pickle")
        path.write_bytes(pickle.dumps(given))
        ours, theirs = (
            float(printed_by(TIMED.format(path=str(path)), tree)) for tree in (ROOT, release_folder(LAST_RELEASE))
        )
    return Ratio(f"{name}: time over release 1.1's", ours / theirs, times(ours, theirs), at_most=at_most)


def measure():
    given = {name: np.array(value) if np.ndim(value) else value for name, value in hourly_year()[1].items()}
    twenty_years, ten_years = (year_of_data(np.random.default_rng(0), years) for years in (20, 10))
    yield in_turn("a simple plant", given)
    yield in_turn("full plant, both strategies", given | BUILT | BEST)
    yield in_turn("twenty years, both strategies", twenty_years | BEST)
    yield in_turn("growth and ageing, both strategies", given | AGEING | BEST)
    yield in_turn("all of those together", twenty_years | BUILT | AGEING | BEST)
    yield in_turn("ageing, with every architecture", given | AGEING | BEST | {"explore_architectures": True}, 1 / 3)
    yield in_turn("ageing, with a grid and ten years", ten_years | AGEING | GRID, 1 / 3)
