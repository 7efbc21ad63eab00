"""Snow and the ground's albedo. Few studies use them, so a fault in these columns never stops a reading."""

import re

import numpy as np
import pandas as pd

from storage_xl.series.clock.readings import Timed
from storage_xl.series.data_file import DataFile
from storage_xl.series.phrases import fold
from storage_xl.series.tables.naming import named_with_unit
from storage_xl.series.tables.table import NUMBER, Column
from storage_xl.series.tables.units import without_unit

# By pvlib's name: the words of a heading. Depth is in cm, and snowfall in cm in each step.
SNOW_AND_ALBEDO = {
    "snow_depth": r"snow( ?depth)?|depth of snow|snodp|sde|schneehohe|snow on (the )?ground",
    "snowfall": r"snow ?fall|new snow|neuschnee",
    "albedo": r"((surface|ground) )?albedo|alb|allsky srf alb",
}
_CM = {"mm": 0.1, "cm": 1.0, "m": 100.0, "meters": 100.0, "in": 2.54, "inch": 2.54, "inches": 2.54, "ft": 30.48}
_DEEPEST_CM = 990  # 999 stands for no value
_COULD_BE_METRES = 3


def snow_and_albedo(file: DataFile, timed: Timed) -> dict[str, tuple[Column, np.ndarray]]:
    """Each that the file gives, with its column, for the steps of `timed`."""
    found = {}
    rows = timed.cells[:, 0]
    for role in SNOW_AND_ALBEDO:
        column, unit = _column(file, role)
        if column is None:
            continue
        values = column.known(file.table.numbers(column, forgiving=True))
        factor = (0.01 if "%" in column.name + unit else 1.0) if role == "albedo" else _CM.get(unit)
        if factor is None and column.name == role:
            factor = 1.0
        if factor is None:
            factor = _without_unit(file, role, column, values)
        values = _fallen(values, rows) if role == "snowfall" else values[rows]
        if factor and (clean := cleaned(role, values * factor)) is not None:
            found[role] = column, clean
    return found


def _column(file: DataFile, role: str) -> tuple[Column | None, str]:
    """The column that is asked for or headed so, and its unit as it is written."""
    unit = None
    if role in file.request.weather_headings:
        column, unit = named_with_unit(file.table, file.request.weather_headings[role])
    else:
        pattern = rf"({SNOW_AND_ALBEDO[role]})( ({'|'.join(_CM)}))?"
        columns = [c for c in file.table.columns if c.kind == NUMBER and re.fullmatch(pattern, without_unit(c.name))]
        if not columns:
            return None, ""
        column = columns[0]
    name = fold(column.name)
    stated = re.search(rf"[(\[_ ]({'|'.join(_CM)})[)\]]?$", name) or re.search(
        rf"(?m)^\W*{re.escape(name)}\b.*[(\[]({'|'.join(_CM)})[)\]]\W*$", file.export.text
    )
    return column, fold(unit or (stated[1] if stated else column.unit_text or file.provider.snow_unit))


def _without_unit(file: DataFile, role: str, column: Column, values: np.ndarray) -> float | None:
    mend = f'{file.request.hint("columns")}, as in "{role}={column.name} (cm)"'
    if role == "snowfall" or 0 < np.fmax.reduce(values, initial=0.0) <= _COULD_BE_METRES:
        file.log.notes.append(f'"{column.name}" states no unit, and is left out. To use it, {mend}.')
        return None
    file.log.warnings.append(f'"{column.name}" states no unit, and is taken as cm. To say which, {mend}.')
    return 1.0


def _fallen(values: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """The sum for each step, where `rows` is the row in which each step begins. No row counts twice."""
    distinct, first = np.unique(rows, return_index=True)
    fallen = np.zeros(len(rows))
    fallen[first] = np.add.reduceat(np.nan_to_num(values[: distinct[-1] + 1]), distinct)
    return values[rows] if np.isnan(values).all() else fallen


def cleaned(role: str, values: np.ndarray) -> np.ndarray | None:
    """With each gap filled, or None if too little is known. Stations measure the snow once a day."""
    is_known = (values > 0) & (values <= 1) if role == "albedo" else (values >= 0) & (values < _DEEPEST_CM)
    if is_known.mean() < (0.25 if role == "albedo" else 0.01):
        return None
    known = pd.Series(np.where(is_known, values, np.nan))
    return (known.fillna(0.0) if role == "snowfall" else known.ffill().bfill()).to_numpy()
