"""One calendar for a site: weekdays, the wall clock, and times that are not whole steps."""

import numpy as np
import pandas as pd
import pytest

import storage_xl
from storage_xl import InputError
from storage_xl.studies.offgrid.components.schedule import DAYS, Window, days_of_week, kinds_of_day
from tests.studies.offgrid.sites import site_of
from tests.support import SUN, fixed

NO_SOURCES = {"pv_max_size": 0, "wind_max_size": 0}
OFFICE_HOURS = {"from_hour": 9, "to_hour": 17, "days": "weekdays"}
TARIFF = {"grid_import_kw": 50, "grid_price": 0.1, "tariff": [OFFICE_HOURS | {"price": 0.3}], "wind_max_size": 0}


def hours_of(first_year, years=1, zone=None, step="h"):
    return pd.date_range(str(first_year), str(first_year + years), freq=step, tz=zone, inclusive="left")


def office(index):
    """10 kW on weekdays from 9 to 17, by the index's own clock, and 1 kW otherwise."""
    return pd.Series(np.where((index.day_of_week < 5) & (index.hour >= 9) & (index.hour < 17), 10.0, 1.0), index)


def sun(index):
    return pd.Series(np.array(SUN)[index.hour], index)


def bill(site):
    return site.load_kw @ site.grid.supply.tariff.price * site.step_hours * site.per_year


def is_dear_only_at_work(site):
    return ((site.load_kw > 5) == (site.grid.supply.tariff.price > 0.2)).all()


@pytest.mark.parametrize(
    "pv", [sun(hours_of(2023)), sun(hours_of(2017, 3)), sun(hours_of(2021, 3)), np.tile(SUN, 3 * 365)]
)
def test_a_dated_load_keeps_its_weekdays_in_every_weather_year(pv):
    site = site_of(load_kw=office(hours_of(2023)), pv_output_per_kw=pv, **TARIFF)
    assert bill(site) == pytest.approx(260 * 8 * 10 * 0.3 + (8760 - 260 * 8) * 0.1, rel=1e-12)


@pytest.mark.parametrize("pv", [sun(hours_of(2015, 6)), np.tile(SUN, 2 * 365)])
@pytest.mark.parametrize(
    "load",
    [
        office(hours_of(2018)).to_numpy(),
        office(hours_of(2018)).to_numpy()[: 14 * 24],
        office(hours_of(2020)),
        office(hours_of(2022)).iloc[4000:5500],
        office(hours_of(2022, 2)).iloc[4344 : 4344 + 8760],
    ],
    ids=["undated", "two undated weeks", "leap year", "two months", "from July"],
)
def test_any_load_keeps_its_weekdays_under_years_of_weather(load, pv):
    assert is_dear_only_at_work(site_of(load_kw=load, pv_output_per_kw=pv, **TARIFF))


@pytest.mark.parametrize("pv", [SUN, sun(hours_of(2015, 3))])
def test_a_load_with_no_year_begins_on_the_weekday_that_it_states(pv):
    load = office(hours_of(2023)).set_axis(hours_of(2001))  # 2023 begins on a Sunday
    load.attrs["first_weekday"] = 6
    assert is_dear_only_at_work(site_of(load_kw=load, pv_output_per_kw=pv, **TARIFF))


@pytest.mark.parametrize("zone", ["Europe/Prague", "Europe/London", "America/Denver", "Australia/Sydney"])
@pytest.mark.parametrize("pv", [SUN, sun(hours_of(2015, 3))])
def test_tariff_hours_are_the_wall_clocks(zone, pv):
    load = office(hours_of(2023, zone=zone))
    given = {"pv_output_per_kw": pv, **TARIFF}
    assert is_dear_only_at_work(site_of(load_kw=load, **given))
    assert is_dear_only_at_work(site_of(load_kw=load.tz_convert("UTC"), time_zone=zone, **given))


def test_a_meter_file_that_changes_its_clock_tells_the_wall_clock(text_file, tmp_path):
    load = office(hours_of(2023, zone="Europe/Prague"))
    meter = text_file(["time,load (kW)", *(f"{time:%Y-%m-%d %H:%M},{kw}" for time, kw in load.items())])
    assert is_dear_only_at_work(site_of(load_kw=meter, pv_output_per_kw=SUN, **TARIFF))
    book = storage_xl.new("offgrid", tmp_path / "office.xlsx", load_kw=meter, **TARIFF | fixed())
    assert storage_xl.run(book).summary["grid_bill"] == pytest.approx(6908)


