"""`popduck build`."""

from pathlib import Path
from typing import Annotated

import typer

from popduck.cli._shared import StudyArgument, build_database


def command(
    study: StudyArgument,
    out: Annotated[
        Path | None,
        typer.Option(help="The database to write. By default, the study's own."),
    ] = None,
    full: Annotated[bool, typer.Option("--full", help="Reuse nothing from the previous database.")] = False,
    scheduler: Annotated[
        str | None, typer.Option(help="The address of a Dask scheduler to run the engine on.")
    ] = None,
) -> None:
    """Build a study's database."""
    database = build_database(study, out, full, scheduler)
    from popduck.outputs.summary import summary

    print(*summary(database), sep="\n")
