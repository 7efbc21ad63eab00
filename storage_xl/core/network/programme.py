"""The linear programme of a group of regions: a few sizes, and the same rows and variables in every time step."""

import math
from collections.abc import Container, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from storage_xl.core.network.model import Line, Network, Plan, Source, Storage
from storage_xl.core.units import HOURS_PER_YEAR, Floats

_NOISE = 1e-9  # of the unit of power: smaller values are the solver's rounding


class Infeasible(Exception):
    """No plan meets the load, or so it seems to a solver."""


class OutOfTime(Exception):
    """The deadline passed before the optimum was found. `so_far` is the solver's last attempt, if it has one."""

    def __init__(self, so_far: "Solution | None" = None) -> None:
        super().__init__()
        self.so_far = so_far


class SolverFailed(Exception):
    """The solver gave up. The text says why."""


class Size(NamedTuple):
    """A capacity. It stands in one row of each step, times `factor`. `variables` are those that run the part."""

    part: Source | Storage | Line
    price: float
    most: float
    row: int
    factor: float | Floats = 1.0
    variables: tuple[int, ...] = ()


class StoreRows(NamedTuple):
    level: int  # the variable
    room: int
    discharge: int
    rating: int


class Budget(NamedTuple):
    """The sizes times `weights` may sum to `most`."""

    weights: Floats
    most: float


@dataclass(frozen=True)
class Solution:
    """`running` has a row for each variable and `shadow_prices` one for each row, with a column for each step."""

    sizes: Floats
    running: Floats
    shadow_prices: Floats
    budget_price: float = 0.0


