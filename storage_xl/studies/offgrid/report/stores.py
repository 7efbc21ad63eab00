"""Stores beside the battery: the rule by which they run, and their level through the data."""

import math

import numpy as np

from storage_xl.results import WHOLE, Chart, Column, Results, Section, listed
from storage_xl.studies.offgrid.components.equipment import STORE
from storage_xl.studies.offgrid.report.formats import STORE_COLOURS
from storage_xl.studies.offgrid.sizing.design import Design
from storage_xl.studies.offgrid.sizing.inventory import SizedAsset

_MOST_POINTS = 400


def stores_of(design: Design) -> list[SizedAsset]:
    """Those that are there from the first year."""
    return [each for each in design.assets if each.kind is STORE and each.size]


def report_stores(design: Design, results: Results) -> None:
    stores, years, figure = stores_of(design), design.years, results.figure
    results.record("store_kwh", design.size_of(STORE))
    figures = [
        figure("store_charge_kwh", years.store_charged_kwh[0], "Taken", "kWh in the first year", WHOLE),
        figure("store_discharge_kwh", years.store_discharged_kwh[0], "Given back", "kWh in the first year", WHOLE),
    ]
    if stores:
        results.answer.append(_rule(design, stores, results))
        title = "The stores" if stores[1:] else f"The store “{stores[0].name}”"
        results.add_section(Section(title, figures=figures, charts=[_level_chart(design, stores, results)]))
        _warn_of_borrowed_prices(design, stores, results)


def _warn_of_borrowed_prices(design: Design, stores: list[SizedAsset], results: Results) -> None:
    """A store has no minimum charge and no cycle life, so at the battery's price it would always beat the battery."""
    bought = {each.name for each in stores if not each.owned_size}
    results.warnings += [
        f"“{row.name}” has no technology and no price, so it takes the battery's price. But all of it can be used, and "
        "cycling does not wear it, which flatters it. On Stores, give its price per usable kWh, its O&M and its life."
        for row in design.microgrid.storage.stores
        if row.name in bought and row.technology is None and row.price is None
    ]


def _rule(design: Design, stores: list[SizedAsset], results: Results) -> str:
    names = listed([f"“{each.name}”" for each in stores]) + ", in that order," * (len(stores) > 1)
    it = "them" if stores[1:] else "it"
    if design.first.store_charge_kw @ design.first.bought_kw > 0:
        return f"Keep {names} full from the grid and any surplus, for when the grid cannot carry the load."
    if not design.sizes.battery_kwh:
        return f"Charge {names} from any surplus, and draw on {it} when the sources fall short."
    low = design.set_points.get("stores_give_below_soc", 0.0)
    high = design.set_points.get("stores_take_above_soc", 1.0)
    take, give = "with what the battery cannot take", "for what the battery cannot give"
    if round(high, 2) < 1:
        results.record("stores_take_above_soc", high)
        take = f"whenever the battery would rise above {high:.0%}"
    if round(low, 2) > design.rules.min_soc:
        results.record("stores_give_below_soc", low)
        give = f"whenever the battery would fall below {low:.0%}"
    return f"Charge {names} {take}, and draw on {it} {give}."


def _level_chart(design: Design, stores: list[SizedAsset], results: Results) -> Chart:
    """Through all the weather years, as a seasonal store carries on from one to the next."""
    site = design.site
    steps = np.arange(0, len(site.load_kw), math.ceil(len(site.load_kw) / _MOST_POINTS))
    label, hours = ("Years from the start", 8760) if len(site.weather_years) > 1 else ("Days from the start", 24)
    columns = {"time": Column(label, (steps + 1) * site.step_hours / hours, "General")}
    for number, each in enumerate(stores):
        levels_kwh = design.first.by_store_kwh[each.number, steps]
        columns[f"{each.name}_kwh"] = Column(each.name, levels_kwh, colour=STORE_COLOURS[number % len(STORE_COLOURS)])
    return Chart(
        "Level of the store",
        "scatter",
        results.add_table("store_levels", columns),
        "time",
        list(columns)[1:],
        label,
        "kWh held",
        wide=True,
        x_range=(0, math.ceil(round(len(site.load_kw) * site.step_hours / hours, 1))),
        y_range=(0, None),
    )
