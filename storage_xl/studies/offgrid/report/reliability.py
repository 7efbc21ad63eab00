"""How reliable the plant is, in the worst weather year and in each."""

from collections.abc import Callable

import numpy as np

from storage_xl.core.grid.outages import outage_steps
from storage_xl.core.plant.totals import Trajectory
from storage_xl.core.units import HOURS_PER_YEAR, Floats
from storage_xl.results import PERCENT, WHOLE, Chart, Column, Figure, Results, Section, percent, rounded
from storage_xl.studies.offgrid.components.equipment import GENERATOR, PV, WIND
from storage_xl.studies.offgrid.report.formats import FINE_PERCENT, UNMET_COLOUR
from storage_xl.studies.offgrid.report.load_share import dumped_kwh, served_by_source
from storage_xl.studies.offgrid.sizing.design import Design

_MUCH_UNMET = 0.1  # no buyer should take this for a plant that works
_NOTABLE = 0.02  # of the load
_MORE_YEARS = "Get weather in the Storage menu (storage-xl weather) fetches ten years, or give several weather files"


def hardest_weather_year(design: Design) -> int:
    """Its position: the year with most unmet load, or else most fuel, or else least sun and wind."""
    years = design.weather_years
    if years.unmet_fraction.any():
        return int(years.unmet_fraction.argmax())
    return int(
        years.fuel_used.argmax()
        if years.fuel_used.any()
        else (years.pv_kwh + years.wind_kwh + years.other_kwh).argmin()
    )


def weather_year_steps(design: Design, steps: Trajectory, year: int) -> Trajectory:
    return steps.between(*design.site.weather_years.edges[year : year + 2])


def _yearly(steps: Trajectory, step_hours: float) -> float:
    return HOURS_PER_YEAR / (len(steps.load_kw) * step_hours)


def _judged_steps(design: Design) -> Trajectory:
    """Those by which the limits are judged."""
    if design.microgrid.limits.pools_weather_years:
        return design.worst
    return weather_year_steps(design, design.worst, hardest_weather_year(design))


def _unmet_hours(steps: Trajectory) -> float:
    return HOURS_PER_YEAR * np.count_nonzero(steps.unmet_kw) / len(steps.unmet_kw)


def outage_hours(design: Design) -> float:
    """A year, with some load unmet."""
    if design.outage_hours is not None:
        return design.outage_hours
    return _unmet_hours(_judged_steps(design)) if design.unmet_fraction else 0.0


def hardest_words(design: Design) -> str:
    """Which year the figures of reliability are for; nothing if all years are alike."""
    years, parts = design.site.weather_years, []
    if len(design.years.load_kwh) > 1:
        parts.append(f"in year {design.worst_year}, the hardest")
    if len(years) > 1 and design.microgrid.limits.pools_weather_years:
        parts.append(f"over all {len(years)} weather years")
    elif len(years) > 1:
        parts.append(f"in the worst of {len(years)} weather years ({years.labels[hardest_weather_year(design)]})")
    return ", ".join(parts)


