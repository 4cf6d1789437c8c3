"""Quantiles over the trajectories, a few territories at a time so that memory stays bounded."""

from collections.abc import Iterator
from itertools import chain
from typing import Any

import polars as pl

from popduck.database.connection import literal
from popduck.database.events import progress

QUANTILES = {"p025": 0.025, "p10": 0.1, "p50": 0.5, "p90": 0.9, "p975": 0.975}
_KEYS = ["projection", "scenario", "territory_id", "level", "year"]
_ROWS_AT_ONCE = 300_000


def quantiles(projections: pl.DataFrame, places: pl.DataFrame, figures: Any) -> pl.DataFrame:
    """The quantiles of `figures`, which is `drawn_figures`.

    `projections` is `stg_projections`, and `places` has the territories, ancestors and zones of each.
    """
    measures = [name for name in figures.columns if name not in (*_KEYS, "trajectory")]
    lists = ", ".join(f"quantile_cont({name}, {[*QUANTILES.values()]}) as {name}" for name in measures)
    parts: Iterator[pl.DataFrame] = (
        figures.filter(wanted)
        .aggregate(f"{', '.join(_KEYS)}, {lists}")
        .pl()
        .unpivot(index=_KEYS, variable_name="measure")
        .drop_nulls("value")
        .select(
            *_KEYS, "measure", **{name: pl.col("value").list.get(at) for at, name in enumerate(QUANTILES)}
        )
        .sort(*_KEYS, "measure")
        for wanted in chain(["false"], _parts(projections, places))
    )
    return pl.concat(parts)


def _parts(projections: pl.DataFrame, places: pl.DataFrame) -> Iterator[str]:
    for name, count, base_year, horizon in projections[
        "projection", "trajectories", "base_year", "horizon"
    ].rows():
        ids, size = (
            places.filter(projection=name)["territory_id"].sort(),
            _ROWS_AT_ONCE // count // (horizon - base_year + 1) + 1,
        )
        for first in range(0, len(ids), size):
            progress(f"{name}: quantiles, {first:,} of {len(ids):,} territories")
            codes = ", ".join(map(literal, ids[first : first + size]))
            yield f"projection = {literal(name)} and territory_id in ({codes})"
