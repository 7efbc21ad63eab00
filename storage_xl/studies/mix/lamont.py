"""The mix of technologies by Lamont's method, against each alone."""

from dataclasses import dataclass
from functools import cache
from itertools import pairwise

import numpy as np

from storage_xl.core import technology_mix as mixing
from storage_xl.core.band import long_term_levels
from storage_xl.core.bins import Duty
from storage_xl.core.technology_mix import Costs, Reign
from storage_xl.results import PERCENT, Chart, Column, Results, Section, listed, money, rounded
from storage_xl.studies.large_units import scaled
from storage_xl.studies.mix.costs import LAMONT, CostParts, Economics
from storage_xl.studies.mix.cycling import capacities
from storage_xl.studies.mix.supply import Case
from storage_xl.studies.thinning import thinned, window_around

_BAND_DAYS = 21


@dataclass(frozen=True)
class _Slice:
    technology: int
    duty: Duty
    peak_kw: float
    cost: float


def report_lamont(economics: Economics, case: Case, results: Results) -> CostParts:
    technologies, currency = economics.in_use, economics.currency
    names, costs = [each.name for each in technologies], [economics.yearly_costs(each) for each in technologies]

    @cache
    def duty(start: float, end: float) -> Duty:
        return Duty.of(case.levels, start, end, case.store)

    def peak_kw(start: float, end: float) -> float:
        return max(duty(start, end).peak_charge, duty(start, end).peak_discharge)

    def sliced(technology: int, start: float, end: float) -> _Slice:
        own = costs[technology]
        cost = mixing.yearly_cost(case.curve, own, start, end, case.years) + own.power * peak_kw(start, end)
        return _Slice(technology, duty(start, end), peak_kw(start, end), cost)

    reigns = mixing.cheapest_set(case.curve, costs, case.years, peak_kw)
    spans = {reign.technology: reign.span(case.curve, case.years) for reign in reigns}
    slices = [sliced(number, *spans.get(number, (0.0, 0.0))) for number in range(len(costs))]
    alone = [sliced(number, 0.0, case.curve.capacity).cost for number in range(len(costs))]
    total = sum(each.cost for each in slices)
    results.record("yearly_cost", total)
    best = int(np.argmin(alone))
    results.record("saving", max(alone[best] - total, 0.0))
    used = sorted((each for each in slices if each.duty.energy), key=lambda each: each.duty.start)
    parts = listed([f"{scaled(each.duty.energy, 'kWh')} of {names[each.technology]}" for each in used])
    saving = f", {1 - total / alone[best]:.1%} less than {names[best]} alone" if len(used) > 1 and alone[best] else ""
    results.answer.append(
        f"Lamont's method divides that store into {parts}, for {money(total, currency)} a year{saving}."
    )
    columns = {
        "technology": Column("Technology", names),
        "capacity_kwh": Column("Capacity, kWh", [each.duty.energy for each in slices]),
        "throughput_kwh": Column("Throughput, kWh a year", [each.duty.yearly_throughput for each in slices]),
        "cycles": Column("Cycles a year", [each.duty.yearly_cycles for each in slices]),
        "peak_kw": Column("Peak power, kW", [each.peak_kw for each in slices]),
        "cost": Column(f"Cost, {currency} a year", [each.cost for each in slices]),
        "cost_alone": Column(f"Alone, {currency} a year", alone),
        "saving": Column("The mix saves", [max(1 - total / cost, 0.0) if cost else 0.0 for cost in alone], PERCENT),
        "capital": Column(f"{currency} a year per kWh", [each.capital for each in costs]),
        "throughput_cost": Column(f"{currency} per kWh of throughput", [each.throughput for each in costs]),
    }
    text = [_why_not(names, costs, each.technology, case) for each in slices if not each.duty.energy]
    if case.load_kw is None:
        results.notes.append(
            "A level does not show the surplus, so only Lamont's method can be used. For the exact optimum, with each "
            "technology's own losses, give the generation and the load."
        )
    results.sheets["Results"].insert(
        0, Section("The mix by Lamont's method", text, table=results.add_table("mix", columns))
    )
    _critical(names, reigns, case, results)
    if len(used) > 1:
        _cost_curve(names, costs, used, case, currency, results)
        _band(names[used[0].technology], used[0].duty.end, case, results)
    elif diurnal_kwh := float(results.summary["diurnal_kwh"]):
        _band("Diurnal storage", diurnal_kwh, case, results)
    if any(technologies[each.technology].source == LAMONT for each in used):
        results.warnings.append(
            "The mix rests on the prices of a paper of 2001. For today's, set Use it on Technologies to no in those "
            "rows and to yes in the others, or start from the example today."
        )
    capacity = sum(costs[each.technology].capital * each.duty.energy for each in used)
    power = sum(costs[each.technology].power * each.peak_kw for each in used)
    running = sum(
        economics.storage(technologies[each.technology]).running_price * each.duty.yearly_throughput for each in used
    )
    return CostParts(capacity, power, running, max(total - capacity - power - running, 0.0))


