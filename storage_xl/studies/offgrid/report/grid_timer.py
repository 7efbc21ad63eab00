"""The controller's rule, as a sentence and as the timer that an installer would set."""

from calendar import month_abbr, month_name
from itertools import groupby

from storage_xl.core.grid.day_ahead import PUBLISHED_AT, Wear
from storage_xl.core.grid.timer import soc_to_set
from storage_xl.results import Column, Results, listed, money, rounded
from storage_xl.studies.offgrid.questions.grid_timer import Programme, TimerSettings
from storage_xl.studies.offgrid.sizing.design import Design

_SLOTS_IN_A_SENTENCE = 6


def report_rule(design: Design, settings: TimerSettings, results: Results) -> None:
    programmes, backup_soc = settings.programmes, settings.backup_soc
    results.record("backup_soc", backup_soc)
    levels = {slot.soc for programme in programmes for slot in programme.slots if slot.soc is not None}
    caps = [slot.cap_kw for programme in programmes for slot in programme.slots if slot.cap_kw is not None]
    clauses = [_steady_rule(min(levels), design.rules.min_soc) if len(levels) == 1 else _timed_rule(programmes)]
    sells = any(slot.sell_to is not None for programme in programmes for slot in programme.slots)
    if settings.plans_daily:
        clauses = [_planned_rule(design, levels)]
        results.notes.append(_planning_note(settings.wear, design.microgrid.project.currency))
    elif sells:
        clauses.append("sell from the battery in the best hours, down to the timer's second level")
    if caps and backup_soc < 1:
        low, high = rounded(min(caps)), rounded(max(caps))
        cap = f"{low} kW" if low == high else f"the month's cap ({low} to {high} kW)"
        clauses.append(f"discharge as far as {_percent(backup_soc)} to hold purchases under {cap}")
    if design.first.sold_kw.any() and not (sells or settings.plans_daily):
        sells_first = settings.sells_first_share
        when = "" if sells_first == 1 else ", in the hours when that pays nearly as much as buying costs"
        clauses.append(f"sell a surplus before storing more{when}" if sells_first else "sell what it cannot store")
    has_timer = len(levels) > 1 or len(set(caps)) > 1 or sells
    pointer = " The Timer sheet has the whole year." if has_timer else ""
    opening = "It needs an energy manager that can" if settings.plans_daily else "Set the inverter to"
    results.answer.append(f"{opening} {'; '.join(clauses)}.{pointer}")
    if has_timer:
        results.listings["Timer"] = results.add_table("timer", _timer_columns(programmes, bool(caps), sells))
    if has_timer or (design.microgrid.grid.backup_soc is None and backup_soc > design.rules.min_soc):
        later = " They are the first year's, and are set anew each year." * (len(design.years.load_kwh) > 1)
        results.notes.append(
            "The controller knows the tariff and the published schedule, but no forecast. Its set points are fitted "
            f"to this data, so on other days it will do a little less well: leave a margin.{later}"
        )


def _percent(soc: float) -> str:
    return f"{soc_to_set(soc):.0%}"


def _time(hour: float) -> str:
    return "{:02d}:{:02d}".format(*divmod(round(60 * hour), 60))


def _planned_rule(design: Design, levels: set[float]) -> str:
    uses = "charge, discharge and sell" if design.microgrid.grid.battery_may_export else "charge and discharge"
    rule = f"{uses} by the next day's spot prices"
    if len(levels) > 1:
        return f"{rule}; keep the battery above the timer's levels"
    return (
        f"{rule}; keep {_percent(min(levels))} in reserve" if min(levels) > soc_to_set(design.rules.min_soc) else rule
    )


def _planning_note(wear: Wear, currency: str) -> str:
    note = (
        f"The battery is planned each day at {_time(PUBLISHED_AT)}, from the prices that are out by then and the last "
        "week's load and sun. It knows nothing else of the future."
    )
    if not wear.price:
        return note
    cycles = f"Cycles beyond {rounded(wear.free_cycles)} a year" if wear.free_cycles else "Cycles"
    return f"{note} {cycles} shorten its life, so it counts up to {money(wear.price, currency)} of wear for each kWh."


def _steady_rule(soc: float, min_soc: float) -> str:
    if soc >= 1:
        return "keep the battery full from the grid, for when the grid cannot carry the load"
    rule = f"serve the load from the battery down to {_percent(soc)}"
    if soc > soc_to_set(min_soc):
        return f"{rule}, keep that in reserve, and restore it from the grid"
    return f"{rule}, and never charge it from the grid"


def _timed_rule(programmes: list[Programme]) -> str:
    """Quotes the day on which the timer has most to do."""

    def swing(programme: Programme) -> tuple[float, int]:
        levels = [slot.soc for slot in programme.slots if slot.soc is not None] or [0.0]
        return max(levels) - min(levels), programme.last_month - programme.first_month

    how = "charging from the grid when it is lower and serving the load when it is higher"
    busiest = max(programmes, key=swing)
    levels = [(_percent(slot.soc), slot.from_hour) for slot in busiest.slots if slot.soc is not None]
    steps = [f"{level} from {_time(next(alike)[1])}" for level, alike in groupby(levels, lambda each: each[0])]
    if not 1 < len(steps) <= _SLOTS_IN_A_SENTENCE:
        return f"keep the battery at the timer's levels, {how}"
    first, last = month_name[busiest.first_month], month_name[busiest.last_month]
    months = f" in {first}" if first == last else f" from {first} to {last}"
    days = "each day" if busiest.days == "all" else f"on {busiest.days}"
    season = months if len({each[:2] for each in programmes}) > 1 else ""
    return f"keep the battery at {listed(steps)} ({days}{season}), {how}"


def _timer_columns(programmes: list[Programme], has_caps: bool, sells: bool) -> dict[str, Column]:
    rows = [(programme, slot) for programme in programmes for slot in programme.slots if slot.soc is not None]
    months = [" to ".join(dict.fromkeys(month_abbr[month] for month in programme[:2])) for programme, _ in rows]
    columns = {
        "months": Column("Months", months),
        "days": Column("Days", [programme.days for programme, _ in rows]),
        "from": Column("From", [_time(slot.from_hour) for _, slot in rows]),
        "to": Column("To", [_time(slot.to_hour) for _, slot in rows]),
        "state_of_charge": Column("Keep the battery at", [slot.soc for _, slot in rows], "0%"),
    }
    if has_caps:
        columns["cap_kw"] = Column("Buy at most, kW", [slot.cap_kw for _, slot in rows])
    if sells:
        columns["sell_to"] = Column("Sell down to", [slot.sell_to for _, slot in rows], "0%")
    return columns
