"""Whether a site's data can bear an answer."""

from collections.abc import Mapping

from storage_xl.core.units import HOURS_PER_YEAR, Floats
from storage_xl.declare import Data
from storage_xl.errors import InputError
from storage_xl.results import rounded
from storage_xl.series import Facts, doubts, sun_at_night
from storage_xl.studies.offgrid.components.load import LoadProfile
from storage_xl.studies.offgrid.components.pv import PvArray
from storage_xl.studies.offgrid.components.schedule import Calendar
from storage_xl.studies.offgrid.components.wind import WindSupply
from storage_xl.studies.period import is_whole_years, period_warnings

_LEAST_YIELD, _MOST_YIELD = 300, 3200  # kWh a year per kW of PV, from a polar site to a tracker in a desert
_OWN_WEATHER = "choose Get weather in the Storage menu, paste a weather file on SolarData, or fill in MonthlyWeather"


def check_steps(load: Data, sources: Mapping[str, Data], calendar: Calendar) -> None:
    if calendar.step_hours > 1:
        raise InputError(
            f"The data's step is {calendar.step_hours:g} hours, and sizing a battery needs an hour or less. "
            "Give hourly data, or one typical day.",
            load.name,
        )
    own = [data for data in (load, *sources.values()) if not data.is_example]
    borrows = any(data.is_example for data in sources.values())
    if borrows and len(own) == 1 and not calendar.dated and abs(calendar.days - round(calendar.days)) > 1e-6:
        raise InputError(
            f"There are {len(own[0].values):,} values, which make neither whole days nor the year of the weather. "
            "Give a typical day (24 hourly values) or a year (8,760).",
            own[0].name,
        )


def example_warnings(load: Data, sources: Mapping[str, Data], site_name: str) -> list[str]:
    borrowed = [what for what, data in sources.items() if data.is_example]
    if load.is_example and len(borrowed) == len(sources):
        weather = f", in the weather of {site_name}" if borrowed and site_name else ""
        return [f"This is an example: a made-up load{weather}. Enter your own load, weather and prices before you buy."]
    warnings = []
    if borrowed:
        where = f" ({site_name})" if "sun" in borrowed and site_name else ""
        warnings.append(
            f"The {' and '.join(borrowed)} used here is still the example's{where}. For your site's own, "
            f"{_OWN_WEATHER}." + " With no turbine in mind, set wind_max_size to 0." * ("wind" in borrowed)
        )
    if load.is_example:
        sheets = "the Load sheet" if load.name == "load_kw" else f"{load.name.capitalize()}, or on Load"
        warnings.append(f"The load is still the example's. Enter your own on {sheets}.")
    return warnings


def short_period_warnings(
    sources: Mapping[str, Data], days_given: Mapping[str, float], calendar: Calendar
) -> list[str]:
    """A typical day serves as a load, but not as weather."""
    return period_warnings({what: min(days_given[data.name], calendar.days) for what, data in sources.items()})


def scale_warnings(load: LoadProfile, pv: PvArray | None, wind: WindSupply | None) -> list[str]:
    """For series that came as numbers. The reader has judged those from files and sheets."""
    given = [(load.series, "power")]
    if pv is not None:
        given += [(pv.irradiance, "irradiance"), (pv.output_per_kw, "per_kw")]
    if wind is not None:
        given += [(wind.speed, "wind_speed"), (wind.output_per_kw, "per_kw")]
    return [
        f"{data.name}: {doubt}"
        for data, quantity in given
        if data is not None and not data.is_example and Facts.of(data.values).origin is None
        for doubt in doubts(data.values, quantity)
    ]


def sun_warnings(sun: Data, pv_per_kw: Floats, calendar: Calendar) -> list[str]:
    if calendar.days < 1:
        return []
    warnings = sun_at_night(pv_per_kw, calendar.index.hour.to_numpy(), Facts.of(sun.values).latitude)
    yearly_kwh = float(pv_per_kw.mean()) * HOURS_PER_YEAR
    is_judged = is_whole_years(calendar.days) and len(sun.values) * calendar.step_hours > 24 * 300
    # Irradiance in kW/m² has had its own warning.
    if is_judged and sun.name != "irradiance_w_m2" and not _LEAST_YIELD < yearly_kwh < _MOST_YIELD:
        warnings.append(
            f"1 kW of PV makes {rounded(yearly_kwh)} kWh a year here, where real sites give 700 to 2,400. "
            f"Check the unit of {sun.name}."
        )
    return warnings
