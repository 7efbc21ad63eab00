"""Riding through the grid's outages: what it costs, and the chance of lasting one by its length."""

import numpy as np

from storage_xl.results import PERCENT, WHOLE, Chart, Column, Figure, Results, Section, listed, money, percent, rounded
from storage_xl.studies.offgrid.questions.grid import OnGrid, Survival
from storage_xl.studies.offgrid.report.formats import FINE_PERCENT, GRID_COLOUR
from storage_xl.studies.offgrid.site.grid import SiteGrid
from storage_xl.studies.offgrid.sizing.design import Design

_FEWEST_HOURS = 12  # of the longest outage that is shown
_LUCKY = 0.9  # below this chance of lasting one, a plant that lasts them all was lucky
_QUOTED_HOURS = (1, 2, 4, 8, 24, 72)


def report_outages(found: OnGrid, results: Results) -> None:
    longest = float(found.outage_hours.max(initial=0))
    results.record("grid_off_hours", found.outage_hours.sum() * found.design.site.per_year)
    if not found.grid.supply.available.any():
        results.answer.append("The grid is never on, so this is the plant for a site with none.")
        return
    sentences = []
    if found.backed is not None:
        sentences = [_weakness(found), _compare(found, found.backed, results)]
    if found.survival is not None:
        chance = _report_survival(found.design, found.grid, found.survival, longest, results)
        sentences += [chance] if longest else []
    if sentences:
        results.answer.append(" ".join(sentences))


def _hours(hours: float) -> str:
    return f"{rounded(hours)} hour{'' if hours == 1 else 's'}"


def _weakness(found: OnGrid) -> str:
    design, grid, lengths, alone = found.design, found.grid, found.outage_hours, found.alone
    faults, per_year = [], design.site.per_year
    if len(lengths):
        each = _hours(lengths.max()) if np.ptp(lengths) == 0 else f"up to {_hours(lengths.max())}"
        faults.append(f"is off {_hours(lengths.sum() * per_year)} a year, for {each} at a time")
    if design.load_scale.max() * (design.site.load_kw.max() + design.rules.deferrable_kw) > grid.supply.line.import_kw:
        faults.append(f"gives at most {rounded(grid.supply.line.import_kw)} kW")
    load = "the load that must be served" if len(lengths) and grid.critical_share < 1 else "the load"
    return f"The grid {', and '.join(faults)}: alone it would leave {percent(alone.unmet_fraction)} of {load} unmet."


def _compare(found: OnGrid, backed: Design, results: Results) -> str:
    """The table of the ways to cope, and what it says in a sentence."""
    design, grid, alone, today = found.design, found.grid, found.alone, found.today
    currency, owns = design.microgrid.project.currency, today.ratings.any()
    plants = [backed, design]
    names = [f"Grid and {rounded(backed.sizes.generator_kw)} kW of generator", "This plant"]
    if owns:
        plants, names = [today, *plants], ["As it is today", f"With {names[0].removeprefix('Grid and ')}", names[1]]
    columns = {
        "supply": Column("Supply", ["Grid alone", *names]),
        "capital": Column(
            f"Capital cost, {currency}", [alone.connection_cost, *(each.capital_cost for each in plants)], WHOLE
        ),
        "grid_bill": Column(
            f"Bill, {currency} a year", [alone.yearly_bill[0], *(each.years.grid_bill[0] for each in plants)], WHOLE
        ),
        "fuel_used": Column(
            f"Fuel, {design.microgrid.generator.fuel.unit} a year",
            [0.0, *(each.years.fuel_used[0] for each in plants)],
            WHOLE,
        ),
        "net_present_cost": Column(
            f"NPC, {currency}", [alone.net_present_cost, *(each.net_present_cost for each in plants)], WHOLE
        ),
        "unmet_fraction": Column(
            "Unmet load", [alone.unmet_fraction, *(each.unmet_fraction for each in plants)], FINE_PERCENT
        ),
    }
    results.record("grid_only_unmet_fraction", alone.unmet_fraction)
    results.record("grid_and_generator_net_present_cost", backed.net_present_cost)
    text = ["The cost of the grid alone counts nothing for the load that it fails."]
    switched_off = (grid.whole_load_kw - design.site.load_kw).sum() * design.site.step_hours * design.site.per_year
    if results.record("load_switched_off_kwh", switched_off):
        text.append(
            f"In an outage all but the critical {percent(grid.critical_share)} of the load is switched off. Those "
            f"{rounded(switched_off)} kWh a year count neither as load nor as unmet."
        )
    results.add_section(Section("Riding through outages", text, table=results.add_table("backup_options", columns)))

    def against(other_cost: float) -> str:
        more = design.net_present_cost - other_cost
        return f"{money(abs(more), currency)} {'more' if more > 0 else 'less'}"

    baseline = "the site as it is today" if owns else "that"
    opening = f"Over the project's life this plant costs {against(today.net_present_cost)} than {baseline}"
    if design is today and owns and not design.unmet_fraction:
        return "What you own mends that."
    if design is today:
        return "Nothing is bought to mend that." if design.breaches else "max_unmet_fraction allows that."
    if not (design.sizes.pv_kw or design.sizes.wind_kw or design.sizes.battery_kwh) or not backed.sizes.generator_kw:
        return f"{opening}."
    return f"{opening}, and {against(backed.net_present_cost)} than with a generator as the only backup."


