"""The grid at a site: its prices and outages in each step of the calendar."""

from dataclasses import dataclass, replace

import numpy as np

from storage_xl.core.grid.bills import Flags, Tariff
from storage_xl.core.grid.controller import Metered, Supply
from storage_xl.core.grid.outages import random_availability
from storage_xl.core.grid.step import Line
from storage_xl.core.grid.timer import Clock
from storage_xl.core.units import Floats
from storage_xl.declare import Data
from storage_xl.errors import InputError
from storage_xl.results import rounded
from storage_xl.series import Aligned, Log
from storage_xl.studies.offgrid.components.grid import Connection, GridTariff, Outages
from storage_xl.studies.offgrid.components.schedule import Calendar, covered_steps, kinds_of_day
from storage_xl.studies.offgrid.components.spot import SpotPrices
from storage_xl.studies.offgrid.site.meter import metered

_SATURDAY = 5


@dataclass(frozen=True, eq=False)
class SiteGrid:
    """`whole_load_kw` includes what is switched off in an outage."""

    supply: Supply
    whole_load_kw: Floats
    critical_share: float

    @property
    def metered(self) -> Metered | None:
        return self.supply.metered

    @property
    def required_load_kw(self) -> Floats:
        return np.where(self.supply.available, self.whole_load_kw, self.critical_share * self.whole_load_kw)

    def peak_left_kw(self, peak_kw: float) -> float:
        """What battery and generator must be able to give of a peak that may come at any time."""
        available = self.supply.available
        beyond_line_kw = max(peak_kw - self.supply.line.import_kw, 0.0) if available.any() else 0.0
        return max(beyond_line_kw, 0.0 if available.all() else self.critical_share * peak_kw)


def site_grid(
    connection: Connection, load: Data, aligned: Aligned, load_kw: Floats, calendar: Calendar, log: Log
) -> SiteGrid:
    """`aligned` holds the load as it was given and the `grid_series`. `load_kw` is the whole load."""
    outages, export, spot = connection.outages, connection.meter.export, connection.tariff.spot
    recorded = None if outages.record is None else aligned.values[outages.record.name]
    meter = None if export is None else metered(export, load, aligned, load_kw, log)
    scheduled_off = np.zeros(len(load_kw), bool)
    for steps in covered_steps("grid_schedule", outages.schedule, calendar):
        scheduled_off |= steps
    available = ~scheduled_off & _by_record(recorded, log) & _at_random(outages, calendar, log)
    tariff = _tariff(connection.tariff, calendar, mean_month_kwh=730 * float(load_kw.mean()))
    if spot.price is not None:
        tariff = _with_spot_prices(tariff, spot, aligned.values[spot.price.name])
    if available.any() and not (tariff.price.any() or tariff.block_prices.any()):
        log.warnings.append("Energy from the grid is free in this run. Enter its price in grid_price.")
    if tariff.in_blocks.any() and not tariff.in_blocks.all():
        log.notes.append("The blocks price the hours that no row of the tariff does, by the month's whole purchases.")
    elif connection.tariff.blocks and not tariff.in_blocks.any():
        log.warnings.append("tariff_blocks had no effect on this run, as the rows of tariff price every hour.")
    clock = _clock(connection, calendar.wall)
    line = Line(float(connection.import_kw), _export_limit_kw(connection, meter, log))
    return SiteGrid(Supply(clock, tariff, line, available, scheduled_off, meter), load_kw, outages.critical_share)


def _clock(connection: Connection, wall: Calendar) -> Clock:
    kind_of_weekday, names = kinds_of_day(connection.windows)
    return Clock(
        wall.month - 1, kind_of_weekday[wall.weekday], wall.hour, wall.weekday >= _SATURDAY, wall.step_hours, names
    )


def _export_limit_kw(connection: Connection, meter: Metered | None, log: Log) -> float:
    """What a meter has shown can be sold."""
    shown_kw = 0.0 if meter is None else float(meter.export_kw.max())
    if shown_kw > connection.export_kw:
        told = log.warnings if connection.export_kw else log.notes
        told.append(
            f"The export limit is taken as {rounded(shown_kw)} kW, the most that the meter shows, as grid_export_kw is "
            f"{connection.export_kw:g}."
        )
    return max(float(connection.export_kw), shown_kw)


def _with_spot_prices(tariff: Tariff, spot: SpotPrices, price: Floats) -> Tariff:
    return replace(
        tariff,
        price=tariff.price + spot.buy_factor * price,
        export_price=tariff.export_price + spot.sell_factor * price,
        spot_part=np.outer([spot.buy_factor, spot.sell_factor], price),
    )


def _by_record(recorded: Floats | None, log: Log) -> Flags | bool:
    if recorded is None:
        return True
    available = recorded > 1 - 1e-9
    if (recorded[~available] > 1e-9).any():
        log.warnings.append(
            "Some outages in grid_available fill only part of a time step, and are taken to last all of it. Shorten "
            "step_hours to count them exactly."
        )
    return available


def _at_random(outages: Outages, calendar: Calendar, log: Log) -> Flags | bool:
    if not outages.per_year:
        return True
    try:
        available = random_availability(
            len(calendar.index), calendar.step_hours, outages.per_year, outages.hours, outages.seed
        )
    except ValueError:
        raise InputError(
            f"{outages.per_year:g} outages of {outages.hours:g} hours do not fit in a year with a time step between "
            "them. Give the length of one outage, not their total, or lower grid_outages_per_year.",
            "grid_outage_hours",
        ) from None
    if outages.hours < calendar.step_hours:
        log.warnings.append(
            f"Outages of {outages.hours:g} hours are shorter than a time step, and are taken to last a whole one. "
            "Shorten step_hours to count them exactly."
        )
    if outages.per_year * calendar.days < 365 / 2:
        log.notes.append("The data is too short to expect an outage, but one is put in it.")
    return available


def _tariff(given: GridTariff, calendar: Calendar, mean_month_kwh: float) -> Tariff:
    steps = len(calendar.index)
    blocks = [(block.up_to_kwh or np.inf, block.price) for block in given.blocks]
    if not blocks or blocks[-1][0] < np.inf:
        blocks.append((np.inf, given.price))
    block_ends_kwh, block_prices = np.array(blocks, float).T.copy()
    price = np.full(steps, block_prices[np.searchsorted(block_ends_kwh, mean_month_kwh)])
    export_price, in_blocks = np.full(steps, float(given.export_price)), np.full(steps, bool(given.blocks))
    windows = covered_steps("tariff", [row.window for row in given.times_of_use], calendar)
    for row, covered in zip(given.times_of_use, windows, strict=True):
        if row.price is not None:
            price[covered], in_blocks[covered] = row.price, False
        if row.export_price is not None:
            export_price[covered] = row.export_price
    demand_windows = covered_steps("demand_charges", [row.window for row in given.demand_charges], calendar)
    return Tariff(
        price,
        export_price,
        in_blocks,
        block_ends_kwh,
        block_prices,
        np.array(demand_windows, bool).reshape(-1, steps),
        np.array([row.price_per_kw for row in given.demand_charges], float),
        given.fixed_per_month,
        given.is_net_metered,
        given.year_end_price,
    )
