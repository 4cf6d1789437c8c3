"""The first half of a build: reads the study, and stores its input tables in the new database."""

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

_ALWAYS_STORED = ("projections", "hypotheses", "study")
"""They have columns that no fingerprint covers: `is_kept`, `scheduler` and `is_demo`."""


def store_study(study: str | Path, database: Path, earlier: Sequence[Path], scheduler: str | None) -> Plan:
    """Read the study, create `database` with its input tables, and return what is left to do.

    `database` starts as a copy of one of the `earlier` builds where it can, and then only the input tables
    that have changed are stored.
    """
    tables, code = prepare(study), cache.code_hash()
    refuse_if_too_large(tables, database.parent)
    prints, unused, memory = fingerprints.of_inputs(tables, code), unused_models(tables), _memory(tables)
    with session(database, memory) as opened:
        start = reuse.start(opened, earlier, prints)
        tables |= fingerprints.kept(tables, start.same if start else ())
        tables["projections"] = tables["projections"].with_columns(scheduler=pl.lit(scheduler, pl.String))
        if start is None:
            opened.open()
        else:
            _empty(opened, unused)
            due = {*start.changed, *_ALWAYS_STORED}
            if start.is_blank:  # it has the empty tables already
                due = {name for name in due if tables[name].height}
            tables = {name: table for name, table in tables.items() if name in due}
        store_inputs(opened, tables)
        opened.save()
    return Plan(prints, start, unused, memory)


def store_inputs(opened: Session, tables: dict[str, pl.DataFrame]) -> None:
    """Write these input tables where the staging models read them, in place of any that are there."""
    with opened.connection.cursor() as cursor:
        store(cursor.execute(f"use {BUILT}"), INPUT_SCHEMA, tables)


def _memory(tables: dict[str, pl.DataFrame]) -> str:
    """A memory limit to suit the size of the inputs. With none, DuckDB would keep all that it writes."""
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
