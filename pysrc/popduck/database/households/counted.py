"""Each territory's headship and kinds of household, from its own counts or its nearest ancestor's."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import polars as pl

from popduck.database.connection import literal
from popduck.database.frames import Frames, stored
from popduck.database.households.counts import HeadCounts, people_in
from popduck.demography import headship
from popduck.demography.arrays import Floats, Ints, ratio, shares
from popduck.study.projections import Projection

_SCHEMA: dict[str, Any] = {
    **dict.fromkeys(("projection", "territory_id", "counted_id"), pl.String),
    "counted_in": pl.Int32,
    "households": pl.Float64,
    "age_starts": pl.List(pl.Int32),
    "kinds": pl.List(pl.String),
    **dict.fromkeys(("rates", "limit_rates", "shares", "limit_shares"), pl.List(pl.Float64)),
}
_FEW = 5.0
"""In time, an age group with this many people goes half-way to the usual headship."""


@dataclass(frozen=True)
class CountTables(Frames):
    """Rows of `stg_projections`, `household_counts`, `projection_territories` and their ancestors."""

    projections: pl.DataFrame
    counts: pl.DataFrame
    members: pl.DataFrame
    aggregates: pl.DataFrame
    lineage: pl.DataFrame


def counted_headship(tables: CountTables, stocks: Any) -> pl.DataFrame:
    """The rows of the model of that name. `stocks` is the relation `household_stocks`."""
    parts = [pl.DataFrame(schema=_SCHEMA)]
    for name, spec in stored(tables.projections):
        if (own := tables.where(projection=name)).counts.height:
            ids = ", ".join(map(literal, {*own.members["territory_id"], *own.counts["territory_id"]}))
            rows = stocks.filter(f"projection = {literal(name)} and territory_id in ({ids})").pl()
            if counts := HeadCounts.of(own.counts, rows, spec.open_age):
                found = _of_projection(own, counts, rows, spec).with_columns(projection=pl.lit(name))
                parts.append(found.select(pl.col(column).cast(kind) for column, kind in _SCHEMA.items()))
    return pl.concat(parts)


def _of_projection(
    tables: CountTables, counts: HeadCounts, stocks: pl.DataFrame, spec: Projection
) -> pl.DataFrame:
    sources, start, limit = _headship(counts, spec.base_year)
    members = _nearest(tables, sources)
    people, is_known = people_in(members.with_columns(year=spec.base_year), stocks, spec.open_age)
    source = members["source"].to_numpy()
    in_sources = people_in(sources.with_columns(year=spec.base_year), stocks, spec.open_age)[0]
    households = (people * start[source]).sum(axis=1)
    factor = _to_ancestors(
        members.with_columns(households=households),
        sources.with_columns(whole=(in_sources * start).sum(axis=1)),
        tables,
    )
    kinds = _kinds(tables, counts, members, spec.base_year)
    return members.with_columns(
        households=households * factor,
        age_starts=pl.lit(counts.starts, pl.List(pl.Int32)),
        kinds=pl.lit(counts.kinds, pl.List(pl.String)),
        rates=start[source] * factor[:, None],
        limit_rates=limit[source] * factor[:, None],
        shares=kinds[0],
        limit_shares=kinds[1],
    ).filter(is_known)


def _headship(counts: HeadCounts, base_year: int) -> tuple[pl.DataFrame, Floats, Floats]:
    """The territories with counts, and their headship [territory, age] in the base year and at its limit."""
    sources, latest, earlier, years = counts.pairs(pl.lit(True))
    group, expected = counts.group, counts.by_group(counts.people * counts.pattern)
    heads = counts.by_group(counts.heads)
    level = ratio(heads, expected)
    yearly = headship.trend(level[latest], level[earlier], years, heads[latest])
    # A place where hardly anyone has some age says little about those who will.
    people, usual = counts.people[latest], counts.usual
    own = np.where(people > 1e-9, ratio(counts.heads[latest], people), usual)
    trust = (size := counts.by_group(people))[:, group] / (size[:, group] + _FEW)
    limit = headship.limit(trust * own + (1 - trust) * usual, yearly[:, group])
    return sources, headship.faded(own, limit, base_year - sources["year"].to_numpy()[:, None]), limit


def _kinds(tables: CountTables, counts: HeadCounts, members: pl.DataFrame, base_year: int) -> Floats:
    """[base year or limit, member, kind and age group]: each kind's share. The last kind is unknown."""
    found = np.zeros((2, members.height, len(counts.kinds) + 1, counts.group[-1] + 1))
    found[:, :, -1] = 1.0
    if counts.kinds:
        sources, latest, earlier, years = counts.pairs(pl.col("has_kinds"))
        heads = counts.by_kind()
        split = shares(heads + 1e-9 * shares(heads.sum(axis=2, keepdims=True), axis=1), axis=1)
        flat = (each.reshape(len(each), -1) for each in (split[latest], split[earlier], heads[latest]))
        now, before, size = flat
        limit = shares(
            headship.limit(now, headship.trend(now, before, years, size)).reshape(-1, *split.shape[1:]), 1
        )
        start = headship.faded(split[latest], limit, base_year - sources["year"].to_numpy()[:, None, None])
        takers = _nearest(tables, sources).join(
            members.select("territory_id").with_row_index(), on="territory_id"
        )
        found[:, takers["index"], :-1] = np.stack([start, limit])[:, takers["source"]]
        found[:, takers["index"], -1] = 0.0
    return found.reshape(2, members.height, -1)


def _nearest(tables: CountTables, sources: pl.DataFrame) -> pl.DataFrame:
    """The members that have one of the `sources` at or above them, with the nearest one's number."""
    named = sources.with_row_index("source").select("source", counted_id="territory_id", counted_in="year")
    links = tables.lineage.join(tables.members, on="territory_id", how="semi")
    links = links.join(named, left_on="ancestor_id", right_on="counted_id").sort("territory_id", "depth")
    return links.unique("territory_id", keep="first", maintain_order=True).rename(
        {"ancestor_id": "counted_id"}
    )


def _to_ancestors(members: pl.DataFrame, sources: pl.DataFrame, tables: CountTables) -> Floats:
    """[member]: the factor by which those with no count as recent make up the `whole` of each ancestor."""
    households, factor = members["households"].to_numpy(), np.ones(members.height)
    year, counted_id = members["counted_in"].to_numpy().copy(), members["counted_id"].to_numpy()
    links = tables.aggregates.join(
        members.select("territory_id").with_row_index(), on="territory_id", how="left"
    )
    areas = links.group_by(territory_id="ancestor_id").agg(pl.col("index").sort())
    areas = areas.join(sources, on="territory_id").sort(pl.col("index").list.len(), "territory_id")
    for code, listed, counted_in, whole in areas["territory_id", "index", "year", "whole"].rows():
        if None not in listed:
            rows: Ints = np.array(listed)
            free = rows[(year[rows] < counted_in) | (counted_id[rows] == code)]
            now = households * factor
            wanted = ratio(whole - now[rows].sum() + now[free].sum(), now[free].sum(), 1.0)
            factor[free], year[free] = factor[free] * np.clip(wanted, 0.5, 2), counted_in
    return factor