class Programme:
    """Minimise the cost of the sizes, so that in every step

        now @ variables + before @ variables of the step before + sizes >= the load, or 0.

    Nothing is below zero. The first rows are the regions' balances, and the last variables the stores' levels.
    Power is in units of `unit_kw`, a typical load, and energy in such hours.
    """

    def __init__(self, network: Network, group: Sequence[int], *, with_unmet: bool = False) -> None:
        self.network, self.steps = network, network.steps
        self.unmet_variables = len(group) * with_unmet  # they come first
        means = network.load_kw[list(group)].mean(axis=1)
        self.unit_kw = math.sqrt(means.max() * means[means > 0].min())
        self.load = network.load_kw[list(group)] / self.unit_kw
        self.balance = {region: row for row, region in enumerate(group)}
        stores = [number for number, store in enumerate(network.stores) if store.region in group]
        lines = [number for number, line in enumerate(network.lines) if line.start in group]
        variables = self.unmet_variables + 2 * len(stores) + 2 * len(lines)
        self.now = np.zeros((len(group) + 3 * len(stores) + len(lines), variables))
        self.before = np.zeros_like(self.now)
        self.running_prices = np.zeros(variables)
        self.budget: Budget | None = None
        self.sizes: list[Size] = []
        self.stores: dict[int, StoreRows] = {}
        self._generation: dict[int, int] = {}
        self._flows: dict[int, tuple[int, int]] = {}
        self._free_rows = iter(range(len(group), len(self.now)))
        self._free_variables = iter(range(variables))

        if with_unmet:
            for row in self.balance.values():
                unmet = next(self._free_variables)
                self.now[row, unmet] = self.running_prices[unmet] = 1.0
        for number, source in enumerate(network.sources):
            if source.region in group:
                self._generation[number] = len(self.sizes)
                most, row = source.most_kw / self.unit_kw, self.balance[source.region]
                self.sizes.append(Size(source, source.price, most, row, source.output_per_kw))
        for level, number in enumerate(stores, variables - len(stores)):
            self._add_store(number, level)
        for number in lines:
            self._add_line(number)

    @property
    def prices(self) -> Floats:
        return np.array([size.price for size in self.sizes])

    @property
    def most(self) -> Floats:
        return np.array([size.most for size in self.sizes])

    @property
    def unit_price(self) -> float:
        """Solvers' tolerances are absolute, and the answer must not depend on the size of the currency."""
        prices = self.prices
        return float(np.exp(np.log(prices[prices > 0]).mean())) if prices.any() else 1.0

    def _add_store(self, number: int, level: int) -> None:
        store = self.network.stores[number]
        charge = next(self._free_variables)
        room, discharge, rating = (next(self._free_rows) for _ in range(3))
        balance = self.balance[store.region]
        self.stores[number] = StoreRows(level, room, discharge, rating)
        self.sizes.append(Size(store, store.power_price, math.inf, rating))
        most = store.most_kwh / self.unit_kw
        self.sizes.append(Size(store, store.energy_price, most, room, variables=(level, charge)))
        self.now[room, level] = -1.0
        self.running_prices[charge] = store.running_price * store.charge_efficiency * HOURS_PER_YEAR / self.steps
        # Discharge follows from the levels and the charge, and so needs no variable of its own. The rating
        # bounds their sum, which loses nothing: with free spill, no optimum needs both in one step.
        per_level = store.discharge_efficiency / self.network.step_hours
        for row, sign in ((discharge, 1.0), (rating, -1.0), (balance, 1.0)):
            self.before[row, level] = sign * per_level
            self.now[row, level] = -sign * per_level
            self.now[row, charge] = sign * store.charge_efficiency * store.discharge_efficiency
        self.now[[rating, balance], charge] -= 1.0

    def _add_line(self, number: int) -> None:
        line = self.network.lines[number]
        forward, backward = self._flows[number] = next(self._free_variables), next(self._free_variables)
        rating = next(self._free_rows)
        self.sizes.append(Size(line, line.price, line.most_kw / self.unit_kw, rating, variables=(forward, backward)))
        for sent, sender, receiver in ((forward, line.start, line.end), (backward, line.end, line.start)):
            self.now[[rating, self.balance[sender]], sent] = -1.0
            self.now[self.balance[receiver], sent] = line.efficiency

    def earnings(self, shadow_prices: Floats) -> Floats:
        """What one more unit of each size is worth."""
        return np.array([np.sum(shadow_prices[size.row] * size.factor) for size in self.sizes])

    def consistent_prices(self, guess: Floats) -> Floats:
        """The prices of power and of stored energy in a guess, with the rents on each rating that follow from them."""
        prices = np.zeros_like(guess)
        prices[: len(self.load)] = np.maximum(guess[: len(self.load)], 0)
        for number, rows in self.stores.items():
            storage = self.network.stores[number]
            at_bus = prices[self.balance[storage.region]]
            in_store = at_bus + guess[rows.discharge] - guess[rows.rating]
            charging = storage.charge_efficiency * storage.discharge_efficiency * in_store - at_bus
            prices[rows.rating] = np.maximum(np.maximum(charging, at_bus - in_store), 0)
            prices[rows.discharge] = in_store - at_bus + prices[rows.rating]
            holding = (np.roll(in_store, -1) - in_store) * storage.discharge_efficiency / self.network.step_hours
            prices[rows.room] = np.maximum(holding, 0)
        for size in self.sizes:
            if isinstance(line := size.part, Line):
                start, end = prices[self.balance[line.start]], prices[self.balance[line.end]]
                sending = np.maximum(line.efficiency * end - start, line.efficiency * start - end)
                prices[size.row] = np.maximum(sending, 0)
        return prices

    def least_possible_cost(self, shadow_prices: Floats) -> float:
        """A cost that no plan can beat, from any guess at the shadow prices.

        Take prices of power at which no part earns more than it costs: the load's bill is then at most any plan's
        cost. A part with a limit may earn more, and its greatest profit comes off the bill.
        """
        prices = self.consistent_prices(shadow_prices)
        earnings, limited = self.earnings(prices), np.isfinite(self.most)
        earning = ~limited & (earnings > 0)
        scale = (self.prices[earning] / earnings[earning]).min(initial=1.0)
        profits = np.maximum(scale * earnings - self.prices, 0)[limited] @ self.most[limited]
        bill = scale * np.sum(prices[: len(self.load)] * self.load)
        return max(float(bill - profits), 0.0) * self.unit_kw

    def gathered(self, solved: Sequence[tuple["Programme", Solution]]) -> Solution:
        """The solutions of parts of the same network, as one of this programme that uses no line."""
        sizes, running = np.zeros(len(self.sizes)), np.zeros((self.now.shape[1], self.steps))
        prices = np.zeros((len(self.now), self.steps))
        for other, solution in solved:
            scale = other.unit_kw / self.unit_kw
            for region, row in other.balance.items():
                prices[self.balance[region]] = solution.shadow_prices[row]
            for number, rows in other.stores.items():
                own = self.stores[number]
                prices[[own.discharge, own.rating]] = solution.shadow_prices[[rows.discharge, rows.rating]]
            pairs = zip(self._plant_sizes(other.balance), other._plant_sizes(other.balance), strict=True)
            for mine, theirs in pairs:
                sizes[mine] = scale * solution.sizes[theirs]
                values = solution.running[list(other.sizes[theirs].variables)]
                running[list(self.sizes[mine].variables)] = scale * values
        return Solution(sizes, running, self.consistent_prices(prices))

    def _plant_sizes(self, regions: Container[int]) -> list[int]:
        """Which sizes are those of these regions' sources and stores."""
        parts = (size.part for size in self.sizes)
        return [number for number, part in enumerate(parts) if not isinstance(part, Line) and part.region in regions]

    def fill(self, plan: Plan, solution: Solution) -> None:
        """Write this group's part of a plan."""
        sizes, running = self.in_kw(solution.sizes), self.in_kw(solution.running)
        for number, size in self._generation.items():
            plan.generation_kw[number] = sizes[size]
        for number, rows in self.stores.items():
            plan.level_kwh[number] = running[rows.level] - running[rows.level].min()
        for number, (forward, backward) in self._flows.items():
            # Where there is spill anyway the solver may send power both ways at once. Netting only adds spill.
            net = running[forward] - running[backward]
            plan.forward_kw[number], plan.backward_kw[number] = np.maximum(net, 0), np.maximum(-net, 0)

    def in_kw(self, values: Floats) -> Floats:
        return np.where(values > _NOISE, values, 0.0) * self.unit_kw
