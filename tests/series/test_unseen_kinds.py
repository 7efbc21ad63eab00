"""Prices with their currency in each cell, exports under unknown headings, and times that are easily mistaken."""

import numpy as np
import pandas as pd
import pytest

from storage_xl import InputError, read_series, read_weather
from storage_xl.declare.meter_data import import_and_export
from storage_xl.series import read_one_of

HOURS = pd.date_range("2024-01-10", periods=24 * 7, freq="h")
LOAD = (0.6 + 0.3 * np.sin(np.arange(len(HOURS)) / 3)).round(3)
PV = (3 * np.sin((HOURS.hour.to_numpy() - 7) / 10 * np.pi).clip(0)).round(3) * (HOURS.hour > 6)
BOUGHT, SOLD = (LOAD - PV).clip(0).round(3), (PV - LOAD).clip(0).round(3)


@pytest.fixture
def written(tmp_path):
    def write(heading, *columns, times=HOURS):
        rows = (";".join(map(str, row)) for row in zip(times, *columns, strict=True))
        (tmp_path / "data.csv").write_text("\n".join([heading, *rows]), encoding="utf-8")
        return tmp_path / "data.csv"

    return write


def meter(path, **choices):
    return import_and_export(read_one_of(path, {"load_kw": "power"}, **choices)[1], path, choices, takes_export=True)


@pytest.mark.parametrize(
    ("heading", "cells", "per_kwh"),
    [
        ("Prijs per kWh", ["€ 0,25", "€ -0,01", "€ 0,1"], [0.25, -0.01, 0.1]),
        ("Price ($/MWh)", ["$1,250.50", "-$10.00", "$80"], [1.2505, -0.01, 0.08]),
        ("Tarif", ["8,5 ct/kWh", "-1,0 ct/kWh", "30 ct/kWh"], [0.085, -0.01, 0.3]),
        ("Price per MWh", ["EUR 85.5", "EUR -10", "EUR 30"], [0.0855, -0.01, 0.03]),
        ("PriceEurPerMwh", ["85.5", "-10", "30"], [0.0855, -0.01, 0.03]),
    ],
)
def test_prices_that_carry_their_currency(written, heading, cells, per_kwh):
    assert read_series(written(f"Time;{heading}", cells, times=HOURS[:3])).tolist() == pytest.approx(per_kwh)


def test_a_currency_alone_is_no_unit_and_another_currency_is_no_price(written):
    with pytest.raises(InputError, match="states no unit of price"):
        read_series(written("Time;Price", ["€ 1.5", "€ 2.5", "€ 3.5"], times=HOURS[:3]))
    with pytest.raises(InputError, match=r"line 4.*is not a number"):
        read_series(written("Time;Price per kWh", ["€ 1.5", "€ 2.5", "$ 3.5"], times=HOURS[:3]))


@pytest.mark.parametrize(
    "headings",
    ["Suvartota (kWh);Patiekta (kWh)", "Förbrukning (kWh);Produktion (kWh)", "+A [kW];-A [kW]", "AE_kWh;AS_KWh"],
)
def test_an_export_is_known_by_its_values_whatever_its_heading(written, headings):
    bought, sold = meter(written(f"Time;{headings}", BOUGHT, SOLD), column="B")
    assert bought.tolist() == pytest.approx(BOUGHT)
    assert sold.tolist() == pytest.approx(SOLD)
    assert "a meter's export" in bought.attrs["warnings"][0]


def test_an_export_in_rows_with_an_unknown_label(written):
    path = written("Time;Channel;kWh", ["E1", "B1"] * len(HOURS), np.c_[BOUGHT, SOLD].ravel(), times=HOURS.repeat(2))
    assert meter(path, rows="Channel=E1")[1].tolist() == pytest.approx(SOLD)


@pytest.mark.parametrize(
    ("headings", "columns"),
    [
        ("Load (kWh);PV (kWh)", (LOAD, PV)),
        ("Import (kWh);PV (kWh)", (BOUGHT, PV)),
        ("Import (kWh);Battery (kWh)", (BOUGHT, SOLD)),
        ("North (kWh);South (kWh)", (BOUGHT, SOLD + 0.5)),
    ],
)
def test_other_columns_are_no_export(written, headings, columns):
    load, export = meter(written(f"Time;{headings}", *columns), column="B")
    assert export is None
    assert not any("export" in remark for remark in load.attrs["warnings"] + load.attrs["notes"])


