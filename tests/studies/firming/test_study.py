import pandas as pd
import pytest

import storage_xl
from storage_xl import InputError

HALF_DAY = {"pv_kw": [1] * 12 + [0] * 12}


def test_the_exact_case_and_its_inverses():
    summary = storage_xl.run("firming", **HALF_DAY).summary
    assert (summary["a"], summary["pia_kw"], summary["energy_kwh"]) == pytest.approx((0.425, 5 / 6, 6))
    assert summary["cell_area_m2"] == pytest.approx(5 / 6 / 2.5)  # 1 V and 1 Ω·cm² give 0.25 W/cm²
    for given in ({"pia_kw": 5 / 6}, {"cell_area_m2": 1 / 3}):
        assert storage_xl.run("firming", **HALF_DAY, **given, efficiency=0.7).summary["efficiency"] == pytest.approx(
            0.85
        )


def test_solid_electrodes_are_bought_for_their_energy():
    table = storage_xl.run("firming", **HALF_DAY).tables["solid_electrodes"]
    assert table["power_kw"].tolist() == pytest.approx([60, 30, 10])


def test_a_tabulated_loss_replaces_the_linear_one():
    # A loss of power squared: with 0.575 in and 0.425 out, 0.15 = (0.575² + 0.425²) ÷ ΠA.
    curve = [(n / 200, (n / 200) ** 2) for n in range(-200, 201)]
    summary = storage_xl.run("firming", **HALF_DAY, loss_curve=curve).summary
    assert summary["pia_kw"] == pytest.approx((0.575**2 + 0.425**2) / 0.15, rel=1e-3)


def test_a_target_below_the_smallest_stores_efficiency_is_beaten():
    results = storage_xl.run("firming", **HALF_DAY, efficiency=0.45)
    assert (results.summary["efficiency"], results.summary["pia_kw"]) == pytest.approx((0.5, 0.25))
    assert "beats your target of 45%" in repr(results)
    targets = storage_xl.run("firming", pv_kw=[1] * 23 + [0], efficiency=0.99).tables["targets"]
    assert targets["pia_kw"][0] == targets["pia_kw"][1] and "beaten" in targets["remark"][0]


def test_a_target_above_what_the_losses_allow_is_refused():
    with pytest.raises(InputError, match="highest reachable"):
        storage_xl.run("firming", **HALF_DAY, efficiency=0.99, loss_curve=[(-1, 0.1), (0, 0), (1, 0.1)])


def test_the_example_compares_each_production_and_supply():
    results = storage_xl.run("firming")
    cases = results.tables["cases"].set_index("case")
    wind = storage_xl.run("firming", production="wind", supply="square_wave").summary
    assert len(cases) == 9 and cases.loc["wind, square wave", "pia_kw"] == wind["pia_kw"]
    shares = results.tables["efficiency_distribution"][["charging", "discharging"]]
    assert shares.to_numpy().sum() == pytest.approx(1)


def test_a_supply_of_the_productions_own_shape_needs_no_storage():
    assert storage_xl.run("firming", **HALF_DAY, supply_kw=[7] * 12 + [0] * 12).summary["pia_kw"] == 0


def test_the_examples_wind_never_stands_in_for_yours():
    with pytest.raises(InputError, match="Only pv has data of yours"):
        storage_xl.run("firming", **HALF_DAY, production="wind")


@pytest.mark.parametrize(
    ("given", "used"),
    [
        ({}, {"pv_kw", "wind_kw", "demand_kw"}),
        (HALF_DAY, {"pv_kw"}),
        (HALF_DAY | {"supply": "square wave"}, {"pv_kw", "demand_kw"}),
    ],
)
def test_an_example_that_was_replaced_is_not_listed_as_data(given, used):
    inputs = storage_xl.run("firming", **given)._inputs
    assert {"pv_kw", "wind_kw", "demand_kw"} - inputs.unused == used


def test_californias_wind_runs_at_the_defaults(shared):
    wind_kw = 1e3 * pd.read_csv(shared / "data/california_2019.csv")["wind_mw"]
    results = storage_xl.run("firming", wind_kw=wind_kw)
    assert results.summary["efficiency"] > 0.85 and "GWh" in repr(results)
