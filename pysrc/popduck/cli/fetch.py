"""`popduck fetch`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from popduck.cli._shared import ServerOption, as_pairs, showing_downloads
from popduck.errors import PopduckError


def command(
    source: Annotated[str, typer.Argument(help="ine:ID, eurostat:CODE, or a PxWeb table's API address.")],
    table: Annotated[str, typer.Option("--as", help="The input table that it is for.")],
    into: Annotated[Path, typer.Option(help="The study's folder.")] = Path(),
    within: Annotated[
        str | None, typer.Option(help="Only this province of INE's, or this NUTS region.")
    ] = None,
    select: Annotated[
        list[str] | None, typer.Option(help="VARIABLE=CODE,CODE: only these categories.")
    ] = None,
    server: ServerOption = None,
) -> None:
    """Download a table into a study, unchanged, and record its address and date."""
    from popduck.inputs.downloads.fetching import fetch, other_selections
    from popduck.inputs.single import read

    chosen = as_pairs(select or [], "select")
    with showing_downloads() as show:
        path = fetch(source, table, into, server=server, within=within, select=chosen, progress=show)
    print(f"Wrote {path}")
    if within and path.suffix == ".px":
        print(
            "warning: the service would give only the whole table, so the file covers all Spain.",
            file=sys.stderr,
        )
    for other in other_selections(path):
        print(
            f"warning: {other} is another selection from the same table, and is read too. "
            "Delete it if the new file takes its place.",
            file=sys.stderr,
        )
    try:
        read(path, table, study=into if into.is_file() else None)
    except PopduckError as error:
        print(f"warning: as it stands, a build would refuse it. {error.problems[0]}", file=sys.stderr)
