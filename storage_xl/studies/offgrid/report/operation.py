"""How the plant runs: its average day, its months, its hardest week, and every step."""

from calendar import month_abbr
from collections.abc import Iterator

import numpy as np

from storage_xl.core.plant.totals import Reason, Trajectory
from storage_xl.core.units import Floats
from storage_xl.results import PERCENT, WHOLE, Chart, Column, Results, Section
from storage_xl.studies.offgrid.components.equipment import BATTERY, GENERATOR, PV, STORE, WIND
from storage_xl.studies.offgrid.components.schedule import DAYS_IN_MONTH
from storage_xl.studies.offgrid.report.formats import SOC_COLOUR, flows
from storage_xl.studies.offgrid.report.reliability import hardest_weather_year, weather_year_steps
from storage_xl.studies.offgrid.sizing.design import Design

_SUPPLY = ("wind", "pv", "other", "discharge", "store_discharge", "generator", "bought", "unmet")
_WEEK_DAYS = 7


def state_of_charge(design: Design, steps: Trajectory, year: int = 1) -> Floats:
    """Of the battery's size when new, in that project year."""
    return steps.stored_kwh / (design.size_of(BATTERY, design.phase_in(year)) or 1.0)


def operation_section(design: Design, results: Results) -> Section:
    hours = design.site.calendar.index.hour.to_numpy()
    of_day = Column("Hour of the day", np.unique(hours), "0")
    charts = [_power_chart("The average day", "average_day", of_day, design, design.first, hours, results)]
    if design.site.calendar.days >= 2:
        charts += [_months(design, results), _hardest_week(design, results)]
    return Section(
        "How it runs", ["Supply above the load's line is stored, or is lost or excess energy."], charts=charts
    )


def _means(values: Floats, groups: np.ndarray) -> Floats:
    counts = np.bincount(groups)
    return np.bincount(groups, values)[counts > 0] / counts[counts > 0]


def _power_chart(
    title: str,
    key: str,
    x: Column,
    design: Design,
    steps: Trajectory,
    groups: np.ndarray,
    results: Results,
    year: int = 1,
) -> Chart:
    """Supply stacked under the load's line, with the state of charge on the right."""
    columns = {"when": x}
    columns |= {
        f"{flow.key}_kw": Column(flow.label, _means(flow.kw, groups), colour=flow.colour) for flow in flows(steps)
    }
    charge = _means(state_of_charge(design, steps, year), groups)
    columns["state_of_charge"] = Column("State of charge (right)", charge, PERCENT, SOC_COLOUR)
    supply = [name for each in _SUPPLY if (name := f"{each}_kw") in columns]
    drawn = [name for name in supply if columns[name].values.any()] or supply[:1]
    is_week = len(charge) > 24
    return Chart(
        title,
        "column",
        results.add_table(key, columns),
        "when",
        drawn,
        x.label,
        "kW",
        stacked=True,
        lines=["load_kw"],
        right=["state_of_charge"] if design.size_of(BATTERY, design.phase_in(year)) else [],
        right_title="State of charge (SOC)",
        right_range=(0, 1),
        label_every=24 if is_week else 3,
        wide=is_week,
    )


def _months(design: Design, results: Results) -> Chart:
    """Each month's mean power over its hours. A month that the data holds twice still counts once."""
    calendar = design.site.calendar
    months = np.unique(calendar.month)
    hours = np.minimum(np.bincount(calendar.month)[months] * calendar.step_hours, 24 * DAYS_IN_MONTH[months - 1])
    columns = {"month": Column("Month", [month_abbr[month] for month in months])}
    for flow in flows(design.first):
        columns[f"{flow.key}_kwh"] = Column(
            f"{flow.label}, kWh", _means(flow.kw, calendar.month) * hours, WHOLE, flow.colour
        )
    table = results.add_table("monthly", columns)
    results.add_section(Section("Monthly energy, first year", table=table), "Years")
    sources = [name for name in ("wind_kwh", "pv_kwh", "other_kwh", "generator_kwh", "bought_kwh") if name in columns]
    drawn = [name for name in sources if columns[name].values.any()] or sources[:1]
    return Chart("Monthly energy", "column", table, "month", drawn, "", "kWh", stacked=True, lines=["load_kwh"])


