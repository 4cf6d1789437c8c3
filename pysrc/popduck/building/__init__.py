"""Builds a study's database with dbt, and replaces the previous one only when all has gone well."""

import gc
import os
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path

import polars as pl

from popduck.database.preparing import all_notes, prepare
from popduck.database.trajectories.size import refuse_if_too_large
from popduck.engine.cluster import executor
from popduck.errors import PopduckWarning
from popduck.study.loading import study_file

__all__ = ["build", "check"]


@contextmanager
def _seldom_collecting() -> Iterator[None]:
    """dbt makes millions of small objects, and searching them for cycles takes a fifth of its time."""
    before = gc.get_threshold()
    gc.set_threshold(5_000_000, 20, 100)
    try:
        yield
    finally:
        gc.set_threshold(*before)


@_seldom_collecting()
def build(
    study: str | Path,
    out: str | Path | None = None,
    *,
    full: bool = False,
    scheduler: str | None = None,
    progress: Callable[[str], None] | None = None,
) -> Path:
    """Build `study`, a folder or a `.toml` file, into the DuckDB file `out`, and return that file's path.

    `out` defaults to a file in the study's folder. What an earlier build left there is reused where it still
    holds, unless `full` is set. With the address of a Dask `scheduler`, its cluster runs the engine.
    `progress` is called with a few words at each step.
    Raises PopduckError, with every problem found, and then leaves any previous database as it was.
    Gives a PopduckWarning for each thing that users had added to that database and that is not as it was.
    """
    show = progress or (lambda _: None)
    target = Path(out) if out is not None else default_database(study)
    show("Reading the study")
    with ThreadPoolExecutor(1) as pool:
        # dbt takes as long to import as a large study takes to read, and polars leaves Python free meanwhile.
        pool.submit(import_module, "dbt.cli.main")
        tables = prepare(study)
    refuse_if_too_large(tables, target.parent)
    with executor(scheduler):  # a cluster that cannot serve is refused before any work
        pass
    from popduck.building import publishing
    from popduck.building.filling import fill, store_study
    from popduck.building.session import session
    from popduck.building.workspace import Workspace

    memory = _memory(tables)
    with Workspace(target) as workspace:
        with session(workspace.database, memory) as opened:
            plan = store_study(opened, workspace, tables, full, scheduler)
            del tables  # to free their memory
            fill(opened, plan, show)
        problems = publishing.publish(workspace, show, memory, plan.start and plan.start.untouched)
    for problem in problems:
        warnings.warn(str(problem), PopduckWarning, stacklevel=3)
    return target


def check(study: str | Path) -> pl.DataFrame:
    """Validate a study and its data. Returns what was assumed or looks suspicious, or raises PopduckError."""
    tables = prepare(study)
    refuse_if_too_large(tables, study_file(study).parent)
    return all_notes(tables)


def default_database(study: str | Path) -> Path:
    """Beside the study file, named after it, or after its folder if it is `study.toml`."""
    file = study_file(study)
    name = file.resolve().parent.name if file.stem == "study" else file.stem
    return file.with_name(f"{name or 'study'}.duckdb")


def _memory(tables: dict[str, pl.DataFrame]) -> str:
    """DuckDB would keep all that it writes in memory. Past this limit it lets go of it, or works on disk."""
    rows = sum(table.height for table in tables.values())
    return os.environ.get("POPDUCK_MEMORY_LIMIT", f"{max(1200, rows // 2500)}MB")
