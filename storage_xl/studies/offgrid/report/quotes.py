"""Quotes side by side, and beside the cheapest plant."""

from calendar import month_name

import numpy as np

from storage_xl.results import WHOLE, Chart, Column, Results, Section, listed, money, percent, rounded
from storage_xl.studies.offgrid.components.equipment import CONVERTER
from storage_xl.studies.offgrid.questions.outcomes import CaseOutcome
from storage_xl.studies.offgrid.questions.quotes import Checked
from storage_xl.studies.offgrid.report.assets import added_phrases
from storage_xl.studies.offgrid.report.comparing import outcome_columns
from storage_xl.studies.offgrid.report.reliability import hardest_words, outage_hours
from storage_xl.studies.offgrid.sizing.design import Design

_OPTIMUM = "Optimum"
_MOST_IN_THE_ANSWER = 6
_MOST_OF_IT = 0.75  # of the unmet load, whose months and hours are named


def report_quotes(checked: list[Checked], optimum: Design | None, results: Results) -> None:
    names, designs = [each.quote.name for each in checked], [each.design for each in checked]
    failures = [_failure(each.design) if each.design.breaches else None for each in checked]
    cures = [_cure(each) if each.design.breaches else None for each in checked]
    if optimum is not None:
        names.append(_OPTIMUM if _OPTIMUM not in names else f"{_OPTIMUM} found")
        designs.append(optimum)
        failures.append(None)
        cures.append(None)
    currency, meets = designs[0].microgrid.project.currency, [not design.breaches for design in designs]
    figures = outcome_columns([CaseOutcome.of(design) for design in designs], currency)
    columns = {
        "name": Column("Design", names),
        "meets_limits": Column("Meets the limits", ["yes" if each else "NO" for each in meets], keys=meets),
        "capital_cost": Column(f"Capital cost, {currency}", [design.capital_cost for design in designs], WHOLE),
        **{key: figures.pop(key) for key in ("cost_of_energy", "net_present_cost", "unmet_fraction")},
        "outage_hours": Column("Outage hours a year", [outage_hours(design) for design in designs], WHOLE),
        **figures,
        "fuel_used": Column(
            f"Fuel in the first year, {designs[0].microgrid.generator.fuel.unit}",
            [design.years.fuel_used[0] for design in designs],
            WHOLE,
        ),
    }
    chemistries = [design.microgrid.battery.chemistry for design in designs]
    kind = {
        "battery_preset": Column("Kind of battery", [each.replace("_", " ") for each in chemistries], keys=chemistries)
    }
    results.add_table(
        "designs", columns | kind | {"failure": Column("Why it fails", failures), "cure": Column("Cure", cures)}
    )
    table = results.add_table("_designs", columns | (kind if len(set(chemistries)) > 1 else {}))
    results.failed_rows[table] = [row for row, each in enumerate(meets) if not each]
    verdicts = [_verdict(each, optimum) for each in checked]
    results.failed_lines += [verdict for verdict, each in zip(verdicts, checked, strict=True) if each.design.breaches]
    results.answer += verdicts[:_MOST_IN_THE_ANSWER]
    chart = Chart(
        "LCOE of each design; red ones fail",
        "bar",
        table,
        "name",
        ["cost_of_energy"],
        y_title=columns["cost_of_energy"].label,
        point_colours=["0072B2" if each else "D55E00" for each in meets],
        wide=True,
    )
    text = verdicts[_MOST_IN_THE_ANSWER:]
    if rows := [f"“{each.name}”" for each in designs[0].assets if each.asset.place]:
        text.append(f"Each quote stands beside {listed(rows)}, whose sizes and costs are counted with it.")
    section = Section("Quotes", text, table=table, charts=[chart] if len(designs) > 1 else [])
    results.add_section(section)


