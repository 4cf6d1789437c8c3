"""The households of each scenario: its people, less those in institutions, times headship."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import polars as pl

from popduck.database.cells import Cells
from popduck.database.connection import literal
from popduck.database.derived_rates import DerivedRates
from popduck.database.frames import stored
from popduck.database.lists import by_year, matrix, sums_of
from popduck.demography import headship
from popduck.demography.arrays import Floats
from popduck.study.projections import Projection

_SCHEMA: dict[str, Any] = {
    **dict.fromkeys(("projection", "scenario", "territory_id", "level", "rates_from"), pl.String),
    "year": pl.Int32,
    **dict.fromkeys(("male", "female", "width"), pl.Float64),
    "cells": pl.List(pl.Float64),
}
_AT_ONCE = 2000
"""Territories whose ages are read together."""


@dataclass(frozen=True)
class HouseholdTables(DerivedRates):
    """Also the scenarios that are `due`, their territories and ancestors, and their `special_stocks`."""

    projections: pl.DataFrame
    due: pl.DataFrame
    members: pl.DataFrame
    aggregates: pl.DataFrame
    special: pl.DataFrame


def household_runs(tables: HouseholdTables, runs: Any) -> pl.DataFrame:
    """The rows of the model of that name."""
    parts, specs = [pl.DataFrame(schema=_SCHEMA)], dict(stored(tables.projections))
    for name, scenario in sorted(tables.due["projection", "scenario"].rows()):
        own = tables.where(projection=name).where(scenario=scenario)
        rows = runs.filter(
            f"projection = {literal(name)} and scenario = {literal(scenario)} and ages is not null"
        )
        if (own.uses.height or own.counted.height) and rows.limit(1).fetchall():
            found = _of_scenario(own, rows, specs[name])
            found = found.with_columns(projection=pl.lit(name), scenario=pl.lit(scenario))
            parts.append(found.select(pl.col(column).cast(kind) for column, kind in _SCHEMA.items()))
    return pl.concat(parts)


def _of_scenario(tables: HouseholdTables, runs: Any, spec: Projection) -> pl.DataFrame:
    everyone = Cells.listed(tables.members)
    blocks = (everyone.part(slice(at, at + _AT_ONCE)) for at in range(0, len(everyone), _AT_ONCE))
    own = np.concatenate([_households(tables, cells, runs, spec) for cells in blocks])
    # A sum is unknown if any of its parts is.
    links = everyone.own(tables.aggregates).sort("ancestor_id", "row")
    above = links.select("level", territory_id="ancestor_id").unique(maintain_order=True)
    sums = sums_of(links, "ancestor_id", len(own)) @ own.reshape(len(own), -1)
    values = np.concatenate([own, sums.reshape(-1, *own.shape[1:])]).reshape(-1, own.shape[-1])
    named = everyone.column(tables.uses.drop_nulls("rates_scenario"), "rates_from")
    source = named.fill_null(everyone.column(tables.counted, "counted_id"))
    members = everyone.members.select(
        "territory_id",
        level=pl.lit(spec.level),
        rates_from=source.fill_null(everyone.column(tables.uses, "rates_from")),
    )
    rows = pl.concat([members, above], how="diagonal").with_columns(year=list(spec.years)).explode("year")
    since = np.median(tables.counted["counted_in"]) if tables.counted.height else spec.base_year
    width = headship.widths(values[:, :2].sum(axis=1), rows["year"].to_numpy() - since)
    rows = rows.with_columns(male=values[:, 0], female=values[:, 1], width=width, cells=values[:, 2:].copy())
    return rows.filter(pl.col("male").is_not_nan())


def _households(tables: HouseholdTables, cells: Cells, runs: Any, spec: Projection) -> Floats:
    """[territory, year, figure]: the heads of each sex, then of each kind and age group; or NaN."""
    ids = ", ".join(map(literal, cells.members["territory_id"]))
    rows = runs.filter(f"territory_id in ({ids})").select("territory_id, year, sex, subgroup, ages").pl()
    people = by_year(cells.own(rows), "ages", len(cells), spec)
    people -= by_year(cells.own(tables.special), "declared", len(cells), spec)
    rates, is_known = tables.rates_of("households", cells, spec)
    heads = np.maximum(people, 0.0) * rates
    counted, starts = (
        cells.own(tables.counted),
        next(iter(tables.counted["age_starts"]), pl.Series()).to_list(),
    )
    groups = np.add.reduceat(heads.sum(axis=2), [0, *starts[1:]], axis=-1)
    kinds = len(next(iter(tables.counted["kinds"]), ())) + 1
    shares = np.zeros((len(spec.years), len(cells), kinds, groups.shape[-1]))
    shares[:, :, -1] = 1.0
    if counted.height:
        start, limit = (
            matrix(counted[name]).reshape(-1, *shares.shape[2:]) for name in ("shares", "limit_shares")
        )
        shares[:, counted["row"]] = headship.faded(
            start, limit, np.arange(len(spec.years))[:, None, None, None] * 1.0
        )
    found = np.concatenate(
        [heads.sum(axis=3), (shares * groups[:, :, None]).reshape(*groups.shape[:2], -1)], axis=-1
    )
    return np.where(is_known[:, None, None], found.swapaxes(0, 1), np.nan)
