"""The core's rules and timeline, from the records and the site."""

import math
from functools import lru_cache

import numpy as np

from storage_xl.core.plant.model import NO_LIMIT, GeneratorSet, Resource, Rules, Source, Store, Timeline
from storage_xl.core.units import Floats
from storage_xl.studies.offgrid.components.assets import Assets, GeneratorAsset, SourceAsset, StoreAsset
from storage_xl.studies.offgrid.components.equipment import PV
from storage_xl.studies.offgrid.components.microgrid import Microgrid
from storage_xl.studies.offgrid.site import Site
from storage_xl.studies.offgrid.sizing.grid import initial_soc


def metered_export_kw(site: Site) -> Floats | None:
    """What the owned sources have to spare, where a meter shows it. It is a last source, of 1 kW."""
    return None if site.grid is None or site.grid.metered is None else site.grid.metered.export_kw


def output_per_kw(asset: SourceAsset, site: Site) -> Floats:
    if asset.place is not None:
        return site.output_per_kw[asset.name]
    return site.pv_per_kw if asset.kind is PV else site.wind_per_kw


def rules_of(microgrid: Microgrid, site: Site, assets: Assets, strategy: str, has_first_set: bool = True) -> Rules:
    battery, converter, deferrable = microgrid.battery, microgrid.converter, microgrid.load.deferrable
    dispatch, cycle_charging, hours = microgrid.generator.dispatch, strategy == "cycle_charging", float(site.step_hours)
    first, *others = (_generator_set(asset, microgrid) for asset in assets.sets)
    metered = [] if metered_export_kw(site) is None else [Source(Resource.SUN)]
    return Rules(
        step_hours=hours,
        charge_efficiency=battery.charge_efficiency,
        discharge_efficiency=battery.discharge_efficiency,
        min_soc=battery.min_soc,
        initial_soc=initial_soc(microgrid, site),
        self_discharge_per_step=_per_step(battery.self_discharge_per_day, hours),
        kinetic=battery.kinetic,
        sources=(*(asset.source for asset in assets.sources), *metered),
        sets=(first if has_first_set else GeneratorSet(may_be_there=False), *others),
        stores=tuple(_store(asset, hours) for asset in assets.stores),
        charge_to_soc=dispatch.set_point_soc if cycle_charging else -1.0,
        charge_at_full_power=cycle_charging and dispatch.charge_at_full_power,
        battery_rests=not cycle_charging and dispatch.battery_rests,
        inverter_efficiency=converter.inverter_efficiency,
        rectifier_efficiency=converter.rectifier_efficiency,
        idle_share=converter.idle_share,
        dc_load_share=microgrid.load.dc_share,
        reserve_load=microgrid.reserve.load,
        reserve_solar=microgrid.reserve.solar,
        reserve_wind=microgrid.reserve.wind,
        deferrable_kw=deferrable.kwh_per_day / 24,
        tank_kwh=deferrable.storage_kwh if deferrable.kwh_per_day else 0.0,
        pump_kw=deferrable.peak_kw or NO_LIMIT,
    )


def _per_step(loss_per_day: float, step_hours: float) -> float:
    return float(1 - (1 - loss_per_day) ** (step_hours / 24))


def _generator_set(asset: GeneratorAsset, microgrid: Microgrid) -> GeneratorSet:
    """Which sets run is decided on today's prices."""
    generator, equipment = microgrid.generator, asset.equipment
    wear = equipment.replacement_per_size / (asset.life_hours or math.inf)
    return GeneratorSet(
        min_load=asset.min_load,
        unit_kw=equipment.unit_size,
        runs_separately=asset.runs_separately,
        min_run_hours=asset.min_run_hours,
        cost_per_start=asset.start_cost,
        cost_per_kw_hour=asset.fuel_idle_per_kw * generator.fuel.price + generator.running_om + wear,
        cost_per_kwh=asset.fuel_per_kwh * generator.fuel.price + equipment.variable_om,
    )


def _store(asset: StoreAsset, step_hours: float) -> Store:
    technology = asset.technology
    return Store(
        charge_efficiency=technology.charge_efficiency,
        discharge_efficiency=technology.discharge_efficiency,
        min_load=technology.min_load,
        self_discharge_per_step=_per_step(technology.self_discharge, step_hours),
        initial_soc=-1.0 if asset.initial_soc is None else asset.initial_soc,
    )


def timeline_of(microgrid: Microgrid, site: Site, assets: Assets) -> Timeline:
    outputs, export_kw = [output_per_kw(asset, site) for asset in assets.sources], metered_export_kw(site)
    shapes = None if site.keeps_shape else yearly_loads(site, microgrid.load.growth, microgrid.project.years)[0]
    return Timeline.of(
        site.load_kw,
        outputs if export_kw is None else [*outputs, export_kw],
        microgrid.generator.scheduled(site.calendar),
        np.array(site.weather_years.edges),
        microgrid.load.deferrable.kwh_per_day / 24,
        shapes,
    )


@lru_cache(maxsize=2)
def yearly_loads(site: Site, growth: float, years: int) -> tuple[Floats, Floats]:
    """Each year's shape, by step and year, and the scale by which it is that year's load.

    A shape has the first year's energy, so that the scale also says how the load has grown.
    """
    loads_kw = np.column_stack([site.load_in_year(year, growth) for year in range(years)])
    kwh = loads_kw.sum(axis=0)
    scale = np.where(kwh > 0, kwh / (kwh[0] or kwh.max() or 1.0), 1.0)
    return loads_kw / scale, scale[:, None]
