import re
from datetime import date

import numpy as np
import pandas as pd
import pytest

from storage_xl import InputError, fetch_weather, progress, read_weather
from storage_xl.resource import Array, fetching, network, pv_output_per_kw
from storage_xl.resource.services import SERVICES, nasa_power
from tests.resource.service import sky

NAIROBI = (-1.29, 36.82)
BOTH = pytest.mark.parametrize("source", SERVICES)


@pytest.fixture(autouse=True)
def service(weather_service, monkeypatch):
    class Today(date):
        @classmethod
        def today(cls):
            return date(2026, 10, 1)

    monkeypatch.setattr(nasa_power, "date", Today)
    return weather_service


def failure(source="nasa_power", years=1):
    with pytest.raises(InputError) as caught:
        fetch_weather(*NAIROBI, years, source)
    return str(caught.value)


def test_ten_years_from_nasa_by_default_with_progress():
    told = []
    with progress.listen(told.append):
        weather = fetch_weather(*NAIROBI)
    assert weather.index.equals(pd.date_range("2016-01-01", "2025-12-31 23:00", freq="h", tz="UTC"))
    assert list(weather) == ["ghi", "dni", "dhi", "temp_air", "wind_speed"]
    sent = sky(*NAIROBI, 2016, 2025, 30)
    np.testing.assert_allclose(weather["ghi"], sent["beam"] + sent["diffuse"], atol=0.051)
    np.testing.assert_array_equal(weather[["temp_air", "wind_speed"]], sent[["temp_air", "wind_speed"]])
    assert "NASA" in weather.attrs["credit"] and weather.attrs["warnings"] == []
    assert (weather.attrs["altitude_m"], weather.attrs["wind_height_m"]) == (412.5, 10)
    assert len(told) == 10 and told[-1].endswith("2016, year 10 of 10")


@pytest.mark.parametrize(("source", "minute"), [("nasa_power", 30), ("pvgis", 10), ("pvgis", 30)])
@pytest.mark.parametrize("site", [(46.3, -119.3), (-17.8, 178.0)])
def test_walls_facing_east_and_west_get_the_same_sun(service, source, minute, site):
    service.scan_minute = minute
    weather = fetch_weather(*site, 1, source)
    east, west = (pv_output_per_kw(weather, Array(90, azimuth)).sum() for azimuth in (90, 270))
    assert east / west == pytest.approx(1, abs=0.02)  # ten minutes of error make 10%


def test_pvgis_keeps_its_own_beam_and_its_calms_are_zero():
    weather = fetch_weather(45, 8, 2, "PVGIS")
    sent = sky(45, 8, 2022, 2023, 10)
    high = (sent["elevation"] > 30).to_numpy()
    beam = sent["beam"][high] / np.sin(np.radians(sent["elevation"][high]))
    np.testing.assert_allclose(weather["dni"][high], beam, rtol=0.02)
    assert weather["wind_speed"].min() == 0


def test_a_recorded_reply_of_nasa_is_read_and_its_sun_is_on_time(service, shared):
    path = shared / "data/as_downloaded/nasa_power_malta.csv"
    service.fault = lambda _: path.read_text()
    weather = fetch_weather(35.9375, 14.3754, 1)
    pd.testing.assert_frame_equal(weather, read_weather(path)[list(weather)].iloc[:8760], atol=0.051)
    east, west = (pv_output_per_kw(weather, Array(90, azimuth)).sum() for azimuth in (90, 270))
    assert east / west == pytest.approx(1, abs=0.1)


@BOTH
def test_the_address_in_an_error_gives_the_same_weather_by_hand(service, source, tmp_path):
    service.fault = "page"
    address = failure(source, years=2).split()[-1]
    service.fault = None
    (tmp_path / "saved.csv").write_text(network.get_text(address), newline="")
    by_hand, fetched = read_weather(tmp_path / "saved.csv"), fetch_weather(*NAIROBI, 2, source)
    columns = ["ghi", "temp_air", "wind_speed"]
    pd.testing.assert_frame_equal(by_hand[columns], fetched[columns], atol=0.051)


@BOTH
@pytest.mark.parametrize(
    ("fault", "words", "tries"),
    [
        ("rate_limit", "too many requests", 3),
        ("overloaded", "overloaded", 3),
        ("page", "a web page", 3),
        ("empty", "empty reply", 3),
        ("half", "only part", 3),
        ("half_unmarked", "only part|cut short", 3),
        ("refused", '"One of your parameters is incorrect"', 1),
        (lambda _: '{"messages": []}', "not its usual table", 3),
    ],
)
def test_each_failure_is_one_message_and_nothing_is_kept(service, source, fault, words, tries, tmp_path):
    service.fault = fault
    message = failure(source)
    assert re.search(words, message) and "\n" not in message and "http://127.0.0.1" in message
    assert len(service.requests) == tries and not (tmp_path / "weather_cache").exists()


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [("in UTC", "in LST", "usual table"), ("Wh/m^2", "MJ/hr", "usual table"), (",15.0,", ",288.15,", "cannot be")],
)
def test_another_clock_or_unit_is_refused(service, old, new, words):
    service.fault = lambda reply: reply.replace(old, new)
    assert words in failure()


