"""The controller's kernels against a literal controller, against each other, and against the plant with no grid."""

from dataclasses import replace

import numpy as np
import pytest

from storage_xl.core.grid.bills import monthly_bills
from storage_xl.core.grid.controller import Metered
from storage_xl.core.grid.day_ahead import Wear
from storage_xl.core.plant.model import FREE, NO_LIMIT, OFF, ON, GeneratorSet, Plant, Resource, Rules, Source, Timeline
from storage_xl.core.plant.simulation import Simulation
from storage_xl.core.plant.totals import Trajectory
from tests.core.grid import literal
from tests.core.grid.cases import between, clock_of, controller_of, tariff_of

SEEDS = range(150)
TOTALS = {
    "charged_kwh": "charge_kw",
    "discharged_kwh": "discharge_kw",
    "generated_kwh": "generator_kw",
    "unmet_kwh": "unmet_kw",
    "shortage_kwh": "capacity_shortage_kw",
    "bought_kwh": "bought_kw",
    "sold_kwh": "sold_kw",
}


def case(seed, designs=1, everything=True):
    random = np.random.default_rng(seed)

    def maybe(value, default=0.0, allowed=True):
        return value if random.random() < 0.4 and allowed else default

    clock = clock_of(2, float(random.choice([1.0, 0.5])), first_day=30)
    steps, detailed = len(clock.hour), everything and seed % 2
    profiles = (random.uniform(0, 10, steps), random.uniform(-1, 1, (2, steps)).clip(0))
    schedule = maybe(random.choice([OFF, FREE, FREE, ON], steps), None, detailed)
    deferrable_kw = maybe(1.5, allowed=detailed)
    charge, discharge, inverter, rectifier = random.uniform(0.8, 1, 4).tolist()
    rules = Rules(
        clock.step_hours,
        charge,
        discharge,
        min_soc=maybe(0.3),
        initial_soc=maybe(0.6, -1.0),
        self_discharge_per_step=maybe(0.01),
        sets=(GeneratorSet(maybe(0.4, allowed=everything)),),
        charge_to_soc=maybe(0.8, -1.0, detailed),
        inverter_efficiency=inverter,
        rectifier_efficiency=rectifier,
        sources=(Source(Resource.SUN, maybe(True, False)), Source(Resource.WIND)),
        reserve_load=maybe(0.1, allowed=detailed),
        reserve_solar=maybe(0.25, allowed=detailed),
        deferrable_kw=deferrable_kw,
        tank_kwh=4 * deferrable_kw,
        pump_kw=maybe(2.5, NO_LIMIT),
    )
    price = 0.1 + maybe(0.3) * between(clock, 16, 21) + maybe(0.1) * between(clock, 7, 18)
    demand = maybe([(True, 5.0)], []) + maybe([(between(clock, 15, 20), 9.0)], [])
    tariff = tariff_of(clock, price, maybe(0.1, 0.02), demand=demand, net_metering=maybe(True, False))
    line = (maybe(6.0, 1e3), maybe(3.0, maybe(0.0, 1e3)))
    cuts, faults = maybe(between(clock, 18, 22), False), maybe(random.random(steps) < 0.15, False)
    controller = controller_of(clock, tariff, rules, line, cuts, faults, is_weak=line[0] < 100)
    sizes = random.uniform(-2, 15, (7, designs)).clip(0) * np.array([1, 0.5, 3, 0.5, 1, 1, 1])[:, None]
    scale, backup, shaving = random.uniform([0.5, -0.5, -0.3], [2, 1, 1], (designs, 3)).T
    pv, wind, battery, generator, *limits = sizes
    plants = Plant(
        (pv, wind),
        battery,
        (generator,),
        *limits,
        load_scale=scale,
        pump_scale=scale,
        backup_soc=backup.clip(0),
        peak_shaving=shaving,
    )
    return Timeline.of(*profiles, schedule, np.array([0, steps // 2, steps])), rules, controller, plants


def trading_case(seed, designs=1):
    """The same, with spot prices of either sign, sales from the battery, and a meter's flows both ways."""
    timeline, rules, controller, plants = case(seed, designs)
    random, supply = np.random.default_rng(seed), controller.supply
    tariff, steps = replace(supply.tariff, net_metering=False), len(timeline.load_kw)
    if seed % 3:
        spot = np.outer([1.2, 1], random.normal(0.05, 0.1, steps))
        tariff = replace(
            tariff, price=tariff.price + spot[0], export_price=tariff.export_price + spot[1], spot_part=spot
        )
    else:
        tariff = replace(tariff, export_price=tariff.export_price + 0.25 * between(supply.clock, 17, 20))
    both_ways_kw = random.uniform(0, 0.1, steps)
    metered = Metered(both_ways_kw, both_ways_kw) if seed % 5 == 0 else None
    trading = replace(supply, tariff=tariff, metered=metered)
    return timeline, rules, replace(controller, supply=trading, may_sell=seed % 4 > 0, wear=Wear(0.05, 100.0)), plants


def one_of(plants, design=0):
    return plants.at(design)


def test_every_step_is_the_literal_rule():
    for seed in range(40):
        timeline, rules, controller, plants = case(seed, everything=False)
        steps = Simulation(timeline, rules, controller).record(one_of(plants))
        exchanges, rows = zip(*literal.steps(timeline, rules, one_of(plants), controller, steps.start_kwh), strict=True)
        assert np.allclose(steps.bought_kw, np.maximum(exchanges, 0), rtol=0, atol=1e-6), seed
        assert (steps.sold_kw >= -np.array(exchanges) - 1e-6).all(), seed
        for name in ("stored_kwh", "generator_kw", "unmet_kw"):
            assert np.allclose(getattr(steps, name), [row[name] for row in rows], rtol=0, atol=1e-6), (seed, name)


@pytest.mark.parametrize("make", [case, trading_case])
def test_energy_balances_and_the_line_keeps_its_limits(make):
    for seed in SEEDS:
        timeline, rules, controller, plants = make(seed)
        plant, supply = one_of(plants), controller.supply
        s = Simulation(timeline, rules, controller).record(plant)
        came = s.pv_kw + s.wind_kw + s.generator_kw + s.discharge_kw + s.bought_kw + s.unmet_kw
        went = s.load_kw + s.charge_kw + s.spilled_kw + s.converter_loss_kw + s.sold_kw
        assert np.allclose(came, went, rtol=0, atol=1e-8), seed
        bought_kw, sold_kw = s.bought_kw - supply.both_ways_kw, s.sold_kw - supply.both_ways_kw
        assert (bought_kw <= supply.available * supply.line.import_kw + 1e-9).all(), seed
        assert (sold_kw <= supply.available * supply.export_kw + 1e-9).all(), seed
        assert (s.inverted_kw <= plant.converter_kw + 1e-9).all(), seed
        assert controller.may_sell or not (sold_kw * s.discharge_kw > 1e-9).any(), seed
        could_buy_more = supply.available & (bought_kw < supply.line.import_kw - 1e-9)
        assert not s.unmet_kw[could_buy_more].any(), seed
        could_sell_more = supply.available & (sold_kw < supply.export_kw - 1e-9)
        assert np.allclose((s.spilled_kw - s.spilled_dc_kw)[could_sell_more], 0, atol=1e-9), seed


@pytest.mark.parametrize("make", [case, trading_case])
def test_many_designs_at_once_give_the_totals_and_bill_of_each_record(make):
    for seed in SEEDS:
        timeline, rules, controller, plants = make(seed, designs=70)
        simulation = Simulation(timeline, rules, controller)
        totals = simulation.run(plants).totals
        for design in (3, 69):
            steps = simulation.record(one_of(plants, design))
            for total, flow in TOTALS.items():
                halves = getattr(steps, flow).reshape(2, -1).sum(axis=1) * rules.step_hours
                assert np.allclose(getattr(totals, total)[:, design], halves, rtol=0, atol=1e-6), (seed, total)
            yearly = monthly_bills(controller.supply.meter, steps.bought_kw, steps.sold_kw).sum()
            assert np.isclose(totals.grid_bill[:, design].sum() * 365 / 2, yearly, rtol=1e-7, atol=1e-4), seed


def test_a_grid_that_is_never_on_changes_nothing():
    for seed in SEEDS:
        timeline, rules, controller, plants = case(seed)
        dead = replace(controller, supply=replace(controller.supply, available=np.zeros_like(timeline.load_kw, bool)))
        alone, beside = (Simulation(timeline, rules, each).record(one_of(plants)) for each in (None, dead))
        for name in Trajectory.series():
            assert np.allclose(getattr(alone, name), getattr(beside, name), rtol=0, atol=1e-8), (seed, name)


def test_an_unannounced_outage_changes_nothing_before_it():
    for seed in range(40):
        timeline, rules, controller, plants = case(seed)
        rules, late = rules._replace(initial_soc=0.6, tank_kwh=0.0), len(timeline.load_kw) - 9
        available = controller.supply.available & (np.arange(len(timeline.load_kw)) < late)
        failing = replace(controller, supply=replace(controller.supply, available=available))
        first, second = (Simulation(timeline, rules, each).record(one_of(plants)) for each in (controller, failing))
        assert np.array_equal(first.bought_kw[:late], second.bought_kw[:late]), seed
