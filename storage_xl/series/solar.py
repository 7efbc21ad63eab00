"""Where the sun stands for each row of weather, and its light as beam and diffuse."""

from dataclasses import replace

import numpy as np
import pandas as pd

from storage_xl.series.clock.days import DAY, HOUR
from storage_xl.series.clock.track import Track, track
from storage_xl.series.facts import Facts
from storage_xl.series.phrases import clock_name
from storage_xl.series.request import Log

NO_NOON_DEG = 85  # nearer a pole, the sun circles at one height
_CLOSURE = 0.1  # of GHI; sound instruments and models agree within a few per cent
_ORBIT_STEP = 3 * DAY
_PARALLAX_DEG = 8.794 / 3600
_DELTA_T_SECONDS, _AIR_C, _SUNSET_REFRACTION_DEG = 67.0, 12.0, 0.5667  # pvlib's defaults


def sun_position(
    own: Track, weather: pd.DataFrame, site: tuple[float, float], local_hours: float | None, log: Log
) -> pd.DataFrame:
    """The sun's position when each row's irradiance holds: mid-interval, unless the file says otherwise."""
    facts = Facts.of(weather)
    into_step = own.step / 2 if facts.sun_offset_hours is None else facts.sun_offset_hours * HOUR
    wall = own.start + np.arange(len(own.values)) * own.step + round(into_step)
    offset_hours = own.utc_offset_hours if own.utc_offset_hours is not None else local_hours
    # On average the light is centred on solar noon, which tells the clock, or checks it.
    angles = 2 * np.pi * (wall % DAY) / DAY
    light = own.values[:, weather.columns.get_loc("ghi")]
    noon_hours = np.arctan2(light @ np.sin(angles), light @ np.cos(angles)) * 12 / np.pi
    apparent_hours = (noon_hours + site[1] / 15) % 24 - 12
    is_reported = any("solar noon" in warning for warning in facts.warnings)
    if offset_hours is None:
        offset_hours = round(apparent_hours * 2) / 2 if light.any() else round(site[1] / 15)
        log.notes.append(f"The weather states no time zone; its noon puts it on {clock_name(offset_hours)}.")
    elif (
        light.any()
        and abs(site[0]) < NO_NOON_DEG
        and not is_reported
        and abs(late := (apparent_hours - offset_hours + 12) % 24 - 12) > 1.5
    ):
        log.warnings.append(
            f"The weather's light is centred {abs(late):.1f} hours {'after' if late > 0 else 'before'} solar noon, "
            "so PV output will be wrong. Check the sign of the longitude, and the time zone."
        )
    moments = pd.DatetimeIndex((wall - round(offset_hours * HOUR)).astype("datetime64[s]"), tz="UTC").as_unit("ns")
    return solar_angles(moments, *site, facts.altitude_m or 0.0)


