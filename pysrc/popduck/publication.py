"""Any selection of a built database in whole persons."""

from collections.abc import Iterator

import duckdb
import numpy as np
import polars as pl

from popduck.errors import PopduckError, Problem, suggest
from popduck.project import WORK_SCHEMA
from popduck.stages.rounding import round_places

SLICES = {
    "projected_totals": ("projection", "scenario", "year"),
    "projected_population": ("projection", "scenario", "year"),
    "estimated_population": ("estimate", "reference_date"),
}
"""The tables that can be rounded, and the columns that pick out one population of every territory."""

_CELLS_AT_ONCE = 2_000_000


def whole_persons(connection: duckdb.DuckDBPyConnection, table: str, where: str = "true") -> pl.DataFrame:
    """The rows of `table` that meet the SQL condition `where`, with `population` in whole persons.

    A figure is the same in every selection, and the same as in `rounded_totals` and `rounded_population`.
    """
    return pl.concat(whole_person_batches(connection, table, where))


def whole_person_batches(
    connection: duckdb.DuckDBPyConnection, table: str, where: str = "true"
) -> Iterator[pl.DataFrame]:
    """`whole_persons` in one or more batches of bounded size, for writing a large table to a file."""
    if table not in SLICES:
        raise PopduckError(
            Problem("", table, f"cannot be rounded to whole persons. {suggest(table, SLICES)}")
        )
    keys = SLICES[table]
    try:
        selection = connection.table(f"main.{table}").filter(where)
        wanted = selection.select(*keys, "territory_id").distinct().pl()
    except duckdb.Error as error:
        raise PopduckError(Problem("", table, f"cannot be filtered by {where!r}: {error}")) from None
    if wanted.is_empty():
        yield selection.pl().cast({"population": pl.Int64})
        return

    cell = [name for name in ("sex", "age") if name in selection.columns]
    lineage = connection.table(f"{WORK_SCHEMA}.lineage").pl()
    needed = _relatives(wanted.select("territory_id").unique(), lineage)
    slices = wanted.select(keys).unique().sort(keys).with_row_index("slice")
    at_once = max(1, _CELLS_AT_ONCE // (len(needed) * (202 if cell else 1)))
    query = (
        f"select *, coalesce({where}\n, false) as is_wanted from main.{table} "
        f"where {' and '.join(f'{key} = any(?)' for key in (*keys, 'territory_id'))}"
    )
    for _, series in slices.group_by(keys[0], maintain_order=True):
        for batch in series.iter_slices(at_once):
            found = connection.sql(
                query, params=[*(batch[key].unique().to_list() for key in keys), needed]
            ).pl()
            rows = _round(found.join(batch, on=keys), cell, lineage)
            yield rows.filter("is_wanted").select(selection.columns)


def _relatives(wanted: pl.DataFrame, lineage: pl.DataFrame) -> list[str]:
    """The territories that decide how `wanted` are rounded: their lines of descent, with all siblings."""
    links = lineage.filter(pl.col("depth") > 0)
    members = links.filter("is_zone").join(wanted, left_on="ancestor_id", right_on="territory_id")
    own = pl.concat([wanted, members.select("territory_id")])
    tree = links.filter(~pl.col("is_zone"))
    ancestors = tree.join(own, on="territory_id", how="semi").select("ancestor_id").unique()
    children = tree.filter(pl.col("depth") == 1).join(ancestors, on="ancestor_id")
    return sorted({*own["territory_id"], *ancestors["ancestor_id"], *children["territory_id"]})


def _round(rows: pl.DataFrame, cell: list[str], lineage: pl.DataFrame) -> pl.DataFrame:
    rows = rows.sort("slice", "territory_id", *cell)
    place = rows.select(pl.struct("slice", "territory_id").rle_id()).to_series().to_numpy()
    sex = (rows["sex"] == "female").cast(pl.Int64).to_numpy() if cell else np.zeros(rows.height, np.int64)
    age = rows["age"].to_numpy() if cell else sex
    population = np.zeros((place[-1] + 1, sex.max() + 1, age.max() + 1))
    population[place, sex, age] = rows["population"]
    whole = round_places(
        rows.select("slice", "territory_id").unique(maintain_order=True), population, lineage
    )
    return rows.with_columns(population=whole[place, sex, age])
