"""Builds only some models, in a file that is not published."""

from collections.abc import Callable, Sequence
from pathlib import Path

import polars as pl

from popduck.building import blank, cache
from popduck.building.dbt_internals import Due
from popduck.building.running import run_dbt
from popduck.building.session import memory_for, session


def build_only(
    models: Sequence[str], tables: dict[str, pl.DataFrame], database: Path, show: Callable[[str], None]
) -> None:
    """Make these models and those that they read, without their tests, in a new `database`."""
    code = cache.code_hash()
    with session(database, memory_for(tables)) as opened:
        due = Due(changed=tables) if blank.start(code, opened) else None
        opened.store(tables)
        run_dbt(opened, code, show, due, only=models)
        opened.save()
