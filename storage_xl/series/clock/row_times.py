"""The moment of each row of a table, from whichever columns tell it."""

import re
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from storage_xl.errors import InputError
from storage_xl.series.clock.date_order import to_seconds
from storage_xl.series.clock.days import COMMON_YEAR, DAY, HOUR, Convention, calendar_fields, day_number, year_start
from storage_xl.series.clock.stamp_text import (
    ABSENT,
    ZONE_HOURS,
    Parts,
    full_year,
    is_stamp,
    month_number,
    parse_stamps,
)
from storage_xl.series.clock.summer_time import could_be_a_change
from storage_xl.series.phrases import count, fold, words_of
from storage_xl.series.providers.export import Export
from storage_xl.series.request import Log, Request
from storage_xl.series.tables.numbers import first_number, is_blank, is_number
from storage_xl.series.tables.stated_facts import StatedFacts
from storage_xl.series.tables.table import NUMBER, Column, Table, heading_text, is_summary
from storage_xl.series.tables.units import without_unit

_END_WORDS = re.compile(
    r"\b(end|ends|ending|\w*ende|bis|to|until|fin|he|tot|hasta|fine|til|till|fim|koniec|konec|stop"
    r"|(end|eind|slut|loppu)\w*)\b|終了|结束"
)
_START_WORDS = re.compile(r"start|from|von|\bvan|begin|debut|inicio")
_BOOKKEEPING = re.compile(r"revis|creat|updat|modif|insert|download")
_DURATION = re.compile(
    r"dura[tc]|dauer|duree|duur|\b(time (in|of (?!day))|(run|running|operating|charg\w+|on|up) ?time)"
)
_PLAIN_CLOCK = re.compile(
    r"((local|read|reading|start|end) )?(time|hour|uhrzeit|zeit|heure|hora|ora|tijd|tid)( of (day|reading)| utc)?"
)
_WALL_CLOCKS = {
    r"cet ?/ ?cest|mez ?/ ?mesz": "Europe/Berlin",
    r"eet ?/ ?eest": "Europe/Helsinki",
    r"wet ?/ ?west|gmt ?/ ?bst": "Europe/Lisbon",
}
_UTC, _ZONE_WORD = r"(utc|gmt)( ?[-+][\d:]+)?", r"(time ?zone|zeitzone|tijdzone|tz)\b"
_ZONE_IN_TITLE = re.compile(
    rf"(?m)(^\W*{_ZONE_WORD}\W+|\b(times|time ?stamps|zeiten|zeitangaben)( are| sind)?( given)? in )(?P<zone>{_UTC})"
)
_MONTH_LABEL = re.compile(r"((?P<before>\d{4})[-/. ])?(?P<month>[a-z]{3,}|\d\d?)\.?([-/ ]?(?P<after>\d{4})|-\d\d)?")
_UNIX_FROM = 3e8  # seconds; a packed date has at most eight digits


@dataclass
class Stamps:
    """Wall-clock seconds from 1970 of the table's data `rows`. Without `dated`, only the time of day is real."""

    rows: np.ndarray
    seconds: np.ndarray
    offset_seconds: np.ndarray
    column: Column
    dated: bool
    marks: Convention | None

    def take(self, kept: np.ndarray) -> "Stamps":
        return replace(self, rows=self.rows[kept], seconds=self.seconds[kept], offset_seconds=self.offset_seconds[kept])


