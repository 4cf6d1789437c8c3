"""Fills hidden cells from the totals that a file gives for them.

Offices leave out small counts and still publish their totals: over sexes, ages, subgroups, or the
territories of a parent. What a total leaves is shared among its blank cells, in proportion to the same
cells where they are shown. Where several totals cover a cell, the shares are fitted to them all.
"""

import numpy as np
import polars as pl

from popduck.inputs.readers.findings import Findings
from popduck.inputs.readers.labels.ages import OLDEST
from popduck.inputs.readers.totals import breakdowns

_CELL = ["sex", "age_from", "age_to", "subgroup"]
_MOST_ROUNDS = 200


def filled(
    rows: pl.DataFrame, group: list[str], figure: str, parents: dict[str, str], findings: Findings
) -> pl.DataFrame:
    """`rows` with a figure in each blank cell that has a total.

    `parents` has the parent of each territory whose siblings, with it, make up the whole parent.
    """
    cells = rows.with_row_index("row").with_columns(
        group=rows.select(group).hash_rows(), cell=rows.select(_CELL).hash_rows(), value=figure
    )
    links = _within_groups(cells, figure)
    if parents and "territory_id" in group:
        links = pl.concat([links, _within_parents(cells, group, parents)])
    links = links.with_columns(left=(pl.col("total") - pl.sum("value").over("layer", "whole")).clip(0))
    links = links.filter(pl.col("value").is_null()).join(_usual(cells), on="row").sort("layer", "row")
    if links.is_empty():
        return rows
    shares = _fitted(links, rows.height)
    filled = cells.with_columns(share=shares).filter(pl.col("share").is_not_nan())
    findings.note_rows(filled, "blank_cell-shared", share=lambda row: round(row["share"], 1))
    return rows.with_columns(pl.col(figure).fill_null(pl.Series(shares, nan_to_null=True)))


def _within_groups(cells: pl.DataFrame, figure: str) -> pl.DataFrame:
    """Each total over sex, age or subgroup, as `whole`, beside each of the finest rows that make it up.

    The totals of one `layer` have no rows in common.
    """
    value = pl.col("value")
    cells = cells.filter(value.has_nulls().over("group"), value.count().over("group", "detail") > 0)
    kinds = cells.select("cell", *_CELL).unique()
    first, last = pl.col("age_from"), pl.col("age_to").fill_null(OLDEST)
    whole_first, whole_last = pl.col("age_from_whole"), pl.col("age_to_whole").fill_null(OLDEST)
    covering = kinds.join(kinds, how="cross", suffix="_whole").filter(
        pl.col("cell") != pl.col("cell_whole"),
        *(pl.col(f"{key}_whole").is_null() | (pl.col(key) == pl.col(f"{key}_whole")) for key in _CELL[::3]),
        whole_first.is_null() | ((first >= whole_first) & (last <= whole_last)),
    )
    wholes = cells.select("group", cell_whole="cell", whole="row", total="value", own="detail")
    links = cells.join(covering.drop(_CELL), on="cell").join(wholes, on=["group", "cell_whole"])
    # Narrower age groups that are all blank hide nothing: the wider one stands in for them.
    narrower = links.filter(pl.col("own") == pl.col("detail"), pl.col("total").is_not_null())
    unused = narrower.filter(value.count().over("whole") == 0)["row"].implode()
    links = links.filter(~pl.col("row").is_in(unused))
    youngest, oldest = breakdowns.usual_ages(figure)
    is_complete = pl.all_horizontal(
        (first.min() <= whole_first.first().fill_null(youngest)).fill_null(True),
        last.max() >= whole_last.first().clip(upper_bound=oldest),
        *(
            (pl.col(key).n_unique() > 1) | pl.col(key).eq_missing(pl.col(f"{key}_whole")).all()
            for key in _CELL[::3]
        ),
    )
    return (
        links.filter(~pl.col("row").is_in(pl.col("whole").implode()), pl.col("total").is_not_null())
        .filter(is_complete.over("whole", "detail"))
        .select("row", "value", "whole", "total", layer=pl.struct("cell_whole", "detail").hash())
    )


def _within_parents(cells: pl.DataFrame, group: list[str], parents: dict[str, str]) -> pl.DataFrame:
    """The same for each parent's row, where all its territories have a row for that cell."""
    keys = [*(key for key in group if key != "territory_id"), "cell"]
    tree = pl.DataFrame(list(parents.items()), ["territory_id", "parent"], orient="row")
    wholes = cells.drop_nulls("value").select(*keys, parent="territory_id", whole="row", total="value")
    return (
        cells.join(tree.with_columns(siblings=pl.len().over("parent")), on="territory_id")
        .join(wholes, on=[*keys, "parent"], nulls_equal=True)
        .filter(pl.len().over("whole") == pl.col("siblings"))
        .select("row", "value", "whole", "total", layer=pl.lit(0, pl.UInt64))
    )


def _usual(cells: pl.DataFrame) -> pl.DataFrame:
    """Each row's `usual` figure: the mean of its cell where it is shown, scaled to its territory's size."""
    place = "territory_id" if "territory_id" in cells.columns else "group"
    value, mean = pl.col("value"), pl.col("mean")
    # A cell that is hidden wherever it is not 0 still has someone in it.
    cells = cells.with_columns(mean=value.mean().over("cell").fill_null(0).clip(1))
    size = (value.sum() + 1) / (mean.filter(value.is_not_null()).sum() + 1)
    return cells.select("row", usual=mean * size.over(place))


def _fitted(links: pl.DataFrame, height: int) -> np.ndarray:
    """[row]: the blank cells, scaled to each layer's totals in turn until they meet all. NaN elsewhere."""
    shares = np.full(height, np.nan)
    shares[links["row"]] = links["usual"]
    layers = [
        (layer["row"].to_numpy(), np.unique(layer["whole"], return_inverse=True)[1], layer["left"].to_numpy())
        for layer in links.partition_by("layer")
    ]
    for _ in range(_MOST_ROUNDS):
        before = shares.copy()
        for row, whole, left in layers:
            shares[row] *= left / np.maximum(np.bincount(whole, shares[row])[whole], 1e-300)
        if np.nanmax(np.abs(shares - before)) < 1e-9:
            break
    return shares.round(9)
