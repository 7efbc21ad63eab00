"""Scenarios side by side, and the sweeps of Mahmud et al. (2023)."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

import numpy as np

from storage_xl import progress
from storage_xl.core.bins import CLASS_NAMES
from storage_xl.core.rainflow import ThroughputCurve
from storage_xl.core.units import HOURS_PER_YEAR
from storage_xl.errors import InputError
from storage_xl.results import PERCENT, Chart, Column, Results, Section, listed, percent
from storage_xl.studies.mix.cycling import CLASS_COLOURS, CLASS_KEYS
from storage_xl.studies.mix.inputs import Sweeps
from storage_xl.studies.mix.supply import Case, Shares, Supply, unusable

_SHEET = "Compared"
_ROUND_TRIPS = (0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0)
_GROWTHS = (0.9, 1.0, 1.1, 1.25, 1.5, 2.0)
_LEAST_SHARE, _CURVE_POINTS = 1e-5, 200
_REPLACED = (0.0, 0.25, 0.5, 0.75, 1.0)


def report_scenarios(sweeps: Sweeps, supply: Supply, results: Results) -> None:
    if supply.main_scenario is not None:
        results.record("scenario", supply.main_scenario)
        shares = [f"{percent(share)} {name}" for name, share in supply.scenarios[supply.main_scenario].items()]
        results.answer.append(
            f"This is for the scenario “{supply.main_scenario}”, which generates, as shares of the load, "
            f"{listed(shares)}."
        )
    if len(supply.scenarios) > 1:
        makers = [partial(supply.case, supply.generation_kw(shares)) for shares in supply.scenarios.values()]
        curves = _compare("scenarios", "Scenarios", Column("Scenario", list(supply.scenarios)), makers, results)
        _cycle_curves(curves, supply, results)
    if not sweeps.are_run:
        return
    progress.report("Running the sweeps")
    generation_kw = supply.main_generation_kw
    labels = Column("Round trip", [f"{round_trip:.0%}" for round_trip in _ROUND_TRIPS])
    makers = [partial(supply.case, generation_kw, round_trip) for round_trip in _ROUND_TRIPS]
    _compare("round_trip_sweep", "Round-trip efficiency", labels, makers, results)

    share = generation_kw.sum() / supply.load_kw.sum()
    labels = Column("Generation, as a share of the load", [f"{growth * share:.0%}" for growth in _GROWTHS])
    makers = [partial(supply.case, generation_kw * growth) for growth in _GROWTHS]
    _compare("generation_sweep", "Total generation", labels, makers, results)
    if supply.main_scenario is not None:
        _replace(sweeps, supply, supply.scenarios[supply.main_scenario], results)


def _replace(sweeps: Sweeps, supply: Supply, shares: Shares, results: Results) -> None:
    old = sweeps.replace_profile or max(shares, key=lambda name: shares[name])
    if old not in shares:
        raise InputError(f"The scenario has no such profile. It has {', '.join(shares)}.", "replace_profile")
    if sweeps.replace_with and (fault := unusable(sweeps.replace_with, supply.shapes)):
        raise InputError(fault, "replace_with")
    others = [name for name in supply.shapes if name != old and not unusable(name, supply.shapes)]
    for new in [sweeps.replace_with] if sweeps.replace_with else others:
        change_kw = supply.generation_kw({new: shares[old]}) - supply.generation_kw({old: shares[old]})
        makers = [partial(supply.case, supply.main_generation_kw + part * change_kw) for part in _REPLACED]
        labels = Column(f"Share of {old} replaced", [f"{part:.0%}" for part in _REPLACED])
        _compare(f"{new}_for_{old}_sweep", f"Replacing {old} by {new}", labels, makers, results)


def _cycle_curves(curves: Mapping[str, ThroughputCurve], supply: Supply, results: Results) -> None:
    """The first figure of Mahmud et al."""
    curves = {name: curve for name, curve in curves.items() if curve.capacity}
    if not curves:
        return
    yearly_kwh, years = supply.load_kw.mean() * HOURS_PER_YEAR, supply.store.years(supply.load_kw.size)
    ends = np.array([curve.capacity for curve in curves.values()]) / yearly_kwh * (1 - 1e-9)
    shares = np.union1d(np.geomspace(min(_LEAST_SHARE, ends.min() / 10), ends.max(), _CURVE_POINTS), ends)
    columns = {"share": Column("Storage, as a share of a year's load", shares, "0.000%")}
    for number, (name, curve) in enumerate(curves.items(), 1):
        cycles = curve.cycles(shares * yearly_kwh) / years
        columns[f"cycles_{number}"] = Column(name, [each or None for each in cycles.tolist()])
    chart = Chart(
        "Cycles against storage size, in each scenario",
        "scatter",
        results.add_table("scenario_cycles", columns),
        "share",
        list(columns)[1:],
        columns["share"].label,
        "Cycles a year",
        log_x=True,
        log_y=True,
        wide=True,
    )
    text = [
        f"Storage that is cycled more than {supply.limits.diurnal_above:g} times a year is diurnal, and that cycled "
        f"{supply.limits.seasonal_up_to:g} times or fewer is seasonal. Each curve ends at its scenario's whole store."
    ]
    results.add_section(Section("The scenarios' cycles", text, charts=[chart]))


def _compare(
    key: str, title: str, labels: Column, makers: Sequence[Callable[[], Case]], results: Results
) -> dict[str, ThroughputCurve]:
    """Gives the curve of each case that has a store, by its label."""
    rows: list[list[float | None]] = []
    text, curves = [], {}
    for label, make in zip(labels.values, makers, strict=True):
        try:
            case = make()
            edges = case.limits.edges(case.curve, case.years)
        except InputError as error:
            rows.append([None] * 7)
            text.append(f"{label}: {error.problems[0].message}")
            continue
        curves[label] = case.curve
        peak_kw = max(-float(case.store.bus_power(case.levels).min()), 0.0)
        rows.append(
            [edges[-1], *np.diff(edges).tolist(), case.curve.total_throughput / case.years, peak_kw, case.excess_share]
        )
    store, *classes, throughput, peak, excess = zip(*rows, strict=True)
    columns = {"case": labels, "storage_kwh": Column("Storage, kWh", store)}
    for name, label, colour, sizes in zip(CLASS_KEYS, CLASS_NAMES, CLASS_COLOURS, classes, strict=True):
        columns[f"{name}_kwh"] = Column(f"{label}, kWh", sizes, colour=colour)
    columns["throughput_kwh"] = Column("Throughput, kWh a year", throughput)
    columns["peak_discharge_kw"] = Column("Peak discharge, kW", peak)
    columns["excess_share"] = Column("Excess energy, of the load", excess, PERCENT)
    table = results.add_table(key, columns)
    charts = [
        Chart(name, "column", table, "case", drawn, labels.label, "kWh", stacked=True)
        for name, drawn in (
            ("Diurnal and cross-day storage", ["diurnal_kwh", "cross_day_kwh"]),
            ("Seasonal storage", ["seasonal_kwh"]),
        )
    ]
    results.add_section(Section(title, text, table=table, charts=charts), _SHEET)
    return curves