def _why_not(names: list[str], costs: list[Costs], technology: int, case: Case) -> str:
    reign = next((each for each in mixing.lower_envelope(costs) if each.technology == technology), None)
    if reign is None:
        return f"{names[technology]} gets nothing: at every rate of cycling, another technology costs less."
    start, end = reign.span(case.curve, case.years)
    if end > start:
        return (
            f"{names[technology]} gets nothing: the power equipment of a further technology costs more than it saves."
        )
    rates = (
        f"above {rounded(reign.fewest)}"
        if np.isinf(reign.most)
        else f"at {rounded(reign.fewest)} to {rounded(reign.most)}"
    )
    return (
        f"{names[technology]} gets nothing: it is the cheapest only {rates} cycles a year, and no part of this "
        "store is cycled so."
    )


def _critical(names: list[str], reigns: list[Reign], case: Case, results: Results) -> None:
    pairs = list(pairwise(reigns))
    if not pairs:
        return
    columns = {
        "pair": Column(
            "More cycled, and less",
            [f"{names[short.technology]} and {names[long.technology]}" for long, short in pairs],
        ),
        "cycles": Column("Tie at, cycles a year", [short.fewest for _, short in pairs]),
        "capacity_kwh": Column(
            "Storage cycled more, kWh", [short.span(case.curve, case.years)[1] for _, short in pairs]
        ),
    }
    results.sheets["Results"].insert(
        1, Section("Critical derivatives", table=results.add_table("critical_derivatives", columns))
    )


def _cost_curve(
    names: list[str], costs: list[Costs], used: list[_Slice], case: Case, currency: str, results: Results
) -> None:
    """Lamont's figure: the total as one boundary moves and the others stay. Power equipment is held as it is."""
    total, charts = sum(each.cost for each in used), []
    for number, (short, long) in enumerate(pairwise(used), 1):
        start, end, best = short.duty.start, long.duty.end, short.duty.end
        points = np.append(capacities(case), [start, best])
        points = np.unique(points[(points >= start) & (points <= min(end, start + 5 * (best - start)))])
        moved = [
            mixing.yearly_cost(case.curve, costs[short.technology], best, point, case.years)
            - mixing.yearly_cost(case.curve, costs[long.technology], best, point, case.years)
            for point in points
        ]
        x = Column(f"{names[short.technology]}, kWh", points - start)
        table = results.add_table(
            f"cost_curve_{number}",
            {"capacity_kwh": x, "cost": Column(f"Total, {currency} a year", total + np.array(moved))},
        )
        title = f"Total cost as {names[short.technology]} replaces {names[long.technology]}"
        charts.append(
            Chart(title, "scatter", table, "capacity_kwh", ["cost"], x.label, f"{currency} a year", wide=len(used) == 2)
        )
    results.add_section(Section("The total cost curve", charts=charts))


def _band(name: str, capacity_kwh: float, case: Case, results: Results) -> None:
    trajectory = long_term_levels(case.levels, capacity_kwh)
    window = window_around(int(case.levels.argmin()), _BAND_DAYS, case.levels.size, case.store.step_hours)
    steps, day_title = thinned(*window, case.levels.size, case.store.step_hours, most=2000)
    days = (steps + 1) * case.store.step_hours / 24
    columns = {
        "day": Column("Day", days),
        "total": Column("All storage", case.levels[steps], colour="66707A"),
        "floor": Column(f"Less {name}", np.maximum(case.levels[steps] - capacity_kwh, 0), colour="C9CED4"),
        "long_term": Column("Level of the rest", trajectory[steps], colour="D55E00"),
    }
    table = results.add_table("feasible_band", columns)
    chart = Chart(
        "The feasible band, around the lowest level",
        "scatter",
        table,
        "day",
        list(columns)[1:],
        day_title,
        "kWh held",
        wide=True,
        x_range=(np.floor(days[0]), np.ceil(days[-1])),
    )
    text = [f"{name} takes every swing that it can. The rest of the store moves only when the band forces it."]
    results.add_section(Section("The feasible band", text, charts=[chart]))
