"""The site: where it is, its clock, and its weather."""

from dataclasses import dataclass
from typing import Any

from storage_xl.declare import Data, Inputs, Need, Number, Series, Usual, declared, fraction, table_of
from storage_xl.series import Facts, example_weather
from storage_xl.studies import clock
from storage_xl.studies.offgrid.components.equipment import PV, WIND

WEATHER = Series(
    "weather",
    "Weather",
    "weather",
    "W/m², °C, m/s",
    "A weather file, a list of them, or the DataFrame from read_weather or fetch_weather.",
    lambda: example_weather("sand_point"),
)
MONTH = Number("month", "Month", help="1 is January.", minimum=1, maximum=12, whole=True)


def makes_weather(inputs: Inputs) -> bool:
    """Whether the monthly means are used. Real weather comes before them."""
    return inputs.has("monthly_weather") and not inputs.has_own("weather")


def sun_is_from_weather(inputs: Inputs) -> bool:
    return not (inputs.has("pv_output_per_kw") or inputs.has("irradiance_w_m2"))


def has_pv(inputs: Inputs) -> bool:
    return PV.is_allowed(inputs) or inputs.has("pv_arrays")


def _weather_counts(inputs: Inputs) -> bool:
    for_pv = has_pv(inputs) and sun_is_from_weather(inputs)
    return for_pv or (WIND.is_allowed(inputs) and not inputs.has("wind_output_per_kw"))


def _place_counts(inputs: Inputs) -> bool:
    own_sun = inputs.has_own("weather") and has_pv(inputs)
    return own_sun or makes_weather(inputs)


def _zoned_series(inputs: Inputs) -> list[Any]:
    own = (each for name, each in inputs.values.items() if name not in inputs.examples)
    return [each for each in own if getattr(getattr(each, "index", None), "tz", None) is not None]


def _has_a_clock(inputs: Inputs) -> bool:
    """Whether the sun's position is worked out for the site, or some series is in a stated zone."""
    return _place_counts(inputs) or bool(_zoned_series(inputs))


def _place_tells_the_clock(inputs: Inputs) -> bool:
    zoned = _zoned_series(inputs)
    is_stated = any(each.index[0].utcoffset() or Facts.of(each).local_offset_hours is not None for each in zoned)
    return bool(zoned) and not is_stated and inputs["utc_offset_hours"] is None and inputs["time_zone"] is None


def _zone_counts(inputs: Inputs) -> bool:
    with_a_grid = ("tariff", "demand_charges", "grid_schedule", "spot_price") if inputs.has("grid_import_kw") else ()
    return _has_a_clock(inputs) or any(map(inputs.has, ("appliances", "customers", "generator_schedule", *with_a_grid)))


def example_wind_counts(inputs: Inputs) -> bool:
    """The wind in the site's own weather comes before the example's."""
    return not (inputs.has_own("weather") or makes_weather(inputs))


def _example_weather_counts(inputs: Inputs) -> bool:
    return has_pv(inputs) and sun_is_from_weather(inputs) and not makes_weather(inputs)


_HAS_A_CLOCK = Need(_has_a_clock, "give the site's own weather, or data whose times state their zone")
_WEATHER_COUNTS = Need(_weather_counts, "allow PV or wind, and give them no series of their own")
_NO_REAL_WEATHER = Need(lambda inputs: not inputs.has_own("weather"), "clear the weather on SolarData")
_MADE = Need(makes_weather, "give monthly_weather, and no other weather")
_NOT_REPLACED = Need(
    lambda inputs: inputs.has_own("weather") or _example_weather_counts(inputs), "clear the other data of the sun"
)
_OWN_WEATHER = Need(
    lambda inputs: _place_counts(inputs) or _place_tells_the_clock(inputs),
    "give the site's own weather for its PV: Get weather in the Storage menu (storage-xl weather), a weather file, "
    "or monthly_weather. The example's weather and a ready series of output stay at their own site",
)


@dataclass(frozen=True)
class MonthlyMeans:
    month: int = declared(MONTH)
    ghi_kwh_m2_day: float = declared(
        Number("ghi_kwh_m2_day", "Sun (GHI)", help="On level ground.", unit="kWh/m² a day", maximum=14)
    )
    temp_air: float | None = declared(
        Number("temp_air", "Air temperature", help="Mean.", unit="°C", blank="unknown", minimum=-70, maximum=45)
    )
    wind_speed: float | None = declared(
        Number(
            "wind_speed",
            "Wind speed",
            help="Mean, at 10 m or else at wind_data_height_m.",
            unit="m/s",
            blank="unknown",
            maximum=40,
            usual=Usual(high=15, slip_above="Is it in km/h?"),
        )
    )


@dataclass(frozen=True)
class Weather:
    latitude: float | None = declared(
        Number(
            "latitude",
            "Latitude",
            None,
            "North is above 0. Get weather, in the Storage menu, uses it.",
            "degrees",
            "from the weather file",
            minimum=-90,
            maximum=90,
        ),
        _OWN_WEATHER,
    )
    longitude: float | None = declared(
        Number(
            "longitude",
            "Longitude",
            None,
            "East is above 0; the Americas are below.",
            "degrees",
            "from the weather file",
            minimum=-180,
            maximum=180,
        ),
        _OWN_WEATHER,
    )
    step_hours: float | None = declared(
        clock.time_step(most_hours=1, meaning="Of data without times, and of the simulation: 0.25 for 15 minutes.")
    )
    utc_offset_hours: float | None = declared(clock.time_zone("load"), _HAS_A_CLOCK)
    time_zone: str | None = declared(
        clock.ZoneName(
            "time_zone",
            "Time zone",
            None,
            "Such as Europe/Prague. With it, the times in every table are the wall clock's, in summer too.",
            blank="standard time at the site",
            longest=60,
        ),
        Need(_zone_counts, "give a table with times of day, the site's own weather, or data that states its zone"),
    )
    hourly: Data | None = declared(WEATHER, _WEATHER_COUNTS, _NOT_REPLACED)
    monthly: tuple[MonthlyMeans, ...] = declared(
        table_of(
            MonthlyMeans,
            "monthly_weather",
            "Weather from monthly means",
            "MonthlyWeather",
            "Optional, if you can get no hourly weather. Give twelve months from an atlas, and the latitude and "
            "longitude on Inputs. Ten synthetic years are made from them.",
            unique="month",
        ),
        _NO_REAL_WEATHER,
        _WEATHER_COUNTS,
    )
    seed: int = declared(
        Number(
            "weather_seed", "Seed of synthetic weather", 1, "Another number gives other years.", whole=True, maximum=1e9
        ),
        _MADE,
    )
    variation: float | None = declared(
        fraction(
            "weather_variation",
            "Day-to-day variation of synthetic sun",
            None,
            "Standard deviation of a month's days, over their mean. About 0.2 in the tropics.",
            blank="by the height of the sun",
            minimum=0.02,
            maximum=0.8,
        ),
        _MADE,
    )
