"""`popduck freeze`."""

from pathlib import Path
from typing import Annotated

import typer

from popduck.cli._shared import DatabaseArgument, ScenarioOption


def command(
    database: DatabaseArgument,
    name: Annotated[str, typer.Option("--as", help="The edition's name, such as edition_2025.")],
    into: Annotated[Path, typer.Option(help="The study to keep it in: its folder, or its .toml file.")],
    projection: Annotated[
        str | None, typer.Option(help="The projection to keep. By default, the main one.")
    ] = None,
    scenario: ScenarioOption = None,
) -> None:
    """Keep a projection in its study as an edition, which no later build changes."""
    from popduck.inputs.editions import described
    from popduck.outputs.freezing import freeze

    file = freeze(database, name, into, projection=projection, scenarios=scenario or ())
    print(f"Froze {described(file)['projection']} as {file} ({file.stat().st_size / 1e6:.1f} MB).")
    print(f"Keep that file with the study. Each build now has the series {name}, and the table revisions.")
