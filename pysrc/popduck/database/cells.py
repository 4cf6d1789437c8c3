"""Lays the rows of tables out on the engine's arrays."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
import polars as pl

from popduck.database.lists import matrix
from popduck.demography.ages import close_at
from popduck.demography.arrays import OLDEST_AGE, SEXES, Bools, Floats, Ints, shares


@dataclass(frozen=True)
class Cells:
    """Some territories of a projection, with their `base` population [territory, subgroup, sex, age].

    `members` has `territory_id`, `area_id` and `row`, and is sorted by area. A projection without subgroups
    has the one subgroup None.
    """

    members: pl.DataFrame
    subgroups: tuple[str | None, ...]
    base: Floats

    @classmethod
    def of(cls, members: pl.DataFrame, stocks: pl.DataFrame, by_subgroup: bool, open_age: int) -> Self:
        """From rows of `projection_territories`, and the base year's rows of `projection_stocks`."""
        members = members.sort("area_id", "territory_id").with_row_index("row")
        rows = stocks.drop_nulls(["ages", "sex"]).join(
            members.select("territory_id", "row"), on="territory_id"
        )
        names = tuple(rows["subgroup"].drop_nulls().unique().sort()) if by_subgroup else ()
        empty = cls(members, names or (None,), np.ones((members.height, len(names) or 1, 2, open_age + 1)))
        rows = rows.sort("row", "subgroup")
        return cls(members, empty.subgroups, empty.counts(rows, matrix(rows["ages"])))

    @classmethod
    def listed(cls, members: pl.DataFrame) -> Self:
        """The cells of rows of `projection_territories`, with no base population."""
        ordered = members.drop("row", strict=False).sort("area_id", "territory_id").with_row_index("row")
        return cls(ordered, (None,), np.zeros((ordered.height, 1, 2, 1)))

    def part(self, rows: slice | Ints) -> "Cells":
        """Some of the territories."""
        return Cells(self.members[rows].drop("row").with_row_index("row"), self.subgroups, self.base[rows])

    def blocks(self, size: float) -> list["Cells"]:
        """Runs of whole areas, each closed once it has `size` territories."""
        blocks, first = [], 0
        for last in (np.flatnonzero(np.diff(self.area, append=-1)) + 1).tolist():
            if last - first >= size or last == len(self):
                blocks.append(self.part(slice(first, last)))
                first = last
        return blocks

    def __len__(self) -> int:
        return self.members.height

    @property
    def ages(self) -> int:
        """The length of the age axis."""
        return int(self.base.shape[-1])

    @cached_property
    def area(self) -> Ints:
        """Each territory's index in `area_ids`."""
        return self.members["area_id"].rle_id().to_numpy().astype(np.int64)

    @cached_property
    def root(self) -> Ints:
        """Each territory's number for the top of its tree."""
        return self.members["root_id"].rank("dense").to_numpy().astype(np.int64) - 1

    @cached_property
    def area_ids(self) -> pl.Series:
        """The control areas."""
        return self.members["area_id"].unique(maintain_order=True)

    def own(self, table: pl.DataFrame) -> pl.DataFrame:
        """The table's rows for these territories, with their `row`, in an order that does not vary."""
        rows = table.join(self.members.select("territory_id", "row"), on="territory_id")
        return rows.sort("row", *(name for name in ("year", "subgroup", "sex") if name in rows.columns))

    def among(self, table: pl.DataFrame) -> Bools:
        """[territory]: whether the table has a row for it."""
        return self.members["territory_id"].is_in(table["territory_id"].implode()).to_numpy()

    def whole_areas(self, aggregates: pl.DataFrame) -> Bools:
        """[area]: whether these territories make up all of it, by the rows of `projection_aggregates`."""
        whole = pl.concat([aggregates["ancestor_id"], self.members["territory_id"]])
        return self.area_ids.is_in(whole.implode()).to_numpy()

    def column(self, table: pl.DataFrame, name: str) -> pl.Series:
        """[territory]: a column of a table with at most one row for each; null where it has none."""
        ids = self.members.select("territory_id")
        return ids.join(
            table.select("territory_id", name), on="territory_id", how="left", maintain_order="left"
        )[name]

    def counts(self, rows: pl.DataFrame, values: Floats) -> Floats:
        """`values` [row, age] added up. A row with no sex or subgroup is split like the base population."""
        total = np.zeros_like(self.base)
        if rows.height:
            row = rows["row"].to_numpy()
            named = self._matches(rows, any_subgroup=self.subgroups == (None,))
            split = shares(named * (self.base.sum(axis=-1)[row] + 1e-9), axis=(1, 2))
            split *= named.any(axis=(1, 2), keepdims=True)
            values = close_at(values, self.ages - 1) if values.shape[-1] > OLDEST_AGE else values
            np.add.at(total, row, split[..., None] * values[:, None, None])
        return total

    def rates(self, rows: pl.DataFrame, values: Floats, missing: float = np.nan) -> Floats:
        """`values` [row, item] in every cell that they apply to; rows that name a sex or subgroup win."""
        placed = np.full((*self.base.shape[:-1], values.shape[-1]), missing)
        if rows.height:
            detail = rows.select(pl.col("subgroup").is_not_null() * 2 + pl.col("sex").is_not_null())
            order = np.argsort(detail.to_series().to_numpy(), kind="stable")
            index, subgroup, sex = np.nonzero(self._matches(rows, any_subgroup=False)[order])
            placed[rows["row"].to_numpy()[order[index]], subgroup, sex] = values[order[index]]
        return placed

    def _matches(self, rows: pl.DataFrame, any_subgroup: bool) -> Bools:
        """Which cells each row applies to [row, subgroup, sex]."""

        def among(column: str, names: tuple[str | None, ...]) -> Bools:
            given = rows[column].cast(pl.String)
            return np.column_stack([(given.is_null() | given.eq_missing(name)).to_numpy() for name in names])

        return (among("subgroup", self.subgroups) | any_subgroup)[:, :, None] & among("sex", SEXES)[:, None]
