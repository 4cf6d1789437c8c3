"""Observed stocks as arrays."""

import numpy as np
import polars as pl

from popduck.database.cells import Cells
from popduck.database.lists import matrix
from popduck.demography.arrays import OLDEST_AGE
from popduck.demography.residual import PastStocks


def history(
    cells: Cells, stocks: pl.DataFrame, interruptions: pl.DataFrame, excluded_years: list[int]
) -> PastStocks:
    """The territories' rows of `stocks`, summed over subgroups. It has every year that `stocks` has."""
    rows = cells.own(stocks)
    years = stocks["year"].unique().sort().to_numpy().astype(np.int64)
    rows = rows.with_columns(at=np.searchsorted(years, rows["year"].to_numpy()))

    totals = np.full((len(cells), len(years)), np.nan)
    summed = rows.group_by("row", "at").agg(pl.col("population").sum())
    totals[summed["row"], summed["at"]] = summed["population"]

    aged = rows.drop_nulls(["ages", "sex"])
    ages = np.broadcast_to(np.nan, (*totals.shape, 2, OLDEST_AGE + 1))  # takes no memory
    if aged.height:
        ages, is_female = ages.copy(), (aged["sex"] == "female").cast(int)
        where = (aged["row"].to_numpy(), aged["at"].to_numpy(), is_female.to_numpy())
        ages[where[:2]] = 0.0
        np.add.at(ages, where, matrix(aged["ages"]))

    broken = np.zeros((len(cells), len(years) + 1), dtype=bool)
    breaks = cells.own(interruptions)
    broken[breaks["row"].to_numpy(), np.searchsorted(years, breaks["year"].to_numpy() + 1)] = True
    broken[:, np.searchsorted(years, np.add(excluded_years, 1))] = True
    return PastStocks(years, totals, ages, broken[:, :-1])
