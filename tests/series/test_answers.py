"""Whatever the reader asks can be answered without editing the file, and several files join."""

import zipfile
from decimal import Decimal
from fractions import Fraction

import numpy as np
import openpyxl
import pandas as pd
import pytest

import storage_xl
from storage_xl import InputError, read_series, read_weather, series
from storage_xl.declare.data import read_file
from storage_xl.studies import get_study

HOURS = pd.date_range("2023-06-14", periods=72, freq="h")
VALUES = [1 + n * 7 % 24 / 8 for n in range(72)]
ROWS = list(zip(HOURS, VALUES, strict=True))
SENSORS = ["entity_id,time,kW", *(f"{name},{t},{v * n}" for n, name in ((1, "oven"), (2, "pump")) for t, v in ROWS)]


def sun(times, peak=800):
    return (np.maximum(np.sin((times.hour + times.minute / 60 - 5.5) * np.pi / 12), 0) * peak).to_numpy().round()


def weather_lines(times, latitude=10, heading="ghi", peak=800, above=()):
    site = [f"latitude,{latitude}", "longitude,0", "utc_offset_hours,0", *above]
    return [*site, f"time,{heading}", *(f"{t},{g}" for t, g in zip(times.astype(str), sun(times, peak), strict=True))]


def test_rows_choose_and_add(text_file):
    path = text_file(SENSORS)
    with pytest.raises(InputError, match=r'"entity_id": "oven", "pump".*rows='):
        read_series(path)
    assert read_series(path, rows={"entity_id": "pump"}).tolist() == [2 * v for v in VALUES]
    assert read_series(path, rows={"A": ["oven", "pump"]}).tolist() == [3 * v for v in VALUES]
    with pytest.raises(InputError, match="not one of the values"):
        read_series(path, rows={"entity_id": "fridge"})


def test_sensors_logged_at_different_moments_are_not_mixed(text_file):
    rows = (f"sensor.{'ab'[n % 2]},{t + pd.Timedelta(seconds=n * 37 % 900)},{v}" for n, (t, v) in enumerate(ROWS))
    with pytest.raises(InputError, match="several series"):
        read_series(text_file(["entity_id,time,W", *rows]))


def test_one_tariff_is_not_taken_for_the_whole_load(text_file):
    path = text_file(["time,Peak usage (kWh),Off-peak (Wh),A+ (kWh)", *(f"{t},{v},{v * 500},1" for t, v in ROWS)])
    with pytest.raises(InputError, match=r"Peak usage \(kWh\)\+Off-peak \(Wh\)"):
        read_series(path)
    assert read_series(path, "Peak usage+Off-peak+A+ (kWh)").tolist() == pytest.approx([1.5 * v + 1 for v in VALUES])


def test_the_question_lists_a_few_likely_columns(text_file):
    headings = [*(f"Pump {n} (kW)" for n in range(289)), "Load east (kW)", "Load west (kW)"]
    with pytest.raises(InputError, match=r'meant: "Load east.*"Load west.* and 283 more'):
        read_series(text_file(["time," + ",".join(headings), *(f"{t}" + f",{v}" * 291 for t, v in ROWS)]))


def test_sheets_and_zipped_files_are_chosen_or_joined(tmp_path):
    book = openpyxl.Workbook()
    with zipfile.ZipFile(tmp_path / "meter.zip", "w") as archive:
        for name, rows in (("Early", ROWS[:36]), ("Late", ROWS[36:])):
            archive.writestr(f"{name}.csv", "\n".join(["time,kW", *(f"{t},{v}" for t, v in rows)]))
            sheet = book.create_sheet(name)
            for row in [("time", "kW"), *rows]:
                sheet.append(row)
    book.save(tmp_path / "meter.xlsx")
    for name in ("meter.xlsx", "meter.zip"):
        with pytest.raises(InputError, match=r"Early.*Late.*sheet"):
            read_series(tmp_path / name)
        assert read_series(tmp_path / name, sheet="late").tolist() == VALUES[36:]
    assert read_series(tmp_path / "meter.xlsx", sheet="Early+Late").tolist() == VALUES
    with pytest.raises(InputError, match="Did you mean Late"):
        read_series(tmp_path / "meter.xlsx", sheet="Lat")


