"""What each part of a battery's charge is worth, given the prices ahead and some likely net loads.

This is a stochastic dynamic programme, backwards through time, on the worth of one more kWh in each of a few cells of
charge. Battery and converter are one store on the AC bus. Designs are side by side, in single precision.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from storage_xl.core.grid.bills import Integers
from storage_xl.core.jit import inlined, kernel
from storage_xl.core.plant.arithmetic import least, most, only_if, positive
from storage_xl.core.plant.lanes import LANES
from storage_xl.core.units import Floats

Singles = NDArray[np.float32]
Cells = NDArray[np.uint8]

CELLS = 12  # more gain nothing, beside the error of the forecast
LIKE_DAYS = 7  # whose net loads are equally likely
# Rows of a plan, in cells. The battery charges from the grid up to the first, serves the load down to the second,
# stores a surplus that could be sold up to the third, and sells down to the last.
LEVELS = range(4)
CHARGE_TO, SERVE_TO, STORE_TO, SELL_TO = LEVELS
# Rows of the batteries: the energy in kW·steps; the most power to the load, from any source, and to sell; and the
# price of wear per kWh.
BATTERY_ROWS = range(5)
SIZE, GIVE_KW, TAKE_KW, SELL_KW, WEAR = BATTERY_ROWS

_single: Any = np.float32  # a bare constant would turn single precision to double
_ANY_PRICE, _TIE = 1e20, _single(1e-5)
# Offsets into one flat array, so that the compiler sees that rows do not overlap. Limits of power are in cells a step.
_PER_KW_GIVEN, _PER_KW_TAKEN, _GIVE, _TAKE, _SELL, _WEAR, _CHANCE = range(0, 7 * LANES, LANES)
_SOLD, _SERVED, _FORGONE, _BOUGHT, _HIGHEST, _WORTH = range(7 * LANES, 13 * LANES, LANES)
_LOWEST = _WORTH + CELLS * LANES  # so the worth of the cells lies between a row above any price and one below any
_EARLIER, _MOVES, _WORK_SIZE = range(_LOWEST + LANES, _LOWEST + 3 * CELLS * LANES, CELLS * LANES)


class Terms(NamedTuple):
    """On which a battery trades. `export_price` is what a surplus earns."""

    price: Floats
    export_price: Floats
    stored_per_kw: float
    kw_per_stored: float
    may_sell: bool


@kernel
def find_levels(
    terms: Terms, priced: Integers, net_kw: Singles, like: Integers, batteries: Floats, lanes: int, levels: Cells
) -> None:
    """Fill `levels`, by step, CHARGE_TO ... SELL_TO and lane, for the first of the steps that are looked at.

    For each of those, `priced` is the step whose prices it has, and `like` the LIKE_DAYS rows of `net_kw` that it may
    have. `net_kw` and `batteries` have a column for each lane. What is left after the last step is worth nothing.
    """
    work = np.zeros(_WORK_SIZE, np.float32)
    rises = np.zeros(3 * CELLS * LANES, np.float32)  # by cell, with as many rows of zeros on either side
    for lane in range(lanes):
        cell = most(batteries[SIZE, lane], 1e-20) / CELLS
        work[_PER_KW_GIVEN + lane] = 1 / (terms.kw_per_stored * cell)
        work[_PER_KW_TAKEN + lane] = terms.stored_per_kw / cell
        work[_GIVE + lane] = least(batteries[GIVE_KW, lane] / (terms.kw_per_stored * cell), CELLS)
        work[_SELL + lane] = least(batteries[SELL_KW, lane] / (terms.kw_per_stored * cell), CELLS)
        work[_TAKE + lane] = least(batteries[TAKE_KW, lane] * terms.stored_per_kw / cell, CELLS)
        work[_WEAR + lane] = batteries[WEAR, lane]
        work[_LOWEST + lane], work[_HIGHEST + lane] = -_ANY_PRICE, _ANY_PRICE
    for t in range(len(priced) - 1, -1, -1):
        price, export_price = terms.price[priced[t]], terms.export_price[priced[t]]
        _price_uses(work, lanes, terms, price, export_price)
        if t < len(levels):
            _note_levels(work, lanes, export_price / terms.stored_per_kw, levels[t])
        # The worth falls into bands between the prices of the four uses. In each, the battery makes one kind of move.
        _copy(work[_WORTH:_LOWEST], work[_EARLIER:])
        _expect_load(work, lanes, net_kw, like[t], _PER_KW_GIVEN, _GIVE, _single(1))
        _add_moves(work, rises, lanes, LIKE_DAYS, _SOLD, _SERVED, False)
        _expect_load(work, lanes, net_kw, like[t], _PER_KW_TAKEN, _TAKE, _single(-1))
        _add_moves(work, rises, lanes, LIKE_DAYS, _FORGONE, _BOUGHT, True)
        _copy(work[_TAKE : _TAKE + LANES], work[_MOVES:])
        _add_moves(work, rises, lanes, 1, _BOUGHT, _HIGHEST, True)
        if terms.may_sell:
            _copy(work[_SELL : _SELL + LANES], work[_MOVES:])
            _add_moves(work, rises, lanes, 1, _LOWEST, _SOLD, False)
        _copy(work[_EARLIER:_MOVES], work[_WORTH:])


@inlined
def _at(row: int, lane: int) -> np.uint64:
    """Unsigned, as an index that might be negative keeps a loop out of the vector registers."""
    return np.uint64(row + lane)


@inlined
def _copy(values: Singles, to: Singles) -> None:
    for place in range(values.size):
        to[place] = values[place]


@inlined
def _price_uses(work: Singles, lanes: int, terms: Terms, price: float, export_price: float) -> None:
    """What a stored kWh earns if it is sold or serves the load, and costs from a surplus or the grid.

    They are put in rising order, as they already are unless a price is negative, or selling pays more than buying.
    """
    to_sell = _single(export_price * terms.kw_per_stored if terms.may_sell else -_ANY_PRICE)
    to_serve, to_buy = _single(price * terms.kw_per_stored), _single(price / terms.stored_per_kw)
    to_forgo = _single(export_price / terms.stored_per_kw)
    for lane in range(lanes):
        sold = to_sell - work[_WEAR + lane]
        bought = most(to_buy, sold)
        work[_SOLD + lane], work[_BOUGHT + lane] = sold, bought
        work[_SERVED + lane] = most(least(to_serve - work[_WEAR + lane], bought), sold)
        work[_FORGONE + lane] = most(least(to_forgo, bought), sold)


@inlined
def _note_levels(work: Singles, lanes: int, forgone: float, levels: Cells) -> None:
    """A surplus that earns nothing is always stored."""
    for lane in range(lanes):
        work[_MOVES + lane] = forgone if forgone else -_ANY_PRICE
    _fill_level(work, lanes, _BOUGHT, levels[CHARGE_TO])
    _fill_level(work, lanes, _SERVED, levels[SERVE_TO])
    _fill_level(work, lanes, _MOVES, levels[STORE_TO])
    _fill_level(work, lanes, _SOLD, levels[SELL_TO])


@inlined
def _fill_level(work: Singles, lanes: int, prices: int, level: Cells) -> None:
    """The cells that are worth more than the price. In a tie it is better to wait."""
    for lane in range(lanes):
        price, cells = work[_at(prices, lane)], _single(0)
        for cell in range(CELLS):
            cells += only_if(work[_at(_WORTH + cell * LANES, lane)] > price + _TIE * abs(price), _single(1))
        level[lane] = np.int32(cells)


@inlined
def _expect_load(
    work: Singles, lanes: int, net_kw: Singles, like: Integers, per_kw: int, limit: int, sign: float
) -> None:
    """By how many cells each like day's deficit, or with a `sign` of -1 its surplus, would move the battery."""
    for day in range(LIKE_DAYS):
        on_that_day = net_kw[like[day]]
        for lane in range(lanes):
            cells = sign * on_that_day[lane] * work[_at(per_kw, lane)]
            work[_at(_MOVES + day * LANES, lane)] = least(cells, work[_at(limit, lane)])


