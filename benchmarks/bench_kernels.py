"""That each loop of the step runs in vector registers, and that each quicker kernel earns its place."""

import inspect
import re
from functools import partial

import numba
import numpy as np

from benchmarks.harness import Ratio, interleaved_seconds, times
from storage_xl.core.plant import battery, buses, generators, kernels, step, stores
from storage_xl.core.plant.model import GeneratorSet, Plant, Rules, Timeline
from storage_xl.core.plant.simulation import Simulation

RANDOM = np.random.default_rng(0)
TIMELINE = Timeline.of(RANDOM.uniform(0, 1, 8760), RANDOM.uniform(0, 1, (2, 8760)))
PLANT = Plant(tuple(RANDOM.uniform(0, 2, (2, 64))), RANDOM.uniform(0, 9, 64), (np.ones(64),))
MIN_LOAD = Rules(1.0, 0.9, 0.9, initial_soc=0.5, sets=(GeneratorSet(0.3),))
# Each kernel, a plant that it fits, and the kernel that would run that plant without it.
LADDER = [
    (kernels.run_plain, Rules(1.0, 0.9, 0.9, initial_soc=0.5), kernels.run_ideal),
    (kernels.run_ideal, MIN_LOAD, kernels.run_built),
    (kernels.run_built, MIN_LOAD._replace(inverter_efficiency=0.9), kernels.run_full),
]


def run_with(kernel, rules):
    simulation = Simulation(TIMELINE, rules)
    simulation._kernel = kernel
    return partial(simulation.run, PLANT)


def pays(quick, rules, general):
    ours, theirs = interleaved_seconds(run_with(quick, rules), run_with(general, rules), repeats=50)
    return Ratio(f"{quick.__name__}: times faster than {general.__name__}", theirs / ours, times(ours, theirs), 1.1)


def vectorised(name, piece):
    """A piece is compiled afresh, for the types that its kernel gave it, since a cached one cannot be inspected."""
    widths = []
    for signature in piece.signatures:
        fresh = numba.njit(signature, error_model="numpy", _nrt=False, no_cpython_wrapper=True, no_cfunc_wrapper=True)
        code = next(iter(fresh(piece.py_func).inspect_llvm().values()))
        widths.append(max(map(int, re.findall(r"<(\d+) x double>", code)), default=1))
    return Ratio(f"{name}: designs in one instruction", min(widths), f"{len(widths)} forms", at_least=2)


def measure():
    for rung in LADDER:
        yield pays(*rung)
    for kernel in (kernels.run_full, kernels.run_plain):
        run_with(numba.njit(error_model="numpy", _nrt=False)(kernel.py_func), MIN_LOAD)()
    for module in (battery, buses, stores, generators, step, kernels):
        for name, piece in vars(module).items():
            is_own = numba.extending.is_jitted(piece) and piece.__module__ == module.__name__ and piece.signatures
            is_set_up = name in ("start_kinetic", "_forget_starts")  # which only copy or clear
            if is_own and not is_set_up and "for lane in range(filled)" in inspect.getsource(piece.py_func):
                yield vectorised(f"{module.__name__.rpartition('.')[2]}.{name}", piece)
