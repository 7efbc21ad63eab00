"""A connection to a grid: its limits, its tariff and its outages."""

from dataclasses import dataclass

import numpy as np

from storage_xl.declare import (
    Choice,
    Data,
    DataSheet,
    Flag,
    Inputs,
    Need,
    Number,
    Series,
    Usual,
    declared,
    fraction,
    table_of,
    when_chosen,
    when_given,
)
from storage_xl.errors import InputError
from storage_xl.series import Facts
from storage_xl.studies.offgrid.components.equipment import BATTERY, SEARCHING, Equipment
from storage_xl.studies.offgrid.components.meter import EXPORTS, MeterReadings
from storage_xl.studies.offgrid.components.schedule import Window, window_hours
from storage_xl.studies.offgrid.components.spot import SpotPrices

_OUTAGE_INPUTS = ("grid_available", "grid_schedule", "grid_outages_per_year")
# The break-even distance prices a grid even where the plant has none.
_PRICED = Need(
    lambda inputs: inputs.has("grid_import_kw") or inputs.has("grid_line_price_per_km"),
    "give grid_import_kw, the most that can be bought: with none there is no grid",
    ("grid_import_kw", "grid_line_price_per_km"),
)
_RANDOM = when_given("grid_outages_per_year")
_NO_OPEN_BLOCK = Need(
    lambda inputs: all(block["up_to_kwh"] is not None for block in inputs["tariff_blocks"]),
    "clear the last row of tariff_blocks, which takes its place",
)
_AVAILABLE = Series(
    "grid_available", "Grid available", "plain", "0 or 1", "1 where the grid is on, 0 where it is off.", maximum=1
)
GRID_SHEET = DataSheet(
    "GridAvailable",
    "Optional, with a grid. A record of its outages under the heading grid_available: 1 for each step in which it is "
    "on, and 0 where it is off. Give a year, or 24 values for a typical day.",
    (_AVAILABLE,),
)


def has_outages(inputs: Inputs) -> bool:
    return inputs.has("grid_import_kw") and any(map(inputs.has, _OUTAGE_INPUTS))


@dataclass(frozen=True)
class PriceRow:
    price: float | None = declared(
        Number("price", "Price", help="To buy.", unit="per kWh", blank="unchanged", minimum=None)
    )
    export_price: float | None = declared(
        Number("export_price", "Export price", help="To sell.", unit="per kWh", blank="unchanged", minimum=None)
    )
    window: Window = declared(Window)


@dataclass(frozen=True)
class Block:
    up_to_kwh: float | None = declared(
        Number("up_to_kwh", "Up to", help="Bought in a month.", unit="kWh", blank="the rest", positive=True)
    )
    price: float = declared(Number("price", "Price", help="Of the kWh in this block.", unit="per kWh"))


@dataclass(frozen=True)
class DemandCharge:
    price_per_kw: float = declared(
        Number("price_per_kw", "Price", help="On the highest purchase.", unit="per kW a month")
    )
    window: Window = declared(Window)


