"""The tables of `popduck_assumptions`, which analysts fill with any client."""

from dataclasses import replace

import duckdb
import polars as pl

from popduck.database.connection import identifier, literal
from popduck.errors import refuse
from popduck.inputs.inserted import INSERTABLE, SCHEMA, blank
from popduck.inputs.queries import result_of
from popduck.inputs.readers.findings import Findings


def create(connection: duckdb.DuckDBPyConnection, schema: str = SCHEMA) -> None:
    """Make those that the current database lacks."""
    present = _present(connection, schema)
    connection.execute(f"create schema if not exists {identifier(schema)}")
    for name in INSERTABLE.keys() - present:
        table, comment = identifier(schema, name), literal(INSERTABLE[name].description)
        connection.register("blank", blank(INSERTABLE[name]).to_arrow())
        connection.execute(f"create table {table} as from blank; comment on table {table} is {comment}")
        connection.unregister("blank")


def read(connection: duckdb.DuckDBPyConnection, schema: str = SCHEMA) -> dict[str, pl.DataFrame]:
    """The rows of each table or view in the schema that has any. Raises PopduckError."""
    findings, found = Findings(), {}
    for name in sorted(_present(connection, schema)):
        with replace(findings, file=f"{schema}.{name}").catching():
            found[name] = result_of(connection, f"from {identifier(schema, name)}")
    refuse(findings.problems)
    return {name: rows for name, rows in found.items() if rows.height}


def _present(connection: duckdb.DuckDBPyConnection, schema: str) -> set[str]:
    query = """
        select lower(table_name) from information_schema.tables
        where table_catalog = current_database() and lower(table_schema) = lower(?)
    """
    return {name for (name,) in connection.execute(query, [schema]).fetchall()}
