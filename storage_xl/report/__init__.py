"""Results outside a spreadsheet: the PDF report, single charts, and a notebook's display.

matplotlib and Typst are imported only when something is drawn.
"""

import hashlib
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from storage_xl import progress
from storage_xl.declare import Inputs, Study
from storage_xl.errors import InputError
from storage_xl.files import refuse_existing, write_atomically
from storage_xl.report.notebook import html
from storage_xl.report.titles import find_drawing
from storage_xl.results import Results

if TYPE_CHECKING:
    from matplotlib.figure import Figure

__all__ = ["check_report_target", "figure", "html", "pdf_content", "save_report"]

# A report's keywords hold its own hash, which any later change breaks.
_SEAL = b"storage_xl report "
_BLANK_HASH = b"0" * 64


def pdf_content(study: Study, inputs: Inputs, results: Results, folders: Sequence[Path] = ()) -> bytes:
    """The report as the bytes of a PDF file. The logo is looked for in `folders`, and then in the current one."""
    from storage_xl.report.document import draw_report
    from storage_xl.report.logo import read_logo

    try:
        logo = read_logo(inputs["logo"], [*folders, Path()]) if inputs.values.get("logo") else None
    except InputError as error:
        raise inputs.located(error.problems) from None
    content = draw_report(study, inputs, results, logo, keywords=(_SEAL + _BLANK_HASH).decode())
    return content.replace(_SEAL + _BLANK_HASH, _seal(content))


def check_report_target(path: Path) -> None:
    """Refuse a path that is not ours to write, so that a caller can find out before a long run.

    An existing file is refused, unless it is an earlier report that nothing has changed since.
    """
    if path.suffix.lower() != ".pdf":
        raise InputError(f"{path} must end in .pdf.")
    if not _is_untouched_report(path):
        refuse_existing(path)


def save_report(path: Path, study: Study, inputs: Inputs, results: Results, workbook: Path | None = None) -> Path:
    """Check the target, then write the report whole or not at all."""
    check_report_target(path)
    progress.report(f"Writing {path.name}")
    content = pdf_content(study, inputs, results, [each.parent for each in (workbook, path) if each is not None])
    write_atomically(path, content, replace=_is_untouched_report(path))
    return path


def figure(results: Results, title: str) -> "Figure":
    """The chart or map of this title as a matplotlib figure. An unknown title is an InputError."""
    drawing = find_drawing(results, title)
    from storage_xl.report.plots import single_figure

    return single_figure(drawing, results)


def _seal(unsealed: bytes) -> bytes:
    return _SEAL + hashlib.sha256(unsealed).hexdigest().encode()


def _is_untouched_report(path: Path) -> bool:
    try:
        content = path.read_bytes() if path.is_file() else b""
    except OSError:
        return False
    start = content.rfind(_SEAL)
    seal = content[start : start + len(_SEAL + _BLANK_HASH)]
    return start >= 0 and seal == _seal(content.replace(seal, _SEAL + _BLANK_HASH))
