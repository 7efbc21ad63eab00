"""The load: the sum of a series, appliances and customers, varied from day to day, or scaled to monthly bills."""

from calendar import month_name
from typing import NamedTuple

import numpy as np
import pandas as pd

from storage_xl.core.units import Floats
from storage_xl.declare import Data
from storage_xl.errors import InputError
from storage_xl.results import listed, rounded
from storage_xl.series import Facts, Log
from storage_xl.studies.offgrid.components.customers import CUSTOMERS
from storage_xl.studies.offgrid.components.load import Bill, LoadProfile
from storage_xl.studies.offgrid.components.schedule import DAYS_IN_MONTH, Calendar
from storage_xl.studies.offgrid.site.appliances import appliance_load
from storage_xl.studies.offgrid.site.customers import ClassLoad

_STEPS_OF_A_DAY = 96
_YEAR_DIFFERS, _MONTH_DIFFERS = 1.25, 2  # factors beyond what habit and weather change from year to year
_SHEETS = {"load_kw": "Load", "appliances": "Appliances", "customers": "Customers"}


class ShapedLoad(NamedTuple):
    """`kw` is the first year's, with the customers' in it. `peak_kw` is 0 if no peak is set."""

    kw: Floats
    peak_kw: float
    classes: tuple[ClassLoad, ...]


def load_series(profile: LoadProfile) -> Data:
    """What sets the load's period. Tables give a day or a year of zeros, and their power once the step is known."""
    if profile.series is not None:
        return profile.series
    if not profile.sources:
        raise InputError("There is no load. Give 24 values in kW for a typical day, or a year.", "load_kw")
    all_year = all(each.window.dates.any(axis=1).all() for each in profile.appliances)
    period = pd.Series(0.0, index=pd.date_range("2001-01-01", periods=24 if all_year else 8760, freq="h"))
    Facts(dated=False).put_on(period)
    return Data(profile.sources[0], period, profile.is_example)


def shaped_load(
    profile: LoadProfile, given_kw: Floats, classes: tuple[ClassLoad, ...], calendar: Calendar, log: Log
) -> ShapedLoad:
    parts_kw = {"load_kw": given_kw, "customers": sum((each.kw(0) for each in classes), np.zeros(len(given_kw)))}
    load_kw, peak_kw = given_kw + parts_kw["customers"], 0.0
    if profile.appliances:
        parts_kw["appliances"], peak_kw = appliance_load(profile.appliances, load_kw, calendar, log)
        load_kw = load_kw + parts_kw["appliances"]
    if profile.sources == (CUSTOMERS.name,) and not load_kw.any():
        message = "No class uses anything in year 1. Let the project begin when the first customers connect."
        raise InputError.in_table(CUSTOMERS.name, 0, "count", message)
    if len(profile.sources) > 1:
        daily = [f"{rounded(24 * parts_kw[name].mean())} on {_SHEETS[name]}" for name in profile.sources]
        log.notes.append(f"The loads add up. In kWh a day, they are {listed(daily)}.")
    factor: Floats | float = 1.0
    if profile.variation and load_kw.any():
        factor = _day_factors(load_kw, calendar, profile.variation, profile.seed)
    if profile.bills:
        to_bills = _bill_factors(load_kw * factor, calendar, profile.bills)
        log.warnings += _against_bills(profile, load_kw * factor, to_bills)
        factor = factor * to_bills
        times = f", and then multiplied by {profile.scale:g}" if profile.scale != 1 else ""
        log.notes.append(f"Each month of the load is scaled to its bill{times}.")
    if profile.peak_kw:
        log.notes.append(
            f"Battery and generator must be able to give {rounded(profile.peak_kw)} kW, as peak_load_kw asks."
        )
    return ShapedLoad(
        load_kw * factor * profile.scale,
        peak_kw * profile.scale if profile.peak_kw is None else profile.peak_kw,
        tuple(each.times(factor * profile.scale) for each in classes),
    )


def _day_factors(load_kw: Floats, calendar: Calendar, deviation: float, seed: int) -> Floats:
    """A lognormal factor for each day, which together keep the total."""
    sigma = np.sqrt(np.log1p(deviation**2))
    # numpy promises that RandomState never changes, so a saved workbook keeps its answer.
    factors = np.exp(sigma * np.random.RandomState(seed).standard_normal(calendar.day[-1] + 1))[calendar.day]
    return np.asarray(factors * load_kw.sum() / (load_kw * factors).sum())


def _against_bills(profile: LoadProfile, load_kw: Floats, to_bills: Floats) -> list[str]:
    """A typical day is only a shape. A longer record that is far from the bills was probably misread."""
    if profile.series is None or profile.series.is_example or len(profile.series.values) <= _STEPS_OF_A_DAY:
        return []
    billed_kwh, worst = float(load_kw @ to_bills), float(max(to_bills.max(), 1 / max(to_bills.min(), 1e-9)))
    share = float(load_kw.sum()) / billed_kwh if billed_kwh else 1.0
    if 1 / _YEAR_DIFFERS <= share <= _YEAR_DIFFERS and worst <= _MONTH_DIFFERS:
        return []
    how = f"is {rounded(share)} times the energy of the bills"
    if 1 / _YEAR_DIFFERS <= share <= _YEAR_DIFFERS:
        how = f"differs from the bills more than {_MONTH_DIFFERS}-fold in some month"
    return [
        f"The load {how} (monthly_bills), and was scaled to them. Check that the right column was read, in the right "
        "unit, and that it is not a meter's running total."
    ]


def _bill_factors(load_kw: Floats, calendar: Calendar, bills: tuple[Bill, ...]) -> Floats:
    billed = {bill.month for bill in bills}
    if lacking := [month_name[month] for month in range(1, 13) if month not in billed]:
        raise InputError(f"There is no bill for {', '.join(lacking)}. Give all twelve, or none.", "monthly_bills")
    factors = np.ones(len(load_kw))
    for bill in bills:
        steps = calendar.wall.month == bill.month
        days = steps.sum() * calendar.step_hours / 24
        if days < 27 or (bill.kwh and not load_kw[steps].any()):
            raise InputError(
                f"The data has no whole {month_name[bill.month]} with a load to scale. Give a year of weather, "
                "and some load in every month that has a bill.",
                "monthly_bills",
            )
        months = days / DAYS_IN_MONTH[bill.month - 1]
        # A February with a leap day is still one month; a part of a month is that part of its bill.
        months = round(months) if abs(months - round(months)) < 0.04 * round(months) else months
        factors[steps] = bill.kwh and bill.kwh * months / (load_kw[steps].sum() * calendar.step_hours)
    return factors
