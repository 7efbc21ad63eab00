"""Production, supply and storage through time: the listing and the charts."""

from dataclasses import replace

import numpy as np

from storage_xl.core.firming import Design
from storage_xl.results import Chart, Column, Results, Section
from storage_xl.studies.firming.case import Case
from storage_xl.studies.thinning import thinned, window_around

_CLOSE_DAYS, _MONTH_DAYS = 7, 31


def report_through_time(case: Case, design: Design, results: Results) -> None:
    produced, charge, step_hours = case.main.production, design.charge(case.step_hours), case.step_hours
    columns = {
        "day": Column("Day", np.arange(produced.size) * step_hours / 24),
        "production_kw": Column("Production, kW", produced, colour="E69F00"),
        "supply_kw": Column("Supply, kW", design.scale * case.main.supply, colour="1F2933"),
        "storage_kw": Column("Storage, kW", design.power, colour="009E73"),
        "charge_kwh": Column("Stored at the step's end, kWh", charge, colour="7B3294"),
    }
    results.listings["Steps"] = results.add_table("steps", columns)

    def chart(title: str, drawn: list[str], unit: str, start: int, stop: int) -> Chart:
        rows, day_title = thinned(start, stop, produced.size, step_hours)
        view = {name: replace(column, values=column.values[rows]) for name, column in columns.items()}
        table = results.add_table(f"_steps_{start}_{stop}", view)
        x_range = start * step_hours / 24, stop * step_hours / 24
        return Chart(title, "scatter", table, "day", drawn, day_title, unit, wide=True, x_range=x_range)

    noon_of_the_lowest = round((int(charge.argmin() * step_hours / 24) + 0.5) * 24 / step_hours)
    week = window_around(noon_of_the_lowest, _CLOSE_DAYS, produced.size, step_hours)
    month = window_around(0, _MONTH_DAYS, produced.size, step_hours)
    charts = [
        chart("Production, supply and storage", ["production_kw", "supply_kw", "storage_kw"], "kW", *week),
        chart("Stored energy", ["charge_kwh"], "kWh", 0, produced.size),
    ]
    text = [
        "Storage is the supply less the production: above zero it discharges. The first chart shows the days around "
        "the store's lowest level. The Steps sheet lists every step."
    ]
    results.add_section(Section("Through time", text, charts=charts))
    charts = [
        chart("Production and supply", ["production_kw", "supply_kw"], "kW", *month),
        chart("Storage power: above zero it discharges", ["storage_kw"], "kW", *month),
    ]
    results.add_section(Section("The first days", charts=charts), "Charts")
