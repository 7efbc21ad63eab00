"""The Finance sheet: the run's quantities as numbers, and the costs and cash flows that follow as live formulas.

Every formula is always there. What this run has no use for stands under Workings, which are not printed.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from storage_xl.display.colours import NAVY, PALETTE
from storage_xl.results import WHOLE, Chart, Results
from storage_xl.results_finance import CAPTIONS, PER_KWH, CostKind, InputKey, PlantFinance
from storage_xl.workbook import finance_measures
from storage_xl.workbook.finance_formulas import LiveCashFlows, LiveTerms, grace_is_too_long
from storage_xl.workbook.live_formulas import (
    IF,
    SUM,
    SUMPRODUCT,
    Expression,
    LabelledCell,
    Listing,
    LiveCell,
    Workings,
    YearlyColumn,
    span,
    total,
)
from storage_xl.workbook.live_inputs import MEND, LiveInputs
from storage_xl.workbook.live_layout import LiveLayout
from storage_xl.workbook.page import Page, PlacedChart, address
from storage_xl.workbook.sections_page import STAMP_ROW
from storage_xl.workbook.styles import RESULT_TAB

SIZES_MAY_DIFFER = (
    "A price or rate has changed. The figures here follow it, but the sizes may no longer be the best: run again."
)
UNUSABLE = "An input cannot be used. A red note beside it, further down this sheet, says what to enter."
LONG_GRACE = "The grace period must be shorter than the loan. Shorten it on Inputs."
NEWLY_USED = "You have added something since the run, such as a loan or tax. It is counted; run again to show its rows."
_STAMP = "This sheet follows the prices and terms of Inputs as you change them. After any other change, run again."
_NO_PRICE = "With no sale price the plant earns nothing. Give one, to see its return."
_SAVINGS = "With no sale price, what the plant earns is what it saves against the site as it is today."
_ADDED = "The NPV, IRR, payback and cover are of what the project adds to the site as it is today, with what it owns."
_METHOD = (
    "Equipment and connections are paid for at the start of their year, so they stand in the year before. All else "
    "falls at the end of its year. Prices and costs rise with inflation; the loan payment does not.",
    "The net present cost discounts a replacement from its day, and the cash flows from the end of its year. So the "
    "cost of energy and the break-even price differ a little, even with no tax, fees or unpaid bills.",
)
_COVER = " The cash available is before tax, salvage and the capital of later phases."
_CONNECTIONS = "New connections are made as the next year starts. Their costs are part of the capital."
_TAX = "Each purchase, less its grant, is written off in equal parts. A loss is set against later profits."
_WIDTHS, _FURTHER_WIDTH = [34.0, 23.0, *[13.0] * 7], 13.0
_CHART_ROWS = 22
_COST_COLUMNS = {
    "Capital": (CostKind.CAPITAL, CostKind.CONNECTIONS),
    **{str(kind): (kind,) for kind in (CostKind.REPLACEMENT, CostKind.OM, CostKind.FUEL, CostKind.GRID)},
    "Grants and incentives": (CostKind.GRANTS, CostKind.INCENTIVES),
    "Salvage": (CostKind.SALVAGE,),
}


class _YearlyTable(NamedTuple):
    title: str
    columns: Sequence[YearlyColumn]
    bold: YearlyColumn | None = None
    note: str = ""


def finance_page(title: str, results: Results, links: Mapping[InputKey, str]) -> Page:
    """The sheet `title`. `links` hold, by input, the formula that reads its cell; one that has none is typed here."""
    assert results.finance is not None
    return _FinanceSheet(title, results.finance, links).laid_out(f"{results.title}: finance")


class _FinanceSheet:
    def __init__(self, title: str, finance: PlantFinance, links: Mapping[InputKey, str]) -> None:
        self.finance, self.currency = finance, finance.currency
        self.workings = workings = Workings(len(finance.lcoe_kwh) - 1)
        self.inputs = LiveInputs(finance.live_inputs, links)
        self.input_groups = _input_groups(finance)
        workings.topic = "Inputs that this run does not use, and the terms"
        workings.keep(self.inputs.listing(self.input_groups[-1]))
        self.terms = LiveTerms(workings, self.inputs, finance)
        self.flows = LiveCashFlows(self.terms, finance.expected, "As expected")
        faults = IF(self.inputs.faults(self.input_groups), UNUSABLE, IF(grace_is_too_long(self.terms), LONG_GRACE, ""))
        self.fault = LiveCell(faults)
        self.left_out: list[YearlyColumn] = []
        self.tables = self._yearly_tables()
        further = max(len(table.columns) for table in self.tables) + 1 - len(_WIDTHS)
        widths = _WIDTHS + [_FURTHER_WIDTH] * min(further, 3)
        self.page = Page(title, widths, RESULT_TAB, landscape=True, heights={1: 30})
        self.layout = LiveLayout(self.page, STAMP_ROW + 3)

    def laid_out(self, heading: str) -> Page:
        layout, page = self.layout, self.page
        page.put(1, 1, [heading], "title")
        page.put(STAMP_ROW, 1, [_STAMP], "note")
        layout.put(STAMP_ROW + 1, 1, self.fault, "fault")
        layout.put(STAMP_ROW + 2, 1, LiveCell(self._notice()), "fault")
        with layout.section("What it costs"):
            self._costs()
        with layout.section("What it earns"):
            measures = self._measures()
        if self.finance.downsides:
            with layout.section("If things go worse, with the same plant"):
                self._downsides(measures)
        with layout.section("Terms and prices", new_page=True):
            layout.listing(self.inputs.listing([*self.input_groups[0], *self.input_groups[1]]))
        with layout.section("Cash by year", new_page=True):
            chart_row, layout.row = layout.row + 1, layout.row + _CHART_ROWS + 2
            layout.paragraphs(_METHOD)
        for table in self.tables:
            with layout.section(table.title, new_page=True):
                layout.paragraphs([table.note], "note")
                layout.yearly(self.terms.year, table.columns, table.bold)
        page.print_area = f"A1:{address(layout.row - 2, len(page.widths))}"
        layout.workings(self.workings, self.terms.year)
        self._chart(chart_row)
        return layout.finished()

    def _yearly_tables(self) -> list[_YearlyTable]:
        flows, loan, money = self.flows, self.flows.loan, f"in {self.currency} of each year"
        received = self._used(
            flows.sales, flows.fees, flows.avoided, flows.grants, flows.capital_avoided, flows.salvage
        )
        paid = self._used(flows.capital, flows.running_cost, flows.replacement, flows.project_tax)
        columns = [*received, *paid, flows.project, flows.running_total]
        tables = [_YearlyTable(f"Project cash flow, {money}", columns, flows.project, _in_and_out(received, paid))]
        if self._used(loan.borrowed):
            tax_saved = self._used(flows.tax_saved)
            columns = [flows.available_for_debt, *loan, *tax_saved, flows.equity]
            note = _in_and_out([flows.project, loan.borrowed, *tax_saved], [loan.debt_service]) + _COVER
            columns += flows.dscr, flows.dscr_before_replacements
            tables.append(_YearlyTable(f"The loan and the owner's cash flow, {money}", columns, flows.equity, note))
        not_collected = self._used(flows.not_collected)
        if flows.plant.customers or not_collected:
            tables.append(_YearlyTable(f"Sales, {money}", [*flows.billed, *not_collected, flows.sales], flows.sales))
        if flows.plant.customers:
            columns = [
                flows.connected,
                flows.new_connections,
                *self._used(flows.connections, flows.all_fees, flows.grants),
            ]
            tables.append(_YearlyTable(f"Connections, {money}", columns, note=_CONNECTIONS))
        if self.finance.terms.tax_rate:
            columns = [flows.earnings, flows.depreciation, *self._used(loan.interest), *flows.tax]
            tables.append(_YearlyTable(f"Tax, {money}", columns, flows.tax.tax, _TAX))
        costs = [column for column in flows.costs.yearly.values() if column.is_used]
        return [*tables, _YearlyTable(f"Energy and costs, in today's {self.currency}", [flows.served_kwh, *costs])]

    def _used(self, *columns: YearlyColumn) -> list[YearlyColumn]:
        """The rest are watched, in case a change on Inputs brings them into use."""
        self.left_out += [each for each in columns if not each.is_used]
        return [each for each in columns if each.is_used]

    def _notice(self) -> Expression:
        amounts = (Expression(f"SUMPRODUCT(ABS({each.all.text}))", 0) for each in dict.fromkeys(self.left_out))
        return IF(self.inputs.moved(self.input_groups), SIZES_MAY_DIFFER, IF(total(amounts) > 1e-6, NEWLY_USED, ""))

    def _checked(self, figure: Expression, format: str) -> LiveCell:
        return LiveCell(IF(self.fault.equals(""), figure, MEND), format)

    def _costs(self) -> None:
        costs, currency, layout, year = self.flows.costs, self.currency, self.layout, self.terms.year
        columns = {
            heading: kinds
            for heading, kinds in _COST_COLUMNS.items()
            if any(costs.present(owner, kinds).value for owner in costs.owners)
        }
        owners = costs.owners
        cells = [
            [LiveCell(costs.present(owner, kinds)) for kinds in (*columns.values(), tuple(CostKind))]
            for owner in owners
        ]
        sums = [LiveCell(SUM(span(column))) for column in zip(*cells, strict=True)]
        self.workings.topic = "As expected: costs, in today's money"
        kwh = self.workings.numbers("Energy for the LCOE, kWh", self.finance.lcoe_kwh)
        discounted = SUMPRODUCT(kwh.all / (1 + self.terms.real_rate) ** year.all)
        energy = self.workings.cell("Energy, discounted", discounted, unit="kWh")
        lines = {
            "live_capital_cost": LabelledCell(
                "Capital cost", self._checked(costs.capital(0), WHOLE), currency, "at the start, before any grant"
            ),
            "live_net_present_cost": LabelledCell(
                "Net present cost (NPC)",
                self._checked(sums[-1], WHOLE),
                currency,
                "over the project's life, before tax",
            ),
            "live_cost_of_energy": LabelledCell(
                "Cost of energy (LCOE)",
                self._checked(IF(energy > 0, sums[-1] / energy, 0), PER_KWH),
                f"{currency} per kWh",
                "the NPC over the discounted energy",
            ),
        }
        for name, line in lines.items():
            layout.line(line)
            self.page.names[name] = layout.addresses[line.cell.number]
        layout.row += 1
        rows: list[list[LiveCell | str]] = [[owner, *row] for owner, row in zip(owners, cells, strict=True)]
        headings = [f"Present cost, {currency}", *columns, "All"]
        layout.listing(Listing(headings, [*rows, ["All", *sums]]), bold_last_row=True)

    def _measures(self) -> dict[str, LiveCell]:
        plant, layout = self.flows.plant, self.layout
        sells = total(SUM(each.all) for each in self.flows.billed) > 0
        hint = IF(sells, _ADDED if plant.owns_equipment else "", _NO_PRICE if plant.today is None else _SAVINGS)
        layout.put(layout.row, 1, LiveCell(hint), "text")
        layout.row += 1
        found = finance_measures.measures(self.flows)
        self.workings.topic = "Measures that count once there is a loan"
        cells = {key: self._checked(found[key], caption.format) for key, caption in CAPTIONS.items() if key in found}
        for key, cell in cells.items():
            label, unit, _, meaning = CAPTIONS[key]
            line = LabelledCell(label, cell, unit.format(self.currency), meaning)
            (layout.line if key in self.finance.shown_measures else self.workings.keep)(line)
        return cells

    def _downsides(self, expected: Mapping[str, Expression]) -> None:
        cases = {"As expected": expected}
        for downside in self.finance.downsides:
            flows = LiveCashFlows(self.terms, downside.case, downside.label)
            irr, least_dscr = finance_measures.irr(flows, flows.equity), finance_measures.least(flows.dscr)
            cases[downside.label] = {"equity_irr": irr, "least_dscr": least_dscr}
        shown = {"equity_irr": "IRR"}
        if self.finance.terms.loan_share:
            shown = {"equity_irr": "Equity IRR", "least_dscr": "Least DSCR"}
        rows: list[list[LiveCell | str]] = [
            [label, *(self._checked(found[key], CAPTIONS[key].format) for key in shown)]
            for label, found in cases.items()
        ]
        self.layout.listing(Listing(["Case", *shown.values()], rows))
        self.layout.paragraphs([self.finance.downside_note], "note")

    def _chart(self, row: int) -> None:
        flows = self.flows
        bars = {"project": flows.project} | ({"equity": flows.equity} if flows.loan.borrowed.is_used else {})
        shown = {"year": self.terms.year, **bars, "running_total": flows.running_total}
        chart = Chart(
            "Cash flow and payback",
            "column",
            "",
            "year",
            list(bars),
            x_title="Year",
            y_title=f"{self.currency} of each year",
            lines=["running_total"],
        )
        spans = {key: self.layout.spans[column] for key, column in shown.items()}
        colours = {"project": PALETTE[0], "equity": PALETTE[1], "running_total": NAVY}
        self.page.charts.append(
            PlacedChart(chart, row, 1, _CHART_ROWS, len(self.page.widths), spans, colours, "0", WHOLE, "General")
        )


def _in_and_out(received: Sequence[YearlyColumn], paid: Sequence[YearlyColumn]) -> str:
    sides = {"Money in": received, "Money out": paid}
    return " ".join(f"{side}: {'; '.join(each.heading.lower() for each in of)}." for side, of in sides.items() if of)


def _input_groups(finance: PlantFinance) -> tuple[Sequence[InputKey], Sequence[InputKey], Sequence[InputKey]]:
    """The terms that count in this run, the prices that do, and the rest."""
    terms, inputs = finance.terms, finance.live_inputs
    counts = {
        "discount_rate": True,
        "collection_rate": terms.collection_rate < 1,
        "depreciation_years": terms.tax_rate,
        "loan_rate": terms.loan_share,
        "loan_years": terms.loan_share,
        "loan_grace_years": terms.loan_share and terms.loan_grace_years,
    }
    used_terms: list[InputKey] = [name for name, value in terms._asdict().items() if counts.get(name, value)]
    prices = [key for key, each in inputs.items() if each.value and key not in finance.term_inputs]
    return used_terms, prices, [key for key in inputs if key not in (*used_terms, *prices)]
