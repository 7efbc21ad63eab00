"""Which generator sets run in a step, where they are unlike, cost something to start or have a least running time.

Of the combinations that cover the lack and hold every set that may not stop yet, the cheapest for this step runs; in
a tie, the one of fewest sets. If none covers the lack, all run. Running sets carry the same share of their ratings,
so the highest minimum load among them holds for all.

The first set may be a bank of like units, and brings as few of them as it can. The other sets are the bits of a number.
"""

import numpy as np

from storage_xl.core.jit import inlined
from storage_xl.core.plant.arithmetic import least, like, most, only_if, positive
from storage_xl.core.plant.constants import Constants
from storage_xl.core.plant.lanes import CombinationLanes, Lanes, PlantLanes, SetLanes
from storage_xl.core.plant.model import OFF

_ROUNDING = 1e-9  # of one unit
_TINY = 1e-20


@inlined
def fewest_units(lack_kw: float, units_per_kw: float) -> float:
    """One or more."""
    return most(np.ceil(lack_kw * units_per_kw - like(lack_kw, _ROUNDING)), like(lack_kw, 1))


@inlined
def _split(combination: int) -> tuple[int, int]:
    """The same without its lowest set, and that set's number."""
    member = 1
    while not combination >> (member - 1) & 1:
        member += 1
    return combination & (combination - 1), member


@inlined
def _count(combination: int) -> int:
    count = 0
    while combination:
        combination, count = combination & (combination - 1), count + 1
    return count


@inlined
def prepare(lanes: Lanes, filled: int) -> None:
    """For designs that have just been put in the lanes: add each combination up, and forget all starts."""
    for number in range(1, len(lanes.combinations)):
        others, member = _split(number)
        whole, rest, one = lanes.combinations[number], lanes.combinations[others], lanes.sets[member]
        for lane in range(filled):
            size_kw = one.size_kw[lane]
            whole.size_kw[lane] = rest.size_kw[lane] + size_kw
            whole.min_load[lane] = most(rest.min_load[lane], one.min_load[lane])
            whole.cost_per_hour[lane] = rest.cost_per_hour[lane] + size_kw * one.cost_per_kw_hour[lane]
            whole.cost_at_full_output[lane] = rest.cost_at_full_output[lane] + size_kw * one.cost_per_kwh[lane]
    _forget_starts(lanes, filled)
    lanes.plant[0].running_kw[0] = 1.0  # so that the first step looks at any set that is running


@inlined
def _forget_starts(lanes: Lanes, filled: int) -> None:
    for number in range(len(lanes.sets)):
        for lane in range(filled):
            lanes.sets[number].units_started_lately[lane] = 0.0
        for slot in range(lanes.recent_starts.shape[1]):
            for lane in range(filled):
                lanes.recent_starts[number, slot, lane] = 0.0


@inlined
def commit(lanes: Lanes, filled: int, t: int, schedule: int, rules: Constants) -> None:
    """Set the plant's `running_kw` and `made_kw`, and each set's share. A schedule stops even a set that is held."""
    plant, bank, every_set = lanes.plant[0], lanes.sets[0], lanes.combinations[len(lanes.combinations) - 1]
    zero = like(rules.tie, 0)
    any_runs = False
    for lane in range(filled):
        any_runs |= plant.must_run[lane] + plant.sets_held[lane] + _held(bank, lane) > 0
        # From here on, `must_run` is the rating that must run.
        can_cover_kw = least(plant.lack_kw[lane], every_set.size_kw[lane] + bank.size_kw[lane])
        plant.must_run[lane] *= most(can_cover_kw - rules.trace_kw, like(zero, _TINY))
        plant.least_cost[lane] = like(zero, np.inf)
        plant.running_kw[lane] = plant.made_kw[lane] = plant.combination[lane] = plant.first_sets_running[lane] = zero
    if schedule == OFF:
        _forget_starts(lanes, filled)
    elif any_runs:
        for number in range(len(lanes.combinations)):
            combination = lanes.combinations[number]
            if number:
                others, member = _split(number)
                _add_starts(combination, lanes.combinations[others], lanes.sets[member], filled)
            # Among equals of the same count, earlier rows win.
            rank = like(zero, _count(number) + number / (2 * len(lanes.combinations)))
            _try(plant, combination, bank, filled, like(zero, number), rank, rules.tie, False)
            if rules.has_first_set:
                _try(plant, combination, bank, filled, like(zero, number), rank, rules.tie, True)
    _share_out(lanes, filled, t)


@inlined
def _held(generator: SetLanes, lane: int) -> float:
    """How many of its units may not stop yet."""
    return least(generator.units_started_lately[lane], generator.units_running[lane])


