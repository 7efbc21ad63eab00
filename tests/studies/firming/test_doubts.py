"""Inputs that had no effect, slips of unit, and data that cannot bear the answer."""

import re

import numpy as np
import pytest

import storage_xl
from storage_xl import InputError
from tests.studies.every_input import silent_inputs
from tests.support import BREEZE, SUN, SUNNY_DAY

YEAR = np.array(SUN * 365)
GIVEN = {
    "an efficiency": {"pv_kw": SUN, "wind_kw": BREEZE, "demand_kw": SUNNY_DAY["load_kw"]},
    "prices": {"pv_kw": SUN, "technology": "lead_acid", "production_price": 0.05},
    "a power": {"pv_kw": SUN, "pia_kw": 0.6},
    "an area": {"pv_kw": SUN, "cell_area_m2": 0.3, "supply": "square wave"},
    "a loss curve": {"pv_kw": SUN, "loss_curve": [(n / 10, (n / 10) ** 2) for n in range(-30, 11)]},
}
OTHER_VALUES = {
    **{"technology": "vanadium_flow", "power_price": 500, "energy_price": 90, "production_price": 0.1},
    **{"life_years": 9, "om_share": 0.03, "discount_rate": 0.1, "currency": "EUR"},
    **{"production": "both", "supply": "grid minus baseload", "efficiency": 0.9, "pia_kw": 2, "nameplate_kw": 1},
    **{"width_hours": 8, "cell_potential_v": 1.3, "cell_resistance_ohm_cm2": 0.5, "cell_area_m2": 1},
    **{"step_hours": 0.5, "utc_offset_hours": 3, "wind_kw": BREEZE, "demand_kw": BREEZE, "supply_kw": BREEZE},
}


@pytest.mark.parametrize("given", GIVEN)
def test_every_input_counts_or_is_named(given):
    assert not silent_inputs("firming", GIVEN[given], OTHER_VALUES)


def warnings(**inputs):
    return storage_xl.run("firming", **{"pv_kw": YEAR} | inputs).warnings


def test_a_sound_run_has_no_warning():
    assert not warnings(nameplate_kw=1, supply="Square wave", demand_kw=SUNNY_DAY["load_kw"])


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"pv_kw": YEAR[:168]}, "7 days of PV output"),
        ({"pv_kw": SUN, "demand_kw": YEAR + 1}, "1 day of PV output"),
        ({"pv_kw": [1, 0] * 183, "step_hours": 24}, "Steps of 24 hours"),
        ({"pv_kw": 1000 * YEAR, "nameplate_kw": 1}, "nameplate_kw is 1, but .* W or MW"),
        ({"nameplate_kw": 1000}, "nameplate_kw is 1,000, but"),
        ({"wind_kw": 1000 * np.array(BREEZE * 365)}, "Are both in kW"),
        ({"pia_kw": 700}, "pia_kw .* Is it in W"),
        ({"cell_area_m2": 3000}, "cell_area_m2 .* cm²"),
        ({"cell_potential_v": 1200}, "cell_potential_v .* mV"),
        ({"cell_resistance_ohm_cm2": 1e-4}, "Ω·m²"),
        ({"loss_curve": [(-3, 9), (-1, 0.2), (0, 0), (0.5, 0.02), (1, 9)]}, "loss_curve .* percent"),
    ],
)
def test_a_slip_gets_one_warning(inputs, message):
    (warning,) = warnings(**inputs)
    assert re.search(message, warning)


def test_too_small_an_area_is_told_the_least_area():
    with pytest.raises(InputError, match="cell_area_m2") as caught:
        storage_xl.run("firming", pv_kw=SUN, cell_area_m2=0.01)
    least_m2 = float(re.search(r"least that can is (\S+) m²", str(caught.value))[1])
    assert storage_xl.run("firming", pv_kw=SUN, cell_area_m2=least_m2).summary["pia_kw"] > 0
    with pytest.raises(InputError):
        storage_xl.run("firming", pv_kw=SUN, cell_area_m2=0.99 * least_m2)


def test_the_template_warns_first_that_it_is_an_example(tmp_path):
    results = storage_xl.run(storage_xl.new("firming", tmp_path / "new.xlsx", production="both", supply="square_wave"))
    assert results.warnings[0].startswith("This is an example")
    assert (results.summary["production"], results.summary["supply"]) == ("both", "square_wave")
