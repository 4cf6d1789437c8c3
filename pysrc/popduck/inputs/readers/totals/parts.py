"""Chooses between a whole and its parts: a year and its halves, or all migrants and those of each scope.

The parts are used, and the whole removed, if there are enough of them, they are broken down at least as
finely, and they do not add up to less. Otherwise the whole is used, and the parts are kept as margins.
"""

import polars as pl

from popduck.inputs.readers.findings import Findings, firsts
from popduck.inputs.readers.totals.breakdowns import differ

_FEWEST_PARTS = {"half": 2, "scope": 1}
"""The keys that are empty in a whole, and how many of their values it takes to make one up."""


def without_wholes(rows: pl.DataFrame, group: list[str], figure: str, findings: Findings) -> pl.DataFrame:
    """The rows with either each whole or its parts counted, never both."""
    for key in _FEWEST_PARTS:
        if key in group and rows[key].has_nulls() and rows[key].count():
            shared = [other for other in group if other != key]
            rows = _chosen(_compared(rows, key, shared, figure), key, shared, findings)
    return rows


def _compared(rows: pl.DataFrame, key: str, shared: list[str], figure: str) -> pl.DataFrame:
    """Add `has_both`, `use_parts` and `disagrees`, which are alike in a whole and its parts."""
    is_counted = ~pl.col("is_margin").fill_null(False)
    in_whole, in_parts = is_counted & pl.col(key).is_null(), is_counted & pl.col(key).is_not_null()
    whole = pl.col(figure).filter(in_whole).sum().over(shared)
    parts = pl.col(figure).filter(in_parts).sum().over(shared)
    whole_detail = pl.col("detail").filter(in_whole).min().over(shared)
    parts_detail = pl.col("detail").filter(in_parts).min().over(shared)
    has_enough_parts = pl.col(key).drop_nulls().n_unique().over(shared) >= _FEWEST_PARTS[key]
    sums_differ = differ(whole, parts, pl.len().over(shared))
    # Two halves must equal the year. A file may list only some scopes, so they need only fit in the whole.
    is_fault = has_enough_parts if key == "half" else parts > whole
    return rows.with_columns(
        has_both=whole_detail.is_not_null() & parts_detail.is_not_null(),
        use_parts=has_enough_parts & (parts_detail >= whole_detail) & ~(sums_differ & (parts < whole)),
        disagrees=sums_differ & is_fault,
    )


def _chosen(rows: pl.DataFrame, key: str, shared: list[str], findings: Findings) -> pl.DataFrame:
    """Note the disagreements, then remove each whole or make margins of its parts."""
    is_whole, has_both, use_parts = pl.col(key).is_null(), pl.col("has_both"), pl.col("use_parts")
    faulty = firsts(rows.filter(has_both, "disagrees", is_whole), *shared)
    findings.note_rows(faulty, "total_disagrees-column", column=lambda _: key)
    is_unused_part = has_both & ~use_parts & ~is_whole
    return rows.filter(~(has_both & use_parts & is_whole)).with_columns(
        is_margin=pl.col("is_margin").fill_null(False) | is_unused_part
    )
