"""The worksheet functions, callable from Python as they are from a cell.

Each takes numbers, rows or columns, where None or "" is a blank cell, and returns a number or a list of
rows. Bad input raises `storage_xl.InputError`.
"""

from storage_xl.functions.bins import BIN_CYCLES, STORAGE_CLASSES, STORAGE_LEVELS
from storage_xl.functions.firming import (
    EFFICIENCY_FOR_PIA,
    ENERGY_FOR_EFFICIENCY,
    PIA_FOR_EFFICIENCY,
    STORAGE_POWER,
    SUPPLY_SHAPE,
)
from storage_xl.functions.mix import (
    CRITICAL_DERIVATIVE,
    CYCLES_AT_CAPACITY,
    FEASIBLE_BAND_THROUGHPUT,
    FEASIBLE_BAND_TRAJECTORY,
    LCOS,
    STORAGE_MIX,
)
from storage_xl.functions.offgrid import OFFGRID
from storage_xl.functions.plant import BATTERY_DISPATCH, COST_OF_ENERGY, PV_POWER, WIND_POWER
from storage_xl.functions.status import STORAGE_XL_ERROR

__all__ = [
    "BATTERY_DISPATCH",
    "BIN_CYCLES",
    "COST_OF_ENERGY",
    "CRITICAL_DERIVATIVE",
    "CYCLES_AT_CAPACITY",
    "EFFICIENCY_FOR_PIA",
    "ENERGY_FOR_EFFICIENCY",
    "FEASIBLE_BAND_THROUGHPUT",
    "FEASIBLE_BAND_TRAJECTORY",
    "LCOS",
    "OFFGRID",
    "PIA_FOR_EFFICIENCY",
    "PV_POWER",
    "STORAGE_CLASSES",
    "STORAGE_LEVELS",
    "STORAGE_MIX",
    "STORAGE_POWER",
    "STORAGE_XL_ERROR",
    "SUPPLY_SHAPE",
    "WIND_POWER",
]
