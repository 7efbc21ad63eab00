"""Hours of sunlight from monthly means: first each day's share of a clear day's light, then its hours.

The two stages are those of Graham and Hollands (Solar Energy 41, 1988; 44, 1990). They measure a day against the
light above the air. Here it is measured against the site's own clear sky, so that haze, altitude and a low sun are
not mistaken for cloud, which would give a sunny but dusty site storms that it does not have.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from storage_xl.resource.draws import autocorrelated, dealt, even_ranks, generator, monthly_means
from storage_xl.resource.hardness import least_plant_cost, on_panels
from storage_xl.series import solar_angles

CLEAREST = 0.85  # of the light above the air; the best months of the Atacama reach about 0.8
_SAMPLES_AN_HOUR = 4
# The clearest days of measured years pass Ineichen's mean clear sky by this factor, and the dullest have this share.
_BEST_DAY, _DULLEST_DAY = 1.09, 0.1
_CLEAREST_MONTH = 0.97  # of its best days
# The variance of a month's days, as a share of the most that their mean allows, by the sun's height at noon.
# A low sun goes with fronts that cover whole days, and a high one with showers that pass.
_NOON_ELEVATIONS_DEG, _SPREADS = (25, 70), (0.36, 0.2)
_WIDEST_SPREAD = 0.7  # beyond it, nearly every day is cloudless or dark
# Shares of variance and their correlations. Together they give the published 0.3 from one day to the next.
_PASSING_WEATHER, _LASTING_WEATHER = (0.88, 0.25), (0.12, 0.87)
_PASSING_CLOUD, _CLOUD_SPREAD = (1.0, 0.6), 1.2  # from hour to hour; in log-odds of the clear sky's light
_BEAM_BEGINS, _BEAM_POWER = 0.4, 1.6  # no beam gets through under this share of the clear sky's light
_DRAWS = 51


@dataclass(frozen=True)
class Sky:
    """By day and hour, in W/m² on the ground's plane. `months` counts from 0."""

    above_air: np.ndarray
    clear: np.ndarray
    clear_beam_fraction: np.ndarray
    noon_elevation_deg: np.ndarray
    months: np.ndarray
    latitude: float


def cloudless_sky(hours: pd.DatetimeIndex, latitude: float, longitude: float, altitude_m: float) -> Sky:
    """The means of each hour of whole days. One leap year serves for all, since the sun repeats itself."""
    from pvlib import atmosphere, clearsky, irradiance

    step = pd.Timedelta(hours=1) / _SAMPLES_AN_HOUR
    moments = pd.date_range("2004-01-01", periods=366 * 24 * _SAMPLES_AN_HOUR, freq=step, tz=hours.tz) + step / 2
    sun = solar_angles(moments, latitude, longitude, altitude_m)
    zenith = sun["apparent_zenith"].to_numpy()
    normal = irradiance.get_extra_radiation(moments.day_of_year.to_numpy())
    above_air = normal * np.maximum(np.cos(np.radians(zenith)), 0)
    air_mass = atmosphere.get_absolute_airmass(atmosphere.get_relative_airmass(zenith), atmosphere.alt2pres(altitude_m))
    turbidity = clearsky.lookup_linke_turbidity(moments, latitude, longitude, interp_turbidity=False).to_numpy()
    with np.errstate(divide="ignore", invalid="ignore"):
        clear = clearsky.ineichen(zenith, air_mass, turbidity, altitude_m, normal)
    days = hours[::24]
    rows = days.day_of_year.to_numpy() - 1

    def by_day_and_hour(samples: np.ndarray) -> np.ndarray:
        return samples.reshape(366, 24, -1).mean(axis=2)[rows]

    clear_ghi, clear_dhi = (by_day_and_hour(np.nan_to_num(clear[name])) for name in ("ghi", "dhi"))
    return Sky(
        above_air=by_day_and_hour(above_air),
        clear=by_day_and_hour(np.minimum(_BEST_DAY * clear["ghi"], CLEAREST * above_air)),
        clear_beam_fraction=_ratio(clear_ghi - clear_dhi, clear_ghi),
        noon_elevation_deg=90 - zenith.reshape(366, -1).min(axis=1)[rows],
        months=days.month.to_numpy() - 1,
        latitude=latitude,
    )


