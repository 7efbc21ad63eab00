"""The open Calc document, as the worker sees it: each call crosses the pipe to office/document.py."""

import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any, Protocol

from storage_xl.files import using_temporary_files
from storage_xl.hosts.adapter import HostError
from storage_xl.hosts.calc.notation import in_calc_notation
from storage_xl.hosts.calc.sheet_data import chart_key, sheet_data
from storage_xl.workbook.book import pages_content
from storage_xl.workbook.page import Page
from storage_xl.workbook.staleness import Watch

_EPOCH = datetime(1899, 12, 30)
_LAST_DATE = 200_000  # in days; beyond it lies a number that was given a date's format by mistake
_LONGEST_DURATION = 367


class _Channel(Protocol):
    def send(self, message: Any) -> None: ...

    def receive(self) -> Any: ...


class CalcHost:
    def __init__(self, channel: _Channel) -> None:
        self._channel = channel

    def _ask(self, method: str, *arguments: Any) -> Any:
        self._channel.send({"method": method, "arguments": arguments})
        reply = self._channel.receive()
        if "error" in reply:
            raise HostError(f"LibreOffice reported: {reply['error']}")
        return reply["value"]

    def title(self) -> str:
        return self._ask("title")

    def sheets(self) -> list[str]:
        return self._ask("sheets")

    def hidden_sheets(self) -> list[str]:
        return self._ask("hidden_sheets")

    def show_sheet(self, title: str, shown: bool) -> None:
        self._ask("show_sheet", title, shown)

    def hidden_rows(self, sheet: str) -> list[int]:
        return self._ask("hidden_rows", sheet)

    def show_rows(self, sheet: str, rows: list[int]) -> None:
        self._ask("show_rows", sheet, rows)

    def active_sheet(self) -> str:
        return self._ask("active_sheet")

    def names(self) -> dict[str, str]:
        return self._ask("names")

    def grid(self, sheet: str) -> list[list[Any]]:
        rows, date_blocks = self._ask("grid", sheet)
        for top, bottom, left, right, days_after_epoch, has_date in date_blocks:
            for row in rows[top : bottom + 1]:
                for column in range(left, right + 1):
                    row[column] = _moment(row[column], days_after_epoch, has_date)
        return rows

    def formula(self, sheet: str, cell: str) -> str:
        return self._ask("formula", sheet, cell)

    def is_protected(self, sheet: str | None) -> bool:
        return self._ask("is_protected", sheet)

    def define(self, name: str, formula: str | None) -> None:
        self._ask("define", name, formula and in_calc_notation(formula))

    def add_sheet(self, title: str, after: str) -> None:
        self._ask("add_sheet", title, after)

    def insert_page(self, page: Page) -> None:
        with _saved([page]) as url:
            self._ask("insert_sheet", sheet_data(page, None), url)

    def rename_sheet(self, title: str, new_title: str) -> None:
        self._ask("rename_sheet", title, new_title)

    def clear_cell(self, sheet: str, cell: str) -> None:
        self._ask("clear_cell", sheet, cell)

    def wipe(self, sheet: str, note: str) -> None:
        self._ask("wipe", sheet, note)

    def draw_pages(self, pages: Sequence[Page], watch: Watch | None) -> None:
        # Loading a chart takes Calc longer than all of a sheet's cells, so one that is already there stays.
        kept = {page.name: self._ask("chart_keys", page.name) for page in pages if page.charts}
        wanted = [
            replace(page, pictures=[], charts=charts)
            for page in pages
            if (charts := [chart for chart in page.charts if chart_key(chart) not in kept[page.name]])
        ]
        sheets = [sheet_data(page, watch) for page in pages]
        if not wanted:
            self._ask("draw", sheets, None)
            return
        with _saved(wanted) as url:
            self._ask("draw", sheets, url)

    def open(self, path: Path) -> None:
        self._ask("open", path.resolve().as_uri())

    def select(self, sheet: str, cell: str) -> None:
        self._ask("select", sheet, cell)

    def status(self, text: str | None) -> None:
        self._ask("status", text)

    def offer_stop(self, text: str) -> bool:
        return self._ask("offer_stop", text)

    def tell(self, message: str) -> None:
        self._ask("tell", message)

    def ask(self, question: str) -> bool:
        return self._ask("ask", question)

    def choose(self, question: str, options: list[str]) -> int | None:
        return self._ask("choose", question, options)


@contextmanager
def _saved(pages: Sequence[Page]) -> Iterator[str]:
    """The address of a temporary workbook of `pages`."""
    with using_temporary_files(), tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        source = Path(folder, "pages.xlsx")
        source.write_bytes(pages_content(pages))
        yield source.as_uri()


def _moment(cell: Any, days_after_epoch: int, has_date: bool) -> Any:
    """Calc keeps a date as a number of days, and a bare time as a part of one. 24:00 is a duration."""
    if not isinstance(cell, float) or not 0 <= cell < _LAST_DATE:
        return cell
    elapsed = timedelta(0, round(cell * 86400))
    if elapsed.days == 0:
        return (_EPOCH + elapsed).time()
    if not has_date and cell < _LONGEST_DURATION:
        return elapsed
    return _EPOCH + elapsed + timedelta(days_after_epoch)
