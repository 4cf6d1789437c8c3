"""Checks a study without building it, and so without waiting for dbt to be imported."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import polars as pl

from popduck.building import origin
from popduck.database.preparing import all_notes, checked_tables
from popduck.database.trajectories.size import refuse_if_too_large


def check(study: origin.Origin, *, tables: Mapping[str, Any] | None = None) -> pl.DataFrame:
    """Validate what `build` would read. Returns what was assumed or looks odd, or raises PopduckError."""
    target = origin.default_database(study)
    loaded = checked_tables(*origin.read(study, target, tables))
    refuse_if_too_large(loaded, target.parent if target else Path())
    return all_notes(loaded)
