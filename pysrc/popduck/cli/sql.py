"""`popduck sql`."""

from typing import Annotated

import typer

from popduck.cli._shared import DatabaseArgument


def command(
    database: DatabaseArgument,
    query: Annotated[
        str | None, typer.Argument(help="SQL to run. Without it, SQL is read from standard input.")
    ] = None,
    write: Annotated[
        bool, typer.Option("--write", help="Allow changes, such as a table of your own.")
    ] = False,
) -> None:
    """Run SQL with popduck's functions loaded. The answer is a table on a terminal, and CSV when piped."""
    from popduck.outputs.shell import run_sql

    run_sql(database, query, write)
