"""Brings the database in a workspace up to date with a study, with as little work as will do."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import duckdb
import polars as pl

from popduck.building import blank, cache, catalogue, fingerprints, manifest, reuse
from popduck.building.running import run_dbt
from popduck.building.unused import unused_models
from popduck.building.workspace import Workspace
from popduck.database.connection import SETTINGS, attach, identifier


def fill(
    workspace: Workspace,
    tables: dict[str, pl.DataFrame],
    show: Callable[[str], None],
    memory: str,
    *,
    full: bool,
    scheduler: str | None,
) -> None:
    """Leave the finished build of these input tables in `workspace.database`. It empties `tables`."""
    database, code = workspace.database, cache.code_hash()
    wanted = fingerprints.of_inputs(tables, code)
    start = reuse.start(workspace, wanted, full)
    tables |= fingerprints.kept(tables, start.same if start else ())
    tables["projections"] = tables["projections"].with_columns(scheduler=pl.lit(scheduler, pl.String))
    if start is None:
        run_dbt(database, tables, show, (), memory)
        blank.keep(code, database)
    else:
        unused = unused_models(tables)
        _empty(database, unused)
        for name in tables.keys() - {*start.changed, "projections", "hypotheses", "study"}:
            del tables[name]
        # `study` is always made, since dbt stores the macros only after it has run a model.
        due = partial(manifest.mark_due, changed=start.changed, lost=start.lost | {"study"}, unused=unused)
        run_dbt(database, tables, show, manifest.DUE, memory, due)
    show("Saving")
    with duckdb.connect(config=SETTINGS) as connection:
        attach(connection, database, "new", read_only=False)
        fingerprints.store(connection, "new", wanted | fingerprints.of_results(connection, "new"))
        catalogue.record(connection, "new")


def _empty(database: Path, models: list[str]) -> None:
    """Remove what an earlier build left in the tables of these models."""
    filled = """
        select schema_name, table_name from duckdb_tables()
        where schema_name != 'popduck_input' and table_name in ? and estimated_size > 0
    """
    with duckdb.connect(config=SETTINGS) as connection:
        attach(connection, database, "new", read_only=False)
        for table in connection.execute(filled, [models]).fetchall():
            connection.execute(f"truncate {identifier('new', *table)}")
