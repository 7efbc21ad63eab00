"""How the search runs a plant on a grid: its controller, and the set points that are searched with the sizes."""

from functools import lru_cache

import numpy as np

from storage_xl.core.grid.controller import GridController, Supply
from storage_xl.core.grid.day_ahead import Wear
from storage_xl.core.plant.model import Rules
from storage_xl.studies.offgrid.components.battery import Battery
from storage_xl.studies.offgrid.components.microgrid import Microgrid
from storage_xl.studies.offgrid.site import Site

_HOURS_TO_CHARGE = (1.0, 6.0)


def controller_for(microgrid: Microgrid, site: Site, rules: Rules) -> GridController | None:
    """None where there is no grid."""
    if site.grid is None:
        return None
    supply = site.grid.supply
    through_converter = rules.rectifier_efficiency * rules.inverter_efficiency
    charge_rate = microgrid.battery.charge_rate
    hours_to_charge = (1 - rules.min_soc) / rules.charge_efficiency / charge_rate if charge_rate else 0.0
    return _controller(
        supply,
        is_weak=_line_is_weak(microgrid, site),
        round_trip=through_converter * rules.charge_efficiency * rules.discharge_efficiency,
        hours_to_charge=min(max(hours_to_charge, _HOURS_TO_CHARGE[0]), _HOURS_TO_CHARGE[1]),
        may_sell=bool(microgrid.grid.battery_may_export and supply.line.export_kw),
        wear=_wear(microgrid.battery, site),
    )


@lru_cache(maxsize=2)
def _controller(
    supply: Supply, is_weak: bool, round_trip: float, hours_to_charge: float, may_sell: bool, wear: Wear
) -> GridController:
    """One for all the searches of a run, which then share its timer."""
    return GridController(supply, round_trip, hours_to_charge, is_weak, may_sell, wear)


def _line_is_weak(microgrid: Microgrid, site: Site) -> bool:
    """Whether the load may ever exceed the import limit."""
    growth, years = microgrid.load.growth, microgrid.project.years
    pump_kw = microgrid.load.deferrable.kwh_per_day / 24
    telling_years = (0, years - 1) if site.keeps_shape else range(years)
    peak_kw = max(
        site.whole_load_in_year(year, growth).max() + pump_kw * (1 + growth) ** year for year in telling_years
    )
    peak_kw *= 1 + microgrid.load.dc_share * (1 / microgrid.converter.rectifier_efficiency - 1)
    return bool(peak_kw > microgrid.grid.connection.import_kw)


def _wear(battery: Battery, site: Site) -> Wear:
    """Of a battery that is cycled over its whole usable charge."""
    equipment, depth, cycles = battery.equipment, 1 - battery.min_soc, battery.life_cycles
    if (curve := battery.cycle_life()) is not None:
        cycles = depth * float(curve.at(np.array(depth)))
    if cycles is None:
        return Wear(om_price=float(equipment.variable_om))
    free_cycles = cycles / equipment.life_years if equipment.life_years else 0.0
    price = equipment.replacement_per_size / (cycles * battery.heat_factor(site.mean_air_temperature_c))
    return Wear(float(price), float(free_cycles), float(equipment.variable_om))


def initial_soc(microgrid: Microgrid, site: Site) -> float:
    """As `Rules` takes it. A daily plan starts from the backup where that is safe, so nothing later bears on it."""
    battery, grid = microgrid.battery, site.grid
    if battery.initial_soc is not None:
        return battery.initial_soc
    if grid is None or grid.supply.tariff.spot_part is None or not grid.supply.available.all():
        return -1.0
    return -1.0 if _line_is_weak(microgrid, site) else max(battery.min_soc, microgrid.grid.backup_soc or 0.0)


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
