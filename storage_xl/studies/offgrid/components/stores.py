"""Stores beside the battery: hydrogen, flow batteries, pumped hydro, or a second battery."""

from dataclasses import dataclass
from typing import Any

from storage_xl.declare import Choice, Number, Usual, declared, fraction, table_of, when_given
from storage_xl.studies.offgrid.components.equipment import BATTERY
from storage_xl.studies.offgrid.components.other_sources import NAME, OWNED
from storage_xl.studies.technologies import TECHNOLOGIES, technology_key

_SEARCHED = "chosen by the search"
_LIKE_THE_BATTERY = "the technology's, or else as on Inputs"
_OR_NONE = "the technology's, or else 0"
_USUAL_EFFICIENCY = Usual(low=0.25, slip_below="Enter the share that is kept, not the share that is lost.")


@dataclass(frozen=True)
class _Technology(Choice):
    """It also takes the library's other words for its rows, such as Hydrogen."""

    def _convert(self, value: Any) -> str:
        try:
            return technology_key(str(value))
        except ValueError:
            return super()._convert(value)


def _size(name: str, label: str, help: str, unit: str) -> Number:
    return Number(name, label, help=help, unit=unit, blank=_SEARCHED)


def _efficiency(name: str, label: str, help: str) -> Number:
    return fraction(name, label, None, help, blank=_LIKE_THE_BATTERY, minimum=0.01, usual=_USUAL_EFFICIENCY)


@dataclass(frozen=True)
class StoreRow:
    name: str = declared(NAME)
    technology: str | None = declared(
        _Technology(
            "technology",
            "Technology",
            help="It fills the blanks with the library's figures, which are for large plants and in euros.",
            blank="your own figures",
            options=tuple(TECHNOLOGIES),
            is_open=True,
        )
    )
    kwh: float | None = declared(_size("kwh", "Size", "The energy that it holds.", "kWh"))
    charge_kw: float | None = declared(_size("charge_kw", "Charging power", "The most that it takes.", "kW"))
    discharge_kw: float | None = declared(_size("discharge_kw", "Discharging power", "The most that it gives.", "kW"))
    max_kwh: float | None = declared(
        Number("max_kwh", "At most", help="The largest size that may be chosen.", unit="kWh", blank="no limit")
    )
    price: float | None = declared(
        Number("price", "Price", help="Of the tank, reservoir or cells.", unit="per kWh held", blank=_LIKE_THE_BATTERY)
    )
    charge_price: float | None = declared(
        Number("charge_price", "Price to charge", help="Of an electrolyser or pump.", unit="per kW", blank=_OR_NONE)
    )
    discharge_price: float | None = declared(
        Number(
            "discharge_price",
            "Price to discharge",
            help="Of a fuel cell, turbine or inverter.",
            unit="per kW",
            blank=_LIKE_THE_BATTERY,
        )
    )
    om_share: float | None = declared(
        fraction(
            "om_share", "O&M", None, "Of its capital.", unit="fraction a year", blank=_OR_NONE, usual=Usual(high=0.15)
        )
    )
    life_years: float | None = declared(
        Number(
            "life_years",
            "Life",
            help="It is replaced after this.",
            unit="years",
            blank=_LIKE_THE_BATTERY,
            minimum=0.01,
            usual=Usual(1, 100, "", "Enter years, not hours or cycles."),
        )
    )
    charge_efficiency: float | None = declared(
        _efficiency("charge_efficiency", "Charge efficiency", "kWh held per kWh taken.")
    )
    discharge_efficiency: float | None = declared(
        _efficiency("discharge_efficiency", "Discharge efficiency", "kWh given per kWh held.")
    )
    min_load: float | None = declared(
        fraction("min_load", "Minimum load", None, "Of each of its two ratings.", blank=_OR_NONE)
    )
    self_discharge: float | None = declared(
        fraction(
            "self_discharge",
            "Self-discharge",
            None,
            "Of what it holds.",
            unit="fraction a day",
            blank=_OR_NONE,
            maximum=0.99,
            usual=Usual(high=0.025, slip_above="Is it a month's loss? For 3% a month, enter 0.001."),
        )
    )
    initial_soc: float | None = declared(
        fraction(
            "initial_soc", "Initial SOC", None, "Energy that it starts with is free.", blank="it ends as it starts"
        )
    )
    owned: bool | None = declared(OWNED)


@dataclass(frozen=True)
class Storage:
    stores: tuple[StoreRow, ...] = declared(
        table_of(
            StoreRow,
            "stores",
            "More stores",
            "Stores",
            "Optional. Stores beside the battery, such as hydrogen. Give a name and a technology, and the search "
            "chooses its energy and its two powers. They are used after the battery, in the order of their rows.",
        )
    )
    dispatch: str = declared(
        Choice(
            "store_dispatch",
            "How the stores are run",
            "best",
            "Battery first: they do only what the battery cannot. Best: they start earlier, at states of charge of the "
            "battery that the search chooses.",
            options=("best", "battery_first"),
        ),
        when_given("stores"),
        BATTERY.allowed,
    )
