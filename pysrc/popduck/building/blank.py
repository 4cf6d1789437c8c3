"""A database with all of popduck's views and tables, and no study in it.

A build that starts from one need not make the views, which are most of the models.
"""

import shutil
from pathlib import Path

import duckdb

from popduck.building import cache
from popduck.building.session import BUILT, Session
from popduck.database.connection import literal

_SUFFIX = ".blank"
_SEED = "main.indicator_catalogue"


def start(code: str, session: Session) -> bool:
    """Open a blank database as the session's file. If none is cached, open an empty one and return False."""
    try:
        shutil.copyfile(cache.file(code, _SUFFIX), session.file)
        session.open()
        session.connection.execute(f"from {BUILT}.{_SEED}").fetchall()
    except (OSError, RuntimeError, duckdb.Error):
        session.discard()
        session.open()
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
