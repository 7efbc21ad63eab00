"""All that a macro may do to an open workbook. tests/hosts/test_contract.py holds each host to it."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, Protocol

from storage_xl.workbook.page import Page
from storage_xl.workbook.staleness import Watch


class Host(Protocol):
    """One open workbook. Formulas and references are in Excel's English notation, without their "="."""

    def title(self) -> str: ...

    def sheets(self) -> list[str]: ...

    def hidden_sheets(self) -> list[str]: ...

    def show_sheet(self, title: str, shown: bool) -> None: ...

    def hidden_rows(self, sheet: str) -> list[int]: ...

    def show_rows(self, sheet: str, rows: list[int]) -> None: ...

    def active_sheet(self) -> str: ...

    def names(self) -> dict[str, str]:
        """The workbook's own defined names, not those of single sheets. Only references need be legible."""

    def grid(self, sheet: str) -> list[list[Any]]:
        """A sheet's values from A1, unsaved edits included: "" for a blank, and an error as its text."""

    def formula(self, sheet: str, cell: str) -> str:
        """A cell's formula with its "=", or "" if it has none."""

    def is_protected(self, sheet: str | None) -> bool:
        """Whether a sheet, or with None the list of sheets, is locked against change."""

    def define(self, name: str, formula: str | None) -> None:
        """Set a defined name, or with None delete it."""

    def add_sheet(self, title: str, after: str) -> None: ...

    def insert_page(self, page: Page) -> None:
        """Add a sheet for typing in, with its checks and its filter, after the last."""

    def rename_sheet(self, title: str, new_title: str) -> None: ...

    def clear_cell(self, sheet: str, cell: str) -> None:
        """Empty one cell and keep its look."""

    def wipe(self, sheet: str, note: str) -> None:
        """Leave nothing on a sheet but `note` in A1."""

    def draw_pages(self, pages: Sequence[Page], watch: Watch | None) -> None:
        """Replace the cells, charts and print set-up of the pages' sheets. Stamped pages warn when `watch` trips.

        The sheets themselves stay, so that references to them keep working.
        """

    def open(self, path: Path) -> None:
        """Open another workbook."""

    def select(self, sheet: str, cell: str) -> None:
        """Go to a cell. A hidden sheet or row is shown first."""

    def status(self, text: str | None) -> None:
        """Show a line in the status bar, or with None give the bar back."""

    def offer_stop(self, text: str) -> bool:
        """As `status`, with a way to stop the work until the next status. Whether the user has used it."""

    def tell(self, message: str) -> None: ...

    def ask(self, question: str) -> bool: ...

    def choose(self, question: str, options: list[str]) -> int | None:
        """The position of the option that the user picks, or None if they cancel."""


class HostError(RuntimeError):
    """The spreadsheet refused or failed an operation."""
