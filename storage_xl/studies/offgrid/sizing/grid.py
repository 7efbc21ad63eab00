"""How the search runs a plant on a grid: its controller, and the set points that are searched with the sizes."""

from functools import lru_cache

from storage_xl.core.grid.controller import GridController, Supply
from storage_xl.core.plant.model import Rules
from storage_xl.studies.offgrid.components.microgrid import Microgrid
from storage_xl.studies.offgrid.site import Site

_HOURS_TO_CHARGE = (1.0, 6.0)


def controller_for(microgrid: Microgrid, site: Site, rules: Rules) -> GridController | None:
    """None where there is no grid."""
    if site.grid is None:
        return None
    supply = site.grid.supply
    growth = max((1 + microgrid.load.growth) ** (microgrid.project.years - 1), 1.0)
    peak_kw = growth * (site.grid.whole_load_kw.max() + rules.deferrable_kw)
    through_converter = rules.rectifier_efficiency * rules.inverter_efficiency
    charge_rate = microgrid.battery.charge_rate
    hours_to_charge = (1 - rules.min_soc) / rules.charge_efficiency / charge_rate if charge_rate else 0.0
    return _controller(
        supply,
        is_weak=bool(peak_kw > supply.line.import_kw),
        round_trip=through_converter * rules.charge_efficiency * rules.discharge_efficiency,
        hours_to_charge=min(max(hours_to_charge, _HOURS_TO_CHARGE[0]), _HOURS_TO_CHARGE[1]),
    )


@lru_cache(maxsize=2)
def _controller(supply: Supply, is_weak: bool, round_trip: float, hours_to_charge: float) -> GridController:
    """One for all the searches of a run, which then share its timer."""
    return GridController(supply, round_trip, hours_to_charge, is_weak)


def set_point_ranges(microgrid: Microgrid, site: Site) -> dict[str, tuple[float, float]]:
    """By the field of `Plant`, the least and the most. They are equal where there is nothing to choose."""
    if site.grid is None:
        return {}
    supply, min_soc = site.grid.supply, microgrid.battery.min_soc
    may_charge = microgrid.battery.equipment.is_allowed and supply.available.any()
    backup = max(microgrid.grid.backup_soc or 0.0, min_soc)
    # The timer provides for scheduled cuts by itself, but not for an operating reserve in them.
    has_reserve = any(vars(microgrid.reserve).values())
    keeps_reserve = microgrid.generator.is_allowed or microgrid.limits.max_capacity_shortage is not None
    unprovided = ~supply.available if has_reserve and keeps_reserve else ~supply.available & ~supply.scheduled_off
    chooses_backup = may_charge and microgrid.grid.backup_soc is None and unprovided.any()
    shaves_peaks = may_charge and supply.tariff.demand_prices.any()
    return {
        "backup_soc": (backup, 1.0 if chooses_backup else backup),
        "peak_shaving": (-1.0 if shaves_peaks else 1.0, 1.0),
    }
