"""The territories of one estimate, in the tiers that it cascades down."""

import numpy as np
import polars as pl

from popduck.demography.arrays import Bools
from popduck.demography.registers import Tiers
from popduck.errors import Fault, PopduckError, some
from popduck.study.regional import Estimate


class Members:
    """`ids` are the territories being estimated, sorted so that each ancestor's are together.

    `nodes` has `territory_id`, `tier` and `row` for them and their ancestors, up to the control territories
    or else as far as they cover. A member with fewer ancestors than others stands in for the missing tiers.
    """

    def __init__(
        self, name: str, spec: Estimate, file: str, links: pl.DataFrame, counts: pl.DataFrame
    ) -> None:
        self.name, self.spec, self._file = name, spec, file
        if not (links["first_year"] == spec.base_year).any():
            raise self.error(f"population has no count for any {spec.level} on 1 January {spec.base_year}.")
        self.links = links.filter("is_covered")
        tree = links.filter(~pl.col("is_zone"))
        if spec.control:
            tree = tree.join(self._tops(tree, counts), on="territory_id").filter(
                pl.col("depth") <= pl.col("top")
            )
        tree = tree.filter("is_covered").sort("depth", descending=True)
        paths = tree.group_by("territory_id").agg(
            "ancestor_id", "ancestors", pl.first("first_year", "last_year")
        )
        count = int(paths.select(pl.col("ancestor_id").list.len().max()).item())
        tiers = [f"tier_{tier}" for tier in range(count)]
        paths = paths.with_columns(
            pl.col("ancestor_id")
            .list.get(tier, null_on_oob=True)
            .fill_null(pl.col("territory_id"))
            .alias(name)
            for tier, name in enumerate(tiers)
        ).sort(tiers)

        rows = [paths[name].rle_id().cast(pl.Int64).to_numpy() for name in tiers]
        firsts = [np.flatnonzero(np.diff(row, prepend=-1)) for row in rows]
        ancestors = paths["ancestors"].list
        depths = [ancestors.get(tier, null_on_oob=True).fill_null(ancestors.last()) for tier in range(count)]
        self.tiers = Tiers(
            [row[first] for row, first in zip(rows, firsts[1:], strict=False)],
            [depth.to_numpy()[first] for depth, first in zip(depths, firsts, strict=True)],
        )
        self.nodes = pl.concat(
            pl.DataFrame({"territory_id": paths[name].gather(first), "tier": tier}).with_row_index("row")
            for tier, (name, first) in enumerate(zip(tiers, firsts, strict=True))
        ).unique("territory_id", keep="last", maintain_order=True)
        self.ids = paths["territory_id"]
        self.rows = self.ids.to_frame().with_row_index("row")
        self.top = rows[0]
        self.tops = paths[tiers[0]].gather(firsts[0]).alias("territory_id").to_frame().with_row_index("row")
        self.first_year, self._last_year = paths["first_year"].to_numpy(), paths["last_year"].to_numpy()

    def current(self, year: int) -> Bools:
        """The members that exist on 1 January of `year`."""
        return np.asarray((self.first_year <= year) & (year <= self._last_year))

    def error(self, cause: str) -> PopduckError:
        """A fault of this estimate."""
        return PopduckError(Fault(self._file, f"estimates.{self.name}", cause))

    def _tops(self, tree: pl.DataFrame, counts: pl.DataFrame) -> pl.DataFrame:
        """How far up each member's control is: the nearest of its ancestors with figures for most dates."""
        spec = self.spec
        dates = (
            counts.filter(
                pl.col("role") == "control",
                pl.col("reference_date").dt.year().is_between(spec.base_year, spec.last_year),
                pl.col("reference_date").dt.strftime("%m-%d").is_in(["01-01", "07-01"]),
            )
            .group_by(ancestor_id="territory_id")
            .agg(dates=pl.col("reference_date").n_unique())
        )
        allowed = pl.col("level") == spec.control_level if spec.control_level else pl.col("depth") > 0
        tops = (
            tree.filter(allowed)
            .join(dates, on="ancestor_id")
            .sort("dates", "depth", descending=[True, False])
            .unique("territory_id", keep="first")
        )
        if lacking := sorted(set(tree["territory_id"]) - set(tops["territory_id"])):
            raise self.error(
                f"the control {spec.control!r} has no population from {spec.base_year} to {spec.last_year} "
                f"for any {spec.control_level or 'territory'} that contains {some(lacking)}."
            )
        if partial := sorted(set(tops.filter(~pl.col("is_covered"))["ancestor_id"])):
            raise self.error(
                f"cannot be controlled to {some(partial)}: it is partial, or population lacks the base count "
                f"of some {spec.level} in it."
            )
        # Where one member's control contains another's, the larger serves both.
        chosen = tree.join(tops.select("ancestor_id").unique(), on="ancestor_id")
        return chosen.group_by("territory_id").agg(top=pl.col("depth").max())
