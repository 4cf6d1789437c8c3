"""Writes fingerprints to a database and reads them back, and takes those of its result tables."""

import duckdb

from popduck.building.plan import Prints
from popduck.database.connection import INPUT_SCHEMA, identifier

_TABLE = f"{INPUT_SCHEMA}.fingerprints"


def of_results(connection: duckdb.DuckDBPyConnection, database: str) -> Prints:
    """A fingerprint of the rows of each table in `main`, by which a later build sees users' edits."""
    listed = "select table_name from duckdb_tables() where database_name = ? and schema_name = 'main'"
    query = "select (count(*), sum(hash(found)))::text from {} as found"
    return {
        ("result", name): connection.sql(query.format(identifier(database, "main", name))).fetchall()[0][0]
        for (name,) in connection.execute(listed, [database]).fetchall()
    }


def store(connection: duckdb.DuckDBPyConnection, database: str, prints: Prints) -> None:
    """Keep these in an attached database."""
    query = "select unnest(?::text[]) as kind, unnest(?::text[]) as name, unnest(?::text[]) as hash"
    columns = [[kind for kind, _ in prints], [name for _, name in prints], list(prints.values())]
    connection.execute(f"create or replace table {database}.{_TABLE} as {query}", columns)


def stored(connection: duckdb.DuckDBPyConnection, database: str) -> Prints:
    """Those of an attached database. Raises duckdb.Error if it has none that this release can read."""
    rows = connection.execute(f"select kind, name, hash from {database}.{_TABLE}").fetchall()
    return {(kind, name): value for kind, name, value in rows}
