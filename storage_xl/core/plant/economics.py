"""Life-cycle costs from yearly totals. Inputs are prices; results are costs.

Capital falls at the start of its year, yearly sums at the ends of years 1 ... N, and a replacement at the moment when
a life is used up. What is left of the last life is salvaged at year N, as a share of its replacement price. Salvage
is never worth more today than what was paid for that life, or idle equipment would make money.
"""

from collections.abc import Sequence
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np

from storage_xl.core.finance import annuity_factor
from storage_xl.core.jit import inlined, kernel
from storage_xl.core.plant.model import Steps
from storage_xl.core.units import Floats

Money = TypeVar("Money", float, Floats)


class Prices(NamedTuple):
    """Of one piece of equipment, whose size is in kW or kWh. `yearly_change` is real, of the first two."""

    capital_per_size: float
    replacement_per_size: float
    yearly_change: float = 0.0
    fixed_per_size_year: float = 0.0
    variable_per_kwh: float = 0.0
    running_per_size_hour: float = 0.0
    per_start: float = 0.0
    fuel_price: float = 0.0
    incentive_per_kwh: float = 0.0
    incentive_per_size_year: float = 0.0
    incentive_years: float = 0.0
    owned_size: float = 0.0
    owned_life_left: float = 1.0


class Use(NamedTuple):
    """What one piece does, by project year and design. One year stands for all, and a number for all designs."""

    wear: Floats | float  # the share of a life that the year takes
    kwh: Floats | float = 0.0
    running_hours: Floats | float = 0.0
    starts: Floats | float = 0.0
    fuel_used: Floats | float = 0.0


class Costs(NamedTuple, Generic[Money]):
    """Incentives and salvage are negative."""

    capital: Money
    replacement: Money
    om: Money
    fuel: Money
    incentives: Money
    salvage: Money
    grid: Money

    @property
    def total(self) -> Money:
        return self.capital + self.replacement + self.om + self.fuel + self.incentives + self.salvage + self.grid


_CAPITAL, _REPLACEMENT, _OM, _FUEL, _INCENTIVES, _SALVAGE, _KINDS_OF_COST = range(len(Costs._fields))
_PRICES = np.dtype([(name, np.float64) for name in Prices._fields])
_WEAR, _KWH, _HOURS, _STARTS, _FUEL_USED = range(len(Use._fields))


class Economics(NamedTuple):
    """The project's own terms and costs. The discount rate is real.

    `capital_costs` and `grants` belong to no equipment, and fall at the start of years 1, 2 and so on. Equipment is
    bought at the start of each of `build_years`, counted from 0.
    """

    years: int
    discount_rate: float
    fuel_escalation: float = 0.0
    capital_costs: Sequence[float] = ()
    grants: Sequence[float] = ()
    yearly_cost: float = 0.0
    build_years: Sequence[int] = (0,)


