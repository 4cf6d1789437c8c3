"""Projects the roll of every school, in each projection that has the children of its territory."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import polars as pl

from popduck.database.connection import literal
from popduck.database.frames import Frames, stored
from popduck.database.lists import matrix
from popduck.demography.arrays import Floats, Ints
from popduck.demography.schools import children, past, ranges
from popduck.demography.schools.progression import Progression
from popduck.study.projections import Projection

_SCHEMA: dict[str, Any] = {
    **dict.fromkeys(("projection", "scenario", "school_id", "children_of"), pl.String),
    **dict.fromkeys(("year", "roll_year", "first_grade"), pl.Int32),
    **dict.fromkeys(("pupils", "lower_80", "upper_80", "chance_over_capacity"), pl.Float64),
    "by_grade": pl.List(pl.Float64),
    "is_changing": pl.Boolean,
    "odd_years": pl.List(pl.Int32),
}
_OLDEST_ROLL, _PAST_YEARS = 10, 15
"""The last roll may be this many years before the base, and this many years of rolls are used."""


@dataclass(frozen=True)
class SchoolTables(Frames):
    """Rows of `stg_projections`, `school_territories`, `stg_school_rolls` and `planned_years`."""

    projections: pl.DataFrame
    schools: pl.DataFrame
    rolls: pl.DataFrame
    planned: pl.DataFrame


def school_runs(
    tables: SchoolTables, study: pl.DataFrame, stocks: Any, runs: Any, widths: Any
) -> pl.DataFrame:
    """The rows of that model, from the relations `projection_stocks`, `runs` and `range_widths`."""
    parts, age = [pl.DataFrame(schema=_SCHEMA)], json.loads(study["settings"][0])["schools"]["age_at_grade_0"]
    for name, spec in stored(tables.projections):
        own = tables.where(projection=name)
        last = spec.horizon if spec.use_latest_events else spec.base_year
        rolls = own.rolls.filter(pl.col("year") <= last).join(own.schools, on="school_id", how="semi")
        if rolls["pupils"].sum() and rolls["year"].to_numpy().max() >= spec.base_year - _OLDEST_ROLL:
            relations = (each.filter(f"projection = {literal(name)}") for each in (stocks, runs, widths))
            for rows in _of_projection(own, rolls, spec, age, *relations):
                rows = rows.with_columns(projection=pl.lit(name))
                parts.append(rows.select(pl.col(column).cast(kind) for column, kind in _SCHEMA.items()))
    return pl.concat(parts)


def _of_projection(
    tables: SchoolTables, given: pl.DataFrame, spec: Projection, age: int, stocks: Any, runs: Any, widths: Any
) -> Iterator[pl.DataFrame]:
    ids = pl.concat([tables.schools["children_of"], tables.schools["parent_id"]]).unique().sort()
    schools = tables.schools.sort("school_id").with_row_index("row")
    place, parent = (
        ids.search_sorted(schools[name]).to_numpy().astype(np.int64) for name in ("children_of", "parent_id")
    )
    group = schools["group_id"].rank("dense").to_numpy().astype(np.int64) - 1
    rolls, first_year, first_grade = _rolls(given, schools)
    years, origin, base = np.arange(first_year, spec.horizon + 1), len(rolls) - 1, spec.base_year - first_year
    # Years are counted from the base if the rolls begin after it.
    early, ages = max(-base, 0), age + first_grade + np.arange(rolls.shape[-1])
    span = np.arange(first_year - early, spec.horizon + 1)

    def people(rows: Any) -> Floats:
        return _children(rows, ids, span, np.minimum(ages, spec.open_age - 1))

    before = people(stocks.filter(f"year < {spec.base_year}"))
    futures = {each: people(runs.filter(f"scenario = {literal(each)}")) for each in spec.scenarios}
    central = "medium" if "medium" in futures else spec.scenarios[0]
    planned = tables.planned.filter(scenario=central).join(
        ids.to_frame("territory_id").with_row_index(), "territory_id"
    )
    is_planned = np.zeros((len(spec.steps), len(ids)), dtype=bool)
    is_planned[planned["year"] - spec.base_year, planned["index"]] = True
    change = children.usual_change(futures[central][base + early :], is_planned)
    known = children.carried_back(np.where(np.isnan(before), futures[central], before), change)[early:]

    parents = np.arange(len(ids))
    parents[place] = parent
    in_places = np.zeros_like(known[0])
    np.add.at(in_places, place, rolls[-1])
    outside = children.outsiders(in_places, known[origin], parents)[place, None]

    def drawn_on(counts: Floats) -> Floats:
        return counts[:, place] + outside * counts[:, parent]

    history = rolls, drawn_on(known[: origin + 1]), place, group
    model, factors = Progression.fitted(*history), ranges.own_factors(*history)
    of_children = _widths(widths, ids, years[origin:] - spec.base_year)[:, place]
    is_open, shown = rolls[-1].any(axis=1), max(min(base, origin), 0)
    keys = pl.DataFrame({"year": years[shown:]}).join(
        schools.select("school_id", "children_of", is_changing=model.steady == 0).filter(is_open),
        how="cross",
        maintain_order="left_right",
    )
    keys = keys.with_columns(
        roll_year=years[origin],
        first_grade=first_grade,
        odd_years=pl.lit(years[: origin + 1][past.upsets(rolls)[0]].tolist(), pl.List(pl.Int32)),
    )
    for scenario, future in futures.items():
        counts = np.where(np.isnan(future[early:]), known, future[early:])[origin:]
        extra = counts - change * past.below(np.roll(counts, 1, axis=0))
        extra[years[origin:] <= spec.base_year] = 0.0
        ahead = model.forecast(drawn_on(counts), drawn_on(extra))
        width = np.pad(ranges.widths(ahead.sum(axis=-1), factors, of_children), ((origin - shown, 0), (0, 0)))
        by_grade = np.concatenate([rolls[shown:-1], ahead])[:, is_open]
        pupils, width = by_grade.sum(axis=-1), width[:, is_open]
        (lower, upper), capacity = ranges.limits(pupils, width), schools["capacity"].to_numpy()[is_open]
        yield keys.with_columns(
            scenario=pl.lit(scenario),
            pupils=pupils.ravel(),
            lower_80=lower.ravel(),
            upper_80=upper.ravel(),
            chance_over_capacity=pl.Series(ranges.chance_over(capacity, pupils, width).ravel()).fill_nan(
                None
            ),
            by_grade=by_grade.reshape(keys.height, -1),
        )


def _rolls(given: pl.DataFrame, schools: pl.DataFrame) -> tuple[Floats, int, int]:
    """The rolls up to the last full year, with nothing hidden; and their first year and grade."""
    given = given.filter(pl.col("year") > pl.max("year") - _PAST_YEARS).join(
        schools["school_id", "row"], "school_id"
    )
    year, school, grade = (given[name].to_numpy().astype(np.int64) for name in ("year", "row", "grade"))
    rolls = np.zeros((np.ptp(year) + 1, schools.height, np.ptp(grade) + 1))
    at, is_listed = (year - year.min(), school, grade - grade.min()), np.zeros(rolls.shape, dtype=bool)
    rolls[at], is_listed[at] = given["pupils"].to_numpy(), True
    rolls = past.filled(rolls, is_listed)
    return rolls[: past.last_full_year(rolls) + 1], int(year.min()), int(grade.min())


def _children(rows: Any, ids: pl.Series, years: Ints, ages: Ints) -> Floats:
    """[year, territory, grade] from rows with lists of `ages`. NaN where there are none."""
    wanted = f"ages is not null and year >= {years[0]} and territory_id in ({', '.join(map(literal, ids))})"
    found = rows.filter(wanted).select(
        f"territory_id, year, sex, subgroup, ages[{ages[0] + 1}:{ages[-1] + 1}] as ages"
    )
    found = found.pl().sort("sex", "subgroup")
    at = found["year"].to_numpy() - years[0], ids.search_sorted(found["territory_id"]).to_numpy()
    counts = np.full((len(years), len(ids), len(ages)), np.nan)
    counts[at] = 0.0
    np.add.at(counts, at, matrix(found["ages"])[:, ages - ages[0]])
    return counts


def _widths(rows: Any, ids: pl.Series, leads: Ints) -> Floats:
    """[lead, territory]: those of the range of the school ages, and 0 up to the base."""
    found = rows.filter("age_group = 'school'").select("territory_id, widths_80").pl()
    found = found.join(ids.to_frame("territory_id").with_row_index(), on="territory_id")
    widths = np.zeros((len(ids), leads[-1] + 1))
    widths[found["index"], 1:] = matrix(found["widths_80"])[:, : leads[-1]]
    return widths[:, np.maximum(leads, 0)].T
