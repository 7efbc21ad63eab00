"""Snow, albedo, light without GHI, and the weekday of loads that have no year."""

import numpy as np
import openpyxl
import pandas as pd
import pytest

import storage_xl
from storage_xl import InputError, read_series, read_weather
from storage_xl.cli.common import with_wildcards_expanded
from storage_xl.declare.data import FileColumn
from storage_xl.series import Cells, as_weather, example_weather, read_grids, read_one_of, to_cells

HOURS = pd.date_range("2023-01-01", periods=48, freq="h")


def station(text_file, heading, values):
    rows = [f"{time},{100 * (9 < time.hour < 15)},{value}" for time, value in zip(HOURS, values, strict=True)]
    return text_file([f"time,GHI (W/m2),{heading}", *rows])


@pytest.mark.parametrize(
    ("heading", "value", "name", "expected"),
    [
        ("snow_depth (m)", 0.25, "snow_depth", 25),
        ("Snow Depth [in]", 10, "snow_depth", 25.4),
        ("snow_depth", 2, "snow_depth", 2),
        ("snowfall (mm)", 7, "snowfall", 0.7),
        ("Surface Albedo", 0.8, "albedo", 0.8),
        ("Albedo (%)", 80, "albedo", 0.8),
    ],
)
def test_units_of_snow_and_albedo_and_their_way_through_a_sheet(heading, value, name, expected, text_file):
    weather = read_weather(station(text_file, heading, [value] * 48))
    again = read_one_of(Cells(to_cells("weather", weather), "Solar"), {"weather": "weather"})[1]
    for each in (weather, again, as_weather(weather)):
        assert each[name].to_numpy() == pytest.approx(expected)


def test_depth_that_could_be_metres_is_used_only_with_its_unit(text_file):
    path = station(text_file, "Snow depth", [0.4] * 48)
    assert "snow_depth" not in read_weather(path)
    assert read_weather(path, columns={"snow_depth": "Snow depth (m)"})["snow_depth"].mean() == pytest.approx(40)


def test_a_daily_depth_holds_and_a_missing_snowfall_is_none(text_file):
    values = [5, *[""] * 23, 9, "x", *["-"] * 22]
    assert read_weather(station(text_file, "snow_depth", values))["snow_depth"].tolist() == [5] * 24 + [9] * 24
    assert read_weather(station(text_file, "snowfall", values))["snowfall"].sum() == 14


def test_a_frame_with_marks_for_no_albedo_still_serves():
    assert "albedo" not in as_weather(example_weather("greensboro").assign(albedo=999.0))


def test_ghi_from_beam_and_diffuse_is_the_measured_one(text_file):
    known = example_weather("greensboro")
    rows = [f"2001,{t.month},{t.day},{t.hour},{r.dni},{r.dhi},3" for t, r in known.iloc[:720].iterrows()]
    lines = ["lat,lon,tz,elev", "36.1,-79.95,-5,273", "Year,Month,Day,Hour,DNI,DHI,Wind Speed", *rows]
    weather = read_weather(text_file(lines))
    assert np.abs(weather["ghi"].to_numpy() - known["ghi"].to_numpy()[:720]).mean() < 3
    assert weather["wind_speed"].mean() == 3
    with pytest.raises(InputError, match="only for a known site"):
        read_weather(text_file([line.rpartition(",")[0] for line in lines[2:]]))


def test_lake_placid(shared):
    weather = read_weather(shared / "data" / "lake_placid_snow.csv")
    assert weather.iloc[0][["snow_depth", "albedo", "wind_speed"]].tolist() == [14.2, 0.87, 1.4]
    assert 1100 < weather["ghi"].mean() * 8.76 < 1400
    assert not weather.attrs["warnings"]


@pytest.mark.parametrize(("day", "weekday"), [(1, 6), (3, 1)])
def test_openei_begins_on_a_sunday_in_a_workbook_too(day, weekday, text_file, tmp_path):
    rows = [f" 01/{day + hour // 24:02}  {hour % 24 + 1:02}:00:00,{1 + hour % 5}" for hour in range(168)]
    path = text_file(["Date/Time,Electricity:Facility [kW](Hourly)", *rows])
    assert read_series(path).attrs["first_weekday"] == weekday
    sheet = read_grids(storage_xl.new("offgrid", tmp_path / "site.xlsx", load_kw=path))["Load"]
    assert read_one_of(Cells(sheet, "Load"), {"load_kw": "power"})[1].attrs["first_weekday"] == weekday


def test_the_sheet_of_a_workbook_is_named_on_the_command_line(tmp_path):
    book = openpyxl.Workbook()
    for title, kw in (("Other", 9), ("Meter", 2)):
        sheet = book.create_sheet(title)
        for row in ["Load (kW)", *[kw] * 24]:
            sheet.append([row])
    book.save(tmp_path / "x.xlsx")
    site = storage_xl.new("offgrid", tmp_path / "site.xlsx", load_kw=FileColumn(tmp_path / "x.xlsx", "A", "Meter"))
    assert read_grids(site)["Load"][-1] == [2]


def test_brackets_in_a_name_are_no_wildcard(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("load[1].csv", "load1.csv"):
        (tmp_path / name).touch()
    assert with_wildcards_expanded(["load[1].csv", "load[1].*", "*.csv", "a?"]) == [
        *("load[1].csv", "load[1].csv", "load1.csv", "load[1].csv", "a?")
    ]
