"""The sheet that a newcomer reads first, with a link to each step and each sheet."""

import re
from collections.abc import Collection, Sequence

from storage_xl.declare import DataSheet, Study, Table
from storage_xl.workbook.format import FIGURES_SHEET, INPUTS_SHEET, START_SHEET
from storage_xl.workbook.page import Block, Link, Page
from storage_xl.workbook.styles import DETAIL_TAB, RESULT_TAB, row_points, wrapped

_RESULTS = "Results"
_HOW_TO_RUN = (
    "Run it. In Excel press Run on the Storage tab; in LibreOffice Calc choose Storage, Run. "
    "Or save the workbook and type: storage-xl run FILE.xlsx"
)
_ABOUT_INPUTS = "Type in the yellow cells. Those that show are enough for a first answer; any others are folded away."
_ABOUT_RESULTS = "The answer first, then the reasons. Each run writes it afresh, so keep your own work elsewhere."
_ABOUT_FIGURES = "After a run: every figure with its name, which begins with result_, for your own formulas."
_HOW_TO_SHOW = (
    "Sheets that are not in use are hidden. Choose Storage, Show a sheet. Or right-click any tab, and choose Unhide "
    "in Excel or Show Sheet in Calc. Long sheets of results may be hidden too."
)
_MOST_LINKS = 2  # beside a step


def start_page(study: Study, optional: Collection[str]) -> Page:
    """`optional` names the sheets that this workbook does not use yet."""
    page = Page(START_SHEET, [19.0, 84.0, 15.0, 17.0], DETAIL_TAB, heights={1: 30})
    page.put(1, 1, [study.title], "title")
    lines = wrapped(study.purpose, sum(page.widths), "text")
    page.blocks.append(Block(2, 1, [[line] for line in lines], "text"))
    row = len(lines) + 2

    def heading(title: str) -> None:
        nonlocal row
        page.banner(row + 1, title, "heading")
        page.heights[row + 1] = 21
        row += 2

    def entry(first: str | Link, text: str, links: Sequence[Link] = ()) -> None:
        nonlocal row
        page.put(row, 1, [first], "link" if isinstance(first, Link) else "label")
        page.put(row, 2, [text], "label")
        page.put(row, 3, [*links, *[None] * _MOST_LINKS][:_MOST_LINKS], "link")
        page.heights[row] = row_points([text], page.widths[1:2], ["label"])
        row += 1

    declared: list[DataSheet | Table] = [*study.data_sheets, *study.tables]
    in_use = {each.sheet: each.help for each in declared if each.sheet not in optional}
    in_use = {INPUTS_SHEET: _ABOUT_INPUTS, **in_use, _RESULTS: _ABOUT_RESULTS}
    unused = {each.sheet: each.help.removeprefix("Optional. ") for each in declared if each.sheet in optional}

    heading("What to do")
    for number, step in enumerate(study.steps, 1):
        named = dict.fromkeys(word for word in re.findall(r"\w+", step) if word in in_use)
        entry(f"Step {number}", step, [Link(sheet, sheet) for sheet in named])
    entry(f"Step {len(study.steps) + 1}", _HOW_TO_RUN, [Link(_RESULTS, _RESULTS)])
    entry("No such tab?", _HOW_TO_SHOW)
    heading("The sheets")
    for sheet, about in in_use.items():
        entry(Link(sheet, sheet), about)
    heading("Out of sight until you need them")
    for sheet, about in (unused | {FIGURES_SHEET: _ABOUT_FIGURES}).items():
        entry(sheet, about)  # a link cannot lead to a hidden sheet
    return page


def empty_results_page() -> Page:
    page = Page(_RESULTS, [130.0], RESULT_TAB, heights={1: 30, 3: 32})
    page.put(1, 1, [_RESULTS], "title")
    page.put(3, 1, ["There are no results yet. " + _HOW_TO_RUN], "label")
    return page
