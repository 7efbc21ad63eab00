"""The search on 100 varied sites, half of them with further equipment, against one four times as long.

That is the best of it and three others from other seeds. For a part: python -m benchmarks.bench_search FIRST STOP
"""

import sys
from concurrent.futures import ProcessPoolExecutor

import numpy as np

from benchmarks.harness import Ratio
from cases.offgrid import microgrid_and_site
from cases.varied_sites import equipped_site, site
from storage_xl.studies.offgrid.sizing.bounds import Bounds
from storage_xl.studies.offgrid.sizing.stages import Sizing

SEEDS = 4


def least_cost(number, seed=0):
    microgrid, place = microgrid_and_site(**(equipped_site if number % 2 else site)(number))
    return Sizing(microgrid, place, Bounds.of(microgrid), seed=seed).cheapest().found.score


def per_cent_dearer(number):
    costs = [least_cost(number, seed) for seed in range(SEEDS)]
    return 100 * (costs[0] / min(costs) - 1)


def measure(sites=range(100)):
    with ProcessPoolExecutor() as pool:
        dearer = np.array(list(pool.map(per_cent_dearer, sites)))
    beyond = [f"{number}: {per_cent:.2f}%" for number, per_cent in zip(sites, dearer, strict=True) if per_cent > 0.1]
    detail = f"{len(sites)} sites; the mean is {dearer.mean():.4f}%; beyond 0.1%: {', '.join(beyond) or 'none'}"
    yield Ratio("per cent of sites within 0.1% of the long search", 100 * np.mean(dearer <= 0.1), detail, at_least=95)
    yield Ratio("per cent dearer than the long search, at worst", dearer.max(), detail, at_most=0.5)


if __name__ == "__main__":
    print(*measure(range(*map(int, sys.argv[1:]))), sep="\n")