def _hardest_week(design: Design, results: Results) -> Chart:
    """Of all the weather years. Unmet load counts first, then the work of generators and stores, then a low battery."""
    calendar, steps = design.site.calendar, design.worst
    charge = state_of_charge(design, steps, design.worst_year)
    strain = 1e6 * steps.unmet_kw + steps.generator_kw + steps.store_discharge_kw - 1e-6 * steps.load_kw.mean() * charge
    per_day = round(24 / calendar.step_hours)
    days = len(strain) // per_day
    length = min(days, _WEEK_DAYS)
    daily = strain[: days * per_day].reshape(days, per_day).sum(axis=1)
    first = int(np.convolve(daily, np.ones(length), "valid").argmax()) * per_day
    stop = first + length * per_day
    index = calendar.index[first:stop]
    hours = ((index - index[0]).total_seconds() // 3600).to_numpy().astype(np.intp)
    starts = index[np.unique(hours, return_index=True)[1]]
    when = Column(
        "Time", [f"{at.day} {at:%b}" for at in starts], keys=[f"{at.day} {at:%b} {at.hour}h" for at in starts]
    )
    title, years = "The hardest week", design.site.weather_years
    if len(years) > 1:
        title += f", in weather year {years.labels[int(np.searchsorted(years.edges, first, 'right')) - 1]}"
    if len(design.years.load_kwh) > 1:
        title += f", in project year {design.worst_year}"
    return _power_chart(
        title, "hardest_week", when, design, steps.between(first, stop), hours, results, design.worst_year
    )


def report_dispatch(design: Design, results: Results) -> None:
    """Every step of the first project year. Of several weather years, the sheet takes only the hardest."""
    site = design.site
    listed = results.add_table("dispatch", _step_columns(design, design.first, slice(None)))
    if len(site.weather_years) > 1:
        year = hardest_weather_year(design)
        steps = weather_year_steps(design, design.first, year)
        listed = results.add_table("_dispatch", _step_columns(design, steps, site.weather_years.steps(year)))
        results.notes.append(f"Dispatch lists the hardest weather year, {site.weather_years.labels[year]}.")
    results.listings["Dispatch"] = listed


def _step_columns(design: Design, steps: Trajectory, rows: slice) -> dict[str, Column]:
    calendar = design.site.calendar
    columns = {
        "time": Column(
            "Start of the step", calendar.index[rows], "yyyy-mm-dd hh:mm" if calendar.dated else "d mmm hh:mm"
        )
    }
    columns |= {f"{flow.key}_kw": Column(f"{flow.label}, kW", flow.kw) for flow in flows(steps)}
    if design.microgrid.battery.self_discharge_per_day:
        columns["self_discharge_kw"] = Column("Self-discharge, kW", steps.self_discharge_kw)
    columns["stored_kwh"] = Column("In the battery at the end, kWh", steps.stored_kwh)
    columns["state_of_charge"] = Column("State of charge (SOC)", state_of_charge(design, steps), PERCENT)
    if steps.converter_loss_kw.any():
        columns["converter_loss_kw"] = Column("Inverter and rectifier loss, kW", steps.converter_loss_kw)
    if (steps.capacity_shortage_kw > steps.unmet_kw * (1 + 1e-9)).any():
        columns["capacity_shortage_kw"] = Column("Capacity shortage, kW", steps.capacity_shortage_kw)
    if steps.deferrable_kw.any():
        columns["deferrable_kw"] = Column("Of the load, deferrable, kW", steps.deferrable_kw)
    if design.microgrid.generator.runs_sets_separately:
        columns["running_kw"] = Column("Rating of the sets that run, kW", steps.running_kw)
    if design.sizes.generator_kw:
        words = np.array(
            ["" if reason is Reason.STOPPED else reason.name.lower().replace("_", " ") for reason in sorted(Reason)]
        )
        columns["generator_reason"] = Column(
            "Why the generator ran", words[steps.generator_reason.astype(int)].tolist()
        )
    for key, column in _asset_columns(design, steps):
        columns[key + "_of_row" * (key in columns)] = column
    # What OFFGRID takes.
    for kind, per_kw in ((PV, design.site.pv_per_kw), (WIND, design.site.wind_per_kw)):
        if per_kw.any():
            columns[kind.input("output_per_kw")] = Column(f"{kind.label}, kW per kW of size", per_kw[rows], "0.000")
    return columns


def _asset_columns(design: Design, steps: Trajectory) -> Iterator[tuple[str, Column]]:
    """Each asset by name, for the kinds that a table has."""
    in_tables = {each.kind for each in design.assets if each.asset.place}
    for each in design.assets:
        name, number = each.name, each.number
        if each.kind is STORE:
            yield f"{name}_charge_kw", Column(f"{name} in, kW", steps.by_store_charge_kw[number])
            yield f"{name}_discharge_kw", Column(f"{name} out, kW", steps.by_store_discharge_kw[number])
            yield f"{name}_kwh", Column(f"In {name} at the end, kWh", steps.by_store_kwh[number])
        elif each.kind in in_tables:
            by_asset_kw = steps.by_set_kw if each.kind is GENERATOR else steps.by_source_kw
            yield f"{name}_kw", Column(f"{name}{'' if each.asset.place else ' of Inputs'}, kW", by_asset_kw[number])
