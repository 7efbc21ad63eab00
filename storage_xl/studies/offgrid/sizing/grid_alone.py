"""The same load on the grid with no plant."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from storage_xl.core.grid.bills import monthly_bills
from storage_xl.core.units import Floats
from storage_xl.studies.offgrid.sizing.design import Design


@dataclass(frozen=True)
class GridAlone:
    """`bills` are the first year's, by month and part, and `yearly_bill` is for project years 1 ... N.

    `unmet_fraction` is of the load that must be served, in the worst year.
    """

    bills: Floats
    yearly_bill: Floats
    connection_cost: float
    net_present_cost: float
    unmet_fraction: float


def grid_alone(design: Design) -> GridAlone:
    """A deferrable load runs evenly, and what the line cannot carry goes unmet."""
    site, growth = design.site, design.microgrid.load.growth
    assert site.grid is not None
    supply = site.grid.supply

    @cache
    def bills_and_unmet(year: int) -> tuple[Floats, float]:
        required_kw = site.load_in_year(year, growth) + design.rules.deferrable_kw * (1 + growth) ** year
        bought_kw = np.minimum(required_kw, supply.line.import_kw) * supply.available
        unmet_fraction = float((required_kw - bought_kw).sum() / (required_kw.sum() or 1.0))
        return monthly_bills(supply.meter, bought_kw, 0 * bought_kw), unmet_fraction

    is_steady = site.keeps_shape and not growth
    years = [bills_and_unmet(0 if is_steady else year) for year in range(design.microgrid.project.years)]
    yearly_bill, connection_cost = np.array([bills.sum() for bills, _ in years]), design.microgrid.grid.first_cost
    return GridAlone(
        years[0][0],
        yearly_bill,
        connection_cost,
        connection_cost + float(design.costing.ledger.discount_factors @ yearly_bill),
        max(unmet_fraction for _, unmet_fraction in years),
    )
