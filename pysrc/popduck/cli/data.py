"""The commands that start a study and bring in its data."""

import sys
from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Argument, Option

from popduck.cli.progress import showing_downloads, showing_progress
from popduck.errors import PopduckError

ServerOption = Annotated[
    str | None, Option(help="A server to ask instead of the office's, such as a mirror.")
]
TableOption = Annotated[str, Option("--as", help="The input table that it is for.")]
Pairs = list[str] | None


def _text(explanation: str) -> Any:
    return Option(help=explanation, show_default=False)


def init(
    folder: Annotated[Path, Argument(help="The study's folder.")],
    territories: Annotated[
        Path | None, Option(help="A list of territories, such as INE's of municipalities.")
    ] = None,
    population: Annotated[
        list[Path] | None, Option(help="A population file to copy in and take the territories from.")
    ] = None,
    within: Annotated[
        list[str] | None, Option(help="The id of a territory to keep, with all that is in it.")
    ] = None,
    fetch: Annotated[
        str | None,
        Option(help="Download all the data of a province, as ine:29, or a region, as eurostat:ES61."),
    ] = None,
    server: ServerOption = None,
    country: Annotated[str | None, Option(help="The study's country, by ISO code or English name.")] = None,
) -> None:
    """Start a study: a commented study.toml and a data folder."""
    if fetch and (territories or population or within or country):
        cause = "it takes no --territories, --population, --within or --country."
        raise typer.BadParameter(cause, param_hint="--fetch")
    if server and not fetch:
        raise typer.BadParameter("it is only for --fetch.", param_hint="--server")
    warnings: list[str] = []
    if fetch:
        from popduck.inputs.downloads.regions import init_from_downloads

        with showing_downloads() as show:
            paths = init_from_downloads(folder, fetch, warnings.append, server, show)
        advice = f"look over study.toml, and run: popduck build {folder}"
    else:
        from popduck.inputs import starting

        with showing_progress("Reading the files"):
            paths = starting.init(folder, territories, population or (), within or (), country)
        advice = f"add your data to {folder / 'data'}, look over study.toml, and run: popduck check {folder}"
    for path in paths:
        print(f"Wrote {path}")
    for warning in warnings:
        _warn(warning)
    print(f"Next, {advice}")


def fetch(
    source: Annotated[str, Argument(help="ine:ID, eurostat:CODE, or a PxWeb table's API address.")],
    table: TableOption,
    into: Annotated[Path, Option(help="The study's folder.")] = Path(),
    within: Annotated[str | None, Option(help="Only this province of INE's, or this NUTS region.")] = None,
    select: Annotated[list[str] | None, Option(help="VARIABLE=CODE,CODE: only these categories.")] = None,
    server: ServerOption = None,
) -> None:
    """Download a table into a study, unchanged, and record its address and date."""
    from popduck.inputs import single
    from popduck.inputs.downloads.fetching import fetch, other_selections

    chosen = _as_pairs(select or [], "select")
    with showing_downloads() as show:
        path = fetch(source, table, into, server=server, within=within, select=chosen, progress=show)
    print(f"Wrote {path}")
    if within and path.suffix == ".px":
        _warn("the service would give only the whole table, so the file covers all Spain.")
    for other in other_selections(path):
        cure = "Delete it if the new file takes its place."
        _warn(f"{other} is another selection from the same table, and is read too. {cure}")
    try:
        single.read(path, table, study=into if into.is_file() else None)
    except PopduckError as error:
        _warn(f"as it stands, a build would refuse it. {error.problems[0]}")


def read(
    file: Annotated[Path, Argument(help="A data file, as downloaded.")],
    table: TableOption,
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
    add: Annotated[Pairs, Option("--sum", help="A column to add up over.")] = None,
    drop: Annotated[Pairs, _text("A column to ignore, or HEADING:LABEL for rows.")] = None,
    sparse: Annotated[bool, Option("--sparse", help="Rows that are left out are zero.")] = False,
    skip_unknown: Annotated[
        bool, Option("--skip-unknown", help="Leave out codes that the study does not have.")
    ] = False,
    explain: Annotated[
        bool, Option("--explain", help="Print how the file is read, and the [files] entry that pins it.")
    ] = False,
) -> None:
    """Print a file as the tidy CSV that a build would see. What was assumed goes to standard error."""
    given = dict(locals(), sum=add)
    from popduck.inputs import single
    from popduck.inputs.readers.output import as_csv
    from popduck.study.files import FileOptions

    stated = {name: value for name, value in given.items() if value is not None and value is not False}
    options = {name: stated[name] for name in FileOptions.model_fields if name in stated}
    for name in {"columns", "labels", "select"} & set(options):
        options[name] = _as_pairs(options[name], name)
    notes: list[str] = []
    lines: list[str] = []
    options |= {"study": study, "notes": notes.append, "explain": lines.append if explain else None}
    try:
        with showing_progress(f"Reading {file}"):
            rows = single.read(file, table, **options)
    finally:  # the explanation is wanted most when the file is refused
        sys.stdout.writelines(f"{line}\n" for line in lines)
    sys.stderr.writelines(f"{line}\n" for line in notes)
    if not explain:
        sys.stdout.buffer.write(as_csv(rows).encode())


def _as_pairs(pairs: list[str], flag: str) -> dict[str, str]:
    """The values of a flag that takes NAME=VALUE."""
    if any("=" not in pair for pair in pairs):
        raise typer.BadParameter("write it as NAME=VALUE.", param_hint=f"--{flag}")
    return dict(pair.rsplit("=", 1) for pair in pairs)


def _warn(text: str) -> None:
    print(f"warning: {text}", file=sys.stderr)
