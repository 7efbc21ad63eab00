"""The plant's rules as the manual states them, one step at a time, in kWh and with branches."""

import math
from itertools import product

from storage_xl.core.plant.model import OFF, ON, Resource

TINY = 1e-9


def steps(timeline, rules, plant, stored, tank, held=(), running=None):
    """A dict of flows for each step.

    It starts from `stored` kWh in the battery, `tank` in the tank and `held` in each store, with `running` units of
    each set.
    """
    dt, e, r, rating = rules.step_hours, rules.inverter_efficiency, rules.rectifier_efficiency, plant.converter_kw
    floor, set_point = plant.battery_kwh * rules.min_soc, plant.battery_kwh * rules.charge_to_soc
    drain, tank_size, pump_kw = (plant.pump_scale * x for x in (rules.deferrable_kw, rules.tank_kwh, rules.pump_kw))
    reserves = {Resource.SUN: rules.reserve_solar, Resource.WIND: rules.reserve_wind, Resource.FIRM: 0}
    ready = stored * (rules.kinetic.capacity_ratio if rules.kinetic else 1)
    held, ran = list(held), False
    # For each set, the steps for which each of its running units has run.
    ages = [[math.inf] * int(units) for units in running or [0] * len(rules.sets)]

    def to_ac(spare_dc):
        return min(rating, e * spare_dc) if spare_dc >= 0 else -min(-spare_dc, rating) / r

    for t, schedule in enumerate(timeline.schedule):
        below_set_point = stored < set_point - TINY
        leak = min(stored * rules.self_discharge_per_step, stored - floor)
        stored -= leak
        can_draw, can_store = (stored - floor) / dt, (plant.battery_kwh - stored) / dt
        if rules.kinetic:
            c, k, a = rules.kinetic
            ready -= c * leak
            decay = math.exp(-k * dt)
            d, f = 1 - decay + c * (k * dt - 1 + decay), k * ready * decay + stored * k * c * (1 - decay)
            can_draw = max(min(f / d, can_draw), 0)
            can_store = max(min((k * c * plant.battery_kwh - f) / d, (1 - math.exp(-a * dt)) * can_store), 0)
        can_give = min(plant.discharge_kw, can_draw * rules.discharge_efficiency)
        can_take = min(plant.charge_kw, can_store / rules.charge_efficiency)

        urgent = max(drain - tank / dt, 0)
        tank += (urgent - drain) * dt
        pump_room = min(pump_kw - urgent, (tank_size - tank) / dt) if drain else 0
        shape = timeline.load_shapes_kw[t, int(plant.load_year)] if timeline.changes_shape else timeline.load_kw[t]
        dc_load = shape * plant.load_scale * rules.dc_load_share
        load = shape * plant.load_scale - dc_load + urgent
        idle = rating * rules.idle_share
        net, lack = load, (1 + rules.reserve_load) * load
        dc, firm_dc = -dc_load - idle, -(1 + rules.reserve_load) * dc_load - idle
        for source, size, per_kw in zip(rules.sources, plant.source_kw, timeline.output_per_kw[:, t], strict=True):
            made, firm = size * per_kw, size * per_kw * (1 - reserves[source.resource])
            if source.on_dc_bus:
                dc, firm_dc = dc + made, firm_dc + firm
            else:
                net, lack = net - made, lack - firm
        lack -= to_ac(firm_dc + can_give)

        def to_reach(soc, stored=stored, can_give=can_give, can_take=can_take):
            change = (plant.battery_kwh * soc - stored) / dt
            if change > 0:
                return min(change / rules.charge_efficiency, can_take)
            return max(change * rules.discharge_efficiency, -can_give)

        low = max(plant.stores_give_below_soc, rules.min_soc)
        short = net - to_ac(dc - to_reach(low))
        spare = max(to_ac(dc - to_reach(max(plant.stores_take_above_soc, low))) - net - pump_room, 0)
        given, taken, rooms = [], [], []
        for n, store in enumerate(rules.stores):
            held[n] *= 1 - store.self_discharge_per_step
            least_given, least_taken = (
                store.min_load * kw[n] for kw in (plant.store_discharge_kw, plant.store_charge_kw)
            )
            most_given = min(plant.store_discharge_kw[n], held[n] * store.discharge_efficiency / dt)
            most_given = most_given if most_given >= least_given else 0
            room = min(plant.store_charge_kw[n], (plant.store_kwh[n] - held[n]) / store.charge_efficiency / dt)
            given.append(min(max(short, least_given), most_given) if short > TINY else 0)
            taken.append(min(spare, room) if min(spare, room) >= least_taken else 0)
            rooms.append(0 if short > TINY else room)
            short, spare = short - given[n], spare - taken[n]
            net, lack = net + taken[n] - given[n], lack - most_given

        goal = can_take
        goes_on = rules.cycle_charging and ran and below_set_point
        if not rules.charge_at_full_power:
            goal = min(can_take, max(set_point - stored, 0) / rules.charge_efficiency / dt)
            goes_on = goes_on and net - to_ac(dc) > TINY and min(goal, rating) > TINY
        if not rules.cycle_charging:
            goal = 0 if rules.battery_rests else -can_give
        wanted = net - to_ac(dc - goal)
        must_run = lack > TINY or schedule == ON or goes_on
        units = [0] * len(ages) if schedule == OFF else cheapest_units(rules, plant, ages, must_run, lack, wanted)
        ratings, made = output_of(rules, plant, units, wanted)
        running_kw, ran = sum(ratings), any(units)
        starts = [max(count - len(each), 0) for count, each in zip(units, ages, strict=True)]
        # Those that have run longest stop first.
        ages = [
            [age + 1 for age in sorted(each + [0] * new)[:count]]
            for each, new, count in zip(ages, starts, units, strict=True)
        ]

        early = max(min(made - net + to_ac(dc), pump_room), 0)
        net += early
        tank += early * dt
        inverted = min(max(net - made, 0), max(to_ac(dc + can_give), 0))
        rectified = min(max(made - net, 0) * r, rating, max(can_take - dc, 0))
        battery = max(min(dc - inverted / e + rectified, can_take), -can_give)
        unsupplied = max(battery - (dc - inverted / e + rectified), 0)
        leaving = -battery * (rules.charge_efficiency if battery > 0 else 1 / rules.discharge_efficiency)
        if rules.kinetic:
            ready = ready * decay + ((stored * k * c - leaving) * (1 - decay) - leaving * c * (k * dt - 1 + decay)) / k
        stored -= leaving * dt
        spilled = max(made - net, 0) - rectified / r
        for n, store in enumerate(rules.stores):
            offered = min(taken[n] + max(spilled, 0), rooms[n])
            if offered >= store.min_load * plant.store_charge_kw[n] and offered > taken[n]:
                spilled, taken[n] = spilled - (offered - taken[n]), offered
            held[n] += (taken[n] * store.charge_efficiency - given[n] / store.discharge_efficiency) * dt
        yield {
            "generator_kw": made,
            "running_kw": running_kw,
            "by_set_running_kw": ratings,
            "by_set_kw": [made * each / (running_kw or 1) for each in ratings],
            "inverted_kw": inverted,
            "rectified_kw": rectified,
            "charge_kw": max(battery, 0),
            "discharge_kw": max(-battery, 0),
            "unmet_kw": max(net - made, 0) - inverted + min(unsupplied, dc_load),
            "idle_kw": idle - max(unsupplied - dc_load, 0),
            "capacity_shortage_kw": max(lack - running_kw, 0) + max(-firm_dc - can_give - rating, 0),
            "deferrable_kw": urgent + early,
            "stored_kwh": stored,
            "tank_kwh": tank,
            "by_store_charge_kw": taken,
            "by_store_discharge_kw": given,
            "by_store_kwh": list(held),
        }


