"""Warnings for data that can be read but is hard to believe."""

import numpy as np
import pandas as pd

from storage_xl.series.clock import gaps
from storage_xl.series.clock.days import DAY, HOUR
from storage_xl.series.facts import Facts
from storage_xl.series.solar import NO_NOON_DEG

_HIGHEST = {"irradiance": (1600, "W/m²"), "wind_speed": (60, "m/s"), "per_kw": (1.3, "kW per kW")}
_CHECK_UNIT = "Check whether the unit is W/m², or Wh/m² for each step."


def doubts(series: pd.Series, quantity: str) -> list[str]:
    values = series.to_numpy()
    peak, mean = float(values.max()), float(values.mean())
    found = []
    if quantity in _HIGHEST and peak > _HIGHEST[quantity][0]:
        found.append(f"The peak of {peak:,.4g} {_HIGHEST[quantity][1]} is more than nature gives. Check the unit.")
    if quantity == "irradiance" and 0 < peak < 5:
        found.append(f"The sun never passes {peak:.3g} W/m². Check whether the unit is kW/m².")
    if quantity == "wind_speed" and mean > 15:
        found.append(f"The mean wind is {mean:.3g} m/s, which few sites have. Check whether the unit is km/h.")
    # The mean of the others, since one spike in a short series cannot be far above a mean that holds it.
    rest = (values.sum() - peak) / max(len(values) - 1, 1)
    if quantity == "power" and rest > 0 and peak > 100 * rest:
        found.append(
            f"The peak of {peak:,.6g} kW, value {int(values.argmax()) + 1:,}, is {peak / rest:,.0f} times the "
            "mean of the rest. Check it for a typing or meter fault."
        )
    if quantity == "price" and (usual := float(np.median(np.abs(values)))) > 5 and not Facts.of(series).provider:
        found.append(f"The usual price is {usual:,.4g} per kWh. Check whether the prices are per MWh, or in cents.")
    index, facts = series.index, Facts.of(series)
    if quantity == "irradiance" and isinstance(index, pd.DatetimeIndex) and facts.step_known and len(index):
        on_utc = index[0].utcoffset() == pd.Timedelta(0)
        if not on_utc or facts.longitude is not None:
            hours = index.hour + ((facts.longitude or 0) / 15 if on_utc else 0)
            found += sun_at_night(values, np.asarray(hours) % 24, facts.latitude)
    return found


def sun_at_night(output: np.ndarray, local_hours: np.ndarray, latitude: float | None = None) -> list[str]:
    at_night = (local_hours >= 23) | (local_hours < 2)
    if abs(latitude or 0) > 66 or at_night.all() or output[at_night].sum() <= 0.02 * output.sum():
        return []
    return ["The sun shines at midnight in this data. Check its time zone, its time step and its first row."]


def doubts_of_shape(series: pd.Series, *, is_load: bool) -> list[str]:
    """A last check of power from a file, which does not depend on its heading."""
    values, index = series.to_numpy(), series.index
    per_day = pd.Timedelta(days=1) / pd.Timedelta(index.freq)
    moves = np.diff(values)
    rises, falls = int((moves > 0).sum()), int((moves < 0).sum())
    days = len(values) / per_day
    falls_at_midnight = int(((moves < 0) & (index.hour[1:] <= 1)).sum()) if 0 < falls <= days + 1 else 0
    starts_daily = per_day >= 24 and falls == falls_at_midnight > 1 and rises >= 16 * falls
    if rises >= 20 and (falls <= 0.002 * rises or starts_daily):
        return ["The values almost only rise, as a meter's running total does. If they are one, give its unit as kWh."]
    found = []
    starts, stops = gaps.runs(moves == 0)
    longest = int((stops - starts).argmax()) if len(starts) else None
    if longest is not None and per_day >= 24 and falls > len(values) / 5:
        stuck_days, value = (stops[longest] - starts[longest]) / per_day, values[starts[longest]]
        if stuck_days >= 3 and (value or is_load):
            found.append(
                f"The power stays at exactly {value:g} kW for {stuck_days:.0f} days, from value "
                f"{starts[longest] + 1:,}. Check whether the meter had stopped."
            )
    if min(days, len(values)) >= 6:
        levels = [np.median(part) for part in np.array_split(values, 6)]
        if max(levels) > 200 * min(levels) > 0:
            found.append("The values change several hundredfold along the file. Check whether their unit changes.")
    if is_load and per_day >= 24 and days >= 2 and Facts.of(series).step_known and _follows_the_sun(series):
        found.append("This load is nil at night and greatest near noon, as PV output is. Check the column.")
    return found


