"""Gives a problem its special population, and any steering by dwellings."""

from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from popduck.database.cells import Cells
from popduck.database.derived_rates import DerivedRates
from popduck.database.lists import by_year, matrix
from popduck.demography.arrays import Floats, shares
from popduck.engine import PeopleTarget, Problem, Special
from popduck.engine.constraints import Held
from popduck.engine.people_target import HOUSED
from popduck.engine.special import without_their_moves
from popduck.engine.sums import Sums
from popduck.engine.targets import Year
from popduck.study.projections import Projection


@dataclass(frozen=True)
class PlanTables(DerivedRates):
    """Rows of `special_stocks`, of the base year (`held`) and of a scenario; and of its dwellings."""

    held: pl.DataFrame
    special: pl.DataFrame
    dwellings: pl.DataFrame

    def special_by_area(self, cells: Cells, spec: Projection) -> Floats | None:
        """The special population [future year, area, sex, age], if there is any."""
        if (rows := cells.own(self.special)).is_empty():
            return None
        rows = rows.with_columns(row=cells.area[rows["row"].to_numpy()])
        return by_year(rows, "ages", len(cells.area_ids), spec)[1:]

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
        people = by_year(rows, "ages", len(cells), spec)[:, :, None] * shares(split, axis=1)
        mortality = problem.mortality.probabilities(Year(problem.years), problem.base)
        migration = without_their_moves(problem.migration, held, cells.base, mortality)
        return replace(problem, migration=migration, special=Special(people))

    def _housing(self, cells: Cells, spec: Projection) -> tuple[PeopleTarget, ...]:
        rows = cells.own(self.dwellings.filter(pl.col("year") > spec.base_year))
        if rows.is_empty():
            return ()
        capacity = np.full((len(spec.steps), len(cells)), np.nan)
        capacity[rows["year"] - spec.base_year - 1, rows["row"]] = rows["dwellings"] * rows["occupancy"]
        headship: Floats = np.ones((1, 1, 1, 1))
        if (by_households := cells.among(rows.filter("by_households"))).any():
            given = self.rates_of("households", cells, spec)[0][1:]
            headship = np.where(by_households[:, None, None], given, 1.0)
        # A special population that was found in the pyramid fills some of the homes, and is not steered.
        found = by_year(cells.own(self.special), "found", len(cells), spec)[1:]
        capacity, headship = (
            np.maximum(capacity - (found * headship).sum(axis=(2, 3)), 0.0),
            headship[:, :, None],
        )
        return (
            PeopleTarget(
                HOUSED,
                Sums.of_each(capacity),
                headship,
                spec.housing_weight,
                cells.area if spec.control else None,
            ),
        )
