"""The body of the model `loaded_inputs`, which loads the study when dbt runs without the popduck command."""

from dataclasses import replace
from pathlib import Path

import duckdb
import polars as pl

from popduck.database.preparing import all_notes, prepare, store
from popduck.errors import refuse
from popduck.inputs.queries import result_of
from popduck.inputs.readers.findings import Findings
from popduck.inputs.shipped import DEMO_STUDY


def load(connection: duckdb.DuckDBPyConnection, request: pl.DataFrame) -> pl.DataFrame:
    """Check and store the study and relations named by the row of `input_relations`. Returns the notes."""
    folder, study, schema, relations = request.select("folder", "study", "input_schema", "relations").row(0)
    findings, given = Findings(), {}
    for table, relation in (each.values() for each in relations):
        label = relation.replace('"', "")
        with replace(findings, file=label).catching():
            given[table] = label, result_of(connection, f"from {relation}")
    refuse(findings.problems)
    tables = prepare(Path(folder) / study if study else DEMO_STUDY, given)
    with connection.cursor() as cursor:  # in a transaction of its own, so that all is stored or nothing
        store(cursor.begin(), schema, tables)
        cursor.commit()
    return all_notes(tables)
