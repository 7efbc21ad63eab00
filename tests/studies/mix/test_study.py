import numpy as np
import pandas as pd
import pytest

import storage_xl
from storage_xl import InputError

# Ranges of 10 and 2, taken as a year.
TWO_SWINGS = {"levels_kwh": [0, 10, 4, 6], "step_hours": 2190}


def technology(name, price, running_cost, **more):
    return {"name": name, "price": price, "efficiency": 1, "running_cost": running_cost, **more}


def test_a_mix_worked_by_hand():
    rows = [technology("quick", 4, 0), technology("slow", 1, 2), technology("poor", 5, 3)]
    results = storage_xl.run("mix", **TWO_SWINGS, technologies=rows)
    mix = results.tables["mix"]
    assert mix["capacity_kwh"].tolist() == [2, 8, 0] and mix["throughput_kwh"].tolist() == pytest.approx([4, 8, 0])
    assert mix["cost"].tolist() == [8, 24, 0] and mix["cost_alone"].tolist() == [40, 34, 86]
    assert results.summary["saving"] == 2 and results.tables["critical_derivatives"]["cycles"].tolist() == [1.5]
    assert results.tables["cost_curve_1"]["cost"].min() == 32


def test_a_technology_that_gets_nothing_is_told_why(tmp_path):
    rows = [technology("good", 1, 1), technology("poor", 5, 3), technology("racer", 100, 0)]
    path = storage_xl.run("mix", **TWO_SWINGS, technologies=rows).save(tmp_path / "mix.xlsx")
    text = " ".join(map(str, pd.read_excel(path, "Results", header=None, engine="openpyxl")[0]))
    assert "poor gets nothing: at every rate" in text and "racer gets nothing: it is the cheapest only above 99" in text


def test_wear_enters_the_cost_of_throughput():
    row = technology("cell", 200, 0.01, life_years=10, cycle_life=4000, efficiency=0.8)
    mix = storage_xl.run("mix", **TWO_SWINGS, technologies=[row], discount_rate=0).tables["mix"]
    assert (mix["capital"][0], mix["throughput_cost"][0]) == pytest.approx((20, 0.2 * 0.05 + 0.01 + 0.05))


def test_the_example_has_lamonts_critical_derivatives_and_classes_that_add_up():
    results = storage_xl.run("mix")
    assert results.tables["critical_derivatives"]["cycles"].tolist() == pytest.approx([1.2, 30.67], abs=0.005)
    for table, size in (("classes", "energy_kwh"), ("mix", "capacity_kwh")):
        assert results.tables[table][size].sum() == pytest.approx(results.summary["storage_kwh"])
        assert results.tables[table]["throughput_kwh"].sum() == pytest.approx(results.summary["throughput_kwh"])
    replaced = results.tables["wind_for_solar_sweep"]["storage_kwh"]
    assert replaced.iloc[-1] == pytest.approx(results.tables["scenarios"]["storage_kwh"].iloc[-1])


def test_generation_and_load_worked_by_hand():
    summary = storage_xl.run("mix", generation_kw=[4] * 12 + [0] * 12, load_kw=[1] * 24, round_trip=0.64).summary
    assert (summary["storage_kwh"], summary["diurnal_kwh"], summary["full_cycles"]) == pytest.approx((15, 15, 365))
    assert summary["excess_kwh"] == pytest.approx((36 - 15 / 0.8) * 365)


def test_a_supply_that_always_suffices_needs_no_store(tmp_path):
    results = storage_xl.run("mix", generation_kw=[2] * 24, load_kw=[1] * 24)
    assert "No storage is needed" in repr(results) and results.save(tmp_path / "none.xlsx").exists()


def test_the_california_scenarios(shared):
    data = pd.read_csv(shared / "data/california_2019.csv")
    load, solar, wind = (
        data[next(c for c in data if word in c)].to_numpy() * 1e3 for word in ("load", "solar", "wind")
    )
    existing = solar + wind + (0.4 * load.sum() - solar.sum() - wind.sum()) / len(load)
    shares = {"a": (0.8, 0), "b": (0.6, 0.2), "c": (0, 0.8)}
    rows = [(name, *row) for name, (s, w) in shares.items() for row in (("generation", 0.4), ("solar", s), ("wind", w))]
    given = {"load_kw": load, "generation_kw": existing, "profiles": {"solar": solar, "wind": wind}, "scenarios": rows}
    table = storage_xl.run("mix", **given, bin_size=1e7, charge_limit=5e7, sweeps=False, technologies=[]).tables[
        "scenarios"
    ]
    assert (table["storage_kwh"] / 1e6).tolist() == pytest.approx([16949.48, 16776.73, 20485.33], abs=0.01)
    assert (table["diurnal_kwh"] / 1e6).tolist() == [210, 120, 0]


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"generation_kw": [1] * 24, "load_kw": [2] * 24}, "generation_kw: .*factor of 2.0000"),
        ({"generation_kw": np.ones(30), "load_kw": np.ones(31)}, "different lengths"),
        ({"generation_kw": [1, None, 1]}, "Value 2 is blank"),
        ({"bin_size": 1e-4}, "bin_size.*a sheet has room"),
        ({"scenarios": [("a", "sun", 1.2)]}, "row 1, profile: There is no profile 'sun'"),
        ({"scenarios": [("thin", "solar", 0.9)]}, "thin: There is too little"),
    ],
)
def test_bad_input(inputs, message):
    with pytest.raises(InputError, match=message):
        storage_xl.run("mix", **inputs)
