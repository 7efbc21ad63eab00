"""The look of every sheet. Colours are RRGGBB."""

import textwrap
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

from storage_xl.display.colours import (
    FAILED,
    FAILED_FILL,
    GREY,
    INK,
    NAVY,
    RULE,
    WARNED,
    WARNED_FILL,
)

FONT = "Calibri"
_PALE = "EEF2F6"
INPUT_TAB, RESULT_TAB, DETAIL_TAB = "F2C14E", "2E7D5B", "9AA5B1"


@dataclass(frozen=True)
class Style:
    size: float = 10
    bold: bool = False
    colour: str = INK
    fill: str | None = None
    align: Literal["left", "right", "center"] | None = None
    wrap: bool = False
    indent: int = 0
    rule: str | None = None  # a line under the cell
    boxed: bool = False  # the line runs all round
    underlined: bool = False


STYLES = {
    "title": Style(size=18, bold=True, colour=NAVY),
    "note": Style(colour=GREY),
    "text": Style(),
    "project": Style(size=11, bold=True, colour=NAVY, wrap=True),
    "entry": Style(align="right", wrap=True, rule=RULE),
    "centred": Style(align="center", wrap=True, rule="FFFFFF", boxed=True),
    "swatch": Style(rule=RULE, boxed=True),
    "caption": Style(align="center", wrap=True),
    "heading": Style(size=12, bold=True, colour=NAVY, rule=NAVY),
    "paragraph": Style(wrap=True),
    "headline": Style(size=12, bold=True, colour="FFFFFF", fill=NAVY, indent=1, wrap=True),
    "headline_doubtful": Style(size=12, bold=True, colour=WARNED, fill=WARNED_FILL, indent=1, wrap=True),
    "warning": Style(colour=WARNED, fill=WARNED_FILL, indent=1, wrap=True),
    "column_name": Style(size=9, colour=GREY, fill=_PALE, align="right", rule=RULE, indent=2),  # beside its button
    "total": Style(size=12, bold=True, colour=NAVY, align="right"),
    "subfold": Style(colour=GREY, fill=_PALE, align="left", rule=RULE, indent=2),
    "tile_label": Style(bold=True, colour=NAVY, fill=_PALE, align="left", indent=1),
    "tile_figure": Style(size=18, bold=True, colour=NAVY, fill=_PALE, align="left", indent=1),
    "tile_remark": Style(colour=GREY, fill=_PALE, align="left", indent=1),
    "header": Style(bold=True, colour="FFFFFF", fill=NAVY, align="right", wrap=True, rule="FFFFFF", boxed=True),
    "header_left": Style(
        bold=True, colour="FFFFFF", fill=NAVY, align="left", wrap=True, indent=1, rule="FFFFFF", boxed=True
    ),
    "label": Style(align="left", wrap=True, rule=RULE, indent=1),
    "words": Style(align="left", rule=RULE, indent=1),
    "figure": Style(bold=True, align="right", rule=RULE),
    "number": Style(align="right", rule=RULE),
    "aside": Style(colour=GREY, align="left", rule=RULE, indent=1),
    "help": Style(size=9, colour=GREY, align="left", wrap=True, rule=RULE, indent=1),
    "input": Style(colour="0000C0", fill="FFF9DB", align="right", wrap=True, rule="D8C77A", boxed=True),
    "data": Style(colour="0000C0"),
    "plain": Style(align="right"),
    "link": Style(colour="0563C1", align="left", wrap=True, rule=RULE, indent=1, underlined=True),
    "fold": Style(bold=True, colour=NAVY, fill=_PALE, align="left", rule=RULE, indent=1),
    "fold_hint": Style(size=9, colour=GREY, fill=_PALE, align="left", rule=RULE, indent=1),
    "data_heading": Style(bold=True, colour="0000C0", align="right"),
    "fault": Style(bold=True, colour="B3261E"),
}
STYLES |= {
    f"{name}_failed": replace(STYLES[name], colour=FAILED, fill=FAILED_FILL)
    for name in ("headline", "warning", "paragraph", "header", "label", "entry")
}


def wrapped(text: str, width: float, style: str) -> list[str]:
    """The lines that `text` takes in `width` column characters."""
    look = STYLES[style]
    # A column's width counts digits at 11 points; running text is narrower.
    characters = (width - 1.5 * look.indent) * 11 / look.size * (1.04 if look.bold else 1.1)
    wide = sum(unicodedata.east_asian_width(character) in "WF" for character in text) if not text.isascii() else 0
    characters /= 1 + 1.2 * wide / max(len(text), 1)
    return textwrap.wrap(text, max(int(characters), 4), break_on_hyphens=False) or [""]


def row_points(cells: Sequence[Any], widths: Sequence[float], styles: Sequence[str]) -> float:
    """The height that a row of wrapped cells needs."""
    texts = [cell if isinstance(cell, str) else "" for cell in cells]
    return 13.0 * max(len(wrapped(*spec)) for spec in zip(texts, widths, styles, strict=True)) + 5
