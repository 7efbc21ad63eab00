"""A meter's export and an exchange's prices, on the calendar of the load."""

from dataclasses import replace

import numpy as np
import pandas as pd

from storage_xl.core.grid.controller import Metered
from storage_xl.core.units import HOURS_PER_YEAR, Floats
from storage_xl.declare import Data
from storage_xl.errors import InputError
from storage_xl.results import rounded
from storage_xl.series import Aligned, Facts, Log
from storage_xl.studies.offgrid.components.grid import Connection

_WORTH_A_NOTE = 0.005  # of the export
_TWO_CLOCKS = pd.Timedelta(hours=15)  # the most by which they differ


def grid_series(connection: Connection | None, load: Data) -> list[Data]:
    """Those that must be lined up with the load. An export with the import's own times follows it instead."""
    if connection is None:
        return []
    export, spot = connection.meter.export, connection.tariff.spot.price
    if export is not None and (load.is_example or load.name != "load_kw"):
        raise InputError(
            "There is a meter's export, but not its import. Put the import on the Load sheet, or clear this.",
            export.name,
        )
    given = [connection.outages.record, None if export is None or _has_times_of(export, load) else export]
    return [each for each in (*given, spot and _within_dates_of(spot, load)) if each is not None]


def _has_times_of(export: Data, load: Data) -> bool:
    return bool(export.values.index.equals(load.values.index))


def _within_dates_of(spot: Data, load: Data) -> Data:
    """Years of prices around a dated load are no weather years: only its own dates count."""
    if not all(_is_dated(each.values) for each in (spot, load)):
        return spot
    priced, used = (each.values.index.tz_localize(None) for each in (spot, load))
    if priced[0] > used[0] + _TWO_CLOCKS or priced[-1] < used[-1] - _TWO_CLOCKS or used[-1] - used[0] < 2 * _TWO_CLOCKS:
        return spot
    return replace(spot, values=spot.values[(priced >= used[0] - _TWO_CLOCKS) & (priced <= used[-1] + _TWO_CLOCKS)])


def _is_dated(values: pd.Series) -> bool:
    return isinstance(values.index, pd.DatetimeIndex) and Facts.of(values).dated


def metered(export: Data, load: Data, aligned: Aligned, load_kw: Floats, log: Log) -> Metered:
    """`load_kw` is the import with whatever the other inputs add to it."""
    export_kw = aligned.like(load.name, export.values) if _has_times_of(export, load) else aligned.values[export.name]
    both_ways_kw = np.minimum(np.minimum(aligned.values[load.name], load_kw), export_kw)
    bought, sold, both_ways = (HOURS_PER_YEAR * each.mean() for each in (load_kw, export_kw, both_ways_kw))
    read = HOURS_PER_YEAR * aligned.values[load.name].mean()
    if not np.isclose(bought, read, rtol=_WORTH_A_NOTE):
        log.warnings.append(
            f"The meter shows {rounded(read)} kWh a year as bought, but Appliances, load_scale or other inputs "
            f"make that {rounded(bought)}. Today's bill includes the change. Clear them if the meter has it all."
        )
    log.notes.append(
        f"The load is a meter's import, {rounded(read)} kWh a year, beside an export of {rounded(sold)} kWh. What "
        "you own is already in both, so “load” and “PV” on these sheets leave out the PV that is used as it is made."
    )
    if both_ways > _WORTH_A_NOTE * sold:
        log.notes.append(
            f"The meter shows {rounded(both_ways)} kWh a year as both bought and sold within one time step. They stay "
            "on the bill. A battery would catch some of them, so its saving is a little understated."
        )
    return Metered(export_kw.copy(), both_ways_kw)
