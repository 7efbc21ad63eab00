"""The size of the store, its classes and bins, and the throughput curve."""

import math

import numpy as np

from storage_xl.core import bins
from storage_xl.core.units import HOURS_PER_YEAR, Floats
from storage_xl.results import PERCENT, WHOLE, Chart, Column, Results, Section, listed, rounded
from storage_xl.studies.large_units import scaled
from storage_xl.studies.mix.supply import Case
from storage_xl.studies.thinning import thinned

CLASS_KEYS = ("diurnal", "cross_day", "seasonal")
CLASS_COLOURS = ("E69F00", "009E73", "0072B2")
_MOST_POINTS = 400
_SHEET = "Cycling"


def report_cycling(case: Case, results: Results) -> None:
    curve, figure = case.curve, results.figure
    power = case.store.bus_power(case.levels)
    throughput = curve.total_throughput / case.years
    figures = [
        figure("storage_kwh", curve.capacity, "Storage needed", "kWh"),
        figure("throughput_kwh", throughput, "Throughput (energy stored)", "kWh a year"),
        figure("full_cycles", throughput / (curve.capacity or 1), "Equivalent full cycles", "a year"),
        figure("peak_charge_kw", max(power.max(), 0.0), "Peak charge", "kW"),
        figure("peak_discharge_kw", max(-power.min(), 0.0), "Peak discharge", "kW"),
    ]
    hours = ""
    if case.load_kw is not None:
        mean_kw = case.load_kw.mean()
        hours = f", or {rounded(curve.capacity / mean_kw)} hours of the mean load"
        figures[1:1] = [
            figure("storage_hours", curve.capacity / mean_kw, "The same in mean load", "hours"),
            figure(
                "storage_share",
                curve.capacity / mean_kw / HOURS_PER_YEAR,
                "The same as a share",
                "of a year's load",
                "0.00%",
            ),
        ]
        figures += [
            figure("excess_kwh", case.excess_share * mean_kw * HOURS_PER_YEAR, "Excess energy", "kWh a year"),
            figure("excess_share", case.excess_share, "The same as a share", "of the load", PERCENT),
        ]
    results.add_section(Section("The store", figures=figures))
    if not curve.capacity:
        results.answer.append("No storage is needed: the level never moves.")
        return
    duties = bins.class_duties(case.levels, curve, case.limits, case.store)
    parts = [
        f"{scaled(d.energy, 'kWh')} {name.lower()}"
        for name, d in zip(bins.CLASS_NAMES, duties, strict=True)
        if d.energy
    ]
    store = "The store" if case.load_kw is None else f"One store with a round trip of {case.store.round_trip:.0%}"
    results.answer.append(f"{store} must hold {scaled(curve.capacity, 'kWh')}{hours}: {listed(parts)}.")
    _classes(case, duties, results)
    _bins(case, results)
    _curve(case, results)


def _classes(case: Case, duties: list[bins.Duty], results: Results) -> None:
    described = {
        "energy_kwh": ("Energy, kWh", "energy"),
        "throughput_kwh": ("Throughput, kWh a year", "yearly_throughput"),
        "cycles": ("Cycles a year", "yearly_cycles"),
        "peak_charge_kw": ("Peak charge, kW", "peak_charge"),
        "typical_charge_kw": ("Median charge, kW", "typical_charge"),
        "peak_discharge_kw": ("Peak discharge, kW", "peak_discharge"),
        "typical_discharge_kw": ("Median discharge, kW", "typical_discharge"),
        "holding_hours": ("Mean holding time, hours", "holding_hours"),
    }
    columns = {"class": Column("Class", bins.CLASS_NAMES)}
    columns |= {
        key: Column(label, [getattr(duty, field) for duty in duties]) for key, (label, field) in described.items()
    }
    used = []
    for key, label, colour, duty in zip(CLASS_KEYS, bins.CLASS_NAMES, CLASS_COLOURS, duties, strict=True):
        results.record(f"{key}_kwh", duty.energy)
        if duty.energy:
            used.append((key, label, colour, duty))
    results.add_section(Section("Classes by how often they are cycled", table=results.add_table("classes", columns)))

    steps, day_title = thinned(0, case.levels.size, case.levels.size, case.store.step_hours)
    levels = {"day": Column("Day", (steps + 1) * case.store.step_hours / 24)}
    levels |= {key: Column(label, duty.content[steps], colour=colour) for key, label, colour, duty in used}
    table, days = results.add_table("class_levels", levels), (0, case.levels.size * case.store.step_hours / 24)
    charts = [
        Chart(
            f"{label} storage through the period",
            "scatter",
            table,
            "day",
            [key],
            day_title,
            "kWh held",
            wide=True,
            x_range=days,
        )
        for key, label, _, _ in used
    ]
    results.add_section(Section("The level of each class", charts=charts), _SHEET)

    shares, charts = np.linspace(0, 1, 51), []
    for way in ("charge", "discharge"):
        spread = {"share": Column("Share of the time at work", shares, PERCENT)}
        spread |= {
            key: Column(label, np.quantile(getattr(duty, f"{way}_powers"), 1 - shares), colour=colour)
            for key, label, colour, duty in used
            if getattr(duty, f"{way}_powers").size
        }
        table = results.add_table(f"{way}_power", spread)
        charts.append(
            Chart(
                f"Distribution of {way} power",
                "scatter",
                table,
                "share",
                list(spread)[1:],
                f"Share of the time at {way} with more than this",
                "kW",
                x_range=(0, 1),
            )
        )
    results.add_section(Section("Power of each class", charts=charts), _SHEET)


