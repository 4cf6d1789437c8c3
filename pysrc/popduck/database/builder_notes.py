"""What the builders of mortality say that they assumed, as rows for `data_quality`."""

import polars as pl

from popduck.database.frames import stored
from popduck.database.lists import matrix
from popduck.engine.builders import MORTALITY
from popduck.engine.builders.declaration import PastRates

_COLUMNS = dict.fromkeys(("severity", "kind", "projection", "territory_id", "message"), pl.String)


def builder_notes(projections: pl.DataFrame, schedules: pl.DataFrame) -> pl.DataFrame:
    """A note for each remark that a builder makes on the death rates in `usable_schedules`."""
    notes = []
    for name, spec in stored(projections):
        if remark := MORTALITY[spec.mortality].remark:
            own = schedules.filter(projection=name).sort("year")
            for (source, sex), rows in own.group_by("territory_id", "sex"):
                rates = matrix(rows["rates"])
                if message := remark(PastRates(rows["year"].to_numpy() * 1.0, rates, rates[-1:], sex), spec):
                    notes.append(("info", "default_assumption", name, source, message))
    return pl.DataFrame(notes, _COLUMNS, orient="row")
