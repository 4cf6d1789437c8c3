"""Finds the table in a grid of cells, and brings it to one row for each figure."""

from collections.abc import Iterator
from dataclasses import replace

import polars as pl

from popduck.inputs.readers.findings import UnreadableError
from popduck.inputs.readers.headings import figure_of, numbers_named
from popduck.inputs.readers.layout.body import body_of, nested_labels, unmerged
from popduck.inputs.readers.layout.header import Header, find_header
from popduck.inputs.readers.layout.stacked import without_stairs
from popduck.inputs.readers.layout.wide import long_form
from popduck.inputs.readers.reading import Reading
from popduck.inputs.readers.sheet import Grid, Sheet, coded


def to_sheet(grid: Grid, reading: Reading) -> Sheet:
    """The grid's table under its headings, with the titles around it."""
    cells = grid.cells.select(pl.when(pl.all().str.contains(r"[^\s\x00]")).then(pl.all()).name.keep())
    filled = [column.name for column in cells if column.count()]
    if not filled:
        raise UnreadableError("is empty.")
    grid = without_stairs(replace(grid, cells=cells))
    cells = grid.cells
    header = _with_numbers(find_header(cells, reading), grid, reading)
    body, rows, notes = body_of(grid, unmerged(grid, cells, header, reading), header, reading)
    body, rows, outer = nested_labels(body, rows, header, reading)
    sheet = long_form(grid, body, rows, outer, header, reading)
    for heading, label, role in header.constants:
        if not sheet.having(role):
            sheet = sheet.plus(heading, label, role)
    for heading, text in _stated_below(notes):
        if reading.vocabulary.means("words", heading, "reference") and not _has_measures(sheet, reading):
            sheet = sheet.plus(heading, text, "day")
        elif reading.vocabulary.means("columns", heading, "unit") and not _has_measures(sheet, reading):
            sheet.titles.append(f"{heading} {text}")
    sheet.titles.extend([*header.titles, *grid.titles, *(note for note in notes if "http" in note)])
    return replace(sheet, decimal=grid.decimal)


def _has_measures(sheet: Sheet, reading: Reading) -> bool:
    """Whether the headings name several measures, to which the same notes may not all apply."""
    labels = (label for one in sheet.having("across", "rest") for label in one.named)
    return sum(bool(reading.vocabulary.mentions("measures", label)) for label in labels) > 1


def _stated_below(notes: list[str]) -> Iterator[tuple[str, str]]:
    """PxWeb ends a workbook with a keyword on one line and its text below, perhaps for each measure."""
    for index, heading in enumerate(note.strip() for note in notes):
        following = [note.strip() for note in notes[index + 1 : index + 3]]
        texts = [text for text in following if not text.endswith(":")]
        if heading.endswith(":") and texts:
            yield heading, texts[0]


def _with_numbers(header: Header, grid: Grid, reading: Reading) -> Header:
    """Let each column that an option calls by number answer to that number."""
    last = list(header.rows[-1])
    for number in numbers_named(reading.options):
        if 0 <= (index := number - 1 - grid.first_column) < len(last):
            last[index] = coded(f"#{number}", last[index] or "")
    is_named = last != header.rows[-1] and any(figure_of(cell or "", reading) for cell in last)
    return replace(header, rows=[*header.rows[:-1], last], is_tidy=header.is_tidy or is_named)
