"""Kleist's (2012) cascade: wind, its bank, PV, its bank, then the generator, on one typical day."""

import math
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from storage_xl.core.cascade import Bank, BankRules, most_pv_kw, rank_banks, rounded_up
from storage_xl.core.plant.model import GeneratorSet, Plant, Rules, Timeline, trace_kw
from storage_xl.core.plant.totals import Reason, Totals, Trajectory
from storage_xl.core.units import Floats
from storage_xl.errors import InputError
from storage_xl.studies.offgrid.components.microgrid import Microgrid
from storage_xl.studies.offgrid.components.questions import CascadeRules
from storage_xl.studies.offgrid.components.schedule import Calendar
from storage_xl.studies.offgrid.site import Site, WeatherYears
from storage_xl.studies.offgrid.sizing.bounds import Bounds, Sizes
from storage_xl.studies.offgrid.sizing.costing import Costing
from storage_xl.studies.offgrid.sizing.design import Design
from storage_xl.studies.offgrid.sizing.operation import Run
from storage_xl.studies.offgrid.sizing.record import Record


@dataclass
class Option:
    """One of the eleven. `served_kwh` is the day's load taken by wind, PV, the banks and the generator."""

    share: float
    design: Design
    candidates: list[Bank]
    bank: Bank
    served_kwh: dict[str, float]
    allowed: bool


@dataclass
class Cascade:
    candidates: list[Bank]
    bank: Bank
    options: list[Option]
    chosen: Option
    warnings: list[str]


def typical_day(site: Site) -> Site:
    """Each hour's mean. Production is averaged, not wind speed, whose mean would understate it."""
    hours = site.calendar.index.hour.to_numpy()
    counts = np.bincount(hours, minlength=24)
    if not counts.all():
        raise InputError("The cascade method needs a whole day of data. Give 24 hourly values or more.", "load_kw")
    return replace(
        site,
        load_kw=np.bincount(hours, site.load_kw) / counts,
        pv_per_kw=np.bincount(hours, site.pv_per_kw) / counts,
        wind_per_kw=np.bincount(hours, site.wind_per_kw) / counts,
        calendar=Calendar(pd.date_range("2001-01-01", periods=24, freq="h"), 1.0, dated=False),
        weather_years=WeatherYears((0, 24), (1,)),
    )


def run_cascade(microgrid: Microgrid, rules: CascadeRules, site: Site) -> Cascade:
    """Size the wind bank, then choose the cheapest of eleven options for PV.

    Raises:
        InputError: If the generator's bound leaves too much of the load unmet in every option.
    """
    sizer = _Sizer(microgrid, rules, typical_day(site))
    warnings = []
    if not sizer.wind_kw and site.wind_per_kw.any():
        warnings.append(
            "The cascade method does not size wind, so there is none. Enter wind_unit_size for one turbine, or "
            "wind_min_size."
        )
    options = [sizer.option(tenths) for tenths in range(10, -1, -1)]
    allowed = [option for option in options if option.allowed]
    if not allowed:
        least = min(option.design.unmet_fraction for option in options)
        raise InputError(
            f"With a generator this small, each of the eleven options leaves {least:.1%} of the load or more unmet. "
            "Raise or clear it, or raise max_unmet_fraction.",
            "generator_max_size",
        )
    chosen = min(allowed, key=lambda option: option.design.cost_per_kwh(microgrid.project.cost_basis))
    return Cascade(sizer.wind_candidates, sizer.wind_bank, options, chosen, warnings)


