"""Runs each projection's trajectories, and streams the rows of `drawn_runs`."""

from collections.abc import Iterator
from datetime import timedelta
from functools import partial
from time import monotonic
from typing import Any

import numpy as np
import polars as pl
import pyarrow as pa

from popduck.database.accuracy.widths import age_groups
from popduck.database.connection import identifier
from popduck.database.events import progress, reporting
from popduck.database.frames import scheduler_of
from popduck.database.trajectories.ensembles import Ensembles, ErrorTables
from popduck.demography.arrays import OLDEST_AGE, Floats
from popduck.engine.cluster import executor
from popduck.engine.trajectories import simulate

_BLOCK = 100
"""The territories at which a block of areas is closed."""
_MILLIONTHS = 1e6
"""Figures are stored as whole millionths of a person, whose sums are the same in any order."""


def drawn_runs(tables: ErrorTables, bands: pl.DataFrame, runs: Any, session: Any) -> pa.RecordBatchReader:
    """The rows of every trajectory.

    `bands` is `school_bands`. `runs` is read a block at a time, on a second connection of the `session`.
    """
    groups = {"population": (0, OLDEST_AGE)} | {
        f"aged_{first}_{'plus' if last is None else last}": (first, OLDEST_AGE if last is None else last)
        for first, last in [(0, 14), (85, None), *age_groups(bands).values()]
    }
    schema = pa.schema(
        [
            *((name, pa.string()) for name in ("projection", "scenario", "territory_id")),
            *((name, pa.int32()) for name in ("trajectory", "year")),
            *((name, pa.int64()) for name in (*groups, "births", "deaths", "net_migration")),
        ]
    )
    source, wanted = (
        runs.sql_query(),
        tables.projections.filter(pl.col("trajectories") > 0, ~pl.col("is_kept")),
    )
    ((database,),) = session.execute("select current_database()").fetchall()

    def batches() -> Iterator[pa.RecordBatch]:
        with reporting(), session.cursor() as cursor, executor(scheduler_of(wanted)) as execute:
            cursor.execute(f"use {identifier(database)}")
            ensembles = Ensembles(tables, lambda query: cursor.sql(f"with runs as ({source}) {query}").pl())
            jobs = [
                (name, scenario, block, spec.trajectories * len(block) * len(spec.steps))
                for name in wanted["projection"].sort()
                for spec in [ensembles.specs[name]]
                for scenario in spec.scenarios
                for block in ensembles.cells(name).blocks(_BLOCK)
            ]
            started, done, work = monotonic(), 0.0, sum(job[-1] for job in jobs)
            for name, scenario, block, size in jobs:
                spec = ensembles.specs[name]
                ensemble = ensembles.of(name, scenario, block, spec.seed)
                numbers = ensemble.batches(spec.trajectories)
                answers = execute(partial(simulate, ensemble, np.array([*groups.values()])), numbers)
                for run, figures in zip(numbers, answers, strict=True):
                    keys = name, scenario, block.members["territory_id"], run.start + 1, spec.base_year
                    yield pa.RecordBatch.from_arrays(_columns(figures, *keys), schema=schema)
                    done += size * len(run) / spec.trajectories
                    left = timedelta(seconds=round((monotonic() - started) * (work / done - 1)))
                    progress(f"{name}, {scenario}: trajectories {done / work:.0%} done, about {left} left")

    return pa.RecordBatchReader.from_batches(schema, batches() if wanted.height else [])


def _columns(
    figures: Floats, name: str, scenario: str, ids: pl.Series, first: int, base_year: int
) -> list[pa.Array]:
    """From what `simulate` gives for the trajectories that start at the number `first`."""
    whole = np.round(figures * _MILLIONTHS)
    net_migration = np.diff(whole[0], append=np.nan) - whole[-2] + whole[-1]
    trajectory, territory, year = (axis.ravel() for axis in np.indices(net_migration.shape, dtype=np.int32))
    return [
        *(pa.repeat(text, len(year)) for text in (name, scenario)),
        ids.to_arrow().cast(pa.string()).take(territory),
        pa.array(trajectory + first),
        pa.array(year + base_year),
        *(
            pa.array(np.nan_to_num(each).astype(np.int64).ravel(), mask=np.isnan(each).ravel())
            for each in (*whole, net_migration)
        ),
    ]