def read_stamps(table: Table, export: Export, request: Request, wanted: np.ndarray) -> Stamps | None:
    """The times of the `wanted` data rows; None if the table does not tell them."""
    by_role = {c.role: c for c in reversed(table.columns)}
    dates, timed, times = _time_columns(table)
    has_fields = {"month", "day"} <= by_role.keys() or "day_of_year" in by_role
    if not (dates or times or has_fields):
        return _months(table, by_role, wanted)
    if dates:
        column = (timed or dates)[0]
        parts = _parts(column, table.cells(column))
    elif has_fields:
        column, parts = by_role.get("day") or by_role["day_of_year"], _from_fields(table, by_role)
    else:
        column, parts = times[0], Parts.empty(len(table))
    dated = bool(dates or has_fields)
    clock, counts_ends = (column, False) if timed else _add_time_of_day(table, parts, column, times, by_role, export)
    known = parts.day != ABSENT if dated else parts.seconds != ABSENT
    if clock is not None and not timed:
        known &= parts.seconds != ABSENT
    rows = _rows_with_stamps(table, known, wanted, column)
    parts = parts.take(rows) if len(rows) < len(table) else parts

    def fail(why: str, at: int) -> InputError:
        return table.error(why, int(rows[at]), column)

    if dated:
        seconds = to_seconds(parts, request, export.provider.date_order, table.log, fail)
        if counts_ends and parts.seconds.max() == DAY + HOUR:
            seconds = _on_wall_clock(seconds - parts.seconds, parts.seconds)
    else:
        moves = np.diff(parts.seconds, prepend=parts.seconds[0])
        laps = np.cumsum((moves < -DAY / 2).astype(int) - (moves > DAY / 2))
        seconds = year_start(COMMON_YEAR) + parts.seconds + (laps - laps.min()) * DAY
    if (parts.seconds > DAY).any():
        raise fail("There is no such time. Correct it.", int((parts.seconds > DAY).argmax()))
    marks = "end" if counts_ends else export.stamps or _marks(clock, parts)
    if marks is None and request.stamps != "start" and (short := _short_of_ends(seconds)):
        seconds, marks = seconds + short, "end"
    if request.stamps:
        if marks not in (None, "instant", request.stamps):
            table.log.warnings.append(f"The times are read as {request.stamps}s, as asked, against what the file says.")
        marks = "end" if request.stamps == "end" else "start"
    _take_zone(clock or column, export.facts)
    export.facts.take("utc_offset_hours", _hours_ahead(_zone_beside(table, export)))
    stamps = Stamps(rows, seconds, parts.offset_seconds, column, dated, marks)
    _note_local_clock(table, stamps, export)
    ends = next((each for each in dates if each is not column and _is_end(each)), None)
    return _without_period_totals(table, stamps, ends, request) if ends and column in timed else stamps


def _without_period_totals(table: Table, stamps: Stamps, ends: Column, request: Request) -> Stamps:
    """Less the rows whose from and to span many others: the totals of a day, a bill or the year."""
    moves = np.diff(stamps.seconds)
    if len(moves) < 4 or np.ptp(moves) == 0:
        return stamps
    parts = _parts(ends, table.cells(ends)).take(stamps.rows)
    try:
        lengths = to_seconds(parts, request, None, Log(), lambda why, at: InputError(why)) - stamps.seconds
    except InputError:
        return stamps  # the ends are not needed for anything else
    is_long = lengths > 2 * np.median(lengths) + HOUR
    starts = np.sort(stamps.seconds[~is_long])
    within = np.searchsorted(starts, stamps.seconds + lengths) - np.searchsorted(starts, stamps.seconds)
    is_total = is_long & (within > 1)
    if is_total.any():
        table.log.notes.append(f"Left out {count(int(is_total.sum()), 'row')} of totals for longer periods.")
    return stamps.take(~is_total)


def _time_columns(table: Table) -> tuple[list[Column], list[Column], list[Column]]:
    """The columns of dates, those of them that also have the time, and the columns of times alone; best first."""
    sampled = [(c, _parts(c, table.sampled(c))) for c in table.columns if c.role in ("stamp", "when")]
    sampled.sort(key=lambda pair: _is_end(pair[0]))
    dates = [(c, parts) for c, parts in sampled if (parts.day != ABSENT).mean() > 0.5]
    times = [c for c, parts in sampled if (parts.day == ABSENT).mean() >= 0.5 > (parts.seconds == ABSENT).mean()]
    # Beside the time of each reading may stand that of its revision, or of the whole download.
    dates = [pair for pair in dates if not _BOOKKEEPING.search(fold(pair[0].name))] or dates
    dates.sort(key=lambda pair: len(set(map(str, table.sampled(pair[0])))) == 1)
    times.sort(key=lambda column: len(set(map(str, table.sampled(column)))) == 1)
    return [c for c, _ in dates], [c for c, parts in dates if len(set(parts.seconds.tolist())) > 1], times