def test_weeks_of_summer_on_a_meter_are_on_the_wall_clock():
    july = office(pd.date_range("2023-07-03", periods=21 * 24, freq="h"))
    site = site_of(load_kw=july, pv_max_size=0, time_zone="Europe/Prague", **TARIFF)
    assert is_dear_only_at_work(site) and site.calendar.index[0] == pd.Timestamp("2023-07-02 23:00")


def test_appliances_and_tariff_keep_one_clock_with_todays_summer_time():
    desks = [{"name": "Desks", "watts": 9000, **OFFICE_HOURS}, {"name": "Server", "watts": 1000}]
    site = site_of(appliances=desks, time_zone="america/new york", pv_max_size=0, **TARIFF)
    assert is_dear_only_at_work(site)
    first_at_work = pd.Series(site.load_kw, site.calendar.index).resample("D").apply(np.argmax)
    # In 2001 itself, summer time began in April.
    assert first_at_work[["2001-03-09", "2001-03-12", "2001-11-02", "2001-11-05"]].tolist() == [9, 8, 8, 9]


def test_a_typical_day_stays_on_standard_time_and_says_so():
    site = site_of(load_kw=np.arange(24.0), time_zone="Europe/Prague", pv_max_size=0, **TARIFF)
    assert (site.load_kw == site.calendar.hour).all() and "clear time_zone" in site.warnings[0]


@pytest.mark.parametrize(
    ("place", "hours"),
    [
        ({"latitude": -1.29, "longitude": 36.82}, 3),
        ({"latitude": 40.42, "longitude": -3.7}, 1),
        ({"latitude": 28.6, "longitude": 77.2}, 5.5),
        ({"latitude": 33.6, "longitude": -7.6}, 1),
        ({"longitude": 36.82}, 2),
        ({"time_zone": "Africa/Nairobi"}, 3),
    ],
)
def test_a_load_in_utc_beside_a_ready_series_is_moved_to_the_sites_clock(place, hours):
    site = site_of(load_kw=office(hours_of(2023, zone="UTC")), pv_output_per_kw=SUN, wind_max_size=0, **place)
    assert site.calendar.hour[site.load_kw.argmax()] == 9 + hours


@pytest.mark.parametrize(("name", "hint"), [("Nairobi", "Did you mean Africa/Nairobi"), (3, "utc_offset_hours")])
def test_a_zone_that_is_not_there_is_refused(name, hint):
    with pytest.raises(InputError, match=hint):
        site_of(time_zone=name)


@pytest.mark.parametrize(("end", "minutes", "step_hours"), [("20:30", 30, None), ("20:30", 30, 1), ("20:10", 10, None)])
def test_a_cut_lasts_as_long_as_it_is_typed(end, minutes, step_hours):
    cut = [{"from_hour": "18:00", "to_hour": end}]
    site = site_of(load_kw=[2] * 24, grid_import_kw=9, grid_schedule=cut, step_hours=step_hours, **NO_SOURCES)
    assert 60 * site.step_hours == pytest.approx(minutes)
    assert 24 * (~site.grid.supply.available).mean() == pytest.approx(2 + minutes / 60)


def test_a_tariff_and_a_generators_schedule_are_not_moved_to_whole_hours():
    tariff = [{"from_hour": "7:45", "to_hour": "9:00", "price": 1}]
    site = site_of(load_kw=[2] * 24, grid_import_kw=9, tariff=tariff, **NO_SOURCES)
    assert bill(site) == pytest.approx(2 * 1.25 * 365)
    given = {"load_kw": [1] * 24, "pv_output_per_kw": [1] * 24, **fixed(pv=1, generator=2)}
    results = storage_xl.run("offgrid", **given, generator_schedule=[("on", "6:30", "8:00")])
    assert results.summary["generator_hours"] == pytest.approx(1.5 * 365)


def test_a_time_that_no_step_suits_is_warned_of():
    site = site_of(load_kw=[2] * 24, generator_schedule=[("off", "22:07", "6:00")], **NO_SOURCES)
    assert "by up to 1 min" in site.warnings[0]


