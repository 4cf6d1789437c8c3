"""Finds the table in a grid of cells, and brings it to one row for each figure."""

from dataclasses import replace

import polars as pl

from popduck.inputs.readers.findings import OtherTableError
from popduck.inputs.readers.layout.body import body_of, nested_labels, unmerged
from popduck.inputs.readers.layout.header import find_header
from popduck.inputs.readers.layout.stacked import without_stairs
from popduck.inputs.readers.layout.wide import long_form
from popduck.inputs.readers.reading import Reading
from popduck.inputs.readers.sheet import Grid, Sheet


def to_sheet(grid: Grid, reading: Reading) -> Sheet:
    """The grid's table under its headings, with the titles around it."""
    cells = grid.cells.select(pl.when(pl.all().str.contains(r"[^\s\x00]")).then(pl.all()).name.keep())
    if not any(column.count() for column in cells):
        raise OtherTableError("is empty.")
    grid = without_stairs(replace(grid, cells=cells))
    header = find_header(grid, reading)
    body, notes = body_of(unmerged(grid, header, reading), header, reading)
    sheet = long_form(*nested_labels(body, header, reading), header, reading)
    for heading, label, role in header.constants:
        if not sheet.having(role):
            sheet = sheet.plus(heading, label, role)

    # PxWeb ends a workbook with a keyword on one line and its text below, perhaps for each measure.
    labels = (label for one in sheet.having("across", "rest") for label in one.named)
    if sum(bool(reading.vocabulary.mentions("measures", label)) for label in labels) < 2:
        for at, keyword in enumerate(notes):
            text = next((line for line in notes[at + 1 : at + 3] if not line.endswith(":")), None)
            if text and keyword.endswith(":") and reading.vocabulary.means("words", keyword, "reference"):
                sheet = sheet.plus(keyword, text, "day")
            elif text and keyword.endswith(":") and reading.vocabulary.means("columns", keyword, "unit"):
                sheet.titles.append(f"{keyword} {text}")
    titles = [*sheet.titles, *header.titles, *grid.titles, *(note for note in notes if "http" in note)]
    return replace(sheet, titles=titles, notes=notes, decimal=grid.decimal)
