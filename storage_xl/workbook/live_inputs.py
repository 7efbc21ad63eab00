"""The cells by which the Finance sheet reads Inputs. No others refer to another sheet, so a host can copy the rest."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from storage_xl.results_finance import InputKey, LiveInput, LivePrice
from storage_xl.workbook.live_formulas import ABS, IF, Expression, Listing, LiveCell, expression, span, total, written

MEND = "mend an input"
_CHANGED, _RUN_AGAIN = "changed", "run again"


class Linked(Expression):
    """A formula that refers to another sheet."""


class Typed(LiveCell):
    """Stands for an input that has no cell in the workbook."""


class InputRow(NamedTuple):
    label: str
    given: LiveCell
    used: LiveCell
    in_the_run: LiveCell
    unit: str
    room_for_unit: None
    state: LiveCell
    fault: LiveCell


class LiveInputs:
    """Each input as a row that reads it, checks it, and gives the number to use.

    `links` hold, by input, the formula that reads its cell. One that has none is typed on the sheet.
    """

    def __init__(self, inputs: Mapping[InputKey, LiveInput], links: Mapping[InputKey, str]) -> None:
        self.rows: dict[InputKey, InputRow] = {}
        for key, each in inputs.items():
            self.rows[key] = self._row(each, links.get(key))

    def __getitem__(self, live: LiveInput) -> LiveCell:
        return self.rows[live.key].used

    def price(self, price: LivePrice) -> Expression:
        parts = [self[each] if factor == 1 else self[each] * factor for each, factor in price.parts]
        amount = total([*parts, expression(price.constant)] if price.constant else parts)
        if price.times is not None:
            amount = amount * self[price.times]
        if price.while_blank is None:
            return amount
        watched, otherwise = price.while_blank
        is_given = written("ISNUMBER({cell})", watched.value is not None, cell=self.rows[watched.key].given)
        return IF(is_given, amount, self.price(otherwise))

    def _row(self, live: LiveInput, link: str | None) -> InputRow:
        value, format = "" if live.value is None else live.value, _format(live)
        given = Typed(value, format) if link is None else LiveCell(Linked(f'IF({link}="","",{link})', value), format)
        fault = LiveCell(written(_fault(live), "", cell=given))
        otherwise = expression(value) if live.blank is None else self.price(live.blank)
        is_sound = written('AND({fault}="",ISNUMBER({cell}))', live.value is not None, fault=fault, cell=given)
        used = LiveCell(IF(is_sound, given, otherwise), format)
        in_the_run = LiveCell(used.shown, format)
        state = IF(ABS(used - in_the_run) > 1e-12 * ABS(in_the_run), _RUN_AGAIN if live.moves_results else _CHANGED, "")
        unit = live.unit.removeprefix("fraction").strip()
        return InputRow(live.label, given, used, in_the_run, unit, None, LiveCell(state), fault)

    def listing(self, keys: Sequence[InputKey]) -> Listing:
        return Listing(["Input", "On Inputs", "Used here", "In the run", "Unit", ""], [self.rows[k] for k in keys])

    def faults(self, listings: Sequence[Sequence[InputKey]]) -> Expression:
        """Whether any input cannot be used. `listings` hold the keys that stand together."""
        ranges = [span([self.rows[key].fault for key in keys]) for keys in listings if keys]
        return total(Expression(f"SUMPRODUCT(LEN({cells.text}))", 0) for cells in ranges) > 0

    def moved(self, listings: Sequence[Sequence[InputKey]]) -> Expression:
        """Whether any has changed that the choice of plant depends on."""
        ranges = [span([self.rows[key].state for key in keys]) for keys in listings if keys]
        return total(Expression(f'COUNTIF({cells.text},"{_RUN_AGAIN}")', 0) for cells in ranges) > 0


def _format(live: LiveInput) -> str:
    if live.unit.startswith("fraction"):
        return "0.00%"
    return "#,##0" if live.whole or abs(live.value or 0) >= 1000 else "#,##0.00#"


def _fault(live: LiveInput) -> str:
    """Gives "" while the cell holds what the input allows, and otherwise what to do."""
    limits = ["ABS({cell})<1E+18"]
    if live.minimum is not None:
        limits.append(f"{{cell}}>={live.minimum:g}")
    if live.maximum is not None:
        limits.append(f"{{cell}}<={live.maximum:g}")
    if live.whole:
        limits.append("{cell}=INT({cell})")
    mend = f'"Enter {live.allowed}."'
    if_blank = mend if live.blank is None else '""'
    within = f'IF(AND({",".join(limits)}),"",{mend})'
    return f'IF(ISERROR({{cell}}),{mend},IF({{cell}}="",{if_blank},IF(ISTEXT({{cell}}),{mend},{within})))'
