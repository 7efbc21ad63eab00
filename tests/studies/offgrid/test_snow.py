"""Snow on the panels, and losses by month."""

import numpy as np
import pytest

import storage_xl
from storage_xl.series import example_weather
from tests.studies.offgrid.sites import site_of
from tests.support import SUN, fixed

HOME = {"load_kw": [1] * 24, "wind_max_size": 0}


def cold_weather(**columns):
    weather = example_weather("greensboro")
    return weather.assign(temp_air=weather["temp_air"] - 3, **columns)


def test_lake_placid_is_within_7_percent_of_pvwatts(shared):
    given = {"weather": storage_xl.read_weather(shared / "data/lake_placid_snow.csv"), "pv_tilt": 44, **HOME}
    bare, snowy = site_of(**given), site_of(**given, pv_snow=True)
    assert [8760 * each.pv_per_kw.mean() for each in (bare, snowy)] == pytest.approx([1215, 1006], rel=0.07)
    assert snowy.pv_per_kw[snowy.calendar.month == 1].sum() * snowy.step_hours == pytest.approx(18, rel=0.1)
    assert any("set pv_snow to yes" in warning for warning in bare.warnings)
    assert not any("snow" in warning.lower() for warning in snowy.warnings)


def test_snow_lies_until_the_air_lets_it_slide():
    weather = example_weather("greensboro").iloc[: 4 * 24].assign(temp_air=np.repeat([-30.0, -30, 5, 5], 24))
    clear = site_of(weather=weather, pv_tilt=30, **HOME).pv_per_kw.reshape(4, 24)
    for snow in ({"snow_depth": np.repeat([0.0, 20, 20, 20], 24)}, {"snowfall": 20.0 * (np.arange(96) == 24)}):
        days = site_of(weather=weather.assign(**snow), pv_tilt=30, pv_snow=True, **HOME).pv_per_kw.reshape(4, 24)
        assert not days[1].any() and (days[[0, 3]] == clear[[0, 3]]).all()
        # From midnight it slides 0.197 × sin 30° of the slope in an hour, so the last of it goes at 10:00.
        assert days[2, 9] == 0 < clear[2, 9] and days[2, 10] == clear[2, 10]


def test_snow_data_changes_nothing_until_it_is_asked_for():
    snowy = cold_weather(snow_depth=np.arange(8760) % 48 * 2.0, albedo=0.8)
    assert (site_of(weather=snowy, **HOME).pv_per_kw == site_of(weather=cold_weather(), **HOME).pv_per_kw).all()


def test_freezing_months_with_no_snow_data_are_warned_of_until_losses_are_given():
    (warning,) = site_of(weather=cold_weather(), **HOME).warnings
    assert "below freezing in January" in warning and "pv_monthly_losses" in warning and "pv_snow" not in warning
    site = site_of(weather=cold_weather(), pv_monthly_losses=[(1, 0.5)], **HOME)
    assert not site.warnings and site.mean_air_temperature_c == pytest.approx(cold_weather()["temp_air"].mean())


def test_a_monthly_loss_is_taken_from_every_array_in_that_month_alone():
    site = site_of(pv_output_per_kw=SUN, pv_monthly_losses=[(2, 0.4), (12, 1)], pv_arrays=[["Barn"]], **HOME)
    kept = np.array([1, 0.6, *[1] * 9, 0])[site.calendar.month - 1]
    np.testing.assert_allclose([site.pv_per_kw, site.output_per_kw["Barn"]], [np.tile(SUN, 365) * kept] * 2)
    assert site.mean_air_temperature_c is None


def test_a_workbook_keeps_the_snow(tmp_path):
    weather = cold_weather(snow_depth=np.arange(8760) % 96 // 24 * 5.0, albedo=0.7).iloc[: 10 * 24]
    given = {"weather": weather, "pv_snow": True, **HOME, **fixed(pv=1, generator=2)}
    direct = storage_xl.run("offgrid", **given).summary["pv_kwh"]
    assert storage_xl.run(storage_xl.new("offgrid", tmp_path / "snow.xlsx", **given)).summary["pv_kwh"] == direct
    assert direct < 0.9 * storage_xl.run("offgrid", **given | {"pv_snow": False}).summary["pv_kwh"]
