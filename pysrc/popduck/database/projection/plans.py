"""Gives a problem its special population, and any steering by dwellings."""

from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from popduck.database.cells import Cells
from popduck.database.frames import Frames
from popduck.database.lists import matrix
from popduck.demography.ages import close_at
from popduck.demography.arrays import SEXES, Floats, shares
from popduck.engine import PeopleTarget, Problem, Special
from popduck.engine.constraints import Held
from popduck.engine.people_target import HOUSED
from popduck.engine.special import without_their_moves
from popduck.engine.sums import Sums
from popduck.engine.targets import Year
from popduck.study.projections import Projection


@dataclass(frozen=True)
class PlanTables(Frames):
    """Rows of `special_stocks`, of the base year (`held`) and of a scenario; and of its dwellings."""

    held: pl.DataFrame
    special: pl.DataFrame
    dwellings: pl.DataFrame
    headship: pl.DataFrame

    def special_by_area(self, cells: Cells, spec: Projection) -> Floats | None:
        """The special population [future year, area, sex, age], if there is any."""
        if (rows := cells.own(self.special)).is_empty():
            return None
        rows = rows.with_columns(row=cells.area[rows["row"].to_numpy()])
        return _by_year(rows, "ages", len(cells.area_ids), spec)[1:]

    def applied_to(self, problem: Problem, cells: Cells, spec: Projection) -> Problem:
        """The `problem` of the people in `cells`, who are not the special ones, as that of everyone."""
        if spec.housing_led:  # the user's own figures are read first, and a control has the last word
            at = sum(isinstance(each, Held) for each in problem.constraints)
            steered = (*problem.constraints[:at], *self._housing(cells, spec), *problem.constraints[at:])
            problem = replace(problem, constraints=steered)
        return self._with_special(problem, cells, spec)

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

    def _housing(self, cells: Cells, spec: Projection) -> tuple[PeopleTarget, ...]:
        rows = cells.own(self.dwellings.filter(pl.col("year") > spec.base_year))
        if rows.is_empty():
            return ()
        capacity = np.full((len(spec.steps), len(cells)), np.nan)
        capacity[rows["year"] - spec.base_year - 1, rows["row"]] = rows["dwellings"] * rows["per_dwelling"]
        headship: Floats = np.ones((1, 1, 1, 1, 1))
        if (rates := rows.join(self.headship, on=["headship_id", "year"])).height:
            given = _by_year(rates, "rates", len(cells), spec, are_counts=False)[1:, :, None]
            headship = np.where(cells.among(rates)[:, None, None, None], given, 1.0)
        return (
            PeopleTarget(
                HOUSED,
                Sums.of_each(capacity),
                headship,
                spec.housing_weight,
                cells.area if spec.control else None,
            ),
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