def _verdict(checked: Checked, optimum: Design | None) -> str:
    design, name = checked.design, f"“{checked.quote.name}”"
    currency = design.microgrid.project.currency
    if design.breaches:
        return f"{name} FAILS. {_failure(design)} {_cure(checked)}{_inverter(checked)}"
    against = ""
    if optimum is not None and optimum.cost_per_kwh() > 0:
        more = design.cost_per_kwh() / optimum.cost_per_kwh() - 1
        against = f", {abs(more):.0%} {'more' if more >= 0 else 'less'} than the optimum"
    return f"{name} meets the limits, at {money(design.cost_per_kwh(), currency)} per kWh{against}.{_inverter(checked)}"


def _inverter(checked: Checked) -> str:
    """What was done for a quote that names no inverter."""
    design = checked.design
    bought_kw = design.phases[0].added[CONVERTER]
    if checked.quote.converter_kw is not None or not bought_kw:
        return ""
    needed = f" It names no inverter, and needs {rounded(bought_kw)} kW"
    if design.price is not None:
        return f"{needed}, which its price is taken to include: ask the vendor."
    return f"{needed}, which is counted at {money(design.costs[CONVERTER].capital, design.microgrid.project.currency)}."


def _failure(design: Design) -> str:
    limits, sentences = design.microgrid.limits, []
    if "max_unmet_fraction" in design.breaches:
        year = hardest_words(design)
        sentences.append(
            f"It leaves {percent(design.unmet_fraction)} of the load unmet{f' {year}' if year else ''}, where "
            f"{percent(limits.max_unmet_fraction)} is allowed: {outage_hours(design):,.0f} hours a year, "
            f"{_when(design)}."
        )
    others = {
        "max_capacity_shortage": f"Its capacity shortage is {percent(design.capacity_shortage_fraction)}, above "
        "max_capacity_shortage.",
        "max_outage_hours": f"It has {outage_hours(design):,.0f} hours of outage a year, above max_outage_hours.",
        "min_renewable_share": f"Its renewable fraction falls below the {percent(limits.min_renewable_share)} asked "
        "for.",
        "min_excess_stored": f"It stores less than the {percent(limits.min_excess_stored)} of the surplus asked for.",
        "peak_load_kw": "Its battery and generator together cannot give the peak load.",
    }
    return " ".join(sentences + [sentence for name, sentence in others.items() if name in design.breaches])


def _when(design: Design) -> str:
    """The months and hours that hold most of the unmet load."""
    calendar, unmet_kw = design.site.calendar, design.worst.unmet_kw
    first_hour, hours = _shortest_run(np.bincount(calendar.hour.astype(int), unmet_kw, 24))
    of_day = "at any hour" if hours > 16 else f"mostly from {first_hour}:00 to {(first_hour + hours) % 24}:00"
    if len(np.unique(calendar.month)) < 12:
        return of_day
    first, months = _shortest_run(np.bincount(calendar.month - 1, unmet_kw, 12))
    if months > 7:
        return f"{of_day}, all year round"
    season = (
        f"from {month_name[first + 1]} to {month_name[(first + months - 1) % 12 + 1]}"
        if months > 1
        else f"in {month_name[first + 1]}"
    )
    return f"{of_day}, above all {season}"


def _shortest_run(amounts: np.ndarray) -> tuple[int, int]:
    """The start and length of the shortest run round the clock or calendar that holds most of the total."""
    twice = np.tile(amounts, 2)
    for length in range(1, len(amounts)):
        sums = np.convolve(twice, np.ones(length), "valid")[: len(amounts)]
        if sums.max() >= _MOST_OF_IT * amounts.sum():
            return int(sums.argmax()), length
    return 0, len(amounts)


def _cure(checked: Checked) -> str:
    cure, currency = checked.cure, checked.design.microgrid.project.currency
    if cure is None or not cure.added:
        return "No addition within the largest sizes on Inputs cures it."
    added = listed(added_phrases(cure.design, cure.added))
    return (
        f"The cheapest cure is to add {added}, for {money(cure.capital_cost, currency)}; it then costs "
        f"{money(cure.design.cost_per_kwh(), currency)} per kWh."
    )
