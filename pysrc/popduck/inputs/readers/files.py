"""Reads one file, or the result of a query, as rows of an input table."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from fnmatch import fnmatchcase
from itertools import compress
from pathlib import Path

import numpy as np
import polars as pl

from popduck.errors import suggest
from popduck.inputs.readers import spain
from popduck.inputs.readers.choosing import check_declared
from popduck.inputs.readers.columns.places import in_the_study
from popduck.inputs.readers.explaining import explain
from popduck.inputs.readers.findings import OtherTableError, UnreadableError, option
from popduck.inputs.readers.formats import frames
from popduck.inputs.readers.formats.opening import open_file
from popduck.inputs.readers.headings import column_of, role_of
from popduck.inputs.readers.layout import to_sheet
from popduck.inputs.readers.layout.compound import parts_of
from popduck.inputs.readers.layout.stacked import tables_in
from popduck.inputs.readers.reading import Reading
from popduck.inputs.readers.roles import with_roles
from popduck.inputs.readers.settling import settled
from popduck.inputs.readers.sheet import Grid, Sheet, label_of, recast, spellings
from popduck.inputs.readers.tidy import tidy
from popduck.inputs.readers.titles import is_for_others, with_titles_applied
from popduck.inputs.readers.tree import named_places, tree_of
from popduck.inputs.readers.vocabulary import plain

Use = Callable[[Sheet, Reading], None]


def read_file(content: Path | pl.DataFrame, reading: Reading) -> pl.DataFrame:
    """The file's rows in the table's schema. What is wrong with it goes to `reading.findings`."""
    findings, table = reading.findings, reading.table
    problems, notes = len(findings.problems), len(findings.notes)
    parts: list[tuple[pl.DataFrame, bool]] = []

    def add(sheet: Sheet, own: Reading) -> None:
        if sheet.places.is_empty():
            own.note("no_rows")
        elif len((sheet := in_the_study(sheet, own)).places):
            parts.append((_rows(sheet, own), sheet.is_sparse))

    with_each_sheet(content, reading, add)
    rows = pl.concat([pl.DataFrame(schema=table.schema), *(part for part, _ in parts)])
    if len(parts) > 1 and table.figures and not table.repeats:  # a summary may repeat another sheet's figures
        rows = rows.with_columns(part=np.repeat(np.arange(len(parts)), [part.height for part, _ in parts]))
        first = pl.min("part").over(*table.keys, *table.figure_names)
        rows = rows.filter(pl.col("part") == first).drop("part")
    if any(is_sparse for _, is_sparse in parts) and rows.height and table.has_open_age and not table.sparse:
        findings.note("sparse")
        reading = replace(reading, options=reading.options.model_copy(update={"sparse": True}))
    rows = settled(rows, reading)
    if parts and rows.is_empty() and len(findings.problems) == problems:
        reasons = [note.message for note in findings.notes[notes:] if note.kind in ("dropped", "blank_cell")]
        findings.refuse(" ".join([f"gives no {table.name} rows.", *reasons[-3:]]))
    return rows


def with_each_sheet(content: Path | pl.DataFrame, reading: Reading, use: Use) -> None:
    """Call `use` with each table of a file, once it has its roles, its language and its country."""
    with reading.findings.catching():
        if isinstance(content, Path):
            with_blanks = not (reading.options.sparse or reading.table.sparse)
            tables = open_file(content, reading.options.encoding, reading.findings, with_blanks)
        else:
            tables = [frames.sheet(content)]
        vocabulary = reading.vocabulary.for_texts(text for found in tables for text in _texts(found))
        for options in reading.options.for_each_table():
            check_declared(own := replace(reading, options=options, vocabulary=vocabulary))
            _use_all([part for found in _chosen(tables, own) for part in tables_in(found, own)], own, use)


def _use_all(tables: list[Grid | Sheet], reading: Reading, use: Use) -> None:
    """Sheets of something else are left out, unless there are no others."""
    findings, passed = reading.findings, list[tuple[str, UnreadableError]]()
    cure = f" To read only some sheets, give {option('sheet', 'NAME')}." * (len(tables) > 1)
    for count, found in enumerate(sorted(tables, key=lambda one: _is_front_matter(one, reading))):
        findings.pins.append({"sheet": _name_of(found)} if found.name else {})
        try:
            if count > len(passed) and _is_front_matter(found, reading):
                raise OtherTableError("by its name describes the other sheets.")
            _use(found, reading, use)
        except UnreadableError as error:
            if isinstance(error, OtherTableError) and found.name:
                passed.append((found.name, error))
                findings.pins.pop()
            else:
                findings.refuse(error.cause + cure * bool(found.name), error.place or found.name)
    for name, fault in passed:
        if len(passed) == len(tables):
            findings.refuse(fault.cause, name)
        findings.note("dropped-sheet", name=name, cause=fault.cause)
        if findings.mapping is not None:
            findings.mapping.append(f"{name}: left out, as it {fault.cause}")


def _use(found: Grid | Sheet, reading: Reading, use: Use) -> None:
    problems = len(reading.findings.problems)
    found = frames.as_grid(found) if isinstance(found, Sheet) and _is_wide(found, reading) else found
    sheet = to_sheet(found, reading) if isinstance(found, Grid) else found
    if len(reading.findings.problems) == problems:
        sheet = replace(sheet, places=f"{sheet.name}, " + sheet.places) if sheet.name else sheet
        reading = replace(reading, is_spanish=spain.is_spanish(sheet, reading))
        explain(sheet := with_roles(sheet, reading), reading)
        use(with_titles_applied(sheet, reading), reading)


def _is_wide(found: Sheet, reading: Reading) -> bool:
    """Whether a frame has years, sexes or ages for headings, in place of a column of the table's figures."""
    figures = {"value", *reading.table.figure_names}
    if any((one.role or role_of(one.heading, reading, loosely=False)) in figures for one in found.fields):
        return False
    return bool(reading.table.figures) and any(any(parts_of(f.heading, reading)[1:]) for f in found.fields)


