"""How wide each projection's ranges are, from the errors that its method made in its own history."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import polars as pl

from popduck.database.accuracy.evidence import Past
from popduck.database.accuracy.plans import tested_method
from popduck.database.connection import literal
from popduck.database.events import progress
from popduck.demography.ages import BROAD_AGES
from popduck.demography.arrays import Floats
from popduck.demography.smallarea import past_errors
from popduck.demography.smallarea.intervals import TOTAL

_SCHEMA: dict[str, Any] = {
    "projection": pl.String,
    "territory_id": pl.String,
    "year": pl.Int32,
    "age_group": pl.String,
    "age_from": pl.Int32,
    "age_to": pl.Int32,
    "width_80": pl.Float64,
    "width_95": pl.Float64,
    "is_conditional": pl.Boolean,
    "is_beyond_history": pl.Boolean,
    "errors_of": pl.String,
}


def widths(
    pasts: Iterable[Past], aggregates: pl.DataFrame, plans: pl.DataFrame, figures: Any
) -> pl.DataFrame:
    """Half-widths in the logarithm of one more than the count. `figures` is `projected_figures`."""
    parts = [pl.DataFrame(schema=_SCHEMA)]
    for past in pasts:
        parts += _rows(
            past, aggregates.filter(projection=past.name), plans.filter(projection=past.name), figures
        )
    return pl.concat(parts)


def _rows(past: Past, aggregates: pl.DataFrame, plans: pl.DataFrame, figures: Any) -> Iterator[pl.DataFrame]:
    progress(f"{past.name}: ranges from past errors")
    name, method = tested_method(past.spec, plans)
    # The control of a partial area does not fix the sum of its territories.
    is_controlled = bool(past.spec.control and past.cells.whole_areas(aggregates).all())
    errors = past_errors(past.sample(), method, is_controlled)
    if not errors.spreads:
        return
    history, counts = past.totals(), _counts(past, figures)
    territory, lead = (axis.ravel() for axis in np.indices(counts[TOTAL].shape))
    keys = pl.DataFrame(
        {"territory_id": past.cells.members["territory_id"].gather(territory), "lead": lead + 1}
    )
    for group, tested in errors.tested.items():
        if not np.isnan(counts[group]).any():
            first, last = BROAD_AGES.get(group, (0, None))
            found = errors.widths(history, group, counts[group], counts[TOTAL])
            yield keys.select(
                projection=pl.lit(past.name),
                territory_id="territory_id",
                year=(pl.col("lead") + past.spec.base_year).cast(pl.Int32),
                age_group=pl.lit(group),
                age_from=pl.lit(first, pl.Int32),
                age_to=pl.lit(last, pl.Int32),
                width_80=found[..., 0].ravel(),
                width_95=found[..., 1].ravel(),
                is_conditional=errors.controlled,
                is_beyond_history=pl.col("lead") > tested,
                errors_of=pl.lit(name),
            )


def _counts(past: Past, figures: Any) -> dict[str, Floats]:
    """[territory, future year] by age group, in one scenario, whose widths serve for all."""
    spec = past.spec
    scenario = "medium" if "medium" in spec.scenarios else spec.scenarios[0]
    wanted = f"series = {literal(past.name)} and scenario = {literal(scenario)} and year > {spec.base_year}"
    found = figures.filter(wanted).select(
        f"territory_id, year, population as {TOTAL}, {', '.join(BROAD_AGES)}"
    )
    rows = past.cells.own(found.pl())
    return {
        name: np.maximum(rows[name].to_numpy(), 0).reshape(len(past.cells), -1)
        for name in (TOTAL, *BROAD_AGES)
    }