def _add_time_of_day(
    table: Table, parts: Parts, column: Column, times: list[Column], by_role: dict, export: Export
) -> tuple[Column | None, bool]:
    """Set the seconds of `parts`. Gives the column that held them, and whether it counts the ends of intervals."""
    days = (parts.year * 10_000 + parts.month * 100 + parts.day)[parts.day != ABSENT]
    # Beside one row a day, a time is likelier to be how long something ran, or when it peaked.
    is_daily = len(days) > max(2, 0.9 * len(table)) and bool(np.diff(days).all())

    def could_be_clock(each: Column) -> bool:
        words = without_unit(each.name)
        if is_daily and each.headed:
            return each.kind != NUMBER and _PLAIN_CLOCK.fullmatch(words) is not None
        return not _DURATION.search(words)

    if times := [each for each in times if could_be_clock(each) or each is column]:
        of_day = _parts(times[0], table.cells(times[0]))
        parts.seconds, parts.offset_seconds, parts.ranges = of_day.seconds, of_day.offset_seconds, of_day.ranges
        if column.role in ("stamp", "when") and column is not times[0]:
            _fill_down(parts, table.cells(column))
        return times[0], False
    other = next((c for c in table.columns if c.role == "when" and c is not column and could_be_clock(c)), None)
    clock = by_role.get("hour") or by_role.get("period") or other
    if clock is None or _BOOKKEEPING.search(fold(clock.name)) or (is_daily and not could_be_clock(clock)):
        return None, False
    parts.seconds, counts_ends = _from_counter(table, clock, by_role.get("minute"), export)
    if clock.role == "hour" and "period" in by_role and "minute" not in by_role:
        parts.seconds += _within_hour(_whole(table, by_role["period"]), counts_ends) * (parts.seconds != ABSENT)
    return clock, counts_ends


