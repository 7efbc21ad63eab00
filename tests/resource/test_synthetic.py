import pickle

import numpy as np
import pandas as pd
import pytest
from pvlib import irradiance, solarposition

from storage_xl import InputError
from storage_xl.resource import Array, MonthError, pv_output_per_kw, weather_from_monthly_means
from storage_xl.series import example_weather

# Invented means, of the size that atlases give for such places.
EQUATOR = ([6.4, 6.8, 6.5, 5.7, 5.1, 4.7, 4.5, 4.8, 5.9, 5.9, 5.5, 6.0], -1.29, 36.82)
SITES = {
    "equator": EQUATOR,
    "monsoon coast": ([5.0, 5.9, 6.6, 7.0, 6.9, 4.7, 3.4, 3.6, 4.5, 5.3, 5.0, 4.7], 19.1, 72.9),
    "high desert": ([9.2, 8.6, 7.8, 6.5, 5.3, 4.8, 5.1, 6.1, 7.4, 8.7, 9.5, 9.7], -23.0, -68.2),
    "by the date line": ([5.9, 5.6, 5.2, 4.6, 4.1, 3.8, 4.0, 4.5, 5.0, 5.6, 5.9, 6.0], -17.8, 179.9),
    "polar night": ([0.0, 0.3, 1.4, 3.2, 4.4, 4.8, 4.3, 2.9, 1.6, 0.5, 0.02, 0.0], 69.7, 18.9),
    "pole": ([8.5, 4.9, 0.9, 0, 0, 0, 0, 0, 0.1, 3.2, 7.6, 9.9], -90, 0),
}
AIR_C, WIND_M_S = np.linspace(-5, 28, 12), np.linspace(3, 8, 12)
PINNED = [107.98, 0.0, 107.98, 10.91, 7.45]  # one hour of seed 1: saved workbooks hold only their seed


def by_month(weather):
    return weather.groupby(weather.index.month).mean()


@pytest.fixture(scope="module")
def equator():
    return weather_from_monthly_means(EQUATOR[0], AIR_C, WIND_M_S, *EQUATOR[1:])


@pytest.mark.parametrize("site", SITES)
def test_the_means_are_met_and_no_hour_outshines_the_sun(site):
    sun, latitude, longitude = SITES[site]
    weather = weather_from_monthly_means(sun, AIR_C, WIND_M_S, latitude, longitude, years=2)
    means = by_month(weather)
    np.testing.assert_allclose(means["ghi"] * 0.024, sun, atol=0.001)
    np.testing.assert_allclose(means[["temp_air", "wind_speed"]].T, [AIR_C, WIND_M_S], atol=0.001)
    assert np.isfinite(weather).all(axis=None) and (weather.drop(columns="temp_air") >= 0).all(axis=None)
    assert weather.attrs["warnings"] == []
    year = weather.iloc[:8760]
    zenith = solarposition.get_solarposition(year.index + pd.Timedelta(minutes=30), latitude, longitude)["zenith"]
    above_air = irradiance.get_extra_radiation(year.index.day_of_year.to_numpy()) * np.maximum(
        np.cos(np.radians(zenith)), 0
    )
    assert (year["ghi"].to_numpy() < 0.9 * above_air.to_numpy() + 50).all()


def test_ten_years_that_differ_and_say_that_they_are_synthetic(equator):
    assert len(equator) == 3652 * 24 and list(equator) == ["ghi", "dni", "dhi", "temp_air", "wind_speed"]
    assert equator.attrs["synthetic"] is True and "synthetic" in equator.attrs["notes"][0]
    yearly = equator["ghi"].resample("YS").mean()
    assert 0.005 < yearly.std() / yearly.mean() < 0.05


def test_a_seed_never_changes_its_answer(equator):
    at_utc_2 = weather_from_monthly_means(EQUATOR[0], AIR_C, WIND_M_S, *EQUATOR[1:], utc_offset_hours=2)
    assert at_utc_2.loc["2007-06-15 12:00"].tolist() == pytest.approx(PINNED, abs=0.011)
    sun_alone = weather_from_monthly_means(EQUATOR[0], None, None, *EQUATOR[1:])
    pd.testing.assert_frame_equal(sun_alone, equator[["ghi", "dni", "dhi"]])
    other = weather_from_monthly_means(EQUATOR[0], AIR_C, WIND_M_S, *EQUATOR[1:], seed=2)
    assert (abs(other.corrwith(equator)[["dni", "wind_speed"]]) < 0.8).all()


def test_the_days_vary_as_much_as_is_asked_and_the_tropics_are_told_of_it(equator):
    steady = weather_from_monthly_means(EQUATOR[0], None, None, *EQUATOR[1:], years=3, variation=0.17)
    days = steady["ghi"].resample("D").mean()
    assert (days / days.groupby(days.index.month).transform("mean")).std() == pytest.approx(0.17, abs=0.01)
    assert by_month(steady)["ghi"].to_numpy() * 24 / 1000 == pytest.approx(EQUATOR[0], rel=1e-3)
    assert ["weather_variation" in " ".join(each.attrs["notes"]) for each in (equator, steady)] == [True, False]


