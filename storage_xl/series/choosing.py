"""Which column to read, and in which unit. Where either is in doubt, the user is asked."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import zip_longest

import numpy as np

from storage_xl.errors import InputError
from storage_xl.series.data_file import DataFile
from storage_xl.series.decisions import Decision, Evidence
from storage_xl.series.phrases import fold, listing, words_of
from storage_xl.series.request import Question
from storage_xl.series.source import column_letters
from storage_xl.series.tables.energy_words import is_export, says
from storage_xl.series.tables.numbers import is_missing
from storage_xl.series.tables.stated_facts import UNIT_HEADING
from storage_xl.series.tables.table import TEXT, Column
from storage_xl.series.tables.unit_names import FOREIGN, STANDARD_UNITS, UNCLEAR, Unit
from storage_xl.series.tables.units import standard_unit, unit_asked, unit_in, unit_named, unit_quantities, units_of

Refusal = Callable[[Column], InputError | None]  # why a column would be refused, if it would

_MOST_PER_KW = 1.5
_MOST_OFFERED = 12
# Headings that name the whole of a load, among its parts.
_TOTAL_LOADS = (
    r"out\.electricity\.total\.energy.*",
    r"actual total load.*|(gesamt \(netzlast\)|netzlast|total \(grid load\)|grid load)( \[.*)?",
)
_NOT_MEASURED = re.compile(r"forecast|prognose|day-ahead|residual|unmet|\b(un)?served|\bmax(imum)?\b")


def best_of_role(file: DataFile, role: str) -> Column | None:
    """Of a role's columns that hold data, the best ranked; of wind speeds, that nearest the height wanted."""
    wanted_m = file.request.height_m

    def order(column: Column) -> tuple[int, float]:
        height_m = column.height_m or 10.0
        if role != "wind_speed":
            return column.rank, height_m
        return column.rank, -height_m if wanted_m is None else abs(np.log(abs(height_m) / wanted_m))

    columns = sorted((column for column in file.table.columns if column.role == role), key=order)
    return next((column for column in columns if not file.is_empty(column)), None)


def choose_column(file: DataFile, quantities: Sequence[str], refusal: Refusal) -> Column:
    """The one column that can be one of `quantities`."""
    if file.request.wants == "export" and (exports := export_columns(file)):
        if len(exports) > 1:
            raise which_column(file, exports, "Several columns could be meant", refusal)
        return exports[0]
    for main in (column for pattern in file.provider.main_columns for column in file.export.headed(pattern)):
        is_per_kw = file.facts.capacity_kw is not None or (main.unit and main.unit.quantity == "per_kw")
        if "power" in quantities or ("per_kw" in quantities and is_per_kw):
            return main
    asked = unit_asked(file.request.unit or "")
    wanted = {asked.quantity} if asked else unit_quantities(quantities)
    if "wind_speed" in wanted and "power" not in wanted and (wind := best_of_role(file, "wind_speed")):
        return wind
    if not file.measured:
        raise file.table.error("No column holds numbers. Check that this is the right file or sheet.")
    columns = [c for c in file.measured if c.unit in (None, UNCLEAR) or c.unit.quantity in wanted]
    columns = [c for c in columns if c.unit or c.role is None] or columns
    if len(file.measured) == 1 and (asked or not columns):
        return file.measured[0]
    electric = [c for c in columns if not says(c.name, "not electricity") or len(file.measured) == 1]
    likely = [c for c in electric if c.unit or not _is_label(file, c)] or electric
    if len(likely) > 1:
        likely = [c for c in likely if not file.is_empty(c) and not _NOT_MEASURED.search(fold(c.name))] or likely
    if len(likely) == 1:
        return likely[0]
    if "power" in wanted and (flow := _main_flow(likely, file.request.wants)):
        return flow
    cause = "Several columns could be meant" if likely else f"No column of electricity is in {units_of(quantities)}"
    raise which_column(file, likely or file.measured, cause, refusal)


def export_columns(file: DataFile) -> list[Column]:
    found = [
        c for c in file.measured if is_export(c.name) and (c.unit in (None, UNCLEAR) or c.unit.quantity == "power")
    ]
    return [column for column in found if says(column.name, "whole")][:1] or found


def _is_label(file: DataFile, column: Column) -> bool:
    """As a meter's or an account's number is, or a reading's quality."""
    is_constant = len(set(map(str, file.table.sampled(column)))) == 1
    return not says(column.name, "load", "import") and (is_constant or says(column.name, "identity", "remark"))


def _main_flow(columns: list[Column], wants: str | None) -> Column | None:
    """The one column headed as the whole load or, failing that, as the import; or as the output, if that is wanted."""
    for pattern in _TOTAL_LOADS:
        totals = [column for column in columns if re.fullmatch(pattern, fold(column.name))]
        if len(totals) == 1:
            return totals[0]
    if wants == "output":
        return None
    drawn = [column for column in columns if not says(column.name, "export", "output")]
    for kind in ("load", "import"):
        found = [column for column in drawn if says(column.name, kind)]
        if found:
            is_one_of_parts = says(found[0].name, "part") and sum(says(c.name, "part") for c in drawn) > 1
            is_whole = not is_one_of_parts and not says(found[0].name, "appliance")
            return found[0] if len(found) == 1 and is_whole else None
    is_beside_export = len(drawn) == 1 and all(says(c.name, "export") for c in columns if c is not drawn[0])
    is_plain = is_beside_export and re.match(r"active (energy|power)\b", words_of(drawn[0].name))
    return drawn[0] if is_plain else None


