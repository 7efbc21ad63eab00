"""Random outages, and how long a plant lasts in one."""

import numpy as np
import pytest

from storage_xl.core.grid.outages import outage_steps, random_availability
from storage_xl.core.grid.survival import hours_survived
from storage_xl.core.plant.model import Plant, Rules, Timeline
from storage_xl.core.plant.totals import Trajectory
from tests.core.plant import literal


@pytest.mark.parametrize("seed", range(5))
def test_a_seed_changes_neither_the_number_nor_the_length(seed):
    assert outage_steps(random_availability(8760, 1.0, 900, 8, seed)).tolist() == [8] * 900
    assert outage_steps(random_availability(4 * 35040, 0.25, 0.5, 1.5, seed)).tolist() == [6, 6]
    assert sorted(outage_steps(random_availability(8760, 1.0, 4, 1.5, seed))) == [1, 1, 2, 2]


def test_a_seed_gives_the_same_outages_in_every_release():
    assert np.flatnonzero(~random_availability(8760, 1.0, 3, 1, seed=1)).tolist() == [3036, 3052, 6032]


def test_outages_start_at_all_hours_alike():
    starts = np.flatnonzero(~random_availability(40 * 8760, 1.0, 300, 1, seed=2))
    assert np.bincount(starts % 24) == pytest.approx(500, rel=0.2)


def test_outages_that_leave_no_time_between_them_are_refused():
    with pytest.raises(ValueError, match="no time"):
        random_availability(8760, 1.0, 365, 24, seed=1)


def test_an_outage_may_cross_the_end_of_the_series():
    assert outage_steps(np.array([0, 1, 0, 1, 0, 0], bool)).tolist() == [1, 3]
    assert outage_steps(np.zeros(5, bool)).tolist() == [5]


def test_survival_is_that_of_a_literal_outage_from_each_step():
    random = np.random.default_rng(0)
    timeline = Timeline.of(random.uniform(1, 5, 60), [random.uniform(-1, 1, 60).clip(0), np.zeros(60)])
    rules = Rules(0.5, 0.9, 0.9, min_soc=0.2, inverter_efficiency=0.95)
    plant = Plant(source_kw=(5.0, 0.0), battery_kwh=12.0, set_kw=(1.0,), discharge_kw=3.5)
    running = Trajectory.of(9.0, load_kw=timeline.load_kw, stored_kwh=random.uniform(2.4, 12, 60))
    found = hours_survived(timeline, rules, plant, running, np.arange(60), 8.0)
    for start, stored in enumerate([9.0, *running.stored_kwh[:-1]]):
        outage = timeline.at_steps((start + np.arange(16)) % 60)
        fails = [row["unmet_kw"] > 1e-9 for row in literal.steps(outage, rules, plant, stored, 0.0)]
        assert found[start] == 0.5 * [*fails, True].index(True)
    assert len(set(found)) > 8
