"""The first year's totals, the check that its energy balances, and the years ahead."""

import numpy as np

from storage_xl.results import PERCENT, WHOLE, Chart, Column, Figure, Results, Section, rounded
from storage_xl.studies.offgrid.components.equipment import GENERATOR, OTHER_SOURCE, PV, STORE, WIND
from storage_xl.studies.offgrid.report.formats import FINE_PERCENT, LOAD_COLOUR, add_shown_table, left_out
from storage_xl.studies.offgrid.report.load_share import dumped_kwh
from storage_xl.studies.offgrid.report.stores import stores_of
from storage_xl.studies.offgrid.sizing.design import Design


def yearly_kwh(design: Design, kw: np.ndarray) -> float:
    return float(kw.sum()) * design.site.step_hours * design.site.per_year


def report_first_year(design: Design, results: Results) -> None:
    years, steps, figure = design.years, design.first, results.figure
    energies = {
        "load_kwh": years.load_kwh[0],
        "served_kwh": years.served_kwh[0],
        "unmet_kwh": years.unmet_kwh[0],
        "pv_kwh": years.pv_kwh[0],
        "wind_kwh": years.wind_kwh[0],
        "generator_kwh": years.generator_kwh[0],
        "battery_charge_kwh": years.charged_kwh[0],
        "battery_discharge_kwh": years.discharged_kwh[0],
    }
    if OTHER_SOURCE in design.costs:
        energies["other_kwh"] = years.other_kwh[0]
    for key, kwh in energies.items():
        results.record(key, kwh)
    cycles = (years.charged_kwh[0] + years.discharged_kwh[0]) / (2 * design.sizes.battery_kwh or 1)
    figures = [
        figure("peak_load_kw", steps.load_kw.max(), "Peak load", "kW"),
        figure(
            "spilled_kwh",
            yearly_kwh(design, steps.spilled_kw),
            "Excess energy",
            "kWh",
            WHOLE,
            "made, but neither used nor stored",
        ),
        figure(
            "excess_stored_share", design.excess_stored_share, "Surplus wind and sun stored", "of the surplus", PERCENT
        ),
        figure("battery_cycles", cycles, "Battery cycles", "full equivalents", WHOLE),
        figure(
            "converter_loss_kwh",
            yearly_kwh(design, steps.converter_loss_kw),
            "Inverter and rectifier losses",
            "kWh",
            WHOLE,
        ),
        figure("capacity_shortage_kwh", years.capacity_shortage_kwh[0], "Capacity shortage", "kWh", WHOLE),
    ]
    # Every figure is in the summary, but the sheet leaves out those of equipment that is not there.
    figures = [each for each in figures if each.value or each.label in ("Peak load", "Excess energy")]
    generator = _generator_figures(design, results)
    title = "The first year" + (", in the mean weather" if len(design.site.weather_years) > 1 else "")
    results.add_section(Section(title, figures=figures + generator if design.sizes.generator_kw else figures))


def _generator_figures(design: Design, results: Results) -> list[Figure]:
    years, steps, generator, figure = design.years, design.first, design.microgrid.generator, results.figure
    loading = steps.generator_kw.sum() / (steps.running_kw.sum() or 1)
    set_hours = figure(
        "generator_set_hours", design.generator_set_hours, "Set-hours", "hours", WHOLE, "summed over the sets"
    )
    results.record("dispatch", design.strategy)
    return [
        Figure("Dispatch strategy", design.strategy.replace("_", " ")),
        figure("generator_hours", design.generator_hours, "Generator running", "hours", WHOLE),
        *([set_hours] if generator.runs_sets_separately or generator.more_sets else []),
        figure("generator_starts", design.generator_starts, "Generator starts", "", WHOLE),
        figure("generator_loading", loading, "Generator's mean loading", "of the rating that runs", PERCENT),
        figure(
            "generator_dumped_kwh",
            dumped_kwh(design),
            "Dumped while it runs",
            "kWh",
            WHOLE,
            "excess energy due to its minimum load",
        ),
        figure("fuel_used", years.fuel_used[0], "Fuel", generator.fuel.unit, WHOLE),
        figure("co2_kg", years.fuel_used[0] * generator.fuel.co2_kg, "CO2 from that fuel", "kg", WHOLE),
    ]


def _made(design: Design) -> dict[str, float]:
    """By name. Each kind of Inputs has what the tables' rows do not, which is also what a meter shows as sold."""
    years = design.years
    made = {PV.label: years.pv_kwh[0], WIND.label: years.wind_kwh[0], GENERATOR.label: years.generator_kwh[0]}
    rows = [each for each in design.assets if each.asset.place and each.kind is not STORE]
    for each in rows:
        if each.kind.label in made:
            made[each.kind.label] = round(made[each.kind.label] - each.yearly_kwh, 9) + 0.0
    # A kind that only a table has needs no row of its own.
    in_tables = {each.kind.label for each in rows}
    made = {name: kwh for name, kwh in made.items() if name not in in_tables or kwh > 1e-9 * years.load_kwh[0]}
    for each in rows:
        made[each.name] = made.get(each.name, 0.0) + each.yearly_kwh
    return made


