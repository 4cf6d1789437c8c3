"""Whether the shares in `zones` and `territory_changes` can all be true."""

from collections.abc import Iterator

import polars as pl

from popduck.errors import Fault
from popduck.inputs.bundle import Inputs
from popduck.inputs.readers.findings import firsts, problems_in
from popduck.study import Study

_ROUNDING = 0.011
"""Three shares of 0.33 still make a whole."""


def check(study: Study, inputs: Inputs) -> Iterator[Fault]:
    """Zones, then changes."""
    yield from _zones(study, inputs)
    share, tree = pl.col("share"), inputs.tree
    rows = inputs.tables["territory_changes"].with_columns(
        given=share.count().over("year", "from_id"),
        listed=pl.len().over("year", "from_id"),
        total=share.sum().over("year", "from_id"),
    )
    rows = rows.filter(pl.col("given") > 0).join(tree.lifespans, left_on="from_id", right_on="territory_id")
    ends = pl.col("last_year").eq_missing(pl.col("year") - 1)
    is_short = ends & (pl.col("given") == pl.col("listed")) & (pl.col("total") < 1 - _ROUNDING)
    rules = {
        "share is empty, but {from_id} has one in another row of {year}. Give all or none.": share.is_null(),
        "the shares of {from_id} in {year} add up to {total:g}, over 1.": pl.col("total") > 1 + _ROUNDING,
        "{from_id} has no population from {year}, but its shares add up to {total:g}, not 1.": is_short,
    }
    for cause, is_faulty in rules.items():
        yield from problems_in(firsts(rows.filter(is_faulty), "from_id"), cause)


def _zones(study: Study, inputs: Inputs) -> Iterator[Fault]:
    zones = inputs.tables["zones"].with_columns(pl.col("share").fill_null(1))
    zones = zones.filter((pl.col("share") < 1).any().over("zone_id"))
    shares = {(zone, code): share for zone, code, share in zones["zone_id", "territory_id", "share"].rows()}
    for row in zones.to_dicts():
        zone, code = row["zone_id"], row["territory_id"]
        for above in inputs.tree.upward(code):
            if shares.get((zone, above), row["share"]) != row["share"]:
                cause = f"{zone} has {code}, and also {above}, which contains it, with another share."
                yield Fault(row["file"], row["place"], f"{cause} Keep one.")
    controls = [spec.parent for spec in study.projections.values() if spec.parent]
    published = inputs.tables["published_population"].filter(pl.col("projection").is_in(controls))
    listed = published.select("projection", zone_id="territory_id").unique()
    used = zones.filter(pl.col("share") < 1).join(listed, on="zone_id", maintain_order="left")
    cause = (
        "{zone_id} has only a share of {territory_id}, so territories cannot add up to it in {projection!r}."
    )
    yield from problems_in(firsts(used, "zone_id"), cause)
