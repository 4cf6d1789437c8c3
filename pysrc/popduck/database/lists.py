"""Between columns of lists and dense arrays."""

from collections.abc import Callable

import numpy as np
import polars as pl
import pyarrow as pa

from popduck.demography.ages import group_of_age
from popduck.demography.arrays import OLDEST_AGE, Bools, Floats, Ints, ratio
from popduck.demography.graduation import graduate

OPEN = -1
"""Stands for the missing last age of an open group."""


def matrix(lists: pl.Series, width: int = OLDEST_AGE + 1) -> Floats:
    """[row, item] from a column of lists of one length; `width` is used when there are no rows."""
    if lists.is_empty():
        return np.zeros((0, width))
    return np.asarray(lists.cast(pl.List(pl.Float64)).explode().to_numpy()).reshape(len(lists), -1)


def list_array(values: Floats, present: Bools | None = None) -> pa.Array:
    """A column with one list for each row of `values` [..., item], and null where not `present` [...]."""
    rows = values.reshape(-1, values.shape[-1])
    offsets = np.arange(len(rows) + 1, dtype=np.int32) * rows.shape[1]
    mask = None if present is None else pa.array(~present.ravel())
    return pa.ListArray.from_arrays(offsets, np.ascontiguousarray(rows).ravel(), mask=mask)


def by_layout(
    groups: pl.DataFrame, kernel: Callable[[Floats, Ints, Ints, Ints], Floats], at_once: int | None = 64
) -> Floats:
    """Turn age groups into single ages, with one call for a block of rows that share the same groups.

    `groups` has the list columns `age_from`, `age_to` and `value`, in any order within a row. The kernel
    takes values [row, group], the groups' first and last ages, and the rows' numbers. Returns [row, age].

    The last digit of a matrix product depends on its number of rows, which DuckDB's threads decide for a UDF.
    So every block is padded to `at_once` rows. None takes all the rows together.
    """
    single = np.zeros((groups.height, OLDEST_AGE + 1))
    layouts = (
        groups.select("age_from", pl.col("age_to").list.eval(pl.element().fill_null(OPEN)))
        .with_row_index()
        .group_by("age_from", "age_to", maintain_order=True)
        .agg("index")
    )
    for first, last, index in layouts.iter_rows():
        order, rows = np.argsort(first), np.array(index)
        values = matrix(groups["value"].gather(rows))[:, order]
        size = at_once or len(rows)
        for block in np.resize(np.arange(len(rows)), (-(-len(rows) // size), size)):
            single[rows[block]] = kernel(
                values[block], np.array(first)[order], np.array(last)[order], rows[block]
            )
    return single


def fill_gaps(values: Floats, first: Ints, last: Ints) -> tuple[Floats, Ints]:
    """Values and first ages with a group of zeros wherever ages are not covered, so that all are."""
    starts = np.unique([0, *first, *(last[last != OPEN] + 1)])
    filled = np.zeros((len(values), len(starts)))
    filled[:, np.searchsorted(starts, first)] = values
    return filled, starts


def graduate_some(counts: Floats, first: Ints, last: Ints, shape: Floats | None = None) -> Floats:
    """`graduate` for groups that need not cover every age. Ages in no group have nobody.

    They are not graduated as groups of zeros, which would bend their neighbours toward zero. Each gap
    is given the height of the group beside it, and emptied afterwards.
    """
    filled, starts = fill_gaps(counts, first, last)
    is_gap = ~np.isin(starts, first)
    if not is_gap.any() or starts[is_gap][0] >= OLDEST_AGE:
        return graduate(filled, starts, shape)
    # Those who stop past 80 have died out, so the usual fall of old age is kept for them.
    outline = np.ones(OLDEST_AGE + 1) if shape is None and last[-1] != OPEN and last[-1] < 80 else shape
    is_gap[-1] &= outline is not None
    group = group_of_age(starts, OLDEST_AGE + 1)
    if outline is not None:
        outline = outline + 1e-9
    size = (np.ones(OLDEST_AGE + 1) if outline is None else outline) @ np.eye(len(starts))[group]
    beside = np.where(np.arange(len(starts)) == 0, 1, np.arange(len(starts)) - 1)
    filled = np.where(is_gap, ratio(filled, size)[:, beside] * size, filled)
    return np.asarray(graduate(filled, starts, outline) * ~is_gap[group])
