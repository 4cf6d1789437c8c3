"""Between columns of lists and dense arrays."""

from collections.abc import Callable

import numpy as np
import polars as pl
import pyarrow as pa
import scipy

from popduck.demography.ages import close_at
from popduck.demography.arrays import OLDEST_AGE, SEXES, Bools, Floats
from popduck.study.projections import Projection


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


def sums_of(links: pl.DataFrame, key: str, count: int) -> "scipy.sparse.csr_array":
    """A matrix [sum, territory] that adds up `count` territories, with one sum for each value of `key`.

    `links` is sorted by `key`. Each link has a territory's `row`, and the `share` of it that is in that sum.
    """
    cells = links[key].rle_id().to_numpy(), links["row"].to_numpy()
    return scipy.sparse.csr_array((links["share"].to_numpy(), cells), shape=(links[key].n_unique(), count))


def in_groups(key: pl.Series, kernel: Callable[..., pa.Array], *columns: pl.Series) -> pa.Array:
    """Call `kernel` once for the rows of each `key`, as when projections differ in their open age."""
    groups = key.to_frame("key").with_row_index().group_by("key").agg("index")["index"]
    if len(groups) == 1:
        return kernel(*columns)
    results = pa.concat_arrays([kernel(*(column.gather(rows) for column in columns)) for rows in groups])
    return results.take(np.argsort(groups.explode().to_numpy()))


def by_year(rows: pl.DataFrame, name: str, places: int, spec: Projection) -> Floats:
    """[1 January from the base on, `row`, sex, age] from a column of lists."""
    values = matrix(rows[name])
    laid = np.zeros((len(spec.years), places, len(SEXES), spec.open_age + 1))
    at = rows.select(pl.col("year") - spec.base_year, "row", (pl.col("sex") == "female").cast(int)).to_numpy()
    np.add.at(laid, tuple(at.T), close_at(values, spec.open_age))
    return laid
