"""The Results of the exact optimum: the mix, why Lamont's differs, and the cost against overbuilding."""

import math
from dataclasses import replace

import numpy as np

from storage_xl.core.network import Plan, block_means
from storage_xl.core.units import HOURS_PER_YEAR
from storage_xl.results import Chart, Column, Results, Section, listed, money, priced, rounded
from storage_xl.studies.large_units import scaled
from storage_xl.studies.mix.costs import CostParts, Economics
from storage_xl.studies.mix.optimum import Optimum
from storage_xl.studies.mix.supply import Case

_DAYS_IN_DETAIL = 31
_ALIKE = 0.01  # of the cost


def report_optimum(
    found: Optimum, lamont: CostParts | None, economics: Economics, case: Case, results: Results
) -> None:
    """Its lines and sections go before all that Results has. `lamont` is None where no storage is needed."""
    lines, sections = [], []
    if not found.is_enough:
        lines.append(_too_little(found, economics))
        results.meets_limits = False
    elif found.plan is not None:
        headline = _headline(found, found.plan, economics.currency, case, results)
        mix = _mix(found.plan, economics, results)
        if lamont is None:
            lines.append(results.answer.pop())
        else:
            lines.append(headline)
            sections += [mix, _beside_lamont(found.plan, lamont, economics, case, results)]
    if found.overbuilt:
        line, section = _overbuilding(found, economics.currency, case, results)
        lines.append(line)
        sections.insert(1, section)
    results.answer[:0] = lines
    results.sheets["Results"][:0] = sections


def _too_little(found: Optimum, economics: Economics) -> str:
    best = max(economics.in_use, key=lambda each: each.efficiency)
    mend = "Raise or clear charge_limit."
    if found.least_growth is not None:
        mend = f"The generation must grow by a factor of {math.ceil(found.least_growth * 1e3) / 1e3:g}."
    return (
        f"No mix of these technologies can meet the load: even {best.name}, with a round trip of "
        f"{best.efficiency:.0%}, loses more than the generation has to spare. {mend}"
    )


def _headline(found: Optimum, plan: Plan, currency: str, case: Case, results: Results) -> str:
    assert case.load_kw is not None and case.generation_kw is not None
    results.record("least_yearly_cost", plan.total_cost)
    if found.gap is not None:
        results.record("optimality_gap", found.gap)
    parts = [
        f"{scaled(kwh, 'kWh')} of {storage.name} at {scaled(kw, 'kW')}"
        for storage, kwh, kw in zip(plan.network.stores, plan.energy_kwh, plan.power_kw, strict=True)
        if kwh
    ]
    cost_per_kwh = plan.total_cost / float(case.load_kw.mean()) / HOURS_PER_YEAR
    results.record("storage_cost_per_kwh", cost_per_kwh)
    per_kwh = priced(rounded(cost_per_kwh), currency)
    return (
        f"The {'cheapest mix' if found.gap is None else 'best mix found'} is {listed(parts)}. It costs "
        f"{money(plan.total_cost, currency)} a year, or {per_kwh} per kWh of the load. That is for the storage "
        f"alone, beside generation of {case.generation_kw.sum() / case.load_kw.sum():.0%} of the load."
    )


def _mix(plan: Plan, economics: Economics, results: Results) -> Section:
    names, costs = [each.name for each in economics.in_use], plan.costs()

    def of_each(values: np.ndarray) -> list[float]:
        by_name = {storage.name: float(value) for storage, value in zip(plan.network.stores, values, strict=True)}
        return [by_name.get(name, 0.0) for name in names]

    capacities, throughputs = of_each(plan.energy_kwh), of_each(plan.yearly_throughput_kwh)
    cycles = [stored / kwh if kwh else 0.0 for stored, kwh in zip(throughputs, capacities, strict=True)]
    yearly_costs = costs.storage_energy + costs.storage_power + plan.running_costs
    columns = {
        "technology": Column("Technology", names),
        "capacity_kwh": Column("Capacity, kWh", capacities),
        "peak_kw": Column("Power, kW", of_each(plan.power_kw)),
        "throughput_kwh": Column("Throughput, kWh a year", throughputs),
        "cycles": Column("Cycles a year", cycles),
        "cost": Column(f"Cost, {economics.currency} a year", of_each(yearly_costs)),
    }
    text = [
        "The exact optimum for this generation. Each technology has its own losses, and one power rating for charge "
        "and discharge. The stores are run with the weather known in advance, so a real plant needs somewhat more."
    ]
    return Section(
        "The cheapest mix", text, table=results.add_table("least_cost_mix", columns), charts=[_levels(plan, results)]
    )


