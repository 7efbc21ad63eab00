"""Scenarios, and running many cases."""

import multiprocessing

import pandas as pd
import pytest

import storage_xl
from storage_xl import InputError, progress
from storage_xl.studies.offgrid.questions import running
from tests.studies.offgrid.test_features import HALF_SUN, NO_GENERATOR
from tests.support import fixed, offgrid, weather_weeks

SIZES = ["pv_kw", "wind_kw", "battery_kwh", "generator_kw", "converter_kw"]
FIGURES = [*SIZES, "cost_of_energy", "net_present_cost", "unmet_fraction", "equity_irr", "least_dscr"]
DEAR = {"name": "Dear fuel", "fuel_price": 4}


def test_each_scenario_is_the_run_that_it_stands_for():
    given = weather_weeks(1) | {"sale_price": 0.8, "loan_share": 0.5, "pv_max_size": 10}
    roomy = {"pv_max_size": None, "loan_share": 0.7, "battery_preset": "lead_acid"}
    results = offgrid(**given, scenarios=[DEAR, DEAR | {"name": "Kept", "keep_plant": True}, roomy | {"name": "Roomy"}])
    table = results.tables["scenarios"].set_index("name")
    kept = fixed(*(results.summary[key] for key in SIZES[:4])) | {"fuel_price": 4}
    for name, changes in {"Dear fuel": {"fuel_price": 4}, "Kept": kept, "Roomy": roomy}.items():
        direct = offgrid(**given | changes).summary
        assert table.loc[name, FIGURES].tolist() == pytest.approx([direct[key] for key in FIGURES]), name
    assert (
        results.summary["cost_of_energy"]
        < table.loc["Dear fuel", "cost_of_energy"]
        < table.loc["Kept", "cost_of_energy"]
    )
    assert results.plot("LCOE of each scenario") is not None


def test_a_kept_plant_that_fails_and_a_scenario_with_no_plant_are_told():
    scenarios = [{"name": "More", "load_scale": 2, "keep_plant": "yes"}, {"name": "Dark", "pv_max_size": 0}]
    results = offgrid(**NO_GENERATOR, scenarios=scenarios)
    table = results.tables["scenarios"]
    assert table["unmet_fraction"].tolist() == [pytest.approx(0.5, rel=1e-3), None] and not table["meets_limits"].any()
    assert "In “More” the plant FAILS" in repr(results) and "no answer for “Dark”" in repr(results)


def test_a_scenario_may_try_a_plant_by_hand():
    small = {"try_pv_kw": 2, "try_battery_kwh": 8}
    row = offgrid(**NO_GENERATOR, scenarios=[small | {"name": "Small"}]).tables["scenarios"].iloc[0]
    assert (row["battery_kwh"], row["unmet_fraction"]) == pytest.approx((8, 4 / 24))


def test_a_workbook_and_a_data_frame_hold_the_same_scenarios(tmp_path):
    scenarios = [DEAR | {"name": "=Dear"}, {"name": "Same"}, {"name": "Kept", "keep_plant": True, "load_scale": 0.5}]
    direct = offgrid(**HALF_SUN, scenarios=scenarios)
    assert storage_xl.run(direct.save(tmp_path / "a.xlsx")).tables["scenarios"].equals(direct.tables["scenarios"])
    assert offgrid(**HALF_SUN, scenarios=pd.DataFrame(scenarios)).tables["scenarios"].equals(direct.tables["scenarios"])


@pytest.mark.parametrize(
    ("scenarios", "message"),
    [
        ([{"name": "A", "fuel_prize": 2}], "In “A”: 'fuel_prize' is not .* Did you mean fuel_price"),
        ([{"name": "A", "fuel_price": -2}], "In “A”: Fuel price is -2"),
        ([{"name": "A", "keep_plant": "maybe"}], "Keep the plant is"),
        ([{"name": "A", "load_kw": [1] * 24}], "cannot change a table or a series"),
        ([{"name": "A", "explore_prices": True}], "Set it on Inputs"),
        ([DEAR, DEAR], "Two scenarios are named"),
        ([{"fuel_price": 2}], "each with a name"),
        (DEAR, "Give a list"),
    ],
)
def test_a_faulty_scenario_is_refused(scenarios, message):
    with pytest.raises(InputError, match=message):
        offgrid(scenarios=scenarios)


PRICES = {"fuel_price": [0.1, 0.2, 0.4, 0.8, 1.6]}


def test_a_stopped_run_keeps_the_cases_that_are_done(monkeypatch):
    monkeypatch.setattr(running, "_SECONDS_WORTH_TELLING", 1e-9)
    monkeypatch.setattr(running, "_SECONDS_BETWEEN_LINES", 0)
    lines = []
    with progress.stoppable(lambda line: lines.append(line) or "case 3" in line):
        results = offgrid(**HALF_SUN, sensitivity=PRICES)
    assert results.tables["sensitivity"]["cost_of_energy"].notna().tolist() == [True, True, False, False, False]
    assert lines[-1].startswith("Sensitivity: case 3 of 5, about") and "You stopped" in " ".join(results.warnings)


def test_workers_give_the_same_cases_and_end_with_the_run(monkeypatch):
    given = HALF_SUN | {"sensitivity": PRICES}
    alone = offgrid(**given).tables["sensitivity"]
    done_here, answer = [], running.Cases.design
    monkeypatch.setattr(running.Cases, "design", lambda *case: done_here.append(case) or answer(*case))
    monkeypatch.setattr(running, "_SECONDS_WORTH_WORKERS", 0)
    monkeypatch.setattr("loky.cpu_count", lambda: 2)
    monkeypatch.setattr(multiprocessing, "parent_process", lambda: None)
    before = multiprocessing.active_children()
    assert offgrid(**given).tables["sensitivity"].equals(alone)
    assert len(done_here) == 1 and multiprocessing.active_children() == before
