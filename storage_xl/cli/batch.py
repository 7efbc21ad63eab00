"""storage-xl batch: many sites to one summary."""

import sys
from pathlib import Path

import click

from storage_xl.cli.common import FILE, pairs_of, set_option
from storage_xl.files import free_name


@click.command()
@click.argument("sites", type=FILE)
@click.option("-o", "--out", type=FILE, help="The summary workbook. Default: SITES_summary.xlsx.")
@click.option("--base", type=FILE, help="The workbook that each row of a table changes. Default: the offgrid template.")
@set_option
@click.option("--workers", type=click.IntRange(1), help="Processes to use. Default: one for each core.")
def batch(sites: Path, out: Path | None, base: Path | None, settings: tuple[str, ...], workers: int | None) -> None:
    """Run a table of sites, or a folder of workbooks, to one summary workbook.

    A table has a row for each site and a column for each input that differs. After an interruption, the
    same command goes on where it stopped. Exits 1 if some sites failed.
    """
    from storage_xl.batch import run_batch

    out = out or free_name(sites.resolve().with_name(f"{sites.resolve().stem}_summary.xlsx"))
    summary = run_batch(sites, out, base=base, inputs=pairs_of(settings, "--set"), workers=workers, show_progress=True)
    for warning in summary.attrs["warnings"]:
        click.echo(f"Warning: {warning}", err=True)
    failed = summary[summary["error"] != ""]
    for site, error in zip(failed["site"], failed["error"], strict=True):
        click.echo(f"{site}: {error}", err=True)
    click.echo(f"{len(summary) - len(failed)} of {len(summary)} sites ran. Wrote {out}")
    sys.exit(1 if len(failed) else 0)