def _within_hour(periods: np.ndarray, counts_ends: bool) -> np.ndarray:
    """The seconds to add to each hour for its periods, if they are numbered from 1 in every hour."""
    per_hour = int(periods.max())
    is_in_turn = per_hour in (2, 4, 6, 12) and (np.diff(periods) % per_hour == 1).mean() > 0.9
    return (periods - (per_hour if counts_ends else 1)) * (HOUR // per_hour) if is_in_turn else np.zeros_like(periods)


def _on_wall_clock(midnights: np.ndarray, of_day: np.ndarray) -> np.ndarray:
    """Periods numbered through days of 23 and 25 hours, as the times that a clock showed. Changes `of_day`."""
    lengths = pd.Series(of_day).groupby(midnights).transform("max").to_numpy()
    for midnight in np.unique(midnights[np.abs(lengths - DAY) == HOUR]):
        if could_be_a_change(midnight + 2 * HOUR):
            after_change = (midnights == midnight) & (of_day > 2 * HOUR)
            of_day[after_change] += DAY - lengths[after_change]
    return midnights + of_day


def _months(table: Table, by_role: dict, wanted: np.ndarray) -> Stamps | None:
    """Rows named by their month alone, as in Jan, 2023-01 or a column of months 1 to 12."""
    column = by_role.get("month") or table.columns[0]
    if not 12 <= len(table) <= 1200 or (column.kind == NUMBER and column.role != "month"):
        return None
    found = [_MONTH_LABEL.fullmatch(fold(heading_text(cell)).strip()) for cell in table.cells(column)]
    if found[-1] and found[-1]["month"].isalpha() and month_number(found[-1]["month"]) == ABSENT:
        found[-1] = None  # such as Year
    labels = [label for label in found if label]
    has_total = len(labels) == len(table) - 1 >= 12 and found[-1] is None
    if len(labels) < len(table) - has_total:
        return None
    month = np.array([first_number(label["month"]) or month_number(label["month"]) for label in labels], np.int64)
    if month.min() < 1 or month.max() > 12 or (np.diff(month) % 12 != 1).any():
        return None
    stated = labels[0]["before"] or labels[0]["after"]
    year = int(stated) if stated else int(_whole(table, by_role["year"])[0]) if "year" in by_role else 0
    dated = 1800 < year < 2200
    seconds = day_number(year if dated else COMMON_YEAR, month[0] + np.arange(len(month)), 1) * DAY
    rows = np.flatnonzero(wanted[: len(labels)])
    table.log.notes += ["Left out the row below the last month, as a total."] * has_total
    return Stamps(rows, seconds[rows], np.full(len(rows), np.nan), column, dated, "start")


def _marks(clock: Column | None, parts: Parts) -> Convention | None:
    if parts.ranges:
        return "start"
    if clock is None:
        return None
    if _START_WORDS.search(words_of(clock.name)):
        return "start"
    has_24_00 = (parts.seconds == DAY).any() and (parts.seconds > 0).all()
    return "end" if _is_end(clock) or has_24_00 else None


def _short_of_ends(seconds: np.ndarray) -> int:
    """Stamps such as 00:14, 00:29 or 00:59:59 close their interval. Gives the seconds that they fall short by."""
    step = abs(int(seconds[1] - seconds[0])) if len(seconds) > 1 else 0
    shorts = (1, 60) if 300 <= step <= HOUR else ()
    return next((short for short in shorts if not ((seconds + short) % step).any()), 0)


def _take_zone(column: Column, facts: StatedFacts) -> None:
    heading = fold(re.sub(r"(?<=[a-z])(?=UTC|Utc|GMT|Gmt|CET)", " ", column.name))
    if zone := next((zone for pattern, zone in _WALL_CLOCKS.items() if re.search(pattern, heading)), None):
        facts.wall_clock = facts.wall_clock or zone
    else:
        facts.take("utc_offset_hours", _hours_ahead(heading))


def _zone_beside(table: Table, export: Export) -> str:
    """The one zone, such as UTC or UTC+1, that a column of its own or a line above the table gives for the times."""
    columns = [column for column in table.columns if re.match(_ZONE_WORD, words_of(column.name))]
    cells = {fold(str(cell)).strip() for column in columns for cell in table.sampled(column)}
    if len(cells) == 1 and re.fullmatch(_UTC, cell := cells.pop()):
        return cell
    stated = _ZONE_IN_TITLE.search(export.text[:50_000])
    return stated["zone"] if stated else ""


def _hours_ahead(heading: str) -> float | None:
    if re.search(r"(?<![a-z])(utc|gmt)(?![a-z]|\s*[-+])", heading):
        return 0.0
    if stated := re.search(r"(?:utc|gmt)\s*([-+](?:1[0-4]|0?\d))(?::?([0-5]\d))?(?!\d)", heading):
        return float(stated[1]) + float(stated[1][0] + (stated[2] or "0")) / 60
    named = re.search(r"\b(cet|mez)\b|^([ecmp]st)$", heading)
    return float(ZONE_HOURS[named[1] or named[2]]) if named else None


def _is_end(column: Column) -> bool:
    return _END_WORDS.search(words_of(column.name)) is not None


def _parts(column: Column, cells: list) -> Parts:
    """A column's stamps. Under a heading such as Date, numbers are packed dates, serial days or Unix time."""
    if column.role == "stamp":
        return parse_stamps(cells)
    numbers = np.array([first_number(cell) for cell in cells], dtype=float)
    usual = float(np.nanmedian(numbers)) if np.isfinite(numbers).any() else 0.0
    digits = len(f"{usual:.0f}")
    if digits in (7, 8) or (digits in (10, 12, 14) and 1900 <= usual / 10 ** (digits - 4) < 2100):
        return parse_stamps([f"{number:08.0f}" for number in numbers])
    if _UNIX_FROM < usual < 1e19:
        # In seconds, or in thousandths, millionths or billionths of one.
        unix = numbers / 1000 ** int(np.log10(usual / _UNIX_FROM) // 3)
        parts = Parts.from_seconds(np.where((unix > 0) & (unix < 1e10), unix, np.nan))
        parts.offset_seconds[:] = 0
        return parts
    if 20_000 < usual < 80_000 and 15_000 < np.nanmin(numbers) <= np.nanmax(numbers) < 100_000:
        return Parts.from_seconds(np.round((numbers - 25_569) * DAY / 5) * 5)
    if 0 < usual < 1 and np.nanmax(numbers) <= 1:
        return parse_stamps(numbers.tolist())
    return Parts.empty(len(cells))


def _whole(table: Table, column: Column) -> np.ndarray:
    return np.nan_to_num(table.numbers(column, forgiving=True), nan=ABSENT).clip(ABSENT, 9999).astype(np.int64)


def _from_fields(table: Table, by_role: dict) -> Parts:
    parts = Parts.empty(len(table))
    if "year" in by_role:
        year = _whole(table, by_role["year"])
        parts.year = np.where((year >= 0) & (year < 100), full_year(year), year)
    if "month" in by_role and "day" in by_role:
        parts.month, parts.day = _whole(table, by_role["month"]), _whole(table, by_role["day"])
        return parts
    ordinal = _whole(table, by_role["day_of_year"])
    if "year" not in by_role and "hour" in by_role and re.fullmatch(r"(19|20)\d\d", by_role["hour"].name):
        parts.year[:] = int(by_role["hour"].name)  # in a heading of codes
    years = np.where(parts.year == ABSENT, COMMON_YEAR, parts.year)
    parts.year, parts.month, day = calendar_fields(day_number(years, 1, ordinal))
    parts.day = np.where(ordinal == ABSENT, ABSENT, day)
    return parts


def _from_counter(table: Table, column: Column, minute: Column | None, export: Export) -> tuple[np.ndarray, bool]:
    """Seconds of the day from hours or numbered periods, and whether they mark the interval's end."""
    counter = table.numbers(column, forgiving=True)
    for row in np.flatnonzero(np.isnan(counter))[:500]:  # the hour that autumn doubles may be written 3A and 3B
        if doubled := re.fullmatch(r"(?i)(0?[23]) ?[ab]", str(table.cells(column)[row])):
            counter[row] = int(doubled[1])
    counter = np.where(np.abs(counter) < 1e7, counter, np.nan)
    least, most = np.fmin.reduce(counter), np.fmax.reduce(counter)
    minutes = 0 if minute is None else table.numbers(minute, forgiving=True).clip(-1e4, 1e4)
    if minute is not None and export.provider.name == "EPW":
        seconds, mark_ends = (counter - 1) * HOUR + minutes * 60, True
    elif minute is not None:
        seconds, mark_ends = counter * HOUR + minutes * 60, export.stamps == "end"
    elif 300 <= most <= 2400 and np.nanmax(counter % 100) < 60:
        seconds, mark_ends = counter // 100 * HOUR + counter % 100 * 60, most == 2400
    else:
        per_day = 24 if most <= 25 else next((n for n in (48, 96, 288) if n - 1 <= most <= n * 25 / 24), None)
        seconds = counter * DAY / per_day if per_day else (counter - least) % 24 * HOUR
        counts_from_one = least == 1 and per_day is not None and (most >= per_day or counter[0] == 1)
        mark_ends = bool(counts_from_one or export.stamps == "end" or _is_end(column))
    return np.nan_to_num(np.rint(seconds), nan=ABSENT).astype(np.int64), bool(mark_ends)


def _fill_down(parts: Parts, date_cells: list) -> None:
    """A date written only on its day's first row holds for the rows below."""
    lacking = np.flatnonzero((parts.day == ABSENT) & (parts.seconds != ABSENT))
    if len(lacking) * 2 < len(date_cells) or not all(is_blank(date_cells[row]) for row in lacking):
        return
    above = np.maximum.accumulate(np.where(parts.day != ABSENT, np.arange(len(date_cells)), 0))
    for field in (parts.year, parts.month, parts.day, parts.unordered):
        field[lacking] = field[above[lacking]]


def _rows_with_stamps(table: Table, known: np.ndarray, wanted: np.ndarray, column: Column) -> np.ndarray:
    """Rows without a stamp may be empty, subtotals, remarks or the header again. Any other is an error."""
    header = None if table.header_row is None else table.raw.row(table.header_row)
    for position in np.flatnonzero(wanted & ~known & ~_are_subtotals(table, known)).tolist():
        row = table.raw.row(table.start + position)
        is_values = any(map(is_number, row)) or not all(isinstance(cell, str) and not is_stamp(cell) for cell in row)
        is_remark = table.raw.is_comment(table.start + position) or (len(row) == 1 < table.width and not is_values)
        if row and row != header and not is_summary(row) and not is_remark:
            cell = row[column.number] if column.number < len(row) else ""
            cause = "The row has no date and time" if is_blank(cell) else f'"{cell}" is not a whole date and time'
            raise table.error(f"{cause}. Write it like the others, or delete the row.", position, column)
    if not (known & wanted).any():
        raise table.error("No row has a date and time. Check that this is the right file.")
    return np.flatnonzero(known & wanted)


def _are_subtotals(table: Table, known: np.ndarray) -> np.ndarray:
    """The rows without a stamp whose first value is the sum of the rows since the top, or since an earlier such row."""
    found, unstamped = np.zeros(len(known), bool), np.flatnonzero(~known)
    column = next((c for c in table.columns if c.kind == NUMBER and c.unit), None)
    if column is not None and len(unstamped):
        values = table.numbers(column, forgiving=True)
        sums = np.cumsum(np.nan_to_num(values) * known)[unstamped]
        earlier = np.concatenate([[0.0], sums])
        for number, row in enumerate(unstamped[:5000].tolist()):
            found[row] = (
                row > 6
                and values[row] > 0
                and np.isclose(values[row], sums[number] - earlier[: number + 1], 0.002).any()
            )
    return found


def _note_local_clock(table: Table, stamps: Stamps, export: Export) -> None:
    """A second column of local times, beside UTC, tells the site's zone."""
    local = next((c for c in table.columns if c.role == "stamp" and "local" in fold(c.name)), None)
    if local is None or local is stamps.column or export.facts.utc_offset_hours != 0:
        return
    of_day = parse_stamps(table.cells(local)).seconds[stamps.rows]
    ahead = (of_day - stamps.seconds % DAY + 11 * HOUR) % DAY - 11 * HOUR
    export.facts.local_offset_hours = float(ahead[of_day != ABSENT].min(initial=14 * HOUR)) / HOUR
