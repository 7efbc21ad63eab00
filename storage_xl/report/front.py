"""The report's first page: whose it is, the answer, the plant, and the reasons for doubt."""

import re
from collections.abc import Sequence
from datetime import date
from itertools import zip_longest

from storage_xl.declare import Inputs
from storage_xl.display.diagram import Label, drawing_of
from storage_xl.display.numbers import formatted, tile_format
from storage_xl.report.blocks import WIDTH, Blocks, breakable
from storage_xl.report.canvas import SMALLEST
from storage_xl.report.fonts import printable, text_width
from storage_xl.report.logo import Logo
from storage_xl.results import Bus, Dashboard, Results, money

_DIAGRAM_SCALE = SMALLEST / 8  # its smallest type is of 8 points
_TILE_POINTS, _TILE_PADDING, _LABEL_WIDTHS = 15.0, 15.0, (66.0, 112.0)
_NUMBER = re.compile(r"\d(?:[\d,]*\d)?(?:\.\d+)?%?")
_WORD = re.compile(r"[a-z]{4,}")
_UNITS_BOUGHT = re.compile(r" \([\d,.]+ (×|kW in,) [^)]*\)")
_NAME = re.compile("“[^”]*”")
# These concern inputs that the report does not show. The workbook and the terminal have them.
_OF_UNUSED_INPUTS = re.compile(r"had no effect on (this run|the answer)")


def put_front(blocks: Blocks, inputs: Inputs, logo: Logo | None, to_replace: Sequence[str]) -> None:
    """`to_replace` says which figures are not yet the project's own."""
    results = blocks.results
    title, subtitle = (results.project_name, results.title) if results.project_name else (results.title, "")
    blocks.add("title", text=breakable(title), subtitle=subtitle, logo=logo and logo.size_points)
    _put_facts(blocks, inputs)
    if inputs.values.get("author"):
        blocks.add("signature", labels=["Signature of the author", "Date signed"])
    dashboard = results.dashboard or Dashboard(results.answer[0] if results.answer else "")
    shown = [dashboard.headline]
    if dashboard.headline:
        is_doubt = dashboard.headline in results.caveats
        tone = "failed" if results.is_failure(dashboard.headline) else "warned" if is_doubt else "passed"
        blocks.add("headline", text=blocks.words(dashboard.headline), tone=tone)
    shown += _put_tiles(blocks, dashboard)
    if any(bus.boxes for bus in dashboard.diagram):
        _put_diagram(blocks, dashboard.diagram)

    lines = [line for line in dict.fromkeys(results.answer) if line != dashboard.headline]
    failed = [line for line in lines if line in results.failed_lines]
    if not results.meets_limits:
        shown += failed  # which then tell of the same plant
    news = [unsaid(line, " ".join(shown)) for line in lines if line not in (*failed, *results.caveats)]
    news = [line for line in news if line]
    if results.meets_limits:
        blocks.points(failed, "What fails", "failed")
        blocks.points(news)
    else:
        blocks.points([*failed, *news], "This answer does not meet the limits", "failed")
    blocks.points(_doubts(results, dashboard, to_replace), "Before you rely on it", "warned")


def unsaid(line: str, shown: str) -> str:
    """The sentences of a line of the answer that add to `shown`.

    One adds nothing if `shown` has all its numbers and half its words. The bill of materials counts the units.
    """
    numbers, words = set(_NUMBER.findall(shown)), set(_WORD.findall(shown.lower()))

    def is_said(clause: str) -> bool:
        own_numbers, own_words = set(_NUMBER.findall(_UNITS_BOUGHT.sub("", clause))), _WORD.findall(clause.lower())
        if not own_numbers or any(name not in shown for name in _NAME.findall(clause)):
            return clause.lower().rstrip(".") in shown.lower()
        return own_numbers <= numbers and 2 * sum(word in words for word in own_words) >= len(own_words)

    kept: list[str] = []
    for sentence in reversed(re.split(r"(?<=\.) (?=[A-Z])", line)):
        first, joint, rest = sentence.partition(", and it ")
        if kept and kept[0].startswith(("That ", "This ")) and sentence not in shown:
            kept.insert(0, sentence)  # which the next one points back to
        elif not is_said(sentence):
            kept.insert(0, f"It {rest}" if joint and is_said(first) else sentence)
    return " ".join(kept)


