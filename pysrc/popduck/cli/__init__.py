"""The `popduck` command. Each subcommand imports what it needs only when it is run."""

import gc
import io
import os
import sys
from typing import Annotated

import typer

from popduck.cli import building, data, results
from popduck.errors import PopduckError
from popduck.version import VERSION

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"popduck {VERSION}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """Population projections for every municipality, by sex and age, in one DuckDB file."""


for _command in (
    *(data.init, data.fetch, data.read),
    *(building.check, building.build, building.demo, building.backtest),
    *(results.review, results.report, results.export, results.freeze, results.sql),
):
    app.command()(_command)


def main() -> None:
    """Run the command line; problems with the user's files are listed without a traceback."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a name must not stop a command in an ASCII locale
    gc.set_threshold(5_000_000, 20, 100)  # the imports make many objects, and hardly any garbage
    try:
        app(prog_name="popduck")
    except PopduckError as error:
        for problem in error.problems:
            print(f"error: {problem}", file=sys.stderr)
        sys.exit(1)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    finally:
        gc.freeze()  # or Python would search every object for cycles on its way out
