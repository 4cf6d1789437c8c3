"""A whole study as tables, and back: the study file as it was written, and the data as they were read."""

import json
from pathlib import Path

import duckdb
import polars as pl

from popduck.database.connection import INPUT_SCHEMA, identifier
from popduck.inputs import editions
from popduck.inputs.bundle import Inputs
from popduck.inputs.lifespans import with_completeness
from popduck.inputs.tables import TABLES
from popduck.study import Study
from popduck.study.loading import parse_study

STUDY_FILE = "study_file"
"""The table with every section of the study file, as JSON. No model reads it: they read the settings."""


def as_tables(study: Study, inputs: Inputs) -> dict[str, pl.DataFrame]:
    """The tables from which `read` gives the study back."""
    contents = json.dumps(study.written, ensure_ascii=False, default=lambda day: f"{day:%Y-%m-%d}")
    return {
        **inputs.tables,
        **inputs.editions,
        "population": with_completeness(inputs.tables["population"]),
        "notes": inputs.notes,
        "files": inputs.files,
        STUDY_FILE: pl.DataFrame([{"file": study.path.name, "contents": contents, "day": list(inputs.day)}]),
    }


def read(connection: duckdb.DuckDBPyConnection) -> tuple[Study, Inputs]:
    """The study that a database was built from. Raises CatalogException if it does not hold one."""

    def table(name: str) -> pl.DataFrame:
        rows: pl.DataFrame = connection.sql(f"from {identifier(INPUT_SCHEMA, name)}").pl()
        return rows

    file, contents, (month, day) = table(STUDY_FILE).row(0)
    stored = {name for (name,) in connection.sql(f"show tables from {INPUT_SCHEMA}").fetchall()}
    # An earlier release may have had fewer input tables, or fewer columns.
    tables = {
        name: pl.concat([pl.DataFrame(schema=own.schema), *map(table, {name} & stored)], how="diagonal")
        for name, own in TABLES.items()
    }
    frozen = {name: table(name) for name in editions.NONE}
    study = parse_study(json.loads(contents), Path(file))
    return study, Inputs(tables, table("notes"), table("files"), (month, day), frozen)
