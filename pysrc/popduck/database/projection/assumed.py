"""The user's `assumed_*` tables and target levels, as they stand in each year of a job."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import polars as pl

from popduck.database.projection.controls import RunControl
from popduck.database.projection.job import Job
from popduck.demography.arrays import Floats, Ints
from popduck.demography.trends import path_through
from popduck.study.scenarios import Component, path_points

MEASURES: dict[str, Component] = {
    "total_fertility": "fertility",
    "mean_age_at_birth": "fertility",
    "life_expectancy": "mortality",
    "immigrants": "migration",
    "emigrants": "migration",
}
_FLOWS = {"immigrants": "immigration", "emigrants": "emigration"}


def _sources(job: Job, item: str) -> pl.DataFrame:
    """Whose figures each territory takes, and its `share` of them if they are counts of migrants."""
    shares = job.tables["migration_shares"].filter(flow=_FLOWS.get(item, item))
    return (
        job.cells.own(job.tables["assumed_sources"].filter(item=item))
        .join(
            shares,
            left_on=["territory_id", "holder_id"],
            right_on=["territory_id", "ancestor_id"],
            how="left",
        )
        .select(
            "row",
            "holder_id",
            "label",
            pl.col("share").fill_null(1.0),
            is_own=pl.col("holder_id") == pl.col("territory_id"),
        )
    )


def _usable(job: Job, rows: pl.DataFrame, table: str) -> pl.DataFrame:
    """Refuses figures for a subgroup that is not projected, unless the control brings them in."""
    stray = rows.filter(~pl.col("subgroup").is_in([name for name in job.cells.subgroups if name]))
    if stray.height and not job.spec.control:
        raise ValueError(
            f"{table} has the subgroup {stray['subgroup'][0]!r}, which is not among those projected."
            " The base population must have it, and `subgroups` must not be false"
        )
    return rows.filter(
        pl.col("subgroup").is_null() | pl.col("subgroup").is_in([*filter(None, job.cells.subgroups)])
    )


class Schedules:
    """One assumed table. Each year that it gives is in force until the next, and the last for ever.

    `convert` takes the rows that share a unit and kind of age, and returns their values [row, age].
    """

    def __init__(self, job: Job, item: str, convert: Callable[[pl.DataFrame], Floats]) -> None:
        self.is_empty = item not in job.setting.assumed_items
        if self.is_empty:
            return
        sources = _sources(job, item)
        given = (
            job.tables["assumed_schedules"]
            .filter(item=item)
            .rename({"territory_id": "holder_id", "scenario": "label"})
        )
        given = given.join(sources, on=["holder_id", "label"], how="semi")
        if job.cells.subgroups != (None,) or item not in _FLOWS.values() or (given["unit"] != "count").any():
            given = _usable(job, given, f"assumed_{item}")
        parts = given.partition_by("unit", "by_cohort", "has_age")
        self.is_empty = not parts
        if self.is_empty:
            return
        self._values = np.concatenate([convert(part) for part in parts])
        given = pl.concat(parts).drop("by_age").with_row_index("at")
        series = ["holder_id", "label", "scope"]
        ends = given.select(*series, "year").unique().sort("year")
        ends = ends.with_columns(until=pl.col("year").shift(-1, fill_value=9999).over(series))
        self._rows = (
            given.join(ends, on=[*series, "year"], nulls_equal=True)
            .join(sources, on=["holder_id", "label"])
            .sort("row", "subgroup", "sex", "scope", "to_subgroup", "unit")
        )

    def at(self, year: int) -> tuple[pl.DataFrame, Floats]:
        """The rows in force, with `row`, `share` and `is_own`, and their values."""
        rows = self._rows.filter(pl.col("year") <= year, pl.col("until") > year)
        return rows, self._values[rows["at"].to_numpy()]


def stated_targets(job: Job, measure: str) -> pl.DataFrame:
    """The hypothesis's own path for a measure, as rows of `sex`, `year` and `value`."""
    stated = job.hypothesis(MEASURES[measure])
    keys = {None: measure, "male": f"{measure}_male", "female": f"{measure}_female"}
    points = [
        (sex, *point)
        for sex, key in keys.items()
        for point in path_points(stated.get(key) or {}, job.spec.base_year)
    ]
    return pl.DataFrame(points, {"sex": pl.String, "year": pl.Int32, "value": pl.Float64}, orient="row")


