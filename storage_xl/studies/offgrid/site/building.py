"""Building a site: the load and each source's output, lined up on one calendar."""

from dataclasses import dataclass

import numpy as np

from storage_xl import progress
from storage_xl.core.units import Floats
from storage_xl.declare import Data
from storage_xl.series import Aligned, Facts, Log
from storage_xl.studies.offgrid.components.grid import Connection
from storage_xl.studies.offgrid.components.load import LoadProfile
from storage_xl.studies.offgrid.components.microgrid import Microgrid
from storage_xl.studies.offgrid.components.pv import MonthlyLoss, PvArray
from storage_xl.studies.offgrid.components.schedule import Calendar, Window
from storage_xl.studies.offgrid.components.weather import Weather
from storage_xl.studies.offgrid.components.wind import WindSupply
from storage_xl.studies.offgrid.site import clock, judging
from storage_xl.studies.offgrid.site.customers import CustomerClass, class_loads, shapes_of, use_warnings
from storage_xl.studies.offgrid.site.grid import site_grid
from storage_xl.studies.offgrid.site.load import load_series, shaped_load
from storage_xl.studies.offgrid.site.meter import grid_series
from storage_xl.studies.offgrid.site.profiles import Profile, Profiles, output_warnings
from storage_xl.studies.offgrid.site.record import Site
from storage_xl.studies.offgrid.site.solar import NamedArray, array_outputs, judge_snow, kept_by_month, pv_output
from storage_xl.studies.offgrid.site.weather import hourly_weather, mean_air_temperature_c, site_name
from storage_xl.studies.offgrid.site.weather_years import weather_years
from storage_xl.studies.offgrid.site.wind import wind_output


@dataclass(frozen=True)
class SiteInputs:
    """All that a site is built from, so equal ones give the same site. A source that is left out is None."""

    weather: Weather
    load: LoadProfile
    customers: tuple[CustomerClass, ...]
    load_growth: float  # 0 with no customers, where the site is the same for any
    pv: PvArray | None
    arrays: tuple[NamedArray, ...]
    panel_kw: float
    pv_losses: tuple[MonthlyLoss, ...]
    wind: WindSupply | None
    turbine_kw: float
    other_sources: tuple[tuple[str, str], ...]  # the name and profile of each
    profiles: Data | None
    grid: Connection | None
    windows: tuple[Window, ...]
    for_a_year: bool = False  # even if typical days would do

    @classmethod
    def of(cls, microgrid: Microgrid, *, with_pv: bool, with_wind: bool) -> "SiteInputs":
        load, growth, pv = microgrid.load.profile.in_use(), microgrid.load.growth, microgrid.pv
        return cls(
            weather=microgrid.weather,
            load=load,
            customers=tuple(CustomerClass.of(row, microgrid.project.years, growth) for row in load.customers),
            load_growth=growth if load.customers else 0.0,
            pv=pv.array if with_pv else None,
            arrays=tuple(NamedArray(row.name, row.laid_over(pv.array), row.own_facing) for row in pv.arrays),
            panel_kw=pv.equipment.unit_size,
            pv_losses=pv.monthly_losses if with_pv or pv.arrays else (),
            wind=microgrid.wind.supply if with_wind else None,
            turbine_kw=microgrid.wind.equipment.unit_size,
            other_sources=tuple((row.name, row.profile) for row in microgrid.other_sources),
            profiles=microgrid.profiles,
            grid=microgrid.grid.connection if microgrid.grid.is_connected else None,
            windows=tuple(microgrid.windows),
        )

    @property
    def days_differ(self) -> bool:
        """Whether some input acts on certain days only, and so needs a year."""
        windows = [*self.windows, *(each.window for each in self.load.appliances)]
        by_month = self.load.bills or self.pv_losses or (self.grid is not None and self.grid.needs_a_year)
        return bool(by_month or self.load.variation) or not all(each.is_every_day for each in windows)

    @property
    def tells_time(self) -> bool:
        """Whether some table, or a price that is published at a set hour, goes by the clock."""
        has_spot_prices = self.grid is not None and self.grid.tariff.spot.price is not None
        return bool(self.windows or self.load.appliances or self.customers or has_spot_prices)


@dataclass(frozen=True)
class _Sources:
    """The output of 1 kW of each, on its own times. `pv` is the array of Inputs."""

    weather: Data | None
    pv: Data | None
    arrays: dict[str, Data]
    wind: Data | None
    others: dict[str, Profile]

    @property
    def sun(self) -> Data | None:
        """Any array's output: they all have its times."""
        return self.pv or next(iter(self.arrays.values()), None)

    @property
    def by_weather(self) -> dict[str, Data]:
        return {what: data for what, data in (("sun", self.sun), ("wind", self.wind)) if data is not None}


