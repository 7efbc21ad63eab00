"""How much of a battery's life its cycles take."""

from dataclasses import dataclass

import numpy as np

from storage_xl.core.rainflow import cycle_ranges_by_row
from storage_xl.core.units import Floats


@dataclass(frozen=True)
class CycleLife:
    """Cycles to end of life against depth, joined by straight lines on log axes.

    Beyond its points the life goes as depth to the power of minus `exponent`; 1 keeps the lifetime energy.
    """

    depths: Floats
    cycles: Floats
    exponent: float = 1.0

    def at(self, depth: Floats) -> Floats:
        if len(self.depths) == 1:
            return np.asarray(self.cycles[0] * (self.depths[0] / depth) ** self.exponent)
        within = np.clip(depth, self.depths[0], self.depths[-1])
        known = np.exp(np.interp(np.log(within), np.log(self.depths), np.log(self.cycles)))
        return np.asarray(known * (within / depth) ** self.exponent)

    def wear(self, levels_kwh: Floats, capacities_kwh: Floats) -> Floats:
        """Miner's sum over the rainflow cycles of repeating profiles, one in each row: 1 is a whole life."""
        ranges, rows = cycle_ranges_by_row(levels_kwh)
        depths = ranges / capacities_kwh[rows]
        counts = depths > 1e-9
        return np.bincount(rows[counts], 1 / self.at(depths[counts]), len(levels_kwh)).astype(np.float64)
