"""Finds the table in a grid of cells, and brings it to one row for each figure."""

import polars as pl

from popduck.inputs.readers.findings import UnreadableError
from popduck.inputs.readers.layout.body import body_of, nested_labels
from popduck.inputs.readers.layout.header import find_header
from popduck.inputs.readers.layout.wide import long_form
from popduck.inputs.readers.reading import Reading
from popduck.inputs.readers.sheet import Grid, Sheet


def to_sheet(grid: Grid, reading: Reading) -> Sheet:
    """The grid's table under its headings, with the titles around it."""
    cells = grid.cells.select(pl.when(pl.all().str.contains(r"[^\s\x00]")).then(pl.all()).name.keep())
    filled = [column.name for column in cells if column.count()]
    if not filled:
        raise UnreadableError("is empty.")
    header = find_header(cells, reading)
    body, rows, notes = body_of(grid, cells, header, reading)
    body, rows, outer = nested_labels(body, rows, header, reading)
    sheet = long_form(grid, body, rows, outer, header, reading)
    for heading, label, role in header.constants:
        if not sheet.having(role):
            sheet = sheet.plus(heading, label, role)
    sheet.titles.extend([*header.titles, *grid.titles, *(note for note in notes if "http" in note)])
    return sheet
