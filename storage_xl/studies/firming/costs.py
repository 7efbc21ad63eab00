"""The prices of a firm supply, its cost per kWh, and the efficiency at which that is least."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from storage_xl.core.finance import capital_recovery_factor
from storage_xl.core.firming import Design, Firming
from storage_xl.core.units import HOURS_PER_YEAR
from storage_xl.declare import PLACEHOLDER, Choice, Need, Number, Text, Usual, declared, fraction
from storage_xl.errors import InputError
from storage_xl.results import Results, rounded
from storage_xl.studies.prices import Price, out_of_line
from storage_xl.studies.technologies import TECHNOLOGIES, Technology, currency_warnings

# The linear cell is a fair model of these, and not of a turbine or a fuel cell.
_CELLS = ("vanadium_flow", "lithium_iron_phosphate", "lead_acid")
_PRICES = ("technology", "power_price", "energy_price", "production_price")
_PRICED = Need(lambda inputs: any(inputs[name] is not None for name in _PRICES), "enter the prices")
_FROM_LIBRARY = "the technology's"
_HIGHEST_TRIED, _TRIALS = 0.999, 25


@dataclass(frozen=True)
class Prices:
    technology: str | None = declared(
        Choice(
            "technology",
            "Technology",
            None,
            "Fills the store's blank prices from the library, in euros.",
            blank="your own prices",
            options=_CELLS,
        )
    )
    power_price: float | None = declared(
        Number("power_price", "Price of power", None, "Of the cells, to build them.", "per kW of ΠA", _FROM_LIBRARY)
    )
    energy_price: float | None = declared(
        Number("energy_price", "Price of energy capacity", None, "To build it.", "per kWh held", _FROM_LIBRARY)
    )
    production_price: float | None = declared(
        Number(
            "production_price",
            "Price of production",
            None,
            "What each kWh of the PV or wind costs: its LCOE.",
            "per kWh",
            "no costs are shown",
        )
    )
    life_years: float | None = declared(
        Number(
            "life_years",
            "Life of the store",
            None,
            "Its prices are repaid over this time.",
            "years",
            f"{_FROM_LIBRARY}, or else 20",
            positive=True,
            usual=Usual(high=100, slip_above="Is it in months or cycles?"),
        ),
        _PRICED,
    )
    om_share: float | None = declared(
        fraction(
            "om_share",
            "Fixed O&M",
            None,
            "Of the store's capital, each year.",
            blank=f"{_FROM_LIBRARY}, or else 0",
            usual=Usual(high=0.15),
        ),
        _PRICED,
    )
    discount_rate: float = declared(
        fraction("discount_rate", "Discount rate", 0.06, "Real.", source=PLACEHOLDER, usual=Usual(high=0.4)), _PRICED
    )
    currency: str = declared(
        Text("currency", "Currency", "€", "A label only: give every price in it.", longest=8), _PRICED
    )


class CostPerKwh(NamedTuple):
    """For each firm kWh delivered."""

    production: float
    power: float
    energy: float


@dataclass(frozen=True)
class Costing:
    """`power_cost` and `energy_cost` are yearly."""

    firming: Firming
    step_hours: float
    power_cost: float
    energy_cost: float
    production_price: float
    currency: str
    technology: Technology | None

    def firm_kwh(self, design: Design) -> float:
        """In a year."""
        return design.efficiency * float(self.firming.production.mean()) * HOURS_PER_YEAR

    def parts(self, design: Design) -> CostPerKwh:
        kwh = self.firm_kwh(design)
        return CostPerKwh(
            self.production_price / design.efficiency,
            self.power_cost * design.pia / kwh,
            self.energy_cost * design.energy(self.step_hours) / kwh,
        )

    def per_kwh(self, design: Design) -> float:
        return sum(self.parts(design))

    def curve(self) -> list[Design]:
        """Designs from the smallest store upward, as far as the losses allow."""
        lowest = max(self.firming.lowest_efficiency(), 1e-6)
        trials = np.linspace(lowest, max(_HIGHEST_TRIED, (1 + lowest) / 2), _TRIALS)
        return [design for design in map(self._attempt, trials.tolist()) if design is not None]

    def cheapest(self, curve: list[Design], asked: Design) -> Design:
        from scipy.optimize import minimize_scalar

        candidates = [asked, *curve]
        if len(curve) > 1:
            best = int(np.argmin([self.per_kwh(design) for design in curve]))
            around = curve[max(best - 1, 0) : best + 2]
            found = minimize_scalar(
                lambda efficiency: self.per_kwh(self._attempt(efficiency) or around[-1]),
                bounds=(around[0].efficiency, around[-1].efficiency),
                options={"xatol": 1e-5},
            )
            candidates += filter(None, [self._attempt(float(found.x))])
        if without_store := self.firming.efficiency_without_storage():
            candidates.append(self.firming.for_efficiency(without_store))
        return min(candidates, key=self.per_kwh)

    def _attempt(self, efficiency: float) -> Design | None:
        try:
            return self.firming.reaching(efficiency)
        except InputError:
            return None


def costing_of(prices: Prices, firming: Firming, step_hours: float, results: Results) -> Costing | None:
    """None while no price is given."""
    if all(getattr(prices, name) is None for name in _PRICES):
        return None
    prices = _with_library(prices, results)
    power, energy, production = prices.power_price, prices.energy_price, prices.production_price
    if power is None or energy is None or production is None:
        blank = next(name for name in _PRICES[1:] if getattr(prices, name) is None)
        raise InputError("A cost per firm kWh needs all three prices. Enter this one too, or 0 if it is free.", blank)
    compared = [Price("power_price", power, 300), Price("energy_price", energy, 60)]
    compared.append(Price("production_price", production, 0.05))
    results.warnings += out_of_line(compared, "per kW or kWh", widest_gap=50)
    if prices.life_years is None:
        results.notes.append("life_years is blank, so the store was taken to last 20 years.")
    yearly = capital_recovery_factor(prices.discount_rate, prices.life_years or 20) + (prices.om_share or 0.0)
    return Costing(
        firming,
        step_hours,
        power * yearly,
        energy * yearly,
        production,
        prices.currency,
        TECHNOLOGIES.get(prices.technology or ""),
    )


def _with_library(prices: Prices, results: Results) -> Prices:
    if prices.technology is None:
        return prices
    technology = TECHNOLOGIES[prices.technology]
    # A linear cell gives 4e(1 − e) of its ΠA at the discharge efficiency e, at which the library rates it.
    rated_share = 4 * technology.discharge_efficiency * (1 - technology.discharge_efficiency)
    figures = {
        "power_price": technology.power_price * rated_share,
        "energy_price": technology.price,
        "life_years": technology.life_years,
        "om_share": technology.om_share,
    }
    taken = {name: value for name, value in figures.items() if getattr(prices, name) is None}
    if not taken:
        results.warnings.append("technology had no effect on this run, since all its figures are typed. Clear one.")
        return prices
    words = ", ".join(f"{name} {rounded(value)}" for name, value in taken.items())
    results.notes.append(f"From the library, for {technology.name}: {words}. Source: {technology.source}.")
    if taken.keys() & set(_PRICES):
        results.warnings += currency_warnings([technology.name], prices.currency)
    return replace(prices, **taken)  # type: ignore[arg-type]
