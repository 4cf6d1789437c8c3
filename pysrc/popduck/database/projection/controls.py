"""The series that a projection adds up to, or takes its inputs from: another run, or a table of counts."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import polars as pl

from popduck.database.projection.job import Job
from popduck.database.projection.outcome import Outcome
from popduck.database.tables import Tables
from popduck.demography.ages import close_at
from popduck.demography.arrays import OLDEST_AGE, SEXES, Floats
from popduck.demography.control import Margins, Target
from popduck.study.projections import OBSERVED, Projection


class Control(ABC):
    """Each method answers for the areas of the job that it is given."""

    @abstractmethod
    def totals(self, job: Job) -> Floats:
        """[area, year]: the population on each 1 January from the job's base to its horizon."""

    @abstractmethod
    def targets(self, job: Job) -> Callable[[int], Target]:
        """What the areas must come to, for each number of years after the base year's step."""


@dataclass(frozen=True)
class RunControl(Control):
    """A projection of this study that has sex and age."""

    outcome: Outcome
    spec: Projection

    def events(self, job: Job, name: str) -> Floats:
        """[area, year, sex, age]: one of the outcome's events in the job's years, for all subgroups."""
        return self._select(job, self.outcome.events[name])[:, : len(job.years)]

    def totals(self, job: Job) -> Floats:
        return np.asarray(self._select(job, self.outcome.stocks).sum(axis=(2, 3)))

    def flows(self, job: Job, side: str) -> Floats:
        """[area, year, sex, age]: those who come `in` or go `out`, over all scopes."""
        return np.asarray(sum(self.events(job, f"{side}:{scope}") for scope in self.outcome.scopes))

    def targets(self, job: Job) -> Callable[[int], Target]:
        ages = job.cells.ages - 1
        stocks, deaths, mothers, net = (
            close_at(values, ages)
            for values in (
                self._select(job, self.outcome.stocks),
                self.events(job, "deaths"),
                self.events(job, "mothers")[:, :, 0],
                self.flows(job, "in") - self.flows(job, "out"),
            )
        )
        births = self.events(job, "births")
        # Births by age of mother carry over only where that age means the same, and is not flat.
        by_mother = self.spec.birth_basis == job.spec.birth_basis and job.spec.fertility != "ieex"
        return lambda lead: Target(
            end=Margins.exact(stocks[:, lead + 1]),
            births=Margins.exact(births[:, lead]),
            mothers=mothers[:, lead] if by_mother else None,
            deaths=Margins.exact(deaths[:, lead]),
            net_migration=net[:, lead],
        )

    def _select(self, job: Job, values: Floats) -> Floats:
        ids = job.cells.area_ids
        rows = ids.replace_strict(
            self.outcome.places["territory_id"], range(len(values)), return_dtype=pl.Int64
        )
        first = job.spec.base_year - self.spec.base_year
        return np.asarray(values[rows.to_numpy(), first : first + len(job.spec.years)].sum(axis=2))