def report_reliability(design: Design, results: Results) -> None:
    site, battery, figure = design.site, design.microgrid.battery, results.figure
    steps = _judged_steps(design)
    lengths = outage_steps(steps.unmet_kw == 0) if design.unmet_fraction else np.zeros(0)
    longest = outage_steps(design.worst.unmet_kw == 0).max(initial=0) if design.unmet_fraction else 0
    on_dc, inverter_efficiency = design.rules.dc_load_share, design.rules.inverter_efficiency
    efficiency = battery.discharge_efficiency / (on_dc + (1 - on_dc) / inverter_efficiency)
    deliverable_kwh = design.worst_capacity_kwh * (1 - battery.min_soc) * efficiency
    when = hardest_words(design)
    figures = [
        figure("unmet_fraction", design.unmet_fraction, "Unmet load", "of the energy", FINE_PERCENT, when),
        figure(
            "outage_hours",
            outage_hours(design),
            "Time with some load unmet",
            "hours a year",
            WHOLE,
            _allowed_hours(design),
        ),
        figure("outages", len(lengths) * _yearly(steps, site.step_hours), "Outages", "a year", WHOLE),
        figure("longest_outage_hours", float(longest) * site.step_hours, "Longest outage", "hours", "#,##0.0"),
        figure(
            "capacity_shortage_fraction",
            design.capacity_shortage_fraction,
            "Capacity shortage",
            "of the load",
            FINE_PERCENT,
            "load and operating reserve not covered",
        ),
        figure(
            "autonomy_days",
            deliverable_kwh / (24 * design.worst.load_kw.mean()),
            "Autonomy",
            "days",
            "#,##0.00",
            "a full battery alone, at the mean load",
        ),
        figure(
            "renewable_share",
            design.renewable_share,
            "Renewable fraction",
            "in the first year" if len(design.years.load_kwh) > 1 else "",
            PERCENT,
            "1 − (generator output + bought) ÷ (load served + sold)"
            if design.first.bought_kw.any()
            else "1 − generator output ÷ load served",
        ),
    ]
    figures = [each for each in figures if each.value or each.label != "Autonomy"]
    years, last = design.years, f"in year {design.microgrid.project.years}"
    at_the_end = figure(
        "renewable_share_last_year", years.renewable_share[-1], "Renewable fraction at the end", last, PERCENT
    )
    figures += [at_the_end] * (len(years.load_kwh) > 1)
    figure(
        "fuel_used_last_year",
        years.fuel_used[-1],
        "Fuel at the end",
        f"{design.microgrid.generator.fuel.unit} {last}",
        WHOLE,
    )
    results.add_section(Section("How reliable it is", figures=figures))
    results.answer.append(f"{_served_sentence(design)} {_renewable_sentence(design)}")
    is_contracted = design.microgrid.limits.max_outage_hours is not None
    results.meets_limits = not design.breaches and (design.unmet_fraction < _MUCH_UNMET or is_contracted)
    if not design.breaches and not results.meets_limits:
        results.warnings.append(
            f"This plant leaves {percent(design.unmet_fraction)} of the load unmet. max_unmet_fraction allows that, "
            "but few users would. Lower it; and to check a vendor's quote, enter that on the Designs sheet."
        )
    has_fallback = design.size_of(GENERATOR, -1) or design.first.bought_kw.any()
    if design.sizes.battery_kwh and not has_fallback and not design.unmet_fraction:
        results.notes.append(
            "With no generator, the plant lasts the worst spell in this data. A worse one may bring outages."
        )


def _served_sentence(design: Design) -> str:
    years = len(design.site.weather_years)
    if not design.unmet_fraction:
        grid = design.site.grid
        is_cut_down = grid is not None and grid.critical_share < 1 and not grid.supply.available.all()
        load = "the load, and its critical share in outages" if is_cut_down else "the load"
        return f"It serves all {load}{f', in each of {years} weather years' if years > 1 else ''}."
    when = hardest_words(design)
    unmet = f"It leaves {percent(design.unmet_fraction)} of the load unmet {when}".strip()
    allowed = _allowed_hours(design)
    return f"{unmet}, in {outage_hours(design):,.0f} hours a year{f' ({allowed})' * bool(allowed)}."


def _allowed_hours(design: Design) -> str:
    most = design.microgrid.limits.max_outage_hours
    return "" if most is None else f"{most:,g} are allowed"


def _at_both_ends(yearly: Floats, words: Callable[[float], str]) -> str | None:
    """The first year's figure and the last's, or None if they read the same."""
    first, last = words(yearly[0]), words(yearly[-1])
    return None if first == last else f"{first} in year 1 and {last} in year {len(yearly)}"