def test_weather_columns_are_named_with_their_units_and_the_rest_reported(text_file):
    rows = (f"{t},{g},50,10,7" for t, g in zip(HOURS, sun(HOURS), strict=True))
    path = text_file(["time,P1,TT,FF,RH", *rows])
    with pytest.raises(InputError, match="columns="):
        read_weather(path)
    weather = read_weather(path, columns={"ghi": "P1", "temp_air": "TT (°F)", "wind_speed": "D (0.1 m/s)"})
    assert weather.mean().tolist() == pytest.approx([sun(HOURS).mean(), 10, 1])
    assert any('Not used: "RH"' in note for note in weather.attrs["notes"])


def test_the_same_answers_are_taken_from_inputs(text_file):
    study = get_study("offgrid")
    load_sheet = next(sheet for sheet in study.data_sheets if sheet.prefix == "load")
    path = text_file(SENSORS)
    with pytest.raises(InputError, match="set the input load_data_rows"):
        read_file(load_sheet, path, study, {})
    assert read_file(load_sheet, path, study, {"load_data_rows": "entity_id=oven"})["load_kw"].tolist() == VALUES


def test_a_net_meter_has_a_way_forward(text_file):
    study = get_study("offgrid")
    load_sheet = next(sheet for sheet in study.data_sheets if sheet.prefix == "load")
    path = text_file(["time,Net (kW)", *(f"{t},{v - 2}" for t, v in ROWS)])
    with pytest.raises(InputError, match=r'load_data_column.*"import of Net \(kW\)"'):
        storage_xl.run("offgrid", load_kw=path)
    assert read_file(load_sheet, path, study, {})["meter_export_kw"].tolist() == [max(2 - v, 0) for v in VALUES]
    load = read_file(load_sheet, path, study, {"load_data_column": "import of Net (kW)"})["load_kw"]
    assert load.tolist() == [max(v - 2, 0) for v in VALUES]


def test_keywords_take_lists_of_files_and_exact_numbers(text_file, tmp_path):
    halves = [text_file(["time,kW", *(f"{t},{v}" for t, v in rows)]) for rows in (ROWS[36:], ROWS[:36])]
    for number, load in enumerate([halves, list(map(Decimal, VALUES)), pd.Series(list(map(Fraction, VALUES)))]):
        book = storage_xl.new("offgrid", tmp_path / f"{number}.xlsx", load_kw=load, pv_output_per_kw=[0.5] * 24)
        assert read_series(book, sheet="Load").tolist() == VALUES


def test_truth_values_serve_where_a_series_is_on_or_off(tmp_path):
    is_on = np.arange(24) < 18
    book = storage_xl.new("offgrid", tmp_path / "a.xlsx", grid_available=is_on)
    assert [row[0] for row in series.read_grids(book)["GridAvailable"][-24:]] == is_on.tolist()
    cells = series.Cells([["grid_available"], *([bool(value)] for value in is_on)], "GridAvailable")
    assert series.read_one_of(cells, {"grid_available": "plain"})[1].tolist() == is_on.tolist()
    with pytest.raises(InputError, match="Give a number"):
        storage_xl.new("offgrid", tmp_path / "b.xlsx", load_kw=is_on)


def test_monthly_files_share_one_register_and_one_clock(text_file):
    times = pd.date_range("2023-03-01", "2023-11-30", freq="h", tz="Europe/Berlin")
    totals = pd.Series(100 + np.cumsum(np.arange(len(times)) * 7 % 31), times.strftime("%d/%m/%Y %H:%M"))
    paths = [
        text_file(["time,Reading (kWh)", *(f"{t},{v}" for t, v in month.items())])
        for _, month in totals.groupby(times.month.to_numpy())
    ]
    assert read_series(paths).tolist() == totals.diff().iloc[1:].tolist()
    paths[3].write_text(paths[3].read_text().replace("\n02/06/2023 00:00,", "\n02/06/2023 00:00,x"))
    with pytest.raises(InputError, match=f"{paths[3].name}, line 26"):
        read_series(paths)


def year(number):
    times = pd.date_range(f"{number}-01-01", f"{number}-12-31 23:00", freq="h")
    return times[(times.month != 2) | (times.day != 29)]


