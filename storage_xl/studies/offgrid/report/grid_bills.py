"""Whether the plant pays under the tariff: bills by month, today and with it."""

from calendar import month_abbr

import numpy as np

from storage_xl.core.grid.bills import CREDIT, DEMAND, ENERGY, FIXED, monthly_bills
from storage_xl.results import WHOLE, Chart, Column, Figure, Results, Section, money
from storage_xl.studies.offgrid.questions.grid import OnGrid
from storage_xl.studies.offgrid.report.formats import GRID_COLOUR
from storage_xl.studies.offgrid.sizing.design import Design

_WITHOUT_COLOUR = "B0B8C0"
_PARTS = {
    "energy": (ENERGY, "Energy"),
    "demand": (DEMAND, "Demand"),
    "fixed": (FIXED, "Fixed"),
    "export": (CREDIT, "Exports"),
}


def report_bills(found: OnGrid, results: Results) -> None:
    design, figure = found.design, results.figure
    currency, years, payback = design.microgrid.project.currency, design.years, found.against_today.payback_years
    bill, today = float(years.grid_bill[0]), float(found.today.years.grid_bill[0])
    a_year = f"{currency} in the first year"
    with_nothing = figure("grid_bill_without_plant", found.alone.yearly_bill[0], "Bill with no plant", a_year, WHOLE)
    source = "from your meter" if found.grid.metered else "with what you own" if _owns(found) else "with no plant"
    savings = [
        figure("grid_bill_today", today, "Bill today", a_year, WHOLE, source),
        figure("grid_bill", bill, "Bill with this plant" if _buys(found) else "Bill", a_year, WHOLE),
        figure("grid_bill_saving", today - bill, "Saved on the bill", a_year, WHOLE),
        figure(
            "grid_saving",
            found.against_today.saving,
            f"Saved against {_baseline(found)}",
            f"{currency} of NPC",
            WHOLE,
            "after all its costs",
        ),
        Figure("Payback", str(payback), remark="from the bills alone")
        if isinstance(payback, str)
        else figure("grid_payback_years", payback, "Payback", "years", "0.0", "with replacements, not discounted"),
    ]
    energy = [
        figure("grid_bought_kwh", years.bought_kwh[0], "Bought", "kWh a year", WHOLE),
        figure("grid_sold_kwh", years.sold_kwh[0], "Sold", "kWh a year", WHOLE),
        figure("grid_peak_kw", design.first.bought_kw.max(), "Highest purchase", "kW"),
    ]
    # A meter does not show the whole load, so it cannot give the bill with nothing.
    energy += [with_nothing] if _owns(found) and not found.grid.metered else []
    results.record("grid_only_net_present_cost", found.alone.net_present_cost)
    table = _bills_table(found, results)
    if _buys(found):
        before = "today" if _owns(found) else "without_plant"
        charts = [Chart("Monthly bills", "column", table, "month", [before, "total"], "", currency, wide=True)]
        results.add_section(Section("Does it pay under your tariff?", figures=savings + energy, charts=charts))
        text = [
            f"In {currency}, in the first year. The columns from Energy on are the parts of the bill with the plant."
        ]
        results.add_section(Section("Bills by month", text, table=table))
        if bill or today:
            results.answer.append(f"{_change(found)} {_worth(found)}")
    else:
        results.add_section(Section("The bills", figures=[savings[1], *energy], table=table))
        results.answer.append(_nothing_bought(found))
    if spot_years := _spot_years(found):
        span = "one year" if spot_years == 1 else f"{spot_years} years"
        results.add_caveat(
            f"The bills and savings rest on the spot prices of {span}, taken to repeat for "
            f"{design.microgrid.project.years} years. Other years' prices may give a very different answer."
        )


def _spot_years(found: OnGrid) -> int:
    """How many different years of spot prices were run; 0 if none."""
    site, spot = found.design.site, found.design.microgrid.grid.connection.tariff.spot.price
    if spot is None:
        return 0
    times = spot.values.index
    years = (times[-1] - times[0]).days / 365 if times.dtype.kind == "M" else len(times) * site.step_hours / 8760
    return min(max(round(years), 1), len(site.weather_years))


def _owns(found: OnGrid) -> bool:
    return bool(found.today.ratings.any()) or found.grid.metered is not None


def _buys(found: OnGrid) -> bool:
    return found.design is not found.today


def _baseline(found: OnGrid) -> str:
    return "the site as it is today" if _owns(found) else "the grid alone"


