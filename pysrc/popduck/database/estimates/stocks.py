"""The counts of people that an estimate starts from and is made to meet. Arrays are [member, sex, age]."""

from datetime import date

import numpy as np
import polars as pl

from popduck.database.age_groups import by_layout, graduate_groups
from popduck.database.estimates.members import Members
from popduck.database.lists import matrix
from popduck.demography.arrays import OLDEST_AGE, SEXES, Bools, Floats
from popduck.demography.control import Areas
from popduck.demography.spreading import BOTH, Counts, spread
from popduck.errors import some
from popduck.study.regional import first_january

SEX = pl.col("sex").replace_strict({name: index for index, name in enumerate(SEXES)}, default=BOTH)


def as_counts(rows: pl.DataFrame) -> Counts:
    """From a table with a column for each field, and the sex as a word."""
    whole = rows.select(pl.col("row", "first", "last"), SEX).cast(pl.Int64)
    real = rows.select("first_part", "last_part", "value").cast(pl.Float64)
    return Counts(**{column.name: column.to_numpy() for column in (*whole, *real)})


class Stocks:
    """Censuses, control figures, and the counts that say how a boundary change divided people."""

    def __init__(
        self, members: Members, counts: pl.DataFrame, ages: pl.DataFrame, changes: pl.DataFrame
    ) -> None:
        self._members, self._ages = members, ages
        self._counts = counts.with_columns(
            first=pl.col("age_from").fill_null(0).clip(upper_bound=OLDEST_AGE),
            last=pl.col("age_to").fill_null(OLDEST_AGE).clip(upper_bound=OLDEST_AGE),
            first_part=1.0,
            last_part=1.0,
            value="population",
        ).partition_by("role", "reference_date", as_dict=True)
        self._changes = changes.join(members.rows, on="territory_id", how="left")
        self.censuses: dict[int, date] = {
            first_january(day): day for role, day in self._counts if role == "census"
        }

    def _rows(self, role: str, day: date, territories: pl.DataFrame) -> pl.DataFrame:
        found = self._counts.get((role, day), next(iter(self._counts.values())).clear())
        return found.join(territories, on="territory_id", maintain_order="left")

    def base(self) -> Floats:
        """The first census on its own day, graduated."""
        members = self._members
        day = self.censuses[members.spec.base_year]
        rows = self._rows("census", day, members.rows)
        if vague := sorted(
            set(rows.filter(pl.col("sex").is_null() | pl.col("age_from").is_null())["territory_id"])
        ):
            raise members.error(f"population must be by sex and age on {day}, and is not for {some(vague)}.")
        if day == date(day.year, 1, 1):
            groups = (
                self._ages.filter(year=day.year).join(members.rows, on="territory_id").sort("row", "subgroup")
            )
            single = matrix(groups["ages"])
        else:
            groups = rows.group_by("row", "counted_id", "sex", maintain_order=True).agg(
                "age_from", "age_to", "value"
            )
            single = by_layout(groups, graduate_groups, None)
        population = np.zeros((len(members.ids), 2, OLDEST_AGE + 1))
        np.add.at(population, (groups["row"].to_numpy(), groups.select(SEX).to_series().to_numpy()), single)
        return population

    def age_starts(self) -> list[int]:
        """The age groups of the first census. Detail within them was not counted."""
        rows = self._rows("census", self.censuses[self._members.spec.base_year], self._members.rows)
        hidden = (
            rows.select("first", "last")
            .unique()
            .select(pl.int_ranges(pl.col("first") + 1, pl.col("last") + 1))
        )
        return sorted(set(range(OLDEST_AGE + 1)) - set(hidden.to_series().explode()))

    def census(self, year: int, estimate: Floats) -> tuple[Floats, Bools]:
        """A later census on its own day, with `estimate` for the detail it lacks; and who was counted."""
        counts = as_counts(self._rows("census", self.censuses[year], self._members.rows))
        counted = counts.rows(len(estimate))
        like = estimate + 1e-6 * estimate.mean(axis=0)
        return np.where(counted[:, None, None], spread(counts, like), estimate), counted

    def controlled(self, population: Floats, day: date) -> Floats:
        """Scaled by a common factor for each sex and age, to meet the control at the detail that it has.

        Members that do not exist on that `day` have nobody.
        """
        population = population * self._members.current(day.year)[:, None, None]
        rows = self._rows("control", day, self._members.tops)
        if rows.is_empty():
            return population
        areas = Areas(self._members.top)
        summed = areas.sum(population[:, None])
        is_given = spread(as_counts(rows.with_columns(value=1.0)), np.ones_like(summed)) > 0
        target = np.where(is_given, spread(as_counts(rows), summed), summed)
        size = population.sum(axis=(1, 2), keepdims=True)
        return areas.share_out(target, population[:, None], size[:, None])[:, 0]

    def redrawn(self, population: Floats, year: int) -> Floats:
        """The people of territories that split or merge, shared as they were first counted."""
        members = self._members
        changes = self._changes.filter(pl.col("year") == year, pl.col("row").is_not_null()).sort(
            "group_id", "row"
        )
        if changes.is_empty():
            return population
        rows, group = (
            changes["row"].to_numpy().astype(np.int64),
            changes["group_id"].rle_id().to_numpy().astype(np.int64),
        )
        own = changes.select("territory_id").with_row_index("row")
        counts = as_counts(self._rows("boundary", date(year, 1, 1), own))
        current = members.current(year)[rows]
        is_shared = np.bincount(group, current)[group] > 1
        if (unknown := is_shared & current & ~counts.rows(len(rows))).any():
            raise members.error(
                f"population has no count on 1 January {year} for "
                f"{some(own['territory_id'].filter(unknown))}, "
                "which is needed to divide people after the boundary change of that year."
            )
        areas = Areas(group)
        pooled = areas.sum(population[rows, None])
        like = np.where(is_shared[:, None, None], spread(counts, pooled[group]), 1.0) * current[:, None, None]
        size = like.sum(axis=(1, 2), keepdims=True)
        result = population.copy()
        result[rows] = areas.share_out(pooled, like[:, None], size[:, None])[:, 0]
        return result
