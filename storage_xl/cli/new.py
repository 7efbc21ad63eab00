"""storage-xl new: a workbook to fill in."""

from pathlib import Path

import click

import storage_xl
from storage_xl.cli.common import FILE

_FIRST_EXAMPLES = {"mix": "today"}


@click.command()
@click.argument("study")
@click.argument("out", type=FILE)
@click.option(
    "--example",
    metavar="NAME",
    help="A starting point. For offgrid: home, clinic, village, island or backup. For mix: today (the default) or "
    "lamont. For regions: today.",
)
def new(study: str, out: Path, example: str | None) -> None:
    """Write a workbook to fill in. STUDY is offgrid, mix, firming or regions.

    OUT ends in .xlsx, or in .xlsm for a Run button that needs the add-in.
    """
    example = example or _FIRST_EXAMPLES.get(study)
    inputs = {} if example is None else {"example": example}
    if out.suffix.lower() == ".xlsm":
        from storage_xl.hosts.excel import new_button_workbook

        new_button_workbook(study, out, **inputs)
    else:
        storage_xl.new(study, out, **inputs)
    click.echo(f"Wrote {out}. Fill it in, then: storage-xl run {out}")
