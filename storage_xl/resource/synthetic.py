"""Years of hourly weather from twelve monthly means."""

import calendar
from datetime import timedelta, timezone
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from storage_xl.errors import InputError
from storage_xl.resource import synthetic_air, synthetic_sun
from storage_xl.resource.draws import monthly_means
from storage_xl.resource.site import degrees, is_number, whole_number
from storage_xl.series import Facts, with_beam_and_diffuse
from storage_xl.series.clock.site_zone import clock_at

_FIRST_YEAR = 2001
_TROPICS_DEG = 23.5
_TWILIGHT_WH_M2_DAY = 60  # what an atlas may show for a month in which the sun barely rises
_DULLEST_MONTH, _DULLEST_YEAR = 0.05, 0.2  # of the light above the air; the cloudiest places have about 0.3 a year
_RANGES = {
    "ghi_kwh_m2_day": (0, np.inf, "0 or more"),
    "temp_air": (-75, 45, "from -75 to 45 °C. Convert from °F or kelvin"),
    "wind_speed": (0, 25, "from 0 to 25 m/s. Divide km/h by 3.6"),
}
_OTHER_UNITS = "Divide MJ/m² a day by 3.6, kWh/m² a month by its days, W/m² by 41.7, or Wh/m² a day by 1,000"


class MonthError(InputError):
    """A fault in one month's mean, so that a table can point at its cell. `month` counts from 1."""

    def __init__(self, message: str, name: str, month: int) -> None:
        super().__init__(f"{calendar.month_name[month]} {message}", name)
        self.month = month

    def __reduce__(self) -> tuple[Any, ...]:
        return InputError.together, (self.problems,)


def weather_from_monthly_means(
    ghi_kwh_m2_day: ArrayLike,
    temp_air: ArrayLike | None,
    wind_speed: ArrayLike | None,
    latitude: float,
    longitude: float,
    seed: int = 1,
    years: int = 10,
    utc_offset_hours: float | None = None,
    variation: float | None = None,
) -> pd.DataFrame:
    """Make hourly weather with the given monthly means. Single years differ; all together meet the means.

    Parameters
    ----------
    ghi_kwh_m2_day : twelve numbers, from January
        Sunlight on level ground [kWh/m² a day].
    temp_air, wind_speed : twelve numbers, or None
        Air temperature [°C] and wind speed [m/s]. None leaves the column out.
    latitude, longitude : float
        Decimal degrees. South and west are negative.
    seed : int, default 1
        The same seed always gives the same weather.
    years : int, default 10
    utc_offset_hours : float, optional
        The clock of the result. The default is the site's standard time.
    variation : float, optional
        The standard deviation of a month's daily sunlight, over its mean. The default follows the sun's height.

    Returns
    -------
    pandas.DataFrame
        As from `read_weather`, with `attrs["synthetic"]` True. Its dates begin in 2001, and mean nothing.

    Raises
    ------
    InputError
        For means that the site cannot have. A fault in one month is a `MonthError`.

    Examples
    --------
    >>> sun = [6.4, 6.8, 6.5, 5.7, 5.1, 4.7, 4.5, 4.8, 5.9, 5.9, 5.5, 6.0]
    >>> weather = weather_from_monthly_means(sun, [19] * 12, None, -1.29, 36.82)
    >>> round(float(weather["ghi"][weather.index.month == 7].mean()) * 24 / 1000, 2)
    4.5
    """
    from pvlib.location import lookup_altitude

    latitude, longitude = degrees("latitude", latitude), degrees("longitude", longitude)
    seed, years = whole_number("weather_seed", seed, 0, 2**32 - 1), whole_number("years", years, 1, 100)
    offset_hours = _clock(utc_offset_hours, latitude, longitude)
    ghi_wh_m2_day = _twelve("ghi_kwh_m2_day", ghi_kwh_m2_day) * 1000
    zone = timezone(timedelta(hours=offset_hours))
    hours = pd.date_range(
        f"{_FIRST_YEAR}-01-01", f"{_FIRST_YEAR + years - 1}-12-31 23:00", freq="h", tz=zone, unit="ns"
    )
    altitude_m = float(lookup_altitude(latitude, longitude))
    sky = synthetic_sun.cloudless_sky(hours, latitude, longitude, altitude_m)
    notes = [f"The weather is synthetic: {years} years made from twelve monthly means, with seed {seed}."]
    ghi, dhi, day_shares = synthetic_sun.sunlight(sky, _possible(ghi_wh_m2_day, sky, notes), seed, variation)
    if variation is None and abs(latitude) < _TROPICS_DEG:
        notes.append(
            "In the tropics these days vary more than real ones, and the plant may cost about a fifth too much. "
            "Real days varied by 0.17 in Nigeria and 0.21 in Singapore: enter such a figure in weather_variation."
        )

    weather = pd.DataFrame({"ghi": ghi.ravel(), "dhi": dhi.ravel()}, index=hours)
    months = np.repeat(sky.months, 24)
    solar_hours = hours.hour.to_numpy() + 0.5 + longitude / 15 - offset_hours
    if temp_air is not None:
        means_c = _twelve("temp_air", temp_air)
        weather["temp_air"] = synthetic_air.air_temperature(means_c, months, solar_hours, day_shares, seed)
    if wind_speed is not None:
        weather["wind_speed"] = synthetic_air.wind_speed(_twelve("wind_speed", wind_speed), months, solar_hours, seed)
    Facts(
        latitude=latitude,
        longitude=longitude,
        altitude_m=altitude_m,
        utc_offset_hours=offset_hours,
        local_offset_hours=offset_hours,
        synthetic=True,
        quantity="weather",
        notes=notes,
    ).put_on(weather)
    # Rounding also hides the last bits, in which computers differ.
    return with_beam_and_diffuse(weather).round(2)


