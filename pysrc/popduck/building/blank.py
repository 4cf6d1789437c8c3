"""A database with all of popduck's views and tables, and no study in it.

A build that starts from one has only to fill the tables that its study uses.
"""

import shutil
from pathlib import Path

import duckdb

from popduck.building import cache
from popduck.building.session import BUILT, Session
from popduck.database.connection import literal

_SUFFIX = ".blank"
_SEED = "main.indicator_catalogue"


def open_copy(code: str, session: Session) -> bool:
    """Open a blank database as the session's file. Returns whether the cache had one for this code."""
    try:
        shutil.copyfile(cache.file(code, _SUFFIX), session.file)
        session.open()
        session.connection.execute(f"from {BUILT}.{_SEED}").fetchall()
    except (OSError, RuntimeError, duckdb.Error):
        session.discard()
        return False
    return True


def keep(code: str, session: Session) -> None:
    """Store a blank copy of a database in which every model was built."""

    def write(file: Path) -> None:
        connection = session.connection.execute(f"attach {literal(str(file))} as blank")
        try:
            connection.execute(f"copy from database {BUILT} to blank (schema)")
            connection.execute(f"insert into blank.{_SEED} from {BUILT}.{_SEED}")
            connection.execute("checkpoint blank")
        finally:
            connection.execute("detach blank")

    cache.keep(code, _SUFFIX, write)
