"""A programme solved by HiGHS' simplex method: exact, and quick while the steps are few."""

import math
import signal
import threading
import time
from typing import Any

import numpy as np
from numpy.typing import NDArray

from storage_xl.core.network.programme import Infeasible, OutOfTime, Programme, Solution, SolverFailed
from storage_xl.core.units import Floats

Positions = NDArray[np.intp]

_DEVEX = 1


def solve(programme: Programme, deadline: float) -> Solution:
    import highspy

    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    # Presolve finds nothing to remove, and the sizes' dense columns make steepest-edge weights dear.
    highs.setOptionValue("presolve", "off")
    highs.setOptionValue("simplex_dual_edge_weight_strategy", _DEVEX)
    order, signs = _column_order(programme), _row_signs(programme)
    if highs.passModel(_written_out(programme, order, signs)) == highspy.HighsStatus.kError:
        raise SolverFailed("numbers out of range")
    if (seconds := deadline - time.monotonic()) <= 0:
        raise OutOfTime
    highs.setOptionValue("time_limit", seconds)
    _run_until_interrupted(highs)
    status, known = highs.getModelStatus(), highspy.HighsModelStatus
    if status == known.kTimeLimit:
        raise OutOfTime
    if status in (known.kInfeasible, known.kUnboundedOrInfeasible):  # no cost is below zero
        raise Infeasible
    if status != known.kOptimal:
        raise SolverFailed(highs.modelStatusToString(status))
    found = highs.getSolution()
    values = np.array(found.col_value)[np.argsort(order)]
    shadow_prices = np.array(found.row_dual) * signs * programme.unit_price
    sizes, running = np.split(values, [len(programme.sizes)])
    by_step, of_budget = np.split(shadow_prices, [len(programme.now) * programme.steps])
    shape = -1, programme.steps
    return Solution(sizes, running.reshape(shape), by_step.reshape(shape), float(of_budget.sum()))


def _column_order(programme: Programme) -> Positions:
    """Part by part. Where plans tie, the order of columns and the signs of rows decide which is found."""
    running = len(programme.sizes) + np.arange(programme.now.shape[1] * programme.steps).reshape(-1, programme.steps)
    parts = [np.append(number, running[list(size.variables)]) for number, size in enumerate(programme.sizes)]
    return np.concatenate([*parts, *running[: programme.unmet_variables]])


def _row_signs(programme: Programme) -> Floats:
    """-1 for the rows that are written as "at most": those of a rating or a room, and the budget."""
    signs = np.ones(len(programme.now))
    signs[[size.row for size in programme.sizes if size.row >= len(programme.load)]] = -1
    return np.append(np.repeat(signs, programme.steps), [] if programme.budget is None else [-1])


def _written_out(programme: Programme, order: Positions, signs: Floats) -> Any:
    """`order` picks from the sizes, then each variable through the steps. Rows run likewise, then the budget."""
    import highspy
    from scipy import sparse

    steps, each_step = programme.steps, np.arange(programme.steps)
    same_step = sparse.eye_array(steps, format="csr")
    running = sparse.kron(sparse.csr_array(programme.now), same_step, format="csc")
    running += sparse.kron(sparse.csr_array(programme.before), same_step[np.roll(each_step, 1)], format="csc")
    sizes = sparse.lil_array((len(programme.sizes), running.shape[0]))
    for number, size in enumerate(programme.sizes):
        sizes[number, size.row * steps + each_step] = size.factor
    matrix = sparse.hstack([sizes.T, running], format="csc")
    low = np.pad(programme.load.ravel(), (0, matrix.shape[0] - programme.load.size))
    if programme.budget is not None:
        weights = np.pad(programme.budget.weights, (0, running.shape[1]))
        matrix = sparse.vstack([matrix, sparse.csc_array(-weights[None])], format="csc")
        low = np.append(low, -programme.budget.most)
    matrix = sparse.csc_array(sparse.diags_array(signs) @ matrix[:, order])
    matrix.eliminate_zeros()
    matrix.sort_indices()
    prices = np.append(programme.prices, np.repeat(programme.running_prices, steps))

    model = highspy.HighsLp()
    model.num_row_, model.num_col_ = matrix.shape
    model.row_lower_, model.row_upper_ = np.where(signs > 0, low, -math.inf), np.where(signs > 0, math.inf, -low)
    model.col_cost_ = prices[order] / programme.unit_price
    model.col_lower_ = np.zeros_like(prices)
    model.col_upper_ = np.append(programme.most, np.full(running.shape[1], math.inf))[order]
    entries = model.a_matrix_
    entries.start_, entries.index_, entries.value_ = matrix.indptr, matrix.indices, matrix.data
    return model


def _run_until_interrupted(highs: Any) -> None:
    """Left alone, HiGHS hears Ctrl-C only once it has finished. Raised in a callback, it reads as a failed solve."""
    is_main = threading.current_thread() is threading.main_thread()
    if not is_main or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        highs.run()
        return
    pressed = threading.Event()

    def stop_if_pressed(event: Any) -> None:
        event.data_in.user_interrupt = pressed.is_set()

    highs.cbSimplexInterrupt.subscribe(stop_if_pressed)
    signal.signal(signal.SIGINT, lambda *_: pressed.set())
    try:
        highs.run()
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
    if pressed.is_set():
        raise KeyboardInterrupt
