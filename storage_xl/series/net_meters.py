"""A meter beside PV shows import and export, not the load: as two series of one file, or as one with a sign."""

from dataclasses import replace

import numpy as np
import pandas as pd

from storage_xl.series.choosing import export_columns
from storage_xl.series.clock.track import has_times
from storage_xl.series.data_file import DataFile
from storage_xl.series.facts import ExportBeside, Facts
from storage_xl.series.overview import Overview
from storage_xl.series.source import column_letters
from storage_xl.series.tables.energy_words import could_be_export, says
from storage_xl.series.tables.long_tables import export_rows
from storage_xl.series.tables.table import Column

_LEAST_SHARE = 0.01  # of the steps, and of the energy: less is a meter's noise or a slip


def export_beside(file: DataFile, read: list[Column]) -> ExportBeside | None:
    """Where the file keeps the export that goes with the load in the columns `read`."""
    name = " + ".join(column.name for column in read)
    if says(name, "export", "output"):
        return None
    found = [column for column in export_columns(file) if not file.is_empty(column)]
    found = [column for column in found if column.unit == read[0].unit] or found
    if len(found) == 1 or (found and all(says(column.name, "part") for column in found)):
        letters = "+".join(column_letters(column.number + 1) for column in found)
        is_import = says(name, "import") or not says(name, "load")
        return ExportBeside(" + ".join(column.name for column in found), is_import, column=letters)
    if file.stamps is None:
        return None
    if in_rows := export_rows(file.table, file.selection, file.request):
        return in_rows
    alike = [c for c in file.measured if c.unit == read[0].unit and c not in read and not file.is_empty(c)]
    alike = [column for column in alike if could_be_export(column.name, name)]
    if len(alike) == 1:
        return ExportBeside(alike[0].name, False, column_letters(alike[0].number + 1), is_named=False)
    return None


def as_meter_export(load: pd.Series, export: pd.Series, beside: ExportBeside) -> pd.Series | None:
    """The export on the load's steps; or None if there is none, or the load is the whole load and no import."""
    is_import = beside.is_import and beside.is_named
    if not beside.is_named and not _rests_at_night(export):
        return None
    if export.index.freq == load.index.freq and export.index.tz == load.index.tz:
        facts = Facts.of(export)  # its other notes repeat the load's
        export = export.reindex(load.index, fill_value=0.0)
        replace(facts, origin=None, notes=facts.notes[:1]).put_on(export)
        sold, bought = export.to_numpy(), load.to_numpy()
        # Utilities call the import consumption too. Unlike a load, it all but stops while export is high.
        if not is_import and sold.any():
            high, low = sold >= np.quantile(sold[sold > 0], 0.75), sold <= np.quantile(sold, 0.25)
            is_import = bool(np.median(bought[high]) < 0.3 * np.median(bought[low]))
    return export if is_import and export.any() else None


def _rests_at_night(power: pd.Series) -> bool:
    day = np.array(Overview.of(power, "kW").average_day)
    return len(day) > 0 and (day < 0.01 * day.max()).sum() >= 6


def is_net_flow(power: pd.Series) -> bool:
    values = power.to_numpy()
    steps = min((values < 0).sum(), (values > 0).sum())
    energies = -values[values < 0].sum(), values[values > 0].sum()
    return bool(steps > max(_LEAST_SHARE * len(values), 1) and min(energies) > _LEAST_SHARE * max(energies))


def split_net_flow(power: pd.Series) -> tuple[pd.Series, pd.Series, str]:
    """Import, export, and the words for which sign was which. A site with PV buys at night."""
    facts, values = Facts.of(power), power.to_numpy()
    is_reversed = False
    if has_times(power) and (facts.utc_offset_hours != 0 or facts.local_offset_hours is not None):
        hour = (power.index.hour + (facts.local_offset_hours or 0) * (facts.utc_offset_hours == 0)) % 24
        night, noon = values[hour < 4], values[(hour >= 10) & (hour < 15)]
        is_reversed = len(night) > 0 < len(noon) and np.median(night) < 0 < np.max(noon)
    bought, sold = (pd.Series(np.maximum(sign * values, 0.0) + 0.0, power.index) for sign in (1, -1))
    bought, sold = (sold, bought) if is_reversed else (bought, sold)
    facts.put_on(bought)
    replace(facts, notes=[], warnings=[]).put_on(sold)
    signs = "above 0 as the export, since nights are below 0" if is_reversed else "below 0 as the export"
    return bought.rename(power.name), sold, signs
