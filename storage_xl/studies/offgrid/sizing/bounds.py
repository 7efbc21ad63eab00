"""What can be bought: the sizes of a plant, and their bounds."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from storage_xl.core.cascade import rounded_down, rounded_up
from storage_xl.core.units import Floats
from storage_xl.errors import InputError, Problem
from storage_xl.studies.offgrid.components.assets import ROW, Asset, Assets
from storage_xl.studies.offgrid.components.equipment import CONVERTER, KINDS, Equipment, Kind
from storage_xl.studies.offgrid.components.microgrid import Microgrid


class Sizes(NamedTuple):
    """One for each of KINDS, as a quote gives them."""

    pv_kw: float = 0.0
    wind_kw: float = 0.0
    battery_kwh: float = 0.0
    generator_kw: float = 0.0
    converter_kw: float = 0.0

    def of(self, kind: Kind) -> float:
        return self[KINDS.index(kind)]

    def with_size(self, kind: Kind, size: float) -> "Sizes":
        return self._replace(**{kind.size_key: size})


@dataclass(frozen=True, eq=False)
class Bounds:
    """By the ratings of `Assets`. Sizes go from `least` to `most`, in whole `unit`s where that is not 0."""

    least: Floats
    most: Floats
    unit: Floats
    has_converter: bool  # if not, its size is 0 and its power has no limit

    @classmethod
    def of(cls, microgrid: Microgrid) -> "Bounds":
        """Raises InputError for bounds that no size can keep."""
        ratings, has_converter = Assets(microgrid).ratings, microgrid.converter.is_rated
        problems = [problem for asset, rating in ratings for problem in _contradictions(asset, rating.equipment)]
        bounds = [bounds_of(rating.equipment) for _, rating in ratings]
        if not has_converter:
            bounds[ROW[CONVERTER]] = (0.0, 0.0)
            if microgrid.converter.equipment.min_size:
                problems.append(Problem("Give the inverter a price or a largest size too.", "converter_min_size"))
        if problems:
            raise InputError.together(problems)
        least, most = np.array(bounds).T
        return cls(least, most, np.array([rating.equipment.unit_size for _, rating in ratings], float), has_converter)

    @classmethod
    def beside(cls, microgrid: Microgrid, sizes: Sizes) -> "Bounds":
        """These sizes for the assets of Inputs, whatever their bounds. An endless converter is none."""
        has_converter = math.isfinite(sizes.converter_kw)
        given = [(size, size, 0.0) for size in (sizes if has_converter else sizes.with_size(CONVERTER, 0.0))]
        rest = [rating.equipment for _, rating in Assets(microgrid).ratings[len(given) :]]
        least, most, unit = np.array([*given, *((*bounds_of(each), each.unit_size) for each in rest)], float).T
        return cls(least, most, unit, has_converter)

    @classmethod
    def only(cls, sizes: Floats, has_converter: bool) -> "Bounds":
        return cls(sizes, sizes, np.zeros(len(sizes)), has_converter)

    @property
    def is_fixed(self) -> bool:
        return bool((self.least == self.most).all())

    def between(self, row: int, least: float, most: float, unit: float | None = None) -> "Bounds":
        changed = Bounds(self.least.copy(), self.most.copy(), self.unit.copy(), self.has_converter)
        changed.least[row], changed.most[row] = least, most
        changed.unit[row] = self.unit[row] if unit is None else unit
        return changed

    def up_to(self, row: int, most: float) -> "Bounds":
        return self.between(row, self.least[row], most)

    def covering(self, row: int, needed: Floats | float) -> Floats:
        """The least size that can be bought and is as large as `needed`, or else the largest."""
        least, unit = self.least[row], self.unit[row]
        if unit:
            needed = least + np.ceil((needed - least) / unit - 1e-12) * unit
        return np.asarray(np.minimum(np.maximum(needed, least), self.most[row]))


def bounds_of(equipment: Equipment) -> tuple[float, float]:
    """The least and the most that can be had: what is owned, and whole units more."""
    low, high = equipment.min_size or 0.0, equipment.max_size
    owned, unit = equipment.owned_size, equipment.unit_size
    least = owned + rounded_up(max(low - owned, 0), unit) if unit else max(low, owned)
    if high is None:
        return float(least), math.inf
    most = owned + rounded_down(max(high - owned, 0), unit) if unit else high
    return float(least), float(most)


def _contradictions(asset: Asset, equipment: Equipment) -> list[Problem]:
    kind, low, high = asset.kind, equipment.min_size or 0.0, equipment.max_size
    if high is None or asset.place is not None:
        return []
    if high < max(low, equipment.owned_size):
        other = kind.input("min_size" if high < low else "owned_size")
        return [Problem(f"This is {high:g}, which is below {other}. Raise it, or clear it.", kind.input("max_size"))]
    least, most = bounds_of(equipment)
    if most < least:
        message = (
            f"No whole number of units of {equipment.unit_size:g} {kind.size_unit} lies between {low:g} and {high:g}. "
            f"Allow {most:g} or {least:g}, or set {kind.input('unit_size')} to 0."
        )
        return [Problem(message, kind.input("max_size"))]
    return []
