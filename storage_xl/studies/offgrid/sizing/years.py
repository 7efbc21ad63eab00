"""What a design does in each year."""

from dataclasses import dataclass

import numpy as np

from storage_xl.core.plant.model import Resource, Rules
from storage_xl.core.plant.totals import Totals
from storage_xl.core.units import Floats
from storage_xl.studies.offgrid.sizing.costing import Costing
from storage_xl.studies.offgrid.sizing.operation import ROUNDING


@dataclass(frozen=True)
class Years:
    """Arrays with one value for each year. Battery flows are at its terminals; the load includes a deferrable one."""

    load_kwh: Floats
    served_kwh: Floats
    unmet_kwh: Floats
    pv_kwh: Floats
    wind_kwh: Floats
    other_kwh: Floats
    generator_kwh: Floats
    charged_kwh: Floats
    discharged_kwh: Floats
    store_charged_kwh: Floats
    store_discharged_kwh: Floats
    fuel_used: Floats
    capacity_shortage_kwh: Floats
    bought_kwh: Floats
    sold_kwh: Floats
    grid_bill: Floats
    unmet_fraction: Floats
    capacity_shortage_fraction: Floats
    renewable_share: Floats

    @classmethod
    def of(cls, totals: Totals, costing: Costing, rules: Rules) -> "Years":
        def made_kwh(resource: Resource) -> Floats:
            return np.asarray(totals.source_kwh[[each.resource is resource for each in rules.sources]].sum(axis=0))

        return cls(
            load_kwh=totals.load_kwh,
            served_kwh=totals.served_kwh,
            unmet_kwh=totals.unmet_kwh * (totals.unmet_fraction > ROUNDING),
            pv_kwh=made_kwh(Resource.SUN),
            wind_kwh=made_kwh(Resource.WIND),
            other_kwh=made_kwh(Resource.FIRM),
            generator_kwh=totals.generated_kwh,
            charged_kwh=totals.charged_kwh,
            discharged_kwh=totals.discharged_kwh,
            store_charged_kwh=totals.store_charged_kwh.sum(axis=0),
            store_discharged_kwh=totals.store_discharged_kwh.sum(axis=0),
            fuel_used=costing.fuel_by_set(totals).sum(axis=0),
            capacity_shortage_kwh=totals.shortage_kwh * (totals.shortage_fraction > ROUNDING),
            bought_kwh=totals.bought_kwh,
            sold_kwh=totals.sold_kwh,
            grid_bill=totals.grid_bill,
            unmet_fraction=beyond_rounding(totals.unmet_fraction),
            capacity_shortage_fraction=beyond_rounding(totals.shortage_fraction),
            renewable_share=totals.renewable_share,
        )

    @property
    def produced_kwh(self) -> Floats:
        """With what is bought from a grid."""
        return self.pv_kwh + self.wind_kwh + self.other_kwh + self.generator_kwh + self.bought_kwh


def beyond_rounding(shares: Floats) -> Floats:
    return np.where(shares > ROUNDING, shares, 0.0)
