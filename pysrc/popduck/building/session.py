"""A DuckDB instance that popduck and dbt share, with the file that is being built attached to it."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from uuid import uuid4

import duckdb
import polars as pl

from popduck.building.clients import logs_of
from popduck.database import assumptions
from popduck.database.connection import INPUT_SCHEMA, SETTINGS, Settings, configure, literal, spilling
from popduck.database.preparing import store

BUILT = "popduck"
"""The name under which the file is attached, as in the target `command` of profiles.yml."""


@dataclass(frozen=True)
class Session:
    """`address` is the name by which another connection in this process reaches the same instance."""

    connection: duckdb.DuckDBPyConnection
    address: str
    file: Path

    def open(self) -> None:
        """Attach the file, which may be new. A build that fails is thrown away, so it needs no log."""
        path = literal(str(self.file))
        self.connection.execute(f"attach {path} as {BUILT} (type duckdb, recovery_mode no_wal_writes)")

    def store(self, tables: dict[str, pl.DataFrame]) -> None:
        """Write these input tables where the staging models read them, in place of any that are there."""
        with self.connection.cursor() as cursor:
            store(cursor.execute(f"use {BUILT}"), INPUT_SCHEMA, tables)
            assumptions.create(cursor)

    def save(self) -> None:
        """Write to the file all that has been done."""
        self.connection.execute(f"checkpoint {BUILT}")

    def close(self) -> None:
        """Let go of the file. What was not saved is lost."""
        self.connection.execute(f"detach database if exists {BUILT}")

    def discard(self) -> None:
        """Close the file and remove it, so that another can take its place."""
        self.close()
        for path in (self.file, *logs_of(self.file)):
            path.unlink(missing_ok=True)


def memory_for(tables: dict[str, pl.DataFrame]) -> str:
    """A memory limit to suit the size of the inputs. With none, DuckDB would keep all that it writes."""
    rows = sum(table.height for table in tables.values())
    return f"{max(1200, rows // 2500)}MB"


def writing(file: Path, memory: str) -> Settings:
    """DuckDB's settings for writing a build, which spills to a folder beside `file`."""
    return SETTINGS | spilling(memory, f"{file}.tmp")


@contextmanager
def session(file: Path, memory: str) -> Iterator[Session]:
    """Start a session for building `file`. The caller attaches it with `open`, once it is in place."""
    address = f":memory:{uuid4().hex}"
    settings = writing(file, memory) | {
        "checkpoint_on_detach": "disabled",
        "checkpoint_threshold": "1TB",  # only `save` writes, since a checkpoint holds up every model
        # These ways of compressing numbers and text would save a tenth of the file, but slow its writing.
        "disabled_compression_methods": "alp,alprd,fsst",
    }
    # The settings are not passed to `connect`. dbt could then join the instance only by passing the same
    # ones, and DuckDB ignores `disabled_compression_methods` when it is given in that way.
    with duckdb.connect(address) as connection:
        configure(connection, settings)
        opened = Session(connection, address, file)
        try:
            yield opened
        finally:
            with suppress(duckdb.Error):  # the error that stopped the build says more
                opened.close()
