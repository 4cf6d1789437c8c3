"""Carries the columns that users added to popduck's tables over to the rebuilt tables, row by row."""

from collections.abc import Iterator
from dataclasses import dataclass

import duckdb
import yaml

from popduck.building.catalogue import Connection, Entry, path
from popduck.database.connection import identifier
from popduck.inputs.shipped import PROJECT_DIR


@dataclass(frozen=True)
class Added:
    """The columns that were added to `table`, each with its type and default. `copy` has the old rows."""

    table: Entry
    copy: Entry
    columns: dict[str, str]


def set_aside(
    connection: Connection, database: str, table: Entry, copy: Entry, types: dict[str, str]
) -> Added:
    """Copy a table that is about to be replaced."""
    connection.execute(f"create table {path(database, copy)} as from {path(database, table)}")
    described = connection.execute(f"describe {path(database, copy)}").fetchall()
    return Added(table, copy, {name: types[name] for name, *_ in described if name in types})


def put_back(connection: Connection, database: str, added: Added) -> Iterator[str]:
    """Add the columns to the new table. Yields a warning if any value finds no row there."""
    table, copy = path(database, added.table), path(database, added.copy)
    names, key = [identifier(name) for name in added.columns], _key(added.table)
    same_row = " and ".join(f"new.{name} is not distinct from old.{name}" for name in map(identifier, key))
    has_value = " or ".join(f"old.{name} is not null" for name in names)
    connection.execute(f"use {identifier(database)}")  # a default may call the user's macro
    try:
        for name, definition in zip(names, added.columns.values(), strict=True):
            connection.execute(f"alter table {table} add column {name} {definition}")
        lost = f"select count(*) from {copy} as old where ({has_value})"
        if key:
            values = ", ".join(f"{name} = old.{name}" for name in names)
            connection.execute(f"update {table} as new set {values} from {copy} as old where {same_row}")
            same_values = " and ".join(f"new.{name} is not distinct from old.{name}" for name in names)
            lost += f" and not exists (from {table} as new where {same_row} and {same_values})"
        ((rows,),) = connection.execute(lost).fetchall()
        fault = f"the values of {rows:,} old row(s) could not be matched to a new one." if rows else ""
    except (duckdb.ProgrammingError, duckdb.DataError) as error:
        fault = str(error).splitlines()[0]
    if fault:
        yield f"the old table is kept as {added.copy}, for your columns ({', '.join(added.columns)}): {fault}"


def _key(table: Entry) -> list[str]:
    """The columns that identify a row, as the model's `has_key` test gives them."""
    for file in (*PROJECT_DIR.glob("models/**/*.yml"), *PROJECT_DIR.glob("seeds/*.yml")):
        if f"name: {table.name}\n" in (text := file.read_text("utf-8")):
            described = yaml.safe_load(text)
            for model in (*described.get("models", ()), *described.get("seeds", ())):
                for test in model.get("data_tests", ()) if model["name"] == table.name else ():
                    if isinstance(test, dict) and "has_key" in test:
                        return list(test["has_key"]["arguments"]["columns"])
    return []
