"""How long a plant would carry its load if the grid failed, from each moment at which it might."""

import numpy as np

from storage_xl.core.grid.bills import Integers
from storage_xl.core.jit import borrowing_kernel
from storage_xl.core.plant import step
from storage_xl.core.plant.constants import FULL, Constants, constants_of, lanes_for, table_of
from storage_xl.core.plant.lanes import Lanes, layout_of
from storage_xl.core.plant.model import Plant, Rules, Timeline
from storage_xl.core.plant.totals import Trajectory
from storage_xl.core.units import Floats

_ROUNDING = 1e-9  # of the peak load


def hours_survived(
    timeline: Timeline, rules: Rules, plant: Plant, running: Trajectory, starts: Integers, longest_hours: float
) -> Floats:
    """For an outage from each of the steps `starts`, the hours until any load is unmet, up to `longest_hours`.

    `timeline` holds the load that must be served in an outage, and repeats. `running` is the plant's record with the
    grid, which gives the charge that each outage finds. Fuel does not run out.
    """
    layout = layout_of(len(rules.sources), len(rules.sets), len(rules.stores))
    table = np.repeat(table_of(plant, rules, layout).reshape(-1, 1), starts.size, axis=1)
    stored_kwh = np.append(running.start_kwh, running.stored_kwh)[starts]
    table[layout.plant["level"]] = np.maximum(stored_kwh / rules.step_hours - table[layout.plant["floor"]], 0.0)
    table[layout.plant["tank"]] = running.tank_kwh[starts - 1] / rules.step_hours
    for rows, start_kwh, held_kwh in zip(layout.stores, running.store_start_kwh, running.by_store_kwh, strict=True):
        table[rows["level"]] = np.append(start_kwh, held_kwh)[starts] / rules.step_hours
    survived = np.full(starts.size, np.ceil(longest_hours / rules.step_hours))
    rounding_kw = _ROUNDING * float(timeline.load_kw.max() * plant.load_scale)
    lanes = lanes_for(rules, layout, timeline.load_kw.dtype)
    _shorten(timeline, constants_of(rules, timeline), lanes, table, starts, rounding_kw, survived)
    return survived * rules.step_hours


@borrowing_kernel
def _shorten(
    timeline: Timeline,
    rules: Constants,
    lanes: Lanes,
    table: Floats,
    starts: Integers,
    rounding_kw: float,
    steps: Floats,
) -> None:
    """Lower each of `steps` to those before the first unmet load."""
    plant = lanes.plant[0]
    for outage in range(starts.size):
        filled = step.start(lanes, table, outage, 1, rules, FULL)
        for passed in range(int(steps[outage])):
            t = (starts[outage] + passed) % timeline.load_kw.size
            step.find_lack(plant, filled, step.begin(lanes, filled, timeline, t, rules, FULL), rules, FULL)
            step.dispatch(lanes, filled, passed, timeline.schedule[t], rules, FULL)
            if plant.unmet_kw[0] > rounding_kw:
                steps[outage] = passed
                break
