"""Where the territories came from that appear with no row in `territory_changes`."""

from collections.abc import Iterator

import numpy as np
import polars as pl
import shapely

from popduck.demography import splits
from popduck.demography.arrays import Bools

SCHEMA = pl.Schema({"to_id": pl.String, "from_id": pl.String, "year": pl.Int32, "transferred": pl.Float64})
_GAP = 0.02
"""Simplified shapes seldom meet exactly. They touch within this share of the new territory's width."""


def presumed_origins(
    places: pl.DataFrame, totals: pl.DataFrame, changes: pl.DataFrame, shapes: pl.DataFrame
) -> pl.DataFrame:
    """Each newcomer beside the sibling that it split from, or else beside those that could be meant.

    Only the counts up to its first are read, so later ones cannot change the answer.
    """
    totals = totals.join(places.select("territory_id", "parent_id"), on="territory_id")
    newcomers = places.filter("is_presumed_new").join(
        totals, left_on=["territory_id", "first_year"], right_on=["territory_id", "year"]
    )
    outlines = dict(shapes.drop_nulls().rows())
    rows = [
        row
        for (parent, year), new in newcomers.sort("territory_id").group_by("parent_id", "first_year")
        for row in _of_year(new, totals.filter(pl.col("year") <= year, parent_id=parent), changes, outlines)
    ]
    return pl.DataFrame(rows, SCHEMA, orient="row")


def _of_year(
    new: pl.DataFrame, totals: pl.DataFrame, changes: pl.DataFrame, outlines: dict[str, str]
) -> Iterator[tuple[str, str, int, float | None]]:
    """The rows of the newcomers of one parent and year."""
    years, codes = totals["year"].unique().sort().to_numpy(), totals["territory_id"].unique().sort()
    people = np.full((len(codes), len(years)), np.nan)
    where = codes.search_sorted(totals["territory_id"]), np.searchsorted(years, totals["year"])
    people[where] = totals["population"]
    # A sibling whose boundary is known to have moved since the last count has its loss explained.
    moved = changes.filter(pl.col("year").is_between(years[-2] + 1, years[-1]))["territory_id"]
    people[codes.is_in(moved.implode()).to_numpy(), -1] = np.nan

    sizes = new["population"].to_numpy()
    borders = np.array([_neighbours(code, codes.to_list(), outlines) for code in new["territory_id"]])
    named, possible = splits.origins(sizes, *splits.unusual_losses(years, people), borders)
    for at, sibling in np.argwhere(named | possible).tolist():
        yield (
            new["territory_id"][at],
            codes[sibling],
            years[-1] - 1,
            sizes[at] if named[at, sibling] else None,
        )


def _neighbours(code: str, siblings: list[str], outlines: dict[str, str]) -> Bools:
    """The siblings that it may share a border with. One with no shape always may."""
    if code not in outlines:
        return np.ones(len(siblings), dtype=bool)
    own, others = shapely.from_wkt(outlines[code]), shapely.from_wkt([outlines.get(key) for key in siblings])
    return np.asarray(shapely.is_missing(others) | shapely.dwithin(own, others, _GAP * np.sqrt(own.area)))