def _report_survival(design: Design, grid: SiteGrid, survival: Survival, longest_hours: float, results: Results) -> str:
    lasted, tried_hours, chance = survival.lasted_hours, survival.tried_hours, survival.chance
    hours = np.arange(1, np.clip(int(lasted.max()) + 1, _FEWEST_HOURS, tried_hours) + 1)
    columns = {
        "outage_hours": Column("Length of the outage, hours", hours, "0"),
        "survival": Column("Chance of lasting it", [chance(each) for each in hours], PERCENT, GRID_COLOUR),
    }
    chart = Chart(
        "Chance of lasting an outage, by its length",
        "scatter",
        results.add_table("survival", columns),
        "outage_hours",
        ["survival"],
        columns["outage_hours"].label,
        columns["survival"].label,
        markers=len(hours) <= 24,
        wide=True,
        x_range=(0, int(hours[-1])),
        y_range=(0, 1),
    )
    or_more = "or more" if lasted.min() >= tried_hours else ""
    figures = [
        results.figure("survival_least_hours", lasted.min(), "At worst it lasts", "hours", "#,##0.0", or_more),
        *(
            Figure(f"Chance of lasting {_hours(each)}", chance(each), "", PERCENT)
            for each in _QUOTED_HOURS
            if 0 < chance(each) < 1
        ),
    ]
    load = "the load" if grid.critical_share == 1 else f"the critical {percent(grid.critical_share)} of the load"
    fuel = " Fuel does not run out." if design.sizes.generator_kw else ""
    text = [
        "An unannounced outage is tried from every hour in which the grid is on, with the charge that the battery has "
        f"then. The plant lasts until any of {load} is unmet.{fuel}"
    ]
    text += _lack_of_power(design, grid)
    results.add_section(Section("How long it lasts in an outage", text, figures, charts=[chart]))
    outages = design.microgrid.grid.connection.outages
    if (
        outages.per_year
        and not design.unmet_fraction
        and outages.hours <= tried_hours
        and chance(outages.hours) < _LUCKY
    ):
        results.warnings.append(
            f"The plant lasts these random outages partly by luck: at other times it would last only "
            f"{_whole_percent(chance(outages.hours))} of them. For a safer plant raise grid_outages_per_year, and give "
            "backup_soc."
        )
    if or_more:
        return f"It lasts an outage of {_hours(tried_hours)} or more, whenever that starts."
    usual = min(longest_hours, tried_hours / 2) or 1.0
    chances = [f"{_whole_percent(chance(each))} for {_hours(each)}" for each in (usual, 2 * usual)]
    return f"Its chance of lasting an unannounced outage is {listed(chances)}."


def _lack_of_power(design: Design, grid: SiteGrid) -> list[str]:
    """A plant sized for the outages in the data may be too weak for one at the hour of the peak."""
    plant = design.first_plant
    battery_kw = min(float(plant.discharge_kw) * design.rules.inverter_efficiency, float(plant.converter_kw))
    power_kw = (
        design.sizes.generator_kw
        + sum(map(float, plant.store_discharge_kw))
        + (battery_kw if design.sizes.battery_kwh else 0.0)
    )
    peak_kw = grid.critical_share * grid.whole_load_kw.max() * design.load_scale.max()
    if power_kw >= peak_kw * (1 - 1e-6):
        return []
    return [
        f"Without sun or wind the plant gives {rounded(power_kw)} kW, and that load peaks at {rounded(peak_kw)} kW, so "
        "some outages would stop it at once. To cover the peak at any hour, give peak_load_kw."
    ]


def _whole_percent(chance: float) -> str:
    """Rounded down, so that 100% means always."""
    return f"{np.floor(100 * chance + 1e-9):.0f}%"
