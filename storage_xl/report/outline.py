"""Which of a study's sections the client reads, which go in an appendix, and what would be said twice."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import compress
from string import ascii_uppercase

from storage_xl.results import Chart, Figure, Results, Section

_MONEY, _CASES, _RUNNING = "Costs and cash flow", "Other cases", "Operation"
_WORKING = "How it was worked out"
ASSUMPTIONS = "Data and assumptions"
# By how a section's title opens. Any other section of the Results sheet answers a question, and is the client's.
APPENDIX_OF_SECTION = {
    "Costs by kind": _MONEY,
    "Cash flow": _MONEY,
    "Finance": _MONEY,
    "Project cash flow": _MONEY,
    "The loan and": _MONEY,
    "Bills by month": _MONEY,
    "The bills": _MONEY,
    "The plant of each scenario": _CASES,
    "Scenarios": _CASES,
    "From year to year": _CASES,
    "Weather years": _CASES,
    "The scenarios' cycles": _CASES,
    "From 70% to 95%": _CASES,
    "Each production and supply": _CASES,
    "Against solid-electrode": _CASES,
    "Both methods": _CASES,
    "Which technology for which duty": _CASES,
    "The daily load": _RUNNING,
    "Customers": _RUNNING,
    "The store “": _RUNNING,
    "How its storage is cycled": _RUNNING,
    "What each piece does": _RUNNING,
    "How it runs": _RUNNING,
    "The hardest week": _RUNNING,
    "In a dull spell": _RUNNING,
    "Hour by hour": _RUNNING,
    "The first year": _RUNNING,
    "Energy balance": _RUNNING,
    "Where the energy goes": _RUNNING,
    "Through time": _RUNNING,
    "Against Lamont": _WORKING,
    "The mix by Lamont": _WORKING,
    "Classes by how often": _WORKING,
    "Bins": _WORKING,
    "The throughput curve": _WORKING,
    "The total cost curve": _WORKING,
    "The feasible band": _WORKING,
}
_APPENDIX_OF_SHEET = {"Years": _RUNNING, "Cycling": _WORKING, "Estimate": _WORKING, "Cascade": _WORKING}
# The first table says all that the second does, or the second is in the costs by kind.
_BILL_OF_MATERIALS, _WHAT_TO_BUY = "_materials", ("design", "_design")
_TELLING_END = 80  # characters; two sentences that end alike for so long say the same


@dataclass
class Outline:
    """`sheets` gives the appendix that holds each further result sheet."""

    main: list[Section] = field(default_factory=list)
    appendices: dict[str, list[Section]] = field(default_factory=dict)
    sheets: dict[str, str] = field(default_factory=dict)

    def name_of(self, appendix: str) -> str:
        return f"Appendix {ascii_uppercase[list(self.appendices).index(appendix)]}"


def outline_of(results: Results) -> Outline:
    """Every table of the result sheets is in it, whole. The last appendix, of the assumptions, has no sections."""
    outline, said = Outline(), _Said(results)
    homes: dict[str, str] = {}
    parts: dict[str | None, list[Section]] = {None: [], _MONEY: [], _CASES: [], _RUNNING: [], _WORKING: []}
    on_dashboard = [chart.title for chart in results.dashboard.charts] if results.dashboard else []
    for sheet, section in _sections(results):
        part = _appendix_of(sheet, section, results)
        if part == _RUNNING and (shown := [each for each in section.charts if each.title in on_dashboard][:1]):
            text = section.text if shown[0] is section.charts[0] else ()  # which explains the first chart
            parts[None].append(Section(section.title, text, charts=shown))
            section = replace(section, title=f"{section.title}, in detail")
        parts[part].append(section)
        if sheet != "Results" and part is not None:
            homes.setdefault(sheet, part)
    # What the plant costs comes before what it earns, which only the report has.
    parts[_MONEY].sort(key=lambda section: section in results.report_sections)
    for part, sections in parts.items():
        kept = [new for section in sections if (new := said.news_in(section)) is not None]
        if part is None:
            outline.main = kept
        elif kept:
            outline.appendices[part] = kept
    outline.appendices[ASSUMPTIONS] = []
    outline.sheets = {sheet: outline.name_of(part) for sheet, part in homes.items() if part in outline.appendices}
    return outline


def _sections(results: Results) -> Iterator[tuple[str, Section]]:
    """With their sheets. Charts that nobody asked for stay in the workbook, as do listings that the answer ignores."""
    details = results.dashboard.detail_sheets if results.dashboard else ()
    has_bill = any(section.table == _BILL_OF_MATERIALS for section in results.report_sections)
    for section in results.report_sections:
        if section.table != _BILL_OF_MATERIALS or results.summary.get("capital_cost") != 0:
            yield "Results", section
    for sheet, sections in results.sheets.items():
        for section in sections:
            if not (has_bill and section.table in _WHAT_TO_BUY):
                yield sheet, replace(section, charts=()) if sheet in details else section
    for sheet, table in results.listings.items():
        if any(f"{sheet} sheet" in line for line in results.answer):
            yield sheet, Section(sheet, table=table)


def _appendix_of(sheet: str, section: Section, results: Results) -> str | None:
    if "battery_pays" in results.summary and section.title.startswith("Does it pay"):
        return _MONEY  # the client has that verdict already
    by_title = next((part for words, part in APPENDIX_OF_SECTION.items() if section.title.startswith(words)), None)
    if by_title or sheet == "Results":
        return by_title
    return _RUNNING if section.title == sheet else _APPENDIX_OF_SHEET.get(sheet, _CASES)


class _Said:
    """The figures, sentences and charts that the reader has met so far."""

    def __init__(self, results: Results) -> None:
        self._tables = results.tables
        tiles = results.dashboard.tiles if results.dashboard else ()
        figures = [results.figures[tile.key] for tile in tiles if tile.key in results.figures]
        self._met: list[object] = [(each.label, each.value) for each in figures]
        self._answer_ends = {line[-_TELLING_END:] for line in results.answer}

    def news_in(self, section: Section) -> Section | None:
        """The section without what was said before, or None if that was all of it."""
        left = replace(
            section,
            text=[
                text for text in section.text if self._is_new(text) and text[-_TELLING_END:] not in self._answer_ends
            ],
            figures=self._new_figures(section.figures),
            charts=[chart for chart in section.charts if self._is_new(chart) and not self._repeats(chart, section)],
        )
        is_only_text = not (section.figures or section.table or section.charts or section.maps)
        return left if left.figures or left.table or left.charts or left.maps or (left.text and is_only_text) else None

    def _new_figures(self, figures: Sequence[Figure]) -> list[Figure]:
        """With any that the next one restates, as it would mean nothing alone."""
        is_new = [isinstance(each.value, str) or self._is_new((each.label, each.value)) for each in figures]
        for number in reversed(range(1, len(figures))):
            is_new[number - 1] |= is_new[number] and figures[number].label.startswith("The same")
        return list(compress(figures, is_new))

    def _repeats(self, chart: Chart, section: Section) -> bool:
        """Whether a chart only sets out, as labelled columns, figures of the table above it."""
        if chart.kind != "column" or len(chart.y) > 1 or section.table in (None, chart.table):
            return False
        figures = self._tables[section.table or ""].to_numpy().ravel().tolist()
        return all(value in figures for value in self._tables[chart.table][chart.y[0]])

    def _is_new(self, said: object) -> bool:
        is_new = said not in self._met
        self._met.append(said)
        return is_new