@dataclass(frozen=True)
class GridTariff:
    price: float = declared(
        Number(
            "grid_price", "Grid price", 0, "With taxes. Tariff holds those of other hours.", "per kWh", minimum=None
        ),
        _NO_OPEN_BLOCK,
    )
    export_price: float = declared(
        Number(
            "grid_export_price",
            "Export price",
            0,
            "Paid for what is sold: the feed-in tariff.",
            "per kWh",
            minimum=None,
        ),
        EXPORTS,
        when_chosen("grid_metering", "net_billing"),
    )
    fixed_per_month: float = declared(
        Number("grid_fixed_per_month", "Fixed charge", 0, "Whatever is bought.", "a month")
    )
    metering: str = declared(
        Choice(
            "grid_metering",
            "Metering",
            "net_billing",
            "Net billing pays the export price. Net metering takes each kWh sold off those bought at its price.",
            options=("net_billing", "net_metering"),
        ),
        EXPORTS,
    )
    year_end_price: float = declared(
        Number("grid_year_end_price", "Price of spare kWh", 0, "Paid for those still unused in December.", "per kWh"),
        EXPORTS,
        when_chosen("grid_metering", "net_metering"),
    )
    times_of_use: tuple[PriceRow, ...] = declared(
        table_of(
            PriceRow,
            "tariff",
            "Time-of-use tariff",
            "Tariff",
            "Optional, with a grid. The times at which prices differ from those on Inputs. A later row wins. From 22 "
            "to 6 runs overnight.",
        )
    )
    blocks: tuple[Block, ...] = declared(
        table_of(
            Block,
            "tariff_blocks",
            "Tariff blocks",
            "TariffBlocks",
            "Optional, with a grid. Prices that change with the kWh bought in a month, lowest block first. Leave the "
            "last limit blank. They take the place of the grid price on Inputs.",
        )
    )
    demand_charges: tuple[DemandCharge, ...] = declared(
        table_of(
            DemandCharge,
            "demand_charges",
            "Demand charges",
            "DemandCharges",
            "Optional, with a grid. Each row is charged on the month's highest purchase within its times. Rows that "
            "overlap add up.",
        )
    )
    spot: SpotPrices = declared(SpotPrices)

    @property
    def is_net_metered(self) -> bool:
        return self.metering == "net_metering"

    @property
    def highest_prices(self) -> dict[str, float]:
        """Per kWh bought, by the name of the input."""
        return {
            "grid_price": self.price,
            "tariff": max((row.price or 0.0 for row in self.times_of_use), default=0.0),
            "tariff_blocks": max((block.price for block in self.blocks), default=0.0),
            "spot_price": 0.0 if self.spot.price is None else float(self.spot.price.values.abs().mean()),
        }

    def check(self) -> None:
        if self.is_net_metered and self.spot.price is not None:
            raise InputError(
                "Net metering nets the kWh of each price, and spot prices change all the time. Choose net billing, "
                "with spot_sell_factor for what is sold; or clear spot_price.",
                "grid_metering",
            )
        for row, prices in enumerate(self.times_of_use):
            if prices.price is None and prices.export_price is None:
                raise InputError.in_table("tariff", row, "price", "This row has no price. Give one, or clear the row.")
        for row, (lower, block) in enumerate(zip(self.blocks, self.blocks[1:], strict=False), 1):
            if lower.up_to_kwh is None:
                message = "This block takes all the rest, so it overlaps the next. Give its limit, or move it last."
                raise InputError.in_table("tariff_blocks", row - 1, "up_to_kwh", message)
            if block.up_to_kwh is not None and block.up_to_kwh <= lower.up_to_kwh:
                message = (
                    f"This block ends at {block.up_to_kwh:g} kWh, so it overlaps the one before, which ends at "
                    f"{lower.up_to_kwh:g}. Give the month's total at which each block ends, lowest first."
                )
                raise InputError.in_table("tariff_blocks", row, "up_to_kwh", message)
        if self.blocks and self.blocks[-1].up_to_kwh is not None and not self.price:
            message = (
                f"Nothing prices the kWh above {self.blocks[-1].up_to_kwh:g} a month. Clear this limit, or add a row "
                "with a blank one for the rest."
            )
            raise InputError.in_table("tariff_blocks", len(self.blocks) - 1, "up_to_kwh", message)


@dataclass(frozen=True)
class Outages:
    """The grid is off where any of the record, the schedule and the random outages says so."""

    record: Data | None = declared(_AVAILABLE)
    schedule: tuple[Window, ...] = declared(
        table_of(
            Window,
            "grid_schedule",
            "Load-shedding schedule",
            "GridSchedule",
            "Optional, with a grid. The published times at which it is off. The battery is charged in time for them. "
            "From 22 to 6 runs overnight.",
        )
    )
    per_year: float = declared(
        Number(
            "grid_outages_per_year",
            "Random outages",
            0,
            "Unannounced ones. Load shedding goes on GridSchedule, and a measured record on GridAvailable.",
            "a year",
        )
    )
    hours: float = declared(
        Number(
            "grid_outage_hours",
            "Length of each",
            0,
            "All last this long, so give the longest that the plant should ride through.",
            "hours",
            usual=Usual(high=336, slip_above="Give the length of one outage, not the year's total."),
        ),
        _RANDOM,
    )
    seed: int = declared(
        Number("grid_seed", "Seed of their times", 1, "Another number gives other times.", whole=True, maximum=1e9),
        _RANDOM,
    )
    critical_share: float = declared(
        fraction(
            "critical_load_share",
            "Critical share of the load",
            1,
            "What must be served while the grid is off. The rest is switched off.",
        )
    )

    def check(self) -> None:
        if self.per_year and not self.hours:
            raise InputError(
                f"There are {self.per_year:g} outages a year, but they have no length. Enter how long each lasts, or "
                "set grid_outages_per_year to 0.",
                "grid_outage_hours",
            )
        if self.record is not None:
            values = self.record.values.to_numpy()
            for position in np.flatnonzero((values != 0) & (values != 1))[:1]:
                origin = Facts.of(self.record.values).origin
                sheet, cell = origin.locate(int(position)) if origin is not None else (None, None)
                message = (
                    f"Value {position + 1:,} is {values[position]:g}. Give 1 where the grid is on, and 0 elsewhere."
                )
                raise InputError(message, self.record.name, sheet, sheet and cell)


