"""Standard schedules fitted to the stocks of the territories that have no rates to inherit."""

import numpy as np
import polars as pl
import pyarrow as pa

from popduck.database.lists import matrix
from popduck.database.standards import standards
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
    """The birth and death rates that the rows of `unrated_stocks` imply."""
    rows = []
    for (projection, component, root), series in sorted(
        stocks.group_by("projection", "component", "root_id")
    ):
        series = series.sort("year", pl.col("sex") == "female")
        years = series["year"].unique().sort().to_numpy().astype(np.int64)
        ages = matrix(series["ages"]).reshape(len(years), 2, -1)
        mortality = implied_mortality(years, ages, series["death_rate"][0], standards())
        found = dict(zip(SEXES, mortality, strict=True))
        if component == "fertility":
            found = {"female": implied_fertility(ages[-1], mortality, standards())}
        rows += [(projection, component, root, sex, years[-1] - 1, rates) for sex, rates in found.items()]
    return pa.Table.from_pylist([dict(zip(SCHEMA.names, row, strict=True)) for row in rows], SCHEMA)
