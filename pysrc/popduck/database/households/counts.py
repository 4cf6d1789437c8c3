"""Counts of households, however they are broken down, as heads by single age beside their people."""

from dataclasses import dataclass
from functools import cached_property, partial
from typing import Self

import numpy as np
import polars as pl

from popduck.database.lists import matrix
from popduck.demography import headship
from popduck.demography.ages import close_at, group_of_age
from popduck.demography.arrays import Bools, Floats, Ints, floats, membership, ratio

_COUNT = ["territory_id", "year"]
_NEAREST = 5


def people_in(wanted: pl.DataFrame, stocks: pl.DataFrame, open_age: int) -> tuple[Floats, Bools]:
    """The people [row, age] of each `territory_id` and `year`, and whether years with ages lie on both sides.

    Ages run in a straight line between those years, and are scaled to the year's own total if it has one.
    With neither, they are those of the nearest year, or nobody if that is too far.
    """
    aged = stocks.drop_nulls("ages").sort(*_COUNT, "sex", "subgroup", "is_found")
    aged = aged.with_columns(at=pl.struct(_COUNT).rle_id())
    if aged.is_empty():
        return np.zeros((wanted.height, open_age + 1)), np.zeros(wanted.height, dtype=bool)
    ages = np.pad(
        membership(aged["at"].to_numpy()) @ close_at(matrix(aged["ages"]), open_age), ((0, 1), (0, 0))
    )
    known = aged.unique("at").select(*_COUNT, "at", then="year").sort("year")
    rows = wanted.select("territory_id", pl.col("year").cast(pl.Int32)).with_row_index().sort("year")
    nearest = partial(rows.join_asof, known, on="year", by="territory_id", check_sortedness=False)
    before, after = nearest(strategy="backward").sort("index"), nearest(strategy="forward").sort("index")
    moved = ((before["year"] - before["then"]) / (after["then"] - before["then"])).fill_nan(0).fill_null(0)
    first, last = (
        ages[a["at"].cast(int).fill_null(b["at"]).fill_null(-1)]
        for a, b in ((before, after), (after, before))
    )
    people = first + moved.to_numpy()[:, None] * (last - first)
    totals = stocks.group_by(_COUNT).agg(pl.col("population").sort().sum())
    total = before.join(totals, on=_COUNT, how="left", maintain_order="left")["population"].to_numpy()
    people = people * np.nan_to_num(ratio(total, people.sum(axis=1)), nan=1.0)[:, None]
    gap = np.fmin(*((each["then"] - each["year"]).abs().to_numpy() for each in (before, after)))
    is_between = (before["at"].is_not_null() & after["at"].is_not_null()).to_numpy()
    return people * (is_between | np.isfinite(total) | (gap <= _NEAREST))[:, None], is_between


