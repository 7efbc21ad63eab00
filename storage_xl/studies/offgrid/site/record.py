"""A site, as sizing and the reports see it."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from storage_xl.core.units import HOURS_PER_YEAR, Floats
from storage_xl.studies.offgrid.components.schedule import Calendar
from storage_xl.studies.offgrid.site.customers import ClassLoad, CustomerYears
from storage_xl.studies.offgrid.site.grid import SiteGrid
from storage_xl.studies.offgrid.site.weather_years import WeatherYears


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
    array_names: tuple[str, ...] = ()  # those of them that are PV
    customers: tuple[ClassLoad, ...] = ()
    keeps_shape: bool = True  # each project year's load is the first one's, times load_growth
    mean_air_temperature_c: float | None = None
    load_from: tuple[str, ...] = ()  # the inputs that the load really came from
    weather_from: tuple[str, ...] = ()  # and the sun and wind
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    @property
    def step_hours(self) -> float:
        return self.calendar.step_hours

    @property
    def per_year(self) -> float:
        """Turns a sum over the series into a yearly one."""
        return HOURS_PER_YEAR / (len(self.load_kw) * self.step_hours)

    def load_in_year(self, year: int, growth: float) -> Floats:
        """As `load_kw`, in the project year counted from 0. `growth` is the input load_growth."""
        if self.keeps_shape:
            return self.load_kw * (1 + growth) ** year
        whole_kw = self.whole_load_in_year(year, growth)
        if self.grid is None:
            return whole_kw
        return np.where(self.grid.supply.available, whole_kw, self.grid.critical_share * whole_kw)

    def whole_load_in_year(self, year: int, growth: float) -> Floats:
        """The same, with what is switched off in a grid's outages."""
        first_kw = self.load_kw if self.grid is None else self.grid.whole_load_kw
        if self.keeps_shape or not year:
            return first_kw * (1 + growth) ** year
        # A series of days may have been repeated since, to let a generator settle.
        at_first, by_then = (
            np.resize(sum(each.kw(when) for each in self.customers), len(first_kw)) for when in (0, year)
        )
        return np.maximum(first_kw - at_first, 0.0) * (1 + growth) ** year + by_then

    def customer_years(self, years: int) -> tuple[CustomerYears, ...]:
        """In the order of the table. With no customers, or only the example's beside a load of the user's, none."""
        return tuple(each.years(years) for each in self.customers)
