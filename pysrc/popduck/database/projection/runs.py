"""Solves each scenario that is due, and streams the rows of `runs`."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import polars as pl
import pyarrow as pa
from scipy.sparse import csr_array

from popduck.database.events import progress, reporting
from popduck.database.frames import scheduler_of
from popduck.database.lists import sums_of
from popduck.database.projection.parents import RunParent
from popduck.database.projection.projections import Projections
from popduck.database.projection.projector import Projector
from popduck.database.projection.rows import SCHEMA, result_rows, total_rows
from popduck.demography.arrays import Floats, membership
from popduck.engine import Result, solve
from popduck.engine.cluster import executor
from popduck.engine.result import combined

MOST_WITH_RATES = 500
"""Past so many territories, a projection stores their rates by age only if asked to."""


def run(session: Any, inputs: Any, due: pl.DataFrame, listed: pl.DataFrame) -> pa.RecordBatchReader:
    """The rows of the projections and scenarios in `due`. `listed` is `stg_projections`."""
    keys = sorted(set(due["projection", "scenario"].rows()))
    projections = Projections(session, inputs, {name for name, _ in keys})
    parents = {projections.parent_of(*key) for key in keys}

    def rows(name: str, scenario: str) -> Iterator[pa.RecordBatch]:
        solved = projections.solved(name, scenario) if (name, scenario) in parents else None
        found = [solved.result] if isinstance(solved, RunParent) else projections.problems(name, scenario)
        projector = projections.projector(name)
        places = projector.cells.members.select(
            "territory_id",
            level=pl.lit(projector.spec.level),
            projection=pl.lit(name),
            scenario=pl.lit(scenario),
        )
        if isinstance(found, np.ndarray):
            return _totals(found, places, projector)
        return _results(
            found if isinstance(found, list) else projections.execute(solve, found), places, projector
        )

    def batches() -> Iterator[pa.RecordBatch]:
        with reporting(), executor(scheduler_of(listed)) as projections.execute:
            for key in keys:
                with projections.naming(*key):
                    yield from rows(*key)

    return pa.RecordBatchReader.from_batches(SCHEMA, batches())


def _totals(totals: Floats, places: pl.DataFrame, projector: Projector) -> Iterator[pa.RecordBatch]:
    above, weights = _ancestors(places, projector.tables.aggregates)
    yield total_rows(
        pl.concat([places, above]), np.vstack([totals, weights @ totals]), projector.spec.base_year
    )


def _results(
    results: Iterable[Result], places: pl.DataFrame, projector: Projector
) -> Iterator[pa.RecordBatch]:
    """The rows of each block, and then those of ancestors and zones."""
    spec, subgroups = projector.spec, projector.cells.subgroups
    with_rates = places.height <= MOST_WITH_RATES if spec.keep_rates is None else spec.keep_rates
    above, weights = _ancestors(places, projector.tables.aggregates)
    done, parts, rows = 0, [], []
    for result in results:
        block = slice(done, done := done + len(result.stocks))
        yield result_rows(places[block], result, spec, subgroups, with_rates)
        progress(
            f"{places['projection'][0]}, {places['scenario'][0]}: {done:,} of {places.height:,} territories"
        )
        rows.append(np.unique(weights[:, block].nonzero()[0]))
        parts.append(_summed([replace(result, checks={})], weights[rows[-1], block]))
    if above.height:
        row = np.concatenate(rows)
        sums = _summed(parts, membership(row))
        yield result_rows(above, sums, spec, subgroups, with_rates=True)


def _ancestors(places: pl.DataFrame, aggregates: pl.DataFrame) -> tuple[pl.DataFrame, csr_array]:
    """The ancestors and zones that `places` cover, and a matrix [ancestor, place] of the share in each."""
    links = aggregates.join(
        places.drop("level").with_row_index("row"), on=["projection", "territory_id"]
    ).sort("ancestor_id")
    above = links.with_columns(territory_id="ancestor_id").select(places.columns).unique(maintain_order=True)
    return above, sums_of(links, "ancestor_id", places.height)


def _summed(results: list[Result], weights: csr_array) -> Result:
    """The results' territories, one after another, added up by `weights` [sum, territory]."""
    # For a few sums, one dense product is quicker than a pass over the arrays for each.
    matrix = weights.toarray() if weights.shape[0] <= 16 else weights

    def add(parts: list[Floats]) -> Floats:
        values = np.concatenate(parts) if len(parts) > 1 else parts[0]
        return np.asarray(matrix @ values.reshape(len(values), -1)).reshape(
            weights.shape[0], *values.shape[1:]
        )

    return combined(results, add)
