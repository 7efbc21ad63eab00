"""The least bill that any controller could reach, with the whole year known. The line has no limits."""

import numpy as np
from scipy import sparse
from scipy.optimize import linprog


def least_bill(net_kw, tariff, month, usable_kwh, power_kw, efficiency, may_sell=True):
    """Hourly net billing, before the fixed charge. A surplus may be spilled. Only with `may_sell` is more sold.

    Variables: bought, sold, charge, discharge and level in each hour, then each demand charge's peak in each month.
    """
    hours, charges = len(net_kw), len(tariff.demand_prices)
    one, nil = sparse.identity(hours, format="csr"), sparse.csr_matrix((hours, hours))
    no_peaks = sparse.csr_matrix((hours, 12 * charges))
    before = sparse.eye(hours, k=-1) + sparse.eye(hours, k=hours - 1)
    balances = sparse.bmat(
        [[one, -one, -one, one, nil, no_peaks], [nil, nil, -efficiency * one, one / efficiency, one - before, no_peaks]]
    )
    under_peaks = None
    if charges:
        charge, hour = np.nonzero(tariff.demand_windows)
        peaks = sparse.identity(12 * charges, format="csr")[12 * charge + month[hour]]
        under_peaks = sparse.hstack([one[hour], sparse.csr_matrix((len(hour), 4 * hours)), -peaks])
    highest = np.r_[np.repeat([np.inf, np.inf, power_kw, power_kw, usable_kwh], hours), np.full(12 * charges, np.inf)]
    highest[: 2 * hours] = np.r_[np.maximum(net_kw, 0) + power_kw, np.maximum(-net_kw, 0) + may_sell * power_kw]
    solved = linprog(
        np.r_[
            tariff.price, -np.maximum(tariff.export_price, 0), np.zeros(3 * hours), np.repeat(tariff.demand_prices, 12)
        ],
        under_peaks,
        np.zeros(under_peaks.shape[0]) if charges else None,
        balances,
        np.r_[net_kw, np.zeros(hours)],
        np.column_stack([np.zeros(len(highest)), highest]),
    )
    assert solved.success
    return solved.fun
