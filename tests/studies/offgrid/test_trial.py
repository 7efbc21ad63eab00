"""A plant tried by hand on Inputs."""

import pytest

from storage_xl import InputError
from tests.support import offgrid

SIZES = {"pv_kw": 30, "battery_kwh": 20}
TRIED = {f"try_{key}": size for key, size in SIZES.items()}


def test_the_typed_plant_is_the_answer_even_if_it_fails_and_a_quote_is_better():
    tried = offgrid(**TRIED, designs=[{"name": "Sound", "generator_kw": 10}])
    quoted = offgrid(method="evaluate", designs=[{"name": "Same", **SIZES}])
    for key in ("pv_kw", "wind_kw", "battery_kwh", "generator_kw", "unmet_fraction", "net_present_cost"):
        assert tried.summary[key] == quoted.summary[key]
    assert tried.summary["unmet_fraction"] > 0.05 and "unmet" in tried._results.dashboard.headline


def test_a_fault_in_it_is_told_at_its_cell(workbook):
    workbook.cell("try_wind_kw").value = 3
    with pytest.raises(InputError, match=f"Inputs!{workbook.cell('try_wind_kw').coordinate}.*no wind data"):
        workbook.run(wind_output_per_kw=None)
