"""The decisions of a reading: each is judged from the file, says on what evidence, and can be set."""

import json
import re

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner

import storage_xl
from storage_xl import InputError, read_series, read_weather
from storage_xl.cli import main
from storage_xl.series import Cells, Facts, read_grids, read_one_of, to_cells
from tests.series.test_awkward import path_of

WEEK = pd.date_range("2023-05-01", periods=168, freq="h")


def use(size):
    return np.random.default_rng(0).uniform(0.2, 2, size).round(3)


@pytest.fixture
def table(text_file):
    def write(heading, times, *columns):
        rows = zip(pd.DatetimeIndex(times).strftime("%Y-%m-%d %H:%M"), *columns, strict=True)
        return text_file([heading, *(",".join(map(str, row)) for row in rows)])

    return write


def decided(series, name):
    made = getattr(Facts.of(series).decisions, name)
    return made.value, made.evidence.name


@pytest.mark.parametrize("stamps", ["start", "end"])
@pytest.mark.parametrize(
    ("zone", "first", "days", "step"),
    [
        ("Europe/Berlin", "2022-09-01", 365, "h"),
        ("Europe/London", "2023-01-01", 272, "30min"),
        ("America/New_York", "2022-11-01", 365, "h"),
        ("Australia/Sydney", "2023-04-01", 366, "h"),
        ("Europe/Athens", "2022-10-15", 400, "h"),
    ],
)
def test_a_wall_clock_is_undone_whenever_its_year_begins(zone, first, days, step, stamps, table):
    bounds = pd.date_range(first, pd.Timestamp(first) + pd.Timedelta(days=days), freq=step, tz=zone)
    kw = use(len(bounds) - 1)
    path = table("Time,Load (kW)", (bounds[:-1] if stamps == "start" else bounds[1:]).tz_localize(None), kw)
    judged, told = read_series(path), read_series(path, time_zone=zone)
    assert judged.tolist() == told.tolist() == kw.tolist()
    assert told.index[0] == bounds[0] and judged.index[0] == told.index[0].tz_localize(None)
    assert not judged.attrs["warnings"] and not told.attrs["warnings"]
    assert judged.attrs["summer_time"] == told.attrs["summer_time"]


def test_summer_time_survives_a_sheet():
    load = pd.Series(1.0, pd.date_range("2023-01-01", periods=8760, freq="h", tz="Europe/Prague"))
    again = read_one_of(Cells(to_cells("load_kw", load), "Load"), {"load_kw": "power"})[1]
    assert again.attrs["summer_time"] == "2023-03-26 02:00/2023-10-29 02:00"


def test_ends_stamped_on_the_clock_that_ran_before_them(table):
    starts = pd.date_range("2023-03-20", "2023-11-01 23:00", freq="h", tz="Europe/Berlin")
    path = table("End,Load (kW)", starts.tz_localize(None) + pd.Timedelta(hours=1), use(len(starts)))
    for found in (read_series(path), read_series(path, time_zone="Europe/Berlin")):
        assert found.tolist() == use(len(starts)).tolist()


def test_a_summer_whose_doubled_hour_was_dropped_is_moved_with_a_warning(table):
    wall = pd.date_range("2023-01-01", periods=8760, freq="h", tz="Europe/Berlin").tz_localize(None).unique()
    found = read_series(table("Time,Load (kW)", wall, wall.hour))
    assert (found["2023-07-01 11:00"], found["2023-12-01 11:00"]) == (12, 11)
    assert "time_zone=" in found.attrs["warnings"][0]


def test_an_hour_missing_when_no_clock_changes_is_a_gap(table):
    times = pd.date_range("2023-04-10", periods=400, freq="h").drop(pd.Timestamp("2023-04-16 02:00"))
    assert read_series(table("Time,Load (kW)", times, times.hour))["2023-04-20 11:00"] == 11


