"""The measures of any cash flow, against closed forms and polynomial roots."""

import numpy as np
import pytest

from storage_xl.core import finance
from storage_xl.core.finance import NoFigure


def test_an_annuity_in_closed_form():
    # 10,000 at 8% is repaid by 1,490.29 a year for ten years.
    assert finance.capital_recovery_factor(0.08, 10) == pytest.approx(0.149029, abs=5e-7)
    assert finance.annuity_factor(0, 10) == 10


@pytest.mark.parametrize("seed", range(30))
def test_an_irr_is_the_highest_real_root(seed):
    random = np.random.default_rng(seed)
    years = int(random.integers(1, 41))
    flows = np.r_[-1000, random.uniform(150, 400, years) - 400 * (random.random(years) < 0.15)]
    flows[-1] = abs(flows[-1]) + 150
    roots = np.roots(flows[::-1])
    rates = 1 / roots[(abs(roots.imag) < 1e-9) & (roots.real > 0)].real - 1
    assert finance.irr(flows) == pytest.approx(rates.max(), abs=1e-9)


@pytest.mark.parametrize(
    ("flows", "expected"),
    [
        ([-100, 110], 0.1),
        ([-100, 0, 25], -0.5),
        ([-100, 100], 0),
        ([-100, 140, -33], 0.1),  # and -70%, which is no return
        ([-1600, 10_000, -10_000], NoFigure.SEVERAL_RATES),  # 25% and 400%
        ([-100, 230, -132], NoFigure.SEVERAL_RATES),  # 10% and 20%, on flows that sum to a loss
        ([-100, -10, -10], NoFigure.NEVER_RETURNED),
        ([-100, 230, -140], NoFigure.NEVER_RETURNED),  # two changes of sign, and no root
        ([-1, 50], NoFigure.ABOVE_TRIAL_RATES),
        ([100, -110], NoFigure.NOTHING_INVESTED),
        ([0, 0], NoFigure.NOTHING_INVESTED),
    ],
)
def test_an_irr_that_does_not_exist_or_is_not_alone_is_said_in_words(flows, expected):
    found = finance.irr(np.array(flows, dtype=float))
    assert found == (expected if isinstance(expected, str) else pytest.approx(expected, abs=1e-12))


@pytest.mark.parametrize(
    ("running_total", "years"),
    [([-10, -4, 4], 1.5), ([-10, 2, -3, 9], 2.25), ([5, 6], 0), ([-10, 2, -3], NoFigure.NO_PAYBACK)],
)
def test_payback_is_when_the_cash_is_back_for_good(running_total, years):
    assert finance.payback_years(np.array(running_total, dtype=float)) == years
