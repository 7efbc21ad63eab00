"""The library against its source, and the names by which it is asked for."""

from pathlib import Path

import pytest

from storage_xl import InputError
from storage_xl.studies.technologies import TECHNOLOGIES, technology_key

# PyPSA's technology-data for 2025, in euros of 2020: (capital, O&M in % a year, life) of each part of a 1 kW plant.
SINCE_2020 = 1.257
TAKING = [(1400, 4, 25), (87.69 * 0.5874, 4, 15)]
PLANTS = {
    "lithium_iron_phosphate": (4, (281.09, 0.0447, 16), [(88.57, 2.095, 16)], 0.8452),
    "lead_acid": (4, (342.96, 0.2464, 12), [(139.29, 2.4245, 12)], 0.78),
    "vanadium_flow": (4, (287.84, 0.234, 12), [(139.49, 2.4212, 12)], 0.65),
    "pumped_hydro": (10, (57.07, 0.43, 60), [(1397.13, 0.9951, 60)], 0.8),
    "hydrogen_tank": (200, (13.5, 2, 20), [*TAKING, (1269.87, 5, 10)], 0.5 / (1 / 0.5874 + 0.05)),
    "hydrogen_cavern": (200, (2.6456, 0, 100), [*TAKING, (1269.87, 5, 10)], 0.5 / (1 / 0.5874 + 0.05)),
}


@pytest.mark.parametrize("key", TECHNOLOGIES)
def test_figures_follow_from_the_source(key):
    kwh, (price, *of_store), power, round_trip = PLANTS[key]
    parts, technology = [(kwh * price, *of_store), *power], TECHNOLOGIES[key]
    capital = sum(part[0] for part in parts)
    assert technology.price == pytest.approx(price * SINCE_2020, rel=0.01)
    assert technology.power_price == pytest.approx(sum(part[0] for part in power) * SINCE_2020, rel=0.01)
    assert technology.round_trip == pytest.approx(round_trip, abs=0.001)
    assert technology.om_share == round(sum(cost * om for cost, om, _ in parts) / capital / 100, 3)
    assert technology.life_years == round(capital / sum(cost / life for cost, _, life in parts))


@pytest.mark.parametrize(
    ("typed", "key"),
    [
        ("hydrogen", "hydrogen_tank"),
        ("Hydrogen (cavern)", "hydrogen_cavern"),
        ("Flow battery", "vanadium_flow"),
        ("Li-ion", "lithium_iron_phosphate"),
        *((each.name, key) for key, each in TECHNOLOGIES.items()),
    ],
)
def test_common_names_are_understood(typed, key):
    assert technology_key(typed) == key


def test_an_unknown_name_lists_the_known():
    with pytest.raises(InputError, match=r"Choose lithium.*Did you mean hydrogen_tank"):
        technology_key("hydrogn_tank")


def test_the_manual_has_the_librarys_figures():
    manual = (Path(__file__).parents[2] / "docs/studies.md").read_text(encoding="utf-8")
    for each in TECHNOLOGIES.values():
        prices = " | ".join(f"{price:,g}" for price in (each.price, each.charge_price, each.discharge_price))
        efficiencies = f"{100 * each.charge_efficiency:g}%, {100 * each.discharge_efficiency:g}%"
        assert f"| {each.name} | {prices} | {efficiencies} | {each.life_years} | {each.om_share:.1%} |" in manual
