"""From what a plant does to what it costs. The search and the cascade both use it."""

import math
from typing import NamedTuple

import numpy as np

from storage_xl.core.plant.economics import Economics, Ledger, Prices, Use
from storage_xl.core.plant.totals import Totals
from storage_xl.core.units import Floats
from storage_xl.errors import InputError, Problem
from storage_xl.studies.offgrid.components.assets import ROW, Asset, Assets, GeneratorAsset
from storage_xl.studies.offgrid.components.equipment import BATTERY, Equipment
from storage_xl.studies.offgrid.components.microgrid import Microgrid
from storage_xl.studies.offgrid.site import Site
from storage_xl.studies.offgrid.sizing.ageing import Ageing

AT_ONCE = (0,)  # the build years of a plant with one phase


class Usage(NamedTuple):
    """What designs do in the mean weather year, by project year and design. One year stands for all."""

    totals: Totals
    stored_kwh: Floats  # what the battery is charged, less the loss in charging
    battery_wear: Floats  # the share of its life that the year takes
    running_hours: Floats  # by generator set first; the like sets of Inputs take turns


class Costing:
    """Sizes are by phase, rating and design, each with all that was bought before."""

    def __init__(self, microgrid: Microgrid, site: Site, build_years: tuple[int, ...] = AT_ONCE) -> None:
        _check_unit_prices(microgrid)
        self.assets, self.build_years, self._battery = Assets(microgrid), build_years, microgrid.battery
        self.ageing = Ageing(microgrid, site, build_years)
        prices = [_prices(microgrid, asset, rating.equipment) for asset, rating in self.assets.ratings]
        self.ledger = Ledger(prices, _economics(microgrid, site, build_years))
        self._heat_factor = microgrid.battery.heat_factor(site.mean_air_temperature_c)
        self._calendar_wear = [1 / (rating.equipment.life_years or math.inf) for _, rating in self.assets.ratings]
        self._idle_uses = [Use(wear) for wear in self._calendar_wear]

    def battery_wear(self, totals: Totals, size_kwh: Floats, wear_per_kwh: Floats | None = None) -> Floats:
        """The share of its life that each year takes. `wear_per_kwh` is given where cycles are counted by rainflow."""
        passed_kwh = totals.charged_kwh + totals.discharged_kwh
        if wear_per_kwh is None:
            cycles = passed_kwh / np.maximum(2 * size_kwh, 1e-200)
            by_use = cycles / (self._battery.life_cycles or math.inf)
        else:
            by_use = wear_per_kwh * passed_kwh
        return np.maximum(by_use, self._calendar_wear[ROW[BATTERY]]) / self._heat_factor

    def usage(self, totals: Totals, sizes: Floats, wear_per_kwh: Floats | None) -> Usage:
        """`sizes` are by rating, and then as `totals` are or by design alone."""
        set_kw = sizes[self.assets.set_rows].reshape(len(self.assets.sets), -1, sizes.shape[-1])
        return Usage(
            totals,
            stored_kwh=totals.charged_kwh * self._battery.charge_efficiency,
            battery_wear=self.battery_wear(totals, sizes[ROW[BATTERY]], wear_per_kwh),
            running_hours=totals.set_kw_hours / np.maximum(set_kw, 1e-200),
        )

    def fuel_by_set(self, totals: Totals) -> Floats:
        by_set = zip(self.assets.sets, totals.set_kw_hours, totals.set_kwh, strict=True)
        return np.array([asset.fuel_used(kw_hours, kwh) for asset, kw_hours, kwh in by_set])

    def uses(self, sizes: Floats, usage: Usage) -> list[Use]:
        """What each rating does."""
        assets, totals, calendar, uses = self.assets, usage.totals, self._calendar_wear, self._idle_uses.copy()
        uses[ROW[BATTERY]] = Use(usage.battery_wear, usage.stored_kwh)
        for row, kwh in zip(assets.source_rows, totals.source_kwh, strict=False):  # a meter's export may follow
            uses[row] = Use(calendar[row], kwh)
        for number, (asset, row) in enumerate(zip(assets.sets, assets.set_rows, strict=True)):
            size_kw, hours, kwh = (
                self.ageing.by_year(sizes[:, row]),
                usage.running_hours[number],
                totals.set_kwh[number],
            )
            starts = totals.set_starts[number]
            if asset.start_cost and asset.equipment.unit_size and not asset.runs_separately:
                starts = starts * np.ceil(size_kw / asset.equipment.unit_size - 1e-9)
            wear = np.maximum(hours / (asset.life_hours or math.inf), calendar[row])
            uses[row] = Use(wear, kwh, hours, starts, asset.fuel_used(size_kw * hours, kwh))
        return uses

    def cost_per_kwh_served(self, sizes: Floats, usage: Usage) -> Floats:
        net_present_cost = self.ledger.net_present_cost(sizes, self.uses(sizes, usage), usage.totals.grid_bill)
        return self.ledger.cost_of_energy(net_present_cost, usage.totals.served_kwh)


def _economics(microgrid: Microgrid, site: Site, build_years: tuple[int, ...]) -> Economics:
    project = microgrid.project
    capital, grants = np.zeros((2, project.years))
    capital[0], grants[0] = project.fixed_capital_cost + microgrid.grid.first_cost, project.grant
    for customers in site.customer_years(project.years):
        connections = np.maximum(np.diff(customers.count, prepend=0.0), 0.0)
        capital += connections * (customers.row.connection_cost or 0.0)
        grants += connections * (customers.row.grant or 0.0)
    return Economics(
        years=project.years,
        discount_rate=project.real_discount_rate,
        fuel_escalation=microgrid.generator.fuel.escalation,
        capital_costs=capital.tolist(),
        grants=grants.tolist(),
        yearly_cost=project.fixed_yearly_cost,
        build_years=build_years,
    )


def _prices(microgrid: Microgrid, asset: Asset, equipment: Equipment) -> Prices:
    prices = Prices(
        capital_per_size=equipment.capital_per_size,
        replacement_per_size=equipment.replacement_per_size,
        yearly_change=equipment.price_change,
        fixed_per_size_year=equipment.fixed_om,
        variable_per_kwh=equipment.variable_om,
        incentive_per_kwh=0.0 if asset.kind is BATTERY else equipment.incentive,
        incentive_per_size_year=equipment.incentive if asset.kind is BATTERY else 0.0,
        incentive_years=equipment.incentive_years,
        owned_size=equipment.owned_size,
        owned_life_left=equipment.owned_life_left,
    )
    if not isinstance(asset, GeneratorAsset):
        return prices
    generator = microgrid.generator
    return prices._replace(
        running_per_size_hour=generator.running_om, per_start=asset.start_cost, fuel_price=generator.fuel.price
    )


def _check_unit_prices(microgrid: Microgrid) -> None:
    problems = [
        Problem(
            f"A price for one is given, but not its size. Enter the {kind.size_unit} of one.", kind.input("unit_size")
        )
        for kind, each in microgrid.equipment.items()
        if (each.unit_price or each.unit_inverter_price) and not each.unit_size
    ]
    if problems:
        raise InputError.together(problems)
