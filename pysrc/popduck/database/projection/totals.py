"""Turns the rows of `assumed_totals` into constraints: balances, targets on people, and the latest events."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import polars as pl

from popduck.database.cells import Cells
from popduck.database.derived_rates import DerivedRates
from popduck.demography.arrays import Bools, Floats, Ints
from popduck.engine import PeopleTarget, Problem
from popduck.engine.given_events import GivenEvents
from popduck.engine.ledger import OWN
from popduck.engine.sums import Sums
from popduck.study.projections import Projection

_GROUP = ["given_for_id", "sex", "subgroup"]
IS_REGISTERED, IS_LEFT = pl.col("flow") == "registered", pl.col("is_left_to_control")


@dataclass(frozen=True)
class TotalTables(DerivedRates):
    """One scenario's `totals`, and the `parts` of each ancestor."""

    totals: pl.DataFrame
    parts: pl.DataFrame

    def span_areas(self, cells: Cells) -> bool:
        """Whether the territories of several areas must meet a total together."""
        wanted = self.totals.filter(~IS_LEFT)["given_for_id"].implode()
        parts = self.parts.filter(pl.col("ancestor_id").is_in(wanted)).join(cells.members, on="territory_id")
        return bool((parts.group_by("ancestor_id").agg(pl.n_unique("area_id"))["area_id"] > 1).any())

    def latest_migration(self, cells: Cells) -> pl.DataFrame:
        """Registered net migration as rows of `past_migration`. An ancestor's is shared by population."""
        rows = self.totals.filter(IS_REGISTERED, measure="net_migration").unique(["given_for_id", "year"])
        rows = rows.join(self._members(rows, cells, cells), on="given_for_id").sort("part", descending=True)
        return rows.unique(["territory_id", "year"], keep="first").select(
            "territory_id",
            "year",
            net_migration=pl.col("value") * pl.col("part"),
            people="population",
            measures=1.0,
        )

    def constraints(
        self, problem: Problem, cells: Cells, everyone: Cells, spec: Projection, taken: Bools
    ) -> Iterator[GivenEvents | PeopleTarget]:
        """The constraints on some `cells` of `everyone`. Those for the smaller territories come first.

        An ancestor's figure is met by its territories that have none of their own. `taken` [year, territory]
        starts as those whose migration the user has given in another way.
        """
        moved = {"moves": taken.copy(), "births": np.zeros_like(taken), "deaths": np.zeros_like(taken)}
        nearest_first = pl.when(tier=OWN).then(-np.inf).otherwise(-pl.col("tier"))
        is_vital = pl.col("measure").is_in(["births", "deaths"])  # last, since migrants add to them
        totals = self.totals.sort(is_vital, nearest_first, pl.col("flow") == "people", "measure", "scope")
        for key, given in totals.group_by("tier", "measure", "scope", "flow", maintain_order=True):
            (tier, measure, scope, flow), members = key, self._members(given, cells, everyone)
            if (rows := _grouped(given, members, spec)).is_empty():
                continue
            # A scenario's added migrants come on top of what was assumed, but not of what was registered.
            change = problem.migration.net_change * (flow != "registered")
            if flow == "people":
                rates = self._rates(measure, cells, members, spec)
                rows = _path(rows, members, cells, (rates[0] * problem.base).sum(axis=-1), spec)
            values, group = _laid_out(rows, members, cells, spec)
            earlier, is_free = moved.get(measure, moved["moves"]), cells.among(members.filter(~IS_LEFT))
            moves = (group >= 0).any(axis=(2, 3)) & is_free & (~earlier | (tier == OWN))
            earlier |= moves
            sums = Sums(values, group, moves, tier)
            if flow == "people":
                yield PeopleTarget(measure, sums, rates[1:], net_change=change)
            else:
                change = change * (measure == "net_migration" and not scope)
                yield GivenEvents(measure, sums, scope, change, flow == "registered")

    def _members(self, rows: pl.DataFrame, cells: Cells, everyone: Cells) -> pl.DataFrame:
        """The `row` of each territory that counts toward a figure, and its `part` of that figure."""
        given = rows.select("given_for_id", "share", "is_left_to_control").unique("given_for_id")
        parts = given.join(self.parts, left_on="given_for_id", right_on="ancestor_id")
        parts = parts.join(everyone.members["territory_id", "population"], on="territory_id")
        size = pl.col("population") + 1
        whole = pl.when("is_covered").then(1.0).otherwise("share")
        return cells.own(parts.with_columns(part=whole * size / size.sum().over("given_for_id")))

    def _rates(self, measure: str, cells: Cells, members: pl.DataFrame, spec: Projection) -> Floats:
        """[1 January from the base on, territory, 1, sex, age]"""
        if measure == "population":
            return np.ones((len(spec.years), len(cells), 1, 2, cells.ages))
        rates, is_known = self.rates_of(measure, cells, spec)
        if lacking := sorted({*members["territory_id"]} - {*cells.members["territory_id"].filter(is_known)}):
            raise ValueError(
                f"assumed_levels has a target for {measure}, but derived_rates has no such rates"
                f" for {lacking[0]}"
            )
        return rates[:, :, None]


