"""The body of the model `revised_totals`: each edition beside today's projection, and why they differ."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import polars as pl
from scipy.sparse import csr_array, eye_array

from popduck.database.frames import Frames
from popduck.database.lists import sums_of
from popduck.database.revisions.outcomes import Outcome
from popduck.demography.revision import CAUSES, by_cause, of_totals
from popduck.engine.executors import on_threads

_KEYS = dict.fromkeys(("edition", "projection", "scenario", "territory_id"), pl.String()) | {
    "year": pl.Int32()
}
_SCHEMA = pl.Schema(_KEYS | dict.fromkeys(("before", "after", *CAUSES), pl.Float64()))
_AT_ONCE = 32
"""Territories whose arrays fit in the processor's cache."""


@dataclass(frozen=True)
class Geography(Frames):
    """Rows of `projection_territories`, `projection_aggregates`, `lineage` and `territory_transfers`."""

    members: pl.DataFrame
    aggregates: pl.DataFrame
    lineage: pl.DataFrame
    transfers: pl.DataFrame


def revisions(pairs: pl.DataFrame, editions: Any, runs: Any, **places: Any) -> pl.DataFrame:
    """`pairs` is the model `edition_pairs`. `editions` and `runs` are read a scenario at a time."""
    found = [pl.DataFrame(schema=_SCHEMA)]
    if pairs.is_empty():
        return found[0]
    tables = Geography.fetch(**places)
    for pair in pairs.iter_rows(named=True):
        years = range(pair["first_year"], pair["last_year"] + 1)
        old = Outcome(editions, years, "thousandths", edition=pair["edition"], scenario=pair["own_scenario"])
        new = Outcome(runs, years, "ages", projection=pair["projection"], scenario=pair["scenario"])
        if pair["has_outside_control"] and old.has_corrections:
            old.leave_out_control()
            new.leave_out_control()
        rows = _compared(old, new, pair, tables.where(projection=pair["projection"]))
        found.append(rows.with_columns(pl.lit(pair[key]).alias(key) for key in [*_KEYS][:3]))
    return pl.concat(found, how="diagonal_relaxed").cast(_SCHEMA)


def _compared(old: Outcome, new: Outcome, pair: dict[str, Any], places: Geography) -> pl.DataFrame:
    ids = places.members["territory_id"].sort()
    own = np.array([new.ids[key] for key in ids])
    weights = _on_todays_boundaries(old, ids, pair, places.transfers)
    before, after = weights @ old.totals, new.totals[own]
    # All four parts are 0 where nothing changed, and for a territory that the edition lacks.
    has_causes = (weights.sum(axis=1) > 0) & (np.abs(after - before).max(axis=1) > 1e-6)
    if (ages := min(old.ages, new.ages)) and has_causes.any():
        picked = eye_array(len(new.ids), format="csr")[own]
        first, second = (
            side.accounts(rows, ids, places.lineage, ages) for side, rows in ((old, weights), (new, picked))
        )
        blocks = [slice(start, start + _AT_ONCE) for start in range(0, len(ids), _AT_ONCE)]
        parts = np.concatenate([*on_threads(lambda block: by_cause(first(block), second(block)), blocks)], -1)
    else:
        parts = of_totals(before.T, after.T)
    parts *= has_causes

    links = places.aggregates.sort("ancestor_id")
    above = links["ancestor_id"].unique(maintain_order=True)
    sums = sums_of(links.with_columns(row=ids.search_sorted(links["territory_id"])), "ancestor_id", len(ids))
    wider = sums @ before
    for row, key in enumerate(above):
        if key in old.ids:
            wider[row] = old.totals[old.ids[key]]
    figures = {"before": np.vstack([before, wider]), "after": np.vstack([after, sums @ after])}
    figures |= {cause: np.vstack([part.T, sums @ part.T]) for cause, part in zip(CAUSES, parts, strict=True)}
    keys = (
        pl.concat([ids, above])
        .to_frame()
        .join(pl.DataFrame({"year": old.years}), how="cross", maintain_order="left_right")
    )
    return keys.with_columns(pl.Series(name, values.ravel()) for name, values in figures.items())


def _on_todays_boundaries(
    old: Outcome, ids: pl.Series, pair: dict[str, Any], transfers: pl.DataFrame
) -> csr_array:
    """[today's territory, the edition's]: the share of the second that lies in the first."""
    held = {key: {row: 1.0} for key, row in old.ids.items() if old.levels[key] == pair["level"]}
    since = transfers.filter(pl.col("year").is_between(pair["own_base_year"], pair["base_year"], "right"))
    for (_, loser), gainers in since.sort("year").group_by("year", "from_id", maintain_order=True):
        had = dict(held.get(str(loser), {}))
        people = sum(share * old.totals[row, 0] for row, share in had.items())
        shares = gainers.select(
            pl.coalesce("share", pl.col("people") / (people + 1e-9), 0.0) + 1e-12
        ).to_series()
        shares /= shares.sum() if gainers["is_ending"][0] else max(shares.sum(), 1.0)
        for gainer, moved in zip(gainers["to_id"], shares, strict=True):
            for row, share in had.items():
                held.setdefault(gainer, {})[row] = held.get(gainer, {}).get(row, 0.0) + moved * share
                held[str(loser)][row] -= moved * share
    entries = [(at, row, share) for at, key in enumerate(ids) for row, share in held.get(key, {}).items()]
    at, rows, values = np.array(entries).reshape(-1, 3).T
    return csr_array((values, (at.astype(int), rows.astype(int))), shape=(len(ids), len(old.ids)))
