"""Carries the tables, views and macros that users added to a database over to its next build."""

import shutil
from collections.abc import Callable, Iterable
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import NamedTuple

import duckdb

from popduck.building.workspace import Workspace, log_of
from popduck.database.connection import INPUT_SCHEMA, SETTINGS, WORK_SCHEMA, attach, identifier
from popduck.errors import PopduckError, Problem

_RECORD = "built_objects"
_OBJECTS = """
    select distinct kind, schema_name, name from (
        select 'table' as kind, database_name, schema_name, table_name as name from duckdb_tables()
        union all select 'view', database_name, schema_name, view_name from duckdb_views() where not internal
        union all select 'sequence', database_name, schema_name, sequence_name from duckdb_sequences()
        union all select 'type', database_name, schema_name, type_name from duckdb_types() where not internal
        union all
        select if(function_type = 'macro', 'macro', 'macro table'), database_name, schema_name, function_name
        from duckdb_functions() where not internal and function_type like '%macro'
    )
    where database_name = $database
"""


class Entry(NamedTuple):
    """Something in a database's catalogue. `kind` is the word that DROP takes."""

    kind: str
    schema: str
    name: str

    @property
    def slot(self) -> tuple[bool, str, str]:
        """Two entries with one slot cannot both exist."""
        return self.kind in ("table", "view"), self.schema.lower(), self.name.lower()


_OF_PLAIN_DBT = {
    Entry("table", INPUT_SCHEMA, "claimed_relations"),
    *(Entry("table", WORK_SCHEMA, name) for name in ("input_relations", "loaded_inputs")),
}
"""What only a build by plain dbt makes."""


def record_own_objects(database: Path) -> None:
    """List what the build made, so that the next one can tell it from what users add."""
    with duckdb.connect(config=SETTINGS) as connection:
        attach(connection, database, "new", read_only=False)
        record = identifier("new", WORK_SCHEMA, _RECORD)
        connection.execute(f"create or replace table {record} (kind text, schema_name text, name text)")
        connection.execute(f"insert into {record} {_OBJECTS}", {"database": "new"})


def keep_users_objects(workspace: Workspace, show: Callable[[str], None]) -> None:
    """Copy into the new database whatever the target has that its own build did not make.

    The work is done on a copy of the target, since a client may hold that open for writing.
    """
    if not workspace.target.exists() or workspace.target.stat().st_size == 0:
        return
    with duckdb.connect(config=SETTINGS) as connection:
        attach(connection, workspace.database, "new", read_only=False)
        built = entries(connection, "new")
        with suppress(PopduckError):
            attach(connection, workspace.target, "current")
            if not users_entries(connection, "current", built):
                return
        show("Keeping your own tables")
        try:
            attach(connection, snapshot(workspace.target, workspace.folder / "old"), "old", read_only=False)
            theirs = users_entries(connection, "old", built)
            drop(connection, "old", entries(connection, "old") - theirs)
            _make_way(connection, theirs, built)
            connection.execute("copy from database old to new")
        except (PopduckError, duckdb.Error) as error:
            cause = f"the tables in it cannot be kept, so it is left as it was. Choose another --out. {error}"
            raise PopduckError(Problem(workspace.label, "", cause)) from None


def strip(connection: duckdb.DuckDBPyConnection, database: str) -> bool:
    """Drop what users added to an attached copy. Returns whether all that the build made is still there."""
    recorded = connection.execute(f"from {identifier(database, WORK_SCHEMA, _RECORD)}").fetchall()
    present, built = entries(connection, database), {Entry(*row) for row in recorded}
    drop(connection, database, present - built)
    return built <= present


def snapshot(database: Path, copy: Path) -> Path:
    """Copy a database with its log."""
    with suppress(FileNotFoundError):
        shutil.copyfile(log_of(database), log_of(copy))
    return Path(shutil.copyfile(database, copy))


def entries(connection: duckdb.DuckDBPyConnection, database: str) -> set[Entry]:
    """Everything in an attached database."""
    return {Entry(*row) for row in connection.execute(_OBJECTS, {"database": database}).fetchall()}


def users_entries(connection: duckdb.DuckDBPyConnection, database: str, built: set[Entry]) -> set[Entry]:
    """What users added. Plain dbt leaves no record, and is taken to have made what `built` has."""
    present = entries(connection, database) - _OF_PLAIN_DBT
    if Entry("table", WORK_SCHEMA, _RECORD) in present:
        rows = connection.execute(f"from {identifier(database, WORK_SCHEMA, _RECORD)}").fetchall()
        return present - {Entry(*row) for row in rows}
    return present - built if any(entry.schema == WORK_SCHEMA for entry in present) else present


def drop(connection: duckdb.DuckDBPyConnection, database: str, unwanted: Iterable[Entry]) -> None:
    """Drop entries in whatever order their dependencies allow."""
    waiting = sorted(unwanted)
    while waiting:
        blocked = []
        for entry in waiting:
            try:
                connection.execute(f"drop {entry.kind} {identifier(database, entry.schema, entry.name)}")
            except (duckdb.DependencyException, duckdb.CatalogException):
                blocked.append(entry)
                if len(blocked) == len(waiting):
                    raise
        waiting = blocked


def _make_way(connection: duckdb.DuckDBPyConnection, theirs: set[Entry], built: set[Entry]) -> None:
    """A user's table or view whose name popduck needs becomes NAME_1; a user's macro replaces popduck's."""
    ours = {entry.slot: entry for entry in built}
    taken = {entry.slot for entry in theirs | built}
    for entry in sorted(entry for entry in theirs if entry.slot in ours):
        if entry.kind in ("table", "view"):
            names = (entry._replace(name=f"{entry.name}_{number}") for number in count(1))
            free = next(other.name for other in names if other.slot not in taken)
            old = identifier("old", entry.schema, entry.name)
            connection.execute(f"alter {entry.kind} {old} rename to {identifier(free)}")
        else:
            drop(connection, "new", [ours[entry.slot]])
            connection.execute(
                f"delete from {identifier('new', WORK_SCHEMA, _RECORD)} where (kind, schema_name, name) = ?",
                [tuple(ours[entry.slot])],
            )
