"""Between columns of lists and dense arrays."""

from collections.abc import Callable

import numpy as np
import polars as pl
import pyarrow as pa

from popduck.demography.arrays import OLDEST_AGE, Bools, Floats, Ints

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


def by_layout(groups: pl.DataFrame, kernel: Callable[[Floats, Ints, Ints, Ints], Floats]) -> Floats:
    """Turn age groups into single ages, with one call for all the rows that share the same groups.

    `groups` has the list columns `age_from`, `age_to` and `value`, in any order within a row. The kernel
    takes values [row, group], the groups' first and last ages, and the rows' numbers. Returns [row, age].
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
        single[rows] = kernel(values, np.array(first)[order], np.array(last)[order], rows)
    return single


def fill_gaps(values: Floats, first: Ints, last: Ints) -> tuple[Floats, Ints]:
    """Values and first ages with a group of zeros wherever ages are not covered, so that all are."""
    starts = np.unique([0, *first, *(last[last != OPEN] + 1)])
    filled = np.zeros((len(values), len(starts)))
    filled[:, np.searchsorted(starts, first)] = values
    return filled, starts
