"""Which sheets of a workbook are the user's own."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from storage_xl.declare import Place
from storage_xl.declare.checked import PlaceKey
from storage_xl.declare.checking import Draft
from storage_xl.files import reaching
from storage_xl.workbook.figures_page import earlier_names, result_sheets
from storage_xl.workbook.format import FIGURES_SHEET, START_SHEET, result_marker
from storage_xl.workbook.reading import inputs_sheet
from storage_xl.workbook.stored import Book, Grid, named_sheet

_EMPTY_RESULTS_ROWS = 3


@dataclass(frozen=True)
class Source:
    """What saving needs of the workbook that was run, as it was then. `content` is kept only for own sheets."""

    path: Path
    sheets: Sequence[str]
    own: Sequence[str]
    grid: Callable[[str], Grid]
    places: dict[PlaceKey, Place]
    earlier_names: Sequence[str]
    live_names: Sequence[str]  # those of Finance's live figures
    has_dashboard: bool
    content: bytes

    @classmethod
    def of(cls, path: Path, book: Book, draft: Draft) -> "Source":
        main = inputs_sheet(book)  # an input's defined name may have been moved to a sheet of the user's own
        places = {key: at for key, at in draft.places.items() if key not in draft.study.scalars or at.sheet == main}
        ours = {START_SHEET, *result_sheets(book), *(place.sheet for place in places.values())}
        own = [title for title in book.sheets if title not in ours]
        with reaching(path):
            content = path.read_bytes() if own else b""
        live = [name for name in book.names if name.startswith("live_") and named_sheet(book, name) in ours]
        has_dashboard = any(name.startswith(result_marker(FIGURES_SHEET)) for name in book.names)
        # Before the first run, a formula can only be meant for the layout that this release writes.
        has_dashboard |= bool(own) and "Results" in ours and len(book.grid("Results")) <= _EMPTY_RESULTS_ROWS
        return cls(path, book.sheets, own, book.grid, places, earlier_names(book), live, has_dashboard, content)
