"""storage-xl run: a workbook to its results."""

import atexit
import gc
import json
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

import storage_xl
from storage_xl.cli.common import (
    FILE,
    json_option,
    pairs_of,
    reading_options,
    set_option,
    showing_progress,
    tell_results,
)
from storage_xl.errors import InputError
from storage_xl.files import free_name


@click.command()
@click.argument("book", type=FILE)
@click.option("-o", "--out", type=FILE, help="The workbook to write, or a report (.pdf). Default: BOOK_results.xlsx.")
@set_option
@click.option("--series", multiple=True, metavar="NAME=FILE[:COLUMN]", help="Read a series from a file.")
@click.option("--weather", type=FILE, multiple=True, help="Read the weather from a file. Repeat it to join several.")
@click.option("--sheet", help="The sheet to read, of each workbook given with --series or --weather.")
@click.option(
    "--rows", multiple=True, metavar="HEADING=VALUE", help="The rows to read, with --series or else --weather."
)
@click.option("--columns", multiple=True, metavar="NAME=HEADING", help="A column of the weather, such as ghi=Global.")
@reading_options
@json_option
def run(
    book: Path,
    out: Path | None,
    settings: tuple[str, ...],
    series: tuple[str, ...],
    weather: tuple[Path, ...],
    sheet: str | None,
    rows: tuple[str, ...],
    columns: tuple[str, ...],
    as_json: bool,
    **reading: str | None,
) -> None:
    """Run a workbook, and write a new one with its inputs and results.

    --rows, --unit, --stamps, --time-zone, --values and --blanks are for each file given with --series, or else for the
    weather. For one file of several, use --set, as in --set load_data_stamps=end.
    """
    _collect_garbage_rarely()
    inputs: dict[str, Any] = pairs_of(settings, "--set")
    inputs |= _files(series, weather, sheet, ";".join(columns), reading | {"rows": ";".join(rows)})
    if out is not None:
        _check_target(out, book)
    with showing_progress():
        results = storage_xl.run(book, **inputs)
        saved = results.save(out or free_name(book.with_name(f"{book.stem.removesuffix('_results')}_results.xlsx")))
    if as_json:
        click.echo(json.dumps(results.summary))
        for warning in results.warnings:
            click.echo(f"Warning: {warning}", err=True)
    else:
        tell_results(results, saved)


def _files(
    series: tuple[str, ...], weather: tuple[Path, ...], sheet: str | None, columns: str, reading: dict[str, Any]
) -> dict[str, Any]:
    from storage_xl.declare.data import FileColumn

    for name, choice in {"sheet": sheet, "columns": columns, **reading}.items():
        of_series, of_weather = name != "columns", name not in ("unit", "values", "blanks")
        if choice and not ((of_series and series) or (of_weather and weather)):
            needed = " or ".join(["--series"] * of_series + ["--weather"] * of_weather)
            raise InputError(f"--{name.replace('_', '-')} needs a file given with {needed}.")
    files = {
        name: replace(FileColumn.named(text, Path()), sheet=sheet, **reading)
        for name, text in pairs_of(series, "--series").items()
    }
    if weather:
        paths = weather if len(weather) > 1 else weather[0]
        files["weather"] = FileColumn(paths, sheet=sheet, columns=columns, **({} if series else reading))
    return files


def _collect_garbage_rarely() -> None:
    """A run makes many objects and keeps nearly all: sweeping them, then again at exit, costs a sixth of its time."""
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)


def _check_target(out: Path, book: Path) -> None:
    """Before the run, so that a bad name does not waste it."""
    from storage_xl.report import check_report_target
    from storage_xl.workbook.book import check_target

    if out.suffix.lower() == ".pdf":
        check_report_target(out)
    elif out.suffix.lower() != ".xlsx":
        raise InputError(f"{out} must end in .xlsx for a workbook, or in .pdf for a report.")
    else:
        check_target(out, book, for_results=True)
