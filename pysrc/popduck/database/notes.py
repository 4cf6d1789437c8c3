"""Puts what the models and the builders found into words, as rows for `data_quality`."""

import json
from collections.abc import Iterable

import polars as pl

from popduck.database.frames import stored
from popduck.database.lists import matrix
from popduck.engine.builders import MORTALITY
from popduck.engine.builders.declaration import PastRates
from popduck.inputs.readers.findings import as_rows
from popduck.words.notes import note


def worded(models: Iterable[pl.DataFrame]) -> pl.DataFrame:
    """A note for each row, from its `wording` and `figures`."""
    rows = (row for model in models for row in model.iter_rows(named=True))
    return as_rows(note(row["wording"], **row, **json.loads(row["figures"] or "{}")) for row in rows)


def builder_notes(projections: pl.DataFrame, schedules: pl.DataFrame) -> pl.DataFrame:
    """A note for each remark that a builder makes on the death rates in `usable_schedules`."""
    notes = []
    for name, spec in stored(projections):
        if remark := MORTALITY[spec.mortality].remark:
            own = schedules.filter(projection=name).sort("year")
            for (source, sex), rows in own.group_by("territory_id", "sex"):
                rates = matrix(rows["rates"])
                if figures := remark(PastRates(rows["year"].to_numpy() * 1.0, rates, rates[-1:], sex), spec):
                    notes.append(note(figures["wording"], projection=name, territory_id=source, **figures))
    return as_rows(notes)
