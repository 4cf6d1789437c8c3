"""The dbt-duckdb plugin."""

import duckdb
from dbt.adapters.duckdb.plugins import BasePlugin

from popduck.database import udfs


class Plugin(BasePlugin):  # type: ignore[misc]
    """Gives the SQL models popduck's functions."""

    def configure_connection(self, conn: duckdb.DuckDBPyConnection) -> None:
        udfs.register(conn)
