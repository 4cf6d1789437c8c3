"""How wide each projection's ranges are, from the errors that its method made in its own history."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import polars as pl

from popduck.database.accuracy.evidence import Past
from popduck.database.accuracy.plans import stored_choice
from popduck.database.connection import literal
from popduck.database.events import progress
from popduck.database.tables import Tables
from popduck.demography.arrays import Floats
from popduck.demography.smallarea import METHODS, Method, past_errors
from popduck.demography.smallarea.auto import combine
from popduck.demography.smallarea.intervals import AGE_GROUPS, TOTAL
from popduck.demography.smallarea.simple import damped_share

_SCHEMA: dict[str, Any] = {
    "projection": pl.String,
    "territory_id": pl.String,
    "year": pl.Int32,
    "age_group": pl.String,
    "width_80": pl.Float64,
    "width_95": pl.Float64,
    "is_conditional": pl.Boolean,
    "is_beyond_history": pl.Boolean,
    "errors_of": pl.String,
}


def widths(tables: Tables, stocks: Any, figures: Any) -> pl.DataFrame:
    """Half-widths in the logarithm of one more than the count. `figures` is `projected_figures`."""
    parts = [part for past in Past.each(tables, stocks) for part in _rows(past, figures)]
    return pl.concat([pl.DataFrame(schema=_SCHEMA), *parts])


def _rows(past: Past, figures: Any) -> Iterator[pl.DataFrame]:
    progress(f"{past.name}: ranges from past errors")
    name, method = _tested_method(past)
    errors = past_errors(past.sample(), method, _is_controlled(past))
    if not errors.spreads:
        return
    history, counts = past.totals(), _counts(past, figures)
    territory, lead = (axis.ravel() for axis in np.indices(counts[TOTAL].shape))
    keys = pl.DataFrame(
        {"territory_id": past.cells.members["territory_id"].gather(territory), "lead": lead + 1}
    )
    for group, tested in errors.tested.items():
        if not np.isnan(counts[group]).any():
            found = errors.widths(history, group, counts[group], counts[TOTAL])
            yield keys.select(
                projection=pl.lit(past.name),
                territory_id="territory_id",
                year=(pl.col("lead") + past.spec.base_year).cast(pl.Int32),
                age_group=pl.lit(group),
                width_80=found[..., 0].ravel(),
                width_95=found[..., 1].ravel(),
                is_conditional=errors.controlled,
                is_beyond_history=pl.col("lead") > tested,
                errors_of=pl.lit(name),
            )


def _tested_method(past: Past) -> tuple[str, Method]:
    """The projection's method, or the nearest that is quick enough to run from every origin."""
    spec = past.spec
    if spec.method == "auto":
        return "auto", partial(combine, choice=stored_choice(past.tables["plans"]))
    if spec.method == "shares" and spec.share_trend == "ratio":
        return "undamped_share", partial(damped_share, damping=1.0)
    name = {"components": "damped_share", "shares": "constant_share"}.get(spec.method, spec.method)
    return name, METHODS[name]


def _is_controlled(past: Past) -> bool:
    """Whether the control fixes the sum of the territories. That of a partial area does not."""
    whole = pl.concat([past.tables["aggregates"]["ancestor_id"], past.cells.members["territory_id"]])
    return bool(past.spec.control) and past.cells.area_ids.is_in(whole.implode()).all()


def _counts(past: Past, figures: Any) -> dict[str, Floats]:
    """[territory, future year] by age group, in one scenario, whose widths serve for all."""
    spec = past.spec
    scenario = "medium" if "medium" in spec.scenarios else spec.scenarios[0]
    groups = (
        f"{'population' if last is None else f'under_{last + 1}'} - under_{first} as {name}"
        for name, (first, last) in AGE_GROUPS.items()
    )
    wanted = f"series = {literal(past.name)} and scenario = {literal(scenario)} and year > {spec.base_year}"
    found = figures.filter(wanted).select(f"territory_id, year, population as {TOTAL}, {', '.join(groups)}")
    rows = past.cells.own(found.pl())
    return {
        name: np.maximum(rows[name].to_numpy(), 0).reshape(len(past.cells), -1)
        for name in (TOTAL, *AGE_GROUPS)
    }
