"""Believable plants to start from: loads made up for the purpose, equipment as it is sold, and prices of 2026."""

from collections.abc import Callable
from typing import Any

from storage_xl.declare import PLACEHOLDER, Sourced
from storage_xl.series import example_weather
from storage_xl.studies.offgrid.components.battery_presets import BATTERIES
from storage_xl.studies.offgrid.components.customers import example_customers
from storage_xl.studies.offgrid.components.load import EXAMPLE_APPLIANCES
from storage_xl.studies.offgrid.components.wind import example_wind

_ONSSET = "OnSSET's mini-grid defaults, 2026"
_REOPT = "REopt, from NREL's ATB 2024"
_HOMER = "HOMER's usual figure"
_USUAL = "The usual figure; see your maker's warranty"
_START_COST_PER_KW = 0.05  # about the fuel and wear of half an hour at no load
# Typical days, from midnight and from noon.
_HOME_KW = (
    *(0.1, 0.1, 0.1, 0.1, 0.1, 0.14, 0.3, 0.36, 0.22, 0.16, 0.16, 0.2),
    *(0.26, 0.2, 0.16, 0.16, 0.22, 0.38, 0.56, 0.6, 0.5, 0.38, 0.22, 0.12),
)
_CLINIC_KW = (
    *(0.6, 0.6, 0.6, 0.6, 0.6, 0.7, 0.9, 1.3, 2.1, 2.6, 2.8, 2.7),
    *(2.3, 2.4, 2.6, 2.3, 1.8, 1.3, 1.4, 1.4, 1.2, 0.9, 0.7, 0.6),
)
_SHOP_KW = (*(0.8,) * 7, 1.2, 2.2, 2.6, 2.8, 3.0, 3.2, 3.2, 3.2, 3.0, 2.8, 2.8, 3.0, 3.0, 1.6, 0.9, 0.8, 0.8)
_TOWER_KW = (*(1.3,) * 6, *(1.5,) * 3, *(1.7,) * 9, *(1.9,) * 4, 1.6, 1.4)
_ISLAND_KW = (
    *(210, 190, 180, 180, 190, 220, 290, 350, 360, 350, 350, 360),
    *(370, 350, 340, 340, 370, 440, 500, 490, 450, 390, 310, 250),
)


def _as_built(
    site: str, lithium_price: float, inverter_price: float, wind_price: float, idle_fuel: float
) -> dict[str, Any]:
    """What every starting point has. Prices are in US dollars; small plants pay the top of each range."""
    todays = {
        "lithium_iron_phosphate": {
            "battery_price": lithium_price,
            "source": f"{_ONSSET}: $300 to 550, 2,000 to 4,000 cycles.",
        },
        "lead_acid": {
            "battery_price": 300,
            "battery_model": "kinetic",
            "source": f"The price is the lowest of {_ONSSET}. The rest is within Table A-1.",
        },
    }
    return {
        "weather": example_weather(site),
        "wind_speed_m_s": example_wind(site),
        "air_density": None,
        "pv_price": Sourced(1400, f"{_ONSSET}, with its inverter"),
        "pv_fixed_om": Sourced(21, f"{_ONSSET}: 1.5% a year"),
        "pv_unit_size": 0.45,
        "pv_degradation": Sourced(0.005, _USUAL),
        "wind_price": Sourced(wind_price, _REOPT),
        "battery_preset": "lithium_iron_phosphate",
        "battery_presets": [row | todays.get(row["name"], {}) for row in BATTERIES.default],
        "battery_fade": Sourced(0.2, _USUAL),
        "battery_at_air_temperature": True,
        "converter_idle_share": Sourced(0.006, "The median of the CEC's list of inverters"),
        "converter_price": Sourced(inverter_price, f"{_ONSSET}: $150 to 598"),
        "converter_life_years": Sourced(12, f"{_ONSSET}: 8 to 20 years"),
        "converter_efficiency": Sourced(0.96, "REopt, 2024"),
        "generator_price": Sourced(500, _ONSSET),
        "generator_life_years": Sourced(20, f"{_ONSSET}: 10 to 20 years"),
        "generator_min_load": Sourced(0.25, _HOMER),
        "generator_min_run_hours": Sourced(2, PLACEHOLDER),
        "fuel_per_kwh": Sourced(0.236, _HOMER),
        "fuel_idle_per_kw": Sourced(idle_fuel, "HOMER: 0.056 for a 2.7 kW set, 0.029 for 160 kW"),
        "generator_sets": "separately",
        "dispatch": "best",
        "reserve_load": Sourced(0.1, _HOMER),
        "reserve_solar": Sourced(0.25, _HOMER),
        "reserve_wind": Sourced(0.5, _HOMER),
    }


def _units(battery_kwh: float, inverter_kw: float, generator_kw: float, wind_kw: float) -> dict[str, Any]:
    return {
        "battery_unit_size": battery_kwh,
        "converter_unit_size": inverter_kw,
        "generator_unit_size": generator_kw,
        "generator_start_cost": Sourced(round(_START_COST_PER_KW * generator_kw, 2), PLACEHOLDER),
        "wind_unit_size": wind_kw,
    }


def home() -> dict[str, Any]:
    """A small house or cabin: 6 kWh a day."""
    return {
        **_as_built("greensboro", lithium_price=550, inverter_price=450, wind_price=7692, idle_fuel=0.056),
        **_units(battery_kwh=2.5, inverter_kw=2, generator_kw=2, wind_kw=1),
        "load_kw": _HOME_KW,
        "pv_coupling": "dc",
        "wind_max_size": 0,
        "max_unmet_fraction": 0.01,
    }


