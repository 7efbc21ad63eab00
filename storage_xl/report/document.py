"""The PDF file: a short report for the client, then appendices. Typst lays out the pages."""

import json
import tempfile
import textwrap
from pathlib import Path

import typst

from storage_xl import __version__
from storage_xl.declare import Inputs, Study
from storage_xl.display import colours
from storage_xl.report import fonts
from storage_xl.report.assumptions import put_assumptions, to_replace
from storage_xl.report.blocks import MARGIN, WIDTH, Blocks, breakable
from storage_xl.report.front import put_front
from storage_xl.report.logo import Logo
from storage_xl.report.outline import outline_of
from storage_xl.report.plots import as_pdf_pages
from storage_xl.report.wording import Wording
from storage_xl.results import Results

_COLOURS = ("INK", "NAVY", "GREY", "RULE", "PASSED", "PASSED_FILL", "WARNED", "WARNED_FILL", "FAILED", "FAILED_FILL")
_TILE_COLOUR = "F1F4F7"


def draw_report(study: Study, inputs: Inputs, results: Results, logo: Logo | None, keywords: str) -> bytes:
    blocks = report_blocks(study, inputs, results, logo)
    title = fonts.printable(results.project_name or results.title)
    author, revision = inputs.values.get("author"), inputs.values.get("revision")
    footer = breakable(textwrap.shorten(title, 44, placeholder="…"))
    footer_end = [f"Revision {fonts.printable(revision)}"] if revision else []
    text = json.dumps([blocks.items, footer, footer_end], ensure_ascii=False)
    charts, lacking_in_charts = as_pdf_pages(blocks.drawn, WIDTH, blocks.results)
    families = fonts.families_for(text)
    report = {
        "title": title,
        "authors": [fonts.printable(author)] if author else [],
        "keywords": keywords,
        "fonts": families,
        "font_note": fonts.note_on(fonts.lacking(text) | lacking_in_charts),
        "colours": {name.lower(): getattr(colours, name) for name in _COLOURS} | {"tile": _TILE_COLOUR},
        "margin": MARGIN,
        "footer": footer,
        "footer_end": [*footer_end, f"storage_xl {__version__}"],
        "blocks": blocks.items,
    }
    files = {
        "main.typ": Path(__file__).with_name("report.typ").read_bytes(),
        "report.json": json.dumps(report).encode(),
        "charts.pdf": charts,
        "logo.png": logo.png if logo else b"",
    }
    return _typeset(files, fonts.folders_of(families))


def _typeset(files: dict[str, bytes], font_folders: list[str]) -> bytes:
    """Typst can read nothing but these files and fonts."""
    known = typst.Fonts(include_system_fonts=False, include_embedded_fonts=False, font_paths=[*font_folders])
    with tempfile.TemporaryDirectory() as folder:
        for name, content in files.items():
            Path(folder, name).write_bytes(content)
        return typst.compile(Path(folder, "main.typ"), root=Path(folder), font_paths=known)


def report_blocks(study: Study, inputs: Inputs, results: Results, logo: Logo | None = None) -> Blocks:
    """All that the report says, in order."""
    outline = outline_of(results)
    blocks = Blocks(results, Wording(study, inputs, outline.sheets))
    put_front(blocks, inputs, logo, to_replace(study, inputs))
    for section in outline.main:
        blocks.section(section)
    blocks.add("contents", title="Appendices")
    for title, sections in outline.appendices.items():
        blocks.heading(f"{outline.name_of(title)}: {title}", level=1)
        for section in sections:
            blocks.section(section)
    put_assumptions(blocks, study, inputs)
    return blocks