def _clock(utc_offset_hours: float | None, latitude: float, longitude: float) -> float:
    if utc_offset_hours is None:
        return clock_at(latitude, longitude)[0]
    if not is_number(utc_offset_hours) or not abs(utc_offset_hours) <= 14:
        raise InputError(f"is {utc_offset_hours!r}, but must be from -14 to 14, or blank.", "utc_offset_hours")
    if abs((utc_offset_hours - longitude / 15 + 12) % 24 - 12) > 3.5:
        raise InputError(
            f"is {utc_offset_hours:g}, but clocks at longitude {longitude:g} are near {round(longitude / 15)}. "
            "Check the sign of each: west is negative.",
            "utc_offset_hours",
        )
    return round(utc_offset_hours * 60) / 60


def _twelve(name: str, given: ArrayLike) -> np.ndarray:
    values = np.asarray(given, dtype=object).ravel()
    if len(values) != 12:
        raise InputError(f"needs twelve values, from January to December, but has {len(values)}.", name)
    least, most, allowed = _RANGES[name]
    for month, value in enumerate(values, start=1):
        if not is_number(value) or not np.isfinite(value):
            raise MonthError("has no number. Give one for every month.", name, month)
        if not least <= value <= most:
            raise MonthError(f"is {value:g}, but must be {allowed}.", name, month)
    return values.astype(float)


def _possible(given_wh_m2_day: np.ndarray, sky: synthetic_sun.Sky, notes: list[str]) -> np.ndarray:
    """The means, less any twilight in the polar night. Those that no sky gives are refused."""
    name, latitude = "ghi_kwh_m2_day", sky.latitude
    above_air = monthly_means(sky.above_air.sum(axis=1), sky.months)
    most = synthetic_sun.CLEAREST * above_air
    excess = given_wh_m2_day - most - np.maximum(_TWILIGHT_WH_M2_DAY - most / 10, 0)
    if (excess > 0).any():
        worst = int(excess.argmax())
        limit = f"a cloudless sky gives at most {most[worst] / 1000:.2f} kWh/m² a day"
        mend = "Check the latitude (south is negative), and that the figure is for level ground, not tilted panels"
        raise MonthError(
            f"is {given_wh_m2_day[worst] / 1000:g}, but at latitude {latitude:g} "
            f"{limit if most[worst] else 'the sun does not rise'} in that month. "
            f"{_OTHER_UNITS if given_wh_m2_day.sum() > 1.25 * most.sum() else mend}.",
            name,
            worst + 1,
        )
    if (clearness := given_wh_m2_day.sum() / above_air.sum()) < _DULLEST_YEAR:
        raise InputError(
            f"is only {clearness:.0%} of the sunlight above the air at latitude {latitude:g}, and no place is that "
            "cloudy. Give kWh/m² a day: most sites have from 2 to 7 over the year.",
            name,
        )
    too_dull = given_wh_m2_day < _DULLEST_MONTH * above_air - _TWILIGHT_WH_M2_DAY
    if too_dull.any():
        first = int(too_dull.argmax())
        raise MonthError(
            f"is {given_wh_m2_day[first] / 1000:g}, which is darker than any month at latitude {latitude:g}. "
            "Check it, and the latitude (south is negative).",
            name,
            first + 1,
        )
    if twilit := [calendar.month_name[month + 1] for month in range(12) if given_wh_m2_day[month] > most[month]]:
        notes.append(f"The twilight of {', '.join(twilit)} is left out.")
    return np.minimum(given_wh_m2_day, most)