def clinic() -> dict[str, Any]:
    """A rural health centre, which may not go dark: 35 kWh a day."""
    return {
        **_as_built("greensboro", lithium_price=500, inverter_price=400, wind_price=7692, idle_fuel=0.056),
        **_units(battery_kwh=5, inverter_kw=5, generator_kw=5, wind_kw=3),
        "load_kw": _CLINIC_KW,
        "pv_coupling": "dc",
        "wind_max_size": 0,
        "compare_generator_only": True,
    }


def village() -> dict[str, Any]:
    """A mini-grid whose customers connect over six years, built in phases and partly on a loan."""
    # By class: the price per kWh, the monthly charge, and each connection's fee, cost and grant.
    terms = [
        (None, 1, 20, 250, 200),
        (None, 2, 40, 300, 200),
        (0.45, 2, 100, 800, 200),
        (0.45, 0, 0, 800, 0),
        (0.4, 0, 1000, 2000, 0),
    ]
    columns = ("price", "monthly_charge", "connection_fee", "connection_cost", "grant")
    money = {
        "sale_price": 0.55,
        "collection_rate": 0.95,
        "discount_rate": 0.12,
        "inflation_rate": 0.03,
        "fixed_capital_cost": 40_000,
        "fixed_yearly_cost": 10_000,
        "loan_share": 0.6,
        "loan_rate": 0.09,
        "loan_grace_years": 2,
        "tax_rate": 0.3,
    }
    return {
        **_as_built("greensboro", lithium_price=400, inverter_price=350, wind_price=5776, idle_fuel=0.045),
        **_units(battery_kwh=10, inverter_kw=5, generator_kw=20, wind_kw=15),
        **{name: Sourced(value, PLACEHOLDER) for name, value in money.items()},
        "customers": [
            row | dict(zip(columns, each, strict=True)) for row, each in zip(example_customers(), terms, strict=True)
        ],
        "project_years": 20,
        "build_years": "1, 5, 10",
        "dispatch": "cycle_charging",  # which best chooses here, in twice the time
        "wind_max_size": 0,
        "compare_generator_only": True,
    }


def island() -> dict[str, Any]:
    """A windy island's power station, which owns three unlike diesel sets: 8 MWh a day."""
    return {
        **_as_built("sand_point", lithium_price=350, inverter_price=250, wind_price=3807, idle_fuel=0.029),
        **_units(battery_kwh=100, inverter_kw=50, generator_kw=160, wind_kw=250),
        "load_kw": _ISLAND_KW,
        "hub_height_m": 50,
        "dispatch": "cycle_charging",  # likewise
        "generator_max_size": 0,
        "generators": [
            {"name": f"{size} diesel", "kw": kw, "owned": True, "start_cost": _START_COST_PER_KW * kw}
            for size, kw in (("Small", 250), ("Medium", 400), ("Large", 600))
        ],
        "compare_generator_only": True,
    }


def tower() -> dict[str, Any]:
    """A telecom tower, whose radios run on DC from a lead-acid bank: 38 kWh a day. Its converter is a rectifier."""
    return {
        **_as_built("greensboro", lithium_price=500, inverter_price=400, wind_price=7692, idle_fuel=0.056),
        **_units(battery_kwh=9.6, inverter_kw=3, generator_kw=5, wind_kw=3),
        "load_kw": _TOWER_KW,
        "dc_load_share": 1,
        "pv_coupling": "dc",
        "battery_preset": "lead_acid",
        "wind_max_size": 0,
        "compare_generator_only": True,
    }


def backup() -> dict[str, Any]:
    """A shop with fridges, on a grid that sheds load twice a day: 45 kWh a day."""
    return {
        **_as_built("greensboro", lithium_price=450, inverter_price=400, wind_price=7692, idle_fuel=0.056),
        **_units(battery_kwh=2.5, inverter_kw=1, generator_kw=4, wind_kw=3),
        "load_kw": _SHOP_KW,
        "pv_coupling": "dc",
        "pv_max_size": 9,
        "wind_max_size": 0,
        "generator_max_size": 0,
        "dispatch": "load_following",
        "peak_load_kw": 4,  # as a fridge starts
        "grid_import_kw": 14,
        "grid_price": Sourced(0.2, PLACEHOLDER),
        "grid_fixed_per_month": Sourced(15, PLACEHOLDER),
        "grid_schedule": [{"from_hour": 10, "to_hour": 12}, {"from_hour": 18, "to_hour": 21}],
    }


def retrofit() -> dict[str, Any]:
    """A house on the grid that owns 6 kW of PV and an electric car, and asks whether a battery pays: 20 kWh a day."""
    return {
        **_as_built("greensboro", lithium_price=550, inverter_price=450, wind_price=7692, idle_fuel=0.056),
        **_units(battery_kwh=2.5, inverter_kw=1, generator_kw=2, wind_kw=1),
        "appliances": list(EXAMPLE_APPLIANCES),
        "pv_owned_size": 6,
        "pv_max_size": 6,
        "wind_max_size": 0,
        "generator_max_size": 0,
        "dispatch": "load_following",
        "grid_import_kw": 17,
        "grid_export_kw": 10,
        "grid_price": Sourced(0.3, PLACEHOLDER),
        "grid_export_price": Sourced(0.07, PLACEHOLDER),
        "grid_fixed_per_month": Sourced(12, PLACEHOLDER),
    }


STARTING_POINTS: dict[str, Callable[[], dict[str, Any]]] = {
    each.__name__: each for each in (home, clinic, village, island, backup, tower, retrofit)
}
