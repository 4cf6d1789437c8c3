"""Between columns of lists and dense arrays."""

from collections.abc import Callable

import numpy as np
import polars as pl
import pyarrow as pa

from popduck.demography.arrays import OLDEST_AGE, Bools, Floats


def matrix(lists: pl.Series) -> Floats:
    """[row, item] from a column of lists of one length. With no rows, it is as wide as the ages."""
    if lists.is_empty():
        return np.zeros((0, OLDEST_AGE + 1))
    return np.asarray(lists.cast(pl.List(pl.Float64)).explode().to_numpy()).reshape(len(lists), -1)


def list_array(values: Floats, present: Bools | None = None) -> pa.Array:
    """A column with one list for each row of `values` [..., item], and null where not `present` [...]."""
    rows = values.reshape(-1, values.shape[-1])
    offsets = np.arange(len(rows) + 1, dtype=np.int32) * rows.shape[1]
    mask = None if present is None else pa.array(~present.ravel())
    return pa.ListArray.from_arrays(offsets, np.ascontiguousarray(rows).ravel(), mask=mask)


def in_groups(key: pl.Series, kernel: Callable[..., pa.Array], *columns: pl.Series) -> pa.Array:
    """Call `kernel` once for the rows of each `key`, as when projections differ in their open age."""
    groups = key.to_frame("key").with_row_index().group_by("key").agg("index")["index"]
    if len(groups) == 1:
        return kernel(*columns)
    results = pa.concat_arrays([kernel(*(column.gather(rows) for column in columns)) for rows in groups])
    return results.take(np.argsort(groups.explode().to_numpy()))