def which_column(file: DataFile, columns: list[Column], cause: str, refusal: Refusal) -> InputError:
    """The question, with the likeliest answers first, and none that would be refused."""
    kinds = ("output",) if file.request.wants == "output" else ("load", "import")
    ranked = sorted(
        columns,
        key=lambda c: (
            says(c.name, "other quantity"),
            not says(c.name, *kinds),
            not says(c.name, "whole"),
            c.unit is None,
        ),
    )
    refusals = [refusal(column) for column in ranked[:_MOST_OFFERED]]
    if all(refusals) and (first := refusals[0]):
        others = f" Nor can {listing([column.name for column in ranked[1:]])} be read." if ranked[1:] else ""
        return InputError.together([replace(first.problems[0], message=first.problems[0].message + others)])
    ranked = [column for column, refused in zip_longest(ranked, refusals) if not refused]
    parts = [c.name for c in ranked if says(c.name, "part") and not says(c.name, "export", "whole")]
    adding = f' To add some up, join them with +, as in "{parts[0]}+{parts[1]}".' if len(parts) > 1 else ""
    headings = [column.name for column in file.table.columns]
    names = listing([c.name if headings.count(c.name) == 1 else column_letters(c.number + 1) for c in ranked])
    return Question.of(file.table.error(f"{cause}: {names}. To pick one, {file.request.hint('column')}.{adding}"))


def choose_unit(file: DataFile, column: Column, quantities: Sequence[str], greatest: float) -> Unit:
    request, choices = file.request, units_of(quantities)
    wanted = unit_quantities(quantities)
    if "per_kw" in wanted and file.facts.capacity_kw:
        wanted.add("power")
    if request.unit:
        unit = unit_asked(request.unit)
        if unit is None or unit.quantity not in wanted:
            raise file.table.error(f'"{request.unit}" is not a unit that fits here. Give one of {choices}.')
        if column.unit not in (None, UNCLEAR, unit):
            file.log.warnings.append(f'"{column.name}" is read in {unit.name}, as asked, against its heading.')
        file.decisions.unit = Decision(unit.name, Evidence.SET)
        return unit
    stated = column.unit or unit_beside(file, column)
    if stated is UNCLEAR:
        message = (
            f'The unit of "{column.name}" is not wholly understood. It could be {choices}, or a multiple such as '
            f"0.1 kWh. To say which, {request.hint('unit')}."
        )
        raise _at_heading(file, column, message)
    if stated is not None:
        if stated.quantity in wanted:
            file.decisions.unit = Decision(stated.name, Evidence.STATED)
            return stated
        its_unit = "" if stated is FOREIGN else f" is in {stated.name} and"
        mend = "Divide it by the plant's size and head it kW/kW" if "per_kw" in wanted else "Pick another column"
        message = f'"{column.name}"{its_unit} is not in {choices}. {mend}.'
        raise file.table.raw.place.error(message, file.table.header_row, column.number)
    per_kw = "per_kw" in wanted and greatest <= _MOST_PER_KW and "power" not in wanted
    if column.headed and not per_kw:
        message = f'"{column.name}" states no unit. It could be in {choices}. To say which, {request.hint("unit")}.'
        raise _at_heading(file, column, message)
    quantity = "per_kw" if per_kw else quantities[0]
    remark = f"The numbers state no unit, and are taken as {STANDARD_UNITS[quantity]}."
    file.decisions.unit = Decision(STANDARD_UNITS[quantity], Evidence.ASSUMED, remark, is_doubtful=True)
    return standard_unit(quantity)


def unit_beside(file: DataFile, measured: Column) -> Unit | None:
    """The unit that another column gives on every row that is read, or else that is stated above the table."""
    rows = np.flatnonzero(file.selection.keep) if file.stamps is None else file.stamps.rows
    texts = [column for column in file.table.columns if column.kind == TEXT]
    texts.sort(key=lambda column: (not _is_unit_column(column), column.number != measured.number + 1))
    for column in texts:
        if not _is_unit_column(column) and not any(unit_in(str(cell)) for cell in file.table.sampled(column)):
            continue
        cells = file.table.cells(column)
        labels = sorted({str(cell).strip() for cell in {cells[row] for row in rows.tolist()} if not is_missing(cell)})
        units = {unit_named(label) or unit_in(label) for label in labels[:50]}
        if len(units) > 1 and _is_unit_column(column):
            message = f'"{column.name}" changes: {listing(labels)}. To keep one, {file.request.hint("rows")}.'
            raise Question.of(file.table.error(message))
        if len(units) == 1 and (_is_unit_column(column) or not units & {None, FOREIGN}):
            return units.pop() or UNCLEAR
    return file.facts.unit_of_values


def _is_unit_column(column: Column) -> bool:
    return re.fullmatch(rf"(\w+ )?({UNIT_HEADING})", words_of(column.name)) is not None


def _at_heading(file: DataFile, column: Column, message: str) -> InputError:
    return Question.of(file.table.raw.place.error(message, file.table.header_row, column.number))
