"""`popduck review`."""

from pathlib import Path
from typing import Annotated

import typer

from popduck.cli._shared import (
    DatabaseArgument,
    LanguageOption,
    LevelOption,
    ProjectionOption,
    ScenarioOption,
    TerritoryOption,
)


def command(
    database: DatabaseArgument,
    out: Annotated[Path, typer.Option(help="The page to write.")] = Path("review.html"),
    language: LanguageOption = "en",
    territory: TerritoryOption = None,
    level: LevelOption = None,
    projection: ProjectionOption = None,
    scenario: ScenarioOption = None,
    most: Annotated[int, typer.Option(min=1, max=500, help="The most places to show.")] = 50,
) -> None:
    """Write the page to read before publishing: where the projection departs from the past, worst first."""
    from popduck.outputs.review import write_review

    write_review(
        database,
        out,
        language=language,
        territories=territory or (),
        levels=level or (),
        projections=projection or (),
        scenarios=scenario or (),
        most=most,
    )
    print(f"Wrote {out}. Open it in a browser.")
