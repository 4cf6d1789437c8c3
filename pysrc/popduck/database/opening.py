"""Opens a popduck database with its functions loaded."""

from contextlib import suppress
from pathlib import Path

import duckdb

from popduck.database import udfs, warehouse, what_if
from popduck.database.connection import SETTINGS
from popduck.database.upgrading import upgrade
from popduck.inputs.shipped import PROJECT_DIR


def connect(path: str | Path | None = None, read_only: bool = True) -> duckdb.DuckDBPyConnection:
    """A DuckDB connection to a built database, or to an empty one in memory, with the UDFs registered.

    Each call opens the file as it is now, even if a connection to an earlier build is still open.
    """
    connection = duckdb.connect(config=SETTINGS)
    if path is not None:
        warehouse.use(connection, path, read_only)
    udfs.register(connection)
    if path is not None:
        what_if.register(connection)
        with suppress(duckdb.CatalogException):  # a database that popduck did not build
            upgrade(connection, read_only)
            for script in sorted(PROJECT_DIR.glob("sql/session/*.sql")):
                connection.execute(script.read_text("utf-8"))
    return connection
