"""The storage technologies and their prices: the inputs, the yearly costs that they make, and likely slips."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from storage_xl.core.finance import capital_recovery_factor
from storage_xl.core.network import Storage
from storage_xl.core.technology_mix import Costs
from storage_xl.declare import (
    PLACEHOLDER,
    Flag,
    Inputs,
    Need,
    Number,
    Text,
    Usual,
    declared,
    fraction,
    table_of,
    unless_given,
)
from storage_xl.errors import InputError
from storage_xl.results import listed, rounded
from storage_xl.studies import technologies as library
from storage_xl.studies.prices import EFFICIENT, Price, out_of_line

LAMONT = "Lamont (2001), Table 1"


# In any one currency. Only their ratios matter.
_USUAL_ELECTRICITY_PRICE, _USUAL_PRICE, _USUAL_POWER_PRICE, _USUAL_LOSSY_POWER_PRICE = 0.1, 200, 300, 2000
# The kWh of electricity that cost as much as a kWh of an efficient store does in a year.
_LEAST_YEARLY_KWH, _MOST_YEARLY_KWH = 0.5, 2000
_MOST_VARIABLE_OM = 15  # times the electricity price


@dataclass(frozen=True)
class Technology:
    name: str = declared(Text("name", "Technology", help="Any name, or one of the library's.", longest=40))
    use: bool | None = declared(Flag("use", "Use it", True, "With no, it is left out.", blank="yes"))
    price: float = declared(Number("price", "Price", help="Of the store.", unit="per kWh", blank=library.FROM_LIBRARY))
    power_price: float | None = declared(
        Number("power_price", "Power price", help="Of its peak power.", unit="per kW", blank="0")
    )
    life_years: float | None = declared(
        Number(
            "life_years",
            "Life",
            unit="years",
            blank="the prices are already yearly",
            positive=True,
            usual=Usual(high=100, slip_above="Is it in months or cycles?"),
        )
    )
    efficiency: float = declared(
        fraction(
            "efficiency",
            "Efficiency",
            None,
            "Round trip, from the bus and back.",
            blank=library.FROM_LIBRARY,
            usual=Usual(low=0.21, slip_below="Is it the loss? Give the share that comes back."),
        )
    )
    variable_om: float | None = declared(Number("running_cost", "Variable O&M", unit="per kWh stored", blank="0"))
    cycle_life: float | None = declared(
        Number(
            "cycle_life",
            "Cycle life",
            help="Each cycle costs that share of the price.",
            unit="cycles",
            blank="unlimited",
            minimum=1,
            usual=Usual(low=100, slip_below="Is it in years or thousands?"),
        )
    )
    source: str | None = declared(Text("source", "Source", blank="none"))
    om_share: float | None = declared(
        fraction("om_share", "Fixed O&M", None, "Of both prices, each year.", blank="0", usual=Usual(high=0.15))
    )

    @property
    def is_used(self) -> bool:
        return self.use is not False


class CostParts(NamedTuple):
    """What a mix costs in a year."""

    capacity: float
    power: float
    running: float
    losses: float


def _figures(technology: library.Technology) -> dict[str, Any]:
    return {
        "price": technology.price,
        "power_price": technology.power_price,
        "life_years": technology.life_years,
        "efficiency": round(technology.round_trip, 4),
        "source": f"{technology.source}. In euros",
        "om_share": technology.om_share,
    }


def library_rows(*, in_use: bool) -> tuple[dict[str, Any], ...]:
    """A technology that needs a special site is never in use until it is asked for."""
    return tuple(
        {"name": each.name, "use": in_use and not each.needs_site, **_figures(each)}
        for each in library.TECHNOLOGIES.values()
    )


_OF_2001 = (("Compressed hydrogen", 0.48, 0.9), ("Liquid hydrogen", 0.02, 0.6), ("Chemical store", 0.005, 0.35))
TECHNOLOGIES = table_of(
    Technology,
    "technologies",
    "Storage technologies",
    "Technologies",
    "One row a technology. Only rows with yes under Use it count. Pumped hydro needs a hill, and a cavern needs rock "
    "salt. The library's prices are for large plants: use your own quotes before you buy.",
    default=(
        *library_rows(in_use=False),
        *(
            {"name": f"{name} (2001)", "use": True, "price": price, "efficiency": efficiency, "source": LAMONT}
            for name, price, efficiency in _OF_2001
        ),
    ),
    unique="name",
)


def _when_one_in_use(holds: Callable[[Technology], bool], mend: str) -> Need:
    return Need(lambda inputs: any(map(holds, inputs.record(Economics).in_use)), mend)


_ANY_IN_USE = _when_one_in_use(lambda each: True, "set Use it to yes in a row of Technologies")


@dataclass(frozen=True)
class Economics:
    """What can be bought, and what energy and money cost."""

    currency: str = declared(
        Text("currency", "Currency", "$", "A label only: give every price in it.", longest=8),
        _ANY_IN_USE,
    )
    electricity_price: float = declared(
        Number(
            "electricity_price",
            "Electricity price",
            0.05,
            "What losses cost in Lamont's method, and charging in the LCOS.",
            "per kWh",
            source="Lamont (2001)",
        ),
        _when_one_in_use(lambda each: each.efficiency < 1, "use a technology with an efficiency below 1"),
    )
    discount_rate: float = declared(
        fraction(
            "discount_rate",
            "Discount rate",
            0.06,
            "Real. Turns prices into yearly costs.",
            source=PLACEHOLDER,
            usual=Usual(high=0.4),
        ),
        _when_one_in_use(
            lambda each: each.life_years is not None, "use a technology that has a life in years on Technologies"
        ),
    )
    generation_price: float | None = declared(
        Number(
            "generation_price",
            "Price of generation",
            None,
            "What each kWh that could be made costs, used or not. With it, Results finds the best amount.",
            "per kWh",
            "the generation stays as it is",
            positive=True,
        ),
        _ANY_IN_USE,
        unless_given("levels_kwh"),
    )
    time_limit_seconds: float | None = declared(
        Number(
            "time_limit_seconds",
            "Time limit",
            600,
            "The longest that the search for the cheapest mix may take.",
            "seconds",
            "none",
            positive=True,
        ),
        _ANY_IN_USE,
        unless_given("levels_kwh"),
    )
    as_typed: tuple[Technology, ...] = declared(TECHNOLOGIES)

    @cached_property
    def technologies(self) -> tuple[Technology, ...]:
        return library.fill_from_library(TECHNOLOGIES.name, self.as_typed, ("price", "efficiency"), _figures)

    @property
    def in_use(self) -> list[Technology]:
        return [each for each in self.technologies if each.is_used]

    def storage(self, technology: Technology) -> Storage:
        """With yearly prices, and the same loss each way."""
        if technology.life_years is not None:
            yearly = capital_recovery_factor(self.discount_rate, technology.life_years) + (technology.om_share or 0.0)
        elif technology.cycle_life or technology.om_share:
            raise InputError.in_table(
                TECHNOLOGIES.name,
                self.technologies.index(technology),
                "life_years",
                "A cycle life or a fixed O&M needs the first price, not a yearly one. Enter the life in years.",
            )
        else:
            yearly = 1.0
        one_way = math.sqrt(technology.efficiency)
        wear = technology.price / technology.cycle_life if technology.cycle_life else 0.0
        return Storage(
            technology.name,
            region=0,
            power_price=(technology.power_price or 0.0) * yearly,
            energy_price=technology.price * yearly,
            charge_efficiency=one_way,
            discharge_efficiency=one_way,
            running_price=(technology.variable_om or 0.0) + wear,
        )

    def yearly_costs(self, technology: Technology) -> Costs:
        """As Lamont counts them: the losses are bought."""
        storage, losses = self.storage(technology), (1 - technology.efficiency) * self.electricity_price
        return Costs(storage.energy_price, losses + storage.running_price, storage.power_price)


def idle_row_warnings(inputs: Inputs) -> list[str]:
    """For rows of the example whose figures were changed, but which were never put to use."""
    idle = {(row["name"], row["source"]): row for row in inputs.baseline[TECHNOLOGIES.name] if row["use"] is False}
    rows = [row for row in inputs[TECHNOLOGIES.name] if row["use"] is False]
    changed = [row["name"] for row in rows if row != idle.get((row["name"], row["source"]), row)]
    if not changed:
        return []
    return [
        f"Your figures for {listed(changed)} in technologies had no effect on this run. To make them count, set "
        "Use it to yes."
    ]


def library_warnings(economics: Economics) -> list[str]:
    prices = {(each.name, each.price) for each in library.TECHNOLOGIES.values()}
    names = [
        row.name
        for row, typed in zip(economics.technologies, economics.as_typed, strict=True)
        if row.is_used
        and ((row.price, row.power_price) != (typed.price, typed.power_price) or (row.name, row.price) in prices)
    ]
    return library.currency_warnings(names, economics.currency)


def price_warnings(economics: Economics) -> list[str]:
    prices = [Price("electricity_price", economics.electricity_price, _USUAL_ELECTRICITY_PRICE)]
    prices.append(Price("generation_price", economics.generation_price or 0.0, _USUAL_ELECTRICITY_PRICE))
    for each in economics.in_use:
        if each.life_years is None:
            continue
        is_efficient = each.efficiency >= EFFICIENT
        usual_power_price = _USUAL_POWER_PRICE if is_efficient else _USUAL_LOSSY_POWER_PRICE
        prices.append(Price(f"the power_price of {each.name}", each.power_price or 0.0, usual_power_price))
        if is_efficient:
            prices.append(Price(f"the price of {each.name}", each.price, _USUAL_PRICE))
    doubts = [f"In the prices, {doubt}" for doubt in out_of_line(prices, "per kW or kWh", widest_gap=15)]
    # A price that is out of line would put all that is compared with it in doubt too.
    if not doubts and economics.electricity_price:
        doubts = [doubt for each in economics.in_use for doubt in _doubts_beside(economics.electricity_price, each)]
    return [" ".join(doubts)] if doubts else []


def _doubts_beside(electricity_price: float, technology: Technology) -> list[str]:
    doubts, name = [], technology.name
    yearly_kwh = technology.price / electricity_price if technology.life_years is None else 0.0
    if yearly_kwh > _MOST_YEARLY_KWH:
        doubts.append(
            f"{name} has no life_years, so its price of {technology.price:g} is paid every year. If that is its "
            "first cost, enter its life."
        )
    if technology.efficiency >= EFFICIENT and 0 < yearly_kwh < _LEAST_YEARLY_KWH:
        doubts.append(
            f"electricity_price is {rounded(1 / yearly_kwh, 2)} times the yearly price of {name}. Is it in cents, "
            "per MWh or in another currency?"
        )
    if (technology.variable_om or 0.0) > _MOST_VARIABLE_OM * electricity_price:
        doubts.append(f"The running_cost of {name} is far above electricity_price. Is it in cents, or per MWh?")
    return doubts
