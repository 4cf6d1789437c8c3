"""The registered flows of any part of a year."""

import numpy as np
import polars as pl

from popduck.database.estimates.members import Members
from popduck.database.estimates.stocks import as_counts
from popduck.demography.arrays import OLDEST_AGE, Floats
from popduck.demography.registers import Register
from popduck.errors import some

FLOWS = ("births", "deaths", "immigration", "emigration")

MOST_UNREPORTED = 25
"""A territory with no rows had no events, unless its size would lead one to expect more than this."""

_REPORT = ("flow", "territory_id")
_HALF = pl.col("half")


class Flows:
    """Reads `estimate_flows`. A period runs from `start` to `end`, as shares of the year."""

    def __init__(self, members: Members, flows: pl.DataFrame) -> None:
        self._members = members
        self._flows = flows.join(members.nodes, on="territory_id", maintain_order="left")
        self._needed = FLOWS if members.spec.migration == "registered" else FLOWS[:2]

    def cover_first_half(self, year: int) -> bool:
        """Whether every flow has figures from which to tell January to June."""
        return set(self._needed) <= set(self._period(year, 0, 0.5)["flow"])

    def registers(self, year: int, start: float, end: float, size: Floats) -> dict[str, Register]:
        """Each flow of the period. `size` [member] is used to tell missing rows from no events."""
        rows = self._period(year, start, end)
        self._check(rows, year, start, end, size)
        youngest, oldest = pl.col("age_from").fill_null(0), pl.col("age_to").fill_null(OLDEST_AGE)
        by_event, is_open = ~pl.col("by_cohort"), oldest >= OLDEST_AGE
        # The later in the year, the more of those of an age have already had their birthday.
        cells = rows.with_columns(
            first=youngest.clip(upper_bound=OLDEST_AGE),
            last=pl.when(pl.col("flow") == "births")
            .then(0)
            .when(is_open)
            .then(OLDEST_AGE + 1)
            .otherwise(oldest + by_event.cast(pl.Int32)),
            first_part=pl.when(by_event & (youngest > 0)).then("elapsed").otherwise(1.0),
            last_part=pl.when(by_event & ~is_open).then(1 - pl.col("elapsed")).otherwise(1.0),
        )
        tiers = len(self._members.tiers.depths)
        return {
            flow: [
                {
                    stream: as_counts(own)
                    for (stream,), own in cells.filter(flow=flow, tier=tier)
                    .partition_by("stream", as_dict=True)
                    .items()
                }
                for tier in range(tiers)
            ]
            for flow in FLOWS
        }

    def _period(self, year: int, start: float, end: float) -> pl.DataFrame:
        """Rows with the `value` in the period, and the share of the year `elapsed` at its middle."""
        opens = pl.when(_HALF == 2).then(0.5).otherwise(0.0)
        closes = pl.when(_HALF == 1).then(0.5).otherwise(1.0)
        since, until = opens.clip(lower_bound=start), closes.clip(upper_bound=end)
        rows = self._flows.filter(pl.col("year") == year, until > since)
        margin = pl.col("is_margin")
        in_one_half = end <= 0.5 or start >= 0.5
        by_margin = margin.any().over(*_REPORT, "stream") & in_one_half
        return rows.filter(margin == by_margin).with_columns(
            value=pl.col("count") * (until - since) / (closes - opens), elapsed=(since + until) / 2
        )

    def _check(self, rows: pl.DataFrame, year: int, start: float, end: float, size: Floats) -> None:
        members = self._members
        for flow in self._needed:
            own = rows.filter(flow=flow)
            if own.is_empty():
                raise members.error(
                    f"{flow} has no figures for {year} for any {members.spec.level} or above."
                )
            if start < 0.5 < end and own["half"].n_unique() == 1 and (half := own["half"][0]):
                raise members.error(f"{flow} has only half {half} of {year}, and the whole year is needed.")
            is_member = pl.col("tier") == len(members.tiers.parents)
            totals = own.filter(is_member).group_by("row").agg(pl.sum("value"))
            reports = np.isin(np.arange(len(size)), totals["row"].to_numpy())
            expected = (
                size * float(totals["value"].sum()) / size[reports].sum() if size[reports].any() else size
            )
            above = members.links.filter(pl.col("ancestor_id").is_in(own["territory_id"].unique().implode()))
            silent = ~members.ids.is_in(above["territory_id"].implode()).to_numpy()
            if (lacking := silent & (expected > MOST_UNREPORTED)).any():
                raise members.error(
                    f"{flow} has no rows for {year} for {some(members.ids.filter(lacking))}, "
                    "too large to have "
                    "had none. Add the figures, or a row with 0."
                )
