"""A large system's Results in MWh, GWh, millions and billions. The summary and the tables of Python keep kWh."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from storage_xl.results import Chart, Figure, Results, Section, rounded


def power_scale(typical_kw: float) -> tuple[float, str]:
    """The kW in the unit that suits a system of this size, and that unit's prefix."""
    return (1e6, "G") if typical_kw >= 5e6 else (1e3, "M") if typical_kw >= 5e3 else (1.0, "k")


def money_scale(cost: float) -> tuple[float, str]:
    return (1e9, " billion") if cost >= 5e9 else (1e6, " million") if cost >= 5e6 else (1.0, "")


def prefix_of(kilo: float) -> tuple[float, str]:
    """The same for one figure in kW or kWh."""
    return (1e6, "G") if kilo >= 1e7 else (1e3, "M") if kilo >= 1e4 else (1.0, "k")


def scaled(value: float, unit: str) -> str:
    """kW or kWh in words, as MW or GW where that reads better."""
    factor, prefix = prefix_of(value)
    return f"{rounded(value / factor)} {prefix}{unit[1:]}"


def show_in_large_units(
    results: Results, typical_kw: float, storage_kwh: float, currency: str, yearly_cost: float
) -> None:
    """Rescale each figure, column and axis whose label ends in kW, kWh or money a year."""
    money_factor, word = money_scale(yearly_cost)
    scales = {
        r"k(?=W$)": power_scale(typical_kw),
        r"k(?=Wh( a year| held)?$)": power_scale(max(typical_kw, storage_kwh / 100)),
        rf"{re.escape(currency)}(?= a year$)": (money_factor, currency + word),
    }
    units = _Units(results, scales)
    for sections in results.sheets.values():
        sections[:] = map(units.section, sections)


class _Units:
    """`scales` give, by the pattern of a unit, what to divide by and what to write in its place."""

    def __init__(self, results: Results, scales: Mapping[str, tuple[float, str]]) -> None:
        self._results, self._scales = results, scales

    def _of(self, label: str) -> tuple[float, str]:
        """What to divide by, and the label then."""
        for pattern, (factor, unit) in self._scales.items():
            if found := re.search(f"(?:^|(?<=, )){pattern}", label):
                return factor, label[: found.start()] + unit + label[found.end() :]
        return 1.0, label

    def section(self, section: Section) -> Section:
        table = section.table
        if table is not None:
            labels = {name: column.label for name, column in self._results.columns[table].items()}
            table = self._view(table, {name: self._of(label)[0] for name, label in labels.items()})
        figures, charts = list(map(self._figure, section.figures)), list(map(self._chart, section.charts))
        return replace(section, figures=figures, table=table, charts=charts)

    def _figure(self, figure: Figure) -> Figure:
        factor, unit = self._of(figure.unit)
        if factor == 1 or isinstance(figure.value, str):
            return figure
        return replace(figure, value=figure.value / factor, unit=unit)

    def _chart(self, chart: Chart) -> Chart:
        (x_factor, x_title), (y_factor, y_title) = self._of(chart.x_title), self._of(chart.y_title)
        factors = {chart.x: x_factor} | dict.fromkeys([*chart.y, *chart.lines], y_factor)
        table = self._view(chart.table, factors)
        return replace(chart, title=self._of(chart.title)[1], table=table, x_title=x_title, y_title=y_title)

    def _view(self, table: str, factors: Mapping[str, float]) -> str:
        if set(factors.values()) == {1}:
            return table
        columns = {name: self._results.columns[table][name] for name in factors}
        for name, column in columns.items():
            if factors[name] != 1:
                values = _divided(column.values, factors[name])
                columns[name] = replace(column, label=self._of(column.label)[1], values=values)
        return self._results.add_table(f"_large_{len(self._results.tables)}", columns)


def _divided(values: Any, factor: float) -> Any:
    if isinstance(values, np.ndarray):
        return values / factor
    return [None if value is None else value / factor for value in values]
