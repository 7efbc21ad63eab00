"""The storage-xl command, with a module for each of its own commands."""

import sys
from typing import Any

import click

import storage_xl
from storage_xl.cli import batch, demo, inspect, new, run, weather
from storage_xl.cli.common import with_wildcards_expanded
from storage_xl.errors import InputError
from storage_xl.hosts import commands as host_commands


class _Commands(click.Group):
    def main(self, args: Any = None, *others: Any, **options: Any) -> Any:
        if args is None and sys.platform == "win32":  # click's own expansion reads load[1].csv as load1.csv
            args = with_wildcards_expanded(sys.argv[1:])
        # A console with an old code page must not fail on a sign such as ².
        for stream in (sys.stdout, sys.stderr):
            if hasattr(stream, "reconfigure"):
                stream.reconfigure(errors="replace")
        return super().main(args, *others, **options)

    def invoke(self, context: click.Context) -> Any:
        try:
            return super().invoke(context)
        except InputError as error:
            click.echo(f"Error: {error}", err=True)
            context.exit(2)
        except EOFError as error:  # click would take it for the user's Ctrl+D, and say only "Aborted!"
            raise RuntimeError("A file ends too soon. If it is one of storage_xl's own, install again.") from error
        except KeyboardInterrupt:
            click.echo("\nStopped. No file was left half written.", err=True)
            context.exit(130)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(storage_xl.__version__, prog_name="storage-xl")
def main() -> None:
    """Size energy storage for wind and solar, from a spreadsheet."""


for command in (new.new, weather.weather, run.run, inspect.inspect, batch.batch, demo.demo):
    main.add_command(command)
for command in (host_commands.addin, host_commands.calc, host_commands.doctor):
    main.add_command(command)
