"""Schedules inferred from the stocks of the territories that have no rates to inherit."""

import numpy as np
import polars as pl
import pyarrow as pa

from popduck.database.lists import matrix
from popduck.demography.arrays import SEXES
from popduck.demography.implied import implied_fertility, implied_mortality

SCHEMA = pa.schema(
    [
        *((name, pa.string()) for name in ("projection", "component", "territory_id", "sex")),
        ("year", pa.int32()),
        ("rates", pa.list_(pa.float64())),
    ]
)


def implied_schedules(stocks: pl.DataFrame) -> pa.Table:
    """From the rows of `unrated_stocks`. Mortality needs two years."""
    rows = []
    for (projection, component, root), series in sorted(
        stocks.group_by("projection", "component", "root_id")
    ):
        series = series.sort("year", pl.col("sex") == "female")
        years = series["year"].unique().sort().to_numpy().astype(np.int64)
        ages = matrix(series["ages"]).reshape(len(years), 2, -1)
        if component == "fertility":
            found = {"female": implied_fertility(ages[-1])}
        else:
            found = {
                sex: implied_mortality(years, ages[:, at]) for at, sex in enumerate(SEXES) if len(years) > 1
            }
        rows += [(projection, component, root, sex, years[-1] - 1, rates) for sex, rates in found.items()]
    return pa.Table.from_pylist([dict(zip(SCHEMA.names, row, strict=True)) for row in rows], SCHEMA)
