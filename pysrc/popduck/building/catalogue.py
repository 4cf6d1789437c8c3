"""What a database holds, and the record by which a build's objects are told from those that users add."""

from collections.abc import Iterable
from typing import NamedTuple

import duckdb

from popduck.database.connection import INPUT_SCHEMA, WORK_SCHEMA, identifier

Connection = duckdb.DuckDBPyConnection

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
# DuckDB's versions print one definition differently, so each is filed under the version that printed it.
_DETAILS = """
    select distinct kind, schema_name, owner, name, text from (
        select 'column' as kind, database_name, schema_name, table_name as owner, column_name as name,
            data_type || coalesce(' default ' || column_default, '') as text
        from duckdb_columns() where not internal
        union all select 'comment', database_name, schema_name, table_name, column_name, comment
        from duckdb_columns()
        union all select 'comment', database_name, schema_name, table_name, '', comment from duckdb_tables()
        union all select 'comment', database_name, schema_name, view_name, '', comment from duckdb_views()
        union all select 'comment', database_name, schema_name, function_name, '', comment
        from duckdb_functions() where not internal
        union all select 'index', database_name, schema_name, table_name, index_name, sql
        from duckdb_indexes()
        union all select 'index comment', database_name, schema_name, table_name, index_name, comment
        from duckdb_indexes()
        union all select 'trigger', database_name, schema_name, table_name, trigger_name, sql
        from duckdb_triggers()
        union all
        select 'constraint', database_name, schema_name, table_name,
            if(constraint_type = 'NOT NULL', constraint_column_names[1], ''), constraint_text
        from duckdb_constraints()
        union all select 'definition', database_name, schema_name, view_name, version(), sql
        from duckdb_views() where not internal
        union all select 'definition', database_name, schema_name, function_name, version(), macro_definition
        from duckdb_functions() where not internal
    )
    where database_name = $database and text is not null
"""


class Entry(NamedTuple):
    """Something in a database's catalogue. `kind` is the word that DROP takes."""

    kind: str
    schema: str
    name: str

    @property
    def is_relation(self) -> bool:
        return self.kind in ("table", "view")

    @property
    def slot(self) -> tuple[str, str, str]:
        """Two entries with one slot cannot both exist."""
        family = "table" if self.is_relation else self.kind
        return family, self.schema.lower(), self.name.lower()

    def __str__(self) -> str:
        return self.name if self.schema == "main" else f"{self.schema}.{self.name}"


class Detail(NamedTuple):
    """A column, comment, index, trigger, constraint or definition of the entry called `owner`."""

    kind: str
    schema: str
    owner: str
    name: str
    text: str


RECORD = Entry("table", WORK_SCHEMA, "built_objects")
RECORD_OF_DETAILS = Entry("table", WORK_SCHEMA, "built_details")

_CLAIMS = Entry("table", INPUT_SCHEMA, "claimed_relations")
_OF_PLAIN_DBT = {
    _CLAIMS,
    *(Entry("table", WORK_SCHEMA, name) for name in ("input_relations", "loaded_inputs")),
}
"""What only a build by plain dbt makes."""


def path(database: str, entry: Entry) -> str:
    """The entry's full name in SQL."""
    return identifier(database, entry.schema, entry.name)


def entries(connection: Connection, database: str) -> set[Entry]:
    """Everything in an attached database."""
    return {Entry(*row) for row in connection.execute(_OBJECTS, {"database": database}).fetchall()}


def schemas(connection: Connection, database: str) -> set[str]:
    """The names of the schemas in an attached database, other than `main`."""
    query = "select schema_name from duckdb_schemas() where database_name = ? and schema_name != 'main'"
    return {name for (name,) in connection.execute(query, [database]).fetchall()}


def details(connection: Connection, database: str) -> set[Detail]:
    """The details of everything in an attached database."""
    return {Detail(*row) for row in connection.execute(_DETAILS, {"database": database}).fetchall()}


def record(connection: Connection, database: str) -> None:
    """List what the build made, so that the next one can tell it from what users add."""
    records = {
        RECORD: ("kind text, schema_name text, name text", _OBJECTS),
        RECORD_OF_DETAILS: ("kind text, schema_name text, owner text, name text, text text", _DETAILS),
    }
    for table, (columns, _) in records.items():
        connection.execute(f"create or replace table {path(database, table)} ({columns})")
    for table, (_, query) in records.items():
        connection.execute(f"insert into {path(database, table)} {query}", {"database": database})


def recorded(connection: Connection, database: str) -> set[Entry]:
    """What the database's own build made. Raises CatalogException if it left no record."""
    return {Entry(*row) for row in connection.execute(f"from {path(database, RECORD)}").fetchall()}


def recorded_details(connection: Connection, database: str) -> set[Detail]:
    """The details as the build left them. Raises CatalogException if it left no record."""
    rows = connection.execute(f"from {path(database, RECORD_OF_DETAILS)}").fetchall()
    return {Detail(*row) for row in rows}


def own_entries(connection: Connection, database: str, built: set[Entry]) -> set[Entry]:
    """What popduck made in a database. Plain dbt leaves no record, and is taken to have made `built`."""
    present = entries(connection, database)
    if RECORD not in present:
        is_popducks = Entry("table", INPUT_SCHEMA, "study") in present
        return present & (built | _OF_PLAIN_DBT) if is_popducks else set()
    made = recorded(connection, database) | _OF_PLAIN_DBT
    if _CLAIMS in present:  # plain dbt has run since, perhaps of a release that has more models
        claimed = {name for (name,) in connection.execute(f"from {path(database, _CLAIMS)}").fetchall()}
        made |= {one for one in built if not one.is_relation or f"{one.schema}.{one.name}" in claimed}
    return present & made


def drop(connection: Connection, database: str, unwanted: Iterable[Entry]) -> None:
    """Drop entries in whatever order their dependencies allow."""
    waiting = sorted(unwanted)
    while waiting:
        blocked = []
        for entry in waiting:
            try:
                connection.execute(f"drop {entry.kind} {path(database, entry)}")
            except (duckdb.DependencyException, duckdb.CatalogException):
                blocked.append(entry)
                if len(blocked) == len(waiting):
                    raise
        waiting = blocked
