"""Prices of electricity: which column holds them, and what they are per kWh. No currency is converted."""

import re
from collections.abc import Sequence

from storage_xl.series.choosing import Refusal, which_column
from storage_xl.series.data_file import DataFile
from storage_xl.series.decisions import Decision, Evidence
from storage_xl.series.phrases import fold, words_of
from storage_xl.series.request import Question
from storage_xl.series.tables.energy_words import says
from storage_xl.series.tables.naming import matching_columns
from storage_xl.series.tables.table import TEXT, Column
from storage_xl.series.tables.unit_names import FOREIGN, UNCLEAR, Unit

_CENTS = r"c|ct|cts|(?:euro ?|€ ?)?cents?|€ ?ct?|eurct|¢|p|pence|gbx|[oø]re|snt|rp|rappen|gr"
_MONEY = (
    r"[$€£¥₹]|euros?|dollars?|pounds?|kr|zł|kc|ft|lei|rs|currency|price|eur|usd|gbp|chf|[dns][koe]k|pln|czk|huf|ron|bgn"
    r"|aud|nzd|cad|jpy|inr|zar|brl|mxn|try|uah|rsd"
)
_UNIT = re.compile(rf"(?<![a-z])(?:({_CENTS})|{_MONEY})\.?[ _]?(?:/|per|_)[ _]?([km])wh(?![a-z])")
_PER = re.compile(r"(?:/|\bper[ _])([km])wh(?![a-z])")
# Of several prices, these are not the one that is paid for a kWh on the day.
_OTHER_PRICE = re.compile(r"intraday|export|outgoing|\bsell|\bexcl? vat|forecast|imbalance")
_OWN_HEADING = "spot_price"


def _unit_in(text: str) -> Unit | None:
    found = _UNIT.search(fold(text))
    if found is None:
        return None
    factor = (0.01 if found[1] else 1.0) * (0.001 if found[2] == "m" else 1.0)
    return Unit(f"{'cents ' * bool(found[1])}per {'MWh' if found[2] == 'm' else 'kWh'}", "price", factor)


def _unit_asked(text: str) -> Unit | None:
    """Whatever the currency, as in NGN/kWh, or with none, as in "per MWh" or "cents"."""
    plain = fold(text).strip()
    per = _PER.search(plain)
    return _unit_in(plain) or _unit_in(
        f"eur/{per[1]}wh" if per else f"{plain}/kwh" if re.fullmatch(_CENTS, plain) else ""
    )


def _stated_unit(file: DataFile, column: Column) -> Unit | None:
    """In the heading, under it, in the cells, in a column of its own, or in the title."""
    if fold(column.name) == _OWN_HEADING:
        return _unit_in("eur/kwh")
    per = _PER.search(fold(column.name))
    in_cells = f"{column.unit_text}/{per[1]}wh" if per and column.has_units_in_cells else ""
    for text in (column.name, column.unit_text, words_of(column.name), in_cells):
        if unit := _unit_in(text):
            return unit
    if says(column.name, "price") and (per := re.search(r"[(\[]([A-Z]{3} ?/ ?[kM]Wh)", column.name)):
        return _unit_asked(per[1])
    if column.unit not in (None, UNCLEAR, FOREIGN):
        return None
    texts = [str(file.table.sampled(each)[0]) for each in file.table.columns if each.kind == TEXT]
    units = {_unit_in(text) for text in (*texts, *file.export.text.split("\n"))} - {None}
    return units.pop() if len(units) == 1 else None


def is_price(file: DataFile, column: Column) -> bool:
    if _unit_in(column.name) or _unit_in(column.unit_text):
        return True
    if column.unit not in (None, UNCLEAR, FOREIGN) and not says(column.name, "price"):
        return False
    is_titled = not says(column.name, "load", "import", "identity", "remark") and _is_titled(file)
    return says(column.name, "price") or is_titled


def _is_titled(file: DataFile) -> bool:
    """Whether a title such as "Elspot Prices in EUR/MWh" stands over the table."""
    title = file.export.text.partition("\n")[0]
    return bool(says(title, "price") and _unit_in(title))


def is_for_prices(file: DataFile) -> bool:
    """Whether prices are what the user asks of a file, or all that it holds."""
    request = file.request
    if request.unit:
        return _unit_asked(request.unit) is not None
    if request.column:
        return any(is_price(file, column) for column in matching_columns(file.table.columns, request.column)[:1])
    others = [c for c in file.measured if not is_price(file, c) and not says(c.name, "identity", "remark")]
    is_exchange = file.provider.holds == "price"
    return is_exchange or (len(others) < len(file.measured) and all(c.unit is FOREIGN for c in others))


def price_column(file: DataFile, quantities: Sequence[str], refusal: Refusal) -> Column:
    columns = [column for column in file.measured if is_price(file, column)]
    columns = columns or [column for column in file.measured if column.unit in (None, UNCLEAR, FOREIGN)]
    if not columns:
        raise file.table.error("No column holds prices. Check that this is the right file or sheet.")
    columns = [column for column in columns if not file.is_empty(column)] or columns
    columns = [column for column in columns if not _OTHER_PRICE.search(words_of(column.name))] or columns
    if len(columns) == 1:
        return columns[0]
    for pattern in file.provider.main_columns:
        if usual := [column for column in file.export.headed(pattern) if column in columns]:
            remark = f'The file has {len(columns)} prices, of which "{usual[0].name}" is read.'
            file.decisions.column = Decision(usual[0].name, Evidence.ASSUMED, remark, is_doubtful=True)
            return usual[0]
    raise which_column(file, columns, "Several prices could be meant", refusal)


def price_unit(file: DataFile, column: Column) -> Unit:
    request, examples = file.request, "EUR/MWh, EUR/kWh or ct/kWh"
    unit = _unit_asked(request.unit) if request.unit else _stated_unit(file, column)
    if unit is None and request.unit:
        raise file.table.error(f'"{request.unit}" is not a unit of price. Give one such as {examples}.')
    if unit is None and (column.headed or not file.on_sheet):
        message = f'"{column.name}" states no unit of price, such as {examples}. To say which, {request.hint("unit")}.'
        raise Question.of(file.table.raw.place.error(message, file.table.header_row, column.number))
    if unit is None:
        remark = "The prices state no unit, and are taken as per kWh."
        file.decisions.unit = Decision("per kWh", Evidence.ASSUMED, remark, is_doubtful=True)
        return Unit("per kWh", "price")
    file.decisions.unit = Decision(unit.name, Evidence.SET if request.unit else Evidence.STATED)
    return unit