@dataclass(frozen=True)
class Connection:
    """All that decides what the grid offers in each step."""

    import_kw: float = declared(
        Number("grid_import_kw", "Import limit", 0, "The most that can be bought at once. 0: there is no grid.", "kW")
    )
    export_kw: float = declared(
        Number("grid_export_kw", "Export limit", 0, "The most that may be sold at once. 0: nothing is sold.", "kW")
    )
    tariff: GridTariff = declared(GridTariff)
    outages: Outages = declared(Outages)
    meter: MeterReadings = declared(MeterReadings)

    @property
    def windows(self) -> list[Window]:
        """Of the tariff and the schedule."""
        prices, charges = self.tariff.times_of_use, self.tariff.demand_charges
        return [*(row.window for row in prices), *(row.window for row in charges), *self.outages.schedule]

    @property
    def needs_a_year(self) -> bool:
        """Bills go by the month, unless the grid is never on."""
        schedule, record = self.outages.schedule, self.outages.record
        if any(row.is_every_day and window_hours(row.from_hour, row.to_hour) == 24 for row in schedule):
            return False
        return record is None or bool(record.values.any())


@dataclass(frozen=True)
class Grid:
    connection: Connection = declared(Connection, _PRICED)
    backup_soc: float | None = declared(
        fraction(
            "backup_soc",
            "State of charge kept for backup",
            None,
            "While the grid is on, the battery stays above this, and is restored to it from the grid.",
            blank="chosen by the search",
        ),
        _PRICED,
        BATTERY.allowed,
    )
    battery_may_export: bool = declared(
        Flag("battery_may_export", "Battery may sell", False, "Yes: it also discharges to the grid when that pays."),
        _PRICED,
        BATTERY.allowed,
        EXPORTS,
        when_chosen("grid_metering", "net_billing"),
    )
    connection_cost: float = declared(
        Number("grid_connection_cost", "Connection cost", 0, "Fee, meter and transformer. 0 if you have it.", "once"),
        _PRICED,
    )
    line_price_per_km: float = declared(
        Number(
            "grid_line_price_per_km",
            "Price of extending the line",
            0,
            "Gives the break-even distance: how near the grid must be for connecting to cost less.",
            "per km",
        ),
        SEARCHING,
    )
    line_om_per_km: float = declared(
        Number("grid_line_om_per_km", "O&M of that line", 0, "Paid each year.", "per km a year"),
        when_given("grid_line_price_per_km"),
    )

    @property
    def is_connected(self) -> bool:
        return self.connection.import_kw > 0

    @property
    def is_metered(self) -> bool:
        """Whether the load is a meter's import, so that the owned sources are already in it."""
        return self.is_connected and self.connection.meter.export is not None

    def metered_size(self, source: Equipment) -> float:
        """How much of a source is already in the meter's readings."""
        return source.owned_size if self.is_metered else 0.0

    def check_owned(self, battery: Equipment) -> None:
        if self.is_metered and battery.owned_size:
            raise InputError(
                "What this battery does is already in the meter's import and export, so it would count twice. Set "
                "this to 0, to see what a further battery would add; or give the whole load with no export.",
                "battery_owned_size",
            )

    @property
    def first_cost(self) -> float:
        return self.connection_cost if self.is_connected else 0.0

    def check(self) -> None:
        if self.is_connected or self.line_price_per_km:
            self.connection.tariff.check()
            self.connection.outages.check()
