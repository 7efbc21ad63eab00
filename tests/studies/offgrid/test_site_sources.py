"""The output of 1 kW of each row of pv_arrays and other_sources."""

import numpy as np
import pandas as pd
import pytest

import storage_xl
from storage_xl import InputError
from tests.studies.offgrid.sites import site_of

NO_SOURCES = {"pv_max_size": 0, "wind_max_size": 0}
STREAM = {"other_sources": [{"name": "Mill", "profile": "stream", "kw": 5, "price": 3000}]}
MONTHS = [0.9, 1, 1, 0.8, 0.6, 0.4, 0.2, 0.1, 0.2, 0.5, 0.7, 0.8]
SUNNY_DAY = np.clip(np.sin((np.arange(24) - 5.5) * np.pi / 12), 0, None) * 0.8


def test_a_row_makes_what_inputs_would_with_its_facing():
    rows = [{"name": "East", "azimuth": 90}, {"name": "West", "tilt": 15, "azimuth": 270, "coupling": "dc"}, ["Same"]]
    site = site_of(pv_arrays=rows, pv_tilt=30, pv_losses=0.2, **NO_SOURCES)
    alike = {
        "East": {"pv_tilt": 30, "pv_azimuth": 90},
        "West": {"pv_tilt": 15, "pv_azimuth": 270, "pv_coupling": "dc"},
        "Same": {"pv_tilt": 30},
    }
    for name, keywords in alike.items():
        np.testing.assert_array_equal(site.output_per_kw[name], site_of(pv_losses=0.2, **keywords).pv_per_kw)
    assert not site.pv_per_kw.any()
    assert "The panels of West are tilted 15° and face 270° from north." in site.notes


def test_a_ready_series_serves_only_a_row_that_faces_as_inputs_does():
    site = site_of(pv_output_per_kw=SUNNY_DAY, pv_arrays=[{"name": "Barn"}], **NO_SOURCES)
    np.testing.assert_array_equal(site.output_per_kw["Barn"], SUNNY_DAY)
    with pytest.raises(InputError, match=r"pv_arrays, row 2, azimuth: The sun is given as pv_output_per_kw"):
        site_of(pv_output_per_kw=SUNNY_DAY, pv_arrays=[{"name": "Barn"}, {"name": "East", "azimuth": 90}])


@pytest.mark.parametrize("index", [None, pd.date_range("2023-01-01", periods=12, freq="MS")])
def test_twelve_values_are_months(index):
    site = site_of(profiles={"stream": pd.Series(MONTHS, index)}, **STREAM, **NO_SOURCES)
    assert site.calendar.days == 365
    np.testing.assert_array_equal(site.output_per_kw["Mill"], np.array(MONTHS)[site.calendar.index.month - 1])


@pytest.mark.parametrize(("values", "hours_each"), [(24, 1), (365, 24)])
def test_a_day_of_hours_and_a_year_of_days_are_known_at_any_step(values, hours_each):
    flow = np.linspace(0, 1, values)
    site = site_of(load_kw=[1] * 48, step_hours=0.5, profiles={"stream": flow}, **STREAM, **NO_SOURCES)
    np.testing.assert_array_equal(site.output_per_kw["Mill"], np.repeat(flow, 2 * hours_each))
    assert not site.warnings


def test_as_many_values_as_the_load_has_go_row_by_row():
    site = site_of(load_kw=[1] * 12, step_hours=1, profiles={"stream": MONTHS}, **STREAM, **NO_SOURCES)
    assert site.output_per_kw["Mill"].tolist() == MONTHS
    with pytest.raises(InputError, match="profiles: The series are of different lengths"):
        site_of(load_kw=[1] * 24, profiles={"stream": MONTHS[:7]}, **STREAM, **NO_SOURCES)


def test_a_profile_is_lined_up_by_date():
    flow = pd.Series(np.linspace(0, 1, 8760), pd.date_range("2022-07-01", periods=8760, freq="h"))
    load = pd.Series(1.0, pd.date_range("2023-01-01", periods=8760, freq="h"))
    site = site_of(load_kw=load, profiles={"stream": flow}, **STREAM, **NO_SOURCES)
    assert site.output_per_kw["Mill"][0] == flow["2023-01-01 00:00"]
    assert site.output_per_kw["Mill"][-1] == flow["2022-12-31 23:00"]


def test_a_profile_that_is_not_there_names_its_cell(tmp_path):
    storage_xl.new("offgrid", tmp_path / "mill.xlsx", profiles={"streem": SUNNY_DAY}, **STREAM, **NO_SOURCES)
    with pytest.raises(InputError, match=r"OtherSources![A-Z]\d+ .*no profile 'stream'.*Did you mean streem"):
        storage_xl.run(tmp_path / "mill.xlsx")


def test_a_profile_in_kw_is_warned_of():
    site = site_of(profiles={"stream": [40 * month for month in MONTHS]}, **STREAM, **NO_SOURCES)
    assert any("reaches 40" in warning for warning in site.warnings)