def output_of(rules, plant, units, wanted):
    """The running rating of each set, and what they make together."""
    ratings = [
        min(count * each.unit_kw, size) if each.runs_separately else count * size
        for each, size, count in zip(rules.sets, plant.set_kw, units, strict=True)
    ]
    min_load = max((each.min_load for each, kw in zip(rules.sets, ratings, strict=True) if kw), default=0)
    return ratings, min(max(wanted, min_load * sum(ratings)), sum(ratings))


def cheapest_units(rules, plant, ages, must_run, lack, wanted):
    """How many units of each set run, by trying every combination."""
    bank, bank_kw, dt = rules.sets[0], plant.set_kw[0], rules.step_hours
    bank_sets = math.ceil(bank_kw / bank.unit_kw - TINY) if bank.unit_kw else 1
    held = [
        sum(age * dt < each.min_run_hours - TINY for age in own) for each, own in zip(rules.sets, ages, strict=True)
    ]
    to_cover = max(min(lack, sum(plant.set_kw)) - TINY, TINY) if must_run else 0
    options = []
    for backwards in product(*([0, 1] if size else [0] for size in reversed(plant.set_kw))):
        units = list(reversed(backwards))
        others_kw = sum(count * size for count, size in zip(units[1:], plant.set_kw[1:], strict=True))
        covers = others_kw + units[0] * bank_kw >= to_cover
        if units[0] and bank.runs_separately:
            units[0] = min(max(math.ceil((lack - others_kw) / bank.unit_kw - TINY), 1, held[0]), bank_sets)
        if not covers or any(count < least for count, least in zip(units, held, strict=True)):
            continue
        ratings, made = output_of(rules, plant, units, wanted)
        cost = 0
        for each, kw, count, own in zip(rules.sets, ratings, units, ages, strict=True):
            sets_started = max(count - len(own), 0) * (bank_sets if each is bank and not bank.runs_separately else 1)
            cost += (kw * each.cost_per_kw_hour + made * kw / (sum(ratings) or 1) * each.cost_per_kwh) * dt
            cost += sets_started * each.cost_per_start
        options.append((round(cost, 9), sum(units), len(options), units))
    return min(options)[-1] if options else [0] * len(ages)
