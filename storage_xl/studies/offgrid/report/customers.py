"""The customers: how many there are and what they use, at first and at the end."""

import numpy as np

from storage_xl.results import WHOLE, Chart, Column, Results, Section, rounded
from storage_xl.studies.offgrid.site import Site

_PER_DAY = "#,##0.0"


def report_customers(site: Site, project_years: int, load_growth: float, results: Results) -> None:
    classes, last = site.customer_years(project_years), project_years - 1
    if not classes:
        return
    columns = {"name": Column("Class", [each.row.name for each in classes])}
    for key, year in (("first_year", 0), ("last_year", last)):
        columns[f"count_{key}"] = Column(f"Connected in year {year + 1}", [each.count[year] for each in classes], WHOLE)
        daily_kwh = [each.demand_kwh[year] / 365 for each in classes]
        columns[f"kwh_per_day_{key}"] = Column(f"kWh a day in year {year + 1}", daily_kwh, _PER_DAY)
    table = results.add_table("customers", columns)
    loads_kw = {year: site.whole_load_in_year(year, load_growth) for year in (0, last)}
    text = [
        f"In year {year + 1} the whole load is {rounded(24 * kw.mean())} kWh a day, with a peak of "
        f"{rounded(kw.max())} kW and a load factor of {kw.mean() / kw.max():.2f}."
        for year, kw in loads_kw.items()
        if kw.any()
    ]
    charts = [_day_chart(site, year, whole_kw, results) for year, whole_kw in loads_kw.items()]
    results.add_section(Section("Customers", text, table=table, charts=charts))


def _day_chart(site: Site, year: int, whole_kw: np.ndarray, results: Results) -> Chart:
    hour = site.calendar.wall.hour.astype(int)
    hours, steps = np.unique(hour, return_counts=True)
    parts = [(each.customers.row.name, each.kw(year)) for each in site.customers]
    parts = [(name, np.resize(kw, len(hour))) for name, kw in parts]
    if len(site.load_from) > 1:
        parts.append(("Other load", np.maximum(whole_kw - sum(kw for _, kw in parts), 0.0)))
    stack = {f"part_{n}": Column(name, np.bincount(hour, kw)[hours] / steps) for n, (name, kw) in enumerate(parts)}
    table = results.add_table(f"_customers_day_{year + 1}", {"hour": Column("Hour of the day", hours, "0"), **stack})
    return Chart(
        f"A mean day in year {year + 1}", "column", table, "hour", [*stack], "Hour of the day", "kW", stacked=True
    )
