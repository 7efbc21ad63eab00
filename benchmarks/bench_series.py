"""Reading a meter's CSV and years of weather, against pandas.read_csv with date parsing."""

import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import storage_xl
from benchmarks.harness import Ratio, interleaved_seconds, peak_megabytes, times

ROWS = 105_120  # a year of five minutes


def write(path, rows, date_format="%Y-%m-%d %H:%M:%S", **options):
    index = pd.date_range("2015-01-01", periods=rows, freq="5min", name="Time")
    load = pd.DataFrame({"Load (kW)": np.random.default_rng(0).uniform(5, 50, rows).round(3)}, index)
    load.to_csv(path, date_format=date_format, **options)
    return path


def write_weather(path):
    index = pd.date_range("2003-01-01", "2022-12-31 23:00", freq="h", name="time")
    light = np.maximum(np.sin((index.hour - 5.5) * np.pi / 12), 0) * np.random.default_rng(0).uniform(2, 9, len(index))
    weather = pd.DataFrame({"ghi": 100 * light, "dni": 90 * light, "dhi": 30 * light, "temp_air": 10 + light}, index)
    weather[(index.month != 2) | (index.day != 29)].round(1).to_csv(path)
    return path


def measure():
    with tempfile.TemporaryDirectory() as folder:
        year, decade = write(Path(folder, "year.csv"), ROWS), write(Path(folder, "decade.csv"), 10 * ROWS)
        german = {"sep": ";", "decimal": ",", "date_format": "%d.%m.%Y %H:%M"}
        for name, path, options in (
            ("ISO", year, {}),
            ("German", write(Path(folder, "de.csv"), ROWS, **german), german),
        ):
            ours, peer = interleaved_seconds(
                partial(storage_xl.read_series, path),
                partial(pd.read_csv, path, index_col=0, parse_dates=True, **options),
            )
            yield Ratio(f"105,120 {name} rows: time over read_csv", ours / peer, times(ours, peer), at_most=4)
        weather = write_weather(Path(folder, "weather.csv"))
        ours, peer = interleaved_seconds(
            partial(storage_xl.read_weather, weather), partial(pd.read_csv, weather, index_col=0, parse_dates=True)
        )
        yield Ratio("twenty years of weather: time over read_csv", ours / peer, times(ours, peer), at_most=4)
        long, short = interleaved_seconds(*(partial(storage_xl.read_series, path) for path in (decade, year)), 3)
        yield Ratio("time for ten times the rows", long / short, times(long, short), at_most=15)
        day, small, large = (
            peak_megabytes(f"import storage_xl; storage_xl.read_series({str(path)!r})")
            for path in (write(Path(folder, "day.csv"), 288), year, decade)
        )
        detail = f"{large - day:.0f} MB against {small - day:.0f} MB"
        yield Ratio("memory for ten times the rows", (large - day) / (small - day), detail, at_most=13)
