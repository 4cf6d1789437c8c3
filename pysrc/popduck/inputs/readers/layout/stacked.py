"""Grids that hold several tables, or give each outer label a row of its own."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import polars as pl

from popduck.inputs.readers.sheet import Grid

_SHORTEST_TITLE = 20
_SEARCHED = 200


def tables_in(grid: Grid) -> Iterator[Grid]:
    """The tables that stand one below another, or two that stand side by side."""
    for top, end in pairwise([*_starts(grid.cells), grid.cells.height]):
        yield from _halves(
            replace(
                grid,
                cells=grid.cells[top:end],
                rows=grid.rows[top:end],
                widths=None if grid.widths is None else grid.widths[top:end],
                is_cut=grid.is_cut and end == grid.cells.height,
                merged=[(column, a - top, b - top) for column, a, b in grid.merged if top <= a < end],
            )
        )


def _starts(cells: pl.DataFrame) -> list[int]:
    """A new table has a title that opens as the first does, and then the same first row of headings."""
    first = [cell for cell in cells.row(0) if cell] if cells.height else []
    if len(first) != 1 or len(first[0]) < _SHORTEST_TITLE or not cells[0, 0]:
        return [0]
    is_wide = cells.select(pl.sum_horizontal(pl.all().is_not_null()) > 1).to_series()
    wide, starts = is_wide.arg_true(), {0: 0}
    for row in (cells[:, 0].str.starts_with(first[0][:_SHORTEST_TITLE]) & ~is_wide).arg_true():
        below = wide.search_sorted(row)
        if below + 1 < len(wide) and cells[wide[below], 0] == cells[wide[0], 0]:
            starts.setdefault(below, row)
    return list(starts.values())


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
            return [
                replace(half, widths=None, merged=[])
                for half in (replace(grid, cells=cells[:, :middle]), right)
            ]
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
    kept = pl.concat(
        [pl.int_range(top, eager=True), body.select(has_inner).to_series().arg_true().cast(int) + top]
    )
    cells = pl.concat([cells[:top], body.with_columns(pl.col(outer).forward_fill())])
    widths = None if grid.widths is None else grid.widths[kept]
    return replace(grid, cells=cells[kept], rows=grid.rows[kept], widths=widths, merged=[])