@inlined
def _add_starts(whole: CombinationLanes, rest: CombinationLanes, one: SetLanes, filled: int) -> None:
    for lane in range(filled):
        start_cost = only_if(one.units_running[lane] == 0, one.cost_per_start[lane])
        whole.cost_of_starts[lane] = rest.cost_of_starts[lane] + start_cost
        whole.sets_held[lane] = rest.sets_held[lane] + _held(one, lane)


@inlined
def _try(
    plant: PlantLanes,
    others: CombinationLanes,
    bank: SetLanes,
    filled: int,
    number: float,
    rank: float,
    tie: float,
    with_bank: bool,
) -> None:
    """Choose this combination where it is allowed, and cheaper than the best so far."""
    zero, one, tiny = like(tie, 0), like(tie, 1), like(tie, _TINY)
    for lane in range(filled):
        running_kw, min_load, units = others.size_kw[lane], others.min_load[lane], zero
        cost, at_full_output = (
            others.cost_per_hour[lane] + others.cost_of_starts[lane],
            others.cost_at_full_output[lane],
        )
        allowed = others.sets_held[lane] == plant.sets_held[lane]
        if with_bank:
            allowed &= (running_kw + bank.size_kw[lane] >= plant.must_run[lane]) & (bank.size_kw[lane] > 0)
            units = most(fewest_units(plant.lack_kw[lane] - running_kw, bank.units_per_kw[lane]), _held(bank, lane))
            units = least(units, bank.units[lane])
            bank_kw = least(units * bank.unit_kw[lane], bank.size_kw[lane])
            running_kw, min_load = running_kw + bank_kw, most(min_load, bank.min_load[lane])
            cost += bank_kw * bank.cost_per_kw_hour[lane]
            cost += positive(units - bank.units_running[lane]) * bank.cost_per_start[lane]
            at_full_output += bank_kw * bank.cost_per_kwh[lane]
        else:
            allowed &= (running_kw >= plant.must_run[lane]) & (_held(bank, lane) == 0)
        made_kw = least(most(plant.wanted_kw[lane], min_load * running_kw), running_kw)
        cost = (cost + at_full_output * made_kw / most(running_kw, tiny) + tiny) * (one + tie * (rank + units))
        # Sums with a weight of 0 or 1, since a store that depends on a condition would be a branch.
        wins = only_if(allowed & (cost < plant.least_cost[lane]), one)
        loses = one - wins
        plant.least_cost[lane] = least(plant.least_cost[lane], cost + loses * like(tie, 1e37))
        plant.running_kw[lane] = wins * running_kw + loses * plant.running_kw[lane]
        plant.made_kw[lane] = wins * made_kw + loses * plant.made_kw[lane]
        plant.combination[lane] = wins * number + loses * plant.combination[lane]
        plant.first_sets_running[lane] = wins * units + loses * plant.first_sets_running[lane]


@inlined
def _share_out(lanes: Lanes, filled: int, t: int) -> None:
    plant, recent_starts = lanes.plant[0], lanes.recent_starts
    zero = like(plant.made_kw[0], 0)
    for lane in range(filled):
        plant.load_ratio[lane] = plant.made_kw[lane] / most(plant.running_kw[lane], like(zero, _TINY))
        plant.sets_held[lane] = zero
    for number in range(len(lanes.sets)):
        generator, bit = lanes.sets[number], np.int32(1 << number >> 1)
        for lane in range(filled):
            is_chosen = (np.int32(plant.combination[lane]) & bit) != 0
            units = only_if(is_chosen, generator.units[lane]) + only_if(number == 0, plant.first_sets_running[lane])
            running_kw = least(units * generator.unit_kw[lane], generator.size_kw[lane])
            made_kw, started = running_kw * plant.load_ratio[lane], positive(units - generator.units_running[lane])
            generator.units_running[lane], generator.units_started[lane] = units, started
            generator.running_kw[lane], generator.made_kw[lane] = running_kw, made_kw
            generator.set_kwh[lane] += made_kw
            generator.set_kw_hours[lane] += running_kw
            generator.set_starts[lane] += started
        # A ring of the starts of the last steps, from which the oldest drops out.
        steps = np.uint32(generator.min_run_steps[0])
        if steps > 1:
            newest, oldest = np.uint32(t) % steps, np.uint32(t + 1) % steps
            for lane in range(filled):
                generator.units_started_lately[lane] += (
                    generator.units_started[lane] - recent_starts[number, oldest, lane]
                )
                plant.sets_held[lane] += only_if(number > 0, _held(generator, lane))
            for lane in range(filled):
                recent_starts[number, newest, lane] = generator.units_started[lane]
            for lane in range(filled):
                recent_starts[number, oldest, lane] = zero