class Ledger:
    """The costs of designs made of the same equipment.

    Every method takes `sizes` by phase, piece and design, each with all that was bought before; and `uses` by piece.

    Example:
        >>> ledger = Ledger([Prices(1000.0, 800.0)], Economics(years=10, discount_rate=0.0))
        >>> ledger.net_present_cost(np.ones((1, 1, 1)), [Use(wear=1 / 4)])
        array([2200.])
    """

    def __init__(self, prices: Sequence[Prices], economics: Economics) -> None:
        self.prices, self.economics = tuple(prices), economics
        self.discount_factors = (1 + economics.discount_rate) ** -np.arange(1.0, economics.years + 1)
        self.annuity_factor = annuity_factor(economics.discount_rate, economics.years)
        self._prices: Any = np.array([tuple(each) for each in prices], _PRICES)
        self._build_years = np.array(economics.build_years, np.int64)
        self._project_cost = float(self._project_costs(np.zeros(1), discounted=True).total.sum())

    def discounted(self, yearly: Floats) -> Floats:
        """The present value of sums by project year and design. One year stands for all."""
        if len(yearly) == 1:
            return self.annuity_factor * yearly[0]
        # Not a matrix product, whose rounding would depend on the number of designs.
        return np.asarray((self.discount_factors[:, None] * yearly).sum(axis=0))

    def cost_of_energy(self, net_present_cost: Floats | float, yearly_kwh: Floats) -> Floats:
        """Net present cost over discounted energy, by design."""
        return np.asarray(net_present_cost / np.maximum(self.discounted(yearly_kwh), 1e-200))

    def net_present_cost(self, sizes: Floats, uses: Sequence[Use], grid_bill: Floats | None = None) -> Floats:
        """By design. `grid_bill` is by project year and design."""
        costs = self._costs(sizes, uses, discounted=True, by_year=False)
        total = costs.reshape(sizes.shape[-1], -1).sum(axis=1) + self._project_cost
        return np.asarray(total if grid_bill is None else total + self.discounted(grid_bill))

    def first_capital(self, sizes: Floats) -> Floats:
        """By design: what the equipment of the first phase costs to buy."""
        bought = np.maximum(sizes[0] - self._prices["owned_size"][:, None], 0.0)
        return np.asarray((self._prices["capital_per_size"][:, None] * bought).sum(axis=0))

    def by_year(
        self, sizes: Floats, uses: Sequence[Use], grid_bill: Floats, *, discounted: bool
    ) -> list[Costs[Floats]]:
        """Of one design, over years 0 ... N: each piece's costs, and last the project's own.

        A replacement is listed in the year by whose end it falls, but is discounted from its own moment.
        """
        costs = self._costs(sizes, uses, discounted=discounted, by_year=True)[:, 0].transpose(1, 2, 0)
        pieces: list[Costs[Any]] = [Costs._make([*each, np.zeros(self.economics.years + 1)]) for each in costs]
        return [*pieces, self._project_costs(grid_bill[:, 0], discounted=discounted)]

    def _project_costs(self, grid_bill: Floats, *, discounted: bool) -> Costs[Floats]:
        economics, years = self.economics, self.economics.years
        factors = np.r_[1.0, self.discount_factors if discounted else np.ones(years)]
        capital, grants, om, grid, nothing = np.zeros((5, years + 1))
        capital[: len(economics.capital_costs)], grants[: len(economics.grants)] = (
            economics.capital_costs,
            economics.grants,
        )
        om[1:], grid[1:] = economics.yearly_cost, grid_bill
        return Costs(
            capital * factors, nothing, om * factors, nothing, nothing - grants * factors, nothing, grid * factors
        )

    def _costs(self, sizes: Floats, uses: Sequence[Use], *, discounted: bool, by_year: bool) -> Floats:
        """By year (or all in one), design, piece and kind."""
        years, rate, designs = self.economics.years, float(self.economics.discount_rate), sizes.shape[-1]
        arrays = [values for use in uses for values in use if type(values) is np.ndarray]
        changes = by_year or len(sizes) > 1 or max(map(len, arrays), default=1) > 1
        table = np.zeros((len(uses), len(Use._fields), years if changes else 1, designs))
        for of_piece, use in zip(table, uses, strict=True):
            for row, values in enumerate(use):
                if type(values) is np.ndarray or values:
                    of_piece[row] = values
        costs = np.zeros((years + 1 if by_year else 1, designs, len(uses), _KINDS_OF_COST))
        sizes, escalation = np.ascontiguousarray(sizes), float(self.economics.fuel_escalation)
        _add_running_costs(self._prices, sizes, self._build_years, table, years, rate * discounted, escalation, costs)
        _add_purchases(self._prices, sizes, self._build_years, table, years, rate * discounted, rate, costs)
        return costs


