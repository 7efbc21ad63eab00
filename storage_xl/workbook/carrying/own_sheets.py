"""How the user's own sheets join a new workbook, and what is said of all that is lost."""

import math
import re
from collections.abc import Iterable, Sequence
from xml.etree.ElementTree import ParseError
from xml.sax.saxutils import escape

from storage_xl.declare import Inputs
from storage_xl.results import listed
from storage_xl.workbook.carrying.references import References, points_at_another_file
from storage_xl.workbook.carrying.source import Source
from storage_xl.workbook.carrying.transplant import Transplant, attributes_xml
from storage_xl.workbook.dashboard_page import LAST_ROW
from storage_xl.workbook.format import FIGURES_SHEET, RESULT_PREFIX
from storage_xl.workbook.input_pages import InputPages
from storage_xl.workbook.page import Block, Page
from storage_xl.workbook.styles import DETAIL_TAB
from storage_xl.workbook.xlsx_writer import XlsxWriter

_MOST_LISTED, _LONGEST_TITLE = 6, 31
_OUR_NAMES = ("storage_xl_", "preset_")


class Carrier:
    """Made before the results are laid out, so that they can tell of `warnings` and hold the `wanted_names`."""

    def __init__(
        self, source: Source, writer: XlsxWriter, laid: InputPages, inputs: Inputs, outputs: Iterable[str]
    ) -> None:
        self._source, self._writer = source, writer
        ours = [*outputs, *(page.name for page in (*laid.pages, *laid.optional_pages))]
        self._titles = {title: _free(title, ours, source.sheets) for title in source.own}
        self._references = references = _references(source, self._titles, ours, laid, inputs)
        self.warnings = [
            f"Your sheet {old} is now called {new}, as storage_xl has a sheet of that name."
            for old, new in self._titles.items()
            if old != new
        ]
        self._transplant: Transplant | None = None
        self._taken: set[str] = set()
        self._names: list[tuple[dict[str, str], str | None, str]] = []  # their attributes, sheet and meaning
        if b"xl/workbook.xml" in source.content:
            try:
                self._transplant = Transplant(source.content, writer.workbook, references)
                self._take_all(self._transplant, {name.lower() for name in laid.names})
            except (LookupError, TypeError, ValueError, ParseError):  # an odd package must not cost the run
                self._transplant, self._taken = None, set()
        if as_values := [title for title in source.own if title not in self._taken]:
            self.warnings.append(
                f"Only the values of {listed(as_values)} were carried over, with no formulas, looks or charts. "
                "To keep those, save the workbook as .xlsx, and keep charts on ordinary sheets."
            )
        if references.doubtful:
            self.warnings.append(
                f"Your formulas point at {_some(references.doubtful)}, which may now hold something else. Check "
                "them, or use names such as result_cost_of_energy, which always follow their figures."
            )
        if references.lost:
            self.warnings.append(f"Your formulas pointed at {_some(references.lost)}, now gone, and show #REF!.")
        defined = {attributes["name"].lower() for attributes, _, _ in self._names}
        words = {word.lower() for word in references.words} - defined
        self.wanted_names = sorted(word for word in words if word.startswith(RESULT_PREFIX))
        self._follows_us = references.reach_our_sheets or bool(
            self.wanted_names or words & {*laid.names, *source.live_names}
        )

    def _take_all(self, transplant: Transplant, input_names: set[str]) -> None:
        source = self._source
        our_names = {*source.earlier_names, *source.live_names}
        for title in filter(transplant.can_take, source.own):
            transplant.take(title, self._titles[title])
            self._taken.add(title)
        self.warnings += [
            f"On your sheet {title}, {'; '.join(lost)}." for title, lost in transplant.losses.items() if lost
        ]
        for name, sheet in transplant.defined_names():
            called = name.attrib["name"]
            is_ours = called.lower() in input_names or called.startswith(_OUR_NAMES) or called in our_names
            if sheet not in (None, *self._taken) or (is_ours and sheet is None):
                continue
            if points_at_another_file(name.text or ""):
                self.warnings.append(f"Your defined name {called} points at another file, and was not carried over.")
            else:
                self._names.append((dict(name.attrib), sheet, self._references.rewritten(name.text or "")))
        pointing = "|".join(re.escape(title.replace("'", "''")) + "'?!" for title in source.own)
        ours = dict.fromkeys(place.sheet for place in source.places.values())
        if fed := [sheet for sheet in ours if re.search(pointing, transplant.formulas_of(sheet))]:
            self.warnings.append(f"On {listed(fed)}, the formulas that point at your own sheets are now their values.")
        if transplant.has_macros:
            self.warnings.append("Macros were not carried over, as an .xlsx file holds none.")

    def pages(self) -> list[Page]:
        """A page for each sheet, which is empty if `finished` will put the sheet itself in its place."""
        pages, hidden = [], self._transplant.hidden_sheets() if self._transplant else set()
        for title, new_title in self._titles.items():
            blocks = [] if title in self._taken else [Block(1, 1, self._source.grid(title), "text")]
            pages.append(Page(new_title, [], DETAIL_TAB, blocks, gridlines=True, hidden=title in hidden))
        return pages

    def finished(self, content: bytes) -> bytes:
        if self._transplant is None:
            return content
        workbook, lines = self._writer.workbook, []
        ours = {name.lower() for name in workbook.defined_names}
        for attributes, sheet, meaning in self._names:
            if sheet is not None:
                attributes["localSheetId"] = str(workbook.sheetnames.index(self._titles[sheet]))
            if sheet is not None or attributes["name"].lower() not in ours:
                lines.append(f"<definedName {attributes_xml(attributes)}>{escape(meaning)}</definedName>")
        # A result of the last run must not pass for one of this run.
        return self._transplant.place(content, "".join(lines), keep_values=not self._follows_us)


def _references(
    source: Source, own: dict[str, str], ours: Sequence[str], laid: InputPages, inputs: Inputs
) -> References:
    titles: dict[str, str | None] = {title: title if title in ours else None for title in source.sheets}
    steady: dict[str, float] = {"Results": LAST_ROW, FIGURES_SHEET: math.inf} if source.has_dashboard else {}
    moved = {}
    for key, old in source.places.items():
        if new := laid.places.get(key):
            titles[old.sheet], moved[old] = new.sheet, new.cell or ""
    for sheet in {place.sheet for place in source.places.values()}:
        stayed = [place.cell == cell for place, cell in moved.items() if place.sheet == sheet and place.cell]
        if titles[sheet] in inputs.pasted or (stayed and all(stayed)):
            steady[sheet] = math.inf
    return References(titles | own, own, moved, steady)


def _free(title: str, ours: Sequence[str], others: Sequence[str]) -> str:
    if title.lower() not in {each.lower() for each in ours}:
        return title
    taken = {each.lower() for each in (*ours, *others)}
    names = (f"{title[: _LONGEST_TITLE - 10]} (own{f' {n}' * (n > 1)})" for n in range(1, len(taken) + 2))
    return next(name for name in names if name.lower() not in taken)


def _some(references: Iterable[str]) -> str:
    words = list(references)
    return listed(words[:_MOST_LISTED] + [f"{len(words) - _MOST_LISTED} more"] * (len(words) > _MOST_LISTED))
