"""A database with all of popduck's views and tables, and no study in it.

A build that starts from one has only to fill the tables that its study uses.
"""

import shutil
from pathlib import Path

import duckdb

from popduck.building import cache
from popduck.database.connection import SETTINGS, attach, literal
from popduck.errors import PopduckError

_SUFFIX = ".blank"
_SEED = "main.indicator_catalogue"


def copy(code: str, database: Path) -> bool:
    """Make `database` a blank one. Returns whether the cache had one for this code."""
    try:
        shutil.copyfile(cache.file(code, _SUFFIX), database)
        with duckdb.connect(config=SETTINGS) as connection:
            attach(connection, database, "blank")
            connection.execute(f"from blank.{_SEED}").fetchall()
    except (OSError, RuntimeError, duckdb.Error, PopduckError):
        database.unlink(missing_ok=True)
        return False
    return True


def keep(code: str, built: Path) -> None:
    """Store a blank copy of a database in which every model was built."""

    def write(file: Path) -> None:
        with duckdb.connect(config=SETTINGS) as connection:
            attach(connection, built, "built")
            connection.execute(f"attach {literal(str(file))} as blank")
            connection.execute("copy from database built to blank (schema)")
            connection.execute(f"insert into blank.{_SEED} from built.{_SEED}")

    cache.keep(code, _SUFFIX, write)
