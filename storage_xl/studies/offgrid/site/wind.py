"""The output of 1 kW of wind turbine."""

import numpy as np

from storage_xl.core import production
from storage_xl.core.units import Floats
from storage_xl.declare import Data
from storage_xl.errors import InputError
from storage_xl.results import rounded
from storage_xl.series import Facts, Log
from storage_xl.studies.offgrid.components.wind import CubeLaw, CurvePoint, Turbine, WindSupply
from storage_xl.studies.offgrid.site.weather import at_same_times

_USUAL_HEIGHT_M = 10
_DENSITY_TOLERANCE = 0.03
# The rotor's power at rated speed over the rating. Real turbines lie between these.
_WEAKEST_ROTOR, _STRONGEST_ROTOR = 0.8, 5.0


def wind_output(supply: WindSupply, turbine_kw: float, weather: Data | None, log: Log) -> Data | None:
    """None if there is no wind data."""
    if supply.output_per_kw is not None:
        return supply.output_per_kw
    speed, turbine = supply.speed, supply.turbine
    own_weather = weather if weather is not None and not weather.is_example else None
    from_weather = own_weather is not None and (speed is None or speed.is_example)
    if own_weather is not None and from_weather:
        if "wind_speed" not in own_weather.values:
            return None
        speed = at_same_times(own_weather, own_weather.values["wind_speed"], "the weather's wind")
    if speed is None:
        return None
    at_hub = _at_hub(speed, turbine, log)
    measured = None if own_weather is None else _measured_density(own_weather)
    if not from_weather:
        measured = Facts.of(speed.values).air_density_kg_m3 or (None if measured is None else float(np.mean(measured)))
    density = _density(turbine.air_density_kg_m3, measured, log)
    if turbine.power_curve:
        return at_same_times(speed, _from_curve(turbine.power_curve, turbine_kw, at_hub, density, log))
    return at_same_times(speed, _from_cube_law(turbine.cube_law, turbine_kw, at_hub, density, log))


def _at_hub(speed: Data, turbine: Turbine, log: Log) -> Floats:
    stated_m = _USUAL_HEIGHT_M if speed.is_example else Facts.of(speed.values).wind_height_m
    height_m = turbine.data_height_m or stated_m or _USUAL_HEIGHT_M
    if turbine.data_height_m is None and stated_m is None:
        log.warnings.append("The wind data states no height, so 10 m is taken. If it is not, set wind_data_height_m.")
    elif stated_m not in (None, height_m) and not Facts.of(speed.values).synthetic:
        log.warnings.append(f"The wind is taken as at {height_m:g} m, as entered, but its data says {stated_m:g} m.")
    if turbine.hub_height_m > 6 * height_m:
        log.warnings.append(
            f"Wind measured at {height_m:g} m tells little of that at the hub. Use data from nearer its height."
        )
    measured = speed.values.to_numpy()
    at_hub = production.hub_speed_m_s(measured, height_m, turbine.hub_height_m, turbine.shear_exponent)
    log.notes.append(
        f"The wind averages {measured.mean():.1f} m/s at {height_m:g} m, and {at_hub.mean():.1f} m/s at the hub."
    )
    return at_hub


def _measured_density(weather: Data) -> Floats | float | None:
    frame = weather.values
    if "pressure" in frame:
        pressure_pa = frame["pressure"].to_numpy()
    elif (elevation_m := Facts.of(frame).altitude_m) is not None:
        pressure_pa = production.standard_pressure_pa(elevation_m)
    else:
        return None
    return production.air_density_kg_m3(pressure_pa, frame["temp_air"].to_numpy() if "temp_air" in frame else 15.0)


def _density(entered: float | None, measured: Floats | float | None, log: Log) -> Floats | float:
    if measured is None:
        if entered is None:
            log.notes.append("The weather gives no pressure or elevation, so the air is taken as at sea level.")
        return entered or production.SEA_LEVEL_KG_M3
    mean = float(np.mean(measured))
    if entered is None:
        log.notes.append(f"The air density is the weather's, and averages {mean:.3f} kg/m³.")
        return measured
    if abs(entered / mean - 1) > _DENSITY_TOLERANCE:
        log.warnings.append(
            f"air_density is {entered:g} kg/m³, but the weather's pressure and temperature give {mean:.3f}, so the "
            f"wind's power is taken {abs(entered / mean - 1):.0%} too {'high' if entered > mean else 'low'}. "
            "Clear air_density to use the weather's."
        )
    return entered


def _from_curve(
    curve: tuple[CurvePoint, ...], turbine_kw: float, at_hub: Floats, density: Floats | float, log: Log
) -> Floats:
    speeds, powers = np.array(sorted((point.speed_m_s, point.power_kw) for point in curve)).T
    if len(speeds) < 2 or not powers.any():
        raise InputError(
            "The power curve needs two points or more, with some output. Complete it, or clear it.", "power_curve"
        )
    rating_kw = turbine_kw or powers.max()
    if not 0.5 < powers.max() / rating_kw < 1.5:
        raise InputError(
            f"The power curve peaks at {powers.max():g} kW, but one turbine is {rating_kw:g} kW. Give both in kW.",
            "wind_unit_size",
        )
    if (at_hub > speeds[-1]).mean() > 0.02:
        log.warnings.append(
            f"The power curve ends at {speeds[-1]:g} m/s, so stronger wind gives nothing. "
            "Extend it to the cut-out speed."
        )
    return np.asarray(production.curve_power_kw(at_hub, speeds, powers, density) / rating_kw)


def _from_cube_law(law: CubeLaw, turbine_kw: float, at_hub: Floats, density: Floats | float, log: Log) -> Floats:
    useful_m2_per_kw = None
    if law.rotor_area_m2 is not None:
        if not turbine_kw:
            raise InputError(
                "This needs the rating that goes with it. Enter wind_unit_size, or clear this cell.", "rotor_area_m2"
            )
        useful_m2 = law.rotor_area_m2 * law.power_coefficient
        useful_m2_per_kw = useful_m2 / turbine_kw
        rotor_kw = production.wind_power_kw(law.rated_m_s, useful_m2, float(np.mean(density)))
        if not _WEAKEST_ROTOR < rotor_kw / turbine_kw < _STRONGEST_ROTOR:
            jump = " Output then jumps to the rating, which is more than the rotor can take." * (rotor_kw < turbine_kw)
            log.warnings.append(
                f"At rated_speed, rotor_area_m2, power_coefficient and air_density give {rounded(rotor_kw)} kW, but "
                f"wind_unit_size is {turbine_kw:g} kW.{jump} Check them (the area is not the diameter), or give the "
                "maker's power curve."
            )
    return production.turbine_output_per_kw(
        at_hub, law.cut_in_m_s, law.rated_m_s, law.cut_out_m_s, density, useful_m2_per_kw
    )
