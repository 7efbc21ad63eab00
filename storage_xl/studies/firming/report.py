"""The Results sheet of the firming study."""

import math
from collections.abc import Sequence

import numpy as np

from storage_xl.core.firming import Design, Firming, LinearCell, OutOfReachError
from storage_xl.errors import InputError
from storage_xl.results import PERCENT, Chart, Column, Results, Section, percent, rounded
from storage_xl.studies.firming.case import Case
from storage_xl.studies.firming.cost_report import report_costs
from storage_xl.studies.firming.costs import Costing
from storage_xl.studies.firming.inputs import PRODUCTION_WORDS, SUPPLY_WORDS
from storage_xl.studies.firming.through_time import report_through_time
from storage_xl.studies.large_units import scaled

_TARGETS = (0.7, 0.75, 0.8, 0.85, 0.9, 0.95)
# Rugolo and Aziz (2012): energy over power, in hours.
_SOLID_ELECTRODES = {"NiMH": 0.1, "Lead-acid": 0.2, "Li-ion": 0.6}
_BEATEN_BY = 1e-6


def report(case: Case, costing: Costing | None, results: Results) -> None:
    design, nameplate_kw, figure = case.design(), case.nameplate_kw(case.production), results.figure
    energy_kwh = design.energy(case.step_hours)
    results.record("production", case.production)
    results.record("supply", case.supply)
    figures = [
        figure("pia_kw", design.pia, "Discharge power capacity ΠA", "kW"),
        figure("energy_kwh", energy_kwh, "Energy capacity", "kWh"),
        figure("efficiency", design.efficiency, "System efficiency", "delivered over produced", PERCENT),
        figure("supply_peak_kw", design.scale, "Peak of the supply, a", "kW"),
        figure("nameplate_kw", nameplate_kw, "Nameplate", "kW"),
        figure("pia_per_kw", design.pia / nameplate_kw, "ΠA per nameplate", "kW per kW"),
        figure("energy_hours", energy_kwh / nameplate_kw, "Energy per nameplate", "hours"),
        figure("a", design.scale / nameplate_kw, "a per nameplate", "kW per kW"),
    ]
    if isinstance(case.losses, LinearCell):
        remark = f"at {rounded(case.cell.kw_per_m2)} kW per m²"
        figures.append(figure("cell_area_m2", design.pia / case.cell.kw_per_m2, "Cell area", "m²", remark=remark))
    results.add_section(Section("The storage", figures=figures))
    production, supply = PRODUCTION_WORDS[case.production], SUPPLY_WORDS[case.supply]
    efficiency = percent(design.efficiency)
    asked = f"To deliver this {production} output as a supply that is {supply}, at {efficiency} efficiency"
    if design.pia:
        results.answer += [
            f"{asked}, the store needs {scaled(design.pia, 'kW')} of discharge power capacity and "
            f"{scaled(energy_kwh, 'kWh')}.",
            f"That is {rounded(design.pia / nameplate_kw)} kW and {rounded(energy_kwh / nameplate_kw)} kWh for each kW "
            f"of nameplate. The supply {'is' if case.supply == 'constant' else 'peaks at'} "
            f"{scaled(design.scale, 'kW')}.",
        ]
    else:
        results.answer.append(f"{asked}, no storage is needed.")
    target = case.question.efficiency if case.is_for_efficiency else design.efficiency
    if design.efficiency > target + _BEATEN_BY:
        results.answer.insert(
            1, f"That beats your target of {percent(target)}: no smaller store can carry the power of this supply."
        )
    if costing is not None:
        report_costs(costing, design, results)
    if not design.pia:
        return
    report_through_time(case, design, results)
    _targets(case, nameplate_kw, design, results)
    _compared(case, target, results)
    _solid_electrodes(design.pia, energy_kwh, results)


def _attempt(firming: Firming, efficiency: float) -> Design | str:
    try:
        return firming.reaching(efficiency)
    except OutOfReachError as error:
        return f"out of reach: the nearest is {error.nearest:.1%}"
    except InputError:
        return "out of reach"


def _remark(design: Design | str, target: float) -> str:
    if isinstance(design, str):
        return design
    return f"beaten: reaches {design.efficiency:.1%}" if design.efficiency > target + _BEATEN_BY else ""


