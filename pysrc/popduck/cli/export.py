"""`popduck export`."""

import re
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

_TABLES = (
    "totals, ages, components, indicators, ranges, age_bands, households, homes, measures, schools, rolls, or"
    " any table in the database. May be repeated."
)


def command(
    database: DatabaseArgument,
    out: Annotated[Path, typer.Option(help="An .xlsx, .csv or .parquet file, or a folder.")],
    format: Annotated[str | None, typer.Option(help="For a folder: csv or parquet.")] = None,
    table: Annotated[list[str] | None, typer.Option(help=_TABLES)] = None,
    territory: TerritoryOption = None,
    level: LevelOption = None,
    projection: ProjectionOption = None,
    scenario: ScenarioOption = None,
    year: Annotated[list[str] | None, typer.Option(help="A year, or 2030-2040. May be repeated.")] = None,
    age_width: Annotated[int, typer.Option(min=1, help="Years in each age group.")] = 5,
    open_age: Annotated[int | None, typer.Option(min=1, help="Where the last age group starts.")] = None,
    decimal_comma: Annotated[
        bool, typer.Option("--decimal-comma", help="CSV with decimal commas and semicolons.")
    ] = False,
    raw: Annotated[
        bool, typer.Option("--raw", help="CSV for programs: no byte-order mark, and text exactly as stored.")
    ] = False,
    language: LanguageOption = "en",
    author: AuthorOption = None,
) -> None:
    """Write results as an Excel workbook, CSV or Parquet."""
    from popduck.outputs.exporting import export

    for path in export(
        database,
        out,
        format=format,
        tables=table or (),
        territories=territory or (),
        levels=level or (),
        projections=projection or (),
        scenarios=scenario or (),
        years=[one for span in year or () for one in _years(span)],
        age_width=age_width,
        open_age=open_age,
        decimal_comma=decimal_comma,
        raw=raw,
        language=language,
        author=author,
    ):
        print(f"Wrote {path}")


def _years(span: str) -> range:
    match = re.fullmatch(r"(\d{4})(?:-(\d{4}))?", span)
    if not match or not (years := range(int(match[1]), int(match[2] or match[1]) + 1)):
        raise typer.BadParameter(f"write 2030 or 2030-2040, not {span!r}.", param_hint="--year")
    return years
