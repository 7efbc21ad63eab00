"""A plant that is built in phases: what to add when, and what that saves against building it at once."""

import numpy as np

from storage_xl.results import WHOLE, Chart, Column, Results, Section, listed, money
from storage_xl.studies.offgrid.components.equipment import BATTERY, CONVERTER
from storage_xl.studies.offgrid.report.assets import added_phrases, bought_words
from storage_xl.studies.offgrid.report.formats import LOAD_COLOUR, size_format
from storage_xl.studies.offgrid.sizing.design import Design


def report_phases(design: Design, results: Results) -> None:
    """Python has the table for any plant. The sheet has it only for one with several phases."""
    phases, currency = design.phases, design.microgrid.project.currency
    columns = {
        "year": Column("At the start of year", [each.year for each in phases], "0"),
        "capital": Column(f"Capital cost, {currency}", [each.capital for each in phases], WHOLE),
    }
    for kind in design.costs:
        sizes = [each.added[kind] for each in phases]
        columns[kind.size_key] = Column(f"{kind.label}, {kind.size_unit}", sizes, size_format(sizes))
    results.add_table("phases", columns)
    if design.at_once is None:
        return
    at_once, figure = design.at_once, results.figure
    saving = at_once.net_present_cost - design.net_present_cost
    figures = [
        figure(
            "at_once_capital_cost", at_once.capital_cost, "Built at once, it would cost", f"{currency} to build", WHOLE
        ),
        figure("at_once_net_present_cost", at_once.net_present_cost, "and in all", f"{currency} of NPC", WHOLE),
        figure("phasing_saving", saving, "Building in phases saves", f"{currency} of NPC", WHOLE),
    ]
    text = [
        f"The best plant to build at once is {bought_words(at_once)}. The table has what is added in each phase, and "
        "all that is paid then. Replacements are not in it. Size each later phase again when you know the real load."
    ]
    shown = results.add_table("_phases", {key: each for key, each in columns.items() if any(each.values)})
    results.add_section(Section("What to add, and when", text, figures, shown, [_capacity_chart(design, results)]))
    results.answer.append(_sentences(design, at_once))


def _sentences(design: Design, at_once: Design) -> str:
    currency, later = design.microgrid.project.currency, [each for each in design.phases[1:] if each.by_asset]
    if not later:
        return "Nothing is added later: it is cheapest to build it all at once."
    sentences = [
        f"In year {each.year} add {listed(added_phrases(design, each.by_asset))}, "
        f"for {money(each.capital, currency)}{_with_connections(design, each.year)}."
        for each in later
    ]
    saving = at_once.net_present_cost - design.net_present_cost
    share = f" ({saving / at_once.net_present_cost:.0%})" if 0 < saving < at_once.net_present_cost else ""
    verdict = f"saves {money(saving, currency)}{share} of NPC" if saving > 0 else "costs no more per kWh served"
    return " ".join([*sentences, f"Against building at once, that {verdict}."])


def _with_connections(design: Design, year: int) -> str:
    classes = design.site.customer_years(year)
    connects = any(each.row.connection_cost and each.count[-1] > each.count[:-1].max() for each in classes)
    return " with that year's connections" * connects


def _capacity_chart(design: Design, results: Results) -> Chart:
    microgrid, years = design.microgrid, range(1, design.microgrid.project.years + 1)
    peaks_kw = [design.site.load_in_year(year - 1, microgrid.load.growth).max() for year in years]
    columns = {
        "year": Column("Year", list(years), "0"),
        "peak_load_kw": Column("Peak load", peaks_kw, colour=LOAD_COLOUR),
    }
    for kind in design.costs:
        sizes = np.array([design.size_of(kind, design.phase_in(year)) for year in years])
        if sizes.any() and kind is not CONVERTER:
            label = kind.label + " (right)" * (kind.size_unit == BATTERY.size_unit)
            columns[kind.size_key] = Column(label, sizes, colour=kind.colour)
    stored = [key for key in columns if key.endswith("_kwh")]
    powers = [key for key in list(columns)[2:] if key not in stored]
    return Chart(
        "Capacity against load",
        "column",
        results.add_table("capacity", columns),
        "year",
        powers or ["peak_load_kw"],
        "Year",
        "kW",
        stacked=True,
        lines=["peak_load_kw"] if powers else [],
        right=stored,
        right_title="kWh",
        right_range=(0, float(f"{1.15 * max(columns[key].values.max() for key in stored):.2g}")) if stored else None,
        wide=True,
    )