def _grouped(given: pl.DataFrame, members: pl.DataFrame, spec: Projection) -> pl.DataFrame:
    """The part of each figure that is for these `members`, with its `group` and the `lead` of its step."""
    rows = given.join(members.group_by("given_for_id").agg(pl.sum("part")), on="given_for_id").with_columns(
        value=pl.col("value") * pl.col("part"),
        subgroup=pl.when(bool(spec.subgroups)).then("subgroup"),
        lead=pl.col("year") - spec.base_year - (pl.col("flow") == "people"),
    )
    rows = rows.filter(pl.col("lead") >= 0)
    return rows.with_columns(group=pl.struct(_GROUP).rank("dense").cast(pl.Int64) - 1)


def _groups(rows: pl.DataFrame, members: pl.DataFrame, cells: Cells) -> Ints:
    """[territory, subgroup, sex]: the group of each cell among these `rows`, or -1."""
    own = rows.unique("group").join(members["given_for_id", "row"], on="given_for_id")
    return cells.rates(own, own["group"].to_numpy()[:, None] * 1.0, -1)[..., 0].astype(np.int64)


def _laid_out(
    rows: pl.DataFrame, members: pl.DataFrame, cells: Cells, spec: Projection
) -> tuple[Floats, Ints]:
    """The `values` and the `group` of `Sums`."""
    values = np.full((len(spec.steps), rows["group"].to_numpy().max(initial=0) + 1), np.nan)
    group = np.full((len(spec.steps), *cells.base.shape[:-1]), -1)
    for (lead,), own in rows.filter(pl.col("lead") < len(values)).group_by("lead"):
        summed = own.group_by("group").agg(pl.sum("value"))
        values[lead, summed["group"]], group[lead] = summed["value"], _groups(own, members, cells)
    return values, group


def _path(
    rows: pl.DataFrame, members: pl.DataFrame, cells: Cells, base: Floats, spec: Projection
) -> pl.DataFrame:
    """A row for each year, on lines from the `base` [territory, subgroup, sex] to the last point."""
    start = np.bincount(_groups(rows, members, cells).ravel() + 1, base.ravel(), rows.height + 1)[1:]
    parts = [rows.select(*_GROUP, "group", "lead", "value").clear()]
    for (group,), own in rows.group_by("group"):
        points = own.group_by("lead", "this_year_only").agg(pl.sum("value")).sort("lead")
        lasting, single = (points.filter(this_year_only=each) for each in (False, True))
        path = np.interp(
            range(len(spec.steps)), [-1, *lasting["lead"]], [start[group], *lasting["value"]], right=np.nan
        )
        found = dict(enumerate(path)) | dict(single["lead", "value"].rows())
        line = pl.DataFrame({"lead": [*found], "value": [*found.values()]}).drop_nans()
        parts.append(own.select(*_GROUP, "group").head(1).join(line, how="cross"))
    return pl.concat(parts, how="vertical_relaxed")