def solar_angles(moments: pd.DatetimeIndex, latitude: float, longitude: float, altitude_m: float) -> pd.DataFrame:
    """The zenith, apparent_zenith and azimuth of pvlib's SPA, in degrees, at rising moments.

    SPA's cost is in the earth's orbit, which changes slowly, so that is worked out every few days and interpolated.
    """
    from pvlib import atmosphere, spa
    from scipy.interpolate import CubicSpline

    seconds = moments.as_unit("s").asi8
    knots = np.arange(seconds[0] // _ORBIT_STEP - 2, seconds[-1] // _ORBIT_STEP + 4) * float(_ORBIT_STEP)
    sidereal, ascension, declination = spa.solar_position(knots, 0, 0, 0, 0, 0, _DELTA_T_SECONDS, 0, sst=True)
    # Knots fall at midnight UTC, when the hour angle at Greenwich is always near 180°.
    orbit = CubicSpline(knots, [(sidereal - ascension) % 360, declination], axis=1)
    midnight_hour_angle, declination = orbit(seconds)
    hour_angle = midnight_hour_angle + 360 * (seconds % DAY) / DAY + longitude
    elevation = spa.topocentric_elevation_angle_without_atmosphere(latitude, declination, hour_angle)
    elevation -= _PARALLAX_DEG * np.cos(np.radians(elevation))
    pressure_hpa = atmosphere.alt2pres(altitude_m) / 100
    refraction = spa.atmospheric_refraction_correction(pressure_hpa, _AIR_C, elevation, _SUNSET_REFRACTION_DEG)
    azimuth = spa.topocentric_azimuth_angle(spa.topocentric_astronomers_azimuth(hour_angle, declination, latitude))
    angles = {"zenith": 90 - elevation, "apparent_zenith": 90 - elevation - refraction, "azimuth": azimuth}
    return pd.DataFrame(angles, index=moments)


def split_irradiance(columns: dict[str, np.ndarray], sun: pd.DataFrame, log: Log) -> dict[str, np.ndarray]:
    from pvlib import irradiance

    ghi, zenith = columns["ghi"], sun["zenith"].to_numpy()
    upright = np.maximum(np.cos(np.radians(zenith)), 0.0)
    if "dni" in columns and "dhi" in columns:
        _check_closure(columns["dni"] @ upright + columns["dhi"].sum(), ghi.sum(), log)
        return columns
    if "dni" in columns:
        return columns | {"dhi": np.maximum(ghi - columns["dni"] * upright, 0.0)}
    if "dhi" in columns:
        return columns | {
            "dni": np.where(zenith < 87, np.maximum(ghi - columns["dhi"], 0) / np.maximum(upright, 0.05), 0)
        }
    log.notes.append("GHI was split into beam and diffuse by the Erbs model.")
    split = irradiance.erbs(ghi, zenith, sun.index.day_of_year.to_numpy())
    return columns | {name: np.asarray(split[name], dtype=float) for name in ("dni", "dhi")}


def _check_closure(beam_and_diffuse: float, ghi: float, log: Log) -> None:
    """On level ground the two add up to GHI, whatever the headings say."""
    if ghi > 0 and abs(beam_and_diffuse / ghi - 1) > _CLOSURE:
        log.warnings.append(
            f"The weather's beam (DNI) and diffuse (DHI) add up to {beam_and_diffuse / ghi:.0%} of its GHI, so PV "
            "output may be wrong. Check the site and the time zone, and that none of the three is for a clear sky."
        )


def global_irradiance(weather: pd.DataFrame, log: Log) -> np.ndarray:
    """GHI from the weather's beam and diffuse. Its site must be known."""
    light = weather.assign(ghi=weather["dni"] + weather["dhi"])  # enough to tell noon by
    own = track("weather", light, None, Log())
    sun = sun_position(own, light, _site(weather), None, log)
    log.notes.append("The file has no GHI, so it was worked out from the beam (DNI) and the diffuse (DHI).")
    upright = np.maximum(np.cos(np.radians(sun["apparent_zenith"].to_numpy())), 0.0)
    return weather["dni"].to_numpy() * upright + weather["dhi"].to_numpy()


def with_beam_and_diffuse(weather: pd.DataFrame) -> pd.DataFrame:
    """The weather with dni and dhi, which are derived if only ghi is given. Its site must be known."""
    log = Log()
    if "ghi" not in weather or {"dni", "dhi"} <= set(weather.columns):
        return weather
    own = track("weather", weather, None, log)
    if own.step > HOUR:
        return weather
    sun = sun_position(own, weather, _site(weather), None, log)
    columns = split_irradiance(dict(zip(weather.columns, own.values.T, strict=True)), sun, log)
    whole = pd.DataFrame({name: columns[name] for name in ("ghi", "dni", "dhi")} | columns, index=weather.index)
    facts = Facts.of(weather)
    replace(facts, notes=facts.notes + log.notes, warnings=facts.warnings + log.warnings).put_on(whole)
    return whole


def _site(weather: pd.DataFrame) -> tuple[float, float]:
    facts = Facts.of(weather)
    assert facts.latitude is not None and facts.longitude is not None
    return facts.latitude, facts.longitude