def _put_facts(blocks: Blocks, inputs: Inputs) -> None:
    today, results = date.today(), blocks.results
    left = {"Client": results.client, "Site": results.site, "Prepared by": inputs.values.get("author")}
    right = {"Date": f"{today.day} {today:%B %Y}", "Revision": inputs.values.get("revision")}
    columns = [[(label, breakable(words)) for label, words in each.items() if words] for each in (left, right)]
    rows = zip_longest(*(columns if columns[0] else reversed(columns)), fillvalue=("", ""))
    blocks.add("facts", rows=[fact for row in rows for fact in row])


def _put_tiles(blocks: Blocks, dashboard: Dashboard) -> list[str]:
    """Returns their words, and their figures as a sentence would round them."""
    tiles, in_sentences = [], []
    for tile in dashboard.tiles:
        if (value := blocks.results.summary.get(tile.key)) is not None:
            remark = re.sub(r" \(the cell [^)]*\)", "", tile.remark)
            texts = {"label": tile.label, "text": formatted(value, tile_format(value, tile.format)), "remark": remark}
            in_sentences += [] if isinstance(value, str) else [money(value, "$")]
            tiles.append({key: blocks.words(text) for key, text in texts.items()})
    if tiles:
        widths = [_tile_width(tile["label"], tile["text"]) for tile in tiles]
        widths = [width * WIDTH / sum(widths) for width in widths]
        fits = [(w - _TILE_PADDING) / text_width(t["text"], 1, bold=True) for w, t in zip(widths, tiles, strict=True)]
        blocks.add("tiles", tiles=tiles, widths=widths, points=max(min(_TILE_POINTS, *fits), SMALLEST))
    return [text for tile in tiles for text in tile.values()] + in_sentences


def _tile_width(label: str, figure: str) -> float:
    words = min(max(text_width(label, SMALLEST), _LABEL_WIDTHS[0]), _LABEL_WIDTHS[1])
    return max(words, text_width(figure, _TILE_POINTS, bold=True)) + _TILE_PADDING


def _put_diagram(blocks: Blocks, buses: Sequence[Bus]) -> None:
    def scaled(point: Sequence[float]) -> list[float]:
        return [_DIAGRAM_SCALE * length for length in point]

    def room(label: Label) -> float:
        """The width of its box. This font is wider than a sheet's, so a label may have to be narrowed to fit."""
        for polygon in drawing.polygons:
            (left, *_, right), (top, *_, bottom) = (sorted(lengths) for lengths in zip(*polygon.corners, strict=True))
            if polygon.outline and left < label.at[0] < right and top < label.at[1] < bottom:
                return _DIAGRAM_SCALE * (right - left) - 5
        return WIDTH

    drawing = drawing_of(buses, WIDTH / _DIAGRAM_SCALE)
    blocks.add(
        "diagram",
        height=_DIAGRAM_SCALE * drawing.height,
        polygons=[(list(map(scaled, each.corners)), each.fill, each.outline) for each in drawing.polygons],
        labels=[(scaled(each.at), printable(each.text), room(each), each.colour, each.bold) for each in drawing.labels],
    )


def _doubts(results: Results, dashboard: Dashboard, to_replace: Sequence[str]) -> list[str]:
    doubts = [each for each in (*results.warnings, *results.caveats) if not _OF_UNUSED_INPUTS.search(each)]
    return [doubt for doubt in dict.fromkeys([*doubts, *to_replace]) if doubt != dashboard.headline]
