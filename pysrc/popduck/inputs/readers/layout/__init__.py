"""Finds the table in a grid of cells, and brings it to one row for each figure."""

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
    cells = without_stairs(cells)
    header = _with_numbers(find_header(cells, reading), grid, reading)
    body, rows, notes = body_of(grid, unmerged(grid, cells, header, reading), header, reading)
    body, rows, outer = nested_labels(body, rows, header, reading)
    sheet = long_form(grid, body, rows, outer, header, reading)
    for heading, label, role in header.constants:
        if not sheet.having(role):
            sheet = sheet.plus(heading, label, role)
    sheet.titles.extend([*header.titles, *grid.titles, *(note for note in notes if "http" in note)])
    return replace(sheet, decimal=grid.decimal)


def _with_numbers(header: Header, grid: Grid, reading: Reading) -> Header:
    """Let each column that an option calls by number answer to that number."""
    last = list(header.rows[-1])
    for number in numbers_named(reading.options):
        if 0 <= (index := number - 1 - grid.first_column) < len(last):
            last[index] = coded(f"#{number}", last[index] or "")
    is_named = last != header.rows[-1] and any(figure_of(cell or "", reading) for cell in last)
    return replace(header, rows=[*header.rows[:-1], last], is_tidy=header.is_tidy or is_named)
