"""By how much designs break the user's limits."""

import numpy as np

from storage_xl.core.plant.totals import Totals
from storage_xl.core.units import HOURS_PER_YEAR, Floats
from storage_xl.studies.offgrid.components.project import Limits
from storage_xl.studies.offgrid.sizing.operation import Operation, Run


def judged(limits: Limits, run: Run) -> Totals:
    """The years in each of which the limits must hold, by weather year, project year and design."""
    return run.pooled.changed(lambda sums: sums[:, None]) if limits.pools_weather_years else run.by_weather


def peak_required_kw(operation: Operation) -> Floats:
    """The power that battery, stores and generators must have together, by simulated year."""
    return operation.simulated(operation.peak_kw)


def peak_left_to_first_set_kw(operation: Operation, run: Run) -> Floats:
    """By simulated year and design."""
    plant, rules, required_kw = run.plant, operation.rules, peak_required_kw(operation)
    on_dc_kw = np.minimum(required_kw * rules.dc_load_share, plant.discharge_kw)
    from_battery_kw = np.minimum((plant.discharge_kw - on_dc_kw) * rules.inverter_efficiency, plant.converter_kw)
    return np.asarray(required_kw - on_dc_kw - from_battery_kw - sum(plant.store_discharge_kw) - sum(plant.set_kw[1:]))


def breaches(operation: Operation, run: Run, first_set_kw: Floats | None = None) -> dict[str, Floats]:
    """By the name of each limit that is set: by what share each design misses it in its worst year, or 0.

    `first_set_kw` takes the place of the size that was run, where that has been trimmed.
    """
    limits = operation.microgrid.limits
    years = judged(limits, run)
    missed_by = {"max_unmet_fraction": years.unmet_fraction.max(axis=(0, 1)) - limits.max_unmet_fraction}
    if limits.max_capacity_shortage is not None:
        missed_by["max_capacity_shortage"] = years.shortage_fraction.max(axis=(0, 1)) - limits.max_capacity_shortage
    if limits.max_outage_hours is not None:
        beyond = (years.outage_hours.max(axis=(0, 1)) - limits.max_outage_hours) / HOURS_PER_YEAR
        # Hours come in steps, so the unmet energy shows the search which way is down.
        missed_by["max_outage_hours"] = beyond * (1 + years.unmet_fraction.max(axis=(0, 1)))
    if operation.site.peak_kw:
        short_kw = peak_left_to_first_set_kw(operation, run) - (
            run.plant.set_kw[0] if first_set_kw is None else first_set_kw
        )
        missed_by["peak_load_kw"] = short_kw.max(axis=0) / peak_required_kw(operation).max()
    if limits.min_renewable_share:
        missed_by["min_renewable_share"] = limits.min_renewable_share - years.renewable_share.min(axis=(0, 1))
    if limits.min_excess_stored and not operation.years.start:
        excess_kwh, stored_kwh = years.excess_kwh[:, 0], years.excess_stored_kwh[:, 0]
        short_kwh = limits.min_excess_stored * excess_kwh - stored_kwh
        missed_by["min_excess_stored"] = (short_kwh / np.maximum(excess_kwh, 1e-200)).max(axis=0)
    return {name: np.where(share > operation.rounding, share, 0.0) for name, share in missed_by.items()}
