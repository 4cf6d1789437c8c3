"""The body of the model `loaded_inputs`, which loads the study when dbt runs without the popduck command."""

from dataclasses import replace
from pathlib import Path

import duckdb
import polars as pl

from popduck.database import assumptions
from popduck.database.connection import INPUT_SCHEMA
from popduck.database.preparing import all_notes, checked_tables, read_study, store
from popduck.errors import Fault, PopduckError, refuse
from popduck.inputs import inserted
from popduck.inputs.queries import result_of
from popduck.inputs.readers.findings import Findings
from popduck.inputs.shipped import DEMO_STUDY
from popduck.study import Study
from popduck.study.loading import study_in


def load(connection: duckdb.DuckDBPyConnection, request: pl.DataFrame) -> pl.DataFrame:
    """Check and store the study and relations named by the row of `input_relations`. Returns the notes."""
    folder, file, schema, listed = request.select("folder", "study", "input_schema", "relations").row(0)
    relations = dict(each.values() for each in listed)
    study: Study | Path = Path(folder) / file if file else DEMO_STUDY
    if "study" in relations:
        if file:
            raise PopduckError(Fault(file, "", "`popduck_inputs` has a study too. Give only one of the two."))
        study = _study_of(connection, relations.pop("study"), Path(folder))
    findings, given = Findings(), {}
    for table, relation in relations.items():
        label = relation.replace('"', "")
        with replace(findings, file=label).catching():
            given[table] = label, result_of(connection, f"from {relation}")
    refuse(findings.problems)
    study, inputs = read_study(study, given)
    analysts = schema.removesuffix(INPUT_SCHEMA) + inserted.SCHEMA
    inputs = inserted.with_inserted(study, inputs, assumptions.read(connection, analysts))
    tables = checked_tables(study, inputs)
    with connection.cursor() as cursor:  # in a transaction of its own, so that all is stored or nothing
        store(cursor.begin(), schema, tables)
        assumptions.create(cursor, analysts)
        cursor.commit()
    return all_notes(tables)


def _study_of(connection: duckdb.DuckDBPyConnection, relation: str, folder: Path) -> Study:
    """The study whose text is the one cell of a relation. Its files are in the dbt project's folder."""
    label = relation.replace('"', "")
    match connection.execute(f"from {relation} limit 2").fetchall():
        case [(str(text),)]:
            return study_in(text, folder / label)
    raise PopduckError(Fault(label, "", "must have one row and one column, with the text of a study file."))