def test_no_network_and_no_answer(service, monkeypatch):
    monkeypatch.setattr(network, "SILENCE_SECONDS", 0.05)
    service.fault = "silent"
    assert "did not answer" in failure()
    service.stop()
    assert "could not be reached" in failure()


def test_a_site_at_sea(service):
    service.at_sea = True
    assert "over the sea" in failure("pvgis") and len(service.requests) == 1
    assert "at sea" in fetch_weather(*NAIROBI, 1).attrs["warnings"][0]


def test_retries_back_off_and_heed_the_service(service, monkeypatch):
    waits = []
    monkeypatch.setattr(fetching.time, "sleep", waits.append)
    monkeypatch.setattr(fetching, "RETRY_WAITS_SECONDS", (1, 3))
    service.faults, service.retry_after = ["half", "overloaded", None, "rate_limit"], 7
    assert len(fetch_weather(*NAIROBI, 2)) == 8784 + 8760 and waits == [1, 3, 7]
    service.fault, service.retry_after = "rate_limit", 3600
    assert "too many" in failure("pvgis") and waits == [1, 3, 7]


def test_a_broken_download_goes_on_where_it_stopped_and_then_needs_no_network(service):
    service.faults = [None, "refused"]
    failure(years=2)
    whole = fetch_weather(*NAIROBI, 2)
    assert [query["start"][:4] for query in service.requests] == ["2025", "2024", "2024"]
    service.stop()
    pd.testing.assert_frame_equal(fetch_weather(*NAIROBI, 2), whole)
    with pytest.raises(InputError, match="could not be reached"):
        fetch_weather(1.29, 36.82, 2)


def test_a_damaged_or_unwritable_cache_costs_only_a_download(service, tmp_path, monkeypatch):
    whole = fetch_weather(*NAIROBI, 1)
    (kept,) = (tmp_path / "weather_cache").iterdir()
    kept.write_bytes(kept.read_bytes()[:999])
    pd.testing.assert_frame_equal(fetch_weather(*NAIROBI, 1), whole)
    monkeypatch.setenv("STORAGE_XL_WEATHER_CACHE", str(kept))
    pd.testing.assert_frame_equal(fetch_weather(*NAIROBI, 1), whole)
    assert len(service.requests) == 3


def test_a_year_whose_sun_is_not_yet_published_gives_way_to_an_earlier_one(service):
    service.sun_ends = "2025-10-01"
    assert list(fetch_weather(*NAIROBI, 2).index.year.unique()) == [2023, 2024]


@pytest.mark.parametrize(("days", "words"), [(r"\d+,\d+", "no sun at all"), (r"3,1\d", "no data for 240 hours")])
def test_zeros_in_place_of_the_sun_are_refused_and_not_kept(service, days, words, tmp_path):
    service.fault = lambda reply: re.sub(rf"(?m)^(\d+,{days},\d+),[^,]+", r"\1,0.0", reply)
    assert words in failure() and not (tmp_path / "weather_cache").exists()


def test_the_polar_night_is_no_gap_and_the_elevation_may_be_in_lower_case(service):
    service.fault = lambda reply: reply.replace("Elevation from", "elevation from")
    weather = fetch_weather(78.2, 15.6, 1)
    assert weather["ghi"][: 24 * 20].max() == 0 and weather.attrs["altitude_m"] == 412.5


def test_a_short_gap_is_filled_and_a_long_one_refused(service):
    def without_sun(days):
        return lambda reply: re.sub(rf"(?m)^(\d+,3,{days},\d+),[^,]+", r"\1,-999.0", reply)

    service.fault = without_sun("1[0-9]")
    assert "no data for 240 hours of 2025" in failure()
    service.fault = without_sun("10")
    weather = fetch_weather(*NAIROBI, 1)
    before, filled, after = weather["ghi"]["2025-03-09":"2025-03-11"].to_numpy().reshape(3, 24)
    np.testing.assert_allclose(filled, (before + after) / 2, atol=0.101)
    assert "Missing hours (24)" in weather.attrs["notes"][1]


def test_no_proxy_is_used_for_this_computer(service, monkeypatch):
    monkeypatch.setenv("http_proxy", f"http://127.0.0.1:{service.server_port}")
    for name in ("no_proxy", "NO_PROXY"):
        monkeypatch.delenv(name, raising=False)
    fetch_weather(*NAIROBI, 1)
    assert service.paths[0].startswith("/api")  # a proxy is sent the whole address


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((91, 0), "latitude: is 91"),
        ((float("nan"), 0), "latitude: is nan"),
        ((None, 0), "latitude: is blank"),
        ((0, "36 E"), "longitude: is '36 E'"),
        ((0, 0, 0), "years: is 0"),
        ((0, 0, 2.5), "whole number"),
        ((0, 0, 20, "pvgis"), "from 1 to 19, since PVGIS has 2005 to 2023"),
        ((0, 0, 1, "nasa"), "Did you mean nasa_power"),
    ],
)
def test_bad_arguments_ask_nothing_of_the_service(service, arguments, words):
    with pytest.raises(InputError, match=words):
        fetch_weather(*arguments)
    assert not service.requests
