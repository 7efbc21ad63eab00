"""How the load grows and the plant ages. Sizes are by phase and design; other arrays by project year and design."""

from collections.abc import Iterator

import numpy as np

from storage_xl.core.units import Floats
from storage_xl.studies.offgrid.components.assets import SourceAsset
from storage_xl.studies.offgrid.components.equipment import Equipment
from storage_xl.studies.offgrid.components.microgrid import Microgrid
from storage_xl.studies.offgrid.site import Site

_ROUNDING = 1e-9  # of a life: one that ends just as a year does is replaced for the next


def years_that_differ(microgrid: Microgrid, site: Site, build_years: tuple[int, ...]) -> int:
    """Where nothing changes, one year stands for all."""
    ages = microgrid.pv.degradation or microgrid.battery.fade
    return (
        microgrid.project.years if ages or microgrid.load.growth or not site.keeps_shape or len(build_years) > 1 else 1
    )


class Ageing:
    def __init__(self, microgrid: Microgrid, site: Site, build_years: tuple[int, ...]) -> None:
        self._battery, self._build_years = microgrid.battery, build_years
        self.years = years_that_differ(microgrid, site, build_years)
        self._ages = np.arange(float(self.years))[:, None]
        self._phase_of_year = np.searchsorted(build_years, np.arange(self.years), side="right") - 1
        self.growth = (1 + microgrid.load.growth) ** self._ages

    def by_year(self, sizes: Floats) -> Floats:
        """What is there in each year. With one phase, that has no axis of years."""
        return sizes[self._phase_of_year] if len(sizes) > 1 else sizes[0]

    def source_kw(self, asset: SourceAsset, sizes_kw: Floats, *, with_owned: bool = True) -> Floats:
        """The output that is left of a source of these sizes. New panels start afresh."""
        if not asset.degradation:
            size_kw = self.by_year(sizes_kw)
            return size_kw if with_owned else np.maximum(size_kw - asset.equipment.owned_size, 0.0)
        output_kw, life = np.zeros((self.years, sizes_kw.shape[1])), asset.equipment.life_years
        for part_kw, built, life_gone in self._parts(asset.equipment, sizes_kw, with_owned):
            age = self._ages[built:] - built
            if life is not None:
                age = (age + life_gone * life + _ROUNDING) % life - _ROUNDING
            output_kw[built:] += part_kw * (1 - asset.degradation) ** age
        return output_kw

    def battery_kwh(self, sizes_kwh: Floats, years: range, lives_used: Floats, last_wear: Floats) -> Floats:
        """Capacity at the end of each of `years`, or at the battery's if that comes first.

        Args:
            sizes_kwh: When new.
            years: Counted from 0.
            lives_used: By the start of every project year up to the last of `years`, by a battery from the first.
            last_wear: For each of `years`, the share of a life that the one before took, and that it will take too.
        """
        capacity_kwh = np.zeros((len(years), sizes_kwh.shape[1]))
        for part_kwh, built, life_gone in self._parts(self._battery.equipment, sizes_kwh):
            if built < years.stop:
                used = lives_used[years.start : years.stop] - lives_used[built]
                age_at_start = (used + life_gone + _ROUNDING) % 1 - _ROUNDING
                left = 1 - self._battery.fade * np.minimum(age_at_start + last_wear, 1)
                capacity_kwh += part_kwh * left * (self._ages[years.start : years.stop] >= built)
        return capacity_kwh

    def _parts(
        self, equipment: Equipment, sizes: Floats, with_owned: bool = True
    ) -> Iterator[tuple[Floats, int, float]]:
        """Each with the year in which it comes, and the share of its life that is gone by then."""
        before = np.minimum(sizes[0], equipment.owned_size)
        if equipment.owned_size and with_owned:
            yield before, 0, 1 - equipment.owned_life_left
        for size, built in zip(sizes, self._build_years, strict=True):
            yield size - before, built, 0.0
            before = size
