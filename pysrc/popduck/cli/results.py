"""The commands that read a built database.

Their parameters are named as those of the Python functions, which get them all from the `context`.
"""

import re
from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Argument, Option

from popduck.cli.progress import showing_progress

Database = Annotated[Path, Argument(help="A database made by `popduck build` or by dbt.")]
Language = Annotated[str, Option("--language", "--lang", help="en, es, ca or gl.")]
Author = Annotated[str | None, Option(help="The person or office to name as its author.")]
Repeated = list[str] | None


def _repeated(flag: str, explanation: str) -> Any:
    return Option(flag, help=f"{explanation} May be repeated.")


Territories = Annotated[
    Repeated, _repeated("--territory", "A territory's id or name, with all that is in it.")
]
Levels = Annotated[Repeated, _repeated("--level", "A level to keep.")]
Projections = Annotated[
    Repeated, _repeated("--projection", "A projection, estimate or other series to keep.")
]
Scenarios = Annotated[Repeated, _repeated("--scenario", "A scenario to keep.")]
_TABLES = (
    "totals, ages, components, indicators, ranges, age_bands, households, homes, measures, schools, rolls, or"
    " any table in the database."
)


def report(
    context: typer.Context,
    database: Database,
    out: Annotated[Path, Option(help="The .html page to write, or a .pdf file.")] = Path("report.html"),
    language: Language = "en",
    territories: Territories = None,
    levels: Levels = None,
    projections: Projections = None,
    scenarios: Scenarios = None,
    author: Author = None,
    logo: Annotated[Path | None, Option(help="A PNG, JPEG, WebP or SVG picture for the heading.")] = None,
) -> None:
    """Write a report: an HTML file that works offline, with a page for each province if it is large."""
    from popduck.outputs.report import folder_of, write_report

    with showing_progress("Reading the database") as show:
        write_report(**_given(context), progress=show)
    advice = "" if out.suffix.lower() == ".pdf" else " Open it in a browser."
    print(f"Wrote {out} ({out.stat().st_size / 1e6:.1f} MB).{advice}")
    if any(page.stat().st_mtime >= out.stat().st_mtime for page in folder_of(out).glob("*.html")):
        print(f"Its further pages are in {folder_of(out)}. Keep that folder beside it.")


def review(
    context: typer.Context,
    database: Database,
    out: Annotated[Path, Option(help="The page to write.")] = Path("review.html"),
    language: Language = "en",
    territories: Territories = None,
    levels: Levels = None,
    projections: Projections = None,
    scenarios: Scenarios = None,
    most: Annotated[int, Option(min=1, max=500, help="The most places to show.")] = 50,
) -> None:
    """Write the page to read before publishing: where the projection departs from the past, worst first."""
    from popduck.outputs.review import write_review

    with showing_progress("Writing the review"):
        write_review(**_given(context))
    print(f"Wrote {out}. Open it in a browser.")


def export(
    context: typer.Context,
    database: Database,
    out: Annotated[Path, Option(help="An .xlsx, .csv or .parquet file, or a folder.")],
    format: Annotated[str | None, Option(help="For a folder: csv or parquet.")] = None,
    tables: Annotated[Repeated, _repeated("--table", _TABLES)] = None,
    territories: Territories = None,
    levels: Levels = None,
    projections: Projections = None,
    scenarios: Scenarios = None,
    years: Annotated[Repeated, _repeated("--year", "A year, or 2030-2040.")] = None,
    age_width: Annotated[int, Option(min=1, help="Years in each age group.")] = 5,
    open_age: Annotated[int | None, Option(min=1, help="Where the last age group starts.")] = None,
    decimal_comma: Annotated[
        bool, Option("--decimal-comma", help="CSV with decimal commas and semicolons.")
    ] = False,
    raw: Annotated[
        bool, Option("--raw", help="CSV for programs: no byte-order mark, and text exactly as stored.")
    ] = False,
    language: Language = "en",
    author: Author = None,
) -> None:
    """Write results as an Excel workbook, CSV or Parquet."""
    from popduck.outputs import exporting

    given = _given(context) | {"years": [one for span in years or () for one in _years(span)]}
    with showing_progress("Reading the database") as show:
        paths = exporting.export(**given, progress=show)
    for path in paths:
        print(f"Wrote {path}")


def _years(span: str) -> range:
    match = re.fullmatch(r"(\d{4})(?:-(\d{4}))?", span)
    if not match or not (years := range(int(match[1]), int(match[2] or match[1]) + 1)):
        raise typer.BadParameter(f"write 2030 or 2030-2040, not {span!r}.", param_hint="--year")
    return years


def freeze(
    database: Database,
    name: Annotated[str, Option("--as", help="The edition's name, such as edition_2025.")],
    into: Annotated[Path, Option(help="The study to keep it in: its folder, or its .toml file.")],
    projection: Annotated[
        str | None, Option(help="The projection to keep. By default, the main one.")
    ] = None,
    scenarios: Scenarios = None,
) -> None:
    """Keep a projection in its study as an edition, which no later build changes."""
    from popduck.inputs.editions import described
    from popduck.outputs import freezing

    with showing_progress("Writing the edition"):
        file = freezing.freeze(database, name, into, projection=projection, scenarios=scenarios or ())
    print(f"Froze {described(file)['projection']} as {file} ({file.stat().st_size / 1e6:.1f} MB).")
    print(f"Keep that file with the study. Each build now has the series {name}, and the table revisions.")


def sql(
    database: Database,
    query: Annotated[
        str | None, Argument(help="SQL to run. Without it, SQL is read from standard input.")
    ] = None,
    write: Annotated[bool, Option("--write", help="Allow changes, such as a table of your own.")] = False,
) -> None:
    """Run SQL with popduck's functions loaded. The answer is a table on a terminal, and CSV when piped."""
    from popduck.outputs.shell import run_sql

    run_sql(database, query, write)


def _given(context: typer.Context) -> dict[str, Any]:
    return {name: value for name, value in context.params.items() if value is not None}
