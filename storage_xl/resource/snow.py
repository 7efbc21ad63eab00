"""Snow on the panels, by Marion's model (Solar Energy 97, 2013), as pvlib has it."""

import warnings
from collections.abc import Mapping

import numpy as np
import pandas as pd

_STRINGS_UP_THE_SLOPE = 1  # as with upright panels, which give nothing until the last of the snow has slid off


def has_snow(weather: pd.DataFrame) -> bool:
    return "snow_depth" in weather or "snowfall" in weather


def snow_loss(
    columns: Mapping[str, np.ndarray], on_plane_w_m2: np.ndarray, air_c: np.ndarray, tilt_deg: float, step_seconds: int
) -> np.ndarray:
    """The share of the output that is lost in each step. Depths are in cm. Without snowfall, the depth's rise is it."""
    from pvlib import snow

    index = pd.date_range("2001-01-01", periods=len(on_plane_w_m2), freq=pd.Timedelta(seconds=step_seconds))
    if len(index) < 3:  # too few for pvlib to tell the step
        return np.zeros(len(index))
    depth = pd.Series(columns["snow_depth"], index) if "snow_depth" in columns else None
    fall = pd.Series(columns["snowfall"], index) if "snowfall" in columns else None
    if depth is not None:
        rise = depth.diff().clip(lower=0).fillna(0.0)
        fall = rise if fall is None else np.maximum(fall, rise)
    with warnings.catch_warnings():
        # pvlib takes either form of the answer that pandas warns of.
        warnings.filterwarnings("ignore", ".*infer_freq")
        covered = snow.coverage_nrel(fall, pd.Series(on_plane_w_m2, index), pd.Series(air_c, index), tilt_deg, depth)
    return np.asarray(snow.dc_loss_nrel(covered.to_numpy(), _STRINGS_UP_THE_SLOPE))
