"""The dbt-duckdb plugin: registers the UDFs, and loads the study as the `input` source."""

import os

import duckdb
import polars as pl
from dbt.adapters.duckdb.plugins import BasePlugin
from dbt.flags import get_flags

from popduck.database import udfs
from popduck.database.connection import INPUT_SCHEMA, identifier
from popduck.database.preparing import prepare
from popduck.inputs.shipped import DEMO_STUDY

prepared: dict[str, pl.DataFrame] | None = None
"""Set by `popduck.build`, which has read and checked the study already."""


class Plugin(BasePlugin):  # type: ignore[misc]
    """Named in profiles.yml."""

    _loaded = False

    def configure_connection(self, conn: duckdb.DuckDBPyConnection) -> None:
        udfs.register(conn)
        if get_flags().WHICH in ("build", "run") and not self._loaded:
            study = os.environ.get("POPDUCK_STUDY") or DEMO_STUDY
            # A plain dbt run may build any part of the project, so nothing can be reused from its file.
            conn.execute(f"drop table if exists {INPUT_SCHEMA}.fingerprints")
            _load(conn, prepare(study) if prepared is None else prepared)
            self._loaded = True


def _load(connection: duckdb.DuckDBPyConnection, tables: dict[str, pl.DataFrame]) -> None:
    connection.execute(f"create schema if not exists {INPUT_SCHEMA}")
    for name, table in tables.items():
        connection.register("incoming", table.to_arrow())
        connection.execute(f"create or replace table {identifier(INPUT_SCHEMA, name)} as from incoming")
        connection.unregister("incoming")
