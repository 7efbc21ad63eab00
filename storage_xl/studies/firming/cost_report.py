"""The cost of the firm supply on Results."""

from storage_xl.core.firming import Design
from storage_xl.results import PERCENT, Chart, Column, Results, Section, percent, priced, rounded
from storage_xl.studies.firming.costs import Costing, CostPerKwh
from storage_xl.studies.large_units import scaled

_LIKE_THE_LIBRARY = 0.05
_WORTH_TELLING = 0.001  # of the cost


def report_costs(costing: Costing, design: Design, results: Results) -> None:
    currency, figure = costing.currency, results.figure
    curve = costing.curve()
    best = costing.cheapest(curve, design)
    cost, least = costing.per_kwh(design), costing.per_kwh(best)
    unit = f"{currency} per kWh"
    figures = [
        figure("cost_per_firm_kwh", cost, "Cost per firm kWh", unit),
        figure("firm_kwh", costing.firm_kwh(design), "Energy delivered", "kWh a year"),
        figure("yearly_cost", cost * costing.firm_kwh(design), "Cost, with the production", f"{currency} a year"),
        figure("cheapest_efficiency", best.efficiency, "Efficiency of least cost", "delivered over produced", PERCENT),
        figure("least_cost_per_firm_kwh", least, "Cost per firm kWh there", unit),
    ]
    line = (
        f"Each firm kWh costs {priced(rounded(cost), currency)}, against "
        f"{priced(rounded(costing.production_price), currency)} as it is produced."
    )
    if least < (1 - _WORTH_TELLING) * cost:
        store = f"{scaled(best.pia, 'kW')} and {scaled(best.energy(costing.step_hours), 'kWh')}"
        line += (
            f" The cost is least at {percent(best.efficiency)} efficiency: {priced(rounded(least), currency)}, with "
            f"{store if best.pia else 'no storage'}."
        )
    else:
        line += " No other efficiency is noticeably cheaper."
    results.answer.append(line)
    round_trip, technology = max(design.round_trip, best.round_trip), costing.technology
    if technology is not None and round_trip > technology.round_trip + _LIKE_THE_LIBRARY:
        results.add_caveat(
            f"These costs count on a round trip of up to {round_trip:.0%}, since the cell loses less the more lightly "
            f"it is loaded. A real {technology.name.lower()} plant also has fixed losses, and gives about "
            f"{technology.round_trip:.0%}. Enter its measured losses on LossCurve."
        )

    designs = sorted({each.efficiency: each for each in (*curve, best)}.values(), key=lambda each: each.efficiency)
    parts = CostPerKwh(*zip(*map(costing.parts, designs), strict=True))  # type: ignore[arg-type]
    columns = {
        "efficiency": Column("System efficiency", [each.efficiency for each in designs], PERCENT),
        "cost_per_firm_kwh": Column("Total", [costing.per_kwh(each) for each in designs], colour="1F2933"),
        "production": Column("Production", parts.production, colour="E69F00"),
        "power": Column("Power", parts.power, colour="009E73"),
        "energy": Column("Energy capacity", parts.energy, colour="7B3294"),
    }
    chart = Chart(
        "Cost per firm kWh against efficiency",
        "scatter",
        results.add_table("cost_curve", columns),
        "efficiency",
        list(columns)[1:],
        "System efficiency",
        unit,
        wide=True,
        x_range=(int(designs[0].efficiency * 10) / 10, 1),
    )
    text = [
        "More cells lose less, so less must be produced for each firm kWh. The store takes all that is produced. "
        "A plant that spills some of it may need far less energy capacity: the mix study finds that."
    ]
    results.add_section(Section("What it costs", text, figures, charts=[chart]))
