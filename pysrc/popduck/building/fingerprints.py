"""Hashes, stored in each database, that tell a later build what it was made from and what it held."""

import hashlib
from collections.abc import Collection
from functools import cache

import duckdb
import numpy as np
import polars as pl

from popduck.building import catalogue
from popduck.building.catalogue import Entry
from popduck.building.session import BUILT
from popduck.database.connection import INPUT_SCHEMA, identifier, literal
from popduck.database.settings import PER_PROJECTION
from popduck.database.stored_study import STUDY_FILE
from popduck.inputs import editions

Prints = dict[tuple[str, str], str]
"""Fingerprints, by kind and name. For the rows of a table in the file, the kind is the table's schema."""

CODE = ("code", "")
"""The key of the fingerprint of popduck's own code."""

_TABLE = f"{INPUT_SCHEMA}.fingerprints"
_PROBE = ("duckdb", "")
_PROBING = (
    "select 'duckdb', '', hash(row(1, 'a text of some length', [1.5], true, date '2000-01-01', null))::text"
)


def of_inputs(tables: dict[str, pl.DataFrame], code: str) -> Prints:
    """Hash the code, each input table, and everything that each projection and each scenario depends on.

    It is the tables as read that count, so that no file, option or vocabulary behind them is overlooked.
    """
    # A copy of the demo may start from the demo's database: `is_demo` changes no figure.
    tables = tables | {"study": tables["study"].drop("is_demo")}
    # An edition's rows are slow to hash, and the list of editions already has the hash of each file.
    contents = {name: _content(tables[editions.LIST if name == editions.ROWS else name]) for name in tables}
    shared = _digest(
        {
            name: contents[name]
            for name in contents
            if name not in (*PER_PROJECTION, STUDY_FILE, *editions.NONE)
        }
    )
    parents = dict(tables["projections"].select("projection", "parent").rows())
    # The functions below are freed only by the garbage collector, so they are given none of the large tables.
    tables = {name: tables[name] for name in PER_PROJECTION}
    pairs = tables["scenarios"]["projection", "scenario", "parent_scenario"].rows()
    paired = {(name, scenario): parent_scenario for name, scenario, parent_scenario in pairs}

    @cache
    def of_settings(name: str) -> str:
        """What all the scenarios of a projection have in common."""
        common = (table for table in PER_PROJECTION if table != "hypotheses")
        return _digest([_content(tables[table].filter(projection=name)) for table in common])

    @cache
    def of(name: str, scenario: str | None) -> str:
        """One scenario of a projection, or with None the whole projection."""
        hypotheses = tables["hypotheses"].filter(projection=name)
        if scenario is not None:
            hypotheses = hypotheses.filter(scenario=scenario)
        above = of(parents[name], paired.get((name, scenario))) if parents.get(name) in parents else shared
        return _digest(of_settings(name), _content(hypotheses), above)

    return (
        {CODE: code}
        | {("input", name): content for name, content in contents.items()}
        | {("projection", name): of(name, None) for name in parents}
        | {("scenario", repr(key)): of(*key) for key in paired}
    )


def kept(tables: dict[str, pl.DataFrame], same: Collection[tuple[str, str]]) -> dict[str, pl.DataFrame]:
    """The tables `projections` and `hypotheses`, with `is_kept` true where the last build's results hold.

    `same` has the keys of the hashes that have not changed since that build.
    """
    projections, hypotheses = tables["projections"], tables["hypotheses"]
    whole = [("projection", name) in same for name in projections["projection"]]
    each = [("scenario", repr(key)) in same for key in hypotheses["projection", "scenario"].rows()]
    return {
        "projections": projections.with_columns(is_kept=pl.Series(whole, dtype=pl.Boolean)),
        "hypotheses": hypotheses.with_columns(is_kept=pl.Series(each, dtype=pl.Boolean)),
    }


def of_rows(connection: duckdb.DuckDBPyConnection, database: str = BUILT) -> Prints:
    """Hash the rows of each table that a build made, without any columns that users have added to it.

    The key `_PROBE` has the hash of a fixed row, which shows whether another DuckDB hashes in the same way.
    """
    listed = f"""
        select schema_name, table_name, list(column_name order by column_index) from duckdb_columns()
        semi join {catalogue.path(database, catalogue.RECORD_OF_DETAILS)} as built on built.kind = 'column'
            and (built.schema_name, owner, name) = (duckdb_columns.schema_name, table_name, column_name)
        semi join duckdb_tables() using (database_name, table_oid)
        where database_name = ? and table_name != 'fingerprints' group by all
    """
    queries = [
        f"select {literal(schema)}, {literal(name)},"
        f" (count(*), sum(hash(row({', '.join(map(identifier, columns))}))))::text"
        f" from {identifier(database, schema, name)}"
        for schema, name, columns in connection.execute(listed, [database]).fetchall()
    ]
    return _fetched(connection, " union all ".join([_PROBING, *queries]))


def edited(connection: duckdb.DuckDBPyConnection, database: str) -> set[Entry] | None:
    """The tables whose rows are not as their build left them. None if the database cannot show that."""
    try:
        before = stored(connection, database)
        rows = of_rows(connection, database)
    except (duckdb.CatalogException, duckdb.BinderException):
        return None
    if rows[_PROBE] != before.get(_PROBE):
        return None
    return {Entry("table", *key) for key in rows if rows[key] != before.get(key)}


def store(connection: duckdb.DuckDBPyConnection, prints: Prints) -> None:
    """Keep these in the file being built."""
    query = "select unnest(?::text[]) as kind, unnest(?::text[]) as name, unnest(?::text[]) as hash"
    columns = [[kind for kind, _ in prints], [name for _, name in prints], list(prints.values())]
    connection.execute(f"create or replace table {BUILT}.{_TABLE} as {query}", columns)


def stored(connection: duckdb.DuckDBPyConnection, database: str = BUILT) -> Prints:
    """Those that the file holds. Raises duckdb.Error if it has none that this release can read."""
    return _fetched(connection, f"select kind, name, hash from {database}.{_TABLE}")


def _fetched(connection: duckdb.DuckDBPyConnection, query: str) -> Prints:
    return {(kind, name): value for kind, name, value in connection.execute(query).fetchall()}


def _content(table: pl.DataFrame) -> str:
    """The same for the same rows in any order."""
    rows = np.sort(table.hash_rows().to_numpy()).tobytes() if table.height else b""
    return _digest(table.schema, hashlib.sha256(rows).digest())


def _digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()
