"""What the commands share: options, progress, and the answer in words."""

import glob
import os
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click

from storage_xl import progress
from storage_xl.errors import InputError

FILE = click.Path(path_type=Path)
json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON object and nothing else.")
set_option = click.option(
    "--set", "settings", multiple=True, metavar="NAME=VALUE", help="Override an input. NAME= blanks it."
)
_READING_OPTIONS = (
    click.option("--unit", help="The unit, if the file states none: kW, kWh, m/s, EUR/MWh ..."),
    click.option("--stamps", type=click.Choice(["start", "end"]), help="What each time in the file marks."),
    click.option("--time-zone", metavar="ZONE", help="The clock of the file's times: Europe/Prague, UTC, UTC+2 ..."),
    click.option("--values", type=click.Choice(["interval", "running_total"]), help="What each energy in the file is."),
    click.option("--blanks", type=click.Choice(["gap", "zero"]), help="What a blank in the file means."),
)


def reading_options(command: Callable[..., None]) -> Callable[..., None]:
    """The options that overrule the reader's decisions."""
    for option in reversed(_READING_OPTIONS):
        command = option(command)
    return command


@contextmanager
def showing_progress() -> Iterator[None]:
    """One changing line on a terminal. Elsewhere only the first run's wait is told."""
    width, told = 0, set()

    def show(message: str) -> None:
        nonlocal width
        if sys.stderr.isatty():
            click.echo(f"\r{message:<{width}}\r", err=True, nl=False)
            width = len(message)
        elif message == progress.COMPILING and message not in told:
            click.echo(message, err=True)
            told.add(message)

    try:
        with progress.listen(show):
            yield
    finally:
        show("")


def with_wildcards_expanded(arguments: Sequence[str]) -> list[str]:
    """What a Unix shell would do, for Windows. Only * and ? are wildcards: downloads have names like load[1].csv."""
    expanded = []
    for argument in arguments:
        path = argument if os.path.exists(argument) else os.path.expandvars(os.path.expanduser(argument))
        matches = glob.glob(path.replace("[", "[[]"), recursive=True) if {"*", "?"} & set(path) else []
        expanded += sorted(matches) or [path]
    return expanded


def pairs_of(given: tuple[str, ...], option: str) -> dict[str, str]:
    pairs = {}
    for text in given:
        name, sign, value = text.partition("=")
        if not sign or name.strip() in pairs:
            raise InputError(f"{option} {text}: write NAME=VALUE, once for each name.")
        pairs[name.strip()] = value
    return pairs


def tell_results(results: Any, saved: Path) -> None:
    click.echo(repr(results))
    for warning in results.warnings:
        click.echo(f"Warning: {warning}")
    click.echo(f"Wrote {saved}")
