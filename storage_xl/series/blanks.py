"""What a blank means, a gap or a zero; and values that the file itself marks as not measured."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from storage_xl.series.clock import gaps
from storage_xl.series.clock.days import DAY, HOUR
from storage_xl.series.clock.readings import Readings, Timed
from storage_xl.series.data_file import DataFile
from storage_xl.series.decisions import Decision, Evidence
from storage_xl.series.phrases import count, words_of
from storage_xl.series.request import Question
from storage_xl.series.tables.energy_words import says
from storage_xl.series.tables.table import BLANK, NUMBER, Column, heading_text

_MATTERS = 0.03  # of the rows: with fewer blanks, either meaning gives much the same total
_FLOW = re.compile(r"\b(to|from|ins?|vom|von|zum|naar|vers|charg\w+|discharg\w+)\b")
_STATUS = re.compile(r"status|state|quality|qualit|kwaliteit|kvalitet|laatu|calidad|estado|statut|stato\b|flag|validi")
_VALIDITY = re.compile(r"(is )?(valid|gultig|geldig|measured)")
_WRONG = re.compile(r"\b(in ?vali\w+|not? valid\w*|bad|ungultig|ongeldig|ugyldig|ogiltig|gestort|implausible)\b")
_ABSENT = re.compile(
    r"\b(missing|unavailable|pending|not (yet )?(available|measured|read|received)|no (data|read\w*|value)|fehl(t|end)"
    r"\w*|nicht vorhanden|keine? (wert|daten)|ontbre\w+|manquant\w*|mancante|mangler|saknas|puuttu\w+|sin datos"
    r"|brak danych|chybi\w*|sem dados)\b"
)


def without_invalid(file: DataFile, columns: Sequence[Column], readings: Readings) -> None:
    """Make gaps of the values whose status says that they were not measured."""
    for values, column in zip(readings.values.T, columns, strict=True):
        others = [c for c in file.table.columns if c.number != column.number and c.unit is None and c.role is None]
        headed = [c for c in others if _STATUS.search(words_of(c.name)) or _VALIDITY.fullmatch(words_of(c.name))]
        # Of several, each belongs to the column before it.
        for status in headed if len(headed) == 1 else [c for c in headed if c.number == column.number + 1]:
            _apply_status(file, status, column, values, readings.cells[:, 0])
        for remarks in [c for c in others if c.kind != NUMBER][:5] if not headed and (values == 0).any() else ():
            for label, marked in _labelled(file, remarks, readings.cells[:, 0]):
                if _WRONG.search(words_of(label)) or _ABSENT.search(words_of(label)):
                    _make_gaps(file, values, marked & (values == 0), f'"{remarks.name}" is "{label}"')


def _labelled(file: DataFile, column: Column, rows: np.ndarray) -> list[tuple[str, np.ndarray]]:
    """Each label of a column that has few, and which of these rows have it."""
    codes, cells = pd.factorize(np.array(file.table.cells(column), dtype=object)[rows], use_na_sentinel=False)
    return [(heading_text(cell).strip(), codes == code) for code, cell in enumerate(cells if len(cells) < 50 else ())]


def _make_gaps(file: DataFile, values: np.ndarray, lost: np.ndarray, why: str) -> None:
    values[lost] = np.nan
    file.log.warnings += [f"Took {count(int(lost.sum()), 'value')} whose {why} as missing."] * bool(lost.any())


def _apply_status(file: DataFile, status: Column, column: Column, values: np.ndarray, rows: np.ndarray) -> None:
    labels, is_truth = _labelled(file, status, rows), _VALIDITY.fullmatch(words_of(status.name))
    for label, marked in labels:
        words, why = words_of(label), f'"{status.name}" is "{label}"'
        if _WRONG.search(words) or (is_truth and words in ("false", "0", "no", "n")):
            _make_gaps(file, values, marked & ~np.isnan(values), why)
        elif _ABSENT.search(words):
            _make_gaps(file, values, marked & (values == 0), why)  # the others are the utility's estimates
        elif marked.sum() >= 3 and marked.mean() < 0.25 and (marked == (values == 0)).all():
            kept = "+".join(other for other, _ in labels if other != label)
            message = (
                f'"{column.name}" is 0 in just those {marked.sum():,} rows whose {why}. If they were not measured, '
                f'{file.request.hint("rows")}, as "{status.name}={kept}"'
            )
            is_last_stretch = len(gaps.runs(marked)[0]) == 1 and (marked[0] or marked[-1])
            if is_last_stretch and marked.mean() > _MATTERS and kept and label and not file.request.row_values:
                raise Question.of(file.table.error(f'{message}; or else as "{status.name}={kept}+{label}".'))
            file.log.warnings += [f"{message}."] * (not file.request.row_values)


def settle_blank_cells(file: DataFile, columns: Sequence[Column], readings: Readings, *, is_flow: bool) -> None:
    """Put zeros where a blank cell means zero. A mark such as -999 or "n/a" is a gap in any case."""
    asked = file.request.blanks
    file.decisions.blanks = Decision(asked, Evidence.SET) if asked else None
    if asked == "gap" or not np.isnan(readings.values).any():
        return
    blank = np.column_stack([_is_blank(file, readings, number, column) for number, column in enumerate(columns)])
    if asked == "zero":
        readings.values[blank] = 0.0
        told = f"Took {count(int(blank.sum()), 'blank')} as zero." * bool(blank.any())
        file.decisions.blanks = Decision(asked, Evidence.SET, told)
    elif blank.all(axis=1).any():
        file.decisions.blanks = Decision("gap", Evidence.ASSUMED)
        if is_flow and file.stamps is not None:
            _judge_flow(file, columns, readings, np.asarray(blank.all(axis=1)))
    elif blank.any():  # of columns that are added up, such as tariffs
        file.decisions.blanks = Decision("zero", Evidence.SHOWN, "A blank beside a value is added as zero.")


def _is_blank(file: DataFile, readings: Readings, number: int, column: Column) -> np.ndarray:
    blank = np.isnan(readings.values[:, number])
    by_number = {each.number: each for each in file.table.columns if not each.parts}
    for position in np.flatnonzero(blank).tolist():
        row, own = readings.cells[position]  # a table of days has its values in many columns
        cell = file.table.cells(column if number else by_number[own])[row]
        blank[position] = cell is None or str(cell).strip() in ("", "-")
    return blank


def _judge_flow(file: DataFile, columns: Sequence[Column], readings: Readings, blank: np.ndarray) -> None:
    """A table of flows writes no zeros. A row in which another flow has a value was logged, so its blanks are zeros."""
    unit, numbers = columns[0].unit, {column.number for column in columns}
    alike = (c for c in file.table.columns if c.kind in (NUMBER, BLANK) and c.headed and c.unit in (unit, None))
    others = [c for c in alike if c.number not in numbers and c.role is None][:20]
    if not others or np.ptp(readings.cells[:, 1]):
        return
    beside = np.column_stack([file.table.numbers(other, readings.cells[:, 0], forgiving=True) for other in others])
    logged = blank & ~np.isnan(beside).all(axis=1)
    if not logged.any():
        return
    name, seconds = columns[0].name, np.asarray(readings.seconds)
    stands_in = ~np.isnan(beside[blank]).all(axis=0)
    is_sparse = (stands_in & (np.isnan(beside[~blank]).mean(axis=0) > 0.1)).any()
    has_zeros = (readings.values == 0).any()
    # Headings such as "Grid to battery" are enough: there a zero is only a small flow, rounded.
    are_routes = _FLOW.search(words_of(name)) and any(_FLOW.search(words_of(other.name)) for other in others)
    is_one_way = says(name, "import", "export", "output") or _keeps_hours(logged, seconds)
    if is_sparse and (are_routes or (is_one_way and not has_zeros and not (beside == 0).any())):
        readings.values[logged] = 0.0
        remark = f'In {count(int(logged.sum()), "row")}, "{name}" is blank beside other flows, and is taken as zero.'
        file.decisions.blanks = Decision("zero", Evidence.SHOWN, remark)


def _keeps_hours(missing: np.ndarray, seconds: np.ndarray) -> bool:
    """Whether values are often missing, and at much the same hours of each day."""
    hours = np.bincount(seconds[missing] % DAY // HOUR, minlength=24)
    is_often = missing.mean() > _MATTERS and len(gaps.runs(missing)[0]) >= 3
    return bool(is_often and np.sort(hours)[:6].sum() == 0 and hours.max() >= 3)


def _ask_if_zeros_are_left_out(file: DataFile, timed: Timed, name: str) -> None:
    """As a meter beside PV may leave out the sunny steps, in which nothing was bought."""
    values, step = timed.values[:, 0], timed.steps.step
    missing, seconds = np.isnan(values), timed.steps.start + np.arange(len(values)) * step
    hours = set((seconds[missing] % DAY // HOUR).tolist())
    is_at_night = hours >= {23, 0, 1, 2}  # a load that is not logged then is hardly nil
    if step <= HOUR and not is_at_night and _keeps_hours(missing, seconds) and not (values == 0).any():
        if file.on_sheet:  # a saved workbook must still run, so it gets the gaps' warning and its hint
            file.decisions.blanks = Decision("gap", Evidence.ASSUMED)
            return
        message = (
            f'"{name}" is blank in {missing.mean():.0%} of the steps, at much the same hours, and is never 0. A blank '
            f"could mean zero or a gap. To say which, {file.request.hint('blanks')}."
        )
        row, column = timed.cells[missing.argmax()]
        raise Question.of(file.table.raw.place.error(message, file.table.start + row, column))


def settle_absent_rows(file: DataFile, timed: Timed, name: str, quantity: str) -> None:
    """Zeros for the steps of a logger that writes nothing when there is nothing to write."""
    made = file.decisions.blanks
    if made and made.value == "zero" and not made.remark:  # asked for, yet no cell was blank
        absent = timed.steps.rows < 0
        timed.values[absent] = 0.0
        remark = f"Took {count(int(absent.sum()), 'step')} with no value as zero." * bool(absent.any())
        file.decisions.blanks = Decision("zero", Evidence.SET, remark)
    could_sleep = quantity in ("power", "per_kw", "irradiance") and file.request.wants != "load"
    if file.request.blanks != "gap" and could_sleep and not says(name, "load") and wake(file, timed, [0]):
        remark = f'"{name}" has no values at night, as when an inverter sleeps. They are taken as zero.'
        is_sure = quantity != "power" or says(name, "output", "export")
        file.decisions.blanks = Decision("zero", Evidence.SHOWN, remark, not is_sure)
    elif quantity == "power" and not file.request.blanks and file.stamps is not None:
        _ask_if_zeros_are_left_out(file, timed, name)


def wake(file: DataFile, timed: Timed, numbers: Sequence[int]) -> bool:
    """Put zeros in these columns for the nights, if the first was not logged then. True if so."""
    steps, size = timed.steps, len(timed.values)
    is_local = steps.utc_offset_hours != 0 or (file.facts.longitude is not None and abs(file.facts.longitude) < 15)
    nights = gaps.night_gaps(timed.values[:, numbers[0]], steps.start, steps.step, is_local=is_local)
    if not timed.step_known or not nights.any():
        return False
    # Where nights have no rows, the first and the last are missing too.
    lacks_rows = file.stamps is None or len(file.stamps.rows) < 0.9 * size
    before = steps.start % DAY // steps.step * lacks_rows
    timed.extend(before, -(before + size) % (DAY // steps.step) * lacks_rows)
    for number in numbers:
        values = timed.values[:, number]
        values[gaps.night_gaps(values, steps.start, steps.step, is_local=is_local)] = 0.0
    # The first and last days are made whole only where night alone was missing from them.
    missing = np.isnan(timed.values[:, 0])
    first = before if missing[:before].any() else 0
    timed.keep(slice(first, before + size if missing[before + size :].any() else None))
    return True