@dataclass(frozen=True)
class HeadCounts:
    """A count is a territory and year, and a row of `keys`. `people` is [count, age].

    `rows` are those of `household_counts`, with their `count`. `whole` is what each adds to its total.
    """

    keys: pl.DataFrame
    rows: pl.DataFrame
    people: Floats

    @classmethod
    def of(cls, rows: pl.DataFrame, stocks: pl.DataFrame, open_age: int) -> Self | None:
        """The counts that have people by age to go with them, if any have."""
        is_kind, has_age = pl.col("kind").is_not_null(), pl.col("age_from").is_not_null()
        households, report = pl.col("households"), [*_COUNT, "counted_id"]
        # Ages come from the kinds if only they have any. A total that is given still holds.
        by_kinds = (is_kind.all() | ((is_kind & has_age).any() & ~(~is_kind & has_age).any())).over(report)
        scale = (households.filter(~is_kind).sum() / households.filter(is_kind).sum()).over(report)
        scale = pl.when(by_kinds & ~is_kind.all().over(report)).then(scale.fill_nan(0).clip(0, 1e9))
        rows = rows.sort(*report, "kind", "age_from").with_columns(
            whole=households * (is_kind == by_kinds) * scale.otherwise(1.0),
            first=pl.col("age_from").fill_null(0).clip(0, open_age),
            last=pl.col("age_to").fill_null(open_age).clip(0, open_age),
        )
        keys = rows.group_by(_COUNT, maintain_order=True).agg(
            has_kinds=is_kind.any(), has_ages=has_age.filter(pl.col("whole") > 0).all() & has_age.any()
        )
        people, is_between = people_in(keys, stocks, open_age)
        is_used = people.sum(axis=1) > 0
        keys = keys.with_columns(is_between=is_between).filter(is_used).with_row_index("count")
        rows = rows.join(keys.select(*_COUNT, "count"), on=_COUNT, maintain_order="left")
        return cls(keys, rows, people[is_used]) if keys.height else None

    def pairs(self, wanted: pl.Expr) -> tuple[pl.DataFrame, Ints, Ints, Floats]:
        """Each territory's latest `wanted` count, its number, its trend's first, and the years between."""
        keys, year = self.keys.filter(wanted), pl.col("year")
        gap = year.max() - year
        starts = pl.col("is_between") & gap.is_between(1, headship.LONGEST_TREND)
        order = (gap - headship.TREND_YEARS).abs().filter(starts), year.filter(starts)
        sources = keys.group_by("territory_id", maintain_order=True).agg(
            pl.last("year", "count"),
            earlier=pl.col("count").filter(starts).sort_by(order).first(),
            years=gap.filter(starts).sort_by(order).first(),
        )
        latest, earlier = sources["count"], sources["earlier"].fill_null(sources["count"])
        return sources, latest.to_numpy(), earlier.to_numpy(), floats(sources["years"].fill_null(0))

    @cached_property
    def kinds(self) -> list[str]:
        """Those of each territory's latest count by kind."""
        return self._latest(pl.col("kind").is_not_null())["kind"].unique().sort().to_list()

    @cached_property
    def starts(self) -> list[int]:
        """The first ages of the groups that all the latest counts by age make up. Empty if there are none."""
        groups = self._latest(pl.col("age_from").is_not_null())["first", "last"].unique().rows()
        starts = sorted({start for start, _ in groups if not any(a < start <= b for a, b in groups)})
        return starts if len(starts) > 1 else []

    @cached_property
    def group(self) -> Ints:
        """[age]: its group. Any ages before the first group go with it."""
        return group_of_age([0, *self.starts[1:]], self.people.shape[1])

    def by_group(self, values: Floats) -> Floats:
        """`values` [..., age] as [..., group]."""
        return floats(np.add.reduceat(values, [0, *self.starts[1:]], axis=-1))

    @cached_property
    def pattern(self) -> Floats:
        """[count, age]: the shape of headship, from the territory's latest count by age, or else from all."""
        standard = headship.standard(self.people.shape[1])
        if not self.keys["has_ages"].any():
            return standard + np.zeros_like(self.people)
        heads, (sources, latest, *_) = self._spread(standard, "whole"), self.pairs(pl.col("has_ages"))
        pooled = ratio(heads[latest].sum(axis=0), self.people[latest].sum(axis=0), standard) + 1e-9 * standard
        own = self.keys.select("territory_id").join(
            sources, on="territory_id", how="left", maintain_order="left"
        )
        shapes = np.vstack([(heads + pooled * 1e-3) / (self.people + 1e-3), pooled])
        return floats(shapes[own["count"].cast(int).fill_null(-1)])

    @cached_property
    def heads(self) -> Floats:
        """[count, age]. Any who were counted at an age that nobody has are shared among the others."""
        heads = self._spread(self.pattern, "whole")
        kept = heads * (self.people > 1e-9)
        return floats(kept * ratio(heads.sum(axis=1), kept.sum(axis=1))[:, None])

    @cached_property
    def usual(self) -> Floats:
        """[age]: the headship of all the latest counts together."""
        latest, standard = self.pairs(pl.lit(True))[1], headship.standard(self.people.shape[1])
        return ratio(self.heads[latest].sum(axis=0), self.people[latest].sum(axis=0), standard)

    def by_kind(self) -> Floats:
        """[count, kind, group]"""
        each = (self._spread(self.pattern, "households", pl.col("kind") == kind) for kind in self.kinds)
        return np.stack([*map(self.by_group, each)], axis=1)

    def _spread(self, pattern: Floats, column: str, *wanted: pl.Expr) -> Floats:
        rows = self.rows.filter(True, *wanted)
        count, first, last = (rows[name].cast(int).to_numpy() for name in ("count", "first", "last"))
        return headship.spread(self.people * pattern, count, first, last, rows[column].to_numpy())

    def _latest(self, wanted: pl.Expr) -> pl.DataFrame:
        return self.rows.filter(wanted).filter(pl.col("year") == pl.max("year").over("territory_id"))
