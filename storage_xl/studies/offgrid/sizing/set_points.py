"""The set points that are searched with the sizes: of the stores, and of a grid's controller."""

from typing import NamedTuple

from storage_xl.studies.offgrid.components.assets import ROW
from storage_xl.studies.offgrid.components.equipment import BATTERY
from storage_xl.studies.offgrid.components.microgrid import Microgrid
from storage_xl.studies.offgrid.site import Site
from storage_xl.studies.offgrid.sizing import grid
from storage_xl.studies.offgrid.sizing.bounds import Bounds


class Range(NamedTuple):
    """The two are equal where there is nothing to choose. Among equal costs, the set point nearer `plainest` wins."""

    plainest: float
    furthest: float


def set_point_ranges(microgrid: Microgrid, site: Site, bounds: Bounds) -> dict[str, Range]:
    """By the field of `Plant`."""
    ranges = {name: Range(high, low) for name, (low, high) in grid.set_point_ranges(microgrid, site).items()}
    storage, min_soc = microgrid.storage, microgrid.battery.min_soc
    # With a grid, its timer holds the battery's level.
    if storage.stores and storage.dispatch == "best" and bounds.most[ROW[BATTERY]] > 0 and site.grid is None:
        ranges |= {"stores_give_below_soc": Range(min_soc, 1.0), "stores_take_above_soc": Range(1.0, min_soc)}
    return ranges
