"""An input's declaration as the spreadsheet's own check on typing."""

import textwrap

from openpyxl.worksheet.datavalidation import DataValidation

from storage_xl.declare import Choice, Flag, Hour, Number, Text
from storage_xl.workbook.format import PRESET_WORD
from storage_xl.workbook.page import Check

_LONGEST_MESSAGE, _LONGEST_TITLE = 225, 32  # Excel refuses a file with a longer one
_PROMPT_WIDTH = 50
_JUST_ABOVE_ZERO = 1e-12


def data_validation(check: Check) -> DataValidation:
    """An hour or a word-or-number takes anything, and Run checks it."""
    rule = DataValidation(allow_blank=True, showErrorMessage=True, errorTitle="storage_xl")
    scalar, cell = check.scalar, check.area.partition(":")[0]
    rule.add(check.area)
    if check.prompts and scalar.explanation:
        rule.showInputMessage, rule.promptTitle = True, scalar.label[:_LONGEST_TITLE]
        text = textwrap.shorten(scalar.explanation, _LONGEST_MESSAGE, placeholder=" ...")
        rule.prompt = textwrap.fill(text, _PROMPT_WIDTH)  # Calc would show one long line
    allowed = scalar.allowed()
    if isinstance(scalar, Choice | Flag):
        words = [scalar.shown(option) for option in scalar.options] if isinstance(scalar, Choice) else ["yes", "no"]
        rule.type, rule.formula1 = "list", f'"{",".join(words)}"'
        allowed = f"one of: {', '.join(words)}"
        rule.showErrorMessage = not (isinstance(scalar, Choice) and scalar.is_open)
    elif isinstance(scalar, Text):
        rule.type, rule.operator, rule.formula1 = "textLength", "lessThanOrEqual", str(scalar.longest)
    elif isinstance(scalar, Number) and not isinstance(scalar, Hour):
        _limit_number(rule, scalar)
        if check.takes_preset:
            within = f"AND({cell}>={rule.formula1},{cell}<={rule.formula2 or '1E+18'})"
            rule.type, rule.operator, rule.formula2 = "custom", None, None
            rule.formula1 = f'IF(ISNUMBER({cell}),{within},{cell}="{PRESET_WORD}")'
            allowed += f", or the word {PRESET_WORD}"
    rule.error = f"Enter {allowed}."[:_LONGEST_MESSAGE]
    return rule


def _limit_number(rule: DataValidation, number: Number) -> None:
    low = number.minimum
    if number.positive and not low:
        low = 1 if number.whole else _JUST_ABOVE_ZERO
    rule.type = "whole" if number.whole else "decimal"
    rule.formula1 = f"{-1e18 if low is None else low:.15G}"
    rule.operator = "greaterThanOrEqual" if number.maximum is None else "between"
    rule.formula2 = None if number.maximum is None else f"{number.maximum:.15G}"
