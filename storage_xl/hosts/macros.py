"""What the buttons and menu entries do, in any host."""

import traceback
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path

import storage_xl
from storage_xl import progress, studies
from storage_xl.declare import Inputs, Study
from storage_xl.declare.checking import check
from storage_xl.errors import InputError
from storage_xl.hosts import loading, sheets
from storage_xl.hosts.adapter import Host, HostError
from storage_xl.hosts.drawing import show_results
from storage_xl.hosts.menu import STARTING_POINTS
from storage_xl.hosts.messages import MOST_TOLD, help_text, shortened
from storage_xl.results import Results
from storage_xl.workbook.reading import Book, draft_of


def perform(host: Host, macro: str, *arguments: str) -> None:
    """Run a macro. Whatever goes wrong is told to the user, at its cell if it has one."""
    try:
        with progress.listen(host.status), progress.stoppable(host.offer_stop):
            _MACROS[macro](host, *arguments)
    except InputError as error:
        problem = next((each for each in error.problems if each.sheet in host.sheets()), None)
        if problem and problem.sheet:
            host.select(problem.sheet, problem.cell or "A1")
        host.tell(shortened(str(error)))
    except HostError as error:
        host.tell(shortened(str(error)))
    except Exception:
        host.tell(f"storage_xl has a fault. Please report this:\n\n{traceback.format_exc()[-MOST_TOLD:]}")
    finally:
        host.status(None)


def _book(host: Host) -> Book:
    progress.report("Reading the workbook")
    return Book(host.title(), host.sheets(), host.names(), cache(host.grid), host.formula)


def run(host: Host) -> tuple[Study, Inputs, Results]:
    book = _book(host)
    draft = draft_of(book)
    inputs = check(draft, {})
    results = studies.solve(draft.study, inputs)
    sheets.show_what_counts(host, draft, inputs)
    show_results(host, book, draft, results)
    return draft.study, inputs, results


def report(host: Host, path: str) -> None:
    """Run first, so that the report and Results both show the inputs as they stand."""
    from storage_xl.report import check_report_target, save_report

    target = _with_ending(path, ".pdf")
    check_report_target(target)
    save_report(target, *run(host))
    host.tell(f"The report is saved as {target}")


def show_sheet(host: Host) -> None:
    book = _book(host)
    sheets.show_sheet(host, book, draft_of(book))


def import_file(host: Host, *paths: str) -> None:
    loading.import_files(host, draft_of(_book(host)), [Path(path) for path in paths])


def get_weather(host: Host) -> None:
    loading.download_weather(host, draft_of(_book(host)))


def _new_workbook(study_name: str, example: str | None, host: Host, path: str) -> None:
    starting_point = {} if example is None else {"example": example}
    host.open(storage_xl.new(study_name, _with_ending(path, ".xlsx"), **starting_point))


def _with_ending(path: str, ending: str) -> Path:
    return Path(path if path.lower().endswith(ending) else path + ending)


def show_help(host: Host) -> None:
    host.tell(help_text())


_MACROS: dict[str, Callable[..., object]] = {
    **{macro.__name__: macro for macro in (run, report, show_sheet, import_file, get_weather, show_help)},
    **{name: partial(_new_workbook, study, example) for name, (_, study, example) in STARTING_POINTS.items()},
}