@kernel
def _add_running_costs(
    prices: Sequence[Prices],
    sizes: Floats,
    build_years: Steps,
    uses: Floats,
    years: int,
    rate: float,
    escalation: float,
    costs: Floats,
) -> None:
    """`uses` is by piece, field of Use, period and design. A period is one year, or else the whole project."""
    periods = uses.shape[2]
    period_years = years // periods
    for piece in range(len(prices)):
        price = prices[piece]
        # The present value of 1 a year in each period: plain, rising as fuel does, and while the incentive lasts.
        plain, rising, lasting = np.zeros(periods), np.zeros(periods), np.zeros(periods)
        factor, risen = 1.0, 1.0
        for year in range(years):
            factor /= 1 + rate
            plain[year // period_years] += factor
            rising[year // period_years] += factor * risen
            lasting[year // period_years] += factor if year < price.incentive_years else 0.0
            risen *= 1 + escalation
        phase = 0
        for period in range(periods):
            phase += phase + 1 < len(sizes) and build_years[phase + 1] == period
            slot = min(period + 1, len(costs) - 1)
            for design in range(sizes.shape[2]):
                size, kwh = sizes[phase, piece, design], uses[piece, _KWH, period, design]
                if size == 0:
                    continue
                per_size = price.fixed_per_size_year + price.running_per_size_hour * uses[piece, _HOURS, period, design]
                om = (
                    size * per_size
                    + price.variable_per_kwh * kwh
                    + price.per_start * uses[piece, _STARTS, period, design]
                )
                incentive = price.incentive_per_kwh * kwh + price.incentive_per_size_year * size
                costs[slot, design, piece, _OM] += plain[period] * om
                costs[slot, design, piece, _FUEL] += (
                    rising[period] * price.fuel_price * uses[piece, _FUEL_USED, period, design]
                )
                costs[slot, design, piece, _INCENTIVES] -= lasting[period] * incentive


@kernel
def _add_purchases(
    prices: Sequence[Prices],
    sizes: Floats,
    build_years: Steps,
    uses: Floats,
    years: int,
    rate: float,
    true_rate: float,
    costs: Floats,
) -> None:
    """Capital, replacements and salvage, discounted at `rate`. Each phase's addition has a life of its own."""
    period_years, at_the_end = years // uses.shape[2], (1 + rate) ** -float(years)
    for piece in range(len(prices)):
        price = prices[piece]
        log_change = np.log1p(price.yearly_change)
        log_fall = np.log1p(rate) - log_change  # of a purchase's present cost, each year that it waits
        for phase in range(len(sizes)):
            year = build_years[phase]
            first_cost = price.capital_per_size * np.exp(-log_fall * year)
            for design in range(sizes.shape[2]):
                added = sizes[phase, piece, design] - (sizes[phase - 1, piece, design] if phase else 0.0)
                kept = 0.0 if phase else min(price.owned_size, added)
                costs[min(year, len(costs) - 1), design, piece, _CAPITAL] += first_cost * (added - kept)
                # New and owned equipment are the same but for the life they start with, and for what was paid.
                for size, first_life, paid in (
                    (added - kept, 1.0, price.capital_per_size),
                    (kept, price.owned_life_left, 0.0),
                ):
                    if size <= 0:
                        continue
                    by_year, wear = costs[:, design, piece, _REPLACEMENT], uses[piece, _WEAR, :, design]
                    life_left, last_at = _add_replacements(
                        by_year, price.replacement_per_size * size, first_life, wear, year, period_years, log_fall
                    )
                    paid = price.replacement_per_size if last_at > year else paid
                    worth = min(price.replacement_per_size * life_left, paid * (1 + true_rate) ** (years - last_at))
                    costs[-1, design, piece, _SALVAGE] -= at_the_end * size * worth * np.exp(log_change * last_at)


@inlined
def _add_replacements(
    by_year: Floats,
    price: float,
    first_life: float,
    yearly_wear: Floats,
    first: int,
    period_years: int,
    log_fall: float,
) -> tuple[float, float]:
    """From the period `first` on. Returns the share of a life that is left at the end, and when that life began."""
    worn, bought, last_at = 0.0, 0.0, float(first)
    for period in range(first, yearly_wear.size):
        wear = yearly_wear[period]
        due = _lives_bought(worn + wear * period_years, first_life) - bought
        if due > 0:
            first_at = period + (first_life + bought - worn) / wear
            last_at = first_at + (due - 1) / wear
            slot = min(period + 1, len(by_year) - 1)
            by_year[slot] += price * _series(first_at, 1 / wear, due, log_fall)
            # One that falls just as last year ends belongs with that year's sums.
            if slot and first_at < period + 1e-6:
                early = price * np.exp(-log_fall * first_at)
                by_year[slot - 1] += early
                by_year[slot] -= early
        worn += wear * period_years
        bought += due
    return max(first_life + bought - worn, 0.0), last_at


@inlined
def _lives_bought(worn: float, first_life: float) -> float:
    """Replacements needed to last `worn` lives. A life that ends just then needs none, whatever rounding says."""
    return max(np.ceil(worn - first_life - 1e-9), 0.0)


@inlined
def _series(first_year: float, spacing_years: float, count: float, log_fall: float) -> float:
    """The present value of `count` evenly spaced payments of 1."""
    if log_fall == 0:
        return count
    first = np.exp(-log_fall * first_year)
    if count == 1:
        return float(first)
    return float(first * np.expm1(-log_fall * spacing_years * count) / np.expm1(-log_fall * spacing_years))
