"""The stored rows of one scenario, of an edition or of a projection, as arrays."""

from typing import Any

import duckdb
import numpy as np
import polars as pl
from scipy.sparse import csr_array

from popduck.demography.ages import close_at
from popduck.demography.arrays import SEXES, Floats, Ints

_FLOWS = (
    "births, deaths, net_migration - coalesce(housing_migration, 0) as migrants,"
    " coalesce(emigrants, 0) as emigrants, correction"
)


class Outcome:
    """One scenario of an edition or of a projection, with a row of each array for each of its `ids`."""

    def __init__(self, relation: Any, years: range, ages: str, **values: str) -> None:
        relation = relation.filter(f"year between {years[0]} and {years[-1]}")
        for name, value in values.items():
            relation = relation.filter(duckdb.ColumnExpression(name) == duckdb.ConstantExpression(value))
        columns = f"territory_id, level, year - {years[0]} as lead, sex, population, {_FLOWS}"
        self._rows = relation.select(f"{columns}, {ages}::float[] as ages").pl()
        self._rates = relation.filter("mortality is not null").select(f"{columns}, mortality, fertility").pl()
        self.levels = dict(self._rows.select("territory_id", "level").unique().sort("territory_id").rows())
        self.ids, self.years = {key: row for row, key in enumerate(self.levels)}, years
        self.totals = self._summed("population").sum(axis=-1)
        self.ages = self._rows["ages"].list.len().min() if self._rates.height else None

    @property
    def has_corrections(self) -> bool:
        """Whether it says how many migrants a control added. An early release did not record that."""
        return bool(self._rows["correction"].count())

    def leave_out_control(self) -> None:
        """Count those migrants as no part of migration."""
        self._rows = self._rows.with_columns(pl.col("migrants") - pl.col("correction"))

    def arrays(self, open_age: int) -> list[Floats]:
        """The counts of `Accounts`, each [territory, year, ...]."""
        people = close_at(_floats(self._rows["ages"]), open_age)
        people *= (self._rows["population"].to_numpy() / np.maximum(people.sum(axis=1), 1e-20))[:, None]
        births, deaths, *moves = (
            self._summed(name)[:, :-1] for name in ("births", "deaths", "migrants", "emigrants")
        )
        return [self._gathered(self._rows, people), births, deaths, *(each.sum(axis=-1) for each in moves)]

    def shapes(self, ids: pl.Series, lineage: pl.DataFrame, open_age: int) -> tuple[Floats, Floats, Ints]:
        """Rates by age [source, year, ...], and the source for each of `ids`: the nearest that has them."""
        rows = self._rates.sort("population").unique(["territory_id", "lead", "sex"], keep="last")
        rows = rows.filter(pl.col("lead") < len(self.years) - 1).sort(
            "territory_id", "lead", pl.col("sex") == "female"
        )
        sources = (
            rows["territory_id"].unique(maintain_order=True).to_frame("ancestor_id").with_row_index("row")
        )
        nearest = (
            lineage.join(sources, "ancestor_id")
            .group_by("territory_id")
            .agg(pl.col("row").sort_by("is_zone", "depth").first())
        )
        shape = sources.height, len(self.years) - 1
        mortality = _floats(rows["mortality"])[:, : open_age + 1].reshape(*shape, 2, -1)
        fertility = _floats(rows["fertility"].drop_nulls())[:, : open_age + 1].reshape(*shape, -1)
        return mortality, fertility, ids.replace_strict(*nearest, default=0).to_numpy()

    def _summed(self, column: str) -> Floats:
        return self._gathered(self._rows, self._rows[column].fill_null(0).to_numpy())

    def _gathered(self, rows: pl.DataFrame, values: Floats) -> Floats:
        """[territory, year, sex, ...], with subgroups added up."""
        shape = len(self.ids), len(self.years), len(SEXES)
        cell = np.ravel_multi_index(
            (
                rows["territory_id"].replace_strict(self.ids),
                rows["lead"],
                rows["sex"].eq_missing("female").cast(int),
            ),
            shape,
        )
        ones = np.ones(len(cell), values.dtype)
        summed = csr_array((ones, (cell, np.arange(len(cell)))), shape=(np.prod(shape), len(cell))) @ values
        return np.asarray(summed).reshape(*shape, *values.shape[1:])


def _floats(lists: pl.Series) -> Floats:
    return np.array(lists.cast(pl.List(pl.Float32)).explode().to_numpy()).reshape(len(lists), -1)
