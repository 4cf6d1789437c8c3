"""Graduates every observed stock to single ages, from the top of the tree down."""

import numpy as np
import polars as pl
import pyarrow as pa
from numpy.typing import ArrayLike
from scipy.sparse import csr_array

from popduck.database.age_groups import by_layout, graduate_some
from popduck.database.lists import list_array
from popduck.demography import heaping
from popduck.demography.ages import group_of_age
from popduck.demography.arrays import OLDEST_AGE, Bools, Floats, Ints, floats
from popduck.demography.graduation import fit_to_parents
from popduck.engine.executors import on_threads

_KEYS = ["source", "year", "territory_id", "sex", "subgroup"]


def single_ages(
    counts: pl.DataFrame, lineage: pl.DataFrame, partial: list[str], contributors: pl.DataFrame
) -> pa.Table:
    """One list of single ages for each source, year, territory, sex and subgroup that has age groups.

    Each territory's groups are shaped by its nearest ancestor's single ages, and fitted to them where the
    ancestor was counted in its own right. Territories that are sums are then summed again from their
    parts, so that they add up at every age. A `partial` ancestor is mostly other people, so it gives its
    shape only if it has more age groups. Heaped ages are smoothed, and also kept as they were.
    """
    tree = lineage.filter(~pl.col("is_zone"))
    depth = tree.group_by("territory_id").agg(pl.col("depth").max())
    rows = (
        counts.sort("age_from", maintain_order=True)
        .group_by(_KEYS)
        .agg("age_from", "age_to", "value", pl.col("is_summed").first())
        .sort(_KEYS)
        .join(depth, on="territory_id", how="left", maintain_order="left")
        .with_columns(pl.col("depth").fill_null(0))
        .with_row_index("row")
    )
    keys = rows.select("row", *_KEYS, "depth", "is_summed", groups=pl.col("age_from").list.len())
    shapes = _links(keys, tree.filter(pl.col("depth") > 0).rename({"depth": "distance"}))
    shapes = shapes.filter(
        ~pl.col("ancestor_id").is_in(partial) | (pl.col("above_groups") > pl.col("groups"))
    )
    shapes = shapes.filter(pl.col("distance") == pl.col("distance").min().over("row"))
    parts = _links(keys, contributors)

    single = np.zeros((rows.height, OLDEST_AGE + 1))
    for _, level in sorted(rows.partition_by("depth", as_dict=True).items()):
        above = shapes.filter(pl.col("row").is_in(level["row"].implode()))
        single[level["row"]] = _graduate(level, _sum(single, above["above"], above["row"], level["row"]))
    for _, links in sorted(
        parts.filter(~pl.col("above_is_summed")).partition_by("above_depth", as_dict=True).items()
    ):
        _fit(single, rows, links)
    summed = parts.filter("above_is_summed", pl.col("above_subgroup").is_null() | pl.col("same_subgroup"))
    sums = summed["above"].unique().sort()
    single[sums] = _sum(single, summed["row"], summed["above"], sums, summed["share"])

    index = _whipple_where_heaped(single, rows, tree)
    is_changed: Bools = np.isfinite(index)
    smoothed = single.copy() if is_changed.any() else single
    if is_changed.any():
        smoothed[is_changed] = heaping.without_heaps(single[is_changed])
        smoothed[sums] = _sum(smoothed, summed["row"], summed["above"], sums, summed["share"])
        is_changed = np.asarray((smoothed != single).any(axis=1))
    table = rows.select(*_KEYS, age_starts="age_from", whipple=pl.Series(index).fill_nan(None)).to_arrow()
    heaped = list_array(single[is_changed]).take(pa.array(np.cumsum(is_changed) - 1, mask=~is_changed))
    return table.append_column("ages", list_array(smoothed)).append_column("heaped_ages", heaped)


def _whipple_where_heaped(single: Floats, rows: pl.DataFrame, tree: pl.DataFrame) -> Floats:
    """For each row, Whipple's index of its territory's whole count if that is heaped, and otherwise NaN."""
    keys = ["source", "year", "territory_id"]
    counts = rows.group_by(keys, maintain_order=True).agg("row").with_row_index("count")
    count = counts.explode("row").sort("row")["count"]
    people = _sum(single, rows["row"], count, counts["count"])
    index, is_heaped = heaping.whipple(people), heaping.is_heaped(people)
    areas = counts.filter(is_heaped).select("source", "year", ancestor_id="territory_id", area="count")
    parts = areas.join(tree, on="ancestor_id").join(counts, on=keys)
    part, area = parts["count"].to_numpy(), parts["area"].to_numpy()
    is_heaped[part[heaping.is_heaped_like(people[part], index[area])]] = True
    return np.where(is_heaped, index, np.nan).take(count.to_numpy())


def _links(keys: pl.DataFrame, pairs: pl.DataFrame) -> pl.DataFrame:
    """Each row beside the rows, of its own sex or of both, of the ancestors that `pairs` gives it."""
    above = keys.rename(
        {"row": "above", "territory_id": "ancestor_id"}
        | {name: f"above_{name}" for name in ("sex", "subgroup", "depth", "is_summed", "groups")}
    )
    return (
        keys.join(pairs, on=[name for name in _KEYS if name in pairs.columns])
        .join(above, on=["source", "year", "ancestor_id"])
        .filter(pl.col("above_sex").is_null() | (pl.col("above_sex") == pl.col("sex")))
        .with_columns(same_subgroup=pl.col("above_subgroup").eq_missing(pl.col("subgroup")))
        .sort("row", "above")
    )


def _sum(
    single: Floats, taken: pl.Series, into: pl.Series, targets: pl.Series, share: ArrayLike = 1.0
) -> Floats:
    """[target, age]: a `share` of the rows `taken`, each added to its row of the sorted `targets`."""
    where = (np.searchsorted(targets.to_numpy(), into.to_numpy()), taken.to_numpy())
    return np.asarray(
        csr_array((np.ones(len(taken)) * floats(share), where), shape=(len(targets), len(single))) @ single
    )


def _graduate(level: pl.DataFrame, shapes: Floats) -> Floats:
    has_shape = np.asarray(shapes.any(axis=-1))

    def kernel(values: Floats, first: Ints, last: Ints, rows: Ints) -> Floats:
        single, shaped = np.empty((len(rows), OLDEST_AGE + 1)), has_shape[rows]
        single[~shaped] = graduate_some(values[~shaped], first, last)
        parts = np.array_split(np.flatnonzero(shaped), len(rows) // 512 + 1)  # each stays in the CPU's cache
        found = on_threads(lambda part: graduate_some(values[part], first, last, shapes[rows[part]]), parts)
        for part, ages in zip(parts, found, strict=True):
            single[part] = ages
        return single

    return by_layout(level, kernel, None)


def _fit(single: Floats, rows: pl.DataFrame, links: pl.DataFrame) -> None:
    links = links.filter(pl.col("above_subgroup").is_null() | pl.col("same_subgroup"))
    for _, year in links.group_by("year"):
        children = year["row"].to_numpy()
        parents, parent = np.unique(year["above"].to_numpy(), return_inverse=True)
        group = by_layout(
            rows[children], lambda _, first, *__: group_of_age(first, OLDEST_AGE + 1) * 1.0, None
        )
        numbered = group.astype(np.int64) + np.arange(len(children))[:, None] * (OLDEST_AGE + 1)
        single[children] = fit_to_parents(single[children], numbered, parent, single[parents])
