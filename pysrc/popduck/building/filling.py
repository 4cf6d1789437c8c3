"""Brings the database in a workspace up to date with a study, with as little work as will do."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import polars as pl

from popduck.building import blank, cache, catalogue, fingerprints, manifest, reuse
from popduck.building.running import run_dbt
from popduck.building.session import BUILT, Session
from popduck.building.unused import unused_models
from popduck.building.workspace import Workspace
from popduck.database.connection import INPUT_SCHEMA, identifier
from popduck.database.preparing import store

_MARKED = ("projections", "hypotheses", "study")
"""The inputs that say what this build keeps, or that no fingerprint covers wholly."""


@dataclass(frozen=True)
class Plan:
    """What is left to do once a study is stored. With no `start`, every model is to be made."""

    prints: fingerprints.Prints
    start: reuse.Start | None
    unused: list[str]


def store_study(
    session: Session, workspace: Workspace, tables: dict[str, pl.DataFrame], full: bool, scheduler: str | None
) -> Plan:
    """Open the nearest thing to the wanted build, and put in it the input tables that it lacks."""
    prints, unused = fingerprints.of_inputs(tables, cache.code_hash()), unused_models(tables)
    start = reuse.start(session, workspace, prints, full)
    tables = tables | fingerprints.kept(tables, start.same if start else ())
    tables["projections"] = tables["projections"].with_columns(scheduler=pl.lit(scheduler, pl.String))
    if start is None:
        session.open()
    else:
        _empty(session, unused)
        tables = {name: table for name, table in tables.items() if name in (*start.changed, *_MARKED)}
    store_inputs(session, tables)
    return Plan(prints, start, unused)


def store_inputs(session: Session, tables: dict[str, pl.DataFrame]) -> None:
    """Replace these tables of dbt's source."""
    with session.connection.cursor() as cursor:
        store(cursor.execute(f"use {BUILT}"), INPUT_SCHEMA, tables)


def fill(session: Session, plan: Plan, show: Callable[[str], None]) -> None:
    """Run the models that are due, and leave the finished build in the session's file."""
    code, start, connection = plan.prints[fingerprints.CODE], plan.start, session.connection
    if start is None:
        run_dbt(session, code, show)
    else:
        # `study` is always made, since dbt stores the macros only after it has run a model.
        lost = start.lost | {"study"}
        due = partial(manifest.mark_due, changed=start.changed, lost=lost, unused=plan.unused)
        run_dbt(session, code, show, manifest.DUE, due)
    show("Saving")
    if start is None:
        blank.keep(code, session)
    fingerprints.store(connection, BUILT, plan.prints | fingerprints.of_results(connection, BUILT))
    session.save()
    session.close()
    session.open()  # DuckDB words a definition that it has read back differently from the one it was given
    catalogue.record(connection, BUILT)
    session.save()


def _empty(session: Session, models: list[str]) -> None:
    """Remove what an earlier build left in the tables of these models."""
    filled = f"""
        select database_name, schema_name, table_name from duckdb_tables()
        where schema_name != '{INPUT_SCHEMA}' and table_name in ? and estimated_size > 0
    """
    for table in session.connection.execute(filled, [models]).fetchall():
        session.connection.execute(f"truncate {identifier(*table)}")
