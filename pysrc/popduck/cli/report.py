"""`popduck report`."""

from pathlib import Path
from typing import Annotated

import typer

from popduck.cli._shared import (
    DatabaseArgument,
    LevelOption,
    ProjectionOption,
    ScenarioOption,
    TerritoryOption,
)


def command(
    database: DatabaseArgument,
    out: Annotated[Path, typer.Option(help="The page to write.")] = Path("report.html"),
    language: Annotated[
        str, typer.Option("--language", "--lang", help="The language that it opens in: en, es, ca or gl.")
    ] = "en",
    territory: TerritoryOption = None,
    level: LevelOption = None,
    projection: ProjectionOption = None,
    scenario: ScenarioOption = None,
) -> None:
    """Write a report: one HTML file that works offline."""
    from popduck.outputs.report import write_report

    write_report(
        database,
        out,
        language=language,
        territories=territory or (),
        levels=level or (),
        projections=projection or (),
        scenarios=scenario or (),
    )
    print(f"Wrote {out} ({out.stat().st_size / 1e6:.1f} MB). Open it in a browser.")
