"""Seeded sites of many climates, loads, prices and rules, as keywords for the off-grid study."""

import numpy as np
from scipy.signal import lfilter

HOURS = np.arange(8760)


def _drifting(random, steps, memory):
    """Standard normal values, each correlated with the one before."""
    return lfilter([np.sqrt(1 - memory**2)], [1, -memory], random.standard_normal(steps))


def year_of_data(random, years=1):
    """A load with a mean of 100 kW, and output per kW."""
    hours = np.tile(HOURS, years)
    of_day, season = hours % 24, np.cos(2 * np.pi * hours / 8760)
    peak_hour, winter = random.uniform(9, 21), random.uniform(0, 0.6)
    load = 1 + random.uniform(0.2, 2) * np.exp(-(((of_day - peak_hour) / 3) ** 2))
    load *= (1 + random.uniform(-0.2, 0.3) * season) * np.exp(0.1 * _drifting(random, hours.size, 0.8))
    clearness = np.clip(random.uniform(0.5, 0.85) + 0.25 * _drifting(random, 365 * years, 0.5), 0.08, 1)
    sun = np.maximum(np.sin((of_day - 5.5) * np.pi / 12) - 0.5 * winter * season, 0) / (1 + 0.5 * winter)
    speed = random.uniform(4, 8) * np.hypot(*(_drifting(random, hours.size, 0.97) for _ in "xy")) / 1.25
    return {
        "load_kw": 100 * load / load.mean(),
        "pv_output_per_kw": 0.9 * sun * np.repeat(clearness, 24),
        "wind_output_per_kw": np.clip((speed**3 - 27) / (12**3 - 27), 0, 1),
    }


def site(seed):
    random = np.random.default_rng(seed)
    inputs = year_of_data(random) | {
        "fuel_price": random.uniform(0.7, 2.5),
        "pv_price": random.uniform(700, 2500),
        "wind_price": random.uniform(1800, 5000),
        "battery_price": random.uniform(200, 900),
    }
    chances = [
        (0.5, {"dispatch": "cycle_charging"}),
        (0.6, {"generator_min_load": 0.3}),
        (0.5, {"converter_price": 300}),
        (0.5, {"generator_unit_size": 60}),
        (0.4, {"battery_unit_size": 100}),
        (0.3, {"wind_unit_size": 100}),
        (0.2, {"pv_unit_size": 20}),
        (0.2, {"wind_max_size": 0}),
        (0.4, {"max_unmet_fraction": 0.01}),
        (0.15, {"min_renewable_share": 0.9}),
        (0.15, {"generator_max_size": 0}),
        (0.3, {"converter_efficiency": 0.95}),
        (0.2, {"pv_coupling": "dc"}),
        (0.2, {"reserve_load": 0.1, "reserve_solar": 0.25, "reserve_wind": 0.5}),
        (0.2, {"charge_at_full_power": True}),
        (0.1, {"generator_sets": "separately", "generator_unit_size": 60}),
    ]
    for chance, choice in chances:
        if random.random() < chance:
            inputs |= choice
    return inputs


def equipped_site(seed):
    """The same, with one or two of the things that tables and the field add."""
    inputs, random = site(seed), np.random.default_rng([seed, 1])
    sets = [{"name": f"{kw} kW", "kw": kw, "owned": kw == 60} for kw in (60, 100, 160)]
    stream = {"name": "Stream", "profile": "flat", "max_kw": 40, "price": random.uniform(6000, 30000), "life_years": 30}
    choices = [
        {"generators": sets, "generator_max_size": 0, "generator_sets": "together"},
        {"generator_min_run_hours": 2, "generator_start_cost": 5},
        {"other_sources": [stream]},
        {"stores": [{"name": "Hydrogen", "technology": "hydrogen_tank"}]},
        {"battery_model": "kinetic"},
        {"converter_idle_share": 0.006, "dc_load_share": 0.3},
    ]
    for number in random.choice(len(choices), random.integers(1, 3), replace=False):
        inputs |= choices[number]
    return inputs
