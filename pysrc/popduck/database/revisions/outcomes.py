"""The stored rows of one scenario, of an edition or of a projection, as arrays."""

from collections.abc import Callable
from typing import Any

import duckdb
import numpy as np
import polars as pl
from scipy.sparse import csr_array, eye_array, kron

from popduck.demography.ages import close_at
from popduck.demography.arrays import Floats
from popduck.demography.revision import Accounts

_FIGURES = (
    "population, births, deaths, emigrants, correction,"
    " net_migration - coalesce(housing_migration, 0) as migrants"
)


class Outcome:
    """The rows of `relation` that have these `values`, in the `years`. `ages` names its column of ages."""

    def __init__(self, relation: Any, years: range, ages: str, **values: str) -> None:
        relation = relation.filter(f"year between {years[0]} and {years[-1]}")
        for name, value in values.items():
            relation = relation.filter(duckdb.ColumnExpression(name) == duckdb.ConstantExpression(value))
        keys = f"territory_id, level, year - {years[0]} as lead, coalesce(sex = 'female', false)::int as sex"
        self._rows = rows = relation.select(f"{keys}, {_FIGURES}, {ages}::float[] as ages").pl()
        rated = relation.filter(f"mortality is not null and year < {years[-1]}")
        self._rates = rated.select(f"{keys}, population, mortality, fertility").pl()
        self.levels = dict(rows.select("territory_id", "level").unique().sort("territory_id").rows())
        self.ids, self.years = {key: row for row, key in enumerate(self.levels)}, years
        shape = len(self.ids), len(years), 2
        cell = np.ravel_multi_index(
            (rows["territory_id"].replace_strict(self.ids), rows["lead"], rows["sex"]), shape
        )
        self._cells = csr_array(
            (np.ones(len(cell)), (cell, np.arange(len(cell)))), (np.prod(shape), len(cell))
        )
        self.totals: Floats = (self._cells @ rows["population"].to_numpy()).reshape(shape).sum(axis=-1)
        self.ages = int(rows["ages"].list.len()[0]) if self._rates.height else 0
        self.has_corrections = bool(rows["correction"].count())  # an early release did not record them

    def leave_out_control(self) -> None:
        """Count the migrants that a control added as no part of migration."""
        self._rows = self._rows.with_columns(pl.col("migrants") - pl.col("correction"))

    def accounts(
        self, weights: csr_array, ids: pl.Series, lineage: pl.DataFrame, ages: int
    ) -> Callable[[slice], Accounts]:
        """Those of any block of the territories `ids`, which are made of its own by `weights`."""
        rows, shape = self._rows, (len(ids), len(self.years), 2)
        cells = kron(weights, eye_array(2 * len(self.years)), "csr") @ self._cells
        flows = (rows[name].fill_null(0).to_numpy() for name in ("births", "deaths", "migrants", "emigrants"))
        births, deaths, *moves = ((cells @ flow).reshape(shape)[:, :-1] for flow in flows)
        people = close_at(_floats(rows["ages"]), ages - 1)
        scaled = cells.multiply(rows["population"].to_numpy() / np.maximum(people.sum(axis=1), 1e-20))
        stocks = (scaled.tocsr().astype(np.float32) @ people).reshape(*shape, ages)
        counts = stocks, births, deaths, *(each.sum(axis=-1) for each in moves)

        # Where there are subgroups, the largest gives the shapes.
        rates = self._rates.sort("population").unique(["territory_id", "lead", "sex"], keep="last")
        rates = rates.sort("territory_id", "lead", "sex")
        sources = rates.select(
            ancestor_id=pl.col("territory_id").unique(maintain_order=True)
        ).with_row_index()
        nearest = pl.col("index").sort_by("is_zone", "depth", "ancestor_id").first()
        source = ids.replace_strict(
            *lineage.join(sources, "ancestor_id").group_by("territory_id").agg(nearest), default=0
        )
        mortality = _floats(rates["mortality"])[:, :ages].reshape(sources.height, -1, 2, ages)
        fertility = _floats(rates["fertility"].drop_nulls())[:, :ages].reshape(sources.height, -1, ages)

        def of(block: slice) -> Accounts:
            own = *(each[block] for each in counts), *(each[source[block]] for each in (mortality, fertility))
            return Accounts(*(np.ascontiguousarray(each.swapaxes(0, 1)) for each in own))

        return of


def _floats(lists: pl.Series) -> Floats:
    """Single precision is enough for ages, and twice as quick."""
    return np.asarray(lists.cast(pl.List(pl.Float32)).explode().to_numpy()).reshape(len(lists), -1)