def test_a_changing_step_on_a_wall_clock(table):
    hours = pd.date_range("2023-03-01", "2023-04-30 23:00", freq="h", tz="Europe/Berlin")
    wall = hours.append(pd.date_range("2023-05-01", periods=400, freq="15min", tz="Europe/Berlin")).tz_localize(None)
    found = read_series(table("Time,Load (kW)", wall, wall.hour))
    assert (found["2023-03-05 11:00"], found["2023-04-20 11:00"], found["2023-05-02 11:00"]) == (11, 12, 12)


def test_stamps_are_assumed_aloud_and_can_be_set(table):
    path = table("Time,Load (kW)", WEEK, use(168))
    assumed, ends = read_series(path), read_series(path, stamps="end")
    assert decided(assumed, "stamps") == ("start", "ASSUMED") and "stamps=" in " ".join(assumed.attrs["notes"])
    assert decided(ends, "stamps") == ("end", "SET") and ends.index[1] == WEEK[0]
    station = read_weather(path_of("station_hour_before.csv"), stamps="start")
    assert station.index[0].hour == 0 and "stamps=" in station.attrs["warnings"][0]


@pytest.mark.parametrize(
    ("zone", "hours"), [("UTC", 0), ("utc+2", 2), ("-03:30", -3.5), (5.5, 5.5), ("Africa/Lagos", 1)]
)
def test_a_time_zone_in_any_spelling(zone, hours, table):
    found = read_series(table("Time,Load (kW)", WEEK, use(168)), time_zone=zone)
    assert found.index[0] == WEEK[0].tz_localize("UTC") - pd.Timedelta(hours=hours)


@pytest.mark.parametrize("setting", ["stamps", "time_zone", "values", "blanks"])
def test_a_setting_that_is_not_understood_is_named(setting, table):
    with pytest.raises(InputError, match=setting):
        read_series(table("Time,Load (kW)", WEEK, use(168)), **{setting: "Europe/Prag"})


def test_values_can_be_set_either_way(table):
    rising = table("Time,Energy (kWh)", WEEK, np.arange(168))
    assert decided(read_series(rising), "values") == ("running_total", "SHOWN")
    assert read_series(rising, values="interval").max() == 167
    changed = table("Time,Energy (kWh)", WEEK, np.concatenate([5000 + np.arange(100), 300 + np.arange(68)]))
    with pytest.raises(InputError, match="values="):
        read_series(changed)
    assert set(read_series(changed, values="running_total")) == {1}
    with pytest.raises(InputError, match="is an energy"):
        read_series(table("Time,Load (kW)", WEEK, use(168)), values="running_total")


@pytest.mark.parametrize("noise", [0.01, 1, 3])
def test_a_total_that_steps_back_is_never_read_as_energy(noise, table):
    totals = (9000 + np.cumsum(use(168)) + np.random.default_rng(1).uniform(-noise, noise, 168)).round(2)
    path = table("Time,Energy (kWh)", WEEK, totals)
    try:
        found = read_series(path)
    except InputError as question:
        assert "values=" in str(question)
        found = read_series(path, values="running_total")
    assert found.mean() == pytest.approx(use(168).mean(), rel=0.05)


@pytest.mark.parametrize(("first", "each_day", "factor"), [(812, np.inf, 1), (812, np.inf, 1000), (0, 7.2, 1)])
def test_a_total_that_jitters_in_its_last_digit(first, each_day, factor, table):
    minutes = pd.date_range("2024-05-06", periods=2880, freq="min")
    totals = first + np.arange(2880) * 0.3 / 60 % each_day + np.random.default_rng(0).uniform(0, 0.15, 2880)
    path = table(f"Time,Energy ({'kWh' if factor == 1 else 'Wh'})", minutes, (totals.round(1) * factor).round(1))
    assert read_series(path).mean() == pytest.approx(0.3, rel=0.03)


