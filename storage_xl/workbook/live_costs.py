"""A plant's costs as formulas: each is a price on Inputs times a quantity from the run."""

from collections.abc import Collection
from typing import NamedTuple

from storage_xl.results_finance import CostItem, CostKind, PlantCosts, Replacement, Salvage
from storage_xl.workbook.live_formulas import (
    ABS,
    IF,
    MIN,
    SUMPRODUCT,
    Expression,
    Listing,
    LiveCell,
    Workings,
    YearlyColumn,
    span,
    total,
)
from storage_xl.workbook.live_inputs import LiveInputs

_PRICE, _QUANTITY = "#,##0.00#", '#,##0.0#;-#,##0.0#;"-"'


class _PresentCost(NamedTuple):
    owner: str
    kind: CostKind
    cost: Expression


class LiveCosts:
    """In today's money. `yearly` has the sum of each kind that the plant has, with incomes as positive numbers."""

    def __init__(
        self, workings: Workings, inputs: LiveInputs, costs: PlantCosts, year: YearlyColumn, rate: LiveCell
    ) -> None:
        """`rate` is the real discount rate."""
        self._workings, self._inputs, self._year, self._rate = workings, inputs, year, rate
        self._present: list[_PresentCost] = []
        self._paid: dict[CostKind, list[list[Expression]]] = {}
        rows = [self._item(item) for item in costs.items]
        workings.keep(Listing(["Cost", "Price", "For each", "Present value"], rows))
        self._replacements(costs.replacements)
        headings = ["Salvaged", "Price", "Size", "Life left", "Bought after, years", "Salvage", "Present value"]
        workings.keep(Listing(headings, [self._salvage(each) for each in costs.salvages]))
        self.yearly = {kind: self._summed(kind) for kind in CostKind if kind in self._paid}

    def in_year(self, year: int, *kinds: CostKind) -> Expression:
        return total(self.yearly[kind][year] for kind in kinds if kind in self.yearly)

    def running_cost(self, year: int) -> Expression:
        paid = self.in_year(year, CostKind.FUEL, CostKind.OM, CostKind.GRID)
        return paid - self.yearly[CostKind.INCENTIVES][year] if CostKind.INCENTIVES in self.yearly else paid

    def capital(self, year: int) -> Expression:
        return self.in_year(year, CostKind.CAPITAL, CostKind.CONNECTIONS)

    @property
    def owners(self) -> list[str]:
        return list(dict.fromkeys(each.owner for each in self._present))

    def present(self, owner: str, kinds: Collection[CostKind] = tuple(CostKind)) -> Expression:
        """Incomes are negative."""
        chosen = [each for each in self._present if each.owner == owner and each.kind in kinds]
        paid, received = ([each.cost for each in chosen if each.kind.is_income == sign] for sign in (False, True))
        return total(paid) - total(received) if received else total(paid)

    def _summed(self, kind: CostKind) -> YearlyColumn:
        return self._workings.column(str(kind), lambda year: total(self._paid[kind][year]))

    def _pay(self, kind: CostKind, year: int, cost: Expression) -> None:
        self._paid.setdefault(kind, [[] for _ in self._workings.years])[year].append(cost)

    def _item(self, item: CostItem) -> list[LiveCell | str]:
        label = f"{item.owner}: {item.kind if item.kind is CostKind.OM else item.kind.lower()}"
        price = LiveCell(self._inputs.price(item.price), _PRICE)
        quantity = self._workings.numbers(f"{label}, {item.unit}", item.quantity, _QUANTITY)

        def moved(amount: Expression, year: Expression) -> Expression:
            if item.change is None:
                return amount
            return amount * (1 + self._inputs[item.change]) ** (year - item.priced_in if item.priced_in else year)

        for year in self._workings.years:
            if item.quantity[year]:
                self._pay(item.kind, year, moved(price * quantity[year], self._year[year]))
        present = LiveCell(price * SUMPRODUCT(moved(quantity.all, self._year.all) / (1 + self._rate) ** self._year.all))
        self._present.append(_PresentCost(item.owner, item.kind, present))
        return [label, price, item.unit, present]

    def _replacements(self, replacements: Collection[Replacement]) -> None:
        rows: list[list[LiveCell | str]] = []
        for owner in dict.fromkeys(each.owner for each in replacements):
            own = [self._replacement(each) for each in replacements if each.owner == owner]
            self._present.append(_PresentCost(owner, CostKind.REPLACEMENT, SUMPRODUCT(span([row[-1] for row in own]))))
            rows += ([owner, *row] for row in own)
        headings = ["Replaced", "Price", "Size", "After, years", "Times in that year", "Years apart", "Cost"]
        self._workings.keep(Listing([*headings, "Present value"], rows))

    def _replacement(self, due: Replacement) -> list[LiveCell]:
        price, size = LiveCell(self._inputs.price(due.price), _PRICE), LiveCell(due.size, _QUANTITY)
        first_at, times, spacing = (
            LiveCell(due.first_at, "0.00"),
            LiveCell(due.times, "0"),
            LiveCell(due.spacing_years, _QUANTITY),
        )

        def worth(yearly_factor: Expression) -> Expression:
            first = price * size * yearly_factor**first_at
            if due.times == 1:
                return first
            step = yearly_factor**spacing
            return first * IF(ABS(step - 1) < 1e-10, times, (1 - step**times) / (1 - step))

        if due.change is None:
            cost, present = LiveCell(price * size * times), LiveCell(worth(1 / (1 + self._rate)))
        else:
            growth = 1 + self._inputs[due.change]
            cost, present = LiveCell(worth(growth)), LiveCell(worth(growth / (1 + self._rate)))
        self._pay(CostKind.REPLACEMENT, due.year, cost)
        return [price, size, first_at, times, spacing, cost, present]

    def _salvage(self, left: Salvage) -> list[LiveCell | str]:
        price, size = LiveCell(self._inputs.price(left.price), _PRICE), LiveCell(left.size, _QUANTITY)
        life_left, bought_at = LiveCell(left.life_left, "0.0%"), LiveCell(left.bought_at, "0.00")
        last_year = self._workings.years[-1]
        most = self._inputs.price(left.paid) * (1 + self._rate) ** (self._year[last_year] - bought_at)
        worth = size * MIN(price * life_left, most)
        salvage = LiveCell(worth if left.change is None else worth * (1 + self._inputs[left.change]) ** bought_at)
        present = LiveCell(salvage / (1 + self._rate) ** self._year[last_year])
        self._pay(CostKind.SALVAGE, last_year, salvage)
        self._present.append(_PresentCost(left.owner, CostKind.SALVAGE, present))
        return [left.owner, price, size, life_left, bought_at, salvage, present]
