"""How deeply and how often the plant's storage is cycled: Lamont's (2001) curve and Mahmud et al.'s (2023) classes."""

from itertools import cycle
from typing import NamedTuple

import numpy as np

from storage_xl.core.bins import CLASS_NAMES, DIURNAL_ABOVE, SEASONAL_UP_TO, ClassLimits
from storage_xl.core.rainflow import ThroughputCurve
from storage_xl.results import WHOLE, Chart, Column, Results, Section, rounded
from storage_xl.studies.offgrid.components.equipment import BATTERY
from storage_xl.studies.offgrid.report.formats import STORE_COLOURS
from storage_xl.studies.offgrid.report.stores import stores_of
from storage_xl.studies.offgrid.sizing.design import Design

_POINTS = 50
_FEW_CYCLES, _MUCH = 10, 0.3  # a year, and of a battery's usable size
_SMALLEST_STORE_KWH = 20
_DAYS_OF_A_YEAR = 360


class _Cycled(NamedTuple):
    """One battery or store through the series."""

    name: str
    colour: str
    usable_kwh: float
    curve: ThroughputCurve


def report_cycling(design: Design, results: Results) -> None:
    steps, years = design.first, 1 / design.site.per_year
    storage = [
        _Cycled(each.name, colour, each.size, ThroughputCurve.of(steps.by_store_kwh[each.number].copy()))
        for each, colour in zip(stores_of(design), cycle(STORE_COLOURS))
    ]
    if design.sizes.battery_kwh:
        usable_kwh = float(design.first_plant.battery_kwh) * (1 - design.rules.min_soc)
        storage.insert(
            0, _Cycled(BATTERY.label, BATTERY.colour, usable_kwh, ThroughputCurve.of(steps.stored_kwh.copy()))
        )
        # A battery that is kept full for a grid's outages is seldom cycled on purpose.
        if not design.microgrid.storage.stores and design.site.grid is None:
            _hint_at_long_storage(design, results)
    if not storage:
        return
    rows = [row for each in storage for row in _class_rows(each, years)]
    names, classes, held_kwh, throughput_kwh = zip(*rows, strict=True)
    cycles = [passed / held if held else None for held, passed in zip(held_kwh, throughput_kwh, strict=True)]
    columns = {
        "name": Column("Storage", names),
        "class": Column("Class", classes),
        "energy_kwh": Column("Size, kWh", held_kwh),
        "throughput_kwh": Column("Stored, kWh a year", throughput_kwh, WHOLE),
        "cycles": Column("Cycles a year", cycles, "#,##0.0"),
    }
    text = [
        f"The first kWh of storage is used most often, and the last least. Diurnal storage is cycled more than "
        f"{DIURNAL_ABOVE:g} times a year, seasonal storage {SEASONAL_UP_TO:g} times or fewer, and cross-day storage in "
        "between. These are the first project year's cycles."
    ]
    table = results.add_table("storage_classes", columns)
    results.add_section(
        Section("How its storage is cycled", text, table=table, charts=[_chart(storage, years, results)])
    )


def _class_rows(cycled: _Cycled, years: float) -> list[tuple[str, str, float, float]]:
    """What is never drawn on counts as seasonal."""
    edges = np.array(ClassLimits().edges(cycled.curve, years))
    edges[-1] = max(edges[-1], cycled.usable_kwh)
    each_class = zip(CLASS_NAMES, np.diff(edges), np.diff(cycled.curve.throughput(edges)) / years, strict=True)
    return [(cycled.name, name, round(float(held), 9), float(passed)) for name, held, passed in each_class]


def _chart(storage: list[_Cycled], years: float, results: Results) -> Chart:
    depths = (np.arange(_POINTS) + 0.5) / _POINTS
    columns = {"depth": Column("Depth, as a share of the usable size", depths, "0%")}
    for number, each in enumerate(storage, 1):
        columns[f"cycles_{number}"] = Column(
            each.name, each.curve.cycles(depths * each.usable_kwh) / years, WHOLE, each.colour
        )
    return Chart(
        "Cycles a year that go this deep",
        "scatter",
        results.add_table("storage_cycles", columns),
        "depth",
        list(columns)[1:],
        columns["depth"].label,
        "Cycles a year",
        wide=True,
        x_range=(0, 1),
    )


def _hint_at_long_storage(design: Design, results: Results) -> None:
    """Judged in the hardest project year, as a battery that waits for a growing load is not one for rare spells."""
    years, usable_kwh = 1 / design.site.per_year, design.worst_capacity_kwh * (1 - design.rules.min_soc)
    if 365 * years < _DAYS_OF_A_YEAR or design.microgrid.project.method != "optimise":
        return
    often_kwh = ThroughputCurve.of(design.worst.stored_kwh.copy()).capacity_cycled_more_than(_FEW_CYCLES * years)
    # Part of one unit is seldom used only because units are whole.
    least_kwh = max(_MUCH * usable_kwh, design.microgrid.battery.equipment.unit_size, _SMALLEST_STORE_KWH)
    if (seldom_kwh := usable_kwh - often_kwh) >= least_kwh:
        results.answer.append(
            f"{seldom_kwh / usable_kwh:.0%} of the battery ({rounded(seldom_kwh)} usable kWh) is cycled {_FEW_CYCLES} "
            "times a year or fewer. A long-duration store is worth trying, and explore_stores ranks them."
        )
