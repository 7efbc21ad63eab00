"""What a study hands to the Finance sheet: the plant's quantities by year, and which inputs price them.

Arrays are by year, 0 ... N, as in core/investment.py.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from typing import NamedTuple

from storage_xl.core.investment import Measures, PlantYears, Returns, Terms, measures, returns
from storage_xl.core.units import Floats

InputKey = str | tuple[str, int, str]  # an input's name; or a table's name, a row from 0, and a column's name
PER_KWH, RATIO, _WHOLE, _PERCENT = "#,##0.000", "#,##0.00", "#,##0", "0.0%"


@dataclass(frozen=True)
class LiveInput:
    """A number that the sheet follows as the user changes it.

    Attributes:
        value: As it was in the run. None is a blank.
        allowed: The limits in words, as in "a number from 0 to 1".
        blank: What a blank stands for, or None if the cell must be filled.
        moves_results: Whether a change may move the plant or its costs, and not just its finance.
    """

    key: InputKey
    label: str
    unit: str
    value: float | None
    allowed: str
    minimum: float | None
    maximum: float | None
    whole: bool
    blank: "LivePrice | None"
    moves_results: bool = True


class LivePrice(NamedTuple):
    """`constant` plus each input times its factor, and all that `times` another input if there is one.

    `while_blank` is an input, and the price that takes this one's place for as long as that input is blank.
    """

    parts: tuple[tuple[LiveInput, float], ...] = ()
    constant: float = 0.0
    times: LiveInput | None = None
    while_blank: "tuple[LiveInput, LivePrice] | None" = None

    @classmethod
    def of(cls, *inputs: LiveInput) -> "LivePrice":
        return cls(tuple((each, 1.0) for each in inputs))

    def inputs(self) -> Iterator[LiveInput]:
        """Each comes after those that its blank stands for."""
        yield from () if self.while_blank is None else self.while_blank[1].inputs()
        for each in filter(None, [*(part for part, _ in self.parts), self.times]):
            yield from () if each.blank is None else each.blank.inputs()
            yield each


class CostKind(StrEnum):
    CAPITAL = "Capital"
    CONNECTIONS = "Connections"
    REPLACEMENT = "Replacements"
    OM = "O&M"
    FUEL = "Fuel"
    GRID = "Grid bills"
    INCENTIVES = "Incentives"
    GRANTS = "Grants"
    SALVAGE = "Salvage"

    @property
    def is_income(self) -> bool:
        return self in (CostKind.INCENTIVES, CostKind.GRANTS, CostKind.SALVAGE)


class CostItem(NamedTuple):
    """A price times a quantity in each year. The price moves by `change` a year, from the year `priced_in`."""

    owner: str
    kind: CostKind
    unit: str
    price: LivePrice
    quantity: Floats
    change: LiveInput | None = None
    priced_in: int = 0


class Replacement(NamedTuple):
    """Those of one purchase that are paid for in `year`: evenly spaced, and the first at `first_at`, in years."""

    owner: str
    price: LivePrice
    size: float
    year: int
    first_at: float
    times: int
    spacing_years: float
    change: LiveInput | None


class Salvage(NamedTuple):
    """What is left of a life that began at `bought_at`, in years. It is never worth more today than was `paid`."""

    owner: str
    price: LivePrice
    paid: LivePrice
    size: float
    life_left: float
    bought_at: float
    change: LiveInput | None


class PlantCosts(NamedTuple):
    items: tuple[CostItem, ...]
    replacements: tuple[Replacement, ...]
    salvages: tuple[Salvage, ...]

    def inputs(self) -> Iterator[LiveInput]:
        costs: tuple[CostItem | Replacement | Salvage, ...] = (*self.items, *self.replacements, *self.salvages)
        for cost in costs:
            yield from cost.price.inputs()
            yield from cost.paid.inputs() if isinstance(cost, Salvage) else ()
            yield from () if cost.change is None else (cost.change,)


class CustomerPrices(NamedTuple):
    price: LiveInput
    monthly_charge: LiveInput
    connection_fee: LiveInput


class FinanceCase(NamedTuple):
    """The plant in one future. `today_costs` price `plant.today`."""

    plant: PlantYears
    costs: PlantCosts
    today_costs: PlantCosts | None = None


class Downside(NamedTuple):
    """`key` begins its names in the summary."""

    key: str
    label: str
    case: FinanceCase


class Caption(NamedTuple):
    """How a measure is shown. "{}" in its unit stands for the currency."""

    label: str
    unit: str
    format: str
    meaning: str


# By the field of Measures.
CAPTIONS = {
    "break_even_price": Caption(
        "Break-even price", "{} per kWh", PER_KWH, "one price for every kWh that covers all costs"
    ),
    "project_npv": Caption("Project NPV", "{}", _WHOLE, "at the discount rate, with no loan"),
    "project_irr": Caption("Project IRR", "a year", _PERCENT, "on all the money put in, with inflation"),
    "project_payback_years": Caption(
        "Payback", "years", "0.0", "until the project's cash is back for good: with inflation, not discounted"
    ),
    "equity_npv": Caption("Equity NPV", "{}", _WHOLE, "the owner's, after the loan"),
    "equity_irr": Caption("Equity IRR", "a year", _PERCENT, "on the owner's own money"),
    "equity_break_even_price": Caption(
        "Break-even price with the loan", "{} per kWh", PER_KWH, "at which the equity earns the discount rate"
    ),
    "least_dscr": Caption(
        "Least debt-service cover (DSCR)", "times", RATIO, "under 1, some year's cash does not meet the loan payment"
    ),
    "least_dscr_before_replacements": Caption(
        "Least DSCR before replacements", "times", RATIO, "if those are paid for from a reserve"
    ),
    "break_even_grant": Caption(
        "Break-even grant", "{} each", _WHOLE, "per connection, for the equity to earn the discount rate at your prices"
    ),
}


@dataclass(frozen=True, eq=False)
class PlantFinance:
    """The chosen plant as an investment.

    Attributes:
        term_inputs: By the field of `terms`.
        customer_prices: In the order of the plant's customers.
        lcoe_kwh: The energy over which the cost of energy is spread.
        downside_note: Why a downside is missing, if one is.
    """

    expected: FinanceCase
    terms: Terms
    term_inputs: Mapping[str, LiveInput]
    customer_prices: tuple[CustomerPrices, ...]
    lcoe_kwh: Floats
    currency: str
    downsides: tuple[Downside, ...] = ()
    downside_note: str = ""

    @cached_property
    def measures(self) -> Measures:
        return measures(self.expected.plant, self.terms)

    @cached_property
    def downside_returns(self) -> list[Returns]:
        return [returns(each.case.plant, self.terms) for each in self.downsides]

    @property
    def shown_measures(self) -> list[str]:
        """The keys of CAPTIONS that say something about this plant."""
        unused = () if self.terms.loan_share else ("equity", "least_dscr")
        return [
            key
            for key in CAPTIONS
            if not key.startswith(unused) and (key != "break_even_grant" or self.expected.plant.customers)
        ]

    @cached_property
    def live_inputs(self) -> dict[InputKey, LiveInput]:
        """All that the sheet follows. Each comes after those that its blank stands for."""
        found = list(self.term_inputs.values())
        for prices in self.customer_prices:
            found += prices.price, prices.monthly_charge, prices.connection_fee
        for case in (self.expected, *(each.case for each in self.downsides)):
            for costs in filter(None, (case.costs, case.today_costs)):
                found += costs.inputs()
        return {each.key: each for each in found}

    @property
    def followed(self) -> set[InputKey]:
        """The inputs whose change does not put the Finance sheet out of date."""
        return set(self.live_inputs)
