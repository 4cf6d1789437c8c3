"""Rounds tables of territories to whole persons."""

import numpy as np
import polars as pl

from popduck.demography.arrays import Floats, Ints
from popduck.demography.rounding import whole_persons


def round_places(places: pl.DataFrame, population: Floats, lineage: pl.DataFrame) -> Ints:
    """Round `population` [row, sex, age], whose rows are the `territory_id` of `places`.

    Rows with the same `slice` are one projection, scenario and date. Each territory is rounded within its
    nearest ancestor in the slice. Zones cut across the tree, so they are the sums of their rounded parts.
    `lineage` has `territory_id`, `ancestor_id`, `depth` and `is_zone`.
    """
    rows = places.select("slice", "territory_id").with_row_index("row")
    order = rows.sort("slice", "territory_id")["row"].to_numpy()
    rows = rows[order].drop("row").with_row_index("row")
    exact = population[order]
    links = rows.join(lineage.filter(pl.col("depth") > 0), on="territory_id").join(
        rows.rename({"row": "above", "territory_id": "ancestor_id"}), on=["slice", "ancestor_id"]
    )
    nearest = links.filter(~pl.col("is_zone")).sort("depth").unique("row", keep="first")
    parent = np.full(rows.height, -1)
    parent[nearest["row"]] = nearest["above"]
    whole = whole_persons(exact, parent)

    parts = links.filter("is_zone", ~pl.col("row").is_in(nearest["above"].implode()))
    zones, zone = np.unique(parts["above"].to_numpy(), return_inverse=True)
    sums = np.zeros((len(zones), *whole.shape[1:]), dtype=np.int64)
    np.add.at(sums, zone, whole[parts["row"]])
    totals = exact.sum(axis=(1, 2))
    covered = np.isclose(np.bincount(zone, totals[parts["row"]], len(zones)), totals[zones], rtol=1e-9)
    whole[zones[covered]] = sums[covered]
    return whole[np.argsort(order)]
