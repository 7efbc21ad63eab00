"""The search on costs whose least is known."""

import numpy as np
import pytest

from storage_xl.core.search import Search
from storage_xl.core.search_space import Found, Scored, Space

PLANE = Space(least=np.zeros(2), most=np.full(2, np.inf), unit=np.zeros(2), scale=np.ones(2))


def hyperbola(sizes):
    """The least of x + 4y with xy of 1 or more is 4, at (2, 0.5)."""
    x, y = sizes
    return Scored(sizes, x + 4 * y, np.maximum(1 - x * y, 0))


def test_the_least_cost_on_a_limit_is_found():
    found = Search(hyperbola, PLANE).explore()
    assert found.score == pytest.approx(4, rel=1e-4) and found.sizes == pytest.approx([2, 0.5], rel=0.02)


def test_with_nothing_feasible_the_nearest_is_found():
    found = Search(hyperbola, Space(PLANE.least, np.full(2, 0.5), PLANE.unit, PLANE.scale)).explore()
    assert not found.feasible and found.sizes.tolist() == [0.5, 0.5]


def test_refining_keeps_to_its_budget_and_mends_a_start_that_just_misses_a_limit():
    counts = []

    def counted(sizes):
        counts.append(sizes.shape[1])
        return hyperbola(sizes)

    found = Search(counted, PLANE).refine([Found(np.array([1.95, 0.49]), 3.9)], designs=100)
    assert sum(counts) <= 124 and found.score == pytest.approx(4, rel=0.005)


@pytest.mark.parametrize(("start", "is_enough"), [([2.0, 0.5], True), ([2.3, 0.6], False), ([1.95, 0.49], False)])
def test_a_trusted_start_ends_the_search_only_if_it_is_the_best(start, is_enough):
    calls = []

    def counted(sizes):
        calls.append(sizes)
        return hyperbola(sizes)

    found = Search(counted, PLANE).refine([Found(np.array(start), 4.0)], designs=500, is_trusted=True)
    assert (len(calls) == 1) == is_enough and found.score == pytest.approx(4, rel=1e-3)


@pytest.mark.parametrize("seed", range(3))
def test_a_feasible_patch_among_small_breaches_is_found(seed):
    def patchy(sizes):
        x, y = sizes
        from_patch = np.maximum(np.hypot(x - 0.9, y - 1.1) - 0.001, 0)
        return Scored(sizes, 1 + 0.1 * x + (y - 1) ** 2 / 10, np.where(x >= 1, 0, 0.02 * from_patch))

    start = [Found(np.ones(2), 1.1)]
    assert Search(patchy, PLANE, seed=seed).refine(start, 10_000).score == pytest.approx(1.1, 1e-4)
    assert Search(patchy, PLANE, seed=seed).refine(start, 10_000, is_rugged=True, scout=patchy).score == pytest.approx(
        1.091, 2e-4
    )
