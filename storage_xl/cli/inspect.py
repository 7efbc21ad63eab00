"""storage-xl inspect: what the reader makes of a file."""

import json
import sys
from pathlib import Path
from typing import Any

import click

from storage_xl.cli.common import FILE, json_option, reading_options

_MOST_LISTED = 30
_BAR_WIDTH = 50


@click.command()
@click.argument("files", type=FILE, nargs=-1, required=True, metavar="FILE...")
@click.option("--column", help="The heading or letter of the column to read. A+B adds columns up.")
@reading_options
@click.option("--sheet", help="The sheet of a workbook, or the file in a zip.")
@click.option("--rows", multiple=True, metavar="HEADING=VALUE", help="The rows to read, if they hold several series.")
@click.option("--columns", multiple=True, metavar="NAME=HEADING", help="A column of weather, such as ghi=Global.")
@click.option("--step-hours", type=float, help="The time step, if the file has no times.")
@click.option("--date-order", type=click.Choice(["day_first", "month_first"]), help="If the dates leave it open.")
@json_option
def inspect(files: tuple[Path, ...], as_json: bool, **choices: Any) -> None:
    """Show what is read from a file of load, weather or prices, and what is done to it. Several files are joined."""
    from storage_xl.series import describe, picture_of_day

    hints = {name: f"give --{name.replace('_', '-')}" for name in choices}
    choices |= {name: ";".join(choices[name]) for name in ("rows", "columns")}
    found = describe(files if len(files) > 1 else files[0], hints=hints, **choices)
    if as_json:
        click.echo(json.dumps(found))
        return
    for key, value in found.items():
        if key == "readable":
            for column in value:
                click.echo(f"{'column ' + column['letter']:>14}: {_what_it_holds(column)}")
        elif key in ("notes", "warnings"):
            for line in value:
                click.echo(f"{key.removesuffix('s'):>14}: {line}")
        elif key == "decisions":
            for name, made in value.items():
                click.echo(f"{'--' + name.replace('_', '-'):>14}: {made['value']} ({made['evidence']})")
        elif key not in ("average_day", "overview"):
            click.echo(f"{key:>14}: {_shown(value)}")
    if "overview" in found:
        mark = "█" if "utf" in (sys.stdout.encoding or "").lower() else "#"
        bars = picture_of_day(found["average_day"], 1, mark, _BAR_WIDTH)
        click.echo("\n".join(["", found["overview"], *[f"The average day, in {found['unit']}:"] * bool(bars), *bars]))


def _what_it_holds(column: dict[str, Any]) -> str:
    if "problem" in column:
        return f"{column['column']}. {column['problem']}"
    unit = column["unit"] or "(no unit that can be used)"
    return f"{column['column']}, mean {_shown(column['mean'])}, peak {_shown(column['max'])} {unit}"


def _shown(value: Any) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{name} {mean:.6g}" for name, mean in value.items())
    if isinstance(value, list):
        return ", ".join(value[:_MOST_LISTED]) + f" and {len(value) - _MOST_LISTED} more" * (len(value) > _MOST_LISTED)
    return f"{value:,.6g}" if isinstance(value, float) else str(value)
