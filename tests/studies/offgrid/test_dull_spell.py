"""Dull days, put where they are hardest."""

import numpy as np
import pytest

from storage_xl.studies.offgrid.site.dull_spell import with_dull_spell
from tests.studies.offgrid.sites import site_of
from tests.support import SUN

STREAM = [{"name": "Mill", "profile": "stream", "kw": 1, "price": 3000}]


def test_only_the_sun_is_dimmed_and_when_the_stream_is_low():
    stream = {"stream": [1] * 7 + [0.2] + [1] * 4}
    given = {"load_kw": [2] * 24, "pv_output_per_kw": SUN, "wind_output_per_kw": [0.3] * 24, "pv_arrays": [["Barn"]]}
    site = site_of(**given, other_sources=STREAM, profiles=stream)
    dull, steps = with_dull_spell(site, 5, pv_kw=4, wind_kw=1, rows_kw={"Barn": 2, "Mill": 1})
    assert steps.stop - steps.start == 5 * 24 and set(site.calendar.month[steps]) == {8}
    expected = site.pv_per_kw.copy()
    expected[steps] *= 0.15
    np.testing.assert_allclose([dull.pv_per_kw, dull.output_per_kw["Barn"]], [expected, expected])
    assert (dull.output_per_kw["Mill"] == site.output_per_kw["Mill"]).all() and (dull.wind_per_kw == 0.3).all()


def test_it_follows_days_that_drained_the_battery_and_brightens_none():
    days = np.ones(60)
    days[[40, 41, 42]] = 0.1
    site = site_of(load_kw=[1] * 24, pv_output_per_kw=np.outer(days, SUN).ravel(), wind_max_size=0)
    dull, steps = with_dull_spell(site, 4, 6, 0, {})
    assert steps == slice(42 * 24, 46 * 24)
    assert dull.pv_per_kw.reshape(60, 24).sum(axis=1)[41:47] / sum(SUN) == pytest.approx([0.1, 0.1, *[0.15] * 3, 1])


def test_a_typical_day_has_no_room_for_one():
    assert with_dull_spell(site_of(pv_output_per_kw=SUN, wind_max_size=0), 1, 6, 0, {}) is None
