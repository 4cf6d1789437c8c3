"""`popduck read`."""

import sys
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

from popduck.cli._shared import as_pairs

Pairs = list[str] | None


def _text(explanation: str) -> Any:
    return typer.Option(help=explanation, show_default=False)


def command(
    file: Annotated[Path, typer.Argument(help="A data file, as downloaded.")],
    table: Annotated[str, typer.Option("--as", help="The input table that it is for.")],
    study: Annotated[Path | None, _text("A study whose territories and options apply.")] = None,
    year: Annotated[int | None, _text("The year, if the file gives none; else the one to keep.")] = None,
    territory: Annotated[str | None, _text("The same for the territory's id.")] = None,
    sex: Annotated[str | None, _text("The same for the sex.")] = None,
    source: Annotated[str | None, _text("The same for the population's source.")] = None,
    scenario: Annotated[str | None, _text("The same for the scenario.")] = None,
    projection: Annotated[str | None, _text("The same for a published projection's name.")] = None,
    subgroup: Annotated[str | None, _text("The same for the subgroup.")] = None,
    scope: Annotated[str | None, _text("The same for the scope of migration.")] = None,
    day: Annotated[str | None, _text("The day to which stocks refer, as MM-DD.")] = None,
    measure: Annotated[str | None, _text("What the figures count, if the title misleads.")] = None,
    country: Annotated[str | None, _text("The country whose codes and names the file uses.")] = None,
    sheet: Annotated[str | None, _text("The worksheet to read, or a pattern for several.")] = None,
    heading_rows: Annotated[str | None, _text("The rows of headings, as in 3 or 3-4.")] = None,
    data_rows: Annotated[str | None, _text("The rows of figures, as in 6-120 or 6-.")] = None,
    crs: Annotated[str | None, _text("The coordinate system of boundaries, as in EPSG:25830.")] = None,
    encoding: Annotated[str | None, _text("The text's encoding, such as cp1252.")] = None,
    decimal: Annotated[str | None, _text("The decimal mark: . or ,")] = None,
    per: Annotated[int | None, _text("What rates are per, such as 1000.")] = None,
    scale: Annotated[float | None, _text("What to multiply counts by, such as 1000.")] = None,
    age_width: Annotated[int | None, _text("The years in each age group, if the file numbers them.")] = None,
    columns: Annotated[Pairs, _text("HEADING=COLUMN: what a column holds.")] = None,
    labels: Annotated[Pairs, _text("[HEADING:]LABEL=MEANING: a label to read as another.")] = None,
    select: Annotated[Pairs, _text("HEADING=LABEL: keep only these rows.")] = None,
    add: Annotated[Pairs, typer.Option("--sum", help="A column to add up over.")] = None,
    drop: Annotated[Pairs, _text("A column to ignore, or HEADING:LABEL for rows.")] = None,
    sparse: Annotated[bool, typer.Option("--sparse", help="Rows that are left out are zero.")] = False,
    skip_unknown: Annotated[
        bool, typer.Option("--skip-unknown", help="Leave out codes that the study does not have.")
    ] = False,
    explain: Annotated[
        bool,
        typer.Option("--explain", help="Print how the file is read, and the [files] entry that pins it."),
    ] = False,
) -> None:
    """Print a file as the tidy CSV that a build would see. What was assumed goes to standard error."""
    given = dict(locals(), sum=add)
    from popduck.inputs.readers.output import as_csv
    from popduck.inputs.single import read
    from popduck.study.files import FileOptions

    options = {
        name: given[name]
        for name in FileOptions.model_fields
        if given.get(name) is not None and given[name] is not False
    }
    for name in {"columns", "labels", "select"} & set(options):
        options[name] = as_pairs(options[name], name)
    tell = partial(print, file=sys.stderr)
    rows = read(file, table, study=study, notes=tell, explain=print if explain else None, **options)
    if not explain:
        sys.stdout.buffer.write(as_csv(rows).encode())
