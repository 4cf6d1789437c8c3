"""Every stable population on the grids, whether or not the limits keep it (Sáez, §6 and §7)."""

from dataclasses import fields, replace
from string import ascii_uppercase

import numpy as np
import polars as pl
from numpy.typing import ArrayLike

from popduck.database.events import reporting
from popduck.database.lists import list_array
from popduck.database.network.fertility import distributions, reference_mean_age
from popduck.database.network.settings import Network
from popduck.demography import LifeTable
from popduck.demography import network as saez
from popduck.demography.arrays import FEMALE, SEXES, Floats, Ints, shares
from popduck.demography.stable import intrinsic_rate, lotka_approximations

_NUMBERS = (
    *("life_expectancy", "mean_age", "gross_reproduction", "net_reproduction", "growth_rate"),
    *("exact_root", "first_approximation", "second_approximation", "birth_rate", "summed_death_rate"),
)
_BY_MEAN_AGE = ("mean_ages", "gross_by_mean_age", "net_by_mean_age")
_BY_SEX_AND_AGE = ("people", "deaths", "fertility", "single_people", "single_deaths")
_SCHEMA = {
    **dict.fromkeys(("family", "series", "fertility_model"), pl.String()),
    **dict.fromkeys(_NUMBERS, pl.Float64()),
    "is_within_limits": pl.Boolean(),
    **dict.fromkeys(_BY_MEAN_AGE + _BY_SEX_AND_AGE, pl.List(pl.Float64)),
}


@reporting()
def populations(network: Network | None, life_tables: pl.DataFrame, given: pl.DataFrame) -> pl.DataFrame:
    """One row for each point of the grids, with `population_id` for those that are kept.

    `given` is the input table `fertility_distributions`. Lists by sex and age have the males first; those
    of people and of deaths add up to 1.
    """
    rows = pl.DataFrame(schema=_SCHEMA) if network is None else _populations(network, life_tables, given)
    return rows.with_columns(
        population_id=pl.when("is_within_limits").then(pl.col("is_within_limits").cum_sum()).cast(pl.Int32)
    )


def _populations(network: Network, life_tables: pl.DataFrame, given: pl.DataFrame) -> pl.DataFrame:
    spec, conventions = network.spec, network.conventions
    means, shapes = distributions(network, given)
    levels, tables = _levels(network, life_tables)
    grid = _grid(network, levels, means)
    level = grid["level"].to_numpy()
    table, middles = _take(tables, level), conventions.middles
    shape = shapes[grid["distribution"].to_numpy()]

    by_rate, rate = (grid["series"] == "1").to_numpy(), grid["growth_rate"].to_numpy()
    gross = np.where(
        by_rate, saez.gross_reproduction(table, shape, rate, middles), grid["gross_reproduction"]
    )
    maternity = saez.net_maternity(table, shape, gross)
    roots = dict(zip(("first", "second"), lotka_approximations(maternity, middles), strict=True))
    roots["exact"] = intrinsic_rate(maternity, middles)
    rate = np.where(by_rate, rate, roots[spec.root])
    within = (rate > spec.min_growth_rate) & (rate <= spec.max_growth_rate)
    is_within_limits = np.where(by_rate, gross <= spec.max_gross_reproduction, within)
    if not is_within_limits.any():
        raise network.fault("max_growth_rate", "the limits on growth and reproduction leave no population.")

    people, deaths = saez.people_and_deaths(table, rate, conventions)
    size = people.sum(axis=(1, 2))
    gross_by_mean = np.stack(
        [saez.gross_reproduction(table, each, rate, middles) for each in shapes], axis=-1
    )
    surviving = np.stack([saez.net_maternity(table, each).sum(axis=-1) for each in shapes], axis=-1)
    fertility = np.zeros_like(people)
    fertility[:, FEMALE] = gross[:, None] * shape / 5 * conventions.births.sum()
    single = _take(saez.single_age_table(tables), level)
    people_shares, death_shares = shares(people, (1, 2)), shares(deaths, (1, 2))

    def lists(values: ArrayLike) -> pl.Series:
        return pl.Series(list_array(np.asarray(values).reshape(len(grid), -1)))

    return grid.with_columns(
        fertility_model=pl.lit("given" if given.height else "beta"),
        gross_reproduction=gross,
        net_reproduction=maternity.sum(axis=-1),
        growth_rate=rate,
        exact_root=roots["exact"],
        first_approximation=roots["first"],
        second_approximation=pl.Series(roots["second"], nan_to_null=True),
        birth_rate=1 / size,
        summed_death_rate=deaths.sum(axis=(1, 2)) / size,
        is_within_limits=is_within_limits,
        mean_ages=lists(np.tile(means, len(grid))),
        gross_by_mean_age=lists(gross_by_mean),
        net_by_mean_age=lists(gross_by_mean * surviving),
        people=lists(people_shares),
        deaths=lists(death_shares),
        fertility=lists(fertility),
        single_people=lists(saez.split_groups(people_shares, conventions.starts, single.Lx, rate)),
        single_deaths=lists(saez.split_groups(death_shares, conventions.starts, single.dx, rate)),
    ).select(list(_SCHEMA))


def _levels(network: Network, life_tables: pl.DataFrame) -> tuple[pl.DataFrame, LifeTable]:
    """Each family and life expectancy, and their tables [level, sex, group]."""
    rows = life_tables.drop_nulls("sex").sort(
        "family", "life_expectancy", pl.col("sex") == SEXES[FEMALE], "age"
    )
    levels = rows.select("family", "life_expectancy").unique(maintain_order=True).with_row_index("level")
    qx = rows["qx"].to_numpy().reshape(len(levels), len(SEXES), -1)
    return levels, network.conventions.life_table(qx[..., :-1])


def _grid(network: Network, levels: pl.DataFrame, means: Floats) -> pl.DataFrame:
    """Series 1 has every level at every growth rate; the others, at every gross reproduction rate."""
    spec, reference = network.spec, means.tolist().index(reference_mean_age(network, means))
    points: list[tuple[object, ...]] = [
        ("1", reference, means[reference], rate, None) for rate in sorted(spec.growth_rates)
    ]
    points += [
        (ascii_uppercase[index], index, mean, None, gross)
        for index, mean in enumerate(means)
        for gross in sorted(spec.gross_reproduction)
    ]
    schema = {"series": pl.String(), "distribution": pl.Int32()}
    numbers = dict.fromkeys(("mean_age", "growth_rate", "gross_reproduction"), pl.Float64())
    grid = levels.join(pl.DataFrame(points, {**schema, **numbers}, orient="row"), how="cross")
    return grid.sort("family", "series", "level", "growth_rate", "gross_reproduction")


def _take(table: LifeTable, rows: Ints) -> LifeTable:
    return replace(table, **{field.name: getattr(table, field.name)[rows] for field in fields(table)[1:]})
