"""`popduck init`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from popduck.cli._shared import ServerOption, showing_downloads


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
    fetch: Annotated[
        str | None,
        typer.Option(help="Download all the data of a province, as ine:29, or a region, as eurostat:ES61."),
    ] = None,
    server: ServerOption = None,
    country: Annotated[
        str | None, typer.Option(help="The study's country, by ISO code or English name.")
    ] = None,
) -> None:
    """Start a study: a commented study.toml and a data folder."""
    if fetch:
        if territories or population or within or country:
            raise typer.BadParameter(
                "it takes no --territories, --population, --within or --country.", param_hint="--fetch"
            )
        return _from_downloads(folder, fetch, server)
    if server:
        raise typer.BadParameter("it is only for --fetch.", param_hint="--server")
    from popduck.inputs.starting import init

    for path in init(folder, territories, population or (), within or (), country):
        print(f"Wrote {path}")
    print(f"Next, add your data to {folder / 'data'}, look over study.toml, and run: popduck check {folder}")


def _from_downloads(folder: Path, area: str, server: str | None) -> None:
    from popduck.inputs.downloads.regions import init_from_downloads

    warnings: list[str] = []
    with showing_downloads() as show:
        paths = init_from_downloads(folder, area, warnings.append, server, show)
    for path in paths:
        print(f"Wrote {path}")
    for warning in warnings:
        print(f"warning: {warning}", file=sys.stderr)
    print(f"Next, look over study.toml, and run: popduck build {folder}")
