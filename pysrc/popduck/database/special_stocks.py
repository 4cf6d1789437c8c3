"""The special population of each projection's territories: as declared, and as their pyramids show."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import polars as pl
import pyarrow as pa

from popduck.database.cells import Cells
from popduck.database.connection import literal
from popduck.database.frames import Frames, stored
from popduck.database.histories import history
from popduck.database.lists import list_array
from popduck.demography import special
from popduck.demography.ages import spread
from popduck.demography.arrays import OLDEST_AGE, SEXES, Floats, Ints, ratio
from popduck.demography.residual import PastStocks
from popduck.engine.methods import METHODS
from popduck.study.projections import Projection

SCHEMA = pa.schema(
    [
        *((name, pa.string()) for name in ("projection", "scenario", "territory_id", "sex")),
        ("year", pa.int32()),
        ("is_base", pa.bool_()),
        *((name, pa.list_(pa.float64())) for name in ("ages", "declared", "shares", "found")),
        *((name, pa.float64()) for name in ("share_of_total", "left_out")),
    ]
)
_NO_BREAKS = pl.DataFrame(schema={"territory_id": pl.String, "year": pl.Int32})


@dataclass(frozen=True)
class SpecialTables(Frames):
    """Rows of `stg_projections`, `projection_territories`, `stg_scenarios` and `declared_special`."""

    projections: pl.DataFrame
    members: pl.DataFrame
    scenarios: pl.DataFrame
    declared: pl.DataFrame


def special_stocks(tables: SpecialTables, stocks: Any) -> pa.Table:
    """The special populations of every projection.

    `stocks` is the relation `projection_stocks`, whose past is read only where there is a bump to test.
    """
    parts = [SCHEMA.empty_table()]
    for name, spec in stored(tables.projections):
        own = tables.where(projection=name)
        if spec.find_special_populations or own.declared.height:
            rows = stocks.filter(f"projection = {literal(name)}")
            parts += _of_projection(
                name, spec, own, rows.select("territory_id, year, sex, subgroup, population, ages")
            )
    return pa.concat_tables(parts)


def _of_projection(name: str, spec: Projection, tables: SpecialTables, stocks: Any) -> Iterator[pa.Table]:
    cells = Cells.of(tables.members, stocks.filter(f"year = {spec.base_year}").pl(), False, OLDEST_AGE)
    base = cells.base[:, 0]
    if not np.allclose(base.sum(axis=(1, 2)), cells.members["population"], atol=0.5):
        return  # some have no ages
    peers, has_bump = special.screened(base, cells.area)
    wanted = (has_bump & bool(spec.find_special_populations)) | cells.among(tables.declared)
    is_closed = pl.col("is_zero") & (METHODS[spec.method].projects == "cohorts")
    scenarios = tables.scenarios.filter(~is_closed, component="migration")["scenario"].to_list()
    groups = np.unique(peers[wanted])
    if not len(groups):
        return
    needed = cells.members["territory_id"].filter(np.isin(peers, groups) | (groups[0] < 0))
    earlier = stocks.filter(f"territory_id in ({', '.join(map(literal, needed))})").pl()
    for group in groups:
        rows = np.flatnonzero((peers == group) | (group < 0))
        part = cells.part(rows)
        past = history(part, earlier, _NO_BREAKS, [])
        around, gained = np.nansum(past.ages, axis=0), special.gains(past.years, past.totals)
        for at in np.flatnonzero(wanted[rows] & (peers[rows] == group)):
            place = part.members["territory_id"][int(at)]
            own = PastStocks(past.years, past.totals[at], np.nan_to_num(past.ages[at]), past.broken[at])
            declared = tables.declared.filter(territory_id=place)
            each = _of_territory(spec, own, around - own.ages, gained[at], declared, scenarios)
            for scenario, columns in each:
                count, columns["is_base"] = len(columns["year"]), columns["year"] == spec.base_year
                keys = {"projection": name, "scenario": scenario, "territory_id": place}
                columns |= {key: [value] * count for key, value in keys.items()}
                yield pa.table({key: columns.get(key, [None] * count) for key in SCHEMA.names}, schema=SCHEMA)


def _of_territory(
    spec: Projection,
    past: PastStocks,
    around: Floats,
    gained: float,
    declared: pl.DataFrame,
    scenarios: list[str],
) -> Iterator[tuple[str | None, dict[str, Any]]]:
    """The columns for the past, which has no scenario, and then for each scenario from the base on."""
    aged, given = np.asarray(past.ages.any(axis=(1, 2))), declared.filter(pl.col("scenario").is_null())
    aged[-1] = True
    years, people = past.years[aged], past.ages[aged]
    stated = _stated(given, years, people)
    held = special.fitted(stated, people)
    is_denied = given.height and given["population"].sum() == 0
    found = np.zeros_like(held)
    if spec.find_special_populations and not is_denied:
        found = special.institutions(years, people - held, around[aged], gained)
    if not (found.any() or declared.height):
        return
    # A year with no ages takes the nearest that has them.
    nearest = np.abs(past.years[:, None] - years).argmin(axis=1)
    whole = np.minimum(ratio((held + found).sum(axis=(1, 2))[nearest], past.totals), 1.0)
    yield (
        None,
        _columns(past.years, held[nearest], found[nearest])
        | {
            "shares": list_array(np.minimum(ratio(held + found, people), 1.0)[nearest]),
            "share_of_total": np.repeat(whole, 2),
            "left_out": (stated - held).sum(axis=-1)[nearest].ravel(),
        },
    )
    future = np.array(spec.years)
    for scenario in scenarios:
        plan = _planned(declared.filter(scenario=scenario), future, people[-1])
        changed = np.maximum(held[-1] + plan - plan[0], 0.0)
        is_closed = plan[0].any() & ~plan.any(axis=(1, 2), keepdims=True)
        yield scenario, _columns(future, changed * ~is_closed, found[-1] + np.zeros_like(changed))


def _columns(years: Ints, declared: Floats, found: Floats) -> dict[str, Any]:
    lists = {"ages": declared + found, "declared": declared, "found": found}
    keys = {"year": np.repeat(years, 2), "sex": SEXES * len(years)}
    return keys | {name: list_array(people) for name, people in lists.items()}


def _spread(rows: pl.DataFrame, like: Floats) -> Floats:
    """[sex, age]: each row's people, over its ages in proportion to `like`."""
    groups = rows.select("population", "sex", "age_from", "age_to").rows()
    return sum((spread(count, like, *group) for count, *group in groups), np.zeros_like(like))


def _stated(rows: pl.DataFrame, years: Ints, people: Floats) -> Floats:
    """The special population [year, sex, age] up to the base. A figure holds until the next one."""
    stated = np.zeros_like(people)
    for series in rows.filter(pl.col("year") <= years[-1]).partition_by("given_for_id", "kind"):
        given = series["year"].unique().sort().to_numpy()
        first = int(np.searchsorted(years, given[0]))
        for at in range(first, len(years)):
            own = _spread(series.filter(year=given[given <= years[at]][-1]), people[at])
            stated[at] += own
            if at == first:
                stated[:first] += special.carried_back(own, people[at], people[:first])
    return stated


def _planned(rows: pl.DataFrame, years: Ints, base: Floats) -> Floats:
    """The special population [year, sex, age] from the base on."""
    planned = np.zeros((len(years), *base.shape))
    for series in rows.partition_by("given_for_id", "kind"):
        own = np.zeros_like(planned)
        for (year,), then in sorted(series.group_by("year")):
            own[years >= year] = _spread(then, base)
        planned += own
    return planned
