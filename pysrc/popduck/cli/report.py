"""`popduck report`."""

from pathlib import Path
from typing import Annotated

import typer

from popduck.cli._shared import (
    AuthorOption,
    DatabaseArgument,
    LanguageOption,
    LevelOption,
    ProjectionOption,
    ScenarioOption,
    TerritoryOption,
)


def command(
    database: DatabaseArgument,
    out: Annotated[Path, typer.Option(help="The .html page to write, or a .pdf file.")] = Path("report.html"),
    language: LanguageOption = "en",
    territory: TerritoryOption = None,
    level: LevelOption = None,
    projection: ProjectionOption = None,
    scenario: ScenarioOption = None,
    author: AuthorOption = None,
    logo: Annotated[
        Path | None, typer.Option(help="A PNG, JPEG, WebP or SVG picture for the heading.")
    ] = None,
) -> None:
    """Write a report: an HTML file that works offline, with a page for each province if it is large."""
    from popduck.outputs.report import folder_of, write_report

    write_report(
        database,
        out,
        language=language,
        territories=territory or (),
        levels=level or (),
        projections=projection or (),
        scenarios=scenario or (),
        author=author,
        logo=logo,
    )
    advice = "" if out.suffix.lower() == ".pdf" else " Open it in a browser."
    print(f"Wrote {out} ({out.stat().st_size / 1e6:.1f} MB).{advice}")
    if any(page.stat().st_mtime >= out.stat().st_mtime for page in folder_of(out).glob("*.html")):
        print(f"Its further pages are in {folder_of(out)}. Keep that folder beside it.")