class _Sizer:
    """Wind and its bank, which all the options share."""

    def __init__(self, microgrid: Microgrid, rules: CascadeRules, day: Site) -> None:
        self.microgrid, self.rules, self.day = microgrid, rules, day
        self.costing = Costing(microgrid, day)
        bounds = Bounds.of(microgrid)
        self.least, self.most, self.unit = (Sizes(*each.tolist()) for each in (bounds.least, bounds.most, bounds.unit))
        battery = microgrid.battery
        self.bank_rules = BankRules(
            step_kwh=rules.bank_step_kwh or self.unit.battery_kwh,
            unit_kwh=self.unit.battery_kwh,
            efficiency=battery.charge_efficiency * battery.discharge_efficiency,
            leftover_weight=rules.leftover_weight,
            usable_share=1 - battery.min_soc,
            charge_rate=battery.charge_rate or math.inf,
            discharge_rate=battery.discharge_rate or math.inf,
        )
        one_turbine_kw = min(self.unit.wind_kw, self.most.wind_kw) if day.wind_per_kw.any() else 0.0
        self.wind_kw = self.least.wind_kw or one_turbine_kw
        after_wind_kw = day.load_kw - self.wind_kw * day.wind_per_kw
        self.wind_candidates, self.wind_bank = rank_banks(after_wind_kw, self.bank_rules, self.most.battery_kwh)
        self.before_pv_kw = np.maximum(after_wind_kw, 0) - self.wind_bank.discharge_kw
        covering_kw = rounded_up(most_pv_kw(self.before_pv_kw, day.pv_per_kw), self.unit.pv_kw)
        self.most_pv_kw = min(covering_kw, self.most.pv_kw)

    def option(self, tenths: int) -> Option:
        """With so many tenths of the most panels."""
        day, wind_bank, before_pv_kw = self.day, self.wind_bank, self.before_pv_kw
        panels_kw = rounded_up(self.most_pv_kw * tenths / 10, self.unit.pv_kw)
        panels_kw = min(max(panels_kw, self.least.pv_kw), self.most.pv_kw)
        pv_kw, wind_kw = panels_kw * day.pv_per_kw, self.wind_kw * day.wind_per_kw
        room_kwh = self.most.battery_kwh - wind_bank.bought_kwh
        candidates, bank = rank_banks(before_pv_kw - pv_kw, self.bank_rules, room_kwh)
        banks_kwh = wind_bank.bought_kwh + bank.bought_kwh
        battery_kwh = max(banks_kwh, self.least.battery_kwh)

        rest_kw = np.maximum(before_pv_kw - pv_kw, 0) - bank.discharge_kw
        rest_kw[rest_kw < trace_kw(day.load_kw)] = 0.0
        hours_supplied = math.ceil(24 * self.rules.min_supply_fraction - 1e-9)
        banks_kw = min(self.bank_rules.discharge_rate, 1e9) * banks_kwh
        wanted_kw = max(np.sort(rest_kw)[hours_supplied - 1], day.peak_kw - banks_kw)
        rating_kw = rounded_up(wanted_kw, self.unit.generator_kw)
        rating_kw = min(max(rating_kw, self.least.generator_kw), self.most.generator_kw)
        taken_kw = np.minimum(rest_kw, rating_kw)
        is_on = np.where(taken_kw > 0, 1.0, 0.0)
        generator_kw = is_on * np.maximum(taken_kw, rating_kw * self.microgrid.generator.min_load)

        charge_kw, discharge_kw = wind_bank.charge_kw + bank.charge_kw, wind_bank.discharge_kw + bank.discharge_kw
        excess_kw = np.maximum(wind_kw - day.load_kw, 0) + np.maximum(pv_kw - before_pv_kw, 0) + generator_kw - taken_kw
        floor_kwh = battery_kwh * self.microgrid.battery.min_soc
        steps = Trajectory.of(
            start_kwh=floor_kwh,
            load_kw=day.load_kw,
            pv_kw=pv_kw,
            wind_kw=wind_kw,
            generator_kw=generator_kw,
            running_kw=is_on * rating_kw,
            generator_reason=is_on * float(Reason.LOAD),
            charge_kw=charge_kw,
            rectified_kw=charge_kw,
            discharge_kw=discharge_kw,
            inverted_kw=discharge_kw,
            spilled_kw=excess_kw - charge_kw,
            unmet_kw=rest_kw - taken_kw,
            capacity_shortage_kw=rest_kw - taken_kw,
            stored_kwh=floor_kwh + wind_bank.level_kwh + bank.level_kwh,
        )
        design = self._design(Sizes(*map(float, (panels_kw, self.wind_kw, battery_kwh, rating_kw))), steps)
        served_kw = {
            "wind": np.minimum(wind_kw, day.load_kw),
            "solar": np.minimum(pv_kw, before_pv_kw),
            "battery": discharge_kw,
            "generator": taken_kw,
        }
        served_kwh = {source: float(kw.sum()) for source, kw in served_kw.items()}
        is_large_enough = rating_kw >= wanted_kw * (1 - 1e-9)
        allowed = is_large_enough or design.unmet_fraction <= self.microgrid.limits.max_unmet_fraction
        return Option(tenths / 10, design, candidates, bank, served_kwh, allowed)

    def _design(self, sizes: Sizes, steps: Trajectory) -> Design:
        def yearly(hourly: Floats) -> Floats:
            return np.full((1, 1), 365.0 * hourly.sum())

        day, efficiency = self.day, self.bank_rules.efficiency
        rules = Rules(1.0, efficiency, 1.0, self.microgrid.battery.min_soc)
        rules = rules._replace(sets=(GeneratorSet(unit_kw=self.unit.generator_kw),))
        totals = Totals.of(
            rules,
            load_kwh=yearly(steps.load_kw),
            source_kwh=np.array([yearly(steps.pv_kw), yearly(steps.wind_kw)]),
            set_kwh=yearly(steps.generator_kw),
            set_kw_hours=yearly(steps.running_kw),
            charged_kwh=yearly(steps.charge_kw),
            discharged_kwh=yearly(steps.discharge_kw),
            generated_kwh=yearly(steps.generator_kw),
            running_kw_hours=yearly(steps.running_kw),
            unmet_kwh=yearly(steps.unmet_kw),
            shortage_kwh=yearly(steps.unmet_kw),
        )
        ratings = np.array([sizes])
        usage = self.costing.usage(totals, ratings.T, None)._replace(stored_kwh=totals.charged_kwh * efficiency)
        plant = Plant((np.full((1, 1), sizes.pv_kw), sizes.wind_kw), sizes.battery_kwh, (sizes.generator_kw,))
        run = Run(plant, usage, totals.changed(lambda sums: sums[:, None]), totals, np.zeros(1))
        record = Record(day, Timeline.of(day.load_kw, [day.pv_per_kw, day.wind_per_kw]), steps, steps)
        return Design(
            self.microgrid, self.costing, rules, ratings, has_converter=False, run=run, make_record=lambda: record
        )
