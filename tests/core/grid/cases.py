"""Grids to test with."""

import numpy as np

from storage_xl.core.grid.bills import Tariff
from storage_xl.core.grid.controller import GridController, Supply
from storage_xl.core.grid.step import Line
from storage_xl.core.grid.timer import Clock

MONTH_DAYS = np.array([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])


def clock_of(days, step_hours=1.0, first_day=0):
    hours = np.arange(round(24 * days / step_hours)) * step_hours
    day = (hours // 24).astype(np.int64) + first_day
    return Clock(np.repeat(np.arange(12), MONTH_DAYS)[day % 365], day % 7 >= 5, hours % 24, day % 7 >= 5, step_hours)


def tariff_of(clock, price=0.2, export_price=0.0, blocks=(), demand=(), **others):
    """`blocks` are pairs of a limit and a price, and `demand` of steps and a price."""
    ones = np.ones(len(clock.hour))
    ends, prices = np.array(blocks or [(np.inf, 0.0)], float).T.copy()
    windows = np.array([steps & (ones > 0) for steps, _ in demand], bool).reshape(-1, len(ones))
    per_kw = np.array([per_kw for _, per_kw in demand], float)
    return Tariff(price * ones, export_price * ones, ones == bool(blocks), ends, prices, windows, per_kw, **others)


def controller_of(clock, tariff, rules, line=(1e3, 1e3), scheduled_off=False, faults=False, is_weak=False):
    never = np.zeros(len(clock.hour), bool)
    supply = Supply(clock, tariff, Line(*line), ~(never | scheduled_off | faults), never | scheduled_off)
    converter = rules.inverter_efficiency * rules.rectifier_efficiency
    return GridController(supply, converter * rules.charge_efficiency * rules.discharge_efficiency, 2.0, is_weak)


def between(clock, start, end):
    return (clock.hour >= start) & (clock.hour < end)
