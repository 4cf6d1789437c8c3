"""When each territory exists. The checks of a study and the model `places` both go by this."""

import polars as pl

MOST_UNFORMED = 0.1
"""The largest share of a parent's children that may be taken for new because they have no population yet."""

NEVER = 9999


def with_completeness(population: pl.DataFrame) -> pl.DataFrame:
    """Add `is_complete`. A count with a blank cell would be too low, so it is treated as missing."""
    is_blank = pl.col("population").is_null() & ~pl.col("is_margin")
    if not population["population"].has_nulls():
        return population.with_columns(is_complete=True)
    count = "source", "territory_id", "year", "reference_date"
    return population.with_columns(is_complete=~is_blank.any().over(count))


def lifespans(territories: pl.DataFrame, changes: pl.DataFrame, population: pl.DataFrame) -> pl.DataFrame:
    """One row per territory, with the `first_year` and `last_year` in which it exists, or null for no limit.

    A territory is formed by a change that comes no later than its first count, and ends with one that comes
    after its last. With no such change, a late first count `is_presumed_new` if few of its siblings start
    late too; if many do, data are missing. One that is presumed new and never counted starts in the year
    `NEVER`.
    """
    counted = with_completeness(population).filter("is_complete", pl.col("reference_date").is_null())
    first, last, formed, ended = (pl.col(name) for name in ("first", "last", "formed", "ended"))
    spans = counted.group_by("territory_id").agg(first=pl.min("year"), last=pl.max("year"))
    rows = (
        territories.select("territory_id", "parent_id")
        .join(spans, "territory_id", "left")
        .join(changes.group_by(territory_id="to_id").agg(formed=pl.min("year")), "territory_id", "left")
        .join(changes.group_by(territory_id="from_id").agg(ended=pl.max("year")), "territory_id", "left")
        .with_columns(pl.when(formed <= first.fill_null(NEVER)).then(formed))
    )
    is_late = (first.fill_null(NEVER) > first.min().over("parent_id")) & formed.is_null()
    is_leaf = ~pl.col("territory_id").is_in(pl.col("parent_id").drop_nulls().implode())
    rows = rows.with_columns(is_late=is_late, is_leaf=is_leaf)
    is_rare = pl.mean("is_late").over("parent_id") <= MOST_UNFORMED
    is_new = pl.all_horizontal("is_leaf", "is_late", is_rare).fill_null(False)
    has_ended = (ended > last.fill_null(pl.when("is_leaf").then(0))) & (ended <= last.max())
    return rows.select(
        "territory_id",
        "is_leaf",
        first_year=pl.when(is_new).then(first.fill_null(NEVER)).otherwise(formed),
        last_year=pl.when(has_ended).then(ended - 1),
        is_presumed_new=is_new,
    )
