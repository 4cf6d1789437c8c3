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
        is_home, people = pl.col("scope") == HOUSING, pl.col("people")
        added = cells.own(self.added.cast({"age_from": pl.Int32, "age_to": pl.Int32})).with_columns(
            is_extra=~is_home,
            is_cleared=is_home & (people < 0),
            refills=is_home & (people > 0) & pl.col("age_from").is_not_null() & pl.col("age_to").is_null(),
        )
        for (is_extra, is_cleared, refills), rows in sorted(
            added.group_by("is_extra", "is_cleared", "refills")
        ):
            # Demolition takes residents as they are, and not only the kind who tend to move.
            arriving = problem.migration.arrival_ages(cells.base)
            leaving = cells.base * (1.0 if is_cleared else mobility(cells.ages))
            net = np.zeros((len(problem.years), *cells.base.shape))
            for row, year, count, *group in rows["row", "year", "people", "sex", "age_from", "age_to"].rows():
                net[year - problem.base_year, row] += spread(
                    count, (arriving if count > 0 else leaving)[row], *group
                )
            doubtful = rows["row", "year", "doubtful"].explode("doubtful").drop_nulls().unnest("doubtful")
            doubtful = doubtful.group_by("name", "probability", "row", "year").agg(pl.sum("people"))
            chances = tuple(
                Chance(name, probability, ratio(abs(path(own, "people", 0.0)), abs(net.sum(axis=(2, 3, 4)))))
                for (name, probability), own in sorted(doubtful.group_by("name", "probability"))
            )
            both = signed(EXTRA if is_extra else HOUSING, net, None if is_alone else cells.area, chances)
            additions += tuple(replace(each, refills=refills) for each in both)
        if (rows := cells.own(self.rates)).height:
            factors = (path(rows, f"{name}_factor", 1.0) for name in ("fertility", "mortality"))
            problem = WhatIf(path(rows, "total_fertility", np.nan), *factors).applied_to(problem, is_alone)
        return replace(problem, additions=additions)
