"""A file or pasted sheet, opened: its columns as clean values on even steps."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from storage_xl.errors import InputError
from storage_xl.series.clock import gaps
from storage_xl.series.clock.days import COMMON_YEAR, HOUR, YEAR, year_start
from storage_xl.series.clock.even_steps import Steps
from storage_xl.series.clock.readings import Readings, Timed
from storage_xl.series.clock.row_times import Stamps, read_stamps
from storage_xl.series.clock.track import TWELVE_VALUES
from storage_xl.series.decisions import Decisions, Evidence, Filling
from storage_xl.series.phrases import clock_name, count, duration, span
from storage_xl.series.providers.export import Export
from storage_xl.series.request import Question, Request, step_seconds
from storage_xl.series.source import Fail, Origin
from storage_xl.series.tables.long_tables import Selection, keep_one_series, rows_asked, rows_without
from storage_xl.series.tables.numbers import first_number, is_blank, not_a_number
from storage_xl.series.tables.roles import TIME_ROLES, WEATHER_QUANTITIES, assign_roles
from storage_xl.series.tables.table import BLANK, NUMBER, TEXT, Column
from storage_xl.series.tables.unit_names import STANDARD_UNITS, UNCLEAR, Unit, symbols
from storage_xl.series.tables.units import has_unread_brackets, standard_unit, unit_asked
from storage_xl.series.tables.weather_columns import add_wind_speeds, take_units_from_columns
from storage_xl.series.timing import Timing

_IRRADIANCE_UNIT = re.compile(
    r"(?<![a-z])(?:(?:0\.0*1|10+) ?)?(?<![2-9])(?<![2-9] )(?:k?wh?|[km]?j)/c?m2(?:/(?:day|d|h)\b)?"
)

_LIKE_A_TIME = re.compile(r"\d:\d\d|^\W*(19|20)\d\d\D{1,3}\d\d?\D{1,3}\d|^\d\d?\D.{1,12}\D(19|20)\d\d\b")


class DataFile:
    def __init__(self, export: Export, request: Request, *, on_sheet: bool) -> None:
        self.export, self.request, self.on_sheet = export, request, on_sheet
        self.table, self.facts, self.provider = export.table, export.facts, export.provider
        self.log = self.table.log
        self.decisions = Decisions()
        self.fillings: dict[str, Filling] = {}  # by column
        add_wind_speeds(self.table)
        take_units_from_columns(self.table)
        assign_roles(self.table, self.provider.wind_height_m)
        for column in self.table.columns:
            if column.unit is None and WEATHER_QUANTITIES.get(column.role or "") == "irradiance":
                column.unit = self.irradiance_unit(column)

    def irradiance_unit(self, column: Column) -> Unit:
        """For a heading that gives none: the unit in the text above or below the table, or else W/m²."""
        if has_unread_brackets(column.name):
            return UNCLEAR
        raw, stop = self.table.raw, self.table.stop
        below = [raw.text(number) for number in range(stop, min(stop + 50, len(raw)))]
        lines = symbols("\n".join([self.export.text[:50_000], *below])).split("\n")
        for text in ("\n".join(line for line in lines if symbols(column.name) in line), "\n".join(lines)):
            if stated := {unit_asked(name) or UNCLEAR for name in _IRRADIANCE_UNIT.findall(text)}:
                return stated.pop() if len(stated) == 1 else UNCLEAR
        return standard_unit("irradiance")

    @cached_property
    def selection(self) -> Selection:
        return rows_asked(self.table, self.request)

    @cached_property
    def stamps(self) -> Stamps | None:
        """The times of the rows to read, or None if the table does not tell them."""
        stamps = read_stamps(self.table, self.export, self.request, self.selection.keep)
        if stamps is None:
            return None
        keep_one_series(self.table, self.selection, stamps.rows, stamps.seconds, self.request)
        kept = self.selection.keep[stamps.rows]
        return stamps.take(kept)

    @cached_property
    def measured(self) -> list[Column]:
        """The columns of numbers that are neither times nor a count of the rows."""
        columns = [c for c in self.table.columns if c.kind == NUMBER and c.role not in TIME_ROLES]
        return [c for c in columns if len(columns) == 1 or not self._counts_rows(c)] or columns[-1:]

    def _counts_rows(self, column: Column) -> bool:
        if column.unit is not None or len(self.table) < 3:
            return False
        first, second = (first_number(cell) for cell in (self.table.sampled(column) * 2)[:2])
        if first is None or second != first + 1:
            return False
        return bool((np.diff(self.table.numbers(column, forgiving=True)) == 1).all())

    def is_empty(self, column: Column) -> bool:
        if column.kind == BLANK and all(map(is_blank, self.table.cells(column))):
            return True
        sample = np.array([first_number(cell) for cell in self.table.sampled(column)], dtype=float)
        if np.isnan(column.known(sample)).mean() < 0.5:
            return False
        values = self.table.numbers(column, forgiving=True)
        return bool(np.isnan(column.known(values)).mean() > 0.95)

    def readings(self, columns: Sequence[Column], *, strict: bool = False) -> Readings:
        """With `strict`, as for a column typed on a sheet, a missing value is an error and never filled."""
        table, stamps = self.table, self.stamps
        table.fetch(columns)
        rows = self._filled_rows(columns, strict) if stamps is None else stamps.rows
        values = np.column_stack([table.numbers(column, rows) for column in columns])
        if strict:
            self._refuse_missing(values, rows, columns)
        else:
            for number, column in enumerate(columns):
                values[:, number] = column.known(values[:, number])
        if np.isnan(values).all():
            raise table.error(f'Every value of "{columns[0].name}" is missing. Choose another column.', 0, columns[0])
        cells = np.column_stack([rows, np.full(len(rows), columns[0].number)])
        if stamps is None:
            return Readings(values, cells)
        readings = Readings(values, cells, stamps.seconds, stamps.offset_seconds, stamps.marks, stamps.dated)
        groups = self.selection.groups[rows]
        return readings.added_by_time(groups) if np.ptp(groups) else readings

    def on_steps(
        self, readings: Readings, are_amounts: Sequence[bool], *, is_total: bool = False, is_ghi: bool = False
    ) -> Timed:
        """On even steps, stamped at their starts. A running total keeps the times at which it was read."""
        if readings.seconds is None:
            return self._row_by_row(readings)
        timing = Timing(self.request, self.facts, self.decisions, self.log, self._failing_at_stamp)
        timed = timing.on_steps(readings, are_amounts, is_total=is_total, is_ghi=is_ghi)
        if np.isnan(timed.values[:, 0]).all():
            raise self.table.error("Every value is missing, or lasts too short a time. Choose another column.", 0)
        return timed

    def _failing_at_stamp(self, readings: Readings) -> Fail:
        def fail(why: str, at: int) -> InputError:
            row, stamps = int(readings.cells[at, 0]), self.stamps
            way_on = stamps and rows_without(self.table, stamps.rows, stamps.seconds, row)
            offer = f' To leave out such rows, {self.request.hint("rows")}, as in "{way_on}".' if way_on else ""
            error = self.table.error(why + offer, row, stamps.column if stamps else None)
            return Question.of(error) if offer else error

        return fail

    def _row_by_row(self, readings: Readings) -> Timed:
        given, size = self.request.step_hours, len(readings.values)
        for column in self.table.columns if given is None else ():
            example = str(self.table.sampled(column)[0])
            if column.kind == TEXT and _LIKE_A_TIME.search(example):
                raise self.table.error(
                    f'"{example}" is not understood as a time. Write the times as 2024-01-31 13:00 or, to do without '
                    f"them, {self.request.hint('step_hours')}.",
                    0,
                    column,
                )
        if size == 12 and given is None:
            raise self.table.error(f"{TWELVE_VALUES} If they are hours, {self.request.hint('step_hours')}.")
        steps = Steps(year_start(COMMON_YEAR), step_seconds(given or 1), np.arange(size))
        known = given is not None
        if self.provider.name and size % 8760 == 0:
            steps.step, known = HOUR * 8760 // size, True
        if size * steps.step > 200 * YEAR or np.isnan(readings.values[:, 0]).all():
            raise self.table.error(f"{count(size, 'row')} at steps of {duration(steps.step)} make no series.")
        return Timed(readings.values, steps, readings.cells, dated=False, step_known=known)

    def fill(self, timed: Timed, number: int, name: str, *, keeps_weekdays: bool = False) -> np.ndarray:
        def fail(message: str, position: int) -> InputError:
            row, column = timed.cells[position]
            return self.table.raw.place.error(message + self._if_blanks_are_zero, self.table.start + row, column)

        values, step = timed.values[:, number], timed.steps.step
        if np.isnan(values).all():
            raise self.table.error(f'Every value of "{name}" is missing. Choose another column.', 0)
        values, filling = gaps.fill_gaps(values, step, name, timed.when, fail, keeps_weekdays=keeps_weekdays)
        if filling:
            self.fillings[name] = filling
        return values

    @property
    def _if_blanks_are_zero(self) -> str:
        made = self.decisions.blanks
        is_open = made is not None and made.evidence is Evidence.ASSUMED
        return f" If a blank means zero, {self.request.hint('blanks')}." if is_open else ""

    def in_standard_unit(self, values: np.ndarray, unit: Unit, timed: Timed) -> np.ndarray:
        standard = STANDARD_UNITS[unit.quantity]
        if unit.name != standard:
            note = f"Converted from {unit.name}{' in each interval' if unit.per_interval else ''} to {standard}."
            self.log.notes += [note] * (note not in self.log.notes)
        if unit.per_interval and not timed.step_known:
            timed.step_known = True
            self.log.warnings.append(self.request.hourly_warning)
        return (values + unit.shift) * unit.factor / (timed.steps.step / HOUR if unit.per_interval else 1)

    def describe(self, data: pd.Series | pd.DataFrame, timed: Timed, what: str, **more: Any) -> None:
        """Put on `data` what is known of it and what was done to it."""
        steps, place = timed.steps, self.table.raw.place
        extent = count(len(data), "value") + (f" at steps of {duration(steps.step)}" if timed.step_known else "")
        if timed.dated:
            clock = "" if steps.utc_offset_hours is None else f" {clock_name(steps.utc_offset_hours)}"
            extent += f", {span(steps.start, steps.start + len(data) * steps.step)}{clock}"
        kind = f" ({self.provider.name})" if self.provider.name else ""
        alike: dict[Filling, list[str]] = {}
        for name, filling in self.fillings.items():
            alike.setdefault(filling, []).append(name)
        filled = [filling.told(names) + self._if_blanks_are_zero for filling, names in alike.items()]
        notes, doubts = (self.decisions.remarks(self.request.hint, doubtful=each) for each in (False, True))
        stated = replace(self.facts, **more)
        is_named = isinstance(self.request.zone, ZoneInfo) and timed.dated
        replace(
            stated,
            utc_offset_hours=steps.utc_offset_hours if timed.dated else stated.utc_offset_hours,
            sun_offset_hours=stated.sun_offset_hours if timed.sun_offset_hours is None else timed.sun_offset_hours,
            summer_time=steps.summer_time or stated.summer_time,
            time_zone=str(self.request.zone) if is_named else stated.time_zone,
            provider=self.provider.name,
            dated=timed.dated,
            step_known=timed.step_known,
            decisions=self.decisions,
            fillings=self.fillings,
            notes=[f"Read {what} from {place}{kind}: {extent}.", *self.log.notes, *notes],
            warnings=[*doubts, *filled, *self.log.warnings],
            origin=Origin(place, self.table.start + timed.cells[:, 0], timed.cells[:, 1]),
        ).put_on(data)

    def _filled_rows(self, columns: Sequence[Column], strict: bool) -> np.ndarray:
        """Without stamps, an empty row is a missing value, unless every other row is empty."""
        blank = np.array([all(map(is_blank, row)) for row in zip(*map(self.table.cells, columns), strict=True)])
        rows = np.arange(np.flatnonzero(~blank).max(initial=0) + 1)
        rows = rows[self.selection.keep[rows]]
        spaced = not strict and len(rows) > 4 and blank[rows][1::2].all()
        return rows[::2] if spaced else rows

    def _refuse_missing(self, values: np.ndarray, rows: np.ndarray, columns: Sequence[Column]) -> None:
        problems = []
        for number, column in enumerate(columns):
            cells = self.table.cells(column)
            last = max((n for n, row in enumerate(rows.tolist()) if not is_blank(cells[row])), default=-1)
            for row in rows[: last + 1][np.isnan(values[: last + 1, number])][:5].tolist():
                problems += self.table.error(not_a_number(cells[row]), row, column).problems
        if problems:
            raise InputError.together(problems)
