"""Starts a build from the previous database when only projections have changed.

The history then stands, and so does every projection whose settings, and whose parent's, are the same.
"""

import hashlib
from contextlib import suppress
from functools import cache
from pathlib import Path

import duckdb
import polars as pl

from popduck.building import keeping
from popduck.building.manifest import project_hash
from popduck.building.workspace import Workspace, log_of
from popduck.database.connection import INPUT_SCHEMA, SETTINGS, attach
from popduck.database.settings import PER_PROJECTION
from popduck.errors import PopduckError

Tables = dict[str, pl.DataFrame]

SELECTION = [
    "--select",
    *(f"source:{INPUT_SCHEMA}.{name}+" for name in PER_PROJECTION),
    # Users can write to `main`, so none of it is trusted.
    *("path:models/marts", "indicator_catalogue"),
]
"""The part of the DAG that is run on a reused database."""

_ALL_ELSE = ""
"""The name under which everything but the projections is fingerprinted."""


def with_fingerprints(tables: Tables) -> Tables:
    """The tables, and one more that tells a later build what they were made from."""
    projections = {row["projection"]: row for row in tables["projections"].to_dicts()}

    def of(name: str) -> str:
        own = projections[name]
        above = of(own["parent"]) if own["parent"] in projections else ""
        return _digest(own, tables["scenarios"].filter(projection=name).rows(), above)

    rows = [(name, of(name)) for name in projections]
    rows.append(
        (
            _ALL_ELSE,
            _digest(_code_hash(), tables["study"].rows(), tables["files"].rows(), tables["notes"].rows()),
        )
    )
    return tables | {"fingerprints": pl.DataFrame(rows, ["name", "hash"], orient="row")}


def reuse(workspace: Workspace, tables: Tables) -> Tables | None:
    """Copy the target into the workspace if it can serve, and return the tables still to load."""
    with suppress(PopduckError, duckdb.Error), duckdb.connect(config=SETTINGS) as connection:
        attach(connection, workspace.target, "old")
        if _ALL_ELSE in _unchanged(connection, tables):
            connection.execute("detach old")
            attach(connection, keeping.snapshot(workspace.target, workspace.database), "old", read_only=False)
            # Another build may have replaced the target in between, so the copy is asked again.
            if _ALL_ELSE in (same := _unchanged(connection, tables)) and keeping.strip(connection, "old"):
                projections = tables["projections"].with_columns(is_kept=pl.col("projection").is_in(same))
                return {name: tables[name] for name in (*PER_PROJECTION, "fingerprints")} | {
                    "projections": projections
                }
    for path in (workspace.database, log_of(workspace.database)):
        path.unlink(missing_ok=True)
    return None


def _unchanged(connection: duckdb.DuckDBPyConnection, tables: Tables) -> list[str]:
    before = connection.execute(f"select name, hash from old.{INPUT_SCHEMA}.fingerprints").fetchall()
    return [name for name, digest in tables["fingerprints"].rows() if (name, digest) in before]


def _digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()


@cache
def _code_hash() -> str:
    sources = sorted(Path(__file__).parents[1].rglob("*.py"))
    return _digest(project_hash(), [hashlib.sha256(path.read_bytes()).digest() for path in sources])
