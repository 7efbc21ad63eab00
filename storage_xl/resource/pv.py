"""PV output from weather, through pvlib."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from storage_xl.errors import InputError
from storage_xl.resource.snow import has_snow, snow_loss
from storage_xl.series import HOUR, Facts, Log, split_irradiance, sun_position, track

_USUAL_AIR_C, _USUAL_WIND_M_S = 20.0, 1.0
_DIFFUSE_PASSING = 0.955  # pvlib.iam.marion_diffuse gives 0.948 to 0.958 for this glass, at tilts of 10° to 60°


@dataclass(frozen=True)
class Array:
    """A fixed open rack. The defaults are those of PVWatts. Without a tilt or azimuth it suits the latitude."""

    tilt_deg: float | None = None
    azimuth_deg: float | None = None
    losses: float = 0.1408
    dc_ac_ratio: float = 1.2
    temperature_coefficient: float = -0.0037
    inverter_efficiency: float = 0.96
    albedo: float = 0.2
    dc_coupled: bool = False  # leaves out the array's own inverter: its losses and its clipping
    snow: bool = False  # where the weather has it: its cover on the panels, and its albedo on the ground


def pv_output_per_kw(
    weather: pd.DataFrame,
    array: Array,
    latitude: float | None = None,
    longitude: float | None = None,
    utc_offset_hours: float | None = None,
    step_hours: float | None = None,
) -> pd.Series:
    """Output in kW per kW of DC rating: Perez sky, glass reflection, SAPM cell temperature and PVWatts.

    It is AC, unless the array is DC-coupled. A site or clock that is given overrides the weather's own.
    """
    from pvlib import inverter, pvsystem, temperature

    log = Log()
    own = track("weather", weather, step_hours, log)
    if own.step > HOUR:
        raise InputError("PV output needs weather at steps of an hour or less. Download hourly data.", "weather")
    columns = dict(zip(weather.columns, own.values.T, strict=True))
    facts = replace(Facts.of(weather), origin=None)
    with_snow, tilt = array.snow and has_snow(weather), array.tilt_deg
    if "poa_global" in columns:
        on_plane = reaching_cells = columns["poa_global"]
        log.notes.append("The irradiance is already on the panels' plane, so tilt and azimuth are not used.")
    elif "ghi" not in columns:
        raise InputError("The weather has no irradiance. Give a file with GHI, or set pv_max_size to 0.", "weather")
    else:
        facts.latitude = _degrees("latitude", latitude, facts.latitude, log)
        facts.longitude = _degrees("longitude", longitude, facts.longitude, log)
        sun = sun_position(own, weather, (facts.latitude, facts.longitude), utc_offset_hours, log)
        tilt, azimuth = _facing(array, facts.latitude, log)
        albedo = np.broadcast_to(columns.get("albedo", array.albedo) if with_snow else array.albedo, len(sun))
        on_plane, reaching_cells = _on_plane(split_irradiance(columns, sun, log), sun, tilt, azimuth, albedo)
    if "temp_air" not in columns:
        log.warnings.append(f"The weather has no temperature, so PV output assumes air at {_USUAL_AIR_C:g} °C.")
    wind_m_s = columns.get("wind_speed", _USUAL_WIND_M_S) * min(10 / (facts.wind_height_m or 10), 1) ** 0.14
    rack = temperature.TEMPERATURE_MODEL_PARAMETERS["sapm"]["open_rack_glass_glass"]
    air_c = np.broadcast_to(columns.get("temp_air", _USUAL_AIR_C), len(on_plane))
    cell_c = temperature.sapm_cell(on_plane, air_c, wind_m_s, **rack)
    direct = pvsystem.pvwatts_dc(reaching_cells, cell_c, 1.0, array.temperature_coefficient) * (1 - array.losses)
    output = np.maximum(direct, 0.0)
    if with_snow:
        if tilt is None:
            raise InputError(
                "Snow slides off the panels by their tilt, which this weather does not tell. Enter it.", "pv_tilt"
            )
        lost = output * snow_loss(columns, on_plane, air_c, tilt, own.step)
        log.notes.append(f"The panels lose {lost.sum() / (output.sum() or 1):.1%} of their output to snow.")
        output = output - lost
    if not array.dc_coupled:
        output = inverter.pvwatts(output, 1 / array.dc_ac_ratio / array.inverter_efficiency, array.inverter_efficiency)
    series = pd.Series(np.asarray(output, dtype=float), index=own.index())
    replace(facts, dated=own.dated, step_known=True, notes=log.notes, warnings=log.warnings).put_on(series)
    return series


def _degrees(name: str, entered: float | None, stated: float | None, log: Log) -> float:
    if entered is None:
        if stated is None:
            raise InputError(f"The weather does not state its site. Enter the {name}.", name)
        return stated
    if stated is not None and abs(entered - stated) > 1:
        log.warnings.append(f"The {name} entered, {entered:g}, is used, but the weather's is {stated:g}.")
    return entered


def _facing(array: Array, latitude: float, log: Log) -> tuple[float, float]:
    """Tilt and azimuth, in degrees."""
    tilt = min(max(round(abs(latitude)), 10), 60) if array.tilt_deg is None else array.tilt_deg
    azimuth = (180 if latitude >= 0 else 0) if array.azimuth_deg is None else array.azimuth_deg
    log.notes.append(f"The panels are tilted {tilt:g}° and face {azimuth:g}° from north.")
    if tilt > 15 and abs(latitude) > 23 and np.cos(np.radians(azimuth)) * latitude > 0.5 * abs(latitude):
        log.warnings.append("The panels face away from the equator. Azimuth counts from north: south is 180.")
    return tilt, azimuth


def _on_plane(
    columns: dict[str, np.ndarray], sun: pd.DataFrame, tilt: float, azimuth: float, albedo: np.ndarray
) -> np.ndarray:
    """Two rows: irradiance on the panels, and the part of it that passes the glass."""
    from pvlib import iam, irradiance

    lit = columns["dni"] + columns["ghi"] + columns["dhi"] > 0  # half the hours are dark, and need no model
    dni, ghi, dhi = (columns[name][lit] for name in ("dni", "ghi", "dhi"))
    sun = sun[lit]
    zenith, bearing = sun["apparent_zenith"].to_numpy(), sun["azimuth"].to_numpy()
    outside = irradiance.get_extra_radiation(sun.index.day_of_year.to_numpy())
    with np.errstate(divide="ignore", invalid="ignore"):
        parts = irradiance.get_total_irradiance(
            *(tilt, azimuth, zenith, bearing, dni, ghi, dhi),
            dni_extra=outside,
            albedo=albedo[lit],
            model="perez",
        )
    # Perez's model has no answer without diffuse light, or with the sun below the horizon.
    even_sky = irradiance.isotropic(tilt, dhi)
    sky = np.where(np.isfinite(parts["poa_sky_diffuse"]) & (zenith < 90), parts["poa_sky_diffuse"], even_sky)
    beam = parts["poa_direct"]
    passing = iam.physical(irradiance.aoi(tilt, azimuth, zenith, bearing))
    diffuse = sky + parts["poa_ground_diffuse"]
    rows = np.zeros((2, len(lit)))
    rows[:, lit] = beam + diffuse, beam * passing + diffuse * _DIFFUSE_PASSING
    return rows
