"""The kernels against a literal simulation, and against each other."""

from functools import cache

import numpy as np
import pytest

from storage_xl.core.plant import kernels
from storage_xl.core.plant.model import OFF, ON, GeneratorSet, Plant, Rules, Timeline
from storage_xl.core.plant.simulation import Simulation
from storage_xl.core.plant.totals import Reason
from tests.core.plant import literal
from tests.core.plant.cases import case, flows_of

SEEDS = range(400)
TOTALS = {
    "charged_kwh": "charge_kw",
    "discharged_kwh": "discharge_kw",
    "generated_kwh": "generator_kw",
    "unmet_kwh": "unmet_kw",
    "running_kw_hours": "running_kw",
    "shortage_kwh": "capacity_shortage_kw",
    "load_kwh": "load_kw",
    "pumped_kwh": "deferrable_kw",
    "source_kwh": "by_source_kw",
    "set_kwh": "by_set_kw",
    "set_kw_hours": "by_set_running_kw",
    "store_charged_kwh": "by_store_charge_kw",
    "store_discharged_kwh": "by_store_discharge_kw",
}


@cache
def recorded(seed):
    timeline, rules, plant = case(seed)
    return timeline, rules, plant.at(0), Simulation(timeline, rules).record(plant.at(0))


def tank_at_start(steps, rules, plant):
    return steps.tank_kwh[0] - (steps.deferrable_kw[0] - plant.pump_scale * rules.deferrable_kw) * rules.step_hours


def test_the_cases_reach_every_kernel_and_every_reason():
    reached = {kernels.quickest(*case(seed)[:2], counts_details=False) for seed in SEEDS}
    assert reached == {kernels.run_plain, kernels.run_ideal, kernels.run_built, kernels.run_full}
    assert {reason for seed in SEEDS for reason in recorded(seed)[3].generator_reason} == set(Reason)


def test_every_step_is_the_literal_rule():
    for seed in SEEDS:
        timeline, rules, plant, steps = recorded(seed)
        tank_kwh = tank_at_start(steps, rules, plant)
        rows = literal.steps(timeline, rules, plant, steps.start_kwh, tank_kwh, steps.store_start_kwh)
        for name, values in flows_of(rows).items():
            assert np.allclose(getattr(steps, name), values, rtol=0, atol=1e-8), (seed, name)


def test_both_buses_and_every_store_balance_at_every_step():
    for seed in SEEDS:
        _, rules, plant, s = recorded(seed)
        dc_load = (s.load_kw - s.deferrable_kw) * rules.dc_load_share
        ac_unmet = s.unmet_kw - (dc_load - s.dc_served_kw)
        ac_in = s.renewable_kw - s.dc_source_kw + s.generator_kw + s.inverted_kw + s.store_discharge_kw + ac_unmet
        ac_out = s.load_kw - dc_load + s.rectified_kw / rules.rectifier_efficiency + s.store_charge_kw
        dc_in = s.dc_source_kw + s.discharge_kw + s.rectified_kw
        dc_out = s.charge_kw + s.inverted_kw / rules.inverter_efficiency + s.idle_kw + s.dc_served_kw + s.spilled_dc_kw
        made = s.renewable_kw + s.generator_kw + s.discharge_kw + s.store_discharge_kw + s.unmet_kw
        used = s.load_kw + s.charge_kw + s.store_charge_kw + s.spilled_kw + s.converter_loss_kw
        stored = s.charge_kw * rules.charge_efficiency - s.discharge_kw / rules.discharge_efficiency
        gained = np.diff(s.stored_kwh, prepend=s.start_kwh) / rules.step_hours
        pumped = np.diff(s.tank_kwh) / rules.step_hours + plant.pump_scale * rules.deferrable_kw
        pairs = [(ac_in, ac_out + s.spilled_kw - s.spilled_dc_kw), (dc_in, dc_out), (made, used)]
        pairs += [(stored - s.self_discharge_kw, gained), (s.by_set_kw.sum(axis=0), s.generator_kw)]
        for n, store in enumerate(rules.stores):
            kept = np.r_[s.store_start_kwh[n], s.by_store_kwh[n, :-1]] * (1 - store.self_discharge_per_step)
            moved = (
                s.by_store_charge_kw[n] * store.charge_efficiency
                - s.by_store_discharge_kw[n] / store.discharge_efficiency
            )
            pairs.append((kept + moved * rules.step_hours, s.by_store_kwh[n]))
        for number, (one, other) in enumerate([*pairs, (s.deferrable_kw[1:], pumped)]):
            assert np.allclose(one, other, rtol=0, atol=1e-9), (seed, number)