def _change(found: OnGrid) -> str:
    """Where the years differ, it gives the last one too."""
    currency = found.design.microgrid.project.currency
    before, after = found.today.years.grid_bill.tolist(), found.design.years.grid_bill.tolist()

    def change(year: int, per: str = "") -> str:
        now = f"{money(after[year], currency)}{per}{' (a credit)' if after[year] < 0 else ''}"
        if np.isclose(after[year], before[year]):
            return f"stays at {now}"
        return f"{'falls' if after[year] < before[year] else 'rises'} from {money(before[year], currency)} to {now}"

    serves_more = after[0] > before[0] and found.today.unmet_fraction > found.design.unmet_fraction
    reason = ", as more of the load is served" if serves_more else ""
    if len(after) == 1:
        return f"Your grid bill {change(0, ' a year')}{reason}."
    return f"In year 1 your grid bill {change(0)}{reason}. In year {len(after)} it {change(-1)}."


def _worth(found: OnGrid) -> str:
    saving, payback = found.against_today.saving, found.against_today.payback_years
    costs = (
        f"over the project's life you pay {money(abs(saving), found.design.microgrid.project.currency)} "
        f"{'less' if saving >= 0 else 'more'} in all than with {_baseline(found)} (NPC)."
    )
    if found.retrofit is not None and found.retrofit.is_against_today:  # its verdict has given the first payback
        first = found.retrofit.judged.payback_years
        if isinstance(payback, str) or isinstance(first, str) or payback < first + 0.1:
            return f"With the battery, {costs}"
        return f"With the battery, {costs} After replacements, your cash is back for good in {payback:.1f} years."
    subject = "What you buy" if _owns(found) else "The plant"
    if isinstance(payback, str) and saving > 0 and found.backed is None:
        return f"{subject} does not pay back in cash within the project. With its value at the end, {costs}"
    if isinstance(payback, str):
        sentence = f"The bills alone do not pay for {subject.lower()}"
    else:
        sentence = f"{subject} pays back in {payback:.1f} years" if payback else f"{subject} has nothing to pay back"
    if found.backed is not None:  # the sentence on outages has made this comparison
        return f"{sentence}."
    return f"{sentence}{', but' if saving < 0 and not isinstance(payback, str) else ':'} {costs}"


def _nothing_bought(found: OnGrid) -> str:
    microgrid, bills = found.design.microgrid, found.design.years.grid_bill.tolist()
    year = "a year" if len(bills) == 1 else "in the first year"
    bill = f"the bill is {money(bills[0], microgrid.project.currency)} {year}"
    if _owns(found):
        return f"With what you own, {bill}."
    may_buy = microgrid.pv.equipment.is_allowed or microgrid.battery.equipment.is_allowed
    if microgrid.project.method != "optimise" or not may_buy:
        return f"On the grid alone, {bill}."
    return (
        f"No plant pays under this tariff: {bill} on the grid alone. To see what one would save, enter it on Designs."
    )


def _bills_table(found: OnGrid, results: Results) -> str:
    """A month that the data holds in part, or more than once, is shown as one whole month."""
    meter = found.grid.supply.meter
    months = np.unique(meter.month)
    weights = np.bincount(meter.month, meter.weight)[months]

    def parts_of(design: Design) -> np.ndarray:
        return np.asarray(monthly_bills(meter, design.first.bought_kw, design.first.sold_kw)[months] / weights[:, None])

    parts, without = parts_of(found.design), found.alone.bills[months].sum(axis=1) / weights
    total, today = parts.sum(axis=1), parts_of(found.today).sum(axis=1)
    if not np.allclose(weights, 1):
        results.notes.append(
            "The data is not whole years, so each bill is scaled to a month, and their mean to a year."
        )
    shown = "#,##0.00" if max(np.abs(total).max(), without.max()) < 1000 else WHOLE
    columns = {"month": Column("Month", [month_abbr[month + 1] for month in months])}
    if found.grid.metered is None:
        columns["without_plant"] = Column("With no plant", without, shown, _WITHOUT_COLOUR)
    if _owns(found):
        columns["today"] = Column("Today", today, shown, _WITHOUT_COLOUR)
    columns["total"] = Column("With this plant", total, shown, GRID_COLOUR)
    columns["saving"] = Column("Saved", today - total, shown)
    columns |= {
        key: Column(label, parts[:, part] + 0.0, shown)
        for key, (part, label) in _PARTS.items()
        if part == ENERGY or parts[:, part].any()
    }
    return results.add_table("bills", columns)