def test_a_meter_that_leaves_out_its_zeros_is_asked_about(written):
    path = written("Time;Consumption (kWh)", BOUGHT[BOUGHT > 0], times=HOURS[BOUGHT > 0])
    with pytest.raises(InputError, match=r"never 0.*blanks="):
        read_series(path)
    assert read_series(path, blanks="zero").tolist() == pytest.approx(BOUGHT)


@pytest.mark.parametrize("heading", ["HourUTC", "DatetimeUtc"])
def test_utc_joined_to_the_heading(written, heading):
    assert read_series(written(f"{heading};kW", LOAD)).index[0] == pd.Timestamp("2024-01-10", tz="UTC")


def test_a_zone_above_the_table_or_in_a_column(written):
    in_utc = pd.Timestamp("2024-01-10", tz="UTC")
    assert read_series(written("All times are in UTC\nTime;kW", LOAD)).index[0] == in_utc
    assert read_series(written("Time;Zeitzone;kW", ["UTC"] * len(HOURS), LOAD)).index[0] == in_utc
    assert read_series(written("Time zone: UTC+2\nTime;kW", LOAD)).index[0] == in_utc - pd.Timedelta(hours=2)
    assert read_series(written("Download time: 12:00 UTC\nTime;kW", LOAD)).index.tz is None


def test_bare_times_above_a_closing_mark(written):
    path = written("PRICES;", HOURS.month, HOURS.day, HOURS.hour + 1, LOAD, times=HOURS.year)
    path.write_text(path.read_text() + "\n*\n")
    assert read_series(path, unit="EUR/MWh").index.equals(HOURS)


def test_an_export_beside_a_net_column(written):
    path = written("Time;Consumption;Generation;Net", BOUGHT, SOLD, (BOUGHT - SOLD).round(3))
    assert meter(path, unit="kWh")[1].tolist() == pytest.approx(SOLD)


def test_packed_dates_under_any_heading(written):
    series = read_series(written("Data;Godzina;kW", HOURS.hour + 1, LOAD, times=HOURS.strftime("%Y%m%d")))
    assert series.index.equals(HOURS)


def test_a_time_that_never_changes_is_not_the_clock(written):
    path = written("Date;Längd;Klocka;kW", ["01:00"] * len(HOURS), HOURS.strftime("%H:%M"), LOAD, times=HOURS.date)
    assert read_series(path).index.equals(HOURS)


def test_the_doubled_hour_as_3a_and_3b(written):
    hours = [*range(1, 25), 1, 2, "3A", "3B", *range(4, 25)]
    path = written("Datum;Stunde;kW", hours, LOAD[:49], times=["26.10.2024"] * 24 + ["27.10.2024"] * 25)
    assert read_series(path).tolist() == pytest.approx(LOAD[:49])


def test_days_with_offsets_keep_their_dates_through_summer_time(written):
    days = pd.date_range("2024-03-01", periods=40, tz="America/Chicago")
    series = read_series(written("Start;kWh", LOAD[:40] * 24, times=days))
    assert series.index[0] == days[0]
    assert series.tolist() == pytest.approx(LOAD[:40])


def test_a_blank_in_weather_is_zero_if_asked_but_never_a_temperature(written):
    wind, air = [["" if hour == 30 else value for hour in range(len(HOURS))] for value in (4.5, 12.5)]
    path = written("Time;GHI (W/m2);Wind speed (m/s);Temperature (C)", PV * 200, wind, air)
    assert read_weather(path).iloc[30].tolist() == [0, 12.5, 4.5]
    assert read_weather(path, blanks="zero").iloc[30].tolist() == [0, 12.5, 0]


def test_blank_nights_in_weather_are_gaps_if_asked(written):
    path = written("Time;GHI (W/m2)", [round(200 * kw) or "" for kw in PV])
    assert read_weather(path)["ghi"].iloc[24] == 0
    with pytest.raises(InputError, match="a tenth"):
        read_weather(path, blanks="gap")


def test_light_is_a_running_total_or_not_as_asked(written):
    light = (PV * 200).round()
    path = written("Time;GHI (Wh/m2)", light.reshape(-1, 24).cumsum(axis=1).ravel())
    assert read_weather(path, values="running_total")["ghi"].tolist() == pytest.approx(light)
    assert read_weather(path, values="interval")["ghi"].max() == light[:24].sum()
    with pytest.raises(InputError, match="A running total is an energy"):
        read_weather(written("Time;GHI (W/m2)", light), values="running_total")