def _levels(plan: Plan, results: Results) -> Chart:
    network = plan.network
    days = network.steps * network.step_hours / 24
    # Over many days, a store that is cycled daily would fill the chart.
    merged = max(round(24 / network.step_hours), 1) if days > _DAYS_IN_DETAIL else math.ceil(network.steps / 2000)
    columns = {"day": Column("Day", block_means(np.arange(1.0, network.steps + 1), merged) * network.step_hours / 24)}
    for number in np.flatnonzero(plan.energy_kwh):
        full = block_means(plan.level_kwh[number], merged) / plan.energy_kwh[number]
        columns[f"store_{number}"] = Column(network.stores[number].name, full, "0%")
    return Chart(
        "How full each store is",
        "scatter",
        results.add_table("_least_cost_levels", columns),
        "day",
        list(columns)[1:],
        "Day" if merged == 1 else f"Day (means of {merged * network.step_hours:.3g} hours)",
        "Share of its capacity",
        wide=True,
        x_range=(0, days),
        y_range=(0, 1),
    )


def _beside_lamont(plan: Plan, lamont: CostParts, economics: Economics, case: Case, results: Results) -> Section:
    costs, currency = plan.costs(), economics.currency
    exact = CostParts(costs.storage_energy.sum(), costs.storage_power.sum(), plan.running_costs.sum(), 0.0)
    reasons = (  # one for each of the parts
        f"it gives every technology a round trip of {case.store.round_trip:.0%}, and each slice of the store a "
        "fixed place",
        "it takes every surplus at once, and so buys power for the peaks, which the optimum spills or spreads",
        "it sends other amounts of energy through each technology",
        "it buys the losses at the electricity price, where the optimum takes them from the surplus",
    )
    differences = np.subtract(lamont, exact)
    total = float(differences.sum())
    if abs(total) <= _ALIKE * plan.total_cost:
        text = ["The two methods agree to within 1% here."]
    else:
        way, reason = "more" if total > 0 else "less", reasons[int(np.argmax(differences * np.sign(total)))]
        text = [f"Lamont's method gives {money(abs(total), currency)} a year {way}, mainly because {reason}."]
        if total < 0 and not (lamont.running or exact.running):
            text.append("With each technology's own losses, its mix would not meet the load.")
    results.answer[-1] += " " + " ".join(text).replace("Lamont's method gives", "That is")
    columns = {
        "part": Column("Cost of", ["Capacity", "Power", "Variable O&M and wear", "Losses", "Total"]),
        "least_cost": Column(f"The cheapest mix, {currency} a year", [*map(float, exact), plan.total_cost]),
        "lamont": Column(f"Lamont's mix, {currency} a year", [*lamont, sum(lamont)]),
    }
    return Section("Against Lamont's method", text, table=results.add_table("methods", columns))


def _overbuilding(found: Optimum, currency: str, case: Case, results: Results) -> tuple[str, Section]:
    assert case.load_kw is not None and case.generation_kw is not None
    points, share = found.overbuilt, float(case.generation_kw.sum() / case.load_kw.sum())
    best, load_kwh = min(points, key=lambda point: point.total_cost), case.load_kw.mean() * HOURS_PER_YEAR
    results.record("best_generation_share", best.growth * share)
    results.record("least_total_cost", best.total_cost)
    given = next((point for point in points if point.growth == 1), None)
    line = (
        f"Generation and storage together cost least with generation of {best.growth * share:.0%} of the load: "
        f"{money(best.total_cost, currency)} a year"
        + ("." if given is None or given is best else f", against {money(given.total_cost, currency)} now.")
    )
    columns = {
        "generation_share": Column("Generation, of the load", [point.growth * share for point in points], "0%"),
        "generation_cost": Column(f"Generation, {currency} a year", [point.generation_cost for point in points]),
        "storage_cost": Column(f"Storage, {currency} a year", [point.storage_cost for point in points]),
        "total_cost": Column(f"Total, {currency} a year", [point.total_cost for point in points]),
        "cost_per_kwh": Column(f"{currency} per kWh of the load", [point.total_cost / load_kwh for point in points]),
        "remark": Column("Remark", ["least" if each is best else "as given" * (each is given) for each in points]),
    }
    in_the_legend = {key: replace(column, label=column.label.partition(",")[0]) for key, column in columns.items()}
    chart = Chart(
        "Cost against overbuilding",
        "scatter",
        results.add_table("_overbuilding", in_the_legend),
        "generation_share",
        ["total_cost", "storage_cost", "generation_cost"],
        "Generation, as a share of the load",
        f"{currency} a year",
        markers=True,
        wide=True,
        x_range=(1, math.ceil(points[-1].growth * share * 2) / 2),
    )
    text = ["All the generation grows or shrinks by one factor, and the mix is optimised again at each size."]
    return line, Section(
        "More generation, or more storage?", text, table=results.add_table("overbuilding", columns), charts=[chart]
    )