def build_site(inputs: SiteInputs) -> Site:
    progress.report("Lining up load and weather")
    log = Log()
    place = clock.on_standard_time(inputs.weather, log)
    load = load_series(inputs.load)
    sheet = Profiles.beside(load, inputs.profiles, place.step_hours)
    shapes, sources = shapes_of(inputs.customers, sheet), _sources(inputs, place, sheet, log)
    of_customers = [shape for shape in shapes if isinstance(shape, Profile)]
    profiles = [*of_customers, *sources.others.values()]
    aligned, calendar = clock.line_up(
        [load, *(each.series for each in of_customers if each.series)],
        [*sources.by_weather.values(), *(each.series for each in sources.others.values() if each.series)],
        grid_series(inputs.grid, load),
        place,
        inputs.windows,
        log,
        needs_a_year=inputs.for_a_year
        or inputs.days_differ
        or len(of_customers) < len(shapes)
        or any(p.is_seasonal for p in profiles),
        tells_time=inputs.tells_time,
    )
    sun, weather, by_weather = sources.sun, sources.weather, sources.by_weather
    name = site_name(weather if sun is None or sun.name == "weather" else None, place)
    judging.check_steps(load, by_weather, calendar)
    log.warnings += judging.example_warnings(load, by_weather, name)
    with_times = {each.series.name: each.series for each in sources.others.values() if each.series}
    seasonal = by_weather | {what: data for what, data in with_times.items() if aligned.days_given[what] != 1}
    log.warnings += judging.short_period_warnings(seasonal, aligned.days_given, calendar)
    log.warnings += judging.scale_warnings(inputs.load, inputs.pv, inputs.wind)
    log.warnings += use_warnings(inputs.customers) + sheet.unnamed_warnings(profiles)

    classes = class_loads(inputs.customers, shapes, inputs.load.seed, aligned, calendar)
    load_kw, peak_kw, classes = shaped_load(inputs.load, aligned.values[load.name], classes, calendar, log)
    grid = None
    if inputs.grid is not None:
        grid = site_grid(inputs.grid, load, aligned, load_kw, calendar, log)
        load_kw, peak_kw = grid.required_load_kw, grid.peak_left_kw(peak_kw)
    pv_per_kw, output_per_kw = _solar_outputs(sources, inputs, aligned, calendar, log)
    for source, profile in sources.others.items():
        output_per_kw[source] = profile.on(aligned, calendar)
        log.warnings += output_warnings(source, profile, output_per_kw[source])
    if weather is not None and (credit := Facts.of(weather.values).credit):
        log.notes.append(f"Weather: {credit}")
    facts = [Facts.of(data.values) for data in by_weather.values()]
    return Site(
        load_kw,
        pv_per_kw,
        # A copy, as the kernels are compiled for writable arrays.
        np.zeros(len(load_kw)) if sources.wind is None else aligned.values[sources.wind.name].copy(),
        calendar,
        weather_years(calendar, next((each.real_years or "" for each in facts), "")),
        peak_kw,
        name,
        has_solar_data=sun is not None,
        has_wind_data=sources.wind is not None,
        is_synthetic=any(each.synthetic for each in facts),
        grid=grid,
        output_per_kw=output_per_kw,
        array_names=tuple(sources.arrays),
        customers=classes,
        keeps_shape=all(each.grows_by(inputs.load_growth) for each in classes),
        mean_air_temperature_c=mean_air_temperature_c(weather, by_weather.values()),
        load_from=inputs.load.sources,
        weather_from=_inputs_behind(sources, place),
        notes=tuple(log.notes),
        warnings=tuple(log.warnings),
    )


def _sources(inputs: SiteInputs, place: Weather, profiles: Profiles, log: Log) -> _Sources:
    weather = hourly_weather(place) if inputs.pv or inputs.wind or inputs.arrays else None
    wind = None if inputs.wind is None else wind_output(inputs.wind, inputs.turbine_kw, weather, log)
    pv = None if inputs.pv is None else pv_output(inputs.pv, inputs.panel_kw, weather, place, log)
    arrays = array_outputs(inputs.arrays, inputs.panel_kw, weather, place, log)
    others = {
        name: profiles.named(heading, ("other_sources", row, "profile"))
        for row, (name, heading) in enumerate(inputs.other_sources)
    }
    return _Sources(weather, pv, arrays, wind, others)


def _solar_outputs(
    sources: _Sources, inputs: SiteInputs, aligned: Aligned, calendar: Calendar, log: Log
) -> tuple[Floats, dict[str, Floats]]:
    """Of the array of Inputs, and of each row of pv_arrays."""
    pv_per_kw = np.zeros(len(calendar.index)) if sources.pv is None else aligned.values[sources.pv.name]
    rows = {name: aligned.like(data.name, data.values) for name, data in sources.arrays.items()}
    if sources.sun is not None:
        best = max([pv_per_kw, *rows.values()], key=np.sum)  # a wall may well make little
        log.warnings += judging.sun_warnings(sources.sun, best, calendar)
        if sources.weather is not None and sources.sun.name == sources.weather.name and not inputs.pv_losses:
            judge_snow(sources.weather, (inputs.pv or inputs.arrays[0].array).snow, log)
    kept = kept_by_month(inputs.pv_losses)[calendar.month - 1]
    return pv_per_kw * kept, {name: per_kw * kept for name, per_kw in rows.items()}


def _inputs_behind(sources: _Sources, place: Weather) -> tuple[str, ...]:
    weather = "weather" if sources.weather is place.hourly else "monthly_weather"
    names = (weather if "weather" in data.name else data.name for data in sources.by_weather.values())
    return tuple(dict.fromkeys(names))
