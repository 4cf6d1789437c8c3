"""Gives a problem its special population, its new homes and extra migrants, and any steering by dwellings."""

from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from popduck.database.cells import Cells
from popduck.database.frames import Frames
from popduck.database.lists import matrix
from popduck.demography.ages import close_at, spread
from popduck.demography.arrays import SEXES, Floats, shares
from popduck.demography.migration import mobility
from popduck.engine import Addition, Housing, Problem, Special
from popduck.engine.additions import EXTRA, HOUSING, signed
from popduck.engine.special import without_their_moves
from popduck.engine.targets import Year
from popduck.study.projections import Projection


@dataclass(frozen=True)
class PlanTables(Frames):
    """The rows of special populations, homes and kept what-ifs.

    In order: `special_stocks` of the base year and of the scenarios, `added_people`, `dwelling_plans`,
    `headship_rates` and `stg_what_ifs`.
    """

    held: pl.DataFrame
    special: pl.DataFrame
    added: pl.DataFrame
    dwellings: pl.DataFrame
    headship: pl.DataFrame
    what_ifs: pl.DataFrame

    def of_scenario(self, projection: str, scenario: str) -> "PlanTables":
        """The rows of one scenario of one projection."""
        return self.where(projection=projection).where(scenario=scenario)

    def special_by_area(self, cells: Cells, spec: Projection) -> Floats | None:
        """The special population [future year, area, sex, age], if there is any."""
        if (rows := cells.own(self.special)).is_empty():
            return None
        rows = rows.with_columns(row=cells.area[rows["row"].to_numpy()])
        return _by_year(rows, "ages", len(cells.area_ids), spec)[1:]

    def applied_to(self, problem: Problem, cells: Cells, spec: Projection) -> Problem:
        """The `problem` of the people in `cells`, who are not the special ones, as that of everyone."""
        problem = self._with_special(self._with_rates(problem, cells, spec), cells, spec)
        steering = self._housing(cells, spec) if spec.housing_led else ()
        return replace(
            problem,
            constraints=(*steering, *problem.constraints),
            additions=self._additions(problem, cells, spec),
        )

    def _with_special(self, problem: Problem, cells: Cells, spec: Projection) -> Problem:
        if (rows := cells.own(self.held)).is_empty():
            return problem
        held = cells.counts(rows, matrix(rows["ages"]))
        problem = replace(problem, base=cells.base + held)
        if (rows := cells.own(self.special)).is_empty():
            return problem
        split = np.where(held.any(axis=1, keepdims=True), held, cells.base.sum(axis=-1, keepdims=True))
        people = _by_year(rows, "ages", len(cells), spec)[:, :, None] * shares(split, axis=1)
        mortality = problem.mortality.probabilities(Year(problem.years), problem.base)
        migration = without_their_moves(problem.migration, held, cells.base, mortality)
        return replace(problem, migration=migration, special=Special(people))

    def _additions(self, problem: Problem, cells: Cells, spec: Projection) -> tuple[Addition, ...]:
        additions: tuple[Addition, ...] = ()
        for scope in (HOUSING, EXTRA):
            if (rows := cells.own(self.added.filter(scope=scope))).is_empty():
                continue
            arriving = problem.migration.arrival_ages(cells.base)
            leaving, net = cells.base * mobility(cells.ages), np.zeros((len(spec.steps), *cells.base.shape))
            for row, year, count, *group in rows.select(
                "row", "year", "people", "sex", "age_from", "age_to"
            ).rows():
                net[year - spec.base_year, row] += spread(
                    count, (arriving if count > 0 else leaving)[row], *group
                )
            additions += signed(scope, net, cells.area if spec.control else None)
        return additions

    def _housing(self, cells: Cells, spec: Projection) -> tuple[Housing, ...]:
        rows = cells.own(self.dwellings.filter(pl.col("year") > spec.base_year))
        if rows.is_empty():
            return ()
        capacity = np.full((len(spec.steps), len(cells)), np.nan)
        capacity[rows["year"] - spec.base_year - 1, rows["row"]] = rows["dwellings"] * rows["per_dwelling"]
        headship: Floats = np.ones((1, 1, 1, 1, 1))
        if (rates := rows.join(self.headship, on=["headship_id", "year"])).height:
            given = _by_year(rates, "rates", len(cells), spec, are_counts=False)[1:, :, None]
            headship = np.where(cells.among(rates)[:, None, None, None], given, 1.0)
        return (Housing(capacity, headship, spec.housing_weight, cells.area if spec.control else None),)

    def _with_rates(self, problem: Problem, cells: Cells, spec: Projection) -> Problem:
        if (rows := cells.own(self.what_ifs.filter("changes_rates"))).is_empty():
            return problem

        def path(name: str, otherwise: float) -> Floats:
            values = np.full((len(spec.steps), len(cells)), otherwise)
            values[rows["year"] - spec.base_year, rows["row"]] = rows[name].to_numpy()
            return values

        births, deaths = problem.fertility, problem.mortality
        fertility = (births.factor[:, None] * path("fertility_factor", 1.0))[..., None, None]
        mortality = (deaths.factor[:, None] * path("mortality_factor", 1.0))[..., None, None, None]
        return replace(
            problem,
            fertility=replace(births, factor=fertility, fixed_total=path("total_fertility", np.nan)),
            mortality=replace(deaths, factor=mortality),
        )


def _by_year(rows: pl.DataFrame, name: str, places: int, spec: Projection, are_counts: bool = True) -> Floats:
    """[1 January from the base on, `row`, sex, age] from a column of lists."""
    values = matrix(rows[name])
    laid = np.zeros((len(spec.years), places, len(SEXES), spec.open_age + 1))
    at = rows.select(pl.col("year") - spec.base_year, "row", (pl.col("sex") == "female").cast(int)).to_numpy()
    np.add.at(
        laid, tuple(at.T), close_at(values, spec.open_age) if are_counts else values[:, : spec.open_age + 1]
    )
    return laid