def test_years_of_weather_join_in_any_order_with_or_without_the_leap_day(text_file):
    weather = read_weather([text_file(weather_lines(year(number))) for number in (2016, 2015)])
    assert weather.index.equals(pd.date_range("2015-01-01", "2016-12-31 23:00", freq="h", tz="UTC", unit="ns"))
    assert (weather["ghi"] == sun(weather.index)).all() and weather.attrs["latitude"] == 10
    assert not weather.attrs["warnings"]


@pytest.mark.parametrize(
    ("second", "message"),
    [
        (weather_lines(HOURS + pd.Timedelta(days=1)), "overlap from 2023-06-15"),
        (weather_lines(HOURS + pd.Timedelta(days=30)), "Nothing covers the time"),
        (weather_lines(HOURS + pd.Timedelta(days=3), latitude=11), "different sites"),
        (weather_lines(pd.date_range("2023-06-17", periods=96, freq="30min")), "steps of 1 hour and 30 minutes"),
    ],
)
def test_weather_files_that_do_not_fit_are_refused(second, message, text_file):
    with pytest.raises(InputError, match=message):
        read_weather([text_file(weather_lines(HOURS)), text_file(second)])


QUARTERS = pd.date_range("2023-06-01", periods=96 * 12, freq="15min")


def test_light_per_step_is_read_from_the_comments_or_else_doubted(text_file):
    stated = read_weather(text_file(weather_lines(QUARTERS, peak=200, above=["# Irradiation in Wh/m2"])))
    assert stated["ghi"].max() == 800 and not stated.attrs["warnings"]
    (warning,) = read_weather(text_file(weather_lines(QUARTERS, peak=200))).attrs["warnings"]
    assert "above the atmosphere" in warning
    with pytest.raises(InputError, match="no unit of irradiance"):
        read_weather(text_file(weather_lines(QUARTERS, heading="GHI (Langley)")))


@pytest.mark.parametrize("hours", [1, 5])
def test_light_that_comes_late_is_doubted_once(hours, text_file):
    lines = weather_lines(year(2015)[:480])
    (warning,) = read_weather(text_file([line.replace("hours,0", f"hours,-{hours}") for line in lines])).attrs[
        "warnings"
    ]
    assert "after solar noon" in warning


def test_the_site_pressure_credit_and_synthetic_mark_survive_a_sheet():
    weather = series.example_weather("greensboro").assign(pressure=98_700.0)
    weather.attrs |= {"credit": "NASA/POWER, latitude: 3; PVGIS", "synthetic": True}
    _, back = series.read_one_of(series.Cells(series.to_cells("weather", weather), "Solar"), {"weather": "weather"})
    pd.testing.assert_frame_equal(back, weather)
    assert all(back.attrs[key] == weather.attrs[key] for key in ("credit", "synthetic", "altitude_m", "latitude"))


def test_a_wind_file_gives_the_density_of_its_air(text_file):
    head = [
        "1,city,TX,US,2012,35.2,-101.9,900,1,8760",
        "made up",
        "Temperature,Pressure,Speed",
        "C,atm,m/s",
        "80,80,80",
    ]
    _, speed = series.read_one_of(text_file([*head, *(f"15,1,{v}" for v in VALUES)]), {"wind_m_s": "wind_speed"})
    _, back = series.read_one_of(series.Cells(series.to_cells("wind_m_s", speed), "Wind"), {"wind_m_s": "wind_speed"})
    assert back.attrs["air_density_kg_m3"] == pytest.approx(1.225, abs=1e-3)  # the standard atmosphere


def test_what_a_file_holds_is_told_from_its_own_words(text_file):
    assert series.quantities_in(text_file(["time,Usage (kWh)", *(f"{t},{v}" for t, v in ROWS)])) == {"power", "load"}
    assert series.quantities_in(text_file(weather_lines(HOURS))) == {"weather", "irradiance"}
    assert series.quantities_in(text_file(map(str, VALUES))) == set()


def test_twenty_years_of_public_weather_read_directly(shared):
    weather = read_weather(shared / "data/richland_2003_2022.csv.gz")
    assert len(weather) == 7305 * 24 and not weather.attrs["warnings"]
