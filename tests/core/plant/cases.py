"""Seeded plants to test with."""

import numpy as np

from storage_xl.core.plant.model import (
    FREE,
    NO_LIMIT,
    OFF,
    ON,
    GeneratorSet,
    Kinetic,
    Plant,
    Resource,
    Rules,
    Source,
    Store,
    Timeline,
)


def case(seed, designs=1):
    """A fifth of the seeds each: plain plants, ideal ones, built ones, those with a tank, and everything at once."""
    random, detail = np.random.default_rng(seed), seed % 5

    def maybe(value, default=0.0, from_detail=2):
        return value if detail >= from_detail and random.random() < 0.6 else default

    def sizes(count, most=20):
        return tuple(random.uniform(-0.15 * most, most, (count, designs)).clip(0))

    def generator(**bank):
        costs = random.uniform(0.1, 1, 2).tolist() if detail == 4 else (0.0, 0.0)
        return GeneratorSet(
            maybe(random.uniform(0.1, 0.5), from_detail=1),
            min_run_hours=maybe(float(random.choice([0.75, 2, 3.5])), from_detail=4),
            cost_per_start=maybe(random.uniform(0, 3), from_detail=4),
            cost_per_kw_hour=costs[0],
            cost_per_kwh=costs[1],
            **bank,
        )

    def store():
        return Store(*random.uniform(0.4, 1, 2).tolist(), maybe(0.2), maybe(0.01), maybe(0.5, -1.0))

    steps = int(random.integers(2, 60))
    further = [Source(Resource.FIRM), Source(Resource.SUN, maybe(True, False))][: random.integers(3)]
    sources = (Source(Resource.SUN, maybe(True, False)), Source(Resource.WIND, maybe(True, False, 4)), *further)
    unit_kw = maybe(3.0, from_detail=3)
    first_set = generator(unit_kw=unit_kw, runs_separately=maybe(unit_kw > 0, False))
    sets = (first_set, *(generator() for _ in range(maybe(random.integers(1, 4), 0, 4))))
    stores = tuple(store() for _ in range(maybe(random.integers(1, 3), 0, 4)))
    set_point, deferrable_kw = maybe(0.8, -1.0, 1), maybe(1.5, from_detail=3)
    inverter, rectifier = (1.0, 1.0) if detail == 1 else random.uniform(0.8, 1, 2).tolist()
    rules = Rules(
        float(random.choice([1.0, 0.25])),
        *random.uniform(0.6, 1, 2).tolist(),
        min_soc=float(random.choice([0.0, 0.3])),
        initial_soc=float(random.choice([-1.0, 0.3, 1.0])),
        self_discharge_per_step=maybe(0.01, from_detail=1),
        kinetic=maybe(Kinetic(*random.uniform(0.2, 1, 3).tolist()), None, 0),
        sources=sources,
        sets=sets,
        stores=stores,
        charge_to_soc=set_point,
        charge_at_full_power=maybe(set_point > 0, False),
        battery_rests=maybe(set_point < 0, False),
        inverter_efficiency=inverter,
        rectifier_efficiency=rectifier,
        idle_share=maybe(0.05, from_detail=4),
        dc_load_share=maybe(float(random.choice([0.3, 1.0])), from_detail=4),
        reserve_load=maybe(0.1),
        reserve_solar=maybe(0.25),
        reserve_wind=maybe(0.5),
        deferrable_kw=deferrable_kw,
        tank_kwh=maybe(4 * deferrable_kw),
        pump_kw=maybe(2.5, NO_LIMIT),
    )
    if rules.commits_sets and rules.initial_soc < 0:
        rules = rules._replace(initial_soc=0.5)  # or a set may be running at the start
    battery_kwh, converter_kw, charge_kw, discharge_kw = sizes(4)
    plant = Plant(
        sizes(len(sources), 40 / len(sources) / (1 + (detail == 4))),
        battery_kwh,
        sizes(len(sets), 20 / len(sets)),
        converter_kw,
        charge_kw,
        discharge_kw,
        load_scale=random.uniform(0.5, 2, designs),
        load_year=random.integers(3, size=designs).astype(float),
        pump_scale=random.uniform(0.5, 2, designs),
        store_kwh=sizes(len(stores), 60),
        store_charge_kw=sizes(len(stores), 6),
        store_discharge_kw=sizes(len(stores), 6),
        stores_give_below_soc=maybe(random.uniform(0, 0.7, designs)),
        stores_take_above_soc=maybe(random.uniform(0.5, 1, designs), 1.0),
    )
    timeline = Timeline.of(
        random.uniform(0, 10, steps),
        random.uniform(-0.5, 1, (len(sources), steps)).clip(0),
        maybe(random.choice([OFF, FREE, FREE, ON], steps), None),
        np.array([0, steps // 2, steps]),
        load_shapes_kw=maybe(random.uniform(0, 10, (steps, 3)), None, 0),
    )
    return timeline, rules, plant


def flows_of(rows):
    """The literal model's rows, shaped as a Trajectory's fields."""
    rows = list(rows)
    return {name: np.array([row[name] for row in rows], float).T for name in rows[0]}