def report_balance(design: Design, results: Results) -> None:
    """Costed totals against the step-by-step record, which come from separate runs."""
    years, steps = design.years, design.first
    into, out, served = years.charged_kwh[0], years.discharged_kwh[0], years.served_kwh[0]
    gain = (steps.stored_kwh[-1] - steps.start_kwh) * design.site.per_year
    charge_efficiency, discharge_efficiency = design.rules.charge_efficiency, design.rules.discharge_efficiency
    lost = (
        into * (1 - charge_efficiency)
        + out * (1 / discharge_efficiency - 1)
        + yearly_kwh(design, steps.self_discharge_kw)
    )
    made = _made(design)
    used = {
        "Load served": served,
        "Excess energy": yearly_kwh(design, steps.spilled_kw),
        "Lost in the battery": lost,
        "Gained by the battery": gain,
    }
    for store in stores_of(design):
        number, totals = store.number, design.run.pooled
        gained = (steps.by_store_kwh[number, -1] - steps.store_start_kwh[number]) * design.site.per_year
        kept = float(totals.store_charged_kwh[number, 0, 0] - totals.store_discharged_kwh[number, 0, 0])
        used |= {f"Lost in {store.name}": kept - gained, f"Gained by {store.name}": gained}
        if gained < -0.01 * years.load_kwh[0]:
            results.warnings.append(
                f"The starting charge of “{store.name}” gives {rounded(-gained)} kWh a year for free. Clear its "
                "initial_soc to prevent that."
            )
    for side, label, kw in (
        (made, "Bought from the grid", steps.bought_kw),
        (used, "Lost in the inverter and rectifier", steps.converter_loss_kw),
        (used, "Sold to the grid", steps.sold_kw),
    ):
        if kw.any():
            side[label] = yearly_kwh(design, kw)
    all_made, all_used = sum(made.values()), sum(used.values())
    error = max(abs(all_made - all_used), abs(into - out - lost - gain)) / (all_made + years.load_kwh[0])
    if error > 1e-6:
        raise ArithmeticError(f"the energy balance misses by {error:.2g}")
    results.record("balance_error", error)
    items = [*made, *used, "All"]
    columns = {
        "item": Column("First year", items, keys=["Spilled" if item == "Excess energy" else item for item in items]),
        "made_kwh": Column("Made, kWh", [*made.values(), *[None] * len(used), all_made], WHOLE),
        "used_kwh": Column(
            "Used, kWh", [*[None] * len(made), *(round(kwh, 9) + 0.0 for kwh in used.values()), all_used], WHOLE
        ),
    }
    text = ["Check passed: the totals that were costed agree with the step-by-step record, to a millionth."]
    results.add_section(
        Section(
            "Energy balance",
            text,
            table=add_shown_table(
                "energy_balance", columns, results, {name for name in left_out(design) if not made.get(name)}
            ),
        )
    )
    noticed = 0.01 * max(served, 1e-6 * years.load_kwh[0])
    if gain < -noticed:
        results.warnings.append(
            f"The battery's starting charge gives {-gain / max(served, -gain):.0%} of the load for free. Clear "
            "battery_initial_soc to prevent that."
        )
    is_paid_for = years.generator_kwh[0] or years.bought_kwh[0]
    if gain > noticed and is_paid_for and design.microgrid.battery.initial_soc is not None and design.site.per_year > 1:
        results.warnings.append(
            f"The battery ends fuller than it starts, by {gain / max(served, gain):.0%} of the load, and that charge "
            "is "
            "paid for each time that the data come round. Clear battery_initial_soc to prevent that."
        )


def report_years_ahead(design: Design, results: Results) -> None:
    years = design.years
    if len(years.load_kwh) == 1:
        return
    other = Column("Other sources, kWh", years.other_kwh, WHOLE, OTHER_SOURCE.colour)
    columns = {
        "year": Column("Year", np.arange(1, len(years.load_kwh) + 1), "0"),
        "load_kwh": Column("Load, kWh", years.load_kwh, WHOLE, LOAD_COLOUR),
        "pv_kwh": Column("Solar PV, kWh", years.pv_kwh, WHOLE, PV.colour),
        "wind_kwh": Column("Wind, kWh", years.wind_kwh, WHOLE, WIND.colour),
        **({"other_kwh": other} if years.other_kwh.any() else {}),
        "generator_kwh": Column("Generator, kWh", years.generator_kwh, WHOLE, GENERATOR.colour),
        "unmet_fraction": Column("Unmet load", years.unmet_fraction, FINE_PERCENT),
        "fuel_used": Column(f"Fuel, {design.microgrid.generator.fuel.unit}", years.fuel_used, WHOLE),
        "renewable_share": Column("Renewable fraction", years.renewable_share, PERCENT),
    }
    table = results.add_table("years", columns)
    chart = Chart(
        "Energy by year",
        "column",
        table,
        "year",
        [key for key in ("wind_kwh", "pv_kwh", "other_kwh", "generator_kwh") if key in columns],
        "Year",
        "kWh",
        stacked=True,
        lines=["load_kwh"],
        wide=True,
    )
    text = ["Each year has the mean weather."] if len(design.site.weather_years) > 1 else []
    results.add_section(Section("Years ahead", text, table=table, charts=[chart]), "Years")
