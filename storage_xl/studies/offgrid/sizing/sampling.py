"""A quick estimate of all the project's years from a few of them. It guides the search, and is never reported."""

import numpy as np

from storage_xl.core.plant.model import Plant
from storage_xl.core.plant.simulation import Outcome
from storage_xl.core.plant.totals import Totals
from storage_xl.core.units import Floats
from storage_xl.studies.offgrid.components.assets import ROW
from storage_xl.studies.offgrid.components.equipment import BATTERY
from storage_xl.studies.offgrid.sizing.operation import Operation, Run, SetPoints

FEWEST_YEARS = 3  # below which it saves nothing
_FEWEST_FOR_A_CURVE = 8
# The share of its life that the battery has used in the middle year. The mean is a half, but the first year's is new.
_MIDDLE_AGE = 0.65


class SampledOperation(Operation):
    """Costs follow a parabola through the first, middle and last year, or a line if the years are few.

    Limits are tried in the hardest years. It runs a plant built at once, or one phase.
    """

    @property
    def steps_per_design(self) -> int:
        return self.simulation.timeline.load_kw.size * (5 if len(self.years) >= _FEWEST_FOR_A_CURVE else 3)

    def run(self, sizes: Floats, set_points: SetPoints) -> Run:
        plant, last = self.plant(sizes, set_points), len(self.years) - 1
        size_kwh, fade = np.asarray(plant.battery_kwh), self.microgrid.battery.fade
        year, middle = np.arange(last + 1.0)[:, None], last // 2 if last + 1 >= _FEWEST_FOR_A_CURVE else 0

        when_new, wear_per_kwh = self.when_new(plant)
        wear = self.wear_before(when_new, plant, wear_per_kwh)
        first = when_new or self.simulation.run(self._faded(sizes, plant, wear).in_row(0))
        at_first = self.mean_year(first)
        line = at_first.sums + 0 * year
        if middle:
            in_the_middle = plant.in_row(middle)._replace(battery_kwh=size_kwh * (1 - fade * _MIDDLE_AGE))
            line += (self.mean_year(self.simulation.run(in_the_middle)).sums - at_first.sums) * year / middle

        # The line is near enough to tell when the battery wears out, and so which years are hardest.
        own_wear = self.costing.battery_wear(
            Totals(line, at_first.places), size_kwh, self.wear_in(wear_per_kwh, sizes, size_kwh)
        )
        plant = self._faded(sizes, plant, np.r_[wear, own_wear])
        hardest = self.simulation.run(plant.at((_hardest_years(plant), np.arange(size_kwh.size))))

        tried = Outcome.joined([first, hardest], axis=-2)
        pooled = self.mean_year(tried)
        curve = line + (pooled.sums[:, -1:] - line[:, -1:]) * (
            year * (year - middle) / (last * (last - middle)) if middle else year / last
        )
        mean = Totals(np.maximum(curve, 0.0), pooled.places)
        mean.grid_bill[:] = Totals(curve, pooled.places).grid_bill
        usage = self.usage_of(sizes, mean, wear_per_kwh)
        return Run(plant, usage, self.each_year(tried), pooled, tried.peak_need_kw.max(axis=0), wear_per_kwh)

    def _faded(self, sizes: Floats, plant: Plant, wear: Floats) -> Plant:
        """In as many years as `wear` tells of. Its first row stands for a year before the project."""
        if not self.microgrid.battery.fade:
            return plant
        years = range(self.years.start, min(len(wear), self.years.stop))
        lives_used = np.cumsum(wear, axis=0) - wear[0]
        last_wear = wear[years.start : years.stop]
        return plant._replace(battery_kwh=self.ageing.battery_kwh(sizes[:, ROW[BATTERY]], years, lives_used, last_wear))


def _hardest_years(plant: Plant) -> np.ndarray:
    """For each design: the years with the least battery and the least sources for their load, and then the last."""
    by_battery, by_sources = (
        np.argmin((size + 1e-100) / np.asarray(plant.load_scale), axis=0)
        for size in (plant.battery_kwh, sum(plant.source_kw))
    )
    last = np.full_like(by_sources, np.size(plant.load_scale) - 1)
    return np.array([*(years for years in (by_battery, by_sources) if ((years != last) & (years != 0)).any()), last])
