"""A projection's past, as the small-area methods take it."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import polars as pl

from popduck.database.cells import Cells
from popduck.database.connection import literal
from popduck.database.frames import Frames, stored
from popduck.database.histories import history
from popduck.demography.ages import close_at
from popduck.demography.smallarea import History, observed
from popduck.demography.smallarea.history import sampled
from popduck.demography.smallarea.origins import SAMPLE
from popduck.study.projections import Projection


@dataclass(frozen=True)
class HistoryTables(Frames):
    """Rows of `places` and `projection_interruptions`."""

    places: pl.DataFrame
    interruptions: pl.DataFrame

    def history(self, cells: Cells, stocks: pl.DataFrame, spec: Projection) -> History:
        """The territories' history, from rows of `projection_stocks`.

        The base year has ages only if every inhabited territory has them. An earlier year needs nine in ten.
        """
        stocks = stocks.join(cells.members.select("territory_id"), on="territory_id", how="semi")
        breaks = self.interruptions, spec.excluded_years
        totals = history(cells, stocks.with_columns(ages=pl.lit(None, pl.List(pl.Float64))), *breaks)

        detailed = pl.col("ages").is_not_null() & pl.col("sex").is_not_null()
        share = (detailed | (pl.col("population") == 0)).mean().over("year")
        needed = pl.when(pl.col("year") == spec.base_year).then(1.0).otherwise(0.9)
        aged = stocks.filter(detailed & (share >= needed))
        with_ages = history(cells, aged, *breaks) if aged.height else None
        return observed(
            totals.years,
            totals.totals,
            cells.area,
            age_years=with_ages.years if with_ages else (),
            ages=close_at(with_ages.ages, spec.open_age) if with_ages else None,
            breaks=totals.broken,
            area_km2=cells.column(self.places, "area_km2").cast(pl.Float64).to_numpy(),
        )


@dataclass(frozen=True)
class Past:
    """One projection's territories, and the relation `projection_stocks`, read only as far as needed."""

    name: str
    spec: Projection
    cells: Cells
    tables: HistoryTables
    stocks: Any

    @classmethod
    def each(
        cls, projections: pl.DataFrame, members: pl.DataFrame, tables: HistoryTables, stocks: Any
    ) -> Iterator["Past"]:
        """The past of each projection, from rows of `stg_projections` and `projection_territories`."""
        for name, spec in stored(projections):
            yield cls(
                name,
                spec,
                Cells.listed(members.filter(projection=name)),
                tables.where(projection=name),
                stocks,
            )

    def totals(self) -> History:
        """Every territory, without sex and age."""
        return self._read(self.cells, "null::double[] as ages", "true")

    def sample(self) -> History:
        """The areas that trials use, with sex and age."""
        members = self.cells.members
        members = members[sampled(self.cells.area, members["population"].to_numpy(), SAMPLE)]
        ids = ", ".join(map(literal, members["territory_id"]))
        return self._read(Cells.listed(members), "ages", f"territory_id in ({ids})")

    def _read(self, cells: Cells, ages: str, wanted: str) -> History:
        rows = self.stocks.filter(f"projection = {literal(self.name)} and {wanted}")
        stocks = rows.select(f"territory_id, year, sex, subgroup, population, {ages}").pl()
        return self.tables.history(cells, stocks, self.spec)