def test_a_load_on_a_timer_is_no_counter(table):
    minutes = pd.date_range("2024-05-06", periods=2016, freq="5min")
    kwh = (0.1 + 2 * (minutes.hour >= 18) + np.random.default_rng(0).integers(0, 2, 2016) / 100).round(2)
    assert read_series(table("Time,Energy (kWh)", minutes, kwh)).mean() == pytest.approx(12 * kwh.mean())


def test_totals_under_their_days_first_times(table):
    path = table("Time,Use (kWh)", WEEK.append(WEEK[::24]), [*use(168), *use(168).reshape(7, 24).sum(axis=1)])
    assert read_series(path).tolist() == use(168).tolist()


def test_blanks_can_be_set_either_way(table):
    pump = [2 if 8 <= time.hour < 20 or time.hour == 1 else "" for time in WEEK]
    path = table("Time,Load (kW)", WEEK, pump)
    with pytest.raises(InputError, match="blanks="):
        read_series(path)
    assert read_series(path, blanks="zero").mean() == pytest.approx(26 / 24)
    flows = path_of("flows_blank_is_zero.csv")
    assert decided(read_series(flows, "B"), "blanks") == ("zero", "SHOWN")
    assert read_series(flows, "B", blanks="gap").min() > 0


def test_blanks_that_keep_hours_beside_full_columns_are_asked_about(table):
    bought = ["" if 10 <= time.hour < 12 else 1 for time in WEEK]
    with pytest.raises(InputError, match="zero or a gap"):
        read_series(table("Time,Grid (kW),House (kW)", WEEK, bought, use(168)), "Grid")


