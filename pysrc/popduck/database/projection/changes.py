"""Gives a problem its new homes and extra migrants, and the rates of a what-if."""

from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from popduck.database.cells import Cells
from popduck.database.frames import Frames
from popduck.demography.ages import spread
from popduck.demography.arrays import Floats, ratio
from popduck.demography.migration import mobility
from popduck.engine import Problem
from popduck.engine.additions import EXTRA, HOUSING, Chance, signed
from popduck.engine.what_if import WhatIf


@dataclass(frozen=True)
class ChangeTables(Frames):
    """One scenario's rows of `added_people`, and of `stg_what_ifs` where they change `rates`."""

    added: pl.DataFrame
    rates: pl.DataFrame

    def applied_to(self, problem: Problem, cells: Cells, is_alone: bool) -> Problem:
        """The changed problem. Unless a change `is_alone`, the rest of its area makes up for it."""

        def path(rows: pl.DataFrame, name: str, otherwise: float) -> Floats:
            values = np.full((len(problem.years), len(cells)), otherwise)
            values[rows["year"] - problem.base_year, rows["row"]] = rows[name].to_numpy()
            return values

        additions = problem.additions
        for scope in (HOUSING, EXTRA):
            if (rows := cells.own(self.added.filter(scope=scope))).is_empty():
                continue
            arriving, leaving = problem.migration.arrival_ages(cells.base), cells.base * mobility(cells.ages)
            net = np.zeros((len(problem.years), *cells.base.shape))
            for row, year, count, *group in rows["row", "year", "people", "sex", "age_from", "age_to"].rows():
                net[year - problem.base_year, row] += spread(
                    count, (arriving if count > 0 else leaving)[row], *group
                )
            doubtful = rows["row", "year", "doubtful"].explode("doubtful").drop_nulls().unnest("doubtful")
            doubtful = doubtful.group_by("name", "probability", "row", "year").agg(pl.sum("people"))
            chances = tuple(
                Chance(name, probability, ratio(path(own, "people", 0.0), net.sum(axis=(2, 3, 4))))
                for (name, probability), own in sorted(doubtful.group_by("name", "probability"))
            )
            additions += signed(scope, net, None if is_alone else cells.area, chances)
        if (rows := cells.own(self.rates)).height:
            factors = (path(rows, f"{name}_factor", 1.0) for name in ("fertility", "mortality"))
            problem = WhatIf(path(rows, "total_fertility", np.nan), *factors).applied_to(problem, is_alone)
        return replace(problem, additions=additions)
