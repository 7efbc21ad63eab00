"""Years of hourly weather for a site, from a service on the internet."""

import time
from contextlib import suppress
from dataclasses import replace

import pandas as pd

from storage_xl import progress
from storage_xl.errors import InputError, suggestion
from storage_xl.resource import cache
from storage_xl.resource.services import SERVICES, Service, ServiceError
from storage_xl.resource.site import degrees, whole_number
from storage_xl.series import Facts, as_weather, with_beam_and_diffuse

RETRY_WAITS_SECONDS = (1.0, 3.0)
_LONGEST_WAIT_SECONDS = 30
_MOST_MISSING_HOURS = 72  # of a year: filling more could hide the dull spell that sizes the plant
_SUN_EVERY_DAY_WITHIN = 60  # degrees of latitude
_WIND_HEIGHT_M = 10.0
_FILLED_HOURS = "filled_hours"  # of one year, until the years are joined


class _UnfinishedYearError(ServiceError):
    """The service has yet to publish the end of the year."""


def fetch_weather(latitude: float, longitude: float, years: int = 10, source: str = "nasa_power") -> pd.DataFrame:
    """Download a site's latest whole years of hourly weather. Each year is kept on disk, and asked for only once.

    Parameters
    ----------
    latitude, longitude : float
        Decimal degrees. South and west are negative.
    years : int, default 10
        How many calendar years.
    source : {"nasa_power", "pvgis"}
        NASA POWER covers the globe from 2001. PVGIS covers most land from 2005 to 2023, on a finer grid.

    Returns
    -------
    pandas.DataFrame
        As from `read_weather`: ghi, dni and dhi [W/m²], temp_air [°C] and wind_speed [m/s, at 10 m], at the
        starts of hours in UTC. `attrs` holds the site, the "credit" to quote, and "notes" and "warnings".

    Raises
    ------
    InputError
        For a bad argument, or if any year cannot be had. The message gives the address for a download by hand.

    Examples
    --------
    >>> weather = storage_xl.fetch_weather(-1.29, 36.82)  # doctest: +SKIP
    >>> storage_xl.run("offgrid", example="clinic", weather=weather, utc_offset_hours=3)  # doctest: +SKIP
    """
    service = _service(source)
    site = degrees("latitude", latitude), degrees("longitude", longitude)
    offered = service.years()
    reason = f", since {service.title} has {offered[0]} to {offered[-1]}"
    wanted = offered[-whole_number("years", years, 1, len(offered), reason) :]
    try:
        try:
            frames = _years(service, site, wanted)
        except _UnfinishedYearError:
            if wanted[0] == offered[0]:
                raise
            wanted = range(wanted.start - 1, wanted.stop - 1)
            frames = _years(service, site, wanted)
    except ServiceError as error:
        raise InputError(
            f"{service.title} {error} Nothing was changed. To download the weather by hand, open this address in a "
            f"browser, save the file, and import it: {service.address(*site, wanted[0], wanted[-1])}"
        ) from None
    return _joined(frames, service, site)


def _service(source: str) -> Service:
    name = str(source).strip().lower().replace(" ", "_").replace("-", "_")
    if name not in SERVICES:
        raise InputError(f"is {source!r}, but must be {' or '.join(SERVICES)}.{suggestion(name, SERVICES)}", "source")
    return SERVICES[name]


def _years(service: Service, site: tuple[float, float], wanted: range) -> list[pd.DataFrame]:
    """A request for each year keeps replies small, and lets a broken download go on where it stopped."""
    frames = []
    # The newest goes first, since it is the one that may be unfinished.
    for number, year in enumerate(reversed(wanted), start=1):
        doing = f"Getting weather from {service.title}: {year}, year {number} of {len(wanted)}"
        progress.report(doing)
        frames.append(_year(service, service.address(*site, year, year), year, site[0], doing))
    return frames[::-1]


