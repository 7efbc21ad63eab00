"""Numbers as a reader wants them: GW and billions on the sheet, kW and plain currency in the results' keys."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from storage_xl.results import Column, Figure, Results, priced, rounded
from storage_xl.studies.large_units import money_scale, power_scale

Quantity = Literal["power", "energy", "money"]


@dataclass(frozen=True)
class Field:
    """A column in kW, kWh or plain currency, if it has a `quantity`. Its label gains the unit."""

    label: str
    values: Any
    quantity: Quantity | None = None
    format: str | None = None


class Shown:
    """Writes to Results in units chosen from the size of the load and of the cost."""

    def __init__(self, results: Results, currency: str, yearly: bool, mean_kw: float, cost: float) -> None:
        self.results, self.currency, self.yearly = results, currency, yearly
        self._a_year = " a year" if yearly else ""
        factor, prefix = power_scale(mean_kw)
        self._money = money_scale(cost)
        self._plain = {"power": "kW", "energy": "kWh", "money": currency + self._a_year}
        self._units = {
            "power": (factor, f"{prefix}W"),
            "energy": (factor, f"{prefix}Wh"),
            "money": (self._money[0], currency + self._money[1] + self._a_year),
        }

    def unit(self, quantity: Quantity) -> str:
        return self._units[quantity][1]

    def scaled(self, value: float, quantity: Quantity) -> float:
        return float(value) / self._units[quantity][0]

    def words(self, value: float, quantity: Quantity) -> str:
        if quantity == "money":
            return priced(rounded(self.scaled(value, quantity), 4) + self._money[1], self.currency) + self._a_year
        return f"{rounded(self.scaled(value, quantity))} {self.unit(quantity)}"

    def price(self, value: float, digits: int = 3) -> str:
        return priced(rounded(value, digits), self.currency)

    def figure(self, key: str, value: float, quantity: Quantity, label: str, remark: str = "") -> Figure:
        self.results.record(key, float(value))
        return Figure(label, self.scaled(value, quantity), self.unit(quantity), remark=remark)

    def table(self, key: str, fields: Mapping[str, Field]) -> None:
        """Keep a table in plain units."""
        columns = {
            name: Column(f.label + (f", {self._plain[f.quantity]}" if f.quantity else ""), f.values, f.format)
            for name, f in fields.items()
        }
        self.results.add_table(key, columns)

    def view(self, key: str, fields: Mapping[str, Field], names: Sequence[str] = (), *, with_units: bool = True) -> str:
        """Keep a table, or its columns `names`, in the sheet's units under a private key, and return that."""
        columns = {}
        for name in names or fields:
            field = fields[name]
            label, values = field.label, field.values
            if field.quantity is not None:
                label += f", {self.unit(field.quantity)}" if with_units else ""
                if isinstance(values, np.ndarray):
                    values = values / self._units[field.quantity][0]
                else:
                    values = [None if v is None else self.scaled(v, field.quantity) for v in values]
            columns[name] = Column(label, values, field.format)
        return self.results.add_table(f"_{key}", columns)