def _columns(
    found: list[Design | str], targets: Sequence[float], nameplates_kw: list[float], step_hours: float
) -> dict[str, Column]:
    def figures(design: Design | str, nameplate_kw: float) -> list[float | None]:
        if isinstance(design, str):
            return [None] * 5
        energy_kwh = design.energy(step_hours)
        return [design.pia, energy_kwh, *(each / nameplate_kw for each in (design.scale, design.pia, energy_kwh))]

    rows = [figures(*pair) for pair in zip(found, nameplates_kw, strict=True)]
    labels = {
        "pia_kw": "ΠA, kW",
        "energy_kwh": "Energy, kWh",
        "a": "a per nameplate",
        "pia_per_kw": "ΠA per nameplate",
        "energy_hours": "Energy, hours of nameplate",
    }
    columns = {
        key: Column(label, values) for (key, label), values in zip(labels.items(), zip(*rows, strict=True), strict=True)
    }
    return columns | {"remark": Column("Remark", list(map(_remark, found, targets)))}


def _targets(case: Case, nameplate_kw: float, design: Design, results: Results) -> None:
    found = [_attempt(case.main, target) for target in _TARGETS]
    columns = {
        "efficiency": Column("System efficiency", _TARGETS, "0%"),
        **_columns(found, _TARGETS, [nameplate_kw] * len(found), case.step_hours),
    }
    lowest = case.main.lowest_efficiency()
    traced = [
        _attempt(case.main, each)
        for each in np.linspace(lowest + 1e-6, max(0.96, design.efficiency, (1 + lowest) / 2), 30)
    ]
    traced_designs = [each for each in traced if isinstance(each, Design)]
    curve = {
        "pia_per_kw": Column("ΠA per nameplate", [each.pia / nameplate_kw for each in traced_designs]),
        "efficiency": Column("System efficiency", [each.efficiency for each in traced_designs], PERCENT),
    }
    efficiencies = design.instantaneous_efficiencies()
    edges = np.linspace(min(math.floor(np.concatenate(efficiencies).min() * 10) / 10, 0.9), 1, 11)
    spread = {"efficiency": Column("Efficiency, from", [f"{edge:.0%}" for edge in edges[:-1]])}
    for way, values in zip(("charging", "discharging"), efficiencies, strict=True):
        spread[way] = Column(
            way.capitalize(), np.histogram(np.minimum(values, 1), edges)[0] / design.power.size, PERCENT
        )
    charts = [
        Chart(
            "Efficiency against ΠA",
            "scatter",
            results.add_table("efficiency_curve", curve),
            "pia_per_kw",
            ["efficiency"],
            "ΠA per kW of nameplate",
            "System efficiency",
            y_range=(math.floor(lowest * 10) / 10, 1),
        ),
        Chart(
            "Instantaneous efficiency",
            "column",
            results.add_table("efficiency_distribution", spread),
            "efficiency",
            ["charging", "discharging"],
            "Efficiency of the store, from",
            "Share of the time",
            stacked=True,
        ),
    ]
    results.add_section(Section("From 70% to 95%", table=results.add_table("targets", columns), charts=charts))


def _compared(case: Case, efficiency: float, results: Results) -> None:
    pairs = [(production, supply) for production in case.productions for supply in case.supplies]
    if len(pairs) < 2:
        return
    found: list[Design | str] = []
    for pair in pairs:
        try:
            found.append(_attempt(case.firming(*pair), efficiency))
        except InputError:
            found.append("the data cannot give this")
    labels = Column(
        "Production, supply",
        [f"{PRODUCTION_WORDS[production]}, {SUPPLY_WORDS[supply]}" for production, supply in pairs],
    )
    nameplates_kw = [case.nameplate_kw(production) for production, _ in pairs]
    columns = _columns(found, [efficiency] * len(pairs), nameplates_kw, case.step_hours)
    table = results.add_table("cases", {"case": labels, **columns})
    results.add_section(Section(f"Each production and supply, at {percent(efficiency)}", table=table))


def _solid_electrodes(pia_kw: float, energy_kwh: float, results: Results) -> None:
    ratios = np.array(list(_SOLID_ELECTRODES.values()))
    power_kw = np.maximum(energy_kwh / ratios, pia_kw)
    columns = {
        "battery": Column("Battery", list(_SOLID_ELECTRODES)),
        "hours": Column("Energy over power, hours", ratios, "0.0"),
        "power_kw": Column("Power to buy, kW", power_kw),
        "energy_kwh": Column("Energy to buy, kWh", power_kw * ratios),
        "power_surplus": Column("Times the power needed", power_kw / pia_kw, "#,##0.0"),
    }
    ratio = results.record("energy_to_power_hours", energy_kwh / pia_kw)
    text = [
        f"This duty needs {rounded(float(ratio))} hours of energy for its power. A solid-electrode battery has the "
        "two in a fixed ratio (here the paper's, of 2012), so it is bought for one and has too much of the other."
    ]
    results.add_section(
        Section("Against solid-electrode batteries", text, table=results.add_table("solid_electrodes", columns))
    )
