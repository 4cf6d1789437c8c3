"""The first half of a build: reads the study, and stores it in the nearest thing to the wanted database."""

from collections.abc import Sequence
from pathlib import Path

import polars as pl

from popduck.building import cache, fingerprints, reuse
from popduck.building.plan import Plan
from popduck.building.session import BUILT, Session, session
from popduck.building.unused import unused_models
from popduck.database.connection import INPUT_SCHEMA, identifier
from popduck.database.preparing import prepare, store
from popduck.database.trajectories.size import refuse_if_too_large

_MARKED = ("projections", "hypotheses", "study")
"""The inputs that say what this build keeps, or that no fingerprint covers wholly."""


def store_study(study: str | Path, database: Path, earlier: Sequence[Path], scheduler: str | None) -> Plan:
    """Make `database` from the first of the `earlier` builds that serves, with the inputs that it lacks."""
    tables, code = prepare(study), cache.code_hash()
    refuse_if_too_large(tables, database.parents[1])
    prints, unused, memory = fingerprints.of_inputs(tables, code), unused_models(tables), _memory(tables)
    with session(database, memory) as opened:
        start = reuse.start(opened, earlier, prints)
        tables |= fingerprints.kept(tables, start.same if start else ())
        tables["projections"] = tables["projections"].with_columns(scheduler=pl.lit(scheduler, pl.String))
        if start is None:
            opened.open()
        else:
            _empty(opened, unused)
            tables = {name: table for name, table in tables.items() if name in (*start.changed, *_MARKED)}
        store_inputs(opened, tables)
        opened.save()
    return Plan(code, prints, start, unused, memory)


def store_inputs(opened: Session, tables: dict[str, pl.DataFrame]) -> None:
    """Replace these tables of dbt's source."""
    with opened.connection.cursor() as cursor:
        store(cursor.execute(f"use {BUILT}"), INPUT_SCHEMA, tables)


def _memory(tables: dict[str, pl.DataFrame]) -> str:
    """DuckDB would keep all that it writes in memory. Past this limit it lets go of it, or works on disk."""
    rows = sum(table.height for table in tables.values())
    return f"{max(1200, rows // 2500)}MB"


def _empty(opened: Session, models: list[str]) -> None:
    """Remove what an earlier build left in the tables of these models."""
    filled = f"""
        select database_name, schema_name, table_name from duckdb_tables()
        where schema_name != '{INPUT_SCHEMA}' and table_name in ? and estimated_size > 0
    """
    for table in opened.connection.execute(filled, [models]).fetchall():
        opened.connection.execute(f"truncate {identifier(*table)}")
