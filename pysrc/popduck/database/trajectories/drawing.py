"""Runs each projection's trajectories, and streams the rows of `drawn_runs`."""

from collections.abc import Iterator
from datetime import timedelta
from functools import partial
from itertools import repeat
from time import monotonic
from typing import Any

import numpy as np
import polars as pl
import pyarrow as pa

from popduck.database.accuracy.widths import age_groups
from popduck.database.events import progress, reporting
from popduck.database.frames import scheduler_of, stored
from popduck.database.projection.problems import Blocks
from popduck.database.projection.projections import Projections
from popduck.database.trajectories.ensembles import ErrorTables, ensemble
from popduck.demography.arrays import OLDEST_AGE, Floats
from popduck.engine.cluster import executor
from popduck.engine.executors import Executor
from popduck.engine.trajectories import simulate

_MILLIONTHS = 1e6
"""Figures are stored as whole millionths of a person, whose sums are the same in any order."""


def drawn_runs(
    session: Any, inputs: Any, due: pl.DataFrame, tables: ErrorTables, bands: pl.DataFrame
) -> pa.RecordBatchReader | pa.Table:
    """The trajectories of the projections that are `due`, by `stg_projections`. `bands` is `school_bands`."""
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
    if not (specs := dict(stored(due))):
        return schema.empty_table()
    projections = Projections(session, inputs, specs)
    sizes = {
        (name, scenario): spec.trajectories * len(spec.steps) * tables.members.filter(projection=name).height
        for name, spec in specs.items()
        for scenario in spec.scenarios
    }

    def figures(name: str, scenario: str, execute: Executor) -> Iterator[tuple[range, pl.Series, Floats]]:
        blocks, spec = projections.problems(name, scenario), specs[name]
        assert isinstance(blocks, Blocks)  # trajectories are refused where there is no sex and age
        for cells in blocks.cells.blocks(blocks.size):
            own = ensemble(projections, tables, name, scenario, blocks, cells, spec.seed)
            numbers = own.batches(spec.trajectories)
            answers = execute(partial(simulate, own, np.array([*groups.values()])), numbers)
            yield from zip(numbers, repeat(cells.members["territory_id"]), answers)

    def batches() -> Iterator[pa.RecordBatch]:
        with reporting(), executor(scheduler_of(due)) as execute:
            started, done = monotonic(), 0.0
            for name, scenario in sizes:
                for run, ids, found in figures(name, scenario, execute):
                    keys = name, scenario, ids, run.start + 1, specs[name].base_year
                    yield pa.RecordBatch.from_arrays(_columns(found, *keys), schema=schema)
                    done += len(run) * len(ids) * len(specs[name].steps) / sum(sizes.values())
                    left = timedelta(seconds=round((monotonic() - started) * (1 / done - 1)))
                    progress(f"{name}, {scenario}: trajectories {done:.0%} done, about {left} left")

    return pa.RecordBatchReader.from_batches(schema, batches())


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
