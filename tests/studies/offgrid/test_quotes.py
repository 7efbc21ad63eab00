"""Quotes, sensitivity cases, presets and starting points."""

import pytest

import storage_xl
from storage_xl import InputError
from storage_xl.declare.checking import Draft, check
from storage_xl.studies import get_study
from tests.studies.offgrid.test_features import HALF_SUN, NO_GENERATOR
from tests.support import Editable, fixed, offgrid, weather_weeks

SOUND = {"name": "=Sound", "pv_kw": 3, "battery_kwh": 15, "price": 9000}
SHORT = {"name": "Short", "pv_kw": 3, "battery_kwh": 8}


def designs(*quotes, **inputs):
    return offgrid(**NO_GENERATOR | inputs, designs=list(quotes)).tables["designs"].set_index("name")


def test_quotes_stand_beside_the_optimum_and_one_that_fails_is_a_result():
    table = designs(SOUND, SHORT)
    assert table["meets_limits"].to_dict() == {"=Sound": True, "Short": False, "Optimum": True}
    assert table["capital_cost"].tolist() == pytest.approx([9000, 3 * 1200 + 8 * 350, 2 * 1200 + 12 * 350], rel=1e-3)
    assert table.loc["Short", "unmet_fraction"] == pytest.approx(4 / 24)
    assert "1,460 hours a year, mostly from 2:00 to 5:00" in table.loc["Short", "failure"]
    assert "add 4 kWh of battery, for $1,400" in table.loc["Short", "cure"]


def test_a_quote_costs_what_the_same_fixed_sizes_cost():
    quote = {
        "name": "A",
        "pv_kw": 20,
        "wind_kw": 3,
        "battery_kwh": 40,
        "generator_kw": 12,
        "converter_kw": 5,
        "battery_preset": "lead_acid",
    }
    shared = weather_weeks(1) | {
        "converter_price": 300,
        "converter_efficiency": 0.95,
        "generator_min_load": 0.3,
        "dispatch": "best",
    }
    direct = offgrid(
        **shared, **fixed(20, 3, 40, 12), converter_min_size=5, converter_max_size=5, battery_preset="lead_acid"
    )
    alone = offgrid(**shared, designs=[quote], method="evaluate")
    assert alone.summary == pytest.approx(direct.summary | {"method": "evaluate"})
    assert len(alone.tables["designs"]) == 1


def test_a_failing_quote_alone_is_never_a_green_buy(tmp_path):
    results = offgrid(**NO_GENERATOR, designs=[SHORT], method="evaluate")
    assert "Buy" not in repr(results) and "FAILS" in repr(results)
    assert storage_xl.run(results.save(tmp_path / "quote.xlsx")).summary == results.summary


def test_a_cure_is_in_whole_units_and_within_the_bounds():
    assert "add 5 kWh of battery" in designs(SHORT, battery_unit_size=5, method="evaluate").loc["Short", "cure"]
    assert "No addition" in designs(SHORT, battery_max_size=10, method="evaluate").loc["Short", "cure"]
    weak = SOUND | {"converter_kw": 0.5}
    assert "of inverter" in designs(weak, converter_price=100, method="evaluate").loc["=Sound", "cure"]
    assert designs(SOUND, converter_price=100, converter_max_size=0.1, method="evaluate")["meets_limits"].all()


def test_a_quote_that_cannot_be_simulated_is_refused():
    with pytest.raises(InputError, match="Designs sheet, which is empty"):
        offgrid(method="evaluate")
    with pytest.raises(InputError, match="row 1, wind_kw: There is no wind data"):
        offgrid(wind_output_per_kw=None, wind_speed_m_s=None, designs=[{"name": "A", "wind_kw": 5}])


def test_a_case_that_brings_a_source_back_builds_its_own_site():
    given = {"wind_max_size": 0, "pv_max_size": 0, "battery_max_size": 0}
    table = storage_xl.run("offgrid", **given, sensitivity={"wind_max_size": [1000], "hub_height_m": [10, 80]}).tables[
        "sensitivity"
    ]
    direct = [
        storage_xl.run("offgrid", **given | {"wind_max_size": 1000, "hub_height_m": height}).summary["cost_of_energy"]
        for height in (10, 80)
    ]
    assert table["cost_of_energy"].tolist() == pytest.approx(direct) and direct[0] > 1.01 * direct[1]


