"""Grids that hold several tables, or give each outer label a row of its own."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import polars as pl

from popduck.inputs.readers.sheet import Grid

_SHORTEST_TITLE = 20
_SEARCHED = 200


def tables_in(grid: Grid) -> Iterator[Grid]:
    """The tables that stand one below another, each under the same first title."""
    first = [cell for cell in grid.cells.row(0) if cell] if grid.cells.height else []
    is_title = len(first) == 1 and len(first[0]) >= _SHORTEST_TITLE and " " in first[0]
    starts = (grid.cells[:, 0] == first[0]).arg_true().to_list() if is_title else []
    for top, end in pairwise([*(starts or [0]), grid.cells.height]):
        yield replace(
            grid,
            cells=grid.cells[top:end],
            rows=grid.rows[top:end],
            widths=None if grid.widths is None else grid.widths[top:end],
            is_cut=grid.is_cut and end == grid.cells.height,
            merged=[(column, a - top, b - top) for column, a, b in grid.merged if top <= a < end],
        )


def without_stairs(cells: pl.DataFrame) -> pl.DataFrame:
    """Labels that step down and to the right, each alone on its row, are put beside their figures."""
    filled = [[at for at, cell in enumerate(row) if cell] for row in cells.head(_SEARCHED).rows()]
    for row, own in enumerate(filled):
        depth = own[0] if len(own) > 1 else 0
        top = row - depth
        are_steps = depth and top > 0 and filled[top:row] == [[at] for at in range(depth)]
        if are_steps and filled[top - 1] and filled[top - 1][0] > depth:
            break
    else:
        return cells
    outer, body = cells.columns[:depth], cells[top:]
    has_inner = pl.any_horizontal(pl.exclude(outer).is_not_null())
    if body.select((has_inner & pl.any_horizontal(pl.col(outer).is_not_null())).any()).item():
        return cells
    return pl.concat([cells[:top], body.with_columns(pl.when(has_inner).then(pl.col(outer).forward_fill()))])
