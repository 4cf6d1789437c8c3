"""What every connection to a popduck database needs: its settings, schemas and quoting."""

import os
from pathlib import Path

import duckdb

from popduck.errors import Fault, PopduckError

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


_LIMIT = "POPDUCK_MEMORY_LIMIT"


def spilling(memory: str, folder: str) -> Settings:
    """Settings that let DuckDB use `memory`, or the user's own limit, and spill the rest to `folder`."""
    return {"memory_limit": os.environ.get(_LIMIT, memory), "temp_directory": folder}


def configure(connection: duckdb.DuckDBPyConnection, settings: Settings) -> None:
    """Apply `settings` to the connection's whole instance. Refuses a memory limit that DuckDB cannot read."""
    try:
        for name, value in settings.items():
            connection.execute(f"set global {name} = {literal(str(value))}")
    except duckdb.ParserException:
        cause = f"{settings['memory_limit']!r} is not an amount of memory, such as 8GB."
        raise PopduckError(Fault(_LIMIT, "", cause)) from None


def attach(connection: duckdb.DuckDBPyConnection, path: Path, name: str, read_only: bool = True) -> None:
    """Attach an existing database file as `name`."""
    if path.is_dir():
        cause = "is a folder. Give the .duckdb file that `popduck build` wrote, which is usually inside it."
        raise PopduckError(Fault(str(path), "", cause))
    if not path.is_file():
        raise PopduckError(Fault(str(path), "", "no such database. Make one with `popduck build`."))
    mode = ", read_only" if read_only else ""
    try:
        connection.execute(f"attach {literal(str(path.resolve()))} as {identifier(name)} (type duckdb{mode})")
    except duckdb.Error as error:
        raise PopduckError(Fault(str(path), "", f"cannot be opened: {error}")) from None


def literal(text: str) -> str:
    """`text` as a SQL string, for the statements that take no parameters."""
    return str(duckdb.ConstantExpression(text))


def identifier(*names: str) -> str:
    """A quoted, dotted SQL name."""
    return ".".join('"' + name.replace('"', '""') + '"' for name in names)
