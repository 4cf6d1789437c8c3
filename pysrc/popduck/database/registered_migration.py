"""Recent registered migration as yearly counts and rates, by cohort."""

import numpy as np
import polars as pl
import pyarrow as pa

from popduck.database.cells import Cells
from popduck.database.frames import Bases
from popduck.database.lists import list_array, matrix
from popduck.demography.ages import cohorts
from popduck.demography.arrays import OLDEST_AGE, SEXES, Floats, shares
from popduck.demography.migration import leaving_rates, likely_movers
from popduck.study.projections import Projection

_KEYS = ("projection", "scope", "territory_id", "subgroup", "sex")
_VALUES = ("immigrants", "emigrants", "leaving", "latest_immigrants")
SCHEMA = pa.schema(
    [*((key, pa.string()) for key in _KEYS), *((name, pa.list_(pa.float64())) for name in _VALUES)]
)


def registered_migration(bases: Bases, recent: pl.DataFrame) -> pa.Table:
    """Mean immigrants and emigrants, the rate or probability of leaving, and the latest year's immigrants."""
    parts = [SCHEMA.empty_table()]
    for name, spec, own in bases.each():
        if (own_flows := recent.filter(projection=name)).is_empty():
            continue
        cells = own.cells(spec.base_year, OLDEST_AGE, spec.subgroups)
        stocks = cells.own(own.stocks.drop_nulls(["ages", "sex"]))
        for (scope,), flows in sorted(cells.own(own_flows).group_by(pl.col("scope").fill_null("all"))):
            arrived, left = (flows.filter(flow=flow) for flow in ("immigration", "emigration"))
            departures = _summed(cells, left)
            leaving = leaving_rates(departures, _exposure(cells, stocks, left, spec))
            values = (
                _summed(cells, arrived) / _years(cells, arrived),
                departures / _years(cells, left),
                leaving,
                _summed(cells, arrived.filter(pl.col("year") == pl.col("year").max().over("territory_id"))),
            )
            keys = (
                cells.members.select(
                    projection=pl.lit(name), scope=pl.lit(scope), territory_id="territory_id"
                )
                .join(pl.DataFrame({"subgroup": cells.subgroups}), how="cross", maintain_order="left_right")
                .join(pl.DataFrame({"sex": SEXES}), how="cross", maintain_order="left_right")
            )
            columns = [*keys.cast(pl.String).to_arrow().columns, *map(list_array, values)]
            parts.append(pa.table(columns, names=SCHEMA.names).cast(SCHEMA))
    return pa.concat_tables(parts)


def _summed(cells: Cells, flows: pl.DataFrame) -> Floats:
    aged, ageless = flows.drop_nulls("cohorts"), flows.filter(pl.col("cohorts").is_null())
    totals = cells.counts(ageless, ageless["total"].to_numpy()[:, None])
    return cells.counts(aged, matrix(aged["cohorts"])) + totals * shares(likely_movers(cells.base))


def _years(cells: Cells, flows: pl.DataFrame) -> Floats:
    counted = flows.group_by("territory_id").agg(pl.col("year").n_unique())
    return cells.column(counted, "year").fill_null(1).to_numpy()[:, None, None, None]


def _exposure(cells: Cells, stocks: pl.DataFrame, flows: pl.DataFrame, spec: Projection) -> Floats:
    """Those at risk of leaving, over each territory's years. The base stands in for a missing stock."""

    def stock(year: int) -> Floats:
        rows = stocks.filter(year=year)
        known = np.isin(np.arange(len(cells)), rows["row"].to_numpy())[:, None, None, None]
        return np.where(known, cells.counts(rows, matrix(rows["ages"])), cells.base)

    exposure = np.zeros_like(cells.base)
    for (year,), rows in sorted(flows.group_by("year")):
        opening, closing = cohorts(stock(year)), stock(year + 1)
        opening[..., 0] = closing[..., 0]
        counted = rows["row"].unique().to_numpy()
        exposure[counted] += ((opening + closing) / 2 if spec.step == "rate" else opening)[counted]
    return exposure
