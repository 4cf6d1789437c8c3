"""Checks a study without building it, and so without waiting for dbt to be imported."""

from pathlib import Path

import polars as pl

from popduck.database.preparing import all_notes, prepare
from popduck.database.trajectories.size import refuse_if_too_large
from popduck.study.loading import study_file


def check(study: str | Path) -> pl.DataFrame:
    """Validate a study and its data. Returns what was assumed or looks suspicious, or raises PopduckError."""
    tables = prepare(study)
    refuse_if_too_large(tables, study_file(study).parent)
    return all_notes(tables)
