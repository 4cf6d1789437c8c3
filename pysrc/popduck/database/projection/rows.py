"""The rows of `runs`: one for each territory, year, sex and subgroup, with ages as lists."""

import numpy as np
import polars as pl
import pyarrow as pa

from popduck.database.lists import list_array
from popduck.database.udfs.summaries import SUMMARY, summary_array
from popduck.demography import fertility_moments
from popduck.demography.ages import median_age
from popduck.demography.arrays import FEMALE, SEXES, Bools, Floats, ratio
from popduck.demography.lifetable import by_age_at_death, life_expectancies
from popduck.engine import Result
from popduck.engine.additions import EXTRA, HOUSING
from popduck.engine.builders import FERTILITY
from popduck.engine.migration import NET
from popduck.engine.special import SPECIAL
from popduck.study.projections import Projection

_BY_AGE = pa.list_(pa.float64())
_FLOWS = pa.list_(pa.struct([("scope", pa.string()), ("arrivals", _BY_AGE), ("departures", _BY_AGE)]))
_CHECK = pa.struct(
    [
        ("measure", pa.string()),
        ("tier", pa.int64()),
        ("is_stock", pa.bool_()),
        ("asked", pa.float64()),
        ("applied", pa.float64()),
    ]
)
_NUMBERS = (
    *("population", "births", "deaths", "immigrants", "emigrants", "net_migration", "transitions"),
    *("adjustment", "population_end", "median_age", "unmet_departures", "housing_migration"),
    *("total_fertility", "mean_age_at_birth", "life_expectancy", "life_expectancy_65"),
    *("subgroup_fertility", "subgroup_mean_age", "correction"),
)
SCHEMA = pa.schema(
    [
        *((name, pa.string()) for name in ("projection", "scenario", "territory_id", "level")),
        ("year", pa.int32()),
        *((name, pa.string()) for name in ("sex", "subgroup")),
        *((name, pa.float64()) for name in _NUMBERS),
        *((name, _BY_AGE) for name in ("ages", "mortality", "fertility", "deaths_by_age")),
        ("has_rates", pa.bool_()),
        ("flows", _FLOWS),
        ("summary", SUMMARY),
        ("checks", pa.list_(_CHECK)),
    ]
)


def total_rows(places: pl.DataFrame, population: Floats, base_year: int, **more: pa.Array) -> pa.RecordBatch:
    """From `population` [territory, year, ...]. `places` has the key columns of each territory."""
    territory, year, *_ = (axis.ravel() for axis in np.indices(population.shape, dtype=np.int32))
    columns = {name: places[name].to_arrow().cast(pa.string()).take(territory) for name in places.columns}
    population[:, 0] = population[:, 0].round(7)  # a counted total is whole again after graduation
    columns |= {"year": pa.array(year + base_year), "population": pa.array(population.ravel()), **more}
    arrays = [columns.get(column.name) or pa.nulls(len(year), column.type) for column in SCHEMA]
    return pa.RecordBatch.from_arrays(arrays, schema=SCHEMA)


def result_rows(
    places: pl.DataFrame,
    result: Result,
    spec: Projection,
    subgroups: tuple[str | None, ...],
    with_rates: bool,
) -> pa.RecordBatch:
    """A result as rows of `runs`. A year's flows stand beside its opening stock, so the horizon has none."""
    stocks, population = result.stocks, result.stocks.sum(axis=-1)
    _, year, subgroup, sex = (axis.ravel() for axis in np.indices(population.shape, dtype=np.int32))
    median = np.repeat(median_age(stocks.sum(axis=(2, 3))), 2 * len(subgroups))
    columns = {
        "sex": pa.array(SEXES).take(sex),
        "subgroup": pa.array(subgroups, pa.string()).take(subgroup),
        "ages": list_array(stocks),
        "summary": summary_array(stocks),
        "median_age": pa.array(median, from_pandas=True),
    }
    for name, values in (_flows(result, spec) | {"population_end": population[:, 1:]}).items():
        full = np.full(population.shape, np.nan)
        full[:, :-1] = values
        columns[name] = pa.array(full.ravel(), from_pandas=True)
    if with_rates:
        columns |= _rates_by_age(result, year < len(spec.steps), sex == FEMALE, subgroup == 0)
    if result.checks:
        columns["checks"] = _checks(result)
    return total_rows(places, population, spec.base_year, **columns)


