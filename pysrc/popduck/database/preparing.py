"""Reads and checks a study, and writes it to the schema that the staging models read."""

from dataclasses import replace
from pathlib import Path

import duckdb
import polars as pl

from popduck.database import stored_study
from popduck.database.connection import identifier
from popduck.database.network import Network
from popduck.database.network.checks import rehearse
from popduck.database.settings import settings_tables
from popduck.errors import refuse
from popduck.inputs import checks, editions
from popduck.inputs.bundle import Inputs
from popduck.inputs.checks import keys
from popduck.inputs.inserted import with_inserted_scenarios
from popduck.inputs.loading import load_inputs
from popduck.inputs.plans import with_planned_scenarios
from popduck.inputs.sources import Given
from popduck.study import Study, load_study


def read_study(location: str | Path | Study, given: Given | None = None) -> tuple[Study, Inputs]:
    """A study with its data. Raises PopduckError with every problem found."""
    study = location if isinstance(location, Study) else load_study(location)
    refuse(keys.problems(study))
    return study, replace(load_inputs(study, given), editions=editions.read(study))


def checked_tables(study: Study, inputs: Inputs) -> dict[str, pl.DataFrame]:
    """The tables that the dbt project starts from. Raises PopduckError with every problem found."""
    study = with_planned_scenarios(with_inserted_scenarios(study, inputs), inputs)
    refuse(checks.problems(study, inputs))
    if study.stable_populations is not None:
        rehearse(Network(study.stable_populations, str(study.path)), inputs.tables)
    return study_tables(study, inputs)


def study_tables(study: Study, inputs: Inputs) -> dict[str, pl.DataFrame]:
    """Every table of the source `popduck_input`, by name, with nothing checked."""
    return stored_study.as_tables(study, inputs) | settings_tables(study, inputs)


def all_notes(tables: dict[str, pl.DataFrame]) -> pl.DataFrame:
    """What was assumed or looks suspicious, in the data and in the settings."""
    return pl.concat([tables["notes"], tables["ignored_keys"]])


def store(connection: duckdb.DuckDBPyConnection, schema: str, tables: dict[str, pl.DataFrame]) -> None:
    """Replace these tables in `schema`."""
    connection.execute(f"create schema if not exists {identifier(schema)}")
    for name, table in tables.items():
        connection.register("incoming", table.to_arrow(compat_level=pl.CompatLevel.newest()))
        connection.execute(f"create or replace table {identifier(schema, name)} as from incoming")
        connection.unregister("incoming")