def test_no_rating_is_exceeded_and_no_stored_energy_is_free():
    for seed in SEEDS:
        timeline, rules, plant, s = recorded(seed)
        ranges = [
            (np.c_[[each.min_load for each in rules.sets]] * s.by_set_running_kw, s.by_set_kw, s.by_set_running_kw),
            (sum(plant.set_kw) * 1e-6 * (timeline.schedule == ON), s.running_kw, sum(plant.set_kw)),
            (0, s.by_set_running_kw, np.c_[list(plant.set_kw)] * (timeline.schedule != OFF)),
            (0, s.by_store_charge_kw.T, plant.store_charge_kw),
            (0, s.by_store_discharge_kw.T, plant.store_discharge_kw),
            (0, s.by_store_kwh.T, plant.store_kwh),
            (0, s.inverted_kw, plant.converter_kw),
            (0, s.rectified_kw, plant.converter_kw),
            (0, s.charge_kw, plant.charge_kw),
            (0, s.discharge_kw, plant.discharge_kw),
            (plant.battery_kwh * rules.min_soc, s.stored_kwh, plant.battery_kwh),
            (0, s.deferrable_kw, plant.pump_scale * rules.pump_kw),
            (0, s.tank_kwh, plant.pump_scale * rules.tank_kwh),
            (0, s.unmet_kw, s.capacity_shortage_kw),
        ]
        for number, (low, value, high) in enumerate(ranges):
            assert (low - 1e-9 <= value).all() and (value <= np.add(high, 1e-9)).all(), (seed, number)
        assert not (s.inverted_kw * s.rectified_kw).any()
        if rules.initial_soc < 0:
            assert s.stored_kwh[-1] >= s.start_kwh - 1e-9, seed
        assert not (s.by_store_charge_kw * s.by_store_discharge_kw).any()
        for store, start_kwh, held_kwh in zip(rules.stores, s.store_start_kwh, s.by_store_kwh, strict=True):
            assert store.initial_soc >= 0 or held_kwh[-1] >= start_kwh - 1e-9, seed


def test_the_vectorised_and_the_recording_simulation_agree():
    for seed in SEEDS:
        timeline, rules, plants = case(seed, designs=[1, 9, 70][seed % 3])
        simulation = Simulation(timeline, rules)
        outcome = simulation.run(plants, keep_levels=True)
        plant = plants.at(-1)
        steps = simulation.record(plant)
        for total, flow in TOTALS.items():
            by_part = np.add.reduceat(getattr(steps, flow), timeline.bounds[:-1], axis=-1) * rules.step_hours
            assert np.allclose(getattr(outcome.totals, total)[..., -1], by_part, rtol=0, atol=1e-7), (seed, total)
        above_minimum = steps.stored_kwh - plant.battery_kwh * rules.min_soc
        assert np.allclose(outcome.levels_kwh[-1], above_minimum, rtol=0, atol=1e-8), seed


def test_a_tank_moves_the_pump_into_the_sun_and_with_no_tank_it_is_a_flat_load():
    timeline = Timeline.of(np.zeros(4), [np.array([0.0, 1.0, 1.0, 0.0]), np.zeros(4)])
    rules, plant = Rules(1.0, 1.0, 1.0, deferrable_kw=1.0, tank_kwh=2.0, pump_kw=2.5), Plant(source_kw=(9.0, 0.0))
    assert Simulation(timeline, rules).record(plant).deferrable_kw == pytest.approx([0, 2.5, 1.5, 0])
    assert Simulation(timeline, rules._replace(tank_kwh=0.0)).record(plant).unmet_kw == pytest.approx([1, 0, 0, 1])


def test_four_times_the_rows_at_a_quarter_of_the_step_give_the_same_energies():
    for seed in SEEDS[::5]:
        timeline, rules, plants = case(seed, designs=9)
        rules = rules._replace(kinetic=None)
        finer = timeline.at_steps(np.repeat(np.arange(timeline.load_kw.size), 4), timeline.bounds * 4)
        coarse = Simulation(timeline, rules).run(plants).totals
        fine = Simulation(finer, rules._replace(step_hours=rules.step_hours / 4)).run(plants).totals
        assert np.allclose(fine.sums[:2], coarse.sums[:2], rtol=0, atol=1e-7)
        # A battery that empties within a step leaves a higher peak, so only the sum of these two is fixed.
        assert np.allclose(fine.generated_kwh + fine.unmet_kwh, coarse.generated_kwh + coarse.unmet_kwh, atol=1e-7)


def test_threads_give_the_answers_of_one_pass():
    random = np.random.default_rng(0)
    load_kw, *outputs = random.uniform(0, 1, (3, 8760))
    simulation = Simulation(Timeline.of(load_kw, outputs), Rules(1.0, 0.9, 0.9))
    pv, wind, battery, generator, *others = random.uniform(0, 2, (8, 203))
    plants = Plant((pv, wind), battery, (generator,), *others)
    together = simulation.run(plants).totals.sums
    for design in (0, 104, 202):
        assert (simulation.run(plants.at(design)).totals.sums == together[..., design]).all()


def test_a_set_runs_on_for_its_minimum_run_time_and_its_starts_are_counted():
    timeline = Timeline.of(np.array([5.0, 0, 0, 0, 0, 5, 0, 5, 5, 0]), np.zeros((2, 10)))
    simulation = Simulation(timeline, Rules(1.0, 1.0, 1.0, sets=(GeneratorSet(0.2, min_run_hours=2.5),)))
    assert simulation.record(Plant(set_kw=(10.0,))).generator_kw.tolist() == [5, 2, 2, 0, 0, 5, 2, 5, 5, 0]
    assert simulation.run(Plant(set_kw=(10.0,))).totals.set_starts.sum() == 2


def test_estimates_in_single_precision_are_near_the_totals():
    errors = []
    for seed in [seed for seed in SEEDS if seed % 5]:
        timeline, rules, plants = case(seed, designs=20)
        rules = rules._replace(initial_soc=1.0)
        exact, estimate = (
            Simulation(timeline, rules, estimates=quick).run(plants).totals.sums for quick in (False, True)
        )
        errors += [*np.abs(estimate - exact).max(axis=(0, 1)) / timeline.load_kw.sum()]
    # Now and then rounding decides whether a generator starts.
    assert 0 < np.quantile(errors, 0.99) < 1e-5
