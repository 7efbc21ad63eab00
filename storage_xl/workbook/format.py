"""What identifies a workbook and its parts. Saved workbooks depend on every name here.

Format 2 leaves a formula in each input that follows a preset, so that any value typed there counts. Format 1 held
the input's default there, so in it that value counts as not typed.
Format 3 has one row of headings over a table, holds times as numbers, and fills in a table's months.
"""

import re

FORMAT_VERSION = 3

START_SHEET, INPUTS_SHEET, FINANCE_SHEET, FIGURES_SHEET = "Start", "Inputs", "Finance", "Figures"
RESULT_MARKER, RESULT_PREFIX = "storage_xl_result_", "result_"
VALUE_HEADER, NAME_HEADER = "Value", "Name"
STUDY_NAME, VERSION_NAME = "storage_xl_study", "storage_xl_format"
PRESET_WORD = "preset"  # typed in a cell, it gives the input back to the preset


def sheet_marker(sheet: str) -> str:
    """The defined name that follows a data or table sheet when the user renames it."""
    return f"storage_xl_sheet_{sheet}"


def result_marker(sheet: str) -> str:
    """The defined name that marks a sheet as storage_xl's to rewrite."""
    return RESULT_MARKER + re.sub(r"\W", "_", sheet, flags=re.ASCII)


def result_name(key: str) -> str:
    """The defined name of a figure of the summary."""
    return RESULT_PREFIX + re.sub(r"\W", "_", key, flags=re.ASCII)


def preset_name(name: str) -> str:
    """The defined name that gives the chosen preset's figure for the input `name`."""
    return f"preset_{name}"
