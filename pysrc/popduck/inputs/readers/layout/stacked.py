"""Grids that hold several tables, or give each outer label a row of its own."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import polars as pl

from popduck.inputs.readers.reading import Reading
from popduck.inputs.readers.sheet import Grid, Sheet

_SEARCHED = 200


def tables_in(grid: Grid | Sheet, reading: Reading) -> Iterator[Grid | Sheet]:
    """The tables that stand side by side or, unless the options state their rows, one below another."""
    if isinstance(grid, Sheet):
        yield grid
        return
    is_stated = reading.options.heading_rows or reading.options.data_rows
    starts = {0: list[str]()} | ({} if is_stated else _starts(grid.cells))
    for top, end in pairwise([*starts, grid.cells.height]):
        merged = [(column, a - top, b - top) for column, a, b in grid.merged if top <= a < end]
        own = replace(grid.taken(slice(top, end)), merged=merged, titles=[*grid.titles, *starts[top]])
        yield from _halves(own if end == grid.cells.height else replace(own, is_cut=False, is_last=False))


def _starts(cells: pl.DataFrame) -> dict[int, list[str]]:
    """The first row of each later table, and the titles above the first that it does not have again.

    A table has a title that opens as one of the first's does, and then the same first heading.
    """
    wide = cells.select(pl.sum_horizontal(pl.all().is_not_null()) > 1).to_series().arg_true()
    titles = cells[: wide[0], 0].drop_nulls().to_list() if len(wide) else []
    starts: dict[int, list[str]] = {}
    if titles:
        is_heading = cells[:, 0].gather(wide).eq_missing(cells[wide[0], 0]) & (wide.diff() > 1)
        for at in is_heading.arg_true():
            lines = cells[:, 0][wide[at - 1] + 1 : wide[at]]
            for first, title in enumerate(titles):
                if (found := lines.str.starts_with(title.strip().partition(" ")[0] + " ").arg_true()).len():
                    starts[wide[at - 1] + 1 + found[0]] = titles[:first]
                    break
    return starts


def _halves(grid: Grid) -> list[Grid]:
    """Two tables with the same headings and an empty column between them. They share all titles but one."""
    cells, middle = grid.cells, grid.cells.width // 2
    if cells.width % 2 == 0 or middle < 3 or cells[:, middle].count():
        return [grid]
    for index, row in enumerate(cells.head(_SEARCHED).rows()):
        if all(row[:middle]) and row[:middle] == row[middle + 1 :]:
            titles = [*grid.titles, *cells[: max(index - 1, 0), 0].drop_nulls()]
            first = grid.first_column + middle + 1
            right = replace(grid, cells=cells[:, middle + 1 :], first_column=first, titles=titles)
            left = replace(grid, cells=cells[:, :middle])
            return [replace(half, widths=None, merged=[]) for half in (left, right)]
    return [grid]


def without_stairs(grid: Grid) -> Grid:
    """Labels that step down and to the right, each alone on its row, are put beside their figures."""
    cells = grid.cells
    filled = [[at for at, cell in enumerate(row) if cell] for row in cells.head(_SEARCHED).rows()]
    for row, own in enumerate(filled):
        depth = own[0] if len(own) > 1 else 0
        top = row - depth
        are_steps = depth and top > 0 and filled[top:row] == [[at] for at in range(depth)]
        if are_steps and filled[top - 1] and filled[top - 1][0] > depth:
            break
    else:
        return grid
    outer, body = cells.columns[:depth], cells[top:]
    has_inner = pl.any_horizontal(pl.exclude(outer).is_not_null())
    if body.select((has_inner & pl.any_horizontal(pl.col(outer).is_not_null())).any()).item():
        return grid
    kept = [*range(top), *(body.select(has_inner).to_series().arg_true() + top)]
    cells = pl.concat([cells[:top], body.with_columns(pl.col(outer).forward_fill())])
    return replace(grid, cells=cells, merged=[]).taken(kept)
