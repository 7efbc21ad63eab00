"""A series in a few figures and a picture of its average day, by which a person knows their own data."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from storage_xl.series.clock.track import has_times
from storage_xl.series.facts import Facts

_HOURS_A_YEAR = 8760
# By the unit of a power: that of its energy, and the factor to it.
_ENERGIES = {"kW": ("kWh", 1.0), "kW/kW": ("kWh per kW", 1.0), "W/m²": ("kWh/m²", 0.001)}


@dataclass(frozen=True)
class Overview:
    unit: str
    days: float
    mean: float
    least: float
    peak: float
    peak_at: str | None
    average_day: list[float]  # by the hour from midnight, on the series' clock; empty if its steps are longer

    @classmethod
    def of(cls, series: pd.Series, unit: str, step_hours: float | None = None) -> "Overview":
        """`step_hours` is that of a series without times."""
        values, index = series.to_numpy(), series.index
        if has_times(series):
            step, hours = (index[1] - index[0]) / pd.Timedelta(hours=1), index.hour.to_numpy()
        else:
            step = step_hours or 1
            hours = (np.arange(len(values)) * step + 1e-9).astype(int) % 24
        counts = np.bincount(hours, minlength=24)
        day = (np.bincount(hours, values, 24) / counts).tolist() if counts.all() else []
        peak_at = f"{index[values.argmax()]:%Y-%m-%d %H:%M}" if has_times(series) and Facts.of(series).dated else None
        extremes = float(values.min()), float(values.max())
        return cls(unit, len(values) * step / 24, float(values.mean()), *extremes, peak_at, day)

    @property
    def yearly(self) -> float | None:
        """The energy of a year at this mean."""
        return self.mean * _HOURS_A_YEAR * _ENERGIES[self.unit][1] if self.unit in _ENERGIES else None

    def sentence(self) -> str:
        peak = f"{_figure(self.peak)} {self.unit}" + (f" on {self.peak_at}" if self.peak_at else "")
        if self.yearly is None:
            return f"The mean is {_figure(self.mean)} {self.unit}, the least {_figure(self.least)}, the peak {peak}."
        days = "this one day" if self.days == 1 else f"these {self.days:.3g} days"
        basis = f", at the rate of {days}" if self.days < 360 else ""
        energy = f"{_figure(self.yearly)} {_ENERGIES[self.unit][0]} a year{basis}"
        return f"{energy} ({_figure(self.yearly / 365)} a day). The peak is {peak}."


def picture_of_day(average_day: list[float], hours_a_bar: int, mark: str, width: int) -> list[str]:
    """Bars of text, which any message box or terminal can show."""
    if not average_day:
        return []
    means = np.reshape(average_day, (-1, hours_a_bar)).mean(axis=1)
    longest = np.abs(means).max() or 1
    decimals = max(2 - int(np.floor(np.log10(longest))), 0)  # three figures of the longest bar
    lines = []
    for hour, mean in zip(range(0, 24, hours_a_bar), means, strict=True):
        bar = (mark if mean > 0 else "-") * round(abs(mean) / longest * width)
        label = f"{hour:02}:00" if hours_a_bar == 1 else f"{hour:02}-{hour + hours_a_bar:02} h "
        lines.append(f"{label} {bar} {round(mean, decimals) + 0:,.{decimals}f}")
    return lines


def main_series(data: pd.Series | pd.DataFrame, unit: str | None = None) -> tuple[pd.Series, str]:
    """A series itself, or the sun or else the wind of weather; with its unit."""
    if isinstance(data, pd.Series):
        return data, Facts.of(data).unit or unit or ""
    name = next((name for name in ("ghi", "poa_global", "wind_speed") if name in data), data.columns[0])
    return data[name], {"ghi": "W/m²", "poa_global": "W/m²", "wind_speed": "m/s"}.get(name, "")


def _figure(number: float) -> str:
    return f"{number:,.0f}" if abs(number) >= 100 else f"{round(number, 6) + 0:.3g}"