def _name_of(found: Grid | Sheet) -> str:
    return found.name.removeprefix("sheet ") or "".join(found.titles[:1])


def _is_front_matter(found: Grid | Sheet, reading: Reading) -> bool:
    is_named = reading.vocabulary.means("words", found.name.removeprefix("sheet "), "front_matter")
    return is_named and not reading.options.sheet


def _texts(found: Grid | Sheet) -> Iterator[str]:
    """The titles, headings and first labels, which show a table's language."""
    yield from (found.name, *found.titles)
    if isinstance(found, Sheet):
        yield from (text for one in found.fields for text in spellings(one.heading))
    for column in found.cells if isinstance(found, Grid) else (one.values for one in found.fields):
        if column.dtype == pl.String:
            labels = column.head(20_000).unique(maintain_order=True).drop_nulls()
            # The names in a long list of places could be words of any language.
            yield from map(label_of, labels.head(12 if len(labels) > 150 else 150))


def _chosen(tables: list[Grid | Sheet], reading: Reading) -> list[Grid | Sheet]:
    """The sheets that the options ask for: by name or pattern, or by the year or sex in their names."""
    if not (wanted := reading.options.sheet):
        return [found for found in tables if not is_for_others(found.name, reading)] or tables
    names = [_name_of(found) for found in tables]
    chosen = [fnmatchcase(name.lower(), wanted.lower()) or plain(name) == plain(wanted) for name in names]
    if not any(chosen):
        raise UnreadableError(f"has no sheet {wanted!r}. {suggest(wanted, names)}")
    return list(compress(tables, chosen))


def _rows(sheet: Sheet, reading: Reading) -> pl.DataFrame:
    if reading.table.has("parent_id"):
        ids = [one for one in sheet.fields if column_of(one.heading, reading) == "territory_id"]
        if not ids and not sheet.having("level", "parent_id"):
            return tree_of(named_places(sheet, reading), reading.findings.file, reading.is_spanish)
        ids += sheet.having("code") + sheet.having("territory")
        sheet = replace(sheet, fields=recast(sheet.fields, dict.fromkeys(ids[:1], "territory_id")))
    return tidy(sheet, reading)
