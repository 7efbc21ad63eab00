"""What money is worth through time: annuities, and the NPV, IRR and payback of any cash flow by year, from year 0."""

from enum import StrEnum

import numpy as np

from storage_xl.core.units import Floats

# The net present value is worked out at each of these, to learn whether an IRR exists and is the only one.
TRIAL_RATES = np.r_[-900:-500:50, -500:600:25, 600:1500:100, 1500:5000:500, 5000:10001:2500] / 1000
# Sums of money this close to zero, as a share of the largest cash flow, are rounding error.
NEGLIGIBLE = 1e-9


class NoFigure(StrEnum):
    """Why a measure has no number."""

    NOTHING_INVESTED = "none: nothing invested"
    NEVER_RETURNED = "none: it never pays back"
    SEVERAL_RATES = "several rates fit: see NPV"
    ABOVE_TRIAL_RATES = "over 1,000%"
    NO_PAYBACK = "not within the project"
    NO_LOAN = "no loan"
    NO_ENERGY = "none: no energy served"
    NO_CONNECTIONS = "none: no connections"
    NOT_FOUND = "none found"


def annuity_factor(rate: float, years: float) -> float:
    """The present value of 1 at the end of each year."""
    return float(years if rate == 0 else -np.expm1(-years * np.log1p(rate)) / rate)


def capital_recovery_factor(rate: float, years: float) -> float:
    """The equal yearly payment that repays one unit of capital."""
    return 1 / annuity_factor(rate, years)


def npv(rate: float, flows: Floats) -> float:
    """Net present value of flows by year, the first of which is not discounted."""
    return float(np.polynomial.polynomial.polyval(1 / (1 + rate), flows))


def trial_npvs(flows: Floats) -> Floats:
    """The net present value at each of TRIAL_RATES."""
    return np.asarray(np.polynomial.polynomial.polyval(1 / (1 + TRIAL_RATES), flows))


def irr_brackets(flows: Floats) -> np.ndarray:
    """Positions in TRIAL_RATES after which the NPV changes sign.

    A late replacement can add changes at rates far below zero, which mean nothing where there is one above zero.
    """
    gains = trial_npvs(flows) > 0
    changes = np.flatnonzero(gains[:-1] != gains[1:])
    above_zero = changes[TRIAL_RATES[changes] >= 0]
    return above_zero if len(above_zero) else changes


def irr(flows: Floats, salvage: Floats | float = 0.0) -> float | NoFigure:
    """The internal rate of return of flows by year: the one rate at which their NPV falls through zero.

    A plant that loses money in every year has none, although the `salvage` among its flows makes some rate fit.
    Nor is one of several chosen: both 10% and 20% fit the flows below, and either would pass off a loss as a return.

    Example:
        >>> str(irr(np.array([-100.0, 230.0, -132.0])))
        'several rates fit: see NPV'
    """
    if flows[0] >= -NEGLIGIBLE * np.abs(flows).max():
        return NoFigure.NOTHING_INVESTED
    if flows.sum() < 0 and (flows - salvage).max() <= 0:
        return NoFigure.NEVER_RETURNED
    if npv(TRIAL_RATES[-1], flows) > 0:
        return NoFigure.ABOVE_TRIAL_RATES
    brackets = irr_brackets(flows)
    if len(brackets) != 1:
        return NoFigure.SEVERAL_RATES if len(brackets) else NoFigure.NEVER_RETURNED
    # Bisection, since importing SciPy's root finders would take longer than a small study does.
    low, high = TRIAL_RATES[brackets[0] : brackets[0] + 2]
    while high - low > 1e-14:
        middle = (low + high) / 2
        low, high = (middle, high) if npv(middle, flows) > 0 else (low, middle)
    return float(low + high) / 2


def payback_years(running_total: Floats) -> float | NoFigure:
    """When the running total of cash turns positive for good. A year's cash comes in evenly."""
    in_debt = np.flatnonzero(running_total < 0)
    if not len(in_debt):
        return 0.0
    last = in_debt[-1]
    if last == len(running_total) - 1:
        return NoFigure.NO_PAYBACK
    return float(last + running_total[last] / (running_total[last] - running_total[last + 1]))
