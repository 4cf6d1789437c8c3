"""Builds only some models, in a file that is not published."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

import polars as pl

from popduck.building import blank, cache, manifest
from popduck.building.running import run_dbt
from popduck.building.session import session
from popduck.building.storing import store_inputs
from popduck.building.unused import unused_models


def build_only(
    models: Sequence[str], tables: dict[str, pl.DataFrame], database: Path, show: Callable[[str], None]
) -> None:
    """Make these models and those that they read, without their tests, in a new `database`."""
    code = cache.code_hash()
    with session(database, "4GB") as opened:
        if not (is_blank := blank.open_copy(code, opened)):
            opened.open()
        store_inputs(opened, tables)
        # A blank database has the views already, so only the tables that are due need to be made.
        wanted = [f"tag:due,+{model}" if is_blank else f"+{model}" for model in models]
        due = partial(manifest.mark_due, changed=tables, lost=(), unused=unused_models(tables))
        run_dbt(opened, code, show, ["--select", *wanted, "--exclude-resource-type", "test"], due)
        opened.save()