def _comes_from_parent(job: Job, measure: str) -> bool:
    """Whether a target that is not the territory's own reaches it through its parent instead."""
    if measure in _FLOWS:
        return job.parent is not None and (bool(job.spec.control) or isinstance(job.parent, RunControl))
    inherits = bool(job.spec.control) or getattr(job.spec, MEASURES[measure]) == "idescat"
    return inherits and isinstance(job.parent, RunControl)


def spans_areas(job: Job) -> bool:
    """Whether some target is for several control areas together, so that they cannot be run apart."""
    shared = job.tables["assumed_sources"].filter("is_target", pl.col("holder_id") != pl.col("territory_id"))
    return not job.spec.control and any(
        stated_targets(job, measure).height or (measure not in _FLOWS and measure in shared["item"])
        for measure in MEASURES
        if not _comes_from_parent(job, measure)
    )


@dataclass
class Targets:
    """The paths of one measure. A target is met by a group of cells together, which keep their differences.

    `group` [territory, subgroup, sex] indexes `points`, which has each group's lists of `year` and `value`,
    and is -1 where there is no target.
    """

    job: Job
    group: Ints
    points: pl.DataFrame
    rounded: bool = False
    _paths: Floats | None = None

    @classmethod
    def of(cls, job: Job, measure: str) -> "Targets | None":
        """From the hypothesis if it has a path, or else from `assumed_levels`."""
        is_stated = any(key.startswith(measure) for key in job.hypothesis(MEASURES[measure]))
        if not is_stated and measure not in job.setting.assumed_items:
            return None
        stated, sources = stated_targets(job, measure), _sources(job, measure)
        if _comes_from_parent(job, measure):
            stated, sources = stated.clear(), sources.filter("is_own")
        if stated.height:
            sources = job.cells.members.select("row", holder_id=pl.lit(""), share=1.0)
            given = stated.with_columns(holder_id=pl.lit(""), subgroup=pl.lit(None, pl.String))
        elif sources.height:
            levels = job.tables["assumed_levels"].filter(pl.col("value").is_not_null(), measure=measure)
            given = levels.rename({"territory_id": "holder_id", "scenario": "label"})
            given = _usable(job, given.join(sources, on=["holder_id", "label"], how="semi"), "assumed_levels")
        else:
            return None
        keys = ["holder_id", *(["label"] if "label" in given.columns else [])]
        paths = given.sort("year").group_by(*keys, "sex", "subgroup").agg("year", "value")
        # An ancestor's migrants are shared out, and a controlled area meets a level by itself.
        apart = (
            pl.col("row")
            if measure in _FLOWS and not stated.height
            else pl.col("area") * bool(job.spec.control)
        )
        rows = (
            sources.with_columns(area=job.cells.area[sources["row"].to_numpy()])
            .join(paths.sort(*keys, "sex", "subgroup").with_row_index("path"), on=keys)
            .with_columns(group=pl.struct("path", apart.alias("apart")).rank("dense") - 1)
        )
        if rows.is_empty():
            return None
        group = job.cells.rates(rows, rows["group"].to_numpy()[:, None] * 1.0, missing=-1)[..., 0]
        points = rows.unique("group").sort("group").select("year", pl.col("value") * pl.col("share"))
        return cls(job, group.astype(np.int64), points, measure in _FLOWS and job.spec.migration == "ine")

    @cached_property
    def _wanted(self) -> Ints:
        return np.flatnonzero(self.group.ravel() >= 0)

    def sum(self, values: Floats) -> Floats:
        """`values` [territory, subgroup, sex, ...] summed to [group, ...]."""
        flat = values.reshape(self.group.size, -1)
        sums = np.zeros((self.points.height, flat.shape[1]))
        np.add.at(sums, self.group.ravel()[self._wanted], flat[self._wanted])
        return sums.reshape(-1, *values.shape[3:])

    def back(self, values: Floats, otherwise: float) -> Floats:
        """`values` [group, ...] for each cell, [territory, subgroup, sex, ...]."""
        return np.concatenate([values, np.full_like(values[:1], otherwise)])[self.group]

    def paths(self, start: Floats) -> Floats:
        """[year, group]. A path whose first target lies ahead leaves from the `start` [group] first given."""
        if self._paths is None:
            before, columns = self.job.spec.base_year - 1, []
            for anchor, (years, values) in zip(start, self.points.rows(), strict=True):
                if years[0] > before + 1:
                    years, values = [before, *years], [anchor, *values]
                columns.append(path_through(np.array(years), np.array(values), self.job.years, self.rounded))
            self._paths = np.column_stack(columns)
        return self._paths
