import numpy as np
import pytest

import storage_xl
from storage_xl import InputError
from tests.support import SUN

HALF_DAY = {"pv_kw": [1] * 12 + [0] * 12}
PRICES = {"power_price": 600, "energy_price": 100, "production_price": 0.05, "life_years": 10, "discount_rate": 0}


def run(**inputs):
    return storage_xl.run("firming", **inputs)


def test_the_cost_of_the_exact_case():
    summary = run(**HALF_DAY, **PRICES, om_share=0.02).summary
    yearly = (600 * 5 / 6 + 100 * 6) * 0.12 + 0.05 * 12 * 365
    assert summary["yearly_cost"] == pytest.approx(yearly)
    assert summary["cost_per_firm_kwh"] == pytest.approx(yearly / (0.425 * 8760))


def test_no_efficiency_costs_less_than_the_cheapest():
    summary = run(pv_kw=SUN, **PRICES).summary
    best, least = summary["cheapest_efficiency"], summary["least_cost_per_firm_kwh"]
    below, at, above = (
        run(pv_kw=SUN, **PRICES, efficiency=best + change).summary["cost_per_firm_kwh"] for change in (-0.002, 0, 0.002)
    )
    assert at == pytest.approx(least) and least < min(below, above)


def test_spilling_may_beat_every_store():
    results = run(wind_kw=[1] * 12 + [0.8] * 12, **PRICES | {"energy_price": 2000}, efficiency=0.99)
    assert results.summary["cheapest_efficiency"] == pytest.approx(0.8 / 0.9) and "no storage" in repr(results)


def test_the_library_fills_the_blank_prices():
    typed = {"power_price": 175 * 4 * 0.806 * 0.194, "energy_price": 362, "life_years": 12, "om_share": 0.005}
    costs = [
        run(**HALF_DAY, **given, production_price=0.05).summary["cost_per_firm_kwh"]
        for given in ({"technology": "Vanadium flow"}, typed)
    ]
    assert costs[0] == pytest.approx(costs[1])


def test_an_efficiency_that_the_real_technology_lacks_is_doubted():
    results = run(**HALF_DAY, technology="vanadium flow", production_price=0.05)
    assert "A real vanadium flow plant also has fixed losses, and gives about 65%" in repr(results)


def test_a_missing_price_is_asked_for_and_no_price_shows_no_cost():
    with pytest.raises(InputError, match="energy_price: A cost per firm kWh needs all three"):
        run(**HALF_DAY, power_price=600, production_price=0.05)
    assert "cost_per_firm_kwh" not in run(**HALF_DAY).summary


def test_a_chart_of_part_of_the_data_says_so():
    results = run(pv_kw=np.tile(SUN, 60))
    assert results.plot("Production, supply and storage").axes[0].get_xlabel() == "Day (only 7 of the 60 days)"
    assert results.plot("Stored energy").axes[0].get_xlabel() == "Day"