def sunlight(
    sky: Sky, wanted_wh_m2_day: np.ndarray, seed: int, variation: float | None = None
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """GHI and DHI in W/m² by day and hour, and each day's share of a clear day's light.

    `variation` is the standard deviation of a month's days over their mean. Without it, the sun's height sets it.
    """
    ceiling = _ceiling(sky, wanted_wh_m2_day)
    day_shares = _day_shares(sky, ceiling, wanted_wh_m2_day, seed, variation)
    cloud = _CLOUD_SPREAD * autocorrelated(generator(seed, 1), ceiling.size, _PASSING_CLOUD).reshape(-1, 24)
    shares = _hour_shares(ceiling, day_shares, cloud)
    ghi = ceiling * shares
    return ghi, ghi - ceiling * sky.clear_beam_fraction * _beam_share(shares), day_shares


def _beam_share(shares: np.ndarray) -> np.ndarray:
    """Of the clear sky's beam. Erbs' model takes a clear low sun for cloud, which costs tilted panels much."""
    return (np.maximum(shares - _BEAM_BEGINS, 0) / (1 - _BEAM_BEGINS)) ** _BEAM_POWER


def _ceiling(sky: Sky, wanted_wh_m2_day: np.ndarray) -> np.ndarray:
    """The clear sky, raised towards the light above the air in months that are sunnier than it allows."""
    clear = monthly_means(sky.clear.sum(axis=1), sky.months)
    above_air = monthly_means(sky.above_air.sum(axis=1), sky.months)
    raised = np.maximum(_ratio(wanted_wh_m2_day / _CLEAREST_MONTH - clear, above_air - clear), 0)
    return sky.clear + raised[sky.months, None] * (sky.above_air - sky.clear)


def _day_shares(
    sky: Sky, ceiling: np.ndarray, wanted_wh_m2_day: np.ndarray, seed: int, variation: float | None
) -> np.ndarray:
    """A beta distribution for each month, dealt to its days in the order of an autocorrelated series."""
    from scipy.special import betaincinv

    months, best_wh_m2 = sky.months, ceiling.sum(axis=1)
    mean = _ratio(wanted_wh_m2_day, monthly_means(best_wh_m2, months))
    spread = np.interp(monthly_means(sky.noon_elevation_deg, months), _NOON_ELEVATIONS_DEG, _SPREADS)
    least = np.minimum(_DULLEST_DAY, mean / 2)
    middle = np.clip((mean - least) / (1 - least), 0.001, 0.999)
    if variation is not None:
        spread = np.clip((variation * mean / (1 - least)) ** 2 / (middle * (1 - middle)), 0.005, _WIDEST_SPREAD)
    shapes = np.array([middle, 1 - middle]) * (1 / spread - 1)
    in_turn = np.sort(months)
    quantiles = least[in_turn] + (1 - least[in_turn]) * betaincinv(*shapes[:, in_turn], even_ranks(months))
    random = generator(seed, 0)
    drivers = (autocorrelated(random, len(months), _PASSING_WEATHER, _LASTING_WEATHER) for _ in range(_DRAWS))
    draws = np.array([dealt(quantiles, driver, months) for driver in drivers])
    # The worst year sizes the plant, and by luck alone one draw's is far worse than another's. Take the middle one.
    beam = _beam_share(draws) * (ceiling * sky.clear_beam_fraction).sum(axis=1)
    costs = least_plant_cost(on_panels(beam, draws * best_wh_m2 - beam, sky.noon_elevation_deg, sky.latitude))
    middle_draw = draws[np.argsort(costs, kind="stable")[_DRAWS // 2]]
    return _with_means(middle_draw, best_wh_m2, wanted_wh_m2_day, months)


def _with_means(shares: np.ndarray, best_wh_m2: np.ndarray, wanted: np.ndarray, months: np.ndarray) -> np.ndarray:
    """Scale the light of a month that came out too bright, or the cloud of one too dull, so shares stay in 0 to 1."""
    best, made = monthly_means(best_wh_m2, months), monthly_means(shares * best_wh_m2, months)
    dimmed = shares * _ratio(wanted, made)[months]
    brightened = 1 - (1 - shares) * _ratio(best - wanted, best - made)[months]
    return np.where((made > wanted)[months], dimmed, brightened)


def _hour_shares(ceiling: np.ndarray, day_shares: np.ndarray, cloud: np.ndarray) -> np.ndarray:
    """Shares that follow `cloud` between 0 and 1, at the level for each day that gives it its light."""
    from scipy.special import expit

    wanted = day_shares * ceiling.sum(axis=1)
    level, step = np.zeros(len(wanted)), 16.0
    for _ in range(30):  # bisection, to about one part in 10⁸
        made = (ceiling * expit(level[:, None] + cloud)).sum(axis=1)
        level += np.where(made < wanted, step, -step)
        step /= 2
    return expit(level[:, None] + cloud)


def _ratio(top: np.ndarray, bottom: np.ndarray) -> np.ndarray:
    """Zero in the dark."""
    return np.divide(top, bottom, out=np.zeros(top.shape), where=bottom > 0)
