"""The user's `assumed_*` tables and the scenario's stated paths, as arrays for a block of territories."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import polars as pl

from popduck.database.cells import Cells
from popduck.database.frames import Frames
from popduck.demography.arrays import SEXES, Bools, Floats
from popduck.demography.trends import path_through
from popduck.engine import Target
from popduck.study.projections import Projection
from popduck.study.scenarios import MEASURES, Hypothesis, path_points

InForce = list[tuple[pl.DataFrame, Floats]]
"""For each year up to a table's last change: the rows that apply, and values [`index`, age] for them."""

_SOURCE = ["given_for_id", "label"]


def yearly(path: dict[str, float] | None, start: float, spec: Projection) -> Floats:
    """[year]: a hypothesis's path, which leaves from `start` in the year before the base."""
    known = dict([(spec.base_year - 1, start), *path_points(path or {}, spec.base_year)])
    years, values = np.array(sorted(known.items()), dtype=np.float64).T
    return path_through(years, values, spec.steps)


def stated_points(stated: Hypothesis, measure: str, spec: Projection) -> list[tuple[str | None, int, float]]:
    """Sex, year and value of each point that a hypothesis gives for a measure."""
    paths = {sex: getattr(stated, f"{measure}_{sex}" if sex else measure, None) for sex in (None, *SEXES)}
    return [(sex, *point) for sex, path in paths.items() for point in path_points(path or {}, spec.base_year)]


@dataclass(frozen=True)
class AssumedTables(Frames):
    """Rows of `assumed_sources`, `assumed_schedules` and `stg_assumed_levels`."""

    sources: pl.DataFrame
    schedules: pl.DataFrame
    levels: pl.DataFrame

    def has(self, item: str) -> bool:
        """Whether any territory is given this table or measure. Quick in a study with no assumed tables."""
        return not self.sources.is_empty() and item in self.sources["item"]

    def in_force(
        self, item: str, cells: Cells, spec: Projection, convert: Callable[[pl.DataFrame], Floats]
    ) -> InForce:
        """One table. `convert` gives the values of rows that have the same unit and kind of age."""
        if not self.has(item):
            return []
        sources, given = self._given(item, self.schedules.filter(item=item), cells)
        is_summed = cells.subgroups == (None,) and (given["unit"] == "count").all()
        given = given if is_summed else _of_projected_subgroups(given, f"assumed_{item}", cells, spec)
        if not (parts := given.partition_by("unit", "by_cohort", "has_age")):
            return []
        values = np.concatenate([convert(part) for part in parts])
        rows = pl.concat(parts).drop("by_age").with_row_index("index").join(sources, on=_SOURCE)
        rows = rows.sort("row", "subgroup", "sex", "scope", "to_subgroup", "unit")
        years = spec.years[: np.clip(rows["year"].to_numpy().max() - spec.base_year + 2, 1, len(spec.steps))]
        return [(rows.filter(pl.col("year") <= year, pl.col("until") > year), values) for year in years]

    def target(
        self, measure: str, stated: Hypothesis, cells: Cells, spec: Projection, rounded: bool = False
    ) -> Target | None:
        """The hypothesis's path for a measure, which all the territories meet together; or else `levels`."""
        if points := stated_points(stated, measure, spec):
            given = pl.DataFrame(
                points, {"sex": pl.String, "year": pl.Int32, "value": pl.Float64}, orient="row"
            )
            rows = cells.members.select(
                "row", given_for_id=0, share=1.0, subgroup=None, this_year_only=False
            ).join(given, how="cross")
        elif self.has(measure):
            sources, given = self._given(
                measure, self.levels.filter(measure=measure).drop_nulls("value"), cells
            )
            rows = sources.join(_of_projected_subgroups(given, "assumed_levels", cells, spec), on=_SOURCE)
        else:
            return None
        if rows.is_empty():
            return None
        # An ancestor's migrants are shared among its territories.
        # A controlled area meets a level by itself.
        row, is_shared_out = rows["row"].to_numpy(), measure in MEASURES["migration"] and not points
        rows = rows.with_columns(apart=row if is_shared_out else cells.area[row] * bool(spec.control))
        key = pl.struct("given_for_id", "sex", pl.col("subgroup").cast(pl.String), "apart")
        group = rows.select(key.rank("dense") - 1).to_series().to_numpy()
        years, point = np.unique(rows["year"].to_numpy(), return_inverse=True)
        values = np.full((group.max() + 1, len(years)), np.nan)
        values[group, point] = rows["value"] * rows["share"]
        is_single = np.zeros_like(values, dtype=bool)
        is_single[group, point] = rows["this_year_only"]
        return Target(
            cells.rates(rows, group[:, None] * 1.0, -1)[..., 0].astype(np.int64),
            years * 1.0,
            values,
            rounded,
            is_single=is_single,
        )

    def years_of(self, item: str, cells: Cells, spec: Projection) -> Bools:
        """[year, territory]: where and when a table or a measure of `levels` is in force."""
        found = np.zeros((len(spec.steps), len(cells)), dtype=bool)
        if self.has(item):
            is_single = pl.col("this_year_only")
            levels = self.levels.filter(measure=item).with_columns(
                year=pl.when(is_single).then("year").otherwise(0),
                until=pl.when(is_single).then(pl.col("year") + 1).otherwise(9999),
            )
            sources, given = self._given(
                item, levels if levels.height else self.schedules.filter(item=item), cells
            )
            spans = sources.join(given.select(*_SOURCE, "year", "until").unique(), on=_SOURCE)
            row, first, until = spans["row", "year", "until"].to_numpy().T
            lead, at = np.nonzero((first <= spec.steps[:, None]) & (spec.steps[:, None] < until))
            found[lead, row[at]] = True
        return found

    def only(self, wanted: pl.Expr) -> Self:
        """With only the `sources` that are `wanted`."""
        return replace(self, sources=self.sources.filter(wanted))

    def _given(self, item: str, table: pl.DataFrame, cells: Cells) -> tuple[pl.DataFrame, pl.DataFrame]:
        """Whose figures each territory takes, and the rows of `table` that have them."""
        sources = cells.own(self.sources.filter(item=item)).select("row", *_SOURCE, "share", "is_own")
        given = table.rename({"territory_id": "given_for_id", "scenario": "label"})
        return sources, given.join(sources, on=_SOURCE, how="semi")


def _of_projected_subgroups(rows: pl.DataFrame, table: str, cells: Cells, spec: Projection) -> pl.DataFrame:
    """Refuses figures for a subgroup that is not projected, unless a control brings them in."""
    is_projected = pl.col("subgroup").is_in([*filter(None, cells.subgroups)]).fill_null(True)
    if (stray := rows.filter(~is_projected)).height and not spec.control:
        raise ValueError(
            f"{table} has the subgroup {stray['subgroup'][0]!r}, which is not among those projected."
            " The base population must have it, and `subgroups` must not be false"
        )
    return rows.filter(is_projected)
