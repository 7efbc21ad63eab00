"""The one library of storage technologies, with the source of each figure.

Prices are for large plants, in euros of 2025, from PyPSA's technology-data for 2025. That of the cavern, the
compressor and pumped hydro is given there in euros of 2020, and is raised by 25.7%, as the others were.

The source gives each part its own life and O&M. A technology has one of each: the parts' mean by their capital, in
a plant of 1 kW each way that lasts 4 hours (batteries), 10 (pumped hydro) or 100 (hydrogen). Where one machine both
charges and discharges, half of its price stands on each side.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeVar

from storage_xl.errors import InputError, suggestion
from storage_xl.results import listed

CURRENCY = "€"
FROM_LIBRARY = "all this row's blanks come from the library"
_DATA = "PyPSA technology-data for 2025"
_PNNL = f"{_DATA}, from Viswanathan et al. (2022)"
_KLEIST = "Kleist (2012), Table A-1"
_HYDROGEN = "electrolyser and fuel cell from the Danish Energy Agency. Minimum load: Microgrids.jl's example"


@dataclass(frozen=True)
class Technology:
    """A kind of store, from the AC bus and back to it."""

    name: str  # as it is shown
    price: float  # per kWh held
    charge_price: float  # per kW taken
    discharge_price: float  # per kW given
    om_share: float  # of the capital, a year
    life_years: float
    charge_efficiency: float
    discharge_efficiency: float
    source: str
    min_load: float = 0.0  # of each rating
    self_discharge: float = 0.0  # of what it holds, a day
    needs_site: str = ""  # what the place must have, for a technology that cannot be built anywhere

    @property
    def round_trip(self) -> float:
        return self.charge_efficiency * self.discharge_efficiency

    @property
    def power_price(self) -> float:
        """Per kW of one rating for both charge and discharge."""
        return self.charge_price + self.discharge_price


Row = TypeVar("Row")
Figures = Callable[[Technology], dict[str, Any]]

TECHNOLOGIES: dict[str, Technology] = {
    "lithium_iron_phosphate": Technology(
        "Lithium iron phosphate",
        price=353,
        charge_price=55.5,
        discharge_price=55.5,
        om_share=0.002,
        life_years=16,
        charge_efficiency=0.919,
        discharge_efficiency=0.919,
        self_discharge=0.001,
        source=f"{_PNNL}. Self-discharge: {_KLEIST}",
    ),
    "lead_acid": Technology(
        "Lead-acid",
        price=431,
        charge_price=87.5,
        discharge_price=87.5,
        om_share=0.004,
        life_years=12,
        charge_efficiency=0.883,
        discharge_efficiency=0.883,
        self_discharge=0.002,
        source=f"{_PNNL}. Self-discharge: within {_KLEIST}",
    ),
    "vanadium_flow": Technology(
        "Vanadium flow",
        price=362,
        charge_price=87.5,
        discharge_price=87.5,
        om_share=0.005,
        life_years=12,
        charge_efficiency=0.806,
        discharge_efficiency=0.806,
        source=_PNNL,
    ),
    "pumped_hydro": Technology(
        "Pumped hydro",
        price=72,
        charge_price=878,
        discharge_price=878,
        om_share=0.008,
        life_years=60,
        charge_efficiency=0.894,
        discharge_efficiency=0.894,
        needs_site="a hill with room for two reservoirs",
        source=_PNNL,
    ),
    # The compressor goes with the electrolyser: 65 per kW taken, and 0.05 kWh for each kWh of hydrogen.
    "hydrogen_tank": Technology(
        "Hydrogen in a tank",
        price=17,
        charge_price=1825,
        discharge_price=1603,
        om_share=0.032,
        life_years=17,
        charge_efficiency=0.571,
        discharge_efficiency=0.5,
        min_load=0.05,
        source=f"{_DATA}: steel tank and compressor from Stöckl et al. (2021); {_HYDROGEN}",
    ),
    "hydrogen_cavern": Technology(
        "Hydrogen in a cavern",
        price=3.3,
        charge_price=1825,
        discharge_price=1603,
        om_share=0.037,
        life_years=17,
        charge_efficiency=0.571,
        discharge_efficiency=0.5,
        min_load=0.05,
        needs_site="a salt cavern, which is built only in sizes of many GWh",
        source=f"{_DATA}: compressor from Stöckl et al. (2021); cavern, {_HYDROGEN}",
    ),
}
_OTHER_NAMES = {
    "lithium_iron_phosphate": ("lithium", "lithium ion", "li ion", "lfp", "lifepo4"),
    "lead_acid": ("lead",),
    "vanadium_flow": ("flow", "vanadium", "vanadium redox flow", "redox flow", "vrfb"),
    "pumped_hydro": ("pumped storage", "pumped hydro storage", "phs"),
    "hydrogen_tank": ("hydrogen", "h2"),
    "hydrogen_cavern": ("cavern", "salt cavern", "hydrogen salt cavern"),
}


def _spelling(name: str) -> str:
    words = re.findall(r"[^\W_]+", name.lower())
    return " ".join(word for word in words if word not in ("in", "a", "battery", "batteries"))


_KEYS = {_spelling(name): key for key, each in TECHNOLOGIES.items() for name in (key, each.name, *_OTHER_NAMES[key])}


def technology_key(name: str) -> str:
    """The key in `TECHNOLOGIES` for what a user typed, such as "Hydrogen" or "flow battery"."""
    if (key := _KEYS.get(_spelling(name))) is None:
        raise InputError(
            f"The library has no technology {name!r}. Choose {', '.join(TECHNOLOGIES)}.{suggestion(name, TECHNOLOGIES)}"
        )
    return key


def technology_named(name: str) -> Technology:
    return TECHNOLOGIES[technology_key(name)]


def fill_from_library(table: str, rows: Sequence[Row], needed: Sequence[str], figures: Figures) -> tuple[Row, ...]:
    """The rows of a table. One that lacks a field in `needed` takes all its blanks from the technology of its name.

    `figures` gives a technology as the fields of such a row.
    """
    filled = []
    for number, row in enumerate(rows):
        given = {field: value for field, value in vars(row).items() if value is not None}
        if set(needed) <= given.keys():
            filled.append(row)
            continue
        try:
            filled.append(type(row)(**vars(row) | figures(technology_named(given["name"])) | given))
        except InputError as error:
            message = f"A price or an efficiency is blank. Enter it, or take it from the library. {error}"
            raise InputError.in_table(table, number, "name", message) from None
    return tuple(filled)


def library_notes(rows: Sequence[Any], as_typed: Sequence[Any]) -> list[str]:
    """For the rows that `fill_from_library` changed."""
    pairs = zip(rows, as_typed, strict=True)
    taken = {row.name: technology_named(row.name) for row, typed in pairs if row != typed}
    return [
        f"The blanks of {name} were filled from the library's {each.name}: {each.price:,g} per kWh and "
        f"{each.power_price:,g} per kW in euros, a round trip of {each.round_trip:.0%}, {each.life_years:g} years, "
        f"and O&M of {each.om_share:.1%} a year. What you typed stands. Source: {each.source}."
        + f" It needs {each.needs_site}."
        * bool(each.needs_site)
        for name, each in taken.items()
    ]


def currency_warnings(names: Sequence[str], currency: str) -> list[str]:
    """For the technologies, by name, that took prices from the library."""
    if not names or currency.lower() in (CURRENCY, "eur", "euro", "euros"):
        return []
    return [
        f"The library's prices for {listed(names)} are in euros, and were taken as {currency} with no conversion. "
        "Enter your own prices."
    ]


class BatteryKind(NamedTuple):
    """A small bank at its own terminals, without its inverter. The price is in dollars per kWh of its size."""

    price: float
    life_years: float
    life_cycles: float
    wear_exponent: float
    min_soc: float
    charge_efficiency: float
    discharge_efficiency: float
    charge_rate: float
    discharge_rate: float
    self_discharge: float
    source: str


# Saved calls name these kinds, so their figures cannot change.
BATTERY_KINDS = {
    "lead_acid": BatteryKind(
        *(250, 8, 1000, 1.1, 0.4, 0.88, 0.88, 0.2, 0.5, 0.002),
        f"Within {_KLEIST}: 200 to 1,800 cycles at 80% depth, 63 to 90%, $200 to 600.",
    ),
    "lithium_iron_phosphate": BatteryKind(
        *(350, 15, 3000, 1.0, 0.1, 0.96, 0.96, 0.5, 1.0, 0.001),
        f"Within {_KLEIST}: over 3,000 cycles at 80% depth, 80 to 98%. {_DATA} has €353 and 16 years.",
    ),
    "sodium_sulphur": BatteryKind(
        *(350, 15, 2500, 2.63, 0.1, 0.9, 0.9, 0.167, 0.167, 0.0),
        f"{_KLEIST}: 2,500 full cycles and 4,500 at 80% depth, 75 to 90%, 6 hours, $350. Its heater is not counted.",
    ),
    "vanadium_flow": BatteryKind(
        *(600, 20, 11000, 1.0, 0.0, 0.88, 0.88, 0.25, 0.25, 0.0),
        f"Within {_KLEIST}: 10,000 to 12,000 full cycles, 75 to 80%, $150 to 1,000.",
    ),
}
