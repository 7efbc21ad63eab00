"""The discharge power capacity ΠA that turns a production profile into a supply (Rugolo and Aziz 2012).

Storage power ST = a·SU − PR is above zero when discharging. The store is drawn at ST plus its loss, and
ΠA is right when those draws sum to zero. Powers are in the unit of the production series.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from storage_xl.core.units import Floats
from storage_xl.errors import InputError

_ROUNDING = 1e-12


class LinearCell:
    """A cell whose potential falls in a straight line with current (equation 14)."""

    # Multiples of the least ΠA at which to look for the answer.
    trial_multiples = 2.0 ** np.arange(0, 64, 2)

    def draws(self, power: Floats, pia: float) -> Floats:
        """ST plus the loss, in a form that does not cancel when ST is small."""
        return 2 * power / (1 + np.sqrt(np.maximum(1 - power / pia, 0.0)))

    def least_pia(self, power: Floats) -> float:
        return float(power.max())


@dataclass(frozen=True)
class LossTable:
    """A measured loss curve, joined by straight lines. Both columns are shares of ΠA."""

    powers: Floats  # ascending, from below zero (charging) to above
    losses: Floats

    # Finer than a cell's, as the curve may have any shape; shorter, as interpolation near zero cancels.
    trial_multiples = 2.0 ** np.arange(0, 12.5, 0.5)

    def draws(self, power: Floats, pia: float) -> Floats:
        return power + pia * np.interp(power / pia, self.powers, self.losses)

    def least_pia(self, power: Floats) -> float:
        """The least at which no step leaves the table."""
        return float(max(power.max() / self.powers[-1], power.min() / self.powers[0]))


class OutOfReachError(InputError):
    """No storage gives what was asked. `nearest` is the closest efficiency or ΠA that can be had."""

    def __init__(self, message: str, name: str, nearest: float) -> None:
        super().__init__(message, name)
        self.nearest = nearest

    def __reduce__(self) -> tuple[type, tuple[str, str | None, float]]:
        return type(self), (self.problems[0].message, self.problems[0].name, self.nearest)


@dataclass(frozen=True)
class Design:
    """A storage that balances, and what it does at each step."""

    efficiency: float
    scale: float  # the paper's a
    pia: float
    power: Floats
    draws: Floats

    def charge(self, step_hours: float) -> Floats:
        """Stored energy at the end of each step, with its least value at zero (equation 16)."""
        drawn = np.cumsum(self.draws) * step_hours
        return drawn.max() - drawn

    def energy(self, step_hours: float) -> float:
        return float(self.charge(step_hours).max())

    @property
    def round_trip(self) -> float:
        """Of the store alone: the energy that it gives over that which it takes. 0 if it is idle."""
        taken = -float(self.power[self.power < 0].sum())
        return float(self.power[self.power > 0].sum()) / taken if taken else 0.0

    def instantaneous_efficiencies(self) -> tuple[Floats, Floats]:
        """Power out over power in, for the steps that charge and for those that discharge."""
        charging, discharging = self.power < 0, self.power > 0
        return (
            np.maximum(self.draws[charging] / self.power[charging], 0.0),
            self.power[discharging] / self.draws[discharging],
        )


@dataclass(frozen=True)
class Firming:
    """One production profile to be delivered in the shape of one supply profile."""

    production: Floats
    supply: Floats
    losses: LinearCell | LossTable = LinearCell()  # noqa: RUF009 (it holds no state)

    def __post_init__(self) -> None:
        if self.production.sum() <= 0:
            raise InputError("Nothing is produced: the total must be above zero.", "production")
        if self.supply.sum() <= 0:
            raise InputError("Nothing is supplied: the total must be above zero.", "supply")

    def scale(self, efficiency: float) -> float:
        """a, from equation 15."""
        return float(efficiency * self.production.sum() / self.supply.sum())

    def power(self, efficiency: float) -> Floats:
        """ST, from equation 1."""
        return self.scale(efficiency) * self.supply - self.production

    def needs_storage(self, efficiency: float) -> bool:
        return bool(self.power(efficiency).max() > _ROUNDING * self.production.max())

    def for_efficiency(self, efficiency: float) -> Design:
        """The design with the least ΠA that reaches `efficiency`."""
        power = self.power(efficiency)
        if not self.needs_storage(efficiency):
            idle = np.zeros_like(power)
            return Design(efficiency, self.scale(efficiency), 0.0, idle, idle)
        if efficiency >= 1:
            raise InputError("100% would take an endless ΠA. Give an efficiency below 1.", "efficiency")
        smaller = self.losses.least_pia(power)
        overdraft = self._overdraft(power, smaller)
        if overdraft < -_ROUNDING:
            raise self._too_low(efficiency)
        if overdraft <= _ROUNDING:
            return self._design(efficiency, smaller)
        for larger in smaller * self.losses.trial_multiples[1:]:
            if self._overdraft(power, larger) <= 0:
                return self._design(efficiency, _root(lambda pia: self._overdraft(power, pia), smaller, larger))
            smaller = larger
        # A standing loss grows with ΠA, so the ratings that suffice may all lie between two steps.
        best_pia, best = self._best_rating(power)
        if best <= 0:
            least = self.losses.least_pia(power)
            return self._design(efficiency, _root(lambda pia: self._overdraft(power, pia), least, best_pia))
        raise self._too_high(efficiency)

    def reaching(self, efficiency: float) -> Design:
        """The least design with that efficiency or more: the smallest that carries the power may beat it."""
        try:
            return self.for_efficiency(efficiency)
        except OutOfReachError as error:
            if error.nearest < efficiency:
                raise
            return self._design(error.nearest, self.losses.least_pia(self.power(error.nearest)))

    def efficiency_without_storage(self) -> float:
        """The share that spilling alone delivers: the supply then never passes the production."""
        supplied = self.supply > 0
        if self.production.min() < 0:
            return 0.0
        return min(float((self.production[supplied] / self.supply[supplied]).min()) / self.scale(1.0), 1.0)

    def for_pia(self, pia: float) -> Design:
        """The design that a given ΠA allows: the inverse of `for_efficiency`."""
        if not self.needs_storage(1.0):
            return self.for_efficiency(1.0)
        if pia > 0:

            def overdraft(efficiency: float) -> float:
                return self._overdraft(self.power(efficiency), pia)

            if overdraft(0.0) >= 0:
                raise InputError(
                    f"At a ΠA of {pia:,.6g} the storage loses all that is produced. Check it and the losses.",
                    "pia",
                )
            efficiency = _root(overdraft, 0.0, 1.0) if overdraft(1.0) > 0 else 1.0
            if self.losses.least_pia(self.power(efficiency)) <= pia * (1 + 1e-9):
                return self._design(efficiency, pia)
        least = self.losses.least_pia(self.power(self.lowest_efficiency()))
        raise OutOfReachError(
            f"A ΠA of {pia:,.6g} cannot carry the power that this supply asks of the storage. "
            f"The least that can is {round_up(least):,.6g}.",
            "pia",
            least,
        )

    def lowest_efficiency(self, above: float = 0.0) -> float:
        """Where the curve of efficiency against ΠA ends: ΠA only just carries the greatest power."""

        def overdraft(efficiency: float) -> float:
            if not self.needs_storage(efficiency):
                return -1.0
            power = self.power(efficiency)
            return self._overdraft(power, self.losses.least_pia(power))

        trials = np.linspace(above, 1.0, 33)
        for index, trial in enumerate(trials):
            if overdraft(trial) >= 0:
                return _root(overdraft, trials[index - 1], trial) if index else above
        return 1.0

    def _overdraft(self, power: Floats, pia: float) -> float:
        """Energy drawn beyond that put in, as a share of production."""
        return float(self.losses.draws(power, pia).sum() / self.production.sum())

    def _design(self, efficiency: float, pia: float) -> Design:
        power = self.power(efficiency)
        return Design(efficiency, self.scale(efficiency), pia, power, self.losses.draws(power, pia))

    def _best_rating(self, power: Floats) -> tuple[float, float]:
        """The ΠA that loses least, and its overdraft."""
        from scipy.optimize import minimize_scalar

        ratings = self.losses.least_pia(power) * self.losses.trial_multiples
        best = int(np.argmin([self._overdraft(power, pia) for pia in ratings]))
        around = ratings[max(best - 1, 0) : best + 2]
        found = minimize_scalar(
            lambda pia: self._overdraft(power, pia),
            bounds=(around[0], around[-1]),
            options={"xatol": 1e-9 * around[0]},
        )
        return float(found.x), float(found.fun)

    def _too_low(self, efficiency: float) -> OutOfReachError:
        lowest = self.lowest_efficiency(above=efficiency)
        return OutOfReachError(
            f"An efficiency of {efficiency:g} is out of reach: even the smallest storage that carries the "
            f"power loses less. The lowest reachable efficiency is {round_up(lowest):g} "
            f"({round_up(lowest):.2%}).",
            "efficiency",
            lowest,
        )

    def _too_high(self, efficiency: float) -> OutOfReachError:
        def overdraft(trial: float) -> float:
            return self._best_rating(self.power(trial))[1] if self.needs_storage(trial) else -1.0

        highest = _root(overdraft, 0.0, efficiency) if overdraft(0.0) < 0 else 0.0
        return OutOfReachError(
            f"An efficiency of {efficiency:g} is out of reach: with this loss curve every size of storage "
            f"loses more. The highest reachable efficiency is {math.floor(highest * 1e4 + 1e-6) / 1e4:g}.",
            "efficiency",
            highest,
        )


def power_density_kw_per_m2(potential_volts: float, resistance_ohm_cm2: float) -> float:
    """Π = E_eq² ÷ 4ρ (equation 10); a W/cm² is 10 kW/m²."""
    return 10 * potential_volts**2 / (4 * resistance_ohm_cm2)


def _root(function: Callable[[float], float], low: float, high: float) -> float:
    from scipy.optimize import brentq

    return float(brentq(function, low, high, xtol=1e-15 * high, maxiter=500))


def round_up(value: float) -> float:
    """To four figures, upward, so that a least value that is quoted is enough."""
    if value <= 0:
        return 0.0
    unit = 10.0 ** (math.floor(math.log10(value)) - 3)
    return math.ceil(value / unit - 1e-9) * unit
