"""Reads one file, or the result of a query, as rows of an input table."""

from collections.abc import Iterator
from dataclasses import replace
from fnmatch import fnmatchcase
from pathlib import Path

import polars as pl

from popduck.errors import suggest
from popduck.inputs.readers.columns.places import in_the_study
from popduck.inputs.readers.explaining import mapping
from popduck.inputs.readers.findings import Findings, UnreadableError
from popduck.inputs.readers.formats import frames
from popduck.inputs.readers.formats.opening import open_file
from popduck.inputs.readers.headings import column_of
from popduck.inputs.readers.layout import to_sheet
from popduck.inputs.readers.layout.stacked import tables_in
from popduck.inputs.readers.reading import Reading
from popduck.inputs.readers.roles import with_roles
from popduck.inputs.readers.settling import settled
from popduck.inputs.readers.sheet import Field, Grid, Sheet, spellings
from popduck.inputs.readers.tidy import tidy
from popduck.inputs.readers.titles import (
    is_for_others,
    is_of_another_sex,
    note_titled_subgroup,
    with_titled_sex,
)
from popduck.inputs.readers.tree import named_places, tree_of
from popduck.inputs.readers.vocabulary import plain


def read_file(content: Path | pl.DataFrame, reading: Reading) -> pl.DataFrame:
    """The file's rows in the table's schema. What is wrong with it goes to `reading.findings`."""
    findings, table = reading.findings, reading.table
    problems, notes = len(findings.problems), len(findings.notes)
    rows, has_rows, is_sparse = _all_rows(content, reading)
    if is_sparse and rows.height and table.has_open_age and not table.sparse:
        findings.note("sparse")
        reading = replace(reading, options=reading.options.model_copy(update={"sparse": True}))
    rows = settled(rows, reading)
    if has_rows and rows.is_empty() and len(findings.problems) == problems:
        reasons = [note.message for note in findings.notes[notes:] if note.kind in ("dropped", "blank_cell")]
        findings.refuse(" ".join([f"gives no {table.name} rows.", *reasons[-3:]]))
    return rows


def _all_rows(content: Path | pl.DataFrame, reading: Reading) -> tuple[pl.DataFrame, bool, bool]:
    """The rows of every sheet, whether any had rows to read, and whether any leaves out its zeros."""
    findings, parts = reading.findings, [pl.DataFrame(schema=reading.table.schema)]
    has_rows = is_sparse = False
    with findings.catching():
        for sheet, own in sheets_of(content, reading):
            with findings.catching(sheet.name):
                if sheet.places.is_empty():
                    findings.note("no_rows")
                elif len((sheet := in_the_study(sheet, own)).places):
                    has_rows, is_sparse = True, is_sparse or sheet.is_sparse
                    parts.append(_rows(sheet, own))
    return pl.concat(parts), has_rows, is_sparse


def sheets_of(content: Path | pl.DataFrame, reading: Reading) -> Iterator[tuple[Sheet, Reading]]:
    """The tables of a file, with their roles and their language. Worksheets of notes are passed over."""
    if isinstance(content, Path):
        with_blanks = not (reading.options.sparse or reading.table.sparse)
        tables = open_file(content, reading.options.encoding, reading.findings, with_blanks)
    else:
        tables = [frames.sheet(content)]
    texts = (text for found in tables for text in _texts(found))
    reading = replace(reading, vocabulary=reading.vocabulary.for_texts(texts))
    tables, explained = _chosen(tables, reading), reading.findings.mapping
    passed: list[tuple[str, UnreadableError]] = []
    tables = [part for found in tables for part in (tables_in(found) if isinstance(found, Grid) else [found])]
    for found in tables:
        if len(tables) > 1 and not reading.options.sheet and _is_front_matter(found.name, reading):
            passed.append((found.name, UnreadableError("by its name describes the other sheets.")))
            continue
        own = Findings(reading.findings.table, reading.findings.file)
        try:
            sheet = to_sheet(found, replace(reading, findings=own)) if isinstance(found, Grid) else found
        except UnreadableError as error:
            if not found.name.startswith("sheet "):
                raise
            passed.append((found.name, error))
            continue
        reading.findings.problems.extend(own.problems)
        if len(tables) > 1 and sheet.name:
            sheet = replace(sheet, places=f"{sheet.name}, " + sheet.places)
        if not own.problems:
            sheet = with_titled_sex(with_roles(sheet, reading), reading)
            if len(tables) > 1 and sheet.name and is_of_another_sex(sheet, reading):
                passed.append((sheet.name, UnreadableError(f"has no {reading.options.sex}s.")))
                continue
            note_titled_subgroup(sheet, reading)
            if explained is not None:
                explained += mapping(sheet)
            yield sheet, reading
    if len(passed) == len(tables):
        raise passed[0][1] if passed else UnreadableError("is empty.")
    for name, fault in passed:
        reading.findings.note("dropped-sheet", name=name, cause=fault.cause)
        if explained is not None:
            explained.append(f"{name}: left out, as it {fault.cause}")


def _is_front_matter(name: str, reading: Reading) -> bool:
    return name.startswith("sheet ") and reading.vocabulary.means("words", name[6:], "front_matter")


def _texts(found: Grid | Sheet) -> Iterator[str]:
    """The titles, headings and first labels, which show a table's language."""
    yield from (found.name, *found.titles)
    if isinstance(found, Sheet):
        yield from (text for one in found.fields for text in spellings(one.heading))
    for column in found.cells if isinstance(found, Grid) else (one.values for one in found.fields):
        if column.dtype == pl.String:
            labels = column.head(20_000).unique(maintain_order=True).drop_nulls()
            # The names in a long list of places could be words of any language.
            yield from (spellings(label)[0] for label in labels.head(12 if len(labels) > 150 else 150))


def _chosen(tables: list[Grid | Sheet], reading: Reading) -> list[Grid | Sheet]:
    """The sheets that the options ask for: by name or pattern, or by the year or sex in their names."""
    wanted = reading.options.sheet
    if not wanted:
        return [found for found in tables if not is_for_others(found.name, reading)] or tables
    names = [found.name.removeprefix("sheet ") or "".join(found.titles[:1]) for found in tables]
    chosen = [
        found
        for found, name in zip(tables, names, strict=True)
        if fnmatchcase(name.lower(), wanted.lower()) or plain(name) == plain(wanted)
    ]
    if not chosen:
        raise UnreadableError(f"has no sheet {wanted!r}. {suggest(wanted, names)}")
    return chosen


def _rows(sheet: Sheet, reading: Reading) -> pl.DataFrame:
    if not reading.table.has("parent_id"):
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