def _year(service: Service, address: str, year: int, latitude: float, doing: str) -> pd.DataFrame:
    from storage_xl.resource.network import get_text  # a run has no need to load requests

    if kept := cache.load(address):
        with suppress(ServiceError):
            return _whole_year(service, kept, year, latitude)
    waits = iter(RETRY_WAITS_SECONDS)
    while True:
        try:
            reply = get_text(address)
            frame = _whole_year(service, reply, year, latitude)
        except ServiceError as error:
            wait_seconds, asked_seconds = next(waits, None), error.retry_after_seconds
            if wait_seconds is None or asked_seconds is None or asked_seconds > _LONGEST_WAIT_SECONDS:
                raise
            progress.report(f"{doing}; trying again")
            time.sleep(max(wait_seconds, asked_seconds))
        else:
            cache.keep(address, reply)
            return frame


def _whole_year(service: Service, reply: str, year: int, latitude: float) -> pd.DataFrame:
    """Every hour of the year, checked, with short gaps filled."""
    try:
        frame = service.parse(reply)
    except (ValueError, LookupError, TypeError):
        raise ServiceError("sent a reply that is cut short, or is not its usual table. Try again later.") from None
    hours = pd.date_range(f"{year}-01-01", f"{year}-12-31 23:00", freq="h", tz="UTC", unit="ns")
    if not frame.index.is_unique or not hours.isin(frame.index).all():
        raise ServiceError(f"sent only part of {year}. Try again later.")
    frame = frame.reindex(hours)
    for name, what in (("ghi", "sun"), ("wind_speed", "wind")):
        if frame[name].max() <= 0:
            raise ServiceError(f"sent no {what} at all for {year}, which cannot be. Choose the other source.", None)
    if abs(latitude) < _SUN_EVERY_DAY_WITHIN:
        # A service may write 0 for what it lacks. Left in, such days would size the plant.
        frame.loc[frame["ghi"].groupby(hours.day_of_year).transform("max") <= 0, "ghi"] = float("nan")
    missing = frame.isna().any(axis=1)
    if missing.iloc[-24:].all():
        raise _UnfinishedYearError(f"has no data yet for the end of {year}. Ask for fewer years.", None)
    if missing.sum() > _MOST_MISSING_HOURS:
        raise ServiceError(
            f"has no data for {missing.sum():,} hours of {year}. Ask for fewer years, or choose the other source.", None
        )
    facts = Facts.of(frame)
    if missing.any():
        frame = frame.groupby(hours.hour).transform(lambda same_hour: same_hour.interpolate(limit_direction="both"))
    try:
        as_weather(frame)
    except InputError:
        raise ServiceError(f"sent values for {year} that cannot be weather. Choose the other source.", None) from None
    facts.put_on(frame)
    frame.attrs[_FILLED_HOURS] = int(missing.sum())
    return frame


def _joined(frames: list[pd.DataFrame], service: Service, site: tuple[float, float]) -> pd.DataFrame:
    weather = pd.concat(frames).asfreq("h")
    first, last = weather.index.year[[0, -1]]
    period = str(first) if first == last else f"{first} to {last}"
    notes = [f"Downloaded {period} from {service.title}, for latitude {site[0]:g} and longitude {site[1]:g}."]
    if filled_hours := sum(frame.attrs[_FILLED_HOURS] for frame in frames):
        notes.append(f"Missing hours ({filled_hours}) were filled from the same hour of the days on either side.")
    replace(
        Facts.of(frames[-1]),
        latitude=site[0],
        longitude=site[1],
        wind_height_m=_WIND_HEIGHT_M,
        utc_offset_hours=0.0,
        provider=service.title,
        credit=f"{service.credit}; downloaded for {period}",
        quantity="weather",
        notes=notes,
    ).put_on(weather)
    # As a data sheet keeps them, so that a saved copy gives the same answers.
    return as_weather(with_beam_and_diffuse(weather).round({"ghi": 1, "dni": 1, "dhi": 1}))
