"""Does a battery pay? The answer in one line, the saving against its size, and the price at which it would."""

from storage_xl.results import PERCENT, WHOLE, Chart, Column, Figure, Results, Section, money, percent, rounded
from storage_xl.studies.offgrid.components.equipment import BATTERY
from storage_xl.studies.offgrid.questions.retrofit import AddedBattery, Retrofit
from storage_xl.studies.offgrid.report.formats import GRID_COLOUR
from storage_xl.studies.offgrid.sizing.design import Design


def report_retrofit(found: Retrofit, design: Design, results: Results) -> None:
    """It opens the answer and the sheet. A battery that is bought and does not pay is shown as a failure."""
    line = _verdict(found)
    results.answer.insert(0, line)
    if not found.judged.pays:
        (results.failed_lines if found.is_bought else results.caveats).append(line)
    currency = design.microgrid.project.currency
    table = results.add_table("battery_savings", _columns(found, currency))
    charts = [
        Chart(title, "scatter", table, "battery_kwh", [column], "Battery, kWh", unit, markers=True)
        for title, column, unit in (
            ("Saved on the bill, by the battery's size", "bill_saving", f"{currency} in the first year"),
            ("Saved after all costs, by the battery's size", "saving", f"{currency} of NPC"),
        )
    ]
    against = "the site as it is today" if found.is_against_today else "the same plant with no battery added"
    text = [f"The figures are for {rounded(found.judged.kwh)} kWh of battery, against {against}."]
    if found.unseen_pv_kwh is None:
        text.append(
            "A meter does not show the PV that you use as it is made. For self-consumption and self-sufficiency, give "
            "your PV's yearly output in meter_pv_kwh. It must be more than the meter's export."
        )
    figures = [*_money_figures(found.judged, currency, results), *_share_figures(found, design, results)]
    results.sheets["Results"][:0] = [
        Section("Does a battery pay?", text, figures),
        Section("The saving against the battery's size", table=table, charts=charts),
    ]


def _verdict(found: Retrofit) -> str:
    added, project = found.judged, found.judged.design.microgrid.project
    payback, price, currency = added.payback_years, added.break_even_price, project.currency
    against = "against today" if found.is_against_today else "beside the rest of the plant"
    battery = f"{rounded(added.kwh)} kWh of battery"
    opening = f"Yes, {battery} pays" if added.pays else f"No, {battery} does not pay"
    if not found.is_bought and not added.pays:
        opening = f"No, a battery does not pay. The nearest is {rounded(added.kwh)} kWh"
    year = "in the first year" if len(added.design.years.load_kwh) > 1 else "a year"
    saves = f"{'saves' if added.bill_saving >= 0 else 'loses'} {money(abs(added.bill_saving), currency)} {year}"
    back = (
        f"does not pay back in {project.years} years"
        if isinstance(payback, str)
        else f"pays back in {payback:.1f} years"
    )
    life = "" if added.life_years is None else f" on a life of {added.life_years:.1f}"
    line = f"{opening}: {against} it {saves}, and {back}{life}."
    if added.pays:
        return line
    if added.outlives_payback:
        line += f" That is too slow at a discount rate of {percent(project.real_discount_rate)}."
    if price is None or added.saving > 0:
        return line
    if price <= 0:
        return f"{line} It would not pay even if the battery itself were free."
    return f"{line} It would break even at {money(price, currency)} per kWh."


def _money_figures(added: AddedBattery, currency: str, results: Results) -> list[Figure]:
    figure, payback, price = results.figure, added.payback_years, added.break_even_price
    figures = [
        figure(
            "battery_pays", "yes" if added.pays else "no", "Does it pay?", remark="after all costs, within its life"
        ),
        Figure("It costs", added.capital_cost, currency, WHOLE, "with its inverter and fixed costs, less any grant"),
        figure(
            "battery_bill_saving", added.bill_saving, "It saves on the bill", f"{currency} in the first year", WHOLE
        ),
        Figure("It earns its price in", str(payback))
        if isinstance(payback, str)
        else figure("battery_payback_years", payback, "It earns its price in", "years", "0.0", "if it lasts so long"),
    ]
    if added.life_years is not None:
        figures.append(Figure("It lasts", added.life_years, "years", "0.0", "by its age or its cycles"))
    if price is not None:
        paid = added.design.microgrid.battery.equipment.capital_per_size
        remark = f"Inputs has {money(paid, currency)}" if added.design.price is None else "for the whole quote"
        label, unit = "Break-even price of the battery", f"{currency} per kWh"
        figures.append(figure("battery_break_even_price", price, label, unit, WHOLE, remark))
    return figures


def _share_figures(found: Retrofit, design: Design, results: Results) -> list[Figure]:
    """The summary's `self_consumption` is that of the plant chosen, which may have no battery."""
    figures, added = [], found.judged
    before = "today" if found.is_against_today else "without the battery"
    for key, label, share_of, meaning in (
        (
            "self_consumption",
            "Self-consumption",
            found.self_consumption,
            "of your own output, neither sold nor spilled",
        ),
        ("self_sufficiency", "Self-sufficiency", found.self_sufficiency, "1 − bought ÷ load"),
    ):
        without, with_it, chosen = (share_of(each) for each in (added.without, added.design, design))
        if without is not None and with_it is not None:
            results.record(key, chosen)
            figures.append(results.figure(f"{key}_before", without, f"{label} {before}", "", PERCENT, meaning))
            figures.append(Figure(f"{label} with the battery", with_it, "", PERCENT))
    return figures


def _columns(found: Retrofit, currency: str) -> dict[str, Column]:
    sizes = found.sizes
    paybacks = [None if isinstance(each.payback_years, str) else each.payback_years for each in sizes]
    columns = {
        "battery_kwh": Column("Battery, kWh", [each.kwh for each in sizes], "#,##0.0"),
        "capital": Column(f"Costs, {currency}", [each.capital_cost for each in sizes], WHOLE),
        "bill_saving": Column(
            f"Off the bill, {currency} a year", [each.bill_saving for each in sizes], WHOLE, GRID_COLOUR
        ),
        "payback_years": Column("Earns its price in, years", paybacks, "0.0"),
        "life_years": Column("Lasts, years", [each.life_years for each in sizes], "0.0"),
        "saving": Column(f"Saved in all (NPC), {currency}", [each.saving for each in sizes], WHOLE, BATTERY.colour),
        "break_even_price": Column(f"Break-even, {currency} per kWh", [each.break_even_price for each in sizes], WHOLE),
    }
    if found.self_sufficiency(found.judged.design) is not None:
        shares = [found.self_sufficiency(each.design) for each in sizes]
        columns["self_sufficiency"] = Column("Self-sufficiency", shares, PERCENT)
    return columns
