"""Builds a study's database with dbt, and replaces the previous one only when all has gone well."""

import gc
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, nullcontext
from importlib import import_module
from pathlib import Path
from pkgutil import resolve_name
from typing import TYPE_CHECKING

from popduck.building.helper import helper
from popduck.errors import PopduckWarning

if TYPE_CHECKING:
    import polars as pl

__all__ = ["build", "check"]

# Imports are most of a small build, so each waits until it is needed, and two processes share them.
_STORE = "popduck.building.storing:store_study"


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
    read_apart: bool = False,
) -> Path:
    """Build `study`, a folder or a `.toml` file, into the DuckDB file `out`, and return that file's path.

    `out` defaults to a file in the study's folder. What an earlier build left there is reused where it still
    holds, unless `full` is set. With the address of a Dask `scheduler`, its cluster runs the engine.
    `progress` is called with a few words at each step. With `read_apart`, a second process reads the study
    while this one imports dbt, which saves time in a program's first build.
    Raises PopduckError, with every problem found, and then leaves any previous database as it was.
    Gives a PopduckWarning for each thing that users had added to that database and that is not as it was.
    """
    show = progress or (lambda _: None)
    show("Reading the study")
    with helper(_STORE) if read_apart else nullcontext(resolve_name(_STORE)) as store_study:
        from popduck.building.workspace import Workspace

        target = Path(out) if out is not None else default_database(study)
        with Workspace(target) as workspace:
            with ThreadPoolExecutor(1) as pool:
                pool.submit(import_module, "popduck.building.filling")
                earlier = () if full else (workspace.waiting, workspace.target)
                plan = store_study(study, workspace.database, earlier, scheduler)
            from popduck.building import filling, publishing
            from popduck.engine.cluster import executor

            with executor(scheduler):  # a cluster that cannot serve is refused before any model runs
                pass
            filling.fill(workspace.database, plan, show)
            problems = publishing.publish(workspace, show, plan.memory, plan.start and plan.start.untouched)
    for problem in problems:
        warnings.warn(str(problem), PopduckWarning, stacklevel=3)
    return target


def check(study: str | Path) -> "pl.DataFrame":
    """Validate a study and its data. Returns what was assumed or looks suspicious, or raises PopduckError."""
    from popduck.database.preparing import all_notes, prepare
    from popduck.database.trajectories.size import refuse_if_too_large
    from popduck.study.loading import study_file

    tables = prepare(study)
    refuse_if_too_large(tables, study_file(study).parent)
    return all_notes(tables)


def default_database(study: str | Path) -> Path:
    """Beside the study file, named after it, or after its folder if it is `study.toml`."""
    from popduck.study.loading import study_file

    file = study_file(study)
    name = file.resolve().parent.name if file.stem == "study" else file.stem
    return file.with_name(f"{name or 'study'}.duckdb")