@pytest.mark.parametrize(
    ("typed", "days"),
    [
        ("Saturday", [5]),
        ("monday-saturday", [0, 1, 2, 3, 4, 5]),
        ("Fri – Mon", [0, 4, 5, 6]),
        ("Tues to Thurs, Sundays", [1, 2, 3, 6]),
        ("weekend and wed.", [2, 5, 6]),
    ],
)
def test_days_are_single_or_ranges(typed, days):
    checked = DAYS.check(typed)
    assert np.flatnonzero(days_of_week(checked)).tolist() == days and DAYS.check(checked) == checked


@pytest.mark.parametrize("typed", ["holidays", "mon-", "mon-wed-fri", "weekdays-sat", "s", 6])
def test_other_days_are_refused(typed):
    with pytest.raises(InputError, match="must be all, weekdays"):
        DAYS.check(typed)


def test_saturday_is_priced_and_timed_apart_from_sunday():
    saturday = {"days": "saturday", "price": 0.5}
    site = site_of(load_kw=[1] * 24, grid_import_kw=9, tariff=[saturday], **NO_SOURCES)
    assert bill(site) == pytest.approx(52 * 24 * 0.5)
    assert site.grid.supply.clock.day_kinds == ("weekdays", "Saturday", "Sunday")
    assert kinds_of_day([Window(None, None, None, None, "wednesday")])[1][0] == "Monday-Tuesday, Thursday-Friday"


def test_spot_prices_of_the_loads_dates_stay_with_it():
    load = office(hours_of(2022)).iloc[4000:5500]
    given = {"grid_import_kw": 50, "pv_output_per_kw": sun(hours_of(2015, 2)), "wind_max_size": 0}
    assert is_dear_only_at_work(site_of(load_kw=load, spot_price=load * 0.03, **given))


def test_synthetic_years_are_numbered_and_the_true_data_is_named():
    months = [{"month": month, "ghi_kwh_m2_day": 5.5} for month in range(1, 13)]
    lamp = [{"name": "Lamp", "watts": 10}]
    site = site_of(monthly_weather=months, latitude=-1.29, longitude=36.82, appliances=lamp, wind_max_size=0)
    assert site.weather_years.labels == tuple(range(1, 11)) and not site.calendar.dated
    assert (site.load_from, site.weather_from) == (("appliances",), ("monthly_weather",))
    # Solar noon is at 12:33 by Kenya's clock.
    assert np.average(site.calendar.hour + 0.5, weights=site.pv_per_kw) == pytest.approx(12.55, abs=0.1)


def test_a_load_with_no_dates_takes_the_weekdays_of_the_spot_prices():
    given = {"appliances": [{"name": "Works", "watts": 1000, **OFFICE_HOURS}], "grid_import_kw": 9, "wind_max_size": 0}
    site = site_of(spot_price=office(hours_of(2023)) / 100, pv_output_per_kw=sun(hours_of(2013, 3)), **given)
    np.testing.assert_allclose(site.grid.supply.tariff.price, 0.01 + 0.09 * site.load_kw)


@pytest.mark.parametrize(("year", "swing", "is_warned"), [(2021, 1, True), (2021, 0, False), (2023, 1, False)])
def test_spot_prices_of_another_year_are_doubted_if_the_load_has_a_week(year, swing, is_warned):
    load = 1 + swing * office(hours_of(year))
    site = site_of(load_kw=load, spot_price=office(hours_of(2023)) / 100, grid_import_kw=20, **NO_SOURCES)
    assert any("weekends fall on other days" in warning for warning in site.warnings) == is_warned


@pytest.mark.parametrize(
    ("place", "is_warned"),
    [((50.1, 14.4, None), True), ((50.1, 14.4, "Europe/Prague"), False), ((-1.3, 36.8, None), False)],
)
def test_a_tariff_beside_a_load_in_utc_asks_for_a_zone_with_summer_time(place, is_warned):
    given = dict(zip(("latitude", "longitude", "time_zone"), place, strict=True))
    site = site_of(load_kw=office(hours_of(2023, zone="UTC")), **TARIFF | NO_SOURCES | given)
    assert any("set time_zone to Europe/Prague" in warning for warning in site.warnings) == is_warned
