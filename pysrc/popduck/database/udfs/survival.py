"""Survival curves and stable populations in SQL. A list by age starts at age 0."""

import numpy as np
import polars as pl
import pyarrow as pa

from popduck.database.lists import in_groups, list_array, matrix
from popduck.database.udfs.registry import udf
from popduck.demography import stable
from popduck.demography.ages import cohorts
from popduck.demography.arrays import FEMALE, MALE, Floats, ratio
from popduck.demography.lifetable import life_table, stationary_population, survivors

_CURVE = "struct(lx double[], person_years double[])"
_RATES = (
    *("gross_reproduction", "net_reproduction", "intrinsic_growth_rate"),
    *("intrinsic_birth_rate", "intrinsic_death_rate", "generation_length"),
)
_LISTS = ("male_shares", "female_shares", "size_weights", "momentum_weights")
_EQUIVALENT = ", ".join([*(f"{name} double" for name in _RATES), *(f"{name} double[]" for name in _LISTS)])


def _struct(**fields: Floats) -> pa.Array:
    """Rows of numbers and lists, null where they are not finite."""
    columns = [
        list_array(values, np.asarray(np.isfinite(values).all(axis=-1)))
        if values.ndim > 1
        else pa.array(values, mask=~np.isfinite(values))
        for values in fields.values()
    ]
    return pa.StructArray.from_arrays(columns, list(fields))


@udf("survival_curve", "double[]", returns=_CURVE)
def survival_curve(death_rates: pl.Series) -> pa.Array:
    """l(x) and L(x) for one birth, from death rates by single age."""

    def kernel(rates: pl.Series) -> pa.Array:
        table = life_table(matrix(rates), radix=1.0)
        return _struct(lx=table.lx, person_years=table.Lx)

    return in_groups(death_rates.list.len(), kernel, death_rates)


@udf("cohort_survival_curve", "double[]", returns=_CURVE)
def cohort_survival_curve(probabilities: pl.Series) -> pa.Array:
    """The same from each cohort's probability of dying, as projections have it."""

    def kernel(same: pl.Series) -> pa.Array:
        Lx = stationary_population(matrix(same))
        return _struct(lx=survivors(Lx), person_years=Lx)

    return in_groups(probabilities.list.len(), kernel, probabilities)


@udf("pooled_rates", "double[][]", "double[][]", returns="double[]")
def pooled_rates(rates: pl.Series, populations: pl.Series) -> pa.Array:
    """The cohort rates of several subgroups as one, each weighted by its cohorts on 1 January."""

    def kernel(same: pl.Series, people: pl.Series) -> pa.Array:
        first = np.cumsum(same.list.len().to_numpy()) - same.list.len().to_numpy()
        weights = cohorts(matrix(people.explode())) + 1e-9
        weights[:, 0] = weights[:, 1]  # the newborn are mixed as last year's were
        events = np.add.reduceat(matrix(same.explode()) * weights, first.astype(int))
        return list_array(ratio(events, np.add.reduceat(weights, first.astype(int))))

    return in_groups(rates.list.first().list.len(), kernel, rates, populations)


@udf("intrinsic_rate", "double[]", "double[]", returns="double", named="middle_ages net_maternity")
def intrinsic_rate(ages: pl.Series, net_maternity: pl.Series) -> pa.Array:
    """The root of Lotka's equation, from the groups' middle ages and L(x) f(x) in each."""

    def kernel(middles: pl.Series, same: pl.Series) -> pa.Array:
        return pa.array(stable.intrinsic_rate(matrix(same), middles[0].to_numpy()), from_pandas=True)

    return in_groups(ages, kernel, ages, net_maternity)


@udf("stable_equivalent", *["double[]"] * 3, "double", "boolean", returns=f"struct({_EQUIVALENT})")
def stable_equivalent(*arguments: pl.Series) -> pa.Array:
    """From male and female L(x), fertility, the share of boys, and whether fertility is by cohort."""

    def kernel(men: pl.Series, women: pl.Series, fertility: pl.Series, *options: pl.Series) -> pa.Array:
        Lx = np.stack([matrix(men), matrix(women)], axis=1)
        found = stable.stable_equivalent(Lx, matrix(fertility), *(option.to_numpy() for option in options))
        return _struct(
            **{name: getattr(found, name) for name in _RATES},
            male_shares=found.structure[:, MALE],
            female_shares=found.structure[:, FEMALE],
            size_weights=found.size_weights,
            momentum_weights=found.momentum_weights,
        )

    return in_groups(arguments[0].list.len(), kernel, *arguments)