def _follows_the_sun(series: pd.Series) -> bool:
    by_hour = np.bincount(series.index.hour, series.to_numpy(), 24)
    is_rounded = len(np.unique(by_hour[by_hour > 0])) > 6
    return bool(is_rounded and by_hour[[22, 23, 0, 1, 2, 3]].max() <= 0 and 10 <= by_hour.argmax() <= 14)


def doubts_of_sunlight(ghi: pd.Series, how_to_mend: str = "") -> list[str]:
    """GHI against the light above the atmosphere at its site, in amount and in timing."""
    index, site = ghi.index, Facts.of(ghi)
    if not isinstance(index, pd.DatetimeIndex) or len(index) < 2 or not site.step_known:
        return []
    step = (index[1] - index[0]).total_seconds()
    per_day = int(DAY // step) if step > 0 and DAY % step == 0 else 0
    days = len(ghi) // per_day if per_day else 0
    if days < 2 or not ghi.any():
        return []
    light = ghi.to_numpy()[: days * per_day].reshape(days, per_day)
    if site.latitude is None or not site.dated:
        best_day = light.mean(axis=1).max()
        is_dim = days >= 300 and light.max() >= 5 and best_day < 180
        return [f"No day's irradiance averages more than {best_day:.0f} W/m². {_CHECK_UNIT}"] if is_dim else []
    day_of_year = index[: days * per_day : per_day].day_of_year.to_numpy()
    above = _daily_mean_above_atmosphere(day_of_year, site.latitude)
    has_sun = above > 100  # twilight is much of a polar winter's light
    if has_sun.sum() < 2:
        return []
    clearness = light[has_sun].mean(axis=1) / above[has_sun]
    best = float(np.quantile(clearness, 0.95))
    if best > 1 or best < (0.42 if has_sun.sum() >= 90 else 0.22):
        return [
            f"The brightest days get {best:.0%} of the light above the atmosphere at this site, where a clear day "
            f"gets about 75%. {_CHECK_UNIT}"
        ]
    if index.tz is None or site.longitude is None or step > HOUR or abs(site.latitude) >= NO_NOON_DEG:
        return []
    clear = np.flatnonzero(has_sun)[clearness >= np.quantile(clearness, 0.7)]
    first_utc = index[0].tz_convert("UTC")
    into_step = step / HOUR / 2 if site.sun_offset_hours is None else site.sun_offset_hours
    hours = first_utc.hour + first_utc.minute / 60 + into_step + np.arange(per_day) * step / HOUR
    late = hours_after_solar_noon(light[clear], hours + site.longitude / 15, day_of_year[clear])
    # Over a few days, morning cloud alone can move it by an hour.
    if abs(late) > (0.75 if has_sun.sum() >= 10 else 1.5):
        return [
            f"The light of clear days is centred {abs(late):.1f} hours {'after' if late > 0 else 'before'} solar "
            "noon. Check the time zone, the sign of the longitude, and whether times mark the start or the end of "
            f"each interval.{how_to_mend}"
        ]
    return []


def _daily_mean_above_atmosphere(day_of_year: np.ndarray, latitude: float) -> np.ndarray:
    """In W/m² on the level: Duffie and Beckman, equations 1.6.1 and 1.10.3."""
    declination = np.radians(23.45) * np.sin(2 * np.pi * (284 + day_of_year) / 365)
    north = np.radians(latitude)
    sunset = np.arccos(np.clip(-np.tan(north) * np.tan(declination), -1, 1))
    height = np.cos(north) * np.cos(declination) * np.sin(sunset) + sunset * np.sin(north) * np.sin(declination)
    return 1367 / np.pi * (1 + 0.033 * np.cos(2 * np.pi * day_of_year / 365)) * height


def hours_after_solar_noon(light: np.ndarray, mean_solar_hours: np.ndarray, day_of_year: np.ndarray) -> float:
    season = 2 * np.pi * (day_of_year - 81) / 364
    equation_of_time_hours = (9.87 * np.sin(2 * season) - 7.53 * np.cos(season) - 1.5 * np.sin(season)) / 60
    hour_angles = (mean_solar_hours + equation_of_time_hours[:, None] - 12) * np.pi / 12
    return float(np.angle((light * np.exp(1j * hour_angles)).sum()) * 12 / np.pi)