@pytest.mark.parametrize(
    "varied",
    [
        {"battery_preset": ["lead_acid", "lithium_iron_phosphate"]},
        {"battery_rests_with_generator": [False, True]},
        {"pv_max_size": [None, 5]},
        {"pv_coupling": ["ac", "dc"]},
    ],
    ids=str,
)
def test_sensitivity_takes_choices_flags_and_blanks(varied, tmp_path):
    given = weather_weeks(1) | {"converter_efficiency": 0.9, "wind_max_size": 0}
    ((name, values),) = varied.items()
    table = storage_xl.run(storage_xl.new("offgrid", tmp_path / "cases.xlsx", **given, sensitivity=varied)).tables[
        "sensitivity"
    ]
    direct = [offgrid(**given, **{name: value}).summary["cost_of_energy"] for value in values]
    assert table[name].tolist() == values
    assert table["cost_of_energy"].tolist() == pytest.approx(direct) and direct[0] != direct[1]


def test_two_inputs_map_which_architecture_wins():
    results = offgrid(**HALF_SUN, sensitivity={"fuel_price": [0.01, 9], "pv_price": [1200, 1e6]})
    assert results.tables["sensitivity"]["architecture"].tolist() == [
        "PV + generator",
        "Generator",
        "PV + battery",
        "Generator",
    ]
    assert results.plot("Which architecture is cheapest") is not None


@pytest.mark.parametrize("price", [350, 349.9])
def test_a_typed_price_wins_over_the_preset_even_if_it_is_the_default(price, workbook):
    plant = fixed(battery=10, generator=10) | {"generator_price": 0}
    assert offgrid(**plant, battery_preset="lead_acid", battery_price=price).summary["capital_cost"] == pytest.approx(
        10 * price
    )
    workbook.cell("battery_preset").value = "lead acid"
    assert workbook.run(**plant).summary["capital_cost"] == 2500
    workbook.cell("battery_price").value = price
    assert workbook.run(**plant).summary["capital_cost"] == pytest.approx(10 * price)


@pytest.mark.parametrize("example", get_study("offgrid").starting_points)
def test_a_starting_point_gives_a_plant_that_can_be_bought(example, tmp_path):
    path = storage_xl.new("offgrid", tmp_path / "start.xlsx", example=example)
    results, book = storage_xl.run(path), Editable(path)
    summary, saved, direct = (
        results.summary,
        results._inputs.values,
        check(Draft(get_study("offgrid")), {"example": example}),
    )
    assert {name: saved[name] for name in direct.baseline} == {name: direct[name] for name in direct.baseline}
    assert ["example" in warning for warning in results.warnings] == [True]
    if summary.get("battery_pays") != "no":
        assert summary["converter_units"] and summary["battery_units"] and summary["converter_loss_kwh"] > 0
    assert all(f"{part}_units" in summary for part in ("pv", "generator")) and 0.1 < summary["cost_of_energy"] < 1.2
    assert summary["renewable_share_last_year"] < summary["renewable_share"], "it does not age"
    assert summary["generator_starts"] <= summary["generator_set_hours"] / 2
    assert not [note for note in results.notes if "idealised" in note] and "together" not in repr(results)
    assert "2026" in book["Inputs"].cell(book.cell("pv_price").row, 5).value


def test_lead_acid_is_kinetic_only_in_a_starting_point():
    def model(**keywords):
        return check(Draft(get_study("offgrid")), {"battery_preset": "lead_acid", **keywords})["battery_model"]

    assert (model(), model(example="home"), model(example="home", battery_model="simple")) == (
        "simple",
        "kinetic",
        "simple",
    )


def test_keywords_override_a_starting_point_and_a_workbook_takes_none(workbook):
    lamp = [{"name": "lamp", "watts": 100}]
    results = storage_xl.run("offgrid", example="home", appliances=lamp, currency="KES", pv_price=1500)
    summary = results.summary
    assert "US dollars still stand in battery_price, generator_price, converter_price and fuel" in " ".join(
        results.warnings
    )
    assert (summary["load_kwh"], summary["currency"]) == (pytest.approx(876), "KES")
    with pytest.raises(InputError, match="takes no starting point"):
        workbook.run(example="home")
    with pytest.raises(InputError, match="Did you mean clinic"):
        storage_xl.run("offgrid", example="klinik")
