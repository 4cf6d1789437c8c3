"""Builds a study's database with dbt, and replaces the previous one only when all has gone well."""

from collections.abc import Callable
from pathlib import Path

import polars as pl

from popduck.building.keeping import keep_users_objects, record_own_objects
from popduck.building.running import run_dbt
from popduck.building.workspace import Workspace
from popduck.plan import prepare
from popduck.study.loading import study_file

__all__ = ["build", "check"]


def build(
    study: str | Path, out: str | Path | None = None, *, progress: Callable[[str], None] | None = None
) -> Path:
    """Build `study`, a folder or a `.toml` file, into the DuckDB file `out`, and return that file's path.

    `out` defaults to a file in the study's folder. `progress` is called with a few words at each step.
    Raises PopduckError, with every problem found, and then leaves any previous database as it was.
    """
    show = progress or (lambda _: None)
    target = Path(out) if out is not None else default_database(study)
    show("Reading the study")
    tables = prepare(study)
    with Workspace(target) as workspace:
        run_dbt(workspace.database, tables, show)
        show("Saving")
        record_own_objects(workspace.database)
        keep_users_objects(workspace, show)
        workspace.publish()
    return target


def check(study: str | Path) -> pl.DataFrame:
    """Validate a study and its data. Returns what was assumed or looks suspicious, or raises PopduckError."""
    return prepare(study)["notes"]


def default_database(study: str | Path) -> Path:
    """Beside the study file, named after it, or after its folder if it is `study.toml`."""
    file = study_file(study)
    name = file.resolve().parent.name if file.stem == "study" else file.stem
    return file.with_name(f"{name or 'study'}.duckdb")
