"""The chosen plant against a generator alone."""

import numpy as np

from storage_xl import progress
from storage_xl.core.units import Floats
from storage_xl.results import PERCENT, WHOLE, Chart, Column, Figure, Results, Section, money
from storage_xl.studies.offgrid.components.equipment import BATTERY, CONVERTER, PV, WIND
from storage_xl.studies.offgrid.questions.cases import Cases, Changes, without
from storage_xl.studies.offgrid.report.formats import PER_KWH
from storage_xl.studies.offgrid.sizing.design import Design


def payback_years(savings: Floats) -> float | None:
    """When the running sum of yearly savings, from year 0, last rises through zero."""
    total = np.cumsum(savings)
    if total[-1] < 0:
        return None
    behind = np.flatnonzero(total < 0)
    return float(behind[-1] - total[behind[-1]] / savings[behind[-1] + 1]) if len(behind) else 0.0


def rate_of_return(savings: Floats) -> float | None:
    """The highest discount rate at which the savings are worth nothing."""
    if savings[0] >= 0:
        return None
    roots = np.roots(savings)  # in 1 + rate
    real = roots.real[(np.abs(roots.imag) < 1e-9) & (roots.real > 0)]
    return float(real.max() - 1) if len(real) else None


def generator_alone(cases: Cases, design: Design) -> Design:
    """It serves as much as the plant does, so that the two are alike, and no other limit binds it. A grid stays."""
    changes: Changes = without(PV, WIND, BATTERY, CONVERTER) | {
        "method": "cascade" if cases.microgrid.project.method == "cascade" else "optimise",
        "max_unmet_fraction": design.unmet_fraction,
        "max_capacity_shortage": None,
        "min_renewable_share": 0.0,
        "min_excess_stored": 0.0,
        "incentive_lump_sum": 0.0,
        "generator_min_size": 0.0,
        "generator_max_size": None,
        "generator_schedule": [],
        "dispatch": "load_following",
    }
    if changes["method"] == "cascade":
        changes["converter_max_size"] = None
    alone = cases.design(changes)
    assert alone is not None
    return alone


def compare_with_generator(cases: Cases, design: Design, results: Results) -> None:
    progress.report("Comparing with a generator alone")
    currency, burnt = design.microgrid.project.currency, design.microgrid.generator.fuel
    alone = generator_alone(cases, design)
    name = "a generator alone" if design.site.grid is None else "the grid and a generator"
    paid, paid_alone = design.cash_flow.total, alone.cash_flow.total
    savings = paid_alone - paid
    # Salvage is no cash in hand, so it pays nothing back.
    in_cash = savings - (alone.cash_flow.salvage - design.cash_flow.salvage)
    fuel = float(alone.years.fuel_used.mean() - design.years.fuel_used.mean())
    saving, figure = alone.net_present_cost - design.net_present_cost, results.figure
    payback, rate = payback_years(in_cash), rate_of_return(savings)
    figures = [
        figure(
            "generator_only_kw",
            alone.sizes.generator_kw,
            "A generator alone needs" if design.site.grid is None else "That generator needs",
            "kW",
        ),
        figure(
            "generator_only_cost_of_energy",
            alone.cost_per_kwh(),
            "Its LCOE",
            f"{currency} per kWh served",
            PER_KWH,
        ),
        figure("saving", saving, "This plant saves", f"{currency} of NPC", WHOLE),
        Figure("Payback", "never")
        if payback is None
        else figure("payback_years", payback, "Payback", "years", "0.0", "not discounted"),
        Figure("Internal rate of return (IRR)", "none")
        if rate is None
        else figure("internal_rate_of_return", rate, "Internal rate of return (IRR)", "a year, real", PERCENT),
        figure("fuel_avoided", fuel, "Fuel avoided", f"{burnt.unit} a year", WHOLE),
        figure("co2_avoided_kg", fuel * burnt.co2_kg, "CO2 avoided", "kg a year", WHOLE),
    ]
    results.add_section(Section(f"Against {name}", figures=figures))
    columns = {
        "year": Column("Year", np.arange(len(savings)), "0"),
        "plant": Column("This plant", np.cumsum(paid), WHOLE, "009E73"),
        "generator_only": Column(name.capitalize(), np.cumsum(paid_alone), WHOLE, "66707A"),
    }
    table = results.add_table("payback", columns)
    chart = Chart(
        "Paid so far",
        "scatter",
        table,
        "year",
        ["plant", "generator_only"],
        "Year",
        f"{currency}, not discounted",
        wide=True,
        x_range=(0, len(savings) - 1),
    )
    results.add_section(Section(f"Against {name}", charts=[chart]), "Years")
    back = f", and pays back in {payback:.1f} years" if payback else ""
    results.answer.append(
        f"Against {name} it {'saves' if saving >= 0 else 'costs a further'} {money(abs(saving), currency)}{back}."
    )