def _renewable_sentence(design: Design) -> str:
    shares, fuel, unit = design.years.renewable_share, design.years.fuel_used, design.microgrid.generator.fuel.unit
    sentence = f"Its renewable fraction is {_at_both_ends(shares, '{:.0%}'.format) or f'{shares[0]:.0%}'}"
    if design.years.sold_kwh[0] > _NOTABLE * design.years.served_kwh[0]:
        sentence += ", counting what is sold"
    if design.microgrid.grid.is_metered:
        sentence += ", without the PV that is used before it reaches the meter"
    if shares.min() < min(shares[0], shares[-1]) - _NOTABLE:
        sentence += f" (at its lowest {shares.min():.0%}, in year {shares.argmin() + 1})"
    if fuel.any():
        both_ends = _at_both_ends(fuel, lambda used: f"{rounded(used)} {unit}")
        sentence += (
            f". It burns {both_ends}" if both_ends else f", and it burns {rounded(fuel[0])} {unit} of fuel a year"
        )
    sentence += "."
    dumped, served = dumped_kwh(design), design.years.served_kwh[0]
    if dumped > _NOTABLE * served:
        by_source = served_by_source(design)
        direct = (by_source["solar"] + by_source["wind"]) / max(sum(by_source.values()), 1e-200)
        sentence += f" The generator cannot run below its minimum load, so it dumps {rounded(dumped)} kWh a year"
        if direct > design.renewable_share + 0.01:
            sentence += (
                f"; that counts against the fraction, though sun and wind serve {direct:.0%} of the load directly"
            )
        sentence += "."
    return sentence


def report_weather_years(design: Design, results: Results) -> None:
    site, years, fuel_unit = design.site, design.weather_years, design.microgrid.generator.fuel.unit
    count = len(site.weather_years)
    each_year = [weather_year_steps(design, design.worst, year) for year in range(count)]
    unmet = years.unmet_fraction
    columns = {
        "year": Column("Weather year", site.weather_years.labels, "0"),
        "pv_kwh": Column("Solar PV, kWh", years.pv_kwh, WHOLE, PV.colour),
        "wind_kwh": Column("Wind, kWh", years.wind_kwh, WHOLE, WIND.colour),
        "unmet_fraction": Column("Unmet load", unmet, FINE_PERCENT, UNMET_COLOUR),
        "outage_hours": Column("Outage hours", [_unmet_hours(steps) for steps in each_year], WHOLE),
        "fuel_used": Column(f"Fuel, {fuel_unit}", years.fuel_used, WHOLE, GENERATOR.colour),
        "renewable_share": Column("Renewable fraction", years.renewable_share, PERCENT),
    }
    table = results.add_table("weather_years", columns)
    if site.is_synthetic:
        results.add_caveat(
            f"The weather is synthetic: {count} years made from monthly means. Check the plant on real years before "
            "you buy."
        )
    if count == 1:
        if design.microgrid.grid.is_metered and not site.weather_from:
            results.add_caveat("This rests on one year of your meter's readings at most, and other years will differ.")
        elif years.pv_kwh.any() or years.wind_kwh.any():
            results.add_caveat("This rests on one year of weather at most, and other years will differ.")
            results.notes.append(f"To size for more years: {_MORE_YEARS}.")
        return
    remark = "not exceeded in nine years of ten" if count >= 10 else f"the worst of only {count} years"
    figures: list[Figure] = [
        results.figure("fuel_used_p90", _p90(years.fuel_used), "Fuel, P90", f"{fuel_unit} a year", WHOLE, remark),
        results.figure("unmet_fraction_p90", _p90(unmet), "Unmet load, P90", "of the energy", FINE_PERCENT, remark),
    ]
    at_stake = [key for key in ("unmet_fraction", "fuel_used") if columns[key].values.any()]
    drawn = at_stake or ["pv_kwh" if years.pv_kwh.any() else "wind_kwh"]
    charts = [
        Chart(
            f"{columns[key].label.partition(',')[0]} by weather year",
            "column",
            table,
            "year",
            [key],
            "Weather year",
            columns[key].label,
            wide=len(drawn) == 1,
        )
        for key in drawn
    ]
    text = ["Storage carries on from one weather year to the next. Costs use the mean year."]
    if len(design.years.load_kwh) > 1:
        text.append(f"Load and plant are those of project year {design.worst_year}, the hardest.")
    results.add_section(Section("From year to year", text, figures, charts=charts))
    results.add_section(Section("Weather years", text, table=table), "Years")


def _p90(yearly: Floats) -> float:
    """The least value that nine tenths of the years do not exceed."""
    return float(np.quantile(yearly, 0.9, method="inverted_cdf"))
