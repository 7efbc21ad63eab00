"""The two decisions of time: the clock that a file's stamps keep, and whether they start or end their intervals."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import tzinfo
from zoneinfo import ZoneInfo

import numpy as np

from storage_xl.series.clock import summer_time
from storage_xl.series.clock.days import DAY, HOUR, Convention
from storage_xl.series.clock.even_steps import distinct_times, even_steps
from storage_xl.series.clock.readings import Readings, Timed
from storage_xl.series.clock.uneven import is_uneven, smoother_by_ends, total_on_even_steps, weighted_by_time
from storage_xl.series.decisions import Decision, Decisions, Evidence
from storage_xl.series.phrases import clock_name, count, moment
from storage_xl.series.plausible import hours_after_solar_noon
from storage_xl.series.request import Log, Request
from storage_xl.series.source import Fail
from storage_xl.series.tables.stated_facts import StatedFacts

_ENDS = "Each time marks the end of its interval."
_STARTS = Decision("start", Evidence.ASSUMED, "Each time is taken as the start of its interval.")


@dataclass
class Timing:
    """Puts stamped readings on even steps, and records what it decided. `facts` are those that the file states."""

    request: Request
    facts: StatedFacts
    decisions: Decisions
    log: Log
    fail: Callable[[Readings], Fail]

    def on_steps(self, readings: Readings, are_amounts: Sequence[bool], *, is_total: bool, is_ghi: bool) -> Timed:
        readings = readings.without_stray_ends(self.log)
        zone = self._zone(readings)
        if zone is not None:
            readings = self._in_zone(readings, zone)
        elif readings.has_offsets and not np.ptp(np.asarray(readings.seconds) % DAY):
            standard = np.min(np.asarray(readings.offset_seconds))  # days keep their dates through summer time
            readings = replace(readings, offset_seconds=np.full(len(readings.values), standard))
        if is_uneven(readings.steady_seconds, are_amounts=are_amounts[0] and not is_total):
            timed = self._weighted(readings, are_amounts, is_total)
            self._settle_clock(timed, readings, zone)
            return timed
        timed = self._row_for_row(readings)
        self._settle_clock(timed, readings, zone)
        if not is_total:
            marks = self._given_marks(readings) or self._judged_marks(readings, timed, is_ghi)
            self.decisions.stamps = marks
            timed.move_to_interval_starts(marks.value)
        return timed

    def _zone(self, readings: Readings) -> tzinfo | None:
        """That which the user gave, or else the wall clock that the file names."""
        if not readings.dated or self.request.zone is not None:
            return self.request.zone if readings.dated else None
        return ZoneInfo(self.facts.wall_clock) if self.facts.wall_clock and not readings.has_offsets else None

    def _in_zone(self, readings: Readings, zone: tzinfo) -> Readings:
        """With the zone's offset for each stamp. Stamps that have their own are moved to the zone."""
        wall = readings.seconds
        assert wall is not None
        if len(wall) < 2 or np.median(np.diff(distinct_times(wall), append=wall.max() + DAY)) > 2 * HOUR:
            standard = summer_time.standard_offset(zone, wall[0])  # days keep their dates
            return readings if readings.has_offsets else replace(readings, offset_seconds=np.full(len(wall), standard))
        if readings.has_offsets:
            utc = wall - np.asarray(readings.offset_seconds).astype(np.int64)
            offsets = summer_time.offsets_at(zone, utc)
            return replace(readings, seconds=utc + offsets.astype(np.int64), offset_seconds=offsets)
        offsets, order = np.zeros(len(wall)), readings.order
        offsets[order] = summer_time.offsets_of_wall_clock(zone, wall[order], may_be_ends=readings.marks != "start")
        if (lost := np.isnan(offsets) & (np.nan_to_num(readings.values[:, 0]) != 0)).any():
            standard_name = clock_name(summer_time.standard_offset(zone, wall[0]) / HOUR)
            self.log.warnings.append(
                f"Left out {count(int(lost.sum()), 'row')} from {moment(wall[lost][0])}, a time that clocks in {zone} "
                f"skipped. If the file keeps standard time all year, {self.request.hint('time_zone')}, as "
                f"{standard_name}."
            )
        return replace(readings, offset_seconds=offsets).take(np.flatnonzero(~np.isnan(offsets)))

    def _row_for_row(self, readings: Readings) -> Timed:
        assert readings.seconds is not None
        steps = even_steps(
            readings.seconds,
            readings.offset_seconds,
            readings.values,
            self.log,
            self.fail(readings),
            keeps_year=self.request.is_one_of_several,
        )
        present = steps.rows >= 0
        # A step with no row points at the row before its gap.
        nearest = steps.rows[np.maximum.accumulate(np.where(present, np.arange(len(present)), present.argmax()))]
        placed = np.where(present[:, None], readings.values[steps.rows], np.nan)
        return Timed(placed, steps, readings.cells[nearest], readings.dated, True, self.facts.sun_offset_hours)

    def _weighted(self, readings: Readings, are_amounts: Sequence[bool], is_total: bool) -> Timed:
        wall, offsets = np.asarray(readings.seconds), readings.offset_seconds
        if offsets is not None and readings.has_offsets:
            standard = summer_time.by_offsets(wall, offsets, offsets.min())
            steady = readings
        else:
            order = readings.order
            standard = summer_time.by_changes(wall[order])
            steady = replace(readings.take(order), seconds=standard.seconds)
        if is_total:
            timed = total_on_even_steps(steady, self.log)
        else:
            marks = self._given_marks(readings) or _marks_of_uneven_rows(readings, steady, are_amounts[0])
            self.decisions.stamps = marks
            timed = weighted_by_time(steady, are_amounts, self.log, marks_ends=marks.value == "end")
        timed.steps.summer_time = summer_time.summer_periods(standard.seconds, standard.is_summer, timed.steps.step)
        timed.steps.doubt = standard.doubt
        self.log.notes += [standard.note] * bool(standard.note)
        return timed

    def _settle_clock(self, timed: Timed, readings: Readings, zone: tzinfo | None) -> None:
        steps, stated = timed.steps, self.facts.utc_offset_hours
        if not timed.dated:
            return
        if zone is not None:
            standard = summer_time.standard_offset(zone, steps.start + DAY)
            steps.start += round(standard - (steps.utc_offset_hours or 0) * HOUR)
            steps.utc_offset_hours = standard / HOUR
            found = summer_time.by_offsets(np.asarray(readings.seconds), np.asarray(readings.offset_seconds), standard)
            steps.summer_time = summer_time.summer_periods(found.seconds, found.is_summer, steps.step)
            if self.request.zone is None:
                remark = "The clock changes for daylight saving; all times were put on standard time."
                made = Decision(str(zone), Evidence.STATED, remark * bool(steps.summer_time))
            else:
                is_against = stated not in (None, steps.utc_offset_hours)
                remark = f"The times are read as {zone}, as asked, though the file says {clock_name(stated or 0)}."
                made = Decision(str(zone), Evidence.SET, remark * is_against, is_against)
        else:
            steps.utc_offset_hours = stated if steps.utc_offset_hours is None else steps.utc_offset_hours
            name = "local time" if steps.utc_offset_hours is None else clock_name(steps.utc_offset_hours)
            name += ", with summer time" * bool(steps.summer_time)
            if steps.doubt:
                made = Decision(name, Evidence.ASSUMED, steps.doubt, is_doubtful=True)
            elif steps.utc_offset_hours is not None:
                made = Decision(name, Evidence.STATED)
            elif steps.summer_time:
                made = Decision(name, Evidence.SHOWN)
            else:
                remark = "The times state no zone, and are taken as the site's standard time."
                made = Decision(name, Evidence.ASSUMED, remark * (steps.step < DAY))
        self.decisions.time_zone = made

    def _given_marks(self, readings: Readings) -> Decision | None:
        if readings.marks is None:
            return None
        evidence = Evidence.SET if self.request.stamps == readings.marks else Evidence.STATED
        return Decision(readings.marks, evidence, _ENDS * (readings.marks == "end"))

    def _judged_marks(self, readings: Readings, timed: Timed, is_ghi: bool) -> Decision:
        step = timed.steps.step
        if _whole_days_by(readings, step, step) == "end":
            return Decision("end", Evidence.SHOWN, _ENDS)
        if timed.steps.start % step * 2 == step:
            return Decision("instant", Evidence.SHOWN)
        days = len(timed.values) * step // DAY
        if is_ghi and step == HOUR and days >= 3 and 0.75 < (late := self._lateness_of_the_sun(timed)) < 1.35:
            remark = (
                f"The light is centred {late:.1f} hours after solar noon, so each time is taken as the end of its hour."
            )
            return Decision("end", Evidence.SHOWN, remark, is_doubtful=True)
        return _STARTS if step < DAY else replace(_STARTS, remark="")

    def _lateness_of_the_sun(self, timed: Timed) -> float:
        """In hours, if the stamps are starts; 0 if the site or the clock is not known."""
        steps = timed.steps
        if steps.utc_offset_hours is None or self.facts.longitude is None or self.facts.sun_offset_hours is not None:
            return 0.0
        light = np.nan_to_num(timed.values[: len(timed.values) // 24 * 24, 0]).reshape(-1, 24)
        clear = np.flatnonzero(light.sum(axis=1) >= np.quantile(light.sum(axis=1), 0.7))
        hours = steps.start % DAY / HOUR + 0.5 + np.arange(24) - steps.utc_offset_hours + self.facts.longitude / 15
        return hours_after_solar_noon(light[clear], hours, (steps.start // DAY + clear) % 365.25 + 1)


def _whole_days_by(readings: Readings, first_step: int, last_step: int) -> Convention | None:
    """The meaning by which the stamps run from one midnight to another on the wall clock, if any does."""
    first, last = int(np.min(np.asarray(readings.seconds))), int(np.max(np.asarray(readings.seconds)))
    if first % DAY == first_step and last % DAY == 0:
        return "end"
    return "start" if first % DAY == 0 and (last + last_step) % DAY == 0 else None


def _marks_of_uneven_rows(readings: Readings, steady: Readings, are_amounts: bool) -> Decision:
    moves = np.diff(distinct_times(steady.steady_seconds))
    marks = _whole_days_by(readings, int(moves[0]), int(moves[-1]))
    if marks == "end" or (marks is None and are_amounts and smoother_by_ends(steady)):
        return Decision("end", Evidence.SHOWN, _ENDS)
    return _STARTS if np.median(moves) < DAY else replace(_STARTS, remark="")
