"""A meter's import and export, found in one file."""

import numpy as np
import pandas as pd
import pytest

from storage_xl import InputError, read_series, studies
from storage_xl.declare.checking import Draft, check

TIMES = pd.date_range("2023-05-01", periods=96, freq="h")
LOAD = np.random.default_rng(0).uniform(0.3, 1, 96).round(2)
NET = (LOAD - 3 * np.maximum(np.sin((TIMES.hour.to_numpy() - 6) * np.pi / 12), 0)).round(2)
BOUGHT, SOLD = np.maximum(NET, 0), np.maximum(-NET, 0) + 0.0


def wide(heading, *columns):
    return [heading, *(",".join(map(str, row)) for row in zip(TIMES, *columns, strict=False))]


def registers():
    times = TIMES.append(TIMES[-1:] + TIMES.freq)
    totals = (np.cumsum([first, *flow]).round(2) for first, flow in ((9000, BOUGHT), (4000, SOLD)))
    return ["Time,1.8.0 (kWh),2.8.0 (kWh)", *(",".join(map(str, row)) for row in zip(times, *totals, strict=True))]


FILES = {
    "columns": wide("Time,Import (kWh),Export (kWh)", BOUGHT, SOLD),
    "called consumption": wide("Zeit,Verbrauch (kWh),Einspeisung (kWh)", BOUGHT, SOLD),
    "export below zero": wide("Time,Import (kWh),Export (kWh)", BOUGHT, -SOLD),
    "blank for nothing": wide("Time,Import (kWh),Export (kWh)", *([v or "" for v in flow] for flow in (BOUGHT, SOLD))),
    "registers": registers(),
    "rows": [*wide("Time,kWh,Direction", BOUGHT, ["Import"] * 96), *wide("", SOLD, ["Export"] * 96)[1:]],
    "net": wide("Time,Net (kW)", NET),
    "net the other way": wide("Time,Grid (kW)", -NET),
}


def checked(**inputs):
    return check(Draft(studies.get_study("offgrid")), inputs)


@pytest.mark.parametrize("name", FILES)
def test_one_file_fills_both_and_says_so(name, text_file):
    inputs = checked(load_kw=text_file(FILES[name]), grid_import_kw=10)
    assert inputs["load_kw"].to_numpy() == pytest.approx(BOUGHT)
    assert inputs["meter_export_kw"].to_numpy() == pytest.approx(SOLD)
    assert inputs["load_kw"].index.equals(inputs["meter_export_kw"].index)
    assert "meter_export_kw" in inputs.warnings[0]


@pytest.mark.parametrize("name", ["columns", "rows", "net"])
def test_the_same_file_may_be_named_for_both(name, text_file):
    path = text_file(FILES[name])
    inputs = checked(load_kw=path, meter_export_kw=path, grid_import_kw=10)
    assert (inputs["load_kw"] - inputs["meter_export_kw"]).to_numpy() == pytest.approx(NET)


def test_a_whole_load_beside_an_export_is_no_import(text_file):
    inputs = checked(load_kw=text_file(wide("Time,Consumption (kWh),Export (kWh)", LOAD, SOLD)), grid_import_kw=10)
    assert inputs["meter_export_kw"] is None and not inputs.warnings


def test_an_export_that_is_not_used_is_warned_of(text_file):
    path = text_file(FILES["columns"])
    for inputs in (checked(load_kw=path), checked(load_kw=read_series(path), grid_import_kw=10)):
        assert inputs["meter_export_kw"] is None and '"Export (kWh)", which is not used' in inputs.warnings[0]
    with pytest.raises(InputError, match="give grid_import_kw"):
        checked(load_kw=text_file(FILES["net"]))
