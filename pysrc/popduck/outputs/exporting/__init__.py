"""Writes results as an Excel workbook, CSV or Parquet."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from itertools import chain
from pathlib import Path

import polars as pl

from popduck.database.opening import connect
from popduck.errors import Fault, PopduckError, refuse, suggest
from popduck.inputs.saving import replacing
from popduck.outputs.exporting.files import write_csv, write_parquet
from popduck.outputs.exporting.stored import stored_rows, stored_tables
from popduck.outputs.exporting.workbook import fewest_cells, refuse_too_many, write_workbook
from popduck.outputs.publication import PUBLISHED, Publication
from popduck.outputs.selection import select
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
) -> list[Path]:
    """Write results to `out`, and return the files written.

    `out` is a workbook, a CSV or Parquet file of one table, or a folder that gets a file for each table.
    `tables` are among `totals`, `ages`, `components`, `indicators`, `ranges`, `age_bands`, `households`,
    `homes`, `measures`, `schools` and `rolls`, in whole numbers, or are any tables of `main`, as stored.
    CSV is made safe to open in a spreadsheet unless `raw` is set. A workbook
    is in `language`, and names its `author`; CSV and Parquet keep the database's own words.
    """
    out = Path(out)
    format, is_folder = _destination(out, format)
    tables = [tables] if isinstance(tables, str) else list(dict.fromkeys(tables))
    with connect(database) as connection:
        selection = select(connection, database, territories, levels, projections, scenarios, years)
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
        batches = (
            publication.rows(name) if name in PUBLISHED else stored_rows(selection, name) for name in names
        )
        found = {name: rows for name, rows in zip(names, map(_if_any, batches), strict=True) if rows}
        if not found or (tables and len(found) < len(tables)):
            empty = ", ".join(name for name in names if name not in found)
            raise PopduckError(Fault(str(database), "", f"there are no rows to export in {empty}."))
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


def _if_any(batches: Iterator[pl.DataFrame]) -> Iterator[pl.DataFrame] | None:
    filled = (batch for batch in batches if batch.height)
    first = next(filled, None)
    return None if first is None else chain([first], filled)


def _file_name(table: str) -> str:
    """Users name their own tables, and a name must not lead out of the folder."""
    return "".join(
        letter if letter.isalnum() or letter in " -_" else f"%{ord(letter):02X}" for letter in table
    )
