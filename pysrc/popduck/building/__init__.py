"""Builds a study's database with dbt, and replaces the previous one only when all has gone well."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from popduck.building import steps

if TYPE_CHECKING:
    import polars as pl

__all__ = ["build", "check"]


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
    return steps.build(study, out, full, scheduler, progress or (lambda _: None), read_apart=False)


def check(study: str | Path) -> "pl.DataFrame":
    """Validate a study and its data. Returns what was assumed or looks suspicious, or raises PopduckError."""
    from popduck.database.preparing import all_notes, prepare
    from popduck.database.trajectories.size import refuse_if_too_large
    from popduck.study.loading import study_file

    tables = prepare(study)
    refuse_if_too_large(tables, study_file(study).parent)
    return all_notes(tables)
