"""How the Finance sheet's formulas reach the cells of the inputs."""

import re
from collections.abc import Collection, Iterable, Mapping

from openpyxl.utils import absolute_coordinate, quote_sheetname

from storage_xl.declare import Place
from storage_xl.results_finance import InputKey
from storage_xl.workbook.format import PRESET_WORD, preset_name
from storage_xl.workbook.page import Formula, Page


def links_to(places: Mapping[InputKey, Place], defined_names: Collection[str]) -> dict[InputKey, str]:
    """The formula that reads each input: by its name, or in a table by its address."""
    links: dict[InputKey, str] = {}
    for key, (sheet, cell) in places.items():
        if cell is None:
            continue
        if not isinstance(key, str):
            links[key] = f"{quote_sheetname(sheet)}!{absolute_coordinate(cell)}"
        elif preset_name(key) in defined_names:
            links[key] = f'IF({key}="{PRESET_WORD}",{preset_name(key)},{key})'
        else:
            links[key] = key
    return links


def linked_names(pages: Iterable[Page]) -> set[str]:
    """Every word of the formulas that refer to other sheets."""
    rows = (block.rows[0] for page in pages for block in page.blocks if len(block.rows) == 1)
    texts = (cell.text for row in rows for cell in row if isinstance(cell, Formula) and cell.linked)
    return set(re.findall(r"\w+", " ".join(texts)))