@inlined
def _add_moves(
    work: Singles, padded_rises: Singles, lanes: int, moves: int, low: int, high: int, charges: bool
) -> None:
    """Add to the earlier worth what some equally likely moves change in its band between the rows `low` and `high`.

    A move shifts that band along the cells, which adds up the rises that it crosses. Below the first cell energy is
    worth any price, and above the last none.
    """
    for crossed in range(CELLS):
        moving = np.int32(0)
        for lane in range(lanes):
            chance = _single(0)
            for move in range(moves):
                chance += least(positive(work[_at(_MOVES + move * LANES, lane)] - _single(crossed)), _single(1))
            work[_at(_CHANCE, lane)] = chance * _single(1 / moves)
            moving |= chance > 0
        if not moving:
            return
        if crossed == 0:
            _find_rises(work, padded_rises[CELLS * LANES :], lanes, low, high, LANES if charges else -LANES)
        rises = padded_rises[(CELLS + (crossed if charges else -crossed)) * LANES :]
        for lane in range(lanes):
            chance = work[_at(_CHANCE, lane)]
            for cell in range(0, CELLS * LANES, LANES):
                work[_at(_EARLIER + cell, lane)] += chance * rises[_at(cell, lane)]


@inlined
def _find_rises(work: Singles, rises: Singles, lanes: int, low: int, high: int, to_next: int) -> None:
    """Within a band of the worth, from each cell to the next."""
    for lane in range(lanes):
        lowest, highest = work[_at(low, lane)], work[_at(high, lane)]
        for cell in range(0, CELLS * LANES, LANES):
            here, following = work[_at(_WORTH + cell, lane)], work[_at(_WORTH + cell + to_next, lane)]
            rises[_at(cell, lane)] = least(most(following, lowest), highest) - least(most(here, lowest), highest)
