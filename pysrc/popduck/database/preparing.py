"""A study set against its data: whether it can be built, and the tables that say how."""

from pathlib import Path

import polars as pl

from popduck.database.settings import study_tables
from popduck.errors import refuse
from popduck.inputs import checks
from popduck.inputs.loading import load_inputs
from popduck.study import load_study


def prepare(location: str | Path) -> dict[str, pl.DataFrame]:
    """Read and check a study, and return the tables that the dbt project starts from."""
    study = load_study(location)
    inputs = load_inputs(study)
    refuse(checks.problems(study, inputs))
    return study_tables(study, inputs)
