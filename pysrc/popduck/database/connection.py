"""Opens a popduck database with its functions loaded."""

from contextlib import suppress
from pathlib import Path

import duckdb

from popduck.database import udfs
from popduck.database.upgrading import upgrade
from popduck.errors import PopduckError, Problem
from popduck.inputs.shipped import PROJECT_DIR

INPUT_SCHEMA = "popduck_input"
"""The study as it was read."""

WORK_SCHEMA = "popduck_work"
"""The models between the inputs and `main`."""

Settings = dict[str, str | bool | int | float | list[str]]

SETTINGS: Settings = {
    "autoinstall_known_extensions": False,
    "storage_compatibility_version": "v1.0.0",
}
"""As in profiles.yml: no downloads, and files that DuckDB 1.x clients can read."""


def connect(path: str | Path | None = None, read_only: bool = True) -> duckdb.DuckDBPyConnection:
    """A DuckDB connection to a built database, or to an empty one in memory, with the UDFs registered.

    Each call opens the file as it is now, even if a connection to an earlier build is still open.
    """
    connection = duckdb.connect(config=SETTINGS)
    if path is not None:
        attach(connection, Path(path), "popduck", read_only)
        connection.execute("use popduck")
    udfs.register(connection)
    if path is not None:
        with suppress(duckdb.CatalogException):  # a database that popduck did not build
            upgrade(connection, read_only)
            for script in sorted(PROJECT_DIR.glob("sql/session/*.sql")):
                connection.execute(script.read_text("utf-8"))
    return connection


def attach(connection: duckdb.DuckDBPyConnection, path: Path, name: str, read_only: bool = True) -> None:
    """Attach an existing database file as `name`."""
    if path.is_dir():
        cause = "is a folder. Give the .duckdb file that `popduck build` wrote, which is usually inside it."
        raise PopduckError(Problem(str(path), "", cause))
    if not path.is_file():
        raise PopduckError(Problem(str(path), "", "no such database. Make one with `popduck build`."))
    mode = ", read_only" if read_only else ""
    try:
        connection.execute(f"attach {literal(str(path.resolve()))} as {identifier(name)} (type duckdb{mode})")
    except duckdb.Error as error:
        raise PopduckError(Problem(str(path), "", f"cannot be opened: {error}")) from None


def literal(text: str) -> str:
    """`text` as a SQL string, for the statements that take no parameters."""
    return "'" + text.replace("'", "''") + "'"


def identifier(*names: str) -> str:
    """A quoted, dotted SQL name."""
    return ".".join('"' + name.replace('"', '""') + '"' for name in names)
