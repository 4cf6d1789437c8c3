"""Reads one file, or the result of a query, as rows of an input table."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import polars as pl

from popduck.errors import suggest
from popduck.inputs.readers.findings import Findings, UnreadableError
from popduck.inputs.readers.formats import frames
from popduck.inputs.readers.formats.opening import open_file
from popduck.inputs.readers.headings import column_of
from popduck.inputs.readers.layout import to_sheet
from popduck.inputs.readers.reading import Reading
from popduck.inputs.readers.roles import with_roles
from popduck.inputs.readers.settling import settled
from popduck.inputs.readers.sheet import Field, Grid, Sheet
from popduck.inputs.readers.tidy import tidy
from popduck.inputs.readers.tree import named_places, tree_of
from popduck.inputs.readers.vocabulary import plain


def read_file(content: Path | pl.DataFrame, reading: Reading) -> pl.DataFrame:
    """The file's rows in the table's schema. What is wrong with it goes to `reading.findings`."""
    parts = [pl.DataFrame(schema=reading.table.schema)]
    with reading.findings.catching():
        for sheet in sheets_of(content, reading):
            with reading.findings.catching(sheet.name):
                parts.append(_rows(sheet, reading))
    return settled(pl.concat(parts), reading)


def sheets_of(content: Path | pl.DataFrame, reading: Reading) -> Iterator[Sheet]:
    """The tables of a file, with their roles. Worksheets of notes and contents are passed over."""
    if isinstance(content, Path):
        tables = open_file(content, reading.options.encoding, reading.findings)
    else:
        tables = [frames.sheet(content)]
    if wanted := reading.options.sheet:
        names = [table.name.removeprefix("sheet ") or "".join(table.titles[:1]) for table in tables]
        tables = [table for table, name in zip(tables, names, strict=True) if plain(name) == plain(wanted)]
        if not tables:
            raise UnreadableError(f"has no sheet {wanted!r}. {suggest(wanted, names)}")
    passed: list[tuple[str, UnreadableError]] = []
    for table in tables:
        own = Findings(reading.findings.table, reading.findings.file)
        try:
            sheet = to_sheet(table, replace(reading, findings=own)) if isinstance(table, Grid) else table
        except UnreadableError as error:
            if not table.name.startswith("sheet "):
                raise
            passed.append((table.name, error))
            continue
        reading.findings.problems.extend(own.problems)
        if len(tables) > 1:
            sheet = replace(sheet, places=f"{sheet.name}, " + sheet.places)
        if not own.problems:
            yield with_roles(sheet, reading)
    if len(passed) == len(tables):
        raise passed[0][1] if passed else UnreadableError("is empty.")
    for name, fault in passed:
        reading.findings.note("dropped", f"Left out {name}, which {fault.cause}")


def _rows(sheet: Sheet, reading: Reading) -> pl.DataFrame:
    if sheet.places.is_empty():
        reading.findings.note("no_rows", "It has headings, but no rows.", "suspicious")
        return pl.DataFrame(schema=reading.table.schema)
    if reading.table.name != "territories":
        return tidy(sheet, reading)
    is_tidy = any(column_of(one.heading, reading) == "territory_id" for one in sheet.fields)
    if not is_tidy and not sheet.having("level", "parent_id"):
        return tree_of(named_places(sheet, reading), reading.findings.file)
    ids = sheet.having("code") + sheet.having("territory")
    ids.sort(key=lambda one: column_of(one.heading, reading) is None)
    return tidy(
        replace(sheet, fields=[*sheet.fields, *(Field("", one.values, "territory_id") for one in ids[:1])]),
        reading,
    )
