"""The network's distributions of fertility by age."""

import numpy as np
import polars as pl

from popduck.database.age_groups import by_layout, fertility_groups
from popduck.database.network.settings import Network
from popduck.demography import beta_schedule
from popduck.demography.arrays import Floats, shares
from popduck.demography.fertility import END_AGE, FIRST_AGE
from popduck.errors import Fault, PopduckError, some
from popduck.study.stable_populations import MEAN_AGES


def distributions(network: Network, given: pl.DataFrame) -> tuple[Floats, Floats]:
    """Mean ages, oldest first as in series A, B and C, and F(x) [mean age, group] for each.

    `given` is the input table `fertility_distributions`. Without it they are Beta curves.
    """
    listed = given["mean_age"].unique().sort().to_list()
    means = sorted(network.spec.mean_ages or listed or MEAN_AGES, reverse=True)
    if listed and (absent := [mean for mean in means if mean not in listed]):
        cause = (
            f"fertility_distributions has none for {absent[0]:g}, only {some(f'{age:g}' for age in listed)}."
        )
        raise network.fault("mean_ages", cause)
    if listed:
        single = np.stack([_single_ages(given.filter(mean_age=mean).sort("age_from")) for mean in means])
    else:
        try:
            single = beta_schedule(1.0, means, network.spec.fertility_variance)
        except ValueError as error:
            raise network.fault("fertility_variance", f"{error}.") from None
    return np.array(means), shares(np.add.reduceat(single, network.conventions.starts, axis=-1))


def reference_mean_age(network: Network, means: Floats) -> float:
    """The distribution that series 1 is stated and limited in: the middle one, unless the study says."""
    chosen = network.spec.reference_mean_age
    if chosen is not None and chosen not in means:
        raise network.fault(
            "reference_mean_age", f"{chosen:g} is not among {some(f'{age:g}' for age in means)}."
        )
    return float(means[len(means) // 2]) if chosen is None else chosen


def _single_ages(rows: pl.DataFrame) -> Floats:
    first = rows.row(0, named=True)
    if rows["age_from"].has_nulls() or not rows["share"].sum():
        raise PopduckError(Fault(first["file"], first["place"], "a distribution needs shares by age."))
    ages = FIRST_AGE, END_AGE - 1
    years = pl.col("age_to").fill_null(END_AGE).clip(*ages) - pl.col("age_from").clip(*ages) + 1
    outside = (pl.col("age_to") < FIRST_AGE) | (pl.col("age_from") >= END_AGE)
    years = (
        pl.when(outside)
        .then((pl.col("age_to") - pl.col("age_from") + 1).fill_null(5).clip(1, 5))
        .otherwise(years)
    )
    groups = rows.select("age_from", "age_to", value=pl.col("share").fill_null(0) / years)
    single = shares(by_layout(groups.select(pl.all().implode()), fertility_groups)[0])
    if abs((mean := single @ (np.arange(len(single)) + 0.5)) - first["mean_age"]) > 1:
        cause = f"the shares listed for a mean age of {first['mean_age']:g} have a mean of {mean:.1f}."
        raise PopduckError(Fault(first["file"], first["place"], cause))
    return single