def test_days_and_wind_have_the_published_statistics(equator):
    days = equator["ghi"].resample("D").mean()
    assert (days / days.groupby(days.index.month).transform("mean")).autocorr() == pytest.approx(0.3, abs=0.06)
    wind = equator["wind_speed"] / equator["wind_speed"].groupby(equator.index.month).transform("mean")
    assert (wind**3).mean() == pytest.approx(6 / np.pi, rel=0.01)  # Rayleigh's energy pattern factor
    assert 0.85 < wind.autocorr() < 0.95
    assert wind.groupby(wind.index.hour).mean().idxmax() in (13, 14, 15)


@pytest.mark.parametrize("clock", [None, 2, 5.75])
def test_the_sun_keeps_to_any_clock(clock):
    weather = weather_from_monthly_means(EQUATOR[0], AIR_C, None, *EQUATOR[1:], years=2, utc_offset_hours=clock)
    east, west = (pv_output_per_kw(weather, Array(90, azimuth)).sum() for azimuth in (90, 270))
    assert east / west == pytest.approx(1, abs=0.06)
    assert weather.index[0].utcoffset() == pd.Timedelta(hours=clock or 3)  # Kenya's, not the longitude's


@pytest.mark.parametrize("site", ["greensboro", "sand_point"])
def test_tilted_panels_yield_what_they_do_in_the_real_year(site):
    real = example_weather(site)
    means, place = by_month(real), (real.attrs["latitude"], real.attrs["longitude"])
    made = weather_from_monthly_means(means["ghi"] * 0.024, means["temp_air"], means["wind_speed"], *place, years=3)
    assert pv_output_per_kw(made, Array()).mean() == pytest.approx(pv_output_per_kw(real, Array()).mean(), rel=0.04)


def with_march(value, others=EQUATOR[0]):
    return [*others[:2], value, *others[3:]]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"ghi_kwh_m2_day": [5] * 11}, "twelve values, from January to December, but has 11"),
        ({"ghi_kwh_m2_day": None}, "twelve values"),
        ({"ghi_kwh_m2_day": with_march(None)}, "March has no number"),
        ({"ghi_kwh_m2_day": with_march(np.nan)}, "March has no number"),
        ({"ghi_kwh_m2_day": with_march(-1)}, "March is -1"),
        ({"ghi_kwh_m2_day": with_march(0)}, "March is 0, which is darker"),
        ({"ghi_kwh_m2_day": with_march(9.5)}, r"March is 9.5, .* at most 8\.9"),
        ({"ghi_kwh_m2_day": np.multiply(EQUATOR[0], 3.6)}, "Divide MJ"),
        ({"ghi_kwh_m2_day": np.multiply(EQUATOR[0], 30)}, "a month by its days"),
        ({"ghi_kwh_m2_day": [0.55] * 12}, "no place is that cloudy"),
        ({"ghi_kwh_m2_day": SITES["high desert"][0], "latitude": 23}, "south is negative"),
        ({"ghi_kwh_m2_day": [*SITES["polar night"][0][:11], 0.5], "latitude": 69.7}, "December .* does not rise"),
        ({"temp_air": with_march(68, [20] * 12)}, "temp_air: March is 68.*°F"),
        ({"wind_speed": with_march(30, [5] * 12)}, "wind_speed: March is 30.*km/h"),
        ({"latitude": None}, "latitude: is blank"),
        ({"utc_offset_hours": -3}, "Check the sign"),
        ({"seed": -1}, "weather_seed"),
        ({"years": 0}, "years"),
    ],
)
def test_impossible_means_are_refused(changes, words):
    sound = {"ghi_kwh_m2_day": EQUATOR[0], "temp_air": None, "wind_speed": None, "latitude": -1.29, "longitude": 36.82}
    with pytest.raises(InputError, match=words) as caught:
        weather_from_monthly_means(**sound | {"years": 1} | changes)
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)  # as from a batch's worker


def test_twilight_in_the_polar_night_is_left_out_with_a_note():
    sun, *place = SITES["polar night"]
    weather = weather_from_monthly_means([*sun[:11], 0.02], None, None, *place, years=1)
    assert by_month(weather)["ghi"][12] == 0 and "twilight of December" in weather.attrs["notes"][1]


def test_a_fault_in_one_month_gives_its_number():
    with pytest.raises(MonthError) as caught:
        weather_from_monthly_means(with_march(9.5), None, None, *EQUATOR[1:], years=1)
    assert (caught.value.month, caught.value.problems[0].name) == (3, "ghi_kwh_m2_day")
