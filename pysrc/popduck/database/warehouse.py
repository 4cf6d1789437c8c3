"""Lets a file in which popduck ran as a dbt package be read like one that the command built.

There its tables are in the dbt project's schemas, perhaps under other names. Each gets a view in memory, with
its usual name. A file may hold several dbt targets: `FILE#SCHEMA` names one by its target schema.
"""

from contextlib import suppress
from pathlib import Path

import duckdb

from popduck.database.connection import INPUT_SCHEMA, WORK_SCHEMA, attach, identifier, literal
from popduck.errors import Fault, PopduckError, some, suggest
from popduck.inputs import inserted

_SUFFIX = f"_{INPUT_SCHEMA}"
_RELATIONS = """
    select usual_schema, usual_name, table_schema, table_name, table_comment
    from information_schema.tables
    join (
        select * from popduck.{inputs}.locations
        union all
        select usual, table_name, table_schema, table_name from information_schema.tables
        join (values ($inputs, '{usual_inputs}'), ($inserted, '{usual_inserted}'))
            as own (table_schema, usual) using (table_schema)
        where table_catalog = 'popduck'
    ) using (table_schema, table_name)
    where table_catalog = 'popduck'
"""


def file_of(address: str | Path) -> Path:
    """The file, without any `#SCHEMA`."""
    file = Path(str(address).rpartition("#")[0])
    return file if file.is_file() and not Path(address).exists() else Path(address)


def use(connection: duckdb.DuckDBPyConnection, address: str | Path, read_only: bool = True) -> None:
    """Attach a database as `popduck`, so that popduck's tables are found by their usual names.

    A connection that may write gets no views, which would hide the tables that it means to change.
    """
    file = file_of(address)
    attach(connection, file, "popduck", read_only)
    connection.execute("use popduck")
    found = targets(connection)
    if wanted := str(Path(address)).removeprefix(str(file))[1:]:
        if wanted not in found:
            cause = f"has no dbt target whose schema is {wanted!r}. {suggest(wanted, found)}"
            raise PopduckError(Fault(str(file), "", cause))
        _stand_in(connection, wanted)
    elif len(found) == 1 and read_only and INPUT_SCHEMA not in _schemas(connection):
        _stand_in(connection, found[0])


def targets(connection: duckdb.DuckDBPyConnection) -> list[str]:
    """The target schemas in which the package was built."""
    query = "select schema_name from duckdb_tables() where database_name = 'popduck' and table_name = ?"
    schemas = [name for (name,) in connection.execute(query, ["locations"]).fetchall()]
    return sorted(name.removesuffix(_SUFFIX) for name in schemas if name.endswith(_SUFFIX))


def refusal(connection: duckdb.DuckDBPyConnection, address: str | Path, otherwise: str) -> PopduckError:
    """Why a table of popduck's was not found."""
    found = targets(connection)
    if len(found) > 1 and file_of(address) == Path(address):
        otherwise = f"holds the dbt targets {some(found)}. Name one, as in {address}#{found[0]}."
    elif any(name.endswith(_SUFFIX) for name in _schemas(connection)):
        otherwise = "lacks some of popduck's tables. Run a whole `dbt build` that writes them all here."
    return PopduckError(Fault(str(address), "", otherwise))


def _schemas(connection: duckdb.DuckDBPyConnection) -> list[str]:
    query = "select schema_name from duckdb_schemas() where database_name = 'popduck'"
    return [name for (name,) in connection.execute(query).fetchall()]


def _stand_in(connection: duckdb.DuckDBPyConnection, target: str) -> None:
    inputs, usual = target + _SUFFIX, ("main", WORK_SCHEMA, INPUT_SCHEMA, inserted.SCHEMA)
    query = _RELATIONS.format(
        inputs=identifier(inputs), usual_inputs=INPUT_SCHEMA, usual_inserted=inserted.SCHEMA
    )
    relations = connection.execute(query, {"inputs": inputs, "inserted": f"{target}_{inserted.SCHEMA}"})
    statements = [f"create schema memory.{schema}" for schema in usual[1:]]
    for schema, name, *actual, comment in relations.fetchall():
        view = identifier("memory", schema, name)
        kind = "table" if name == "indicator_catalogue" else "view"  # whose `rowid` gives its order
        statements += [f"create {kind} {view} as from {identifier('popduck', *actual)}"]
        statements += [f"comment on {kind} {view} is {literal(comment)}"] if comment else []
    path = ["memory.main", *(identifier("popduck", schema) for schema in _schemas(connection))]
    connection.execute("; ".join([*statements, f"set search_path = {literal(','.join(path))}"]))
    with suppress(duckdb.CatalogException):  # if only part of popduck was built
        scripts = connection.sql("select statements from popduck_input.stored_macros order by file")
        connection.execute("\n".join(script for (script,) in scripts.fetchall()))