def _flows(result: Result, spec: Projection) -> dict[str, Floats]:
    """Each [territory, year, subgroup, sex]. The rates' summaries are those of all subgroups together."""

    def pooled(events: Floats, exposure: Floats) -> Floats:
        if events.shape[2] > 1:
            events, exposure = events.sum(axis=2, keepdims=True), exposure.sum(axis=2, keepdims=True)
        return events / exposure

    sides = result.arrivals, result.departures
    arrivals, departures = (np.sum([flow.sum(axis=-1) for flow in side.values()], axis=0) for side in sides)
    gross, women_only = np.where(_is_balance(result), np.nan, 1.0)[..., None, None], np.array([np.nan, 1.0])
    fertility, mean_age, _ = fertility_moments(
        pooled(result.mothers, result.women), spec.birth_basis == "cohort"
    )
    at_birth, at_65 = life_expectancies(np.minimum(pooled(result.deaths_by_age, result.at_risk), 1.0))
    has_ages = np.nan if FERTILITY[spec.fertility].is_flat else women_only
    own = {}
    if spec.subgroups:
        total, mean, _ = fertility_moments(result.mothers / result.women, spec.birth_basis == "cohort")
        own = {
            "subgroup_fertility": total[..., None] * women_only,
            "subgroup_mean_age": mean[..., None] * has_ages,
        }
    return own | {
        "births": result.births,
        "deaths": result.deaths,
        "immigrants": arrivals * gross,
        "emigrants": departures * gross,
        "net_migration": arrivals - departures,
        "transitions": result.transitions,
        "adjustment": result.adjustment,
        "unmet_departures": result.unmet,
        "housing_migration": result.housing,
        "correction": result.correction,
        "total_fertility": fertility[..., None] * women_only,
        "mean_age_at_birth": mean_age[..., None] * has_ages,
        "life_expectancy": np.where(np.isfinite(at_birth), at_birth, np.nan),
        "life_expectancy_65": np.where(np.isfinite(at_65), at_65, np.nan),
    }


def _is_balance(result: Result) -> Bools:
    """[territory, year]: where only net migration is known, as it may be until an assumed table begins."""
    is_net = (result.net_only > 0)[:, None]
    if NET not in result.arrivals or is_net.all():
        return is_net
    moved = {
        scope: (arrivals + result.departures[scope]).any(axis=(2, 3, 4))
        for scope, arrivals in result.arrivals.items()
        if scope not in (SPECIAL, HOUSING, EXTRA)
    }
    return np.asarray(is_net | (moved[NET] & (sum(moved.values()) == 1)))


def _checks(result: Result) -> pa.Array:
    """What was asked and applied, as a list in the first row of each territory and year."""
    figures = np.stack([*result.checks.values()], axis=2)
    territory, year, measure = at = np.nonzero(~np.isnan(figures[..., 0]))
    keys = (pa.array(each).take(measure) for each in zip(*result.checks, strict=True))
    items = [*keys, *(figures[..., side][at] for side in (0, 1))]
    shape = result.stocks.shape[:-1]
    offsets = np.searchsorted(
        np.ravel_multi_index((territory, year, 0, 0), shape), np.arange(np.prod(shape) + 1)
    )
    return pa.ListArray.from_arrays(offsets, pa.StructArray.from_arrays(items, fields=list(_CHECK)))


def _rates_by_age(result: Result, has_step: Bools, is_female: Bools, is_first: Bools) -> dict[str, pa.Array]:
    def lists(present: Bools, items: pa.Array | Floats) -> pa.Array:
        """A column of lists: the `items` in equal runs for the `present` rows, and null for the others."""
        offsets = np.cumsum(np.r_[0, present], dtype=np.int32) * (len(items) // int(present.sum()))
        return pa.ListArray.from_arrays(offsets, items, mask=pa.array(~present))

    scopes, steps = sorted(result.arrivals), result.deaths.size
    sides = [
        np.stack([side[scope] for scope in scopes], axis=-2) for side in (result.arrivals, result.departures)
    ]
    names = pa.array(scopes).take(np.tile(np.arange(len(scopes)), steps))
    flows = pa.StructArray.from_arrays([names, *map(list_array, sides)], fields=list(_FLOWS.value_type))
    deaths, at_risk = result.deaths_by_age.sum(axis=2), result.at_risk.sum(axis=2)
    by_age = by_age_at_death(deaths, deaths / at_risk, result.stocks[:, :-1].sum(axis=2))
    return {
        "has_rates": pa.repeat(True, len(has_step)),
        "deaths_by_age": lists(has_step & is_first, by_age.ravel()),
        "mortality": lists(has_step, np.minimum(ratio(result.deaths_by_age, result.at_risk), 1.0).ravel()),
        "fertility": lists(has_step & is_female, (result.mothers / result.women).ravel()),
        "flows": lists(has_step, flows),
    }