@pytest.mark.parametrize(
    ("heading", "good", "bad"),
    [("Quality", "Measured", "Missing"), ("valid", "true", "false"), ("Note", "", "no data")],
)
def test_zeros_that_were_not_measured_are_gaps(heading, good, bad, table):
    lost = (np.arange(168) // 4) == 9
    assert read_series(table(f"Time,Load (kW),{heading}", WEEK, 2 * ~lost, np.where(lost, bad, good))).min() == 2


def test_last_zeros_under_an_unknown_status_are_asked_about(table):
    lost = np.arange(168) >= 147
    path = table("Time,Load (kW),Status", WEEK, 2 * ~lost, np.where(lost, "N", "A"))
    with pytest.raises(InputError, match="rows=") as asked:
        read_series(path)
    offers = re.findall(r'"(Status=.*?)"', str(asked.value))
    assert [read_series(path, rows=offer).mean() for offer in offers] == [2, 1.75]


@pytest.mark.parametrize("heading", ["Run time", "Time of peak", "Hours", "Time (h)"])
def test_a_duration_beside_days_is_no_time_of_day(heading, text_file):
    cells = [day % 9 + 3 if heading in ("Hours", "Time (h)") else f"{day % 9 + 3}:20" for day in range(1, 21)]
    rows = [f"2024-04-{day:02},{24 * (day % 3 + 1)},{cell}" for day, cell in enumerate(cells, 1)]
    assert read_series(text_file([f"Date,Yield (kWh),{heading}", *rows])).tolist()[:3] == [2, 3, 1]


def test_the_rows_that_are_offered_can_be_read(table):
    path = table("Time,Use (kWh),Kind", [*WEEK, WEEK[0], WEEK[48]], [*use(168), 31, 77], ["Hour"] * 168 + ["Bill"] * 2)
    with pytest.raises(InputError, match="rows=") as asked:
        read_series(path)
    assert read_series(path, rows=re.findall(r'"(\w+=\w+)"', str(asked.value))[0]).tolist() == use(168).tolist()


def test_a_column_that_would_be_refused_is_not_offered(table):
    broken = [1 if hour < 80 else "" if hour < 160 else 2 for hour in range(168)]
    with pytest.raises(InputError, match="Several") as asked:
        read_series(table("Time,North (kW),South (kW),West (kW)", WEEK, use(168), broken, use(168) * 2))
    assert "West" in str(asked.value) and "South" not in str(asked.value)


@pytest.mark.parametrize("label", ["", "Year", "2023"])
def test_a_total_under_the_months(label, text_file):
    months = pd.date_range("2023-01-01", periods=12, freq="MS")
    rows = [f"{month:%b},{month.days_in_month * 24}" for month in months]
    assert read_series(text_file(["Month,Use (kWh)", *rows, f"{label},8760"])).mean() == pytest.approx(1)


def test_unlabelled_totals_of_days_and_of_all(text_file):
    lines = ["Time,Use (kWh)"]
    for time in WEEK:
        lines += [f"{time},1", *[",24"] * (time.hour == 23), *[",72"] * (time == WEEK[71])]
    assert read_series(text_file([*lines, ",168"])).tolist() == [1] * 168


@pytest.mark.parametrize("row", ["101,2022,{t.day_of_year},{t:%H%M},{kw}", "2022 {t.month} {t.day} {t.hour} {kw}"])
def test_times_in_bare_numbers(row, text_file):
    times = WEEK - pd.DateOffset(years=1)
    path = text_file([row.format(t=time, kw=kw) for time, kw in zip(times, use(168), strict=True)])
    found = read_series(path, "E", "kW")
    assert found.index[0] == times[0] and found.tolist() == use(168).tolist()


def test_each_stacked_table_is_a_column():
    path = path_of("two_month_by_hour_tables.xlsx")
    assert read_series(path, "Direct normal").iloc[6] == 94


def test_calm_and_short_names_beside_ghi(table):
    sun = [300 * (9 < time.hour < 15) for time in WEEK]
    weather = read_weather(table("Time,GHI,DIF,WS", WEEK, sun, np.array(sun) / 3, ["Calm", "CALM", 6] * 56))
    assert (weather["dhi"].max(), weather["wind_speed"].mean()) == (100, 2)


def test_monthly_means_fill_their_table(tmp_path):
    path = path_of("nasa_power_monthly.csv")
    assert "monthly_weather" in read_weather(path).attrs["warnings"][-1]
    sheets = read_grids(storage_xl.new("offgrid", tmp_path / "site.xlsx", weather=path))
    assert [7, 4, 26] in [row[1:4] for row in sheets["MonthlyWeather"]]
    assert any(7.25 in row and "latitude" in row for row in sheets["Inputs"])


def test_monthly_means_as_json(text_file):
    sun = {"ALLSKY_SFC_SW_DWN": {f"2021{month:02}": 4.8 + (month == 13) for month in range(1, 14)}}
    units = {"ALLSKY_SFC_SW_DWN": {"units": "kW-hr/m^2/day"}}
    document = {"geometry": {"coordinates": [12, 7, 0]}, "properties": {"parameter": sun}, "parameters": units}
    weather = read_weather(text_file([json.dumps(document)]))
    assert weather["ghi"].tolist() == pytest.approx([200] * 365) and weather.attrs["latitude"] == 7


def test_the_settings_in_a_workbook_and_on_the_command_line(table, tmp_path):
    path = table("Time,Energy (kWh)", WEEK, np.arange(168))
    book = storage_xl.new(
        "offgrid", tmp_path / "a.xlsx", load_kw=path, load_data_values="interval", load_data_stamps="end"
    )
    assert read_grids(book)["Load"][-1] == [WEEK[-2], 167]
    options = ["inspect", str(path), "--values", "interval", "--time-zone", "UTC"]
    found = json.loads(CliRunner().invoke(main, [*options, "--json"]).stdout)
    assert found["decisions"]["values"] == {"value": "interval", "evidence": "set by you"}
    assert found["yearly_kwh"] == 83.5 * 8760 and found["average_day"][0] == 72
    assert re.search(r"731,460 kWh a year(.|\n)*23:00 [█#]{50} 95", CliRunner().invoke(main, options).stdout)
