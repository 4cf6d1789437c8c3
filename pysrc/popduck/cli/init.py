"""`popduck init`."""

from pathlib import Path
from typing import Annotated

import typer


def command(
    folder: Annotated[Path, typer.Argument(help="The study's folder.")],
    territories: Annotated[
        Path | None, typer.Option(help="A list of territories, such as INE's of municipalities.")
    ] = None,
    population: Annotated[
        list[Path] | None, typer.Option(help="A population file to copy in and take the territories from.")
    ] = None,
    within: Annotated[
        list[str] | None, typer.Option(help="The id of a territory to keep, with all that is in it.")
    ] = None,
) -> None:
    """Start a study: a commented study.toml and a data folder."""
    from popduck.inputs.starting import init

    for path in init(folder, territories, population or (), within or ()):
        print(f"Wrote {path}")
    print(f"Next, add your data to {folder / 'data'}, look over study.toml, and run: popduck check {folder}")
