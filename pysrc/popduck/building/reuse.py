"""Starts a build from the previous database when only projections have changed.

The history then stands, and so does every projection whose settings, and whose parent's, are the same.
"""

import hashlib
import sys
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path

import duckdb
import polars as pl

from popduck.building import alterations, catalogue, clients
from popduck.building.manifest import project_hash
from popduck.building.workspace import Workspace
from popduck.database.connection import INPUT_SCHEMA, SETTINGS, attach
from popduck.database.settings import PER_PROJECTION
from popduck.errors import PopduckError

Tables = dict[str, pl.DataFrame]

SELECTION = [
    "--select",
    *(f"source:{INPUT_SCHEMA}.{name}+" for name in PER_PROJECTION),
    # Users can write to `main`, so none of it is trusted.
    *("path:models/marts", "resource_type:seed"),
]
"""The part of the DAG that is run on a reused database."""

_ALL_ELSE = ""
"""The name under which everything but the projections is fingerprinted."""

_EVERYTHING = "*"

_PACKAGES = ("dbt-adapters", "dbt-common", "duckdb", "numpy", "polars", "pyarrow", "pydantic", "scipy")
"""Those, besides dbt itself, that work on the tables once they are read."""


def with_fingerprints(tables: Tables) -> Tables:
    """The tables, and one more that tells a later build what they were made from.

    It is the tables as read that count, so that no file, option or vocabulary behind them is overlooked.
    """
    projections = {row["projection"]: row for row in tables["projections"].to_dicts()}

    def of(name: str) -> str:
        parent = projections[name]["parent"]
        own = [_content(tables[table].filter(projection=name)) for table in PER_PROJECTION]
        return _digest(own, of(parent) if parent in projections else "")

    contents = {name: _content(table) for name, table in tables.items()}
    # A copy of the demo may start from the demo's database: `is_demo` changes no figure, and is loaded again.
    others = {name: content for name, content in contents.items() if name not in PER_PROJECTION}
    others["study"] = _content(tables["study"].drop("is_demo"))
    code = _digest(project_hash(), _python_hash())
    rows = [
        *((name, of(name)) for name in projections),
        (_ALL_ELSE, _digest(code, others)),
        (_EVERYTHING, _digest(code, contents)),
    ]
    return tables | {"fingerprints": pl.DataFrame(rows, ["name", "hash"], orient="row")}


def reuse(workspace: Workspace, tables: Tables) -> Tables | None:
    """Copy an earlier build into the workspace if one can serve, and return the tables still to load.

    There are none if this very build was finished before, and is waiting to be published.
    """
    for earlier in (workspace.waiting, workspace.target):
        if not clients.is_written_here(earlier) and (same := _copy(earlier, workspace.database, tables)):
            if earlier == workspace.waiting and _EVERYTHING in same:
                return {}
            projections = tables["projections"].with_columns(is_kept=pl.col("projection").is_in(same))
            return {name: tables[name] for name in (*PER_PROJECTION, "study", "fingerprints")} | {
                "projections": projections
            }
    return None


def _copy(earlier: Path, copy: Path, tables: Tables) -> list[str]:
    """The fingerprints that still hold. If there are none, no copy is left."""
    with (
        suppress(PopduckError, duckdb.Error, FileNotFoundError),
        duckdb.connect(config=SETTINGS) as connection,
    ):
        attach(connection, earlier, "old")
        if _ALL_ELSE in _unchanged(connection, tables):
            connection.execute("detach old")
            before = clients.stamp(earlier)
            attach(connection, clients.snapshot(earlier, copy), "old", read_only=False)
            # Another build may have replaced the file in between, so the copy is asked again.
            same = _unchanged(connection, tables)
            if clients.stamp(earlier) == before and _ALL_ELSE in same:
                lost = _strip(connection)
                if all(entry.schema == "main" for entry in lost):
                    return [name for name in same if name != _EVERYTHING or not lost]
    for path in (copy, *clients.logs_of(copy)):
        path.unlink(missing_ok=True)
    return []


def _strip(connection: duckdb.DuckDBPyConnection) -> set[catalogue.Entry]:
    """Drop what users added to the copy or altered in it. Returns what it then lacks of its build."""
    present, built = catalogue.entries(connection, "old"), catalogue.recorded(connection, "old")
    altered = set(alterations.find(connection, "old", built, set()))
    catalogue.drop(connection, "old", (present - built) | altered)
    return (built - present) | altered


def _unchanged(connection: duckdb.DuckDBPyConnection, tables: Tables) -> list[str]:
    before = connection.execute(f"select name, hash from old.{INPUT_SCHEMA}.fingerprints").fetchall()
    return [name for name, digest in tables["fingerprints"].rows() if (name, digest) in before]


def _content(table: pl.DataFrame) -> str:
    """The same for the same rows in any order."""
    rows = table.hash_rows().sort().to_numpy().tobytes() if table.height else b""
    return _digest(table.schema, hashlib.sha256(rows).digest())


def _digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()


@cache
def _python_hash() -> str:
    sources = sorted(Path(__file__).parents[1].rglob("*.py"))
    digests = [hashlib.sha256(path.read_bytes()).digest() for path in sources]
    return _digest(digests, sys.version, [version(package) for package in _PACKAGES])
