"""Small invented files, each with one quirk that real exports have."""

import csv
import json
import os
from datetime import datetime
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

from storage_xl import read_series, read_weather

FOLDER = Path(__file__).parent / "awkward"
EXPECTED = json.loads((FOLDER / "expected.json").read_text(encoding="utf-8"))
MORE = FOLDER.with_name("awkward_2")
EXPECTED |= json.loads((MORE / "expected.json").read_text(encoding="utf-8"))


def path_of(name):
    return FOLDER / name if (FOLDER / name).exists() else MORE / name


def read(name, path=None):
    expected, path = EXPECTED[name], path or path_of(name)
    if expected["reader"] == "weather":
        return read_weather(path)[expected["column"]]
    step_hours = expected["step_hours"] if expected.get("pass_step_hours") else None
    return read_series(path, expected.get("column"), expected.get("unit"), step_hours, sheet=expected.get("sheet"))


@pytest.mark.parametrize("name", EXPECTED)
def test_each_gives_its_step_and_mean(name):
    expected, found = EXPECTED[name], read(name)
    assert found.mean() == pytest.approx(expected["mean"], rel=expected.get("within", 1e-6))
    if not expected.get("any_step"):
        assert (found.index[1] - found.index[0]) / pd.Timedelta(hours=1) == pytest.approx(expected["step_hours"])
    if "start" in expected:
        assert found.index[0] == pd.Timestamp(expected["start"])
    if "last" in expected:
        assert found.index[-1] == pd.Timestamp(expected["last"])
    if "first" in expected:
        assert found.iloc[0] == pytest.approx(expected["first"])
    if "noon" in expected:
        july = found[found.index.month == 7]
        assert (july * (july.index.hour + 0.5)).sum() / july.sum() == pytest.approx(expected["noon"], abs=0.05)
    assert found.attrs.get("latitude") == expected.get("latitude", found.attrs.get("latitude"))


def as_a_spreadsheet_holds(text):
    for convert in (float, lambda text: datetime.strptime(text, "%Y-%m-%d %H:%M")):
        try:
            return text if text.isalpha() else convert(text)
        except ValueError:
            continue
    return text or None


SMALL = [name for name in EXPECTED if name not in os.listdir(MORE) or path_of(name).stat().st_size < 15_000]


@pytest.mark.parametrize("name", [name for name in SMALL if name.endswith(".csv") and "jis" not in name])
def test_each_reads_the_same_once_saved_as_a_workbook(name, tmp_path):
    content = path_of(name).read_bytes()
    lines = content.decode(
        "cp1252" if name in ("pvsyst_headings.csv", "station_hour_before.csv") else "utf-8"
    ).splitlines()
    book = openpyxl.Workbook()
    for row in csv.reader(lines, delimiter=";" if ";" in lines[-1] else ","):
        book.active.append([as_a_spreadsheet_holds(cell) for cell in row])
    book.save(tmp_path / "saved.xlsx")
    pd.testing.assert_series_equal(read(name, tmp_path / "saved.xlsx"), read(name))


@pytest.mark.parametrize(
    "name", ["nem12.csv", "green_button_blocks.csv", "month_by_hour.csv", "long_import_export.csv"]
)
def test_a_title_and_an_empty_row_change_nothing(name, text_file):
    lines = (FOLDER / name).read_text(encoding="utf-8").splitlines()
    path = text_file(["sep=,", "Our meter", "", *lines[:6], "", *lines[6:]], "utf-16", "\r\n")
    pd.testing.assert_series_equal(read(name, path), read(name))


@pytest.mark.parametrize(
    ("heading", "encoding", "kw"),
    [("Мощность (кВт)", "cp1251", 1), ("负荷(万千瓦)", "gbk", 1e4), ("Größe (kW)", "cp1252", 1)],
)
def test_units_survive_a_code_page(heading, encoding, kw, text_file):
    assert read_series(text_file([heading, "2", "1", "3"], encoding)).tolist() == [2 * kw, kw, 3 * kw]
