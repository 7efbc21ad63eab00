"""The user's formulas, pointed at where storage_xl's cells stand in the new workbook."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

from openpyxl.utils import quote_sheetname
from openpyxl.utils.cell import coordinate_to_tuple

from storage_xl.declare import Place

_END = r"(\$?)([A-Z]{1,3})(\$?)(\d+)"
_AREA = r"\$?[A-Z]{1,3}\$?\d+(?::\$?[A-Z]{1,3}\$?\d+)?|\$?[A-Z]{1,3}:\$?[A-Z]{1,3}|\$?\d+:\$?\d+"
_TOKEN = re.compile(rf""""(?:[^"]|"")*"|(?:'((?:[^']|'')+)'|([\w.]+))!({_AREA})?|([^\W\d][\w.]*)""")
_TO_ANOTHER_FILE = re.compile(r"""^(?:[^"]|"[^"]*")*?(?<![\w\]\[])\[\d+\]""")


def points_at_another_file(formula: str) -> bool:
    return bool(_TO_ANOTHER_FILE.match(formula))


@dataclass
class References:
    """All by the old workbook's titles.

    Attributes:
        titles: Each sheet's new title, or None if it is gone.
        own: The user's sheets.
        moved: The new address of each input.
        steady: The sheets of storage_xl's whose cells all keep their places down to a row.
        words: Gathers the defined names and functions that the formulas use.
        doubtful: Gathers the references that may now show something else, and `lost` those that show #REF!.
    """

    titles: Mapping[str, str | None]
    own: Collection[str]
    moved: Mapping[Place, str]
    steady: Mapping[str, float]
    words: set[str] = field(default_factory=set)
    doubtful: dict[str, None] = field(default_factory=dict)
    lost: dict[str, None] = field(default_factory=dict)
    reach_our_sheets: bool = False

    def rewritten(self, formula: str) -> str:
        return _TOKEN.sub(self._token, formula)

    def _token(self, token: re.Match[str]) -> str:
        quoted, plain, area, word = token.groups()
        sheet = plain or (quoted or "").replace("''", "'")
        if word:
            self.words.add(word)
        if sheet not in self.titles:
            return token[0]
        title, area = self.titles[sheet], area or ""
        if title is None:
            self.lost[token[0]] = None
            return "#REF!"
        if sheet not in self.own:
            self.reach_our_sheets = True
            if (found := self._area(sheet, area)) is None:
                self.doubtful[token[0]] = None
            area = found or area
        return token[0].rpartition("!")[0] + f"!{area}" if title == sheet else f"{quote_sheetname(title)}!{area}"

    def _area(self, sheet: str, area: str) -> str | None:
        ends = re.findall(_END, area)
        old = [letters + row for _, letters, _, row in ends]
        new = [self.moved.get(Place(sheet, cell), "") for cell in old]
        if ends and all(new) and _size(old) == _size(new):
            dollars = [rf"{across}\1{down}\2" for across, _, down, _ in ends]
            return ":".join(re.sub(r"(\D+)(\d+)", each, cell) for each, cell in zip(dollars, new, strict=True))
        last_row = max((int(row) for *_, row in ends), default=float("inf"))
        return area if last_row <= self.steady.get(sheet, 0) else None


def _size(corners: list[str]) -> tuple[int, int]:
    (top, left), (bottom, right) = coordinate_to_tuple(corners[0]), coordinate_to_tuple(corners[-1])
    return bottom - top, right - left
