"""The output of 1 kW of PV."""

from calendar import month_name
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from storage_xl import resource
from storage_xl.core import production
from storage_xl.core.units import Floats
from storage_xl.declare import Data
from storage_xl.errors import InputError
from storage_xl.results import listed
from storage_xl.series import Facts, Log, track
from storage_xl.studies.offgrid.components.pv import MonthlyLoss, PvArray
from storage_xl.studies.offgrid.components.weather import Weather
from storage_xl.studies.offgrid.site.weather import at_same_times

_STANDARD_W_M2 = 1000


class NamedArray(NamedTuple):
    """A row of pv_arrays, laid over Inputs. `own_facing` is the column, if any, in which it has its own."""

    name: str
    array: PvArray
    own_facing: str | None


def array_outputs(
    rows: Sequence[NamedArray], panel_kw: float, weather: Data | None, place: Weather, log: Log
) -> dict[str, Data]:
    """By name. They all have the times of one series."""
    outputs = {}
    for number, (name, array, own_facing) in enumerate(rows):
        ready = array.output_per_kw or array.irradiance
        if own_facing and (ready or (weather is not None and "poa_global" in weather.values)):
            raise InputError.in_table(
                "pv_arrays",
                number,
                own_facing,
                f"The sun is given as {ready.name if ready else 'poa_global'}, for panels that face one way, so "
                f"another {own_facing} cannot be worked out. Give weather with GHI on SolarData, or clear this cell.",
            )
        told = Log()
        output = pv_output(array, panel_kw, weather, place, told)
        if output is None:
            message = "There is no solar data, so this array would make nothing. Give the data, or clear the row."
            raise InputError.in_table("pv_arrays", number, "name", message)
        outputs[name] = output
        for known, new in ((log.notes, told.notes), (log.warnings, told.warnings)):
            named = (line.replace("The panels ", f"The panels of {name} ", 1) for line in new)
            known.extend(line for line in named if line not in known)
    return outputs


def pv_output(array: PvArray, panel_kw: float, weather: Data | None, place: Weather, log: Log) -> Data | None:
    """None if there is no solar data."""
    if array.output_per_kw is not None:
        return array.output_per_kw
    if array.irradiance is not None:
        return _from_irradiance(array, array.irradiance, panel_kw, log)
    if weather is None or not {"ghi", "poa_global"} & set(weather.values.columns):
        return None
    rack = resource.Array(
        array.tilt_deg,
        array.azimuth_deg,
        array.losses,
        array.dc_ac_ratio,
        dc_coupled=array.is_dc_coupled,
        snow=array.snow,
    )
    # The example's weather stays at its own site.
    site = (None, None, None) if weather.is_example else (place.latitude, place.longitude, place.utc_offset_hours)
    output = resource.pv_output_per_kw(
        weather.values, rack, *site, step_hours=1 if weather.is_example else place.step_hours
    )
    log.notes += Facts.of(output).notes
    log.warnings += Facts.of(output).warnings
    return Data(weather.name, output, weather.is_example)


def _from_irradiance(array: PvArray, irradiance: Data, panel_kw: float, log: Log) -> Data:
    log.notes.append("PV output is in proportion to the irradiance, with no losses for heat, dirt or the inverter.")
    w_m2 = irradiance.values.to_numpy()
    if array.panel_area_m2 is None:
        return at_same_times(irradiance, w_m2 / _STANDARD_W_M2)
    if not panel_kw:
        raise InputError(
            "This needs the rating that goes with it. Enter pv_unit_size, or clear this cell.", "panel_area_m2"
        )
    standard_kw = array.panel_area_m2 * array.panel_efficiency
    if not 0.6 < standard_kw / panel_kw < 1.2:
        log.warnings.append(
            f"panel_area_m2 and panel_efficiency give a panel of {standard_kw:.3g} kW, but pv_unit_size is "
            f"{panel_kw:g} kW. Check the three."
        )
    return at_same_times(
        irradiance, production.panel_power_kw(w_m2, array.panel_area_m2, array.panel_efficiency) / panel_kw
    )


def kept_by_month(losses: Sequence[MonthlyLoss]) -> Floats:
    """The share of the output that is left in each month."""
    kept = np.ones(12)
    for row in losses:
        kept[row.month - 1] -= row.loss
    return kept


def judge_snow(weather: Data, is_modelled: bool, log: Log) -> None:
    """Say so where snow may lie on the panels, and nothing allows for it."""
    frame = weather.values
    has_data = resource.has_snow(frame)
    if "temp_air" not in frame or (is_modelled and has_data):
        return
    means_c = frame["temp_air"].groupby(track(weather.name, frame, 1, Log()).index().month).mean()
    if freezing := [month_name[month] for month in means_c.index[means_c < 0]]:
        mend = "set pv_snow to yes, as the weather has snow data, or " * has_data
        (log.notes if weather.is_example else log.warnings).append(
            f"The air averages below freezing in {listed(freezing)}, and snow on the panels is not allowed for. It can "
            f"take most of such a month's output. Unless they are swept, {mend}enter each month's loss in "
            "pv_monthly_losses, on PvLosses."
        )
