"""Rounds tables of territories to whole persons."""

import json
from collections.abc import Iterator
from typing import Any

import numpy as np
import polars as pl

from popduck.database.connection import literal
from popduck.database.lists import matrix
from popduck.demography.arrays import Floats, Ints
from popduck.demography.rounding import whole_persons

_SLICE = ["series", "scenario", "reference_date"]
_KEYS = [*_SLICE, "territory_id", "level", "sex"]
_BATCH = 20_000
"""About how many rows by age are rounded at once."""


def rounded_totals(totals: pl.DataFrame, lineage: pl.DataFrame) -> pl.DataFrame:
    """`totals` with a whole `population`. Each series, scenario and date is rounded on its own."""
    rows = totals.sort(*_SLICE[:2], "territory_id", _SLICE[2])
    places = rows.select("territory_id", slice=pl.struct(_SLICE).rank("dense"))
    exact = rows["population"].to_numpy()[:, None, None]
    whole = round_places(places, exact, lineage).ravel() if rows.height else np.zeros(0, np.int64)
    return rows.with_columns(population=pl.Series(whole, dtype=pl.Int64))


def rounded_ages(study: pl.DataFrame, stocks: Any, lineage: pl.DataFrame) -> pl.DataFrame:
    """The rows of the relation `stocks` that the study asks for, with subgroups summed and whole `ages`."""
    wanted = json.loads(study["settings"][0])["whole_persons"]
    stocks = stocks.filter(
        "ages is not null" + (f" and year(reference_date) in {wanted['years']}" if wanted["years"] else "")
    )
    parts = [stocks.filter("false").pl().select(*_KEYS, pl.col("ages").cast(pl.List(pl.Int64)))]
    for name in wanted["by_age"]:
        for rows, whole in whole_ages(stocks.filter(f"series = {literal(name)}").pl(), lineage):
            parts.append(rows.with_columns(ages=pl.Series(whole).arr.to_list()))
    return pl.DataFrame(pl.concat(parts))


def whole_ages(stocks: pl.DataFrame, lineage: pl.DataFrame) -> Iterator[tuple[pl.DataFrame, Ints]]:
    """In batches of whole dates: a row per territory, date and sex, and its whole persons [row, age]."""
    dates = max(1, _BATCH // (2 * max(stocks["territory_id"].n_unique(), 1)))
    numbered = stocks.with_columns(slice=pl.struct(_SLICE).rank("dense"))
    for _, rows in numbered.sort(_KEYS).group_by("series", pl.col("slice") // dates, maintain_order=True):
        first = rows.select(pl.struct(_KEYS).is_first_distinct()).to_series()
        exact = np.add.reduceat(matrix(rows["ages"]), first.arg_true().to_numpy().astype(int))
        keys = rows.select(*_KEYS, "slice").filter(first)
        # Women sort first, and the kernel takes men first.
        by_sex = exact.reshape(-1, 2, exact.shape[-1])[:, ::-1]
        whole = round_places(keys[::2], by_sex, lineage)
        yield keys.drop("slice"), whole[:, ::-1].reshape(exact.shape)


def relatives(wanted: list[str], lineage: pl.DataFrame) -> list[str]:
    """The territories that decide how `wanted` are rounded: their lines of descent, with all siblings."""
    links = lineage.filter(pl.col("depth") > 0)
    own = [*wanted, *links.filter("is_zone", pl.col("ancestor_id").is_in(wanted))["territory_id"]]
    tree = links.filter(~pl.col("is_zone"))
    ancestors = tree.filter(pl.col("territory_id").is_in(own)).select("ancestor_id").unique()
    children = tree.filter(pl.col("depth") == 1).join(ancestors, on="ancestor_id")
    return sorted({*own, *ancestors["ancestor_id"], *children["territory_id"]})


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
