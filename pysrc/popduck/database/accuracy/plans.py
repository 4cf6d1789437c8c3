"""What `auto` chooses for each projection, as rows."""

import json
from collections.abc import Iterable
from functools import partial
from typing import Any

import polars as pl

from popduck.database.accuracy.evidence import Past
from popduck.database.events import progress
from popduck.demography.smallarea import Method
from popduck.demography.smallarea.auto import CANDIDATES, Choice, choose, combine
from popduck.engine.methods import stand_in
from popduck.study.projections import Projection

TOTALS, AGES = "totals", "sex and age"
_SCHEMA: dict[str, Any] = {
    **dict.fromkeys(("projection", "decides", "method", "settings"), pl.String),
    "candidate": pl.Int32,
    "weight": pl.Float64,
    "relative_error": pl.Float64,
    "origins": pl.List(pl.Int32),
}


def plans(pasts: Iterable[Past]) -> pl.DataFrame:
    """A row for each of `CANDIDATES`, and one for sex and age where the base has them."""
    rows = []
    for past in pasts:
        progress(f"{past.name}: trying the methods from earlier years")
        history = past.sample()
        choice = choose(history)
        for at, each in enumerate(CANDIDATES):
            figures = choice.weights[at], choice.errors[at], choice.origins
            rows.append((past.name, TOTALS, each.method, json.dumps(each.settings), at, *figures))
        if history.has_ages:
            rows.append((past.name, AGES, "components", "{}", len(CANDIDATES), 1.0, None, []))
    return pl.DataFrame(rows, _SCHEMA, orient="row").fill_nan(None)


def tested_method(spec: Projection, rows: pl.DataFrame) -> tuple[str, Method]:
    """As `stand_in`, but for `auto` the choice that the projection's rows of `small_area_plans` record."""
    if rows.is_empty():
        return stand_in(spec)
    totals = rows.filter(decides=TOTALS).sort("candidate")
    weights, errors = (totals[name].to_numpy() for name in ("weight", "relative_error"))
    return spec.method, partial(combine, choice=Choice(totals["origins"][0].to_list(), weights, errors))
