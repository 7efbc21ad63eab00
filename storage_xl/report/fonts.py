"""Fonts for text in any script, and the room that text takes.

matplotlib's own DejaVu Sans has Latin, Greek, Cyrillic, Hebrew and Arabic. For other characters the computer's fonts
are searched, with those of the `fonts` extra.
"""

import os
import unicodedata
from collections.abc import Sequence
from contextlib import suppress
from functools import cache, lru_cache
from importlib.util import find_spec
from pathlib import Path

from matplotlib import font_manager
from matplotlib.font_manager import FontProperties, fontManager
from matplotlib.ft2font import FT2Font
from matplotlib.textpath import text_to_path

MAIN_FAMILY = "DejaVu Sans"
# matplotlib's boxes, which show a character's script and keep it in the file's text.
_BOXES = "Last Resort High-Efficiency"
_TRUETYPE = (1, 0)  # the version of such a font's "maxp" table
_FONT_PACKAGES = (
    "justmytype_intl_africa",
    "justmytype_intl_sea",
    "justmytype_intl_south_asia",
    "noto_cjk_sans_jp_regular",
)


def printable(text: str) -> str:
    """The text on one line, without control characters or halves of characters."""
    if text.isprintable():
        return text
    return "".join(" " if unicodedata.category(each) in ("Cc", "Cs", "Zl", "Zp") else each for each in text)


def families_for(text: str) -> list[str]:
    """The main family, then whatever fall-backs the text needs."""
    others = [_family_with(character) or _BOXES for character in _unusual(text)]
    return sorted(dict.fromkeys([MAIN_FAMILY, *others]), key=lambda family: family == _BOXES)


def folders_of(families: Sequence[str]) -> list[str]:
    return sorted({str(Path(os.fsdecode(_font(family, "normal").fname)).parent) for family in families})


def font_for(text: str, size: float, bold: bool = False) -> FontProperties:
    """Few fall-backs have a bold, so text that needs one is never bold."""
    bold = bold and all(_has(MAIN_FAMILY, "bold", character) for character in _unusual(text))
    families = [MAIN_FAMILY] if bold else families_for(text)
    return FontProperties(family=families, style="normal", weight="bold" if bold else "normal", size=size)


def lacking(text: str) -> set[str]:
    """The characters that no font has."""
    return {character for character in _unusual(text) if _family_with(character) is None}


def note_on(lacking: set[str]) -> str:
    """What to say of characters that no font has, if there are any."""
    if not lacking:
        return ""
    first, more = min(lacking), " and others" * (len(lacking) > 1)
    return f"Boxes stand for U+{ord(first):04X}{more}, which no font here has. Install one, or storage-xl[fonts]."


def is_postscript(family: str) -> bool:
    """Whether the family's outlines are PostScript ones, as are those of most Chinese and Japanese fonts."""
    profile = _font(family, "normal").get_sfnt_table("maxp")
    return profile is None or profile["version"] != _TRUETYPE


@lru_cache(maxsize=20_000)
def text_width(text: str, size: float, bold: bool = False) -> float:
    """In points."""
    text = printable(text)
    if text.isascii():
        return size * sum(_ascii_width(character, bold) for character in text)
    return float(text_to_path.get_text_width_height_descent(text, font_for(text, size, bold), ismath=False)[0])


def wrap(text: str, width: float, size: float, bold: bool = False, most_lines: int | None = None) -> list[str]:
    """The lines that text takes in `width` points, the last ending in an ellipsis if there are too many."""
    lines: list[str] = []
    space, used = text_width(" ", size, bold), 0.0
    for word in filter(None, printable(text).split(" ")):
        for part in _broken(word, width, size, bold):
            needed = text_width(part, size, bold)
            if lines and used + space + needed <= width:
                lines[-1] += f" {part}"
                used += space + needed
            else:
                lines.append(part)
                used = needed
        if most_lines is not None and len(lines) > most_lines:
            return [*lines[: most_lines - 1], lines[most_lines - 1][:-2] + "…"]
    return lines or [""]


def _broken(word: str, width: float, size: float, bold: bool) -> list[str]:
    """A word in parts that each fit a line. Chinese and Thai have no spaces to break at."""
    if text_width(word, size, bold) <= width:
        return [word]
    parts = [""]
    for character in word:
        is_mark = unicodedata.category(character).startswith("M")
        if parts[-1] and not is_mark and text_width(parts[-1] + character, size, bold) > width:
            parts.append("")
        parts[-1] += character
    return parts


@cache
def _ascii_width(character: str, bold: bool) -> float:
    """In ems. Kerning is left out, which errs on the wide side and saves laying out every word."""
    font = _font(MAIN_FAMILY, "bold" if bold else "normal")
    font.set_size(100, 72)
    return font.load_char(ord(character)).linearHoriAdvance / 65536 / 100


def _font(family: str, weight: str) -> FT2Font:
    wanted = FontProperties(family=[family], style="normal", weight=weight)
    return font_manager.get_font(fontManager.findfont(wanted, fallback_to_default=False))


def _unusual(text: str) -> list[str]:
    # Joiners and direction marks steer the layout and need no glyph.
    return [each for each in dict.fromkeys(text) if not each.isascii() and unicodedata.category(each) != "Cf"]


@cache
def _family_with(character: str) -> str | None:
    if _has(MAIN_FAMILY, "normal", character):
        return MAIN_FAMILY
    return next((family for family in _other_families() if _has(family, "normal", character)), None)


def _has(family: str, weight: str, character: str) -> bool:
    return ord(character) in _characters(family, weight)


@cache
def _characters(family: str, weight: str) -> frozenset[int]:
    """Empty for a font that is damaged, gone, or made of pictures as emoji are."""
    try:
        font = _font(family, weight)
        return frozenset(font.get_charmap() if font.scalable and not font.num_fixed_sizes else ())
    except (OSError, RuntimeError, ValueError):
        return frozenset()


@cache
def _other_families() -> list[str]:
    """Those with a regular face, plain ones first. matplotlib's list is of the day it was installed."""
    files = set(font_manager.findSystemFonts())
    for package in filter(None, map(find_spec, _FONT_PACKAGES)):
        for folder in package.submodule_search_locations or ():
            files |= {str(path) for path in Path(folder).rglob("*.[ot]tf")}
    for file in sorted(files - {entry.fname for entry in fontManager.ttflist}):
        with suppress(OSError, RuntimeError, ValueError):
            fontManager.addfont(file)
    regular = {entry.name for entry in fontManager.ttflist if (entry.style, entry.weight) == ("normal", 400)}
    real = [name for name in regular if "lastresort" not in name.lower().replace(" ", "") and "Emoji" not in name]
    return sorted(real, key=lambda name: (not any(word in name for word in ("Sans", "UI", "Hei")), name))
