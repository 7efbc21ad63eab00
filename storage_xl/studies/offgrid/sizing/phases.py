"""A plant that is built in phases.

What is there in a phase bears on that phase's years alone, and to buy it sooner only moves its cost forward. So the
phases are sized one after another, each in its own years, and the time grows no faster than their number. A rough
plant for the last phase stands in for the phases that are still to come.
"""

from dataclasses import replace

import numpy as np

from storage_xl import progress
from storage_xl.studies.offgrid.sizing.design import Design, design_of
from storage_xl.studies.offgrid.sizing.operation import Phase
from storage_xl.studies.offgrid.sizing.set_points import Range
from storage_xl.studies.offgrid.sizing.stages import Sizing


def in_phases(sizing: Sizing, at_once: Design) -> Design:
    """The best plant for the inputs' build years, run as `at_once` is. It is never dearer than that."""
    build_years = sizing.microgrid.project.build_years
    if len(build_years) == 1:
        return at_once
    ranges = {name: Range(value, value) for name, value in at_once.set_points.items()}
    sizing = replace(sizing, strategies=(at_once.strategy,), ranges=ranges, build_years=build_years)
    operation = sizing.operation(at_once.strategy)
    best = design_of(operation, np.repeat(at_once.ratings, len(build_years), axis=0), at_once.set_points)
    nothing = np.repeat(sizing.bounds.least[None], len(build_years), axis=0)
    last = replace(sizing, phase=Phase(len(build_years) - 1, nothing, best.run)).roughly()
    known = design_of(operation, np.maximum(best.ratings, last.sizes), at_once.set_points) if last.feasible else best
    for number, year in enumerate(build_years):
        progress.report(f"Sizing what is built in year {year + 1}")
        bounds = replace(sizing.bounds, least=known.ratings[number - 1]) if number else sizing.bounds
        choice = replace(sizing, bounds=bounds, phase=Phase(number, known.ratings, known.run)).cheapest()
        if choice.feasible:
            known = design_of(operation, choice.scoring.sizes(choice.found.sizes[:, None])[..., 0], at_once.set_points)
            if not known.breaches and known.cost_per_kwh() <= best.cost_per_kwh():
                best = known
    return replace(best, at_once=at_once)
