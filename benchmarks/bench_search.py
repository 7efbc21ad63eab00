"""The search on 200 varied sites, against one eight times as long: the best of it and seven others from other seeds.

It takes about six minutes on two cores. For a part: python -m benchmarks.bench_search FIRST STOP
"""

import sys
from concurrent.futures import ProcessPoolExecutor

import numpy as np

from benchmarks.harness import Ratio
from cases.offgrid import microgrid_and_site
from cases.varied_sites import site
from storage_xl.studies.offgrid.sizing.bounds import Bounds
from storage_xl.studies.offgrid.sizing.stages import Sizing

SEEDS = 8


def per_cent_dearer(number):
    microgrid, place = microgrid_and_site(**site(number))
    scores = [Sizing(microgrid, place, Bounds.of(microgrid), seed=seed).cheapest().found.score for seed in range(SEEDS)]
    return 100 * (scores[0] / min(scores) - 1)


def measure(sites=range(200)):
    with ProcessPoolExecutor() as pool:
        dearer = np.array(list(pool.map(per_cent_dearer, sites)))
    beyond = [f"{number}: {per_cent:.2f}%" for number, per_cent in zip(sites, dearer, strict=True) if per_cent > 0.1]
    detail = f"{len(sites)} sites; the mean is {dearer.mean():.4f}%; beyond 0.1%: {', '.join(beyond) or 'none'}"
    yield Ratio("per cent dearer than the long search, at worst", dearer.max(), detail, at_most=0.1)


if __name__ == "__main__":
    print(*measure(range(*map(int, sys.argv[1:]))))