@dataclass(frozen=True)
class TableControl(Control):
    """Published, observed or totals-only figures, in the columns of `control_counts`."""

    counts: pl.DataFrame

    def own(self, job: Job, measure: str) -> pl.DataFrame:
        """The rows of one measure for the job's areas, with their `area`."""
        areas = job.cells.area_ids.to_frame().with_row_index("area")
        rows = self.counts.filter(measure=measure).join(areas, on="area_id")
        return rows.sort("area", "year", "sex", "age_from")

    def totals(self, job: Job) -> Floats:
        """Years that the table skips lie on a straight line, from the territories' own base if need be."""
        given = self.own(job, "population").group_by("area", "year").agg(pl.col("value").sum()).sort("year")
        base = np.bincount(job.cells.area, job.cells.members["population"].to_numpy())
        totals = np.repeat(base[:, None], len(job.spec.years), axis=1).astype(np.float64)
        for area, years, values in given.group_by("area").agg("year", "value").rows():
            known = {job.spec.base_year: base[area]} | dict(zip(years, values, strict=True))
            totals[area] = np.interp(job.spec.years, list(known), list(known.values()))
        return totals

    def targets(self, job: Job) -> Callable[[int], Target]:
        totals, areas = self.totals(job), len(job.cells.area_ids)
        population, births, deaths = (self.own(job, name) for name in ("population", "births", "deaths"))
        base = np.bincount(job.cells.area, job.cells.members["population"].to_numpy())
        absorb = np.ones((areas, len(job.years)), dtype=bool)
        absorb[:, 0] = np.isclose(totals[:, 0], base, rtol=1e-6, atol=0.5)
        if job.spec.parent == OBSERVED:
            breaks = job.tables["interruptions"].filter(~pl.col("is_boundary_change"))
            hit = job.cells.own(breaks).filter(pl.col("year").is_in(job.years.astype(int).tolist()))
            absorb[job.cells.area[hit["row"].to_numpy()], hit["year"].to_numpy() - job.spec.base_year] = False

        def target(lead: int) -> Target:
            year, ages, free = job.spec.base_year + lead, job.cells.ages, np.full(areas, np.nan)
            born, died = births.filter(year=year), deaths.filter(year=year)
            died = died.with_columns(pl.when("by_cohort").then(pl.col("age_from", "age_to")))
            return Target(
                end=margins(population.filter(year=year + 1), totals[:, lead + 1], ages),
                births=margins(born, free, 1) if born.height else None,
                deaths=margins(died, free, ages) if died.height else None,
                absorb=absorb[:, lead, None, None],
            )

        return target


def margins(rows: pl.DataFrame, otherwise: Floats, ages: int) -> Margins:
    """One total for each sex and age group in `rows`, and `otherwise` [area] for the areas that have none."""
    groups = (
        rows.with_columns(
            pl.col("age_from").fill_null(0).clip(upper_bound=ages - 1),
            pl.col("age_to").fill_null(OLDEST_AGE).clip(upper_bound=ages - 1),
        )
        .sort("area", "sex", "age_from")
        # Groups past the open age join the one that reaches it.
        .group_by("area", "sex", "age_to", maintain_order=True)
        .agg(pl.col("age_from").min(), pl.col("value").sum())
    )
    area, age = groups["area"].to_numpy(), np.arange(ages)
    in_ages = (groups["age_from"].to_numpy()[:, None] <= age) & (age <= groups["age_to"].to_numpy()[:, None])
    in_sexes = np.column_stack([(groups["sex"] == sex).fill_null(True).to_numpy() for sex in SEXES])
    row, sex, at = np.nonzero(in_sexes[:, :, None] & in_ages[:, None])
    cell = np.repeat(np.arange(len(otherwise)), 2 * ages).reshape(-1, 2, ages)
    cell[area[row], sex, at] = len(otherwise) + row
    rest = np.where(np.isin(np.arange(len(otherwise)), area), np.nan, otherwise)
    return Margins(cell, np.concatenate([rest, groups["value"].to_numpy()]))


Finished = dict[tuple[str, str], tuple[Outcome, Projection]]
"""The runs that others depend on, with their settings, by projection and scenario."""


def control_of(spec: Projection, tables: Tables, finished: Finished) -> Control | None:
    """The parent of one scenario, if the projection has one."""
    if spec.parent is None:
        return None
    key = spec.parent, tables["control_scenarios"]["parent_scenario"][0]
    if key not in finished:
        return TableControl(tables["control_counts"])
    outcome, parent = finished[key]
    if outcome.events:
        return RunControl(outcome, parent)
    totals = outcome.places.select(
        area_id="territory_id",
        value=pl.Series(outcome.stocks[:, :, 0, 0, 0]).arr.to_list(),
        year=list(parent.years),
    )
    rows = totals.explode("value", "year").filter(pl.col("year") >= spec.base_year)
    rows = rows.with_columns(pl.col("year").cast(pl.Int32), measure=pl.lit("population"))
    return TableControl(pl.concat([tables["control_counts"].clear(), rows], how="diagonal"))