def _round_size(size: float) -> float:
    power = 10.0 ** math.floor(math.log10(size))
    return next(step * power for step in (5, 2, 1, 0.5) if step * power <= size)


def _bins(case: Case, results: Results) -> None:
    size = case.limits.bin_size or _round_size(case.curve.capacity / 200)
    cycles = bins.bin_cycles(case.curve, size, case.years)
    if size > case.curve.capacity:
        results.warnings.append(
            f"bin_size is {rounded(size)} kWh, more than the whole store, so the bins and classes say nothing. "
            "Is it in Wh?"
        )
    results.record("bin_size", size)
    results.record("bins", cycles.size)
    results.record("first_bin_cycles", cycles[0])

    def columns(rows: np.ndarray) -> dict[str, Column]:
        ends = (rows + 1.0) * size
        made = {"bin": Column("Bin", rows + 1, WHOLE), "up_to_kwh": Column("Storage size, kWh", ends)}
        if case.load_kw is not None:
            made["hours"] = Column("Hours of mean load", ends / case.load_kw.mean())
            made["share"] = Column("Share of a year's load", ends / case.load_kw.mean() / HOURS_PER_YEAR, "0.000%")
        return made | {"cycles": Column("Cycles a year", cycles[rows])}

    results.listings["Bins"] = results.add_table("bins", columns(np.arange(cycles.size)))
    shown = columns(np.unique(np.geomspace(1, cycles.size, _MOST_POINTS).round().astype(int)) - 1)
    table = results.add_table("_bins", shown)
    charts = [
        Chart(
            f"Cycles against {shown[x].label.lower().replace('kwh', 'kWh')}",
            "scatter",
            table,
            x,
            ["cycles"],
            shown[x].label,
            "Cycles a year",
            log_x=True,
            log_y=True,
        )
        for x in ("up_to_kwh", "hours", "share")
        if x in shown
    ]
    text = [
        f"{cycles.size:,} bins of {scaled(size, 'kWh')}. The first is always filled and emptied first, and is cycled "
        f"{rounded(cycles[0])} times a year."
    ]
    results.add_section(Section("Bins", text, charts=charts[:2]))
    if charts[2:]:
        results.add_section(Section("Bins as a share of the load", charts=charts[2:]), _SHEET)


def capacities(case: Case) -> Floats:
    """Points that show the curve well: its corners, or a spread of them."""
    ranges = np.unique(case.curve.ranges)
    picked = ranges[np.unique(np.linspace(0, ranges.size - 1, _MOST_POINTS // 2).round().astype(int))]
    return np.unique(np.concatenate([[0.0], picked, ranges[-30:]]))


def _curve(case: Case, results: Results) -> None:
    points, curve = capacities(case), case.curve
    columns = {
        "capacity_kwh": Column("Capacity, kWh", points),
        "throughput_kwh": Column("Throughput, kWh a year", curve.throughput(points) / case.years),
        "cycles": Column("Cycles a year beyond it", curve.cycles(points) / case.years),
    }
    table = results.add_table("throughput_curve", columns)
    # Each range is a step down, so the derivative has two points there.
    corners = np.repeat(points[1:], 2)
    heights = curve.cycles(
        corners * np.resize([1 - 1e-9, 1], corners.size) - np.resize([2e-12, 0], corners.size) * curve.capacity
    )
    visible = (heights > 0) & (corners >= 1e-4 * curve.capacity)
    stepped = {
        "capacity_kwh": Column("Capacity, kWh", corners[visible]),
        "cycles": Column("Cycles a year", heights[visible] / case.years),
    }
    charts = [
        Chart(
            "Throughput against capacity",
            "scatter",
            table,
            "capacity_kwh",
            ["throughput_kwh"],
            "Capacity, kWh",
            "kWh a year",
        ),
        Chart(
            "Its derivative",
            "scatter",
            results.add_table("_derivative", stepped),
            "capacity_kwh",
            ["cycles"],
            "Capacity, kWh",
            "Cycles a year",
            log_x=True,
            log_y=True,
        ),
    ]
    results.add_section(
        Section("The throughput curve", ["Exact, from one count of the level's cycles."], charts=charts)
    )
