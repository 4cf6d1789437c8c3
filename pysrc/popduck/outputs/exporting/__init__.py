"""Writes results as an Excel workbook, CSV or Parquet."""

import re
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from dataclasses import replace
from itertools import chain
from pathlib import Path

import polars as pl

from popduck.errors import Fault, PopduckError, refuse, suggest
from popduck.inputs.saving import replacing
from popduck.outputs.exporting.files import write_csv, write_parquet
from popduck.outputs.exporting.stored import stored_rows, stored_tables
from popduck.outputs.exporting.workbook import fewest_cells, refuse_too_many, write_workbook
from popduck.outputs.publication import PUBLISHED, Publication
from popduck.outputs.selection import Progress, selected
from popduck.words import words

FORMATS = ("xlsx", "csv", "parquet")
_STABLE = ("stable_populations", "stable_structures", "stable_life_tables")
"""What is exported by default from a study with no territories."""


def export(
    database: str | Path,
    out: str | Path,
    *,
    format: str | None = None,
    tables: Sequence[str] = (),
    territories: Sequence[str] = (),
    levels: Sequence[str] = (),
    projections: Sequence[str] = (),
    scenarios: Sequence[str] = (),
    years: Sequence[int] = (),
    age_width: int = 5,
    open_age: int | None = None,
    decimal_comma: bool = False,
    raw: bool = False,
    language: str = "en",
    author: str | None = None,
    progress: Progress = lambda _: None,
) -> list[Path]:
    """Write results to `out`, and return the files written.

    `out` is a workbook, a CSV or Parquet file of one table, or a folder that gets a file for each table.
    `tables` are among `totals`, `ages`, `components`, `indicators`, `ranges`, `age_bands`, `households`,
    `homes`, `measures`, `schools` and `rolls`, in whole numbers, or are any tables of `main`, as stored.
    CSV is made safe to open in a spreadsheet unless `raw` is set. A workbook
    is in `language`, and names its `author`; CSV and Parquet keep the database's own words.
    `progress` is called with a line that says what is being done.
    """
    out = Path(out)
    format, is_folder = _destination(out, format)
    tables = [tables] if isinstance(tables, str) else list(dict.fromkeys(tables))
    with selected(database, territories, levels, projections, scenarios) as selection:
        selection = replace(selection, years=[int(year) for year in years])
        words(language)  # refuses one that there is not
        publication = Publication(selection, age_width, open_age)
        valid = [*PUBLISHED, *stored_tables(selection)]
        refuse(
            Fault(str(database), "--table", f"there is no table {name!r}. {suggest(name, valid)}")
            for name in tables
            if name not in valid
        )
        is_single = format != "xlsx" and not is_folder
        if is_single and len(tables) > 1:
            cause = "can hold one table. Give a folder as --out, with --format, for a file each."
            raise PopduckError(Fault(str(out), "", cause))
        usual = PUBLISHED if selection.fetch("from territories limit 1").height else _STABLE
        names = tables or usual[: 1 if is_single else None]
        if format == "xlsx":
            refuse_too_many(str(out), fewest_cells(publication, names))
        found: dict[str, Iterator[pl.DataFrame]] = {}
        for name in names:
            batches = _filled(publication, name, progress)
            if (first := next(batches, None)) is not None:
                found[name] = chain([first], batches)
        if not found or (tables and len(found) < len(tables)):
            empty = ", ".join(name for name in names if name not in found)
            raise selection.refusal(f"there are no rows to export in {empty}.")
        if format == "xlsx":
            with replacing(out, database) as draft:
                write_workbook(draft, str(out), found, selection, language, author)
            return [out]
        files = {name: out / f"{_file_name(name)}.{format}" if is_folder else out for name in found}
        with ExitStack() as drafts:
            for name, rows in found.items():
                draft = drafts.enter_context(replacing(files[name], database))
                if format == "csv":
                    write_csv(draft, rows, decimal_comma, raw)
                else:
                    write_parquet(draft, rows)
        return list(files.values())


def _destination(out: Path, format: str | None) -> tuple[str, bool]:
    """The format, and whether `out` is a folder."""
    suffix = "" if out.is_dir() else out.suffix.lower().removeprefix(".")
    if format not in (None, *FORMATS):
        raise PopduckError(Fault("", "--format", f"{format!r} is no format. {suggest(str(format), FORMATS)}"))
    if suffix in FORMATS and format in (None, suffix):
        return suffix, False
    if not suffix and format != "xlsx":
        return format or "csv", True
    cause = f"must end in .{format}." if format else "must end in .xlsx, .csv or .parquet, or be a folder."
    raise PopduckError(Fault(str(out), "", cause))


def _filled(publication: Publication, table: str, progress: Progress) -> Iterator[pl.DataFrame]:
    """The batches of a table that have any rows."""
    progress(f"Exporting {table}")
    done = 0
    for batch in publication.rows(table) if table in PUBLISHED else stored_rows(publication.selection, table):
        if batch.height:
            yield batch
            progress(f"Exporting {table}: {(done := done + batch.height):,} rows")


def _file_name(table: str) -> str:
    """Users name their own tables, and a name must not lead out of the folder."""
    return re.sub(r"[^\w -]", lambda letter: f"%{ord(letter[0]):02X}", table)
