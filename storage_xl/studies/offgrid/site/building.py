"""A site: the load and each source's output, lined up on one calendar."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from storage_xl import progress, series
from storage_xl.core.units import HOURS_PER_YEAR, Floats
from storage_xl.declare import Data
from storage_xl.series import Log
from storage_xl.studies.offgrid.components.grid import Connection
from storage_xl.studies.offgrid.components.load import LoadProfile
from storage_xl.studies.offgrid.components.microgrid import Microgrid
from storage_xl.studies.offgrid.components.pv import PvArray
from storage_xl.studies.offgrid.components.schedule import Calendar
from storage_xl.studies.offgrid.components.weather import Weather
from storage_xl.studies.offgrid.components.wind import WindSupply
from storage_xl.studies.offgrid.site import judging
from storage_xl.studies.offgrid.site.grid import SiteGrid, site_grid
from storage_xl.studies.offgrid.site.load import load_series, shaped_load
from storage_xl.studies.offgrid.site.meter import grid_series
from storage_xl.studies.offgrid.site.profiles import named_profile, output_warnings
from storage_xl.studies.offgrid.site.solar import NamedArray, array_outputs, pv_output
from storage_xl.studies.offgrid.site.weather import hourly_weather, site_name
from storage_xl.studies.offgrid.site.weather_years import WeatherYears, weather_years
from storage_xl.studies.offgrid.site.wind import wind_output

_YEAR = "a year"


@dataclass(frozen=True)
class SiteInputs:
    """All that a site is built from, so equal ones give the same site. A source that is left out is None."""

    weather: Weather
    load: LoadProfile
    pv: PvArray | None
    panel_kw: float
    wind: WindSupply | None
    turbine_kw: float
    days_differ: bool
    grid: Connection | None = None
    arrays: tuple[NamedArray, ...] = ()
    other_sources: tuple[tuple[str, str], ...] = ()  # the name and profile of each
    profiles: Data | None = None

    @classmethod
    def of(cls, microgrid: Microgrid, *, with_pv: bool, with_wind: bool) -> "SiteInputs":
        load, pv = microgrid.load.profile, microgrid.pv
        grid = microgrid.grid.connection if microgrid.grid.is_connected else None
        by_month = load.bills or (grid is not None and grid.needs_a_year)
        return cls(
            weather=microgrid.weather,
            load=load,
            pv=microgrid.pv.array if with_pv else None,
            panel_kw=microgrid.pv.equipment.unit_size,
            wind=microgrid.wind.supply if with_wind else None,
            turbine_kw=microgrid.wind.equipment.unit_size,
            days_differ=bool(by_month or load.variation) or not all(each.is_every_day for each in microgrid.windows),
            grid=grid,
            arrays=tuple(NamedArray(row.name, row.laid_over(pv.array), row.own_facing) for row in pv.arrays),
            other_sources=tuple((row.name, row.profile) for row in microgrid.other_sources),
            profiles=microgrid.profiles,
        )


@dataclass(frozen=True, eq=False)
class Site:
    """Mean power in each step of the first project year. A source with no data gives zeros.

    With a grid, `load_kw` leaves out what is switched off in its outages.
    """

    load_kw: Floats
    pv_per_kw: Floats
    wind_per_kw: Floats
    calendar: Calendar
    weather_years: WeatherYears
    peak_kw: float  # that battery and generator must be able to give; 0 if none is set
    name: str = ""
    has_solar_data: bool = True
    has_wind_data: bool = True
    is_synthetic: bool = False
    grid: SiteGrid | None = None
    output_per_kw: Mapping[str, Floats] = field(default_factory=dict)  # of the rows of pv_arrays and other_sources
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    @property
    def step_hours(self) -> float:
        return self.calendar.step_hours

    @property
    def per_year(self) -> float:
        """Turns a sum over the series into a yearly one."""
        return HOURS_PER_YEAR / (len(self.load_kw) * self.step_hours)

    @property
    def keeps_shape(self) -> bool:
        """Whether each project year's load is the first one's, times its growth."""
        return True

    def load_in_year(self, year: int, growth: float) -> Floats:
        """As `load_kw`, in the project year counted from 0. `growth` is the input load_growth."""
        return self.load_kw * (1 + growth) ** year


def build_site(inputs: SiteInputs) -> Site:
    progress.report("Lining up load and weather")
    log = Log()
    load = load_series(inputs.load)
    weather = hourly_weather(inputs.weather) if inputs.pv or inputs.wind or inputs.arrays else None
    wind = None if inputs.wind is None else wind_output(inputs.wind, inputs.turbine_kw, weather, log)
    sun = None if inputs.pv is None else pv_output(inputs.pv, inputs.panel_kw, weather, inputs.weather, log)
    arrays = array_outputs(inputs.arrays, inputs.panel_kw, weather, inputs.weather, log)
    pv, sun = sun, sun or next(iter(arrays.values()), None)
    profiles = {
        name: named_profile(heading, inputs.profiles, ("other_sources", row, "profile"))
        for row, (name, heading) in enumerate(inputs.other_sources)
    }
    sources = {what: data for what, data in (("sun", sun), ("wind", wind)) if data is not None}

    others = [*(each.series for each in profiles.values()), *grid_series(inputs.grid, load)]
    needs_a_year = inputs.days_differ or any(each.is_seasonal for each in profiles.values())
    aligned = _line_up([load, *sources.values(), *filter(None, others)], needs_a_year, inputs.weather, log)
    calendar = Calendar(aligned.index, aligned.step_hours, aligned.dated)
    name = site_name(weather if sun is None or sun.name == "weather" else None, inputs.weather)
    judging.check_steps(load, sources, calendar)
    log.warnings += judging.example_warnings(load, sources, name)
    log.warnings += judging.short_period_warnings(sources, aligned.days_given, calendar)
    log.warnings += judging.scale_warnings(inputs.load, inputs.pv, inputs.wind)

    load_kw, peak_kw = shaped_load(inputs.load, aligned.values[load.name], calendar, log)
    grid = None
    if inputs.grid is not None:
        grid = site_grid(inputs.grid, load, aligned, load_kw, calendar, log)
        load_kw, peak_kw = grid.required_load_kw, grid.peak_left_kw(peak_kw)
    # Copies, as the kernels are compiled for writable arrays.
    pv_per_kw, wind_per_kw = (
        np.zeros(len(load_kw)) if data is None else aligned.values[data.name].copy() for data in (pv, wind)
    )
    output_per_kw = {name: aligned.like(data.name, data.values).copy() for name, data in arrays.items()}
    if sun is not None:
        best = max([pv_per_kw, *output_per_kw.values()], key=np.sum)  # a wall may well make little
        log.warnings += judging.sun_warnings(sun, best, calendar)
    for source, profile in profiles.items():
        output_per_kw[source] = profile.on(aligned, calendar)
        log.warnings += output_warnings(source, profile, output_per_kw[source])
    if weather is not None and "credit" in weather.values.attrs:
        log.notes.append(f"Weather: {weather.values.attrs['credit']}")
    return Site(
        load_kw,
        pv_per_kw,
        wind_per_kw,
        calendar,
        weather_years(calendar, next((data.values.attrs.get("real_years", "") for data in sources.values()), "")),
        peak_kw,
        name,
        has_solar_data=sun is not None,
        has_wind_data=wind is not None,
        is_synthetic=any(data.values.attrs.get("synthetic") for data in sources.values()),
        grid=grid,
        output_per_kw=output_per_kw,
        notes=tuple(log.notes),
        warnings=tuple(log.warnings),
    )


def _line_up(given: list[Data], needs_a_year: bool, place: Weather, log: Log) -> series.Aligned:
    if needs_a_year:
        # Typical days alone are then repeated for a year.
        given = [*given, Data(_YEAR, pd.Series(np.zeros(8760)), is_example=True)]
    aligned = series.align(
        {data.name: data.values for data in given},
        place.step_hours,
        place.utc_offset_hours,
        {data.name for data in given if data.is_example},
        load=given[0].name,
    )
    log.notes += [note for note in aligned.notes if not note.startswith((_YEAR, "appliances was"))]
    log.warnings += aligned.warnings
    return aligned
