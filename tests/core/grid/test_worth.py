"""The levels of a plan against a dynamic programme that tries every move."""

import numpy as np
import pytest

from storage_xl.core.grid import worth
from storage_xl.core.grid.worth import CELLS, CHARGE_TO, LIKE_DAYS, SELL_TO, SERVE_TO, STORE_TO, Terms
from storage_xl.core.plant.lanes import LANES

STEPS, STORED, GIVEN = 20, 0.9, 0.8


def literal_levels(terms, drawn, most_down, most_up, wear):
    """A cell holds 1 kWh. `drawn` is the net load in whole cells, by step and day, so no move lies between two."""
    cost, found = np.zeros(CELLS + 1), []
    held = np.arange(CELLS + 1)
    move = held - held[:, None]
    into_kw = np.where(move > 0, move / STORED, move * GIVEN)
    for t in reversed(range(STEPS)):
        price, export_price = terms.price[t], terms.export_price[t]
        uses = {CHARGE_TO: price / STORED, SERVE_TO: price * GIVEN - wear, STORE_TO: export_price / STORED}
        uses[SELL_TO] = export_price * GIVEN - wear if terms.may_sell else -np.inf
        found.append([(-np.diff(cost) > uses[row]).sum() for row in worth.LEVELS])
        by_day = []
        for cells in drawn[t]:
            bought_kw = into_kw + (cells * GIVEN if cells > 0 else cells / STORED)
            paid = np.where(bought_kw > 0, price, export_price) * bought_kw + wear * np.maximum(-move, 0)
            lowest = most_down if terms.may_sell else min(max(cells, 0), most_down)
            by_day.append(np.where((move >= -lowest) & (move <= most_up), paid + cost, np.inf).min(axis=1))
        cost = np.mean(by_day, axis=0)
    return found[::-1]


@pytest.mark.parametrize("seed", range(20))
def test_the_levels_are_those_of_the_least_expected_cost(seed):
    random = np.random.default_rng(seed)
    price = random.uniform(0.1, 0.5, STEPS)
    terms = Terms(price, price * random.uniform(0.1, 0.7, STEPS), STORED, GIVEN, bool(seed % 2))
    drawn, (most_down, most_up) = random.integers(-4, 6, (STEPS, LIKE_DAYS)), random.integers(1, 8, 2)
    wear = random.uniform(0, 0.005)
    net_kw = np.where(drawn > 0, drawn * GIVEN, drawn / STORED).reshape(-1, 1).repeat(LANES, 1).astype(np.float32)
    batteries = np.outer([CELLS, most_down * GIVEN, most_up / STORED, most_down * GIVEN, wear], np.ones(LANES))
    levels = np.empty((STEPS, len(worth.LEVELS), LANES), np.uint8)
    worth.find_levels(terms, np.arange(STEPS), net_kw, np.arange(drawn.size).reshape(drawn.shape), batteries, 1, levels)
    assert levels[..., 0].tolist() == literal_levels(terms, drawn, most_down, most_up, wear)
