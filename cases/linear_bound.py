"""The least cost that any dispatch could reach, with perfect foresight, where every cost is linear."""

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

YEARS, EFFICIENCY, FUEL_PER_KWH = 20, 0.95, 0.3
PRICES = {"pv": 1200, "wind": 3500, "battery": 350, "generator": 400}
LINEAR = {
    **{
        "project_years": YEARS,
        "discount_rate": 0,
        "fuel_price": 1,
        "fuel_per_kwh": FUEL_PER_KWH,
        "fuel_idle_per_kw": 0,
    },
    **{"battery_min_soc": 0, "battery_charge_rate": None, "battery_discharge_rate": None, "battery_life_cycles": None},
    **{"generator_life_hours": None, "generator_running_om": 0},
    **{f"{part}_price": price for part, price in PRICES.items()},
    **{f"{part}_life_years": YEARS for part in PRICES},
    **{f"{part}_fixed_om": 0 for part in PRICES},
}


def least_yearly_cost(load_kw, pv_per_kw, wind_per_kw):
    """Variables: the four sizes, then the generator's output, charge, discharge and level in each hour."""
    hours = len(load_kw)
    one, nil = sparse.identity(hours), sparse.csr_matrix((hours, hours))

    def sizes(**columns):
        return sparse.csr_matrix(np.column_stack([np.broadcast_to(columns.get(part, 0.0), hours) for part in PRICES]))

    limits = [
        [sizes(pv=-np.asarray(pv_per_kw), wind=-np.asarray(wind_per_kw)), -one, one, -one, nil],
        [sizes(generator=-1.0), one, nil, nil, nil],
        [sizes(battery=-1.0), nil, nil, nil, one],
    ]
    before = sparse.eye(hours, k=-1) + sparse.eye(hours, k=hours - 1)
    levels = sparse.hstack([sizes(), nil, -EFFICIENCY * one, one / EFFICIENCY, one - before])
    costs = np.r_[
        np.array(list(PRICES.values())) / YEARS, np.full(hours, FUEL_PER_KWH * 8760 / hours), np.zeros(3 * hours)
    ]
    solved = linprog(
        costs, sparse.bmat(limits), np.r_[-np.asarray(load_kw), np.zeros(2 * hours)], levels, np.zeros(hours)
    )
    assert solved.success
    return solved.fun


TWO_STORES = {"pv_price": 1400, "wind_price": 4700, "battery_price": 600, "generator_max_size": 0}
TWO_STORES |= {"pv_fixed_om": 0, "wind_fixed_om": 0, "battery_fixed_om": 0}
TWO_STORES |= {"battery_life_years": 25, "battery_life_cycles": None, "battery_min_soc": 0}
TWO_STORES["stores"] = [
    {"name": "Hydrogen", "price": 30, "charge_price": 2000, "discharge_price": 1800, "life_years": 25}
    | {"charge_efficiency": 0.59, "discharge_efficiency": 0.5}
]
ANNUITY = (1 - 1.06**-25) / 0.06  # of the study's defaults


def least_cost_with_a_store(load_kw, pv_per_kw, wind_per_kw, inputs=TWO_STORES):
    """Per kWh. Variables: the six sizes, then the charge, discharge and level of battery and store in each hour."""
    hours, store = len(load_kw), inputs["stores"][0]
    prices = {part: inputs[f"{part}_price"] for part in ("pv", "wind", "battery")}
    prices |= {"store": store["price"], "charge": store["charge_price"], "discharge": store["discharge_price"]}
    one, nil = sparse.identity(hours), sparse.csr_matrix((hours, hours))

    def row(flows, **sizes):
        of_sizes = np.column_stack([np.broadcast_to(sizes.get(part, 0.0), hours) for part in prices])
        return [sparse.csr_matrix(of_sizes), *(flows.get(number, nil) for number in range(6))]

    balance = row({0: one, 1: -one, 3: one, 4: -one}, pv=-np.asarray(pv_per_kw), wind=-np.asarray(wind_per_kw))
    bounded_by = ("battery", "battery", "battery", "charge", "discharge", "store")
    limits = [balance, *(row({number: one}, **{part: -1.0}) for number, part in enumerate(bounded_by))]
    risen = one - sparse.eye(hours, k=-1) - sparse.eye(hours, k=hours - 1)
    levels = [
        row({0: -EFFICIENCY * one, 1: one / EFFICIENCY, 2: risen}),
        row({3: -store["charge_efficiency"] * one, 4: one / store["discharge_efficiency"], 5: risen}),
    ]
    costs, most = np.r_[list(prices.values()), np.zeros(6 * hours)], np.r_[-np.asarray(load_kw), np.zeros(6 * hours)]
    solved = linprog(costs, sparse.bmat(limits), most, sparse.bmat(levels), np.zeros(2 * hours))
    assert solved.success
    return solved.fun / ANNUITY / (8760 * np.mean(load_kw))
