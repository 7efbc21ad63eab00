"""A mini-grid's customers, by class: how many connect, what each uses and when, and what each pays."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from storage_xl.core.units import Floats
from storage_xl.declare import Number, Text, Usual, declared, fraction, table_of
from storage_xl.errors import InputError
from storage_xl.studies.offgrid.components.other_sources import FLAT
from storage_xl.studies.offgrid.components.project import YEARLY

HOUSEHOLD = "household"
# Each use of power: its share of the day's energy, and the hours between which it is spread. They are our own
# judgement of what such customers run. Only the household's was set beside measurements (docs/loads.md).
_USES = {
    HOUSEHOLD: {
        "fridges and standby": (0.70, 0, 24),
        "lights left on at night": (0.05, 22, 6),
        "getting up": (0.012, 5, 7),
        "radio, fans and charging": (0.065, 10, 18),
        "evening lights": (0.14, 18, 23),
        "television": (0.028, 19, 22),
        "everyone at home": (0.005, 20, 21),
    },
    "shop": {"fridges": (0.45, 0, 24), "opening hours": (0.40, 8, 21), "evening lights and music": (0.15, 18, 22)},
    "workshop": {"security lights": (0.05, 18, 6), "working day": (0.75, 8, 18), "busiest hours": (0.20, 9, 13)},
    "institution": {"fridges and standby": (0.35, 0, 24), "working day": (0.55, 8, 17), "lights": (0.10, 18, 22)},
}


def _day_of(uses: Mapping[str, tuple[float, int, int]]) -> Floats:
    day = np.zeros(24)
    for share, start, end in uses.values():
        hours = (end - start) % 24 or 24
        day[(start + np.arange(hours)) % 24] += share * 24 / hours
    return day


SHAPES = {name: _day_of(uses) for name, uses in _USES.items()}  # each hour's load over the mean, from midnight


def _money(name: str, label: str, help: str, unit: str) -> Number:
    return Number(name, label, help=help, unit=unit, blank="0")


@dataclass(frozen=True)
class Customer:
    """A class of customers. Years count from 1."""

    name: str = declared(Text("name", "Class", help="Any name.", longest=60))
    count: float = declared(Number("count", "Count", help="Connected in year 1.", maximum=1e7))
    final_count: float | None = declared(
        Number("final_count", "Final count", help="Reached in a straight line.", blank="no more", maximum=1e7)
    )
    final_year: int | None = declared(
        Number(
            "final_year", "Final year", help="When it is reached.", blank="the last", minimum=1, maximum=100, whole=True
        )
    )
    kwh_per_day: float = declared(Number("kwh_per_day", "Use", help="Of each, in year 1.", unit="kWh a day"))
    growth: float | None = declared(
        fraction(
            "growth",
            "Growth",
            None,
            "Of each one's use.",
            unit=YEARLY,
            blank="the load's growth",
            minimum=-0.5,
            maximum=0.5,
            usual=Usual(high=0.25),
        )
    )
    shape: str | None = declared(
        Text("shape", "Shape", help=f"{', '.join(SHAPES)}, {FLAT}, or a heading on Profiles.", blank=HOUSEHOLD)
    )
    price: float | None = declared(
        Number("price", "Price", help="Of their energy.", unit="per kWh", blank="the sale price")
    )
    monthly_charge: float | None = declared(_money("monthly_charge", "Fixed charge", "Paid by each.", "a month"))
    connection_fee: float | None = declared(_money("connection_fee", "Connection fee", "Paid by each.", "once"))
    connection_cost: float | None = declared(
        _money("connection_cost", "Connection cost", "Line and meter of each.", "once")
    )
    grant: float | None = declared(_money("grant", "Grant", "For each connection.", "once"))


CUSTOMERS = table_of(
    Customer,
    "customers",
    "Customers",
    "Customers",
    "Optional. One row for each class of a mini-grid's customers. Their load is added to your own on Load and "
    "Appliances, and takes the place of the example's. Measured village households use 0.1 to 0.2 kWh a day at first.",
    unique="name",
)

# The village starting point's. Saved workbooks are known to hold the example's by these figures, so they stay.
_LOAD_COLUMNS = ("name", "count", "final_count", "final_year", "kwh_per_day", "growth", "shape")
_EXAMPLE = (
    ("Households", 300, 500, 6, 0.5, 0.03, HOUSEHOLD),
    ("Shops", 20, 35, 6, 2, 0.02, "shop"),
    ("Workshops", 3, 8, 8, 6, 0.02, "workshop"),
    ("School and clinic", 2, None, None, 6, 0.02, "institution"),
    ("Telecom tower", 1, None, None, 10, 0, FLAT),
)


def example_customers() -> list[dict[str, Any]]:
    """Rows with no prices. A load of the user's own replaces them."""
    return [dict(zip(_LOAD_COLUMNS, row, strict=True)) for row in _EXAMPLE]


def are_the_examples(rows: Sequence[Customer]) -> bool:
    return {tuple(getattr(row, column) for column in _LOAD_COLUMNS) for row in rows} == set(_EXAMPLE)


def check_customers(rows: Sequence[Customer]) -> None:
    for number, row in enumerate(rows):
        if row.final_year == 1 and row.final_count not in (None, row.count):
            message = (
                f"Year 1 has {row.count:g} of them, so it cannot have {row.final_count:g} too. Give a later year, "
                "or clear the final count."
            )
            raise InputError.in_table(CUSTOMERS.name, number, "final_year", message)
